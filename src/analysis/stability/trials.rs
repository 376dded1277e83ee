//! Runs that test a stability map. Each starts a small unloaded lattice from noise, which then grows or decays.

use super::maps::{StabilityCell, StabilityMap};
use super::parameters::{MapPoint, ParameterSet};
use crate::error::Result;
use crate::geometry::{Side, Vector};
use crate::key::WallKey;
use crate::scenario::{Scenario, Wall};
use crate::scheme::Acceleration;
use crate::solver::{Perturbation, Simulation, Status};
use crate::task::Task;

pub(crate) const RESOLUTION: usize = 32;
const SPREAD_EVENLY: usize = 48;
/// Each pair has one run on either side of the boundary, at the distance `FROM_THE_BOUNDARY` as a fraction of the map.
const PAIRS: usize = 16;
const FROM_THE_BOUNDARY: f64 = 0.025;
/// No run lies nearer than this to the edge of the map.
const EDGE: f64 = 0.01;

const STEPS_BETWEEN_CHECKS: u64 = 251;
const MOST_CHECKS: usize = 600;
/// Noise contains every mode with far more than this fraction of its amplitude. So if the noise has decayed by this
/// factor, no mode grows.
const DECAYED: f64 = 1e-7;
const BLOWN_UP: f64 = 1e3;
/// A slow run must change by this factor from its second quarter to its last.
const CLEAR_TREND: f64 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TrialOutcome {
    Decayed,
    Grew,
    TooSlow,
}

/// Whether a run agrees with the map.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AgreementWithMap {
    Agrees,
    Undecided,
    /// The waves that grow here do not fit this lattice.
    LatticeTooSmall,
    Disagrees,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StabilityTrial {
    pub spot: MapPoint,
    pub outcome: TrialOutcome,
    pub agreement: AgreementWithMap,
}

/// Where to run: all over the map, and then on both sides of its boundary.
pub(crate) fn scatter(map: &StabilityMap) -> Vec<MapPoint> {
    // Steps by the powers of the plastic number fill a square evenly, without a pattern.
    let even = (1..=SPREAD_EVENLY).map(|n| [0.754_877_666, 0.569_840_291].map(|step| (0.5 + n as f64 * step).fract()));
    let pieces: Vec<&[MapPoint]> = map.boundary.iter().flat_map(|line| line.windows(2)).collect();
    let beside = |piece: &&[MapPoint]| {
        let [from, to] = [piece[0], piece[1]].map(|spot| Vector::from(map.region.shares_of(spot)));
        let across = FROM_THE_BOUNDARY * (to - from).perp().normalize_or_zero();
        // A strip at the edge of the map may be narrower than that.
        [from + across, from - across].map(|shares| shares.clamp(Vector::splat(EDGE), Vector::splat(1.0 - EDGE)).into())
    };
    let stride = pieces.len().div_ceil(PAIRS).max(1);
    let near = pieces.iter().skip(stride / 2).step_by(stride).flat_map(beside);
    let inside = even.chain(near).filter(|shares| shares.iter().all(|share| (EDGE..=1.0 - EDGE).contains(share)));
    let has_rates = |spot: &MapPoint| map.region.setting(map.rest, *spot).rates().is_some();
    inside.map(|shares| map.region.at_shares(shares)).filter(has_rates).collect()
}

/// Periodic, or clamped all round for the map of a body with walls.
fn square(ParameterSet { scheme_settings, point }: ParameterSet) -> Scenario {
    let mut scenario = Scenario::default().with_nu(point.nu).with_e_tilde(point.e_tilde).with_resolution(RESOLUTION);
    scenario.lattice.scheme = scheme_settings.scheme;
    scenario.lattice.acceleration = Acceleration::Factor(scheme_settings.acceleration);
    scenario.lattice.theta = scheme_settings.theta;
    scenario.lattice.tau3 = scheme_settings.tau3;
    scenario.lattice.tau4 = Some(scheme_settings.tau4);
    if scheme_settings.walls {
        for side in Side::ALL {
            scenario.set_wall(WallKey::Side(side), Some(Wall::Fixed));
        }
    }
    scenario
}

fn outcome_of_noise(simulation: &mut Simulation, task: &Task) -> Result<TrialOutcome> {
    let size = |simulation: &Simulation| simulation.fields().rms().u;
    simulation.perturb(Perturbation::Noise);
    // The noise is in the stress, and needs a step to reach the displacement.
    simulation.advance(1);
    let start = size(simulation);
    let mut sizes = Vec::new();
    while sizes.len() < MOST_CHECKS {
        task.check()?;
        let status = simulation.advance(STEPS_BETWEEN_CHECKS);
        let now = size(simulation) / start;
        if status == Status::Diverged || now > BLOWN_UP {
            return Ok(TrialOutcome::Grew);
        }
        if now < DECAYED {
            return Ok(TrialOutcome::Decayed);
        }
        sizes.push(now);
    }
    let crests: Vec<f64> =
        sizes.chunks(MOST_CHECKS / 4).map(|quarter| quarter.iter().copied().fold(0.0, f64::max)).collect();
    Ok(match crests[3] / crests[1] {
        trend if trend > CLEAR_TREND => TrialOutcome::Grew,
        trend if trend < CLEAR_TREND.recip() => TrialOutcome::Decayed,
        _ => TrialOutcome::TooSlow,
    })
}

impl StabilityTrial {
    pub fn run(map: &StabilityMap, spot: MapPoint, task: &Task) -> Result<Self> {
        let setting = map.region.setting(map.rest, spot);
        let mut simulation = Simulation::new(&square(setting))?;
        let outcome = outcome_of_noise(&mut simulation, task)?;
        let agreement = match (outcome, StabilityCell::at(setting).is_stable()) {
            (TrialOutcome::TooSlow, _) => AgreementWithMap::Undecided,
            (TrialOutcome::Decayed, true) | (TrialOutcome::Grew, false) => AgreementWithMap::Agrees,
            (TrialOutcome::Decayed, false) if simulation.is_stable() => AgreementWithMap::LatticeTooSmall,
            _ => AgreementWithMap::Disagrees,
        };
        Ok(Self { spot, outcome, agreement })
    }
}

pub(crate) fn count(trials: &[StabilityTrial], agreement: AgreementWithMap) -> usize {
    trials.iter().filter(|trial| trial.agreement == agreement).count()
}

pub(crate) fn summary(trials: &[StabilityTrial]) -> String {
    let others = [
        (AgreementWithMap::Undecided, "too slow to tell"),
        (AgreementWithMap::LatticeTooSmall, "on too small a lattice for the growing wave"),
        (AgreementWithMap::Disagrees, "against it"),
    ];
    let others = others.into_iter().filter(|(agreement, _)| count(trials, *agreement) > 0);
    let others = others.map(|(agreement, words)| format!("{} {words}", count(trials, agreement)));
    let agreeing = format!("{} of {} agree with the map", count(trials, AgreementWithMap::Agrees), trials.len());
    [agreeing].into_iter().chain(others).collect::<Vec<_>>().join(", ")
}

#[test]
fn runs_agree_with_the_map_when_tau4_is_tied_and_halfway_there() {
    use rayon::prelude::*;

    use super::parameters::MapRange;
    use crate::scheme::{SchemeSettings, Tau4};

    for (tau4, has_red) in [(Tau4::TIED, false), (Tau4::tied_by(50.0), true)] {
        let rest = ParameterSet::of(SchemeSettings { tau4, ..SchemeSettings::default() });
        let map = StabilityMap::new(rest, MapRange::WHOLE, 40, &Task::default()).unwrap();
        let run = |point: &MapPoint| StabilityTrial::run(&map, *point, &Task::default()).unwrap();
        let trials: Vec<_> = scatter(&map).par_iter().map(run).collect();
        let others: Vec<_> = trials.iter().filter(|trial| trial.agreement != AgreementWithMap::Agrees).collect();
        assert!(trials.len() > 40 && others.is_empty(), "{tau4}: {others:?}");
        assert_eq!(trials.iter().any(|trial| trial.outcome == TrialOutcome::Grew), has_red);
        assert_eq!(map.norm_cannot_rise.contains(&false), has_red);
    }
}

#[test]
fn runs_confirm_both_sides_of_the_line_of_the_general_scheme() {
    use super::parameters::MapRange;
    use crate::scheme::{Scheme, SchemeSettings};

    let rest = ParameterSet::of(SchemeSettings { scheme: Scheme::GeneralFourthOrder, ..SchemeSettings::default() });
    let map = StabilityMap::new(rest, MapRange::WHOLE, 40, &Task::default()).unwrap();
    let run = |point: MapPoint| StabilityTrial::run(&map, point, &Task::default()).unwrap();
    let trials: Vec<_> = scatter(&map).into_iter().map(run).collect();
    assert!(count(&trials, AgreementWithMap::Agrees) > 70 && count(&trials, AgreementWithMap::Disagrees) == 0);
    assert!(trials.iter().filter(|trial| trial.outcome == TrialOutcome::Grew).count() >= 10, "{trials:?}");
}

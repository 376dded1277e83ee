//! Grid studies: the errors on a series of lattices, and the orders that they show.

use std::time::Instant;

use rayon::prelude::*;
use serde::Serialize;

use super::fem::{self, FemErrors};
use super::norm::Norm;
use super::reference::{AGREEMENT, RichardsonReference};
use super::richardson::{LatticeDifference, MOST_MISFIT, observed_order};
use crate::analysis::cases::solve_cases;
use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::probes::extremes::{Maximum, PeakStress};
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::features::{
    UnresolvedPlace, error_of_fit, hidden_displacement, hidden_stress, softening,
};
use crate::error::{Error, Result};
use crate::geometry::Vector;
use crate::number::{fitted_slope, geometric};
use crate::scenario::Scenario;
use crate::solver::lowest_modes;
use crate::solver::{Ability, CollisionParameters, Errors, FieldSizes, ReferenceKind, Simulation, SolveMethod, Status};
use crate::stress::PointValues;
use crate::task::Task;

/// What is done on each lattice.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct StudyOptions {
    pub method: SolveMethod,
    pub with_fem: bool,
    /// The points at which values are recorded.
    pub points: Vec<Vector>,
    /// The mode whose frequency is recorded, counted from 1.
    pub mode: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ProbedPoint {
    pub at: Vector,
    pub values: PointValues,
    /// The true stress there is infinite.
    pub is_singular: bool,
    /// The possible error there from features that the lattice does not resolve.
    pub hidden: FieldSizes,
    pub error_of_fit: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct LatticeResult {
    pub resolution: usize,
    pub spacing: f64,
    /// Waves have none.
    pub acceleration: Option<f64>,
    pub errors: Errors,
    pub status: Status,
    pub stable: bool,
    /// Whether this is the steady state of the lattice equations, or the end of waves. Nothing else is fitted.
    #[serde(rename = "settled")]
    pub is_settled: bool,
    /// For waves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// Counted when stepping. For a direct solve, estimated from the slowest decay rate.
    #[serde(skip)]
    pub node_updates: f64,
    /// How long the lattice took to set up and solve, and how long the finite elements did.
    #[serde(skip)]
    pub seconds: f64,
    #[serde(skip)]
    pub seconds_of_elements: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fem: Option<FemErrors>,
    pub largest_displacement: Maximum,
    /// `None` on a staircase.
    pub peak: Option<PeakStress>,
    #[serde(skip)]
    pub peak_is_singular: bool,
    /// The possible error of the largest displacement and of the peak, from features that the lattice does not resolve.
    #[serde(skip)]
    pub hidden: FieldSizes,
    /// At the peak.
    #[serde(skip)]
    pub error_of_fit: f64,
    #[serde(skip)]
    pub points: Vec<ProbedPoint>,
    /// The number of a mode, and its frequency.
    #[serde(skip)]
    pub frequency: Option<(usize, f64)>,
    #[serde(skip)]
    pub origin: ReferenceKind,
    #[serde(skip)]
    pub notices: Vec<String>,
    /// Errors below this are round-off, or what is left of the transient.
    #[serde(skip)]
    floor: f64,
    /// The spacing of the lattice that the errors are measured against. Zero for any other reference.
    #[serde(skip)]
    reference_spacing: f64,
}

/// No body converges more slowly than one with a crack. A lower order that fits the differences does so by chance.
const LEAST_ORDER: f64 = 0.45;

/// The relative error that round-off alone can leave. It grows with the condition of the lattice equations, as N².
fn round_off_at(resolution: usize) -> f64 {
    1e-11 + 1e-15 * (resolution as f64).powi(2)
}

impl LatticeResult {
    /// For a scenario that has a reference.
    pub fn direct(scenario: &Scenario, resolution: usize, with_fem: bool, task: &Task) -> Result<Self> {
        Ok(Self::new(scenario, resolution, &StudyOptions { with_fem, ..StudyOptions::default() }, task)?.0)
    }

    /// Without a reference the errors are zero, until [`Study::compare`] has other lattices to measure them by.
    fn new(scenario: &Scenario, resolution: usize, options: &StudyOptions, task: &Task) -> Result<(Self, Snapshot)> {
        let scenario = &scenario.clone().with_resolution(resolution);
        let method = options.method.for_scenario(scenario);
        let start = Instant::now();
        let simulation = Simulation::solved(scenario, method, task)?;
        let seconds = start.elapsed().as_secs_f64();
        let problem = simulation.problem();
        let fem = options.with_fem.then(|| fem::solve(problem, task)).transpose()?;
        let seconds_of_elements = start.elapsed().as_secs_f64() - seconds;
        let solution = Solution::of(&simulation);
        let snapshot = solution.snapshot.clone();

        let reference = if problem.converges_to_reference() { problem.origin().zip(snapshot.errors()) } else { None };
        let softening = softening(&snapshot);
        let unresolved = UnresolvedPlace::all(&snapshot).into_iter().map(|place| place.upper_bound().von_mises);
        let hidden = FieldSizes {
            u: hidden_displacement(&snapshot, None) + softening * solution.largest.value,
            stress: unresolved.fold(solution.peak.von_mises, f64::max) - (1.0 - softening) * solution.peak.von_mises,
        };
        let probed = |at: &Vector| ProbedPoint {
            at: *at,
            values: snapshot.values_at(*at),
            error_of_fit: error_of_fit(&snapshot, *at),
            is_singular: solution
                .singularities
                .iter()
                .any(|corner| corner.at.distance(*at) <= scenario.input_tolerance()),
            hidden: FieldSizes {
                u: hidden_displacement(&snapshot, Some(*at)) + softening * solution.largest.value,
                stress: hidden_stress(&snapshot, *at) + softening * problem.material.von_mises(snapshot.values_at(*at)),
            },
        };
        let frequency = match options.mode {
            Some(number) => Some((number, lowest_modes(scenario, number, task)?[number - 1].frequency)),
            None => None,
        };
        let steps = (method == SolveMethod::Steps).then(|| simulation.steps());
        let round_off = if reference.is_some() { round_off_at(resolution) } else { AGREEMENT };
        let row = Self {
            resolution,
            spacing: problem.grid.dx,
            acceleration: problem.acceleration(),
            errors: reference
                .map_or_else(|| snapshot.fields.errors(&snapshot.fields, problem.scale()), |(_, errors)| errors),
            status: simulation.status(),
            stable: simulation.is_stable(),
            is_settled: simulation.is_settled() || simulation.status() == Status::Finished,
            time: snapshot.fields.time(),
            node_updates: steps.map_or(problem.expected_steps(), |steps| steps as f64) * problem.grid.nodes() as f64,
            seconds,
            seconds_of_elements,
            steps,
            fem,
            largest_displacement: solution.largest,
            peak: solution.reported_peak(),
            peak_is_singular: solution.corner_at_peak().is_some(),
            hidden,
            error_of_fit: error_of_fit(&snapshot, solution.peak.at),
            points: options.points.iter().map(probed).collect(),
            frequency,
            origin: reference.map_or(ReferenceKind::Finest, |(origin, _)| origin),
            notices: simulation.notices().map(String::from).collect(),
            floor: if steps.is_some() && scenario.can(Ability::SolveDirectly) {
                round_off.max(10.0 * scenario.run.tolerance)
            } else {
                round_off
            },
            reference_spacing: 0.0,
        };
        Ok((row, snapshot))
    }

    pub fn norm(&self, norm: Norm) -> Option<f64> {
        norm.of(&self.errors, self.fem)
    }

    /// Whether this norm is an error of the steady state.
    pub fn is_steady_in(&self, norm: Norm) -> bool {
        self.is_settled || !norm.is_of_lattice()
    }

    /// In two words, why a run that has not settled is left out.
    pub fn exclusion_reason(&self) -> &'static str {
        if self.time.is_some() { "ended early" } else { "not steady" }
    }

    pub fn counts_in_fit(&self, norm: Norm) -> bool {
        self.is_steady_in(norm) && self.norm(norm).is_some_and(|error| error > self.floor)
    }

    /// Whether its errors come from the other lattices of its study.
    pub fn needs_other_lattices(&self) -> bool {
        matches!(self.origin, ReferenceKind::Finest | ReferenceKind::Extrapolated)
    }

    /// Whether the others are measured against this one, which has no error to show.
    pub fn is_reference(&self) -> bool {
        self.origin == ReferenceKind::Finest && self.errors.values() == [0.0; 4]
    }
}

/// The steady errors of one scenario on a series of lattices.
#[derive(Debug, Clone, Default)]
pub struct Study {
    /// With a number for Ẽ, so that the best one is not searched for on every lattice.
    pub(crate) scenario: Scenario,
    options: StudyOptions,
    /// The resolutions to solve, in order.
    pub(crate) resolutions: Vec<usize>,
    pub(crate) rows: Vec<LatticeResult>,
    /// For each row, its fields. Those of a large lattice are kept only if the comparison needs them.
    pub(crate) snapshots: Vec<Option<Snapshot>>,
    /// The lattices that could not be solved, each with the reason.
    pub(crate) failures: Vec<(usize, Error)>,
}

impl Study {
    /// Nothing is solved yet. Without `resolutions`, it takes five that fit the body.
    pub(crate) fn new(scenario: &Scenario, resolutions: Option<Vec<usize>>, options: StudyOptions) -> Result<Self> {
        let scenario = with_fixed_e_tilde(scenario)?;
        let resolutions = resolutions.map_or_else(|| usual_resolutions(&scenario), Ok)?;
        Ok(Self { scenario, options, resolutions, ..Self::default() })
    }

    pub(crate) fn without_lattices(scenario: Scenario) -> Self {
        Self { scenario, ..Self::default() }
    }

    /// Solves each lattice directly, and fails if any does.
    pub(crate) fn solved(scenario: &Scenario, resolutions: &[usize], with_fem: bool) -> Result<Self> {
        let mut study =
            Self::new(scenario, Some(resolutions.to_vec()), StudyOptions { with_fem, ..StudyOptions::default() })?;
        study.solve(&Task::default())?;
        if let Some((_, error)) = study.failures.first() {
            return Err(error.clone());
        }
        study.snapshots.clear();
        Ok(study)
    }

    /// The number of lattices that have been solved, or have failed.
    pub(crate) fn tried(&self) -> usize {
        self.rows.len() + self.failures.len()
    }

    /// `None` once the study is complete.
    pub(crate) fn next_resolution(&self) -> Option<usize> {
        self.resolutions.get(self.tried()).copied()
    }

    /// Solves all its lattices.
    ///
    /// # Errors
    /// Only if the task is cancelled. A lattice that fails is noted, and leaves the others as they are.
    pub(crate) fn solve(&mut self, task: &Task) -> Result<()> {
        Self::solve_together(std::slice::from_mut(self), task, &mut |_| {})?;
        self.compare();
        Ok(())
    }

    /// All `studies` gain each lattice together, so that their curves grow side by side. `show` is called after each.
    /// Only the last study keeps its fields.
    pub(crate) fn solve_together(studies: &mut [Self], task: &Task, show: &mut dyn FnMut(&[Self])) -> Result<()> {
        const MOST_NODES_KEPT: usize = 1100 * 1100;
        /// The time of each lattice is a result, so none shares the cores with another.
        const AT_ONCE: usize = 1;
        let plans = studies.to_vec();
        let lattices = plans.iter().map(|study| study.resolutions.len()).max().unwrap_or(0);
        let of_lattice = |lattice: usize| {
            plans.iter().enumerate().filter_map(move |(study, plan)| Some((study, *plan.resolutions.get(lattice)?)))
        };
        let cases: Vec<(usize, usize)> = (0..lattices).flat_map(of_lattice).collect();
        let solve = |case: usize, task: &Task| {
            let (study, resolution) = cases[case];
            LatticeResult::new(&plans[study].scenario, resolution, &plans[study].options, task)
        };
        solve_cases(cases.len(), AT_ONCE, task, solve, |case, outcome| {
            let (index, resolution) = cases[case];
            let is_last = index + 1 == studies.len();
            let study = &mut studies[index];
            match outcome {
                Ok((row, snapshot)) => {
                    let is_kept = row.needs_other_lattices() || snapshot.fields.grid.nodes() <= MOST_NODES_KEPT;
                    study.snapshots.push((is_last && is_kept).then_some(snapshot));
                    study.rows.push(row);
                }
                Err(error) => study.failures.push((resolution, error)),
            }
            if is_last {
                show(studies);
            }
        })
    }

    /// Measures the errors that have no reference against the lattices so far.
    pub(crate) fn compare(&mut self) {
        if !self.rows.iter().any(LatticeResult::needs_other_lattices) {
            return;
        }
        let kept = || self.rows.iter().zip(&self.snapshots).filter_map(|(row, kept)| Some((row, kept.as_ref()?)));
        let settled: Vec<&Snapshot> = kept().filter(|(row, _)| row.is_settled).map(|(_, snapshot)| snapshot).collect();
        let Some(reference) = RichardsonReference::new(&settled) else { return };
        for (row, snapshot) in self.rows.iter_mut().zip(&self.snapshots) {
            if let Some(snapshot) = snapshot {
                row.errors = reference.errors(&snapshot.fields);
                row.origin = reference.origin();
                row.reference_spacing = reference.spacing();
            }
        }
    }
}

/// What the errors of a study are measured against: the least reliable of its references.
pub(crate) fn origin(rows: &[LatticeResult]) -> Option<ReferenceKind> {
    rows.iter().map(|row| row.origin).max_by_key(|origin| *origin as u8)
}

/// The observed order of convergence in one norm.
///
/// Against the finest lattice the errors fall too steeply, since that lattice has an error of its own. There the
/// order is that of the power law which the differences follow, if they follow any, and otherwise their slope.
pub(crate) fn order(rows: &[LatticeResult], norm: Norm) -> Option<f64> {
    fit(rows, norm).map(|fit| fit.order.unwrap_or(fit.slope))
}

pub(crate) struct OrderFit {
    /// The least-squares slope of the errors against the spacing, in logarithms. It is that of the plotted line.
    pub slope: f64,
    /// `None` if the differences from the finest lattice follow no power law.
    pub order: Option<f64>,
}

impl OrderFit {
    /// "order" if the slope is the order of convergence, and otherwise "slope".
    pub fn name_of_slope(&self) -> &'static str {
        if self.order == Some(self.slope) { "order" } else { "slope" }
    }
}

pub(crate) fn fit(rows: &[LatticeResult], norm: Norm) -> Option<OrderFit> {
    let change = |row: &LatticeResult| {
        Some(LatticeDifference { spacings: [row.spacing, row.reference_spacing], size: row.norm(norm)? })
    };
    let changes: Vec<LatticeDifference> =
        rows.iter().filter(|row| row.counts_in_fit(norm)).filter_map(change).collect();
    let slope =
        fitted_slope(&changes.iter().map(|change| [change.spacings[0].ln(), change.size.ln()]).collect::<Vec<_>>())?;
    if !norm.is_of_lattice() || rows.iter().all(|row| row.reference_spacing == 0.0) || slope <= 0.0 {
        return Some(OrderFit { slope, order: Some(slope) });
    }
    let power_law = observed_order(&changes).filter(|(order, misfit)| *misfit <= MOST_MISFIT && *order >= LEAST_ORDER);
    Some(OrderFit { slope, order: power_law.map(|(order, _)| order) })
}

/// The order between this row and the one before. `None` if the reference is the finest lattice, whose own error two
/// rows cannot separate from the order.
pub(crate) fn pairwise_order(rows: &[LatticeResult], index: usize, norm: Norm) -> Option<f64> {
    if rows[index].reference_spacing == 0.0 { order(&rows[index.saturating_sub(1)..=index], norm) } else { None }
}

/// The scenario with a number in place of Ẽ = "auto", so that Ẽ is not searched for on every lattice.
pub(crate) fn with_fixed_e_tilde(scenario: &Scenario) -> Result<Scenario> {
    if scenario.is_dynamic() {
        return Ok(scenario.clone());
    }
    let e_tilde = CollisionParameters::of(&scenario.clone().with_acceleration(1.0))?.point.e_tilde;
    Ok(scenario.clone().with_fixed_rates(e_tilde))
}

/// The scenario on a medium lattice that fits its rectangle. A study ignores the scenario's own resolution.
pub(crate) fn on_some_lattice(scenario: &Scenario) -> Result<Scenario> {
    const MIDDLING: usize = 128;
    let scenario = scenario.clone().with_resolution(scenario.nearest_resolution(MIDDLING).unwrap_or(MIDDLING));
    scenario.validate().map(|()| scenario)
}

/// Five lattices that fit the body.
pub(crate) fn usual_resolutions(scenario: &Scenario) -> Result<Vec<usize>> {
    let scenario = on_some_lattice(scenario)?;
    let usual = LatticeChooser::new(&scenario, &scenario.region()).usual();
    // If none fits, solving this one gives an error that says why.
    Ok(if usual.is_empty() { vec![scenario.resolution()] } else { usual })
}

/// Ẽ and the steady L2 error of the displacement, along a range of Ẽ. The error is NaN where the scheme has no valid
/// relaxation times.
pub(crate) fn error_along_e_tilde(
    scenario: &Scenario,
    [low, high]: [f64; 2],
    count: usize,
    task: &Task,
) -> Result<Vec<[f64; 2]>> {
    let scenario = &scenario.clone().with_acceleration(1.0);
    let measure = |e_tilde: f64| {
        let row =
            LatticeResult::direct(&scenario.clone().with_fixed_rates(e_tilde), scenario.resolution(), false, task);
        task.check().map(|()| [e_tilde, row.map_or(f64::NAN, |row| row.errors.u_l2)])
    };
    let sweep = |low, high, count| {
        geometric(low, high, count).collect::<Vec<_>>().into_par_iter().map(measure).collect::<Result<Vec<_>>>()
    };
    let mut points = sweep(low, high, count)?;
    // The minimum is narrow, so it is sampled again more finely.
    if let Some([e_tilde, _]) = lowest(&points) {
        let ratio = (high / low).powf(1.0 / count as f64);
        points.extend(sweep(e_tilde / ratio, e_tilde * ratio, 14)?);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    Ok(points)
}

pub(crate) fn lowest(points: &[[f64; 2]]) -> Option<[f64; 2]> {
    points.iter().copied().filter(|point| point[1].is_finite()).min_by(|a, b| a[1].total_cmp(&b[1]))
}

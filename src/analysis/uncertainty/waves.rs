//! The error estimate for waves that have no exact solution, from the same run on two other lattices.
//!
//! Smooth waves converge with second order, and waves from sudden loads with about first order. The two lattices give
//! the observed order. With staircase walls the errors scatter too much, so first order is assumed.

use serde::Serialize;

use super::comparison_lattices::on_other_lattices;
use super::phase_drift::PhaseDrift;
use super::richardson::{ROACHES_MARGIN, error_per_change, refinement_for};
use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::probes::interpolation::at_nodes_of;
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::number::uncertain_share;
use crate::number::{brief, per_cent};
use crate::remedy::Remedy;
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::scenario::{Scenario, Waves};
use crate::solver::waves::WaveProblem;
use crate::solver::{FieldSizes, Fields, Simulation, SolveMethod, StopReason, resolutions_that_fit, wall_shift};
use crate::task::Task;

/// Above these relative errors the user is warned.
const POOR_DISPLACEMENT: f64 = 0.1;
const POOR_STRESS: f64 = 0.3;

/// The other lattices, as multiples of this one. The first two that fit the body are used.
const OTHERS: [f64; 4] = [0.7, 0.5, 1.4, 2.0];

/// The echo is found with a sponge this many times as thick. It is taken to fall only in proportion to the thickness.
const THICKER_SPONGE: f64 = 2.0;
/// A frequency gets a warning above this relative error.
const POOR_FREQUENCY: f64 = 0.02;

/// The error of the stress is relative to at least this fraction of the stress scale of the displacement.
const LEAST_STRESS: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct WaveErrorEstimate {
    /// At the worst node, relative to the largest displacement.
    pub u: f64,
    /// The root mean square error of the stress, relative to the root mean square stress.
    pub stress_l2: f64,
    /// Of the nearest of the other lattices.
    pub resolution: usize,
    /// Set if the lattices differ mainly in the phase of one vibration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drift: Option<PhaseDrift>,
    /// A resolution that should be fine enough, if this one is not. `None` if it would exceed the limit.
    #[serde(skip)]
    advice: Option<usize>,
}

impl WaveErrorEstimate {
    pub fn of(problem: &WaveProblem, fields: &Fields, task: &Task) -> Result<Self> {
        let mut scenario = problem.scenario.clone();
        let sponge = scenario.is_open().then(|| scenario.sponge_cells() as f64 * problem.grid.dx);
        scenario.waves = scenario.waves.map(|waves| Waves { duration: fields.time(), sponge, ..waves });
        scenario.run.max_steps = None;

        let others = on_other_lattices(&scenario, &problem.region, OTHERS, 2, task, run)?;
        let others: Vec<Fields> = others.into_iter().map(|(_, fields)| fields).collect();
        let comparisons: Vec<_> = others.iter().map(|other| LatticeComparison::of(other, fields)).collect();
        let has_echo = sponge.is_some_and(|thickness| thickness + problem.grid.dx < scenario.sponge_without_echo());
        let coarsest = others.iter().min_by_key(|other| other.grid.nx).filter(|_| has_echo);
        let echo = coarsest.map(|coarsest| echo_of_the_sponge(coarsest, &scenario, task)).transpose()?;
        let of_walls = effect_of_moved_walls(problem, fields, &scenario, task);
        task.check()?;
        let nearest = &comparisons[0];
        let has_brief_load = problem.has_brief_load;
        let is_sharp = has_brief_load || !problem.narrow_loads.is_empty();
        let order = match &comparisons[..] {
            [first, second] if !problem.has_staircase() && !is_sharp => observed_order(first, second),
            _ => 1.0,
        };
        let error = |difference: fn(&LatticeComparison) -> f64| {
            let of_lattice = comparisons
                .iter()
                .map(|comparison| difference(comparison) * error_per_change(comparison.coarseness, order))
                .fold(0.0, f64::max);
            let of_walls = of_walls.as_ref().map_or(0.0, |(comparison, factor)| factor * difference(comparison));
            let of_sponge = echo.as_ref().map_or(0.0, |echo| difference(echo) / (1.0 - THICKER_SPONGE.recip()));
            ROACHES_MARGIN * (of_lattice.max(of_walls) + of_sponge)
        };
        // Once the waves have left open ground, only the echo is there. It is measured against the waves that were.
        let earlier = if scenario.is_open() {
            largest_in_the_run(&scenario.clone().with_resolution(nearest.resolution), task)?
        } else {
            FieldSizes { u: 0.0, stress: 0.0 }
        };
        let longest = longest_displacement(fields).max(earlier.u);
        let stress = fields.rms().stress.max(earlier.stress).max(LEAST_STRESS * problem.stress_for(longest));
        // Where the lattices have all missed a load, their agreement means nothing.
        let least_u = if is_sharp && longest == f64::MIN_POSITIVE { 1.0 } else { 0.0 };
        let least_stress = if has_brief_load { 1.0 } else { least_u };
        let mut estimate = Self {
            u: (error(|comparison| comparison.largest.u) / longest).max(least_u),
            stress_l2: (error(|comparison| comparison.rms.stress) / stress).max(least_stress),
            resolution: nearest.resolution,
            drift: None,
            advice: None,
        };
        if estimate.is_poor() && !is_sharp {
            estimate.drift = PhaseDrift::of(problem, fields, &scenario, nearest.resolution, task)?;
        }
        estimate.advice = estimate.advise(problem, order);
        Ok(estimate)
    }

    /// The resolution that should bring the errors down to two thirds of the warning limits.
    fn advise(&self, problem: &WaveProblem, order: f64) -> Option<usize> {
        if !self.is_poor() {
            return None;
        }
        let (excess, order) = match self.drift {
            Some(drift) => (drift.error / POOR_FREQUENCY, PhaseDrift::order(problem)),
            None => ((self.u / POOR_DISPLACEMENT).max(self.stress_l2 / POOR_STRESS), order),
        };
        let wanted = (problem.grid.nx as f64 * refinement_for(1.5 * excess, order)).ceil() as usize;
        let fitting = resolutions_that_fit(&problem.scenario, &problem.region).into_iter();
        fitting
            .take_while(|other| other / 2 <= wanted)
            .find(|other| *other >= wanted)
            .or_else(|| problem.scenario.resolution_from(wanted))
    }

    pub fn is_poor(&self) -> bool {
        self.drift.map_or(!(self.u <= POOR_DISPLACEMENT && self.stress_l2 <= POOR_STRESS), |drift| {
            drift.error > POOR_FREQUENCY
        })
    }

    pub fn notice(&self) -> Option<Notice> {
        let in_words = |share: f64| {
            uncertain_share(share).map_or("not known at all".to_owned(), |share| format!("uncertain by {share}"))
        };
        let finer = self.advice.map_or("No resolution would do".to_owned(), |resolution| {
            format!("A resolution of about {resolution} should do")
        });
        if let Some(PhaseDrift { frequency, error }) = self.drift {
            let text = format!(
                "The body vibrates with the frequency {}, which may be off by {}. So its phase drifts, and the state at one \
                 late moment is far less certain than that.",
                brief(frequency, 4),
                per_cent(error, 2)
            );
            return Some(if self.is_poor() {
                Notice::new(format!("{text} {finer}.")).offering(self.advice.map(Remedy::Resolution))
            } else {
                Notice::note(text)
            });
        }
        let text = format!(
            "The lattice is too coarse for these waves over this time: the displacement is {}, and the stress is {}. \
             {finer}. Loads that rise more gently, or a shorter run, need less.",
            in_words(self.u),
            in_words(self.stress_l2)
        );
        self.is_poor().then(|| Notice::new(text).offering(self.advice.map(Remedy::Resolution)))
    }
}

/// How another lattice differs from this one.
struct LatticeComparison {
    resolution: usize,
    /// The spacing of the other lattice, divided by the spacing of this one.
    coarseness: f64,
    rms: FieldSizes,
    largest: FieldSizes,
}

impl LatticeComparison {
    fn of(other: &Fields, own: &Fields) -> Self {
        let [coarse, fine] = if other.grid.nx < own.grid.nx { [other, own] } else { [own, other] };
        let (rms, largest) = coarse.distance(&at_nodes_of(coarse, fine));
        Self { resolution: other.grid.nx, coarseness: other.grid.dx / own.grid.dx, rms, largest }
    }
}

/// All lattices have the same echo from their sponge. So one of them, whose `fields` these are, is run with a thicker one.
fn echo_of_the_sponge(fields: &Fields, scenario: &Scenario, task: &Task) -> Result<LatticeComparison> {
    let mut thicker = scenario.clone().with_resolution(fields.grid.nx);
    let own = scenario.waves.and_then(|waves| waves.sponge).unwrap_or(0.0) / fields.grid.dx;
    let room = (MAX_NODES_PER_SIDE - fields.grid.nx.max(fields.grid.ny)) / 2;
    let cells = (THICKER_SPONGE * own).max(thicker.usual_sponge_cells()).min(room as f64);
    let cells = cells.min(thicker.sponge_without_echo() / fields.grid.dx);
    thicker.waves = scenario.waves.map(|waves| Waves { sponge: Some(cells * fields.grid.dx), ..waves });
    Ok(LatticeComparison::of(&run(&thicker, task)?, fields))
}

/// Other lattices may shift a wall just as this one does, and then agree with it. So the lattice that shifts the walls
/// least is run too. Returns its comparison, and the factor that turns its difference into an error. `None` if no wall
/// is shifted, or no such lattice can be run.
fn effect_of_moved_walls(
    problem: &WaveProblem,
    fields: &Fields,
    scenario: &Scenario,
    task: &Task,
) -> Option<(LatticeComparison, f64)> {
    let own_shift = problem.wall_shift()?;
    let own = problem.grid.nx;
    let shift = |resolution: &usize| wall_shift(&problem.region, *resolution).unwrap_or(0.0);
    let least = LatticeChooser::new(scenario, &problem.region).least;
    let mut others: Vec<usize> =
        ((3 * own / 4).max(least)..=3 * own / 2).filter(|other| scenario.rows_at(*other).is_some()).collect();
    others.sort_by_key(|other| other.abs_diff(own));
    let best =
        others.into_iter().min_by(|a, b| shift(a).total_cmp(&shift(b))).filter(|best| shift(best) < 0.7 * own_shift)?;
    let other = run(&scenario.clone().with_resolution(best), task).ok()?;
    Some((LatticeComparison::of(&other, fields), own_shift / (own_shift - shift(&best))))
}

/// The highest order from 1 to 2 that both the displacement and the stress reach.
fn observed_order(first: &LatticeComparison, second: &LatticeComparison) -> f64 {
    let [near, far] = if first.coarseness < second.coarseness { [first, second] } else { [second, first] };
    let measured = (far.rms.u / near.rms.u).min(far.rms.stress / near.rms.stress);
    let mut orders = (10..=20).rev().map(|tenths| f64::from(tenths) / 10.0);
    let expected = |order: f64| error_per_change(near.coarseness, order) / error_per_change(far.coarseness, order);
    orders.find(|order| expected(*order) <= measured).unwrap_or(1.0)
}

fn longest_displacement(fields: &Fields) -> f64 {
    fields.nodes().all().map(|node| fields.values(node).u.length()).fold(f64::MIN_POSITIVE, f64::max)
}

/// The largest displacement, and the largest root mean square stress, at some moments of a run.
fn largest_in_the_run(scenario: &Scenario, task: &Task) -> Result<FieldSizes> {
    const MOMENTS: f64 = 24.0;
    let mut simulation = Simulation::set_up(scenario, SolveMethod::Steps, task)?;
    let stride = (simulation.problem().expected_steps() / MOMENTS).ceil() as u64;
    let mut largest = FieldSizes { u: 0.0, stress: 0.0 };
    loop {
        task.check()?;
        let fields = simulation.fields();
        largest = FieldSizes {
            u: largest.u.max(longest_displacement(&fields)),
            stress: largest.stress.max(fields.rms().stress),
        };
        if simulation.halt().is_some() {
            return Ok(largest);
        }
        simulation.run_for(stride);
    }
}

fn run(scenario: &Scenario, task: &Task) -> Result<Fields> {
    let simulation = Simulation::solved(scenario, SolveMethod::Steps, task)?;
    if simulation.halt() == Some(StopReason::Finished) {
        Ok(simulation.fields())
    } else {
        Err(Error::failed("it has not finished"))
    }
}

//! Decides when a run is steady, and when it has blown up.
//!
//! The change per step shrinks as Δx², so a fixed bound on it would stop fine lattices early. If the distance
//! to the steady state shrinks by a factor r between two checks, it is at most r/(1 − r) times the change
//! between them. That estimate is what meets the tolerance.
//!
//! An accelerated run oscillates, and hardly changes between two checks on either side of a turning point. So it must
//! pass several checks in a row.
//!
//! Checks fall on fixed step numbers, so a run ends at the same step however its steps are grouped.

use super::problem::StaticProblem;
use super::state::StaticState;
use super::walls::StaticWalls;
use crate::solver::lattice::fields::{self, Fields};
use crate::solver::stop_reason::StopReason;

/// With walls the slowest decay is not known beforehand, and may hide behind faster ones. It is taken to be
/// at least this slow, per check.
const LEAST_FACTOR_WITH_WALLS: f64 = 0.97;
/// Convergence is checked twice in the time that the slowest mode takes to decay by 1/e.
const DECAY_BETWEEN_CHECKS: f64 = 0.5;
/// A check costs about as much as ten steps, so checks come no more often than this.
const LEAST_STEPS_BETWEEN_CHECKS: f64 = 16.0;
/// A wave that hardly decays must still give a number of steps that fits in an integer.
const MOST_STEPS_BETWEEN_CHECKS: f64 = 2e12;

const CALM_CHECKS_IF_OSCILLATING: u32 = 3;
/// Such a run is so short that more checks would slow it down. Less decay than the least could not be told from round-off.
const DECAY_BETWEEN_CHECKS_IF_OSCILLATING: [f64; 2] = [0.01, 1.5];
/// Near a stability boundary the slowest wave is a short one, which a smooth load hardly excites. So the checks keep the
/// pace of the longest wave.
const SWINGS_BETWEEN_CHECKS: f64 = 1.0;

/// Steps between two checks for divergence. A stable periodic run cannot diverge, so it is seldom checked.
const BLOW_UP_INTERVAL: f64 = 2048.0;
/// Walls can be unstable without warning, and must be caught before the numbers overflow.
const BLOW_UP_INTERVAL_WITH_WALLS: f64 = 128.0;
/// An unstable run grows by at most e to this power between two checks, so its last picture is still readable.
const GROWTH_BETWEEN_CHECKS: f64 = 2.0;
/// An unstable run has diverged at this many times the estimated size of the steady state.
const CEILING_IF_UNSTABLE: f64 = 1e3;
/// A run that is unstable and large already, as after a change of Ẽ, may still grow by this factor.
const LEAST_GROWTH_SHOWN: f64 = 10.0;
/// A stable run has a far higher limit, since a slender body bends far more than that estimate.
const CEILING_IF_STABLE: f64 = 1e9;
/// The square of a larger number, summed over the nodes, could overflow.
pub(super) const LARGEST_POPULATION: f64 = 1e140;

/// A run gives up after this many decay times. Ten digits take 23.
const DECAY_TIMES_ALLOWED: f64 = 200.0;
/// With walls the decay time is that of stretching, and bending is slower by the square of the slenderness.
const DECAY_TIMES_ALLOWED_WITH_WALLS: f64 = 1e5;
/// A small lattice takes this many steps very quickly, so no run gives up sooner.
const LEAST_STEP_LIMIT: f64 = 1e6;

/// A stress that settles to zero is measured against this share of what the displacement could have caused.
const LEAST_STRESS: f64 = 0.01;
/// A converged run that still changes by this many tolerances from step to step has a checkerboard mode.
const LEAST_CHECKERBOARD: f64 = 5.0;

pub(super) struct ConvergenceMonitor {
    /// The step from which the checks are counted.
    pub start: u64,
    /// Even, so that a checkerboard does not pass for slow decay.
    settling_interval: u64,
    blow_up_interval: u64,
    least_factor: f64,
    /// Populations beyond this size mean a blow-up.
    pub ceiling: f64,
    pub limit: u64,
    /// Without any load the steady state may be zero, and distances are relative to the size at the start.
    least_size: f64,
    previous: Option<Fields>,
    previous_change: f64,
    /// How many checks in a row have met the tolerance, and how many must.
    calm_checks: u32,
    calm_checks_needed: u32,
}

/// The largest force on a node, and the largest constant of a wall rule.
fn largest_loads(problem: &StaticProblem) -> (f64, f64) {
    problem.parts().into_iter().fold((0.0, 0.0), |(force, at_walls), (bulk, walls)| {
        (fields::largest(&bulk.force).max(force), walls.map_or(0.0, StaticWalls::largest_constant).max(at_walls))
    })
}

/// The steps in which the slowest mode falls by e to the power `decay`.
fn settling_interval(problem: &StaticProblem, decay: f64) -> u64 {
    let steps = decay / problem.expected_rate();
    let pairs = steps.clamp(LEAST_STEPS_BETWEEN_CHECKS, MOST_STEPS_BETWEEN_CHECKS) / 2.0;
    2 * pairs as u64
}

fn blow_up_interval(problem: &StaticProblem) -> u64 {
    let usual = if problem.has_walls() { BLOW_UP_INTERVAL_WITH_WALLS } else { BLOW_UP_INTERVAL };
    let steps = problem.slowest.growth_rate().map_or(usual, |rate| (GROWTH_BETWEEN_CHECKS / rate).clamp(1.0, usual));
    steps as u64
}

fn ceiling(problem: &StaticProblem, state: &StaticState) -> f64 {
    let (force, at_walls) = largest_loads(problem);
    let side = problem.grid.nx.max(problem.grid.ny) as f64;
    // A held bar under its own weight moves by about g N²/(10 μ̃), and under a load on its end by that load times N/μ̃.
    let from_loads = (force * side / 10.0 + at_walls) * side / problem.parameters.rates.mu.min(1.0);
    let settled = fields::largest(&problem.initial) + from_loads;
    let present = state.largest_population(problem);
    let ceiling = if problem.slowest.grows() {
        (CEILING_IF_UNSTABLE * settled).max(LEAST_GROWTH_SHOWN * present)
    } else {
        CEILING_IF_STABLE * settled.max(present)
    };
    ceiling.min(LARGEST_POPULATION)
}

fn step_limit(problem: &StaticProblem, start: u64) -> u64 {
    let decay_times = if problem.has_walls() { DECAY_TIMES_ALLOWED_WITH_WALLS } else { DECAY_TIMES_ALLOWED };
    let steps = (decay_times / problem.expected_rate()).max(LEAST_STEP_LIMIT);
    problem.scenario.run.max_steps.unwrap_or(start.saturating_add(steps as u64))
}

impl ConvergenceMonitor {
    pub fn new(problem: &StaticProblem, state: &StaticState, start: u64) -> Self {
        let (decay, calm_checks_needed) = match problem.steps_of_a_swing() {
            Some(swing) => {
                let [least, most] = DECAY_BETWEEN_CHECKS_IF_OSCILLATING;
                (
                    (SWINGS_BETWEEN_CHECKS * swing * problem.expected_rate()).clamp(least, most),
                    CALM_CHECKS_IF_OSCILLATING,
                )
            }
            None => (DECAY_BETWEEN_CHECKS, 1),
        };
        let settling_interval = settling_interval(problem, decay);
        let known_factor = (-problem.expected_rate() * settling_interval as f64).exp();
        let (force, at_walls) = largest_loads(problem);
        Self {
            start,
            settling_interval,
            blow_up_interval: blow_up_interval(problem),
            least_factor: if problem.has_walls() { LEAST_FACTOR_WITH_WALLS } else { known_factor },
            ceiling: ceiling(problem, state),
            limit: step_limit(problem, start),
            least_size: if force + at_walls > 0.0 { 0.0 } else { state.fields(problem).rms().u },
            previous: None,
            previous_change: 0.0,
            calm_checks: 0,
            calm_checks_needed,
        }
    }

    pub fn steps_to_next_check(&self, step: u64) -> u64 {
        self.steps_to_next(self.settling_interval, step).min(self.steps_to_next(self.blow_up_interval, step))
    }

    fn steps_to_next(&self, interval: u64, step: u64) -> u64 {
        interval - (step - self.start) % interval
    }

    /// Makes the checks that are due at this step.
    pub fn check(&mut self, problem: &StaticProblem, state: &StaticState, step: u64) -> Option<StopReason> {
        let is_due = |interval: u64| (step - self.start).is_multiple_of(interval);
        if is_due(self.blow_up_interval) && state.exceeds(problem, self.ceiling) {
            return Some(StopReason::Diverged);
        }
        // An unstable run can look steady for a long time while round-off grows.
        if problem.slowest.grows() || !is_due(self.settling_interval) {
            return None;
        }
        self.check_settling(problem, state)
    }

    /// A fast-forward ends at the next convergence check, so that the run ends at the same step as with stepping.
    pub fn longest_fast_forward(&self, problem: &StaticProblem, step: u64) -> u64 {
        match problem.slowest.growth_rate() {
            Some(rate) => (GROWTH_BETWEEN_CHECKS / rate).max(1.0) as u64,
            None => self.steps_to_next(self.settling_interval, step),
        }
    }

    pub fn check_after_fast_forward(
        &mut self,
        problem: &StaticProblem,
        state: &StaticState,
        step: u64,
    ) -> Option<StopReason> {
        if problem.slowest.grows() {
            return state.exceeds(problem, self.ceiling).then_some(StopReason::Diverged);
        }
        self.check(problem, state, step)
    }

    fn check_settling(&mut self, problem: &StaticProblem, state: &StaticState) -> Option<StopReason> {
        let fields = state.fields(problem);
        let size = fields.rms();
        let change = self.previous.take().map(|previous| fields.distance(&previous).0);
        self.previous = Some(fields);
        let u = size.u.max(self.least_size).max(f64::MIN_POSITIVE);
        let stress = size.stress.max(LEAST_STRESS * problem.stress_for(u)).max(f64::MIN_POSITIVE);
        let change = change?;
        let change = (change.u / u).max(change.stress / stress);
        let measured = change / self.previous_change;
        self.previous_change = change;
        let factor = if problem.has_walls() { measured.max(self.least_factor) } else { self.least_factor };
        let tolerance = problem.scenario.run.tolerance;
        let distance = change * factor / (1.0 - factor);
        let is_calm = factor < 1.0 && distance <= tolerance;
        self.calm_checks = if is_calm { self.calm_checks + 1 } else { 0 };
        if self.calm_checks < self.calm_checks_needed {
            return None;
        }
        let checkerboard = state.last_change(problem) / (2.0 * u);
        Some(if checkerboard > LEAST_CHECKERBOARD * tolerance {
            StopReason::Checkerboard(checkerboard)
        } else {
            StopReason::Steady
        })
    }
}

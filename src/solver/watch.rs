//! Decides when a run is steady, and when it has blown up.
//!
//! The change per step shrinks as Δx², so a fixed bound on it would stop fine lattices early. If the distance
//! to the steady state shrinks by a factor r between two checks, it is at most r/(1 − r) times the change
//! between them. That estimate is what meets the tolerance.
//!
//! Checks fall on fixed step numbers, so a run ends at the same step however it is paced.

use super::fields::{self, Fields};
use super::lattice::Lattice;
use super::problem::Problem;
use super::walls::Scratch;
use crate::number::brief;

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    Steady,
    Diverged,
    StepLimit,
    /// All has settled but an oscillation from step to step, of this relative size.
    Checkerboard(f64),
}

impl Halt {
    /// What happened, why, and what to do about it.
    pub fn explanation(self, problem: &Problem, step: u64) -> String {
        match self {
            Self::Steady => format!("Steady at step {step}."),
            Self::Diverged if problem.slowest.grows() => {
                let steps = brief(problem.slowest.steps_per_tenfold(), 2);
                format!(
                    "The run blew up by step {step}: at this Ẽ and ν a wave grows tenfold every {steps} steps. \
                     Choose a stable Ẽ."
                )
            }
            Self::Diverged => format!(
                "The run blew up by step {step}. The bulk is stable, but the walls are not \
                 at these settings. Try Ẽ near 0.15, part holes that touch, or solve directly."
            ),
            Self::StepLimit => format!(
                "The run reached its limit of {step} steps before it was \
                 steady. Raise that limit or the tolerance, or solve directly."
            ),
            Self::Checkerboard(size) => format!(
                "All has settled but a checkerboard of relative size {}, which never \
                 decays. Smooth the initial displacement, or use an odd resolution.",
                brief(size, 2)
            ),
        }
    }
}

/// With walls the slowest decay is not known beforehand, and may hide behind faster ones. It is taken to be
/// at least this slow, per check.
const LEAST_FACTOR_WITH_WALLS: f64 = 0.97;

pub(super) struct Watch {
    /// The step from which the checks are counted.
    start: u64,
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
}

impl Watch {
    pub fn new(problem: &Problem, lattice: &Lattice, start: u64) -> Self {
        let (unstable, rates) = (problem.slowest.grows(), problem.parameters.rates);
        let rate = problem.expected_rate();
        let settling_interval = (0.25 / rate).clamp(8.0, 1e12) as u64 * 2;
        let usual_interval = if problem.walls.is_some() { 128.0 } else { 2048.0 };
        let wall_size = problem.walls.as_ref().map_or(0.0, super::walls::Walls::largest_constant);
        let (side, force) = (problem.grid.nx.max(problem.grid.ny) as f64, fields::largest(&problem.force));
        // No settled state is much larger than this, apart from the bending of slender bodies.
        let plausible =
            fields::largest(&problem.initial) + (force * side / 10.0 + wall_size) * side / rates.mu.min(1.0);
        let present = lattice.largest_population(problem);
        let patience = if problem.walls.is_some() { 1e5 } else { 200.0 };
        Self {
            start,
            settling_interval,
            blow_up_interval: if unstable {
                (2.0 / problem.slowest.rate()).clamp(1.0, usual_interval)
            } else {
                usual_interval
            } as u64,
            least_factor: if problem.walls.is_some() {
                LEAST_FACTOR_WITH_WALLS
            } else {
                (-rate * settling_interval as f64).exp()
            },
            ceiling: if unstable { (1e3 * plausible).max(10.0 * present) } else { 1e9 * plausible.max(present) }
                .min(1e140),
            limit: problem.scenario.run.max_steps.unwrap_or(start.saturating_add((patience / rate).max(1e6) as u64)),
            least_size: if force + wall_size > 0.0 { 0.0 } else { lattice.fields(problem).rms().u },
            previous: None,
            previous_change: 0.0,
        }
    }

    pub fn steps_to_next_check(&self, step: u64) -> u64 {
        let to_next = |interval: u64| interval - (step - self.start) % interval;
        to_next(self.settling_interval).min(to_next(self.blow_up_interval))
    }

    /// Makes the checks that are due at this step.
    pub fn check(&mut self, problem: &Problem, lattice: &Lattice, last_step: &Scratch, step: u64) -> Option<Halt> {
        let is_due = |interval: u64| (step - self.start).is_multiple_of(interval);
        if is_due(self.blow_up_interval) && lattice.largest_population(problem) > self.ceiling {
            return Some(Halt::Diverged);
        }
        // An unstable run can look steady for a long time while round-off grows.
        (is_due(self.settling_interval) && !problem.slowest.grows())
            .then(|| self.check_settling(problem, lattice, last_step))?
    }

    fn check_settling(&mut self, problem: &Problem, lattice: &Lattice, last_step: &Scratch) -> Option<Halt> {
        let fields = lattice.fields(problem);
        let (size, change) = (fields.rms(), self.previous.take().map(|previous| fields.distance(&previous).0));
        self.previous = Some(fields);
        let u = size.u.max(self.least_size).max(f64::MIN_POSITIVE);
        // A stress that settles to zero is measured against what the displacement could have caused.
        let stress = size.stress.max(problem.stress_for(u) / 100.0).max(f64::MIN_POSITIVE);
        let change = change.map(|change| (change.u / u).max(change.stress / stress))?;
        let measured = change / std::mem::replace(&mut self.previous_change, change);
        let factor = if problem.walls.is_some() { measured.max(self.least_factor) } else { self.least_factor };
        let tolerance = problem.scenario.run.tolerance;
        if factor >= 1.0 || change * factor / (1.0 - factor) > tolerance || change.is_nan() {
            return None;
        }
        let flicker = lattice.last_change(problem, last_step) / (2.0 * u);
        Some(if flicker > 5.0 * tolerance { Halt::Checkerboard(flicker) } else { Halt::Steady })
    }
}

//! The seam between a scheme and everything round it.
//!
//! A [`Simulation`](super::Simulation) counts steps and time, and remembers how a run ended. What a step is, and
//! when a run is over, is the business of its engine. The worker, the history, the pictures, the exports and the
//! studies see only the simulation, its [`Fields`], and the problem's outlook.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::fields::Fields;
use super::grid::Grid;
use super::halt::Halt;
use super::observe::Inspection;
use super::prepare::Perturbation;
use super::problem::Problem;
use super::relaxation::Relaxation;
use super::walls::{Statics, Workings};
use super::waves::Ringing;
use crate::error::Result;
use crate::task::Task;

/// How a jump went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Arrived,
    /// The state there has blown up, and was not taken on.
    TooLarge,
}

/// Steps that were covered without taking them.
pub(super) struct Leap {
    pub steps: u64,
    pub halt: Option<Halt>,
}

/// The populations of one scheme, and what can be done with them. `step` is always the present step.
///
/// The bounds are those that users of a `Simulation` can rely on.
pub(super) trait Engine: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn advance(&mut self, problem: &Problem, steps: u64);

    fn fields(&self, problem: &Problem) -> Fields;

    /// The fields at the nodes that are nearest to those of a coarser grid, where that is quicker than all of them.
    fn fields_near(&self, _: &Problem, _coarse: Grid) -> Option<Fields> {
        None
    }

    /// The root mean square of the change of u in the step that was just taken, where that tells how far a run has come.
    fn last_change(&self, _: &Problem) -> Option<f64> {
        None
    }

    /// How many steps may be taken before [`Self::check`] is called again.
    fn steps_to_next_check(&self, problem: &Problem, step: u64) -> u64;

    /// Whether the run ends here.
    fn check(&mut self, problem: &Problem, step: u64) -> Option<Halt>;

    /// Forgets what the checks have seen, since the state has changed by other means than a step. Returns the step
    /// at which the run gives up.
    fn restart_checks(&mut self, problem: &Problem, step: u64) -> u64;

    /// Goes straight to a step of the run from the start, or with `None` to the steady state.
    fn jump(&mut self, problem: &Problem, step: Option<u64>, workings: &mut Workings, task: &Task) -> Result<Jump>;

    /// Covers up to `most` steps at once, as far as the next check, and makes that. `None` if it has no way to.
    fn leap(&mut self, _: &Problem, _step: u64, _most: u64) -> Option<Leap> {
        None
    }

    /// Takes up other parameters or loads, keeping the present displacement and strain. It is asked of statics only.
    fn retune(&mut self, _old: &Problem, _new: &Problem) {}

    fn perturb(&mut self, problem: &Problem, kind: Perturbation, seed: u64);

    /// The loads and the present reactions, where there are any.
    fn statics(&self, _: &Problem) -> Option<Statics> {
        None
    }

    /// What the next step will do at a node, where that can be shown.
    fn inspect(&self, _: &Problem, _node: usize) -> Option<Inspection> {
        None
    }
}

/// The engine for a problem at its start, and the step at which its run gives up.
pub(super) fn start(problem: &Problem) -> (Box<dyn Engine>, u64) {
    if problem.dynamics.is_some() {
        return (Box::new(Ringing::at_start(problem)), Ringing::step_limit(problem));
    }
    let engine = Relaxation::at_start(problem);
    let limit = engine.step_limit();
    (Box::new(engine), limit)
}

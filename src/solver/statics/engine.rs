//! The engine of statics: eight populations at each node, which relax towards equilibrium in pseudo-time.

use std::sync::Arc;

use super::convergence_monitor::{ConvergenceMonitor, LARGEST_POPULATION};
use super::fourier;
use super::lattice_norm::{LatticeNorm, NormMeter};
use super::observe::NodeInspection;
use super::problem::StaticProblem;
use super::state::StaticState;
use super::transient::FourierTransient;

use super::walls::{FactorisationCache, Reactions};
use crate::error::{Error, Result};
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scheme::optimum::USUAL_E_TILDE;
use crate::solver::ability::Ability;
use crate::solver::lattice::fields::Fields;
use crate::solver::lattice::grid::Grid;
use crate::solver::perturbation::Perturbation;
use crate::solver::stop_reason::StopReason;
use crate::task::Task;

/// How a direct solve went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DirectOutcome {
    Arrived,
    /// The state there has blown up, and was discarded.
    TooLarge,
}

/// Steps that were covered without taking them.
pub(crate) struct FastForward {
    pub steps: u64,
    pub halt: Option<StopReason>,
}

pub(crate) struct StaticEngine {
    problem: Arc<StaticProblem>,
    state: StaticState,
    monitor: ConvergenceMonitor,
    /// The Fourier modes that still change. Kept for as long as only fast-forwards have changed the lattice.
    transient: Option<FourierTransient>,
    norm_meter: NormMeter,
}

impl StaticEngine {
    pub fn at_start(problem: Arc<StaticProblem>) -> Self {
        let state = StaticState::at_start(&problem, pulp::Arch::new());
        let monitor = ConvergenceMonitor::new(&problem, &state, 0);
        Self { problem, state, monitor, transient: None, norm_meter: NormMeter::default() }
    }

    /// Forgets what the checks have seen, since the state has changed by other means than a step.
    pub fn restart_checks(&mut self, step: u64) {
        self.transient = None;
        self.monitor = ConvergenceMonitor::new(&self.problem, &self.state, step);
    }

    /// Switches to other parameters or loads, keeping the present displacement and strain.
    pub fn change_parameters(&mut self, new: Arc<StaticProblem>) {
        self.norm_meter = NormMeter::default();
        self.state.change_parameters(&self.problem, &new);
        self.problem = new;
    }

    pub fn step_limit(&self) -> u64 {
        self.monitor.limit
    }

    pub fn advance(&mut self, steps: u64) {
        self.transient = None;
        self.state.advance(&self.problem, steps);
    }

    pub fn fields(&self) -> Fields {
        self.state.fields(&self.problem)
    }

    /// The fields at the nodes nearest to those of a coarser grid. Only a periodic body has this short cut.
    pub fn fields_near(&self, coarse: Grid) -> Option<Fields> {
        let problem = &*self.problem;
        (!problem.has_walls() && problem.eigenstress.is_zero())
            .then(|| self.state.lattice().fields_near(problem, coarse))
    }

    /// The root mean square of the change of u in the step that was just taken.
    pub fn last_change(&self) -> f64 {
        self.state.last_change(&self.problem)
    }

    pub fn norm(&self) -> Option<LatticeNorm> {
        let value = self.norm_meter.read(&self.problem, self.state.lattice())?;
        Some(LatticeNorm { value, since: self.monitor.start })
    }

    pub fn steps_to_next_check(&self, step: u64) -> u64 {
        self.monitor.steps_to_next_check(step)
    }

    pub fn check(&mut self, step: u64) -> Option<StopReason> {
        self.monitor.check(&self.problem, &self.state, step)
    }

    /// Goes straight to a step of the run from the start, or with `None` to the steady state.
    pub fn solve_directly(
        &mut self,
        step: Option<u64>,
        cache: &mut FactorisationCache,
        task: &Task,
    ) -> Result<DirectOutcome> {
        let problem = &*self.problem;

        let planes = match (problem.has_walls(), step) {
            (false, _) => vec![fourier::populations(problem, &problem.initial, step, task)?],
            (true, None) => problem.steady(cache, cache.accuracy(), task)?,
            (true, Some(_)) => {
                return Err(Error::input(
                    "going directly to a step needs a periodic body. With walls, take the steps, or go directly to \
                     the steady state",
                ));
            }
        };
        let ceiling = if step.is_some() { self.monitor.ceiling } else { LARGEST_POPULATION };
        if !planes.iter().flatten().flatten().all(|f| f.abs() <= ceiling) {
            return Ok(DirectOutcome::TooLarge);
        }
        self.state.set(&planes);
        Ok(DirectOutcome::Arrived)
    }

    /// Covers up to `most` steps at once, as far as the next check, and makes that check. `None` with walls.
    pub fn fast_forward(&mut self, step: u64, most: u64) -> Option<FastForward> {
        let problem = &*self.problem;
        if problem.has_walls() {
            return None;
        }
        let steps = most.min(self.monitor.longest_fast_forward(problem, step));
        let real_steps = u64::from(self.transient.is_none());
        let transient =
            self.transient.get_or_insert_with(|| FourierTransient::of_next_step(self.state.lattice_mut(), problem));
        transient.fast_forward(self.state.lattice_mut(), steps - real_steps);
        Some(FastForward { steps, halt: self.monitor.check_after_fast_forward(problem, &self.state, step + steps) })
    }

    pub fn perturb(&mut self, kind: Perturbation, seed: u64) {
        self.state.perturb(&self.problem, kind, seed);
    }

    pub fn reactions(&self) -> Option<Reactions> {
        self.state.reactions(&self.problem)
    }

    pub fn inspect(&self, node: usize) -> Option<NodeInspection> {
        self.state.lattice().inspect(&self.problem, node)
    }
}

impl StaticProblem {
    pub(crate) fn advice_on_instability(&self) -> &'static str {
        if self.remedy_beyond_e_tilde == Some(Remedy::NoAcceleration) {
            "The acceleration is the cause: lower it, or let it be chosen."
        } else if self.remedy_beyond_e_tilde.is_some() {
            "This scheme is stable only up to a two-dimensional ν of 0.96: use the improved one."
        } else if self.scenario.can(Ability::TieTau4) {
            "Choose a stable Ẽ, or change τ₄."
        } else {
            "Choose a stable Ẽ."
        }
    }

    pub(crate) fn explain(&self, halt: StopReason, step: u64) -> String {
        match halt {
            StopReason::Steady | StopReason::Finished => format!("Steady at step {step}."),
            StopReason::Diverged if self.slowest.grows() => format!(
                "The run blew up by step {step}: at this Ẽ and ν a wave grows tenfold every {} steps. {}",
                brief(self.slowest.steps_per_tenfold(), 2),
                self.advice_on_instability()
            ),
            StopReason::Diverged => format!(
                "The run blew up by step {step}. The bulk is stable, but the walls are not at these settings. {}",
                if self.parameters.point.e_tilde == USUAL_E_TILDE {
                    "Solve directly."
                } else {
                    "Try Ẽ near 0.15, or solve directly."
                }
            ),
            StopReason::StepLimit => format!(
                "The run reached its limit of {step} steps before it was steady. Raise that limit or the tolerance, \
                 or solve directly."
            ),
            StopReason::Checkerboard(size) => format!(
                "All has settled but a checkerboard of relative size {}, which never decays. Smooth the initial \
                 displacement, or use an odd resolution.",
                brief(size, 2)
            ),
        }
    }
}

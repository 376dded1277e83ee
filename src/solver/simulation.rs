//! A run: a problem, its engine, and how far it has come.

use std::sync::Arc;

use super::ability::Ability;
use super::engine::Engine;
use super::lattice::fields::{Errors, Fields};
use super::lattice::grid::Grid;
use super::perturbation::Perturbation;
use super::problem::Problem;
use super::statics::engine::{DirectOutcome, FastForward};
use super::statics::lattice_norm::LatticeNorm;
use super::statics::observe::NodeInspection;
use super::statics::walls::{FactorisationCache, Reactions};
use super::stop_reason::StopReason;
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::stress::PointValues;
use crate::task::Task;

/// The state of a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Within ten times the scenario's tolerance of the steady state.
    Steady,
    /// Not steady, or not yet.
    Stopped,
    /// The run has blown up, and was halted while its numbers were still finite.
    Diverged,
    /// A run of waves has come to the end of its duration.
    Finished,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SolveMethod {
    /// Take the steps
    Steps,
    /// Solve the lattice equations without stepping: the same answer, sooner
    #[default]
    Direct,
}

impl SolveMethod {
    /// Waves can only be stepped.
    pub fn for_scenario(self, scenario: &Scenario) -> Self {
        if scenario.can(Ability::SolveDirectly) { self } else { Self::Steps }
    }
}

/// How the present state was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SolveRoute {
    Stepping,
    /// Many steps at once from the state before, in Fourier space.
    FastForward,
    /// Computed for this step number without stepping.
    DirectToStep,
    DirectToSteady,
}

impl SolveRoute {
    /// Whether it has led to the steady state of the lattice equations, stable or not.
    pub fn has_settled(self, halt: Option<StopReason>) -> bool {
        halt == Some(StopReason::Steady) || self == Self::DirectToSteady
    }

    /// Which moment of a run a result shows, and how it was reached.
    pub fn moment(self, step: u64) -> String {
        match self {
            Self::Stepping | Self::FastForward => format!("step {step}"),
            Self::DirectToStep => format!("step {step} (direct)"),
            Self::DirectToSteady => "steady state (direct)".to_owned(),
        }
    }
}

/// A scenario on its way to the steady state or, with waves, through time. The work is shared over the current `rayon`
/// thread pool, and no result depends on the number of threads.
pub struct Simulation {
    problem: Arc<Problem>,
    engine: Engine,
    step: u64,
    /// The step at which the run gives up.
    limit: u64,
    time: f64,
    halt: Option<StopReason>,
    route: SolveRoute,
    /// The last change to the populations was a step, so [`Self::last_change`] can be computed from them.
    just_stepped: bool,
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Simulation")
            .field("steps", &self.step)
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// Samples the scenario on its lattice, ready for the first step.
    ///
    /// # Errors
    /// If a value is out of range, a formula is not finite or not periodic, or the body does not fit the lattice.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Self::set_up(scenario, SolveMethod::Steps, &Task::default())
    }

    pub(crate) fn start(problem: Arc<Problem>) -> Self {
        let engine = Engine::at_start(&problem);
        let limit = engine.step_limit();
        Self {
            problem,
            engine,
            step: 0,
            limit,
            time: 0.0,
            halt: None,
            route: SolveRoute::Stepping,
            just_stepped: false,
        }
    }

    /// Sets a scenario up, and takes it to its steady state or to the end of its waves.
    pub(crate) fn solved(scenario: &Scenario, method: SolveMethod, task: &Task) -> Result<Self> {
        Self::solved_with(scenario, method, &mut FactorisationCache::default(), task)
    }

    /// Like [`Self::solved`], but reuses the factorisation of an earlier solve if that still applies.
    pub(crate) fn solved_with(
        scenario: &Scenario,
        method: SolveMethod,
        cache: &mut FactorisationCache,
        task: &Task,
    ) -> Result<Self> {
        let mut simulation = Self::set_up_with(scenario, method, cache, task)?;
        match method {
            SolveMethod::Direct => simulation.solve_directly_with(None, cache, task)?,
            SolveMethod::Steps => simulation.run_to_the_end(task)?,
        }
        Ok(simulation)
    }

    /// A scenario that is too large for the `method` is refused first, since setting it up could take a minute.
    pub(crate) fn set_up(scenario: &Scenario, method: SolveMethod, task: &Task) -> Result<Self> {
        Self::set_up_with(scenario, method, &mut FactorisationCache::default(), task)
    }

    /// A unit cell is solved here already, and leaves its factorisation in the `cache`.
    pub(crate) fn set_up_with(
        scenario: &Scenario,
        method: SolveMethod,
        cache: &mut FactorisationCache,
        task: &Task,
    ) -> Result<Self> {
        scenario.validate()?;
        let scenario = &scenario.with_its_lattice();
        if method == SolveMethod::Direct {
            scenario.check_direct_route()?;
        }
        Ok(Self::start(Arc::new(Problem::with_cache(scenario, cache, task)?)))
    }

    /// Takes exactly this many steps, unless the run diverges first.
    pub fn advance(&mut self, steps: u64) -> Status {
        self.advance_until(steps, |halt| halt == StopReason::Diverged);
        self.status()
    }

    /// Steps until the run is steady or finished, diverges, or reaches its limit on steps.
    pub fn run(&mut self) -> Status {
        while self.halt.is_none() {
            self.run_for(u64::MAX);
        }
        self.status()
    }

    /// Solves the lattice equations for their steady state, without stepping. That state exists for unstable
    /// parameters too, though no run reaches it; the status is then [`Status::Stopped`].
    ///
    /// # Errors
    /// If the lattice is too large for the memory allowed. Waves have no such state.
    pub fn skip_to_steady(&mut self) -> Result<Status> {
        self.solve_directly(None, &Task::default()).map(|()| self.status())
    }

    /// The number of steps taken.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.step
    }

    /// The state of the run.
    #[must_use]
    pub fn status(&self) -> Status {
        match self.halt {
            Some(StopReason::Steady) => Status::Steady,
            Some(StopReason::Diverged) => Status::Diverged,
            Some(StopReason::Finished) => Status::Finished,
            _ => Status::Stopped,
        }
    }

    /// Whether no wave of this lattice grows. Walls are not part of this verdict.
    #[must_use]
    pub fn is_stable(&self) -> bool {
        !self.problem.is_unstable()
    }

    /// The present displacement and stress.
    #[must_use]
    pub fn fields(&self) -> Fields {
        self.engine.fields()
    }

    /// The errors against the exact solution or, for a periodic body given by its load, a spectral solution.
    #[must_use]
    pub fn errors(&self) -> Option<Errors> {
        self.problem.errors(&self.fields())
    }

    /// What was changed or assumed in setting the scenario up, in sentences for the user.
    pub fn notices(&self) -> impl Iterator<Item = &str> {
        self.problem.notices().iter().map(|notice| notice.text.as_str())
    }

    pub(crate) fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    /// The time of waves, in the scenario's units. For a static problem it is the pseudo-time, in units of κ L²/E.
    #[must_use]
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The present fields at a few of the nodes, where those can be had cheaply.
    pub(crate) fn fields_near(&self, coarse: Grid) -> Option<Fields> {
        self.engine.as_static()?.fields_near(coarse)
    }

    /// For waves this reads only those nodes, and leaves out the curl.
    pub(crate) fn at_nodes(&self, nodes: &[usize]) -> Vec<PointValues> {
        if let Engine::Waves(engine) = &self.engine {
            return engine.at_nodes(nodes);
        }
        let fields = self.fields();
        nodes.iter().map(|node| fields.values(*node)).collect()
    }

    pub(crate) fn halt(&self) -> Option<StopReason> {
        self.halt
    }

    pub(crate) fn route(&self) -> SolveRoute {
        self.route
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.route.has_settled(self.halt)
    }

    /// The root mean square of the change of u in the last step.
    pub(crate) fn last_change(&self) -> Option<f64> {
        let engine = self.engine.as_static()?;
        self.just_stepped.then(|| engine.last_change())
    }

    /// The norm H of the distance to the steady state, for a periodic static problem.
    pub(crate) fn norm(&self) -> Option<LatticeNorm> {
        self.engine.as_static()?.norm()
    }

    /// The loads and the present reactions, for a body with walls.
    pub(crate) fn reactions(&self) -> Option<Reactions> {
        self.engine.as_static()?.reactions()
    }

    /// What the next step will do at a node, unless it is void.
    pub(crate) fn inspect(&self, node: usize) -> Option<NodeInspection> {
        self.engine.as_static()?.inspect(node)
    }

    /// Takes up to this many steps, and stops wherever [`Self::run`] would.
    pub(crate) fn run_for(&mut self, steps: u64) {
        if self.halt.is_none() {
            self.advance_until(steps.min(self.limit.saturating_sub(self.step)), |_| true);
            self.halt = self.halt.or((self.step >= self.limit).then_some(StopReason::StepLimit));
        }
    }

    /// Covers up to this many steps at once in Fourier space. Where that is not possible, it takes them one by one.
    pub(crate) fn fast_forward_by(&mut self, steps: u64) {
        let most = steps.min(self.limit.saturating_sub(self.step));
        let can_go_on = self.halt.is_none() && most > 0;
        let fast_forward = match &mut self.engine {
            Engine::Static(engine) if can_go_on => engine.fast_forward(self.step, most),
            _ => None,
        };
        let Some(FastForward { steps, halt }) = fast_forward else { return self.run_for(steps) };
        self.count_steps(steps, SolveRoute::FastForward);
        self.halt = halt.or((self.step >= self.limit).then_some(StopReason::StepLimit));
    }

    /// Like [`Self::run`], with progress and cancellation.
    fn run_to_the_end(&mut self, task: &Task) -> Result<()> {
        while self.halt.is_none() {
            task.report((self.step as f64 / self.problem.expected_steps()).min(0.99))?;
            self.run_for(self.problem.steps_per_batch());
        }
        Ok(())
    }

    /// Lets a run that has reached its step limit go on.
    pub(crate) fn resume(&mut self) {
        if self.halt == Some(StopReason::StepLimit) {
            self.halt = None;
            self.limit = u64::MAX;
        }
    }

    fn advance_until(&mut self, mut steps: u64, ends: impl Fn(StopReason) -> bool) {
        while steps > 0 && !self.halt.is_some_and(&ends) {
            let count = steps.min(self.engine.steps_to_next_check(self.step));
            self.engine.advance(count);
            steps -= count;
            self.count_steps(count, SolveRoute::Stepping);
            self.halt = self.engine.check(self.step).or(self.halt);
        }
    }

    fn count_steps(&mut self, count: u64, route: SolveRoute) {
        self.step += count;
        self.time = match &*self.problem {
            Problem::Static(problem) => self.time + count as f64 * problem.time_step(),
            Problem::Waves(problem) => problem.timing.time(self.step),
        };
        self.route = route;
        self.just_stepped = true;
    }

    /// Goes on to a later step by the quicker route. An unstable run is stepped, since round-off is what grows in it.
    pub(crate) fn go_to(&mut self, step: u64, task: &Task) -> Result<()> {
        /// A direct solve costs about as much as this many steps.
        const WORTH_A_DIRECT_SOLVE: u64 = 1000;
        if self.problem.scenario.can(Ability::GoDirectlyToStep)
            && self.is_stable()
            && step > self.step + WORTH_A_DIRECT_SOLVE
        {
            return self.solve_directly(Some(step), task);
        }
        while self.step < step && self.halt != Some(StopReason::Diverged) {
            task.check()?;
            self.advance((step - self.step).min(self.problem.steps_per_batch()));
        }
        Ok(())
    }

    /// Goes straight to a step of the run from the start, or with `None` to the steady state.
    pub(crate) fn solve_directly(&mut self, step: Option<u64>, task: &Task) -> Result<()> {
        self.solve_directly_with(step, &mut FactorisationCache::default(), task)
    }

    /// Like [`Self::solve_directly`], but reuses the factorisation of an earlier solve if that still applies.
    pub(crate) fn solve_directly_with(
        &mut self,
        step: Option<u64>,
        cache: &mut FactorisationCache,
        task: &Task,
    ) -> Result<()> {
        let Engine::Static(engine) = &mut self.engine else {
            return Err(Error::input(self.problem.scenario.why_not(Ability::SolveDirectly).unwrap_or_default()));
        };
        if engine.solve_directly(step, cache, task)? == DirectOutcome::TooLarge {
            return match step {
                Some(step) => self.step_until_blow_up(step, task),
                None => Err(Error::failed(
                    "these parameters have no steady state, since a wave neither grows nor decays. Change Ẽ a little",
                )),
            };
        }
        if let Some(step) = step {
            self.step = step;
            self.time = step as f64 * self.problem.time_step();
        }
        self.restart_checks();
        self.route = if step.is_some() { SolveRoute::DirectToStep } else { SolveRoute::DirectToSteady };
        self.halt = (step.is_none() && self.is_stable()).then_some(StopReason::Steady);
        Ok(())
    }

    /// The run blows up before `step`. Goes to shortly before that, and lets the usual check end it.
    fn step_until_blow_up(&mut self, step: u64, task: &Task) -> Result<()> {
        if step == 0 {
            return Err(Error::failed("the direct route failed for these parameters: take the steps"));
        }
        self.solve_directly(Some(step / 2), task)?;
        while self.step < step && self.halt != Some(StopReason::Diverged) {
            task.check()?;
            self.advance((step - self.step).min(self.engine.steps_to_next_check(self.step)));
        }
        Ok(())
    }

    /// Whether the present field is a sensible start for `problem`.
    pub(crate) fn can_continue_with(&self, problem: &Problem) -> bool {
        let both_static = self.problem.as_static().zip(problem.as_static());
        self.halt != Some(StopReason::Diverged) && both_static.is_some_and(|(old, new)| old.is_good_start_for(new))
    }

    /// Carries on with other parameters or loads, keeping the present displacement and strain.
    pub(crate) fn continue_with(&mut self, problem: Arc<Problem>) {
        if let (Engine::Static(engine), Problem::Static(new)) = (&mut self.engine, &*problem) {
            engine.change_parameters(new.clone());
            self.problem = problem;
            self.restart_checks();
        }
    }

    pub(crate) fn perturb(&mut self, kind: Perturbation) {
        self.engine.perturb(kind, self.step);
        self.restart_checks();
    }

    fn restart_checks(&mut self) {
        if let Engine::Static(engine) = &mut self.engine {
            engine.restart_checks(self.step);
        }
        self.limit = self.engine.step_limit();
        self.halt = None;
        self.just_stepped = false;
        self.route = SolveRoute::Stepping;
    }
}

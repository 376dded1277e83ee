//! A scenario that is ready to be solved: a static problem, or one of waves.
//!
//! The methods here are the questions that both kinds can answer. A *rate* is the logarithm of the factor by which
//! something changes in one step.

use std::ops::Deref;
use std::sync::Arc;

use super::ability::Ability;
use super::body::DiscreteBody;
use super::lattice::fields::{Errors, FieldSizes, Fields};
use super::loads::narrow_loads::NarrowLoad;
use super::reference::{Reference, ReferenceKind};
use super::statics::cell::CellResponse;
use super::statics::problem::StaticProblem;
use super::statics::walls::FactorisationCache;
use super::stop_reason::StopReason;
use super::waves::{WaveProblem, WaveSource};
use crate::error::Result;
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::scenario::Scenario;
use crate::scheme::stability::FourierMode;
use crate::task::Task;

#[derive(Debug)]
pub(crate) enum Problem {
    Static(Arc<StaticProblem>),
    Waves(Arc<WaveProblem>),
}

impl Deref for Problem {
    type Target = DiscreteBody;

    #[inline]
    fn deref(&self) -> &DiscreteBody {
        match self {
            Self::Static(problem) => problem,
            Self::Waves(problem) => problem,
        }
    }
}

impl Problem {
    pub fn new(scenario: &Scenario, task: &Task) -> Result<Self> {
        Self::with_cache(scenario, &mut FactorisationCache::default(), task)
    }

    pub(super) fn with_cache(scenario: &Scenario, cache: &mut FactorisationCache, task: &Task) -> Result<Self> {
        scenario.validate()?;
        scenario.check_needs_of_the_loads()?;
        let scenario = &scenario.with_its_lattice();
        Ok(match scenario.waves {
            None => Self::Static(Arc::new(StaticProblem::new(scenario, cache, task)?)),
            Some(waves) => Self::Waves(Arc::new(WaveProblem::new(scenario, waves, task)?)),
        })
    }

    #[inline]
    pub fn as_static(&self) -> Option<&Arc<StaticProblem>> {
        if let Self::Static(problem) = self { Some(problem) } else { None }
    }

    pub fn as_waves(&self) -> Option<&Arc<WaveProblem>> {
        if let Self::Waves(problem) = self { Some(problem) } else { None }
    }

    /// What the user should know about how the scenario was read.
    pub fn notices(&self) -> &[Notice] {
        match self {
            Self::Static(problem) => &problem.notices,
            Self::Waves(problem) => &problem.notices,
        }
    }

    pub fn narrow_loads(&self) -> &[NarrowLoad] {
        match self {
            Self::Static(problem) => &problem.narrow_loads,
            Self::Waves(problem) => &problem.narrow_loads,
        }
    }

    /// The stiffness and the mean values of a unit cell.
    pub fn cell(&self) -> Option<&CellResponse> {
        self.as_static()?.cell.as_ref()
    }

    /// The scenario, with the value that was chosen for Ẽ in the place of "auto".
    pub fn scenario_as_run(&self) -> Scenario {
        let scenario = self.scenario.clone();
        match self.e_tilde() {
            Some(e_tilde) => scenario.with_fixed_rates(e_tilde),
            None => scenario,
        }
    }

    /// The value of Ẽ in use. Waves have none.
    pub fn e_tilde(&self) -> Option<f64> {
        Some(self.as_static()?.parameters.point.e_tilde)
    }

    /// The acceleration in use. Waves have none.
    pub fn acceleration(&self) -> Option<f64> {
        Some(self.as_static()?.parameters.acceleration)
    }

    /// Pseudo-time in statics, and real time for waves.
    pub fn time_step(&self) -> f64 {
        match self {
            Self::Static(problem) => problem.time_step(),
            Self::Waves(problem) => problem.timing.time_step,
        }
    }

    /// Whether nothing at all would move the body.
    pub fn is_idle(&self) -> bool {
        match self {
            Self::Static(problem) => problem.is_idle(),
            Self::Waves(problem) => problem.is_idle(),
        }
    }

    /// Where the loads and the initial state send out waves.
    pub fn sources(&self) -> &[WaveSource] {
        self.as_waves().map_or(&[], |problem| &problem.sources)
    }

    /// Whether a point is so near a slanted or curved wall that the stress of waves does not converge there.
    pub fn is_on_staircase(&self, point: Vector) -> bool {
        self.as_waves().is_some_and(|problem| problem.is_on_staircase(point))
    }

    /// Why a run has ended at this step, and what to do about it.
    pub fn explain(&self, halt: StopReason, step: u64) -> String {
        match self {
            Self::Static(problem) => problem.explain(halt, step),
            Self::Waves(problem) => problem.explain(halt, step),
        }
    }
}

/// The reference solution.
impl Problem {
    /// The reference of a static problem, which is the same at all steps.
    pub fn steady_reference(&self) -> Option<&Reference> {
        self.as_static()?.reference.as_ref()
    }

    /// The exact fields of waves at a time, and the sizes that errors are relative to then.
    pub fn exact_at(&self, time: f64) -> Option<(Fields, FieldSizes)> {
        self.as_waves()?.exact_at(time)
    }

    /// What the errors are measured against, if anything.
    pub fn origin(&self) -> Option<ReferenceKind> {
        let of_waves = self.scenario.exact.as_ref().map(|_| ReferenceKind::Exact);
        self.steady_reference().map(|reference| reference.origin).or(of_waves)
    }

    /// Whether the run will end near its reference. It will not once a hole has been moved off its exact solution.
    pub fn converges_to_reference(&self) -> bool {
        match self {
            Self::Static(problem) => problem.converges_to_reference(),
            Self::Waves(problem) => problem.follows_exact(),
        }
    }

    /// The size of the reference over the whole run.
    pub fn scale(&self) -> FieldSizes {
        match self {
            Self::Static(problem) => problem.scale,
            Self::Waves(problem) => problem.scale(),
        }
    }

    pub fn errors(&self, fields: &Fields) -> Option<Errors> {
        match self {
            Self::Static(problem) => Some(fields.errors(&problem.reference.as_ref()?.fields, problem.scale)),
            Self::Waves(problem) => problem.exact_at(fields.time()?).map(|(exact, scale)| fields.errors(&exact, scale)),
        }
    }
}

/// How fast a run changes. This sets the speed of playback, the sampling of histories and the range of plots.
impl Problem {
    /// The Fourier mode of this lattice that grows fastest or decays slowest. In statics, walls are ignored.
    pub fn slowest_mode(&self) -> FourierMode {
        match self {
            Self::Static(problem) => problem.slowest,
            Self::Waves(problem) => problem.slowest,
        }
    }

    pub fn is_unstable(&self) -> bool {
        self.slowest_mode().grows()
    }

    /// `None` if nothing grows.
    pub fn growth_rate(&self) -> Option<f64> {
        self.slowest_mode().growth_rate()
    }

    /// The rate of the longest wave that the body holds, by the continuous equations.
    pub fn natural_rate(&self) -> f64 {
        match self {
            Self::Static(problem) => problem.natural_rate(),
            Self::Waves(problem) => problem.timing.steps_per_crossing.recip(),
        }
    }

    /// About how many steps lead to the steady state, or to the end of waves.
    pub fn expected_steps(&self) -> f64 {
        match self {
            Self::Static(problem) => -problem.scenario.run.tolerance.ln() / problem.expected_rate(),
            Self::Waves(problem) => problem.timing.steps as f64,
        }
    }

    /// The number of steps that take about 50 ms. Between two batches, a loop checks whether it was cancelled.
    pub fn steps_per_batch(&self) -> u64 {
        let node_updates = match self {
            Self::Static(problem) if !problem.has_walls() => 60_000_000,
            Self::Static(problem) if problem.phases.is_some() => 2_000_000,
            Self::Waves(problem) if problem.evaluates_formulas() => 1_000_000,
            _ => 10_000_000,
        };
        (node_updates / (self.grid.nodes() as u64 + 500)).max(16)
    }

    /// Whether fast-forwarding in Fourier space is quicker than stepping. A run that grows fast can skip only a few
    /// steps at a time.
    pub fn is_worth_fast_forwarding(&self) -> bool {
        const FASTEST_GROWTH: f64 = 0.005;
        self.scenario.can(Ability::GoDirectlyToStep) && self.growth_rate().is_none_or(|rate| rate < FASTEST_GROWTH)
    }
}

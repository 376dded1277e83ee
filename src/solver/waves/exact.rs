//! The exact solution of a dynamic problem, at any time.

use super::time_steps::TimeSteps;
use crate::error::Result;
use crate::scenario::formula::Program;
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::{FieldSizes, Fields, MotionFields};
use crate::solver::loads::elasticity::Elasticity;
use crate::solver::loads::sample::sample;
use crate::solver::reference;
use crate::task::Task;

/// A standing wave passes through zero. Errors are then relative to this share of its usual size.
const LEAST_SHARE: f64 = 0.01;

#[derive(Debug)]
pub(super) struct ExactWaves {
    values: Program<5>,
    motion: Program<4>,
    /// The largest root mean squares during the run.
    pub usual: FieldSizes,
}

impl ExactWaves {
    pub fn new(body: &DiscreteBody, timing: TimeSteps, task: &Task) -> Result<Option<Self>> {
        let mut elasticity = Elasticity::new(&body.scenario);
        let Some((values, motion)) = elasticity.exact().zip(elasticity.exact_motion()) else { return Ok(None) };

        let mut largest = FieldSizes { u: 0.0, stress: 0.0 };
        let time_count = if values.uses_time() { usize::MAX } else { 1 };
        for time in timing.trial_times().chain([timing.end()]).take(time_count) {
            let found = reference::exact_at(time, body, task)?;
            let size = found.map_or(largest, |found| found.fields.rms());
            largest = FieldSizes { u: largest.u.max(size.u), stress: largest.stress.max(size.stress) };
        }
        let u = if largest.u > 0.0 { largest.u } else { 1.0 };
        let stress = body.stress_scale(largest.stress, u);
        Ok(Some(Self { values, motion, usual: FieldSizes { u, stress } }))
    }

    /// `None` where a formula is not finite.
    pub fn at(&self, body: &DiscreteBody, time: f64) -> Option<(Fields, FieldSizes)> {
        const LABEL: (&str, &str) = ("exact", "the formula");
        let task = Task::default();
        let planes = sample(&self.values.at_time(time), [LABEL; 5], body.nodes(), &task).ok()?;
        let motion = sample(&self.motion.at_time(time), [LABEL; 4], body.nodes(), &task).ok()?;
        let moving = Some(MotionFields { time, planes: motion, energy: None });
        let fields = Fields { moving, ..Fields::new(body.grid, planes, body.solid.clone()) };
        let now = fields.rms();
        let scale = FieldSizes {
            u: now.u.max(LEAST_SHARE * self.usual.u),
            stress: now.stress.max(LEAST_SHARE * self.usual.stress),
        };
        Some((fields, scale))
    }
}

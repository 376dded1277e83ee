//! The steps of a run in time.

use crate::error::{Error, Result};
use crate::number::brief;
use crate::scenario::{Scenario, Waves};
use crate::scheme::waves::COURANT_LIMIT;

const MOST_STEPS: f64 = 1e15;

/// With a smaller Courant number, the wall rules lose their digits.
const LEAST_COURANT: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TimeSteps {
    pub time_step: f64,
    /// The Courant number of this time step: the scenario's, or a little less.
    pub courant: f64,
    /// The number of steps to the end of the duration.
    pub steps: u64,
    /// The steps in which a P wave crosses the longer side.
    pub steps_per_crossing: f64,
}

/// The time that a step stands for.
#[derive(Debug, Clone, Copy)]
pub(super) struct StepTimes {
    pub start: f64,
    pub end: f64,
    /// The time at which the scheme samples a smooth load.
    pub nominal: f64,
}

impl TimeSteps {
    pub(super) fn new(scenario: &Scenario, waves: Waves) -> Result<Self> {
        let longest = waves.courant * scenario.spacing() / scenario.material.speeds().p;
        let wanted = scenario.duration() / longest;
        let steps = (wanted * (1.0 - 1e-12)).ceil().max(1.0);
        if steps > MOST_STEPS || wanted * waves.courant < LEAST_COURANT {
            let fault = if steps > MOST_STEPS { "over 1e15 steps" } else { "a tiny part of one step" };
            let crossing = brief(scenario.crossing_time(), 3);
            let problem =
                format!("this is {fault}. A P wave crosses the body in {crossing}: check the units and the density");
            return Err(Error::at_key("waves.duration", problem));
        }

        // A shorter step could make an unstable run stable, although the user asked for it.
        let keeps_its_step = waves.courant > COURANT_LIMIT || (waves.is_counted_in_steps && waves.duration.is_none());
        let share = if keeps_its_step { 1.0 } else { (wanted / steps).min(1.0) };
        let time_step = share * longest;
        Ok(Self {
            time_step,
            courant: share * waves.courant,
            steps: steps as u64,
            steps_per_crossing: scenario.crossing_time() / time_step,
        })
    }

    pub fn time(&self, step: u64) -> f64 {
        step as f64 * self.time_step
    }

    pub fn end(&self) -> f64 {
        self.time(self.steps)
    }

    /// From this step to the next. Walls act in between.
    pub(super) fn step_after(&self, step: u64) -> StepTimes {
        StepTimes { start: self.time(step), end: self.time(step + 1), nominal: self.time(step) + self.time_step / 2.0 }
    }

    /// Half a step to either side. A load in the body acts at the step itself, and the first counts by half.
    pub(super) fn step_around(&self, step: u64) -> StepTimes {
        let [start, end] = [-0.5, 0.5].map(|shift| (step as f64 + shift).max(0.0) * self.time_step);
        StepTimes { start, end, nominal: self.time(step) }
    }

    /// The steps in which the [`Self::trial_times`] lie.
    pub(super) fn trial_steps(&self) -> impl Iterator<Item = u64> + use<> {
        let time_step = self.time_step;
        self.trial_times().map(move |time| (time / time_step) as u64)
    }

    /// Times spread over the run by the golden ratio, at which formulas are checked beforehand.
    pub(super) fn trial_times(&self) -> impl Iterator<Item = f64> + use<> {
        let end = self.end();
        (0..12).map(move |count| (0.618_033_988_75 * f64::from(count)).fract() * end)
    }

    /// The first steps, as many as can be looked at beforehand.
    pub(super) fn early_steps(&self) -> std::ops::Range<u64> {
        0..self.steps.min(4096)
    }
}

/// The resolution at which a run takes this many node updates. A finer lattice takes shorter steps too, so the work
/// grows as N³.
pub(crate) fn finest_for_waves(scenario: &Scenario, updates: f64) -> f64 {
    let size = scenario.rectangle().size;
    let courant = scenario.waves.unwrap_or_default().courant;
    let widths_crossed = scenario.duration() * scenario.material.speeds().p / size.x;
    (updates * courant * size.x / (size.y * widths_crossed)).cbrt()
}

//! How fast a run is shown. At full speed, a small lattice would finish in milliseconds, too fast to watch.

use std::time::{Duration, Instant};

use crate::scenario::Scenario;
use crate::solver::{Ability, Problem};

/// At the normal pace, a P wave crosses the body in this time.
const SECONDS_PER_CROSSING: f64 = 4.0;

/// A run of more crossings than this is watched for its vibration, and takes this time in all.
const MOST_CROSSINGS: f64 = 12.0;
const SECONDS_OF_A_VIBRATION: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum Pace {
    Slow,
    #[default]
    Normal,
    Fast,
    FlatOut,
    Instant,
}

impl Pace {
    pub const ALL: [Self; 5] = [Self::Slow, Self::Normal, Self::Fast, Self::FlatOut, Self::Instant];

    /// Waves cannot be solved directly.
    pub fn all_for(scenario: &Scenario) -> &'static [Self] {
        &Self::ALL[..Self::ALL.len() - usize::from(!scenario.can(Ability::SolveDirectly))]
    }

    pub fn words(self, scenario: &Scenario) -> (&'static str, &'static str) {
        match self {
            Self::Normal if scenario.is_dynamic() => {
                ("Normal", "A P wave crosses the body in four seconds. A long vibration takes ten in all")
            }
            Self::Slow => ("Slow", "Slow enough to talk over"),
            Self::Normal => ("Normal", "The solid settles in a few seconds, and the long tail speeds up"),
            Self::Fast => ("Fast", "Five times the normal pace"),
            Self::FlatOut => (
                "Flat out",
                "Real steps, as fast as this computer can take them. On a fine lattice, Normal is far quicker",
            ),
            Self::Instant => ("Instant", "No stepping: every change is solved directly for its steady state"),
        }
    }

    /// Steps per second at `step`, which is `elapsed` steps after the last change.
    pub fn steps_per_second(self, problem: &Problem, step: u64, elapsed: u64) -> f64 {
        let factor = match self {
            Self::Slow => 0.15,
            Self::Normal => 1.0,
            Self::Fast => 5.0,
            Self::FlatOut | Self::Instant => return f64::INFINITY,
        };
        let limit = problem.growth_rate().map_or(f64::INFINITY, |rate| 4.0 / rate);
        if let Problem::Waves(waves) = problem {
            let timing = waves.timing;
            let is_vibration =
                timing.steps as f64 > MOST_CROSSINGS * timing.steps_per_crossing || waves.scenario.vibrates_freely();
            let usual = if is_vibration {
                timing.steps as f64 / SECONDS_OF_A_VIBRATION
            } else {
                timing.steps_per_crossing / SECONDS_PER_CROSSING
            };
            return (factor * usual.min(limit)).max(1.0);
        }
        let decay = problem.natural_rate();
        let decay_times = elapsed as f64 * decay;
        // Short waves decay first and fastest, so a new run starts slowly. The response to an edit does not. Little
        // changes late in the run, so the pace then increases.
        let shape = if decay_times < 3.0 {
            if elapsed == step { (0.03 + 0.9 * decay_times).min(0.6) } else { 0.8 }
        } else {
            0.6 * (decay_times / 3.0).powi(2)
        };
        // A wave that grows is what the user wants to see, however slow it is.
        let least = problem.growth_rate().map_or(0.0, f64::recip);
        (factor * (shape / decay).max(least).min(limit / 2.0)).max(1.0)
    }

    /// The seconds that `count` more steps take. The pace increases up to `capacity`, the computer's steps per second.
    pub fn seconds_for(self, count: f64, problem: &Problem, step: u64, elapsed: u64, capacity: f64) -> f64 {
        const STAGES: i32 = 60;
        // The pace changes most at first, so the first stages are the shortest.
        let done = |stage: i32| count * (f64::from(stage) / f64::from(STAGES)).powi(4);
        let time = |stage: i32| {
            let middle = f64::midpoint(done(stage), done(stage + 1)) as u64;
            let speed = self.steps_per_second(problem, step.saturating_add(middle), elapsed.saturating_add(middle));
            (done(stage + 1) - done(stage)) / speed.min(capacity)
        };
        (0..STAGES).map(time).sum()
    }
}

/// The user's choices about the pace.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct PacePreference {
    pub chosen: Pace,
    /// A body with walls can take millions of steps, so it steps only on request.
    pub steps_walls: bool,
}

impl PacePreference {
    pub fn of(self, scenario: &Scenario) -> Pace {
        match self.chosen {
            Pace::Instant if !scenario.can(Ability::SolveDirectly) => Pace::Normal,
            _ if scenario.can(Ability::Reactions) && !self.steps_walls => Pace::Instant,
            chosen => chosen,
        }
    }
}

/// The steps per second that this computer could take, from the time that recent steps took.
#[derive(Default)]
pub(super) struct StepThroughput {
    steps: f64,
    seconds: f64,
}

impl StepThroughput {
    /// The time constant of the moving average, in seconds of stepping.
    const MEMORY: f64 = 2.0;

    pub fn note(&mut self, steps: u64, took: Duration) {
        let kept = (-took.as_secs_f64() / Self::MEMORY).exp();
        self.steps = kept * self.steps + steps as f64;
        self.seconds = kept * self.seconds + took.as_secs_f64();
    }

    pub fn steps_per_second(&self) -> Option<f64> {
        (self.steps > 0.0).then(|| self.steps / self.seconds)
    }
}

/// Steps and pictures per second.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::app) struct RunSpeed {
    pub steps: f64,
    pub pictures: f64,
}

/// Measures the speed over intervals that are long enough for the user to read the number.
pub(super) struct Speedometer {
    since: Instant,
    step_then: u64,
    pictures: u32,
    speed: RunSpeed,
}

impl Speedometer {
    const INTERVAL: Duration = Duration::from_millis(500);

    pub fn starting_at(step: u64) -> Self {
        Self { since: Instant::now(), step_then: step, pictures: 0, speed: RunSpeed::default() }
    }

    pub fn count_picture(&mut self) {
        self.pictures += 1;
    }

    pub fn read(&mut self, step: u64) -> RunSpeed {
        let seconds = self.since.elapsed().as_secs_f64();
        let speed = match step.checked_sub(self.step_then) {
            Some(_) if seconds <= Self::INTERVAL.as_secs_f64() => return self.speed,
            Some(steps) => RunSpeed { steps: steps as f64 / seconds, pictures: f64::from(self.pictures) / seconds },
            // The run has started again.
            None => self.speed,
        };
        *self = Self { speed, ..Self::starting_at(step) };
        speed
    }
}

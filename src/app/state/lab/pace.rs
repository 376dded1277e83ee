//! How fast a run is shown. A small lattice would be done in milliseconds, which shows nothing.

use std::time::{Duration, Instant};

use crate::solver::Problem;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Deserialize)]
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

    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Slow => ("Slow", "Slow enough to talk over"),
            Self::Normal => ("Normal", "The solid settles in a few seconds, and the long tail speeds up"),
            Self::Fast => ("Fast", "Five times the normal pace"),
            Self::FlatOut => ("Flat out", "As fast as this computer can step"),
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
        let decay = problem.natural_rate();
        let decay_times = elapsed as f64 * decay;
        // The short waves go first and fastest, so the start is eased in, though not the answer to a hand.
        // Little is to be seen in the tail.
        let shape = if decay_times < 3.0 {
            if elapsed == step { (0.03 + 0.9 * decay_times).min(0.6) } else { 0.8 }
        } else {
            0.6 * (decay_times / 3.0).powi(2)
        };
        let limit = problem.growth_rate().map_or(f64::INFINITY, |rate| 4.0 / rate);
        (factor * (shape / decay).min(limit)).max(1.0)
    }
}

/// Measures the steps per second over stretches of time that are long enough to read.
pub(super) struct Speedometer {
    since: Instant,
    step_then: u64,
    steps_per_second: f64,
}

impl Speedometer {
    const STRETCH: Duration = Duration::from_millis(500);

    pub fn starting_at(step: u64) -> Self {
        Self { since: Instant::now(), step_then: step, steps_per_second: 0.0 }
    }

    pub fn read(&mut self, step: u64) -> f64 {
        let elapsed = self.since.elapsed();
        let steps_per_second = match step.checked_sub(self.step_then) {
            Some(_) if elapsed <= Self::STRETCH => return self.steps_per_second,
            Some(steps) => steps as f64 / elapsed.as_secs_f64(),
            // The run has started again.
            None => self.steps_per_second,
        };
        *self = Self { steps_per_second, ..Self::starting_at(step) };
        steps_per_second
    }
}

//! Progress and cancellation of long computations.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// A handle shared by a computation and whoever waits for it.
#[derive(Debug, Clone)]
pub(crate) struct Task {
    state: Arc<TaskState>,
    /// The part of the whole computation that this handle reports on.
    span: Range<f64>,
}

#[derive(Debug)]
struct TaskState {
    started: Instant,
    cancelled: AtomicBool,
    outdated: AtomicBool,
    progress: AtomicU32,
}

/// Outdated work may run until this long after its start. Otherwise dragging a slider would cancel every computation
/// before its end, and the picture would not update.
const GRACE: Duration = Duration::from_millis(150);

impl Default for Task {
    fn default() -> Self {
        let state = Arc::new(TaskState {
            started: Instant::now(),
            cancelled: AtomicBool::new(false),
            outdated: AtomicBool::new(false),
            progress: AtomicU32::new(0),
        });
        Self { state, span: 0.0..1.0 }
    }
}

impl Task {
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.state, &other.state)
    }

    /// Marks that newer work is waiting. The task counts as cancelled once it has run for longer than [`GRACE`].
    pub fn outdate(&self) {
        self.state.outdated.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.state.cancelled.load(Relaxed) || (self.state.outdated.load(Relaxed) && self.elapsed() > GRACE)
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::failed("cancelled")) } else { Ok(()) }
    }

    /// A handle for one stage of this work, which takes up that part of its progress.
    pub fn part(&self, stage: Range<f64>) -> Self {
        Self { state: self.state.clone(), span: self.of_the_whole(stage.start)..self.of_the_whole(stage.end) }
    }

    /// A handle for one of `count` stages that take about as long as each other. They count from zero.
    pub fn share(&self, stage: usize, count: usize) -> Self {
        self.part(stage as f64 / count as f64..(stage + 1) as f64 / count as f64)
    }

    fn of_the_whole(&self, fraction: f64) -> f64 {
        self.span.start + fraction * (self.span.end - self.span.start)
    }

    /// Records the fraction done, which never falls, and fails if the task was cancelled.
    pub fn report(&self, fraction: f64) -> Result<()> {
        // The bits of positive numbers are in the same order as the numbers.
        self.state.progress.fetch_max((self.of_the_whole(fraction).max(0.0) as f32).to_bits(), Relaxed);
        self.check()
    }

    pub fn progress(&self) -> f32 {
        f32::from_bits(self.state.progress.load(Relaxed))
    }

    pub fn elapsed(&self) -> Duration {
        self.state.started.elapsed()
    }
}

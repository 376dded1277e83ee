//! Shares out the rows of a pass among the threads.
//!
//! Each thread has contiguous rows. If they were interleaved, each core would prefetch the rows of the other.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::Yield;

/// A thread that has finished spins this long while it waits for the others. Waking it from sleep would take a tenth of
/// a short pass.
const SPIN_TIME: Duration = Duration::from_micros(300);

/// A range of rows that can be split into bands for the threads.
pub(crate) trait Bands: Send + Sized {
    fn height(&self) -> usize;

    /// Keeps the rows below the `cut`, and returns the others.
    fn split_off(&mut self, cut: usize) -> Self;

    /// Visits the rows as one band.
    fn work(self);

    fn share(self, bands: usize) {
        if bands == 1 { self.work() } else { share_among(self, bands, &AtomicUsize::new(bands)) }
    }
}

/// Leaves the rows below the `cut` in `rows`, and returns the others.
#[expect(clippy::mut_mut, reason = "the slice itself is shortened")]
pub(crate) fn above<'a, T>(rows: &mut &'a mut [T], cut: usize) -> &'a mut [T] {
    rows.split_off_mut(cut..).unwrap_or_default()
}

fn share_among(mut rows: impl Bands, bands: usize, unfinished: &AtomicUsize) {
    if bands == 1 {
        rows.work();
        unfinished.fetch_sub(1, Ordering::Relaxed);
        return spin_until_finished(unfinished);
    }
    let upper = rows.split_off(rows.height() / bands * (bands / 2));
    rayon::join(|| share_among(rows, bands / 2, unfinished), || share_among(upper, bands - bands / 2, unfinished));
}

/// While it waits, the thread takes over bands that no other has begun, or yields its core to other programs.
fn spin_until_finished(unfinished: &AtomicUsize) {
    let since = Instant::now();
    while unfinished.load(Ordering::Relaxed) > 0 && since.elapsed() < SPIN_TIME {
        if rayon::yield_now() == Some(Yield::Idle) {
            std::thread::yield_now();
        }
    }
}

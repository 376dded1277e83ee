//! The order in which rows are stepped: several steps in one pass through memory, on several threads.
//!
//! Step s of a row needs step s − 1 of the row and its two neighbours, and nothing else. So a band of rows can
//! take many steps alone, on one row fewer at each end with every step. A second pass fills in the wedges left
//! between the bands. No row is computed twice, and the threads meet twice in a sweep.
//!
//! ```text
//!   step ↑   \  wedge  /‾‾‾‾‾‾‾‾‾‾\  wedge  /‾‾‾‾‾‾‾‾‾‾\
//!             \       /    band    \       /    band    \
//!              \_____/______________\_____/______________\   → y
//! ```
//!
//! Populations never move along y. After s steps, those with velocity j of row y lie in the buffer y − j s.

/// The rows that a sweep works on at one time should stay in a core's share of the last cache.
const CACHE_BYTES: usize = 6 << 20;

/// The fewest steps in a sweep that hide the main memory, and the most that still pay.
const DEPTHS: [usize; 2] = [8, 32];

/// With less work between meetings, in bytes of nodes stepped, a thread costs more than it brings.
const BYTES_PER_THREAD: usize = 16_000 * 80;

/// The rows at a band's ends travel between the cores' caches, which outweighs the work in a thinner band.
const ROWS_PER_THREAD: usize = 32;
const ROWS_PER_SPARE_BAND: usize = 128;

/// Each band has edges to exchange, so more spare ones would cost more than they save.
const MOST_BANDS_PER_THREAD: usize = 4;

/// How a lattice is cut up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    /// The most steps in a sweep.
    depth: usize,
    pub bands: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tiling {
    Band,
    Wedge,
}

/// One of the two passes of a sweep.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pass {
    tiling: Tiling,
    depth: usize,
}

/// One step of one row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    /// Counted from the start of the sweep.
    pub step: usize,
    /// The row of the lattice.
    pub y: usize,
    /// The buffers of the tile that hold what moves along the row, what moves up, and what moves down.
    pub level: usize,
    pub up: usize,
    pub down: usize,
}

/// Rows of buffers that can be swept.
pub(super) trait Rows {
    fn pass(&mut self, pass: Pass, bands: usize);

    /// Moves on the buffers of the populations with the velocity j along y by `shift(j)` rows.
    fn renumber(&mut self, shift: impl Fn(isize) -> isize);
}

/// Neighbouring rows that are shared out among the threads for a pass.
pub(super) trait Bands: Send + Sized {
    fn height(&self) -> usize;

    /// Keeps the rows below the `cut`, and returns the others.
    fn split_off(&mut self, cut: usize) -> Self;

    /// Visits the rows as one band.
    fn work(self);

    fn share(mut self, bands: usize) {
        if bands == 1 {
            return self.work();
        }
        let upper = self.split_off(self.height() / bands * (bands / 2));
        rayon::join(|| self.share(bands / 2), || upper.share(bands - bands / 2));
    }
}

/// Leaves the rows below the `cut`, and returns the others.
#[expect(clippy::mut_mut, reason = "the slice itself is shortened")]
pub(super) fn above<'a, T>(rows: &mut &'a mut [T], cut: usize) -> &'a mut [T] {
    rows.split_off_mut(cut..).unwrap_or_default()
}

impl Schedule {
    pub fn new(row_bytes: usize, height: usize, steps: u64) -> Self {
        let wanted = (CACHE_BYTES / row_bytes).clamp(DEPTHS[0], DEPTHS[1]).min(steps as usize);
        let depth_for = |bands: usize| wanted.min(height / bands / 2).max(1);
        let pays = |bands: &usize| {
            height / bands >= ROWS_PER_THREAD && row_bytes * height * depth_for(*bands) / bands >= BYTES_PER_THREAD
        };
        let threads = (2..=rayon::current_num_threads()).rev().find(pays).unwrap_or(1);
        // With spare bands to take over, a thread does not wait for one whose core is busy elsewhere.
        let bands_per_thread = (height / threads / ROWS_PER_SPARE_BAND).clamp(1, MOST_BANDS_PER_THREAD);
        let bands = if threads == 1 { 1 } else { threads * bands_per_thread };
        Self { depth: depth_for(bands), bands }
    }

    /// For steps that each depend on `reach` rows on either side, and that must have that margin from the first.
    pub fn lagging(row_bytes: usize, height: usize, reach: usize, wanted: usize) -> Self {
        let fits = |bands: usize, depth: usize| 2 * wedge_half_width(reach, depth) <= height / bands;
        let most = Self::new(row_bytes, height, wanted as u64).bands;
        let bands = (2..=most).rev().find(|bands| fits(*bands, wanted)).unwrap_or(1);
        Self { depth: (2..=wanted).rev().find(|depth| fits(bands, *depth)).unwrap_or(1), bands }
    }

    /// Calls `sweep` with depths that add up to `steps`.
    pub fn run(self, mut steps: u64, mut sweep: impl FnMut(usize) + Send) {
        let mut sweeps = || {
            while steps > 0 {
                let depth = self.depth.min(steps as usize);
                sweep(depth);
                steps -= depth as u64;
            }
        };
        // From inside the pool, each meeting is a short spin and not a sleep.
        if self.bands == 1 { sweeps() } else { rayon::scope(|_| sweeps()) }
    }

    pub fn sweep(self, rows: &mut impl Rows, depth: usize) {
        rows.pass(Pass { tiling: Tiling::Band, depth }, self.bands);
        if depth == 1 {
            return rows.renumber(|j| j);
        }
        // Each wedge straddles the start of a band. Moved up by its half-width, it lies within that band.
        let shift = depth as isize;
        rows.renumber(|j| (j + 1) * shift);
        rows.pass(Pass { tiling: Tiling::Wedge, depth }, self.bands);
        rows.renumber(|_| -shift);
    }
}

/// For lagging steps: the rows of the last, and beyond them those that it reads or has streamed into.
pub(super) fn wedge_half_width(reach: usize, depth: usize) -> usize {
    reach * depth + reach.max(depth)
}

pub(super) fn rotate<T>(rows: &mut [T], by: isize) {
    rows.rotate_right(by.rem_euclid(rows.len() as isize) as usize);
}

impl Pass {
    /// For the `count` buffers from `start` on. A slanted front moves up the rows, with each step one row behind
    /// the step before.
    #[inline]
    pub fn visits(self, start: usize, count: usize, height: usize) -> impl Iterator<Item = Visit> {
        let Self { tiling, depth } = self;
        let rows_of = move |step: usize| match tiling {
            Tiling::Band => step..count - step,
            Tiling::Wedge => depth - step..depth + step,
        };
        // The wedges work on buffers that are already numbered for the end of the sweep.
        let (fronts, steps_done, first_row) = match tiling {
            Tiling::Band => (count, 0, start),
            Tiling::Wedge => (3 * depth, depth, start + height - depth),
        };
        let along_fronts =
            (0..fronts).flat_map(move |front| (0..depth.min(front + 1)).map(move |step| (step, front - step)));
        along_fronts.filter(move |(step, level)| rows_of(*step).contains(level)).map(move |(step, level)| Visit {
            step,
            y: if first_row + level >= height { first_row + level - height } else { first_row + level },
            level,
            up: level + steps_done - step,
            down: level + step - steps_done,
        })
    }
}

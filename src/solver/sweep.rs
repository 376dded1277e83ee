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

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use std::ops::Range;

use bytemuck::cast_slice_mut as vectors;
use pulp::{Arch, Simd, WithSimd};

use super::kernel::{Kernel, RowOrder, is_forgetful};
use super::lattice::{Lattice, Row};
use crate::scheme::Rates;
use crate::scheme::collision::VELOCITIES;

/// The rows that a sweep works on at one time should stay in a core's share of the last cache.
const CACHE_BYTES: usize = 6 << 20;
const BYTES_PER_NODE: usize = 80;
/// The fewest steps in a sweep that hide the main memory, and the most that still pay.
const DEPTHS: [usize; 2] = [8, 32];
/// With fewer node updates between meetings, a thread costs more than it brings.
const UPDATES_PER_THREAD: usize = 16_000;
/// The rows at a band's ends travel between the cores' caches, which outweighs the work in a thinner band.
const ROWS_PER_THREAD: usize = 48;
const ROWS_PER_SPARE_BAND: usize = 128;
/// Each band has edges to exchange, so more spare ones would cost more than they save.
const MOST_BANDS_PER_THREAD: usize = 4;

impl Lattice {
    /// Allocates nothing. The result is the same, bit for bit, on any number of threads.
    pub fn advance(&mut self, rates: &Rates, mut steps: u64) {
        let width = self.layout.nodes;
        let height = self.height();
        let wanted = (CACHE_BYTES / (BYTES_PER_NODE * width)).clamp(DEPTHS[0], DEPTHS[1]).min(steps as usize);
        let depth_for = |bands: usize| wanted.min(height / bands / 2).max(1);
        let pays = |bands: &usize| {
            height / bands >= ROWS_PER_THREAD && width * height * depth_for(*bands) / bands >= UPDATES_PER_THREAD
        };
        let threads = (2..=rayon::current_num_threads()).rev().find(pays).unwrap_or(1);
        // With spare bands to take over, a thread does not wait for one whose core is busy elsewhere.
        let bands_per_thread = (height / threads / ROWS_PER_SPARE_BAND).clamp(1, MOST_BANDS_PER_THREAD);
        let bands = if threads == 1 { 1 } else { threads * bands_per_thread };
        let mut sweeps = || {
            while steps > 0 {
                let depth = depth_for(bands).min(steps as usize);
                self.sweep(rates, depth, bands);
                steps -= depth as u64;
            }
        };
        // From inside the pool, each meeting is a short spin and not a sleep.
        if bands == 1 { sweeps() } else { rayon::scope(|_| sweeps()) }
    }

    fn sweep(&mut self, rates: &Rates, depth: usize, bands: usize) {
        let shift = depth as isize;
        self.pass(rates, Tiling::Band, depth, bands);
        if depth == 1 {
            self.renumber(|j| j);
        } else {
            // Each wedge straddles the start of a band. Moved up by its half-width, it lies within that band.
            self.renumber(|j| (j + 1) * shift);
            self.pass(rates, Tiling::Wedge, depth, bands);
            self.renumber(|_| -shift);
        }
    }

    fn renumber(&mut self, shift: impl Fn(isize) -> isize) {
        for (plane, [_, j]) in self.populations.iter_mut().zip(VELOCITIES) {
            let rows = shift(j).rem_euclid(plane.len() as isize);
            plane.rotate_right(rows as usize);
        }
    }

    fn pass(&mut self, rates: &Rates, tiling: Tiling, depth: usize, bands: usize) {
        let plan = Plan { arch: self.arch, layout: self.layout, rates, half_force: &self.half_force, tiling, depth };
        Tile { plan: &plan, rows: self.populations.each_mut().map(|plane| &mut plane[..]), start: 0 }.share(bands);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tiling {
    Band,
    Wedge,
}

struct Plan<'a> {
    arch: Arch,
    layout: RowOrder,
    rates: &'a Rates,
    half_force: &'a [[Row; 2]],
    tiling: Tiling,
    depth: usize,
}

/// The buffers that one thread owns during a pass.
struct Tile<'a> {
    plan: &'a Plan<'a>,
    rows: [&'a mut [Row]; 8],
    start: usize,
}

impl Tile<'_> {
    fn share(mut self, bands: usize) {
        if bands == 1 {
            return self.plan.arch.dispatch(self);
        }
        let cut = self.rows[0].len() / bands * (bands / 2);
        let rows = self.rows.each_mut().map(|rows| rows.split_off_mut(cut..).unwrap_or_default());
        let upper = Tile { plan: self.plan, rows, start: self.start + cut };
        rayon::join(|| self.share(bands / 2), || upper.share(bands - bands / 2));
    }
}

impl WithSimd for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if is_forgetful(self.plan.rates) { self.run::<S, true>(simd) } else { self.run::<S, false>(simd) }
    }
}

impl Tile<'_> {
    #[inline(always)]
    fn run<S: Simd, const FORGETFUL: bool>(self, simd: S) {
        let Plan { layout, rates, half_force, tiling, depth, .. } = *self.plan;
        let kernel = Kernel::<S, FORGETFUL>::new(simd, rates, layout);
        let count = self.rows[0].len();
        let height = half_force.len();
        let rows_of = |step: usize| -> Range<usize> {
            if tiling == Tiling::Band { step..count - step } else { depth - step..depth + step }
        };
        // The wedges work on buffers that are already numbered for the end of the sweep.
        let (fronts, steps_done, first_row) = if tiling == Tiling::Band {
            (count, 0, self.start)
        } else {
            (3 * depth, depth, self.start + height - depth)
        };
        let [e, n, ne, nw, w, s, sw, se] = self.rows;
        // A slanted front moves up the rows, with each step one row behind the step before.
        for front in 0..fronts {
            for step in 0..depth.min(front + 1) {
                let y = front - step;
                if !rows_of(step).contains(&y) {
                    continue;
                }
                let up = y + steps_done - step;
                let down = y + step - steps_done;
                let force_row = if first_row + y >= height { first_row + y - height } else { first_row + y };
                let [half_gx, half_gy] = &half_force[force_row];
                let row = [
                    vectors(&mut e[y]),
                    vectors(&mut n[up]),
                    vectors(&mut ne[up]),
                    vectors(&mut nw[up]),
                    vectors(&mut w[y]),
                    vectors(&mut s[down]),
                    vectors(&mut sw[down]),
                    vectors(&mut se[down]),
                ];
                kernel.step_row(row, [bytemuck::cast_slice(half_gx), bytemuck::cast_slice(half_gy)]);
            }
        }
    }
}

//! Steps the static lattice, row by row in the order of the [tiling](super::tiling).

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use bytemuck::cast_slice_mut as vectors;
use pulp::{Arch, Simd, WithSimd};

use super::kernel::{Kernel, RowOrder, is_forgetful};
use super::lattice::{Lattice, Row};
use super::tiling::{Bands, Pass, Rows, Schedule, Visit, above, rotate};
use crate::scheme::Rates;
use crate::scheme::collision::VELOCITIES;

pub(super) const BYTES_PER_NODE: usize = 80;

impl Lattice {
    /// Allocates nothing. The result is the same, bit for bit, on any number of threads.
    pub fn advance(&mut self, rates: &Rates, steps: u64) {
        let schedule = Schedule::new(BYTES_PER_NODE * self.layout.nodes, self.height(), steps);
        schedule.run(steps, |depth| schedule.sweep(&mut Sweep { lattice: self, rates }, depth));
    }

    /// Moves on the rows of the populations with the velocity j along y by `shift(j)`.
    pub fn renumber(&mut self, shift: impl Fn(isize) -> isize) {
        for (plane, [_, j]) in self.populations.iter_mut().zip(VELOCITIES) {
            rotate(plane, shift(j));
        }
    }
}

struct Sweep<'a> {
    lattice: &'a mut Lattice,
    rates: &'a Rates,
}

impl Rows for Sweep<'_> {
    fn pass(&mut self, pass: Pass, bands: usize) {
        let Lattice { arch, layout, populations, half_force, .. } = self.lattice;
        let plan = Plan { arch: *arch, layout: *layout, rates: self.rates, half_force, pass };
        Tile { plan: &plan, rows: populations.each_mut().map(|plane| &mut plane[..]), start: 0 }.share(bands);
    }

    fn renumber(&mut self, shift: impl Fn(isize) -> isize) {
        self.lattice.renumber(shift);
    }
}

struct Plan<'a> {
    arch: Arch,
    layout: RowOrder,
    rates: &'a Rates,
    half_force: &'a [[Row; 2]],
    pass: Pass,
}

/// The buffers that one thread owns during a pass.
struct Tile<'a> {
    plan: &'a Plan<'a>,
    rows: [&'a mut [Row]; 8],
    start: usize,
}

impl Bands for Tile<'_> {
    fn height(&self) -> usize {
        self.rows[0].len()
    }

    fn split_off(&mut self, cut: usize) -> Self {
        Self { plan: self.plan, rows: self.rows.each_mut().map(|rows| above(rows, cut)), start: self.start + cut }
    }

    fn work(self) {
        self.plan.arch.dispatch(self);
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
        let Plan { layout, rates, half_force, pass, .. } = *self.plan;
        let kernel = Kernel::<S, FORGETFUL>::new(simd, rates, layout);
        let count = self.rows[0].len();
        let [e, n, ne, nw, w, s, sw, se] = self.rows;
        for Visit { y, level, up, down, .. } in pass.visits(self.start, count, half_force.len()) {
            let [half_gx, half_gy] = &half_force[y];
            let row = [
                vectors(&mut e[level]),
                vectors(&mut n[up]),
                vectors(&mut ne[up]),
                vectors(&mut nw[up]),
                vectors(&mut w[level]),
                vectors(&mut s[down]),
                vectors(&mut sw[down]),
                vectors(&mut se[down]),
            ];
            kernel.step_row(row, [bytemuck::cast_slice(half_gx), bytemuck::cast_slice(half_gy)]);
        }
    }
}

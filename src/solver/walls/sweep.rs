//! Steps a lattice with walls. A visit to a row settles it, reads it and steps it, while it is in the cache.
//!
//! The rows are visited in bands and wedges, as in the periodic [tiling](crate::solver::tiling). But the
//! [stencils](super::stencils) reach over several rows, so each step lags that many behind the one before.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use std::array::from_fn;
use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use super::pass::Pass;
use super::stencils::{Reading, Stencils};
use crate::scheme::Rates;
use crate::scheme::collision::{Moments, Populations, VELOCITIES};
use crate::solver::kernel::{Kernel, RowOrder};
use crate::solver::lattice::{Lattice, Line, Row, zeros};
use crate::solver::problem::Problem;
use crate::solver::sweep::BYTES_PER_NODE;
use crate::solver::tiling::{Bands, Schedule, above, rotate, wedge_half_width};
use crate::stress::Stress;

/// The most visits to a row in a sweep. With more, the rows between the first and the last would leave the cache.
const DEPTH: usize = 3;

/// What stepping keeps for one problem.
pub(in crate::solver) struct Stepper {
    fixed: Fixed,
    /// By row: those of the last step, and room for the next.
    readings: [Vec<Vec<Reading>>; 2],
}

/// What no step changes.
struct Fixed {
    stencils: Stencils,
    rates: Rates,
    unit_pushes: [Line; 2],
    /// Between walls, what wraps round the end of a row stays in the void, so the kernel need not mend the seam.
    layout: RowOrder,
    is_loaded: Vec<bool>,
    /// It stands for the force of every row that has none, and so stays in the cache.
    no_force: Row,
}

/// The visits that each row gets in one sweep.
#[derive(Clone, Copy)]
struct Sweep {
    depth: usize,
    /// At the very first, the walls have already acted.
    first_settles: bool,
    /// The very last is only there to settle.
    last_steps: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Tiling {
    /// One visit to every row, for a lattice too low to be cut up.
    Whole,
    Band,
    /// With the rows moved up by the half-width of the wedge.
    Wedge {
        shift: usize,
    },
}

impl Stepper {
    pub(super) fn new(pass: &Pass, problem: &Problem, lattice: &Lattice) -> Self {
        let stencils = Stencils::of(pass, lattice);
        let readings = from_fn(|_| stencils.places.iter().map(|row| vec![Reading::default(); row.len()]).collect());
        let has_force = |row: &Row| bytemuck::cast_slice::<_, f64>(row).iter().any(|g| *g != 0.0);
        let fixed = Fixed {
            stencils,
            rates: problem.parameters.rates,
            unit_pushes: pass.unit_pushes.map(Line),
            layout: RowOrder { seam: lattice.layout.seam.filter(|_| problem.grid.periodic[0]), ..lattice.layout },
            is_loaded: lattice.half_force.iter().map(|rows| rows.iter().any(has_force)).collect(),
            no_force: zeros(lattice.layout.slots()),
        };
        Self { fixed, readings }
    }

    /// The result is the same, bit for bit, on any number of threads and however the steps are grouped.
    pub fn advance(&mut self, lattice: &mut Lattice, steps: u64) {
        let visits = steps + 1;
        let schedule = Schedule::lagging(
            BYTES_PER_NODE * lattice.layout.nodes,
            lattice.height(),
            self.fixed.stencils.reach,
            DEPTH.min(visits as usize),
        );
        let mut done = 0;
        schedule.run(visits, |depth| {
            let sweep = Sweep { depth, first_settles: done > 0, last_steps: done + (depth as u64) < visits };
            self.sweep(lattice, sweep, schedule.bands);
            done += depth as u64;
        });
    }

    /// The populations that the last step began with. Zeros where nothing depends on them.
    pub(super) fn before_last_step(&self, [x, y]: [usize; 2]) -> Populations {
        let found = self.fixed.stencils.places[y].binary_search_by_key(&x, |place| place.x);
        found.map_or([0.0; 8], |number| self.readings[0][y][number].f.0)
    }

    fn sweep(&mut self, lattice: &mut Lattice, sweep: Sweep, bands: usize) {
        if sweep.depth == 1 && bands == 1 {
            self.pass(lattice, sweep, Tiling::Whole, bands);
        } else {
            self.pass(lattice, sweep, Tiling::Band, bands);
            let shift = wedge_half_width(self.fixed.stencils.reach, sweep.depth);
            self.move_rows(lattice, shift as isize);
            self.pass(lattice, sweep, Tiling::Wedge { shift }, bands);
            self.move_rows(lattice, -(shift as isize));
        }
        let steps = sweep.depth - usize::from(!sweep.last_steps);
        self.readings.swap(0, steps % 2);
        lattice.renumber(|j| j * steps as isize);
    }

    fn move_rows(&mut self, lattice: &mut Lattice, by: isize) {
        lattice.renumber(|_| by);
        self.readings.iter_mut().for_each(|readings| rotate(readings, by));
    }

    fn pass(&mut self, lattice: &mut Lattice, sweep: Sweep, tiling: Tiling, bands: usize) {
        let Lattice { arch, populations, half_force, .. } = lattice;
        let plan = Plan { fixed: &self.fixed, arch: *arch, half_force, sweep, tiling };
        let rows = populations.each_mut().map(|plane| &mut plane[..]);
        Tile { plan: &plan, rows, readings: self.readings.each_mut().map(|rows| &mut rows[..]), start: 0 }.share(bands);
    }
}

struct Plan<'a> {
    fixed: &'a Fixed,
    arch: Arch,
    half_force: &'a [[Row; 2]],
    sweep: Sweep,
    tiling: Tiling,
}

impl Plan<'_> {
    /// Those of a tile of `count` rows that get their visit number `visit` in this pass.
    fn levels(&self, visit: usize, count: usize) -> Range<usize> {
        let margin = self.fixed.stencils.reach * (visit + 1);
        match self.tiling {
            Tiling::Whole => 0..count,
            Tiling::Band => margin..count - margin,
            Tiling::Wedge { shift } => shift - margin..shift + margin,
        }
    }

    fn row_at(&self, level: usize) -> usize {
        let height = self.half_force.len();
        if let Tiling::Wedge { shift } = self.tiling { (level + height - shift) % height } else { level }
    }

    #[inline(always)]
    fn settle<S: Simd>(&self, simd: S, y: usize, row: &mut [&mut [f64]; 8], earlier: &[Vec<Reading>], level: usize) {
        let Fixed { stencils, unit_pushes, .. } = self.fixed;
        let lowest = (level + earlier.len() - stencils.reach) % earlier.len();
        let wrapped = |row: usize| if row < earlier.len() { row } else { row - earlier.len() };
        let near = |row: usize| &earlier[wrapped(lowest + row)][..];
        for stencil in &stencils.rows[y] {
            let slot = stencil.slot;
            let gain = stencil.gain(simd, near, &stencils.weights, unit_pushes);
            for q in 0..8 {
                row[q][slot] = gain[q] + if stencil.is_cut[q] { 0.0 } else { row[q][slot] };
            }
        }
    }

    #[inline(always)]
    fn read(&self, y: usize, row: &[&mut [f64]; 8], readings: &mut [Reading]) {
        let rates = self.fixed.rates;
        for (place, reading) in self.fixed.stencils.places[y].iter().zip(readings) {
            let slot = place.slot;
            let f = from_fn(|q| row[q][slot]);
            reading.f = Line(f);
            if place.needs_stress {
                let Stress { xx, yy, xy } = rates.stress(&Moments::of(&f));
                reading.stress = [xx, xy, yy, xy];
            }
        }
    }

    #[inline(always)]
    fn step<S: Simd>(&self, kernel: &Kernel<S, false>, y: usize, row: [&mut [f64]; 8]) {
        let [gx, gy] = if self.fixed.is_loaded[y] { self.half_force[y].each_ref() } else { [&self.fixed.no_force; 2] };
        let mut vectors: [&mut [S::f64s]; 8] = Default::default();
        for (vectors, line) in vectors.iter_mut().zip(row) {
            *vectors = bytemuck::cast_slice_mut(line);
        }
        kernel.step_row(vectors, [bytemuck::cast_slice(gx), bytemuck::cast_slice(gy)]);
    }
}

/// The rows that one thread owns during a pass.
struct Tile<'a> {
    plan: &'a Plan<'a>,
    rows: [&'a mut [Row]; 8],
    readings: [&'a mut [Vec<Reading>]; 2],
    start: usize,
}

impl Bands for Tile<'_> {
    fn height(&self) -> usize {
        self.rows[0].len()
    }

    fn split_off(&mut self, cut: usize) -> Self {
        let rows = self.rows.each_mut().map(|rows| above(rows, cut));
        let readings = self.readings.each_mut().map(|rows| above(rows, cut));
        Self { plan: self.plan, rows, readings, start: self.start + cut }
    }

    fn work(self) {
        self.plan.arch.dispatch(self);
    }
}

impl Tile<'_> {
    #[inline(always)]
    fn visit<S: Simd>(&mut self, simd: S, kernel: &Kernel<S, false>, visit: usize, level: usize) {
        let plan = self.plan;
        let Sweep { depth, first_settles, last_steps } = plan.sweep;
        let y = plan.row_at(self.start + level);
        let mut row: [&mut [f64]; 8] = Default::default();
        for ((line, rows), [_, j]) in row.iter_mut().zip(&mut self.rows).zip(VELOCITIES) {
            let buffer = level.wrapping_add_signed(-j * visit as isize);
            *line = &mut bytemuck::cast_slice_mut(&mut rows[buffer])[..plan.fixed.layout.slots()];
        }
        let [even, odd] = &mut self.readings;
        let (earlier, fresh) = if visit.is_multiple_of(2) { (even, odd) } else { (odd, even) };

        if visit > 0 || first_settles {
            plan.settle(simd, y, &mut row, earlier, level);
        }
        if visit + 1 < depth || last_steps {
            plan.read(y, &row, &mut fresh[level]);
            plan.step(kernel, y, row);
        }
    }
}

impl WithSimd for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let plan = self.plan;
        let kernel = Kernel::new(simd, &plan.fixed.rates, plan.fixed.layout);
        let reach = plan.fixed.stencils.reach;
        let count = self.rows[0].len();
        for front in 0..count + reach * (plan.sweep.depth - 1) {
            for visit in 0..plan.sweep.depth {
                let level = front.wrapping_sub(reach * visit);
                if plan.levels(visit, count).contains(&level) {
                    self.visit(simd, &kernel, visit, level);
                }
            }
        }
    }
}

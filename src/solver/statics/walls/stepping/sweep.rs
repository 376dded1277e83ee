//! Steps a lattice with walls. A visit to a row applies the walls, reads their next inputs and steps the row, all while
//! it is in the cache.
//!
//! The rows are visited in the order of the [tiling](crate::solver::lattice::tiling). The [stencils](super::stencils)
//! reach over several rows, so each step lags that many behind the one before.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use pulp::{Arch, Simd, WithSimd};

use super::inputs::{InputRing, NearbyInputs};
use super::stencils::WallStencils;
use super::sums::{InputKind, WallInput};
use crate::geometry::Vector;
use crate::solver::lattice::rows::RowOrder;
use crate::solver::lattice::tiling::{Bands, RowVisit, Schedule, TilePass, TiledRows, above};
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::kernel::{Kernel, keeps_third};
use crate::solver::statics::populations::{PopulationIndex, StaticLattice};
use crate::solver::statics::sweep::{BYTES_PER_NODE, RowRange};
use crate::solver::statics::walls::pins::{PinStiffness, Pins};
use crate::solver::statics::walls::wall_step::WallStep;

/// What stepping keeps for one problem.
pub(crate) struct WallStepper {
    fixed: StepperTables,
    /// The inputs of the last step, and room for those of the next.
    inputs: [InputRing; 2],
    pins: Pins,
    pin_stiffness: PinStiffness,
    /// Those of the last step.
    pin_forces: Vec<f64>,
}

/// What no step changes.
struct StepperTables {
    stencils: WallStencils,
    /// With walls on the left and right, what wraps round a row stays in the void, so the kernel can skip the periodic
    /// seam.
    order: RowOrder,
}

impl WallStepper {
    pub(crate) fn new(wall_step: &WallStep, pins: Pins, bulk: &Bulk, lattice: &StaticLattice) -> Self {
        let stencils = WallStencils::of(wall_step, lattice, bulk.parameters.rates);
        let inputs = std::array::from_fn(|_| InputRing::new(&stencils.order));
        let order = lattice.layout.order;
        let order = RowOrder { seam: if bulk.grid.periodic[0] { order.seam } else { None }, ..order };
        let pin_stiffness = PinStiffness::of([&pins]);
        Self { fixed: StepperTables { stencils, order }, inputs, pins, pin_stiffness, pin_forces: Vec::new() }
    }

    /// The result is the same, bit for bit, on any number of threads and however the steps are grouped.
    pub fn advance(&mut self, lattice: &mut StaticLattice, steps: u64) {
        if self.pins.constraints.is_empty() {
            return self.sweep(lattice, steps);
        }
        // A pin joins rows that may lie far apart, so the steps cannot overlap in time.
        for _ in 0..steps {
            self.sweep(lattice, 1);
            self.pin_forces = self.pin_stiffness.forces([self.pins.means(|index| lattice.get(index))]);
            self.pins.exert(&self.pin_forces, lattice);
        }
    }

    fn sweep(&mut self, lattice: &mut StaticLattice, steps: u64) {
        // One more visit applies the walls to the last step. It streams nothing.
        let visits = steps + 1;
        let row_bytes = BYTES_PER_NODE * lattice.width();
        let schedule = Schedule::lagging(row_bytes, lattice.height(), self.fixed.stencils.order.reach, visits);
        schedule.run(visits, &mut WallSweep { stepper: self, lattice, steps });
        self.rotate_inputs(0);
        lattice.renumber(|j| -j);
        self.inputs.swap(0, (steps % 2) as usize);
    }

    /// Rotates the inputs upwards by `rows`, like the buffers of the lattice.
    fn rotate_inputs(&mut self, rows: usize) {
        let order = &self.fixed.stencils.order;
        let before_the_end = order.room(order.height() - rows, rows);
        self.inputs.iter_mut().for_each(|ring| ring.start_at(before_the_end));
    }

    /// The places that the last step has pushed, and by how much.
    pub(crate) fn last_pushes(&self, wall_step: &WallStep) -> Vec<([usize; 2], Vector)> {
        let stencils = &self.fixed.stencils;
        // Three times round the ring, so that the rows in the middle can read beyond their ends.
        let all = self.inputs[0].all().repeat(3);
        let in_row = |y: usize| {
            let inputs = NearbyInputs { all: &all, start: all.len() / 3 + stencils.order.room(0, y) };
            stencils.pushes(y, inputs).map(move |(x, push)| ([x, y], push))
        };
        let pins = self.pins.constraints.iter().zip(&self.pin_forces);
        let of_pins = pins.flat_map(|(pin, force)| {
            pin.pushes.iter().map(move |(site, push)| (wall_step.sites[*site].place, *force * *push))
        });
        (0..stencils.order.height()).flat_map(in_row).chain(of_pins).collect()
    }

    /// What each of the [relaxed streams](WallStep::relaxed_streams) held before the last step.
    pub(crate) fn streams_before_last_step(&self, wall_step: &WallStep) -> Vec<f64> {
        let order = &self.fixed.stencils.order;
        let all = self.inputs[0].all().repeat(3);
        let before = |PopulationIndex { x, y, q }| {
            let inputs = NearbyInputs { all: &all, start: all.len() / 3 + order.room(0, y) };
            inputs.one(order.offset(y, WallInput { y, quantity: InputKind::Population { x, q } }) as i32)
        };
        wall_step.relaxed_streams.iter().map(|link| before(link.target)).collect()
    }
}

struct WallSweep<'a> {
    stepper: &'a mut WallStepper,
    lattice: &'a mut StaticLattice,
    steps: u64,
}

impl TiledRows for WallSweep<'_> {
    fn pass(&mut self, pass: TilePass) {
        self.stepper.rotate_inputs(pass.moved);
        let WallStepper { fixed, inputs, .. } = self.stepper;
        let plan = WallPass { fixed, arch: self.lattice.arch, steps: self.steps, pass };
        let inputs = inputs.each_mut().map(InputRing::all_mut);
        WallTile { plan: &plan, strip: self.lattice.strip(), inputs, start: 0 }.share(pass.bands());
    }

    fn renumber(&mut self, shift: impl Fn(isize) -> isize) {
        self.lattice.renumber(shift);
    }
}

struct WallPass<'a> {
    fixed: &'a StepperTables,
    arch: Arch,
    steps: u64,
    pass: TilePass,
}

/// The rows that one thread owns during a pass.
struct WallTile<'a> {
    plan: &'a WallPass<'a>,
    strip: RowRange<'a>,
    inputs: [&'a mut [f64]; 2],
    start: usize,
}

impl Bands for WallTile<'_> {
    fn height(&self) -> usize {
        self.strip.height()
    }

    fn split_off(&mut self, cut: usize) -> Self {
        let room = self.plan.fixed.stencils.order.room(self.plan.pass.row_at(self.start), cut);
        let inputs = self.inputs.each_mut().map(|all| above(all, room));
        Self { plan: self.plan, strip: self.strip.split_off(cut), inputs, start: self.start + cut }
    }

    fn work(self) {
        self.plan.arch.dispatch(self);
    }
}

impl WithSimd for WallTile<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if keeps_third(&self.plan.fixed.stencils.rates) {
            self.run::<S, true>(simd);
        } else {
            self.run::<S, false>(simd);
        }
    }
}

impl WallTile<'_> {
    #[inline(always)]
    fn run<S: Simd, const THIRD: bool>(mut self, simd: S) {
        let WallPass { fixed, pass, .. } = *self.plan;
        let kernel = Kernel::<S, THIRD, true>::new(simd, &fixed.stencils.rates, fixed.order);
        pass.for_each_visit(
            self.strip.height(),
            #[inline(always)]
            |visit| self.visit(simd, &kernel, visit),
        );
    }

    #[inline(always)]
    fn visit<S: Simd, const THIRD: bool>(&mut self, simd: S, kernel: &Kernel<S, THIRD, true>, visit: RowVisit) {
        let WallPass { fixed, steps, ref pass, .. } = *self.plan;
        let stencils = &fixed.stencils;
        let y = pass.row_at(self.start + visit.level);
        let start = stencils.order.room(pass.row_at(self.start), visit.level);
        let mut groups = self.strip.groups(visit, fixed.order.groups);
        let [even, odd] = &mut self.inputs;
        let (earlier, fresh) = if visit.step.is_multiple_of(2) { (even, odd) } else { (odd, even) };

        // Before the first step, the walls have already acted.
        if visit.step > 0 {
            stencils.apply(simd, y, &mut groups, NearbyInputs { all: earlier, start });
        }
        if visit.step < steps {
            stencils.read(y, &mut groups, &mut fresh[start..]);
            kernel.step_row(groups);
        }
    }
}

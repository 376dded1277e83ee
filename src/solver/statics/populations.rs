//! The populations of the static scheme, in the memory layout of its kernel.

use pulp::{Arch, Simd};
use rayon::prelude::*;

use crate::geometry::Vector;
use crate::scheme::collision::{Populations, VELOCITIES};
use crate::solver::lattice::rows::{LaneSlot, RowBuffer, RowLayout, add_in_lane, groups, groups_mut, in_lane};

/// For each population, which of the three buffers of its row holds it, and as which part.
const BUFFER_AND_PART: [(usize, usize); 8] = [(0, 0), (1, 0), (1, 1), (1, 2), (0, 1), (2, 0), (2, 1), (2, 2)];
const PARTS: [usize; 3] = [2, 3, 3];

/// One population of one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PopulationIndex {
    pub x: usize,
    pub y: usize,
    pub q: usize,
}

impl PopulationIndex {
    /// The node from which this population streams in, on a periodic lattice of this shape.
    pub fn upstream(self, shape: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            ([self.x, self.y][axis] + shape[axis]).wrapping_add_signed(-VELOCITIES[self.q][axis]) % shape[axis]
        })
    }
}

pub(crate) struct StaticLattice {
    pub arch: Arch,
    pub layout: RowLayout,
    pub rows: Vec<StaticRow>,
    /// North, north-east and north-west.
    pub up: Vec<RowBuffer>,
    /// South, south-west and south-east.
    pub down: Vec<RowBuffer>,
}

/// The data of a row that does not stream along y.
pub(crate) struct StaticRow {
    /// East and west.
    pub along: RowBuffer,
    /// g/2, along x and along y.
    pub half_force: RowBuffer,
    /// Whether the force is non-zero anywhere in the row.
    pub is_loaded: bool,
}

/// One row in one step, as SIMD vectors.
pub(crate) struct RowGroups<'a, S: Simd> {
    pub along: &'a mut [[S::f64s; 2]],
    pub up: &'a mut [[S::f64s; 3]],
    pub down: &'a mut [[S::f64s; 3]],
    pub half_force: &'a [[S::f64s; 2]],
    pub is_loaded: bool,
}

#[expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]
impl<'a, S: Simd> RowGroups<'a, S> {
    #[inline(always)]
    pub fn new(row: &'a mut StaticRow, up: &'a mut RowBuffer, down: &'a mut RowBuffer, count: usize) -> Self {
        Self {
            along: groups_mut::<S, 2>(&mut row.along, count),
            up: groups_mut::<S, 3>(up, count),
            down: groups_mut::<S, 3>(down, count),
            half_force: groups::<S, 2>(&row.half_force, count),
            is_loaded: row.is_loaded,
        }
    }

    /// The numbers that a [`PopulationAddress`] points into.
    #[inline(always)]
    pub fn values(&mut self) -> [&mut [f64]; 3] {
        use bytemuck::cast_slice_mut as numbers;
        [
            numbers(self.along.as_flattened_mut()),
            numbers(self.up.as_flattened_mut()),
            numbers(self.down.as_flattened_mut()),
        ]
    }

    #[inline(always)]
    pub fn populations(&self, LaneSlot { group, lane }: LaneSlot) -> Populations {
        in_order(
            in_lane::<S, _>(&self.along[group], lane),
            in_lane::<S, _>(&self.up[group], lane),
            in_lane::<S, _>(&self.down[group], lane),
        )
    }

    #[inline(always)]
    pub fn add(&mut self, LaneSlot { group, lane }: LaneSlot, [e, n, ne, nw, w, s, sw, se]: Populations) {
        add_in_lane::<S, _>(&mut self.along[group], lane, [e, w]);
        add_in_lane::<S, _>(&mut self.up[group], lane, [n, ne, nw]);
        add_in_lane::<S, _>(&mut self.down[group], lane, [s, sw, se]);
    }
}

#[expect(clippy::inline_always, reason = "a call for each node would cost more than the reading")]
#[inline(always)]
fn populations(layout: &RowLayout, row: &StaticRow, up: &RowBuffer, down: &RowBuffer, x: usize) -> Populations {
    in_order(layout.get(&row.along, x), layout.get(up, x), layout.get(down, x))
}

/// The parts of the three buffers, in the order of the velocities.
#[inline]
pub(super) fn in_order([e, w]: [f64; 2], [n, ne, nw]: [f64; 3], [s, sw, se]: [f64; 3]) -> Populations {
    [e, n, ne, nw, w, s, sw, se]
}

/// Where one population of one node lies: in which of the three buffers of its row, and at which of its numbers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PopulationAddress {
    pub buffer: usize,
    pub index: usize,
}

/// What a node holds.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct StaticNode {
    pub f: Populations,
    pub force: Vector,
}

impl StaticRow {
    #[inline]
    fn force(&self, layout: &RowLayout, x: usize) -> Vector {
        2.0 * Vector::from(layout.get(&self.half_force, x))
    }
}

impl StaticLattice {
    pub fn new([width, height]: [usize; 2], arch: Arch) -> Self {
        let layout = RowLayout::new(width, arch);
        // Buffers that stay neighbours are allocated together. The processor prefetches beyond the end of a row, and
        // would otherwise keep taking another thread's rows out of that thread's cache.
        let rows = |parts: usize| -> Vec<RowBuffer> { (0..height).map(|_| layout.row(parts)).collect() };
        let [along, up, down] = PARTS.map(rows);
        let unloaded = |(along, half_force)| StaticRow { along, half_force, is_loaded: false };
        let rows = along.into_iter().zip(rows(2)).map(unloaded).collect();
        Self { arch, layout, rows, up, down }
    }

    pub fn width(&self) -> usize {
        self.layout.order.nodes
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn address(&self, x: usize, q: usize) -> PopulationAddress {
        let (buffer, part) = BUFFER_AND_PART[q];
        PopulationAddress { buffer, index: self.layout.index(x, part, PARTS[buffer]) }
    }

    /// Reads the nodes of row `y` by their x.
    #[inline]
    pub fn row(&self, y: usize) -> impl Fn(usize) -> StaticNode {
        let (row, up, down) = (&self.rows[y], &self.up[y], &self.down[y]);
        move |x| StaticNode { f: populations(&self.layout, row, up, down, x), force: row.force(&self.layout, x) }
    }

    /// Reads one population of row `y` by its x.
    #[inline]
    pub fn line(&self, q: usize, y: usize) -> impl Fn(usize) -> f64 {
        let (buffer, part) = BUFFER_AND_PART[q];
        let values: &[f64] = bytemuck::cast_slice([&self.rows[y].along, &self.up[y], &self.down[y]][buffer]);
        move |x| values[self.layout.index(x, part, PARTS[buffer])]
    }

    #[inline]
    pub fn populations_at(&self, [x, y]: [usize; 2]) -> Populations {
        populations(&self.layout, &self.rows[y], &self.up[y], &self.down[y], x)
    }

    #[inline]
    pub fn get(&self, link: PopulationIndex) -> f64 {
        self.line(link.q, link.y)(link.x)
    }

    pub fn set(&mut self, PopulationIndex { x, y, q }: PopulationIndex, value: f64) {
        let PopulationAddress { buffer, index } = self.address(x, q);
        let rows = [&mut self.rows[y].along, &mut self.up[y], &mut self.down[y]];
        bytemuck::cast_slice_mut(rows[buffer])[index] = value;
    }

    /// Replaces every node with `change([x, y], node)`.
    pub fn update(&mut self, change: impl Fn([usize; 2], StaticNode) -> StaticNode + Sync) {
        let change = &change;
        self.update_by_rows(|y| move |x, node| change([x, y], node));
    }

    /// Replaces every node with `changer(y)(x, node)`.
    pub fn update_by_rows<C: Fn(usize, StaticNode) -> StaticNode>(&mut self, changer: impl Fn(usize) -> C + Sync) {
        let width = self.width();
        let layout = &self.layout;
        let rows = (&mut self.rows, &mut self.up, &mut self.down).into_par_iter();
        rows.enumerate().with_min_len((8192 / width).max(1)).for_each(|(y, (row, up, down))| {
            let change = changer(y);
            row.is_loaded = false;
            for x in 0..width {
                let before = StaticNode { f: populations(layout, row, up, down, x), force: row.force(layout, x) };
                let StaticNode { f: [e, n, ne, nw, w, s, sw, se], force } = change(x, before);
                layout.set(&mut row.along, x, [e, w]);
                layout.set(up, x, [n, ne, nw]);
                layout.set(down, x, [s, sw, se]);
                layout.set(&mut row.half_force, x, (force / 2.0).to_array());
                row.is_loaded |= force != Vector::ZERO;
            }
        });
    }
}

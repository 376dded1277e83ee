//! The populations of a periodic lattice, stored for the kernel.

use std::array::from_fn;

use pulp::Arch;
use rayon::prelude::*;

use super::kernel::RowOrder;
use crate::geometry::Vector;
use crate::scheme::collision::{Populations, VELOCITIES};

/// A cache line, which is also the widest vector.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line(pub [f64; 8]);

/// One quantity along one row. Rows are separate, so that streaming along y only renumbers them.
pub(super) type Row = Box<[Line]>;

pub(super) fn zeros(count: usize) -> Row {
    vec![Line([0.0; 8]); count.div_ceil(8)].into()
}

/// One population of one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub x: usize,
    pub y: usize,
    pub q: usize,
}

impl Link {
    /// The node from which this population streams in, on a periodic lattice of this shape.
    pub fn upstream(self, shape: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            ([self.x, self.y][axis] + shape[axis]).wrapping_add_signed(-VELOCITIES[self.q][axis]) % shape[axis]
        })
    }
}

pub(super) struct Lattice {
    pub arch: Arch,
    pub layout: RowOrder,
    pub populations: [Vec<Row>; 8],
    /// g/2, along x and along y.
    pub half_force: Vec<[Row; 2]>,
    /// Where each x lies in a row.
    pub slots: Vec<usize>,
}

/// What a node holds.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Node {
    pub f: Populations,
    pub force: Vector,
}

fn values(row: &Row) -> &[f64] {
    bytemuck::cast_slice(row)
}

impl Lattice {
    pub fn new([width, height]: [usize; 2], arch: Arch) -> Self {
        let layout = RowOrder::new(width, arch);
        let row = || zeros(layout.slots());
        let mut populations: [Vec<Row>; 8] = Default::default();
        let mut half_force = Vec::new();
        // Allocated in turn, the rows that the kernel reads together fall in different cache sets.
        for _ in 0..height {
            for plane in &mut populations {
                plane.push(row());
            }
            half_force.push([row(), row()]);
        }
        Self { arch, layout, populations, half_force, slots: (0..width).map(|x| layout.slot(x)).collect() }
    }

    pub fn height(&self) -> usize {
        self.half_force.len()
    }

    /// Reads the nodes of row `y` by their x.
    #[inline]
    pub fn row(&self, y: usize) -> impl Fn(usize) -> Node {
        let f = self.populations.each_ref().map(|plane| values(&plane[y]));
        let half_force = self.half_force[y].each_ref().map(values);
        move |x| {
            let slot = self.slots[x];
            Node { f: from_fn(|q| f[q][slot]), force: 2.0 * Vector::new(half_force[0][slot], half_force[1][slot]) }
        }
    }

    /// Reads one population of row `y` by its x.
    #[inline]
    pub fn line(&self, q: usize, y: usize) -> impl Fn(usize) -> f64 {
        let values = values(&self.populations[q][y]);
        move |x| values[self.slots[x]]
    }

    #[inline]
    pub fn populations_at(&self, [x, y]: [usize; 2]) -> Populations {
        let slot = self.slots[x];
        let mut f = [0.0; 8];
        for (f, plane) in f.iter_mut().zip(&self.populations) {
            *f = values(&plane[y])[slot];
        }
        f
    }

    #[inline]
    pub fn get(&self, link: Link) -> f64 {
        values(&self.populations[link.q][link.y])[self.slots[link.x]]
    }

    #[inline]
    pub fn set(&mut self, link: Link, value: f64) {
        bytemuck::cast_slice_mut(&mut self.populations[link.q][link.y])[self.slots[link.x]] = value;
    }

    /// Replaces every node with `change([x, y], node)`.
    pub fn update(&mut self, change: impl Fn([usize; 2], Node) -> Node + Sync) {
        let change = &change;
        self.update_by_rows(|y| move |x, node| change([x, y], node));
    }

    /// Replaces every node with `changer(y)(x, node)`.
    pub fn update_by_rows<C: Fn(usize, Node) -> Node>(&mut self, changer: impl Fn(usize) -> C + Sync) {
        let mut planes = self.populations.each_mut().map(|plane| plane.iter_mut());
        let mut next_row = || planes.each_mut().map(|plane| plane.next().map_or(&mut [][..], |row| &mut row[..]));
        let mut rows: Vec<[&mut [Line]; 8]> = self.half_force.iter().map(|_| next_row()).collect();
        let jobs =
            rows.par_iter_mut().zip(&mut self.half_force).enumerate().with_min_len((8192 / self.slots.len()).max(1));
        jobs.for_each(|(y, (f, half_force))| {
            let f: [&mut [f64]; 8] = f.each_mut().map(|row| bytemuck::cast_slice_mut(row));
            let half_force: [&mut [f64]; 2] = half_force.each_mut().map(|row| bytemuck::cast_slice_mut(row));
            let change = changer(y);
            for (x, &slot) in self.slots.iter().enumerate() {
                let before = Node {
                    f: from_fn(|q| f[q][slot]),
                    force: 2.0 * Vector::new(half_force[0][slot], half_force[1][slot]),
                };
                let after = change(x, before);
                (0..8).for_each(|q| f[q][slot] = after.f[q]);
                (0..2).for_each(|axis| half_force[axis][slot] = after.force[axis] / 2.0);
            }
        });
    }
}

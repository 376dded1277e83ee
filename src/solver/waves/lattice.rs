//! The populations of waves, stored for the kernel.

use std::array::from_fn;

use pulp::Arch;
use rayon::prelude::*;

use crate::geometry::Vector;
use crate::scheme::waves::{Direction, State};
use crate::solver::kernel::RowOrder;
use crate::solver::lattice::{Row, zeros};

/// What stays in its row from step to step.
pub(super) struct Level {
    pub east: Row,
    pub west: Row,
    /// u/Δt − v/2. Adding v to it in each step integrates by the trapezoidal rule.
    pub travel: Row,
    /// What the walls of this row have reflected, and will send in with the next step.
    pub reflected: Vec<State>,
}

/// Where the parts of a node lie in a row. The vectors of one run of nodes follow each other, part by part.
pub(super) struct Places {
    pub order: RowOrder,
    /// For each column, its vector and its lane.
    columns: Vec<[usize; 2]>,
}

pub(super) struct WaveLattice {
    pub arch: Arch,
    pub places: Places,
    pub levels: Vec<Level>,
    pub north: Vec<Row>,
    pub south: Vec<Row>,
}

/// What a node holds.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Node {
    pub f: [State; 4],
    pub travel: Vector,
}

impl Places {
    #[inline]
    fn first<const N: usize>(&self, x: usize) -> usize {
        let [vector, lane] = self.columns[x];
        vector * N * self.order.lanes + lane
    }

    #[inline]
    pub fn get<const N: usize>(&self, row: &Row, x: usize) -> [f64; N] {
        let values: &[f64] = &bytemuck::cast_slice(row)[self.first::<N>(x)..];
        from_fn(|part| values[part * self.order.lanes])
    }

    #[inline]
    pub fn set<const N: usize>(&self, row: &mut Row, x: usize, parts: [f64; N]) {
        let values: &mut [f64] = &mut bytemuck::cast_slice_mut(row)[self.first::<N>(x)..];
        for (part, value) in parts.into_iter().enumerate() {
            values[part * self.order.lanes] = value;
        }
    }

    #[inline]
    fn node(&self, level: &Level, north: &Row, south: &Row, x: usize) -> Node {
        let f = [self.get(&level.east, x), self.get(north, x), self.get(&level.west, x), self.get(south, x)];
        Node { f, travel: self.get(&level.travel, x).into() }
    }
}

/// The buffers of one row, in one step.
pub(super) struct Buffers<'a> {
    pub level: &'a mut Level,
    pub north: &'a mut Row,
    pub south: &'a mut Row,
}

impl Buffers<'_> {
    #[inline]
    pub fn of(&mut self, direction: Direction) -> &mut Row {
        match direction {
            Direction::East => &mut self.level.east,
            Direction::North => self.north,
            Direction::West => &mut self.level.west,
            Direction::South => self.south,
        }
    }
}

impl WaveLattice {
    pub fn new([width, height]: [usize; 2], arch: Arch) -> Self {
        let order = RowOrder::new(width, arch);
        let row = |parts: usize| zeros(parts * order.slots());
        let columns = (0..width).map(|x| [x % order.vectors, x / order.vectors]).collect();
        Self {
            arch,
            places: Places { order, columns },
            levels: (0..height)
                .map(|_| Level { east: row(5), west: row(5), travel: row(2), reflected: Vec::new() })
                .collect(),
            north: (0..height).map(|_| row(5)).collect(),
            south: (0..height).map(|_| row(5)).collect(),
        }
    }

    #[inline]
    pub fn node(&self, [x, y]: [usize; 2]) -> Node {
        self.places.node(&self.levels[y], &self.north[y], &self.south[y], x)
    }

    /// Replaces every node with `changer(y)(x, node)`.
    pub fn update<C: Fn(usize, Node) -> Node>(&mut self, changer: impl Fn(usize) -> C + Sync) {
        let places = &self.places;
        let rows = self.levels.par_iter_mut().zip(&mut self.north).zip(&mut self.south).enumerate();
        rows.for_each(|(y, ((level, north), south))| {
            let change = changer(y);
            let mut buffers = Buffers { level, north, south };
            for x in 0..places.order.nodes {
                let after = change(x, places.node(buffers.level, buffers.north, buffers.south, x));
                places.set(&mut buffers.level.travel, x, after.travel.to_array());
                for (direction, f) in Direction::ALL.into_iter().zip(after.f) {
                    places.set(buffers.of(direction), x, f);
                }
            }
        });
    }
}

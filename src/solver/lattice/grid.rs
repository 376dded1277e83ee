//! Where the nodes are, and which of them are solid.

use std::sync::Arc;

use glam::ISizeVec2;
use rayon::prelude::*;

use crate::geometry::{Axis, Rectangle, Vector, vector};
use crate::scheme::collision::VELOCITIES;

/// The column and the row of a node. They may lie outside the grid.
pub(crate) type NodeIndex = ISizeVec2;

/// Lengths that differ by less than this, in cells, count as equal.
pub(crate) const TIE: f64 = 1e-7;

/// The nodes of a rectangle, at ((i + ½) Δx, (j + ½) Δx) from its origin, numbered with x fastest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub nx: usize,
    pub ny: usize,
    pub dx: f64,
    pub origin: Vector,
    pub periodic: [bool; 2],
}

impl Grid {
    pub fn nodes(&self) -> usize {
        self.nx * self.ny
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.nx, self.ny]
    }

    pub fn rectangle(&self) -> Rectangle {
        Rectangle { origin: self.origin, size: vector(self.nx as f64, self.ny as f64) * self.dx }
    }

    pub fn index(&self, node: usize) -> NodeIndex {
        NodeIndex::new((node % self.nx) as isize, (node / self.nx) as isize)
    }

    pub fn position(&self, node: usize) -> Vector {
        self.point(self.index(node).as_dvec2())
    }

    /// A point measured in cells, so that node (i, j) lies at (i, j).
    pub fn in_cells(&self, point: Vector) -> Vector {
        /// Further out, the index of a node could overflow.
        const FAR: Vector = Vector::splat(1e12);
        ((point - self.origin) / self.dx - 0.5).clamp(-FAR, FAR)
    }

    /// The inverse of [`Self::in_cells`].
    pub fn point(&self, in_cells: Vector) -> Vector {
        self.origin + (in_cells + 0.5) * self.dx
    }

    /// The node that is nearest to a point.
    pub fn node_at(&self, point: Vector) -> usize {
        let cells = (point - self.origin) / self.dx;
        (cells.y as usize).min(self.ny - 1) * self.nx + (cells.x as usize).min(self.nx - 1)
    }

    /// Wraps an index round the periodic sides.
    pub fn wrapped(&self, mut index: NodeIndex) -> NodeIndex {
        for axis in Axis::BOTH.into_iter().filter(|axis| self.periodic[*axis]) {
            index[axis as usize] = index[axis as usize].rem_euclid(self.shape()[axis] as isize);
        }
        index
    }

    /// The index of that periodic image of a node which is nearest to another index.
    pub fn image_near(&self, node: usize, other: NodeIndex) -> NodeIndex {
        let half = NodeIndex::new(self.nx as isize, self.ny as isize) / 2;
        self.wrapped(self.index(node) - other + half) + other - half
    }

    pub fn planes<const N: usize>(&self) -> [Vec<f64>; N] {
        let mut planes = std::array::from_fn(|_| Vec::new());
        // On a large lattice, clearing them takes about as long as filling them.
        let per_job = if self.nodes() > 1 << 17 { 1 } else { N };
        planes.par_iter_mut().with_min_len(per_job).for_each(|plane| *plane = vec![0.0; self.nodes()]);
        planes
    }

    /// The rows of several planes side by side, to be filled in parallel.
    pub fn rows_of<'a, const N: usize>(&self, planes: &'a mut [Vec<f64>; N]) -> Vec<[&'a mut [f64]; N]> {
        let mut rows = planes.each_mut().map(|plane| plane.chunks_mut(self.nx));
        (0..self.ny).map(|_| rows.each_mut().map(|row| row.next().unwrap_or_default())).collect()
    }

    /// Fewer rows than this are not worth waking another thread for.
    pub fn rows_per_job(&self) -> usize {
        (8192 / self.nx).max(1)
    }
}

/// Which nodes belong to the body. `None` means all of them.
pub(crate) type SolidMask = Option<Arc<[bool]>>;

/// The solid nodes of a grid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SolidNodes<'a> {
    pub grid: Grid,
    pub solid: Option<&'a [bool]>,
}

impl SolidNodes<'_> {
    #[inline]
    pub fn is_solid(&self, node: usize) -> bool {
        self.solid.is_none_or(|solid| solid[node])
    }

    pub fn all(&self) -> impl Iterator<Item = usize> {
        (0..self.grid.nodes()).filter(|node| self.is_solid(*node))
    }

    /// The solid node with this index, if there is one.
    #[inline]
    pub fn at(&self, index: NodeIndex) -> Option<usize> {
        let Grid { nx, ny, .. } = self.grid;
        let is_inside = |index: &NodeIndex| (0..nx as isize).contains(&index.x) && (0..ny as isize).contains(&index.y);
        let index = Some(index).filter(is_inside).or_else(|| Some(self.grid.wrapped(index)).filter(is_inside))?;
        Some(index.y as usize * nx + index.x as usize).filter(|node| self.is_solid(*node))
    }

    pub fn borders_void(&self, node: usize) -> bool {
        let index = self.grid.index(node);
        (0..8).any(|q| self.at(index + stride(q)).is_none())
    }

    /// The solid nodes within `reach` cells of a place, each with its index. Nodes beyond a gap in the body are
    /// left out: only those count that are connected to the nearest ones.
    pub fn around(&self, place: Vector, reach: f64) -> Vec<(usize, NodeIndex)> {
        /// The nodes of the cell that holds a place are never further from it than this.
        const ADJACENT: f64 = std::f64::consts::SQRT_2;
        let distance = |index: NodeIndex| index.as_dvec2().distance(place);
        let low = (place - reach).ceil().as_isizevec2();
        let high = (place + reach).floor().as_isizevec2();
        let square = (low.y..=high.y).flat_map(|j| (low.x..=high.x).map(move |i| NodeIndex::new(i, j)));
        let near = square.filter(|index| distance(*index) < reach - TIE);
        let near: Vec<(usize, NodeIndex)> = near.filter_map(|index| Some((self.at(index)?, index))).collect();
        let nearest = near.iter().map(|(_, index)| distance(*index)).fold(f64::INFINITY, f64::min);
        let (mut found, mut rest): (Vec<_>, Vec<_>) =
            near.into_iter().partition(|(_, index)| distance(*index) <= nearest.max(ADJACENT) + TIE);
        let mut next = 0;
        while let Some(&(_, from)) = found.get(next) {
            found.extend(rest.extract_if(.., |(_, index)| (*index - from).abs().max_element() == 1));
            next += 1;
        }
        found
    }
}

/// The step from a node to its neighbour along the velocity of population `q`.
pub(crate) fn stride(q: usize) -> NodeIndex {
    VELOCITIES[q].into()
}

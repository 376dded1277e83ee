//! The body on the lattice: its solid nodes, and the pieces of wall in each cell.

use crate::error::{Error, Result};
use crate::geometry::{Axis, Region, Segment, Vector};
use crate::number::brief_point;
use crate::scenario::Scenario;
use crate::solver::lattice::grid::{Grid, NodeIndex, SolidMask, SolidNodes, TIE, stride};
use crate::task::Task;

/// The part of a facet within one cell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallPiece {
    pub wall: usize,
    pub line: Segment,
    /// The normal of the whole facet. That of a very short piece would be inaccurate.
    pub normal: Vector,
    /// The index of the cell's lower left corner.
    pub cell: NodeIndex,
}

pub(crate) struct Raster {
    grid: Grid,
    solid: Vec<bool>,
    pub pieces: Vec<WallPiece>,
}

impl Raster {
    pub fn new(scenario: &Scenario, region: &Region, grid: Grid, task: &Task) -> Result<Self> {
        let pieces = region.walls().flat_map(|(wall, facet)| pieces_of(wall, facet.line, grid)).collect();
        let mut body = Self { grid, solid: region.raster(grid.rectangle(), grid.shape()), pieces };
        task.check()?;
        body.void_nodes_on_walls();
        body.trim_slivers();
        // The cut edges of a submodel may leave several pieces, and hold all of them.
        body.check_whole(scenario.is_submodel())?;
        Ok(body)
    }

    pub fn solid(&self) -> SolidMask {
        self.solid.contains(&false).then(|| self.solid.as_slice().into())
    }

    fn nodes(&self) -> SolidNodes<'_> {
        SolidNodes { grid: self.grid, solid: Some(&self.solid) }
    }

    /// Makes the nodes that lie on a wall void, so that no link is cut at its very start.
    fn void_nodes_on_walls(&mut self) {
        for end in self.pieces.iter().flat_map(|piece| [piece.line.from, piece.line.to]) {
            let place = self.grid.in_cells(end);
            let is_node = place.distance(place.round()) < 2.0 * TIE;
            if is_node && let Some(node) = self.nodes().at(place.round().as_isizevec2()) {
                self.solid[node] = false;
            }
        }
    }

    /// Where walls meet at a sharp angle, a node can be left with all its neighbours in one line. Nothing would
    /// determine its displacement across that line, so it is made void.
    fn trim_slivers(&mut self) {
        let mut to_check: Vec<usize> = self.nodes().all().collect();
        while let Some(node) = to_check.pop() {
            let nodes = self.nodes();
            let index = self.grid.index(node);
            let is_linked = |q: &usize| nodes.at(index + stride(*q)).or(nodes.at(index - stride(*q))).is_some();
            if self.solid[node] && (0..4).filter(is_linked).nth(1).is_none() {
                to_check.extend((0..8).filter_map(|q| nodes.at(index + stride(q))));
                self.solid[node] = false;
            }
        }
    }

    /// Nodes that touch only diagonally carry no shear, so a body must be connected along the axes. Small loose
    /// fragments, as at a sharp tip, are made void. A larger one is an error, unless it `allows_pieces`.
    fn check_whole(&mut self, allows_pieces: bool) -> Result<()> {
        /// More nodes than this are a piece of the body.
        const LARGEST_FRAGMENT: usize = 3;
        loop {
            let mut groups = self.groups();
            groups.sort_by_key(Vec::len);
            let Some((_, loose)) = groups.split_last() else {
                return Err(Error::at_key("lattice.resolution", "no node lies in the body: raise the resolution"));
            };
            let (fragments, pieces) = loose.split_at(loose.partition_point(|group| group.len() <= LARGEST_FRAGMENT));
            if !allows_pieces && let Some(piece) = pieces.first() {
                let place = brief_point(self.grid.position(piece[0]), 3);
                return Err(Error::input(format!(
                    "on this lattice a piece near {place} is cut off from the body. Thicken the body there, or raise \
                     the resolution"
                )));
            }
            if fragments.is_empty() {
                return Ok(());
            }
            for node in fragments.iter().flatten() {
                self.solid[*node] = false;
            }
            self.trim_slivers();
        }
    }

    /// The connected components of the solid nodes, by links along the axes.
    fn groups(&self) -> Vec<Vec<usize>> {
        let nodes = self.nodes();
        let mut is_reached = vec![false; self.solid.len()];
        let mut groups = Vec::new();
        for first in nodes.all() {
            if std::mem::replace(&mut is_reached[first], true) {
                continue;
            }
            let mut group = vec![first];
            let mut next = 0;
            while let Some(node) = group.get(next) {
                let index = self.grid.index(*node);
                let neighbours = NodeIndex::AXES.into_iter().flat_map(|step| [index + step, index - step]);
                let solid = neighbours.filter_map(|other| nodes.at(other));
                group.extend(solid.filter(|other| !std::mem::replace(&mut is_reached[*other], true)));
                next += 1;
            }
            groups.push(group);
        }
        groups
    }
}

/// Splits a facet where it passes a row or a column of nodes.
pub(crate) fn pieces_of(wall: usize, line: Segment, grid: Grid) -> Vec<WallPiece> {
    let in_cells = Segment::new(grid.in_cells(line.from), grid.in_cells(line.to));
    let tie = TIE / in_cells.length();
    let mut shares = Vec::new();
    for axis in Axis::BOTH.into_iter().filter(|axis| in_cells.span()[*axis].abs() > TIE) {
        let bounds = in_cells.bounds();
        let passed = bounds.origin[axis].ceil() as isize..=bounds.upper_right()[axis].floor() as isize;
        shares.extend(passed.map(|index| (index as f64 - in_cells.from[axis]) / in_cells.span()[axis]));
    }
    shares.retain(|share| (tie..1.0 - tie).contains(share));
    shares.extend([0.0, 1.0]);
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|later, earlier| *later < 1.0 && *later - *earlier < tie);
    let normal = line.normal();
    let point = |share: f64| if share == 1.0 { line.to } else { line.point(share) };
    let piece = |ends: &[f64]| {
        // A wall that runs along a line of nodes belongs to the cell on the side of the body.
        let inside = in_cells.point(f64::midpoint(ends[0], ends[1])) - 2.0 * TIE * normal;
        let line = Segment::new(point(ends[0]), point(ends[1]));
        WallPiece { wall, line, normal, cell: inside.floor().as_isizevec2() }
    };
    shares.windows(2).map(piece).collect()
}

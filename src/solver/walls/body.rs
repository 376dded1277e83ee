//! The body on the lattice: its solid nodes, and the links that its walls cut.

use super::clearance;
use super::outline::{Curve, Outline, Spot};
use crate::error::{Error, Result};
use crate::scenario::{Scenario, Wall};
use crate::scheme::collision::VELOCITIES;
use crate::solver::fields::{Grid, Solid};
use crate::task::Task;

/// A link along which population `q` would reach `node` from the void.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub node: usize,
    pub q: usize,
    /// The share of the link between the node and the wall.
    pub fraction: f64,
    pub spot: Spot,
    pub holds: bool,
}

pub(in crate::solver) struct Body {
    grid: Grid,
    periodic: [bool; 2],
    outline: Outline,
    holds: Vec<bool>,
    solid: Vec<bool>,
}

impl Body {
    pub fn new(scenario: &Scenario, grid: Grid, task: &Task) -> Result<Self> {
        let outline = Outline::new(scenario, 3.0 * grid.dx);
        clearance::check(scenario, &outline, grid)?;
        let mut solid = vec![true; grid.nodes()];
        for (_, curve) in &outline.curves {
            task.check()?;
            let [low, high] = match curve {
                Curve::Side(_) => continue,
                Curve::Rim(_) => [0, grid.nodes() - 1],
                Curve::Hole(hole) => {
                    [-1.0, 1.0].map(|way| grid.node_at([0, 1].map(|axis| hole.centre[axis] + way * hole.reach()[axis])))
                }
            };
            let row = |j: usize| j * grid.nx + low % grid.nx..=j * grid.nx + high % grid.nx;
            for node in (low / grid.nx..=high / grid.nx).flat_map(row) {
                solid[node] &= !curve.excludes(grid.position(node), outline.size);
            }
        }
        let holds = scenario.walls().map(Wall::holds).collect();
        let mut body = Self { grid, periodic: scenario.periodic(), outline, holds, solid };
        body.trim_slivers();
        body.check_whole()?;
        Ok(body)
    }

    pub fn solid(&self) -> Solid {
        self.solid.contains(&false).then(|| self.solid.as_slice().into())
    }

    /// The solid node at `offset` from `node`, if there is one.
    pub(super) fn neighbour(&self, node: usize, offset: [isize; 2]) -> Option<usize> {
        let along = |axis: usize, index: usize, count: usize| {
            let moved = index as isize + offset[axis];
            (self.periodic[axis] || (0..count as isize).contains(&moved))
                .then(|| moved.rem_euclid(count as isize) as usize)
        };
        let Grid { nx, ny, .. } = self.grid;
        Some(along(1, node / nx, ny)? * nx + along(0, node % nx, nx)?).filter(|other| self.solid[*other])
    }

    pub(super) fn cuts(&self) -> Vec<Cut> {
        let links =
            (0..self.grid.nodes()).filter(|node| self.solid[*node]).flat_map(|node| (0..8).map(move |q| (node, q)));
        links
            .filter(|&(node, q)| self.neighbour(node, VELOCITIES[q].map(|c| -c)).is_none())
            .map(|(node, q)| self.cut(node, q))
            .collect()
    }

    fn cut(&self, node: usize, q: usize) -> Cut {
        let from = self.grid.position(node);
        let point =
            |fraction: f64| [0, 1].map(|axis| from[axis] - fraction * VELOCITIES[q][axis] as f64 * self.grid.dx);
        let to = point(1.0);
        let through = |(wall, curve): &(usize, Curve), fraction: f64| {
            let spot = Spot { wall: *wall, at: point(fraction), normal: curve.normal(point(fraction)) };
            Cut { node, q, fraction, spot, holds: self.holds[*wall] }
        };
        let (curves, size) = (&self.outline.curves, self.outline.size);
        // The first wall on the way counts. Through a corner, a prescribed displacement wins.
        let order = |cut: &Cut| cut.fraction - 1e-9 * f64::from(cut.holds);
        let crossed = curves
            .iter()
            .filter(|entry| entry.1.excludes(to, size))
            .map(|entry| through(entry, entry.1.crossing(from, to)));
        crossed.min_by(|a, b| order(a).total_cmp(&order(b))).unwrap_or_else(|| {
            // The link ends at a trimmed sliver, where the nearest wall is taken to be.
            let depth = |entry: &(usize, Curve)| entry.1.clearance(to, size);
            through(
                curves.iter().fold(&curves[0], |best, other| if depth(other) < depth(best) { other } else { best }),
                1.0,
            )
        })
    }

    /// Where walls meet at a sharp angle, a node can be left with all its neighbours in one line. Nothing would
    /// determine its displacement across that line, so it joins the void.
    fn trim_slivers(&mut self) {
        let mut doubtful: Vec<usize> = (0..self.solid.len()).collect();
        while let Some(node) = doubtful.pop() {
            let is_linked = |q: &usize| [*q, q + 4].iter().any(|q| self.neighbour(node, VELOCITIES[*q]).is_some());
            if self.solid[node] && (0..4).filter(is_linked).nth(1).is_none() {
                self.solid[node] = false;
                doubtful.extend(VELOCITIES.into_iter().filter_map(|offset| self.neighbour(node, offset)));
            }
        }
    }

    /// Nodes that touch only at corners carry no shear, so a body must hang together along the axes.
    fn check_whole(&self) -> Result<()> {
        let Some(first) = self.solid.iter().position(|solid| *solid) else {
            return Err(Error::at_key("hole", "nothing of the body is left: make the holes smaller"));
        };
        let (mut reached, mut open) = (vec![false; self.solid.len()], vec![first]);
        reached[first] = true;
        while let Some(node) = open.pop() {
            let next = [[1, 0], [-1, 0], [0, 1], [0, -1]].into_iter().filter_map(|offset| self.neighbour(node, offset));
            open.extend(next.filter(|other| !std::mem::replace(&mut reached[*other], true)));
        }
        let (inside, outside): (Vec<usize>, Vec<usize>) =
            (0..reached.len()).filter(|n| self.solid[*n]).partition(|n| reached[*n]);
        let Some(&loose) = if inside.len() < outside.len() { &inside } else { &outside }.first() else { return Ok(()) };
        let [x, y] = self.grid.position(loose).map(|part| crate::number::brief(part, 3));
        Err(Error::at_key(
            "hole",
            format!(
                "on this lattice a piece near x = {x}, y = {y} is cut off from the body. Move or shrink the holes there"
            ),
        ))
    }
}

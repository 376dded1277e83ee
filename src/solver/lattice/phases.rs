//! Which material each node and each point of a body has. The materials of a composite are called its *phases*.

use std::sync::Arc;

use super::grid::{Grid, SolidNodes};
use crate::geometry::{Region, Vector};
use crate::scenario::Material;

/// A point within this many cells of a piece is on its edge. This is ten times the distance between a curve and its
/// facets.
pub(crate) const ON_A_WALL: f64 = 1e-3;

#[derive(Debug)]
pub(crate) struct Phases {
    grid: Grid,
    pub materials: Vec<Material>,
    /// The connected pieces with their phases. A point on a bond belongs to the first that has it.
    pieces: Vec<(Arc<Region>, usize)>,
    /// For each phase, the nodes that are solved for.
    solved: Vec<Vec<bool>>,
    of_node: Vec<u8>,
}

/// The rest follows from these.
impl PartialEq for Phases {
    fn eq(&self, other: &Self) -> bool {
        (self.grid, &self.materials, &self.solved) == (other.grid, &other.materials, &other.solved)
    }
}

impl Phases {
    pub fn new(
        body: SolidNodes,
        materials: Vec<Material>,
        pieces: Vec<(Arc<Region>, usize)>,
        solved: Vec<Vec<bool>>,
    ) -> Self {
        let mut phases = Self { grid: body.grid, materials, pieces, solved, of_node: Vec::new() };
        let mut of_node = vec![0; body.grid.nodes()];
        for node in body.all() {
            let solved_in = phases.solved.iter().position(|solved| solved[node]);
            of_node[node] = solved_in.unwrap_or_else(|| phases.at(body.grid.position(node))) as u8;
        }
        phases.of_node = of_node;
        phases
    }

    #[inline]
    pub fn of_node(&self, node: usize) -> usize {
        usize::from(self.of_node[node])
    }

    /// A node that lies on a bond, or in a sharp tip, is in none of these. Its values are extrapolated.
    pub fn nodes(&self, phase: usize) -> SolidNodes<'_> {
        SolidNodes { grid: self.grid, solid: Some(&self.solved[phase]) }
    }

    /// The phase at a point. Outside the body, that of the nearest wall.
    pub fn at(&self, point: Vector) -> usize {
        let images = || self.grid.rectangle().images(self.grid.periodic).map(|offset| point + offset);
        let reach = ON_A_WALL * self.grid.dx;
        let holds = |region: &Region| {
            images().any(|image| region.frame.grown(reach).contains(image) && region.is_within(reach, image))
        };
        if let Some((_, phase)) = self.pieces.iter().find(|(region, _)| holds(region)) {
            return *phase;
        }
        let distance = |region: &Region| {
            let to_walls = images().filter_map(|image| Some(region.nearest_wall(image)?.at.distance(image)));
            to_walls.fold(f64::INFINITY, f64::min)
        };
        let distances = self.pieces.iter().map(|(region, phase)| (distance(region), *phase));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, phase)| phase)
    }
}

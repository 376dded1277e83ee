//! The subdomains of a body of several materials. Each is a body with walls, on its own part of the common grid.

use std::sync::Arc;

use super::raster::Raster;
use super::{DiscreteBody, clearance};
use crate::error::{Error, Result};
use crate::geometry::{Axis, Bond, MaterialPiece, Partition, Rectangle, Vector};
use crate::scenario::{Material, Scenario, Wall};
use crate::solver::lattice::grid::{Grid, NodeIndex, TIE};
use crate::solver::lattice::phases::Phases;
use crate::solver::lattice::shape_functions;
use crate::task::Task;

/// A node that lies on a bond, or in a sharp tip of a subdomain. Nodes of one subdomain near it stand for it.
#[derive(Debug)]
pub(super) struct LeftOutNode {
    node: usize,
    subdomain: usize,
    weights: Vec<(usize, f64)>,
}

impl DiscreteBody {
    pub(super) fn divide(&mut self, partition: Partition, task: &Task) -> Result<()> {
        if partition.pieces.iter().any(|piece| piece.region.rings.is_empty()) {
            let problem = "one material fills the whole body. Remove the regions, and give its values in [material]";
            return Err(Error::at_key("region", problem));
        }
        if !self.scenario.is_submodel() {
            clearance::check_layers(&self.scenario, &self.region, &partition, task)?;
        }
        let materials = self.scenario.materials();
        let scenario = self.scenario.for_subdomains(&self.region);
        // In a formula, `density` is that of the piece, while `young` and `nu` stay those of the scenario.
        let with_density_of = |piece: &Material| Material { density: piece.density, ..scenario.material };
        let mut solved = vec![vec![false; self.grid.nodes()]; materials.len()];
        let mut pieces = Vec::new();
        for (number, MaterialPiece { phase, region, bonds }) in partition.pieces.into_iter().enumerate() {
            let grid = part_of(self.grid, region.frame, region.periodic);
            let raster = Raster::new(&scenario, &region, grid, task)?;
            // The stiffer side, which comes later, holds the softer one and receives its traction.
            let with_wall = |bond: Bond| (bond, if bond.other > number { Wall::Fixed } else { Wall::Free });
            let subdomain = Self {
                scenario: Scenario { material: with_density_of(&materials[phase]), ..scenario.clone() },
                material: materials[phase],
                region: Arc::new(region),
                grid,
                solid: raster.solid(),
                pieces: raster.pieces,
                phases: None,
                subdomains: Vec::new(),
                left_out: Vec::new(),
                bonds: bonds.into_iter().map(with_wall).collect(),
                whole_grid: self.grid,
            };
            for node in subdomain.nodes().all() {
                solved[phase][subdomain.node_in_body(node)] = true;
            }
            pieces.push((subdomain.region.clone(), phase));
            self.subdomains.push(Arc::new(subdomain));
        }
        // The two rasters may trim a sharp tip differently.
        if let Some(solid) = &mut self.solid {
            *solid = (0..solid.len()).map(|node| solid[node] || solved.iter().any(|solved| solved[node])).collect();
        }
        // A point on the rim of a region counts as part of that region.
        pieces.sort_by_key(|(_, phase)| materials[*phase] == self.material);
        let phases = Phases::new(self.nodes(), materials, pieces, solved);
        let nodes = self.nodes();
        let left_out = nodes.all().filter(|node| !phases.nodes(phases.of_node(*node)).is_solid(*node));
        self.left_out = left_out
            .map(|node| self.stand_in_for(node, &phases.materials[phases.of_node(node)]))
            .collect::<Result<_>>()?;
        self.phases = Some(Arc::new(phases));
        Ok(())
    }

    fn stand_in_for(&self, node: usize, material: &Material) -> Result<LeftOutNode> {
        let alike = self.subdomains.iter().enumerate().filter(|(_, subdomain)| subdomain.material == *material);
        let images = || self.region.frame.images(self.grid.periodic).map(|offset| self.grid.position(node) + offset);
        let places = alike.flat_map(|(number, subdomain)| {
            images().filter_map(move |at| Some((subdomain.region.nearest_wall(at)?.at.distance(at), number, at)))
        });
        let (_, subdomain, at) = places.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let nodes = self.subdomains[subdomain].nodes();
        let weights = shape_functions::extension(nodes, nodes.grid.in_cells(at).round().as_isizevec2())?;
        Ok(LeftOutNode { node, subdomain, weights })
    }

    /// The planes of the whole body, from those of its subdomains.
    pub fn joined<const N: usize>(&self, of_subdomains: &[[Vec<f64>; N]]) -> [Vec<f64>; N] {
        let mut planes: [Vec<f64>; N] = self.grid.planes();
        for (subdomain, own) in self.subdomains.iter().zip(of_subdomains) {
            for node in subdomain.nodes().all() {
                let in_body = subdomain.node_in_body(node);
                planes.iter_mut().zip(own).for_each(|(plane, own)| plane[in_body] = own[node]);
            }
        }
        for LeftOutNode { node, subdomain, weights } in &self.left_out {
            for (plane, own) in planes.iter_mut().zip(&of_subdomains[*subdomain]) {
                plane[*node] = weights.iter().map(|(near, weight)| weight * own[*near]).sum();
            }
        }
        planes
    }

    /// The planes of each subdomain, from a `force` on each node of the whole body. No force or moment is lost.
    pub fn shared_among_subdomains(&self, force: impl Fn(usize) -> Vector) -> Vec<[Vec<f64>; 2]> {
        let mut shared: Vec<[Vec<f64>; 2]> = self.subdomains.iter().map(|subdomain| subdomain.grid.planes()).collect();
        let mut add = |subdomain: usize, node: usize, force: Vector| {
            for axis in Axis::BOTH {
                shared[subdomain][axis][node] += force[axis];
            }
        };
        for (number, subdomain) in self.subdomains.iter().enumerate() {
            subdomain.nodes().all().for_each(|node| add(number, node, force(subdomain.node_in_body(node))));
        }
        for LeftOutNode { node, subdomain, weights } in &self.left_out {
            for (near, weight) in weights {
                add(*subdomain, *near, *weight * force(*node));
            }
        }
        shared
    }

    /// The number that a solid node has in the whole body.
    pub fn node_in_body(&self, node: usize) -> usize {
        let whole = self.whole_grid;
        let first = ((self.grid.origin - whole.origin) / whole.dx).round().as_isizevec2();
        let NodeIndex { x, y } = whole.wrapped(first + self.grid.index(node));
        y as usize * whole.nx + x as usize
    }

    /// The position of a solid node within the frame of the whole body.
    pub fn position_in_body(&self, node: usize) -> Vector {
        self.whole_grid.position(self.node_in_body(node))
    }

    /// The values of a plane of the whole body at the solid nodes of this subdomain.
    pub fn own_part_of(&self, plane: &[f64]) -> Vec<f64> {
        let value = |node: usize| if self.nodes().is_solid(node) { plane[self.node_in_body(node)] } else { 0.0 };
        (0..self.grid.nodes()).map(value).collect()
    }
}

/// The cells of a grid that cover a rectangle. They may lie beyond a periodic side.
fn part_of(whole: Grid, frame: Rectangle, periodic: [bool; 2]) -> Grid {
    let first = ((frame.origin - whole.origin) / whole.dx + TIE).floor();
    let end = ((frame.upper_right() - whole.origin) / whole.dx - TIE).ceil();
    let [nx, ny] = Axis::BOTH.map(|axis| (end - first)[axis].max(1.0) as usize);
    Grid { nx, ny, dx: whole.dx, origin: whole.origin + first * whole.dx, periodic }
}

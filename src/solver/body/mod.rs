//! A body on its lattice, which is the same for statics and for waves.
//!
//! Begin with [`DiscreteBody`]. [`raster`] finds its solid nodes, [`cut_links`] the links that cross its walls, and
//! [`clearance`] refuses features that are too small for the lattice. [`subdomains`] divides a body of several
//! materials into bodies of one.

pub(super) mod clearance;
pub(super) mod cut_links;
pub(super) mod raster;
mod subdomains;

use self::raster::{Raster, WallPiece};
use self::subdomains::LeftOutNode;
use super::lattice::grid::{Grid, SolidMask, SolidNodes};
use super::lattice::phases::{ON_A_WALL, Phases};
use crate::error::Result;
use crate::geometry::Bond;
use crate::geometry::{Region, Vector};
use crate::notice::Notice;
use crate::scenario::Scenario;
use crate::scenario::{Material, Wall};
use crate::task::Task;
use std::sync::Arc;

/// Both kinds of problem dereference to this.
#[derive(Debug)]
pub(crate) struct DiscreteBody {
    pub scenario: Scenario,
    /// That of the scenario, except in a subdomain.
    pub material: Material,
    pub region: Arc<Region>,
    pub grid: Grid,
    pub solid: SolidMask,
    /// The walls, cut at every row and column of nodes.
    pub(super) pieces: Vec<WallPiece>,
    /// For a body of several materials.
    pub phases: Option<Arc<Phases>>,
    /// Its connected pieces of one material, the softest first. Each is a body with walls on a part of the grid.
    pub subdomains: Vec<Arc<DiscreteBody>>,
    /// The solid nodes that none of them has.
    left_out: Vec<LeftOutNode>,
    /// For a subdomain: its bonds, each with the wall that it is for this side.
    pub bonds: Vec<(Bond, Wall)>,
    /// The grid of the whole body.
    whole_grid: Grid,
}

impl DiscreteBody {
    /// Also returns the warnings about the scenario.
    pub(super) fn new(scenario: &Scenario, task: &Task) -> Result<(Self, Vec<Notice>)> {
        let region = scenario.region();
        let mut notices = scenario.warnings(&region)?;
        let grid = Grid {
            nx: scenario.resolution(),
            ny: scenario.rows()?,
            dx: scenario.spacing(),
            origin: region.frame.origin,
            periodic: region.periodic,
        };
        let (solid, pieces) = if scenario.has_walls() {
            // The cut edges of a submodel may pass close to a wall.
            if !scenario.is_submodel() {
                clearance::check(scenario, &region, task)?;
            }
            let raster = Raster::new(scenario, &region, grid, task)?;
            (raster.solid(), raster.pieces)
        } else {
            (None, Vec::new())
        };
        let mut body = Self {
            scenario: scenario.clone(),
            material: scenario.material,
            region: Arc::new(region),
            grid,
            solid,
            pieces,
            phases: None,
            subdomains: Vec::new(),
            left_out: Vec::new(),
            bonds: Vec::new(),
            whole_grid: grid,
        };
        if scenario.is_composite() {
            let partition = scenario.partition(&body.region);
            notices.extend(scenario.idle_regions(|region| partition.has_bond_along(region)));
            body.divide(partition, task)?;
        } else {
            notices.extend(scenario.idle_regions(|_| false));
        }
        Ok((body, notices))
    }

    pub fn nodes(&self) -> SolidNodes<'_> {
        SolidNodes { grid: self.grid, solid: self.solid.as_deref() }
    }

    /// The condition of each wall, by its number. The bonds come last.
    pub fn conditions(&self) -> Vec<&Wall> {
        self.scenario.walls().map(|(_, wall)| wall).chain(self.bonds.iter().map(|(_, wall)| wall)).collect()
    }

    /// The bond with this wall number. `None` for a wall of the scenario.
    pub fn bond(&self, wall: usize) -> Option<Bond> {
        if self.bonds.is_empty() {
            return None;
        }
        Some(self.bonds[wall.checked_sub(self.scenario.walls().count())?].0)
    }

    pub fn material_of(&self, node: usize) -> &Material {
        self.phases.as_ref().map_or(&self.material, |phases| &phases.materials[phases.of_node(node)])
    }

    pub fn material_at(&self, point: Vector) -> &Material {
        self.phases.as_ref().map_or(&self.material, |phases| &phases.materials[phases.at(point)])
    }

    /// Planes that depend on the material. `in_phase` gives them on the nodes of one material, and zero elsewhere.
    pub(super) fn by_phase<const N: usize>(
        &self,
        mut in_phase: impl FnMut(&Material, SolidNodes) -> Result<[Vec<f64>; N]>,
    ) -> Result<[Vec<f64>; N]> {
        let Some(phases) = &self.phases else { return in_phase(&self.material, self.nodes()) };
        let mut planes: [Vec<f64>; N] = self.grid.planes();
        for (phase, material) in phases.materials.iter().enumerate() {
            let solid: Vec<bool> = (0..self.grid.nodes())
                .map(|node| self.nodes().is_solid(node) && phases.of_node(node) == phase)
                .collect();
            let own = in_phase(material, SolidNodes { grid: self.grid, solid: Some(&solid) })?;
            planes.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, value)| *sum += value);
        }
        Ok(planes)
    }

    /// The subdomains, or this body itself if it has one material.
    pub fn homogeneous_parts(&self) -> impl Iterator<Item = &Self> {
        self.subdomains.iter().map(|subdomain| &**subdomain).chain(self.subdomains.is_empty().then_some(self))
    }

    /// Whether a point lies in the body, or on the true curve of a wall.
    pub fn touches(&self, point: Vector) -> bool {
        self.region.is_within(ON_A_WALL * self.grid.dx, point)
    }

    /// The typical stress for a displacement of this size: E u/L.
    pub fn stress_for(&self, displacement: f64) -> f64 {
        self.scenario.material.planar_young() * displacement / self.region.frame.longer_side()
    }

    /// What errors of the stress are relative to: `stress`, unless it is only the round-off of a rigid motion.
    pub(super) fn stress_scale(&self, stress: f64, displacement: f64) -> f64 {
        const RIGID_STRESS: f64 = 1e-12;
        let typical = self.stress_for(displacement);
        if stress > RIGID_STRESS * typical { stress } else { typical }
    }

    /// The lattice has a row or column of void beyond each wall along a side.
    pub(super) fn margin(&self) -> [usize; 2] {
        self.grid.periodic.map(|periodic| usize::from(!periodic))
    }

    pub(super) fn lattice_shape(&self) -> [usize; 2] {
        [self.grid.nx + 2 * self.margin()[0], self.grid.ny + 2 * self.margin()[1]]
    }

    pub(super) fn lattice_place(&self, node: usize) -> [usize; 2] {
        [node % self.grid.nx + self.margin()[0], node / self.grid.nx + self.margin()[1]]
    }

    /// Maps a place on the lattice to its node of the body, if it has one.
    pub(super) fn solid_nodes(&self) -> impl Fn([usize; 2]) -> Option<usize> + Sync {
        let margin = self.margin();
        move |[x, y]| {
            let i = x.wrapping_sub(margin[0]);
            let j = y.wrapping_sub(margin[1]);
            let node = (i < self.grid.nx && j < self.grid.ny).then(|| j * self.grid.nx + i)?;
            self.solid.as_ref().is_none_or(|solid| solid[node]).then_some(node)
        }
    }
}

//! The stress near a wall, from an exact solution that is fitted to the displacement of the nodes nearby.
//!
//! The nodes beside a wall have the worst stress of the lattice, but the displacement a few cells inside is good. So a
//! [`patch`] fits a sum of [`exact_solutions`] to it, and makes that sum meet the condition of the true wall. This is a
//! local Trefftz method, with the [`sources`] of the method of fundamental solutions. It only reads the lattice.
//!
//! [`pieces`] has the true body, and [`side`] the part of a piece in one patch. Each side has a [`local_solution`], which
//! includes one for its [`loads`]. The [`conditions`] on them are met by [`least_squares`].

mod conditions;
mod exact_solutions;
mod least_squares;
mod loads;
mod local_solution;
mod patch;
pub(crate) mod pieces;
mod side;
mod sources;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use self::patch::Patch;
use self::pieces::SteadyBody;
use self::side::PatchFrame;
use crate::geometry::{Rectangle, Vector};
use crate::solver::NodeIndex;
use crate::stress::PointValues;

/// The middles of the patches are this many cells apart.
const PITCH: f64 = 5.0;
/// The fit gives the values up to the first of these distances from a wall, in cells. By the second it has faded out.
const REACH: [f64; 2] = [4.0, 6.0];
/// The nodes resolve a force with a larger radius than this, in cells.
const WIDE_FORCE: f64 = 5.0;

/// The fits of one steady state. Each is made when a value is first asked of it.
#[derive(Debug)]
pub(crate) struct WallStress {
    pub body: SteadyBody,
    patches: Mutex<HashMap<NodeIndex, Option<Arc<Patch>>>>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LocalValues {
    /// The point that was asked for, or the nearest point of a wall if that lies outside.
    pub at: Vector,
    pub values: PointValues,
    /// How much the fit misses the nodes and the walls by, as a stress at this point.
    pub misfit: f64,
    pub is_fitted: bool,
}

impl WallStress {
    pub fn new(body: SteadyBody) -> Self {
        Self { body, patches: Mutex::default() }
    }

    /// The values on one side of any bond. `None` where no fit can be made.
    pub fn at(&self, phase: usize, point: Vector) -> Option<LocalValues> {
        self.patch_of(point)?.values(&self.body, phase, point)
    }

    /// How much the fit counts at a point, against the nodes: 1 near a wall, a bond, a force or a jump, and 0 far from them.
    pub fn share_at(&self, point: Vector) -> f64 {
        let problem = &self.body.problem;
        let spacing = problem.grid.dx;
        let [near, far] = REACH.map(|cells| cells * spacing);
        let mut distance = far;
        for piece in &self.body.pieces {
            for offset in self.body.images(Rectangle::centred(point, Vector::splat(far)), piece.outline.frame) {
                let image = point + offset;
                let to_a_wall = piece.outline.nearest_wall(image).map(|wall| wall.at.distance(image));
                let to_jumps = piece.jumps.iter().map(|jump| jump.line.distance(image));
                distance = to_jumps.chain(to_a_wall).fold(distance, f64::min);
            }
        }
        for force in self.body.forces.iter().filter(|force| force.radius < WIDE_FORCE * spacing) {
            let images = problem.region.frame.images(problem.grid.periodic);
            distance = images.map(|offset| point.distance(force.at + offset) - force.radius).fold(distance, f64::min);
        }
        ((far - distance) / (far - near)).min(1.0)
    }

    /// Points with the same index share a fit. The patches lie symmetrically round the middle of the lattice.
    pub fn patch_index(&self, point: Vector) -> NodeIndex {
        let grid = self.body.problem.grid;
        ((point - grid.rectangle().centre()) / (PITCH * grid.dx)).round().as_isizevec2()
    }

    /// Makes the fits that these points need side by side, so that reading them is then quick.
    pub fn prepare(&self, points: impl Iterator<Item = Vector>) {
        let near_walls = points.filter(|point| self.share_at(*point) > 0.0);
        let one_of_each: HashMap<_, _> = near_walls.map(|point| (self.patch_index(point), point)).collect();
        one_of_each.into_par_iter().for_each(|(_, point)| drop(self.patch_of(point)));
    }

    fn patch_of(&self, point: Vector) -> Option<Arc<Patch>> {
        let grid = self.body.problem.grid;
        let index = self.patch_index(point);
        let patches = || self.patches.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = patches().get(&index) {
            return known.clone();
        }
        let frame =
            PatchFrame { centre: grid.rectangle().centre() + PITCH * grid.dx * index.as_dvec2(), spacing: grid.dx };
        let patch = Patch::fit(&self.body, frame).map(Arc::new);
        patches().insert(index, patch.clone());
        patch
    }
}

#[cfg(test)]
mod tests;

//! The steady state of a body with walls, by solving the lattice equations at once.
//!
//! In a steady state the lattice is a [`truss`]: each link has one displacement, and pulls equally on its two nodes.
//! Those displacements are the [`unknowns`], with a few more for the walls. The [`equations`] say that a step changes
//! nothing. Their [`matrix`] is sparse, and is [factorised](crate::solver::multifrontal) with all materials together.
//!
//! A slender beam resists bending 10¹³ times less than a link resists stretching. The round-off of the factors then
//! shows in the third digit. So [`refinement`] corrects the solution, by residuals which are free of that round-off.
//!
//! A body that is free to move drifts at a steady speed under the small imbalance of its discrete loads. The speed
//! of each free motion is then one more unknown, so that the answer is the one that stepping gives.

mod cost;
mod equations;
mod factorisation_cache;
mod gmres;
mod matrix;
mod refinement;
mod truss;
mod unknowns;
mod virtual_work;

use self::equations::SteadyEquations;
use super::StaticWalls;
use super::composite::Composite;
use super::rigid_motion::FreeMotions;
use crate::error::Result;
use crate::solver::body::DiscreteBody;
use crate::solver::statics::bulk::Bulk;
use crate::task::Task;
pub(crate) use cost::{DirectCost, MAX_BYTES};
pub(crate) use factorisation_cache::FactorisationCache;
pub(crate) use refinement::Accuracy;

/// The share of the time that the factorisation takes, for the progress bar.
const FACTORISING: f64 = 0.9;

/// A body of one material, or all the subdomains of a composite.
pub(in crate::solver::statics) struct WalledBody<'a> {
    pub whole: &'a DiscreteBody,
    pub parts: Vec<(&'a Bulk, &'a StaticWalls)>,
    pub composite: Option<&'a Composite>,
    pub free_motions: &'a FreeMotions,
}

impl WalledBody<'_> {
    /// The steady populations on the lattice of each part.
    pub fn steady(
        &self,
        cache: &mut FactorisationCache,
        accuracy: Accuracy,
        task: &Task,
    ) -> Result<Vec<[Vec<f64>; 8]>> {
        let equations = SteadyEquations::new(self);
        let inverse = cache.inverse_of(&equations, &task.part(0.0..FACTORISING))?;
        let solution = inverse.solve(&equations, accuracy, &task.part(FACTORISING..1.0))?;
        Ok(equations.population_planes(&solution))
    }
}

//! The steady state of a body with walls, by the capacitance matrix method.
//!
//! A step with walls is a periodic step, plus a correction to each population that comes from a wall, plus the
//! pushes of the balance: f = L f + load + corrections + pushes. The periodic part has an inverse by FFT, up to a
//! uniform displacement. That leaves equations with unknowns along the walls only.
//!
//! Without the pushes they are a dense system with one unknown per link, which is factorised ([`dense`]) or, if large,
//! [`compressed`]. The pushes would make it twice as large and ten times as slow. So [`gmres`] solves the whole system,
//! with the dense one as its [`preconditioner`]. Begin with [`capacitance_system`]. The [`coupled_system`] joins
//! those of several materials.
//!
//! A body that is free to move drifts at a steady speed under the small imbalance of its discrete loads. The speed
//! of each free motion is then one more unknown, so that the answer is the one that stepping gives.

mod capacitance_system;
mod compressed;
mod coupled_system;
mod dense;
mod factorisation_cache;
mod gmres;
mod iteration;
mod memory;
mod periodic_solver;
mod preconditioner;
mod rule_rows;

use self::capacitance_system::{CapacitanceSystem, RightHandSide};
use self::factorisation_cache::{EarlierSolutions, Factorisation, MatrixSignature};
use self::iteration::HomogeneousSystem;
use self::periodic_solver::PeriodicSolver;
use self::preconditioner::Preconditioner;
use super::StaticWalls;
use crate::error::Result;
use crate::geometry::Vector;
use crate::scheme::collision::Moments;
use crate::solver::lattice::fields;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::PopulationIndex;
use crate::task::Task;
pub(crate) use factorisation_cache::FactorisationCache;
pub(crate) use iteration::Accuracy;

/// Each iteration amplifies the slowest motion. With more of them, a motion that only round-off has excited would take
/// over.
pub(crate) const INVERSE_ITERATIONS: usize = 3;

impl StaticWalls {
    /// The steady populations on the problem's lattice.
    pub(in crate::solver) fn steady(
        &self,
        bulk: &Bulk,
        cache: &mut FactorisationCache,
        accuracy: Accuracy,
        task: &Task,
    ) -> Result<[Vec<f64>; 8]> {
        cache.of_subdomains.clear();
        let Factorisation { periodic_solver, preconditioner, earlier, .. } = self.prepare(bulk, cache, task)?;
        let equations = CapacitanceSystem::new(self, bulk, periodic_solver, RightHandSide::AllLoads);
        let mut system = HomogeneousSystem { equations, preconditioner };
        iteration::solve(&mut system, earlier, accuracy, task)?;
        Ok(system.equations.population_planes(bulk.lattice_shape()))
    }

    /// The decay per step of the slowest motion in the displacement `u`.
    ///
    /// This is inverse iteration. A step changes u by g − K u. A motion that decays at the rate r has K u = r u, so the
    /// steady response to the force g = u is u/r. Using each response as the next force leaves the motion with the
    /// least r.
    pub(in crate::solver) fn slowest_rate(&self, bulk: &Bulk, mut u: [Vec<f64>; 2], task: &Task) -> Result<f64> {
        let mut cache = FactorisationCache::default();
        let Factorisation { periodic_solver, preconditioner, .. } = self.prepare(bulk, &mut cache, task)?;
        let mut rate = f64::NAN;
        for _ in 0..INVERSE_ITERATIONS {
            let equations = CapacitanceSystem::new(self, bulk, periodic_solver, RightHandSide::Force(&u));
            let mut system = HomogeneousSystem { equations, preconditioner };
            iteration::solve(&mut system, &mut EarlierSolutions::default(), Accuracy::Full, task)?;
            let mut answer = bulk.grid.planes();
            for node in bulk.nodes().all() {
                let moments = Moments::of(&system.equations.populations_at(bulk.lattice_place(node)));
                [answer[0][node], answer[1][node]] = moments.displacement(Vector::ZERO).to_array();
            }
            self.free_motions.remove(bulk.nodes(), &mut answer);
            rate = fields::rms(&u) / fields::rms(&answer);
            u = answer;
        }
        Ok(rate)
    }

    /// Factorises the matrix, unless the cache holds it already.
    fn prepare<'a>(
        &self,
        bulk: &Bulk,
        cache: &'a mut FactorisationCache,
        task: &Task,
    ) -> Result<&'a mut Factorisation> {
        if let Some(factorisation) =
            cache.factorisation.take().filter(|factorisation| factorisation.made_for.fits(self, bulk))
        {
            return Ok(cache.factorisation.insert(factorisation));
        }
        if bulk.bonds.is_empty() {
            memory::check_links(&bulk.scenario, &bulk.region, self.wall_step.rules.len() as f64)?;
        }
        let mut periodic_solver = PeriodicSolver::new(bulk);
        let matrix =
            CapacitanceSystem::new(self, bulk, &mut periodic_solver, RightHandSide::AllLoads).plain_matrix(task)?;
        let preconditioner =
            Preconditioner::new(matrix, &self.wall_step, periodic_solver.shape, |done| task.report(0.15 + 0.5 * done))?;
        let made_for = MatrixSignature::of(self, bulk);
        Ok(cache.factorisation.insert(Factorisation {
            made_for,
            periodic_solver,
            preconditioner,
            earlier: EarlierSolutions::default(),
        }))
    }
}

/// The same as [`StaticWalls::steady`], for a body without walls. Its mean momentum is zero.
pub(in crate::solver::statics) fn periodic_steady_state(bulk: &Bulk) -> [Vec<f64>; 8] {
    let mut periodic_solver = PeriodicSolver::new(bulk);
    let mut populations = capacitance_system::streamed_load(bulk, &bulk.force, &periodic_solver);
    periodic_solver.respond(&mut populations);
    let place = |node: usize| bulk.lattice_place(node);
    std::array::from_fn(|q| {
        bulk.nodes().all().map(place).map(|[x, y]| populations.get(PopulationIndex { x, y, q })).collect()
    })
}

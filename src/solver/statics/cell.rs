//! The effective stiffness of a unit cell, from three solves with one factorisation.

use glam::{DMat3, DVec3};

use super::assembly::{Assembly, Discretisation, NodalLoads};
use super::eigenstress::tension;
use super::walls::FactorisationCache;
use crate::error::Result;
use crate::geometry::Vector;
use crate::scenario::MeanLoad;
use crate::scheme::collision::velocity;
use crate::solver::lattice::fields::{self, Fields};
use crate::solver::lattice::grid::stride;
use crate::stress::Stress;
use crate::task::Task;
use crate::uncertain::Uncertain;

/// Takes the mean strain (εxx, εyy, γ) to the mean stress (σxx, σyy, σxy).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CellStiffness(pub DMat3);

/// How a unit cell as a whole responds to its loads.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CellResponse {
    /// Symmetric. The lattice's own matrix is so only to within its error.
    pub stiffness: CellStiffness,
    pub mean_strain: DVec3,
    pub mean_stress: DVec3,
}

impl CellStiffness {
    /// The mean strain under a unit pull along a direction, and no other stress.
    fn strain_under_pull(self, Vector { x, y }: Vector) -> Stress {
        Stress::of_engineering_strain(self.0.inverse() * DVec3::new(x * x, y * y, x * y))
    }

    pub fn young_along(self, direction: Vector) -> f64 {
        self.strain_under_pull(direction).along(direction).recip()
    }

    /// The contraction across a pull, over the stretch along it.
    pub fn nu_along(self, direction: Vector) -> f64 {
        let strain = self.strain_under_pull(direction);
        -strain.along(direction.perp()) / strain.along(direction)
    }

    /// One entry, if the stiffness has this `relative` uncertainty against any strain.
    pub fn entry(self, row: usize, column: usize, relative: f64) -> Uncertain {
        let diagonal = self.0.diagonal();
        Uncertain { value: self.0.col(column)[row], uncertainty: relative * (diagonal[row] * diagonal[column]).sqrt() }
    }

    /// Under σxy alone.
    pub fn shear(self) -> f64 {
        self.0.inverse().z_axis.z.recip()
    }
}

impl CellResponse {
    /// `loads` are the scenario's other loads. The `cache` keeps the solutions, whose sum is the steady state.
    pub(super) fn of(
        cell: &Discretisation,
        mean_load: MeanLoad,
        loads: &NodalLoads,
        cache: &mut FactorisationCache,
        task: &Task,
    ) -> Result<Self> {
        let mut mean_stress_under = |loads: NodalLoads| {
            let assembly = cell.assemble_quietly(loads, task)?;
            assembly.check_balance()?;
            Ok(assembly.mean_stress(&assembly.steady_fields(cache, cache.accuracy(), task)?).components())
        };
        let mut stiffness = DMat3::ZERO;
        for (column, unit) in DVec3::AXES.into_iter().enumerate() {
            let mean_strain = Stress::of_engineering_strain(unit);
            *stiffness.col_mut(column) = mean_stress_under(NodalLoads { mean_strain, ..NodalLoads::none(&cell.body) })?;
        }
        let has_other_loads = !loads.temperature.is_empty() || fields::largest(&loads.planes) > 0.0;
        let without_strain = if has_other_loads { mean_stress_under(loads.clone())? } else { DVec3::ZERO };
        let (mean_strain, mean_stress) = match mean_load {
            MeanLoad::Strain(strain) => (strain, stiffness * strain + without_strain),
            MeanLoad::Stress(stress) => (stiffness.inverse() * (stress - without_strain), stress),
        };
        Ok(Self { stiffness: CellStiffness((stiffness + stiffness.transpose()) / 2.0), mean_strain, mean_stress })
    }
}

impl Assembly {
    /// Over the whole cell, holes included. A sum over the solid nodes would be of first order. So this is the virtual
    /// work of the links and the irregular cells on a uniform strain, which equals the force that crosses the cell.
    fn mean_stress(&self, fields: &Fields) -> Stress {
        let mut integral = Stress::default();
        for (bulk, walls) in self.parts() {
            let stress_at = |node: usize| fields.values(bulk.node_in_body(node)).stress;
            for node in bulk.nodes().all() {
                // Each link counts once, so four of the eight directions are enough.
                for q in 0..4 {
                    let Some(other) = bulk.nodes().at(bulk.grid.index(node) + stride(q)) else { continue };
                    let c = velocity(q);
                    let pull = tension(c, (stress_at(node) + stress_at(other)) / 2.0);
                    integral += pull * Stress { xx: c.x * c.x, yy: c.y * c.y, xy: c.x * c.y };
                }
            }
            integral += walls.map_or(Stress::default(), |walls| walls.stress_integral(stress_at));
        }
        integral / self.grid.nodes() as f64
    }
}

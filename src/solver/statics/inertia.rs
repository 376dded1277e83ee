//! A body that is loaded in proportion to its own displacement. Repeating that finds its slowest motions.

use super::assembly::{Assembly, Discretisation, NodalLoads};
use super::walls::{Accuracy, FactorisationCache};
use crate::error::Result;
use crate::scenario::Material;
use crate::solver::lattice::fields::{self, Fields};
use crate::task::Task;

pub(super) struct InertiaLoading {
    discretisation: Discretisation,
    pub unloaded: Assembly,
    /// The mass per area at each node.
    pub mass: Vec<f64>,
    cache: FactorisationCache,
}

impl InertiaLoading {
    /// The scenario of the `discretisation` has no loads.
    pub fn new(discretisation: Discretisation, mass_of: impl Fn(&Material) -> f64, task: &Task) -> Result<Self> {
        let body = &discretisation.body;
        let mass = (0..body.grid.nodes()).map(|node| mass_of(body.material_of(node))).collect();
        let unloaded = discretisation.assemble_quietly(NodalLoads::none(body), task)?;
        Ok(Self { discretisation, unloaded, mass, cache: FactorisationCache::default() })
    }

    pub fn remove_rigid_motion(&self, u: &mut [Vec<f64>]) {
        match self.unloaded.free_motions() {
            Some(free_motions) => free_motions.remove_with_mass(self.unloaded.nodes(), |node| self.mass[node], u),
            None => u.iter_mut().for_each(|plane| _ = fields::set_mean(plane, 0.0)),
        }
    }

    /// The steady state under the load mass · u.
    pub fn response(&mut self, mut u: [Vec<f64>; 2], task: &Task) -> Result<Fields> {
        task.report(0.0)?;
        u.iter_mut().flat_map(|plane| plane.iter_mut().zip(&self.mass)).for_each(|(value, mass)| *value *= mass);
        let loads = NodalLoads { sampled: Some(u.clone()), planes: u, ..NodalLoads::none(&self.unloaded) };
        // The link rules and the balance have terms in the load, so they are assembled again. The factors stay.
        let assembly = self.discretisation.assemble_quietly(loads, task)?;
        let mut fields = assembly.steady_fields(&mut self.cache, Accuracy::Draft, task)?;
        self.remove_rigid_motion(&mut fields.planes[..2]);
        Ok(fields)
    }
}

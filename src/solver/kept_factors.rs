//! The factorisations of one body on several lattices and in its magnified boxes, shared by cases that differ only in their loads.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::simulation::{Simulation, SolveMethod};
use super::statics::walls::FactorisationCache;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::task::Task;

/// A peak that moves with the load needs new boxes in every case. Only this many lattices keep their factors.
const MOST_KEPT: usize = 20;

/// By the resolution, and by the bits of the lattice's origin and width.
type ByLattice = HashMap<(usize, [u64; 3]), FactorisationCache>;

/// The default keeps nothing, since factors take most of the memory. A clone shares what is kept.
#[derive(Debug, Default, Clone)]
pub(crate) struct KeptFactors(Option<Arc<Mutex<ByLattice>>>);

impl KeptFactors {
    pub fn keeping() -> Self {
        Self(Some(Arc::default()))
    }

    fn kept(&self) -> Option<MutexGuard<'_, ByLattice>> {
        self.0.as_ref().map(|kept| kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Gives what [`Simulation::solved`] gives.
    pub fn solve(&self, scenario: &Scenario, method: SolveMethod, task: &Task) -> Result<Simulation> {
        let frame = scenario.rectangle();
        let lattice = (scenario.resolution(), [frame.origin.x, frame.origin.y, frame.size.x].map(f64::to_bits));
        let mut cache = self.kept().and_then(|kept| kept.get(&lattice).cloned()).unwrap_or_default();
        let simulation = Simulation::solved_with(scenario, method, &mut cache, task)?;
        if let Some(mut kept) = self.kept().filter(|kept| kept.len() < MOST_KEPT) {
            kept.insert(lattice, cache);
        }
        Ok(simulation)
    }
}

//! The factorisations of one body on several lattices, shared by cases that differ only in their loads.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::simulation::{Simulation, SolveMethod};
use super::statics::walls::FactorisationCache;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::task::Task;

type ByResolution = HashMap<usize, FactorisationCache>;

/// The default keeps nothing, since factors take most of the memory.
#[derive(Default)]
pub(crate) struct KeptFactors(Option<Mutex<ByResolution>>);

impl KeptFactors {
    pub fn keeping() -> Self {
        Self(Some(Mutex::default()))
    }

    fn kept(&self) -> Option<MutexGuard<'_, ByResolution>> {
        self.0.as_ref().map(|kept| kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Gives what [`Simulation::solved`] gives.
    pub fn solve(&self, scenario: &Scenario, method: SolveMethod, task: &Task) -> Result<Simulation> {
        let resolution = scenario.resolution();
        let mut cache = self.kept().and_then(|kept| kept.get(&resolution).cloned()).unwrap_or_default();
        let simulation = Simulation::solved_with(scenario, method, &mut cache, task)?;
        if let Some(mut kept) = self.kept() {
            kept.insert(resolution, cache);
        }
        Ok(simulation)
    }
}

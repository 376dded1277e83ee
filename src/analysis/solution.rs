//! The numbers that a user comes for.

use std::sync::Arc;

use super::extremes::{Largest, Peak, largest_displacement, peak_stress};
use super::snapshot::Snapshot;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::solver::{Problem, Simulation, Sizes, Statics};
use crate::task::Task;

#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub snapshot: Snapshot,
    pub largest: Largest,
    pub peak: Peak,
    /// For a body with walls.
    pub statics: Option<Statics>,
}

impl Solution {
    /// `snapshot` is that of the simulation as it stands.
    pub fn of(simulation: &Simulation, snapshot: Snapshot) -> Self {
        let largest = largest_displacement(&snapshot);
        let peak = peak_stress(&snapshot);
        Self { snapshot, largest, peak, statics: simulation.statics() }
    }

    pub fn steady(scenario: &Scenario, task: &Task) -> Result<Self> {
        let mut simulation = Simulation::start(Arc::new(Problem::new(scenario, task)?));
        simulation.jump(None, task)?;
        Ok(Self::of(&simulation, Snapshot::of(&simulation)))
    }

    /// `None` where it lies on a staircase, and so means nothing.
    pub fn reported_peak(&self) -> Option<Peak> {
        Some(self.peak).filter(|peak| !self.snapshot.problem.is_on_staircase(peak.at))
    }

    pub fn sizes(&self) -> Sizes {
        Sizes { u: self.largest.value, stress: self.peak.von_mises }
    }

    pub fn resolution(&self) -> usize {
        self.snapshot.fields.grid.nx
    }
}

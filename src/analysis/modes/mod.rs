//! The natural frequencies of a body, each with its uncertainty from two other lattices.

use std::sync::Arc;

use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use super::uncertainty::advice::Doubt;
use super::uncertainty::features::{Features, softening};
use super::uncertainty::lattice_check::{Compared, LatticeCheck};
use crate::error::Result;
use crate::notice::Notice;
use crate::scenario::Scenario;
use crate::solver::{Mode, Problem, SOLVES_FOR_MODES, SolveRoute, lowest_modes, scenario_of_modes};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The eigenvalue iteration leaves about this relative error.
const LEAST_UNCERTAINTY: f64 = 1e-4;

#[derive(Debug, Clone)]
pub(crate) struct BodyMode {
    /// In cycles per unit of time.
    pub frequency: f64,
    /// Relative. `None` before the check.
    pub uncertainty: Option<f64>,
    /// Its largest displacement is 1.
    pub shape: Snapshot,
}

impl BodyMode {
    pub fn checked(&self) -> Option<Uncertain> {
        Some(Uncertain { value: self.frequency, uncertainty: self.uncertainty? * self.frequency })
    }
}

/// By rising frequency, without the rigid motions.
#[derive(Debug, Clone)]
pub(crate) struct BodyModes {
    pub modes: Vec<BodyMode>,
    /// Those of the comparison lattices.
    pub resolutions: Vec<usize>,
    pub notices: Vec<Notice>,
}

impl BodyModes {
    pub fn unchecked(scenario: &Scenario, count: usize, task: &Task) -> Result<Self> {
        let scenario = scenario_of_modes(scenario)?;
        let found = lowest_modes(&scenario, count, task)?;
        let problem = Arc::new(Problem::new(&scenario, task)?);
        let mode = |Mode { frequency, shape }| BodyMode {
            frequency,
            uncertainty: None,
            shape: Snapshot::of_fields(problem.clone(), shape),
        };
        // A body that nothing holds is usual here, so the mere notes of statics are left out.
        let notices = problem.notices().iter().filter(|notice| !notice.is_note).cloned().collect();
        Ok(Self { modes: found.into_iter().map(mode).collect(), resolutions: Vec::new(), notices })
    }

    /// Solves for the same modes on two other lattices, and compares.
    pub fn checked(mut self, task: &Task) -> Result<Self> {
        let first = Solution::within(self.modes[0].shape.clone(), SolveRoute::DirectToSteady, &|_| true);
        let count = self.modes.len();
        let solve = |scenario: &Scenario, task: &Task| lowest_modes(scenario, count, task);
        let check =
            LatticeCheck::new(first.snapshot.problem.clone(), Features::of(&first), SOLVES_FOR_MODES, task, solve)?;
        let mut worst: f64 = 0.0;
        for (index, mode) in self.modes.iter_mut().enumerate() {
            let of_lattice =
                check.error(Compared::One, |others| (others[index].frequency / mode.frequency - 1.0).abs());
            // A frequency goes as the root of the stiffness.
            let share = (of_lattice + softening(&mode.shape) / 2.0).max(LEAST_UNCERTAINTY);
            mode.uncertainty = Some(share);
            worst = worst.max(share);
        }
        self.resolutions = check.resolutions();
        self.notices.extend(check.too_coarse(Doubt::about("a frequency", worst)));
        Ok(self)
    }
}

#[cfg(test)]
mod tests;

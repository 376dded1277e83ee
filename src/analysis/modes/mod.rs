//! The natural frequencies of a body, each with its uncertainty from two other lattices.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::lattice_choice::LatticeChooser;
use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::number::per_cent;
use crate::remedy::Remedy;
use crate::scenario::Scenario;
use crate::solver::{Mode, Problem, SolveRoute, lowest_modes, scenario_of_modes};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// Finer lattices give a better estimate. They are used if a solve of the finer one takes at most this many seconds.
const MOST_FOR_FINER: f64 = 0.15;
/// The assumed order of convergence, without and with a singular corner.
const ORDERS: [f64; 2] = [2.0, 1.3];
/// The safety factor for the scatter of the errors.
const MARGIN: f64 = 1.5;
/// The eigenvalue iteration leaves about this relative error.
const LEAST_UNCERTAINTY: f64 = 1e-4;
/// A lattice is too coarse above this relative uncertainty. The advised resolution aims at half of it.
const MOST_UNCERTAINTY: f64 = 0.03;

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
        let first = self.modes[0].shape.clone();
        let problem = first.problem.clone();
        let lattices = LatticeChooser::new(&problem.scenario, &problem.region);
        let own = problem.grid.nx;
        let is_singular = !Solution::new(first, None, SolveRoute::DirectToSteady).singularities().is_empty();
        let order = ORDERS[usize::from(is_singular)];

        let finer = [2.0, SQRT_2].into_iter().take(if lattices.cost(2 * own) <= MOST_FOR_FINER { 2 } else { 0 });
        let coarser =
            [SQRT_2.recip(), 0.5].into_iter().filter(|ratio| ratio * own as f64 >= 1.5 * lattices.least as f64);
        for resolution in finer
            .chain(coarser)
            .chain([SQRT_2, 2.0, lattices.least as f64 / own as f64])
            .filter_map(|ratio| lattices.near(ratio * own as f64))
        {
            if self.resolutions.len() == 2 || resolution == own || self.resolutions.contains(&resolution) {
                continue;
            }
            let others = lowest_modes(
                &problem.scenario.clone().with_resolution(resolution),
                self.modes.len(),
                &task.share(self.resolutions.len(), 2),
            );
            task.check()?;
            let Ok(others) = others else { continue };
            let growth = ((own as f64 / resolution as f64).powf(order) - 1.0).abs();
            for (mode, other) in self.modes.iter_mut().zip(others) {
                let estimate = MARGIN * (other.frequency / mode.frequency - 1.0).abs() / growth;
                mode.uncertainty = Some(mode.uncertainty.unwrap_or(LEAST_UNCERTAINTY).max(estimate));
            }
            self.resolutions.push(resolution);
        }
        if self.resolutions.is_empty() {
            return Err(Error::failed("no other lattice fits this body, so its frequencies cannot be checked"));
        }
        self.resolutions.sort_unstable();
        self.notices.extend(self.too_coarse(&lattices, own, order));
        Ok(self)
    }

    fn too_coarse(&self, lattices: &LatticeChooser, own: usize, order: f64) -> Option<Notice> {
        let worst = self
            .modes
            .iter()
            .filter_map(|mode| mode.uncertainty)
            .reduce(f64::max)
            .filter(|worst| *worst > MOST_UNCERTAINTY)?;
        let advised = lattices
            .near(own as f64 * (2.0 * worst / MOST_UNCERTAINTY).powf(order.recip()))
            .filter(|advised| *advised > own);
        let remedy =
            advised.map_or("Ask for fewer modes".to_owned(), |advised| format!("A resolution of {advised} would do"));
        let text = format!("The lattice is too coarse: a frequency may be off by {}. {remedy}.", per_cent(worst, 2));
        Some(Notice::new(text).offering(advised.map(Remedy::Resolution)))
    }
}

#[cfg(test)]
mod tests;

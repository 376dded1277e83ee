//! One result on other lattices, and the error that follows from their differences.
//!
//! Walls cut each lattice differently, so the errors scatter round their power law. The larger of two estimates is
//! therefore used, times a safety factor. The factors were set on the even bodies of
//! `tests/reference/seeded_bodies.toml`, and the tests check them on the odd ones.

use std::sync::Arc;

use super::comparison_lattices::{on_other_lattices, preferred_ratios};
use super::features::Features;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::solver::Problem;
use crate::task::Task;

/// For the scatter of the errors.
const MARGIN_FOR_SEVERAL: f64 = 1.5;
/// For that, and for two lattices that agree by chance.
const MARGIN_FOR_ONE: f64 = 2.0;
/// A further factor, since a difference from a coarser lattice is mostly the scatter of that one.
const MARGIN_IF_COARSER: f64 = 1.3;

/// What is compared between the lattices. It sets the safety factor.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Compared {
    /// The largest change among several numbers, which do not all agree by chance.
    Several,
    /// One number, which may.
    One,
}

#[derive(Debug, Clone)]
pub(crate) struct LatticeCheck<T> {
    pub problem: Arc<Problem>,
    pub features: Features,
    /// By rising resolution.
    others: Vec<OtherLattice<T>>,
}

#[derive(Debug, Clone)]
struct OtherLattice<T> {
    /// Its spacing, over that of the answer.
    coarseness: f64,
    result: T,
}

impl<T> LatticeCheck<T> {
    /// Calls `solve` for two other lattices. On each it costs about as much as this many `solves`.
    ///
    /// # Errors
    /// If no other lattice can be solved.
    pub fn new(
        problem: Arc<Problem>,
        features: Features,
        solves: f64,
        task: &Task,
        solve: impl Fn(&Scenario, &Task) -> Result<T>,
    ) -> Result<Self> {
        let ratios = preferred_ratios(&problem, solves);
        let mut found = on_other_lattices(&problem.scenario_as_run(), &problem.region, ratios, 2, task, solve)?;
        found.sort_by_key(|(resolution, _)| *resolution);
        let own = problem.grid.nx as f64;
        Ok(Self::of_results(problem, features, found.into_iter().map(|(other, result)| (own / other as f64, result))))
    }

    /// Each result comes with its spacing, over that of the answer.
    pub fn of_results(problem: Arc<Problem>, features: Features, results: impl IntoIterator<Item = (f64, T)>) -> Self {
        let others = results.into_iter().map(|(coarseness, result)| OtherLattice { coarseness, result }).collect();
        Self { problem, features, others }
    }

    /// The error of a value. `change` gives how much the value differs in the result of another lattice.
    pub fn error(&self, compared: Compared, change: impl Fn(&T) -> f64) -> f64 {
        let margin = match compared {
            Compared::Several => MARGIN_FOR_SEVERAL,
            Compared::One => MARGIN_FOR_ONE,
        };
        let finest = self.others.iter().map(|other| other.coarseness).fold(1.0, f64::min);
        let estimate = |other: &OtherLattice<T>| {
            let per_change = if other.coarseness > 1.0 {
                MARGIN_IF_COARSER * self.features.error_per_change(other.coarseness)
            } else {
                // A lattice between this one and the finest only guards against a chance agreement. Its own ratio
                // would magnify the scatter.
                self.features.error_per_change(finest)
            };
            per_change * change(&other.result)
        };
        margin * self.others.iter().map(estimate).fold(0.0, f64::max)
    }

    /// The check of something that follows from each result.
    pub fn map<U>(&self, of: impl Fn(&T) -> U) -> LatticeCheck<U> {
        let results = self.others.iter().map(|other| (other.coarseness, of(&other.result)));
        LatticeCheck::of_results(self.problem.clone(), self.features, results)
    }

    pub fn resolutions(&self) -> Vec<usize> {
        self.others.iter().map(|other| (self.problem.grid.nx as f64 / other.coarseness).round() as usize).collect()
    }

    /// Such as "N = 90 and 128".
    pub fn source(&self) -> String {
        format!("N = {}", self.resolutions().iter().map(usize::to_string).collect::<Vec<_>>().join(" and "))
    }
}

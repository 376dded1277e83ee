//! The error estimate for a body with walls.

use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::error::{Error, Result};
use crate::solver::Simulation;
use crate::task::Task;

/// The likely bounds on the errors of a steady state. They hold in about forty-nine cases of fifty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The error of the displacement, relative to the largest displacement. Close to a corner with an infinite stress
    /// the error is larger.
    pub u: f64,
    /// The relative error of the peak von Mises stress. `None` if the peak is at a corner where the true stress is
    /// infinite.
    pub peak: Option<f64>,
    /// Warnings for the user, if the lattice is too coarse or the stress is infinite somewhere.
    pub notices: Vec<String>,
}

impl Simulation {
    /// Solves the same body on two other lattices, and compares.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Scenario::preset("l-bracket")?.with_resolution(40))?;
    /// simulation.skip_to_steady()?;
    /// let uncertainty = simulation.uncertainty()?;
    /// assert!(uncertainty.u < 0.05 && uncertainty.peak.is_none());
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the run is not at its steady state, if the body has no walls, or if no other lattice can be solved.
    pub fn uncertainty(&self) -> Result<Uncertainty> {
        if self.problem().scenario.is_dynamic() {
            return Err(Error::input("waves have no steady state: compare lattices with a study"));
        }
        if !self.problem().scenario.has_walls() {
            return Err(Error::input("a body without walls has a reference: ask for its errors"));
        }
        if !self.is_settled() {
            return Err(Error::input("the run is not at its steady state: run it on, or skip to that state"));
        }
        let estimate = CheckedAnswer::of(&Solution::of(self), &Task::default())?;
        let notices = estimate.notices().into_iter().map(|notice| notice.text).collect();
        Ok(Uncertainty { u: estimate.u, peak: estimate.relative_peak(), notices })
    }
}

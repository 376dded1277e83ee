//! Magnifying a small feature of a body with walls.

use crate::analysis::magnify::Magnified;
use crate::analysis::probes::solution::Solution;
use crate::error::{Error, Result};
use crate::key::MagnifyTarget;
use crate::solver::{Ability, Simulation};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The result of solving one place again, in smaller and smaller boxes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MagnifiedPlace {
    /// The point that was asked for, or the peak.
    pub at: [f64; 2],
    /// The distance between the nodes of the finest box.
    pub spacing: f64,
    /// ux and uy at that point. `None` if it lies in a hole that only the boxes have.
    pub displacement: Option<[f64; 2]>,
    /// σxx, σyy and σxy there. `None` also where the true stress is infinite.
    pub stress: Option<[f64; 3]>,
    /// The largest von Mises stress in the finest box.
    pub peak: f64,
    /// The place of that peak.
    pub peak_at: [f64; 2],
    /// The relative uncertainty of the peak. `None` if it is at a corner where the true stress is infinite.
    pub uncertainty: Option<f64>,
}

impl Simulation {
    /// Magnifies every place that could hold the peak stress, and returns the highest.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Scenario::preset("fillet")?)?;
    /// simulation.skip_to_steady()?;
    /// let fillet = simulation.magnify_peak()?;
    /// assert!((fillet.peak / 229.4 - 1.0).abs() < 0.01);
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the run is not at its steady state, or if the body has no walls.
    pub fn magnify_peak(&self) -> Result<MagnifiedPlace> {
        self.magnified(MagnifyTarget::Peak)
    }

    /// Magnifies the body round a point.
    ///
    /// # Errors
    /// If the run is not at its steady state, if the body has no walls, or if the point lies outside it.
    pub fn magnify(&self, at: [f64; 2]) -> Result<MagnifiedPlace> {
        self.magnified(MagnifyTarget::At(at.into()))
    }

    fn magnified(&self, target: MagnifyTarget) -> Result<MagnifiedPlace> {
        if !self.is_settled() && self.problem().scenario.can(Ability::Magnify) {
            return Err(Error::input("the run is not at its steady state: run it on, or skip to that state"));
        }
        if target.point().is_some_and(|at| !at.is_finite()) {
            return Err(Error::input("the place to magnify must be two finite numbers"));
        }
        let Magnified { mut places, failures } =
            Magnified::of(&Solution::of(self), &[target], &Task::default(), &drop)?;
        failures.into_iter().try_for_each(Err)?;
        let place = places.remove(0);
        let values = place.snapshot().is_near_the_body(place.at).then(|| place.snapshot().values_at(place.at));
        let stress = values.filter(|_| !place.solution.is_singular_at(place.at)).map(|values| values.stress);
        Ok(MagnifiedPlace {
            at: place.at.into(),
            spacing: place.spacing(),
            displacement: values.map(|values| values.u.into()),
            stress: stress.map(|stress| stress.components().into()),
            peak: place.solution.peak.von_mises,
            peak_at: place.solution.peak.at.into(),
            uncertainty: place.checked_peak().map(Uncertain::relative),
        })
    }
}

//! Magnifying: a small feature of a large body, solved again in smaller and smaller boxes. Engineers call it submodelling.
//!
//! A [`level`] is one box, held at the displacement of the level before. A [`refinement`] is the series of boxes round
//! one place, and [`peak_search`] finds the place with the highest stress. The whole series is then repeated more
//! coarsely, which takes the place of the comparison lattices.

mod level;
mod near_a_corner;
mod peak_search;
mod refinement;

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use self::level::WholeBody;
use self::peak_search::FoundPeak;
use self::refinement::Refinement;
use super::probes::corners::Singularity;
use super::probes::snapshot::{MagnifiedBox, Snapshot};
use super::probes::solution::Solution;
use super::uncertainty::checked_answer::{CheckedAnswer, UnseenErrors};
use super::uncertainty::features::Features;
use super::uncertainty::lattice_check::LatticeCheck;
use crate::error::{Error, Result};
use crate::geometry::{Rectangle, Vector};
use crate::key::MagnifyTarget;
use crate::notice::Notice;
use crate::number::{brief_point, per_cent};
use crate::remedy::Remedy;
use crate::solver::{Ability, KeptFactors};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// Each box is held a little too stiffly, in the coarse repetition too. That adds about this share of the stress.
const ERROR_PER_BOX: f64 = 0.002;

/// One place, magnified.
#[derive(Debug, Clone)]
pub(crate) struct Magnification {
    pub target: MagnifyTarget,
    /// The point that was asked for, or the peak.
    pub at: Vector,
    /// The whole body with these boxes. Its peak is the highest stress in the finest.
    pub solution: Solution,
    /// `None` until the last box has been solved and checked.
    pub checked: Option<Arc<CheckedAnswer>>,
}

/// Several places, in the order in which they were asked for.
#[derive(Debug, Clone, Default)]
pub(crate) struct Magnified {
    pub places: Vec<Magnification>,
    /// Why the others could not be magnified.
    pub failures: Vec<Error>,
}

impl Magnification {
    fn unchecked(target: MagnifyTarget, refinement: &Refinement) -> Self {
        let solution = refinement.solution();
        let at = target.point().or(solution.corner_at_peak().map(|corner| corner.at)).unwrap_or(solution.peak.at);
        Self { target, at, solution, checked: None }
    }

    fn of(
        target: MagnifyTarget,
        [body, coarse]: &[Arc<WholeBody>; 2],
        task: &Task,
        show: &dyn Fn(Self),
    ) -> Result<Self> {
        let show = |refinement: &Refinement| show(Self::unchecked(target, refinement));
        let problem = &body.level.snapshot().problem;
        let FoundPeak { refinement, most_elsewhere } = match target {
            MagnifyTarget::Peak => peak_search::find(body, task, &show)?,
            MagnifyTarget::At(point) => {
                problem.scenario.check_point(&problem.region, "the place to magnify", point)?;
                let refinement = peak_search::complete(Refinement::at(body, point), task, &show)?;
                FoundPeak { refinement, most_elsewhere: 0.0 }
            }
        };
        let place = Self::unchecked(target, &refinement);
        // The boxes inherit all that the lattice of the whole body gets wrong.
        let features = Features::of(&body.level.solution);
        let check = LatticeCheck::of_results(problem.clone(), features, refinement.coarser(coarse, task)?);
        let unseen = UnseenErrors {
            steady: None,
            most_elsewhere: most_elsewhere.max(refinement.most_unresolved()),
            of_stress: ERROR_PER_BOX * refinement.boxes.len() as f64,
        };
        let checked = CheckedAnswer::new(place.solution.clone(), check, unseen);
        Ok(Self { checked: Some(Arc::new(checked)), ..place })
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.solution.snapshot
    }

    pub fn is_checked(&self) -> bool {
        self.checked.is_some()
    }

    /// The singular place at which the peak lies.
    pub fn corner(&self) -> Option<Singularity> {
        self.solution.corner_at_peak()
    }

    pub fn spacing(&self) -> f64 {
        self.snapshot().boxes.last().map_or(self.snapshot(), |finest| &finest.snapshot).fields.grid.dx
    }

    /// The part of the finest box that can be read.
    pub fn interior(&self) -> Rectangle {
        self.snapshot().boxes.last().map_or(self.snapshot().problem.region.frame, |finest| finest.interior)
    }

    /// `None` at a singular place, and before the check.
    pub fn checked_peak(&self) -> Option<Uncertain> {
        self.checked.as_ref()?.peak
    }

    pub fn is_too_uncertain(&self) -> bool {
        self.checked.as_ref().is_some_and(|checked| checked.doubt_of_peak().is_too_large())
    }

    fn notice(&self) -> Option<Notice> {
        let share = self.is_too_uncertain().then_some(self.checked_peak()?.relative())?;
        Some(Notice::new(format!(
            "The magnified peak at {} may be off by {}. The boxes depend on the lattice of the whole body: raise the \
             resolution.",
            brief_point(self.solution.peak.at, 4),
            per_cent(share, 2)
        )))
    }
}

impl Magnified {
    /// `solution` is a steady state. `show` is called after each box, with all that is known so far.
    ///
    /// # Errors
    /// If this kind of problem cannot be magnified, or the task is cancelled.
    pub fn of(solution: &Solution, targets: &[MagnifyTarget], task: &Task, show: &dyn Fn(Self)) -> Result<Self> {
        Self::reusing(solution, targets, &KeptFactors::default(), task, show)
    }

    pub fn reusing(
        solution: &Solution,
        targets: &[MagnifyTarget],
        factors: &KeptFactors,
        task: &Task,
        show: &dyn Fn(Self),
    ) -> Result<Self> {
        if let Some(reason) = solution.snapshot.problem.scenario.why_not(Ability::Magnify) {
            return Err(Error::input(reason));
        }
        let body = WholeBody::at_least_as_fine_as(solution, factors, task)?;
        let ratios = [SQRT_2.recip(), SQRT_2, 0.8, 1.2];
        let coarse = WholeBody::on_another_lattice(&body.level.solution, ratios, factors, task)?;
        let bodies = [body, coarse].map(Arc::new);
        let mut magnified = Self::default();
        for target in targets {
            let show = |place: Magnification| {
                let mut so_far = magnified.clone();
                so_far.places.push(place);
                show(so_far);
            };
            match Magnification::of(*target, &bodies, task, &show) {
                Ok(place) => magnified.places.push(place),
                Err(error) => magnified.failures.push(task.check().map(|()| error)?),
            }
        }
        Ok(magnified)
    }

    pub fn boxes(&self) -> impl Iterator<Item = MagnifiedBox> {
        self.places.iter().flat_map(|place| place.snapshot().boxes.iter().cloned())
    }

    pub fn of_peak(&self) -> Option<&Magnification> {
        self.places.iter().find(|place| place.target == MagnifyTarget::Peak)
    }

    /// The place that has the finest box round a point, if any has a box there.
    pub fn round(&self, point: Vector) -> Option<&Magnification> {
        let finest = |place: &Magnification| place.snapshot().finest_at(point).0.fields.grid.dx;
        let with_a_box = self.places.iter().filter(|place| finest(place) < place.snapshot().fields.grid.dx);
        with_a_box.min_by(|a, b| finest(a).total_cmp(&finest(b)))
    }

    /// Whether a notice asks for what has been done: to magnify one of these places.
    pub fn settles(&self, notice: &Notice) -> bool {
        notice.remedies.iter().any(|remedy| match remedy {
            Remedy::Magnify(MagnifyTarget::Peak) => self.of_peak().is_some(),
            Remedy::Magnify(MagnifyTarget::At(point)) => {
                self.places.iter().any(|place| place.interior().grown(place.spacing()).contains(*point))
            }
            _ => false,
        })
    }

    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        let failures = self.failures.iter().map(|error| Notice::new(format!("Nothing was magnified, since {error}.")));
        failures.chain(self.places.iter().filter_map(Magnification::notice))
    }
}

#[cfg(test)]
mod tests;

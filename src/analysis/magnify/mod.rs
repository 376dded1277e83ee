//! Magnifying: a small feature of a large body, solved again in smaller and smaller boxes. Engineers call it submodelling.
//!
//! A [`level`] is one box, held at the displacement of the level before. A [`refinement`] is the series of boxes round
//! one place, and [`peak_search`] finds the place with the highest stress. The whole series is then repeated more
//! coarsely, and the difference gives the uncertainty. `docs/magnify.md` says how well that holds.

mod level;
mod peak_search;
mod refinement;

use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

use self::level::WholeBody;
use self::peak_search::FoundPeak;
use self::refinement::Refinement;
use super::probes::corners::Singularity;
use super::probes::extremes::{PeakStress, peak_stress_where};
use super::probes::quantity::Quantity;
use super::probes::section::{Section, SectionValue};
use super::probes::snapshot::{MagnifiedBox, Snapshot};
use super::probes::solution::Solution;
use crate::error::{Error, Result};
use crate::geometry::{Rectangle, Vector};
use crate::key::MagnifyTarget;
use crate::notice::Notice;
use crate::number::{brief_point, geometric, per_cent};
use crate::remedy::Remedy;
use crate::solver::Ability;
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The safety factor on the difference from the coarse repetition.
const MARGIN: f64 = 1.5;
/// This share of the change on the last level is added, in case that difference is small by chance.
const SHARE_OF_LAST_CHANGE: f64 = 0.2;
/// No stress is claimed to be better than this share of the peak, since walls cut each lattice differently.
const SCATTER: f64 = 0.003;
/// Each box is held a little too stiffly, which adds about this share of the peak.
const PER_LEVEL: f64 = 0.001;
/// A magnified peak gets a warning above this relative uncertainty.
const MOST_UNCERTAINTY: f64 = 0.1;
/// Nearer to a singular corner than this many cells, the stress is that of the lattice and not of the body.
const CELLS_FROM_A_CORNER: f64 = 6.0;

/// One place, magnified.
#[derive(Debug, Clone)]
pub(crate) struct Magnification {
    pub target: MagnifyTarget,
    /// The point that was asked for, or the peak.
    pub at: Vector,
    /// The highest stress in the finest box.
    pub peak: PeakStress,
    /// The singular corner at which that lies.
    pub corner: Option<Singularity>,
    /// The whole body with these boxes.
    pub snapshot: Snapshot,
    /// `None` until the last box has been solved and checked.
    check: Option<MagnificationCheck>,
}

#[derive(Debug, Clone)]
struct MagnificationCheck {
    /// The coarse repetition.
    repeated: Snapshot,
    /// Added to the uncertainty of every stress.
    least: f64,
    /// The absolute uncertainty of the peak.
    of_peak: f64,
}

/// Several places, in the order in which they were asked for.
#[derive(Debug, Clone, Default)]
pub(crate) struct Magnified {
    pub places: Vec<Magnification>,
    /// Why the others could not be magnified.
    pub failures: Vec<Error>,
}

impl Magnification {
    fn unchecked(target: MagnifyTarget, refinement: &Refinement, body: &WholeBody) -> Self {
        let peak = refinement.peak;
        let corner = refinement.corner();
        Self {
            target,
            at: target.point().or(corner.map(|corner| corner.at)).unwrap_or(peak.at),
            peak,
            corner,
            snapshot: body.level.snapshot().with_boxes(refinement.boxes.iter().map(|level| level.as_box())),
            check: None,
        }
    }

    fn of(
        target: MagnifyTarget,
        [body, coarse]: &[Arc<WholeBody>; 2],
        task: &Task,
        show: &dyn Fn(Self),
    ) -> Result<Self> {
        let show = |refinement: &Refinement| show(Self::unchecked(target, refinement, body));
        let FoundPeak { refinement, excess_elsewhere } = match target {
            MagnifyTarget::Peak => peak_search::find(body, task, &show)?,
            MagnifyTarget::At(point) => {
                let problem = &body.level.snapshot().problem;
                problem.scenario.check_point(&problem.region, "the place to magnify", point)?;
                let refinement = peak_search::complete(Refinement::at(body, point), task, &show)?;
                FoundPeak { refinement, excess_elsewhere: 0.0 }
            }
        };
        let peak = refinement.peak;
        let levels = refinement.repeated_coarsely(coarse, task)?;
        let repeated = coarse.level.snapshot().with_boxes(levels.iter().map(level::Level::as_box));
        let (there, image) = repeated.finest_at(peak.at);
        let repeated_peak = peak_stress_where(there, |at| at.distance(image) <= 4.0 * there.fields.grid.dx);

        let hidden = if refinement.is_unresolved() { refinement.upper_bound - peak.von_mises } else { 0.0 };
        let scale = if refinement.corner().is_some() { 0.0 } else { peak.von_mises };
        let least = (SCATTER + PER_LEVEL * refinement.boxes.len() as f64) * scale
            + SHARE_OF_LAST_CHANGE * refinement.last_change.min(scale)
            + hidden;
        let of_peak = (least + MARGIN * (repeated_peak.von_mises - peak.von_mises).abs()).max(excess_elsewhere);
        Ok(Self {
            check: Some(MagnificationCheck { repeated, least, of_peak }),
            ..Self::unchecked(target, &refinement, body)
        })
    }

    pub fn is_checked(&self) -> bool {
        self.check.is_some()
    }

    pub fn spacing(&self) -> f64 {
        self.snapshot.boxes.last().map_or(&self.snapshot, |finest| &finest.snapshot).fields.grid.dx
    }

    /// The part of the finest box that can be read.
    pub fn interior(&self) -> Rectangle {
        self.snapshot.boxes.last().map_or(self.snapshot.problem.region.frame, |finest| finest.interior)
    }

    /// `None` at a singular corner, and before the check.
    pub fn checked_peak(&self) -> Option<Uncertain> {
        let check = self.check.as_ref()?;
        self.corner.is_none().then_some(Uncertain { value: self.peak.von_mises, uncertainty: check.of_peak })
    }

    pub fn relative_uncertainty(&self) -> Option<f64> {
        self.checked_peak().map(|peak| peak.uncertainty / peak.value.max(f64::MIN_POSITIVE))
    }

    /// The value at a point, with its uncertainty. `None` for a stress at a singular corner, and before the check.
    pub fn value_at(&self, point: Vector, quantity: Quantity) -> Option<Uncertain> {
        let check = self.check.as_ref()?;
        let material = &self.snapshot.problem.scenario.material;
        let [own, repeated] = [&self.snapshot, &check.repeated].map(|snapshot| snapshot.values_at(point));
        let value = quantity.of(own, material);
        if quantity.is_displacement() {
            return Some(Uncertain { value, uncertainty: 2.0 * MARGIN * own.u.distance(repeated.u) });
        }
        if self.corner.is_some_and(|corner| corner.at.distance(point) <= CELLS_FROM_A_CORNER * self.spacing()) {
            return None;
        }
        let change = quantity.change_of_stress([own, repeated], material);
        let least = check.least.max(SCATTER * material.von_mises(own));
        Some(Uncertain { value, uncertainty: least + MARGIN * change })
    }

    /// The distance from the singular corner and the von Mises stress there, along the middle of the solid wedge.
    pub fn stress_near_the_corner(&self) -> Vec<[f64; 2]> {
        const POINTS: usize = 40;
        const DIRECTIONS: u32 = 360;
        let Some(corner) = self.corner else { return Vec::new() };
        let problem = &self.snapshot.problem;
        let nearest = CELLS_FROM_A_CORNER * self.spacing();
        let directions =
            || (0..DIRECTIONS).map(|index| Vector::from_angle(TAU * (f64::from(index) + 0.5) / f64::from(DIRECTIONS)));
        let stress = |at: Vector| problem.scenario.material.von_mises(self.snapshot.values_at(at));
        let (in_the_body, in_the_void): (Vec<Vector>, Vec<Vector>) =
            directions().partition(|way| self.snapshot.touches(corner.at + nearest * *way));
        let middle = if problem.scenario.is_composite() {
            // The middle may be a bond, so this takes the direction with the highest stress.
            let stresses = in_the_body.into_iter().map(|way| (way, stress(corner.at + nearest * way)));
            stresses.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Vector::X, |(way, _)| way)
        } else {
            -in_the_void.into_iter().sum::<Vector>().try_normalize().unwrap_or_else(|| self.mean_normal_at(corner.at))
        };
        let distances = geometric(nearest, (problem.region.frame.longer_side() / 4.0).max(nearest), POINTS);
        let points = distances.map(|distance| (distance, corner.at + distance * middle));
        points.take_while(|(_, at)| self.snapshot.touches(*at)).map(|(distance, at)| [distance, stress(at)]).collect()
    }

    /// For a slit that is too narrow to find by trying directions. The normals of its two walls add up to its direction.
    fn mean_normal_at(&self, corner: Vector) -> Vector {
        let (finest, corner) = self.snapshot.finest_at(corner);
        finest.problem.region.nearest_walls(corner).map(|wall| wall.normal).sum::<Vector>().normalize_or(Vector::X)
    }

    pub fn is_too_uncertain(&self) -> bool {
        self.relative_uncertainty().is_some_and(|share| share > MOST_UNCERTAINTY)
    }

    fn notice(&self) -> Option<Notice> {
        let share = self.is_too_uncertain().then_some(self.relative_uncertainty()?)?;
        Some(Notice::new(format!(
            "The magnified peak at {} may be off by {}. The boxes depend on the lattice of the whole body: raise the \
             resolution.",
            brief_point(self.peak.at, 4),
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
        if let Some(reason) = solution.snapshot.problem.scenario.why_not(Ability::Magnify) {
            return Err(Error::input(reason));
        }
        let body = WholeBody::at_least_as_fine_as(solution, task)?;
        let coarse = WholeBody::on_another_lattice(&body.level.solution, [SQRT_2.recip(), 0.8, SQRT_2, 1.2], task)?;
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
        self.places.iter().flat_map(|place| place.snapshot.boxes.iter().cloned())
    }

    pub fn of_peak(&self) -> Option<&Magnification> {
        self.places.iter().find(|place| place.target == MagnifyTarget::Peak)
    }

    /// The place that has the finest box round a point, if any has a box there.
    pub fn round(&self, point: Vector) -> Option<&Magnification> {
        let finest = |place: &Magnification| place.snapshot.finest_at(point).0.fields.grid.dx;
        let with_a_box = self.places.iter().filter(|place| finest(place) < place.snapshot.fields.grid.dx);
        with_a_box.min_by(|a, b| finest(a).total_cmp(&finest(b)))
    }

    /// Puts the magnified peak of a section in the place of the one that is `checked` without boxes.
    pub fn sharpen(&self, section: &Section, checked: &mut [Option<Uncertain>; 6]) {
        let Some(place) = self.round(section.peak_at) else { return };
        let at_peak = place.value_at(section.peak_at, Quantity::VonMises);
        let peak = at_peak.map(|there| Uncertain { value: section.peak, uncertainty: there.uncertainty });
        checked[SectionValue::Peak as usize] = peak;
        checked[SectionValue::Concentration as usize] =
            SectionValue::concentration(peak, checked[SectionValue::Nominal as usize]);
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

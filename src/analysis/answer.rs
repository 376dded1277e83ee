//! The answer as the user gets it: from the finest box at each place, and with its uncertainty once that is known.
//!
//! The command line, the library and the window all ask here, and only format what they get.

use super::magnify::{Magnification, Magnified};
use super::probes::quantity::Quantity;
use super::probes::section::{Section, SectionValue};
use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use super::uncertainty::checked_answer::CheckedAnswer;
use crate::geometry::{Segment, Vector};
use crate::solver::Reaction;
use crate::uncertain::{Reading, Uncertain};

const PEAK: usize = SectionValue::Peak as usize;
const NOMINAL: usize = SectionValue::Nominal as usize;

#[derive(Clone, Copy)]
pub(crate) struct Answer<'a> {
    /// With the magnified boxes.
    pub snapshot: &'a Snapshot,
    /// Of the whole body's lattice. `None` where the extremes were not searched for.
    pub solution: Option<&'a Solution>,
    pub checked: Option<&'a CheckedAnswer>,
    pub magnified: Option<&'a Magnified>,
}

impl<'a> Answer<'a> {
    fn place_round(&self, point: Vector) -> Option<&'a Magnification> {
        self.magnified?.round(point)
    }

    /// The check of the finest lattice at a point.
    fn checked_round(&self, point: Vector) -> Option<&'a CheckedAnswer> {
        self.place_round(point).map_or(self.checked, |place| place.checked.as_deref())
    }

    fn solution_round(&self, point: Vector) -> Option<&'a Solution> {
        self.place_round(point).map(|place| &place.solution).or(self.solution)
    }

    pub fn largest_displacement(&self) -> Reading {
        match (self.checked, self.solution) {
            (Some(checked), _) => Reading::Checked(checked.largest_displacement()),
            (None, Some(solution)) => Reading::Unchecked(solution.largest.value),
            (None, None) => Reading::Undefined,
        }
    }

    /// The largest von Mises stress. It comes from the boxes, if the peak was magnified.
    pub fn peak(&self) -> Reading {
        let (solution, checked) = match self.magnified.and_then(Magnified::of_peak) {
            Some(place) => (Some(&place.solution), place.checked_peak()),
            None => (self.solution, self.checked.and_then(|checked| checked.peak)),
        };
        let Some((solution, peak)) = solution.zip(solution.and_then(Solution::reported_peak)) else {
            return Reading::Undefined;
        };
        if solution.corner_at_peak().is_some() {
            return Reading::Infinite;
        }
        checked.map_or(Reading::Unchecked(peak.von_mises), Reading::Checked)
    }

    pub fn at(&self, point: Vector, quantity: Quantity) -> Reading {
        let problem = &self.snapshot.problem;
        if quantity.is_of_strain() && problem.is_on_staircase(point) {
            return Reading::Undefined;
        }
        if quantity.is_of_strain() && self.solution_round(point).is_some_and(|solution| solution.is_singular_at(point))
        {
            return Reading::Infinite;
        }
        match self.checked_round(point).and_then(|checked| checked.at(point, quantity)) {
            Some(found) => Reading::Checked(found),
            None => Reading::Unchecked(quantity.of(self.snapshot.values_at(point), &problem.material)),
        }
    }

    /// The values of the `section` along this line, in the order of [`SectionValue::ALL`]. The check takes a while.
    pub fn of_section(&self, line: Segment, section: &Section) -> [Reading; 6] {
        let Some(checked) = self.checked else { return self.of_unchecked_section(line, section) };
        let mut readings = checked.of_section(line, section).map(Reading::Checked);
        if let Some(place) = self.place_round(section.peak_at) {
            let in_boxes = place.checked.as_ref().map(|checked| checked.of_section(line, section)[PEAK]);
            readings[PEAK] = in_boxes.map_or(Reading::Unchecked(section.peak), Reading::Checked);
        }
        self.with_meaning(line, section, readings)
    }

    pub fn of_unchecked_section(&self, line: Segment, section: &Section) -> [Reading; 6] {
        self.with_meaning(line, section, SectionValue::ALL.map(|which| Reading::Unchecked(section.value(which))))
    }

    /// Marks the values of a section that are infinite, or that do not exist.
    fn with_meaning(&self, line: Segment, section: &Section, mut readings: [Reading; 6]) -> [Reading; 6] {
        let of_boxes = self.magnified.iter().flat_map(|magnified| &magnified.places).map(|place| &place.solution);
        let mut singular = self.solution.into_iter().chain(of_boxes).flat_map(|solution| &solution.singularities);
        let is_on_the_cut =
            |at: Vector| self.solution_round(at).is_some_and(|there| there.is_singular_at(line.nearest_point(at)));
        if singular.any(|place| is_on_the_cut(place.at)) {
            readings[PEAK] = Reading::Infinite;
        }
        if !section.has_beam_theory {
            readings[NOMINAL] = Reading::Undefined;
        }
        readings[SectionValue::Concentration as usize] = concentration(readings[PEAK], readings[NOMINAL]);
        readings
    }

    /// Along x, along y, and the moment about (0, 0).
    pub fn of_reaction(&self, reaction: &Reaction) -> [Reading; 3] {
        let reactions = self.solution.and_then(|solution| solution.reactions.as_ref());
        let frame = &self.snapshot.problem.region.frame;
        let unchecked = reactions.map_or(reaction.resultant, |all| all.without_noise(reaction.resultant, frame));
        self.checked.map_or(unchecked.parts().map(Reading::Unchecked), |checked| {
            checked.of_reaction(reaction).map(Reading::Checked)
        })
    }
}

/// There is none if the nominal stress cannot be told from zero.
fn concentration(peak: Reading, nominal: Reading) -> Reading {
    let Some(value) = nominal.value().filter(|value| *value > 2.0 * nominal.uncertainty().unwrap_or(0.0)) else {
        return Reading::Undefined;
    };
    match (peak, nominal) {
        (Reading::Checked(peak), Reading::Checked(nominal)) => {
            let factor = peak.value / value;
            Reading::Checked(Uncertain {
                value: factor,
                uncertainty: (peak.uncertainty + factor * nominal.uncertainty) / value,
            })
        }
        _ => peak.value().map_or(peak, |peak| Reading::Unchecked(peak / value)),
    }
}

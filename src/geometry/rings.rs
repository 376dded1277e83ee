//! Facets joined end to end.

use super::facet::SegmentIndex;
use super::{Facet, Rectangle, Vector};

/// How far apart two ends may be and still be joined, in tolerances. Splitting can leave gaps of a few tolerances.
pub(super) const SLACK: f64 = 8.0;

/// A closed loop of wall facets. It may cross periodic sides.
#[derive(Debug, Clone)]
pub(crate) struct Ring {
    pub facets: Vec<Facet>,
}

impl Ring {
    /// The signed area: positive around a piece of solid, and negative around a hole. `None` if the ring closes only on
    /// a periodic image of its start.
    pub fn area(&self, tolerance: f64) -> Option<f64> {
        let mut place = Vector::ZERO;
        let mut area = 0.0;
        for facet in &self.facets {
            area += place.perp_dot(facet.line.span()) / 2.0;
            place += facet.line.span();
        }
        (place.length() <= SLACK * tolerance * self.facets.len() as f64).then_some(area)
    }

    /// Each facet with the one before it.
    pub fn joints(&self) -> impl Iterator<Item = (&Facet, &Facet)> {
        self.facets.last().into_iter().chain(&self.facets).zip(&self.facets)
    }
}

pub(super) fn join(facets: &[Facet], frame: &Rectangle, periodic: [bool; 2]) -> Vec<Ring> {
    let reach = SLACK * frame.tolerance();
    let finder = SegmentIndex::new(facets.iter().map(|facet| facet.line));
    let mut is_free = vec![true; facets.len()];
    let mut rings = Vec::new();
    for first in 0..facets.len() {
        let mut ring = Vec::new();
        let mut next = Some(first).filter(|first| is_free[*first]);
        while let Some(number) = next {
            is_free[number] = false;
            ring.push(facets[number]);
            let starting_at = |point: Vector| {
                let starts_here = |other: &usize| is_free[*other] && facets[*other].line.from.distance(point) <= reach;
                let following = Some(number + 1).filter(|following| *following < facets.len());
                following
                    .filter(starts_here)
                    .or_else(|| finder.near(Rectangle::centred(point, Vector::splat(reach))).filter(starts_here).min())
            };
            next = frame.images(periodic).find_map(|offset| starting_at(facets[number].line.to + offset));
        }
        if !ring.is_empty() {
            rings.push(Ring { facets: ring });
        }
    }
    rings
}

//! The boundary of the intersection of several solid shapes, minus the holes.
//!
//! Every facet is split where another shape meets it. Each piece then lies wholly in the solid of that shape, wholly in
//! its void, or along its rim. The boundary consists of the pieces that no other shape removes.

use rayon::prelude::*;

use super::facet::SegmentIndex;
use super::segment::encloses;
use super::{Facet, Rectangle, Vector};

/// One closed rim, with the solid on its left.
#[derive(Debug, Clone)]
pub(crate) struct ShapeLayer {
    facets: Vec<Facet>,
    bounds: Rectangle,
    is_hole: bool,
}

impl ShapeLayer {
    /// Solid within the anticlockwise `facets`.
    pub fn solid(facets: Vec<Facet>, bounds: Rectangle) -> Self {
        Self { facets, bounds, is_hole: false }
    }

    /// Void within the anticlockwise `facets`.
    pub fn hole(facets: &[Facet], bounds: Rectangle) -> Self {
        Self { facets: facets.iter().rev().map(Facet::reversed).collect(), bounds, is_hole: true }
    }

    /// Whether this layer leaves a piece of another layer on the boundary. Where two rims coincide, the later is kept.
    fn keeps(&self, piece: &Facet, piece_is_later: bool, tolerance: f64) -> bool {
        let middle = piece.line.middle();
        if !self.bounds.grown(tolerance).contains(middle) {
            return self.is_hole;
        }
        let lines = || self.facets.iter().map(|facet| facet.line);
        match lines().find(|line| line.distance(middle) <= tolerance) {
            Some(rim) => piece_is_later && rim.span().dot(piece.line.span()) > 0.0,
            None => encloses(lines(), middle) != self.is_hole,
        }
    }
}

pub(super) fn boundary(layers: &[ShapeLayer], tolerance: f64) -> Vec<Facet> {
    let numbered = layers.iter().enumerate();
    let all: Vec<(usize, &Facet)> =
        numbered.flat_map(|(owner, layer)| layer.facets.iter().map(move |facet| (owner, facet))).collect();
    let survives = |owner: usize, piece: &Facet| {
        let mut others = layers.iter().enumerate().filter(|(other, _)| *other != owner);
        others.all(|(other, layer)| layer.keeps(piece, owner > other, tolerance))
    };

    let mut kept = Vec::new();
    // Between two contacts with other rims, the facets of a rim are either all kept or all dropped.
    let mut last_decision: Option<(usize, bool)> = None;
    for (&(owner, facet), contacts) in all.iter().zip(contacts_of_all(&all, tolerance)) {
        if contacts.is_empty() {
            let known = last_decision.filter(|(layer, _)| *layer == owner);
            let stays = known.map_or_else(|| survives(owner, facet), |(_, stays)| stays);
            kept.extend(stays.then_some(*facet));
            last_decision = Some((owner, stays));
        } else {
            let pieces = facet.split_at(contacts, tolerance);
            kept.extend(pieces.into_iter().filter(|piece| survives(owner, piece)));
            last_decision = None;
        }
    }
    kept
}

/// For each facet, the points that it shares with the facets of other owners.
pub(super) fn contacts_of_all<Owner: Ord + Sync>(all: &[(Owner, &Facet)], tolerance: f64) -> Vec<Vec<Vector>> {
    let finder = SegmentIndex::new(all.iter().map(|(_, facet)| facet.line));
    let of_facet = |(owner, facet): &(Owner, &Facet)| {
        let near = finder.near(facet.line.bounds().grown(tolerance)).map(|number| &all[number]);
        let foreign = near.filter(|(other, _)| other != owner);
        foreign.flat_map(|(other, near)| contacts(facet, near, owner < other, tolerance)).collect()
    };
    // Waking another thread would take longer than a few thousand facets do.
    all.par_iter().with_min_len(4096).map(of_facet).collect()
}

/// The points that two facets share. Both get the same crossing, to the last bit, so the boundary stays closed.
fn contacts(facet: &Facet, other: &Facet, is_earlier: bool, tolerance: f64) -> Vec<Vector> {
    let [first, second] = if is_earlier { [facet.line, other.line] } else { [other.line, facet.line] };
    let on_both = |point: &Vector| first.distance(*point).max(second.distance(*point)) <= tolerance;
    let ends: Vec<Vector> = [first.from, first.to, second.from, second.to].into_iter().filter(on_both).collect();
    if ends.is_empty() { first.crossing(&second).into_iter().collect() } else { ends }
}

//! The edges of every material in a body.
//!
//! The facets of the body and of the shapes are split wherever they meet. Each part then has one material on its left,
//! and one on its right.

use super::PhaseShape;
use crate::geometry::facet::SegmentIndex;
use crate::geometry::overlay::contacts_of_all;
use crate::geometry::rings::SLACK;
use crate::geometry::segment::encloses;
use crate::geometry::{Facet, Rectangle, Region, Segment, Vector};

/// A facet with one material on its left.
pub(super) struct Edge {
    pub facet: Facet,
    pub phase: usize,
    /// The same line seen from its other side. A wall of the body has none.
    pub twin: Option<Twin>,
    /// The number of the shape whose rim it is.
    pub shape: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Twin {
    pub edge: usize,
    /// From this edge to that one: zero, or a period.
    pub offset: Vector,
}

impl Edge {
    pub fn phase_beyond(&self, edges: &[Self]) -> Option<usize> {
        self.twin.map(|twin| edges[twin.edge].phase)
    }

    /// Whether it lies within one material, and not on a periodic side.
    pub fn is_interior(&self, edges: &[Self]) -> bool {
        self.twin.is_some_and(|twin| twin.offset == Vector::ZERO && edges[twin.edge].phase == self.phase)
    }
}

/// How a shape lies to a line that does not cross its rim.
#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Neither,
    Left,
    Right,
    Both,
}

impl PhaseShape {
    fn cover(&self, line: Segment, tolerance: f64) -> Cover {
        let middle = line.middle();
        if !self.bounds.grown(tolerance).contains(middle) {
            return Cover::Neither;
        }
        let rim = || self.facets.iter().map(|facet| facet.line);
        match rim().find(|rim| rim.distance(middle) <= tolerance) {
            Some(rim) if rim.span().dot(line.span()) > 0.0 => Cover::Left,
            Some(_) => Cover::Right,
            None if encloses(rim(), middle) => Cover::Both,
            None => Cover::Neither,
        }
    }
}

/// A part of a facet of the body (`shape` is `None`) or of a shape.
struct FacetPart {
    facet: Facet,
    shape: Option<usize>,
    /// It continues the part before it, and no other rim touches either. So it has the same materials beside it.
    continues: bool,
}

fn split_where_they_meet(body: &Region, shapes: &[PhaseShape]) -> Vec<FacetPart> {
    let tolerance = body.frame.tolerance();
    let of_shapes =
        shapes.iter().enumerate().flat_map(|(index, shape)| shape.facets.iter().map(move |facet| (Some(index), facet)));
    let all: Vec<(Option<usize>, &Facet)> = body.facets().iter().map(|facet| (None, facet)).chain(of_shapes).collect();
    let mut parts = Vec::new();
    let mut untouched_end = None;
    for (&(shape, facet), points) in all.iter().zip(contacts_of_all(&all, tolerance)) {
        if points.is_empty() {
            parts.push(FacetPart { facet: *facet, shape, continues: untouched_end == Some((shape, facet.line.from)) });
            untouched_end = Some((shape, facet.line.to));
        } else {
            let split = facet.split_at(points, tolerance).into_iter();
            parts.extend(split.map(|facet| FacetPart { facet, shape, continues: false }));
            untouched_end = None;
        }
    }
    parts
}

/// The phases on the left and on the right. `None` for a part of a rim that is not in the body, or that a later rim
/// runs along.
fn phases_beside(part: &FacetPart, body: &Region, shapes: &[PhaseShape], background: usize) -> Option<[usize; 2]> {
    let line = part.facet.line;
    if part.shape.is_some() && !body.has_inside(line.middle()) {
        return None;
    }
    let [mut left, mut right] = [background; 2];
    for (index, shape) in shapes.iter().enumerate() {
        match shape.cover(line, body.frame.tolerance()) {
            Cover::Left | Cover::Right if part.shape.is_some_and(|own| own < index) => return None,
            Cover::Left => left = shape.phase,
            Cover::Right => right = shape.phase,
            Cover::Both => [left, right] = [shape.phase; 2],
            Cover::Neither => {}
        }
    }
    Some([left, right])
}

pub(super) fn of_all_phases(body: &Region, shapes: &[PhaseShape], background: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut phases = None;
    for part in split_where_they_meet(body, shapes) {
        if !part.continues {
            phases = phases_beside(&part, body, shapes, background);
        }
        let Some([left, right]) = phases else { continue };
        let shape = part.shape.map(|index| shapes[index].number);
        if shape.is_none() {
            edges.push(Edge { facet: part.facet, phase: left, twin: None, shape });
        } else if left != right {
            let first = edges.len();
            let twin = |edge: usize| Some(Twin { edge, offset: Vector::ZERO });
            edges.push(Edge { facet: part.facet, phase: left, twin: twin(first + 1), shape });
            edges.push(Edge { facet: part.facet.reversed(), phase: right, twin: twin(first), shape });
        }
    }
    pair_the_seams(&mut edges, body);
    edges
}

/// An edge on a periodic side has its twin on the opposite side.
fn pair_the_seams(edges: &mut [Edge], body: &Region) {
    let seams: Vec<usize> = (0..edges.len()).filter(|number| edges[*number].facet.wall.is_none()).collect();
    let lines: Vec<Segment> = seams.iter().map(|number| edges[*number].facet.line).collect();
    let finder = SegmentIndex::new(lines.iter().copied());
    for (number, line) in seams.iter().zip(&lines) {
        let offset = -line.normal().round() * body.frame.size;
        let opposite = line.middle() + offset;
        let near = finder.near(Rectangle::centred(opposite, Vector::splat(SLACK * body.frame.tolerance())));
        let nearest =
            near.min_by(|a, b| lines[*a].middle().distance(opposite).total_cmp(&lines[*b].middle().distance(opposite)));
        edges[*number].twin = nearest.map(|seam| Twin { edge: seams[seam], offset });
    }
}

//! Divides a body into connected pieces of one material each.
//!
//! [`edges`] finds the boundary of every material, and [`loops`] joins those edges into pieces. A piece that crosses a
//! periodic side is put together beyond it, unless it goes on for ever that way.

mod edges;
mod loops;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Axis, Facet, Rectangle, Region, Segment, Vector};
use edges::Edge;
use loops::EdgeGroup;

/// A shape that is filled with one material.
pub(crate) struct PhaseShape {
    /// The periodic images of a shape share its number.
    pub number: usize,
    /// The number of its material.
    pub phase: usize,
    /// Anticlockwise.
    pub facets: Vec<Facet>,
    pub bounds: Rectangle,
}

/// What lies beyond a wall between two materials.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bond {
    /// The number of the other piece.
    pub other: usize,
    /// A point of the bond, plus this, is the same point of the other piece. It is a whole number of periods.
    pub shift: Vector,
}

#[derive(Debug)]
pub(crate) struct MaterialPiece {
    pub phase: usize,
    /// Its walls are those of the body, and then its `bonds`.
    pub region: Region,
    pub bonds: Vec<Bond>,
}

#[derive(Debug)]
pub(crate) struct Partition {
    /// By rising phase.
    pub pieces: Vec<MaterialPiece>,
    /// Each bond once, within the body's frame, with the number of the shape whose rim it is, if it is one.
    pub bond_lines: Vec<(Segment, Option<usize>)>,
}

impl Partition {
    /// A later shape covers an earlier one, and the rest of the body has the `background` phase. The bonds of each
    /// piece get the wall numbers from `first_bond` on. A piece below `least_width` becomes part of its neighbour.
    pub fn new(body: &Region, shapes: &[PhaseShape], background: usize, first_bond: usize, least_width: f64) -> Self {
        let mut edges = edges::of_all_phases(body, shapes, background);
        loop {
            let groups = loops::connected(&edges, body);
            let pieces = pieces(&edges, &groups, body, first_bond);
            let is_sliver = |piece: &MaterialPiece| !piece.bonds.is_empty() && piece.region.mean_width() < least_width;
            match pieces.iter().position(|piece| least_width > 0.0 && is_sliver(piece)) {
                Some(sliver) => join_to_a_neighbour(&mut edges, &groups[sliver]),
                None => return Self { pieces, bond_lines: bond_lines(&edges) },
            }
        }
    }

    /// Whether the rim of a shape parts two materials anywhere.
    pub fn has_bond_along(&self, number: usize) -> bool {
        self.bond_lines.iter().any(|(_, shape)| *shape == Some(number))
    }
}

fn bond_lines(edges: &[Edge]) -> Vec<(Segment, Option<usize>)> {
    let is_first_side = |(number, edge): &(usize, &Edge)| {
        edge.phase_beyond(edges).is_some_and(|beyond| beyond != edge.phase)
            && edge.twin.is_some_and(|twin| twin.edge > *number || twin.offset != Vector::ZERO)
    };
    edges.iter().enumerate().filter(is_first_side).map(|(_, edge)| (edge.facet.line, edge.shape)).collect()
}

/// Gives a piece the material with which it shares the longest bond.
fn join_to_a_neighbour(edges: &mut [Edge], group: &EdgeGroup) {
    let mut lengths: BTreeMap<usize, f64> = BTreeMap::new();
    for edge in group.edges.iter().map(|(number, _)| &edges[*number]) {
        if let Some(beyond) = edge.phase_beyond(edges).filter(|beyond| *beyond != edge.phase) {
            *lengths.entry(beyond).or_default() += edge.facet.line.length();
        }
    }
    let phase = lengths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(phase, _)| phase);
    for (number, _) in &group.edges {
        edges[*number].phase = phase;
    }
}

fn pieces(edges: &[Edge], groups: &[EdgeGroup], body: &Region, first_bond: usize) -> Vec<MaterialPiece> {
    // For each edge, its piece and the offset that it has there.
    let mut places = vec![(0, Vector::ZERO); edges.len()];
    for (piece, group) in groups.iter().enumerate() {
        for (number, offset) in &group.edges {
            places[*number] = (piece, *offset);
        }
    }
    let piece = |group: &EdgeGroup| {
        let mut bonds = Vec::new();
        let mut facets = Vec::new();
        for &(number, offset) in &group.edges {
            let edge = &edges[number];
            let mut facet = edge.facet;
            match edge.twin {
                Some(twin) if edges[twin.edge].phase != edge.phase => {
                    let (other, offset_there) = places[twin.edge];
                    let periods = ((twin.offset + offset_there - offset) / body.frame.size).round();
                    facet.wall =
                        Some(first_bond + number_in(&mut bonds, Bond { other, shift: periods * body.frame.size }));
                }
                // The piece has been put together across this side.
                Some(twin) if !group.periodic[Axis::nearest_to(twin.offset)] => continue,
                _ => {}
            }
            facet.line = Segment::new(facet.line.from + offset, facet.line.to + offset);
            facets.push(facet);
        }
        let region = Region::bounded_by(frame_of(&facets, group.periodic, body), group.periodic, facets);
        MaterialPiece { phase: group.phase, region, bonds }
    };
    groups.par_iter().with_max_len(1).map(piece).collect()
}

/// Adds the bond if it is new.
fn number_in(bonds: &mut Vec<Bond>, bond: Bond) -> usize {
    bonds.iter().position(|known| *known == bond).unwrap_or_else(|| {
        bonds.push(bond);
        bonds.len() - 1
    })
}

/// The bounding box, but a whole period along each `periodic` axis.
fn frame_of(facets: &[Facet], periodic: [bool; 2], body: &Region) -> Rectangle {
    let points = || facets.iter().flat_map(|facet| [facet.line.from, facet.line.to]);
    let bounds = Rectangle::spanning(points().fold(Vector::MAX, Vector::min), points().fold(Vector::MIN, Vector::max));
    Rectangle {
        origin: Vector::select(periodic.into(), body.frame.origin, bounds.origin),
        size: Vector::select(periodic.into(), body.frame.size, bounds.size),
    }
}

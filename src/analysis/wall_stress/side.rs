//! One piece of the body, as far as it lies in a patch. Lengths are in cells, from the middle of the patch.

use super::pieces::{Break, BreakKind, Piece, SteadyBody};
use crate::geometry::{Facet, Rectangle, Segment, Vector};
use crate::solver::NodeIndex;
use crate::solver::loads::jumps::JumpChord;
use crate::stress::PointValues;

/// Of a patch, in cells. A wider one averages out more of the error that the lattice has beside its walls.
pub(super) const RADIUS: f64 = 12.0;
/// The walls and the loads are known this many cells beyond the patch.
pub(super) const SURROUNDINGS: f64 = 4.0;

/// The middle of a patch, and the size of a cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct PatchFrame {
    pub centre: Vector,
    pub spacing: f64,
}

impl PatchFrame {
    pub fn in_cells(self, point: Vector) -> Vector {
        (point - self.centre) / self.spacing
    }

    pub fn point(self, in_cells: Vector) -> Vector {
        self.centre + self.spacing * in_cells
    }
}

#[derive(Debug)]
pub(super) struct Side {
    pub piece: usize,
    pub phase: usize,
    /// A point of the patch, plus this, is that point of the piece. It is a whole number of periods.
    pub offset: Vector,
    pub facets: Vec<Facet>,
    pub breaks: Vec<Break>,
    pub jumps: Vec<JumpChord>,
    pub nodes: Vec<(Vector, PointValues)>,
}

/// The nearest point of a true wall.
#[derive(Debug, Clone, Copy)]
pub(super) struct NearestWall {
    pub at: Vector,
    pub normal: Vector,
    /// It is negative outside the piece.
    pub depth: f64,
}

impl Side {
    /// All the pieces in a patch. One that does not go on for ever may be there twice, from two periods.
    pub fn all(body: &SteadyBody, frame: PatchFrame) -> Vec<Self> {
        let area = Rectangle::centred(frame.centre, Vector::splat((RADIUS + SURROUNDINGS) * frame.spacing));
        let mut sides = Vec::new();
        for (number, piece) in body.pieces.iter().enumerate() {
            let offsets: Vec<Vector> = body.images(area, piece.outline.frame).collect();
            let of_side = |offset: &Vector| Vector::select(piece.outline.periodic.into(), Vector::ZERO, *offset);
            let mut distinct: Vec<Vector> = Vec::new();
            for offset in offsets.iter().map(of_side) {
                distinct.extend((!distinct.contains(&offset)).then_some(offset));
            }
            for offset in distinct {
                let mut side = Self {
                    piece: number,
                    phase: piece.phase,
                    offset,
                    facets: Vec::new(),
                    breaks: Vec::new(),
                    jumps: Vec::new(),
                    nodes: nodes_within(body, piece, frame, offset),
                };
                for image in offsets.iter().filter(|image| of_side(image) == offset) {
                    side.add_lines(piece, PatchFrame { centre: frame.centre + *image, ..frame }, RADIUS + SURROUNDINGS);
                }
                let is_in_the_patch = |facet: &Facet| facet.line.distance(Vector::ZERO) < RADIUS + 1.0;
                if !side.nodes.is_empty() || side.facets.iter().any(is_in_the_patch) {
                    sides.push(side);
                }
            }
        }
        sides
    }

    fn add_lines(&mut self, piece: &Piece, frame: PatchFrame, reach: f64) {
        let in_cells = |line: Segment| Segment::new(frame.in_cells(line.from), frame.in_cells(line.to));
        let is_near = |line: &Segment| line.distance(Vector::ZERO) < reach;
        let facets = piece.outline.walls().map(|(_, facet)| Facet { line: in_cells(facet.line), ..*facet });
        self.facets.extend(facets.filter(|facet| is_near(&facet.line)));
        let breaks = piece.breaks.iter().map(|Break { at, kind }| Break {
            at: frame.in_cells(*at),
            kind: if let BreakKind::Tangent(radius) = kind {
                BreakKind::Tangent(radius / frame.spacing)
            } else {
                *kind
            },
        });
        self.breaks.extend(breaks.filter(|found| found.at.length() < reach));
        // The jumps of a piece come with their periodic images.
        if self.jumps.is_empty() {
            let jumps = piece.jumps.iter().map(|jump| JumpChord { line: in_cells(jump.line), ..*jump });
            self.jumps.extend(jumps.filter(|jump| is_near(&jump.line)));
        }
    }

    /// `None` if no wall is near.
    pub fn nearest_wall(&self, point: Vector) -> Option<NearestWall> {
        let distances =
            self.facets.iter().map(|facet| (facet.line.nearest_point(point).distance_squared(point), facet));
        let (least, facet) = distances.clone().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let (at, normal) = facet.on_curve(facet.line.share_at(point).clamp(0.0, 1.0));
        let is_at_an_end = !(0.0..=1.0).contains(&facet.line.share_at(point));
        // At a corner, only the sum of both normals tells the inside from the outside.
        let both =
            || distances.filter(|(other, _)| *other <= least * (1.0 + 1e-9)).map(|(_, facet)| facet.normal_at(at));
        let outwards = if is_at_an_end { both().sum() } else { normal };
        Some(NearestWall { at, normal, depth: at.distance(point).copysign((at - point).dot(outwards)) })
    }

    pub fn depth(&self, point: Vector) -> f64 {
        self.nearest_wall(point).map_or(f64::INFINITY, |wall| wall.depth)
    }

    pub fn nearest_jump(&self, point: Vector) -> Option<(f64, &JumpChord)> {
        let distances = self.jumps.iter().map(|jump| (jump.line.nearest_point(point).distance_squared(point), jump));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(square, jump)| (square.sqrt(), jump))
    }
}

fn nodes_within(body: &SteadyBody, piece: &Piece, frame: PatchFrame, offset: Vector) -> Vec<(Vector, PointValues)> {
    let part = body.part(piece);
    let middle = part.grid.in_cells(frame.centre + offset);
    let [low, high] = [(middle - RADIUS).ceil(), (middle + RADIUS).floor()].map(Vector::as_isizevec2);
    let square = (low.y..=high.y).flat_map(|j| (low.x..=high.x).map(move |i| NodeIndex::new(i, j)));
    let node_at = |index: NodeIndex| {
        let place = Some(index.as_dvec2() - middle).filter(|place| place.length() < RADIUS)?;
        let node = part.node_in_body(part.nodes().at(index)?);
        let mut values = body.fields.values(node);
        // In a unit cell, the mean strain has moved each period further.
        values.u += body.fields.mean_strain.traction(frame.point(place) - body.fields.grid.position(node));
        Some((place, values))
    };
    square.filter_map(node_at).collect()
}

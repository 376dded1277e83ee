//! The straight pieces that every boundary is made of.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::{Rectangle, Segment, Vector};

/// A piece of a boundary, with the body on its left. Curves are cut into many of these.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Facet {
    pub line: Segment,
    /// The outward normals of the true curve at the two ends.
    pub normals: [Vector; 2],
    /// The number of the facet's wall. `None` marks a seam: a piece of a periodic side, across which the body
    /// continues.
    pub wall: Option<usize>,
}

impl Facet {
    pub fn straight(line: Segment, wall: Option<usize>) -> Self {
        Self { line, normals: [line.normal(); 2], wall }
    }

    pub fn is_straight(&self) -> bool {
        self.normals[0] == self.normals[1]
    }

    /// The same piece, with the body on its other side.
    pub fn reversed(&self) -> Self {
        Self { line: self.line.reversed(), normals: [-self.normals[1], -self.normals[0]], wall: self.wall }
    }

    /// The outward normal of the true curve beside a point.
    pub fn normal_at(&self, point: Vector) -> Vector {
        if self.is_straight() {
            return self.normals[0];
        }
        let share = self.line.share_at(point).clamp(0.0, 1.0);
        self.normals[0].lerp(self.normals[1], share).normalize_or(self.normals[0])
    }

    /// The point of the true curve beside a share of the facet, and its normal. The curve is taken to be the cubic that
    /// has the right normals at both ends.
    pub fn on_curve(&self, share: f64) -> (Vector, Vector) {
        if self.is_straight() {
            return (self.line.point(share), self.normals[0]);
        }
        let across = self.line.normal();
        let along = across.perp();
        let [first_slope, last_slope] = self.normals.map(|normal| -normal.dot(along) / normal.dot(across));
        let rest = 1.0 - share;
        let height = self.line.length() * share * rest * (first_slope * rest - last_slope * share);
        let slope = first_slope * rest * (1.0 - 3.0 * share) - last_slope * share * (2.0 - 3.0 * share);
        (self.line.point(share) + height * across, (across - slope * along).normalize())
    }

    /// The radius of the true curve, whichever way it turns. It is infinite for a straight facet.
    pub fn radius(&self) -> f64 {
        self.line.length() / self.concave_turn().abs()
    }

    /// The angle by which it curves round the void. The body lies on the left, so such a wall turns right.
    pub fn concave_turn(&self) -> f64 {
        if self.is_straight() { 0.0 } else { -self.normals[0].angle_to(self.normals[1]) }
    }

    /// `None` unless it curves round the void.
    pub fn concave_radius(&self) -> Option<f64> {
        (self.concave_turn() > 0.0).then(|| self.radius())
    }

    /// The part of a straight wall that `line` runs along, at most `reach` away from it.
    pub fn part_under(&self, line: &Segment, reach: f64) -> Option<Segment> {
        let is_close = [line.from, line.to].iter().all(|end| self.line.offset(*end).abs() <= reach);
        let is_parallel = self.line.normal().dot(line.normal()).abs() > 0.99;
        let is_under = self.wall.is_some() && self.is_straight() && is_close && is_parallel;
        is_under.then(|| Segment::new(self.line.nearest_point(line.from), self.line.nearest_point(line.to)))
    }

    /// Splits the facet at points on it. Points within `tolerance` of each other or of an end count once.
    pub fn split_at(&self, mut points: Vec<Vector>, tolerance: f64) -> Vec<Self> {
        points.sort_by(|a, b| self.line.share_at(*a).total_cmp(&self.line.share_at(*b)));
        let mut stops = vec![self.line.from];
        for point in points {
            let last = stops[stops.len() - 1];
            if point.distance(last) > tolerance && point.distance(self.line.to) > tolerance {
                stops.push(point);
            }
        }
        stops.push(self.line.to);
        let piece = |ends: &[Vector]| Self {
            line: Segment::new(ends[0], ends[1]),
            normals: [self.normal_at(ends[0]), self.normal_at(ends[1])],
            wall: self.wall,
        };
        stops.windows(2).map(piece).collect()
    }
}

/// A spatial index (R-tree), which finds the segments near a place without testing all of them.
#[derive(Debug)]
pub(super) struct SegmentIndex(RTree<IndexedSegment>);

#[derive(Debug)]
struct IndexedSegment {
    number: usize,
    line: Segment,
}

impl SegmentIndex {
    pub fn new(lines: impl Iterator<Item = Segment>) -> Self {
        Self(RTree::bulk_load(lines.enumerate().map(|(number, line)| IndexedSegment { number, line }).collect()))
    }

    /// The numbers of all lines that touch `area`, and of some that only come close.
    pub fn near(&self, area: Rectangle) -> impl Iterator<Item = usize> {
        let envelope = AABB::from_corners(area.origin.into(), area.upper_right().into());
        self.0.locate_in_envelope_intersecting(envelope).map(|entry| entry.number)
    }

    /// The numbers of all lines, the nearest first.
    pub fn by_distance(&self, point: Vector) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter(point.into()).map(|entry| entry.number)
    }
}

impl RTreeObject for IndexedSegment {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.line.from.into(), self.line.to.into())
    }
}

impl PointDistance for IndexedSegment {
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        self.line.distance((*point).into()).powi(2)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RimPoint {
    /// The polar angle about the centre, in degrees: from an ellipse's first radius, or for a polygon from the x axis.
    pub angle: f64,
    pub at: Vector,
    /// Out of the shape.
    pub normal: Vector,
}

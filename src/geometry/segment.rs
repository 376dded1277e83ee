//! Straight lines between two points.

use super::{Axis, Rectangle, Vector};

/// A slope below this is round-off.
const NEGLIGIBLE_SLOPE: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Segment {
    pub from: Vector,
    pub to: Vector,
}

impl Segment {
    pub fn new(from: Vector, to: Vector) -> Self {
        Self { from, to }
    }

    pub fn span(&self) -> Vector {
        self.to - self.from
    }

    pub fn length(&self) -> f64 {
        self.span().length()
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.to, self.from)
    }

    pub fn moved(&self, offset: Vector) -> Self {
        Self::new(self.from + offset, self.to + offset)
    }

    pub fn bounds(&self) -> Rectangle {
        Rectangle::spanning(self.from, self.to)
    }

    /// The unit vector to the right. A body lies to the left of its walls, so this points out of it.
    pub fn normal(&self) -> Vector {
        -self.span().perp().normalize_or_zero()
    }

    /// The point at the fraction `share` of the way from the start to the end.
    pub fn point(&self, share: f64) -> Vector {
        self.from + share * self.span()
    }

    pub fn middle(&self) -> Vector {
        self.point(0.5)
    }

    pub fn halves(&self) -> [Self; 2] {
        [Self::new(self.from, self.middle()), Self::new(self.middle(), self.to)]
    }

    /// The position of a point's projection on the line: 0 at the start and 1 at the end. It may lie outside that
    /// range.
    pub fn share_at(&self, point: Vector) -> f64 {
        (point - self.from).dot(self.span()) / self.span().length_squared().max(f64::MIN_POSITIVE)
    }

    pub fn nearest_point(&self, point: Vector) -> Vector {
        self.point(self.share_at(point).clamp(0.0, 1.0))
    }

    pub fn distance(&self, point: Vector) -> f64 {
        self.nearest_point(point).distance(point)
    }

    /// How far a point lies to the right of the line.
    pub fn offset(&self, point: Vector) -> f64 {
        (point - self.from).dot(self.normal())
    }

    pub fn parallel_axis(&self) -> Option<Axis> {
        let along = Axis::nearest_to(self.span());
        (self.span()[along.other()].abs() <= NEGLIGIBLE_SLOPE * self.length()).then_some(along)
    }

    /// Where the two pass through each other, if each has its ends on opposite sides of the other.
    pub fn crossing(&self, other: &Self) -> Option<Vector> {
        let straddles = |a: &Self, b: &Self| b.offset(a.from) * b.offset(a.to) < 0.0;
        if !straddles(self, other) || !straddles(other, self) {
            return None;
        }
        let before = other.offset(self.from);
        let after = other.offset(self.to);
        Some(self.point(before / (before - after)))
    }

    /// Whether the two cross, or an end of one is within `tolerance` of the other.
    pub fn meets(&self, other: &Self, tolerance: f64) -> bool {
        let ends_on = |a: &Self, b: &Self| b.distance(a.from).min(b.distance(a.to)) <= tolerance;
        ends_on(self, other) || ends_on(other, self) || self.crossing(other).is_some()
    }

    /// `None` if it misses the rectangle.
    pub fn part_within(&self, area: &Rectangle) -> Option<Self> {
        if area.contains(self.from) && area.contains(self.to) {
            return Some(*self);
        }
        let [at_low, at_high] = [area.origin, area.upper_right()].map(|corner| (corner - self.from) / self.span());
        let enters = at_low.min(at_high).max_element().max(0.0);
        let leaves = at_low.max(at_high).min_element().min(1.0);
        (enters < leaves).then(|| Self::new(self.point(enters), self.point(leaves)))
    }

    /// The x at which this passes the height `y`. The upper end does not count, so that two segments that
    /// continue each other pass any height once.
    pub fn x_at(&self, y: f64) -> Option<f64> {
        let passes = (self.from.y <= y) != (self.to.y <= y);
        passes.then(|| self.point((y - self.from.y) / self.span().y).x)
    }
}

/// Whether closed loops enclose a point: a ray from inside crosses them an odd number of times.
pub(super) fn encloses(loops: impl Iterator<Item = Segment>, point: Vector) -> bool {
    let crossings = loops.filter_map(|segment| segment.x_at(point.y));
    crossings.filter(|x| *x > point.x).count() % 2 == 1
}

//! Rectangles with their sides along the axes.

use super::{Axis, Vector, vector};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rectangle {
    /// The lower left corner.
    pub origin: Vector,
    pub size: Vector,
}

impl Rectangle {
    pub const UNIT: Self = Self { origin: Vector::ZERO, size: Vector::ONE };

    /// From any two opposite corners.
    pub fn spanning(a: Vector, b: Vector) -> Self {
        Self { origin: a.min(b), size: (b - a).abs() }
    }

    /// `reach` is half the width and half the height.
    pub fn centred(centre: Vector, reach: Vector) -> Self {
        Self { origin: centre - reach, size: 2.0 * reach }
    }

    /// The upper right corner.
    pub fn upper_right(&self) -> Vector {
        self.origin + self.size
    }

    pub fn centre(&self) -> Vector {
        self.point(Vector::splat(0.5))
    }

    /// The point at these fractions of the width and the height.
    pub fn point(&self, shares: Vector) -> Vector {
        self.origin + shares * self.size
    }

    /// Anticlockwise from the lower left.
    pub fn corners(&self) -> [Vector; 4] {
        [Vector::ZERO, Vector::X, Vector::ONE, Vector::Y].map(|shares| self.point(shares))
    }

    pub fn area(&self) -> f64 {
        self.size.x * self.size.y
    }

    pub fn longer_side(&self) -> f64 {
        self.size.max_element()
    }

    /// Points closer than this count as the same: they differ only by round-off or by insignificant digits.
    pub fn tolerance(&self) -> f64 {
        1e-10 * self.longer_side() + 1e-14 * self.origin.abs().max_element()
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { origin: self.origin - margin, size: self.size + 2.0 * margin }
    }

    pub fn moved(&self, offset: Vector) -> Self {
        Self { origin: self.origin + offset, ..*self }
    }

    pub fn contains(&self, point: Vector) -> bool {
        point.cmpge(self.origin).all() && point.cmple(self.upper_right()).all()
    }

    pub fn nearest_point(&self, point: Vector) -> Vector {
        point.max(self.origin).min(self.upper_right())
    }

    /// The intersection of two rectangles, which may be only an edge or a corner.
    pub fn overlap(&self, other: &Self) -> Option<Self> {
        let low = self.origin.max(other.origin);
        let high = self.upper_right().min(other.upper_right());
        low.cmple(high).all().then(|| Self::spanning(low, high))
    }

    pub fn halves(&self, along: Axis) -> [Self; 2] {
        let mut first = *self;
        first.size[along] /= 2.0;
        [first, first.moved(first.size * along.unit())]
    }

    /// The offsets of this rectangle and of its neighbours, in a tiling along the `periodic` axes.
    pub fn images(&self, periodic: [bool; 2]) -> impl Iterator<Item = Vector> + use<> {
        let steps = move |axis: Axis| if periodic[axis] { &[0.0, -1.0, 1.0][..] } else { &[0.0] };
        let size = self.size;
        steps(Axis::X).iter().flat_map(move |x| steps(Axis::Y).iter().map(move |y| vector(*x, *y) * size))
    }

    /// The periodic image of a point that lies within the rectangle, along the `periodic` axes.
    pub fn wrapped(&self, mut point: Vector, periodic: [bool; 2]) -> Vector {
        for axis in Axis::BOTH.into_iter().filter(|axis| periodic[*axis]) {
            point[axis] = self.origin[axis] + (point[axis] - self.origin[axis]).rem_euclid(self.size[axis]);
        }
        point
    }

    /// Like [`Self::wrapped`], but a point on a side stays on that side.
    pub fn wrapped_if_outside(&self, point: Vector, periodic: [bool; 2]) -> Vector {
        if self.grown(self.tolerance()).contains(point) { point } else { self.wrapped(point, periodic) }
    }
}

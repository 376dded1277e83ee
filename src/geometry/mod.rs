//! Points, shapes and regions of the plane. Nothing here depends on a lattice or a material.

mod ellipse;
mod facet;
mod fillet;
mod neck;
mod overlay;
mod partition;
mod polygon;
mod rectangle;
mod region;
mod rings;
mod segment;
mod shape;
mod side;
mod sides;
mod traced;

use std::ops::{Index, IndexMut};

pub(crate) use ellipse::Ellipse;
pub(crate) use facet::Facet;
pub(crate) use fillet::Fillet;
pub(crate) use neck::Neck;
pub(crate) use overlay::ShapeLayer;
pub(crate) use partition::{Bond, MaterialPiece, Partition, PhaseShape};
pub(crate) use polygon::Polygon;
pub(crate) use rectangle::Rectangle;
pub(crate) use region::{Region, SolidPart, WallPoint};
pub(crate) use rings::Ring;
pub(crate) use segment::Segment;
pub(crate) use shape::Shape;
pub use side::Side;

/// A point, a displacement or a force.
pub(crate) type Vector = glam::DVec2;

pub(crate) const fn vector(x: f64, y: f64) -> Vector {
    Vector::new(x, y)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::X, Self::Y];

    pub fn other(self) -> Self {
        match self {
            Self::X => Self::Y,
            Self::Y => Self::X,
        }
    }

    pub fn unit(self) -> Vector {
        match self {
            Self::X => Vector::X,
            Self::Y => Vector::Y,
        }
    }

    pub fn letter(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
        }
    }

    /// The axis that a direction is closer to.
    pub fn nearest_to(direction: Vector) -> Self {
        if direction.x.abs() >= direction.y.abs() { Self::X } else { Self::Y }
    }
}

impl Index<Axis> for Vector {
    type Output = f64;

    fn index(&self, axis: Axis) -> &f64 {
        &self[axis as usize]
    }
}

impl IndexMut<Axis> for Vector {
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        &mut self[axis as usize]
    }
}

impl<T> Index<Axis> for [T; 2] {
    type Output = T;

    fn index(&self, axis: Axis) -> &T {
        &self[axis as usize]
    }
}

impl<T> IndexMut<Axis> for [T; 2] {
    fn index_mut(&mut self, axis: Axis) -> &mut T {
        &mut self[axis as usize]
    }
}

#[cfg(test)]
mod tests;

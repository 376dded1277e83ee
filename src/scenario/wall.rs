//! Walls, and the sides and ellipses that carry them.

use std::f64::consts::TAU;

use super::formula::Formula;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Wall {
    Fixed,
    Free,
    Displacement([Formula; 2]),
    Traction([Formula; 2]),
    Pressure(Formula),
    ExactDisplacement,
    ExactTraction,
}

impl Wall {
    /// The walls that a file names with a word.
    pub const NAMED: [(&str, Self); 4] = [
        ("fixed", Self::Fixed),
        ("free", Self::Free),
        ("exact-displacement", Self::ExactDisplacement),
        ("exact-traction", Self::ExactTraction),
    ];

    /// Whether the displacement is prescribed, rather than the traction.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Fixed | Self::Displacement(_) | Self::ExactDisplacement)
    }

    pub fn needs_exact(&self) -> bool {
        matches!(self, Self::ExactDisplacement | Self::ExactTraction)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
    Bottom,
    Top,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];

    pub fn name(self) -> &'static str {
        ["left", "right", "bottom", "top"][self as usize]
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    /// 0 if the side lies at a constant x, 1 at a constant y.
    pub fn axis(self) -> usize {
        self as usize / 2
    }

    pub fn outward(self) -> [f64; 2] {
        [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]][self as usize]
    }

    /// The point a fraction of the way along this side of a rectangle.
    pub fn point(self, [width, height]: [f64; 2], fraction: f64) -> [f64; 2] {
        let (x, y) = (fraction * width, fraction * height);
        [[0.0, y], [width, y], [x, 0.0], [x, height]][self as usize]
    }
}

/// A hole, or the outline of the body.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ellipse {
    pub centre: [f64; 2],
    pub radii: [f64; 2],
    /// From the x axis to the first radius, in degrees.
    pub angle: f64,
    pub wall: Wall,
}

impl Ellipse {
    pub fn largest_radius(&self) -> f64 {
        self.radii[0].max(self.radii[1])
    }

    pub fn smallest_radius(&self) -> f64 {
        self.radii[0].min(self.radii[1])
    }

    /// Half the width and half the height of the enclosing box.
    pub fn reach(&self) -> [f64; 2] {
        let ((sin, cos), [a, b]) = (self.angle.to_radians().sin_cos(), self.radii);
        [(a * cos).hypot(b * sin), (a * sin).hypot(b * cos)]
    }

    /// The point a fraction of a turn round the ellipse, from the end of the first radius.
    pub fn point(&self, fraction: f64) -> [f64; 2] {
        let (sin, cos) = (TAU * fraction).sin_cos();
        let [x, y] = turn([self.radii[0] * cos, self.radii[1] * sin], self.angle);
        [self.centre[0] + x, self.centre[1] + y]
    }

    /// Below 1 inside the ellipse, above 1 outside.
    pub fn level(&self, point: [f64; 2]) -> f64 {
        let [x, y] = self.on_unit_circle(point);
        (x * x + y * y).sqrt()
    }

    /// The unit normal that points away from the centre.
    pub fn normal(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.on_unit_circle(point);
        let gradient = turn([x / self.radii[0], y / self.radii[1]], self.angle);
        gradient.map(|part| part / gradient[0].hypot(gradient[1]))
    }

    /// Where the line from `from` (0) through `to` (1) enters and leaves the ellipse, or passes nearest to it.
    pub fn crossings(&self, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        let (p, end) = (self.on_unit_circle(from), self.on_unit_circle(to));
        let d = [end[0] - p[0], end[1] - p[1]];
        let (a, b, c) = (d[0] * d[0] + d[1] * d[1], p[0] * d[0] + p[1] * d[1], p[0] * p[0] + p[1] * p[1] - 1.0);
        let root = (b * b - a * c).max(0.0).sqrt();
        [(-b - root) / a, (-b + root) / a]
    }

    fn on_unit_circle(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = turn([point[0] - self.centre[0], point[1] - self.centre[1]], -self.angle);
        [x / self.radii[0], y / self.radii[1]]
    }
}

fn turn([x, y]: [f64; 2], degrees: f64) -> [f64; 2] {
    if degrees == 0.0 {
        return [x, y];
    }
    let (sin, cos) = degrees.to_radians().sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

//! Stress in the plane, and what a solution holds at a point.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use crate::geometry::{Vector, vector};

/// A symmetric tensor: a stress, or with `xy` as half the shear angle, a strain.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Stress {
    pub xx: f64,
    pub yy: f64,
    pub xy: f64,
}

impl Stress {
    /// σ n: the force per length on a cut with this normal.
    pub fn traction(self, normal: Vector) -> Vector {
        vector(self.xx * normal.x + self.xy * normal.y, self.xy * normal.x + self.yy * normal.y)
    }

    /// c · σ c: for a unit vector, the normal stress in that direction.
    pub fn along(self, direction: Vector) -> f64 {
        direction.dot(self.traction(direction))
    }

    pub fn mean(self) -> f64 {
        0.5 * self.xx + 0.5 * self.yy
    }

    /// The equivalent stress, given the normal stress across the plane.
    pub fn von_mises(self, zz: f64) -> f64 {
        let differences = (self.xx - self.yy).powi(2) + (self.yy - zz).powi(2) + (zz - self.xx).powi(2);
        (differences / 2.0 + 3.0 * self.xy * self.xy).sqrt()
    }

    /// The larger and the smaller principal stress, each with its direction.
    pub fn principal(self) -> [(f64, Vector); 2] {
        let radius = ((self.xx - self.yy) / 2.0).hypot(self.xy);
        let direction = Vector::from_angle((2.0 * self.xy).atan2(self.xx - self.yy) / 2.0);
        [(self.mean() + radius, direction), (self.mean() - radius, direction.perp())]
    }
}

impl Add for Stress {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { xx: self.xx + other.xx, yy: self.yy + other.yy, xy: self.xy + other.xy }
    }
}

impl AddAssign for Stress {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Stress {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { xx: self.xx - other.xx, yy: self.yy - other.yy, xy: self.xy - other.xy }
    }
}

impl Mul<Stress> for f64 {
    type Output = Stress;

    fn mul(self, stress: Stress) -> Stress {
        Stress { xx: self * stress.xx, yy: self * stress.yy, xy: self * stress.xy }
    }
}

impl Div<f64> for Stress {
    type Output = Self;

    fn div(self, divisor: f64) -> Self {
        Self { xx: self.xx / divisor, yy: self.yy / divisor, xy: self.xy / divisor }
    }
}

impl Sum for Stress {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// The displacement and the stress at a point.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Values {
    pub u: Vector,
    pub stress: Stress,
}

impl Values {
    /// What files call the [components](Self::components).
    pub const NAMES: [&str; 5] = ["ux", "uy", "sxx", "syy", "sxy"];

    pub fn components(self) -> [f64; 5] {
        [self.u.x, self.u.y, self.stress.xx, self.stress.yy, self.stress.xy]
    }
}

impl From<[f64; 5]> for Values {
    fn from([ux, uy, xx, yy, xy]: [f64; 5]) -> Self {
        Self { u: vector(ux, uy), stress: Stress { xx, yy, xy } }
    }
}

impl Sub for Values {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { u: self.u - other.u, stress: self.stress - other.stress }
    }
}

impl Mul<Values> for f64 {
    type Output = Values;

    fn mul(self, values: Values) -> Values {
        Values { u: self * values.u, stress: self * values.stress }
    }
}

impl Sum for Values {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| Self { u: sum.u + term.u, stress: sum.stress + term.stress })
    }
}

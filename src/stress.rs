//! The in-plane stress tensor, and the values of a solution at a point.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use crate::geometry::{Vector, vector};
use glam::DVec3;

/// A symmetric tensor: a stress, or with `xy` as half the shear angle, a strain.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Stress {
    pub xx: f64,
    pub yy: f64,
    pub xy: f64,
}

impl Stress {
    /// The same normal stress in every direction.
    pub fn isotropic(value: f64) -> Self {
        Self { xx: value, yy: value, xy: 0.0 }
    }

    /// The strain tensor of (εxx, εyy, γ).
    pub fn of_engineering_strain(strain: DVec3) -> Self {
        Self { xx: strain.x, yy: strain.y, xy: strain.z / 2.0 }
    }

    pub fn components(self) -> DVec3 {
        DVec3::new(self.xx, self.yy, self.xy)
    }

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

    /// The equivalent stress, given the out-of-plane normal stress.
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

/// The values that only waves have. They are zero in statics.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct PointMotion {
    pub velocity: Vector,
    /// Of the displacement. Only P waves have any.
    pub divergence: f64,
    /// Of the displacement. Only S waves have any.
    pub curl: f64,
}

impl PointMotion {
    /// The names of the velocity components in exported files.
    pub const NAMES: [&str; 2] = ["vx", "vy"];

    fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            velocity: self.velocity + factor * other.velocity,
            divergence: self.divergence + factor * other.divergence,
            curl: self.curl + factor * other.curl,
        }
    }
}

/// The displacement and the stress at a point.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct PointValues {
    pub u: Vector,
    pub stress: Stress,
    /// What heat, and a region's own ν, add to the σzz that the body's material would have under this stress.
    pub extra_zz: f64,
    pub motion: PointMotion,
}

impl PointValues {
    /// The names of the [components](Self::components) in exported files.
    pub const NAMES: [&str; 5] = ["ux", "uy", "sxx", "syy", "sxy"];

    pub fn components(self) -> [f64; 5] {
        [self.u.x, self.u.y, self.stress.xx, self.stress.yy, self.stress.xy]
    }
}

impl From<[f64; 5]> for PointValues {
    fn from([ux, uy, xx, yy, xy]: [f64; 5]) -> Self {
        Self { u: vector(ux, uy), stress: Stress { xx, yy, xy }, ..Self::default() }
    }
}

impl Sub for PointValues {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            u: self.u - other.u,
            stress: self.stress - other.stress,
            extra_zz: self.extra_zz - other.extra_zz,
            motion: self.motion.plus(-1.0, other.motion),
        }
    }
}

impl Mul<PointValues> for f64 {
    type Output = PointValues;

    fn mul(self, values: PointValues) -> PointValues {
        PointValues {
            u: self * values.u,
            stress: self * values.stress,
            extra_zz: self * values.extra_zz,
            motion: PointMotion::default().plus(self, values.motion),
        }
    }
}

impl Sum for PointValues {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| Self {
            u: sum.u + term.u,
            stress: sum.stress + term.stress,
            extra_zz: sum.extra_zz + term.extra_zz,
            motion: sum.motion.plus(1.0, term.motion),
        })
    }
}

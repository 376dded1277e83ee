//! Exact solutions of the elastic equations, in the complex form of Kolosov and Muskhelishvili.
//!
//! A point is z = x + iy, and a displacement u = ux + i uy. Stresses and forces are divided by 2μ, so that Kolosov's
//! constant κ = (3 − ν)/(1 + ν) is all that is left of the material.

use std::f64::consts::{EULER_GAMMA, TAU};
use std::iter::Sum;
use std::ops::{Add, Mul};

pub(super) use rustfft::num_complex::Complex64 as Complex;

use crate::geometry::{Segment, Vector, vector};
use crate::stress::Stress;

pub(super) fn complex(point: Vector) -> Complex {
    Complex::new(point.x, point.y)
}

/// A displacement at one point, with its derivatives by z and by z̄.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Deformation {
    u: Complex,
    by_z: Complex,
    by_conjugate: Complex,
}

impl Deformation {
    pub fn displacement(self) -> Vector {
        vector(self.u.re, self.u.im)
    }

    /// Hooke's law.
    #[inline]
    pub fn stress(self, kappa: f64) -> Stress {
        let mean = self.by_z.re * (2.0 / (kappa - 1.0));
        Stress { xx: mean + self.by_conjugate.re, yy: mean - self.by_conjugate.re, xy: self.by_conjugate.im }
    }

    /// u = z^p z̄^q.
    fn monomial(z: Complex, p: u32, q: u32) -> Self {
        let power = |p: u32, q: u32| z.powu(p) * z.conj().powu(q);
        Self {
            u: power(p, q),
            by_z: f64::from(p) * power(p.saturating_sub(1), q),
            by_conjugate: f64::from(q) * power(p, q.saturating_sub(1)),
        }
    }
}

impl Add for Deformation {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { u: self.u + other.u, by_z: self.by_z + other.by_z, by_conjugate: self.by_conjugate + other.by_conjugate }
    }
}

impl Mul<Deformation> for Complex {
    type Output = Deformation;

    fn mul(self, of: Deformation) -> Deformation {
        Deformation { u: self * of.u, by_z: self * of.by_z, by_conjugate: self * of.by_conjugate }
    }
}

impl Sum for Deformation {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// A family of solutions at one point. With the complex amplitude c, the deformation is c κ `direct` − c̄ `mirrored`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Family {
    direct: Deformation,
    mirrored: Deformation,
}

impl Family {
    #[inline]
    pub fn with(self, amplitude: Complex, kappa: f64) -> Deformation {
        kappa * amplitude * self.direct + -amplitude.conj() * self.mirrored
    }

    /// For the families of loads below, whose amplitude follows from the force.
    pub fn under(self, force: Complex, kappa: f64) -> Deformation {
        self.with(-force / (TAU * (kappa + 1.0)), kappa)
    }

    /// The potentials φ = c z^k and ψ = c z^k up to a degree, which give u = κ φ − z φ̄′ − ψ̄. A constant ψ is left out.
    pub fn potentials(z: Complex, degree: u32) -> impl Iterator<Item = Self> {
        // z^k, with its first two derivatives.
        let constant = [Complex::ONE, Complex::ZERO, Complex::ZERO];
        let times_z = move |[value, slope, curvature]: &[Complex; 3]| {
            Some([z * value, z * slope + value, z * curvature + 2.0 * slope])
        };
        let powers = std::iter::successors(Some(constant), times_z).take(degree as usize + 1);
        let first = powers.clone().map(move |[value, slope, curvature]| Self {
            direct: Deformation { u: value, by_z: slope, by_conjugate: Complex::ZERO },
            mirrored: Deformation { u: z * slope.conj(), by_z: slope.conj(), by_conjugate: z * curvature.conj() },
        });
        let second = powers.skip(1).map(|[value, slope, _]| Self {
            direct: Deformation::default(),
            mirrored: Deformation { u: value.conj(), by_z: Complex::ZERO, by_conjugate: slope.conj() },
        });
        first.chain(second)
    }

    /// Kelvin's solution for a force at z = 0.
    #[inline]
    pub fn point_force(z: Complex) -> Self {
        Self::radial_force(z, z.norm_sqr().ln(), 1.0, 1.0)
    }

    /// A force that is spread in proportion to exp(−|z|²/radius²).
    pub fn gaussian_force(z: Complex, radius: f64) -> Self {
        /// Further out, the Gaussian is below a millionth of its peak.
        const FAR: f64 = 14.0;
        // The formulas divide by z, but have a limit at the middle.
        let z = if z.norm_sqr() < 1e-10 * radius * radius { Complex::from(1e-5 * radius) } else { z };
        let s = z.norm_sqr() / (radius * radius);
        if s > FAR {
            return Self::radial_force(z, z.norm_sqr().ln(), 1.0, 1.0 - 1.0 / s);
        }
        let within = -(-s).exp_m1();
        Self::radial_force(
            z,
            2.0 * radius.ln() - EULER_GAMMA + entire_exponential_integral(s),
            within,
            1.0 - within / s,
        )
    }

    /// `logarithm` is ln |z|² for a point force. `within` is the share of the force that acts within the distance |z|,
    /// and `mean_within` is the mean of that share over the disc of this radius.
    #[inline]
    fn radial_force(z: Complex, logarithm: f64, within: f64, mean_within: f64) -> Self {
        let over_conjugate = z / z.norm_sqr();
        let turn = z * over_conjugate;
        Self {
            direct: Deformation {
                u: logarithm.into(),
                by_z: within * over_conjugate.conj(),
                by_conjugate: within * over_conjugate,
            },
            mirrored: Deformation {
                u: mean_within * turn,
                by_z: within * over_conjugate,
                by_conjugate: (within - 2.0 * mean_within) * turn * over_conjugate,
            },
        }
    }

    /// Kelvin's solution, integrated along a line. The force is per length.
    pub fn line_force(z: Complex, line: Segment) -> Self {
        let along = complex(line.span().normalize());
        let integral_to = |end: Vector| {
            // In coordinates along the line and across it.
            let v = (z - complex(end)) * along.conj();
            let logarithm = v.ln();
            let twice_across = Complex::new(0.0, 2.0 * v.im);
            let over_conjugate = along * logarithm.conj();
            Self {
                direct: Deformation {
                    u: (2.0 * ((v * logarithm).re - v.re)).into(),
                    by_z: over_conjugate.conj(),
                    by_conjugate: over_conjugate,
                },
                mirrored: Deformation {
                    u: along * along * (v.re + twice_across * logarithm.conj()),
                    by_z: over_conjugate,
                    by_conjugate: along.powu(3) * (twice_across / v.conj() - logarithm.conj()),
                },
            }
        };
        let [start, end] = [line.from, line.to].map(integral_to);
        let less = Complex::from(-1.0);
        Self { direct: start.direct + less * end.direct, mirrored: start.mirrored + less * end.mirrored }
    }

    /// A force per area in proportion to z^p z̄^q.
    pub fn polynomial_load(z: Complex, p: u32, q: u32) -> Self {
        let share = |first: u32, second: u32| Complex::from(TAU / 2.0 / f64::from(first * second));
        Self {
            direct: share(p + 1, q + 1) * Deformation::monomial(z, p + 1, q + 1),
            mirrored: share(q + 1, q + 2) * Deformation::monomial(z, q + 2, p),
        }
    }
}

/// Ein(s) = ∫ (1 − exp(−t))/t dt from 0 to s, by a series whose terms are all positive.
fn entire_exponential_integral(s: f64) -> f64 {
    let mut sum = 0.0;
    let mut power = 1.0;
    let mut harmonic = 0.0;
    for n in 1.. {
        power *= s / f64::from(n);
        harmonic += 1.0 / f64::from(n);
        sum += harmonic * power;
        if power < 1e-10 * sum {
            break;
        }
    }
    (-s).exp() * sum
}

#[cfg(test)]
mod tests {
    use super::*;

    const KAPPA: f64 = 1.8;
    const FORCE: Complex = Complex::new(0.7, -0.4);

    /// By central differences: the derivatives are those of the displacement, and the stress balances the `load`.
    #[track_caller]
    fn assert_solution(family: impl Fn(Complex) -> Family, load: impl Fn(Complex) -> Complex) {
        const STEP: f64 = 1e-4;
        let at = |z: Complex| family(z).under(FORCE, KAPPA);
        for z in [Complex::new(0.9, 0.5), Complex::new(-0.3, -1.7), Complex::new(6.0, 0.2)] {
            let [right, left, above, below] =
                [1.0.into(), (-1.0).into(), Complex::I, -Complex::I].map(|way: Complex| at(z + STEP * way));
            let [by_x, by_y] = [right.u - left.u, above.u - below.u].map(|rise| rise / (2.0 * STEP));
            assert!((at(z).by_z - (by_x - Complex::I * by_y) / 2.0).norm() < 1e-5);
            assert!((at(z).by_conjugate - (by_x + Complex::I * by_y) / 2.0).norm() < 1e-5);

            let along_x = (right.stress(KAPPA) - left.stress(KAPPA)).traction(Vector::X);
            let along_y = (above.stress(KAPPA) - below.stress(KAPPA)).traction(Vector::Y);
            assert!((complex(along_x + along_y) / (2.0 * STEP) + FORCE * load(z)).norm() < 1e-5);
        }
    }

    #[test]
    fn every_family_is_in_equilibrium() {
        let none = |_| Complex::ZERO;
        for index in 0..7 {
            assert_solution(|z| Family::potentials(z, 3).nth(index).unwrap(), none);
        }
        assert_solution(Family::point_force, none);
        assert_solution(|z| Family::line_force(z, Segment::new(vector(0.1, 1.0), vector(2.0, -3.0))), none);
        assert_solution(|z| Family::polynomial_load(z, 2, 1), |z| z * z * z.conj());
        assert_solution(|z| Family::gaussian_force(z, 1.2), |z| ((-z.norm_sqr() / 1.44).exp() / (0.72 * TAU)).into());
    }

    #[test]
    fn the_traction_jumps_across_a_line_by_its_force() {
        let line = Segment::new(vector(0.1, 1.0), vector(2.0, -3.0));
        let [right, left] = [1e-8, -1e-8].map(|offset| {
            let z = complex(line.point(0.3) + offset * line.normal());
            Family::line_force(z, line).under(FORCE, KAPPA).stress(KAPPA).traction(line.normal())
        });
        assert!((complex(left - right) - FORCE).norm() < 1e-6);
    }
}

//! Whether the stress is infinite at the tip of a wedge of one material.
//!
//! At the distance r from a corner, the displacement goes as r^λ and the stress as r^(λ − 1). The exponents λ are the
//! roots of an equation in the corner's angle α, which depends on what its two walls prescribe. See M. L. Williams,
//! "Stress singularities resulting from various boundary conditions in angular corners of plates in extension".

use rustfft::num_complex::Complex64;

use crate::geometry::{Axis, Vector};

/// With a larger exponent, the stress would grow by under 1.4 % from one lattice to one twice as fine.
pub(super) const WEAKEST: f64 = 0.98;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum WedgeSupport {
    Free,
    Clamped,
    /// Held across the wall only.
    Roller,
    /// Held along the wall only.
    Simple,
}

impl WedgeSupport {
    pub fn of(holds: [bool; 2], normal: Vector) -> Self {
        let across = Axis::nearest_to(normal);
        match (holds[across], holds[across.other()]) {
            (false, false) => Self::Free,
            (true, true) => Self::Clamped,
            (true, false) => Self::Roller,
            (false, true) => Self::Simple,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Wedge {
    pub supports: [WedgeSupport; 2],
    /// The interior angle, measured through the solid.
    pub angle: f64,
    /// Kolosov's constant, (3 − ν)/(1 + ν).
    pub kappa: f64,
}

impl Wedge {
    /// The characteristic function, whose roots are the exponents λ.
    fn characteristic(&self, lambda: Complex64) -> Complex64 {
        use WedgeSupport::{Clamped, Free, Roller, Simple};
        let Self { supports: [a, b], angle, kappa } = *self;
        let wave = (lambda * angle).sin().powi(2);
        let taper = (lambda * angle.sin()).powi(2);
        // A roller or a simple support acts as a mirror, so the wedge is half of one with twice the angle.
        let mirrored_wave = (2.0 * lambda * angle).sin();
        let mirrored_taper = lambda * (2.0 * angle).sin();
        match (a.min(b), a.max(b)) {
            (Free, Free) => wave - taper,
            (Free, Clamped) => kappa * wave + taper - (kappa + 1.0).powi(2) / 4.0,
            (Clamped, Clamped) => kappa * kappa * wave - taper,
            (Free, Roller) => mirrored_wave + mirrored_taper,
            (Free, Simple) => mirrored_wave - mirrored_taper,
            (Clamped, Roller) => kappa * mirrored_wave - mirrored_taper,
            (Clamped, Simple) => kappa * mirrored_wave + mirrored_taper,
            (Roller, Simple) => ((lambda + 1.0) * angle).cos() * ((lambda - 1.0) * angle).cos(),
            _ => ((lambda + 1.0) * angle).sin() * ((lambda - 1.0) * angle).sin(),
        }
    }

    /// The least real part of a root, if it makes the stress infinite. Roots can be complex, so the search starts
    /// off the real axis.
    pub fn singular_exponent(&self) -> Option<f64> {
        /// Every equation has a root at zero, which is a rigid motion.
        const LEAST: f64 = 0.05;
        let starts = [0.2, 0.4, 0.6, 0.8, 0.95].map(|real| Complex64::new(real, 0.05));
        let roots = starts.into_iter().filter_map(|start| root_near(start, |lambda| self.characteristic(lambda)));
        roots.map(|root| root.re).filter(|real| (LEAST..WEAKEST).contains(real)).reduce(f64::min)
    }
}

/// By Newton's method.
pub(super) fn root_near(mut lambda: Complex64, function: impl Fn(Complex64) -> Complex64) -> Option<Complex64> {
    const NUDGE: f64 = 1e-7;
    for _ in 0..40 {
        let value = function(lambda);
        let step = value * NUDGE / (function(lambda + NUDGE) - value);
        lambda -= step;
        if step.norm() < 1e-6 {
            return Some(lambda);
        }
    }
    None
}

#[test]
fn wedges_have_the_exponents_of_the_tables() {
    use WedgeSupport::{Clamped, Free, Roller, Simple};
    let cases = [
        ([Free, Free], 90.0, 0.3, None),
        ([Free, Free], 225.0, 0.3, Some(0.6736)),
        ([Free, Free], 270.0, 0.3, Some(0.5445)),
        ([Free, Free], 359.9, 0.3, Some(0.5)),
        ([Free, Clamped], 45.0, 0.3, None),
        ([Clamped, Free], 90.0, 0.0, None),
        ([Clamped, Free], 90.0, 0.3, Some(0.7583)),
        ([Clamped, Free], 180.0, 0.3, Some(0.5)),
        ([Clamped, Clamped], 90.0, 0.3, None),
        ([Roller, Free], 90.0, 0.3, None),
        ([Roller, Free], 135.0, 0.3, Some(0.5445)),
        ([Roller, Free], 180.0, 0.3, Some(0.5)),
        ([Simple, Free], 90.0, 0.3, None),
        ([Simple, Free], 135.0, 0.3, Some(0.9085)),
        ([Roller, Clamped], 90.0, 0.3, None),
        ([Roller, Roller], 90.0, 0.3, None),
        ([Roller, Roller], 180.0, 0.3, None),
        ([Roller, Simple], 90.0, 0.3, None),
    ];
    for (supports, degrees, nu, expected) in cases {
        let wedge = Wedge { supports, angle: f64::to_radians(degrees), kappa: (3.0 - nu) / (1.0 + nu) };
        let found = wedge.singular_exponent().map(|exponent| (exponent * 1e4).round() / 1e4);
        assert_eq!(found, expected, "{wedge:?}");
    }
}

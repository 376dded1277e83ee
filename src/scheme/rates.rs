//! From the material to the relaxation times.
//!
//! μ̃ = Ẽ/(2(1+ν)), K̃ = Ẽ/(2(1−ν)), τ11 = μ̃/θ, τs = 2K̃/(1+θ), τd = 2μ̃/(1−θ), ω = 1/(τ + ½).

use super::constants::TruncationConstants;
use super::variant::RateRule;
use super::{Correction, Scheme, Tau4, general_order};
use crate::number::brief;

/// A point in the (Ẽ, ν) plane. Here ν is the two-dimensional ratio, which is 1 for an incompressible solid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MaterialPoint {
    pub e_tilde: f64,
    pub nu: f64,
}

impl MaterialPoint {
    /// A warning for the values of ν at which even a stable run is inaccurate.
    pub fn inaccuracy(self) -> Option<&'static str> {
        (self.nu > 0.95).then_some(
            "So close to incompressible the error is large, even when the run is stable. Use a fine lattice.",
        )
    }

    /// The shear and bulk moduli that belong to a Young's modulus.
    pub fn moduli(young: f64, nu: f64) -> (f64, f64) {
        (young / (2.0 * (1.0 + nu)), young / (2.0 * (1.0 - nu)))
    }
}

/// Everything that defines the collision, apart from the [`MaterialPoint`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SchemeSettings {
    pub scheme: Scheme,
    pub theta: f64,
    pub tau3: f64,
    pub tau4: Tau4,
    /// See [`super::acceleration`].
    pub acceleration: f64,
    /// The wall rules need another equilibrium for m22.
    pub walls: bool,
}

impl Default for SchemeSettings {
    fn default() -> Self {
        Self {
            scheme: Scheme::default(),
            theta: 1.0 / 3.0,
            tau3: 0.5,
            tau4: Tau4::STANDARD,
            acceleration: 1.0,
            walls: false,
        }
    }
}

impl SchemeSettings {
    /// `None` where the fourth-order scheme has no positive τ3 and τ4.
    pub fn rates(&self, point: MaterialPoint) -> Option<RelaxationTimes> {
        let rates = self.formal_rates(point);
        // Beside the pole of τ4 at τs = τd only round-off decides its sign.
        let exist = [rates.tau3, rates.tau4].iter().all(|tau| *tau > 0.0 && *tau < 1e9);
        exist.then(|| rates.accelerated(self.acceleration))
    }

    /// The relaxation times as the formulas give them, even if they are negative or infinite, and before any acceleration.
    pub fn formal_rates(&self, point: MaterialPoint) -> RelaxationTimes {
        let Self { scheme, tau3, tau4, walls, .. } = *self;
        let theta = if scheme.sets_theta() { general_order::THETA } else { self.theta };
        let (mu, bulk) = MaterialPoint::moduli(point.e_tilde, point.nu);
        let tau11 = mu / theta;
        let tau_s = 2.0 * bulk / (1.0 + theta);
        let tau_d = 2.0 * mu / (1.0 - theta);
        let tau4 = tau4.value(tau_s);
        let m22_per_ms = if walls { -theta * RelaxationTimes::midway(tau_s) / (4.0 * bulk) } else { 0.0 };
        let mut rates = RelaxationTimes { theta, mu, bulk, tau11, tau_s, tau_d, tau3, tau4, m22_per_ms };
        match scheme.variant().rate_rule {
            RateRule::Given => {}
            RateRule::CancelC1AndC5 => {
                // This τ3 makes C5 zero. C1 is linear in τ4, so two values give its root.
                rates.tau3 = (2.0 - 3.0 * theta + 12.0 * theta * tau11 * tau11) / (12.0 * (1.0 - theta) * tau11);
                let c1 = |tau4| TruncationConstants::of(&RelaxationTimes { tau4, ..rates }).c[0];
                rates.tau4 = c1(0.0) / (c1(0.0) - c1(1.0));
            }
            RateRule::ErrorThroughLoad => (rates.tau3, rates.tau4) = general_order::relaxation_times(point),
        }
        rates
    }

    /// The constants of the leading-order error. The acceleration does not change the steady state, and so is left out.
    pub fn constants(&self, point: MaterialPoint) -> TruncationConstants {
        match self.scheme.correction() {
            Correction::Nothing | Correction::Load => TruncationConstants::of(&self.formal_rates(point)),
            Correction::Everything => {
                // They are the same for every Ẽ, and this one has the least round-off. Only that is left of C3 and C4.
                let rates = self.formal_rates(MaterialPoint { e_tilde: 1.0 - point.nu.abs(), ..point });
                TruncationConstants { c: [0.0; 5], ..TruncationConstants::of(&rates).moved_to_the_load(&rates) }
            }
        }
    }

    /// The estimate of the leading-order error that applies to this scheme.
    pub fn estimate(&self, point: MaterialPoint) -> f64 {
        match self.scheme.correction() {
            Correction::Nothing => self.constants(point).r2(),
            Correction::Load | Correction::Everything => self.constants(point).r1(),
        }
    }

    pub fn estimate_name(&self) -> &'static str {
        match self.scheme.correction() {
            Correction::Nothing => "R₂",
            Correction::Load | Correction::Everything => "R₁",
        }
    }

    /// With a tied τ4, R1 tends to 0 with Ẽ, but the error does not: it is relative to moduli that shrink with Ẽ too.
    /// So the best Ẽ is the one with the least R1/Ẽ.
    pub fn divides_estimate_by_e_tilde(&self) -> bool {
        self.tau4.is_tied() && self.scheme.correction() == Correction::Load && !self.scheme.sets_relaxation_times()
    }

    pub fn rates_caption(&self) -> String {
        let [theta, tau3] = [self.theta, self.tau3].map(|value| brief(value, 4));
        let rates = match self.scheme.variant().rate_rule {
            RateRule::Given => format!("θ = {theta}, τ₃ = {tau3}, {}", self.tau4.in_words(4)),
            RateRule::CancelC1AndC5 => format!("θ = {theta}"),
            RateRule::ErrorThroughLoad => format!("θ = {}", general_order::THETA),
        };
        if self.acceleration == 1.0 { rates } else { format!("{rates}, acceleration {}", brief(self.acceleration, 4)) }
    }
}

/// The moduli in lattice units, and the relaxation time of each moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RelaxationTimes {
    pub theta: f64,
    pub mu: f64,
    pub bulk: f64,
    pub tau11: f64,
    pub tau_s: f64,
    pub tau_d: f64,
    pub tau3: f64,
    pub tau4: f64,
    /// The share of ms that a collision adds to m22: zero without walls.
    pub m22_per_ms: f64,
}

impl RelaxationTimes {
    pub fn omega(tau: f64) -> f64 {
        1.0 / (tau + 0.5)
    }

    /// m̄/m = 1 − ω/2: a moment halfway through the collision.
    pub fn midway(tau: f64) -> f64 {
        tau / (tau + 0.5)
    }
}

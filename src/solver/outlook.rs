//! How a run is expected to go: all that pacing, sampling and plotting need to know of a scheme.
//!
//! A rate is the logarithm of the factor by which something changes in a step.

use super::ability::Ability;
use super::fft::Spectrum;
use super::fields::Fields;
use super::problem::Problem;
use crate::error::Result;
use crate::number::typeset;
use crate::scenario::Scenario;
use crate::scheme::stability::{Mode, Stability};
use crate::task::Task;

/// A slower rate cannot be told from the round-off of an eigenvalue.
const LEAST_RATE: f64 = 1e-13;
/// A wave with less than this share of the largest squared amplitude is round-off.
const LEAST_POWER: f64 = 1e-12;
/// The slowest of the waves in a run is among this many of the longest.
const WAVES_COMPARED: usize = 64;

impl Problem {
    /// Whether a wave of this lattice grows. Walls are not part of this verdict.
    pub fn is_unstable(&self) -> bool {
        self.slowest.grows()
    }

    /// The rate of the wave that grows fastest or decays slowest. It is negative for decay.
    pub fn leading_rate(&self) -> f64 {
        self.slowest.rate()
    }

    /// `None` if nothing grows.
    pub fn growth_rate(&self) -> Option<f64> {
        self.is_unstable().then(|| self.leading_rate())
    }

    /// The steps in which the leading wave changes tenfold.
    pub fn steps_per_tenfold(&self) -> f64 {
        self.slowest.steps_per_tenfold()
    }

    /// The rate that samples of a run must keep up with.
    pub fn liveliest_rate(&self) -> f64 {
        self.natural_rate().max(self.leading_rate().abs())
    }

    /// The rate of the longest wave that the body holds, by the continuous equations. It sets the pace of a run.
    pub fn natural_rate(&self) -> f64 {
        if let Some(dynamics) = &self.dynamics {
            return dynamics.clock.steps_per_crossing.recip();
        }
        // Between a held and a free wall there is room for a quarter of a wave.
        let waves = if self.walls.is_some() { 0.25 } else { 1.0 };
        self.parameters.rates.mu * (std::f64::consts::TAU * waves / self.grid.nx.max(self.grid.ny) as f64).powi(2)
    }

    /// The slowest change per step: known for a periodic body, and a guess with walls.
    pub fn expected_rate(&self) -> f64 {
        let rate = if self.walls.is_some() { self.natural_rate() } else { self.leading_rate().abs() };
        rate.max(LEAST_RATE)
    }

    /// About how many steps lead to the steady state, or to the end of waves.
    pub fn expected_steps(&self) -> f64 {
        if let Some(dynamics) = &self.dynamics {
            return dynamics.clock.steps as f64;
        }
        -self.scenario.run.tolerance.ln() / self.expected_rate()
    }

    /// How fast the last of the way to the steady state shrinks in a step, where theory tells it.
    pub fn known_settling_rate(&self) -> Option<f64> {
        self.walls.is_none().then(|| self.ruling_mode(false).rate().abs().max(LEAST_RATE))
    }

    /// The same with walls, where it takes the `steady` state and several more solves.
    pub fn settling_rate_towards(&self, steady: &Fields, task: &Task) -> Result<f64> {
        let Some(walls) = &self.walls else { return Ok(self.expected_rate()) };
        let mut way = self.grid.planes();
        for node in self.nodes().all() {
            [way[0][node], way[1][node]] = (steady.values(node).u - self.initial_at(node)).to_array();
        }
        self.remove_rigid_motion(&mut way);
        let rate = walls.slowest_rate(self, way, task)?;
        // A body that is steady from the start has no rate to show.
        Ok(if rate.is_finite() { rate.max(LEAST_RATE) } else { self.natural_rate() })
    }

    /// About a twentieth of a second of stepping: how long a loop may go without looking up.
    pub fn steps_per_blink(&self) -> u64 {
        let updates = match &self.dynamics {
            Some(dynamics) if dynamics.evaluates_formulas() => 1_000_000,
            Some(_) => 10_000_000,
            None if self.walls.is_some() => 10_000_000,
            None => 60_000_000,
        };
        (updates / (self.grid.nodes() as u64 + 500)).max(16)
    }

    /// Whether leaps through Fourier space can beat steps. A run that grows fast allows only short ones.
    pub fn is_worth_leaping(&self) -> bool {
        const FASTEST_GROWTH: f64 = 0.005;
        self.scenario.can(Ability::JumpToStep) && self.growth_rate().is_none_or(|rate| rate < FASTEST_GROWTH)
    }

    /// The mode that will rule a periodic run in the end. Round-off seeds every growing wave, but of the decaying
    /// ones only those in the load and the start are seen, unless the run was `disturbed`.
    pub fn ruling_mode(&self, disturbed: bool) -> Mode {
        if disturbed || self.is_unstable() || self.dynamics.is_some() {
            return self.slowest;
        }
        let mut waves = Vec::new();
        for [x, y] in [&self.force, &self.initial] {
            let spectrum = Spectrum::of([x, y], [self.grid.nx, self.grid.ny]);
            let powers = || {
                let without_the_mean = spectrum.waves().filter(|(k, _)| *k != [0.0; 2]);
                without_the_mean.map(|(k, [x, y])| (k, x.norm_sqr() + y.norm_sqr()))
            };
            let largest = powers().fold(0.0, |largest, (_, power)| power.max(largest));
            waves.extend(powers().filter(|(_, power)| *power > LEAST_POWER * largest).map(|(k, _)| k));
        }
        waves.sort_by(|a, b| a[0].hypot(a[1]).total_cmp(&b[0].hypot(b[1])));
        let stability = Stability::new(&self.parameters.rates);
        let longest = waves.into_iter().take(WAVES_COMPARED).map(|k| stability.transient(k));
        longest.max_by(|a, b| a.radius.total_cmp(&b.radius)).unwrap_or(self.slowest)
    }

    /// A word on what has changed, unless it is nothing that the solver feels.
    pub fn change_to(&self, new: &Self) -> Option<String> {
        let before = &self.scenario;
        let after = &new.scenario;
        let essence = |s: &Scenario| Scenario {
            title: String::new(),
            description: String::new(),
            lattice: after.lattice,
            run: after.run,
            ..s.clone()
        };
        if before.material.nu != after.material.nu {
            Some(format!("ν = {}", typeset(after.material.nu, 5)))
        } else if self.parameters.point.e_tilde != new.parameters.point.e_tilde {
            Some(format!("Ẽ = {}", typeset(new.parameters.point.e_tilde, 3)))
        } else if before.lattice.scheme != after.lattice.scheme {
            Some(after.lattice.scheme.name().to_owned())
        } else if self.parameters.rates != new.parameters.rates {
            Some("rates".to_owned())
        } else {
            (essence(before) != essence(after)).then(|| "problem".to_owned())
        }
    }
}

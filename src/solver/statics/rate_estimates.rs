//! How fast a static run converges.
//!
//! A rate is the logarithm of the factor by which something changes in a step.

use super::assembly::Discretisation;
use super::inertia::InertiaLoading;
use super::problem::StaticProblem;
use crate::error::Result;
use crate::scheme::stability::{FourierMode, VonNeumannAnalysis};
use crate::solver::lattice::fft::Spectrum;
use crate::solver::lattice::fields;
use crate::solver::lattice::fields::Fields;
use crate::task::Task;

/// Each iteration amplifies the slowest motion. With more of them, a motion that only round-off has excited would take
/// over.
const INVERSE_ITERATIONS: usize = 3;
/// A slower rate cannot be told from the round-off of an eigenvalue.
const LEAST_RATE: f64 = 1e-13;
/// A wave with less than this share of the largest squared amplitude is round-off.
const LEAST_POWER: f64 = 1e-12;
/// The slowest of the waves in a run is among this many of the longest.
const WAVES_COMPARED: usize = 64;

impl StaticProblem {
    /// The rate of the longest wave that the body holds, by the continuous equations. It sets the pace of a run.
    pub fn natural_rate(&self) -> f64 {
        // Between a held and a free wall there is room for a quarter of a wave.
        let waves = if self.has_walls() { 0.25 } else { 1.0 };
        let wave_number = std::f64::consts::TAU * waves / self.grid.nx.max(self.grid.ny) as f64;
        let rates = &self.parameters.rates;
        // Where the stress relaxes too slowly to diffuse, the wave swings. Its speed is √θ.
        (rates.mu * wave_number.powi(2)).min(rates.theta.sqrt() * wave_number)
    }

    /// The slowest change per step: known for a periodic body, and a guess with walls.
    pub fn expected_rate(&self) -> f64 {
        let rate = if self.has_walls() { self.natural_rate() } else { self.slowest.rate().abs() };
        rate.max(LEAST_RATE)
    }

    /// The period of the longest wave, if the run can oscillate on its way to the steady state.
    pub fn steps_of_a_swing(&self) -> Option<f64> {
        /// It can if a moment keeps its value for longer than this share of the time in which that wave would diffuse.
        const LEAST_MEMORY: f64 = 0.025;
        let rates = &self.parameters.rates;
        let memory = rates.tau11.max(rates.tau_s).max(rates.tau_d);
        let can_swing = !self.has_walls() && !self.slowest.grows() && memory * self.natural_rate() > LEAST_MEMORY;
        can_swing.then(|| self.grid.nx.max(self.grid.ny) as f64 / rates.theta.sqrt())
    }

    /// The asymptotic rate of convergence per step. Theory gives it for a periodic body only.
    pub fn known_settling_rate(&self) -> Option<f64> {
        (!self.has_walls()).then(|| self.asymptotic_mode(false).rate().abs().max(LEAST_RATE))
    }

    /// The asymptotic rate of convergence of a body with walls. It needs the `steady` state and several more solves.
    pub fn settling_rate_towards(&self, steady: &Fields, task: &Task) -> Result<f64> {
        if !self.has_walls() {
            return Ok(self.expected_rate());
        }
        let mut remaining = self.grid.planes();
        for node in self.nodes().all() {
            [remaining[0][node], remaining[1][node]] =
                (steady.values(node).u - self.mean_displacement(node) - self.initial_at(node)).to_array();
        }
        self.remove_rigid_motion(&mut remaining);
        let rate = self.slowest_rate(remaining, task)?;
        // A body that is steady from the start has no rate to show.
        Ok(if rate.is_finite() { rate.max(LEAST_RATE) } else { self.natural_rate() })
    }

    /// The decay per step of the slowest motion in the displacement `u`.
    ///
    /// This is inverse iteration. A step changes u by g − K u. A motion that decays at the rate r has K u = r u, so the
    /// steady response to the force term g = u is u/r. Using each response as the next force leaves the motion with the
    /// least r. That force term is a larger load in a stiffer material.
    fn slowest_rate(&self, mut u: [Vec<f64>; 2], task: &Task) -> Result<f64> {
        let (discretisation, _) = Discretisation::new(&self.scenario.without_loads(), task)?;
        let per_stiffness = (self.load_unit() * self.material.planar_young()).recip();
        let mut loading =
            InertiaLoading::new(discretisation, |material| per_stiffness * material.planar_young(), task)?;
        loading.remove_rigid_motion(&mut u);
        let mut rate = f64::NAN;
        for _ in 0..INVERSE_ITERATIONS {
            let size = fields::rms(&u);
            let [ux, uy, ..] = loading.response(u, task)?.planes;
            u = [ux, uy];
            rate = size / fields::rms(&u);
        }
        Ok(rate)
    }

    /// The mode that dominates a periodic run in the end. Round-off excites every growing mode. A decaying mode counts
    /// only if it is in the load or the initial state, or if the run was `disturbed`.
    pub fn asymptotic_mode(&self, disturbed: bool) -> FourierMode {
        if disturbed || self.slowest.grows() {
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
        let stability = VonNeumannAnalysis::new(&self.parameters.rates);
        let longest = waves.into_iter().take(WAVES_COMPARED).map(|k| stability.transient(k));
        longest.max_by(|a, b| a.radius.total_cmp(&b.radius)).unwrap_or(self.slowest)
    }
}

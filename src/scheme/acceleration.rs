//! The same steady state in about 20 N steps, in place of N².
//!
//! The steady state depends only on products of an even relaxation time with the odd one, τ3. So the even times may be
//! multiplied by any factor, if τ3 is divided by it. With a factor near N the stress relaxes slowly, and the diffusion
//! equation becomes a damped wave equation. It settles soonest near its critical damping.

use super::RelaxationTimes;
use super::fourier::WaveVector;
use super::stability::{VonNeumannAnalysis, waves_at_the_ends};
use crate::number::{brief, geometric, round};

/// The factors that are allowed, and searched.
pub(crate) const RANGE: [f64; 2] = [1e-3, 1e6];
/// Each pass samples the range this many times, and narrows it to the neighbours of the best sample.
const SAMPLES: [usize; 4] = [28, 9, 9, 9];
/// The search is repeated at most this often with a wave that it had overlooked.
const MOST_ROUNDS: usize = 8;
/// A wave that decays more slowly than expected by less than this share is not worth another round.
const SLACK: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Acceleration {
    /// The stable factor with the fastest decay on the lattice.
    Auto,
    #[serde(untagged)]
    Factor(f64),
}

impl Acceleration {
    /// As in the paper.
    pub const NONE: Self = Self::Factor(1.0);

    /// For captions.
    pub fn in_words(self) -> String {
        match self {
            Self::Auto => "best acceleration".to_owned(),
            Self::Factor(factor) => format!("acceleration {}", brief(factor, 4)),
        }
    }

    /// The factor that holds on every lattice. "auto" is stable wherever the factor 1 is, so maps show it as that.
    pub fn fixed_factor(self) -> f64 {
        match self {
            Self::Auto => 1.0,
            Self::Factor(factor) => factor,
        }
    }
}

impl Default for Acceleration {
    fn default() -> Self {
        Self::NONE
    }
}

impl RelaxationTimes {
    /// The force term must be multiplied by the `factor` too, as it is by Ẽ.
    pub fn accelerated(self, factor: f64) -> Self {
        Self {
            mu: factor * self.mu,
            bulk: factor * self.bulk,
            tau11: factor * self.tau11,
            tau_s: factor * self.tau_s,
            tau_d: factor * self.tau_d,
            tau3: self.tau3 / factor,
            tau4: factor * self.tau4,
            ..self
        }
    }

    /// The factor with which the slowest wave of a periodic lattice decays fastest. An unstable scheme keeps the factor 1.
    ///
    /// To try every wave with every factor would take too long. So the search uses a few waves, and takes in any other
    /// that then proves slower.
    pub fn best_acceleration(self, nx: usize, ny: usize) -> f64 {
        let slowest_with = |factor: f64| VonNeumannAnalysis::new(&self.accelerated(factor)).on_lattice(nx, ny);
        let mut best = (1.0, slowest_with(1.0));
        if best.1.grows() {
            return 1.0;
        }
        let mut waves: Vec<WaveVector> = waves_at_the_ends(nx, ny).collect();
        for _ in 0..MOST_ROUNDS {
            let (factor, expected_rate) = self.best_acceleration_for(&waves);
            let slowest = slowest_with(factor);
            if slowest.radius < best.1.radius {
                best = (factor, slowest);
            }
            if slowest.rate() <= (1.0 - SLACK) * expected_rate {
                break;
            }
            waves.push(slowest.k);
        }
        best.0
    }

    /// The best factor for these waves alone, and the rate of the slowest of them.
    fn best_acceleration_for(self, waves: &[WaveVector]) -> (f64, f64) {
        let rate_with = |factor: f64| {
            let analysis = VonNeumannAnalysis::new(&self.accelerated(factor));
            waves.iter().map(|k| analysis.transient(*k).rate()).fold(f64::NEG_INFINITY, f64::max)
        };
        let [mut low, mut high] = RANGE;
        let mut best = (1.0, rate_with(1.0));
        for count in SAMPLES {
            let samples = geometric(low, high, count).map(|factor| round(factor, 3));
            let rates = samples.map(|factor| (factor, rate_with(factor)));
            best = rates.fold(best, |best, sample| if sample.1 < best.1 { sample } else { best });
            let stride = (high / low).powf(1.0 / (count - 1) as f64);
            [low, high] = [(best.0 / stride).max(RANGE[0]), (best.0 * stride).min(RANGE[1])];
        }
        best
    }
}

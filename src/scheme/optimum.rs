//! Choosing the most accurate Ẽ.

use super::stability::{SearchDepth, VonNeumannAnalysis};
use super::{Correction, MaterialPoint, RelaxationTimes, SchemeSettings};
use crate::number::{geometric, round};

/// The values of Ẽ that are searched.
pub(super) const RANGE: [f64; 2] = [1e-4, 4.0];
/// Where no estimate can choose Ẽ: with walls, whose rules are stable and accurate around it, and where Ẽ has no effect on
/// the error.
pub(crate) const USUAL_E_TILDE: f64 = 0.15;
/// On the stability boundary a run never converges, so a chosen Ẽ stays inside it by this fraction.
const MARGIN: f64 = 0.004;
/// Below this Ẽ, the number of steps begins to outweigh a small gain in accuracy.
const SLOW: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BestETilde {
    pub e_tilde: f64,
    /// An unstable value of Ẽ has a smaller error estimate.
    pub set_by_stability: bool,
}

/// Searches over Ẽ at a fixed ν.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ETildeSearch {
    pub scheme_settings: SchemeSettings,
    pub nu: f64,
}

impl ETildeSearch {
    /// What the best Ẽ minimises.
    pub fn estimate(&self, e_tilde: f64) -> f64 {
        if self.rates(e_tilde).is_none() {
            return f64::INFINITY;
        }
        let estimate = self.scheme_settings.estimate(MaterialPoint { e_tilde, nu: self.nu });
        if self.scheme_settings.divides_estimate_by_e_tilde() { estimate / e_tilde } else { estimate }
    }

    pub(super) fn rates(&self, e_tilde: f64) -> Option<RelaxationTimes> {
        self.scheme_settings.rates(MaterialPoint { e_tilde, nu: self.nu })
    }

    pub fn is_stable(&self, e_tilde: f64, search: SearchDepth) -> bool {
        self.rates(e_tilde).is_some_and(|rates| !VonNeumannAnalysis::new(&rates).any_wave_grows(search))
    }

    /// The global minimum of the error estimate, stable or not.
    pub fn most_accurate(&self) -> Option<f64> {
        if self.affects_accuracy() { self.candidates().first().copied() } else { Some(USUAL_E_TILDE) }
    }

    pub fn affects_accuracy(&self) -> bool {
        self.scheme_settings.scheme.correction() != Correction::Everything
    }

    /// The global minimum of the error estimate among stable values. It is chosen without the acceleration, so that the
    /// steady state does not depend on that.
    pub fn best(&self, search: SearchDepth) -> Option<BestETilde> {
        let plain = Self { scheme_settings: SchemeSettings { acceleration: 1.0, ..self.scheme_settings }, ..*self };
        if self.affects_accuracy() {
            return plain.most_accurate_stable(search);
        }
        plain.is_stable(USUAL_E_TILDE, search).then_some(BestETilde { e_tilde: USUAL_E_TILDE, set_by_stability: false })
    }

    fn most_accurate_stable(&self, search: SearchDepth) -> Option<BestETilde> {
        let candidates = self.candidates();
        let first =
            candidates.iter().position(|&e| self.is_stable(e, SearchDepth::Quick) && self.is_stable(e, search))?;
        let mut e_tilde = round(candidates[first], 6);
        if first > 0 {
            // The estimate may go on falling up to a boundary between this candidate and its neighbour.
            let downhill =
                [e_tilde * 0.96, e_tilde / 0.96].into_iter().filter(|&e| self.estimate(e) < self.estimate(e_tilde));
            if let Some(beyond) = downhill.into_iter().find(|&e| !self.is_stable(e, search)) {
                e_tilde = self.inside_boundary(e_tilde, beyond, search);
            }
        }
        Some(BestETilde { e_tilde, set_by_stability: first > 0 })
    }

    /// Samples of Ẽ, and the local minima between them, sorted from best to worst.
    fn candidates(&self) -> Vec<f64> {
        let mut samples: Vec<_> = geometric(RANGE[0], RANGE[1], 360).map(|e| (e, self.estimate(e))).collect();
        // As Ẽ tends to 0 the estimate can keep falling, but no run would ever end. So small values on that slope get a
        // penalty for their many steps.
        let on_slope = samples.windows(2).take_while(|two| two[0].1 < two[1].1).count();
        let slope_end = samples[on_slope].0;
        let dips = samples.windows(3).filter(|three| three[1].1 < three[0].1 && three[1].1 <= three[2].1);
        let minima: Vec<f64> = dips.map(|three| self.local_minimum(three[0].0, three[2].0)).collect();
        samples.extend(minima.into_iter().map(|e| (e, self.estimate(e))));
        samples.retain(|sample| sample.1.is_finite());
        let rank = |&(e_tilde, estimate): &(f64, f64)| {
            estimate * if e_tilde < slope_end { 1.0 + (SLOW / e_tilde).powi(2) } else { 1.0 }
        };
        samples.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        samples.into_iter().map(|sample| sample.0).collect()
    }

    /// Ternary search for the minimum of the error estimate.
    fn local_minimum(&self, mut low: f64, mut high: f64) -> f64 {
        for _ in 0..40 {
            let third = (high - low) / 3.0;
            if self.estimate(low + third) < self.estimate(high - third) { high -= third } else { low += third }
        }
        round(f64::midpoint(low, high), 6)
    }

    /// Finds the stability boundary by bisection, and returns a value just inside it.
    fn inside_boundary(&self, stable: f64, unstable: f64, search: SearchDepth) -> f64 {
        let mut inside = stable;
        let mut outside = unstable;
        for _ in 0..8 {
            let middle = f64::midpoint(inside, outside);
            if self.is_stable(middle, search) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        let backed_off = round(inside * (1.0 + MARGIN.copysign(stable - unstable)), 4);
        if self.is_stable(backed_off, search) { backed_off } else { stable }
    }
}

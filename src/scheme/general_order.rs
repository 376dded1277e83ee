//! Fourth order for every smooth solution.
//!
//! The constants C1…C5 need not vanish. It is enough that their operator is a second-order operator P times the Navier
//! operator, for then it acts on the load, and the correction of the load removes it. P has three weights, so two
//! conditions are left for τ3 and τ4.

use super::constants::TruncationConstants;
use super::{MaterialPoint, RelaxationTimes};
use crate::stress::Stress;

/// With this weight the two conditions have positive solutions for every ν.
pub(super) const THETA: f64 = 0.5;

/// τ3 and τ4, which meet the two conditions at θ = ½.
pub(super) fn relaxation_times(MaterialPoint { e_tilde, nu }: MaterialPoint) -> (f64, f64) {
    (1.0 / (4.0 * e_tilde), 4.0 * e_tilde / (3.0 * (3.0 - nu)))
}

impl TruncationConstants {
    /// The same error, with P times the Navier operator moved from the solution to the load. Only C3 and C4 can be left:
    /// that they are zero is the two conditions.
    pub(super) fn moved_to_the_load(self, &RelaxationTimes { mu, bulk, .. }: &RelaxationTimes) -> Self {
        let [c1, c2, c3, c4, c5] = self.c;
        let [d1, d2, d3] = self.d;
        let p1 = c1 / (bulk + mu);
        let p2 = (c2 - p1 * bulk) / mu;
        let p3 = c5 / mu;
        let left_of_c3 = c3 - p1 * mu - p2 * bulk - p3 * (bulk + mu);
        let left_of_c4 = c4 - p2 * (bulk + mu) - p3 * bulk;
        Self { c: [0.0, 0.0, left_of_c3, left_of_c4, 0.0], d: [d1 - p1, d2 - p2, d3 - p3] }
    }
}

/// The stress of a node without its error in Δx². That error is a sum of second derivatives of the stress itself, which
/// are taken by finite differences. `stress_at(i, j)` is the stress of the moments, i and j nodes away.
#[inline]
pub(crate) fn corrected_stress(nu: f64, stress_at: impl Fn(isize, isize) -> Stress) -> Stress {
    let own = stress_at(0, 0);
    let along_x = stress_at(1, 0) + stress_at(-1, 0) - 2.0 * own;
    let along_y = stress_at(0, 1) + stress_at(0, -1) - 2.0 * own;
    let mixed = (stress_at(1, 1) + stress_at(-1, -1) - stress_at(1, -1) - stress_at(-1, 1)) / 4.0;
    let laplacian = along_x + along_y;
    let saddle = along_x - along_y;

    let sum = |stress: Stress| stress.xx + stress.yy;
    let difference = |stress: Stress| stress.xx - stress.yy;
    // K/μ.
    let r = (1.0 + nu) / (1.0 - nu);
    let of_sum = -(2.0 * r * r + 5.0 * r - 6.0) / (72.0 * r * (r + 2.0)) * sum(laplacian) - difference(saddle) / 24.0;
    let of_difference = -difference(laplacian) / 24.0 - (5.0 * r + 6.0) / (24.0 * r * (r + 2.0)) * sum(saddle);
    let of_shear = (r + 3.0) / (24.0 * r) * laplacian.xy + sum(mixed) / (12.0 * (r + 2.0));
    own - Stress { xx: f64::midpoint(of_sum, of_difference), yy: (of_sum - of_difference) / 2.0, xy: of_shear }
}

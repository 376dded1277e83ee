//! The SIMD kernel for one row and one step: collision and streaming along x, fused and in place.
//!
//! [`RelaxationTimes::collide`] is the same collision, written plainly. The [memory
//! layout](crate::solver::lattice::rows) of the rows is what makes this one fast. The instruction set is chosen when the
//! program runs. At τ3 = τ4 = ½ a node takes 37 operations in place of 47, and a row without a force does not read one.
//!
//! Five moments would take less memory than eight populations. But moments cannot be streamed in place, and arithmetic
//! limits the kernel as much as memory does.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use pulp::Simd;

use super::populations::RowGroups;
use crate::scheme::RelaxationTimes;
use crate::solver::lattice::rows::{RowOrder, one_lane_left, one_lane_right};

// The parts of the three buffers of a row.
const EAST: usize = 0;
const WEST: usize = 1;
const NORTH: usize = 0;
const NORTH_EAST: usize = 1;
const NORTH_WEST: usize = 2;
const SOUTH: usize = 0;
const SOUTH_WEST: usize = 1;
const SOUTH_EAST: usize = 2;

/// Whether the third moments survive a collision. At τ3 = ½ they relax fully, which saves work.
pub(super) fn keeps_third(rates: &RelaxationTimes) -> bool {
    rates.tau3 != 0.5
}

/// Whether the fourth moment can be non-zero after a collision. At τ4 = ½ and without walls it cannot.
pub(super) fn keeps_fourth(rates: &RelaxationTimes) -> bool {
    rates.tau4 != 0.5 || rates.m22_per_ms != 0.0
}

/// The collision, multiplied out from the moments before it to the populations after it.
///
/// Opposite populations are an *even* part plus and minus an *odd* part. `THIRD` and `FOURTH` may be false only where
/// [`keeps_third`] and [`keeps_fourth`] are.
pub(super) struct Kernel<S: Simd, const THIRD: bool, const FOURTH: bool> {
    simd: S,
    order: RowOrder,
    axis: AxisFactors<S>,
    diagonal: DiagonalFactors<S>,
}

/// The coefficient of each quantity in the two populations along one axis, after the collision.
struct AxisFactors<S: Simd> {
    /// The sum of the two along that axis.
    own: S::f64s,
    /// The sum of the two across it.
    across: S::f64s,
    m22: S::f64s,
    u: S::f64s,
    /// m12 or m21.
    third: S::f64s,
}

/// The coefficient of each quantity in the two populations along one diagonal, after the collision.
struct DiagonalFactors<S: Simd> {
    m11: S::f64s,
    /// The sum of the four along the axes.
    axes: S::f64s,
    m22: S::f64s,
    u: S::f64s,
    /// The difference of the two along that diagonal.
    difference: S::f64s,
}

impl<S: Simd, const THIRD: bool, const FOURTH: bool> Kernel<S, THIRD, FOURTH> {
    #[inline(always)]
    pub fn new(simd: S, rates: &RelaxationTimes, order: RowOrder) -> Self {
        let kept = |tau| (1.0 - RelaxationTimes::omega(tau)) / 4.0;
        let fourth_per_ms = rates.m22_per_ms / 4.0;
        let axis_per_ms = kept(rates.tau_s) - 2.0 * fourth_per_ms;
        let axis_per_u = 0.5 - RelaxationTimes::omega(rates.tau3) * rates.theta / 2.0;
        // Computed from the rounded factor, so that the two conserve u exactly. An error would add up over the steps.
        let diagonal_per_u = (0.5 - axis_per_u) / 2.0;
        let axis = AxisFactors {
            own: simd.splat_f64s(axis_per_ms + kept(rates.tau_d)),
            across: simd.splat_f64s(axis_per_ms - kept(rates.tau_d)),
            m22: simd.splat_f64s(2.0 * (axis_per_ms - kept(rates.tau4))),
            u: simd.splat_f64s(axis_per_u),
            third: simd.splat_f64s(-2.0 * kept(rates.tau3)),
        };
        let diagonal = DiagonalFactors {
            m11: simd.splat_f64s(kept(rates.tau11)),
            axes: simd.splat_f64s(fourth_per_ms),
            m22: simd.splat_f64s(kept(rates.tau4) + 2.0 * fourth_per_ms),
            u: simd.splat_f64s(diagonal_per_u),
            difference: simd.splat_f64s(2.0 * kept(rates.tau3)),
        };
        Self { simd, order, axis, diagonal }
    }

    /// `half_force` is g/2.
    #[inline(always)]
    fn collide(
        &self,
        [east, west]: [S::f64s; 2],
        [north, ne, nw]: [S::f64s; 3],
        [south, sw, se]: [S::f64s; 3],
        [half_gx, half_gy]: [S::f64s; 2],
    ) -> [S::f64s; 8] {
        let v = self.simd;
        let rising_difference = v.sub_f64s(ne, sw);
        let falling_difference = v.sub_f64s(nw, se);
        let m12 = v.sub_f64s(rising_difference, falling_difference);
        let m21 = v.add_f64s(rising_difference, falling_difference);
        let rising_sum = v.add_f64s(ne, sw);
        let falling_sum = v.add_f64s(nw, se);
        let m11 = v.sub_f64s(rising_sum, falling_sum);
        let m22 = v.add_f64s(rising_sum, falling_sum);
        let ux = v.add_f64s(v.add_f64s(v.sub_f64s(east, west), half_gx), m12);
        let uy = v.add_f64s(v.add_f64s(v.sub_f64s(north, south), half_gy), m21);
        let along_x = v.add_f64s(east, west);
        let along_y = v.add_f64s(north, south);

        let [east, west] = self.along_axis([along_x, along_y], m22, ux, m12, half_gx);
        let [north, south] = self.along_axis([along_y, along_x], m22, uy, m21, half_gy);
        let [rising, falling] = self.even_on_diagonals(m11, m22, v.add_f64s(along_x, along_y));
        let [ne, sw] = self.along_diagonal(rising, v.add_f64s(uy, ux), rising_difference);
        let [nw, se] = self.along_diagonal(falling, v.sub_f64s(uy, ux), falling_difference);
        [east, north, ne, nw, west, south, sw, se]
    }

    #[inline(always)]
    fn along_axis(
        &self,
        [own, across]: [S::f64s; 2],
        m22: S::f64s,
        u: S::f64s,
        third: S::f64s,
        half_force: S::f64s,
    ) -> [S::f64s; 2] {
        let v = self.simd;
        let mut even = v.mul_f64s(self.axis.own, own);
        even = v.mul_add_e_f64s(self.axis.across, across, even);
        even = v.mul_add_e_f64s(self.axis.m22, m22, even);
        let mut odd = v.mul_f64s(v.splat_f64s(0.5), half_force);
        if THIRD {
            odd = v.mul_add_e_f64s(self.axis.third, third, odd);
        }
        odd = v.mul_add_e_f64s(self.axis.u, u, odd);
        [v.add_f64s(even, odd), v.sub_f64s(even, odd)]
    }

    /// The even parts on the rising diagonal and on the falling one.
    #[inline(always)]
    fn even_on_diagonals(&self, m11: S::f64s, m22: S::f64s, axes: S::f64s) -> [S::f64s; 2] {
        let v = self.simd;
        if FOURTH {
            let shared = v.mul_add_e_f64s(self.diagonal.m22, m22, v.mul_f64s(self.diagonal.axes, axes));
            return self.plus_and_minus([shared; 2], self.diagonal.m11, m11);
        }
        let shear = v.mul_f64s(self.diagonal.m11, m11);
        [shear, v.neg_f64s(shear)]
    }

    #[inline(always)]
    fn along_diagonal(&self, even: S::f64s, u: S::f64s, difference: S::f64s) -> [S::f64s; 2] {
        let mut pair = [even; 2];
        if THIRD {
            pair = self.plus_and_minus(pair, self.diagonal.difference, difference);
        }
        self.plus_and_minus(pair, self.diagonal.u, u)
    }

    /// Adds a product to the first, and takes it from the second.
    #[inline(always)]
    fn plus_and_minus(&self, [first, second]: [S::f64s; 2], factor: S::f64s, value: S::f64s) -> [S::f64s; 2] {
        [self.simd.mul_add_e_f64s(factor, value, first), self.simd.negate_mul_add_e_f64s(factor, value, second)]
    }

    #[inline(always)]
    pub fn step_row(&self, groups: RowGroups<S>) {
        if groups.is_loaded { self.step::<true>(groups) } else { self.step::<false>(groups) }
    }

    #[inline(always)]
    fn step<const LOADED: bool>(&self, RowGroups { along, up, down, half_force, .. }: RowGroups<S>) {
        let Self { simd, order, .. } = *self;
        let count = along.len();
        // Adding −0 changes no number, so the compiler leaves those sums out.
        let no_force = [simd.splat_f64s(-0.0); 2];
        let force_at = |i: usize| if LOADED { half_force[i] } else { no_force };

        let [e, n, ne, first_nw, first_w, s, first_sw, se] = self.collide(along[0], up[0], down[0], force_at(0));
        up[0][NORTH] = n;
        down[0][SOUTH] = s;
        // What moves right waits here until the next group has been read.
        let mut waiting = [e, ne, se];
        for i in 1..count {
            let [e, n, ne, nw, w, s, sw, se] = self.collide(along[i], up[i], down[i], force_at(i));
            up[i][NORTH] = n;
            down[i][SOUTH] = s;
            [along[i - 1][WEST], up[i - 1][NORTH_WEST], down[i - 1][SOUTH_WEST]] = [w, nw, sw];
            [along[i][EAST], up[i][NORTH_EAST], down[i][SOUTH_EAST]] = waiting;
            waiting = [e, ne, se];
        }

        let [last_e, last_ne, last_se] = waiting;
        along[0][EAST] = one_lane_right(simd, last_e);
        up[0][NORTH_EAST] = one_lane_right(simd, last_ne);
        down[0][SOUTH_EAST] = one_lane_right(simd, last_se);
        along[count - 1][WEST] = one_lane_left(simd, first_w);
        up[count - 1][NORTH_WEST] = one_lane_left(simd, first_nw);
        down[count - 1][SOUTH_WEST] = one_lane_left(simd, first_sw);
        if let Some(seam) = order.seam {
            seam.wrap_rightwards::<S, _>(along, EAST);
            seam.wrap_rightwards::<S, _>(up, NORTH_EAST);
            seam.wrap_rightwards::<S, _>(down, SOUTH_EAST);
            seam.wrap_leftwards::<S, _>(along, WEST);
            seam.wrap_leftwards::<S, _>(up, NORTH_WEST);
            seam.wrap_leftwards::<S, _>(down, SOUTH_WEST);
        }
    }
}

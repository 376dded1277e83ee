//! One row of one step of the waves: collision, streaming along x and the sum for u, fused, in place, on vectors.
//!
//! The rows are laid out as for the [static kernel](crate::solver::kernel), with the five parts of a population
//! side by side.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use pulp::{Simd, WithSimd};

use super::lattice::Buffers;
use crate::scheme::waves::WaveScheme;
use crate::solver::kernel::RowOrder;
use crate::solver::lattice::Row;

pub(super) struct RowStep<'a, 'b> {
    pub scheme: &'a WaveScheme,
    /// The share of its velocity that drag takes from a node in a step.
    pub drag: f64,
    pub order: RowOrder,
    pub buffers: &'a mut Buffers<'b>,
    /// B/2, without the drag.
    pub half_impulse: &'a Row,
}

/// The first `count` groups of `N` vectors.
#[inline(always)]
fn groups<S: Simd, const N: usize>(row: &mut Row, count: usize) -> &mut [[S::f64s; N]] {
    &mut bytemuck::cast_slice_mut(row).as_chunks_mut().0[..count]
}

impl WithSimd for RowStep<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, v: S) {
        let count = self.order.vectors;
        let east = groups::<S, 5>(&mut self.buffers.level.east, count);
        let west = groups::<S, 5>(&mut self.buffers.level.west, count);
        let north = groups::<S, 5>(self.buffers.north, count);
        let south = groups::<S, 5>(self.buffers.south, count);
        let travel = groups::<S, 2>(&mut self.buffers.level.travel, count);
        let half_impulse: &[[S::f64s; 2]] = &bytemuck::cast_slice(self.half_impulse).as_chunks().0[..count];

        let a = v.splat_f64s(self.scheme.a);
        let b = v.splat_f64s(self.scheme.b);
        let half = v.splat_f64s(0.5);
        let kept = v.splat_f64s(1.0 / (1.0 + self.drag / 2.0));

        // What moves east waits until the next vector has been read. The first that moves west waits for the end.
        let mut waiting = east[0];
        let mut first_west = west[0];
        for i in 0..count {
            let mut state = east[i];
            for part in 0..5 {
                let along_x = v.add_f64s(east[i][part], west[i][part]);
                state[part] = v.add_f64s(along_x, v.add_f64s(north[i][part], south[i][part]));
            }
            for axis in 0..2 {
                state[axis] = v.mul_f64s(kept, v.add_f64s(state[axis], half_impulse[i][axis]));
                travel[i][axis] = v.add_f64s(travel[i][axis], state[axis]);
            }

            // f* = U/2 ± A U − f, for the two links of each axis.
            let [vx, vy, s, d, h] = state;
            let mean = v.mul_f64s(a, s);
            let shear = v.mul_f64s(b, h);
            let flux_x = [v.mul_add_e_f64s(b, d, mean), shear, v.mul_f64s(a, vx), v.mul_f64s(b, vx), v.mul_f64s(b, vy)];
            let flux_y =
                [shear, v.negate_mul_add_e_f64s(b, d, mean), v.mul_f64s(a, vy), v.neg_f64s(flux_x[4]), flux_x[3]];
            let mut westwards = state;
            for part in 0..5 {
                let even = v.mul_f64s(half, state[part]);
                north[i][part] = v.sub_f64s(v.add_f64s(even, flux_y[part]), north[i][part]);
                south[i][part] = v.sub_f64s(v.sub_f64s(even, flux_y[part]), south[i][part]);
                westwards[part] = v.sub_f64s(v.sub_f64s(even, flux_x[part]), west[i][part]);
                let eastwards = v.sub_f64s(v.add_f64s(even, flux_x[part]), east[i][part]);
                east[i][part] = std::mem::replace(&mut waiting[part], eastwards);
            }
            if i == 0 { first_west = westwards } else { west[i - 1] = westwards }
        }

        for part in 0..5 {
            east[0][part] = v.rotate_right_f64s(waiting[part], 1);
            west[count - 1][part] = v.rotate_right_f64s(first_west[part], S::F64_LANES - 1);
        }
        if let Some([past_the_end, last_node]) = self.order.seam {
            copy_node::<S>(east, past_the_end, 0);
            copy_node::<S>(west, self.order.slots() - 1, last_node);
        }
    }
}

#[inline(always)]
fn copy_node<S: Simd>(row: &mut [[S::f64s; 5]], from_slot: usize, to_slot: usize) {
    let lanes = S::F64_LANES;
    let values: &mut [f64] = bytemuck::cast_slice_mut(row.as_flattened_mut());
    let place = |slot: usize, part: usize| (slot / lanes * 5 + part) * lanes + slot % lanes;
    for part in 0..5 {
        values[place(to_slot, part)] = values[place(from_slot, part)];
    }
}

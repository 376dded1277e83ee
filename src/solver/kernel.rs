//! One row of one step: collision and streaming along x, fused, in place, on vectors.
//!
//! The plain twin is [`Rates::collide`]. A row is cut into as many runs as a vector has lanes, and vector v
//! holds the v-th node of every run. A node's neighbour is then in the same lane of the next vector, so
//! streaming is a store one vector along: always aligned, with a single rotation of lanes at the row's end.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use pulp::{Arch, Simd, WithSimd};

use crate::scheme::Rates;

/// Where the nodes of a row are stored.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowOrder {
    pub nodes: usize,
    pub lanes: usize,
    pub vectors: usize,
    /// The slot after the last node, and that node's own, if the row does not fill its vectors.
    pub seam: Option<[usize; 2]>,
}

impl RowOrder {
    pub fn new(nodes: usize, arch: Arch) -> Self {
        let lanes = arch.dispatch(Lanes);
        let layout = Self { nodes, lanes, vectors: nodes.div_ceil(lanes), seam: None };
        Self { seam: (nodes < layout.slots()).then(|| [layout.slot(nodes), layout.slot(nodes - 1)]), ..layout }
    }

    pub fn slots(&self) -> usize {
        self.lanes * self.vectors
    }

    pub fn slot(&self, x: usize) -> usize {
        x % self.vectors * self.lanes + x / self.vectors
    }
}

struct Lanes;

impl WithSimd for Lanes {
    type Output = usize;

    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F64_LANES
    }
}

/// The vectors that the kernel uses on this processor, in words.
pub(crate) fn instruction_set() -> String {
    match Arch::new().dispatch(Lanes) {
        1 => "portable scalar code".to_owned(),
        lanes => format!("{}-bit vectors", 64 * lanes),
    }
}

/// At τ3 = τ4 = ½ and without walls, a collision forgets the third and fourth moments, which saves work.
pub(super) fn is_forgetful(rates: &Rates) -> bool {
    rates.tau3 == 0.5 && rates.tau4 == 0.5 && rates.m22_per_ms == 0.0
}

/// The collision's factors, with those of the return to populations folded in.
pub(super) struct Kernel<S: Simd, const FORGETFUL: bool> {
    simd: S,
    layout: RowOrder,
    keep11: S::f64s,
    flip11: S::f64s,
    keep_s: S::f64s,
    keep_d: S::f64s,
    keep3: S::f64s,
    keep4: S::f64s,
    third_per_u: S::f64s,
    fourth_per_ms: S::f64s,
}

impl<S: Simd, const FORGETFUL: bool> Kernel<S, FORGETFUL> {
    #[inline(always)]
    pub fn new(simd: S, rates: &Rates, layout: RowOrder) -> Self {
        let keep = |tau| (1.0 - Rates::omega(tau)) / 4.0;
        Self {
            simd,
            layout,
            keep11: simd.splat_f64s(keep(rates.tau11)),
            flip11: simd.splat_f64s(-keep(rates.tau11)),
            keep_s: simd.splat_f64s(keep(rates.tau_s)),
            keep_d: simd.splat_f64s(keep(rates.tau_d)),
            keep3: simd.splat_f64s(keep(rates.tau3)),
            keep4: simd.splat_f64s(keep(rates.tau4)),
            third_per_u: simd.splat_f64s(Rates::omega(rates.tau3) * rates.theta / 4.0),
            fourth_per_ms: simd.splat_f64s(rates.m22_per_ms / 4.0),
        }
    }

    /// `half_force` is g/2.
    #[inline(always)]
    fn collide(&self, [e, n, ne, nw, w, s, sw, se]: [S::f64s; 8], half_force: [S::f64s; 2]) -> [S::f64s; 8] {
        let v = self.simd;
        let half = v.splat_f64s(0.5);
        let two = v.splat_f64s(2.0);
        let minus_two = v.splat_f64s(-2.0);

        let rising = v.sub_f64s(ne, sw);
        let falling = v.sub_f64s(nw, se);
        let m12 = v.sub_f64s(rising, falling);
        let m21 = v.add_f64s(rising, falling);
        let rising = v.add_f64s(ne, sw);
        let falling = v.add_f64s(nw, se);
        let m11 = v.sub_f64s(rising, falling);
        let m22 = v.add_f64s(rising, falling);
        let m10 = v.add_f64s(v.sub_f64s(e, w), m12);
        let m01 = v.add_f64s(v.sub_f64s(n, s), m21);
        let along_x = v.add_f64s(e, w);
        let along_y = v.add_f64s(n, s);
        let ms = v.mul_add_e_f64s(two, m22, v.add_f64s(along_x, along_y));
        let md = v.sub_f64s(along_x, along_y);
        let ux = v.add_f64s(m10, half_force[0]);
        let uy = v.add_f64s(m01, half_force[1]);

        // q12, q21 and q22 are a quarter of their moments after the collision. Opposite populations are then
        // an even part plus and minus an odd part.
        let mut q12 = v.mul_f64s(self.third_per_u, ux);
        let mut q21 = v.mul_f64s(self.third_per_u, uy);
        let mut axes = v.mul_f64s(self.keep_s, ms);
        let mut rising = v.mul_f64s(self.keep11, m11);
        let mut falling = v.mul_f64s(self.flip11, m11);
        if !FORGETFUL {
            q12 = v.mul_add_e_f64s(self.keep3, m12, q12);
            q21 = v.mul_add_e_f64s(self.keep3, m21, q21);
            let q22 = v.mul_add_e_f64s(self.fourth_per_ms, ms, v.mul_f64s(self.keep4, m22));
            axes = v.mul_add_e_f64s(minus_two, q22, axes);
            rising = v.mul_add_e_f64s(self.keep11, m11, q22);
            falling = v.mul_add_e_f64s(self.flip11, m11, q22);
        }
        let even =
            [v.mul_add_e_f64s(self.keep_d, md, axes), v.negate_mul_add_e_f64s(self.keep_d, md, axes), rising, falling];
        let odd = [
            v.mul_add_e_f64s(minus_two, q12, v.mul_add_e_f64s(half, m10, half_force[0])),
            v.mul_add_e_f64s(minus_two, q21, v.mul_add_e_f64s(half, m01, half_force[1])),
            v.add_f64s(q21, q12),
            v.sub_f64s(q21, q12),
        ];
        let mut after = [e; 8];
        for q in 0..4 {
            after[q] = v.add_f64s(even[q], odd[q]);
            after[q + 4] = v.sub_f64s(even[q], odd[q]);
        }
        after
    }

    #[inline(always)]
    pub fn step_row(&self, row: [&mut [S::f64s]; 8], [half_gx, half_gy]: [&[S::f64s]; 2]) {
        let count = self.layout.vectors;
        let [e, n, ne, nw, w, s, sw, se] = row;
        let e = &mut e[..count];
        let n = &mut n[..count];
        let ne = &mut ne[..count];
        let nw = &mut nw[..count];
        let w = &mut w[..count];
        let s = &mut s[..count];
        let sw = &mut sw[..count];
        let se = &mut se[..count];
        let half_gx = &half_gx[..count];
        let half_gy = &half_gy[..count];

        let first = self.collide([e[0], n[0], ne[0], nw[0], w[0], s[0], sw[0], se[0]], [half_gx[0], half_gy[0]]);
        n[0] = first[1];
        s[0] = first[5];
        // What moves right waits here until the next vector has been read.
        let mut waiting = [first[0], first[2], first[7]];
        for i in 1..count {
            let after = self.collide([e[i], n[i], ne[i], nw[i], w[i], s[i], sw[i], se[i]], [half_gx[i], half_gy[i]]);
            n[i] = after[1];
            s[i] = after[5];
            nw[i - 1] = after[3];
            w[i - 1] = after[4];
            sw[i - 1] = after[6];
            [e[i], ne[i], se[i]] = waiting;
            waiting = [after[0], after[2], after[7]];
        }
        self.wrap_right(e, waiting[0]);
        self.wrap_right(ne, waiting[1]);
        self.wrap_right(se, waiting[2]);
        self.wrap_left(nw, first[3]);
        self.wrap_left(w, first[4]);
        self.wrap_left(sw, first[6]);
    }

    #[inline(always)]
    fn wrap_right(&self, row: &mut [S::f64s], last: S::f64s) {
        row[0] = self.simd.rotate_right_f64s(last, 1);
        if let Some([past_the_end, _]) = self.layout.seam {
            let values: &mut [f64] = bytemuck::cast_slice_mut(row);
            values[0] = values[past_the_end];
        }
    }

    #[inline(always)]
    fn wrap_left(&self, row: &mut [S::f64s], first: S::f64s) {
        row[row.len() - 1] = self.simd.rotate_right_f64s(first, S::F64_LANES - 1);
        if let Some([_, last_node]) = self.layout.seam {
            let values: &mut [f64] = bytemuck::cast_slice_mut(row);
            values[last_node] = values[values.len() - 1];
        }
    }
}

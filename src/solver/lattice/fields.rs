//! Displacement and stress at the nodes, and the norms of their error.

use rayon::prelude::*;

use super::grid::{Grid, SolidMask, SolidNodes};
use super::phases::Phases;
use crate::geometry::Vector;
use crate::geometry::vector;
use crate::stress::Stress;
use crate::stress::{PointMotion, PointValues};
use std::sync::Arc;

/// Displacement and stress at every node, in the scenario's units.
///
/// Node (i, j) sits at ((i + ½) Δx, (j + ½) Δx) from the [origin](Self::origin). Indices out of range panic.
#[derive(Debug, Clone, PartialEq)]
pub struct Fields {
    pub(crate) grid: Grid,
    /// ux, uy, σxx, σyy and σxy, all zero in the void.
    pub(crate) planes: [Vec<f64>; 5],
    pub(crate) solid: SolidMask,
    pub(crate) moving: Option<MotionFields>,
    /// For a body of several materials.
    pub(crate) phases: Option<Arc<Phases>>,
    /// [`PointValues::extra_zz`] at each node. It is empty where that is zero throughout.
    pub(crate) extra_zz: Vec<f64>,
    /// Of a unit cell. The displacement is periodic only without the part that this causes.
    pub(crate) mean_strain: Stress,
}

/// The extra fields of a dynamic problem.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MotionFields {
    pub time: f64,
    /// vx, vy, and the divergence and the curl of the displacement.
    pub planes: [Vec<f64>; 4],
    /// `None` for an exact solution.
    pub energy: Option<WaveEnergy>,
}

/// The energy of the body over its whole thickness, in the scenario's units.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct WaveEnergy {
    /// Kinetic and strain energy.
    pub physical: f64,
    /// The scheme's conserved norm, which only loads and drag change. It is not defined at the stability limit.
    pub conserved: Option<f64>,
}

/// Errors relative to the root mean square of the exact field.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// The root mean square of the length of the displacement's error.
    pub u_l2: f64,
    /// The largest error in a component of the displacement.
    pub u_linf: f64,
    /// The root mean square of the length of the error in (σxx, σyy, σxy).
    pub stress_l2: f64,
    /// The largest error in a component of the stress.
    pub stress_linf: f64,
}

impl Errors {
    pub(crate) fn values(&self) -> [f64; 4] {
        [self.u_l2, self.u_linf, self.stress_l2, self.stress_linf]
    }
}

/// A size of the displacement, and one of the stress.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FieldSizes {
    pub u: f64,
    pub stress: f64,
}

impl Fields {
    /// Of a static body of one material.
    pub(crate) fn new(grid: Grid, planes: [Vec<f64>; 5], solid: SolidMask) -> Self {
        Self { grid, planes, solid, moving: None, phases: None, extra_zz: Vec::new(), mean_strain: Stress::default() }
    }

    /// The number of nodes along x and along y.
    #[must_use]
    pub fn shape(&self) -> [usize; 2] {
        [self.grid.nx, self.grid.ny]
    }

    /// The distance Δx between nodes.
    #[must_use]
    pub fn spacing(&self) -> f64 {
        self.grid.dx
    }

    /// The lower left corner of the rectangle that the nodes cover.
    #[must_use]
    pub fn origin(&self) -> [f64; 2] {
        self.grid.origin.into()
    }

    /// (ux, uy) at a node, or `None` outside the body.
    #[must_use]
    pub fn displacement(&self, i: usize, j: usize) -> Option<[f64; 2]> {
        self.solid_values(i, j).map(|values| values.u.into())
    }

    /// (σxx, σyy, σxy) at a node, or `None` outside the body.
    #[must_use]
    pub fn stress(&self, i: usize, j: usize) -> Option<[f64; 3]> {
        self.solid_values(i, j).map(|PointValues { stress, .. }| [stress.xx, stress.yy, stress.xy])
    }

    /// (vx, vy) at a node, or `None` outside the body. It is zero in a static problem.
    #[must_use]
    pub fn velocity(&self, i: usize, j: usize) -> Option<[f64; 2]> {
        self.solid_values(i, j).map(|values| values.motion.velocity.into())
    }

    /// Each node of the `coarse` grid takes the values of the nearest of the `fine` one. Both are solid throughout.
    pub(crate) fn picked(fine: Grid, coarse: Grid, values_at: impl Fn(usize) -> PointValues + Sync) -> Self {
        let mut planes = coarse.planes();
        coarse.rows_of(&mut planes).into_par_iter().enumerate().for_each(|(j, mut row)| {
            for i in 0..coarse.nx {
                let values = values_at(fine.node_at(coarse.point(vector(i as f64, j as f64))));
                for (plane, value) in row.iter_mut().zip(values.components()) {
                    plane[i] = value;
                }
            }
        });
        Self::new(coarse, planes, None)
    }

    pub(crate) fn time(&self) -> Option<f64> {
        self.moving.as_ref().map(|moving| moving.time)
    }

    pub(crate) fn energy(&self) -> Option<WaveEnergy> {
        self.moving.as_ref()?.energy
    }

    fn solid_values(&self, i: usize, j: usize) -> Option<PointValues> {
        assert!(i < self.grid.nx && j < self.grid.ny, "there is no node ({i}, {j})");
        let node = j * self.grid.nx + i;
        self.is_solid(node).then(|| self.values(node))
    }

    #[inline]
    pub(crate) fn values(&self, node: usize) -> PointValues {
        let [ux, uy, sxx, syy, sxy] = &self.planes;
        let in_the_plane = PointValues::from([ux[node], uy[node], sxx[node], syy[node], sxy[node]]);
        let at_rest = PointValues { extra_zz: self.extra_zz.get(node).copied().unwrap_or(0.0), ..in_the_plane };
        let Some(MotionFields { planes: [vx, vy, divergence, curl], .. }) = &self.moving else { return at_rest };
        let motion =
            PointMotion { velocity: vector(vx[node], vy[node]), divergence: divergence[node], curl: curl[node] };
        PointValues { motion, ..at_rest }
    }

    #[inline]
    pub(crate) fn is_solid(&self, node: usize) -> bool {
        self.solid.as_ref().is_none_or(|solid| solid[node])
    }

    pub(crate) fn nodes(&self) -> SolidNodes<'_> {
        SolidNodes { grid: self.grid, solid: self.solid.as_deref() }
    }

    /// The phase at a point. A body of one material has only phase 0.
    pub(crate) fn phase_at(&self, point: Vector) -> usize {
        self.phases.as_ref().map_or(0, |phases| phases.at(point))
    }

    #[inline]
    pub(crate) fn phase_of(&self, node: usize) -> usize {
        self.phases.as_ref().map_or(0, |phases| phases.of_node(node))
    }

    /// The nodes from which values in one phase are interpolated.
    pub(crate) fn nodes_of(&self, phase: usize) -> SolidNodes<'_> {
        self.phases.as_ref().map_or(self.nodes(), |phases| phases.nodes(phase))
    }

    pub(crate) fn solid_count(&self) -> usize {
        self.solid.as_ref().map_or(self.grid.nodes(), |solid| solid.iter().filter(|solid| **solid).count())
    }

    pub(crate) fn rms(&self) -> FieldSizes {
        self.gather(self.planes.each_ref().map(|plane| measure(plane, plane, 0.0))).0
    }

    /// The root mean square without the largest hundredth of the nodes. Unlike that of all, a pole does not inflate it.
    pub(crate) fn trimmed_rms(&self) -> FieldSizes {
        let of_planes = |planes: &[Vec<f64>]| {
            let square = |node: usize| planes.iter().map(|plane| plane[node] * plane[node]).sum::<f64>();
            let mut squares: Vec<f64> = (0..self.grid.nodes()).map(square).collect();
            let first_dropped = (squares.len() - 1).saturating_sub(self.solid_count() / 100);
            let (kept, ..) = squares.select_nth_unstable_by(first_dropped, f64::total_cmp);
            (kept.iter().sum::<f64>() / self.solid_count() as f64).sqrt()
        };
        FieldSizes { u: of_planes(&self.planes[..2]), stress: of_planes(&self.planes[2..]) }
    }

    /// The root mean square and the largest component of the difference.
    pub(crate) fn distance(&self, other: &Self) -> (FieldSizes, FieldSizes) {
        self.gather(std::array::from_fn(|plane| measure(&self.planes[plane], &other.planes[plane], 1.0)))
    }

    pub(crate) fn errors(&self, exact: &Self, scale: FieldSizes) -> Errors {
        let (rms, largest) = self.distance(exact);
        Errors {
            u_l2: rms.u / scale.u,
            u_linf: largest.u / scale.u,
            stress_l2: rms.stress / scale.stress,
            stress_linf: largest.stress / scale.stress,
        }
    }

    fn gather(&self, planes: [[f64; 2]; 5]) -> (FieldSizes, FieldSizes) {
        let count = self.solid_count() as f64;
        let rms = |planes: &[[f64; 2]]| (planes.iter().map(|plane| plane[0]).sum::<f64>() / count).sqrt();
        let largest = |planes: &[[f64; 2]]| planes.iter().fold(0.0, |largest, plane| plane[1].max(largest));
        let (u, stress) = planes.split_at(2);
        (FieldSizes { u: rms(u), stress: rms(stress) }, FieldSizes { u: largest(u), stress: largest(stress) })
    }
}

/// The sum of squares and the largest magnitude of a − weight · b. The order of the sum is fixed, so the
/// result does not depend on the number of threads.
fn measure(a: &[f64], b: &[f64], weight: f64) -> [f64; 2] {
    const CHUNK: usize = 1 << 16;
    let join = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1].max(b[1])];
    let chunk = |(a, b): (&[f64], &[f64])| {
        // Separate partial results let the loop use SIMD instructions.
        let mut sums = [0.0; 8];
        let mut largest = [0.0; 8];
        let mut add = |lane: usize, difference: f64| {
            sums[lane] += difference * difference;
            largest[lane] = if difference.abs() > largest[lane] { difference.abs() } else { largest[lane] };
        };
        let (a, a_rest) = a.as_chunks::<8>();
        let (b, b_rest) = b.as_chunks::<8>();
        for (a, b) in a.iter().zip(b) {
            (0..8).for_each(|lane| add(lane, a[lane] - weight * b[lane]));
        }
        for (a, b) in a_rest.iter().zip(b_rest) {
            add(0, a - weight * b);
        }
        (0..8).map(|lane| [sums[lane], largest[lane]]).fold([0.0; 2], join)
    };
    let parts: Vec<_> = a.par_chunks(CHUNK).zip(b.par_chunks(CHUNK)).map(chunk).collect();
    parts.into_iter().fold([0.0; 2], join)
}

/// The largest magnitude in the planes.
pub(crate) fn largest(planes: &[Vec<f64>]) -> f64 {
    planes.iter().map(|plane| measure(plane, plane, 0.0)[1]).fold(0.0, f64::max)
}

/// The root mean square of the length of a vector field.
pub(crate) fn rms(planes: &[Vec<f64>]) -> f64 {
    planes.iter().map(|plane| measure(plane, plane, 0.0)[0] / plane.len() as f64).sum::<f64>().sqrt()
}

pub(crate) fn mean(plane: &[f64]) -> f64 {
    plane.chunks(1024).map(|chunk| chunk.iter().sum::<f64>()).sum::<f64>() / plane.len() as f64
}

/// Shifts a plane to the mean `wanted`, and returns the mean it had.
pub(crate) fn set_mean(plane: &mut [f64], wanted: f64) -> f64 {
    let before = mean(plane);
    for value in plane {
        *value += wanted - before;
    }
    before
}

//! Interpolation between the nodes, and extrapolation from them to a wall.

use faer::Mat;
use faer::linalg::solvers::Solve;
use rayon::prelude::*;

use crate::geometry::Vector;
use crate::solver::{Fields, NodeIndex, SolidNodes};
use crate::stress::PointValues;
use crate::stress::Stress;

/// Near a wall, values come from a quadratic fitted to the solid nodes within this many cells. Where those are
/// too few, as at a sharp tip, the next distance is tried.
const FIT_RADII: [f64; 6] = [3.2, 4.6, 6.6, 10.0, 16.0, 36.0];
/// Enough nodes to fit a plane, in a corner of the body.
const LEAST_NODES: usize = 5;
/// A small penalty on curvature regularises the fit where nodes are few. Linear fields stay exact.
const PENALTY: [f64; 6] = [0.0, 1e-14, 1e-14, 1e-3, 1e-3, 1e-3];

/// The nodes that give the values at a point, with their weights.
pub(crate) struct Interpolation {
    point: Vector,
    pub(super) terms: Vec<(usize, f64)>,
}

impl Interpolation {
    /// Bilinear where the four nodes round the point are solid.
    pub fn new(nodes: SolidNodes, point: Vector) -> Self {
        let bilinear = |distance: f64| 1.0 - distance.abs();
        Self::product(nodes, point, 0..=1, bilinear).unwrap_or_else(|| Self::fitted(nodes, point, tapered))
    }

    /// Bicubic where the sixteen nodes round the point are solid.
    pub fn cubic(nodes: SolidNodes, point: Vector) -> Self {
        // Lagrange's polynomial through four nodes, by the distance of one from the point.
        let cubic = |distance: f64| match distance.abs() {
            d if d <= 1.0 => (1.0 - d) * (1.0 + d) * (2.0 - d) / 2.0,
            d => (1.0 - d) * (2.0 - d) * (3.0 - d) / 6.0,
        };
        Self::product(nodes, point, -1..=2, cubic).unwrap_or_else(|| Self::fitted(nodes, point, tapered))
    }

    /// The product of one weight function along x and along y. `None` if a node with non-zero weight is void.
    fn product(
        nodes: SolidNodes,
        point: Vector,
        steps: std::ops::RangeInclusive<isize>,
        weight: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let place = nodes.grid.in_cells(point);
        let cell = place.floor().as_isizevec2();
        let block = steps.clone().flat_map(|j| steps.clone().map(move |i| cell + NodeIndex::new(i, j)));
        let weighed = block.map(|index| (index, (index.as_dvec2() - place).map(&weight).element_product()));
        let terms =
            weighed.filter(|(_, weight)| *weight != 0.0).map(|(index, weight)| Some((nodes.at(index)?, weight)));
        Some(Self { point, terms: terms.collect::<Option<_>>()? })
    }

    /// From a least-squares quadratic over the nodes nearby. It also extrapolates to a wall. `weight` is that of a node,
    /// by its distance as a share of the fit's radius.
    pub fn fitted(nodes: SolidNodes, point: Vector, weight: fn(f64) -> f64) -> Self {
        let place = nodes.grid.in_cells(point);
        let mut candidates = FIT_RADII.into_iter().map(|radius| (radius, nodes.around(place, radius)));
        let Some((radius, near)) = candidates.find(|(_, near)| near.len() >= LEAST_NODES) else {
            return Self { point, terms: Vec::new() };
        };
        let term = |(node, index): (usize, NodeIndex)| {
            let Vector { x, y } = index.as_dvec2() - place;
            (node, weight(x.hypot(y) / radius), [1.0, x, y, x * x, x * y, y * y])
        };
        let terms: Vec<_> = near.into_iter().map(term).collect();
        let entry = |r: usize, c: usize| {
            let sum: f64 = terms.iter().map(|(_, weight, basis)| weight * basis[r] * basis[c]).sum();
            sum + f64::from(r == c) * PENALTY[r]
        };
        let first_row = Mat::from_fn(6, 6, entry).partial_piv_lu().solve(Mat::<f64>::identity(6, 1));
        let share = |basis: &[f64; 6]| (0..6).map(|c| first_row[(c, 0)] * basis[c]).sum::<f64>();
        Self { point, terms: terms.iter().map(|(node, weight, basis)| (*node, weight * share(basis))).collect() }
    }

    pub fn values(&self, fields: &Fields) -> PointValues {
        let mut values: PointValues = self.terms.iter().map(|(node, weight)| *weight * fields.values(*node)).sum();
        // A node may stand for its image across a periodic side, which the mean strain has moved further.
        if fields.mean_strain != Stress::default() {
            let centre: Vector = self.terms.iter().map(|(node, weight)| *weight * fields.grid.position(*node)).sum();
            values.u += fields.mean_strain.traction(self.point - centre);
        }
        values
    }
}

/// A weight that falls to zero at the radius of a fit. That keeps the values continuous as the point moves.
pub(crate) fn tapered(share_of_radius: f64) -> f64 {
    1.0 - share_of_radius.powi(2)
}

/// The `source`, interpolated to the nodes of another lattice.
pub(crate) fn at_nodes_of(target: &Fields, source: &Fields) -> Fields {
    let grid = target.grid;
    if grid == source.grid {
        return source.clone();
    }
    let mut planes = grid.planes();
    grid.rows_of(&mut planes).into_par_iter().enumerate().for_each(|(j, mut row)| {
        for i in (0..grid.nx).filter(|i| target.is_solid(j * grid.nx + i)) {
            let node = j * grid.nx + i;
            let values =
                Interpolation::cubic(source.nodes_of(target.phase_of(node)), grid.position(node)).values(source);
            for (plane, value) in row.iter_mut().zip(values.components()) {
                plane[i] = value;
            }
        }
    });
    Fields::new(grid, planes, target.solid.clone())
}

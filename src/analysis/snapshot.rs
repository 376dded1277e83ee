//! One moment of a run, and its values between the nodes.

use std::sync::Arc;

use faer::linalg::solvers::Solve;

use crate::solver::{Fields, Problem, Simulation};

/// Near a wall, values come from a quadratic fitted to the solid nodes within this many cells.
const FIT_RADIUS: f64 = 3.2;

#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub problem: Arc<Problem>,
    pub fields: Arc<Fields>,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        Self { problem: simulation.problem().clone(), fields: Arc::new(simulation.fields()) }
    }

    pub fn reference(&self) -> Option<&Fields> {
        self.problem.reference.as_ref().map(|reference| &reference.fields)
    }

    /// The solid node with these indices, which may lie past a periodic side.
    fn node(&self, index: [isize; 2]) -> Option<usize> {
        let (grid, periodic) = (self.fields.grid, self.problem.scenario.periodic());
        let wrap = |axis: usize, count: usize| {
            (periodic[axis] || (0..count as isize).contains(&index[axis]))
                .then(|| index[axis].rem_euclid(count as isize) as usize)
        };
        Some(wrap(1, grid.ny)? * grid.nx + wrap(0, grid.nx)?).filter(|node| self.fields.is_solid(*node))
    }

    /// Nodes and weights that interpolate to a point of the body, up to and on its walls.
    pub fn stencil(&self, point: [f64; 2]) -> Stencil {
        let place = point.map(|part| part / self.fields.grid.dx - 0.5);
        let [i, j] = place.map(|part| part.floor() as isize);
        let corner = |[a, b]: [isize; 2]| {
            let weight = (1.0 - (place[0] - (i + a) as f64).abs()) * (1.0 - (place[1] - (j + b) as f64).abs());
            Some((self.node([i + a, j + b])?, weight))
        };
        let bilinear: Option<Vec<_>> = [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().map(corner).collect();
        Stencil(bilinear.unwrap_or_else(|| self.fitted(place, [i, j])))
    }

    fn fitted(&self, place: [f64; 2], [i, j]: [isize; 2]) -> Vec<(usize, f64)> {
        let around = (-3..=4).flat_map(|b| (-3..=4).map(move |a| [i + a, j + b]));
        let term = |index: [isize; 2]| {
            let (x, y) = (index[0] as f64 - place[0], index[1] as f64 - place[1]);
            let weight = 1.0 - (x * x + y * y) / (FIT_RADIUS * FIT_RADIUS);
            Some((self.node(index).filter(|_| weight > 0.0)?, weight, [1.0, x, y, x * x, x * y, y * y]))
        };
        let terms: Vec<_> = around.filter_map(term).collect();
        // The small penalty on slopes and curvatures keeps the fit tame where nodes are few.
        let penalty = [1e-12, 1e-6, 1e-6, 1e-3, 1e-3, 1e-3];
        let entry = |r: usize, c: usize| {
            terms.iter().map(|(_, w, basis)| w * basis[r] * basis[c]).sum::<f64>() + f64::from(r == c) * penalty[r]
        };
        let first_row = faer::Mat::from_fn(6, 6, entry).partial_piv_lu().solve(faer::Mat::<f64>::identity(6, 1));
        terms
            .iter()
            .map(|(node, w, basis)| (*node, w * (0..6).map(|c| first_row[(c, 0)] * basis[c]).sum::<f64>()))
            .collect()
    }
}

pub(crate) struct Stencil(pub(super) Vec<(usize, f64)>);

impl Stencil {
    /// ux, uy, σxx, σyy and σxy.
    pub fn values(&self, fields: &Fields) -> [f64; 5] {
        fields.planes.each_ref().map(|plane| self.0.iter().map(|(node, weight)| weight * plane[*node]).sum())
    }
}

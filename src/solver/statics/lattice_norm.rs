//! The [norm H](crate::scheme::RelaxationTimes::norm) of a periodic run.
//!
//! Under a load, H is taken of the populations less their steady state. That difference steps as if there were no load.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::fourier;
use super::populations::StaticLattice;
use super::problem::StaticProblem;
use crate::task::Task;

/// H needs the steady state, which would slow down every change of a larger lattice.
pub(crate) const LARGEST_SIDE_FOR_NORM: usize = 300;
/// Below this share of the steady state's own H, the difference is round-off.
const ROUND_OFF: f64 = 1e-22;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LatticeNorm {
    pub value: f64,
    /// The step at which the run was last changed or disturbed. H can jump there, by no fault of the scheme.
    pub since: u64,
}

impl LatticeNorm {
    /// Whether steps alone have raised H since an earlier value, by more than round-off.
    pub fn has_risen_from(self, earlier: Self) -> bool {
        self.since == earlier.since && self.value > earlier.value * (1.0 + 1e-6)
    }
}

struct SteadyState {
    planes: [Vec<f64>; 8],
    norm: f64,
}

/// Finds the steady state of one problem when H is first asked for.
#[derive(Default)]
pub(super) struct NormMeter(OnceLock<Option<SteadyState>>);

impl StaticProblem {
    pub(crate) fn has_norm(&self) -> bool {
        !self.has_walls() && self.grid.nodes() <= LARGEST_SIDE_FOR_NORM.pow(2)
    }
}

impl NormMeter {
    /// `None` if H is not measured for this problem, or has fallen to round-off.
    pub fn read(&self, problem: &StaticProblem, lattice: &StaticLattice) -> Option<f64> {
        if !problem.has_norm() {
            return None;
        }
        let rates = &problem.parameters.rates;
        let steady = self.0.get_or_init(|| SteadyState::of(problem)).as_ref()?;
        let width = lattice.width();
        let of_row = |y: usize| {
            let read = lattice.row(y);
            let of_node = |x: usize| {
                let f = read(x).f;
                rates.norm(&std::array::from_fn(|q| f[q] - steady.planes[q][y * width + x]))
            };
            (0..width).map(of_node).sum::<f64>()
        };
        // The rows are added in order, so that the sum does not depend on the threads.
        let rows: Vec<f64> =
            (0..lattice.height()).into_par_iter().with_min_len(problem.grid.rows_per_job()).map(of_row).collect();
        let norm: f64 = rows.iter().sum();
        (norm.is_finite() && norm > ROUND_OFF * steady.norm).then_some(norm)
    }
}

impl SteadyState {
    fn of(problem: &StaticProblem) -> Option<Self> {
        let planes = fourier::populations(problem, &problem.initial, None, &Task::default()).ok()?;
        let of_node = |node: usize| problem.parameters.rates.norm(&std::array::from_fn(|q| planes[q][node]));
        let norm = (0..problem.grid.nodes()).map(of_node).sum();
        Some(Self { planes, norm })
    }
}

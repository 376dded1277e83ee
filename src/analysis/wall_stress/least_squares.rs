//! Least squares for a fit with more solutions than the data can tell apart. One thread does all the work.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Accum, Col, ColRef, Mat, MatRef, Par};

/// Tikhonov's penalty on the squared amounts, once each solution is scaled to the size 1.
const PENALTY: f64 = 1e-12;
/// The normal equations lose half the digits, and each further round gains some back.
const ROUNDS: usize = 3;

/// Weighted equations, each with a factor for every unknown.
pub(super) struct Equations {
    unknowns: usize,
    factors: Vec<f64>,
    wanted: Vec<f64>,
}

pub(super) struct Fit {
    pub amounts: Vec<f64>,
    /// What each equation misses.
    pub residuals: Vec<f64>,
}

impl Equations {
    pub fn new(unknowns: usize) -> Self {
        Self { unknowns, factors: Vec::new(), wanted: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.wanted.len()
    }

    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// Adds an equation whose factors are all zero so far.
    pub fn add(&mut self, wanted: f64) {
        self.wanted.push(wanted);
        self.factors.resize(self.factors.len() + self.unknowns, 0.0);
    }

    /// The factors and the right side of the equation that was added last.
    pub fn last(&mut self) -> (&mut [f64], &mut f64) {
        let number = self.count() - 1;
        (&mut self.factors[number * self.unknowns..], &mut self.wanted[number])
    }

    pub fn append(&mut self, other: Self) {
        self.factors.extend(other.factors);
        self.wanted.extend(other.wanted);
    }

    /// The first `preferred` unknowns take all that they can, and the rest only what is left. So a field that they can
    /// represent is exact.
    #[expect(clippy::default_trait_access, reason = "faer's name for its default parameters says nothing")]
    pub fn solve(&self, preferred: usize) -> Option<Fit> {
        let size = self.unknowns;
        let matrix = MatRef::from_row_major_slice(&self.factors, self.count(), size);
        let mut normal = Mat::zeros(size, size);
        let [lower, whole] = [BlockStructure::TriangularLower, BlockStructure::Rectangular];
        triangular::matmul(&mut normal, lower, Accum::Replace, matrix.transpose(), whole, matrix, whole, 1.0, Par::Seq);
        for diagonal in normal.diagonal_mut().column_vector_mut().iter_mut() {
            *diagonal = *diagonal * (1.0 + PENALTY) + 1e-100;
        }
        let mut memory = MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut memory);
        cholesky_in_place(normal.as_mut(), Default::default(), Par::Seq, stack, Default::default()).ok()?;

        let mut amounts = vec![0.0; size];
        let mut residuals: Col<f64> = self.wanted.iter().copied().collect();
        for count in [preferred, size].into_iter().flat_map(|count| [count; ROUNDS]) {
            let columns = matrix.subcols(0, count);
            // The factor of a leading block is the leading block of the factor.
            let factor = normal.submatrix(0, 0, count, count);
            let mut step = product(columns.transpose(), residuals.as_ref());
            solve_lower_triangular_in_place(factor, step.as_mat_mut(), Par::Seq);
            solve_upper_triangular_in_place(factor.transpose(), step.as_mat_mut(), Par::Seq);
            residuals -= product(columns, step.as_ref());
            amounts.iter_mut().zip(step.iter()).for_each(|(amount, step)| *amount += step);
        }
        let is_finite = amounts.iter().all(|amount| amount.is_finite());
        is_finite.then(|| Fit { amounts, residuals: residuals.iter().copied().collect() })
    }
}

fn product(matrix: MatRef<f64>, vector: ColRef<f64>) -> Col<f64> {
    let mut result = Col::zeros(matrix.nrows());
    faer::linalg::matmul::matmul(result.as_mat_mut(), Accum::Replace, matrix, vector.as_mat(), 1.0, Par::Seq);
    result
}

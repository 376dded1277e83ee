//! The dense matrices that a front leaves behind. Each is worked on by one thread.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatMut, Par};

/// How the factors are kept. They are computed in double precision either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    /// Takes little more than half the memory. A solution then needs more refinement.
    Single,
}

pub(super) struct LuFactors {
    /// L below the diagonal, and U from it upwards.
    matrix: Mat<f64>,
    /// For each row of L U, the row of the matrix that it comes from.
    pivots: Vec<usize>,
}

pub(super) enum KeptMatrix {
    Double(Mat<f64>),
    Single(Mat<f32>),
}

impl Precision {
    pub(super) fn bytes(self) -> usize {
        if self == Self::Double { size_of::<f64>() } else { size_of::<f32>() }
    }
}

impl LuFactors {
    #[expect(clippy::default_trait_access, reason = "faer's name for its default parameters says nothing")]
    pub fn new(mut matrix: Mat<f64>) -> Self {
        let size = matrix.nrows();
        let mut pivots = vec![0_usize; size];
        let mut inverse = pivots.clone();
        let mut memory = MemBuffer::new(lu_in_place_scratch::<usize, f64>(size, size, Par::Seq, Default::default()));
        lu_in_place(
            matrix.as_mut(),
            &mut pivots,
            &mut inverse,
            Par::Seq,
            MemStack::new(&mut memory),
            Default::default(),
        );
        Self { matrix, pivots }
    }

    /// Replaces b with the solution of A x = b.
    pub fn solve(&self, mut b: MatMut<f64>) {
        let mut reordered = Vec::with_capacity(self.pivots.len());
        for mut column in b.rb_mut().col_iter_mut() {
            reordered.extend(self.pivots.iter().map(|row| column[*row]));
            column.rb_mut().iter_mut().zip(reordered.drain(..)).for_each(|(entry, value)| *entry = value);
        }
        solve_unit_lower_triangular_in_place(self.matrix.as_ref(), b.rb_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.matrix.as_ref(), b, Par::Seq);
    }
}

impl KeptMatrix {
    pub fn new(matrix: Mat<f64>, precision: Precision) -> Self {
        match precision {
            Precision::Double => Self::Double(matrix),
            Precision::Single => {
                Self::Single(Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] as f32))
            }
        }
    }

    pub fn times(&self, right: &Mat<f64>) -> Mat<f64> {
        match self {
            Self::Double(left) => {
                let mut product = Mat::zeros(left.nrows(), right.ncols());
                matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
                product
            }
            // The sums are in double precision. So the product stays linear, as refinement needs it to be.
            Self::Single(left) => {
                let mut product = Mat::zeros(left.nrows(), right.ncols());
                for column in 0..right.ncols() {
                    for (inner, factor) in right.col_as_slice(column).iter().enumerate() {
                        for (sum, entry) in product.col_as_slice_mut(column).iter_mut().zip(left.col_as_slice(inner)) {
                            *sum += factor * f64::from(*entry);
                        }
                    }
                }
                product
            }
        }
    }
}

//! A dense LU factorisation that reports progress and can be cancelled: faer's kernels, one panel of columns at a time.
//!
//! It serves only as a guess, so single precision does. That halves its time and its memory.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

use crate::error::Result;

const PANEL: usize = 192;

pub(super) struct Factors {
    /// L below the diagonal, and U from it upwards.
    matrix: Mat<f32>,
    /// For each panel, the rows that its pivots moved: where to, and from where. Both count from the panel's start.
    moves: Vec<Vec<(usize, usize)>>,
}

impl Factors {
    /// `progress` is told the share of the work done, and may end it.
    pub fn new(mut matrix: Mat<f32>, progress: impl Fn(f64) -> Result<()>) -> Result<Self> {
        let size = matrix.nrows();
        let mut moves = Vec::new();
        for start in (0..size).step_by(PANEL) {
            let rows = size - start;
            progress(1.0 - (rows as f64 / size as f64).powi(3))?;
            let (mut panel, rest) =
                matrix.as_mut().submatrix_mut(start, start, rows, rows).split_at_col_mut(PANEL.min(rows));
            let moved = factorise(panel.rb_mut());
            eliminate(panel.rb(), &moved, rest);
            moves.push(moved);
        }
        Ok(Self { matrix, moves })
    }

    /// Replaces b with the solution of A x = b.
    pub fn solve(&self, b: &mut [f32]) {
        let size = b.len();
        let mut column = MatMut::from_column_major_slice_mut(b, size, 1);
        for (start, moved) in (0..size).step_by(PANEL).zip(&self.moves) {
            let rows = size - start;
            eliminate(
                self.matrix.submatrix(start, start, rows, PANEL.min(rows)),
                moved,
                column.rb_mut().subrows_mut(start, rows),
            );
        }
        for start in (0..size).step_by(PANEL).rev() {
            let width = PANEL.min(size - start);
            let (above, diagonal) = self.matrix.submatrix(0, start, start + width, width).split_at_row(start);
            let (top, mut known) = column.rb_mut().subrows_mut(0, start + width).split_at_row_mut(start);
            solve_upper_triangular_in_place(diagonal, known.rb_mut(), Par::Seq);
            subtract_product(top, above, known.rb());
        }
    }
}

/// Returns the rows that were moved.
#[expect(clippy::default_trait_access, reason = "faer's name for its default parameters says nothing")]
fn factorise(panel: MatMut<f32>) -> Vec<(usize, usize)> {
    let mut order = vec![0_usize; panel.nrows()];
    let mut inverse = order.clone();
    let needed = lu_in_place_scratch::<usize, f32>(panel.nrows(), panel.ncols(), Par::Seq, Default::default());
    lu_in_place(
        panel,
        &mut order,
        &mut inverse,
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(needed)),
        Default::default(),
    );
    order.into_iter().enumerate().filter(|(to, from)| to != from).collect()
}

/// Does to the columns of `rest` what was done to a factorised panel.
fn eliminate(panel: MatRef<f32>, moved: &[(usize, usize)], mut rest: MatMut<f32>) {
    let threads = if rest.ncols() > 1 { Par::rayon(0) } else { Par::Seq };
    rest.rb_mut().par_col_iter_mut().for_each_init(Vec::new, |held: &mut Vec<f32>, mut column| {
        held.clear();
        held.extend(moved.iter().map(|(_, from)| column[*from]));
        for ((to, _), value) in moved.iter().zip(&*held) {
            column[*to] = *value;
        }
    });
    let (diagonal, below) = panel.split_at_row(panel.ncols());
    let (mut top, bottom) = rest.split_at_row_mut(panel.ncols());
    solve_unit_lower_triangular_in_place(diagonal, top.rb_mut(), threads);
    subtract_product(bottom, below, top.rb());
}

fn subtract_product(target: MatMut<f32>, left: MatRef<f32>, right: MatRef<f32>) {
    /// A single column is shared out in fixed blocks of rows, so that its sums do not depend on the threads.
    const ROWS_PER_JOB: usize = 512;
    if target.ncols() > 1 {
        return matmul(target, Accum::Add, left, right, -1.0, Par::rayon(0));
    }
    let blocks = target.par_row_chunks_mut(ROWS_PER_JOB).zip(left.par_row_chunks(ROWS_PER_JOB));
    blocks.for_each(|(target, left)| matmul(target, Accum::Add, left, right, -1.0, Par::Seq));
}

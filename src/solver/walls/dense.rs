//! A dense solve that reports progress and can be cancelled: faer's kernels, one panel of columns at a time.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, Par};
use rayon::prelude::*;

use crate::error::Result;

const PANEL: usize = 192;

/// Solves A x = b, given [A | b]. `progress` is told the share of the work done, and may end it.
pub(super) fn solve(mut system: Mat<f64>, progress: impl Fn(f64) -> Result<()>) -> Result<Vec<f64>> {
    let (size, par) = (system.nrows(), Par::rayon(0));
    for start in (0..size).step_by(PANEL) {
        let (rows, width) = (size - start, PANEL.min(size - start));
        progress(1.0 - (rows as f64 / size as f64).powi(3))?;
        let (mut panel, mut rest) = system.as_mut().submatrix_mut(start, start, rows, rows + 1).split_at_col_mut(width);
        let (mut order, mut inverse) = (vec![0_usize; rows], vec![0_usize; rows]);
        #[expect(clippy::default_trait_access, reason = "faer's name for its default parameters says nothing")]
        {
            let mut memory =
                MemBuffer::new(lu_in_place_scratch::<usize, f64>(rows, width, Par::Seq, Default::default()));
            lu_in_place(
                panel.rb_mut(),
                &mut order,
                &mut inverse,
                Par::Seq,
                MemStack::new(&mut memory),
                Default::default(),
            );
        }
        let moved: Vec<(usize, usize)> = order.into_iter().enumerate().filter(|(to, from)| to != from).collect();
        rest.rb_mut().par_col_iter_mut().for_each_init(Vec::new, |held: &mut Vec<f64>, mut column| {
            held.clear();
            held.extend(moved.iter().map(|(_, from)| column[*from]));
            for ((to, _), value) in moved.iter().zip(&*held) {
                column[*to] = *value;
            }
        });
        let ((diagonal, below), (mut top, bottom)) = (panel.rb().split_at_row(width), rest.split_at_row_mut(width));
        solve_unit_lower_triangular_in_place(diagonal, top.rb_mut(), par);
        matmul(bottom, Accum::Add, below, top.rb(), -1.0, par);
    }
    let (upper, mut solution) = system.as_mut().split_at_col_mut(size);
    solve_upper_triangular_in_place(upper.rb(), solution.rb_mut(), Par::Seq);
    Ok(solution.rb().col(0).iter().copied().collect())
}

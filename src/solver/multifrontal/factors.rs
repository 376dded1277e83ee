//! The elimination itself, and the substitutions that solve with it.
//!
//! ```text
//! front = | A  B |    A acts among the unknowns that the box eliminates, and D on its rim.
//!         | C  D |    The factors are A = L U, C and A⁻¹ B. The Schur complement is D − C A⁻¹ B.
//! ```
//!
//! Work is shared out in fixed pieces, so no sum depends on the number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::dense::{KeptMatrix, LuFactors, Precision};
use super::elements::Unknown;
use super::plan::{BoxUnknowns, FrontLayout, Plan, Source, Summand};
use crate::error::Result;
use crate::task::Task;

const COLUMNS_PER_JOB: usize = 192;

pub(crate) struct Factors {
    /// From the smallest boxes to the whole grid. The fronts of one level do not depend on each other.
    levels: Vec<Vec<(FrontFactors, BoxUnknowns)>>,
}

struct FrontFactors {
    own: LuFactors,
    /// C.
    to_rim: KeptMatrix,
    /// A⁻¹ B.
    from_rim: KeptMatrix,
}

impl Plan {
    /// Pivots are chosen only among the unknowns of one front. A singular matrix gives factors that are not finite.
    pub fn factorise(self, precision: Precision, task: &Task) -> Result<Factors> {
        let total = self.operations();
        let done = AtomicU64::new(0);
        let count_done = |operations: f64| task.report(done.fetch_add(operations as u64, Relaxed) as f64 / total);
        let mut complements = vec![Mat::new(); self.kinds.len()];
        let mut by_kind: Vec<Option<FrontFactors>> = self.kinds.iter().map(|_| None).collect();
        let levels = self.levels();
        let Self { mut blocks, kinds } = self;
        for level in 0..levels {
            let matrix_of = |source: Source| match source {
                Source::Block(block) => blocks[block].as_ref(),
                Source::Front(kind) => complements[kind].as_ref(),
            };
            let due = kinds.par_iter().enumerate().filter(|(_, kind)| kind.level == level);
            let eliminated: Vec<_> = due
                .map(|(number, kind)| Ok((number, eliminate(&kind.layout, precision, &matrix_of, &count_done)?)))
                .collect::<Result<_>>()?;
            for (number, (factors, complement)) in eliminated {
                by_kind[number] = Some(factors);
                complements[number] = complement;
            }
            blocks.clear();
            for (complement, _) in complements.iter_mut().zip(&kinds).filter(|(_, kind)| kind.last_use == level) {
                *complement = Mat::new();
            }
        }
        let mut levels: Vec<Vec<_>> = (0..levels).map(|_| Vec::new()).collect();
        for (kind, factors) in kinds.into_iter().zip(by_kind).filter(|(kind, _)| kind.layout.eliminated > 0) {
            levels[kind.level].extend(factors.map(|factors| (factors, kind.boxes)));
        }
        Ok(Factors { levels })
    }
}

/// The factors of a front, and its Schur complement. `count_done` is told of the operations, and may end the work.
fn eliminate<'a>(
    layout: &FrontLayout,
    precision: Precision,
    matrix_of: &(impl Fn(Source) -> MatRef<'a, f64> + Sync),
    count_done: &(impl Fn(f64) -> Result<()> + Sync),
) -> Result<(FrontFactors, Mat<f64>)> {
    let FrontLayout { eliminated, rows, columns, ref summands } = *layout;
    let assemble = |first: usize, top: MatMut<f64>, bottom: MatMut<f64>| {
        let matrices = summands.iter().map(|summand| (summand, matrix_of(summand.source)));
        add_up(matrices, first..first + top.ncols(), top, bottom);
    };
    let mut own = Mat::zeros(eliminated, eliminated);
    let mut to_rim = Mat::zeros(rows - eliminated, eliminated);
    assemble(0, own.as_mut(), to_rim.as_mut());
    let own = LuFactors::new(own);
    count_done(2.0 / 3.0 * (eliminated as f64).powi(3))?;

    let mut from_rim = Mat::zeros(eliminated, columns - eliminated);
    let mut complement = Mat::zeros(rows - eliminated, columns - eliminated);
    let jobs = from_rim.par_col_chunks_mut(COLUMNS_PER_JOB).zip(complement.par_col_chunks_mut(COLUMNS_PER_JOB));
    jobs.enumerate().try_for_each(|(job, (mut top, mut bottom))| {
        assemble(eliminated + job * COLUMNS_PER_JOB, top.rb_mut(), bottom.rb_mut());
        own.solve(top.rb_mut());
        matmul(bottom, Accum::Add, &to_rim, top.rb(), -1.0, Par::Seq);
        count_done((2 * eliminated * rows * top.ncols()) as f64)
    })?;
    let [to_rim, from_rim] = [to_rim, from_rim].map(|matrix| KeptMatrix::new(matrix, precision));
    Ok((FrontFactors { own, to_rim, from_rim }, complement))
}

/// Fills in some `columns` of a front. Their rows are divided between `top` and `bottom`.
fn add_up<'a>(
    summands: impl Iterator<Item = (&'a Summand, MatRef<'a, f64>)>,
    columns: Range<usize>,
    mut top: MatMut<f64>,
    mut bottom: MatMut<f64>,
) {
    for (summand, matrix) in summands {
        for (values, column) in matrix.col_iter().zip(&summand.columns) {
            if !columns.contains(&(*column as usize)) {
                continue;
            }
            let column = *column as usize - columns.start;
            let mut top = top.rb_mut().col_mut(column);
            let mut bottom = bottom.rb_mut().col_mut(column);
            for (value, row) in values.iter().zip(&summand.rows) {
                match (*row as usize).checked_sub(top.nrows()) {
                    None => top[*row as usize] += value,
                    Some(row) => bottom[row] += value,
                }
            }
        }
    }
}

impl Factors {
    /// Replaces b with the solution of the equations. All boxes of one kind are treated at once, as columns.
    pub fn solve(&self, b: &mut [f64]) {
        for level in &self.levels {
            let forward = |(front, boxes): &(FrontFactors, BoxUnknowns)| {
                let mut own = gathered(b, &boxes.eliminated, boxes.count);
                front.own.solve(own.as_mut());
                let on_rim = front.to_rim.times(&own);
                [own, on_rim]
            };
            let found: Vec<_> = level.par_iter().map(forward).collect();
            for ((_, boxes), [own, on_rim]) in level.iter().zip(found) {
                entries(&own, &boxes.eliminated).for_each(|(unknown, value)| b[unknown] = value);
                entries(&on_rim, &boxes.rim_rows).for_each(|(unknown, value)| b[unknown] -= value);
            }
        }
        for level in self.levels.iter().rev() {
            let backward = |(front, boxes): &(FrontFactors, BoxUnknowns)| {
                front.from_rim.times(&gathered(b, &boxes.rim_columns, boxes.count))
            };
            let found: Vec<_> = level.par_iter().map(backward).collect();
            for ((_, boxes), from_rim) in level.iter().zip(found) {
                entries(&from_rim, &boxes.eliminated).for_each(|(unknown, value)| b[unknown] -= value);
            }
        }
    }
}

/// The values of these unknowns, column by column.
fn gathered(values: &[f64], unknowns: &[Unknown], columns: usize) -> Mat<f64> {
    let rows = unknowns.len() / columns;
    Mat::from_fn(rows, columns, |row, column| values[unknowns[column * rows + row] as usize])
}

/// The reverse of [`gathered`]: each entry of a matrix, with its unknown.
fn entries<'a>(matrix: &'a Mat<f64>, unknowns: &'a [Unknown]) -> impl Iterator<Item = (usize, f64)> {
    let columns = unknowns.chunks(matrix.nrows().max(1)).enumerate();
    columns.flat_map(|(column, unknowns)| {
        unknowns.iter().zip(matrix.col_as_slice(column)).map(|(unknown, value)| (*unknown as usize, *value))
    })
}

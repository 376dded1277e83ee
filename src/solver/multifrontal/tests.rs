//! The elimination against a dense LU factorisation.

use faer::Mat;
use faer::linalg::solvers::Solve;
use fastrand::Rng;

use super::{Elements, Plan, Precision, Unknown};
use crate::task::Task;

/// One unknown at each corner of each square. `block_at` gives the block of a square, if it has one. Some squares also
/// reach an equation three columns away.
fn grid(side: usize, mut block_at: impl FnMut([usize; 2], usize) -> Mat<f64>) -> (Elements, Mat<f64>) {
    let size = (side + 1) * (side + 1);
    let corner = |x: usize, y: usize| (y * (side + 1) + x % (side + 1)) as Unknown;
    let mut elements = Elements::new(size);
    let mut dense = Mat::zeros(size, size);
    for [x, y] in (0..side).flat_map(|y| (0..side).map(move |x| [x, y])) {
        let columns = [corner(x, y), corner(x + 1, y), corner(x, y + 1), corner(x + 1, y + 1)];
        let rows: Vec<Unknown> = columns.into_iter().chain((y == 2).then(|| corner(x + 3, y))).collect();
        let block = block_at([x, y], rows.len());
        for (i, row) in rows.iter().enumerate() {
            for (j, column) in columns.iter().enumerate() {
                dense[(*row as usize, *column as usize)] += block[(i, j)];
            }
        }
        let number = elements.number_of(block);
        elements.add([x, y], number, &rows, &columns);
    }
    (elements, dense)
}

fn random_block(seed: u64, rows: usize) -> Mat<f64> {
    let mut rng = Rng::with_seed(seed);
    Mat::from_fn(rows, 4, |row, column| rng.f64() - 0.5 + f64::from(row == column))
}

#[test]
fn the_solution_is_that_of_the_dense_matrix() {
    let grids = [(1, 1), (7, 1000), (23, 1), (23, 3), (30, 1000)].map(|grid| (grid, Precision::Double, 1e-10));
    for ((side, distinct), precision, tolerance) in grids.into_iter().chain([((23, 3), Precision::Single, 1e-5)]) {
        let (elements, dense) = grid(side, |[x, y], rows| random_block((x + 31 * y) as u64 % distinct, rows));
        let mut b: Vec<f64> = (0..dense.nrows()).map(|row| (row as f64).sin()).collect();
        let expected = dense.partial_piv_lu().solve(Mat::from_fn(b.len(), 1, |row, _| b[row]));
        Plan::new(elements).factorise(precision, &Task::default()).unwrap().solve(&mut b);
        let miss = (Mat::from_fn(b.len(), 1, |row, _| b[row]) - &expected).norm_max();
        assert!(miss < tolerance * expected.norm_max(), "{side}, {distinct}: {miss:e}");
    }
}

#[test]
fn boxes_that_are_alike_are_eliminated_once() {
    let [alike, unlike] = [1, u64::MAX].map(|distinct| {
        let (elements, _) = grid(64, |[x, y], rows| random_block((x + 64 * y) as u64 % distinct, rows));
        Plan::new(elements).kinds.len()
    });
    assert!(5 * alike < unlike, "{alike} and {unlike} kinds");
}

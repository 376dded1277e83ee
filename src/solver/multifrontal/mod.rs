//! Gaussian elimination for sparse equations on a grid: the multifrontal method, in the order of nested dissection.
//!
//! The matrix is a sum of small dense [`elements`], one for each node. The [`dissection`] halves the grid again and
//! again. Going back up, each box eliminates the unknowns that only its own elements touch. What is left of the box is a
//! dense matrix on its rim, the *Schur complement*. Two of those add up to the *front* of the next larger box.
//!
//! A lattice repeats itself, so most boxes have the same front as some other. The [`plan`] finds those that are alike,
//! and the [`factors`] are computed once for each kind. That saves most of the time and the memory.
//!
//! See A. George, "Nested dissection of a regular finite element mesh", and I. S. Duff and J. K. Reid, "The multifrontal
//! solution of indefinite sparse symmetric linear equations".

mod dense;
mod dissection;
mod elements;
mod factors;
mod plan;

pub(super) use dense::Precision;
pub(super) use elements::{Elements, Unknown};
pub(super) use factors::Factors;
pub(super) use plan::Plan;

#[cfg(test)]
mod tests;

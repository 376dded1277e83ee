//! Solves the equations with their factors, and removes the round-off by iterative refinement.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, ColRef, Mat};

use super::cost;
use super::equations::SteadyEquations;
use super::gmres;
use crate::error::{Error, Result};
use crate::solver::multifrontal::{Factors, Plan};
use crate::solver::statics::walls::wall_step::LoadTerms;
use crate::task::Task;

/// Refinement ends with a correction below this share of the solution. What that leaves is far smaller still.
const SMALL_CORRECTION: f64 = 1e-9;
/// If round-off keeps the corrections above this share of the solution, there is no answer.
const FAILED: f64 = 1e-5;
const MOST_ROUNDS: usize = 4;
/// Each round of GMRES reduces the error by this factor.
const REDUCTION: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accuracy {
    Full,
    /// About eight digits, for a preview or an eigenvalue iteration.
    Draft,
}

/// The inverse of the equations, up to round-off.
pub(super) struct Inverse {
    factors: Factors,
    /// The factorised matrix has other columns for the speeds than the equations have. This makes up for that, by the
    /// Sherman–Morrison–Woodbury formula: it takes the speeds that the factors give to a correction of all unknowns.
    for_drift: Mat<f64>,
    /// The factors alone have given a solution that needed no more than a small correction.
    is_proven: AtomicBool,
}

impl Inverse {
    pub fn new(equations: &SteadyEquations, task: &Task) -> Result<Self> {
        let plan = Plan::new(equations.matrix());
        let precision = cost::precision_for(equations.body.whole, &plan)?;
        let factors = plan.factorise(precision, task)?;
        let speeds = equations.unknowns.speeds.clone();
        let mut responses = Mat::zeros(equations.unknowns.count(), speeds.len());
        for (column, speed) in speeds.clone().enumerate() {
            let unit: Vec<f64> = (0..responses.nrows()).map(|unknown| f64::from(unknown == speed)).collect();
            let mut response = equations.residuals(&unit, LoadTerms::Without);
            factors.solve(&mut response);
            responses.col_as_slice_mut(column).copy_from_slice(&response);
        }
        let among_speeds = responses.subrows(speeds.start, speeds.len()).partial_piv_lu().inverse();
        speeds.enumerate().for_each(|(column, speed)| responses[(speed, column)] -= 1.0);
        let mut for_drift = Mat::zeros(responses.nrows(), responses.ncols());
        faer::linalg::matmul::matmul(
            &mut for_drift,
            faer::Accum::Replace,
            responses,
            among_speeds,
            -1.0,
            faer::Par::Seq,
        );
        Ok(Self { factors, for_drift, is_proven: false.into() })
    }

    fn apply(&self, mut b: Vec<f64>) -> Col<f64> {
        self.factors.solve(&mut b);
        let mut x = ColRef::from_slice(&b).to_owned();
        for (correction, speed) in self.for_drift.col_iter().zip(&b[b.len() - self.for_drift.ncols()..]) {
            x += *speed * correction;
        }
        x
    }

    pub fn solve(&self, equations: &SteadyEquations, accuracy: Accuracy, task: &Task) -> Result<Vec<f64>> {
        let listed = |x: &Col<f64>| x.iter().copied().collect::<Vec<f64>>();
        let image = |x: &Col<f64>| equations.residuals(&listed(x), LoadTerms::Without);
        let at_zero = equations.residuals(&vec![0.0; equations.unknowns.count()], LoadTerms::With);
        let loads: Vec<f64> = at_zero.into_iter().map(|residual| -residual).collect();
        let mut solution = self.apply(loads.clone());
        if accuracy == Accuracy::Draft && self.is_proven.load(Relaxed) {
            return Ok(listed(&solution));
        }
        for round in 1..=MOST_ROUNDS {
            task.report(round as f64 / (round + 1) as f64)?;
            let correction = self.apply(loads.iter().zip(image(&solution)).map(|(load, met)| load - met).collect());
            let [error, size] = [&correction, &solution].map(Col::norm_l2);
            if !correction.is_all_finite() {
                break;
            }
            if error <= if round == MOST_ROUNDS { FAILED } else { SMALL_CORRECTION } * size {
                self.is_proven.fetch_or(round == 1 && size > 0.0, Relaxed);
                return Ok(listed(&(solution + correction)));
            }
            solution += gmres::solve(&correction, REDUCTION * error, |x| {
                task.check()?;
                Ok(self.apply(image(x)))
            })?;
        }
        Err(Error::failed(
            "this body is so much softer in one motion than in the others that sixteen digits cannot find its steady \
             state. Thicken its most slender part, or make its materials more alike",
        ))
    }
}

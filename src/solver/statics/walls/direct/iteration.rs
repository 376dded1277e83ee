//! Solves a preconditioned system by GMRES, and checks its true residual.

use faer::Col;

use super::capacitance_system::CapacitanceSystem;
use super::factorisation_cache::EarlierSolutions;
use super::gmres;
use super::preconditioner::Preconditioner;
use crate::error::{Error, Result};
use crate::solver::statics::walls::wall_step::LoadTerms;
use crate::task::Task;

/// The residual that is aimed for, relative to the loads.
const TOLERANCE: f64 = 2e-13;
const DRAFT_TOLERANCE: f64 = 5e-6;
const MODE_TOLERANCE: f64 = 1e-8;
/// A residual this small, relative to the unknowns, is round-off.
const ROUND_OFF: f64 = 1e-13;
/// A residual above this, relative to the loads, means that there is no solution.
const FAILED: f64 = 1e-5;
const MOST_ROUNDS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accuracy {
    Full,
    /// For a preview.
    Draft,
    /// For an eigenvalue iteration, whose loads are all unlike. So no earlier solution is kept.
    Mode,
}

pub(super) trait PreconditionedSystem {
    fn size(&self) -> usize;

    /// The residual of each equation for these unknowns.
    fn defects(&mut self, unknowns: &Col<f64>, loads: LoadTerms) -> Col<f64>;

    /// Unknowns that would nearly remove a residual, and their defects without the loads.
    fn precondition(&mut self, residual: &Col<f64>) -> [Col<f64>; 2];

    /// The ratio of the largest stiffness to the smallest. A residual is that much larger for the softest material.
    fn contrast(&self) -> f64 {
        1.0
    }

    /// The size of load terms that may cancel each other, and leave only their round-off.
    fn gross_loads(&self) -> f64 {
        0.0
    }
}

/// The system of a body of one material.
pub(super) struct HomogeneousSystem<'a> {
    pub equations: CapacitanceSystem<'a>,
    pub preconditioner: &'a Preconditioner,
}

impl HomogeneousSystem<'_> {
    /// The pushes are set to their own part of the residual. The other unknowns then come from the dense system,
    /// which has no pushes.
    pub fn guess(&mut self, residual: &Col<f64>) -> Col<f64> {
        let plain_size = self.equations.plain_size();
        let mut guess = residual.clone();
        guess.subrows_mut(0, plain_size).fill(0.0);
        let left =
            if guess.norm_max() > 0.0 { residual - self.defects(&guess, LoadTerms::Without) } else { residual.clone() };
        let mut plain: Vec<f32> = left.iter().take(plain_size).map(|value| *value as f32).collect();
        self.preconditioner.solve(&mut plain);
        for (unknown, value) in guess.iter_mut().zip(plain) {
            *unknown = f64::from(value);
        }
        guess
    }
}

impl PreconditionedSystem for HomogeneousSystem<'_> {
    fn size(&self) -> usize {
        self.equations.size()
    }

    fn defects(&mut self, unknowns: &Col<f64>, loads: LoadTerms) -> Col<f64> {
        self.equations.defects(unknowns, loads)
    }

    fn precondition(&mut self, residual: &Col<f64>) -> [Col<f64>; 2] {
        let guess = self.guess(residual);
        let image = self.defects(&guess, LoadTerms::Without);
        [guess, image]
    }
}

/// Leaves the system with the populations of its solution.
pub(super) fn solve(
    system: &mut impl PreconditionedSystem,
    earlier: &mut EarlierSolutions,
    accuracy: Accuracy,
    task: &Task,
) -> Result<()> {
    let tolerance = match accuracy {
        Accuracy::Full => TOLERANCE,
        Accuracy::Draft => DRAFT_TOLERANCE / system.contrast(),
        Accuracy::Mode => TOLERANCE.max(MODE_TOLERANCE / system.contrast()),
    };
    let mut none = EarlierSolutions::default();
    let earlier = if accuracy == Accuracy::Mode { &mut none } else { earlier };
    let loads = -system.defects(&Col::zeros(system.size()), LoadTerms::With);
    let size_of_loads = loads.norm_l2();
    let round_off = ROUND_OFF * system.gross_loads();
    let target = (tolerance * size_of_loads).max(round_off / 10.0);
    let mut unknowns = earlier.nearest(&loads);
    let mut residual =
        if unknowns.norm_max() > 0.0 { -system.defects(&unknowns, LoadTerms::With) } else { loads.clone() };
    for _ in 0..MOST_ROUNDS {
        if residual.norm_l2() <= 10.0 * target + ROUND_OFF * unknowns.norm_l2() {
            break;
        }
        unknowns += gmres::solve(&residual, target, |residual| {
            // The number of iterations is not known, so each covers a share of what remains.
            task.report(0.93 * f64::from(task.progress()) + 0.07)?;
            Ok(system.precondition(residual))
        })?;
        residual = -system.defects(&unknowns, LoadTerms::With);
    }
    if residual.norm_l2() > FAILED.max(10.0 * tolerance) * size_of_loads + round_off || !residual.is_all_finite() {
        return Err(Error::failed(
            "these walls leave the steady state undetermined. Look for a part that is barely held, or try another \
             resolution",
        ));
    }
    earlier.remember(loads - residual, unknowns);
    Ok(())
}

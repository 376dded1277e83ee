//! The uncertainty of an answer that has no reference solution, from the same problem on other lattices.
//!
//! Begin with [`lattice_check`], which every static result asks for its error. It solves the [`comparison_lattices`],
//! applies [`richardson`]'s formula, and allows for the [`features`] that no lattice shows. [`checked_answer`] has the
//! results of a steady state, and [`waves`] those of waves.

pub(crate) mod advice;
pub(crate) mod checked_answer;
pub(crate) mod comparison_lattices;
pub(crate) mod features;
pub(crate) mod lattice_check;
mod phase_drift;
pub(crate) mod richardson;
pub(crate) mod waves;

use std::sync::Arc;

use self::checked_answer::CheckedAnswer;
use self::waves::WaveErrorEstimate;
use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use crate::error::Result;
use crate::notice::Notice;
use crate::solver::{KeptFactors, Problem, SolveRoute, StopReason};
use crate::task::Task;

pub(crate) enum ErrorEstimate {
    /// Of a steady state with walls.
    Static(Arc<CheckedAnswer>),
    Waves(WaveErrorEstimate),
}

impl ErrorEstimate {
    /// Whether this state of a run needs an estimate, and can have one.
    pub fn applies_to(snapshot: &Snapshot, route: SolveRoute, halt: Option<StopReason>) -> bool {
        let problem = &*snapshot.problem;
        match problem {
            Problem::Static(_) => problem.scenario.has_walls() && route.has_settled(halt),
            Problem::Waves(_) => {
                let has_moved = snapshot.fields.time().is_some_and(|time| time > 0.0) && !problem.is_idle();
                has_moved
                    && !problem.converges_to_reference()
                    && !problem.is_unstable()
                    && halt != Some(StopReason::Diverged)
            }
        }
    }

    /// # Errors
    /// If no other lattice can be solved.
    pub fn of(solution: &Solution, task: &Task) -> Result<Self> {
        Self::reusing(solution, &KeptFactors::default(), task)
    }

    pub fn reusing(solution: &Solution, factors: &KeptFactors, task: &Task) -> Result<Self> {
        let Snapshot { problem, fields, .. } = &solution.snapshot;
        Ok(match &**problem {
            Problem::Static(_) => Self::Static(Arc::new(CheckedAnswer::reusing(solution, factors, task)?)),
            Problem::Waves(problem) => Self::Waves(WaveErrorEstimate::of(problem, fields, task)?),
        })
    }

    pub fn as_static(&self) -> Option<&CheckedAnswer> {
        if let Self::Static(estimate) = self { Some(estimate) } else { None }
    }

    pub fn as_waves(&self) -> Option<WaveErrorEstimate> {
        if let Self::Waves(estimate) = self { Some(*estimate) } else { None }
    }

    /// Warnings that the lattice is too coarse, or that the peak has no limit.
    pub fn notices(&self) -> Vec<Notice> {
        match self {
            Self::Static(estimate) => estimate.notices(),
            Self::Waves(estimate) => estimate.notice().into_iter().collect(),
        }
    }
}

#[cfg(test)]
mod tests;

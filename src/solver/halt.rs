//! Why a run ended, and how that is explained.

use super::problem::Problem;
use crate::number::brief;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    Steady,
    Diverged,
    StepLimit,
    /// Waves have come to the end of their duration.
    Finished,
    /// All has settled but an oscillation from step to step, of this relative size.
    Checkerboard(f64),
}

impl Halt {
    /// What happened, why, and what to do about it.
    pub fn explanation(self, problem: &Problem, step: u64) -> String {
        match self {
            Self::Steady => format!("Steady at step {step}."),
            Self::Finished => format!("Finished at step {step}."),
            Self::Diverged | Self::StepLimit if problem.dynamics.is_some() => self.explanation_for_waves(problem, step),
            Self::Diverged if problem.is_unstable() => {
                let steps = brief(problem.steps_per_tenfold(), 2);
                format!(
                    "The run blew up by step {step}: at this Ẽ and ν a wave grows tenfold every {steps} steps. \
                     Choose a stable Ẽ."
                )
            }
            Self::Diverged => format!(
                "The run blew up by step {step}. The bulk is stable, but the walls are not \
                 at these settings. Try Ẽ near 0.15, part holes that touch, or solve directly."
            ),
            Self::StepLimit => format!(
                "The run reached its limit of {step} steps before it was \
                 steady. Raise that limit or the tolerance, or solve directly."
            ),
            Self::Checkerboard(size) => format!(
                "All has settled but a checkerboard of relative size {}, which never \
                 decays. Smooth the initial displacement, or use an odd resolution.",
                brief(size, 2)
            ),
        }
    }

    fn explanation_for_waves(self, problem: &Problem, step: u64) -> String {
        let time = brief(step as f64 * problem.time_step(), 3);
        if self == Self::StepLimit {
            format!("The run reached its limit of {step} steps at t = {time}, before its end. Raise that limit.")
        } else if problem.is_unstable() {
            let steps = brief(problem.steps_per_tenfold(), 2);
            format!(
                "The run blew up by step {step}: at this Courant number a wave grows tenfold every {steps} steps. \
                 Keep it below 0.5."
            )
        } else {
            format!(
                "The run was halted at t = {time}, since a load or a wall's formula is not finite shortly before. \
                 Look for a division by zero, or a root of a negative number."
            )
        }
    }
}

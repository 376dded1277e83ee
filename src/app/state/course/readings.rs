//! The numbers that a lesson can wait for, and can quote as `[[name]]`.

use crate::analysis::convergence::{Row, order};
use crate::analysis::norm::Norm;
use crate::app::state::State;
use crate::app::state::lab::Report;
use crate::app::state::settings::Tab;
use crate::number::{grouped, typeset};
use crate::scheme::Scheme;
use crate::scheme::collision::Moments;
use crate::solver::{Halt, Route};

/// `None` while the number is not known for the present scenario.
type Reading = fn(&State) -> Option<f64>;

fn run(state: &State) -> Option<&Report> {
    state.lab.current().filter(|report| report.snapshot.problem.scenario == state.document.scenario)
}

fn study(state: &State) -> Option<&[Row]> {
    let is_current =
        state.layout.tab == Tab::Convergence && state.study.is_up_to_date(&state.document.scenario, &state.instruments);
    state.study.job.current().filter(|_| is_current).map(|outcome| &outcome.study.rows[..])
}

fn stage(state: &State, stage: usize) -> Option<Moments> {
    run(state)?.inspection.map(|inspection| Moments::of(&inspection.stages[stage]))
}

pub(in crate::app) const READINGS: [(&str, Reading); 31] = [
    ("nu", |state| Some(state.document.scenario.material.nu)),
    ("e_tilde", |state| Some(run(state)?.snapshot.problem.parameters.point.e_tilde)),
    ("resolution", |state| Some(state.document.scenario.lattice.resolution as f64)),
    ("corrected", |state| Some((state.document.scenario.tuning().scheme != Scheme::Standard).into())),
    ("fourth_order", |state| Some((state.document.scenario.lattice.scheme == Scheme::FourthOrder).into())),
    ("best_e_tilde", |state| Some(state.theory.assessment.current()?.best?.e_tilde)),
    ("steps", |state| Some(run(state)?.step as f64)),
    ("time", |state| Some(run(state)?.time)),
    ("steady", |state| Some((run(state)?.halt == Some(Halt::Steady)).into())),
    ("stepped", |state| Some((run(state)?.route == Route::Stepping).into())),
    ("diverged", |state| Some((run(state)?.halt == Some(Halt::Diverged)).into())),
    ("stable", |state| Some((!run(state)?.snapshot.problem.is_unstable()).into())),
    ("predicted_growth", |state| Some(run(state)?.snapshot.problem.leading_rate())),
    ("measured_growth", |state| run(state)?.record.history.measured_rate()),
    ("u_error", |state| Some(run(state)?.errors?.u_l2)),
    ("stress_error", |state| Some(run(state)?.errors?.stress_l2)),
    ("peak_stress", |state| Some(run(state)?.solution.as_ref()?.peak.von_mises)),
    ("node_force", |state| Some(run(state)?.inspection?.force[0])),
    ("node_gain", |state| Some(stage(state, 1)?.m10 - stage(state, 0)?.m10)),
    ("node_ms_ratio", |state| Some(stage(state, 1)?.ms / stage(state, 0)?.ms)),
    ("u_order", |state| order(study(state)?, Norm::DisplacementL2)),
    ("stress_order", |state| order(study(state)?, Norm::StressL2)),
    ("finest", |state| Some(study(state)?.last()?.resolution as f64)),
    ("finest_u_error", |state| study(state)?.last()?.norm(Norm::DisplacementL2)),
    ("gain_over_pin", |state| {
        Some(
            state.study.pinned.last()?.1.last()?.norm(Norm::DisplacementL2)?
                / study(state)?.last()?.norm(Norm::DisplacementL2)?,
        )
    }),
    ("steps_ratio", |state| {
        study(state)?.last_chunk().and_then(|[coarse, fine]| Some(fine.steps? as f64 / coarse.steps? as f64))
    }),
    ("fem_u_order", |state| order(study(state)?, Norm::FemDisplacement)),
    ("fem_gauss_order", |state| order(study(state)?, Norm::FemStressAtGaussPoints)),
    ("fem_centres_order", |state| order(study(state)?, Norm::FemStressAtCentres)),
    ("fem_u_ratio", |state| {
        study(state)?.last().and_then(|row| Some(row.norm(Norm::FemDisplacement)? / row.norm(Norm::DisplacementL2)?))
    }),
    ("fem_centres_ratio", |state| {
        study(state)?.last().and_then(|row| Some(row.norm(Norm::FemStressAtCentres)? / row.norm(Norm::StressL2)?))
    }),
];

pub(in crate::app) fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    text.split("[[").skip(1).filter_map(|rest| rest.split_once("]]")).map(|(name, _)| name)
}

impl State {
    pub(in crate::app) fn reading(&self, name: &str) -> Option<f64> {
        READINGS
            .iter()
            .find(|(known, _)| *known == name)
            .and_then(|(_, read)| read(self))
            .filter(|value| value.is_finite())
    }

    pub(in crate::app) fn fill_in(&self, text: &str) -> String {
        placeholders(text).fold(text.to_owned(), |filled, name| {
            let written = self.reading(name).map_or("…".to_owned(), |value| match name {
                _ if name.ends_with("_order") => format!("{value:.2}"),
                _ if value.fract() == 0.0 && (1.0..1e15).contains(&value) => grouped(value as u64),
                _ => typeset(value, 3),
            });
            filled.replace(&format!("[[{name}]]"), &written)
        })
    }
}

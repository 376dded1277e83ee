//! The numbers that a lesson can wait for, and can quote as `[[name]]`.

use crate::analysis::convergence::{Row, order};
use crate::app::App;
use crate::app::lab::Report;
use crate::app::settings::Tab;
use crate::number::{grouped, typeset};
use crate::scheme::Scheme;
use crate::scheme::collision::Moments;
use crate::solver::{Halt, Route};

/// `None` while the number is not known for the present scenario.
type Reading = fn(&App) -> Option<f64>;

fn run(app: &App) -> Option<&Report> {
    app.lab.current().filter(|report| report.snapshot.problem.scenario == app.document.scenario)
}

fn study(app: &App) -> Option<&[Row]> {
    let is_current = app.layout.tab == Tab::Convergence && app.study.is_up_to_date(&app.document.scenario);
    app.study.job.current().filter(|_| is_current).map(|outcome| &outcome.rows[..])
}

fn stage(app: &App, stage: usize) -> Option<Moments> {
    run(app)?.inspection.map(|inspection| Moments::of(&inspection.stages[stage]))
}

pub(super) const READINGS: [(&str, Reading); 31] = [
    ("nu", |app| Some(app.document.scenario.material.nu)),
    ("e_tilde", |app| Some(run(app)?.snapshot.problem.parameters.point.e_tilde)),
    ("resolution", |app| Some(app.document.scenario.lattice.resolution as f64)),
    ("corrected", |app| Some((app.document.scenario.tuning().scheme != Scheme::Standard).into())),
    ("fourth_order", |app| Some((app.document.scenario.lattice.scheme == Scheme::FourthOrder).into())),
    ("best_e_tilde", |app| Some(app.theory.assessment.current()?.best?.e_tilde)),
    ("steps", |app| Some(run(app)?.step as f64)),
    ("time", |app| Some(run(app)?.time)),
    ("steady", |app| Some((run(app)?.halt == Some(Halt::Steady)).into())),
    ("stepped", |app| Some((run(app)?.route == Route::Stepping).into())),
    ("diverged", |app| Some((run(app)?.halt == Some(Halt::Diverged)).into())),
    ("stable", |app| Some((!run(app)?.snapshot.problem.slowest.grows()).into())),
    ("predicted_growth", |app| Some(run(app)?.snapshot.problem.slowest.rate())),
    ("measured_growth", |app| run(app)?.record.history.measured_rate()),
    ("u_error", |app| Some(run(app)?.errors?.u_l2)),
    ("stress_error", |app| Some(run(app)?.errors?.stress_l2)),
    ("peak_stress", |app| Some(run(app)?.peak?.von_mises)),
    ("node_force", |app| Some(run(app)?.inspection?.force[0])),
    ("node_gain", |app| Some(stage(app, 1)?.m10 - stage(app, 0)?.m10)),
    ("node_ms_ratio", |app| Some(stage(app, 1)?.ms / stage(app, 0)?.ms)),
    ("u_order", |app| order(study(app)?, 0)),
    ("stress_order", |app| order(study(app)?, 2)),
    ("finest", |app| Some(study(app)?.last()?.resolution as f64)),
    ("finest_u_error", |app| study(app)?.last()?.norm(0)),
    ("gain_over_pin", |app| Some(app.study.pinned.last()?.1.last()?.norm(0)? / study(app)?.last()?.norm(0)?)),
    ("steps_ratio", |app| {
        study(app)?.last_chunk().and_then(|[coarse, fine]| Some(fine.steps? as f64 / coarse.steps? as f64))
    }),
    ("fem_u_order", |app| order(study(app)?, 4)),
    ("fem_gauss_order", |app| order(study(app)?, 5)),
    ("fem_centres_order", |app| order(study(app)?, 6)),
    ("fem_u_ratio", |app| study(app)?.last().and_then(|row| Some(row.norm(4)? / row.norm(0)?))),
    ("fem_centres_ratio", |app| study(app)?.last().and_then(|row| Some(row.norm(6)? / row.norm(2)?))),
];

pub(super) fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    text.split("[[").skip(1).filter_map(|rest| rest.split_once("]]")).map(|(name, _)| name)
}

impl App {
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

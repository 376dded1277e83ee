//! The Convergence tab: the steady error on a series of lattices, as a plot and as a table.

use std::time::Duration;

use egui::{Checkbox, Grid, RichText, ScrollArea, Ui};

use super::Viewer;
use crate::analysis::convergence::{Method, Row, order};
use crate::analysis::fem;
use crate::analysis::norm::Norm;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::Subject;
use crate::app::state::study::{Choice, Outcome};
use crate::app::widgets::number::typed;
use crate::app::widgets::{cancellable_progress, symbol, within};
use crate::figure::charts::{self, Abscissa};
use crate::number::grouped;
use crate::scenario::Bounds;
use crate::solver::Status;

const MOST_LATTICES: usize = 16;
const FEM_NOTE: &str = "The stress of bilinear elements is of first order at the Gauss points, where the paper \
    measures it. At element centres their errors cancel, and it is of second order. The lattice gives second order \
    at every node, with no such choice to make.";

pub(super) fn show(viewer: &Viewer, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| toolbar(viewer, ui));
    let outcome = viewer.state.study.job.latest().cloned().unwrap_or_default();
    let has_fem = outcome.rows.iter().any(|row| row.fem.is_some());
    let rect = ui.available_rect_before_wrap();
    let lines = viewer.state.study.resolutions_for(viewer.state.scenario()).len()
        + 3
        + 2 * usize::from(has_fem)
        + usize::from(outcome.refusal.is_some());
    let (upper, lower) =
        rect.split_top_bottom_at_y(rect.bottom() - (21.0 * lines as f32 + 16.0).min(0.42 * rect.height()));
    let figure = charts::convergence(&outcome.rows, &viewer.state.study.pinned, viewer.state.study.against);
    let shown = viewer.easel.plot(ui, upper, "Convergence plot", figure, |ui| {
        for (abscissa, label, meaning) in [
            (Abscissa::Work, "work", "Plot the error against the node updates that stepping needs"),
            (Abscissa::Spacing, "Δx", "Plot the error against the distance between nodes"),
        ] {
            if ui.selectable_label(viewer.state.study.against == abscissa, label).on_hover_text(meaning).clicked() {
                viewer.send(Command::Study(Choice::Against(abscissa)));
            }
        }
        ui.weak("against");
        progress(viewer, ui);
    });
    viewer.export_menu(&shown.response, Subject::Study);
    within(ui, "table", lower.with_min_y(lower.top() + 6.0), |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            notes(viewer, ui, &outcome);
            // Where not all fit, the L∞ norms give way: they are in the plot's legend.
            let mut norms = Norm::listed(has_fem);
            if ui.available_width() < 60.0 + 135.0 * norms.len() as f32 {
                norms.retain(|norm| !norm.is_maximum());
            }
            ScrollArea::horizontal().show(ui, |ui| table(ui, &outcome.rows, &norms));
            if has_fem {
                ui.label(RichText::new(FEM_NOTE).small().weak());
            }
        });
    });
}

fn read_resolutions(text: &str) -> Result<Option<Vec<usize>>, String> {
    let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
    let mut resolutions = words.map(|word| Bounds::RESOLUTION.read_whole(word)).collect::<Result<Vec<_>, _>>()?;
    resolutions.sort_unstable();
    resolutions.dedup();
    if resolutions.len() > MOST_LATTICES {
        return Err(format!("give at most {MOST_LATTICES}"));
    }
    Ok(Some(resolutions).filter(|resolutions| !resolutions.is_empty()))
}

fn toolbar(viewer: &Viewer, ui: &mut Ui) {
    let study = &viewer.state.study;
    let scenario = viewer.state.scenario();
    ui.horizontal(|ui| {
        symbol(ui, "Lattices", "The resolutions of the study. Leave this empty for five that suit the scenario")
    });
    let resolutions = study.resolutions_for(scenario);
    let shown = resolutions.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if let Some(chosen) = typed(ui, "Resolutions", &shown, 160.0, read_resolutions) {
        viewer.send(Command::Study(Choice::Resolutions(chosen)));
    }
    for (method, label, meaning) in [
        (Method::Direct, "Direct", "Solve each lattice for its steady state without stepping"),
        (Method::Steps, "By stepping", "Step each lattice to its steady state, for real"),
    ] {
        if ui.selectable_label(study.method == method, label).on_hover_text(meaning).clicked() {
            viewer.send(Command::Study(Choice::Method(method)));
        }
    }
    let obstacle = fem::obstacle(scenario);
    let mut with_fem = study.with_fem;
    ui.add_enabled(obstacle.is_none(), Checkbox::new(&mut with_fem, "Finite elements"))
        .on_hover_text("Solve the same problem with bilinear finite elements too")
        .on_disabled_hover_text(format!("Not here: {}", obstacle.unwrap_or_default()));
    if with_fem != study.with_fem {
        viewer.send(Command::Study(Choice::FiniteElements(with_fem)));
    }
    viewer.action_button(ui, Action::Pin);
    if !viewer.state.study.pinned.is_empty() {
        viewer.action_button(ui, Action::Unpin);
    }
}

fn progress(viewer: &Viewer, ui: &mut Ui) {
    let Some(task) = viewer.state.study.job.task() else { return };
    ui.ctx().request_repaint_after(Duration::from_millis(150));
    let resolutions = viewer.state.study.resolutions_for(viewer.state.scenario());
    let done = viewer.state.study.job.latest().map_or(0, |outcome| outcome.rows.len());
    if task.elapsed() > Duration::from_millis(300) {
        if cancellable_progress(ui, (done as f32 + task.progress()) / resolutions.len() as f32) {
            viewer.send(Command::Cancel(task.clone()));
        }
        ui.weak(resolutions.get(done).map(|resolution| format!("N = {resolution}")).unwrap_or_default());
    }
}

fn notes(viewer: &Viewer, ui: &mut Ui, outcome: &Outcome) {
    let warning = ui.visuals().warn_fg_color;
    let count = viewer.state.study.job.latest_key().map_or(0, |request| request.resolutions.len());
    let route = if viewer.state.study.job.latest_key().is_some_and(|request| request.method == Method::Steps) {
        "by stepping"
    } else {
        "solved directly"
    };
    ui.horizontal_wrapped(|ui| {
        ui.label(
            RichText::new(format!("{}; {route}. In brackets, the order from the lattice before.", outcome.name))
                .small()
                .weak(),
        );
        if outcome.rows.iter().any(|row| !row.stable) {
            ui.label(RichText::new("Unstable: no run reaches the steady state.").small().color(warning));
        }
        if viewer.state.study.job.task().is_none()
            && outcome.refusal.is_none()
            && outcome.rows.len() < count
            && ui.button("Cancelled: start again").clicked()
        {
            viewer.send(Command::Study(Choice::StartAgain));
        }
    });
    if let Some(refusal) = &outcome.refusal {
        ui.colored_label(warning, refusal.in_words());
    }
}

fn table(ui: &mut Ui, rows: &[Row], norms: &[Norm]) {
    let has_steps = rows.iter().any(|row| row.steps.is_some());
    Grid::new("study").striped(true).min_row_height(18.0).spacing([16.0, 3.0]).show(ui, |ui| {
        for heading in
            ["N"].into_iter().chain(norms.iter().copied().map(Norm::label)).chain(has_steps.then_some("steps"))
        {
            ui.weak(heading);
        }
        ui.end_row();
        for (index, row) in rows.iter().enumerate() {
            ui.label(row.resolution.to_string());
            for norm in norms.iter().copied() {
                let pairwise = order(&rows[index.saturating_sub(1)..=index], norm)
                    .map(|order| format!("  ({order:.2})"))
                    .unwrap_or_default();
                let text = format!("{:.3e}{pairwise}", row.norm(norm).unwrap_or(f64::NAN)).replace('-', "−");
                match row.status {
                    Status::Diverged if norm.is_of_lattice() => {
                        ui.colored_label(ui.visuals().error_fg_color, "blew up")
                    }
                    _ if row.counts_in_fit(norm) => ui.label(text),
                    _ => ui.weak(text).on_hover_text("At round-off: left out of the fit"),
                };
            }
            if let Some(steps) = row.steps {
                ui.label(grouped(steps));
            }
            ui.end_row();
        }
        symbol(ui, "order", "The slope of the least-squares line through all lattices");
        for norm in norms {
            ui.strong(order(rows, *norm).map_or("–".to_owned(), |order| format!("{order:.3}")));
        }
        ui.end_row();
    });
}

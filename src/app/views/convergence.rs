//! The Convergence tab: the steady error on a series of lattices, as a plot and as a table.

use std::time::Duration;

use egui::{Checkbox, Grid, RichText, ScrollArea, Ui};

use super::banner::progress_with_cancel;
use crate::analysis::convergence::{Method, Row, order};
use crate::analysis::fem;
use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::study::Outcome;
use crate::app::widgets::number::typed;
use crate::app::widgets::{symbol, within};
use crate::figure::charts::{self, Abscissa, norm_label};
use crate::number::grouped;
use crate::scenario::Bounds;
use crate::solver::Status;

const MOST_LATTICES: usize = 16;
const FEM_NOTE: &str = "The stress of bilinear elements is of first order at the Gauss points, where the paper \
    measures it. At element centres their errors cancel, and it is of second order. The lattice gives second order \
    at every node, with no such choice to make.";

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| toolbar(app, ui));
    let outcome = app.study.job.latest().cloned().unwrap_or_default();
    let has_fem = outcome.rows.iter().any(|row| row.fem.is_some());
    let rect = ui.available_rect_before_wrap();
    let lines = app.study.resolutions_for(&app.document.scenario).len()
        + 3
        + 2 * usize::from(has_fem)
        + usize::from(outcome.refusal.is_some());
    let (upper, lower) =
        rect.split_top_bottom_at_y(rect.bottom() - (21.0 * lines as f32 + 16.0).min(0.42 * rect.height()));
    let figure = charts::convergence(&outcome.rows, &app.study.pinned, app.study.against);
    let shown = app.plot(ui, upper, "Convergence plot", figure, |app, ui| {
        ui.selectable_value(&mut app.study.against, Abscissa::Work, "work")
            .on_hover_text("Plot the error against the node updates that stepping needs");
        ui.selectable_value(&mut app.study.against, Abscissa::Spacing, "Δx")
            .on_hover_text("Plot the error against the distance between nodes");
        ui.weak("against");
        progress(app, ui);
    });
    app.export_menu(&shown.response, Subject::Study);
    within(ui, "table", lower.with_min_y(lower.top() + 6.0), |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            notes(app, ui, &outcome);
            // Where not all fit, the L∞ norms give way: they are in the plot's legend.
            let all = if has_fem { 7 } else { 4 };
            let is_tight = ui.available_width() < 60.0 + 135.0 * all as f32;
            let norms: Vec<usize> = (0..all).filter(|norm| !(is_tight && [1, 3].contains(norm))).collect();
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

fn toolbar(app: &mut App, ui: &mut Ui) {
    let (study, scenario) = (&mut app.study, &app.document.scenario);
    ui.horizontal(|ui| {
        symbol(ui, "Lattices", "The resolutions of the study. Leave this empty for five that suit the scenario")
    });
    let resolutions = study.resolutions_for(scenario);
    let shown = resolutions.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if let Some(chosen) = typed(ui, "Resolutions", &shown, 160.0, read_resolutions) {
        study.resolutions = chosen;
    }
    ui.selectable_value(&mut study.method, Method::Direct, "Direct")
        .on_hover_text("Solve each lattice for its steady state without stepping");
    if ui
        .selectable_value(&mut study.method, Method::Steps, "By stepping")
        .on_hover_text("Step each lattice to its steady state, for real")
        .clicked()
    {
        study.attempt += 1;
    }
    let obstacle = fem::obstacle(scenario);
    ui.add_enabled(obstacle.is_none(), Checkbox::new(&mut study.with_fem, "Finite elements"))
        .on_hover_text("Solve the same problem with bilinear finite elements too")
        .on_disabled_hover_text(format!("Not here: {}", obstacle.unwrap_or_default()));
    app.action_button(ui, Action::Pin);
    if !app.study.pinned.is_empty() {
        app.action_button(ui, Action::Unpin);
    }
}

fn progress(app: &App, ui: &mut Ui) {
    let Some(task) = app.study.job.task() else { return };
    ui.ctx().request_repaint_after(Duration::from_millis(150));
    let resolutions = app.study.resolutions_for(&app.document.scenario);
    let done = app.study.job.latest().map_or(0, |outcome| outcome.rows.len());
    if task.elapsed() > Duration::from_millis(300) {
        progress_with_cancel(ui, task, (done as f32 + task.progress()) / resolutions.len() as f32);
        ui.weak(resolutions.get(done).map(|resolution| format!("N = {resolution}")).unwrap_or_default());
    }
}

fn notes(app: &mut App, ui: &mut Ui, outcome: &Outcome) {
    let (warning, count) =
        (ui.visuals().warn_fg_color, app.study.job.latest_key().map_or(0, |request| request.resolutions.len()));
    let route = if app.study.job.latest_key().is_some_and(|request| request.method == Method::Steps) {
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
        if app.study.job.task().is_none()
            && outcome.refusal.is_none()
            && outcome.rows.len() < count
            && ui.button("Cancelled: start again").clicked()
        {
            app.study.attempt += 1;
        }
    });
    if let Some(refusal) = &outcome.refusal {
        ui.colored_label(warning, crate::app::messages::in_window_words(&refusal.to_string()));
    }
}

fn table(ui: &mut Ui, rows: &[Row], norms: &[usize]) {
    let has_steps = rows.iter().any(|row| row.steps.is_some());
    Grid::new("study").striped(true).min_row_height(18.0).spacing([16.0, 3.0]).show(ui, |ui| {
        for heading in
            ["N"].into_iter().chain(norms.iter().copied().map(norm_label)).chain(has_steps.then_some("steps"))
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
                    Status::Diverged if norm < 4 => ui.colored_label(ui.visuals().error_fg_color, "blew up"),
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

//! The plot of the error against the step.

use egui::{Rect, Ui};

use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::settings::Tab;
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::{columns, within};
use crate::figure::plots::wave_charts;
use crate::solver::{Ability, LARGEST_SIDE_FOR_NORM};

/// In a narrower plot they are in the View menu only.
const LEAST_WIDTH_FOR_SWITCHES: f32 = 520.0;
/// From this width on, two plots are shown side by side.
const LEAST_WIDTH_FOR_TWO: f32 = 700.0;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let state = view.state;
    if let Some(report) = view.report().filter(|report| report.is_of_waves()) {
        return of_waves(view, ui, rect, report);
    }
    if view.report().is_some_and(|report| report.has_no_steps() && report.snapshot.problem.scenario.has_walls()) {
        let reason =
            "This body was solved directly, so it has no history of steps.\nWatch it step, or add noise, to see one.";
        within(ui, "no history", rect, |ui| ui.centered_and_justified(|ui| ui.weak(reason)));
        return;
    }
    let Some(figure) = state.history_figure() else { return };
    let step_axis = figure.axes[0].clone();
    let shown = view.painter.plot(ui, rect, "Error history", figure, |ui| {
        if ui.available_width() > LEAST_WIDTH_FOR_SWITCHES {
            view.action_button(ui, Action::LogSteps);
            view.action_button(ui, Action::PseudoTime);
        }
        if state.layout.norm && state.layout.tab == Tab::Stability && !state.shows_norm() {
            let limit = format!("H needs a periodic body of at most {LARGEST_SIDE_FOR_NORM}² nodes");
            ui.label(egui::RichText::new(limit).small().weak());
        } else if state.scenario().can(Ability::GoDirectlyToStep) && ui.available_width() > 480.0 && !state.presenting {
            ui.label(egui::RichText::new("Click the plot to go to a step").small().weak());
        }
    });
    if let Some([place, _]) = shown.single_click().map(|pos| shown.frame.place(pos.into())) {
        view.send(Command::GoToStep(state.timeline().step_at(step_axis.value(place))));
    }
    view.export_menu(&shown.response, ExportSubject::History);
}

/// Plots the errors, if there are any, and the energy. If only one plot fits, the errors come first.
fn of_waves(view: &ViewContext, ui: &mut Ui, rect: Rect, report: &RunReport) {
    let figures = wave_charts::histories(&report.snapshot.problem, &report.record.history);
    let has_two = figures.len() > 1 && rect.width() >= LEAST_WIDTH_FOR_TWO;
    let rects = if has_two { columns(rect, [1.3, 1.0]).to_vec() } else { vec![rect] };
    for (figure, rect) in figures.into_iter().zip(rects) {
        let shown = view.painter.plot(ui, rect, &figure.title.clone(), figure, |_| {});
        view.export_menu(&shown.response, ExportSubject::History);
    }
}

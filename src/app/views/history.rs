//! The plot of the error against the step.

use egui::{Rect, Ui};

use super::Viewer;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::Subject;
use crate::solver::Ability;

pub(super) fn show(viewer: &Viewer, ui: &mut Ui, rect: Rect) {
    let state = viewer.state;
    let Some(figure) = state.history_figure() else { return };
    let step_axis = figure.axes[0].clone();
    let shown = viewer.easel.plot(ui, rect, "Error history", figure, |ui| {
        viewer.action_button(ui, Action::LogSteps);
        if state.scenario().can(Ability::JumpToStep) && ui.available_width() > 480.0 && !state.presenting {
            ui.label(egui::RichText::new("Click the plot to go to a step").small().weak());
        }
    });
    if let Some([place, _]) = shown.picked().filter(|_| shown.response.clicked()) {
        viewer.send(Command::GoToStep(step_axis.value(place).round() as u64));
    }
    viewer.export_menu(&shown.response, Subject::History);
}

//! The invitation at the foot of the side panel, at the very first start.

use egui::{Button, Frame, Panel, Ui};

use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::views::ViewContext;
use crate::app::widgets::sign_button;
use crate::app::widgets::style::main_button;
use crate::scenario::Template;

pub(super) fn show(view: &ViewContext, ui: &mut Ui) {
    let state = view.state;
    if state.welcomed != Some(state.document.revision().identity) || state.presenting || state.lessons.is_open {
        return;
    }
    Panel::bottom("welcome").resizable(false).frame(Frame::new().inner_margin(8.0)).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 6.0;
            view.action_widget(ui, Action::Lessons, main_button("Take the lessons"));
            view.action_widget(ui, Action::New(Template::BeamOnPins), Button::new("Load a beam"));
            if sign_button(ui, "✕", "Close the welcome", false).clicked() {
                view.send(Command::CloseWelcome);
            }
        });
    });
}

//! Cards that float over the tab: the progress of long tasks, and messages.

use std::time::Duration;

use egui::{Align2, Area, Context, Frame, Id, Order, Rect, Stroke, Ui};

use crate::app::command::Command;
use crate::app::state::messages::{Message, MessageButton};
use crate::app::state::solver::SETTING_UP;
use crate::app::views::ViewContext;
use crate::app::widgets::cancellable_progress;
use crate::app::widgets::number::input_error_id;
use crate::app::widgets::style::ink;
use crate::figure::render::colour::Ink;
use crate::task::Task;

pub(in crate::app) fn show(view: &ViewContext, context: &Context, over: Rect) {
    let state = view.state;
    if let Some(input_error) = context.data_mut(|data| data.remove_temp::<String>(input_error_id())) {
        view.send(Command::Tell(input_error));
    }
    let area = Area::new(Id::unique("banner")).order(Order::Middle).pivot(Align2::CENTER_BOTTOM);
    area.fixed_pos(over.center_bottom()).show(context, |ui| {
        ui.set_max_width((over.width() - 40.0).clamp(120.0, 520.0));
        if let Some((name, task)) = &state.solver.busy {
            progress(view, ui, name, task);
        }
        for task in &state.files.writing {
            progress(view, ui, "Exporting", task);
        }
        if let Some(revision) = state.store.set_aside() {
            card(ui, Ink::Orange, &format!("Unsaved work is kept: {}", revision.name()), |ui| {
                if ui.add(crate::app::widgets::style::main_button("Bring it back")).clicked() {
                    view.send(Command::BringBack);
                }
                if ui.button("Discard it").clicked() {
                    view.send(Command::DiscardSetAside);
                }
            });
        }
        for message in &state.messages.shown {
            show_message(view, ui, message);
        }
    });
}

fn show_message(view: &ViewContext, ui: &mut Ui, message: &Message) {
    let (colour, label) = match (message.offer, message.until) {
        (Some(MessageButton::TypeThePath), _) => (Ink::Muted, "If no dialog came up, type the path"),
        (None, Some(_)) => (Ink::Blue, ""),
        (None, None) => (Ink::Orange, "Dismiss"),
    };
    card(ui, colour, &message.text, |ui| {
        if ui.button(label).clicked() {
            view.send(Command::Dismiss(message.text.clone()));
            if let Some(offer) = message.offer {
                view.send(Command::Accept(offer));
            }
        }
    });
}

/// A blue card only informs, and has no buttons.
fn card(ui: &mut Ui, colour: Ink, text: &str, buttons: impl FnOnce(&mut Ui)) {
    Frame::popup(ui.style()).inner_margin(10.0).stroke(Stroke::new(1.5, ink(ui, colour))).show(ui, |ui| {
        ui.add(egui::Label::new(text).wrap());
        if colour != Ink::Blue {
            ui.horizontal_wrapped(buttons);
        }
    });
}

fn progress(view: &ViewContext, ui: &mut Ui, name: &str, task: &Task) {
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    if task.elapsed() > Duration::from_millis(400) {
        card(ui, if name == SETTING_UP { Ink::Blue } else { Ink::Muted }, &format!("{name}…"), |ui| {
            if cancellable_progress(ui, task.progress()) {
                view.send(Command::Cancel(task.clone()));
            }
        });
    }
}

//! Cards that float over the tab: long work with its progress, and messages.

use std::time::Duration;

use egui::{Align2, Area, Context, Frame, Id, Order, ProgressBar, Rect, Stroke, Ui};

use crate::app::App;
use crate::app::lab::SETTING_UP;
use crate::app::style::ink;
use crate::app::widgets::number::complaints;
use crate::figure::colour::Ink;
use crate::task::Task;

pub(super) fn show(app: &mut App, context: &Context, over: Rect) {
    if let Some(complaint) = context.data_mut(|data| data.remove_temp::<String>(complaints())) {
        app.messages.tell(complaint);
    }
    if let Some(wait) = app.messages.expire() {
        context.request_repaint_after(wait);
    }
    let width = (over.width() - 40.0).clamp(120.0, 520.0);
    Area::new(Id::unique("banner"))
        .order(Order::Middle)
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(over.center_top() + egui::vec2(0.0, 30.0))
        .show(context, |ui| {
            ui.set_max_width(width);
            let work = app
                .lab
                .busy
                .clone()
                .into_iter()
                .chain(app.files.writing.iter().map(|task| ("Exporting", task.clone())));
            for (name, task) in work {
                progress(ui, name, &task);
            }
            app.messages.shown.retain(|message| {
                let mut keep = true;
                let colour = if message.until.is_some() { Ink::Blue } else { Ink::Orange };
                card(ui, colour, &message.text, |ui| keep = message.until.is_some() || !ui.button("Dismiss").clicked());
                keep
            });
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

fn progress(ui: &mut Ui, name: &str, task: &Task) {
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    if task.elapsed() > Duration::from_millis(400) {
        card(ui, if name == SETTING_UP { Ink::Blue } else { Ink::Muted }, &format!("{name}…"), |ui| {
            progress_with_cancel(ui, task, task.progress());
        });
    }
}

pub(super) fn progress_with_cancel(ui: &mut Ui, task: &Task, done: f32) {
    ui.visuals_mut().extreme_bg_color = ui.visuals().widgets.inactive.bg_fill;
    let bar = ui.add(ProgressBar::new(done).desired_width(110.0).desired_height(8.0));
    crate::app::widgets::named(bar, egui::Role::ProgressIndicator, "Progress");
    if ui.button("Cancel").clicked() {
        task.cancel();
    }
}

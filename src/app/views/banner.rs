//! Cards that float over the tab: trouble with its remedy, long work with its progress, and messages.
//! They float so that nothing moves under a hand that is dragging.

use std::time::Duration;

use egui::{Align2, Area, Context, Frame, Id, Order, ProgressBar, Rect, Stroke, Ui};

use crate::app::App;
use crate::app::actions::Action;
use crate::app::lab::SETTING_UP;
use crate::app::style::ink;
use crate::app::widgets::number::complaints;
use crate::error::Remedy;
use crate::figure::colour::Ink;
use crate::scenario::{ETilde, LatticeSettings};
use crate::scheme::Scheme;
use crate::solver::{Halt, Route};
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
            if let Some(refusal) = app.lab.refusal.clone() {
                let fate = if app.lab.report.is_some() { " The last good problem is still on show." } else { "" };
                card(ui, Ink::Red, &format!("{refusal}.{fate}"), |ui| {
                    if let Some(remedy) = refusal.remedy {
                        offer_remedy(app, ui, remedy);
                    }
                    app.action_button(ui, Action::Undo);
                });
            } else {
                trouble(app, ui);
            }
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

fn offer_remedy(app: &mut App, ui: &mut Ui, remedy: Remedy) {
    let lattice = &mut app.document.scenario.lattice;
    let (label, mended) = match remedy {
        Remedy::ETilde(value) => {
            (format!("Use Ẽ = {value}"), LatticeSettings { e_tilde: ETilde::Value(value), ..*lattice })
        }
        Remedy::Resolution(resolution) => (format!("Use N = {resolution}"), LatticeSettings { resolution, ..*lattice }),
        Remedy::ImprovedScheme => {
            ("Use the improved scheme".to_owned(), LatticeSettings { scheme: Scheme::Improved, ..*lattice })
        }
        Remedy::StandardRates => ("Use the standard rates".to_owned(), lattice.with_standard_rates()),
    };
    if ui.add(egui::Button::new(label).selected(true)).clicked() {
        *lattice = mended;
    }
}

/// Explains a run that has ended badly, until the user dismisses that.
fn trouble(app: &mut App, ui: &mut Ui) {
    let Some(report) = app.lab.report.clone().filter(|_| app.layout.tab.shows_the_run()) else { return };
    let problem = &report.snapshot.problem;
    let text = match report.halt {
        Some(halt @ Halt::Diverged) => format!("{} This is its last finite picture; moving a slider starts afresh.", halt.explanation(problem, report.step)),
        Some(halt @ (Halt::StepLimit | Halt::Checkerboard(_))) => halt.explanation(problem, report.step),
        None if report.route == Route::DirectToSteady => "This is the steady state of the lattice equations, but no run would reach it: these parameters are unstable.".to_owned(),
        _ => return ui.data_mut(|data| data.remove::<String>(Id::unique("dismissed"))),
    };
    if ui.data(|data| data.get_temp::<String>(Id::unique("dismissed"))).as_ref() == Some(&text) {
        return;
    }
    card(ui, if report.halt == Some(Halt::Diverged) { Ink::Red } else { Ink::Orange }, &text, |ui| {
        app.action_button(ui, if problem.slowest.grows() { Action::NearestStable } else { Action::Skip });
        app.action_button(ui, Action::Restart);
        if ui.button("Dismiss").clicked() {
            ui.data_mut(|data| data.insert_temp(Id::unique("dismissed"), text.clone()));
        }
    });
}

fn progress(ui: &mut Ui, name: &str, task: &Task) {
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    if task.elapsed() > Duration::from_millis(400) {
        card(ui, if name == SETTING_UP { Ink::Blue } else { Ink::Muted }, &format!("{name}…"), |ui| {
            progress_with_cancel(ui, task, task.progress())
        });
    }
}

pub(super) fn progress_with_cancel(ui: &mut Ui, task: &Task, done: f32) {
    let bar = ui.add(ProgressBar::new(done).desired_width(150.0).desired_height(8.0));
    crate::app::widgets::named(bar, egui::Role::ProgressIndicator, "Progress");
    if ui.button("Cancel").clicked() {
        task.cancel();
    }
}

//! The lesson panel: the list of lessons, or the present step of one.

use egui::{Align, Button, Frame, Layout, RichText, ScrollArea, Stroke, Ui, vec2};

use crate::app::App;
use crate::app::actions::Action;
use crate::app::files::{Errand, Intent};
use crate::app::lessons::{Progress, Step};
use crate::app::style::{ink, rich};
use crate::app::widgets::sign_button;
use crate::figure::colour::Ink;

const TEXT_SIZE: f32 = 13.5;

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    app.watch_lesson();
    Frame::new().inner_margin(12.0).show(ui, |ui| {
        ui.horizontal(|ui| {
            if app.course.progress.is_none() {
                ui.heading("Lessons");
            } else if ui.button("‹ All lessons").clicked() {
                app.course.leave();
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                app.actions
                    .extend(sign_button(ui, "✕", "Close the lessons", false).clicked().then_some(Action::Lessons));
            });
        });
        match app.course.progress.clone() {
            None => _ = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| list(app, ui)),
            Some(progress) => {
                egui::Panel::bottom("steps")
                    .frame(Frame::new().inner_margin(vec2(0.0, 6.0)))
                    .show(ui, |ui| navigation(app, ui, &progress));
                ScrollArea::vertical()
                    .id_salt((progress.lesson, progress.step))
                    .auto_shrink(false)
                    .show(ui, |ui| step(app, ui, &progress));
            }
        }
    });
}

fn list(app: &mut App, ui: &mut Ui) {
    for (index, lesson) in app.course.lessons.clone().iter().enumerate() {
        let button = Button::new(format!("{}. {}", index + 1, lesson.title))
            .right_text("›")
            .wrap()
            .min_size(vec2(ui.available_width(), 26.0));
        if ui.add(button).clicked() {
            app.intend(Intent::Lesson(index));
        }
        ui.label(RichText::new(&lesson.summary).small().weak());
        ui.add_space(3.0);
    }
    ui.separator();
    app.action_button(ui, Action::OpenLesson);
}

fn paragraphs(app: &App, ui: &mut Ui, text: &str) {
    for paragraph in app.fill_in(text).split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        ui.add(egui::Label::new(rich(&paragraph.split_whitespace().collect::<Vec<_>>().join(" "), TEXT_SIZE)).wrap());
    }
}

fn boxed(ui: &mut Ui, colour: Ink, heading: &str, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new()
        .fill(ui.visuals().extreme_bg_color)
        .stroke(Stroke::new(1.0, ink(ui, colour)))
        .corner_radius(6.0)
        .inner_margin(9.0);
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label(RichText::new(heading).small().color(ink(ui, colour)));
        contents(ui);
    });
}

fn step(app: &mut App, ui: &mut Ui, progress: &Progress) {
    let lesson = app.course.lessons[progress.lesson].clone();
    let step = &lesson.steps[progress.step];
    ui.label(RichText::new(&lesson.title).small().weak());
    ui.label(RichText::new(&step.title).size(16.0));
    paragraphs(app, ui, &step.text);
    if !step.choices.is_empty() {
        boxed(ui, Ink::Purple, "PREDICT", |ui| question(app, ui, step, progress));
    }
    if !progress.has_answered(step) {
        return;
    }
    if !step.task.is_empty() {
        let (colour, heading) =
            if progress.outcome.is_some() { (Ink::Green, "✓ DONE") } else { (Ink::Blue, "TRY IT") };
        boxed(ui, colour, heading, |ui| {
            paragraphs(app, ui, &step.task);
            if let Some(solution) = step.solution.as_ref().filter(|_| progress.outcome.is_none())
                && ui.button("Do it for me").clicked()
            {
                app.set_up(solution);
            }
        });
    }
    if let Some(outcome) = &progress.outcome {
        if let Some(choice) = progress.choice {
            let (words, colour) = if Some(choice + 1) == step.answer {
                ("Your prediction was right.", Ink::Green)
            } else {
                ("Not what you predicted.", Ink::Orange)
            };
            ui.colored_label(ink(ui, colour), words);
        }
        paragraphs(app, ui, outcome);
        if ui.data(|data| data.get_temp(egui::Id::unique("scrolled"))) != Some((progress.lesson, progress.step)) {
            ui.data_mut(|data| data.insert_temp(egui::Id::unique("scrolled"), (progress.lesson, progress.step)));
            ui.scroll_to_cursor(Some(Align::BOTTOM));
        }
    }
}

fn question(app: &mut App, ui: &mut Ui, step: &Step, progress: &Progress) {
    paragraphs(app, ui, &step.question);
    for (index, choice) in step.choices.iter().enumerate() {
        let is_revealed = progress.outcome.is_some() && Some(index + 1) == step.answer;
        let label = rich(&format!("{}{choice}", if is_revealed { "✓ " } else { "" }), 13.0);
        let button = Button::new(label)
            .selected(progress.choice == Some(index))
            .wrap()
            .min_size(vec2(ui.available_width(), 0.0));
        if ui.add(button).clicked() && progress.outcome.is_none() {
            if let Some(progress) = &mut app.course.progress {
                progress.choice = Some(index);
            }
            ui.ctx().request_repaint();
        }
    }
}

fn navigation(app: &mut App, ui: &mut Ui, progress: &Progress) {
    let lesson = app.course.lessons[progress.lesson].clone();
    let is_last = progress.step + 1 == lesson.steps.len();
    ui.horizontal(|ui| {
        if ui.add_enabled(progress.step > 0, Button::new("Back")).clicked() {
            app.enter_step(progress.lesson, progress.step - 1);
        }
        if ui.add(Button::new(if is_last { "Finish" } else { "Next" }).selected(progress.outcome.is_some())).clicked() {
            if is_last { app.course.leave() } else { app.enter_step(progress.lesson, progress.step + 1) }
        }
        ui.weak(format!("{} of {}", progress.step + 1, lesson.steps.len()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Copy…").on_hover_text("Save a copy of this lesson's file, to change it and open it").clicked()
            {
                app.ask(Errand::SaveText { name: "my-lesson".to_owned(), text: lesson.source.clone() });
            }
        });
    });
}

//! The lesson panel: the list of lessons, or the present step of one.

use egui::{Align, Button, Frame, Layout, RichText, ScrollArea, Stroke, Ui, vec2};

use super::Viewer;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::course::{Move, Progress, Step};
use crate::app::state::files::Intent;
use crate::app::widgets::sign_button;
use crate::app::widgets::style::{ink, rich};
use crate::figure::colour::Ink;

const TEXT_SIZE: f32 = 13.5;

#[derive(Default)]
pub(super) struct LessonPanel {
    /// The lesson and the step whose conclusion was last scrolled into view.
    revealed: Option<(usize, usize)>,
}

impl LessonPanel {
    pub fn show(&mut self, viewer: &Viewer, ui: &mut Ui) {
        Frame::new().inner_margin(12.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                if viewer.state.course.progress.is_none() {
                    ui.heading("Lessons");
                } else if ui.button("‹ All lessons").clicked() {
                    viewer.send(Command::Lesson(Move::Leave));
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if sign_button(ui, "✕", "Close the lessons", false).clicked() {
                        viewer.send(Command::Do(Action::Lessons));
                    }
                });
            });
            match viewer.state.course.progress.clone() {
                None => _ = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| list(viewer, ui)),
                Some(progress) => {
                    egui::Panel::bottom("steps")
                        .frame(Frame::new().inner_margin(vec2(0.0, 6.0)))
                        .show(ui, |ui| navigation(viewer, ui, &progress));
                    ScrollArea::vertical().id_salt((progress.lesson, progress.step)).auto_shrink(false).show(
                        ui,
                        |ui| {
                            step(viewer, ui, &progress);
                            let here = (progress.lesson, progress.step);
                            if progress.outcome.is_some() && self.revealed.replace(here) != Some(here) {
                                ui.scroll_to_cursor(Some(Align::BOTTOM));
                            }
                        },
                    );
                }
            }
        });
    }
}

fn list(viewer: &Viewer, ui: &mut Ui) {
    for (index, lesson) in viewer.state.course.lessons.iter().enumerate() {
        let button = Button::new(format!("{}. {}", index + 1, lesson.title))
            .right_text("›")
            .wrap()
            .min_size(vec2(ui.available_width(), 26.0));
        if ui.add(button).clicked() {
            viewer.send(Command::Intend(Intent::Lesson { lesson: index, step: 0 }));
        }
        ui.label(RichText::new(&lesson.summary).small().weak());
        ui.add_space(3.0);
    }
    ui.separator();
    viewer.action_button(ui, Action::OpenLesson);
}

fn paragraphs(viewer: &Viewer, ui: &mut Ui, text: &str) {
    for paragraph in viewer.state.fill_in(text).split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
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

fn step(viewer: &Viewer, ui: &mut Ui, progress: &Progress) {
    let lesson = viewer.state.course.lessons[progress.lesson].clone();
    let step = &lesson.steps[progress.step];
    ui.label(RichText::new(&lesson.title).small().weak());
    ui.label(RichText::new(&step.title).size(16.0));
    paragraphs(viewer, ui, &step.text);
    if !step.choices.is_empty() {
        boxed(ui, Ink::Purple, "PREDICT", |ui| question(viewer, ui, step, progress));
    }
    if !progress.has_answered(step) {
        return;
    }
    if !step.task.is_empty() {
        let (colour, heading) =
            if progress.outcome.is_some() { (Ink::Green, "✓ DONE") } else { (Ink::Blue, "TRY IT") };
        boxed(ui, colour, heading, |ui| {
            paragraphs(viewer, ui, &step.task);
            if step.solution.is_some() && progress.outcome.is_none() && ui.button("Do it for me").clicked() {
                viewer.send(Command::Lesson(Move::DoItForMe));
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
        paragraphs(viewer, ui, outcome);
    }
}

fn question(viewer: &Viewer, ui: &mut Ui, step: &Step, progress: &Progress) {
    paragraphs(viewer, ui, &step.question);
    for (index, choice) in step.choices.iter().enumerate() {
        let is_revealed = progress.outcome.is_some() && Some(index + 1) == step.answer;
        let label = rich(&format!("{}{choice}", if is_revealed { "✓ " } else { "" }), 13.0);
        let button = Button::new(label)
            .selected(progress.choice == Some(index))
            .wrap()
            .min_size(vec2(ui.available_width(), 0.0));
        if ui.add(button).clicked() && progress.outcome.is_none() {
            viewer.send(Command::Lesson(Move::Choose(index)));
        }
    }
}

fn navigation(viewer: &Viewer, ui: &mut Ui, progress: &Progress) {
    let lesson = viewer.state.course.lessons[progress.lesson].clone();
    let is_last = progress.step + 1 == lesson.steps.len();
    ui.horizontal(|ui| {
        if ui.add_enabled(progress.step > 0, Button::new("Back")).clicked() {
            viewer.send(Command::Lesson(Move::ToStep(progress.step - 1)));
        }
        if ui.add(Button::new(if is_last { "Finish" } else { "Next" }).selected(progress.outcome.is_some())).clicked() {
            if is_last {
                viewer.send(Command::Lesson(Move::Leave));
            } else {
                viewer.send(Command::Lesson(Move::ToStep(progress.step + 1)));
            }
        }
        ui.weak(format!("{} of {}", progress.step + 1, lesson.steps.len()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Copy…").on_hover_text("Save a copy of this lesson's file, to change it and open it").clicked()
            {
                viewer.send(Command::Lesson(Move::SaveCopy));
            }
        });
    });
}

//! The lesson panel: the list of lessons, or the present step of one.

mod highlight;
mod lecture;

use egui::{Align, Button, Frame, Layout, Rect, RichText, ScrollArea, Stroke, Ui, vec2};

use self::lecture::LectureEditor;
use super::ViewContext;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::files::DocumentChange;
use crate::app::state::lessons::{
    Control, Glossary, LectureCommand, LessonCommand, LessonProgress, LessonStep, Lessons, StepOutcome, flowed,
};
use crate::app::widgets::prose::prose;
use crate::app::widgets::style::{ink, main_button, rich};
use crate::app::widgets::{sign_button, within};
use crate::figure::render::colour::Ink;

fn text_size(view: &ViewContext) -> f32 {
    if view.state.presenting { 16.5 } else { 13.5 }
}

#[derive(Default)]
pub(super) struct LessonPanel {
    /// The state when the panel last scrolled to its end: the set-up number, whether the prediction was made, and
    /// whether the step was done.
    revealed: Option<(u64, bool, bool)>,
    editor: LectureEditor,
}

/// The buttons that move between the steps. They come first, so that they stay at the very bottom.
pub(super) fn show_navigation(view: &ViewContext, ui: &mut Ui) {
    let panel = |name: &'static str| egui::Panel::bottom(name).frame(Frame::new().inner_margin(vec2(12.0, 8.0)));
    if let Some(lecture) = view.state.lecture_on_show() {
        panel("lecture").show(ui, |ui| lecture::buttons(view, ui, lecture));
    } else if let Some(progress) = &view.state.lessons.progress {
        panel("steps").show(ui, |ui| navigation(view, ui, progress));
    }
}

/// While the whole tab is hidden until the class has predicted, the question stands there in large type.
pub(super) fn show_question_over(view: &ViewContext, ui: &mut Ui, tab: Rect) {
    let Some((step, progress)) = view.state.lessons.present() else { return };
    if !view.state.presenting || !progress.hides(step, Control::View) {
        return;
    }
    let lesson = &view.state.lessons.all[progress.lesson];
    within(ui, "question", tab.shrink2(vec2(0.1 * tab.width(), 0.14 * tab.height())), |ui| {
        ui.spacing_mut().item_spacing.y = 16.0;
        ui.spacing_mut().button_padding = vec2(16.0, 8.0);
        paragraphs(ui, &mut lesson.glossary(), &view.state.fill_in_as_before(&step.question), 34.0);
        choices(view, ui, step, progress, 28.0);
    });
}

impl LessonPanel {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        Frame::new().inner_margin(12.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                if view.state.lessons.progress.is_none() && view.state.lecture_on_show().is_none() {
                    ui.heading("Lessons");
                } else if ui.button("‹ All lessons").clicked() {
                    view.send(Command::Lecture(LectureCommand::Show(false)));
                    view.send(Command::Lesson(LessonCommand::Leave));
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if sign_button(ui, "✕", "Close the lessons", false).clicked() {
                        view.send(Command::Do(Action::Lessons));
                    }
                });
            });
            if let Some(lecture) = view.state.lecture_on_show() {
                return self.editor.show(view, ui, lecture);
            }
            match view.state.lessons.progress.clone() {
                None => _ = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| list(view, ui)),
                Some(progress) => {
                    ScrollArea::vertical().id_salt((progress.lesson, progress.step)).auto_shrink(false).show(
                        ui,
                        |ui| {
                            step(view, ui, &progress);
                            let has_predicted = progress.choice.is_some();
                            let here = (progress.set_up_number, has_predicted, progress.outcome.is_some());
                            if (has_predicted || progress.outcome.is_some())
                                && self.revealed.replace(here) != Some(here)
                            {
                                ui.scroll_to_cursor(Some(Align::BOTTOM));
                            }
                        },
                    );
                }
            }
        });
    }
}

fn list(view: &ViewContext, ui: &mut Ui) {
    match &view.state.lessons.lecture {
        Some(_) if ui.button("Edit my lecture").clicked() => view.send(Command::Lecture(LectureCommand::Show(true))),
        Some(_) => {}
        None => _ = view.action_button(ui, Action::AddToLecture),
    }
    ui.separator();
    for (index, lesson) in view.state.lessons.all.iter().enumerate() {
        let steps_done = view.state.layout.steps_done.get(&lesson.title);
        let state = match steps_done.map_or(0, |steps| steps.range(1..=lesson.steps.len()).count()) {
            0 => RichText::new("›"),
            all if all == lesson.steps.len() => RichText::new("✓").color(ink(ui, Ink::Green)),
            some => RichText::new(format!("{some}/{}", lesson.steps.len())).weak(),
        };
        let button = Button::new(format!("{}. {}", index + 1, lesson.title))
            .right_text(state)
            .wrap()
            .min_size(vec2(ui.available_width(), 26.0));
        if ui.add(button).clicked() {
            let step = view.state.lessons.step_to_resume(index, &view.state.layout);
            view.send(Command::Intend(DocumentChange::Lesson { lesson: index, step }));
        }
        ui.label(RichText::new(&lesson.summary).small().weak());
        ui.add_space(3.0);
    }
    ui.separator();
    view.action_button(ui, Action::OpenLesson);
}

fn paragraphs(ui: &mut Ui, glossary: &mut Glossary, text: &str, size: f32) {
    for paragraph in text.replace('\r', "").split("\n\n").map(flowed).filter(|paragraph| !paragraph.is_empty()) {
        prose(ui, &glossary.mark(&paragraph), size);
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

fn step(view: &ViewContext, ui: &mut Ui, progress: &LessonProgress) {
    let lesson = view.state.lessons.all[progress.lesson].clone();
    let step = &lesson.steps[progress.step];
    ui.label(RichText::new(&lesson.title).small().weak());
    let size = text_size(view);
    ui.label(RichText::new(&step.title).size(1.2 * size));
    let glossary = &mut lesson.glossary();
    paragraphs(ui, glossary, &view.state.fill_in_as_before(&step.text), size);
    if !step.choices.is_empty() {
        boxed(ui, Ink::Purple, "PREDICT", |ui| {
            paragraphs(ui, glossary, &view.state.fill_in_as_before(&step.question), size);
            choices(view, ui, step, progress, size - 0.5);
        });
    }
    if !progress.has_answered(step) {
        return;
    }
    let task = view.state.fill_in_as_before(&step.task);
    let was_right = progress.choice.map(|choice| Some(choice + 1) == step.answer);
    match &progress.outcome {
        Some(outcome) => show_outcome(ui, glossary, outcome, &task, was_right, size),
        None if task.is_empty() => unfinished_task(view, ui, step, progress),
        None => boxed(ui, Ink::Blue, "TRY IT", |ui| {
            paragraphs(ui, glossary, &task, size);
            unfinished_task(view, ui, step, progress);
        }),
    }
}

fn choices(view: &ViewContext, ui: &mut Ui, step: &LessonStep, progress: &LessonProgress, size: f32) {
    for (index, choice) in step.choices.iter().enumerate() {
        let is_chosen = progress.choice == Some(index);
        let verdict = match progress.outcome {
            Some(_) if Some(index + 1) == step.answer => Some(("✓ ", ink(ui, Ink::Green))),
            Some(_) if is_chosen => Some(("✗ ", ink(ui, Ink::Red))),
            _ => None,
        };
        let label = rich(&format!("{}{choice}", verdict.map_or("", |(sign, _)| sign)), size);
        let button = Button::new(label).wrap().min_size(vec2(ui.available_width(), 0.0));
        let button = match verdict {
            Some((_, colour)) => button.fill(colour.gamma_multiply(0.2)).stroke(Stroke::new(1.0, colour)),
            // A prediction must look neither right nor wrong yet.
            None if is_chosen => {
                button.stroke(Stroke::new(1.5, ink(ui, Ink::Purple))).right_text(RichText::new("yours").small())
            }
            None => button,
        };
        if ui.add(button).clicked() && progress.outcome.is_none() {
            view.send(Command::Lesson(LessonCommand::Choose(index)));
        }
    }
}

/// Shows why the task is not done yet, and the buttons that solve it or start it again.
fn unfinished_task(view: &ViewContext, ui: &mut Ui, step: &LessonStep, progress: &LessonProgress) {
    if let Some(why_not) = &progress.why_not {
        ui.scope(|ui| {
            ui.visuals_mut().override_text_color = Some(ui.visuals().weak_text_color());
            ui.add(egui::Label::new(rich(why_not, 12.0)).wrap());
        });
    }
    ui.horizontal_wrapped(|ui| {
        if step.solution.is_some() && ui.button("Do it for me").clicked() {
            view.send(Command::Lesson(LessonCommand::DoItForMe));
        }
        if ui.button("Start again").on_hover_text("Set everything back to how this step began").clicked() {
            view.send(Command::Lesson(LessonCommand::StartAgain));
        }
    });
}

fn show_outcome(
    ui: &mut Ui,
    glossary: &mut Glossary,
    outcome: &StepOutcome,
    task: &str,
    was_right: Option<bool>,
    size: f32,
) {
    if !task.is_empty() {
        boxed(ui, Ink::Green, "✓ DONE", |ui| paragraphs(ui, glossary, task, size));
    }
    if let Some(was_right) = was_right {
        let (words, colour) = if was_right {
            ("Your prediction was right.", Ink::Green)
        } else {
            ("Your prediction was wrong.", Ink::Red)
        };
        ui.colored_label(ink(ui, colour), words);
    }
    paragraphs(ui, glossary, &outcome.reason, size);
    paragraphs(ui, glossary, &outcome.conclusion, size);
}

fn navigation(view: &ViewContext, ui: &mut Ui, progress: &LessonProgress) {
    let lesson = view.state.lessons.all[progress.lesson].clone();
    let is_last = progress.step + 1 == lesson.steps.len();
    ui.horizontal(|ui| {
        if ui.add_enabled(progress.step > 0, Button::new("Back")).clicked() {
            view.send(Command::Lesson(LessonCommand::ToStep(progress.step - 1)));
        }
        let label = if is_last { "Finish" } else { "Next" };
        if ui.add(if progress.outcome.is_some() { main_button(label) } else { Button::new(label) }).clicked() {
            if is_last {
                view.send(Command::Lesson(LessonCommand::Leave));
            } else {
                view.send(Command::Lesson(LessonCommand::ToStep(progress.step + 1)));
            }
        }
        ui.weak(format!("{} of {}", progress.step + 1, lesson.steps.len()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !Lessons::is_built_in(progress.lesson) {
                if !view.state.presenting && ui.button("Edit").on_hover_text("Add, move and remove its steps").clicked()
                {
                    view.send(Command::Lecture(LectureCommand::Edit(lesson.clone())));
                }
            } else if ui
                .button("Copy…")
                .on_hover_text("Save a copy of this lesson's file, to change it and open it")
                .clicked()
            {
                view.send(Command::Lesson(LessonCommand::SaveCopy));
            }
        });
    });
}

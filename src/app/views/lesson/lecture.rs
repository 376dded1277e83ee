//! The lecture that is being made: its steps, and the title and the note of one.

use egui::{Align, Button, Layout, RichText, Role, ScrollArea, TextEdit, Ui, vec2};

use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::lessons::{Lecture, LectureCommand, note_in};
use crate::app::views::ViewContext;
use crate::app::widgets::named;
use crate::app::widgets::style::main_button;

/// The room of the three buttons beside a step.
const BUTTONS_WIDTH: f32 = 76.0;

#[derive(Default)]
pub(super) struct LectureEditor {
    /// The count of added steps when a title last got the cursor.
    steps_added: u32,
}

fn send(view: &ViewContext, command: LectureCommand) {
    view.send(Command::Lecture(command));
}

/// These stay at the bottom, however many steps there are.
pub(super) fn buttons(view: &ViewContext, ui: &mut Ui, lecture: &Lecture) {
    let file = lecture.file.path.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
    let state = match (file, lecture.file.is_unsaved()) {
        (Some(name), false) => format!("Saved as {name}"),
        (Some(name), true) => format!("Unsaved changes to {name}"),
        (None, _) => "Not saved yet".to_owned(),
    };
    ui.add(egui::Label::new(RichText::new(state).small().weak()).truncate());
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 6.0;
        let can_save = !view.state.files.is_writing();
        for (label, name, meaning, is_enabled, command) in [
            (
                "Play",
                "Play the lecture",
                "Present it. Page Down and Page Up move through it",
                true,
                LectureCommand::Play,
            ),
            ("Save", "Save the lecture", "Save it as one lesson file, to hand out", can_save, LectureCommand::Save),
            ("Save as…", "Save the lecture as", "Save it to another file", can_save, LectureCommand::SaveAs),
            ("Close", "Close the lecture", "The next view then begins a new lecture", true, LectureCommand::Close),
        ] {
            let button = named(ui.add_enabled(is_enabled, Button::new(label)), Role::Button, name);
            if button.on_hover_text(meaning).clicked() {
                send(view, command);
            }
        }
    });
}

impl LectureEditor {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui, lecture: &Lecture) {
        let mut title = lecture.lesson.title.clone();
        let field = TextEdit::singleline(&mut title).font(egui::TextStyle::Heading).desired_width(f32::INFINITY);
        if named(ui.add(field.char_limit(200)), Role::TextInput, "Title of the lecture").changed() {
            send(view, LectureCommand::Title(title));
        }
        let add = main_button(Action::AddToLecture.words().0).min_size(vec2(ui.available_width(), 26.0));
        view.action_widget(ui, Action::AddToLecture, add);
        ui.label(RichText::new("Set up the next view on the left, and add that too.").small().weak());
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for step in 0..lecture.lesson.steps.len() {
                ui.push_id(step, |ui| row(view, ui, lecture, step));
                if step == lecture.chosen {
                    self.fields(view, ui, lecture);
                }
            }
            if lecture.can_bring_back() && ui.button("Bring back the old step").clicked() {
                send(view, LectureCommand::BringBack);
            }
        });
    }

    fn fields(&mut self, view: &ViewContext, ui: &mut Ui, lecture: &Lecture) {
        let step = &lecture.lesson.steps[lecture.chosen];
        let mut title = step.title.clone();
        let field = TextEdit::singleline(&mut title).hint_text("Title").desired_width(f32::INFINITY).char_limit(200);
        let mut output = field.id_salt(("title", lecture.chosen)).show(ui);
        let response = named(output.response.response.clone(), Role::TextInput, "Title of the step");
        if std::mem::replace(&mut self.steps_added, lecture.steps_added) < lecture.steps_added {
            response.request_focus();
            response.scroll_to_me(Some(Align::Center));
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), response.id);
        }
        if response.changed() {
            send(view, LectureCommand::TitleOfStep(title));
        }
        let mut note = note_in(&step.text);
        let field = TextEdit::multiline(&mut note).hint_text("A note for the class").desired_width(f32::INFINITY);
        let field = field.desired_rows(3).id_salt(("note", lecture.chosen));
        if named(ui.add(field), Role::TextInput, "Note of the step").changed() {
            send(view, LectureCommand::NoteOfStep(note));
        }
        let meaning = "Give this step the scenario and the view that are on show now";
        if ui.small_button("Replace by this view").on_hover_text(meaning).clicked() {
            send(view, LectureCommand::Update);
        }
        ui.add_space(6.0);
    }
}

fn row(view: &ViewContext, ui: &mut Ui, lecture: &Lecture, step: usize) {
    let steps = &lecture.lesson.steps;
    ui.horizontal(|ui| {
        let room = vec2(ui.available_width() - BUTTONS_WIDTH, 24.0);
        let entry = Button::new(format!("{}. {}", step + 1, steps[step].title)).right_text("").truncate();
        let entry = ui.add_sized(room, entry.selected(step == lecture.chosen));
        if named(entry, Role::Button, &format!("Step {}", step + 1)).on_hover_text("Show this step").clicked() {
            send(view, LectureCommand::Choose(step));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            ui.spacing_mut().button_padding.x = 5.0;
            for (sign, verb, is_enabled, command) in [
                ("✕", "Remove", steps.len() > 1, LectureCommand::Remove(step)),
                ("↓", "Move down", step + 1 < steps.len(), LectureCommand::Swap(step, step + 1)),
                ("↑", "Move up", step > 0, LectureCommand::Swap(step, step.saturating_sub(1))),
            ] {
                let name = format!("{verb} step {}", step + 1);
                let button = ui.add_enabled(is_enabled, Button::new(sign).frame_when_inactive(false));
                if named(button, Role::Button, &name).on_hover_text(&name).clicked() {
                    send(view, command);
                }
            }
        });
    });
}

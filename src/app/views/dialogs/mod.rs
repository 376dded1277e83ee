//! Modal dialogs. At most one is open at a time.

mod gallery;
mod help;

use std::path::Path;
use std::time::Duration;

use egui::{Context, Id, Key, Modal, RichText, TextEdit, Ui};

use self::gallery::GalleryView;
use super::ViewContext;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::export::{ExportSubject, PictureOptions};
use crate::app::state::files::dialog::{Dialog, DialogAnswer};
use crate::app::state::files::{DocumentChange, FileOperation};
use crate::app::state::lessons::AfterTheLecture;
use crate::app::widgets::named;
use crate::app::widgets::style::{main_button, rich};
use crate::export::FileFormat;
use crate::export::sheet::PictureSize;

const WIDTH: f32 = 440.0;

/// Holds what the user has typed or chosen in a dialog, until it is sent as a `DialogAnswer`.
#[derive(Default)]
pub(super) struct Dialogs {
    gallery: GalleryView,
    export: Option<ExportForm>,
    path: Option<String>,
}

struct ExportForm {
    subject: ExportSubject,
    format: FileFormat,
    size: String,
    with_scenario: bool,
    title: String,
}

impl Dialogs {
    pub fn show(&mut self, view: &ViewContext, context: &Context, frame_time: Duration) {
        let state = view.state;
        self.export.take_if(|_| !matches!(state.dialog, Some(Dialog::Export(_))));
        self.path.take_if(|_| !matches!(state.dialog, Some(Dialog::TypedPath { .. })));
        if !matches!(state.dialog, Some(Dialog::Gallery)) {
            self.gallery = GalleryView::default();
        }
        let Some(dialog) = &state.dialog else { return };
        let frame = egui::Frame::window(&context.global_style()).inner_margin(18.0);
        let modal = Modal::new(Id::unique(("dialog", std::mem::discriminant(dialog)))).frame(frame);
        let shown = modal.show(context, |ui| {
            ui.set_max_width(WIDTH);
            match dialog {
                Dialog::Gallery => {
                    self.gallery.show(view, ui);
                    None
                }
                Dialog::Keys => help::keys(ui).then_some(DialogAnswer::Close),
                Dialog::About => help::about(ui, frame_time).then_some(DialogAnswer::Close),
                Dialog::Unsaved(change) => unsaved(ui, state, change),
                Dialog::UnsavedLecture(then) => unsaved_lecture(ui, then),
                Dialog::ChangedOnDisk(saving) => changed_on_disk(ui, &saving.path),
                Dialog::Writing => writing(ui, state),
                Dialog::Export(subject) => {
                    self.export.get_or_insert_with(|| ExportForm::new(*subject, state)).show(ui, state)
                }
                Dialog::TypedPath { operation, suggestion, existing } => {
                    let text = self.path.get_or_insert_with(|| suggestion.clone());
                    typed_path(ui, state, operation, text, existing.as_deref())
                }
            }
        });
        let answer = if shown.should_close() { Some(DialogAnswer::Close) } else { shown.inner };
        if let Some(answer) = answer {
            view.send(Command::Answer(answer));
        }
    }
}

/// The row of buttons at the bottom of a dialog. The first is disabled while the answer in `accept` is `None`.
fn buttons(
    ui: &mut Ui,
    accept: (&str, Option<DialogAnswer>),
    others: impl IntoIterator<Item = (&'static str, DialogAnswer)>,
) -> Option<DialogAnswer> {
    ui.add_space(8.0);
    let row = ui.horizontal(|ui| {
        let (label, answer) = accept;
        let is_accepted = ui.add_enabled(answer.is_some(), main_button(label)).clicked();
        let other =
            others.into_iter().filter(|(label, _)| ui.button(*label).clicked()).last().map(|(_, answer)| answer);
        let cancelled = ui.button("Cancel").clicked().then_some(DialogAnswer::Close);
        let accepted = if is_accepted { answer } else { None };
        accepted.or(other).or(cancelled)
    });
    row.inner
}

fn unsaved(ui: &mut Ui, state: &State, change: &DocumentChange) -> Option<DialogAnswer> {
    let (consequence, go_on) = match change {
        DocumentChange::Quit => {
            ("If you do not save them, they will be back at the next start.", "Quit without saving")
        }
        _ => ("Undo can bring them back until you quit.", "Go on without saving"),
    };
    ui.heading("Save your changes?");
    ui.label(format!("{} has unsaved changes. {consequence}", state.document.revision().name()));
    buttons(ui, ("Save", Some(DialogAnswer::SaveFirst)), Some((go_on, DialogAnswer::GoOnWithoutSaving)))
}

fn unsaved_lecture(ui: &mut Ui, then: &AfterTheLecture) -> Option<DialogAnswer> {
    let (consequence, go_on) = match then {
        AfterTheLecture::Quit => ("they will be back at the next start", "Quit without saving"),
        _ => ("they are lost", "Discard them"),
    };
    ui.heading("Save the lecture?");
    ui.label(format!("It has unsaved steps. If you do not save them, {consequence}."));
    buttons(ui, ("Save", Some(DialogAnswer::SaveFirst)), Some((go_on, DialogAnswer::GoOnWithoutSaving)))
}

fn changed_on_disk(ui: &mut Ui, path: &Path) -> Option<DialogAnswer> {
    ui.heading("The file has changed on disk");
    ui.label(format!(
        "Something else has written to {} since it was opened here. Which version is to stay?",
        path.display()
    ));
    let one_of_them = [("Mine", DialogAnswer::Overwrite), ("The file's", DialogAnswer::TakeTheFile)];
    buttons(ui, ("Both: save as…", Some(DialogAnswer::SaveElsewhere)), one_of_them)
}

fn writing(ui: &mut Ui, state: &State) -> Option<DialogAnswer> {
    let Some(task) = state.files.writing.first() else {
        ui.heading("The export is done");
        return buttons(ui, ("Quit", Some(DialogAnswer::QuitWhenWritten)), None);
    };
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    ui.heading("An export is under way");
    ui.label(if state.files.is_quitting {
        "Elastolab will quit when it is done."
    } else {
        "Quitting now would leave no file."
    });
    ui.add(egui::ProgressBar::new(task.progress()).desired_height(8.0));
    let wait = (!state.files.is_quitting).then_some(DialogAnswer::QuitWhenWritten);
    buttons(ui, ("Quit when it is done", wait), Some(("Stop it and quit", DialogAnswer::StopWritingAndQuit)))
}

fn typed_path(
    ui: &mut Ui,
    state: &State,
    operation: &FileOperation,
    text: &mut String,
    existing: Option<&str>,
) -> Option<DialogAnswer> {
    ui.heading(operation.title());
    ui.weak(match &state.files.dialog_failure {
        Some(reason) => format!("The system's file dialog did not work: {reason}. Type the path instead."),
        None => "Type the path of the file.".to_owned(),
    });
    let field = named(ui.add(TextEdit::singleline(text).desired_width(WIDTH)), egui::Role::TextInput, "Path");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let would_replace = existing == Some(text);
    if would_replace {
        ui.label(RichText::new("That file exists. Replace it?").color(ui.visuals().warn_fg_color));
    }
    let verb = match (would_replace, operation.writes()) {
        (true, _) => "Replace",
        (false, true) => "Save",
        (false, false) => "Open",
    };
    let answer = || (!text.trim().is_empty()).then(|| DialogAnswer::Path(text.clone()));
    let clicked = buttons(ui, (verb, answer()), None);
    if is_entered { answer().or(clicked) } else { clicked }
}

impl ExportForm {
    fn new(subject: ExportSubject, state: &State) -> Self {
        Self {
            subject,
            format: subject.formats()[0],
            size: state.layout.picture_size.into(),
            with_scenario: false,
            title: String::new(),
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &State) -> Option<DialogAnswer> {
        ui.heading("Export");
        self.choose_subject(ui, state);
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Format");
            for choice in self.subject.formats() {
                ui.selectable_value(&mut self.format, *choice, choice.extension().to_uppercase());
            }
            if self.format.is_picture() {
                let label = ui.label("   Pixels");
                ui.add(TextEdit::singleline(&mut self.size).desired_width(90.0)).labelled_by(label.id);
            }
        });
        if matches!(self.format, FileFormat::Png | FileFormat::Svg) {
            ui.horizontal(|ui| {
                let label = ui.label("Title");
                let field = TextEdit::singleline(&mut self.title).hint_text("a heading of your own").char_limit(200);
                ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id);
            });
        }
        if self.format.is_picture() {
            ui.checkbox(&mut self.with_scenario, "Carry the scenario")
                .on_hover_text("It then opens in Elastolab. Leave this off for an exam");
        }
        let size = match self.size.parse::<PictureSize>() {
            Ok(size) => Some(size),
            Err(fault) if self.format.is_picture() => {
                ui.colored_label(ui.visuals().error_fg_color, fault.to_string());
                None
            }
            Err(_) => Some(state.layout.picture_size),
        };
        let answer = || {
            let Self { subject, format, with_scenario, .. } = *self;
            let options = PictureOptions { size: size?, with_scenario, title: self.title.clone() };
            Some(DialogAnswer::Export { subject, format, options })
        };
        let clicked = buttons(ui, ("Export…", answer()), None);
        let is_entered =
            ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
        if is_entered && clicked.is_none() { answer() } else { clicked }
    }

    fn choose_subject(&mut self, ui: &mut Ui, state: &State) {
        let was_animation = self.subject == ExportSubject::Animation;
        egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 280.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for choice in state.subjects() {
                ui.radio_value(&mut self.subject, choice, rich(&choice.label(), 13.0));
            }
        });
        let is_animation = self.subject == ExportSubject::Animation;
        if is_animation != was_animation {
            self.size = if is_animation { PictureSize::ANIMATION } else { state.layout.picture_size }.into();
        }
        if !self.subject.formats().contains(&self.format) {
            self.format = self.subject.formats()[0];
        }
    }
}

//! The boxes that take over the window. There is at most one at a time.

use std::path::{Path, PathBuf};

use egui::{Button, Id, Key, Modal, RichText, TextEdit, Ui};

use super::export::Subject;
use super::files::{Errand, Intent};
use super::widgets::named;
use super::{App, views};
use crate::export::Format;
use crate::export::sheet::Size;

pub(super) enum Dialog {
    Gallery,
    Keys,
    About,
    Unsaved(Intent),
    Export { subject: Subject, format: Format, size: String },
    TypedPath { errand: Errand, text: String, may_replace: bool },
}

/// What becomes of a dialog after a frame.
enum Reply {
    Stay,
    Close,
    Accept,
    /// Go on without saving.
    Discard,
}

impl Dialog {
    pub fn export(subject: Subject, size: Size) -> Self {
        Self::Export { subject, format: subject.formats()[0], size: size.into() }
    }

    pub fn typed_path(errand: Errand, suggestion: &Path) -> Self {
        let text =
            if errand.writes() { suggestion.to_owned() } else { suggestion.with_file_name("") }.display().to_string();
        Self::TypedPath { errand, text, may_replace: false }
    }
}

/// A path as people type or paste it: perhaps in quotes, perhaps from the home folder.
fn typed(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// The row of buttons that ends a dialog.
fn buttons(ui: &mut Ui, accept: &str, enabled: bool, discard: Option<&str>) -> Reply {
    ui.add_space(8.0);
    let row = ui.horizontal(|ui| {
        let accepted = ui.add_enabled(enabled, Button::new(accept).selected(true)).clicked();
        let discarded = discard.is_some_and(|label| ui.button(label).clicked());
        match (accepted, discarded, ui.button("Cancel").clicked()) {
            (true, ..) => Reply::Accept,
            (_, true, _) => Reply::Discard,
            (.., true) => Reply::Close,
            _ => Reply::Stay,
        }
    });
    row.inner
}

impl App {
    pub(super) fn show_dialog(&mut self) {
        if !matches!(self.dialog, Some(Dialog::Gallery)) {
            self.thumbnails.rest();
        }
        let Some(mut dialog) = self.dialog.take() else { return };
        let context = self.context.clone();
        let frame = egui::Frame::window(&context.global_style()).inner_margin(18.0);
        let modal = Modal::new(Id::unique(("dialog", std::mem::discriminant(&dialog))))
            .frame(frame)
            .show(&context, |ui| self.dialog_contents(ui, &mut dialog));
        let reply = if modal.should_close() { Reply::Close } else { modal.inner };
        match (reply, dialog) {
            (Reply::Stay, dialog) => _ = self.dialog.get_or_insert(dialog),
            (Reply::Accept, Dialog::Unsaved(intent)) => self.save(Some(intent)),
            (Reply::Discard, Dialog::Unsaved(intent)) => self.carry_out(intent),
            (Reply::Accept, Dialog::TypedPath { errand, text, may_replace }) => {
                let path = errand.completed(typed(&text));
                if errand.writes() && !may_replace && path.exists() {
                    self.dialog = Some(Dialog::TypedPath { errand, text, may_replace: true });
                } else {
                    self.run_errand(errand, path);
                }
            }
            (Reply::Accept, Dialog::Export { subject, format, size }) => {
                let size = size.parse().unwrap_or(self.layout.picture_size);
                self.layout.picture_size = if format == Format::Gif { self.layout.picture_size } else { size };
                match self.prepare(subject, format, size) {
                    Some(prepared) => self.ask(Errand::Export(Box::new(prepared))),
                    None => self.messages.tell("That is still being computed. Try again in a moment."),
                }
            }
            _ => {}
        }
    }

    fn dialog_contents(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> Reply {
        let close_if = |closed: bool| if closed { Reply::Close } else { Reply::Stay };
        ui.set_max_width(440.0);
        match dialog {
            Dialog::Gallery => close_if(views::gallery::show(self, ui)),
            Dialog::Keys => close_if(views::help::keys(ui)),
            Dialog::About => close_if(views::help::about(self, ui)),
            Dialog::Unsaved(intent) => {
                ui.heading("Save your changes?");
                let quits = matches!(intent, Intent::Quit);
                let fate = if quits {
                    "Unsaved, they come back at the next start."
                } else {
                    "Undo can bring them back until you quit."
                };
                ui.label(format!(
                    "{} has changes that are in no file. {fate}",
                    self.document.name().trim_end_matches(" •")
                ));
                buttons(ui, "Save", true, Some(if quits { "Quit without saving" } else { "Go on without saving" }))
            }
            Dialog::Export { subject, format, size } => self.export_options(ui, subject, format, size),
            Dialog::TypedPath { errand, text, may_replace } => {
                ui.heading(errand.title());
                ui.weak(if self.files.has_dialogs {
                    "Check the name of the file."
                } else {
                    "This system offers no file dialog, so type the path."
                });
                let field =
                    named(ui.add(TextEdit::singleline(text).desired_width(440.0)), egui::Role::TextInput, "Path");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) {
                    field.request_focus();
                }
                *may_replace &= !field.changed();
                if *may_replace {
                    ui.label(RichText::new("That file exists. Replace it?").color(ui.visuals().warn_fg_color));
                }
                let verb = if *may_replace {
                    "Replace"
                } else if errand.writes() {
                    "Save"
                } else {
                    "Open"
                };
                let reply = buttons(ui, verb, !text.trim().is_empty(), None);
                if entered && !text.trim().is_empty() { Reply::Accept } else { reply }
            }
        }
    }

    fn export_options(&self, ui: &mut Ui, subject: &mut Subject, format: &mut Format, size: &mut String) -> Reply {
        ui.heading("Export");
        let before = *subject;
        egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 240.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for choice in self.subjects() {
                ui.radio_value(subject, choice, super::style::rich(&choice.label(), 13.0));
            }
        });
        if (before == Subject::Animation) != (*subject == Subject::Animation) {
            *size = if *subject == Subject::Animation { Size::ANIMATION } else { self.layout.picture_size }.into();
        }
        *format = subject.formats().iter().copied().find(|offered| offered == format).unwrap_or(subject.formats()[0]);
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Format");
            for choice in subject.formats() {
                ui.selectable_value(format, *choice, choice.extension().to_uppercase());
            }
            if format.is_picture() {
                let label = ui.label("   Pixels");
                ui.add(TextEdit::singleline(size).desired_width(90.0)).labelled_by(label.id);
            }
        });
        let fault = size.parse::<Size>().err().filter(|_| format.is_picture());
        if let Some(fault) = &fault {
            ui.colored_label(ui.visuals().error_fg_color, fault.to_string());
        }
        let reply = buttons(ui, "Export…", fault.is_none(), None);
        let entered = ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
        if entered && fault.is_none() && matches!(reply, Reply::Stay) { Reply::Accept } else { reply }
    }
}

//! The question that the window is asking, if any, and what follows from the answer.

use std::path::{Path, PathBuf};

use super::{DocumentChange, FileOperation, SaveRequest};
use crate::app::state::State;
use crate::app::state::export::{ExportSubject, PictureOptions};
use crate::app::state::lessons::AfterTheLecture;
use crate::export::FileFormat;
use crate::task::Task;

pub(in crate::app) enum Dialog {
    Gallery,
    Keys,
    About,
    Unsaved(DocumentChange),
    UnsavedLecture(AfterTheLecture),
    ChangedOnDisk(Box<SaveRequest>),
    /// The user wants to quit while an export is under way.
    Writing,
    /// Holds the subject that is selected at first.
    Export(ExportSubject),
    /// `existing` is a typed path whose file exists already. Entering the same path again replaces the file.
    TypedPath {
        operation: FileOperation,
        suggestion: String,
        existing: Option<String>,
    },
}

pub(in crate::app) enum DialogAnswer {
    Close,
    SaveFirst,
    GoOnWithoutSaving,
    Overwrite,
    SaveElsewhere,
    TakeTheFile,
    QuitWhenWritten,
    StopWritingAndQuit,
    Path(String),
    Export { subject: ExportSubject, format: FileFormat, options: PictureOptions },
}

impl Dialog {
    pub fn typed_path(operation: FileOperation, suggestion: &Path) -> Self {
        let suggestion = if operation.writes() { suggestion.to_owned() } else { suggestion.with_file_name("") };
        Self::TypedPath { operation, suggestion: suggestion.display().to_string(), existing: None }
    }
}

impl State {
    pub(in crate::app) fn answer(&mut self, answer: DialogAnswer) {
        match (self.dialog.take(), answer) {
            (Some(Dialog::Unsaved(intent)), DialogAnswer::SaveFirst) => self.save(Some(intent)),
            (Some(Dialog::Unsaved(intent)), DialogAnswer::GoOnWithoutSaving) => self.apply_change(intent),
            (Some(Dialog::UnsavedLecture(then)), DialogAnswer::SaveFirst) => self.save_lecture(Some(then)),
            (Some(Dialog::UnsavedLecture(then)), DialogAnswer::GoOnWithoutSaving) => self.go_on_after_the_lecture(then),
            (Some(Dialog::ChangedOnDisk(saving)), DialogAnswer::Overwrite) => self.overwrite(saving),
            (Some(Dialog::ChangedOnDisk(saving)), DialogAnswer::SaveElsewhere) => self.ask(FileOperation::Save(saving)),
            (Some(Dialog::ChangedOnDisk(saving)), DialogAnswer::TakeTheFile) => self.discard_edits_and_reload(&saving),
            // The dialog stays open during the export, so that the user cannot edit after the question about saving.
            (Some(Dialog::Writing), answer @ (DialogAnswer::QuitWhenWritten | DialogAnswer::StopWritingAndQuit)) => {
                if matches!(answer, DialogAnswer::StopWritingAndQuit) {
                    self.files.writing.iter().for_each(Task::cancel);
                }
                self.files.is_quitting = true;
                self.dialog = Some(Dialog::Writing);
            }
            (Some(Dialog::Writing), _) => self.files.is_quitting = false,
            (Some(Dialog::TypedPath { operation, suggestion, existing }), DialogAnswer::Path(text)) => {
                let path = operation.completed(typed(&text));
                let may_replace = existing.as_ref() == Some(&text);
                if operation.writes() && path.exists() && !may_replace {
                    self.dialog = Some(Dialog::TypedPath { operation, suggestion, existing: Some(text) });
                } else {
                    self.run_operation(operation, &path);
                }
            }
            (Some(Dialog::Export(_)), DialogAnswer::Export { subject, format, options }) => {
                self.export(subject, format, options);
            }
            _ => {}
        }
    }

    /// Takes the data as they are now, and asks for the name of the file.
    pub(in crate::app) fn export(&mut self, subject: ExportSubject, format: FileFormat, options: PictureOptions) {
        if format != FileFormat::Gif {
            self.layout.picture_size = options.size;
        }
        if let Some(remark) = self.remark_on(subject, format) {
            self.messages.tell(remark);
        }
        match self.prepare(subject, format, options) {
            Some(prepared) => self.ask(FileOperation::Export(Box::new(prepared))),
            None => {
                self.messages.tell(self.obstacle_to_exporting(subject).unwrap_or("There is nothing to export yet."));
            }
        }
    }
}

/// Reads a typed or pasted path, which may be in quotes or begin with `~/`.
fn typed(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

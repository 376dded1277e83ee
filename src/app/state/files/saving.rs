//! Saves the document without losing outside changes to its file, and reloads it when a text editor changes the file.

use std::path::{Path, PathBuf};

use super::dialog::Dialog;
use super::{DocumentChange, FileEvent, FileOperation};
use crate::app::state::State;
use crate::app::state::document::{DocumentId, Revision};
use crate::error::{Error, Result};
use crate::export::atomic;
use crate::scenario::{OpenedFile, Scenario};

const UNREADABLE: &str = "The file has changed, but cannot be read.";

/// A request to save a document to a file.
#[derive(Clone)]
pub(in crate::app) struct SaveRequest {
    revision: Revision,
    pub path: PathBuf,
    /// What to do once the file has been saved.
    then: Option<DocumentChange>,
    /// The user knows that the file has changed.
    may_overwrite: bool,
}

pub(super) enum FileAccess {
    Save(Box<SaveRequest>),
    Look,
}

/// The result of checking the document's file.
pub(super) enum FileStatus {
    Read(Box<OpenedFile>),
    Faulty(Error),
    Missing,
}

impl SaveRequest {
    fn carry_out(self: Box<Self>) -> FileEvent {
        let revision = &self.revision;
        let is_own_file = revision.path.as_ref() == Some(&self.path) && self.path.is_file();
        let on_disk = is_own_file.then(|| OpenedFile::read(&self.path).ok());
        let is_unchanged = |file: &OpenedFile| match &revision.source {
            Some(source) => **source == file.source,
            None => revision.saved == file.scenario,
        };
        if on_disk.as_ref().is_some_and(|file| !file.as_ref().is_some_and(is_unchanged)) && !self.may_overwrite {
            return FileEvent::Conflict(self);
        }
        // The comments in the file are kept even when it is overwritten.
        let original = on_disk.flatten().map(|file| file.source).or_else(|| revision.source.as_deref().cloned());
        let outcome = write(&revision.scenario, original, &self.path);
        FileEvent::Saved(self, outcome.map(Box::new))
    }
}

fn write(scenario: &Scenario, original: Option<String>, path: &Path) -> Result<OpenedFile> {
    let source = original.map_or_else(|| scenario.to_toml(), |original| scenario.written_into(&original));
    Scenario::parse_draft(&source)
        .map_err(|error| error.within("Not saved, since the file could not be opened again"))?;
    atomic::write_text(path, &source)?;
    Ok(OpenedFile { scenario: scenario.clone(), source, path: Some(path.to_owned()) })
}

fn check_file(path: &Path) -> FileStatus {
    match OpenedFile::read(path) {
        Ok(file) if file.path.is_some() => FileStatus::Read(Box::new(file)),
        Err(error) if path.exists() => FileStatus::Faulty(error),
        _ => FileStatus::Missing,
    }
}

impl State {
    fn saving(&mut self, then: Option<DocumentChange>) -> Box<SaveRequest> {
        self.document.settle(None);
        Box::new(SaveRequest {
            revision: self.document.revision().clone(),
            path: PathBuf::new(),
            then,
            may_overwrite: false,
        })
    }

    pub(in crate::app) fn save(&mut self, then: Option<DocumentChange>) {
        let saving = self.saving(then);
        match saving.revision.path.clone() {
            Some(path) => self.save_to(saving, path),
            None => self.ask(FileOperation::Save(saving)),
        }
    }

    pub(in crate::app) fn save_as(&mut self) {
        let saving = self.saving(None);
        self.ask(FileOperation::Save(saving));
    }

    /// While a dialog was open, the user may have edited the document, or switched to another.
    pub(super) fn save_to(&mut self, mut saving: Box<SaveRequest>, path: PathBuf) {
        if saving.revision.identity == self.document.revision().identity {
            saving.revision.scenario = self.document.scenario.clone();
        }
        saving.path = path;
        self.queue(FileAccess::Save(saving));
    }

    pub(in crate::app) fn overwrite(&mut self, mut saving: Box<SaveRequest>) {
        saving.may_overwrite = true;
        self.queue(FileAccess::Save(saving));
    }

    /// Discards the edits and checks the file, which is then reloaded. Undo brings the edits back.
    pub(in crate::app) fn discard_edits_and_reload(&mut self, saving: &SaveRequest) {
        if saving.revision.identity == self.document.revision().identity {
            self.document.scenario = self.document.revision().saved.clone();
            self.document.settle(None);
            self.check_file();
        }
    }

    pub(in crate::app) fn check_file(&mut self) {
        if !self.files.access_queue.iter().skip(1).any(|access| matches!(access, FileAccess::Look)) {
            self.queue(FileAccess::Look);
        }
    }

    fn queue(&mut self, access: FileAccess) {
        self.files.access_queue.push_back(access);
        if self.files.access_queue.len() == 1 {
            self.begin_access();
        }
    }

    fn end_access(&mut self) {
        self.files.access_queue.pop_front();
        self.begin_access();
    }

    fn begin_access(&mut self) {
        match self.files.access_queue.front() {
            Some(FileAccess::Save(saving)) => {
                let mut saving = saving.clone();
                // An earlier save may have changed what is known of the file.
                if let Some(known) = self.document.find(saving.revision.identity) {
                    saving.revision = Revision { scenario: saving.revision.scenario, ..known };
                }
                self.files.spawn(move || saving.carry_out());
            }
            Some(FileAccess::Look) => match self.document.revision().clone() {
                Revision { identity, path: Some(path), .. } => {
                    self.files.spawn(move || FileEvent::Looked(identity, check_file(&path)));
                }
                _ => self.end_access(),
            },
            None => {}
        }
    }

    pub(super) fn finish_saving(&mut self, saving: SaveRequest, outcome: Result<Box<OpenedFile>>) {
        let has_succeeded = outcome.is_ok();
        match outcome {
            Ok(file) => {
                self.document.mark_saved(saving.revision.identity, *file);
                self.layout.remember_file(&saving.path);
                self.messages.tell(format!("Saved {}", saving.path.display()));
            }
            Err(error) => self.fail_to_write(&error),
        }
        self.end_access();
        if has_succeeded && let Some(intent) = saving.then {
            // There may be newer edits by now.
            self.request_change(intent);
        }
    }

    pub(super) fn ask_about_conflict(&mut self, saving: Box<SaveRequest>) {
        self.files.is_quitting = false;
        self.dialog = Some(Dialog::ChangedOnDisk(saving));
        self.end_access();
    }

    pub(super) fn handle_file_status(&mut self, identity: DocumentId, status: FileStatus) {
        if self.document.revision().identity == identity {
            self.document.mark_missing(matches!(status, FileStatus::Missing));
            self.messages.shown.retain(|message| !message.text.starts_with(UNREADABLE));
            match status {
                FileStatus::Read(file) => self.follow_file(*file),
                FileStatus::Faulty(error) => {
                    self.messages.tell(format!("{UNREADABLE} {error}"));
                }
                FileStatus::Missing => {}
            }
        }
        self.end_access();
    }

    fn follow_file(&mut self, file: OpenedFile) {
        let revision = self.document.revision();
        if revision.source.as_deref() == Some(&file.source) {
            return;
        }
        let says_the_same =
            file.scenario == revision.scenario || (revision.source.is_none() && file.scenario == revision.saved);
        if says_the_same {
            self.document.mark_saved(revision.identity, file);
        } else if revision.has_unsaved_work() {
            self.messages.tell("The file has changed on disk. Your edits here are kept, and saving will ask first.");
        } else {
            self.document.reload(file);
            self.messages.tell("The file has changed on disk, and was read again.");
        }
    }
}

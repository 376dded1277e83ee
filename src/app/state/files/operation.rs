//! Operations that need a file name, and how the user is asked for that name.

use std::path::{Path, PathBuf};

use super::dialog::Dialog;
use super::system_dialog::{self, DialogReply, DialogRequest};
use super::{FileEvent, SaveRequest};
use crate::app::state::State;
use crate::app::state::export::PreparedExport;
use crate::app::state::lessons::{AfterTheLecture, Lesson};
use crate::app::state::messages::MessageButton;
use crate::app::state::settings::file::LectureFile;
use crate::error::{Error, Result};
use crate::export::FileFormat;
use crate::export::atomic;
use crate::scenario::{OpenedFile, read_text};
use crate::task::Task;

pub(in crate::app) enum FileOperation {
    Open,
    OpenLesson,
    Save(Box<SaveRequest>),
    SaveText { name: String, text: String },
    SaveLecture(Option<AfterTheLecture>),
    Export(Box<PreparedExport>),
}

impl FileOperation {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scenario",
            Self::OpenLesson => "Open a lesson",
            Self::Save(_) => "Save the scenario",
            Self::SaveText { .. } => "Save a copy of the lesson",
            Self::SaveLecture(_) => "Save the lecture",
            Self::Export(_) => "Export",
        }
    }

    pub fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::OpenLesson)
    }

    /// The file formats, with the default first.
    fn formats(&self) -> Vec<FileFormat> {
        match self {
            Self::Open => vec![
                FileFormat::Toml,
                FileFormat::Png,
                FileFormat::Svg,
                FileFormat::Gif,
                FileFormat::Vti,
                FileFormat::Npz,
            ],
            Self::Export(prepared) => [&[prepared.format], prepared.subject.formats()].concat(),
            _ => vec![FileFormat::Toml],
        }
    }

    /// Adds the default extension if the file is to be written and has no known extension. A dot in the name is not
    /// enough.
    pub fn completed(&self, path: PathBuf) -> PathBuf {
        let formats = self.formats();
        if self.writes() && FileFormat::of(&path, &formats).is_err() {
            return path.with_added_extension(formats[0].extension());
        }
        path
    }
}

impl State {
    /// Asks for a file name, and then runs the operation.
    pub(in crate::app) fn ask(&mut self, operation: FileOperation) {
        if self.files.dialog_failure.is_some() {
            return self.ask_to_type(operation);
        }
        if std::mem::replace(&mut self.files.is_asking, true) {
            return self.messages.tell("A file dialog is open already, perhaps behind this window.");
        }
        let formats = operation.formats();
        let offered = if operation.writes() { &formats[..1] } else { &formats };
        let question = DialogRequest {
            title: operation.title(),
            extensions: offered.iter().map(|format| format.extension()).collect(),
            suggestion: self.suggested_path(&operation),
            writes: operation.writes(),
        };
        self.files.spawn(move || FileEvent::Replied(operation, system_dialog::ask(&question)));
    }

    fn ask_to_type(&mut self, operation: FileOperation) {
        let suggestion = self.suggested_path(&operation);
        self.dialog = Some(Dialog::typed_path(operation, &suggestion));
    }

    /// For a system dialog that may have failed: some failures look the same as Cancel.
    pub(in crate::app) fn type_the_path_instead(&mut self) {
        if let Some(operation) = self.files.abandoned.take() {
            self.ask_to_type(operation);
        }
    }

    pub(super) fn take_reply(&mut self, operation: FileOperation, reply: DialogReply) {
        self.files.is_asking = false;
        match reply {
            DialogReply::Cancelled => {}
            DialogReply::CancelledOrFailed => {
                self.files.abandoned = Some(operation);
                self.messages.offer("No file was chosen.", MessageButton::TypeThePath);
            }
            DialogReply::Failed(reason) => {
                self.files.dialog_failure = Some(reason);
                self.ask_to_type(operation);
            }
            DialogReply::Chosen(chosen) => {
                let path = operation.completed(chosen.clone());
                // With the added extension, the file exists. The system dialog has not asked about replacing it.
                if path != chosen && path.exists() {
                    let text = path.display().to_string();
                    self.dialog = Some(Dialog::TypedPath { operation, suggestion: text.clone(), existing: Some(text) });
                } else {
                    self.run_operation(operation, &path);
                }
            }
        }
    }

    fn suggested_path(&self, operation: &FileOperation) -> PathBuf {
        let own = self.document.revision().path.as_ref();
        let title = self.document.scenario.title.to_lowercase().replace('\'', "");
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(5).collect();
        let slug = if words.is_empty() { "scenario".to_owned() } else { words.join("-") };
        let stem = own.and_then(|path| path.file_stem()).map_or(slug, |stem| stem.to_string_lossy().into_owned());
        let name = match operation {
            FileOperation::Export(prepared) => format!("{stem}-{}", prepared.subject.file_name()),
            FileOperation::SaveText { name, .. } => name.clone(),
            FileOperation::SaveLecture(_) => "lecture".to_owned(),
            _ => stem,
        };
        let beside_its_own = || own?.parent().map(PathBuf::from);
        let folder = self.files.folder.clone().or_else(beside_its_own).or_else(first_folder);
        folder.unwrap_or_default().join(format!("{name}.{}", operation.formats()[0].extension()))
    }

    pub(in crate::app) fn run_operation(&mut self, operation: FileOperation, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.files.folder = path.parent().map(PathBuf::from);
        let task = Task::default();
        match operation {
            FileOperation::Open => self.files.spawn(move || match OpenedFile::read(&path) {
                Err(_) if Lesson::is_in(&path) => FileEvent::LessonRead(Lesson::open(&path)),
                read => FileEvent::Opened(read.map(Box::new)),
            }),
            FileOperation::OpenLesson => self.files.spawn(move || FileEvent::LessonRead(Lesson::open(&path))),
            FileOperation::Save(saving) => self.save_to(saving, path),
            FileOperation::SaveText { text, .. } => {
                self.files.writing.push(task.clone());
                self.files.spawn(move || FileEvent::Written(atomic::write_text(&path, &text), path, task));
            }
            FileOperation::SaveLecture(then) => {
                let Some(lecture) = self.lessons.lecture.as_ref().map(|lecture| lecture.file.clone()) else { return };
                self.files.writing.push(task.clone());
                self.files.spawn(move || FileEvent::LectureWritten(write(&lecture, &path), path, task, lecture, then));
            }
            FileOperation::Export(prepared) => {
                self.files.writing.push(task.clone());
                self.files.spawn(move || FileEvent::Written((prepared.write)(&path, &task), path, task));
            }
        }
    }
}

/// Does not write over changes that something else has made to the lecture's own file.
fn write(lecture: &LectureFile, path: &Path) -> Result<()> {
    let is_own_file = lecture.path.as_deref() == Some(path) && path.is_file();
    if is_own_file && read_text(path).ok().as_ref() != Some(&lecture.saved) {
        let file = path.display();
        return Err(Error::failed(format!(
            "Not saved, since {file} has changed on disk. Save as another file, to keep both"
        )));
    }
    atomic::write_text(path, &lecture.text)
}

/// The working directory, or else the user's documents folder. The macOS Finder starts programs at the root of the
/// disk, where nobody wants to save.
fn first_folder() -> Option<PathBuf> {
    let started_in = std::env::current_dir().ok().filter(|folder| folder.parent().is_some());
    started_in.or_else(|| {
        let user = directories::UserDirs::new()?;
        Some(user.document_dir().unwrap_or(user.home_dir()).to_owned())
    })
}

//! Opening, saving and exporting. Dialogs and disks can be slow, so each file operation runs on its own thread.

pub(in crate::app) mod dialog;
mod intent;
mod lessons;
mod operation;
mod saving;
mod system_dialog;
mod watcher;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};

pub(in crate::app) use intent::DocumentChange;
pub(in crate::app) use operation::FileOperation;
pub(in crate::app) use saving::SaveRequest;

use self::saving::{FileAccess, FileStatus};
use self::system_dialog::DialogReply;
use self::watcher::Watcher;
use super::document::{DocumentId, Revision};
use super::lessons::{AfterTheLecture, Lesson};
use super::settings::file::LectureFile;
use super::{State, Waker, WindowRequest};
use crate::error::Result;
use crate::scenario::OpenedFile;
use crate::task::Task;

enum FileEvent {
    Replied(FileOperation, DialogReply),
    Opened(Result<Box<OpenedFile>>),
    LessonRead(Result<Lesson>),
    Saved(Box<SaveRequest>, Result<Box<OpenedFile>>),
    /// The file to be overwritten has changed since it was last read or saved.
    Conflict(Box<SaveRequest>),
    /// The document's file may have changed.
    Touched,
    Looked(DocumentId, FileStatus),
    Written(Result<()>, PathBuf, Task),
    /// With the lecture as it was written, and what to do next.
    LectureWritten(Result<()>, PathBuf, Task, LectureFile, Option<AfterTheLecture>),
    Copied(WindowRequest),
    /// A file operation has panicked. `Waker::guard` reports the panic.
    Panicked,
}

/// Sends events from any thread.
#[derive(Clone)]
struct FileEventSender {
    sender: Sender<FileEvent>,
    waker: Waker,
}

impl FileEventSender {
    fn send(&self, event: FileEvent) {
        // A send fails only after the window has closed.
        _ = self.sender.send(event);
        self.waker.wake();
    }
}

pub(in crate::app) struct Files {
    event_sender: FileEventSender,
    events: Receiver<FileEvent>,
    is_asking: bool,
    /// Why the system's dialog failed, once it has. Paths are then typed.
    pub dialog_failure: Option<String>,
    /// The operation of the last dialog that returned no file. Kept in case the dialog failed to appear.
    abandoned: Option<FileOperation>,
    /// The folder of the last file that was used.
    folder: Option<PathBuf>,
    /// Queued saves and checks of the document's file. They run one at a time, so that each sees the result of the one
    /// before. The first is running.
    access_queue: VecDeque<FileAccess>,
    watcher: Watcher,
    /// The exports under way.
    pub writing: Vec<Task>,
    /// The window is to close as soon as nothing is being written.
    pub is_quitting: bool,
    pub may_close: bool,
}

impl Files {
    pub fn new(waker: &Waker) -> Self {
        let (sender, events) = mpsc::channel();
        let event_sender = FileEventSender { sender, waker: waker.clone() };
        Self {
            watcher: Watcher::new(event_sender.clone()),
            event_sender,
            events,
            is_asking: false,
            dialog_failure: None,
            abandoned: None,
            folder: None,
            access_queue: VecDeque::new(),
            writing: Vec::new(),
            is_quitting: false,
            may_close: false,
        }
    }

    fn spawn(&self, work: impl FnOnce() -> FileEvent + Send + 'static) {
        let event_sender = self.event_sender.clone();
        std::thread::spawn(move || {
            event_sender.send(event_sender.waker.guard("A file operation", work).unwrap_or(FileEvent::Panicked));
        });
    }

    /// Whether closing now would leave a file unwritten.
    pub fn is_writing(&self) -> bool {
        !self.writing.is_empty() || self.access_queue.iter().any(|turn| matches!(turn, FileAccess::Save(_)))
    }

    /// Prepares the content for the clipboard, in the background.
    pub fn copy(&self, make: impl FnOnce() -> WindowRequest + Send + 'static) {
        self.spawn(move || FileEvent::Copied(make()));
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.access_queue.is_empty() && self.writing.is_empty()
    }
}

impl State {
    pub(in crate::app) fn collect_files(&mut self) {
        while let Ok(event) = self.files.events.try_recv() {
            self.handle_event(event);
        }
        self.files.watcher.follow(self.document.revision());
        if self.files.is_quitting && !self.files.is_writing() {
            self.files.is_quitting = false;
            self.files.may_close = true;
            self.requests.push(WindowRequest::Close);
        }
    }

    fn handle_event(&mut self, event: FileEvent) {
        match event {
            FileEvent::Replied(operation, reply) => self.take_reply(operation, reply),
            FileEvent::Opened(Ok(file)) => {
                self.request_change(DocumentChange::Open(Box::new(Revision::of_file(*file))));
            }
            FileEvent::LessonRead(Ok(lesson)) => self.open_lesson(lesson),
            FileEvent::Opened(Err(error)) | FileEvent::LessonRead(Err(error)) => self.messages.warn(error),
            FileEvent::Saved(saving, outcome) => self.finish_saving(*saving, outcome),
            FileEvent::Conflict(saving) => self.ask_about_conflict(saving),
            FileEvent::Touched => self.check_file(),
            FileEvent::Looked(identity, finding) => self.handle_file_status(identity, finding),
            FileEvent::Written(outcome, path, task) => self.finish_writing(outcome, &path, &task),
            FileEvent::LectureWritten(outcome, path, task, lecture, then) => {
                let has_succeeded = outcome.is_ok();
                self.finish_writing(outcome, &path, &task);
                if has_succeeded {
                    self.mark_lecture_saved(lecture, path);
                    // There may be newer edits by now.
                    if let Some(then) = then {
                        self.leave_the_lecture(then);
                    }
                }
            }
            FileEvent::Copied(request) => self.copy(request),
            FileEvent::Panicked => {
                self.files.is_asking = false;
                self.files.is_quitting = false;
                self.files.access_queue.clear();
                self.files.writing.clear();
            }
        }
    }

    fn finish_writing(&mut self, outcome: Result<()>, path: &std::path::Path, task: &Task) {
        self.files.writing.retain(|other| !other.is_same(task));
        match outcome {
            Ok(()) => self.messages.tell(format!("Saved {}", path.display())),
            Err(_) if task.is_cancelled() => {}
            Err(error) => self.fail_to_write(&error),
        }
    }

    /// Cancels any quitting, so that the user sees the error.
    fn fail_to_write(&mut self, error: &crate::Error) {
        self.files.is_quitting = false;
        self.dialog.take_if(|dialog| matches!(dialog, self::dialog::Dialog::Writing));
        self.messages.warn(error);
    }
}

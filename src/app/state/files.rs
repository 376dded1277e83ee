//! Opening and saving. Dialogs and disks can take any time, so each errand runs on a thread of its own.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::State;
use super::WindowRequest;
use super::course::Lesson;
use super::dialog::Dialog;
use super::document::Revision;
use super::export::Prepared;
use super::instruments::Instruments;
use super::lab::Order;
use super::settings::Tab;
use crate::app::state::Waker;
use crate::error::Result;
use crate::export::{Format, atomic};
use crate::scenario::{Refuse, Scenario, Template};
use crate::task::Task;

/// A system without dialogs answers just as for Cancel, only sooner than any person could.
const TOO_QUICK_FOR_A_PERSON: Duration = Duration::from_millis(400);

/// Something that would drop the present scenario.
#[derive(Clone)]
pub(in crate::app) enum Intent {
    Open(Box<Scenario>, Option<PathBuf>),
    New(Template),
    Paste(Box<Scenario>),
    Lesson(usize),
    Quit,
}

/// Something that needs a file's name.
pub(in crate::app) enum Errand {
    Open,
    OpenLesson,
    /// With what to do once the file is safe.
    Save(Option<Intent>),
    SaveText {
        name: String,
        text: String,
    },
    Export(Box<Prepared>),
}

impl Errand {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scenario",
            Self::OpenLesson => "Open a lesson",
            Self::Save(_) => "Save the scenario",
            Self::SaveText { .. } => "Save a copy of the lesson",
            Self::Export(_) => "Export",
        }
    }

    pub fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::OpenLesson)
    }

    pub fn extension(&self) -> &'static str {
        if let Self::Export(prepared) = self { prepared.format } else { Format::Toml }.extension()
    }

    /// The path with this errand's extension, if it is to be written and has none.
    pub fn completed(&self, path: PathBuf) -> PathBuf {
        if self.writes() && path.extension().is_none() { path.with_extension(self.extension()) } else { path }
    }
}

enum Event {
    Chosen(Errand, Option<PathBuf>),
    NoDialog(Errand),
    Opened(Result<Box<Scenario>>, PathBuf),
    LessonRead(Result<Lesson>),
    Saved(Result<Box<Scenario>>, PathBuf, Option<Intent>),
    Written(Result<()>, PathBuf, Task),
}

pub(in crate::app) struct Files {
    waker: Waker,
    events: (Sender<Event>, Receiver<Event>),
    is_asking: bool,
    /// Until the system shows that it has none.
    pub has_dialogs: bool,
    /// Where the last file was.
    folder: Option<PathBuf>,
    /// The exports under way.
    pub writing: Vec<Task>,
    pub may_close: bool,
}

impl Files {
    pub fn new(waker: &Waker) -> Self {
        Self {
            waker: waker.clone(),
            events: mpsc::channel(),
            is_asking: false,
            has_dialogs: true,
            folder: None,
            writing: Vec::new(),
            may_close: false,
        }
    }

    fn spawn(&self, work: impl FnOnce() -> Event + Send + 'static) {
        let sender = self.events.0.clone();
        let waker = self.waker.clone();
        std::thread::spawn(move || {
            // A send fails only after the window has closed.
            _ = sender.send(work());
            waker.wake();
        });
    }
}

impl State {
    /// Asks for a file's name, and then runs the errand.
    pub(in crate::app) fn ask(&mut self, errand: Errand) {
        let suggestion = self.suggested_path(&errand);
        if !self.files.has_dialogs {
            self.dialog = Some(Dialog::typed_path(errand, &suggestion));
        } else if !std::mem::replace(&mut self.files.is_asking, true) {
            self.files.spawn(move || {
                let dialog = rfd::FileDialog::new()
                    .set_title(errand.title())
                    .add_filter(errand.extension().to_uppercase(), &[errand.extension()]);
                let dialog = dialog.set_directory(suggestion.parent().unwrap_or(&suggestion));
                let start = Instant::now();
                let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
                match if errand.writes() { dialog.set_file_name(name).save_file() } else { dialog.pick_file() } {
                    None if start.elapsed() < TOO_QUICK_FOR_A_PERSON => Event::NoDialog(errand),
                    path => Event::Chosen(errand, path),
                }
            });
        }
    }

    fn suggested_path(&self, errand: &Errand) -> PathBuf {
        let own = self.document.revision().path.as_ref();
        let words = self.document.scenario.title.to_lowercase().replace('\'', "");
        let slug = words
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(5)
            .collect::<Vec<_>>()
            .join("-");
        let stem = own.and_then(|path| path.file_stem()).map_or(slug, |stem| stem.to_string_lossy().into_owned());
        let stem = if stem.is_empty() { "scenario".to_owned() } else { stem };
        let name = match errand {
            Errand::Export(prepared) => format!("{stem}-{}", prepared.name),
            Errand::SaveText { name, .. } => name.clone(),
            _ => stem,
        };
        let folder = self
            .files
            .folder
            .clone()
            .or_else(|| own?.parent().map(PathBuf::from))
            .or_else(|| std::env::current_dir().ok());
        folder.unwrap_or_default().join(format!("{name}.{}", errand.extension()))
    }

    pub(in crate::app) fn run_errand(&mut self, errand: Errand, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        self.files.folder = path.parent().map(PathBuf::from);
        let task = Task::default();
        match errand {
            Errand::Open => self.files.spawn(move || {
                let scenario = Scenario::open_with(&path, Refuse::FaultsWithoutRemedy, |scenario| scenario);
                Event::Opened(scenario.map(Box::new), path)
            }),
            Errand::OpenLesson => self.files.spawn(move || Event::LessonRead(Lesson::open(&path))),
            Errand::Save(then) => {
                let scenario = Box::new(self.document.scenario.clone());
                self.files.spawn(move || {
                    let text = scenario.to_toml();
                    let readable = text
                        .parse::<Scenario>()
                        .map_err(|error| error.within("Not saved, since the file could not be opened again"));
                    Event::Saved(readable.and_then(|_| atomic::write_text(&path, &text)).map(|()| scenario), path, then)
                });
            }
            Errand::SaveText { text, .. } => {
                self.files.spawn(move || Event::Written(atomic::write_text(&path, &text), path, task));
            }
            Errand::Export(prepared) => {
                self.files.writing.push(task.clone());
                self.files.spawn(move || Event::Written((prepared.write)(&path, &task), path, task));
            }
        }
    }

    pub(in crate::app) fn save(&mut self, then: Option<Intent>) {
        match self.document.revision().path.clone() {
            Some(path) => self.run_errand(Errand::Save(then), path),
            None => self.ask(Errand::Save(then)),
        }
    }

    pub(in crate::app) fn collect_files(&mut self) {
        while let Ok(event) = self.files.events.1.try_recv() {
            self.files.is_asking &= !matches!(event, Event::Chosen(..) | Event::NoDialog(_));
            match event {
                Event::Chosen(_, None) => {}
                // The dialog has not asked about a name that only the added extension makes that of a file.
                Event::Chosen(errand, Some(path))
                    if errand.completed(path.clone()) != path && errand.completed(path.clone()).exists() =>
                {
                    self.dialog = Some(Dialog::typed_path(errand, &path));
                }
                Event::Chosen(errand, Some(path)) => {
                    let path = errand.completed(path);
                    self.run_errand(errand, path);
                }
                Event::NoDialog(errand) => {
                    self.files.has_dialogs = false;
                    self.ask(errand);
                }
                Event::Opened(Ok(scenario), path) => self.intend(Intent::Open(scenario, Some(path))),
                Event::LessonRead(Ok(lesson)) => {
                    let index = self.course.add(lesson);
                    self.intend(Intent::Lesson(index));
                }
                Event::Saved(Ok(scenario), path, then) => {
                    self.document.mark_saved(&scenario, &path);
                    self.layout.remember_file(&path);
                    self.messages.tell(format!("Saved {}", path.display()));
                    if let Some(intent) = then {
                        self.carry_out(intent);
                    }
                }
                Event::Written(outcome, path, task) => {
                    let was_cancelled = task.is_cancelled();
                    task.cancel();
                    self.files.writing.retain(|task| !task.is_cancelled());
                    match outcome {
                        Ok(()) => self.messages.tell(format!("Saved {}", path.display())),
                        Err(_) if was_cancelled => {}
                        Err(error) => self.messages.warn(error),
                    }
                }
                Event::Opened(Err(error), _) | Event::LessonRead(Err(error)) | Event::Saved(Err(error), ..) => {
                    self.messages.warn(error);
                }
            }
        }
    }

    /// Carries the intent out, after asking about any unsaved work.
    pub(in crate::app) fn intend(&mut self, intent: Intent) {
        if self.document.revision().has_unsaved_work() {
            self.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.carry_out(intent);
        }
    }

    pub(in crate::app) fn carry_out(&mut self, intent: Intent) {
        let revision = match intent {
            Intent::Open(scenario, path) => Revision::opened(*scenario, path),
            Intent::New(template) => {
                self.layout.clear_the_desk();
                self.layout.tab = Tab::Fields;
                Revision::opened(template.scenario(), None)
            }
            // It exists nowhere but here, so it counts as unsaved.
            Intent::Paste(scenario) => Revision { scenario: *scenario, path: None, saved: Scenario::default() },
            Intent::Lesson(index) => return self.enter_step(index, 0),
            Intent::Quit => {
                self.files.may_close = true;
                return self.requests.push(WindowRequest::Close);
            }
        };
        if let Some(path) = &revision.path {
            self.layout.remember_file(path);
        }
        self.course.leave();
        self.replace_scenario(revision);
        self.lab.send(Order::Watch(false));
        self.lab.send(Order::Run(true));
    }

    pub(in crate::app) fn replace_scenario(&mut self, revision: Revision) {
        self.document.replace(revision);
        self.theory.region = crate::analysis::plane::MapRange::WHOLE;
        self.theory.wave = None;
        self.instruments = Instruments::default();
        self.study.resolutions = None;
        for panel in self.layout.panels.iter_mut().chain([&mut self.layout.stability_panel]) {
            panel.lock = None;
        }
        self.waker.wake();
    }
}

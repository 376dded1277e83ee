//! A lecture: a lesson file that is made in the window, from views of the user's own.

use std::path::PathBuf;
use std::sync::Arc;

use super::Lesson;
use super::lecture_text::LectureText;
use super::setup::LessonSetup;
use crate::app::state::document::DocumentId;
use crate::app::state::settings::Tab;
use crate::app::state::settings::file::LectureFile;
use crate::app::state::{State, WindowRequest};
use crate::error::Result;
use crate::scenario::Scenario;

pub(in crate::app) struct Lecture {
    pub file: LectureFile,
    /// What the file's text says.
    pub lesson: Arc<Lesson>,
    /// The step whose title and note are being edited.
    pub chosen: usize,
    /// Counts the steps that were added, so that the panel can put the cursor in each new title.
    pub steps_added: u32,
    /// The step that was last removed or replaced, with its index.
    removed: Option<(usize, toml_edit::Table)>,
}

#[derive(Debug, Clone)]
pub(in crate::app) enum LectureCommand {
    Show(bool),
    /// Takes a lesson as the lecture to edit.
    Edit(Arc<Lesson>),
    Close,
    Title(String),
    /// Chooses a step, and shows it.
    Choose(usize),
    TitleOfStep(String),
    NoteOfStep(String),
    /// Gives the chosen step the present scenario and view.
    Update,
    Swap(usize, usize),
    Remove(usize),
    BringBack,
    Play,
    Save,
    SaveAs,
}

/// What waits for the lecture to be saved or given up.
#[derive(Debug, Clone)]
pub(in crate::app) enum AfterTheLecture {
    Quit,
    Close,
    Edit(Arc<Lesson>),
}

impl Lecture {
    fn of(file: LectureFile, lesson: Arc<Lesson>) -> Self {
        Self { file, lesson, chosen: 0, steps_added: 0, removed: None }
    }

    /// Another window may have restored the same lecture, so this gets a new identity.
    pub fn restored(file: LectureFile) -> Option<Self> {
        let lesson = Arc::new(Lesson::parse(&file.text).ok()?);
        Some(Self::of(LectureFile { identity: DocumentId::new(), ..file }, lesson))
    }

    pub fn can_bring_back(&self) -> bool {
        self.removed.is_some()
    }
}

impl State {
    pub(in crate::app) fn unsaved_lecture(&self) -> Option<&LectureFile> {
        self.lessons.lecture.as_ref().map(|lecture| &lecture.file).filter(|file| file.is_unsaved())
    }

    pub(in crate::app) fn add_view_to_the_lecture(&mut self) {
        let title = match (self.scenario().title.trim(), self.layout.tab) {
            ("", tab) => tab.name().to_owned(),
            (title, Tab::Fields) => title.to_owned(),
            (title, tab) => format!("{title}: {}", tab.name().to_lowercase()),
        };
        let setup = self.setup_of_a_step();
        let is_added = self.edit_lecture(|text| {
            let step = text.add_step(&title);
            text.set_setup_of(step, &setup)
        });
        if let (true, Some(lecture)) = (is_added, &mut self.lessons.lecture) {
            lecture.chosen = lecture.lesson.steps.len() - 1;
            lecture.steps_added += 1;
            self.show_the_lecture(true);
        }
    }

    fn setup_of_a_step(&mut self) -> String {
        if self.layout.tab == Tab::Convergence && !self.study.pinned.is_empty() {
            self.messages.tell("A step keeps the ticked schemes, but not the pins, which belong to other scenarios.");
        }
        let scenario = Scenario { view: String::new(), ..self.scenario().clone() };
        LessonSetup { scenario: Some(scenario.to_toml()), ..self.present_view() }.to_toml()
    }

    pub(in crate::app) fn show_the_lecture(&mut self, is_shown: bool) {
        self.lessons.shows_the_lecture = is_shown;
        self.lessons.is_open |= is_shown && !self.presenting;
    }

    /// Begins a lecture if there is none. An edit after which the file could not be opened is refused.
    fn edit_lecture(&mut self, edit: impl FnOnce(&mut LectureText) -> Result<()>) -> bool {
        let source = self.lessons.lecture.as_ref().map(|lecture| lecture.file.text.as_str());
        let edited = LectureText::of(source).and_then(|mut text| edit(&mut text).map(|()| text.written()));
        let lesson = match edited.and_then(|text| Lesson::parse(&text)) {
            Ok(lesson) => Arc::new(lesson),
            Err(error) => {
                self.messages.tell(format!("The lecture is unchanged, since it would not open: {error}."));
                return false;
            }
        };
        let lecture = self.lessons.lecture.get_or_insert_with(|| Lecture::of(LectureFile::new(), lesson.clone()));
        lecture.file.text.clone_from(&lesson.source);
        let before = std::mem::replace(&mut lecture.lesson, lesson.clone());
        lecture.chosen = lecture.chosen.min(lesson.steps.len() - 1);
        if lesson.steps.len() < before.steps.len() {
            self.lessons.leave();
        }
        self.lessons.replace(&before, lesson);
        true
    }

    fn edit_steps(&mut self, edit: impl FnOnce(&mut LectureText)) -> bool {
        self.edit_lecture(|text| {
            edit(text);
            Ok(())
        })
    }

    pub(in crate::app) fn follow_lecture_command(&mut self, command: LectureCommand) {
        if let LectureCommand::Edit(lesson) = command {
            return self.leave_the_lecture(AfterTheLecture::Edit(lesson));
        }
        let Some(lecture) = &mut self.lessons.lecture else { return };
        let (chosen, count) = (lecture.chosen, lecture.lesson.steps.len());
        match command {
            LectureCommand::Show(is_shown) => self.show_the_lecture(is_shown),
            LectureCommand::Close => self.leave_the_lecture(AfterTheLecture::Close),
            LectureCommand::Title(title) => _ = self.edit_steps(|text| text.set_title(&title)),
            LectureCommand::Choose(step) if step < count => self.enter_the_lecture(step),
            LectureCommand::TitleOfStep(title) => _ = self.edit_steps(|text| text.set_title_of(chosen, &title)),
            LectureCommand::NoteOfStep(note) => _ = self.edit_steps(|text| text.set_note_of(chosen, &note)),
            LectureCommand::Update => self.replace_step(chosen),
            LectureCommand::Swap(from, to) if from.max(to) < count => {
                lecture.chosen = to;
                self.lessons.leave();
                self.edit_steps(|text| text.steps.swap(from, to));
            }
            LectureCommand::Remove(step) if step < count => self.remove_step(step),
            LectureCommand::BringBack => {
                let Some((step, table)) = lecture.removed.take() else { return };
                lecture.chosen = step.min(count);
                self.lessons.leave();
                self.edit_steps(|text| text.steps.insert(step.min(count), table));
            }
            LectureCommand::Play => {
                self.enter_the_lecture(0);
                self.presenting = true;
                self.requests.push(WindowRequest::FullScreen(true));
            }
            LectureCommand::Save => self.save_lecture(None),
            LectureCommand::SaveAs => self.save_lecture_as(),
            LectureCommand::Edit(_)
            | LectureCommand::Choose(_)
            | LectureCommand::Swap(..)
            | LectureCommand::Remove(_) => {}
        }
    }

    fn replace_step(&mut self, step: usize) {
        let setup = self.setup_of_a_step();
        let mut replaced = None;
        let is_replaced = self.edit_lecture(|text| {
            replaced = Some((step, text.steps[step].clone()));
            text.set_setup_of(step, &setup)
        });
        if let (true, Some(lecture)) = (is_replaced, &mut self.lessons.lecture) {
            lecture.removed = replaced;
            self.messages.tell(format!("Step {} now has this view.", step + 1));
        }
    }

    fn remove_step(&mut self, step: usize) {
        let mut removed = None;
        if self.edit_steps(|text| removed = Some((step, text.steps.remove(step))))
            && let Some(lecture) = &mut self.lessons.lecture
        {
            lecture.removed = removed;
        }
    }

    /// Whether a step of the lecture holds the present scenario, so that leaving it loses nothing.
    pub(in crate::app) fn is_in_the_lecture(&self) -> bool {
        let mut steps = self.lessons.lecture.iter().flat_map(|lecture| &lecture.lesson.steps);
        steps.any(|step| step.setup.start.as_ref() == Some(self.scenario()))
    }

    pub(in crate::app) fn go_on_after_the_lecture(&mut self, then: AfterTheLecture) {
        match then {
            AfterTheLecture::Quit => self.quit(),
            AfterTheLecture::Close => self.lessons.lecture = None,
            AfterTheLecture::Edit(lesson) => {
                let text = lesson.source.clone();
                let file = LectureFile { saved: text.clone(), text, path: lesson.path.clone(), ..LectureFile::new() };
                self.lessons.lecture = Some(Lecture::of(file, lesson));
                self.show_the_lecture(true);
            }
        }
    }

    /// `written` is the lecture as it was when the save began.
    pub(in crate::app) fn mark_lecture_saved(&mut self, written: LectureFile, path: PathBuf) {
        if let Some(lecture) = self.lessons.lecture.as_mut().filter(|lecture| lecture.file.identity == written.identity)
        {
            lecture.file.saved = written.text;
            lecture.file.path = Some(path);
        }
    }
}

//! Entering, leaving and saving lessons and lectures. Each may have to ask about unsaved work, or for a file.

use std::sync::Arc;

use super::dialog::Dialog;
use super::{DocumentChange, FileOperation};
use crate::app::state::State;
use crate::app::state::lessons::{AfterTheLecture, Lesson, LessonProgress};

impl State {
    pub(in crate::app) fn open_lesson(&mut self, lesson: Lesson) {
        let lesson = self.lessons.add(Arc::new(lesson));
        self.lessons.shows_the_lecture = false;
        self.request_change(DocumentChange::Lesson { lesson, step: 0 });
    }

    /// For a presenter's remote. A panel that was closed stays closed.
    pub(in crate::app) fn turn_the_page(&mut self, is_forwards: bool) {
        let Some(step) = self.lessons.neighbouring_step(is_forwards) else { return };
        let Some(LessonProgress { lesson, .. }) = self.lessons.progress else { return self.enter_the_lecture(step) };
        let was_open = self.lessons.is_open;
        self.request_change(DocumentChange::Lesson { lesson, step });
        self.lessons.is_open = was_open;
    }

    pub(in crate::app) fn enter_the_lecture(&mut self, step: usize) {
        let Some(lecture) = &mut self.lessons.lecture else { return };
        lecture.chosen = step;
        let lesson = lecture.lesson.clone();
        let lesson = self.lessons.add(lesson);
        self.request_change(DocumentChange::Lesson { lesson, step });
    }

    /// Asks first, if steps are unsaved.
    pub(in crate::app) fn leave_the_lecture(&mut self, then: AfterTheLecture) {
        let is_edited_already = |lesson: &Arc<Lesson>| {
            self.lessons.lecture.as_ref().is_some_and(|lecture| Arc::ptr_eq(&lecture.lesson, lesson))
        };
        match then {
            AfterTheLecture::Edit(lesson) if is_edited_already(&lesson) => self.show_the_lecture(true),
            _ if self.unsaved_lecture().is_some() => self.dialog = Some(Dialog::UnsavedLecture(then)),
            _ => self.go_on_after_the_lecture(then),
        }
    }

    pub(in crate::app) fn save_lecture(&mut self, then: Option<AfterTheLecture>) {
        let operation = FileOperation::SaveLecture(then);
        match self.lessons.lecture.as_ref().and_then(|lecture| lecture.file.path.clone()) {
            Some(path) => self.run_operation(operation, &path),
            None => self.ask(operation),
        }
    }

    pub(in crate::app) fn save_lecture_as(&mut self) {
        self.ask(FileOperation::SaveLecture(None));
    }
}

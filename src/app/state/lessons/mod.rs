//! Lessons: steps that set up a scenario, give the user a task, and notice when it is done.

mod cell_readings;
mod controls;
mod file;
mod glossary;
mod lecture;
mod lecture_text;
mod progress;
mod readings;
mod setup;
mod static_readings;
mod view;
mod wave_readings;

use std::sync::Arc;

pub(in crate::app) use controls::Control;
pub(in crate::app) use file::{Lesson, LessonStep, flowed};
pub(in crate::app) use glossary::Glossary;
pub(in crate::app) use lecture::{AfterTheLecture, Lecture, LectureCommand};
pub(in crate::app) use lecture_text::note_in;
pub(in crate::app) use progress::{LessonProgress, StepOutcome};
pub(crate) use readings::list_of_readings;

use super::State;
use super::document::Revision;
use super::instruments::{InstrumentChange, Selection};
use super::settings::WindowLayout;
use super::solver::SolverRequest;

macro_rules! built_in {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../../assets/lessons/", $name, ".toml"))),*] };
}

const BUILT_IN: [&str; 20] = built_in!(
    "01-bar-and-beam",
    "02-one-step",
    "03-pseudo-time",
    "04-second-order",
    "05-numerical-knob",
    "06-stability-boundary",
    "07-incompressible-and-auxetic",
    "08-fourth-order",
    "09-general-fourth-order",
    "10-acceleration",
    "11-finite-elements",
    "12-stress-concentration",
    "13-no-exact-answer",
    "14-singular-corner",
    "15-conservation",
    "16-p-and-s-waves",
    "17-courant-limit",
    "18-no-unstable-region",
    "19-natural-frequencies",
    "20-unit-cells"
);

#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(in crate::app) struct Lessons {
    pub is_open: bool,
    pub all: Vec<Arc<Lesson>>,
    pub progress: Option<LessonProgress>,
    pub lecture: Option<Lecture>,
    /// The panel has the editor of the lecture, in place of the lessons.
    pub shows_the_lecture: bool,
    /// The pictures and the pace were set by a lesson, not by the user.
    pub has_set_the_layout: bool,
    /// A step never finishes during a drag, or the numbers that it quotes would differ from those on the screen.
    pub is_pointer_down: bool,
    set_up_count: u64,
}

impl Lessons {
    pub fn new(lecture: Option<Lecture>) -> Self {
        let lessons = BUILT_IN
            .iter()
            .map(|text| Arc::new(Lesson::parse(text).expect("every lesson is played through by a test")))
            .collect();
        Self {
            is_open: lecture.is_some(),
            shows_the_lecture: lecture.is_some(),
            lecture,
            all: lessons,
            progress: None,
            has_set_the_layout: false,
            is_pointer_down: false,
            set_up_count: 0,
        }
    }

    /// Adds a lesson, and returns its index. It replaces any lesson with the same title that was opened from a file.
    pub fn add(&mut self, lesson: Arc<Lesson>) -> usize {
        self.leave();
        let index = (BUILT_IN.len()..self.all.len())
            .find(|index| self.all[*index].title == lesson.title)
            .unwrap_or(self.all.len());
        self.all.splice(index..(index + 1).min(self.all.len()), [lesson]);
        index
    }

    /// Puts a lesson in the place of an earlier version of it, if that is in the list.
    fn replace(&mut self, before: &Arc<Lesson>, lesson: Arc<Lesson>) {
        if let Some(known) = self.all.iter_mut().find(|known| Arc::ptr_eq(known, before)) {
            *known = lesson;
        }
    }

    pub fn is_built_in(lesson: usize) -> bool {
        lesson < BUILT_IN.len()
    }

    /// The step after the present one, or before it. Outside a lesson, the first of the lecture comes next.
    pub fn neighbouring_step(&self, is_forwards: bool) -> Option<usize> {
        let Some(LessonProgress { lesson, step, .. }) = self.progress else {
            return self.lecture.as_ref().map(|_| 0);
        };
        if is_forwards {
            Some(step + 1).filter(|next| *next < self.all[lesson].steps.len())
        } else {
            step.checked_sub(1)
        }
    }

    /// The step that is shown.
    pub fn present(&self) -> Option<(&LessonStep, &LessonProgress)> {
        if !self.is_open {
            return None;
        }
        let progress = self.progress.as_ref()?;
        Some((&self.all[progress.lesson].steps[progress.step], progress))
    }

    /// Where a lesson opens: at its first unfinished step, or before it if that builds on an earlier one.
    pub fn step_to_resume(&self, lesson: usize, layout: &WindowLayout) -> usize {
        let Lesson { title, steps, .. } = &*self.all[lesson];
        let is_done = |step: &usize| layout.steps_done.get(title).is_some_and(|done| done.contains(&(step + 1)));
        let unfinished = (0..steps.len()).find(|step| !is_done(step)).unwrap_or(0);
        (0..=unfinished).rfind(|step| steps[*step].setup.start.is_some()).unwrap_or(0)
    }

    pub fn leave(&mut self) {
        self.progress = None;
    }
}

/// What the user does within a lesson.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum LessonCommand {
    ToStep(usize),
    Choose(usize),
    DoItForMe,
    /// Returns to the state before the task.
    StartAgain,
    SaveCopy,
    Leave,
}

impl State {
    /// The lecture, while the panel has its editor.
    pub(in crate::app) fn lecture_on_show(&self) -> Option<&Lecture> {
        self.lessons.lecture.as_ref().filter(|_| self.lessons.shows_the_lecture && !self.presenting)
    }

    pub(in crate::app) fn enter_step(&mut self, lesson: usize, step: usize) {
        self.lessons.is_open = true;
        self.lessons.has_set_the_layout = true;
        if let Some(lecture) =
            self.lessons.lecture.as_mut().filter(|own| Arc::ptr_eq(&own.lesson, &self.lessons.all[lesson]))
        {
            lecture.chosen = step;
        }
        if let Some(scenario) = &self.lessons.all[lesson].steps[step].setup.start {
            self.replace_scenario(Revision::opened(scenario.clone(), None));
        }
        self.set_up_step(LessonProgress { lesson, step, ..LessonProgress::default() });
    }

    /// Whether the scenario is still the same as before the task.
    fn is_before_the_task(&self) -> bool {
        self.lessons.progress.as_ref().is_some_and(|progress| progress.scenario_before == *self.scenario())
    }

    /// Undo brings the user's edits back.
    pub(in crate::app) fn start_step_again(&mut self) {
        let Some(LessonProgress { lesson, step, choice, scenario_before, .. }) = self.lessons.progress.clone() else {
            return;
        };
        self.document.scenario = scenario_before;
        self.set_up_step(LessonProgress { lesson, step, choice, ..LessonProgress::default() });
    }

    pub(in crate::app) fn do_the_task(&mut self) {
        let has_initial_readings =
            self.lessons.present().is_some_and(|(step, progress)| progress.has_initial_readings(step));
        if !(self.is_before_the_task() && has_initial_readings) {
            self.start_step_again();
        }
        if let Some(progress) = &mut self.lessons.progress {
            progress.wants_solution = true;
        }
        self.waker.wake();
    }

    fn set_up_step(&mut self, progress: LessonProgress) {
        let lesson = self.lessons.all[progress.lesson].clone();
        let step = &lesson.steps[progress.step];
        // A step with its own scenario also resets the instruments and the layout.
        let is_fresh = step.setup.start.is_some();
        if is_fresh {
            self.reset_instruments();
            self.reset_layout();
            self.layout.open(&self.document.scenario);
            // Step even a body with walls: the lesson decides when to skip to the steady state.
            self.solver.send(SolverRequest::StepWalls(true));
            self.solver.send(SolverRequest::Run(true));
        }
        self.set_up(&step.setup, is_fresh);
        // The input fields of a hole or a region are shown only while it is selected.
        for (control, first) in [(Control::Hole, Selection::Hole(0)), (Control::Region, Selection::Region(0))] {
            if step.look_at.contains(&control) || step.controls.contains(&control) {
                self.instruments.adjust(InstrumentChange::Select(first));
            }
        }
        self.lessons.set_up_count += 1;
        let scenario_before = self.scenario().clone();
        self.lessons.progress = Some(LessonProgress {
            scenario_before,
            set_up_number: self.lessons.set_up_count,
            is_new: true,
            ..progress
        });
    }
}

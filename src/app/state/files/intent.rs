//! Changes that would discard the present scenario, and the question about unsaved work before them.

use super::dialog::Dialog;
use crate::analysis::stability::parameters::MapRange;
use crate::app::state::State;
use crate::app::state::analyses::sweep::SweepChoices;
use crate::app::state::document::Revision;
use crate::app::state::instruments::Instruments;
use crate::app::state::lessons::AfterTheLecture;
use crate::app::state::settings::Tab;
use crate::app::state::solver::{Pace, SolverRequest};
use crate::scenario::{Scenario, Template};

#[derive(Clone)]
pub(in crate::app) enum DocumentChange {
    Open(Box<Revision>),
    New(Template),
    Lesson { lesson: usize, step: usize },
    Quit,
}

impl DocumentChange {
    pub fn preset(scenario: Scenario) -> Self {
        Self::Open(Box::new(Revision::opened(scenario, None)))
    }
}

impl State {
    /// Makes the change. If that would discard unsaved work, asks the user first.
    pub(in crate::app) fn request_change(&mut self, intent: DocumentChange) {
        self.document.settle(None);
        let drops_the_scenario = match intent {
            DocumentChange::Lesson { lesson, step } => self.lessons.all[lesson].steps[step].setup.start.is_some(),
            _ => true,
        };
        // A question would stop a presenter, and Undo brings back what was tried in a step.
        let is_turning_a_page =
            self.presenting && self.lessons.progress.is_some() && matches!(intent, DocumentChange::Lesson { .. });
        let is_kept_anyway = self.document.revision().path.is_none() && (is_turning_a_page || self.is_in_the_lecture());
        if drops_the_scenario && self.document.revision().has_unsaved_work() && !is_kept_anyway {
            self.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.apply_change(intent);
        }
    }

    pub(in crate::app) fn apply_change(&mut self, intent: DocumentChange) {
        let is_new = matches!(intent, DocumentChange::New(_));
        let revision = match intent {
            DocumentChange::Open(revision) => *revision,
            DocumentChange::New(template) => Revision::opened(template.scenario(), None),
            DocumentChange::Lesson { lesson, step } => return self.enter_step(lesson, step),
            DocumentChange::Quit => return self.leave_the_lecture(AfterTheLecture::Quit),
        };
        if let Some(path) = &revision.path {
            self.layout.remember_file(path);
        }
        if std::mem::take(&mut self.lessons.has_set_the_layout) || is_new {
            self.reset_layout();
            self.layout.tab = Tab::Fields;
        }
        // The panel would otherwise turn into the list of lessons, which nobody has asked for.
        if self.lessons.progress.is_some() && self.lecture_on_show().is_none() {
            self.lessons.is_open = false;
        }
        self.lessons.leave();
        self.replace_scenario(revision);
        self.solver.send(SolverRequest::StepWalls(false));
        self.solver.send(SolverRequest::Run(true));
        self.show_the_saved_view();
    }

    pub(in crate::app) fn quit(&mut self) {
        if self.files.writing.is_empty() {
            self.files.is_quitting = true;
            self.collect_files();
        } else {
            self.dialog = Some(Dialog::Writing);
        }
    }

    /// Back to the usual pictures, plots and pace.
    pub(in crate::app) fn reset_layout(&mut self) {
        self.layout.reset_layout();
        self.study.reset();
        self.solver.send(SolverRequest::Pace(Pace::Normal));
    }

    pub(in crate::app) fn replace_scenario(&mut self, revision: Revision) {
        self.layout.open(&revision.scenario);
        self.document.replace(revision);
        self.reset_instruments();
    }

    /// Resets the instruments and all other settings that belong to one scenario only.
    pub(in crate::app) fn reset_instruments(&mut self) {
        self.theory.region = MapRange::WHOLE;
        self.theory.wave = None;
        self.theory.test = None;
        self.instruments = Instruments::default();
        self.study.resolutions = None;
        self.sweep.choices = SweepChoices::default();
        for panel in self.layout.panels.iter_mut().chain([&mut self.layout.stability_panel]) {
            panel.lock = None;
        }
        self.waker.wake();
    }
}

//! The view of the window, written in the words of a lesson's setup. A scenario file keeps one under `[view]`, and so does
//! each step of a lecture.

use super::setup::LessonSetup;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::stability::parameters::MapRange;
use crate::app::state::State;
use crate::app::state::analyses::study::{MonitorChoice, StudyPart};
use crate::app::state::analyses::sweep::SweepChoices;
use crate::app::state::instruments::Tool;
use crate::app::state::settings::Tab;
use crate::app::state::solver::Pace;
use crate::error::{Error, Result};
use crate::figure::plots::studies::Abscissa;
use crate::scenario::Scenario;
use crate::solver::{Impact, SolveMethod};

fn unless<T: PartialEq>(usual: &T, value: T) -> Option<T> {
    (value != *usual).then_some(value)
}

impl LessonSetup {
    /// Without the keys that would change nothing in a fresh window.
    pub(super) fn to_toml(&self) -> String {
        let mut table = toml::Table::try_from(self).unwrap_or_default();
        table.retain(|_, value| value.as_bool() != Some(false) && !value.as_array().is_some_and(Vec::is_empty));
        table.to_string()
    }

    fn of_view_in(scenario: &Scenario) -> Result<Self> {
        let mut setup: Self = toml::from_str(&scenario.view).map_err(|error| Error::input(error.message()))?;
        setup.check(None)?;
        let mut changed = scenario.clone();
        setup.change(&mut changed);
        if setup.start.is_some() || changed != *scenario {
            return Err(Error::input("a view cannot change the problem. Give such keys in their own sections"));
        }
        Ok(setup)
    }
}

impl State {
    /// What the present tab shows, and how.
    pub(super) fn present_view(&self) -> LessonSetup {
        let layout = &self.layout;
        let mut view = LessonSetup { tab: Some(layout.tab), ..LessonSetup::default() };
        match layout.tab {
            Tab::Fields => self.describe_fields(&mut view),
            Tab::Stability => {
                view.pictures = vec![layout.stability_panel];
                view.norm = Some(layout.norm);
                view.spectrum = Some(layout.spectrum);
                view.test_map = self.theory.test.is_some();
                self.describe_map(&mut view);
            }
            Tab::Accuracy => {
                view.measure = Some(layout.measure);
                self.describe_map(&mut view);
            }
            Tab::Convergence => self.describe_study(&mut view),
            Tab::Modes => view.mode = Some(self.modes.chosen + 1),
            Tab::Sweep => {
                let result = self.sweep.result(self.scenario()).key();
                view.sweep = Some(SweepChoices { result, ..self.sweep.choices.clone() });
                view.pictures = vec![self.study.panel];
            }
        }
        self.describe_run(&mut view);
        view
    }

    fn describe_fields(&self, view: &mut LessonSetup) {
        let scenario = self.scenario();
        let instruments = &self.instruments;
        view.pictures = self.panels_on_show();
        view.zoom = instruments.zoom;
        view.fronts = Some(self.layout.fronts);
        view.inspect = instruments.inspect.map(Into::into);
        view.tool = unless(&Tool::default(), instruments.tool);
        let has_an_instrument = !scenario.probes.is_empty() || scenario.cut.is_some();
        view.plotted = has_an_instrument.then_some(instruments.quantity);
        view.normal_stress = scenario.cut.is_some() && instruments.cut_shows_normal_stress;
    }

    fn describe_map(&self, view: &mut LessonSetup) {
        let region = self.theory.region;
        view.axes = (region != MapRange::WHOLE).then_some(region.parameters);
        view.map_ranges = (region != region.zoomed_out()).then_some(region.ranges);
    }

    fn describe_study(&self, view: &mut LessonSetup) {
        let study = &self.study;
        view.resolutions.clone_from(&study.resolutions);
        view.method = unless(&SolveMethod::default(), study.method);
        view.fem = Some(study.with_fem);
        view.compare = Some(study.schemes.clone());
        view.error = unless(&Norm::DisplacementL2, study.norm);
        view.against = unless(&Abscissa::default(), study.against);
        view.follow = unless(&MonitorChoice::default(), study.follow);
        view.mode = (study.follow == MonitorChoice::Frequency).then_some(study.mode);
        let parts = [StudyPart::Pictures, StudyPart::Limit, StudyPart::Table];
        (view.unfold, view.fold) = parts.into_iter().partition(|part| study.shows(*part, self.scenario()));
        if study.shows(StudyPart::Pictures, self.scenario()) {
            view.pictures = vec![study.panel];
        }
    }

    /// The run itself is not kept. It begins again, with the same blow or the same seed of a growing wave.
    fn describe_run(&self, view: &mut LessonSetup) {
        view.pace = unless(&Pace::default(), self.solver.pace());
        let Some(report) = self.solver.report.as_ref().filter(|_| self.layout.tab.shows_the_run()) else { return };
        view.log_steps = Some(self.layout.log_steps);
        view.pseudo_time = Some(self.layout.pseudo_time);
        view.paused = Some(report.halt.is_none() && self.solver.pace() != Pace::Instant && !self.solver.is_stepping());
        view.seed = report.record.perturbed && report.snapshot.problem.is_unstable() && !report.is_of_waves();
        if let Some((Impact::Strike { at }, _)) = report.record.history.impact {
            view.strike = Some(at.into());
        }
    }

    pub(in crate::app) fn save_with_the_view(&mut self) {
        self.document.scenario.view = self.present_view().to_toml();
        self.save(None);
    }

    /// Opens the scenario as its `[view]` says, if it has one.
    pub(in crate::app) fn show_the_saved_view(&mut self) {
        if self.scenario().view.is_empty() {
            return;
        }
        match LessonSetup::of_view_in(self.scenario()) {
            Ok(view) => {
                self.reset_layout();
                self.layout.open(&self.document.scenario);
                self.layout.tab = Tab::Fields;
                self.lessons.has_set_the_layout = true;
                self.set_up(&view, true);
            }
            Err(error) => self.messages.warn(format!("The file opens without its [view]: {error}")),
        }
    }
}

//! Notices when a step is done, and says why it is not.

use std::collections::BTreeMap;

use super::Control;
use super::file::{Conditions, LessonStep};
use super::readings::{self, NamedReading, placeholders};
use super::static_readings::{CATALOGUE, LessonReading};
use crate::app::state::State;
use crate::scenario::Scenario;

const COMPUTING: &str = "Computing…";
const UNEXPECTED_CHANGE: &str = "Something else has changed too, so this is not the result that the step is about.";

#[derive(Debug, Clone, Default)]
pub(in crate::app) struct LessonProgress {
    pub lesson: usize,
    pub step: usize,
    pub choice: Option<usize>,
    /// The closing texts, once the step is done, with the numbers of that moment.
    pub outcome: Option<StepOutcome>,
    /// Why the task is not done yet.
    pub why_not: Option<String>,
    /// Counts how often any step has been set up.
    pub set_up_number: u64,
    /// The scenario before the task.
    pub(super) scenario_before: Scenario,
    /// The readings from before the task that the step needs.
    pub(super) before: BTreeMap<&'static str, f64>,
    /// The user has asked for the solution. It is applied once all readings in `before` are known.
    pub(super) wants_solution: bool,
    /// The step was set up in this frame, so the run has not been updated yet.
    pub(super) is_new: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct StepOutcome {
    pub conclusion: String,
    /// Why the user's choice is right or wrong.
    pub reason: String,
}

impl LessonProgress {
    pub fn has_answered(&self, step: &LessonStep) -> bool {
        step.choices.is_empty() || self.choice.is_some()
    }

    pub fn points_at(&self, step: &LessonStep, control: Control) -> bool {
        let is_at_work = self.has_answered(step) && self.outcome.is_none();
        step.look_at.contains(&control) || (is_at_work && step.controls.contains(&control))
    }

    pub fn hides(&self, step: &LessonStep, control: Control) -> bool {
        !self.has_answered(step) && step.hide.contains(&control)
    }

    pub(super) fn has_initial_readings(&self, step: &LessonStep) -> bool {
        step.remembered().all(|name| self.before.contains_key(name))
    }
}

fn fill_in(text: &str, value: impl Fn(NamedReading) -> Option<f64>) -> String {
    let filled = placeholders(text).fold(text.to_owned(), |filled, name| {
        let written = NamedReading::parse(name).ok().and_then(|named| Some(named.written(value(named)?)));
        filled.replace(&format!("[[{name}]]"), written.as_deref().unwrap_or("…"))
    });
    readings::as_typed(&filled)
}

impl State {
    fn read(&self, reading: &LessonReading) -> Option<f64> {
        (reading.read)(self).filter(|value| value.is_finite())
    }

    fn value(&self, named: NamedReading) -> Option<f64> {
        let before = self.lessons.progress.as_ref().and_then(|progress| progress.before.get(named.reading.name));
        named.value(self.read(named.reading), before.copied())
    }

    #[cfg(test)]
    pub(in crate::app) fn reading(&self, name: &str) -> Option<f64> {
        self.value(NamedReading::parse(name).ok()?)
    }

    /// Fills in the readings from before the task, for texts whose numbers must not change during the task.
    pub(in crate::app) fn fill_in_as_before(&self, text: &str) -> String {
        let before = |name| self.lessons.progress.as_ref()?.before.get(name).copied();
        fill_in(text, |named| before(named.reading.name).or_else(|| self.value(named)))
    }

    /// The first of the conditions that does not hold, with its value if that is known.
    fn first_unmet(&self, conditions: &Conditions) -> Option<(NamedReading, Option<f64>, [f64; 2])> {
        let checked = conditions.iter().filter_map(|(name, range)| Some((NamedReading::parse(name).ok()?, *range)));
        let unmet = checked
            .map(|(named, range)| (named, self.value(named), range))
            .filter(|(_, value, [low, high])| !value.is_some_and(|value| (*low..=*high).contains(&value)));
        unmet.min_by_key(|(named, ..)| readings::all().position(|reading| reading.name == named.reading.name))
    }

    pub(in crate::app) fn is_computing(&self) -> bool {
        let is_solving = self.solver.current().is_none() && self.solver.refusal.is_none();
        is_solving
            || self.theory.is_busy()
            || self.study.job.task().is_some()
            || self.sweep.job.task().is_some()
            || self.checks.is_busy()
            || self.is_magnifying()
            || self.modes.is_busy()
    }

    fn why_unknown(&self, named: NamedReading) -> String {
        let is_among = |readings: &[LessonReading]| readings.iter().any(|reading| reading.name == named.reading.name);
        let tab = CATALOGUE.iter().find(|(_, readings)| is_among(readings)).and_then(|(tab, _)| *tab);
        match tab {
            _ if self.solver.refusal.is_some() => "These settings cannot be solved. The red card says why.".to_owned(),
            Some(tab) if tab != self.layout.tab => format!("The {} tab is not open.", tab.name()),
            _ if self.is_computing() || self.solver.is_stepping() => COMPUTING.to_owned(),
            _ => UNEXPECTED_CHANGE.to_owned(),
        }
    }

    fn obstacle_to(&self, step: &LessonStep) -> Option<String> {
        let of_the_task = self.first_unmet(&step.until).map(|(named, value, range)| match value {
            Some(value) => named.complaint(value, range),
            None => self.why_unknown(named),
        });
        of_the_task.or_else(|| {
            let (named, value, _) = step.claims.values().find_map(|claim| self.first_unmet(claim))?;
            Some(if value.is_some() { UNEXPECTED_CHANGE.to_owned() } else { self.why_unknown(named) })
        })
    }

    /// Stores the readings from before the task. They are updated until the user answers the question, and then fixed.
    fn store_initial_readings(&mut self, step: &LessonStep) {
        let is_needed = |reading: &&LessonReading| step.remembered().any(|name| name == reading.name);
        let present: Vec<_> =
            readings::all().filter(is_needed).filter_map(|reading| Some((reading.name, self.read(reading)?))).collect();
        let Some(progress) =
            self.lessons.progress.as_mut().filter(|progress| progress.scenario_before == self.document.scenario)
        else {
            return;
        };
        for (name, value) in present {
            if !progress.has_answered(step) || !progress.before.contains_key(name) {
                progress.before.insert(name, value);
            }
        }
    }

    pub(in crate::app) fn watch_lesson(&mut self) {
        let Some(progress) = self.lessons.progress.as_mut().filter(|progress| progress.outcome.is_none()) else {
            return;
        };
        if std::mem::take(&mut progress.is_new) {
            return self.waker.wake();
        }
        let lesson = self.lessons.all[progress.lesson].clone();
        let step = &lesson.steps[progress.step];
        self.store_initial_readings(step);
        let why_not =
            self.obstacle_to(step).or_else(|| self.awaits_a_quoted_reading(step).then(|| COMPUTING.to_owned()));
        let Some(progress) = &mut self.lessons.progress else { return };
        progress.why_not = why_not;
        if progress.wants_solution && progress.has_initial_readings(step) {
            progress.wants_solution = false;
            progress.is_new = true;
            if let Some(solution) = &step.solution {
                self.set_up(solution, false);
            }
        } else if progress.has_answered(step) && progress.why_not.is_none() && !self.lessons.is_pointer_down {
            self.finish_step(step);
        }
    }

    /// Whether a closing text quotes a reading that is still being computed.
    fn awaits_a_quoted_reading(&self, step: &LessonStep) -> bool {
        let quoted = step.reasons.iter().chain([&step.conclusion]).flat_map(|text| placeholders(text));
        let mut quoted = quoted.filter_map(|name| NamedReading::parse(name).ok());
        self.is_computing() && quoted.any(|named| self.value(named).is_none())
    }

    fn finish_step(&mut self, step: &LessonStep) {
        let Some(mut progress) = self.lessons.progress.clone() else { return };
        let reason = progress.choice.and_then(|choice| step.reasons.get(choice)).map_or("", String::as_str);
        let [conclusion, reason] = [&step.conclusion, reason].map(|text| fill_in(text, |named| self.value(named)));
        progress.outcome = Some(StepOutcome { conclusion, reason });
        let title = self.lessons.all[progress.lesson].title.clone();
        self.layout.steps_done.entry(title).or_default().insert(progress.step + 1);

        // The edits that the task asked for do not count as unsaved work, so the next step does not ask about them.
        let mut asked_for = progress.scenario_before.clone();
        step.solution.iter().for_each(|solution| solution.change(&mut asked_for));
        self.document.accept_as_baseline(&progress.scenario_before, asked_for);
        self.lessons.progress = Some(progress);
    }
}

//! Lessons: steps that set the scene, ask something of the user, and notice when it is done.

mod file;
mod readings;

use std::sync::Arc;

pub(in crate::app) use file::{Lesson, Setup, Step};

use super::State;
use super::document::Revision;
use super::files::{Errand, Intent};
use super::lab::Order;
use crate::analysis::plane::MapRange;
use crate::figure::field::Panel;

macro_rules! built_in {
    ($($name:literal),*) => { [$(include_str!(concat!("../../../../assets/lessons/", $name, ".toml"))),*] };
}

const BUILT_IN: [&str; 9] = built_in!(
    "1-one-step",
    "2-pseudo-time",
    "3-second-order",
    "4-numerical-knob",
    "5-stability-boundary",
    "6-incompressible-and-auxetic",
    "7-fourth-order",
    "8-finite-elements",
    "9-stress-concentration"
);

#[derive(Debug, Clone, Default)]
pub(in crate::app) struct Progress {
    pub lesson: usize,
    pub step: usize,
    pub choice: Option<usize>,
    /// Once the step is done, its conclusion with the numbers of that moment.
    pub outcome: Option<String>,
    /// The step was entered in this frame, so the run has not heard of it yet.
    is_new: bool,
}

impl Progress {
    pub fn has_answered(&self, step: &Step) -> bool {
        step.choices.is_empty() || self.choice.is_some()
    }
}

pub(in crate::app) struct Course {
    pub is_open: bool,
    pub lessons: Vec<Arc<Lesson>>,
    pub progress: Option<Progress>,
    /// The pictures and the pace are a lesson's, and not the user's choice.
    pub has_arranged_the_desk: bool,
}

impl Course {
    pub fn new() -> Self {
        let lessons = BUILT_IN
            .iter()
            .map(|text| Arc::new(Lesson::parse(text).expect("every lesson is played through by a test")))
            .collect();
        Self { is_open: false, lessons, progress: None, has_arranged_the_desk: false }
    }

    /// Adds a lesson, in the place of an earlier one from a file with the same title. Returns its number.
    pub fn add(&mut self, lesson: Lesson) -> usize {
        self.leave();
        let index = (BUILT_IN.len()..self.lessons.len())
            .find(|index| self.lessons[*index].title == lesson.title)
            .unwrap_or(self.lessons.len());
        self.lessons.splice(index..(index + 1).min(self.lessons.len()), [Arc::new(lesson)]);
        index
    }

    pub fn leave(&mut self) {
        self.progress = None;
    }
}

/// What the user does within a lesson.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum Move {
    ToStep(usize),
    Choose(usize),
    DoItForMe,
    SaveCopy,
    Leave,
}

impl State {
    pub(in crate::app) fn move_in_lesson(&mut self, step: Move) {
        let Some(progress) = &mut self.course.progress else { return };
        let number = progress.lesson;
        let lesson = self.course.lessons[number].clone();
        match step {
            Move::ToStep(step) => self.intend(Intent::Lesson { lesson: number, step }),
            Move::Choose(choice) => progress.choice = Some(choice),
            Move::DoItForMe => {
                if let Some(solution) = &lesson.steps[progress.step].solution {
                    self.set_up(solution);
                }
            }
            Move::SaveCopy => self.ask(Errand::SaveText { name: "my-lesson".to_owned(), text: lesson.source.clone() }),
            Move::Leave => self.course.leave(),
        }
    }

    pub(in crate::app) fn enter_step(&mut self, lesson: usize, step: usize) {
        self.course.is_open = true;
        self.course.has_arranged_the_desk = true;
        self.course.progress = Some(Progress { lesson, step, is_new: true, ..Progress::default() });
        let lesson = self.course.lessons[lesson].clone();
        let setup = &lesson.steps[step].setup;
        if let Some(scenario) = &setup.start {
            // A step with a scenario of its own starts from a clean desk.
            self.replace_scenario(Revision::opened(scenario.clone(), None));
            self.clear_the_desk();
            // A lesson says itself when to skip.
            self.lab.send(Order::Watch(true));
            self.lab.send(Order::Run(true));
        }
        self.set_up(setup);
    }

    pub(in crate::app) fn set_up(&mut self, setup: &Setup) {
        if setup.pin {
            self.study.pin();
        }
        setup.change(&mut self.document.scenario);
        let layout = &mut self.layout;
        layout.tab = setup.tab.unwrap_or(layout.tab);
        layout.measure = setup.measure.unwrap_or(layout.measure);
        if let Some(field) = setup.field {
            layout.panels[0] = Panel::new(field);
            layout.enlarged = Some(0);
        }
        for panel in &mut layout.panels {
            panel.source = setup.show.unwrap_or(panel.source);
        }
        self.theory.region =
            setup.lobe.map_or(self.theory.region, |lobe| if lobe { MapRange::LOBE } else { MapRange::WHOLE });
        self.instruments.inspect = setup.inspect.map(Into::into).or(self.instruments.inspect);
        self.instruments.tool =
            if setup.inspect.is_some() { super::instruments::Tool::Inspect } else { self.instruments.tool };
        self.study.with_fem = setup.fem.unwrap_or(self.study.with_fem);
        self.study.method = setup.method.unwrap_or(self.study.method);
        self.study.resolutions = setup.resolutions.clone().or(self.study.resolutions.take());
        // The run must be paused before it gets the scenario, and must have that before it steps.
        let watch = setup.pace.map(|_| Order::Watch(true));
        let before = [setup.paused.map(|paused| Order::Run(!paused)), setup.pace.map(Order::Pace), watch];
        for order in before.into_iter().flatten() {
            self.lab.send(order);
        }
        let fresh = self.document.take_fresh();
        self.lab.load(&self.document.scenario, fresh, false);
        let after = setup.skip.then_some(Order::SkipToSteady).into_iter().chain((0..setup.steps).map(|_| Order::Step));
        for order in after {
            self.lab.send(order);
        }
        if let Some(progress) = &mut self.course.progress {
            progress.is_new = true;
        }
        self.waker.wake();
    }

    /// Notices when the present step is done.
    pub(in crate::app) fn watch_lesson(&mut self) {
        let Some(mut progress) = self.course.progress.clone().filter(|progress| progress.outcome.is_none()) else {
            return;
        };
        let step = &self.course.lessons[progress.lesson].steps[progress.step];
        let holds = |(name, [low, high]): (&String, &[f64; 2])| {
            self.reading(name).is_some_and(|value| (*low..=*high).contains(&value))
        };
        if !std::mem::take(&mut progress.is_new) && progress.has_answered(step) && step.until.iter().all(holds) {
            progress.outcome = Some(self.fill_in(&step.conclusion));
        }
        self.course.progress = Some(progress);
    }
}

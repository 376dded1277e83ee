//! The live run. A worker thread owns the solver; the window sends it requests and picks up its latest report.
//! Neither waits for the other.

mod direct;
mod pace;
mod pacer;
mod report;
mod run;
mod worker;

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

pub(in crate::app) use pace::Pace;
pub(in crate::app) use report::{RemainingDistance, RunReport, ViewRequest};

use self::pace::PacePreference;
use self::report::Pictures;
use super::Waker;
use super::background::freshness::Freshness;
use crate::error::Error;
use crate::scenario::Scenario;
use crate::solver::Perturbation;
use crate::task::Task;

/// The name of the only task that no request except a newer scenario can cancel.
pub(in crate::app) const SETTING_UP: &str = "Setting up";

/// The name of the solve that replaces a draft. The draft stays on screen, so this task can be cancelled at once.
const REFINING: &str = "Solving on the full lattice";

pub(in crate::app) enum SolverRequest {
    /// A `fresh` scenario starts from the beginning; any other continues from the present field if possible.
    Load {
        scenario: Box<Scenario>,
        fresh: bool,
        /// A drag is in progress, so more scenarios will follow.
        is_dragged: bool,
    },
    Run(bool),
    Pace(Pace),
    /// Whether a body with walls is stepped. Otherwise it is solved directly, whatever the pace.
    StepWalls(bool),
    Show(ViewRequest),
    Step,
    Restart,
    SkipToSteady,
    GoTo(u64),
    Perturb(Perturbation),
    #[cfg(test)]
    Panic,
}

#[derive(Default)]
struct Mailbox {
    report: Option<RunReport>,
    /// Newer than those of the last report.
    pictures: Option<Pictures>,
    has_run: bool,
    /// Why the latest scenario was refused. If that was an edit, the one before it keeps running.
    refusal: Option<Error>,
    failures: Vec<Error>,
    busy: Option<(&'static str, Task)>,
    /// The number of requests that the worker had handled when it made the report.
    answered: u64,
    /// The number of the latest request that loads a scenario.
    latest_load: u64,
}

#[derive(Clone, Default)]
struct SharedMailbox(Arc<Mutex<Mailbox>>);

impl SharedMailbox {
    /// The lock is held only to swap a value in or out.
    fn with<T>(&self, access: impl FnOnce(&mut Mailbox) -> T) -> T {
        access(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub(in crate::app) struct SolverHandle {
    orders: Sender<SolverRequest>,
    shared: SharedMailbox,
    sent: u64,
    answered: u64,
    scenario: Option<Scenario>,
    /// Since when the report has been out of date. Restarts when a report of another outdated scenario arrives.
    waiting_since: Option<Instant>,
    view: ViewRequest,
    pub report: Option<Arc<RunReport>>,
    pub refusal: Option<Error>,
    /// A long task that the worker runs instead of stepping, with its name.
    pub busy: Option<(&'static str, Task)>,
    /// The user has not paused the run. The run may still have ended by itself.
    running: bool,
    pacing: PacePreference,
}

impl SolverHandle {
    pub fn new(waker: &Waker) -> Self {
        let (orders, received) = mpsc::channel();
        let shared = SharedMailbox::default();
        let worker = worker::Worker::new(shared.clone(), waker.clone());
        std::thread::spawn(move || worker.serve(&received));
        Self {
            orders,
            shared,
            sent: 0,
            answered: 0,
            scenario: None,
            waiting_since: None,
            view: ViewRequest::default(),
            report: None,
            refusal: None,
            busy: None,
            running: true,
            pacing: PacePreference::default(),
        }
    }

    #[cfg(test)]
    pub fn has_answered(&self) -> bool {
        self.answered == self.sent
    }

    pub fn send(&mut self, order: SolverRequest) {
        match order {
            SolverRequest::Run(running) => self.running = running,
            SolverRequest::Step | SolverRequest::GoTo(_) => self.running = false,
            SolverRequest::Pace(pace) => self.pacing.chosen = pace,
            SolverRequest::StepWalls(is_on) => self.pacing.steps_walls = is_on,
            _ => {}
        }
        if matches!(order, SolverRequest::Load { .. }) {
            self.shared.with(|mailbox| mailbox.latest_load = self.sent + 1);
        }
        // Only a newer scenario may interrupt a set-up. Otherwise the present scenario would never be loaded.
        let outdates = |work: &str| match order {
            SolverRequest::Load { .. } => true,
            SolverRequest::GoTo(_) | SolverRequest::Restart => work != SETTING_UP,
            _ => false,
        };
        if let Some((work, task)) = self.shared.with(|mailbox| mailbox.busy.clone()).filter(|(work, _)| outdates(work))
        {
            if work == REFINING { task.cancel() } else { task.outdate() }
        }
        // The worker lives as long as this sender.
        self.sent += u64::from(self.orders.send(order).is_ok());
    }

    /// Sends the view to the worker, if it has changed.
    pub fn show(&mut self, view: &ViewRequest) {
        if *view != self.view {
            self.view = view.clone();
            self.send(SolverRequest::Show(view.clone()));
        }
    }

    /// Sends the scenario to the worker, if it has changed or must start from the beginning.
    pub fn load(&mut self, scenario: &Scenario, fresh: bool, is_dragged: bool) {
        if fresh || !self.has_been_given(scenario) {
            self.waiting_since.get_or_insert_with(Instant::now);
            self.scenario = Some(scenario.clone());
            self.send(SolverRequest::Load { scenario: Box::new(scenario.clone()), fresh, is_dragged });
        }
    }

    /// If there is no run, the next `load` sets the scenario up again.
    pub fn restart(&mut self) {
        self.scenario.take_if(|_| self.report.is_none());
        self.send(SolverRequest::Restart);
    }

    /// Picks up the latest report, and returns what has failed since the last call.
    pub fn collect(&mut self) -> Vec<Error> {
        let (report, pictures, failures) = self.shared.with(|mailbox| {
            self.refusal.clone_from(&mailbox.refusal);
            self.busy.clone_from(&mailbox.busy);
            self.answered = mailbox.answered;
            if !mailbox.has_run {
                self.report = None;
            }
            (mailbox.report.take(), mailbox.pictures.take(), std::mem::take(&mut mailbox.failures))
        });
        if let Some(report) = report {
            let problem_of = |report: &RunReport| Arc::as_ptr(&report.snapshot.problem);
            let is_new = self.report.as_deref().map(problem_of) != Some(problem_of(&report));
            self.report = Some(Arc::new(report));
            if self.is_of_the_scenario() {
                self.waiting_since = None;
            } else if is_new {
                self.waiting_since = Some(Instant::now());
            }
        }
        if let Some((report, pictures)) = self.report.as_mut().zip(pictures) {
            Arc::make_mut(report).figures = pictures;
        }
        failures
    }

    /// The report, if it is current and the worker has handled every request so far.
    pub fn current(&self) -> Option<&RunReport> {
        let is_current = self.is_up_to_date() && self.refusal.is_none() && self.freshness() == Freshness::Current;
        if is_current { self.report.as_deref() } else { None }
    }

    pub fn has_been_given(&self, scenario: &Scenario) -> bool {
        self.scenario.as_ref().is_some_and(|given| given.is_same_problem(scenario))
    }

    fn is_of_the_scenario(&self) -> bool {
        let Some((report, given)) = self.report.as_ref().zip(self.scenario.as_ref()) else { return false };
        let solved = &report.snapshot.problem.scenario;
        if report.is_draft { solved.is_same_body(given) } else { solved.is_same_problem(given) }
    }

    /// The freshness of the report, compared with the scenario that was last sent.
    pub fn freshness(&self) -> Freshness {
        if self.is_up_to_date() && self.refusal.is_some() {
            Freshness::OutOfDate
        } else if self.is_of_the_scenario() {
            let is_draft = self.report.as_ref().is_some_and(|report| report.is_draft);
            if is_draft { Freshness::Incomplete } else { Freshness::Current }
        } else if self.is_up_to_date() && self.busy.is_none() {
            Freshness::OutOfDate
        } else {
            Freshness::pending_since(self.waiting_since)
        }
    }

    pub fn is_up_to_date(&self) -> bool {
        self.answered == self.sent
    }

    pub fn is_stepping(&self) -> bool {
        self.running && self.pace() != Pace::Instant && self.report.as_ref().is_none_or(|report| report.halt.is_none())
    }

    /// The pace for the present scenario or, if that was refused, for the scenario that is still shown.
    pub fn pace(&self) -> Pace {
        let still_running = if self.refusal.is_some() { self.report.as_ref() } else { None };
        let present = still_running.map(|report| &report.snapshot.problem.scenario).or(self.scenario.as_ref());
        present.map_or(self.pacing.chosen, |scenario| self.pacing.of(scenario))
    }

    /// Lets the run step, at the pace that was last chosen for stepping.
    pub fn leave_instant_pace(&mut self) {
        if self.pacing.chosen == Pace::Instant {
            self.send(SolverRequest::Pace(Pace::Normal));
        }
        if self.pace() == Pace::Instant {
            self.send(SolverRequest::StepWalls(true));
        }
    }
}

impl Drop for SolverHandle {
    fn drop(&mut self) {
        self.shared.with(|mailbox| mailbox.busy.iter().for_each(|(_, task)| task.cancel()));
    }
}

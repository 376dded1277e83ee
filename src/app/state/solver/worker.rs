//! The thread that owns the solver.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::direct::DirectSolver;
use super::pace::{PacePreference, RunSpeed, Speedometer};
use super::pacer::Pacer;
use super::report::Pictures;
use super::run::Run;
use super::{Pace, REFINING, RemainingDistance, RunReport, SETTING_UP, SharedMailbox, SolverRequest, ViewRequest};
use crate::analysis::probes::snapshot::Snapshot;
use crate::app::state::Waker;
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::solver::{Ability, Problem, SolveRoute};
use crate::task::Task;

/// When the solver cannot keep up with its pace, it steps for this long between two pictures.
const BUSY_FRAME: Duration = Duration::from_millis(75);
/// Pictures take at most this fraction of the time. If needed, the solver steps for longer than `BUSY_FRAME`.
const SHARE_FOR_REPORTS: f64 = 0.22;
/// While quick pictures (`ViewRequest::sketch`) are enough, a full report from all nodes is made only this often.
const BETWEEN_FULL_REPORTS: Duration = Duration::from_secs(1);
/// A draft is refined once the drag has paused for this long.
const REST: Duration = Duration::from_millis(150);
const SOLVING: &str = "Solving directly";

/// A scenario with walls that has not been solved at its full resolution and accuracy yet.
struct PendingSolve {
    scenario: Scenario,
    /// When to solve it. `None` once that has failed or was cancelled.
    due: Option<Instant>,
}

pub(in crate::app) struct Worker {
    shared: SharedMailbox,
    waker: Waker,
    run: Option<Run>,
    view: ViewRequest,
    running: bool,
    pacing: PacePreference,
    direct: DirectSolver,
    pending: Option<PendingSolve>,
    received: u64,
    pacer: Pacer,
    last_report: Instant,
    last_pictures: Instant,
    picture_cost: Duration,
    speed: Speedometer,
    /// A `fresh` scenario was replaced or refused, so the next scenario must start from the beginning instead.
    fresh_pending: bool,
}

impl Worker {
    pub fn new(shared: SharedMailbox, waker: Waker) -> Self {
        let now = Instant::now();
        Self {
            shared,
            waker,
            run: None,
            view: ViewRequest::default(),
            running: true,
            pacing: PacePreference::default(),
            direct: DirectSolver::default(),
            pending: None,
            received: 0,
            pacer: Pacer::default(),
            last_report: now,
            last_pictures: now,
            picture_cost: Duration::ZERO,
            speed: Speedometer::starting_at(0),
            fresh_pending: false,
        }
    }

    /// Returns when the window drops its end of the channel.
    pub fn serve(mut self, orders: &Receiver<SolverRequest>) {
        let waker = self.waker.clone();
        while waker.guard("The solver", || self.handle_requests(orders)).is_none() {
            self.run = None;
            self.pending = None;
            self.direct = DirectSolver::default();
            self.shared.with(|mailbox| {
                mailbox.busy = None;
                mailbox.refusal = Some(Error::failed("the solver has stopped. Restart tries again"));
            });
            self.report();
        }
    }

    fn handle_requests(&mut self, orders: &Receiver<SolverRequest>) {
        loop {
            let was_stepping = self.is_stepping();
            let due = self.pending.as_ref().and_then(|pending| pending.due);
            let first = match due {
                Some(due) => orders.recv_timeout(due.saturating_duration_since(Instant::now())),
                None if !was_stepping => orders.recv().map_err(|_| RecvTimeoutError::Disconnected),
                None => orders.recv_timeout(self.pacer.time_to_next_tick()),
            };
            match first {
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) if due.is_some() => {
                    self.solve_pending(REFINING);
                    self.report();
                }
                Err(RecvTimeoutError::Timeout) => self.tick(false),
                Ok(first) => {
                    self.execute_all([first].into_iter().chain(orders.try_iter()).collect());
                    if !was_stepping {
                        let step = self.run.as_ref().map_or(0, |run| run.simulation.steps());
                        self.pacer.start();
                        self.speed = Speedometer::starting_at(step);
                    }
                    self.tick(true);
                }
            }
        }
    }

    fn pace(&self) -> Pace {
        self.run.as_ref().map_or(self.pacing.chosen, |run| self.pacing.of(&run.simulation.problem().scenario))
    }

    fn is_stepping(&self) -> bool {
        let can_go_on = |run: &Run| run.simulation.halt().is_none() && !run.is_draft;
        self.running && self.pace() != Pace::Instant && self.run.as_ref().is_some_and(can_go_on)
    }

    /// If several scenarios are queued, only the last is set up.
    fn execute_all(&mut self, orders: Vec<SolverRequest>) {
        let last_load = orders.iter().rposition(|order| matches!(order, SolverRequest::Load { .. }));
        let wants_solving =
            orders.iter().any(|order| matches!(order, SolverRequest::Load { .. } | SolverRequest::Pace(_)));
        for (index, order) in orders.into_iter().enumerate() {
            self.received += 1;
            match order {
                SolverRequest::Load { scenario, fresh, is_dragged } => {
                    self.fresh_pending |= fresh;
                    if Some(index) == last_load {
                        self.load(*scenario, is_dragged);
                    }
                }
                other => self.execute(other),
            }
        }
        if wants_solving && self.pace() == Pace::Instant && self.pending.is_none() {
            self.execute(SolverRequest::SkipToSteady);
        }
    }

    fn execute(&mut self, order: SolverRequest) {
        match &order {
            SolverRequest::Run(running) => self.running = *running,
            SolverRequest::Step | SolverRequest::GoTo(_) => self.running = false,
            SolverRequest::Pace(pace) => {
                self.pacing.chosen = *pace;
                self.pacer.clear_backlog();
            }
            #[cfg(test)]
            SolverRequest::Panic => panic!("on request"),
            SolverRequest::StepWalls(is_on) => self.pacing.steps_walls = *is_on,
            SolverRequest::SkipToSteady => self.solve_pending(SOLVING),
            SolverRequest::Show(view) => self.view = view.clone(),
            _ => {}
        }
        // Steps are taken on the lattice that was asked for, never on a draft.
        let pacing = self.pacing;
        let is_to_step = |waiting: &mut PendingSolve| {
            matches!(order, SolverRequest::Step) || pacing.of(&waiting.scenario) != Pace::Instant
        };
        if let Some(pending) = self.pending.take_if(is_to_step) {
            self.set_up(&pending.scenario);
        }
        let Some(mut run) = self.run.take() else { return };
        let outcome = match order {
            SolverRequest::SkipToSteady => {
                let is_direct = run.simulation.problem().scenario.can(Ability::SolveDirectly);
                let name = if is_direct { SOLVING } else { "Stepping to the end" };
                self.run_task(name, |task| run.skip_to_steady(task))
            }
            SolverRequest::GoTo(step) => self.run_task("Going to the step", |task| run.go_to(step, task)),
            other => {
                match other {
                    SolverRequest::Run(true) => run.simulation.resume(),
                    SolverRequest::Step => run.single_step(),
                    SolverRequest::Restart => run.restart(),
                    SolverRequest::Perturb(kind) => run.perturb(kind),
                    SolverRequest::Show(view) => run.set_probes(&view.probes, self.running),
                    _ => {}
                }
                None
            }
        };
        self.shared.with(|mailbox| mailbox.failures.extend(outcome.and_then(Result::err)));
        self.run = Some(run);
    }

    /// Does long work under a name that the window shows. `None` if it was cancelled.
    fn run_task<T>(&self, name: &'static str, work: impl FnOnce(&Task) -> Result<T>) -> Option<Result<T>> {
        let task = Task::default();
        self.shared.with(|mailbox| {
            mailbox.busy = Some((name, task.clone()));
            // A scenario that was sent before this task began could not interrupt it.
            if mailbox.latest_load > self.received {
                task.outdate();
            }
        });
        self.waker.wake_after(Duration::from_millis(200));
        let result = work(&task);
        self.shared.with(|mailbox| mailbox.busy = None);
        (result.is_ok() || !task.is_cancelled()).then_some(result)
    }

    fn load(&mut self, scenario: Scenario, is_dragged: bool) {
        self.pending = None;
        // Undoing a refused edit leads back to the problem that is still running.
        let is_running = |run: &Run| !run.is_draft && run.simulation.problem().scenario.is_same_problem(&scenario);
        if self.run.as_ref().is_some_and(is_running) && !self.fresh_pending {
            return self.shared.with(|mailbox| mailbox.refusal = None);
        }
        if !scenario.has_walls() || self.pacing.of(&scenario) != Pace::Instant {
            self.direct = DirectSolver::default();
            return self.set_up(&scenario);
        }
        let draft = self.direct.draft_for(&scenario, is_dragged);
        let draft = draft.and_then(|resolution| self.solve(SOLVING, &scenario, Some(resolution))?.ok());
        let rest = if is_dragged { REST } else { Duration::ZERO };
        self.pending = Some(PendingSolve { scenario, due: Some(Instant::now() + rest) });
        match draft {
            Some(draft) => self.accept(Ok(draft)),
            None => self.solve_pending(SOLVING),
        }
    }

    fn solve(&mut self, name: &'static str, scenario: &Scenario, draft: Option<usize>) -> Option<Result<Run>> {
        let mut direct = std::mem::take(&mut self.direct);
        let outcome = self.run_task(name, |task| direct.solve(scenario, draft, &self.view.probes, task));
        self.direct = direct;
        outcome
    }

    /// Solves the pending scenario, if any. The old result stays on screen until the solve has succeeded.
    fn solve_pending(&mut self, name: &'static str) {
        let Some(PendingSolve { scenario, .. }) = self.pending.take() else { return };
        let outcome = self.solve(name, &scenario, None);
        if !matches!(outcome, Some(Ok(_))) {
            self.pending = Some(PendingSolve { scenario, due: None });
        }
        match outcome {
            Some(outcome) => self.accept(outcome),
            None => self.drop_other_document(),
        }
    }

    fn accept(&mut self, outcome: Result<Run>) {
        self.shared.with(|mailbox| mailbox.refusal = outcome.as_ref().err().cloned());
        let Ok(run) = outcome else { return self.drop_other_document() };
        // A run that continues keeps its measured speed.
        if run.simulation.steps() == 0 {
            self.pacer = Pacer::default();
        }
        self.pacer.clear_backlog();
        self.run = Some(run);
        self.fresh_pending = false;
    }

    /// Drops the run of the previous document, so that it is not shown under the new document's name.
    fn drop_other_document(&mut self) {
        if self.fresh_pending {
            self.run = None;
        }
    }

    /// Gets a scenario ready for stepping.
    fn set_up(&mut self, scenario: &Scenario) {
        let Some(problem) = self.run_task(SETTING_UP, |task| Problem::new(scenario, task)) else { return };
        let run = problem.map(|problem| match self.run.take().filter(|run| !self.fresh_pending && !run.is_draft) {
            Some(earlier) => earlier.changed_to(Arc::new(problem), self.view.is_watching_growth),
            None => Run::new(Arc::new(problem), &self.view.probes),
        });
        self.accept(run);
    }

    /// Takes the steps that are due. Reports if a report is due, or if `answering` a request.
    fn tick(&mut self, answering: bool) {
        let stepping = self.is_stepping();
        let pace = self.pace();
        let next_report = self.last_pictures + self.picture_cost.mul_f64(1.0 / SHARE_FOR_REPORTS - 1.0).max(BUSY_FRAME);
        if stepping && let Some(run) = self.run.as_mut() {
            self.pacer.tick(run, pace, (!answering).then_some(next_report));
        }
        let has_fast_forwarded = self.run.as_ref().is_some_and(|run| run.simulation.route() == SolveRoute::FastForward);
        let is_behind = self.is_stepping() && self.pacer.is_behind() && !has_fast_forwarded;
        if answering || !is_behind {
            self.report();
        } else if Instant::now() + BUSY_FRAME / 8 >= next_report {
            self.report_briefly();
        }
    }

    fn remaining(&mut self) -> Option<RemainingDistance> {
        let pace = self.pace();
        let run = self.run.as_mut().filter(|run| run.simulation.halt().is_none())?;
        let Snapshot { problem, fields, .. } = run.observe();
        let forecast = self.view.forecast.as_ref().filter(|found| Arc::ptr_eq(&found.steady.problem, &problem))?;
        let distance = forecast.distance(&fields);
        let steps = forecast.steps_to_cover(distance);
        let capacity = self.pacer.capacity(run, pace).map(|speed| speed * (1.0 - SHARE_FOR_REPORTS));
        let time =
            |capacity| pace.seconds_for(steps, &problem, run.simulation.steps(), run.steps_since_change(), capacity);
        Some(RemainingDistance { distance, seconds: capacity.map(time) })
    }

    /// The cheapest report that is good enough, for when the solver cannot keep up with its pace.
    fn report_briefly(&mut self) {
        let start = Instant::now();
        let Some(sketch) = self.run.as_ref().and_then(|run| self.view.sketch(run)) else { return self.report() };
        let cost = start.elapsed();
        if self.last_report.elapsed() >= BETWEEN_FULL_REPORTS {
            self.report_with(Some(sketch));
        } else {
            self.shared.with(|mailbox| mailbox.pictures = Some(sketch));
            self.waker.wake();
            self.speed.count_picture();
            self.last_pictures = Instant::now();
        }
        self.picture_cost = cost;
    }

    fn report(&mut self) {
        self.report_with(None);
    }

    fn report_with(&mut self, sketch: Option<Pictures>) {
        let start = Instant::now();
        let stepping = self.is_stepping();
        let remaining = self.remaining();
        self.speed.count_picture();
        let report = self.run.as_mut().map(|run| {
            let speed = self.speed.read(run.simulation.steps());
            RunReport::new(run, &self.view, if stepping { speed } else { RunSpeed::default() }, remaining, sketch)
        });
        // The report that was never picked up is dropped here, outside the lock.
        let _unread = self.shared.with(|mailbox| {
            mailbox.answered = self.received;
            mailbox.has_run = report.is_some();
            (std::mem::replace(&mut mailbox.report, report), mailbox.pictures.take())
        });
        self.waker.wake();
        self.last_report = Instant::now();
        self.last_pictures = self.last_report;
        self.picture_cost = start.elapsed();
    }
}

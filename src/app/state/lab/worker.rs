//! The thread that owns the solver.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::pace::Speedometer;
use super::run::Run;
use super::{OnShow, Order, Pace, Report, SETTING_UP, Shared};
use crate::app::state::Waker;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::solver::Problem;
use crate::task::Task;

const FRAME: Duration = Duration::from_millis(33);
/// When the solver cannot keep up with its pace, frames come less often.
const BUSY_FRAME: Duration = Duration::from_millis(80);
/// They then take at most this share of the time.
const SHARE_FOR_REPORTS: f64 = 0.12;

pub(in crate::app) struct Worker {
    shared: Shared,
    waker: Waker,
    run: Option<Run>,
    view: OnShow,
    running: bool,
    pace: Pace,
    received: u64,
    /// Steps that the pace has allowed and that are not yet taken, as of `last_tick`.
    owed: f64,
    last_tick: Instant,
    last_report: Instant,
    report_cost: Duration,
    speed: Speedometer,
    /// A fresh scenario was outdated or refused, so the next must start afresh in its place.
    fresh_pending: bool,
}

impl Worker {
    pub fn new(shared: Shared, waker: Waker) -> Self {
        let now = Instant::now();
        Self {
            shared,
            waker,
            run: None,
            view: OnShow::default(),
            running: true,
            pace: Pace::default(),
            received: 0,
            owed: 0.0,
            last_tick: now,
            last_report: now,
            report_cost: Duration::ZERO,
            speed: Speedometer::starting_at(0),
            fresh_pending: false,
        }
    }

    /// Returns when the window drops its end of the channel.
    pub fn serve(mut self, orders: &Receiver<Order>) {
        loop {
            let was_stepping = self.is_stepping();
            let first = match (was_stepping, self.owed >= 1.0) {
                (false, _) => orders.recv().map_err(|_| RecvTimeoutError::Disconnected),
                (true, true) => orders.recv_timeout(Duration::ZERO),
                (true, false) => orders.recv_timeout(FRAME.saturating_sub(self.last_tick.elapsed())),
            };
            match first {
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => self.tick(false),
                Ok(first) => {
                    self.obey_all([first].into_iter().chain(orders.try_iter()).collect());
                    if !was_stepping {
                        let step = self.run.as_ref().map_or(0, |run| run.simulation.steps());
                        self.owed = 0.0;
                        self.last_tick = Instant::now();
                        self.speed = Speedometer::starting_at(step);
                    }
                    self.tick(true);
                }
            }
        }
    }

    fn is_stepping(&self) -> bool {
        self.running
            && self.pace != Pace::Instant
            && self.run.as_ref().is_some_and(|run| run.simulation.halt().is_none())
    }

    /// Of scenarios that have piled up, only the last is set up.
    fn obey_all(&mut self, orders: Vec<Order>) {
        self.received += orders.len() as u64;
        let last_load = orders.iter().rposition(|order| matches!(order, Order::Load { .. }));
        let wants_solving =
            orders.iter().any(|order| matches!(order, Order::Load { .. } | Order::Pace(_) | Order::Run(true)));
        for (index, order) in orders.into_iter().enumerate() {
            match order {
                Order::Load { scenario, fresh } => {
                    self.fresh_pending |= fresh;
                    if Some(index) == last_load {
                        self.load(&scenario);
                    }
                }
                other => self.obey(other),
            }
        }
        if wants_solving && self.pace == Pace::Instant {
            self.obey(Order::SkipToSteady);
        }
    }

    fn obey(&mut self, order: Order) {
        match &order {
            Order::Run(running) => self.running = *running,
            Order::Step | Order::GoTo(_) => self.running = false,
            Order::Pace(pace) => {
                self.pace = *pace;
                self.owed = 0.0;
            }
            Order::Show(view) => self.view = view.clone(),
            _ => {}
        }
        let Some(mut run) = self.run.take() else { return };
        let outcome = match order {
            Order::SkipToSteady => self.attend("Solving directly", |task| run.skip_to_steady(task)),
            Order::GoTo(step) => self.attend("Going to the step", |task| run.go_to(step, task)),
            other => {
                match other {
                    Order::Run(true) => run.simulation.resume(),
                    Order::Step => run.single_step(),
                    Order::Restart => run.restart(),
                    Order::Perturb(kind) => run.perturb(kind),
                    Order::Show(view) => run.move_probe(view.probe),
                    _ => {}
                }
                None
            }
        };
        self.shared.with(|mailbox| mailbox.failures.extend(outcome.and_then(Result::err)));
        self.run = Some(run);
    }

    /// Does long work under a name that the window shows. `None` if it was cancelled.
    fn attend<T>(&self, name: &'static str, work: impl FnOnce(&Task) -> Result<T>) -> Option<Result<T>> {
        let task = Task::default();
        self.shared.with(|mailbox| mailbox.busy = Some((name, task.clone())));
        self.waker.wake_after(Duration::from_millis(200));
        let result = work(&task);
        self.shared.with(|mailbox| mailbox.busy = None);
        (result.is_ok() || !task.is_cancelled()).then_some(result)
    }

    fn load(&mut self, scenario: &Scenario) {
        // The undoing of a refused edit leads back to the problem that is still running.
        let is_running = self.run.as_ref().is_some_and(|run| run.simulation.problem().scenario == *scenario);
        if is_running && !self.fresh_pending {
            return self.shared.with(|mailbox| mailbox.refusal = None);
        }
        let Some(problem) = self.attend(SETTING_UP, |task| Problem::new(scenario, task)) else { return };
        self.shared.with(|mailbox| mailbox.refusal = problem.as_ref().err().cloned());
        let Ok(problem) = problem.map(Arc::new) else {
            // The answer to another document must not stand under this one's name.
            if self.fresh_pending {
                self.run = None;
            }
            return;
        };
        let earlier = self.run.take().filter(|_| !std::mem::take(&mut self.fresh_pending));
        self.run = Some(match earlier {
            Some(run) => run.changed_to(problem),
            None => Run::new(problem, self.view.probe),
        });
        self.fresh_pending = false;
        self.owed = 0.0;
    }

    /// Takes the steps that are due, and reports if it is time or if `answering` an order.
    fn tick(&mut self, answering: bool) {
        let elapsed = self.last_tick.elapsed().min(4 * FRAME);
        let stepping = self.is_stepping();
        self.last_tick = Instant::now();
        if let Some(run) = self.run.as_mut().filter(|_| stepping) {
            let problem = run.simulation.problem();
            let slice =
                (problem.steps_per_blink() / if answering { 64 } else { 8 }).max(if answering { 1 } else { 32 });
            let due = self.owed
                + self.pace.steps_per_second(problem, run.simulation.steps(), run.steps_since_change())
                    * (elapsed.as_secs_f64() + 1e-6);
            let steps = (due as u64).min(slice);
            run.advance(steps);
            // A debt that the solver could never pay is forgiven.
            self.owed = (due - steps as f64).min(4.0 * slice as f64);
        }
        let is_behind = self.is_stepping() && self.owed >= 1.0;
        let interval = self.report_cost.div_f64(SHARE_FOR_REPORTS).max(BUSY_FRAME);
        if answering || !is_behind || self.last_report.elapsed() >= interval {
            self.report();
        }
    }

    fn report(&mut self) {
        let start = Instant::now();
        let stepping = self.is_stepping();
        let report = self.run.as_mut().map(|run| {
            let steps_per_second = self.speed.read(run.simulation.steps());
            let snapshot = run.observe();
            Report::new(
                &run.simulation,
                snapshot,
                run.record.clone(),
                &self.view,
                if stepping { steps_per_second } else { 0.0 },
            )
        });
        // The report that was never picked up is dropped here, outside the lock.
        let _unread = self.shared.with(|mailbox| {
            mailbox.answered = self.received;
            mailbox.has_run = report.is_some();
            std::mem::replace(&mut mailbox.report, report)
        });
        self.waker.wake();
        self.last_report = Instant::now();
        self.report_cost = start.elapsed();
    }
}

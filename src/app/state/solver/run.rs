//! A simulation together with the record of it that the window shows.

use crate::analysis::probes::history::{History, HistoryMark, HistorySample, sampling_stride};
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::body::colour_range::ColourRangeTracker;
use crate::figure::plots::wave_charts;
use crate::geometry::Vector;
use crate::solver::{Ability, Impact, Perturbation, Problem, Simulation, SolveRoute, Status};
use crate::task::Task;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_TRACES: usize = 4;
/// Changes that follow each other within this time are one movement of a slider.
const ONE_MOVEMENT: Duration = Duration::from_millis(700);
/// On larger lattices the history is sampled only when a picture is made anyway.
const MOST_NODES_TO_SAMPLE: usize = 130 * 130;

/// A seismogram needs more than one sample per picture. It gets them on lattices of up to this many nodes.
const MOST_NODES_FOR_A_SEISMOGRAM: usize = 600 * 600;

/// The history of the run, and of earlier runs to compare with.
#[derive(Clone, Default)]
pub(in crate::app) struct RunRecord {
    pub history: History,
    /// Earlier runs of the same problem on other lattices.
    pub traces: Vec<(String, History)>,
    pub perturbed: bool,
    /// It was perturbed without being asked, since it became unstable.
    pub is_seeded: bool,
}

impl RunRecord {
    /// The theoretical wave fronts, to be drawn over the pictures of waves.
    pub fn fronts(&self, snapshot: &Snapshot) -> Figure {
        let at_time =
            |time: f64| wave_charts::fronts(&snapshot.problem, &self.history.sources(&snapshot.problem), time);
        snapshot.fields.time().map(at_time).unwrap_or_default()
    }
}

pub(in crate::app) struct Run {
    pub simulation: Simulation,
    pub record: RunRecord,
    /// This is a quick preview, perhaps on a coarser lattice than was asked for, and will be replaced.
    pub is_draft: bool,
    pub colour_range: ColourRangeTracker,
    probes: Vec<Vector>,
    /// The cached snapshot of the present state, once `observe` has taken it.
    snapshot: Option<Snapshot>,
    started: Instant,
    last_change: Option<Instant>,
}

impl Run {
    pub fn new(problem: Arc<Problem>, probes: &[Vector]) -> Self {
        Self::of(Simulation::start(problem), probes)
    }

    pub fn of(simulation: Simulation, probes: &[Vector]) -> Self {
        let mut run = Self {
            simulation,
            record: RunRecord::default(),
            is_draft: false,
            colour_range: ColourRangeTracker::default(),
            probes: probes.to_vec(),
            snapshot: None,
            started: Instant::now(),
            last_change: None,
        };
        run.observe();
        run
    }

    /// A snapshot of the present state. The first call for each state also adds a sample to the history.
    pub fn observe(&mut self) -> Snapshot {
        let take_snapshot = || {
            let snapshot = Snapshot::of(&self.simulation);
            self.record.history.push(HistorySample::take(&self.simulation, &snapshot, &self.probes));
            snapshot
        };
        self.snapshot.get_or_insert_with(take_snapshot).clone()
    }

    pub fn steps_since_change(&self) -> u64 {
        self.simulation.steps().saturating_sub(self.record.history.marks.last().map_or(0, |mark| mark.step))
    }

    fn is_solved(&self) -> bool {
        self.simulation.route() == SolveRoute::DirectToSteady
    }

    pub fn advance(&mut self, steps: u64) {
        let end = self.simulation.steps() + steps;
        while self.simulation.steps() < end && self.simulation.halt().is_none() {
            self.go_towards(end, Simulation::run_for);
        }
    }

    /// Advances by up to `steps` in Fourier space. Stops after the `deadline`, but makes at least one jump.
    pub fn fast_forward(&mut self, steps: u64, deadline: Instant) {
        let end = self.simulation.steps().saturating_add(steps);
        while self.simulation.steps() < end && self.simulation.halt().is_none() {
            self.go_towards(end, Simulation::fast_forward_by);
            if Instant::now() > deadline {
                return;
            }
        }
    }

    /// Advances towards `end`. If a history sample is due earlier, stops there and takes the sample.
    fn go_towards(&mut self, end: u64, go_on: fn(&mut Simulation, u64)) {
        let problem = self.simulation.problem();
        let records_seismogram = problem.scenario.is_dynamic() && (!self.probes.is_empty() || problem.is_unstable());
        let most_nodes = if records_seismogram { MOST_NODES_FOR_A_SEISMOGRAM } else { MOST_NODES_TO_SAMPLE };
        let step = self.simulation.steps();
        let last = self.record.history.samples.last().map_or(0, |sample| sample.step);
        let is_small = problem.grid.nodes() <= most_nodes;
        let next = if is_small { (last + sampling_stride(&self.simulation)).max(step + 1) } else { u64::MAX };
        go_on(&mut self.simulation, next.min(end) - step);
        self.snapshot = None;
        if self.simulation.steps() == next {
            self.observe();
        }
    }

    pub fn single_step(&mut self) {
        if self.simulation.status() != Status::Diverged {
            self.simulation.advance(1);
            self.snapshot = None;
        }
    }

    pub fn restart(&mut self) {
        let traces = std::mem::take(&mut self.record.traces);
        let was_seeded = self.record.is_seeded;
        let impact = if self.simulation.problem().is_idle() { self.last_impact() } else { None };
        *self = Self::new(self.simulation.problem().clone(), &self.probes).struck(impact);
        self.record.traces = traces;
        if was_seeded {
            self.seed();
        }
    }

    fn seed(&mut self) {
        self.simulation.perturb(Perturbation::WorstMode);
        self.record.perturbed = true;
        self.record.is_seeded = true;
        self.mark("seeded".to_owned());
    }

    fn last_impact(&self) -> Option<Impact> {
        self.record.history.impact.map(|(impact, _)| impact)
    }

    /// Repeats the user's impact, if it fits this body. Without it, an unloaded body would stay at rest after a
    /// restart.
    fn struck(mut self, impact: Option<Impact>) -> Self {
        let problem = self.simulation.problem();
        let fits = |impact: &Impact| {
            problem.touches(impact.place()) && problem.as_waves().is_some_and(|waves| impact.why_not(waves).is_none())
        };
        if let Some(impact) = impact.filter(fits) {
            self.perturb(Perturbation::Impact(impact));
        }
        self
    }

    pub fn perturb(&mut self, kind: Perturbation) {
        let problem = self.simulation.problem().clone();
        let can_be_struck = problem.scenario.can(Ability::Strike);
        if matches!(kind, Perturbation::Impact(_)) && !can_be_struck {
            return;
        }
        // If nothing else moves the body, the first impact restarts the run at t = 0.
        let is_waiting = can_be_struck && problem.is_idle() && !self.record.perturbed;
        if self.simulation.status() == Status::Diverged || is_waiting {
            self.record.history.impact = None;
            self.restart();
        }
        self.simulation.perturb(kind);
        self.record.perturbed = true;
        self.colour_range = ColourRangeTracker::starting_at(self.simulation.time());
        let label = match kind {
            Perturbation::Noise => "noise",
            Perturbation::WorstMode => "worst mode",
            Perturbation::Impact(impact) => {
                self.record.history.impact = Some((impact, self.simulation.time()));
                impact.name()
            }
        };
        self.mark(label.to_owned());
    }

    /// A seismogram must begin before the waves arrive. So a new probe restarts a wave run, unless the run is paused.
    pub fn set_probes(&mut self, probes: &[Vector], is_running: bool) {
        let problem = self.simulation.problem().clone();
        if problem.scenario.is_dynamic() && is_running && !probes.is_empty() && probes != self.probes {
            *self = Self::new(problem, probes).struck(self.last_impact());
        }
        self.move_probes(probes);
    }

    /// Discards the probe's samples, since they belong to the old point.
    fn move_probes(&mut self, probes: &[Vector]) {
        if probes != std::mem::replace(&mut self.probes, probes.to_vec()) {
            let samples = &mut self.record.history.samples;
            for sample in &mut *samples {
                sample.probes.clear();
                sample.exact_at_probe = None;
            }
            if self.snapshot.take().is_some() {
                samples.pop();
            }
        }
    }

    pub fn skip_to_steady(&mut self, task: &Task) -> Result<()> {
        let problem = self.simulation.problem().clone();
        if !problem.scenario.can(Ability::SolveDirectly) {
            while self.simulation.halt().is_none() {
                task.report(self.steps_since_change() as f64 / problem.expected_steps())?;
                self.advance(problem.steps_per_batch());
                self.observe();
            }
        } else if !self.is_solved() {
            self.simulation.solve_directly(None, task)?;
            self.snapshot = None;
        }
        Ok(())
    }

    /// Goes to `step` of a run that has had the present settings from its start. Earlier changes and perturbations are
    /// discarded.
    pub fn go_to(&mut self, step: u64, task: &Task) -> Result<()> {
        let mut history =
            if self.record.history.marks.is_empty() { self.record.history.clone() } else { History::default() };
        history.rewind(step);
        let start = history.samples.last().map_or(0, |sample| sample.step);
        let mut trial = Simulation::start(self.simulation.problem().clone());
        let stops = (40 * MOST_NODES_TO_SAMPLE / 4 / trial.problem().grid.nodes()).clamp(1, 40);
        if step - start > 2 * sampling_stride(&self.simulation) {
            for n in 1..stops {
                let stop = start + ((step - start) as f64 * (n as f64 / stops as f64).powi(2)) as u64;
                trial.solve_directly(Some(stop), task)?;
                if trial.advance(1) == Status::Diverged {
                    break;
                }
                history.push(HistorySample::take(&trial, &Snapshot::of(&trial), &self.probes));
            }
        }
        trial.solve_directly(Some(step), task)?;
        history.rewind(trial.steps());
        self.simulation = trial;
        self.snapshot = None;
        self.record.history = history;
        self.record.perturbed = false;
        Ok(())
    }

    /// A growing wave starts from round-off, and can take minutes to show. So if the user is watching the growth, a static
    /// run that becomes unstable gets a little of that wave. It starts afresh if an earlier wave has grown already.
    pub fn changed_to(self, problem: Arc<Problem>, is_watching_growth: bool) -> Self {
        let is_seeded = is_watching_growth && problem.is_unstable() && problem.scenario.can(Ability::GoDirectlyToStep);
        let may_continue = !(is_seeded && self.simulation.problem().is_unstable());
        let mut run = self.continued_with(problem, may_continue);
        run.record.is_seeded = false;
        if is_seeded {
            run.seed();
        }
        run
    }

    fn continued_with(mut self, problem: Arc<Problem>, may_continue: bool) -> Self {
        let old = self.simulation.problem().clone();
        let is_refined = old.grid != problem.grid && old.scenario.is_same_body(&problem.scenario);
        if may_continue && self.simulation.can_continue_with(&problem) {
            let label = old.as_static().zip(problem.as_static()).and_then(|(old, new)| old.change_to(new));
            self.observe();
            self.simulation.continue_with(problem);
            self.snapshot = None;
            if let Some(label) = label {
                self.record.traces.clear();
                self.mark(label);
            }
            return self;
        }
        // A moving slider passes through many lattices. Their short histories are not worth keeping.
        let is_worth_keeping =
            self.simulation.steps() > 1 && (self.started.elapsed() > ONE_MOVEMENT || self.simulation.halt().is_some());
        let impact = if problem.is_idle() { self.last_impact() } else { None };
        let RunRecord { history, mut traces, .. } = self.record;
        let probes = self.probes.clone();
        drop((self.simulation, self.snapshot));
        traces.extend(is_worth_keeping.then(|| (format!("N = {}", old.grid.nx), history)));
        traces.drain(..if is_refined { traces.len().saturating_sub(MAX_TRACES) } else { traces.len() });
        let mut run = Self::new(problem, &probes).struck(impact);
        run.record.traces = traces;
        run
    }

    fn mark(&mut self, label: String) {
        let is_moving = self.last_change.replace(Instant::now()).is_some_and(|last| last.elapsed() < ONE_MOVEMENT);
        let replace = is_moving || (self.steps_since_change() == 0 && !self.record.history.marks.is_empty());
        self.record.history.mark(HistoryMark { step: self.simulation.steps(), label }, replace);
        self.snapshot = None;
    }
}

//! The force within the body, row by row and moment by moment.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::clock::Clock;
use crate::error::Result;
use crate::geometry::{Vector, vector};
use crate::notice::Notice;
use crate::scenario::formula::{BATCH, Formula, Graph, Program};
use crate::solver::elasticity::Elasticity;
use crate::solver::forces::{self, Patch};
use crate::solver::problem::Problem;
use crate::solver::reference::LOAD;
use crate::solver::sample::{finite, is_admissible, sample};
use crate::solver::{fields, rough_load};
use crate::task::Task;

/// The steps see too little of a signal if they miss its integral by this share of its size.
const MISSED_SIGNAL: f64 = 0.05;

#[derive(Debug)]
pub(super) struct Drive {
    /// Δt/(2ρ), which turns a load per area into B/2.
    per_load: f64,
    /// The part of the load that never changes, unless it is zero.
    steady: Option<[Vec<f64>; 2]>,
    changing: Option<Program<2>>,
    signalled: Vec<(Patch, Program<1>)>,
    /// For each force, the time at which it is strongest.
    pub peak_times: Vec<f64>,
}

/// All that the drive needs to know of a time.
pub(super) struct Moment {
    changing: Option<Program<2>>,
    signals: Vec<f64>,
}

/// Raised when a formula is not finite in mid-run. That value is left out, and the run ends.
#[derive(Debug, Default)]
pub(super) struct Fault(AtomicBool);

impl Fault {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    #[inline]
    fn screened(&self, value: f64) -> f64 {
        if is_admissible(value) {
            return value;
        }
        self.raise();
        0.0
    }
}

impl Drive {
    pub fn new(problem: &Problem, clock: Clock, task: &Task) -> Result<(Self, Vec<Notice>)> {
        let scenario = &problem.scenario;
        let nodes = problem.nodes();
        let (patches, mut notices) = forces::patches(scenario, nodes, task)?;

        let load = Elasticity::new(scenario).load();
        let meanings = if scenario.exact.is_some() { [("exact", "the load that follows from it"); 2] } else { LOAD };
        let is_rough = |time: f64| {
            scenario.exact.is_none() && rough_load::is_rough(&load.at_time(time), &problem.region, nodes.grid.dx)
        };
        let mut steady = if load.uses_time() {
            clock.trial_times().try_for_each(|time| sample(&load.at_time(time), meanings, nodes, task).map(drop))?;
            notices.extend(clock.trial_times().any(is_rough).then(|| {
                Notice::new(
                    "The load has a jump or a detail finer than a cell, and is taken at the nodes only, so its total may \
                     be off. Smooth it, or use a force with a signal.",
                )
            }));
            nodes.grid.planes()
        } else if is_rough(0.0) {
            rough_load::spread(&load, nodes, &problem.region, task)?.planes
        } else {
            sample(&load, meanings, nodes, task)?
        };

        let mut signalled = Vec::new();
        let mut peak_times = vec![0.0; patches.len()];
        for (index, (patch, force)) in patches.into_iter().zip(&scenario.forces).enumerate() {
            let Some(formula) = &force.signal else {
                add_patch(&mut steady, &patch, problem);
                continue;
            };
            let key = format!("force[{}].signal", index + 1);
            let signal = compile_signal(formula, problem);
            let course = Course::of(&signal, clock, &key, force.at)?;
            notices.extend(course.is_missed.then(|| {
                let text = format!("The steps are too long to follow {key}. Make it slower, or raise the resolution.");
                Notice::about(&key, text)
            }));
            peak_times[index] = course.peak_time;
            signalled.push((patch, signal));
        }

        let drive = Self {
            per_load: clock.time_step / (2.0 * scenario.material.density),
            steady: Some(steady).filter(|planes| fields::largest(planes) > 0.0),
            changing: Some(load).filter(Program::uses_time),
            signalled,
            peak_times,
        };
        Ok((drive, notices))
    }

    pub fn is_idle(&self) -> bool {
        self.steady.is_none() && self.changing.is_none() && self.signalled.is_empty()
    }

    pub fn has_changing_load(&self) -> bool {
        self.changing.is_some()
    }

    pub fn at(&self, time: f64, fault: &Fault) -> Moment {
        Moment {
            changing: self.changing.as_ref().map(|load| load.at_time(time)),
            signals: self.signalled.iter().map(|(_, signal)| fault.screened(signal.at_times(&[time])[0][0])).collect(),
        }
    }

    /// Calls `add` with columns of row `j` and parts of their B/2.
    #[inline]
    pub fn along_row(
        &self,
        problem: &Problem,
        moment: &Moment,
        j: usize,
        fault: &Fault,
        mut add: impl FnMut(usize, Vector),
    ) {
        let grid = problem.grid;
        let first = j * grid.nx;
        if let Some([bx, by]) = &self.steady {
            for (i, (bx, by)) in bx[first..first + grid.nx].iter().zip(&by[first..]).enumerate() {
                add(i, self.per_load * vector(*bx, *by));
            }
        }
        for ((patch, _), signal) in self.signalled.iter().zip(&moment.signals).filter(|(_, signal)| **signal != 0.0) {
            let peak = self.per_load * signal * patch.peak;
            patch.shares(j).for_each(|(i, share)| add(i, share * peak));
        }
        let Some(load) = &moment.changing else { return };
        let mut machine = load.machine();
        for start in (0..grid.nx).step_by(BATCH) {
            let [bx, by] = machine.run(|offset| grid.point(vector((start + offset) as f64, j as f64)));
            for i in (start..grid.nx.min(start + BATCH)).filter(|i| problem.nodes().is_solid(first + i)) {
                add(i, self.per_load * vector(fault.screened(bx[i - start]), fault.screened(by[i - start])));
            }
        }
    }
}

fn add_patch(load: &mut [Vec<f64>; 2], patch: &Patch, problem: &Problem) {
    let nodes = problem.nodes();
    for j in 0..nodes.grid.ny {
        for (node, share) in patch.shares(j).map(|(i, share)| (j * nodes.grid.nx + i, share)) {
            let solid_share = if nodes.is_solid(node) { share } else { 0.0 };
            load[0][node] += solid_share * patch.peak.x;
            load[1][node] += solid_share * patch.peak.y;
        }
    }
}

fn compile_signal(formula: &Formula, problem: &Problem) -> Program<1> {
    let mut graph = Graph::default();
    let output = graph.insert(formula, problem.scenario.material.named());
    Program::new(&graph, [output])
}

/// What a signal does early in the run.
struct Course {
    peak_time: f64,
    /// It does much between the steps that the steps do not see.
    is_missed: bool,
}

impl Course {
    fn of(signal: &Program<1>, clock: Clock, key: &str, place: Vector) -> Result<Self> {
        const FINER: u64 = 8;
        let times: Vec<f64> =
            (0..FINER * clock.early_steps().end).map(|tick| clock.time(tick) / FINER as f64).collect();
        let values: Vec<f64> = signal.at_times(&times).into_flattened();
        let at_steps: Vec<f64> = values.iter().copied().step_by(FINER as usize).collect();
        for (step, value) in at_steps.iter().enumerate() {
            finite(*value, (key, &format!("at step {step} the formula")), || place)?;
        }
        // By the trapezoidal rule, since the force of the first step counts by half.
        let size = |values: &[f64]| {
            (values.iter().map(|value| value.abs()).sum::<f64>() - values[0].abs() / 2.0) / values.len() as f64
        };
        let is_missed = at_steps.len() > 20 && (size(&at_steps) - size(&values)).abs() > MISSED_SIGNAL * size(&values);
        Ok(Self { peak_time: clock.time(first_peak(&at_steps) as u64), is_missed })
    }
}

/// The place of the first summit that is nearly as high as any.
pub(super) fn first_peak(values: &[f64]) -> usize {
    let top = values.iter().fold(0.0, |top, value| value.abs().max(top));
    let is_summit = |pair: &[f64]| pair[0].abs() >= 0.9 * top && pair[0].abs() >= pair[1].abs();
    values.windows(2).position(is_summit).unwrap_or(0)
}

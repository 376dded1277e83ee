//! The record of a run, in bounded memory, and the rates of growth and decay in it.

use super::snapshot::Snapshot;
use crate::geometry::Vector;
use crate::number::fitted_slope;
use crate::solver::{Errors, Route, Simulation};
use crate::stress::Values;

const MAX_SAMPLES: usize = 2000;
const MAX_MARKS: usize = 60;
/// Below this a relative residual is round-off, and has no slope.
const NOISE: f64 = 3e-14;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Sample {
    pub step: u64,
    pub time: f64,
    pub errors: Option<Errors>,
    /// The root mean square change of u in one step.
    pub change: Option<f64>,
    /// What the residual is relative to.
    pub scale: f64,
    pub probe: Option<Values>,
    pub route: Route,
}

impl Sample {
    pub fn take(simulation: &Simulation, snapshot: &Snapshot, probe: Option<Vector>) -> Self {
        let problem = &snapshot.problem;
        Self {
            step: simulation.steps(),
            time: simulation.time(),
            errors: problem.errors(&snapshot.fields),
            change: simulation.last_change(),
            scale: if problem.reference.is_some() { problem.scale.u } else { snapshot.fields.rms().u },
            probe: probe.map(|point| snapshot.stencil(point).values(&snapshot.fields)),
            route: simulation.route(),
        }
    }

    pub fn residual(&self) -> Option<f64> {
        self.change.map(|change| change / self.scale).filter(|residual| residual.is_finite())
    }
}

/// Something the user changed in mid-run.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Mark {
    pub step: u64,
    pub label: String,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct History {
    pub samples: Vec<Sample>,
    pub marks: Vec<Mark>,
}

impl History {
    pub fn push(&mut self, sample: Sample) {
        if self.samples.len() >= MAX_SAMPLES {
            self.thin();
        }
        self.samples.push(sample);
    }

    /// With `replace`, the mark takes the place of the last one: a slider in motion leaves a single mark.
    pub fn mark(&mut self, mark: Mark, replace: bool) {
        if replace {
            self.marks.pop();
        }
        if self.marks.len() >= MAX_MARKS {
            self.marks.remove(0);
        }
        self.marks.push(mark);
    }

    /// Forgets everything after `step`.
    pub fn rewind(&mut self, step: u64) {
        self.samples.retain(|sample| sample.step < step && sample.route != Route::DirectToSteady);
    }

    /// Keeps the extremes of the error in stretches that are short on a linear and on a logarithmic axis.
    fn thin(&mut self) {
        let last = self.samples[self.samples.len() - 1].step as f64 + 1.0;
        let stretch = |sample: &Sample| {
            let step = sample.step as f64;
            ((step / last + step.ln_1p() / last.ln_1p()) * (MAX_SAMPLES / 8) as f64) as usize
        };
        let height = |sample: &Sample| sample.errors.map(|errors| errors.u_linf).or(sample.change).unwrap_or(0.0);
        let extremes = |samples: &[Sample]| {
            let by_height = |a: &usize, b: &usize| height(&samples[*a]).total_cmp(&height(&samples[*b]));
            let kept = [(0..samples.len()).min_by(by_height), (0..samples.len()).max_by(by_height)];
            (0..samples.len())
                .filter(|index| kept.contains(&Some(*index)))
                .map(|index| samples[index])
                .collect::<Vec<_>>()
        };
        self.samples = self.samples.chunk_by(|a, b| stretch(a) == stretch(b)).flat_map(extremes).collect();
    }

    /// Steps and logarithms of the change, since the last mark and above round-off.
    pub fn recent_changes(&self) -> Vec<[f64; 2]> {
        let start = self.marks.last().map_or(0, |mark| mark.step);
        let usable =
            self.samples.iter().filter(|sample| sample.step > start && sample.residual().is_some_and(|r| r > NOISE));
        usable.filter_map(|sample| Some([sample.step as f64, sample.change?.ln()])).collect()
    }

    /// The growth per step, as a logarithm, over the second half of the present rise or fall of the residual.
    pub fn measured_rate(&self) -> Option<f64> {
        let points = self.recent_changes();
        let lowest = points.iter().min_by(|a, b| a[1].total_cmp(&b[1]))?;
        let last = points.last()?;
        let start = if last[1] > lowest[1] + 1.0 { lowest[0] } else { points[0][0] };
        let first = points.partition_point(|point| point[0] < last[0] - (last[0] - start) / 2.0);
        let points = Some(&points[first..]).filter(|points| points.len() >= 4)?;
        // A standing wave passes through zero again and again, so the line is laid over the crests.
        (0..3).try_fold(fitted_slope(points)?, |slope, _| {
            let height = |point: &[f64; 2]| point[1] - slope * (point[0] - last[0]);
            let crests = points.chunks(points.len() / 4).filter(|part| part.len() == points.len() / 4);
            fitted_slope(
                &crests
                    .filter_map(|part| part.iter().copied().max_by(|a, b| height(a).total_cmp(&height(b))))
                    .collect::<Vec<_>>(),
            )
        })
    }
}

/// How many steps to take before the next sample, for a smooth curve on either kind of axis.
pub(crate) fn sampling_stride(simulation: &Simulation) -> u64 {
    let settling = 0.05 / simulation.problem().liveliest_rate();
    let step = simulation.steps() as f64;
    (step / 16.0).min(settling.max(step / 400.0)).max(1.0) as u64
}

/// Runs to the end, and records the way there.
pub(crate) fn record(simulation: &mut Simulation, history: &mut History) {
    loop {
        history.push(Sample::take(simulation, &Snapshot::of(simulation), None));
        if simulation.halt().is_some() {
            return;
        }
        simulation.run_for(sampling_stride(simulation));
    }
}

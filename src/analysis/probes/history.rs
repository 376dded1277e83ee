//! The record of a run, in bounded memory, and the rates of growth and decay in it.

use super::snapshot::Snapshot;
use crate::geometry::Vector;
use crate::number::fitted_slope;
use crate::solver::{Errors, Impact, LatticeNorm, Problem, Simulation, SolveRoute, WaveEnergy, WaveSource};
use crate::stress::PointValues;

const MAX_SAMPLES: usize = 2000;
/// A seismogram needs several samples for each crest.
const MAX_SAMPLES_OF_WAVES: usize = 6000;
const MAX_MARKS: usize = 60;
/// Waves grow for certain once their energy is this many times the conserved norm.
const CLEAR_GROWTH: f64 = 1e3;
/// The second half of these has a crest of the residual in each of its quarters.
const LEAST_SWINGS: f64 = 4.0;
/// Below this a relative residual is round-off, and has no slope.
const NOISE: f64 = 3e-14;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HistorySample {
    pub step: u64,
    pub time: f64,
    pub errors: Option<Errors>,
    /// The root mean square change of u in one step.
    pub change: Option<f64>,
    /// What the residual is relative to.
    pub scale: f64,
    pub norm: Option<LatticeNorm>,
    /// One for each probe.
    pub probes: Vec<PointValues>,
    /// For waves, whose exact solution changes.
    pub exact_at_probe: Option<PointValues>,
    /// For waves.
    pub energy: Option<WaveEnergy>,
    pub route: SolveRoute,
}

impl HistorySample {
    pub fn take(simulation: &Simulation, snapshot: &Snapshot, probes: &[Vector]) -> Self {
        let problem = &snapshot.problem;
        let at_probe = |point: &Vector| match snapshot.wall_stress {
            Some(_) => snapshot.values_at(*point),
            None => snapshot.stencil(*point).values(&snapshot.fields),
        };
        Self {
            step: simulation.steps(),
            time: simulation.time(),
            errors: snapshot.errors(),
            energy: snapshot.fields.energy(),
            change: simulation.last_change(),
            norm: simulation.norm(),
            scale: if problem.steady_reference().is_some() { problem.scale().u } else { snapshot.fields.rms().u },
            probes: probes.iter().map(at_probe).collect(),
            exact_at_probe: probes
                .first()
                .copied()
                .zip(snapshot.exact.as_deref())
                .map(|(point, (exact, _))| snapshot.stencil(point).values(exact)),
            route: simulation.route(),
        }
    }

    /// The values at the first probe.
    pub fn probe(&self) -> Option<PointValues> {
        self.probes.first().copied()
    }

    pub fn residual(&self) -> Option<f64> {
        self.change.map(|change| change / self.scale).filter(|residual| residual.is_finite())
    }
}

/// Something the user changed in mid-run.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HistoryMark {
    pub step: u64,
    pub label: String,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct History {
    pub samples: Vec<HistorySample>,
    pub marks: Vec<HistoryMark>,
    /// The latest impact that the user gave to the waves, with its time.
    pub impact: Option<(Impact, f64)>,
}

impl History {
    pub fn push(&mut self, sample: HistorySample) {
        match (sample.energy, self.samples.len()) {
            (None, MAX_SAMPLES..) => self.thin(),
            (Some(_), MAX_SAMPLES_OF_WAVES..) => self.thin_evenly(),
            _ => {}
        }
        self.samples.push(sample);
    }

    /// With `replace`, the mark takes the place of the last one, so that dragging a slider leaves a single mark.
    pub fn mark(&mut self, mark: HistoryMark, replace: bool) {
        if replace {
            self.marks.pop();
        }
        if self.marks.len() >= MAX_MARKS {
            self.marks.remove(0);
        }
        self.marks.push(mark);
    }

    pub fn is_of_waves(&self) -> bool {
        self.samples.last().is_some_and(|sample| sample.energy.is_some())
    }

    /// The sources whose fronts and arrivals are shown: the latest impact, or else the problem's own sources.
    pub fn sources(&self, problem: &Problem) -> Vec<WaveSource> {
        match self.impact {
            Some((impact, time)) => vec![WaveSource::point(impact.place(), time)],
            None => problem.sources().to_vec(),
        }
    }

    /// Forgets everything after `step`.
    pub fn rewind(&mut self, step: u64) {
        self.samples.retain(|sample| sample.step < step && sample.route != SolveRoute::DirectToSteady);
    }

    /// Splits the steps into equal intervals, and keeps the first sample of each.
    fn thin_evenly(&mut self) {
        let interval = self.samples.last().map_or(0, |last| last.step) / (MAX_SAMPLES_OF_WAVES as u64 * 2 / 3) + 1;
        self.samples.dedup_by_key(|sample| sample.step / interval);
    }

    /// Steps and logarithms of the amplitude of waves, while it clearly grows.
    pub fn growing_amplitudes(&self) -> Vec<[f64; 2]> {
        let start = self.marks.last().map_or(0, |mark| mark.step);
        let point = |sample: &HistorySample| {
            let WaveEnergy { physical, conserved } = sample.energy?;
            (physical > CLEAR_GROWTH * conserved?.abs()).then(|| [sample.step as f64, physical.ln() / 2.0])
        };
        self.samples.iter().filter(|sample| sample.step > start).filter_map(point).collect()
    }

    /// Keeps the least and the greatest error in intervals that are short on both a linear and a logarithmic axis.
    fn thin(&mut self) {
        let last = self.samples[self.samples.len() - 1].step as f64 + 1.0;
        let interval = |sample: &HistorySample| {
            let step = sample.step as f64;
            ((step / last + step.ln_1p() / last.ln_1p()) * (MAX_SAMPLES / 8) as f64) as usize
        };
        let height =
            |sample: &HistorySample| sample.errors.map(|errors| errors.u_linf).or(sample.change).unwrap_or(0.0);
        let extremes = |samples: &[HistorySample]| {
            let by_height = |a: &usize, b: &usize| height(&samples[*a]).total_cmp(&height(&samples[*b]));
            let kept = [(0..samples.len()).min_by(by_height), (0..samples.len()).max_by(by_height)];
            (0..samples.len())
                .filter(|index| kept.contains(&Some(*index)))
                .map(|index| samples[index].clone())
                .collect::<Vec<_>>()
        };
        self.samples = self.samples.chunk_by(|a, b| interval(a) == interval(b)).flat_map(extremes).collect();
    }

    /// Steps and logarithms of the change, since the last mark and above round-off.
    pub fn recent_changes(&self) -> Vec<[f64; 2]> {
        let start = self.marks.last().map_or(0, |mark| mark.step);
        let usable =
            self.samples.iter().filter(|sample| sample.step > start && sample.residual().is_some_and(|r| r > NOISE));
        usable.filter_map(|sample| Some([sample.step as f64, sample.change?.ln()])).collect()
    }

    /// The growth per step, as a logarithm, over the second half of the present rise or fall of the residual.
    pub fn measured_rate(&self, problem: &Problem) -> Option<f64> {
        if self.is_of_waves() {
            let points = self.growing_amplitudes();
            return fitted_slope(&points[points.len() / 2..]);
        }
        let points = self.recent_changes();
        let lowest = points.iter().min_by(|a, b| a[1].total_cmp(&b[1]))?;
        let last = points.last()?;
        // The residual of a run that swings rises again and again, so only several whole swings show its rate.
        let swing = problem.as_static().and_then(|problem| problem.steps_of_a_swing());
        let start = if swing.is_none() && last[1] > lowest[1] + 1.0 { lowest[0] } else { points[0][0] };
        if swing.is_some_and(|steps| last[0] - start < LEAST_SWINGS * steps) {
            return None;
        }
        let first = points.partition_point(|point| point[0] < last[0] - (last[0] - start) / 2.0);
        let points = Some(&points[first..]).filter(|points| points.len() >= 4)?;
        // A standing wave passes through zero again and again, so the line is fitted to the crests.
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
    let problem = simulation.problem();
    if let Problem::Waves(waves) = &**problem {
        let timing = waves.timing;
        let for_crests = (timing.steps_per_crossing / 200.0).max(timing.steps as f64 / 4000.0);
        let for_growth = problem.growth_rate().map_or(f64::INFINITY, f64::recip);
        return for_crests.min(for_growth).max(1.0) as u64;
    }
    let settling = 0.05 / problem.natural_rate().max(problem.slowest_mode().rate().abs());
    let step = simulation.steps() as f64;
    (step / 16.0).min(settling.max(step / 400.0)).max(1.0) as u64
}

/// Runs to the end, and records the history.
pub(crate) fn record(simulation: &mut Simulation, history: &mut History) {
    loop {
        history.push(HistorySample::take(simulation, &Snapshot::of(simulation), &[]));
        if simulation.halt().is_some() {
            return;
        }
        simulation.run_for(sampling_stride(simulation));
    }
}

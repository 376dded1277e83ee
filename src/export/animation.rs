//! A run as an animated GIF.

use std::io;
use std::path::Path;

use super::atomic;
use super::raster;
use super::sheet::{PictureSize, Sheet};
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::Error;
use crate::error::Result;
use crate::figure::body::colour_range::ColourRangeTracker;
use crate::figure::body::field::FieldPanel;
use crate::number::grouped;
use crate::scenario::Scenario;
use crate::scenario::formula::Formula;
use crate::solver::{Ability, Impact, Perturbation, Problem, Simulation, Status};
use crate::task::Task;

const FRAMES: u64 = 40;
/// In hundredths of a second; the last frame stays longer.
const DELAYS: [u16; 2] = [8, 150];
/// The picture has stopped changing visibly after this many times the slowest decay time.
const DECAY_TIMES: f64 = 5.0;

/// About half a minute of stepping.
const MOST_BATCHES: u64 = 400;

/// Waves keep changing, and get more frames, at even times.
const FRAMES_OF_WAVES: u64 = 80;

/// The run to animate.
#[derive(Clone, Copy)]
pub(crate) struct AnimatedRun<'a> {
    /// Its problem is run again from the start.
    pub end: &'a Snapshot,
    /// `None` runs until the picture stops changing, or for the duration of the waves.
    pub steps: Option<u64>,
    /// The impact that starts the waves.
    pub impact: Option<Impact>,
    /// Whether the file carries the scenario.
    pub with_scenario: bool,
}

impl AnimatedRun<'_> {
    /// A beam may need hours of steps, so the animation of a body with walls stops early and ends with the steady
    /// state.
    fn is_cut_short(&self) -> bool {
        let problem = &self.end.problem;
        self.steps.is_none() && problem.scenario.can(Ability::Reactions) && !problem.is_unstable()
    }

    /// The step of each frame.
    fn targets(&self) -> Vec<u64> {
        let problem = &self.end.problem;
        let slow_bending = if problem.scenario.can(Ability::PredictRate) { 1.0 } else { 4.0 };
        let most = if self.is_cut_short() { MOST_BATCHES * problem.steps_per_batch() } else { u64::MAX };
        let (frames, power, usual) = match &**problem {
            Problem::Waves(waves) => (FRAMES_OF_WAVES, 1, waves.timing.steps),
            Problem::Static(problem) => {
                (FRAMES, 2, most.min((slow_bending * DECAY_TIMES / problem.expected_rate()) as u64))
            }
        };
        let steps = self.steps.unwrap_or(usual) as f64;
        let mut targets: Vec<u64> =
            (0..=frames).map(|frame| (steps * (frame as f64 / frames as f64).powi(power)) as u64).collect();
        targets.dedup();
        targets
    }
}

pub(crate) fn save(path: &Path, run: AnimatedRun, panels: &[FieldPanel], size: PictureSize, task: &Task) -> Result<()> {
    let end = run.end;
    let problem = &end.problem;
    let mut simulation = Simulation::start(problem.clone());
    if let Some(impact) = run.impact {
        simulation.perturb(Perturbation::Impact(impact));
    }

    // A fixed colour range shows how the field grows. An unstable run has none, or its earlier frames would be blank.
    let is_settling = !problem.is_unstable() && !problem.scenario.is_dynamic();
    let starts_at_rest = problem.scenario.initial.iter().all(Formula::is_zero);
    let lock = |panel: &FieldPanel| {
        let top = |snapshot: &Snapshot| panel.figure(snapshot, None, 64).bars[0].range()[1];
        let start = if starts_at_rest { 0.0 } else { top(&Snapshot::of(&simulation)) };
        FieldPanel { lock: is_settling.then(|| if start == 1.0 { top(end) } else { top(end).max(start) }), ..*panel }
    };
    let panels: Vec<FieldPanel> = panels.iter().map(lock).collect();
    let mut colour_ranges = ColourRangeTracker::default();
    let targets = run.targets();
    let steps = targets.last().copied().unwrap_or_default();

    let mut gif = GifWriter::new(path, run.with_scenario.then(|| run.end.scenario()), size)?;
    for (index, target) in targets.iter().enumerate() {
        task.report(index as f64 / targets.len() as f64)?;
        let skips = run.is_cut_short() && *target == steps;
        if skips { simulation.solve_directly(None, task) } else { simulation.go_to(*target, task) }?;
        let moment = if skips {
            "skipped to the steady state".to_owned()
        } else {
            format!("step {}", grouped(simulation.steps()))
        };
        let snapshot = Snapshot::of(&simulation);
        let sheet = Sheet::fields(&snapshot, &colour_ranges.follow(&panels, &snapshot, None), None, size, &moment);
        let is_last = *target == steps || simulation.status() == Status::Diverged;
        gif.add(&sheet, DELAYS[usize::from(is_last)])?;
        if is_last {
            break;
        }
    }
    gif.finish()
}

/// The frames are slow to compute, so they are collected in memory. A killed program then leaves no temporary file.
pub(super) struct GifWriter<'a> {
    path: &'a Path,
    size: PictureSize,
    encoder: gif::Encoder<Vec<u8>>,
}

impl<'a> GifWriter<'a> {
    pub fn new(path: &'a Path, scenario: Option<&Scenario>, size: PictureSize) -> Result<Self> {
        atomic::check_writable(path)?;
        let start = || {
            let [width, height] = size.0.map(|side| side as u16);
            let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[])?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            if let Some(scenario) = scenario {
                encoder.write_raw_extension(gif::Extension::Comment.into(), &[scenario.to_toml().as_bytes()])?;
            }
            Ok(encoder)
        };
        Ok(Self { path, size, encoder: start().map_err(|error| explain(path, error))? })
    }

    /// `delay` is in hundredths of a second.
    pub fn add(&mut self, sheet: &Sheet, delay: u16) -> Result<()> {
        let [width, height] = self.size.0.map(|side| side as u16);
        let mut pixels = raster::paint(&sheet.draw(self.size), self.size.0);
        let frame = gif::Frame { delay, ..gif::Frame::from_rgba_speed(width, height, &mut pixels, 15) };
        self.encoder.write_frame(&frame).map_err(|error| explain(self.path, error))
    }

    pub fn finish(self) -> Result<()> {
        atomic::write_bytes(self.path, &self.encoder.into_inner().map_err(|error| explain(self.path, error))?)
    }
}

fn explain(path: &Path, error: gif::EncodingError) -> Error {
    atomic::explain(path, &io::Error::other(error))
}

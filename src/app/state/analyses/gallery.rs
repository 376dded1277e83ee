//! The gallery's thumbnails. Each is a real run of its preset, computed when the gallery is open.

use std::sync::Arc;

use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::probes::snapshot::Snapshot;
use crate::app::state::Waker;
use crate::app::state::background::job::{Job, ResultSender};
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::body::field::FieldPanel;
use crate::scenario::formula::Formula;
use crate::scenario::presets::{PRESETS, Preset};
use crate::solver::least_resolution;
use crate::solver::{Ability, Perturbation, Simulation};
use crate::task::Task;

pub(in crate::app) const FRAMES: usize = 14;
const PIXELS: usize = 208;
/// The highest resolution of a thumbnail, and a lower one for presets that must step to every frame.
const RESOLUTION: usize = 96;
const STEPPED_RESOLUTION: usize = 72;

const RESOLUTION_OF_WAVES: usize = 160;

/// A frame is kept only if its field reaches this fraction of the colour range.
const FAINTEST: f64 = 0.35;

type ThumbnailFrames = Arc<[Figure]>;

pub(in crate::app) struct Gallery(Job<(), Vec<ThumbnailFrames>>);

impl Gallery {
    pub fn new(waker: &Waker) -> Self {
        Self(Job::new(waker))
    }

    pub fn follow(&mut self, is_open: bool) {
        if is_open { self.0.request((), |(), results| render_thumbnails(results)) } else { self.0.stop() }
    }

    /// The frames of a preset, as far as they are ready.
    pub fn frames(&self, preset: usize) -> &[Figure] {
        self.0.latest().map_or(&[], |all_frames| &all_frames[preset])
    }
}

fn panel(preset: &Preset) -> FieldPanel {
    let quantity = match preset.name {
        "trig" | "separable" => Quantity::Ux,
        "whirl" | "marble" | "ripples" => Quantity::Sxy,
        "arch" => Quantity::Principal,
        "cantilever" | "release" | "tuning-fork" => Quantity::Deformed,
        "gaussian" | "lame" | "perforated" | "pores" | "steel-sheet" | "cook" | "l-bracket" | "nafems-le1"
        | "footing" | "fillet" | "hertz" => Quantity::VonMises,
        "point-source" | "rayleigh" | "lamb" | "scattering" => Quantity::Speed,
        "ringing-bar" | "manufactured-wave" | "past-the-limit" => Quantity::Vx,
        _ => Quantity::Sxx,
    };
    FieldPanel {
        source: if preset.name.ends_with("unstable") { FieldSource::Error } else { FieldSource::Computed },
        ..FieldPanel::new(quantity)
    }
}

/// With `count` 1, only the last frame.
fn frames(preset: &Preset, count: usize, task: &Task) -> Result<ThumbnailFrames> {
    let scenario = preset.scenario();
    if scenario.is_dynamic() {
        return frames_of_waves(preset, count, task);
    }
    let finest = if scenario.can(Ability::GoDirectlyToStep) { RESOLUTION } else { STEPPED_RESOLUTION };
    let resolution = scenario.resolution().min(finest).max(least_resolution(&scenario, &scenario.region()));
    let mut simulation = Simulation::new(&scenario.with_resolution(resolution))?;
    let problem = simulation.problem().clone();
    let draw = |panel: &FieldPanel, simulation: &Simulation| panel.figure(&Snapshot::of(simulation), None, PIXELS);

    let mut end = Simulation::start(problem.clone());
    if problem.scenario.initial.iter().all(Formula::is_zero) {
        end.solve_directly(None, task)?;
    }
    if problem.is_unstable() {
        end.perturb(Perturbation::WorstMode);
        end.advance((5.0 / problem.slowest_mode().rate()) as u64);
    }
    let mut panel = panel(preset);
    let last = draw(&panel, &end);
    panel.lock = if problem.is_unstable() { None } else { Some(last.bars[0].range()[1]) };
    let mut frames = Vec::new();
    for frame in 1..count {
        let step = (2.5 / problem.natural_rate() * (frame as f64 / count as f64).powi(3)) as u64 + 1;
        simulation.go_to(step, task)?;
        // Skip the faint first frames, so that a thumbnail never looks empty.
        let size = panel.present_size(&Snapshot::of(&simulation));
        if panel.lock.is_none_or(|top| size >= FAINTEST * top) {
            frames.push(draw(&panel, &simulation));
        }
    }
    frames.push(last);
    Ok(frames.into())
}

/// The animation ends while the wave pattern is still simple, or as an unstable run blows up.
fn frames_of_waves(preset: &Preset, count: usize, task: &Task) -> Result<ThumbnailFrames> {
    let scenario = preset.scenario();
    let resolution = scenario.resolution().min(RESOLUTION_OF_WAVES);
    let mut simulation = Simulation::new(&scenario.with_resolution(resolution))?;
    let share = if simulation.is_stable() { 0.6 } else { 0.25 };
    let last = share * simulation.problem().expected_steps();
    let frame = |frame: usize| {
        simulation.go_to((last * (0.25 + 0.75 * frame as f64 / count as f64)) as u64, task)?;
        Ok(panel(preset).figure(&Snapshot::of(&simulation), None, PIXELS))
    };
    (1..=count).map(frame).collect()
}

/// Still pictures come first, so that the gallery is full at once.
fn render_thumbnails(results: &ResultSender<Vec<ThumbnailFrames>>) {
    let mut all_frames = vec![ThumbnailFrames::default(); PRESETS.len()];
    for count in [1, FRAMES] {
        for (index, preset) in PRESETS.iter().enumerate() {
            let Ok(frames) = frames(preset, count, &results.task) else { return };
            all_frames[index] = frames;
            results.send(all_frames.clone());
        }
    }
}

#[test]
fn no_frame_of_any_film_is_blank() {
    for preset in &PRESETS {
        // Stepping to every frame would take a minute.
        let count = if preset.scenario().can(Ability::GoDirectlyToStep) { FRAMES } else { 1 };
        for frame in frames(preset, count, &Task::default()).unwrap().iter() {
            let colours = frame.image.as_ref().map(|(image, _)| &image.pixels);
            let greens = || colours.unwrap().iter().filter(|colour| colour[3] > 0).map(|colour| colour[1]);
            assert!(greens().max().unwrap() - greens().min().unwrap() > 40, "{}", preset.name);
        }
    }
}

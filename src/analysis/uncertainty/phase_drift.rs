//! A body that vibrates for many periods. A small error of its frequency then makes lattices differ widely at any one
//! moment, although each shows the right motion.

use serde::Serialize;

use super::richardson::{ROACHES_MARGIN, error_per_change};
use crate::analysis::probes::record::ProbeRecord;
use crate::analysis::probes::spectrum::Oscillation;
use crate::error::Result;
use crate::geometry::{Axis, Vector};
use crate::scenario::Scenario;
use crate::solver::waves::WaveProblem;
use crate::solver::{Fields, Simulation, SolveMethod};
use crate::task::Task;

/// The motion is one vibration if a sine wave explains this share of it, over at least this many periods.
const LEAST_SHARE: f64 = 0.8;
const LEAST_PERIODS: f64 = 0.9;
/// A body cannot vibrate as a whole before the waves have crossed it this many times.
const LEAST_CROSSINGS: f64 = 3.0;
/// The amplitudes of two lattices may differ by this share.
const SAME_AMPLITUDE: f64 = 0.2;
const SAMPLES: u64 = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct PhaseDrift {
    /// On this lattice, in cycles per unit of time.
    pub frequency: f64,
    /// Relative.
    pub error: f64,
}

impl PhaseDrift {
    /// The assumed order of the frequency. Clamped corners keep it below 2.
    pub(super) fn order(problem: &WaveProblem) -> f64 {
        if problem.has_staircase() { 1.0 } else { 1.5 }
    }

    /// Follows the point that moves most in `fields`, on this lattice and on the `other`. `None` unless both show the
    /// same vibration.
    pub(super) fn of(
        problem: &WaveProblem,
        fields: &Fields,
        scenario: &Scenario,
        other: usize,
        task: &Task,
    ) -> Result<Option<Self>> {
        let length = |node: &usize| fields.values(*node).u.length();
        let farthest = fields.nodes().all().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
        if scenario.is_open() || scenario.duration() < LEAST_CROSSINGS * scenario.crossing_time() {
            return Ok(None);
        }
        let at = fields.grid.position(farthest);
        let Some(own) = vibration(scenario, at, task)? else { return Ok(None) };
        let Some(there) = vibration(&scenario.clone().with_resolution(other), at, task)? else { return Ok(None) };
        let per_change = error_per_change(problem.grid.nx as f64 / other as f64, Self::order(problem));
        let error = ROACHES_MARGIN * per_change * (there.frequency / own.frequency - 1.0).abs();
        Ok(((there.amplitude / own.amplitude - 1.0).abs() <= SAME_AMPLITUDE)
            .then_some(Self { frequency: own.frequency, error }))
    }
}

fn vibration(scenario: &Scenario, at: Vector, task: &Task) -> Result<Option<Oscillation>> {
    let simulation = Simulation::set_up(scenario, SolveMethod::Steps, task)?;
    let steps = simulation.problem().expected_steps() as u64;
    let record = ProbeRecord::of_run(simulation, &[at], steps, steps.div_ceil(SAMPLES), task)?;
    let along = |axis: Axis| {
        Oscillation::strongest(&record.rows.iter().map(|row| [row.time, row.values[0].u[axis]]).collect::<Vec<_>>())
    };
    let strongest = Axis::BOTH.into_iter().filter_map(along).max_by(|a, b| a.amplitude.total_cmp(&b.amplitude));
    Ok(strongest.filter(|found| found.share >= LEAST_SHARE && found.frequency * scenario.duration() >= LEAST_PERIODS))
}

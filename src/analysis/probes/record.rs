//! The values at some points in every step of waves. Unlike a [history](super::history), it has every step that fits.

use super::interpolation::Interpolation;
use crate::error::{Error, Result};
use crate::geometry::Vector;
use crate::solver::Simulation;
use crate::stress::PointValues;
use crate::task::Task;

/// More values than this would not fit in memory, or in a spreadsheet.
const MOST_VALUES: f64 = 2e6;

pub(crate) struct ProbeRecord {
    pub rows: Vec<ProbeRow>,
}

pub(crate) struct ProbeRow {
    pub step: u64,
    pub time: f64,
    /// One for each point.
    pub values: Vec<PointValues>,
}

impl ProbeRecord {
    /// The least number of steps between two rows, for a run of this many.
    pub fn least_stride(steps: u64, points: usize) -> u64 {
        (steps as f64 * points as f64 / MOST_VALUES).ceil().max(1.0) as u64
    }

    /// Tells the user if the `stride` is larger than the one that was `wanted`.
    pub fn thinning(stride: u64, wanted: u64) -> Option<String> {
        (stride > wanted)
            .then(|| format!("The probes' file would be too large, so it has a row after every {stride} steps."))
    }

    /// Runs on to a step, with a row after every `stride` steps.
    pub fn of_run(mut simulation: Simulation, points: &[Vector], end: u64, stride: u64, task: &Task) -> Result<Self> {
        let stencils: Vec<_> = points.iter().map(|at| Interpolation::new(simulation.problem().nodes(), *at)).collect();
        let nodes: Vec<usize> = stencils.iter().flat_map(|stencil| &stencil.terms).map(|(node, _)| *node).collect();
        let mut rows = Vec::new();
        loop {
            let mut at_nodes = simulation.at_nodes(&nodes).into_iter();
            let interpolated = |stencil: &Interpolation| {
                stencil.terms.iter().zip(&mut at_nodes).map(|((_, weight), values)| *weight * values).sum()
            };
            let values = stencils.iter().map(interpolated).collect();
            rows.push(ProbeRow { step: simulation.steps(), time: simulation.time(), values });
            let before = simulation.steps();
            if before >= end {
                return Ok(Self { rows });
            }
            task.report(before as f64 / end as f64)?;
            simulation.advance(stride.min(end - before));
            if simulation.steps() == before {
                return Err(Error::failed("the run has stopped before its end"));
            }
        }
    }
}

//! How far a run that is stepping has still to go.

use std::sync::Arc;

use super::lattices::{Lattices, QUICK};
use super::snapshot::Snapshot;
use crate::error::Result;
use crate::solver::{Fields, Problem, Simulation};
use crate::task::Task;

/// The steady state that a stable run is heading for.
#[derive(Debug)]
pub(crate) struct Destination {
    pub steady: Snapshot,
    /// The decay per step of the last of the way.
    rate: f64,
}

impl Destination {
    pub fn of(problem: &Arc<Problem>, task: &Task) -> Result<Self> {
        Ok(Self { steady: steady_state(problem.clone(), task)?, rate: settling_rate(problem, task)? })
    }

    /// The root mean square of what the displacement lacks, as a share of the whole way.
    pub fn distance(&self, fields: &Fields) -> f64 {
        let Snapshot { problem, fields: steady, .. } = &self.steady;
        // Without a load the steady state is zero, and the scale is that of the start.
        let whole = if problem.heads_for_reference() { problem.scale.u } else { steady.rms().u };
        fields.distance(steady).0.u / whole.max(f64::MIN_POSITIVE)
    }

    pub fn steps_to_cover(&self, distance: f64) -> f64 {
        (distance / self.steady.problem.scenario.run.tolerance).ln().max(0.0) / self.rate
    }
}

/// About how many steps lead from the start to the steady state.
pub(crate) fn steps_to_settle(problem: &Arc<Problem>, task: &Task) -> Result<f64> {
    Ok(-problem.scenario.run.tolerance.ln() / settling_rate(problem, task)?)
}

/// With walls it is found on a coarse lattice. A step covers a pseudo-time in proportion to Δx².
fn settling_rate(problem: &Arc<Problem>, task: &Task) -> Result<f64> {
    if let Some(rate) = problem.known_settling_rate() {
        return Ok(rate);
    }
    let scenario = problem.scenario_as_run();
    let draft = Lattices::new(&scenario, &problem.region).draft(QUICK);
    let coarse = draft.and_then(|resolution| Problem::new(&scenario.clone().with_resolution(resolution), task).ok());
    let coarse = coarse.map_or_else(|| problem.clone(), Arc::new);
    let rate = coarse.settling_rate_towards(&steady_state(coarse.clone(), task)?.fields, task)?;
    Ok(rate * (problem.grid.dx / coarse.grid.dx).powi(2))
}

fn steady_state(problem: Arc<Problem>, task: &Task) -> Result<Snapshot> {
    let mut simulation = Simulation::start(problem);
    simulation.jump(None, task)?;
    Ok(Snapshot::of(&simulation))
}

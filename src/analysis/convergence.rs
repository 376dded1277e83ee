//! Grid studies: the errors on a series of lattices, and the orders that they show.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::fem::{self, FemErrors};
use super::norm::Norm;
use crate::error::{Error, Result};
use crate::number::{fitted_slope, geometric};
use crate::scenario::Scenario;
use crate::solver::{Ability, Errors, Origin, Parameters, Problem, Simulation, Status};
use crate::task::Task;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// Take the steps
    Steps,
    /// Solve the lattice equations without stepping: the same answer, sooner
    #[default]
    Direct,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Row {
    pub resolution: usize,
    pub spacing: f64,
    pub errors: Errors,
    pub status: Status,
    pub stable: bool,
    /// Counted when stepping; otherwise what stepping would need, by the slowest decay.
    #[serde(skip)]
    pub node_updates: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fem: Option<FemErrors>,
    #[serde(skip)]
    pub origin: Origin,
    #[serde(skip)]
    pub notices: Vec<String>,
    /// Errors below this are round-off, or what is left of the transient.
    #[serde(skip)]
    floor: f64,
}

/// The relative error that round-off alone can leave. It grows with the condition of the lattice equations, as N².
fn round_off_at(resolution: usize) -> f64 {
    1e-11 + 1e-15 * (resolution as f64).powi(2)
}

impl Row {
    pub fn new(scenario: &Scenario, resolution: usize, method: Method, with_fem: bool, task: &Task) -> Result<Self> {
        let scenario = scenario.clone().with_resolution(resolution);
        let no_reference =
            || Error::input("a body with walls has no reference to measure errors against: give it an exact solution");
        // This comes before any fault of the lattice, whose mending would be in vain.
        if !scenario.can(Ability::Compare) {
            return Err(no_reference());
        }
        let problem = Arc::new(Problem::new(&scenario, task)?);
        let reference = problem.reference.as_ref().ok_or_else(no_reference)?;
        let fem = with_fem.then(|| fem::solve(&problem, task)).transpose()?;
        let mut simulation = Simulation::start(problem.clone());
        let expected_steps = problem.expected_steps();
        match method {
            Method::Direct => simulation.jump(None, task)?,
            Method::Steps => {
                while simulation.halt().is_none() {
                    task.report((simulation.steps() as f64 / expected_steps).min(0.99))?;
                    simulation.run_for(problem.steps_per_blink());
                }
            }
        }
        let steps = (method == Method::Steps).then(|| simulation.steps());
        let round_off = round_off_at(resolution);
        Ok(Self {
            resolution,
            spacing: problem.grid.dx,
            errors: simulation.fields().errors(&reference.fields, problem.scale),
            status: simulation.status(),
            stable: simulation.is_stable(),
            node_updates: steps.map_or(expected_steps, |steps| steps as f64) * problem.grid.nodes() as f64,
            steps,
            fem,
            origin: reference.origin,
            notices: simulation.notices().map(String::from).collect(),
            floor: if method == Method::Steps { round_off.max(10.0 * scenario.run.tolerance) } else { round_off },
        })
    }

    pub fn norm(&self, norm: Norm) -> Option<f64> {
        norm.of(&self.errors, self.fem)
    }

    pub fn counts_in_fit(&self, norm: Norm) -> bool {
        self.status != Status::Diverged && self.norm(norm).is_some_and(|error| error > self.floor)
    }
}

/// The least-squares slope of one norm against the spacing, in logarithms.
pub(crate) fn order(rows: &[Row], norm: Norm) -> Option<f64> {
    let usable = rows.iter().filter(|row| row.counts_in_fit(norm));
    fitted_slope(&usable.filter_map(|row| Some([row.spacing.ln(), row.norm(norm)?.ln()])).collect::<Vec<_>>())
}

/// The scenario with "auto" settled, so that it is not searched for on every lattice.
pub(crate) fn with_fixed_e_tilde(scenario: &Scenario) -> Result<Scenario> {
    Ok(scenario.clone().with_e_tilde(Parameters::of(scenario)?.point.e_tilde))
}

pub(crate) fn study(
    scenario: &Scenario,
    resolutions: &[usize],
    method: Method,
    with_fem: bool,
    task: &Task,
) -> Result<Vec<Row>> {
    let scenario = with_fixed_e_tilde(scenario)?;
    resolutions.iter().map(|resolution| Row::new(&scenario, *resolution, method, with_fem, task)).collect()
}

/// Five lattices that suit the scenario's shape.
pub(crate) fn usual_resolutions(scenario: &Scenario) -> Vec<usize> {
    let wanted = if scenario.has_walls() { [32, 48, 64, 96, 128] } else { [20, 40, 60, 80, 100] };
    let mut fitting: Vec<_> = wanted.into_iter().filter_map(|n| scenario.nearest_whole_resolution(n)).collect();
    fitting.dedup();
    fitting
}

/// Ẽ and the steady L2 error of the displacement, along a range of Ẽ. The error is NaN where there are no rates.
pub(crate) fn error_along_e_tilde(
    scenario: &Scenario,
    [low, high]: [f64; 2],
    count: usize,
    task: &Task,
) -> Result<Vec<[f64; 2]>> {
    let measure = |e_tilde: f64| {
        let row =
            Row::new(&scenario.clone().with_e_tilde(e_tilde), scenario.lattice.resolution, Method::Direct, false, task);
        task.check().map(|()| [e_tilde, row.map_or(f64::NAN, |row| row.errors.u_l2)])
    };
    let sweep = |low, high, count| {
        geometric(low, high, count).collect::<Vec<_>>().into_par_iter().map(measure).collect::<Result<Vec<_>>>()
    };
    let mut points = sweep(low, high, count)?;
    // The dip is narrow, so it is sampled again.
    if let Some([e_tilde, _]) = lowest(&points) {
        let ratio = (high / low).powf(1.0 / count as f64);
        points.extend(sweep(e_tilde / ratio, e_tilde * ratio, 14)?);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    Ok(points)
}

pub(crate) fn lowest(points: &[[f64; 2]]) -> Option<[f64; 2]> {
    points.iter().copied().filter(|point| point[1].is_finite()).min_by(|a, b| a[1].total_cmp(&b[1]))
}

//! The other lattices that an answer is checked on.

use std::f64::consts::SQRT_2;

use crate::analysis::lattice_choice::LatticeChooser;
use crate::error::{Error, Result};
use crate::geometry::Region;
use crate::scenario::Scenario;
use crate::solver::{DirectCost, Problem};
use crate::task::Task;

/// A finer lattice gives a far better estimate than a coarser one. One twice as fine is used if it is estimated to take
/// at most this many seconds.
const MOST_FOR_DOUBLE: f64 = 1.5;
/// A lattice up to four times as fine is used if it takes at most this many seconds.
const MOST_FOR_MORE: f64 = 0.25;
/// If the answer itself is estimated to take longer than this many seconds, compare with lattices 1/2 and 1/3 as fine.
/// They must still have `ROOM_WHEN_COSTLY` times the least resolution.
const COSTLY: f64 = 3.0;
const ROOM_WHEN_COSTLY: f64 = 3.0;
const FINEST: f64 = 4.0;
/// Any two of the resolutions must differ by this factor, or their difference would show only scatter.
const LEAST_RATIO: f64 = 1.15;

/// The results of `solve` on the first `count` lattices that fit the body and can be solved, each with its resolution.
/// The `ratios` are to the resolution of the `scenario`.
///
/// # Errors
/// If there is none, or the task is cancelled.
pub(crate) fn on_other_lattices<T>(
    scenario: &Scenario,
    region: &Region,
    ratios: impl IntoIterator<Item = f64>,
    count: usize,
    task: &Task,
    solve: impl Fn(&Scenario, &Task) -> Result<T>,
) -> Result<Vec<(usize, T)>> {
    let lattices = LatticeChooser::new(scenario, region);
    let own = scenario.resolution();
    let mut tried = vec![own];
    let mut found = Vec::new();
    let mut reason = "no other lattice fits this body".to_owned();
    for resolution in ratios.into_iter().filter_map(|ratio| lattices.near(ratio * own as f64)) {
        let is_apart = |other: &usize| resolution.max(*other) as f64 >= LEAST_RATIO * resolution.min(*other) as f64;
        if found.len() == count || !tried.iter().all(is_apart) {
            continue;
        }
        tried.push(resolution);
        match solve(&scenario.clone().with_resolution(resolution), &task.share(found.len(), count)) {
            Ok(result) => found.push((resolution, result)),
            Err(error) => reason = task.check().map(|()| error.to_string())?,
        }
    }
    if found.is_empty() {
        return Err(Error::failed(format!("The uncertainty of this answer is not known, since {reason}")));
    }
    Ok(found)
}

/// The best ratios first, for a result that costs this many `solves` on each lattice.
pub(super) fn preferred_ratios(problem: &Problem, solves: f64) -> Vec<f64> {
    let lattices = LatticeChooser::new(&problem.scenario, &problem.region);
    let own = problem.grid.nx;
    let least = lattices.least as f64 / own as f64;
    let mut ratios = Vec::new();
    if solves * lattices.cost(2 * own) <= MOST_FOR_DOUBLE {
        let finest = (lattices.finest_within(MOST_FOR_MORE / solves) as f64 / own as f64).clamp(2.0, FINEST);
        ratios.extend([finest, finest.sqrt()]);
    }
    if solves * lattices.cost(own) > COSTLY && 1.0 / 3.0 >= ROOM_WHEN_COSTLY * least {
        ratios.extend([0.5, 1.0 / 3.0]);
    }
    ratios.extend([1.0 / SQRT_2, 0.5].into_iter().filter(|ratio| *ratio >= least));
    ratios.extend([SQRT_2, 1.2, 2.0]);
    // A very slender body leaves little room between its least resolution and the limit.
    ratios.extend([least, least.sqrt()]);
    ratios
}

/// About the most memory that a valid scenario takes, on its own lattice or on one that it is checked on.
pub(crate) fn bytes_with_the_check(scenario: &Scenario) -> f64 {
    /// For a body that needs no factors. Waves may be checked on four times the nodes.
    const BYTES_PER_NODE: f64 = 1000.0;
    /// Factors in double precision take about this many times the least memory.
    const IN_DOUBLE_PRECISION: f64 = 1.8;
    let scenario = scenario.with_its_lattice();
    let own = scenario.resolution();
    if scenario.is_dynamic() || !scenario.has_walls() {
        return BYTES_PER_NODE * (own * scenario.rows_at(own).unwrap_or(own)) as f64;
    }
    let cost = DirectCost::of(&scenario, &scenario.sketch());
    let finest = cost.finest_within(MOST_FOR_DOUBLE).min(FINEST as usize * own);
    IN_DOUBLE_PRECISION * cost.bytes(finest.max(own))
}

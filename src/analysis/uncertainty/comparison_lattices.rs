//! The other lattices that an answer is checked on, and the points at which they are compared.

use std::f64::consts::SQRT_2;

use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::probes::solution::Solution;
use crate::error::{Error, Result};
use crate::geometry::Vector;
use crate::task::Task;

/// A finer lattice gives a far better estimate than a coarser one. One twice as fine is used if its solve is estimated
/// to take at most this many seconds.
const MOST_FOR_DOUBLE: f64 = 1.5;
/// A lattice up to four times as fine is used if it takes at most this many seconds.
const MOST_FOR_MORE: f64 = 0.25;
/// If one solve is estimated to take longer than this many seconds, compare with lattices 1/2 and 1/3 as fine. They
/// must still have `ROOM_WHEN_COSTLY` times the least resolution.
const COSTLY: f64 = 3.0;
const ROOM_WHEN_COSTLY: f64 = 3.0;
const FINEST: f64 = 4.0;
/// Any two of the resolutions must differ by this factor, or their difference would show only scatter.
const LEAST_RATIO: f64 = 1.15;
const COMPARISONS: usize = 2;
/// About this many points are compared inside the body, and this many along its walls.
const POINTS_INSIDE: usize = 150;
const POINTS_ON_WALLS: usize = 250;

/// The solutions on the comparison lattices, by rising resolution.
pub(super) fn comparisons(solution: &Solution, task: &Task) -> Result<Vec<Solution>> {
    let problem = &solution.snapshot.problem;
    let scenario = problem.scenario_as_run();
    let lattices = LatticeChooser::new(&scenario, &problem.region);
    let own = solution.resolution();
    let mut taken = vec![own];
    let mut found: Vec<Solution> = Vec::new();
    let mut failure = None;
    for resolution in preferred_ratios(&lattices, own).into_iter().filter_map(|ratio| lattices.near(ratio * own as f64))
    {
        let is_apart = |other: &usize| resolution.max(*other) as f64 >= LEAST_RATIO * resolution.min(*other) as f64;
        if found.len() == COMPARISONS || !taken.iter().all(is_apart) {
            continue;
        }
        taken.push(resolution);
        match Solution::steady(&scenario.clone().with_resolution(resolution), &task.share(found.len(), COMPARISONS)) {
            Ok(comparison) => found.push(comparison),
            Err(error) => failure = task.check().map(|()| Some(error))?,
        }
    }
    if found.is_empty() {
        let reason = failure.map_or("no other lattice fits this body".to_owned(), |error| error.to_string());
        return Err(Error::failed(format!("The uncertainty of this answer is not known, since {reason}")));
    }
    found.sort_by_key(Solution::resolution);
    Ok(found)
}

/// Ratios to the solution's own resolution. The later ones are used if the earlier ones do not fit or fail.
fn preferred_ratios(lattices: &LatticeChooser, own: usize) -> Vec<f64> {
    let mut ratios = Vec::new();
    if lattices.cost(2 * own) <= MOST_FOR_DOUBLE {
        let finest = (lattices.finest_within(MOST_FOR_MORE) as f64 / own as f64).clamp(2.0, FINEST);
        ratios.extend([finest, finest.sqrt()]);
    }
    if lattices.cost(own) > COSTLY && own as f64 / 3.0 >= ROOM_WHEN_COSTLY * lattices.least as f64 {
        ratios.extend([0.5, 1.0 / 3.0]);
    }
    ratios.extend([1.0 / SQRT_2, 0.5].into_iter().filter(|ratio| ratio * own as f64 >= lattices.least as f64));
    ratios.extend([SQRT_2, 1.2, 2.0]);
    // A very slender body leaves little room between its least resolution and the limit.
    let least = lattices.least as f64 / own as f64;
    ratios.extend([least, least.sqrt()]);
    ratios
}

/// Spread over the body and along its walls, with the places where the largest errors are likely.
pub(super) fn check_points(solution: &Solution) -> Vec<Vector> {
    let region = &solution.snapshot.problem.region;
    let fields = &solution.snapshot.fields;
    let mut points = vec![solution.peak.at];
    let stride = (fields.solid_count() / POINTS_INSIDE) | 1;
    points.extend(fields.nodes().all().step_by(stride).map(|node| fields.grid.position(node)));

    let length: f64 = region.walls().map(|(_, facet)| facet.line.length()).sum();
    let spacing = length / POINTS_ON_WALLS as f64;
    let mut ahead = 0.0;
    for (_, facet) in region.walls() {
        while ahead < facet.line.length() {
            points.push(facet.line.point(ahead / facet.line.length()));
            ahead += spacing;
        }
        ahead -= facet.line.length();
    }
    let forces =
        solution.snapshot.problem.scenario.forces.iter().map(|force| force.at).filter(|at| region.contains(*at));
    let corners = region.joints().filter(|(before, after)| before.wall != after.wall).map(|(_, after)| after.line.from);
    let segments = solution.snapshot.problem.scenario.segments.iter().map(|segment| segment.line.middle());
    points.extend(forces.chain(segments.filter(|at| region.contains(*at))).chain(corners).take(POINTS_ON_WALLS));
    points
}

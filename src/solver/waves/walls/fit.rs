//! For waves a wall lies halfway between two rows of nodes. A lattice *fits* a body if no straight wall must move for
//! that.

use crate::geometry::{Facet, Region};
use crate::notice::Notice;
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::scenario::{Resolution, Scenario};
use crate::solver::body::DiscreteBody;
use crate::solver::body::clearance::least_resolution;

/// A wall that is moved by less than this share of a cell is where it should be.
const IN_PLACE: f64 = 1e-3;

/// How far each wall that runs along an axis lies from the left or the lower side.
fn offsets(region: &Region) -> Vec<f64> {
    let straight = region.walls().filter(|(_, facet)| facet.is_straight());
    let offset = |(_, facet): (usize, &Facet)| {
        let across = facet.line.parallel_axis()?.other();
        Some(facet.line.from[across] - region.frame.origin[across])
    };
    let mut offsets: Vec<f64> = straight.filter_map(offset).collect();
    offsets.sort_by(f64::total_cmp);
    offsets.dedup();
    offsets
}

fn largest_shift(offsets: &[f64], dx: f64) -> Option<f64> {
    let in_cells = offsets.iter().map(|offset| (offset / dx - (offset / dx).round()).abs()).fold(0.0, f64::max);
    (in_cells > IN_PLACE).then_some(in_cells * dx)
}

/// The farthest that a lattice moves a wall. `None` if it fits.
pub(crate) fn wall_shift(region: &Region, resolution: usize) -> Option<f64> {
    largest_shift(&offsets(region), region.frame.size.x / resolution as f64)
}

/// The resolutions that move no wall, in rising order.
pub(crate) fn resolutions_that_fit(scenario: &Scenario, region: &Region) -> Vec<usize> {
    let offsets = offsets(region);
    let mut trial = scenario.clone();
    let fits = |resolution: &usize| {
        trial.lattice.resolution = Resolution::Given(*resolution);
        largest_shift(&offsets, trial.spacing()).is_none() && trial.rows().is_ok()
    };
    (least_resolution(scenario, region)..=MAX_NODES_PER_SIDE).filter(fits).collect()
}

pub(super) fn notice(body: &DiscreteBody) -> Option<Notice> {
    let own = body.grid.nx;
    let shift = wall_shift(&body.region, own)?;
    let fitting = resolutions_that_fit(&body.scenario, &body.region);
    // A slightly coarser lattice will do, but not a much coarser one.
    let better = fitting.into_iter().filter(|other| 10 * other >= 9 * own).min_by_key(|other| other.abs_diff(own));
    let remedy = match better {
        Some(resolution) => format!("At a resolution of {resolution} all walls fit."),
        None => "No finer lattice fits all the walls: round their coordinates.".to_owned(),
    };
    let text = format!(
        "For waves, a wall lies halfway between two rows of nodes, which moves one here by {}. {remedy}",
        brief(shift, 2)
    );
    Some(Notice::new(text).offering(better.map(Remedy::Resolution)))
}

//! Forces as Gaussian patches of load.

use rayon::prelude::*;

use super::fields::{Grid, Solid};
use crate::error::{Error, Result};
use crate::scenario::{Force, Scenario};
use crate::task::Task;

/// Beyond this many radii a Gaussian is below round-off.
const REACH: f64 = 6.2;

/// A Gaussian along one axis and its first two derivatives, at the nodes where it is not zero.
type Profile = Vec<(usize, [f64; 3])>;

fn profile(centre: f64, radius: f64, (count, dx): (usize, f64), periodic: bool) -> Profile {
    let length = count as f64 * dx;
    // A periodic Gaussian this wide is flat to round-off, so any wider one is the same.
    let radius = if periodic { radius.min(2.0 * length) } else { radius };
    let images = if periodic { (REACH * radius / length).ceil() as i32 } else { 0 };
    let at = |index: usize| {
        let offsets = (-images..=images).map(|n| ((index as f64 + 0.5) * dx - centre + f64::from(n) * length) / radius);
        offsets.filter(|s| s.abs() < REACH).fold([0.0; 3], |[value, slope, bend], s| {
            let bell = (-s * s).exp();
            [value + bell, slope - 2.0 * s * bell / radius, bend + (4.0 * s * s - 2.0) * bell / (radius * radius)]
        })
    };
    (0..count).map(|index| (index, at(index))).filter(|(_, values)| values[0] > 0.0).collect()
}

/// A patch narrower than a cell would fall between the nodes, and is widened to this.
pub(super) fn least_radius(grid: Grid) -> f64 {
    grid.dx
}

/// Adds the scenario's forces to `load`, corrected with `d` = Δx² (D1, D2, D3). Each patch is scaled so that
/// the solid nodes carry its whole force, on any lattice.
pub(super) fn add(
    load: &mut [Vec<f64>; 2],
    scenario: &Scenario,
    d: [f64; 3],
    (grid, solid): (Grid, &Solid),
    task: &Task,
) -> Result<()> {
    let is_solid = |i: usize, j: usize| solid.as_ref().is_none_or(|solid| solid[j * grid.nx + i]);
    let mut rows = grid.rows_of(load);
    for (index, &Force { at, total, radius }) in scenario.forces.iter().enumerate() {
        task.check()?;
        let radius = radius.max(least_radius(grid));
        let [along_x, along_y] = [0, 1]
            .map(|axis| profile(at[axis], radius, ([grid.nx, grid.ny][axis], grid.dx), scenario.periodic()[axis]));
        let row_weight = |j| along_x.iter().filter(|(i, _)| is_solid(*i, j)).map(|(_, x)| x[0]).sum::<f64>();
        let weight: f64 = along_y.iter().map(|(j, y)| y[0] * row_weight(*j)).sum();
        if weight < 0.01 {
            return Err(Error::at_key(
                &format!("force[{}].at", index + 1),
                "lies in the void: move the force onto the body",
            ));
        }
        let [fx, fy] = total.map(|part| part / (weight * grid.dx * grid.dx));
        rows.par_iter_mut().enumerate().with_min_len(grid.rows_per_job()).for_each(|(j, [bx, by])| {
            let Ok(found) = along_y.binary_search_by_key(&j, |entry| entry.0) else { return };
            let y = along_y[found].1;
            for &(i, x) in along_x.iter().filter(|(i, _)| is_solid(*i, j)) {
                let (value, xx, xy, yy) = (x[0] * y[0], x[2] * y[0], x[1] * y[1], x[0] * y[2]);
                bx[i] += fx * (value - d[0] * xx - d[2] * yy) - fy * d[1] * xy;
                by[i] += fy * (value - d[2] * xx - d[0] * yy) - fx * d[1] * xy;
            }
        });
    }
    Ok(())
}

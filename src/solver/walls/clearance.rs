//! Refuses holes and ligaments that are too thin for the lattice, and names a resolution that would do.

use super::outline::{Curve, Outline};
use crate::error::{Error, Remedy, Result};
use crate::number::brief;
use crate::scenario::Scenario;
use crate::solver::fields::Grid;

/// Across a hole, a ligament or the body itself, the wall rules need this many cells.
const LEAST_CELLS: f64 = 3.0;
const SAMPLES: usize = 360;

struct Feature {
    key: String,
    what: String,
    thickness: f64,
}

pub(super) fn check(scenario: &Scenario, outline: &Outline, grid: Grid) -> Result<()> {
    let keys: Vec<String> = scenario.keyed_walls().map(|(key, _)| key.trim_end_matches(".wall").to_owned()).collect();
    let needed = LEAST_CELLS * grid.dx;
    let spans = (0..2).filter(|axis| !scenario.periodic()[*axis]).map(|axis| Feature {
        key: "lattice.resolution".to_owned(),
        what: "the body".to_owned(),
        thickness: scenario.size()[axis],
    });
    let ellipses = scenario.keyed_ellipses().map(|(key, e)| Feature {
        key,
        what: "it".to_owned(),
        thickness: 2.0 * e.smallest_radius(),
    });
    let ligaments = outline.curves.iter().enumerate().flat_map(|(index, (wall, curve))| {
        let keys = &keys;
        outline.neighbours(index, needed).filter_map(move |(other_wall, other)| {
            let thickness = gap(curve, other, outline.size).filter(|gap| *gap < needed)?;
            Some(Feature {
                key: keys[*wall].clone(),
                what: format!("the ligament between it and {}", keys[*other_wall]),
                thickness,
            })
        })
    });
    let thinnest = spans.chain(ellipses).chain(ligaments).min_by(|a, b| a.thickness.total_cmp(&b.thickness));
    let Some(Feature { key, what, thickness }) = thinnest.filter(|feature| feature.thickness < needed * (1.0 - 1e-9))
    else {
        return Ok(());
    };
    let enough = scenario.resolution_from((LEAST_CELLS * scenario.domain.width / thickness - 1e-7).ceil() as usize);
    let remedy = enough
        .map_or("No resolution would do: make it thicker".to_owned(), |n| format!("A resolution of {n} would do"));
    let cells = brief((thickness / grid.dx * 100.0).floor() / 100.0, 3);
    Err(Error::at_key(&key, format!("{what} is {cells} cells across, and the walls need {LEAST_CELLS}. {remedy}"))
        .with_remedy(enough.map(Remedy::Resolution)))
}

/// The thickness of solid between a hole and another wall; `None` if they overlap, and so merge.
fn gap(curve: &Curve, other: &Curve, size: [f64; 2]) -> Option<f64> {
    let Curve::Hole(hole) = curve else { return None };
    if matches!(other, Curve::Hole(inner) if hole.level(inner.centre) < 1.0) {
        return None;
    }
    let points = (0..SAMPLES).map(|n| hole.point(n as f64 / SAMPLES as f64));
    let least = points.map(|point| other.clearance(point, size)).fold(f64::INFINITY, f64::min);
    (least > -1e-9 * size[0]).then_some(least.max(0.0))
}

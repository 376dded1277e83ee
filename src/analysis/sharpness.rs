//! Curves that are too tight for the lattice.
//!
//! At a notch whose radius is a cell or less, the stress that a lattice shows is set by its spacing and not by the
//! radius. Other lattices then agree with it far better than the truth does, so the radius itself must be consulted.

use std::collections::HashSet;

use super::snapshot::Snapshot;
use super::solution::Solution;
use crate::geometry::{Region, Vector};

/// From this many cells to the radius, other lattices can be relied on to show what is missing.
const RESOLVED: f64 = 3.0;
/// The lattice sees a notch as if its radius were this many cells larger. The stress goes as 1/√radius.
const BLUNTING: f64 = 5.5;
/// The stress of a notch shows within this many cells of it.
const NEARBY: f64 = 2.0;
/// With this many cells to the radius, the peak is good to a few per cent.
const ENOUGH: f64 = 12.0;
/// A notch with less than this share of the peak, once resolved, is not worth resolving.
const RIVAL: f64 = 0.8;

/// A point where a wall curves round the void.
struct Notch {
    at: Vector,
    radius: f64,
}

/// The tightest place in each cell, of those with a radius below `cells`.
fn notches(snapshot: &Snapshot, cells: f64) -> Vec<Notch> {
    let grid = snapshot.fields.grid;
    let mut notches: Vec<Notch> =
        concave_places(&snapshot.problem.region).filter(|notch| notch.radius < cells * grid.dx).collect();
    notches.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    let mut seen = HashSet::new();
    notches.retain(|notch| seen.insert(grid.node_at(notch.at)));
    notches
}

fn concave_places(region: &Region) -> impl Iterator<Item = Notch> {
    region.walls().filter_map(|(_, facet)| {
        // The body lies on the left, so a wall that turns right curves round the void.
        let turn = -facet.normals[0].angle_to(facet.normals[1]);
        (!facet.is_straight() && turn > 0.0)
            .then(|| Notch { at: facet.line.middle(), radius: facet.line.length() / turn })
    })
}

/// What the stress may truly be at a notch.
fn sharpened(Solution { snapshot, peak, .. }: &Solution, notch: &Notch) -> f64 {
    let fields = &snapshot.fields;
    let nodes = fields.nodes().around(fields.grid.in_cells(notch.at), NEARBY);
    let stresses = nodes.into_iter().map(|(node, _)| fields.values(node)).chain([snapshot.values_at(notch.at)]);
    let nearby = stresses.map(|values| snapshot.problem.scenario.material.von_mises(values.stress));
    let holds_the_peak = peak.at.distance(notch.at) <= NEARBY * fields.grid.dx;
    let seen = if holds_the_peak { peak.von_mises } else { nearby.fold(0.0, f64::max) };
    seen * (1.0 + BLUNTING * fields.grid.dx / notch.radius).sqrt()
}

/// The largest stress that may hide in a notch that is not resolved. Zero if there is none.
pub(super) fn hidden_peak(solution: &Solution) -> f64 {
    notches(&solution.snapshot, RESOLVED).iter().map(|notch| sharpened(solution, notch)).fold(0.0, f64::max)
}

/// The resolution that gives enough cells to each notch that could hold the peak. Zero if all have them.
pub(super) fn resolution_for_curves(solution: &Solution) -> f64 {
    let snapshot = &solution.snapshot;
    let least_stress = RIVAL * hidden_peak(solution).max(solution.peak.von_mises);
    let tightest = notches(snapshot, ENOUGH).into_iter().find(|notch| sharpened(solution, notch) >= least_stress);
    tightest.map_or(0.0, |notch| ENOUGH * snapshot.problem.region.frame.size.x / notch.radius)
}

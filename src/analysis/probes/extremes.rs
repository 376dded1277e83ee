//! The peak stress and the largest displacement, at a node or on a wall.

use serde::Serialize;

use super::climb::climb;
use super::snapshot::Snapshot;
use crate::geometry::Vector;
use crate::solver::{DiscreteBody, NarrowLoad, ReferenceKind};
use crate::stress::PointValues;

/// The highest node is not always next to the peak on the wall. So the wall is searched beside all nodes that reach
/// this fraction of the highest value.
const NEAR_THE_TOP: f64 = 0.8;
/// At most this many of those nodes are used, the highest first.
const MOST_TRIED: usize = 300;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct PeakStress {
    pub von_mises: f64,
    pub at: Vector,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Maximum {
    pub value: f64,
    pub at: Vector,
}

impl Maximum {
    pub(super) fn or_larger(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }
}

/// The peak among the nodes whose position `counts` accepts, and on the walls beside them, from the nodes alone.
pub(crate) fn peak_of_nodes(snapshot: &Snapshot, counts: impl Fn(Vector) -> bool) -> PeakStress {
    let material = &snapshot.problem.scenario.material;
    let Maximum { value, at } = largest(snapshot, counts, [], |values| material.von_mises(values));
    PeakStress { von_mises: value, at }
}

/// The largest displacement usually lies at a corner of the body, where there is no node.
pub(crate) fn largest_displacement(snapshot: &Snapshot) -> Maximum {
    let joints = snapshot.problem.region.joints();
    let corners = joints.filter(|(before, after)| before.normals[1] != after.normals[0]);
    let of_nodes = largest(snapshot, |_| true, corners.map(|(_, after)| after.line.from), |values| values.u.length());
    if snapshot.wall_stress.is_none() {
        return of_nodes;
    }
    // The nodes miss the dent under a narrow load, and may find the largest displacement elsewhere.
    let could_win = |load: &&NarrowLoad| {
        snapshot.displacement_of_nodes(load.at).length() + load.hidden_displacement > of_nodes.value
    };
    let starts = snapshot.problem.narrow_loads().iter().filter(could_win).map(|load| load.at).chain([of_nodes.at]);
    let read = |at: Vector| {
        let local = snapshot.read_within(snapshot.fields.phase_at(at), at)?;
        snapshot
            .problem
            .region
            .frame
            .grown(snapshot.problem.region.frame.tolerance())
            .contains(local.at)
            .then(|| Maximum { value: local.values.u.length(), at: local.at })
    };
    let start = starts.filter_map(read).reduce(Maximum::or_larger);
    start.map_or(of_nodes, |start| climb(start, snapshot.fields.grid.dx / 2.0, read))
}

fn largest(
    snapshot: &Snapshot,
    counts: impl Fn(Vector) -> bool,
    also_at: impl IntoIterator<Item = Vector>,
    measure: impl Fn(PointValues) -> f64,
) -> Maximum {
    let fields = &snapshot.fields;
    let nodes = fields.nodes();
    let by_node = || {
        nodes.all().filter(|node| counts(fields.grid.position(*node))).map(|node| (node, measure(fields.values(node))))
    };
    let (top, value) = by_node().reduce(|top, next| if next.1 > top.1 { next } else { top }).unwrap_or_default();
    let inside = Maximum { value, at: fields.grid.position(top) };
    if !snapshot.problem.scenario.has_walls() {
        return between_the_nodes(snapshot, inside, measure);
    }
    let is_on_the_edge = |node: usize| fields.nodes_of(fields.phase_of(node)).borders_void(node);
    let mut high: Vec<_> =
        by_node().filter(|(node, size)| *size > NEAR_THE_TOP * value && is_on_the_edge(*node)).collect();
    high.sort_by(|a, b| b.1.total_cmp(&a.1));
    let beside = |(node, _): (usize, f64)| {
        let on_walls = walls_beside(&snapshot.problem, node).into_iter();
        on_walls.map(move |at| (at, snapshot.of_nodes(fields.phase_of(node), at)))
    };
    let places = high.into_iter().take(MOST_TRIED).flat_map(beside);
    let places = places.chain(also_at.into_iter().map(|at| (at, snapshot.of_nodes(fields.phase_at(at), at))));
    places.map(|(at, values)| Maximum { value: measure(values), at }).fold(inside, Maximum::or_larger)
}

/// A smooth static field without walls has its maximum near the highest node, but seldom on it. Beside a jump the
/// interpolation would overshoot.
fn between_the_nodes(snapshot: &Snapshot, highest: Maximum, measure: impl Fn(PointValues) -> f64) -> Maximum {
    let problem = &snapshot.problem;
    let is_smooth =
        problem.steady_reference().is_some_and(|reference| reference.origin != ReferenceKind::RoughSpectral)
            && !problem.scenario.temperature.can_jump()
            && !problem.is_unstable();
    if !is_smooth {
        return highest;
    }
    let read = |at: Vector| {
        problem.region.frame.contains(at).then(|| Maximum { value: measure(snapshot.of_nodes(0, at)), at })
    };
    climb(highest, problem.grid.dx / 2.0, read)
}

/// The nearest points of the walls and bonds of a node's own material, if they are within a cell.
fn walls_beside(body: &DiscreteBody, node: usize) -> Vec<Vector> {
    let position = body.grid.position(node);
    let reach = 1.01 * body.grid.dx;
    let mut points = Vec::new();
    for part in body.homogeneous_parts().filter(|part| part.material == *body.material_of(node)) {
        // A subdomain may reach across a periodic side.
        let offsets = body.region.frame.images(body.grid.periodic.map(|periodic| periodic && body.phases.is_some()));
        for offset in offsets.filter(|offset| part.region.frame.grown(reach).contains(position + *offset)) {
            let nearest = part.region.nearest_walls(position + offset).map(|wall| wall.at - offset);
            points.extend(nearest.filter(|at| at.distance(position) <= reach && body.touches(*at)));
        }
    }
    points
}

/// The exact displacement of this preset is 9e-4 at (0, 0.25), where no node lies.
#[test]
fn the_largest_displacement_of_a_sheet_is_found_between_its_nodes() {
    let sheet = crate::testing::preset("trig", 20).with_scheme(crate::Scheme::GeneralFourthOrder);
    let mut simulation = crate::Simulation::new(&sheet).unwrap();
    simulation.skip_to_steady().unwrap();
    crate::testing::assert_near(largest_displacement(&Snapshot::of(&simulation)).value, 9e-4, 1e-3);
}

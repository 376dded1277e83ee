mod benchmarks;
mod bonds;
mod cells;
mod defaults;
mod heat;
mod loads;
mod made_up;
mod made_up_composites;
mod manufactured;
mod mistakes;
mod pins;
mod poles;
mod random_body;
mod reuse;
mod rubber;
mod slender;
mod small_features;
mod stepping;
mod studies;
mod uncertainty;

use super::Reactions;
use crate::analysis::probes::interpolation::{Interpolation, tapered};
use crate::analysis::probes::snapshot::Snapshot;
use crate::geometry::Vector;
use crate::scenario::WallRules;
use crate::solver::Fields;
use crate::stress::PointValues;
use crate::{Scenario, Simulation, Status};

#[track_caller]
fn steady(scenario: &Scenario) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    assert_eq!(simulation.skip_to_steady(), Ok(Status::Steady));
    simulation
}

fn plain(mut scenario: Scenario) -> Scenario {
    scenario.lattice.walls = WallRules::Plain;
    scenario
}

/// These tests are of the lattice itself, so they read it without a fit at the walls.
fn of_nodes(simulation: &Simulation) -> Snapshot {
    Snapshot::of_fields(simulation.problem().clone(), simulation.fields())
}

/// By a quadratic over the nodes nearby, as the independent implementation of the walls reads its own lattice.
fn smoothed(fields: &Fields, point: Vector) -> PointValues {
    let nodes = fields.nodes_of(fields.phase_at(point));
    let u = Interpolation::fitted(nodes, point, |_| 1.0).values(fields).u;
    PointValues { u, ..Interpolation::fitted(nodes, point, tapered).values(fields) }
}

fn at(simulation: &Simulation, point: [f64; 2]) -> PointValues {
    smoothed(&simulation.fields(), point.into())
}

fn reactions(simulation: &Simulation) -> Reactions {
    simulation.reactions().unwrap()
}

#[track_caller]
fn assert_same_vector(found: Vector, expected: [f64; 2], relative: f64) {
    let expected = Vector::from(expected);
    assert!(
        found.distance(expected) <= relative * expected.length(),
        "{found} is not within {relative:e} of {expected}"
    );
}

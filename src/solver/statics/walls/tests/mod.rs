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
use crate::analysis::probes::snapshot::Snapshot;
use crate::geometry::Vector;
use crate::scenario::WallRules;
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

fn at(simulation: &Simulation, point: [f64; 2]) -> PointValues {
    Snapshot::of(simulation).values_at(point.into())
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

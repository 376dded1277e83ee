//! Stepping in nearly incompressible materials.

use glam::DMat2;

use super::made_up::{accepted, assert_does_not_grow};
use super::random_body::random_body;
use super::{at, steady};
use crate::scenario::Plane;
use crate::solver::statics::tests::relative_distance;
use crate::testing::{assert_near, scenario};
use crate::{Simulation, Status};

#[test]
fn rubber_does_not_grow() {
    let rubbery = |seed: u64| {
        let mut body = random_body(seed, DMat2::IDENTITY).with_nu([0.49, 0.499, 0.4999][seed as usize % 3]);
        body.material.plane = Plane::Strain;
        body
    };
    for (seed, body) in accepted(60, rubbery) {
        assert_does_not_grow(seed, &body);
    }
}

#[test]
fn rubber_settles_on_the_direct_answer_with_pins_and_bonds_too() {
    let clamped = "domain = { height = 0.5, left = 'free', right = 'free', bottom = 'fixed', top = { pressure = 1 } }";
    let on_pins = "domain = { height = 0.5, left = 'pin', right = 'pin', bottom = 'free', top = { pressure = 1 } }";
    let layer = "region = [{ points = [[0, 0], [1, 0], [1, 0.25], [0, 0.25]], young = 2 }]";
    for body in [clamped.to_owned(), on_pins.to_owned(), format!("{on_pins}\n{layer}")] {
        let settings = "material = { nu = 0.4999, plane = 'strain' }\nlattice.resolution = 16\nrun.tolerance = 1e-7";
        let body = scenario(&format!("{settings}\n{body}"));
        let mut stepped = Simulation::new(&body).unwrap();
        assert_eq!(stepped.run(), Status::Steady, "{:?}", stepped.halt());
        assert!(relative_distance(&stepped.fields(), &steady(&body).fields()) < 1e-5);
    }
}

#[test]
fn a_footing_on_clay_settles_as_mixed_finite_elements_say() {
    let clay = scenario(
        "material = { young = 6e6, nu = 0.495, plane = 'strain' }\nlattice.resolution = 64\nrun.tolerance = 1e-4
         domain = { width = 30, height = 10, left = 'symmetry', right = 'roller', bottom = 'fixed', top = 'free' }
         segment = [{ from = [0, 10], to = [3, 10], wall = { pressure = 90e3 } }]",
    );
    let mut stepped = Simulation::new(&clay).unwrap();
    assert_eq!(stepped.run(), Status::Steady);
    assert_near(at(&stepped, [0.0, 10.0]).u.y, -0.054_83, 0.01);
}

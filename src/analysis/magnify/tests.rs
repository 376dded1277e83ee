//! Magnified values, against closed forms and finite elements.

use serde::Deserialize;

use super::*;
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::scenario::Scenario;
use crate::testing::{assert_near, preset, scenario};

fn magnified(body: &Scenario, target: MagnifyTarget) -> Magnification {
    let mut body = body.clone();
    body.magnify = vec![target];
    let solution = Solution::steady(&body, &Task::default()).unwrap();
    let mut magnified = Magnified::of(&solution, &body.magnify, &Task::default(), &drop).unwrap();
    assert_eq!(magnified.failures, []);
    magnified.places.remove(0)
}

/// Within 1 %, and within a claim of at most 3 %.
#[track_caller]
fn assert_right(found: Option<Uncertain>, expected: f64) {
    let found = found.unwrap();
    assert_near(found.value, expected, 0.01);
    assert!((found.value - expected).abs() <= found.uncertainty, "{found:?} does not cover {expected}");
    assert!(found.uncertainty < 0.03 * expected.abs(), "{found:?}");
}

/// By quadratic finite elements.
#[test]
fn a_fillet_of_one_cell_reaches_its_true_peak() {
    assert_right(magnified(&preset("fillet", 50), MagnifyTarget::Peak).checked_peak(), 229.4);
}

/// In plane strain, the stresses at the depth z under the middle of a Hertz contact of the half-width a are
/// σyy = −p/√(1 + s²) and σxx = −p ((1 + 2s²)/√(1 + s²) − 2s), with s = z/a.
#[test]
fn a_contact_narrower_than_a_cell_has_the_stresses_of_hertz() {
    let place = magnified(&preset("hertz", 40), MagnifyTarget::At(vector(0.0, -0.5)));
    assert_right(place.checked.unwrap().at(place.at, Quantity::Syy), -1000.0 / SQRT_2);
    let peak = magnified(&preset("hertz", 40), MagnifyTarget::Peak).solution.peak;
    assert!(peak.at.distance(vector(0.0, -0.35)) < 0.05, "{peak:?}");
}

/// The first levels agree on 345 and 378, before any of them has seen the contact. By Hertz and Stokes it is 729.2.
#[test]
fn levels_that_agree_before_the_feature_is_seen_do_not_stop_it() {
    let beam = scenario(
        "material = { nu = 0.3, young = 210000, plane = 'strain' }\nlattice.resolution = 60
         [domain]\nwidth = 400\nheight = 20\norigin = [-200, -20]\nleft = { tx = 0, uy = 0 }\nright = { tx = 0, uy = 0 }
         bottom = 'free'\ntop = { pressure = '1500*sqrt(max(0, 1 - (x/0.1)^2))' }",
    );
    assert_right(magnified(&beam, MagnifyTarget::Peak).checked_peak(), 729.2);
}

#[test]
fn a_hole_that_no_lattice_could_hold_has_kirschs_peak() {
    for radius in [0.004, 0.0013, 0.0005] {
        let plate = scenario(&format!(
            "material.nu = 0.3\nlattice.resolution = 40\nhole = [{{ centre = [0.43, 0.61], radius = {radius} }}]
             domain = {{ left = 'roller', right = {{ force = [2, 0] }}, bottom = 'roller', top = 'free' }}"
        ));
        assert_right(magnified(&plate, MagnifyTarget::Peak).checked_peak(), 6.0);
        let refusal = Solution::steady(&plate, &Task::default()).unwrap_err();
        assert_eq!(refusal.remedy, Some(Remedy::Magnify(MagnifyTarget::Peak)));
    }
}

#[test]
fn the_stress_at_a_corner_has_williams_slope_over_three_decades() {
    let place = magnified(&preset("l-bracket", 40), MagnifyTarget::Peak);
    assert_eq!((place.at, place.checked_peak().is_none()), (vector(0.5, 0.5), true));
    let points = place.stress_near_the_corner();
    assert!(points[points.len() - 1][0] > 1e3 * points[0][0]);
    let [near, far] = [points[0], points[points.len() / 2]];
    assert_near((far[1] / near[1]).ln() / (far[0] / near[0]).ln(), 0.5445 - 1.0, 0.03);
}

#[test]
fn a_box_across_a_periodic_side_agrees_with_one_inside() {
    let peak = |x: f64| {
        let strip = scenario(&format!(
            "material.nu = 0.3\nlattice.resolution = 50\nhole = [{{ centre = [{x}, 0.9], radius = 0.04 }}]
             force = [{{ at = [{x}, 0.8], force = [0.1, 0.3], radius = 0.03 }}]
             domain = {{ left = 'periodic', right = 'periodic', bottom = 'fixed', top = {{ ty = 1, tx = 0 }} }}"
        ));
        magnified(&strip, MagnifyTarget::Peak).checked_peak().unwrap()
    };
    assert_right(Some(peak(0.03)), peak(0.5).value);
}

/// Under the middle of a strip load p, σyy = −p.
#[test]
fn a_box_can_hold_a_pin() {
    let beam = scenario(
        "material.nu = 0.3\nlattice.resolution = 50
         domain = { width = 100, height = 20, left = 'free', right = 'free', bottom = 'free', top = { force = [0, -6] } }
         segment = [{ from = [9.9, 0], to = [10.1, 0], wall = 'pin' }, { from = [89, 0], to = [91, 0], wall = 'sliding-pin' }]",
    );
    let place = magnified(&beam, MagnifyTarget::At(vector(10.0, 0.0)));
    assert_near(place.checked.unwrap().at(place.at, Quantity::Syy).unwrap().value, -3.0 / 0.2, 0.01);
}

#[test]
fn waves_and_bodies_without_walls_are_refused_with_the_reason() {
    for (name, reason) in [("ringing-bar", "Waves cannot be magnified"), ("trig", "needs a body with walls")] {
        let simulation = crate::Simulation::new(&Scenario::preset(name).unwrap()).unwrap();
        assert!(simulation.magnify_peak().unwrap_err().to_string().contains(reason));
    }
}

#[derive(Deserialize)]
struct MadeUpBodies {
    body: Vec<MadeUpBody>,
}

#[derive(Deserialize)]
struct MadeUpBody {
    name: String,
    peak: f64,
    scenario: String,
}

#[test]
fn the_claim_covers_the_error_on_made_up_bodies() {
    let bodies: MadeUpBodies =
        toml::from_str(include_str!("../../../tests/reference/magnified_features.toml")).unwrap();
    assert_eq!(bodies.body.len(), 20);
    for MadeUpBody { name, peak, scenario: text } in bodies.body {
        let found = magnified(&scenario(&text), MagnifyTarget::Peak).checked_peak().unwrap();
        assert!((found.value - peak).abs() <= found.uncertainty.min(0.015 * peak), "{name}: {found:?} for {peak}");
    }
}

/// Muskhelishvili's solution gives the uniform stress in a disc five times as stiff as the plate, under a tension of 0.001.
#[test]
fn a_box_across_a_bond_keeps_both_materials() {
    let place = magnified(&preset("inclusion", 40), MagnifyTarget::At(vector(0.19, 0.0)));
    let expected = 5e-3 * (1.0 / 7.2 + 1.0 / 7.4);
    assert_right(place.checked.unwrap().at(place.at, Quantity::Sxx), expected);
}

//! Bodies of several materials, against closed forms and finite elements.

use serde::Deserialize;

use super::uncertainty::checked;
use super::{at, smoothed, steady};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{Study, order};
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::{Vector, vector};
use crate::testing::{assert_near, preset, scenario};
use crate::{ErrorKind, Simulation};

#[derive(Deserialize)]
struct Reference {
    body: Vec<Body>,
}

#[derive(Deserialize)]
struct Body {
    name: String,
    points: Vec<Vector>,
    values: Vec<[f64; 5]>,
    /// For each point: which value of the lattice itself is checked closely, and to how many per cent.
    #[serde(default)]
    close: Vec<(usize, f64)>,
    scenario: String,
}

#[test]
fn every_claim_covers_the_error_against_finite_elements() {
    let reference: Reference = toml::from_str(include_str!("../../../../../tests/reference/composites.toml")).unwrap();
    assert!(reference.body.len() >= 26);
    let mut misses = Vec::new();
    for Body { name, points, values, close, scenario: text } in reference.body {
        let estimate = checked(&scenario(&text));
        for (index, (point, values)) in points.into_iter().zip(values).enumerate() {
            let found = Quantity::COMPONENTS.map(|quantity| estimate.at(point, quantity));
            for (found, truth) in found.into_iter().zip(values) {
                if !found.is_some_and(|found| (found.value - truth).abs() <= found.uncertainty) {
                    misses.push(format!("{name}, at {point}: {found:?} for {truth}"));
                }
            }
            if let Some(&(which, per_cent)) = close.get(index) {
                let of_lattice = smoothed(&estimate.solution.snapshot.fields, point).components();
                if (of_lattice[which] / values[which] - 1.0).abs() > per_cent / 100.0 {
                    misses.push(format!(
                        "{name}, at {point}: the nodes give {} for {}",
                        of_lattice[which], values[which]
                    ));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn the_inclusion_converges_at_about_second_order() {
    let rows = Study::solved(&preset("inclusion", 32), &[32, 48, 64, 96, 128], false).unwrap().rows;
    // As on any curved wall, the nodes beside the bond leave the stress an order of one and a half.
    for (norm, least) in [(Norm::DisplacementL2, 1.7), (Norm::StressL2, 1.5)] {
        assert!((least..2.3).contains(&order(&rows, norm).unwrap()), "{:?}", order(&rows, norm));
    }
}

/// The stress in the disc is uniform. In each case the node is just inside the disc.
#[test]
fn a_node_that_all_but_lies_on_a_bond_has_no_spike() {
    let [xx, yy] = [1.0, -1.0].map(|sign: f64| 5e-3 * (1.0 / 7.2 + sign / 7.4));
    let expected = (xx * xx - xx * yy + yy * yy).sqrt();
    // The peak lies just outside the disc, where the traction and the strain along the bond are those of the disc.
    let outside = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let radial = xx * cos * cos + yy * sin * sin;
        let hoop = (xx + yy - 1.3 * radial) / 5.0 + 0.3 * radial;
        (radial * radial + hoop * hoop - radial * hoop + 3.0 * ((yy - xx) * sin * cos).powi(2)).sqrt()
    };
    let peak = (0..900).map(|tenths| outside(f64::from(tenths) / 10.0)).fold(0.0, f64::max);
    for depth in [0.03, 0.003, 0.0003] {
        let mut plate = preset("inclusion", 80);
        let node = vector(9.5, 12.5).normalize() * (16.0 - depth) / 80.0;
        plate.domain.rectangle.as_mut().unwrap().origin += node - vector(9.5, 12.5) / 80.0;
        let fields = steady(&plate).fields();
        assert_near(plate.material.von_mises(fields.values(fields.grid.node_at(node))), expected, 0.03);
        let found = checked(&plate).peak.unwrap();
        assert!((found.value - peak).abs() <= found.uncertainty, "{found:?}");
    }
}

/// Two layers of one ν, stretched together. Each has its own uniform stress.
#[test]
fn values_beside_a_bond_are_those_of_one_side() {
    let solved = steady(&scenario(
        "material.nu = 0.3\nlattice.resolution = 20
         domain = { left = 'roller', bottom = 'roller', top = 'free', right = { ux = 0.01, ty = 0 } }
         region = [{ points = [[-1, 0.437], [2, 0.437], [2, 2], [-1, 2]], young = 50 }]",
    ));
    for x in [0.0, 0.31, 1.0] {
        assert_near(at(&solved, [x, 0.4369]).stress.xx, 0.01, 1e-7);
        assert_near(at(&solved, [x, 0.4371]).stress.xx, 0.5, 1e-7);
    }
}

#[test]
fn the_corner_of_a_stiff_square_has_no_limit_and_a_disc_has_one() {
    let plate = |shape: &str| {
        checked(&scenario(&format!(
            "material.nu = 0.3\nlattice.resolution = 60\nregion = [{{ {shape}, young = 20 }}]
             domain = {{ left = 'roller', bottom = 'roller', top = 'free', right = {{ tx = 1, ty = 0 }} }}"
        )))
    };
    assert!(plate("points = [[0.3, 0.3], [0.7, 0.3], [0.7, 0.7], [0.3, 0.7]]").solution.corner_at_peak().is_some());
    let disc = plate("centre = [0.5, 0.5], radius = 0.2");
    assert!(disc.solution.corner_at_peak().is_none() && disc.peak.is_some());
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    let beam = "material.nu = 0.3\nlattice.resolution = 40
        domain = { left = 'fixed', bottom = 'free', top = 'free', right = { force = [0, 1] } }";
    let layer =
        |top: f64| format!("region = [{{ points = [[-1, 0.5], [2, 0.5], [2, {top}], [-1, {top}]], young = 9 }}]");
    for (rest, cause) in [
        (layer(0.53), "would do"),
        (layer(0.5001), "cells across"),
        (layer(0.8) + "\nwaves.duration = 1", "only one material"),
        (layer(0.8) + "\nlattice.walls = 'plain'", "plain"),
        (layer(0.8).replace("young = 9", "young = 1e9"), "stiff"),
    ] {
        let error = format!("{beam}\n{rest}").parse().and_then(|body| Simulation::new(&body)).err().unwrap();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{rest}: {error}");
    }
}

/// Timoshenko's curvature, for two layers of one thickness: 24 Δα ΔT/(h (14 + n + 1/n)), with n the ratio of the moduli.
#[test]
fn a_bimetal_strip_has_timoshenkos_curvature() {
    let solved = steady(&preset("bimetal", 200));
    let [left, middle, right] = [10.0, 25.0, 40.0].map(|x| at(&solved, [x, 1.0]).u.y);
    let curvature = 24.0 * 7e-6 * 100.0 / (5.0 * (14.0 + 2.1 + 1.0 / 2.1));
    assert_near((2.0 * middle - left - right) / 15f64.powi(2), curvature, 0.005);
    assert!(at(&solved, [25.0, 0.0]).stress.xx < 0.0);
}

//! Bodies whose bending is so soft that round-off would hide it.

use super::{at, reactions, steady};
use crate::Scenario;
use crate::solver::lowest_modes;
use crate::task::Task;
use crate::testing::{assert_near, scenario};

/// A steel strip, 1 thick and clamped at its left end. `upper` has the values of its upper half, if they differ.
fn strip(length: f64, rows: f64, load: &str, upper: &str) -> Scenario {
    let layer = format!("region = [{{ points = [[0, 0.5], [{length}, 0.5], [{length}, 1], [0, 1]], {upper} }}]");
    scenario(&format!(
        "material = {{ nu = 0.3, young = 210e3, density = 7.85e-9, expansion = 12e-6 }}
         domain = {{ width = {length}, height = 1, left = 'fixed', right = {load}, top = 'free', bottom = 'free' }}
         lattice.resolution = {}\n{}",
        rows * length,
        if upper.is_empty() { "" } else { &layer }
    ))
}

const TIP_LOAD: &str = "{ force = [0, -1e-3] }";

/// E I of two layers that bend as one, if the upper has this modulus.
fn bending_stiffness(upper: f64) -> f64 {
    let lower = 210e3;
    let neutral = (0.25 * lower + 0.75 * upper) / (lower + upper);
    [(lower, 0.25), (upper, 0.75)].iter().map(|(young, y)| young * (1.0 / 96.0 + 0.5 * (y - neutral).powi(2))).sum()
}

#[test]
fn a_cantilever_of_500_to_1_bends_as_beam_theory_says() {
    let simulation = steady(&strip(500.0, 8.0, TIP_LOAD, ""));
    let expected = -1e-3 * 500f64.powi(3) / (3.0 * bending_stiffness(210e3));
    assert_near(at(&simulation, [500.0, 0.5]).u.y, expected, 0.01);
    assert!(reactions(&simulation).imbalance < 1e-8);
}

#[test]
fn two_layers_bend_as_one_at_any_contrast() {
    for (length, upper) in [(40.0, 209e3), (200.0, 211e3), (200.0, 70e3), (200.0, 210.0), (200.0, 0.21)] {
        let simulation = steady(&strip(length, 16.0, TIP_LOAD, &format!("young = {upper}")));
        let expected = -1e-3 * f64::powi(length, 3) / (3.0 * bending_stiffness(upper));
        assert_near(at(&simulation, [length, 0.25]).u.y, expected, 0.01);
        assert!(reactions(&simulation).imbalance < 1e-8, "{upper}");
    }
}

#[test]
fn a_heated_bimetal_curls_as_timoshenko_found_on_every_lattice() {
    // For layers of equal thickness, with n the ratio of their moduli.
    let n: f64 = 70.0 / 210.0;
    let curvature = 24.0 * (23e-6 - 12e-6) * 100.0 / (14.0 + n + n.recip());
    for rows in [10.0, 14.0, 16.0, 20.0] {
        let bimetal = strip(25.0, rows, "'free'", "young = 70e3, nu = 0.33, expansion = 23e-6");
        let simulation = steady(&bimetal.with_temperature("100").unwrap());
        assert_near(at(&simulation, [25.0, 0.25]).u.y, -curvature * 25.0 * 25.0 / 2.0, 0.02);
    }
}

#[test]
fn a_slender_layered_strip_has_the_frequencies_of_a_beam() {
    let layered = strip(300.0, 8.0, "'free'", "young = 209e3, density = 7.85e-9");
    let modes = lowest_modes(&layered, 2, &Task::default()).unwrap();
    for (mode, wave_number) in modes.iter().zip([1.875_104_f64, 4.694_091]) {
        let angular = (wave_number / 300.0).powi(2) * (bending_stiffness(209e3) / 7.85e-9).sqrt();
        assert_near(mode.frequency, angular / std::f64::consts::TAU, 0.01);
    }
}

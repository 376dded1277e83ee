//! Natural frequencies, against closed forms, finite elements and the scheme for waves.

use std::f64::consts::{PI, SQRT_2};

use super::*;
use crate::analysis::probes::record::ProbeRecord;
use crate::analysis::probes::solution::Solution;
use crate::analysis::probes::spectrum::{self, Oscillation};
use crate::analysis::uncertainty::ErrorEstimate;
use crate::geometry::{Vector, vector};
use crate::solver::{Impact, Perturbation, Simulation};
use crate::testing::{assert_near, scenario};

const STEEL: &str = "material = { young = 210e9, nu = 0.3, density = 7850 }\n";

/// Each is covered by its claim, and within the `tolerance`.
#[track_caller]
fn assert_frequencies(text: &str, expected: &[f64], tolerance: f64) {
    for (mode, expected) in scenario(text).modes(expected.len()).unwrap().into_iter().zip(expected) {
        assert_near(mode.frequency, *expected, tolerance);
        assert_near(mode.frequency, *expected, mode.uncertainty);
    }
}

/// The expected values are from quadratic finite elements.
#[test]
fn a_ring_that_nothing_holds_has_its_repeated_frequencies() {
    let ring = "lattice.resolution = 80\ndomain = { origin = [-0.05, -0.05], width = 0.1, height = 0.1 }
        outline = { centre = [0, 0], radius = 0.05 }\nhole = [{ centre = [0, 0], radius = 0.035 }]";
    assert_frequencies(&format!("{STEEL}{ring}"), &[5017.7, 5017.7, 13146.0, 13146.0, 19590.0], 0.005);
}

/// The test FV32 of NAFEMS, with values from quadratic finite elements.
#[test]
fn the_tapered_membrane_has_its_six_frequencies() {
    let membrane = "material = { young = 200e9, nu = 0.3, density = 8000 }\nlattice.resolution = 80
        outline = { points = [[0, -2.5], [10, -0.5], [10, 0.5], [0, 2.5]], walls = ['free', 'free', 'free', 'fixed'] }";
    assert_frequencies(membrane, &[44.617, 130.01, 162.69, 245.99, 379.72, 391.40], 0.005);
}

/// Euler and Bernoulli give (n π/L)² √(E I/ρ A)/2π. Shear and rotary inertia take 0.1 % off the first, and 0.4 % off the second.
#[test]
fn a_beam_on_pins_follows_beam_theory() {
    let beam = "lattice.resolution = 402
        domain = { origin = [-1, 0], width = 402, height = 10, left = 'free', right = 'free', bottom = 'free', top = 'free' }
        segment = [{ from = [-1, 0], to = [1, 0], wall = 'pin' }, { from = [399, 0], to = [401, 0], wall = 'sliding-pin' }]";
    let found = lowest_modes(&scenario(&format!("{STEEL}{beam}")), 2, &Task::default()).unwrap();
    let lowest = PI / 2.0 / 400f64.powi(2) * (210e9_f64 / 7850.0 * 100.0 / 12.0).sqrt();
    assert_near(found[0].frequency, lowest, 0.01);
    assert_near(found[1].frequency, 4.0 * lowest, 0.015);
}

/// The longest shear waves of a unit square have the frequency cS. There are four, and four more along its diagonals.
#[test]
fn an_endless_sheet_has_the_frequencies_of_its_plane_waves() {
    let shear = 2.6f64.sqrt().recip();
    let expected: Vec<f64> = [shear; 4].into_iter().chain([SQRT_2 * shear; 2]).collect();
    assert_frequencies("material = { nu = 0.3, density = 1 }\nlattice.resolution = 64", &expected, 0.005);
}

/// A layer on a fixed base shears with the frequency cS/4h.
#[test]
fn a_periodic_layer_has_the_frequency_of_a_quarter_wave() {
    let layer = "material = { nu = 0.3, density = 1 }\nlattice.resolution = 20
        domain = { width = 0.5, height = 1, left = 'periodic', right = 'periodic', bottom = 'fixed', top = { pressure = 3 } }";
    assert_frequencies(layer, &[2.6f64.sqrt().recip() / 4.0], 0.002);
}

#[test]
fn a_missing_density_and_an_absorbing_side_are_refused() {
    let refusal = |text: &str| scenario(text).modes(1).unwrap_err().to_string();
    assert!(refusal("material.nu = 0.3").contains("need the density"));
    assert!(
        refusal("material = { nu = 0.3, density = 1 }\nwaves = {}\ndomain = { left = 'absorbing', right = 'free' }")
            .contains("absorbing")
    );
}

const BAR: &str = "material = { nu = 0.3, density = 1 }\nlattice.resolution = 128
    domain = { width = 4, height = 1, left = 'fixed', right = 'free', bottom = 'free', top = 'free' }\n";

fn signal_at(simulation: Simulation, at: Vector) -> Vec<[f64; 2]> {
    let steps = simulation.problem().expected_steps() as u64;
    let record = ProbeRecord::of_run(simulation, &[at], steps, 16, &Task::default()).unwrap();
    record.rows.iter().map(|row| [row.time, row.values[0].motion.velocity.element_sum()]).collect()
}

#[test]
fn the_peaks_in_the_spectrum_of_a_struck_bar_lie_on_its_modes() {
    let bar = scenario(&format!("{BAR}waves.duration = 600"));
    let mut simulation = Simulation::new(&bar).unwrap();
    simulation.perturb(Perturbation::Impact(Impact::Pluck { at: vector(3.7, 0.6), pull: vector(1.0, 1.0) }));
    let amplitudes = spectrum::amplitudes(&signal_at(simulation, vector(3.9, 0.7)));
    for mode in lowest_modes(&bar, 4, &Task::default()).unwrap() {
        let near = amplitudes.iter().filter(|point| (point[0] / mode.frequency - 1.0).abs() < 0.05);
        assert_near(near.max_by(|a, b| a[1].total_cmp(&b[1])).unwrap()[0], mode.frequency, 0.015);
    }
}

#[test]
fn waves_that_start_from_a_mode_keep_to_it_and_their_drift_is_a_frequency() {
    let bar = scenario(&format!("{BAR}waves = {{ duration = 300, mode = 2 }}")).with_resolution(40);
    let true_frequency = lowest_modes(&bar.clone().with_resolution(160), 2, &Task::default()).unwrap()[1].frequency;
    let mut simulation = Simulation::new(&bar).unwrap();
    let found = Oscillation::strongest(&signal_at(Simulation::new(&bar).unwrap(), vector(4.0, 0.5))).unwrap();
    assert!(found.share > 0.98, "{found:?}");
    simulation.run();
    let drift =
        ErrorEstimate::of(&Solution::of(&simulation), &Task::default()).unwrap().as_waves().unwrap().drift.unwrap();
    assert!(drift.error < 0.1, "{drift:?}");
    assert_near(drift.frequency, true_frequency, drift.error);
}

/// A bar of two halves with ν = 0, held at one end, has Z₂ tan(ω L/c₁) tan(ω L/c₂) = Z₁, with Z = ρ c. Here c₁ = c₂ = 1.
#[test]
fn a_bar_of_two_materials_has_the_frequency_of_its_impedances() {
    let bar = "material = { nu = 0, density = 1 }\nlattice.resolution = 80
        domain = { width = 2, height = 0.25, left = 'roller', right = 'free', bottom = 'roller', top = 'roller' }
        region = [{ points = [[1, -1], [3, -1], [3, 1], [1, 1]], young = 3, density = 3 }]";
    assert_frequencies(bar, &[1.0 / 12.0, 5.0 / 12.0], 0.005);
}

//! Loads, grooves and fillets of about the size of a cell, against finite elements.

use serde::Deserialize;

use super::benchmarks::body;
use super::uncertainty::checked;
use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::study::Study;
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::{Vector, vector};
use crate::testing::{assert_near, scenario};
use crate::uncertain::Uncertain;
use crate::{Scenario, Simulation};

#[derive(Deserialize)]
struct Reference {
    body: Vec<Body>,
}

#[derive(Deserialize)]
struct Body {
    name: String,
    point: Vector,
    values: [f64; 5],
    peak: f64,
    scenario: String,
}

fn covers(share: Uncertain, truth: f64) -> bool {
    (share.value - truth).abs() <= share.uncertainty
}

#[test]
fn every_claim_covers_the_error() {
    let reference: Reference =
        toml::from_str(include_str!("../../../../../tests/reference/small_features.toml")).unwrap();
    assert!(reference.body.len() >= 20);
    let mut misses = Vec::new();
    for Body { name, point, values, peak, scenario: text } in reference.body {
        let estimate = checked(&scenario(&text));
        let at_the_point =
            Quantity::COMPONENTS.into_iter().zip(values).map(|(of, truth)| (estimate.at(point, of), truth));
        for (found, truth) in at_the_point.chain([(estimate.peak, peak)]) {
            if !found.is_some_and(|found| covers(found, truth)) {
                misses.push(format!("{name}: {found:?} for {truth}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

fn notices(scenario: &Scenario) -> String {
    Simulation::new(scenario).unwrap().notices().collect()
}

#[test]
fn a_narrow_load_is_named_and_its_stress_is_read() {
    let contact = scenario(
        "material = { nu = 0.3, young = 210000, plane = 'strain' }
        lattice.resolution = 180
        [domain]
        width = 400
        height = 20
        origin = [-200, -20]
        left = { tx = 0, uy = 0 }
        right = { tx = 0, uy = 0 }
        bottom = 'free'
        top = { pressure = '1500*sqrt(max(0, 1 - (x/0.1)^2))' }",
    );
    assert!(notices(&contact).contains("domain.top has a detail at (0, 0)"), "{}", notices(&contact));
    let estimate = checked(&contact);
    // By Hertz, both normal stresses are −1500 under the load. Stokes's solution for a beam of the depth 2c adds
    // −6M/(2c)² + 2P/(πc) = −338.4 to σxx. With σzz, the von Mises stress is then 729.2.
    assert_near(estimate.peak.unwrap().value, 729.2, 0.02);
    for (found, truth) in [(estimate.peak, 729.2), (estimate.at(Vector::ZERO, Quantity::Syy), -1500.0)] {
        assert!(covers(found.unwrap(), truth), "{found:?}");
    }
    // Far from the load, beam theory holds: M = 235.6 · 100/2, and σ = 6 M/20².
    let far = estimate.at(vector(100.0, -20.0), Quantity::Sxx).unwrap();
    assert!(covers(far, 176.7) && far.uncertainty < 20.0, "{far:?}");

    let rows = Study::solved(&contact, &[100, 140, 200], false).unwrap().rows;
    assert!(
        matches!(MonitoredQuantity::Peak.trend(&rows, &contact.material), ConvergenceTrend::Settles(limit) if covers(limit.estimate, 729.2))
    );
}

#[test]
fn a_wide_load_gets_no_such_notice() {
    let block =
        |top: &str| body(40, &format!("domain = {{ left = 'free', right = 'free', bottom = 'fixed', top = {top} }}"));
    for top in ["{ pressure = 'x < 0.43' }", "{ tx = 'sin(9*x)' }", "{ pressure = 'exp(-((x - 0.5)/0.08)^2)' }"] {
        assert_eq!(notices(&block(top)), "", "{top}");
    }
    assert!(notices(&block("{ ux = 0, uy = 'exp(-((x - 0.5)/0.003)^2)' }")).contains("finer than a cell"));
}

/// By finite elements, with a true arc.
const PEAK_OF_THE_SHOULDER: f64 = 1.7487;

/// A shoulder of a bar in tension, with a fillet of sixteen edges.
fn shoulder(resolution: usize) -> Scenario {
    let on_the_arc =
        |edge: u32| vector(13.0, 8.0) + 3.0 * Vector::from_angle(-(90.0 + 90.0 * f64::from(edge) / 16.0).to_radians());
    let arc: Vec<String> = (0..=16).map(|edge| format!("{}", on_the_arc(edge))).collect();
    let text = format!(
        "outline.points = [[0, 0], [24, 0], [24, 5], {}, [10, 10], [0, 10]]
        outline.walls = ['symmetry', {{ tx = 1 }}, {} 'symmetry']",
        arc.join(", "),
        "'free', ".repeat(19)
    );
    body(resolution, &text)
}

#[test]
fn a_polygon_that_traces_a_fillet_has_the_peak_of_that_curve() {
    let coarse = checked(&shoulder(24));
    assert_eq!((&coarse.solution.singularities, coarse.notices()), (&Vec::new(), Vec::new()));
    assert!(covers(coarse.peak.unwrap(), PEAK_OF_THE_SHOULDER), "{:?}", coarse.peak);
}

#[test]
fn a_hole_with_a_radius_of_five_cells_or_more_is_never_too_coarse() {
    let plate = "domain = { left = 'roller', bottom = 'roller', right = { pressure = 1 }, top = { pressure = 2 } }\n\
                 hole = [{ centre = [0.5, 0.5], radius = 0.1 }]";
    for resolution in [50, 65, 80, 110, 170] {
        assert_eq!(checked(&body(resolution, plate)).notices(), [], "at {resolution}");
    }
}

#[test]
fn a_loose_tolerance_counts_in_the_uncertainty() {
    let mut beam = super::benchmarks::cantilever(32, [1.0, 0.25], -1.0, "");
    beam.run.tolerance = 0.05;
    let mut simulation = Simulation::new(&beam).unwrap();
    simulation.run();
    let tip = super::at(&simulation, [1.0, 0.125]).u.y;
    // By finite elements.
    let error = (tip / -267.07 - 1.0).abs();
    assert!(error > 0.01 && simulation.uncertainty().unwrap().u > error, "{error}");
}

#[test]
fn a_node_right_at_a_kink_of_a_traced_curve_has_no_spike() {
    // On each of these lattices a node lies within a twentieth of a cell of a corner of the fillet.
    for row in Study::solved(&shoulder(96), &[96, 216, 288], false).unwrap().rows {
        assert_near(row.peak.unwrap().von_mises, PEAK_OF_THE_SHOULDER, 0.02);
    }
}

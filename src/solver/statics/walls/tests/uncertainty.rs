//! The uncertainty, against errors that are known from elsewhere.

use super::benchmarks::{body, cantilever, ordinary_bodies};
use super::steady;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::geometry::vector;
use crate::remedy::Remedy;
use crate::scenario::Scenario;
use crate::solver::least_resolution;
use crate::task::Task;
use crate::testing::{assert_near, preset};

pub(super) fn checked(scenario: &Scenario) -> CheckedAnswer {
    CheckedAnswer::of(&Solution::steady(scenario, &Task::default()).unwrap(), &Task::default()).unwrap()
}

#[track_caller]
fn advised(estimate: &CheckedAnswer) -> usize {
    let [.., Remedy::Resolution(resolution)] = estimate.notices()[0].remedies[..] else {
        panic!("{:?}", estimate.notices())
    };
    resolution
}

#[test]
fn it_covers_the_error_against_finite_elements() {
    for (scenario, quantity, point, expected, _) in ordinary_bodies() {
        let usual = scenario.resolution();
        let least = least_resolution(&scenario, &scenario.region());
        for resolution in [(usual / 2).max(least), usual] {
            let found = checked(&scenario.clone().with_resolution(resolution)).at(point.into(), quantity).unwrap();
            assert!((found.value - expected).abs() <= found.uncertainty, "{found:?} misses {expected} at {resolution}");
        }
    }
}

#[test]
fn it_is_within_five_times_the_error_against_closed_forms() {
    for (name, resolution) in
        [("lame", 30), ("lame", 70), ("kirsch", 30), ("kirsch", 70), ("cantilever", 16), ("cantilever", 40)]
    {
        let scenario = preset(name, resolution);
        let solution = Solution::steady(&scenario, &Task::default()).unwrap();
        let Snapshot { problem, fields, .. } = &solution.snapshot;
        let exact = solution.snapshot.reference().unwrap();
        let error_at =
            |node: usize| solution.snapshot.values_at(problem.grid.position(node)).u.distance(exact.values(node).u);
        let error = fields.nodes().all().map(error_at).fold(0.0, f64::max) / solution.largest.value;
        let ratio = checked(&scenario).u / error;
        assert!((1.0..5.0).contains(&ratio), "{name} at {resolution}: {ratio}");
    }
}

#[test]
fn only_a_peak_at_a_singular_corner_has_no_limit() {
    let bracket = checked(&preset("l-bracket", 40));
    assert_eq!(
        (bracket.peak, bracket.solution.corner_at_peak().map(|corner| corner.at)),
        (None, Some(vector(0.5, 0.5)))
    );
    assert!(bracket.notices().iter().any(|notice| notice.text.contains("infinite in theory")));
    assert_eq!(bracket.at(vector(0.5, 0.5), Quantity::Sxx), None);

    // σθ = 5p/3 and σr = −p at the bore.
    let ring = checked(&preset("lame", 64)).peak.unwrap();
    assert!((ring.value - 7e-3 / 3.0).abs() <= ring.uncertainty && ring.uncertainty < 0.03 * ring.value, "{ring:?}");

    // These corners would allow an infinite stress, but the loads ask for none.
    assert!(checked(&preset("cantilever", 32)).peak.is_some());
    let pressed =
        "[outline]\npoints = [[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]]\nwall = { pressure = 2 }";
    assert_near(checked(&body(20, pressed)).peak.unwrap().value, 2.0, 1e-6);

    let sheared = "domain = { left = 'roller', right = 'roller', bottom = 'fixed', top = 'free' }\n\
                   segment = [{ from = [0.4, 1], to = [0.6, 1], wall = { force = [1, 0] } }]";
    assert_eq!(checked(&body(60, sheared)).peak, None, "the stress grows as ln r where a shear load ends");
}

#[test]
fn a_beam_three_cells_deep_is_told_a_resolution_that_does() {
    // Timoshenko's beam theory: F L³/(3 E I) + F L/(k G A), which the clamp changes by about 0.2 %.
    let expected = 4000.0 + 10.0 * 2.6 * 1.2;
    let beam = |resolution| cantilever(resolution, [10.0, 1.0], 1.0, "");
    let deflection = |estimate: &CheckedAnswer| estimate.at(vector(10.0, 0.5), Quantity::Uy).unwrap();
    let coarse = checked(&beam(30));
    assert!(coarse.is_too_coarse() && (deflection(&coarse).value - expected).abs() <= deflection(&coarse).uncertainty);
    let finer = checked(&beam(advised(&coarse)));
    assert!(!finer.is_too_coarse());
    assert_near(deflection(&finer).value, expected, 0.015);
}

#[test]
fn the_tip_of_a_slit_has_its_stress() {
    // Inglis gives 110 in an endless plate, and finite elements 117.24 in this one.
    let plate = "domain = { left = { tx = -10, ty = 0 }, right = { tx = 10, ty = 0 }, bottom = 'free', top = 'free' }\n\
                 hole = [{ centre = [0.5, 0.5], radius = [0.02, 0.1] }]";
    let estimate = checked(&body(90, plate));
    let peak = estimate.peak.unwrap();
    assert_near(peak.value, 117.24, 0.02);
    assert!((peak.value - 117.24).abs() <= peak.uncertainty && !estimate.is_too_coarse(), "{peak:?}");
}

#[test]
fn the_library_refuses_a_state_that_is_not_steady() {
    assert!(crate::Simulation::new(&preset("cook", 24)).unwrap().uncertainty().is_err());
    assert_eq!(steady(&preset("cook", 24)).uncertainty().unwrap().peak, None);
}

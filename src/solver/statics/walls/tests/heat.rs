//! Heated bodies, against closed forms.

use super::uncertainty::checked;
use super::{at, reactions, steady};
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::testing::{assert_near, preset, scenario};
use crate::{Scenario, Simulation};

const YOUNG: f64 = 200.0;
const NU: f64 = 0.3;
const EXPANSION: f64 = 0.01;

fn heated(plane: &str, temperature: &str, rest: &str) -> Scenario {
    scenario(&format!(
        "material = {{ young = {YOUNG}, nu = {NU}, expansion = {EXPANSION}, plane = '{plane}' }}
         load.temperature = '{temperature}'\nlattice.resolution = 40\n{rest}"
    ))
}

#[test]
fn free_expansion_is_exact_and_leaves_no_stress_in_the_plane() {
    let plate = "domain = { left = 'roller', bottom = 'roller', right = 'free', top = 'free' }
        hole = [{ centre = [0.41, 0.53], radius = [0.2, 0.13], angle = 25 }]";
    let with_region =
        format!("{plate}\nregion = [{{ centre = [0.8, 0.1], radius = 0.27, young = 9000, expansion = {EXPANSION} }}]");
    for (plane, strain) in [("stress", 3.0 * EXPANSION), ("strain", 3.0 * EXPANSION * (1.0 + NU))] {
        for body in [plate, &with_region] {
            let solved = steady(&heated(plane, "3", body));
            for point in [[1.0, 1.0], [0.1, 0.2], [0.8, 0.2]] {
                let values = at(&solved, point);
                assert!(values.u.distance(strain * vector(point[0], point[1])) < 1e-9 * strain, "{values:?}");
                assert!(values.stress.components().length() < 1e-7 * YOUNG * strain, "{values:?}");
            }
        }
    }
}

#[test]
fn a_bar_between_two_walls_pushes_on_them() {
    let bar = "domain = { height = 0.5, left = 'roller', right = 'roller', bottom = 'roller', top = 'free' }";
    let in_plane_stress = -YOUNG * EXPANSION * 3.0;
    for (plane, stress) in [("stress", in_plane_stress), ("strain", in_plane_stress / (1.0 - NU))] {
        let solved = steady(&heated(plane, "3", bar));
        let values = at(&solved, [0.3, 0.2]);
        assert_near(values.stress.xx, stress, 1e-9);
        let forces = reactions(&solved).supports.into_iter().map(|support| support.resultant.force.x);
        assert_near(forces.fold(0.0, f64::max), -stress * 0.5, 1e-9);
        // In plane strain, the bar is held along z as it is along x.
        let across = checked(&heated(plane, "3", bar)).at(vector(0.3, 0.2), Quantity::Szz).unwrap().value;
        assert!((across - if plane == "strain" { stress } else { 0.0 }).abs() < 1e-8, "{across}");
    }
}

/// Between rollers, the warm part pushes on the cold part: σxx is uniform, and no derivative of ΔT shows it.
#[test]
fn a_jump_in_temperature_is_a_load() {
    let bar = "domain = { height = 0.5, left = 'roller', right = 'roller', bottom = 'roller', top = 'roller' }";
    let solved = steady(&heated("stress", "if(x < 0.3137, 5, 0)", bar));
    let expected = -YOUNG * EXPANSION * 5.0 * 0.3137 / (1.0 - NU);
    for x in [0.1, 0.7] {
        assert_near(at(&solved, [x, 0.25]).stress.xx, expected, 0.005);
    }
}

#[test]
fn a_hot_spot_between_the_nodes_is_named() {
    let plate = "domain = { left = 'fixed', right = 'free', bottom = 'free', top = 'free' }";
    let body = heated("stress", "100*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.003^2)", plate);
    let notices: String = Simulation::new(&body).unwrap().notices().collect();
    assert!(notices.contains("load.temperature"), "{notices}");
}

/// For a thin ring that is T ln(b/r)/ln(b/a) warm, the hoop stress is E α T (1/(2 ln(b/a)) − s/(b² − a²)), where s is
/// b² at the bore and a² at the rim.
#[test]
fn a_hot_tube_has_the_hoop_stress_of_the_closed_form() {
    let tube = preset("hot-tube", 80);
    let solved = steady(&tube);
    // Timoshenko and Goodier's long tube, in plane strain.
    let scale = tube.material.young * tube.material.expansion * 100.0 / (1.0 - tube.material.nu);
    let hoop = |s: f64| scale * (0.5 / 2f64.ln() - s / 300.0);
    assert_near(at(&solved, [10.0, 0.0]).stress.yy, hoop(400.0), 0.005);
    assert_near(at(&solved, [20.0, 0.0]).stress.yy, hoop(100.0), 0.005);
}

//! Unit cells, against closed forms and finite elements.

use glam::DMat3;

use super::{at, steady};
use crate::analysis::cell::{CellConstant, MixtureBounds};
use crate::testing::{assert_near, preset, scenario};
use crate::{Scenario, UnitCell};

fn cell(pattern: &str) -> UnitCell {
    scenario(&format!("lattice.resolution = 64\n{pattern}")).cell().unwrap()
}

#[track_caller]
fn assert_same_stiffness(found: &UnitCell, expected: [[f64; 3]; 3], relative: f64) {
    let [found, expected] = [found.stiffness, expected].map(|matrix| DMat3::from_cols_array_2d(&matrix));
    assert!(found.abs_diff_eq(expected, relative * expected.x_axis.x), "{found} is not {expected}");
}

/// C11, C12 and C33 are from quadratic finite elements.
#[test]
fn square_arrays_of_holes_and_of_fibres_match_finite_elements() {
    let holes = "material.nu = 0.3\nhole = [{ centre = [0.5, 0.5], radius = 0.3 }]";
    let fibres = "material = { young = 3500, nu = 0.35, plane = 'strain' }
        region = [{ centre = [0.5, 0.5], radius = 0.4, young = 72000, nu = 0.22 }]";
    for (pattern, expected) in [(holes, [0.54198, 0.12818, 0.12449]), (fibres, [13296.0, 4702.7, 2702.4])] {
        let UnitCell { stiffness, uncertainty, .. } = cell(pattern);
        for (found, expected) in [stiffness[0][0], stiffness[0][1], stiffness[2][2]].into_iter().zip(expected) {
            assert_near(found, expected, 0.005);
            assert!((found - expected).abs() <= uncertainty * stiffness[0][0], "{found} ± {uncertainty}");
        }
    }
}

/// Layers along x share εxx, σyy and σxy. The other three are means over the layers.
#[test]
fn a_laminate_is_exact() {
    for young in [0.001, 0.4, 7.0, 1000.0] {
        let found = cell(&format!(
            "material.nu = 0.3\n[[region]]\npoints = [[-1, 0.213], [2, 0.213], [2, 0.6], [-1, 0.6]]
             young = {young}\nnu = 0.1"
        ));
        let mean = |of: fn(f64, f64) -> f64| 0.613 * of(1.0, 0.3) + 0.387 * of(young, 0.1);
        let across = mean(|young, nu| (1.0 - nu * nu) / young).recip();
        let nu = mean(|_, nu| nu);
        let along = mean(|young, _| young) + nu * nu * across;
        let shear = mean(|young, nu| 2.0 * (1.0 + nu) / young).recip();
        assert_same_stiffness(&found, [[along, nu * across, 0.0], [nu * across, across, 0.0], [0.0, 0.0, shear]], 1e-8);
        assert_near(found.shear, shear, 1e-8);
    }
}

#[test]
fn a_pattern_may_wrap_round_the_sides_and_may_be_turned() {
    for kind in ["[[hole]]", "[[region]]\nyoung = 30", "[[region]]\nyoung = 0.05"] {
        let placed = |centre: [f64; 2], angle: f64| {
            cell(&format!("material.nu = 0.3\n{kind}\ncentre = {centre:?}\nradius = [0.33, 0.2]\nangle = {angle}"))
        };
        let middle = placed([0.503, 0.491], 20.0);
        assert_same_stiffness(&placed([0.003, 0.991], 20.0), middle.stiffness, 1e-7);
        let turned = placed([0.509, 0.503], 110.0);
        assert_near(turned.young[1], middle.young[0], 1e-7);
        assert_near(turned.nu_yx, middle.nu, 1e-6);
    }
}

/// Hill showed that phases with one shear modulus μ have 1/(K + μ) as the mean of their own, in any arrangement.
#[test]
fn phases_of_one_shear_modulus_have_hills_bulk_modulus() {
    let found = cell(
        "material = { young = 2, nu = 0 }
         region = [{ points = [[0.1, 0.2], [0.8, 0.2], [0.3, 0.9]], young = 2.9, nu = 0.45 }]",
    );
    let fraction = 0.7 * 0.7 / 2.0;
    let bulk = 1.0 / (fraction / (2.9 / 1.1 + 1.0) + (1.0 - fraction) / 2.0) - 1.0;
    let [[xx, xy, _], [_, yy, _], _] = found.stiffness;
    assert_near((xx + yy + 2.0 * xy) / 4.0, bulk, 0.001);
}

#[test]
fn a_mean_stress_and_its_mean_strain_give_the_same_fields() {
    let pattern = preset("fibre-composite", 48);
    let stiffness = DMat3::from_cols_array_2d(&pattern.cell().unwrap().stiffness);
    let strain = glam::dvec3(1e-3, -4e-4, 7e-4);
    let strained = steady(&pattern.clone().with_mean_strain(strain.into()));
    let stressed = steady(&pattern.with_mean_stress((stiffness * strain).into()));
    let point = [0.2, 0.1];
    let [first, second] = [&strained, &stressed].map(|solved| at(solved, point).stress.components());
    assert!(first.distance(second) < 1e-3 * first.length(), "{first} and {second}");
}

#[test]
fn a_heated_cell_expands_only_under_a_mean_stress() {
    let held: Scenario = scenario("material = { nu = 0.3, expansion = 0.01 }\nload.temperature = 2");
    assert_near(at(&steady(&held), [0.3, 0.4]).stress.xx, -0.02 / 0.7, 1e-10);
    let free = steady(&held.with_mean_stress([0.0; 3]));
    assert!(at(&free, [0.3, 0.4]).stress.components().length() < 1e-12);
    assert_near(at(&free, [0.7, 0.4]).u.x - at(&free, [0.2, 0.4]).u.x, 0.02 * 0.5, 1e-10);
}

#[test]
fn the_moduli_lie_between_the_bounds_of_reuss_and_voigt() {
    let pattern = scenario(
        "material.nu = 0.3\nlattice.resolution = 40\nregion = [{ centre = [0.5, 0.5], radius = 0.3, young = 10 }]",
    );
    let fraction = std::f64::consts::PI * 0.09;
    let bounds = MixtureBounds::of(steady(&pattern).problem());
    let [reuss, voigt] = bounds.on(CellConstant::YoungX).unwrap();
    assert_near(reuss, 1.0 / (1.0 - 0.9 * fraction), 1e-4);
    assert_near(voigt, 1.0 + 9.0 * fraction, 1e-4);
    assert!((reuss..voigt).contains(&pattern.cell().unwrap().young[0]));
}

#[test]
fn the_auxetic_pattern_widens_when_it_is_pulled() {
    let found = Scenario::preset("auxetic-pattern").unwrap().cell().unwrap();
    assert!(found.nu + found.uncertainty < 0.0, "{found:?}");
}

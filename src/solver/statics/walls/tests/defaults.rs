//! Ordinary input has its answer, with no settings touched.

use super::uncertainty::checked;
use super::{assert_same_vector, at, reactions, steady};
use crate::analysis::cell::{CellConstant, SolvedCell};
use crate::analysis::probes::solution::Solution;
use crate::remedy::Remedy;
use crate::scenario::Resolution;
use crate::solver::lowest_modes;
use crate::task::Task;
use crate::testing::{assert_near, preset, scenario};
use crate::{Scenario, Simulation};

#[test]
fn ordinary_bodies_are_all_answered_and_none_is_too_coarse() {
    for seed in 0..12 {
        let estimate = checked(&Scenario::ordinary(seed).unwrap());
        assert!(!estimate.is_too_coarse(), "seed {seed}: {:?}", estimate.notices());
    }
}

#[test]
fn auto_gives_a_hole_its_cells_and_is_kept_in_the_file() {
    let beam = scenario(
        "material.nu = 0.3\nhole = [{ centre = [50, 5], radius = 2.5 }]
         domain = { width = 100, height = 10, left = 'fixed', right = 'free', top = 'free', bottom = 'free' }",
    );
    let chosen = beam.with_its_lattice();
    assert!((10.0..15.0).contains(&(2.5 / chosen.spacing())), "{}", chosen.resolution());
    assert!(chosen.to_toml().contains("resolution = \"auto\""));
    assert_eq!(chosen.to_toml().parse(), Ok(beam));
    assert_eq!(Scenario::default().with_its_lattice().resolution(), Resolution::USUAL);
}

#[test]
fn a_hexagonal_cell_is_fitted_and_is_isotropic() {
    let fibre = "radius = 0.4067, young = 72e3, nu = 0.22";
    let pattern = scenario(&format!(
        "material = {{ young = 3500, nu = 0.35, plane = 'strain' }}\ndomain = {{ width = 1, height = 1.7320508 }}
         region = [{{ centre = [0, 0], {fibre} }}, {{ centre = [0.5, 0.8660254], {fibre} }}]"
    ));
    let solved = SolvedCell::of(&pattern, &Task::default()).unwrap();
    let cell = solved.checked().unwrap();
    // By Taylor–Hood elements.
    let expected = [12_416.0, 12_416.0, 4344.0, 0.429, 0.429];
    for (constant, expected) in CellConstant::ALL.into_iter().zip(expected) {
        let found = cell.constant(constant);
        assert_near(found.value, expected, 2e-3);
        assert!((found.value - expected).abs() < found.uncertainty, "{found:?}");
    }
    assert!(cell.problem.notices().iter().any(|notice| notice.text.contains("the height is taken as")));
}

#[test]
fn a_cell_moves_no_further_for_lying_far_from_the_origin() {
    let [near, far] = [0.0, 100.0].map(|x| {
        let cell = format!(
            "material.nu = 0.3\nlattice.resolution = 24\ndomain.origin = [{x}, 0]\nload.mean_strain = [1e-3, 0, 0]
             hole = [{{ centre = [{}, 0.5], radius = 0.3 }}]",
            x + 0.5
        );
        Solution::of(&steady(&scenario(&cell))).largest.value
    });
    assert_near(near, 1e-3, 0.02);
    assert_near(far, near, 1e-6);
}

const LAYERS: &str = "material = { young = 30e6, nu = 0.3, density = 2000, plane = 'strain' }\nlattice.resolution = 30
    domain = { width = 10, height = 10, left = 'roller', right = 'roller', bottom = 'fixed', top = 'free' }
    region = [{ points = [[0, 6], [10, 6], [10, 10], [0, 10]], young = 5e6, nu = 0.495, density = 1600 }]";

#[test]
fn each_layer_weighs_by_its_own_density() {
    let mut ground = scenario(LAYERS);
    ground.switch_own_weight();
    assert!(ground.has_own_weight());
    assert_near(at(&steady(&ground), [5.0, 0.0]).stress.yy, -9.81 * (6.0 * 2000.0 + 4.0 * 1600.0), 1e-5);
    ground.switch_own_weight();
    assert_eq!(ground, scenario(LAYERS));

    let on_one_side = scenario(LAYERS).with_load("0", "-density*(x < 3.3)").unwrap();
    assert_near(reactions(&steady(&on_one_side)).applied.force.y, -3.3 * (6.0 * 2000.0 + 4.0 * 1600.0), 1e-4);
    let on_a_wall = scenario(&LAYERS.replace("right = 'roller'", "right = { pressure = 'density' }"));
    assert_near(reactions(&steady(&on_a_wall)).applied.force.x, -(6.0 * 2000.0 + 4.0 * 1600.0), 1e-9);
}

#[test]
fn a_region_of_another_modulus_is_asked_for_what_an_analysis_needs() {
    let without = scenario(&LAYERS.replace(", density = 1600", ""));
    assert!(Simulation::new(&without).is_ok());
    let of_modes = lowest_modes(&without, 1, &Task::default()).unwrap_err();
    let of_weight = Simulation::new(&without.clone().with_load("0", "-density").unwrap()).unwrap_err();
    for error in [of_modes, of_weight] {
        assert!(error.to_string().starts_with("region[1]: has a modulus of its own but no density"), "{error}");
        assert_eq!(error.remedy, Some(Remedy::DensityOfRegion(0, 2000.0)));
    }
    let of_heat = Simulation::new(&without.with_expansion(1e-5).with_temperature("10").unwrap()).unwrap_err();
    assert_eq!(of_heat.remedy, Some(Remedy::ExpansionOfRegion(0, 1e-5)));
}

#[test]
fn a_pin_may_lie_across_a_bond() {
    let beam = scenario(
        "material = { nu = 0.3, young = 210e3 }\nlattice.resolution = 240
         domain = { width = 100, height = 5, left = 'pin', right = { tx = 0, uy = 0 }, top = { pressure = 1 }, bottom = 'free' }
         region = [{ points = [[0, 0], [100, 0], [100, 2.5], [0, 2.5]], young = 70e3 }]",
    );
    let simulation = steady(&beam);
    let found = reactions(&simulation);
    assert!(found.imbalance < 1e-8);
    assert_same_vector(found.supports[0].resultant.force, [0.0, 50.0], 1e-3);
    // The neutral axis lies at 3.125.
    let stiffness = 280e3 * 2.5f64.powi(3) / 12.0 + 2.5 * (70e3 * 1.875f64.powi(2) + 210e3 * 0.625f64.powi(2));
    assert_near(at(&simulation, [50.0, 3.125]).u.y, -5.0 * 1e8 / (384.0 * stiffness), 0.02);
}

#[test]
fn a_density_in_other_units_is_named() {
    for (units, given, right) in [("mm", 7850.0, 7.85e-9), ("m", 7.85e-9, 7850.0)] {
        let notices_at = |density: f64| {
            let body = scenario(&format!("units = '{units}'\nmaterial = {{ nu = 0.3, density = {density:e} }}"));
            Simulation::new(&body).unwrap().problem().notices().to_vec()
        };
        assert_eq!(notices_at(given)[0].remedies, [Remedy::Density(right)]);
        assert_eq!(notices_at(right), []);
    }
}

#[test]
fn an_automatic_e_tilde_ties_tau4_in_a_very_auxetic_sheet() {
    let mut sheet = preset("gaussian", 60).with_nu(-0.95);
    sheet.lattice.e_tilde = crate::scenario::ETilde::Auto;
    let simulation = steady(&sheet);
    assert!(simulation.errors().unwrap().u_l2 < 0.004);
    assert!(simulation.problem().scenario_as_run().tau4().is_tied());
    sheet.lattice.tau4 = Some(crate::scheme::Tau4::Fixed(0.5));
    assert!(steady(&sheet).errors().unwrap().u_l2 > 1.0);
}

//! The stress at walls and bonds, against closed forms and finite elements.

use std::f64::consts::TAU;

use crate::analysis::probes::solution::Solution;
use crate::geometry::{Rectangle, Vector, vector};
use crate::scenario::Scenario;
use crate::solver::loads::elasticity::Elasticity;
use crate::stress::PointValues;
use crate::task::Task;
use crate::testing::{assert_near, preset, scenario};

fn solved(body: &Scenario) -> Solution {
    Solution::steady(body, &Task::default()).unwrap()
}

/// The expected values of σxx + σyy are from finite elements.
#[test]
fn holes_notches_and_fillets_of_a_few_cells_have_their_true_stress() {
    let plate = |right: &str| {
        format!(
            "domain = {{ width = 100, height = 60, left = 'roller', bottom = 'roller', top = 'free', right = {right} }}\n"
        )
    };
    let pulled = plate("{ tx = 1, ty = 0 }");
    let fillet = "outline.points = [[0, 0], [100, 0], [100, 20], [50, 20], [50, 40], [0, 40]]
        outline.radii = [0, 0, 0, 5, 0, 0]
        outline.walls = ['roller', { tx = 1, ty = 0 }, 'free', 'free', 'free', 'roller']";
    let pressed = "hole = [{ centre = [60.3, 43.1], radius = 8, wall = { pressure = '1 + 0.05*(y - 43)' } }]";
    for (body, at, expected) in [
        (pulled.clone() + "hole = [{ centre = [51.3, 61.2], radius = 7 }]", [51.3, 54.2], 2.915),
        (pulled + "hole = [{ centre = [47.3, 31.1], radius = [8, 16], angle = 20 }]", [43.0406, 46.376_61], 5.961),
        (fillet.to_owned(), [53.408_31, 20.260_12], 2.321),
        (format!("material.plane = 'strain'\n{}{pressed}", plate("'free'")), [53.675_64, 47.585_29], 0.933),
    ] {
        let solution = solved(&scenario(&format!("material.nu = 0.3\nlattice.resolution = 64\n{body}")));
        assert_near(2.0 * solution.snapshot.values_at(at.into()).stress.mean(), expected, 0.025);
    }
}

/// Moves the lattice of a body that has its exact solution on its sides.
fn shifted(mut body: Scenario, rng: &mut fastrand::Rng) -> Scenario {
    let shift = body.spacing() * (vector(rng.f64(), rng.f64()) - 0.5);
    body.domain.rectangle.get_or_insert(Rectangle::UNIT).origin += shift;
    body
}

fn radius_of(body: &Scenario) -> (Vector, f64) {
    let bounds = body.shapes().next().unwrap().1.shape.bounds();
    (bounds.centre(), bounds.size.x / 2.0)
}

fn with_cells_per_radius(name: &str, cells: f64) -> Scenario {
    let body = preset(name, 64);
    preset(name, (cells * body.rectangle().size.x / radius_of(&body).1).ceil() as usize)
}

#[test]
fn kirschs_factor_is_three_wherever_the_hole_lies() {
    let mut rng = fastrand::Rng::with_seed(1);
    for cells in [4.0, 4.0, 4.0, 4.0, 4.0, 4.0, 4.3, 4.6, 5.0, 5.5, 6.0, 7.0, 9.0] {
        let plate = shifted(with_cells_per_radius("kirsch", cells), &mut rng);
        assert_near(solved(&plate).peak.von_mises, 3e-3, 0.015);
    }
}

/// The preset has Muskhelishvili's solution as its exact one.
#[test]
fn a_round_inclusion_has_its_stress_on_both_sides_of_the_bond() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..4 {
        let plate = shifted(with_cells_per_radius("inclusion", 8.0), &mut rng);
        let (centre, radius) = radius_of(&plate);
        let Solution { snapshot, .. } = solved(&plate);
        for (step, side) in (0..24).flat_map(|step| [(step, 0.999), (step, 1.001)]) {
            let at = centre + side * radius * Vector::from_angle(TAU * f64::from(step) / 24.0);
            let material = plate.materials()[snapshot.fields.phase_at(at)];
            let exact =
                PointValues::from(Elasticity::in_material(&plate, &material).exact().unwrap().at_points(&[at])[0]);
            let error = (snapshot.values_at(at).stress - exact.stress).components().abs().max_element();
            // Of the tension far away.
            assert!(error < 0.02 * 1e-3, "{error} at {at}");
        }
    }
}

/// The expected value is from finite elements.
#[test]
fn a_groove_less_than_a_cell_deep_is_read() {
    let strip = scenario(
        "material.nu = 0.3\nlattice.resolution = 50\nhole = [{ centre = [50.3, 41.9], radius = 3.1 }]
         domain = { width = 100, height = 40, left = 'roller', bottom = 'roller', top = 'free', right = { tx = 1, ty = 0 } }",
    );
    assert_near(solved(&strip).peak.von_mises, 2.241, 0.02);
}

#[test]
fn a_hole_across_a_periodic_side_is_read_like_one_inside() {
    let cell = |x: f64| {
        let pattern =
            format!("material.nu = 0.3\nlattice.resolution = 40\nhole = [{{ centre = [{x}, 0.5], radius = 0.2 }}]");
        solved(&scenario(&format!("{pattern}\nload.mean_strain = [0, 0.001, 0.0005]")))
    };
    assert_near(cell(0.8).peak.von_mises, cell(0.5).peak.von_mises, 2e-3);
    assert_near(cell(0.05).peak.von_mises, cell(0.5).peak.von_mises, 2e-3);
}

/// Under the middle of an even traction p, σyy = −p.
#[test]
fn a_pin_a_tenth_of_a_cell_wide_carries_its_reaction() {
    let beam = scenario(
        "material.nu = 0.3\nlattice.resolution = 50
         domain = { width = 100, height = 20, left = 'free', right = 'free', bottom = 'free', top = { force = [0, -6] } }
         segment = [{ from = [9.9, 0], to = [10.1, 0], wall = 'pin' }, { from = [89, 0], to = [91, 0], wall = 'sliding-pin' }]",
    );
    assert_near(solved(&beam).snapshot.values_at(vector(10.0, 0.0)).stress.yy, -3.0 / 0.2, 0.01);
}

/// A hot skin that cannot expand along the wall has the stress −E α ΔT.
#[test]
fn a_skin_thinner_than_a_cell_has_its_stress() {
    let block = scenario(
        "material = { nu = 0.3, young = 1000, expansion = 1e-3 }\nlattice.resolution = 30\nload.temperature = '5*(y > 0.99)'
         domain = { left = 'roller', right = 'roller', bottom = 'roller', top = 'free' }",
    );
    let Solution { snapshot, peak, .. } = solved(&block);
    assert_near(peak.von_mises, 5.0, 0.01);
    assert!(snapshot.values_at(vector(0.4, 0.98)).stress.xx.abs() < 0.05);
}

#[test]
fn a_uniform_stress_stays_exact() {
    let plate = scenario(
        "material = { nu = 0.499, plane = 'strain' }\nlattice.resolution = 30
         outline = { centre = [0.5, 0.5], radius = [0.5, 0.3], wall = { pressure = 2 } }",
    );
    let snapshot = solved(&plate).snapshot;
    for at in [vector(1.0, 0.5), vector(0.5, 0.21), vector(0.3, 0.6)] {
        assert_near(snapshot.values_at(at).stress.xx, -2.0, 1e-7);
    }
}

/// Kirsch's formula has a pole at the old centre, and the load that follows from it is huge round-off there. The body is
/// the same with the formula on its sides alone.
#[test]
fn a_pole_of_the_exact_solution_in_the_body_leaves_the_peak_alone() {
    let moved = scenario(&preset("kirsch", 136).to_toml().replace("centre = [0.5, 0.5]", "centre = [0.62, 0.6]"));
    assert_eq!(moved.holes[0].shape.centre(), vector(0.62, 0.6));
    let mut without_a_load = moved.clone();
    let on_the_sides = crate::scenario::Wall::Displacement(without_a_load.exact.take().unwrap());
    without_a_load.domain.sides.fill(crate::scenario::SideCondition::Wall(on_the_sides));
    assert_near(solved(&moved).peak.von_mises, solved(&without_a_load).peak.von_mises, 1e-3);
}

//! Ordinary bodies, against adaptive quadratic finite elements in scikit-fem and against closed forms.

use super::{assert_same_vector, at, plain, reactions, steady};
use crate::Scenario;
use crate::analysis::probes::extremes::largest_displacement;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::quantity::Quantity::{Sxx, Syy, Ux, Uy};
use crate::analysis::probes::snapshot::Snapshot;
use crate::geometry::vector;
use crate::testing::{assert_near, preset, scenario};

pub(super) fn body(resolution: usize, text: &str) -> Scenario {
    scenario(&format!("lattice.resolution = {resolution}\nmaterial.nu = 0.3\n{text}"))
}

pub(super) fn cantilever(resolution: usize, [length, depth]: [f64; 2], force: f64, more: &str) -> Scenario {
    let sides = format!("left = 'fixed'\nright = {{ force = [0, {force}] }}\nbottom = 'free'\ntop = 'free'");
    body(resolution, &format!("{more}\n[domain]\nwidth = {length}\nheight = {depth}\n{sides}"))
}

fn slender_beam_with_hole() -> Scenario {
    cantilever(130, [200.0, 20.0], -100.0, "material.young = 210e3\nhole = [{ centre = [31.2, 10.2], radius = 5.08 }]")
}

/// A quarter of a body, on rollers along both axes.
fn quarter(resolution: usize, [width, height]: [f64; 2], right: &str, more: &str) -> Scenario {
    let sides = format!("left = 'roller'\nbottom = 'roller'\nright = {right}\ntop = 'free'");
    body(resolution, &format!("{more}\n[domain]\nwidth = {width}\nheight = {height}\n{sides}"))
}

/// Each with a quantity, a point and its true value. The last number is the error of an independent implementation of
/// the same walls, in per cent, rounded up.
pub(super) fn ordinary_bodies() -> [(Scenario, Quantity, [f64; 2], f64, f64); 12] {
    let upright = "[domain]\nwidth = 0.25\nleft = 'free'\nright = 'free'\nbottom = 'fixed'\ntop = { force = [-1, 0] }";
    let slanted = "[outline]\npoints = [[0, 0], [0.955, 0.35], [0.905, 0.47], [-0.05, 0.12]]\n\
                   walls = ['free', { force = [0, -1] }, 'free', 'fixed']";
    let ring = "outline = { centre = [0, 0], radius = 50, wall = { pressure = 'cos(2*atan2(y, x))' } }\n\
                hole = [{ centre = [0, 0], radius = 42 }]";
    let half_beam =
        "[domain]\nwidth = 10\nleft = { tx = 0, uy = 0 }\nright = 'symmetry'\nbottom = 'free'\ntop = { pressure = 1 }";
    let bored = "hole = [{ centre = [0.3, 0.14], radius = 0.06 }]";
    let plate = "material.young = 210e3\nhole = [{ centre = [0, 0], radius = 0.3 }]";
    [
        (cantilever(64, [1.0, 0.25], -1.0, ""), Uy, [1.0, 0.125], -267.07, 0.08),
        (body(16, upright), Ux, [0.125, 1.0], -267.07, 0.08),
        (cantilever(80, [1.0, 0.25], -1.0, bored), Uy, [1.0, 0.125], -282.24, 0.1),
        (slender_beam_with_hole(), Uy, [200.0, 10.0], -1.9546, 0.05),
        (body(80, slanted), Uy, [0.93, 0.41], -1711.6, 0.21),
        (preset("cook", 48), Uy, [48.0, 52.0], 23.968, 0.06),
        (preset("l-bracket", 65), Uy, [1.0, 0.25], -48.29, 0.71),
        (quarter(50, [50.0, 50.0], "'free'", ring), Ux, [46.0, 0.0], -12997.0, 0.25),
        (preset("footing", 45), Uy, [0.0, -2.0], -2.1156, 0.07),
        (body(85, half_beam), Uy, [10.0, 0.5], -25142.0, 0.67),
        (preset("nafems-le1", 90), Syy, [2000.0, 0.0], 92.67, 0.22),
        (quarter(128, [2.0, 1.0], "{ tx = 100, ty = 0 }", plate), Sxx, [0.0, 0.3], 338.2, 0.22),
    ]
}

#[test]
fn ordinary_bodies_match_finite_elements() {
    for (scenario, quantity, point, expected, per_cent) in ordinary_bodies() {
        let simulation = steady(&scenario);
        assert_near(quantity.of(at(&simulation, point), &scenario.material), expected, per_cent / 100.0);
        assert_eq!(simulation.notices().next(), None);
        assert!(reactions(&simulation).imbalance < 1e-8, "{expected}: {:?}", reactions(&simulation));
    }
}

#[test]
fn the_shear_force_passes_a_hole_unless_the_walls_are_plain() {
    let shear_before_the_hole = |scenario: &Scenario| {
        let fields = steady(scenario).fields();
        (0..13).map(|j| fields.stress(7, j).unwrap()[2] * fields.spacing()).sum::<f64>()
    };
    assert_near(shear_before_the_hole(&slender_beam_with_hole()), -100.0, 0.02);
    let leaking = plain(slender_beam_with_hole());
    assert!(shear_before_the_hole(&leaking) > -50.0);
    assert!(reactions(&steady(&leaking)).notices(&leaking)[0].text.contains("leak"));
}

#[test]
fn reactions_are_those_of_statics() {
    let mut beam = cantilever(70, [200.0, 20.5], -100.0, "material.thickness = 5\nload.by = -0.01");
    beam.domain.rectangle.as_mut().unwrap().origin = vector(-50.0, 7.0);
    let weight = 0.01 * 200.0 * 20.5 * 5.0;
    let found = reactions(&steady(&beam));
    assert_same_vector(found.applied.force, [0.0, -100.0 - weight], 1e-12);
    assert_near(found.applied.moment, -100.0 * 150.0 - weight * 50.0, 1e-12);
    let [clamp] = &found.supports[..] else { panic!("{found:?}") };
    assert_eq!(clamp.wall.to_string(), "domain.left");
    assert_same_vector(clamp.resultant.force, [0.0, 100.0 + weight], 1e-8);
    assert_near(clamp.resultant.moment, 100.0 * 150.0 + weight * 50.0, 1e-8);
}

#[test]
fn a_load_off_the_middle_is_shared_by_the_lever_rule() {
    let beam = "[domain]\nwidth = 10\nleft = { tx = 0, uy = 0 }\nright = { tx = 0, uy = 0 }\nbottom = 'free'\ntop = 'free'\n\
                [[segment]]\nfrom = [2.9, 1]\nto = [3.1, 1]\nwall = { force = [0, -10] }";
    let simulation = steady(&body(120, beam));
    assert!(simulation.notices().any(|notice| notice.contains("sliding along x")));
    let reactions = reactions(&simulation).supports;
    assert_same_vector(reactions[0].resultant.force, [0.0, 7.0], 1e-3);
    assert_same_vector(reactions[1].resultant.force, [0.0, 3.0], 1e-3);
}

#[test]
fn a_segment_that_is_taken_for_a_pin_is_told_to_be_a_clamp() {
    let beam = |supports: &str| {
        let sides =
            "domain = { width = 10, left = 'free', right = 'free', bottom = 'free', top = { force = [0, -1] } }";
        let scenario = body(80, &format!("{sides}\nsegment = [{supports}]"));
        reactions(&steady(&scenario)).notices(&scenario)
    };
    let on_the_bottom =
        "{ from = [0, 0], to = [0.5, 0], wall = 'fixed' }, { from = [9.5, 0], to = [10, 0], wall = 'roller' }";
    assert!(beam(on_the_bottom)[0].text.starts_with("segment[1].wall also keeps"));
    let on_the_ends = "{ from = [0, 0], to = [0, 1], wall = { tx = 0, uy = 0 } }, { from = [10, 0], to = [10, 1], wall = { tx = 0, uy = 0 } }";
    assert_eq!(beam(on_the_ends), []);
}

#[test]
fn supports_that_meet_each_take_their_own_traction() {
    let moved = "{ ux = '0.01*x', uy = '0.02*y' }";
    let sheet =
        body(17, &format!("[domain]\nheight = 0.7\nleft = {moved}\nright = {moved}\nbottom = {moved}\ntop = {moved}"));
    let [sxx, syy] = [0.01 + 0.3 * 0.02, 0.02 + 0.3 * 0.01].map(|strain| strain / (1.0 - 0.09));
    let expected = [[-0.7 * sxx, 0.0], [0.7 * sxx, 0.0], [0.0, -syy], [0.0, syy]];
    for (reaction, expected) in reactions(&steady(&sheet)).supports.iter().zip(expected) {
        assert_same_vector(reaction.resultant.force, expected, 1e-9);
    }
}

#[test]
fn plane_strain_matches_closed_forms() {
    let material = "material.plane = 'strain'\nmaterial.young = 200";
    // A block between rollers, pulled by σ: εxx = (1 − ν²) σ/E, and εyy = −ν (1 + ν) σ/E.
    let block = quarter(20, [2.0, 0.93], "{ tx = 3, ty = 0 }", material);
    let simulation = steady(&block);
    let corner = at(&simulation, [2.0, 0.93]);
    assert_same_vector(corner.u, [0.91 * 3.0 / 200.0 * 2.0, -0.39 * 3.0 / 200.0 * 0.93], 1e-9);
    assert_near(Quantity::Szz.of(corner, &block.material), 0.9, 1e-9);
    let largest = largest_displacement(&Snapshot::of(&simulation));
    assert_near(largest.value, corner.u.length(), 1e-9);
    assert_same_vector(largest.at, [2.0, 0.93], 1e-12);

    // Lamé's long tube of radii 1 and 2 under a unit of pressure: u = (1 + ν)/E · ((1 − 2ν) r + 4/r)/3.
    let rims =
        "outline = { centre = [0, 0], radius = 2 }\nhole = [{ centre = [0, 0], radius = 1, wall = { pressure = 1 } }]";
    let tube = quarter(64, [2.0, 2.0], "'free'", &format!("{material}\n{rims}"));
    let simulation = steady(&tube);
    for r in [1.0, 1.5, 2.0] {
        let expected = 1.3 / 200.0 * (0.4 * r + 4.0 / r) / 3.0;
        assert_same_vector(at(&simulation, [0.6 * r, 0.8 * r]).u, [0.6 * expected, 0.8 * expected], 1e-3);
    }
    assert_near(Quantity::Szz.of(at(&simulation, [0.9, 1.2]), &tube.material), 0.3 * 2.0 / 3.0, 5e-3);
}

#[test]
fn a_periodic_strip_does_not_care_where_its_seam_is() {
    let strip = |shift: f64| {
        let parts = format!(
            "hole = [{{ centre = [{}, 0.4], radius = [0.2, 0.12], angle = 20, wall = {{ pressure = 1 }} }}]\n\
             force = [{{ at = [{}, 0.7], force = [1, -2], radius = 0.05 }}]\n\
             [domain]\nheight = 0.93\nleft = 'periodic'\nright = 'periodic'\nbottom = 'fixed'\ntop = {{ tx = 0.5, ty = 0 }}",
            (0.5 + shift) % 1.0,
            (0.45 + shift) % 1.0
        );
        steady(&body(32, &parts))
    };
    let centred = strip(0.0);
    let across_the_seam = strip(0.5);
    assert_same_vector(reactions(&across_the_seam).supports[0].resultant.force, [-1.5, 2.0], 1e-8);
    for y in [0.1, 0.6, 0.93] {
        assert_same_vector(at(&across_the_seam, [0.01, y]).u, at(&centred, [0.51, y]).u.into(), 1e-8);
    }
}

#[test]
fn a_free_beam_in_four_point_bending_has_the_moment_of_statics() {
    let press = |x: f64, y: f64, force: f64| {
        format!(
            "[[segment]]\nfrom = [{}, {y}]\nto = [{}, {y}]\nwall = {{ force = [0, {force}] }}\n",
            x - 0.03,
            x + 0.03
        )
    };
    let loads = [press(0.5, 0.0, 1.0), press(9.5, 0.0, 1.0), press(3.0, 1.0, -1.0), press(7.0, 1.0, -1.0)].concat();
    let sides = "[domain]\nwidth = 10\nleft = 'free'\nright = 'free'\nbottom = 'free'\ntop = 'free'";
    let simulation = steady(&body(115, &format!("{sides}\n{loads}")));
    // σ = M/(h²/6), with M = 2.5. A second-order error is about 1/n² with n rows, here 0.8 %.
    assert_near(at(&simulation, [5.0, 0.0]).stress.xx, 15.0, 4e-3);
}

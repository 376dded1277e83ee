//! Bodies with an exact solution.

use super::{plain, steady};
use crate::solver::statics::tests::{assert_same_fields, relative_distance};
use crate::testing::{assert_near, between, preset, scenario};
use crate::{Scenario, Simulation, Status};

const TENSION: &str = "[exact]\nux = \"1e-3*x\"\nuy = \"-3e-4*y\"\n";
const WAVY: &str = "[exact]\nux = \"sin(2*pi*x*y)\"\nuy = \"0.7*(x^2 + 1)*cos(2*pi*y)\"\n";
const HELD_LEFT: &str = "[domain]\nleft = \"exact-displacement\"\nright = \"exact-traction\"\n\
 bottom = \"exact-traction\"\ntop = \"exact-traction\"\n";
const DISC: &str = "[outline]\ncentre = [0.5, 0.5]\nradius = 0.48\nwall = \"exact-displacement\"\n\
                    [[hole]]\ncentre = [0.56, 0.47]\nradius = [0.2, 0.15]\nangle = 25\nwall = \"exact-traction\"\n";

fn body(resolution: usize, parts: &[&str]) -> Scenario {
    scenario(&format!("[material]\nnu = 0.3\n[lattice]\nresolution = {resolution}\ne_tilde = 0.15\n{}", parts.concat()))
}

/// Between two lattices, of which the second is `refinement` times as fine.
fn order(coarse: f64, fine: f64, refinement: f64) -> f64 {
    (coarse / fine).log(refinement)
}

#[test]
fn uniform_tension_is_exact() {
    let pulled =
        "[domain]\nleft = { tx = \"-1e-3\" }\nright = { pressure = \"-1e-3\" }\nbottom = \"free\"\ntop = \"free\"\n";
    for walls in [HELD_LEFT, DISC, pulled, &DISC.replace("displacement", "traction")] {
        // The second value makes μ̃ = 1/6, where the rule is singular in its usual form.
        for e_tilde in [0.15, 2.6 / 6.0] {
            let errors = steady(&body(21, &[walls, TENSION]).with_e_tilde(e_tilde)).errors().unwrap();
            assert!(errors.u_linf < 1e-11 && errors.stress_linf < 1e-11, "{walls}: {errors:?}");
        }
    }
}

#[test]
fn plain_straight_walls_are_of_second_order() {
    let cases = [
        ([64, 128].map(|n| plain(preset("cantilever", n))), 7.05e-5, 1.85e-4),
        ([48, 96].map(|n| plain(body(n, &[HELD_LEFT, WAVY]))), 6.5e-4, 3.5e-4),
    ];
    for (lattices, u, stress) in cases {
        let [coarse, fine] = lattices.map(|scenario| steady(&scenario).errors().unwrap());
        assert!(fine.u_l2 < u && fine.stress_l2 < stress, "{fine:?}");
        assert!(
            order(coarse.u_l2, fine.u_l2, 2.0) > 1.95 && order(coarse.stress_l2, fine.stress_l2, 2.0) > 1.95,
            "{coarse:?} {fine:?}"
        );
    }
}

#[test]
fn the_balanced_cantilever_has_the_errors_of_another_implementation() {
    for (resolution, expected) in [(32, 3.3e-3), (64, 3.1e-4), (128, 3.0e-5)] {
        let errors = steady(&preset("cantilever", resolution)).errors().unwrap();
        assert_near(errors.u_l2, expected, 0.02);
    }
}

#[test]
fn on_curved_walls_the_displacement_is_of_second_order_and_the_stress_of_at_least_one_and_a_half() {
    let kirsch = steady(&plain(preset("kirsch", 96))).errors().unwrap();
    // From `tests/reference/static_walls`, a second implementation of the same rules.
    assert_near(kirsch.u_l2, 1.14e-3, 0.02);
    assert_near(kirsch.stress_l2, 3.92e-3, 0.02);
    // Beside a curved wall that is held, one layer of nodes has a stress of first order. In L2 that gives 1.5.
    let held_disc = body(32, &[DISC, WAVY]).with_nu(0.7).with_e_tilde(0.11);
    for (case, of_stress) in [(preset("lame", 32), 1.95), (held_disc, 1.5)] {
        let [coarse, fine] = [32, 128].map(|n| steady(&case.clone().with_resolution(n)).errors().unwrap());
        assert!(
            order(coarse.u_l2, fine.u_l2, 4.0) > 1.95 && order(coarse.stress_l2, fine.stress_l2, 4.0) > of_stress,
            "{coarse:?} {fine:?}"
        );
    }
}

#[test]
fn stepping_reaches_the_direct_answer() {
    let channel = "[domain]\nbottom = \"fixed\"\ntop = { tx = \"1e-3*sin(2*pi*x)\" }\n\
     [[hole]]\ncentre = [0.05, 0.5]\nradius = 0.2\n[load]\nby = \"-1e-3\"\n";
    let porous = "[[hole]]\ncentre = [0.9, 0.9]\nradius = 0.25\nwall = { pressure = \"1e-3\" }\n";
    let cases = [
        preset("cantilever", 16),
        preset("kirsch", 21),
        preset("lame", 20),
        body(20, &[DISC, WAVY]),
        body(18, &[channel]),
        body(16, &[porous]),
    ];
    for (index, mut case) in cases.into_iter().enumerate() {
        case.run.tolerance = 1e-9;
        let mut stepped = Simulation::new(&case).unwrap();
        assert_eq!(stepped.run(), Status::Steady, "case {index}: {:?}", stepped.halt());
        assert_same_fields(&stepped.fields(), &steady(&case).fields(), 1e-8);
    }
}

#[test]
fn a_layer_under_its_own_weight_matches_the_closed_form() {
    let layer = body(32, &["[domain]\nbottom = \"fixed\"\ntop = \"free\"\n[load]\nby = \"-1\"\n"]);
    let fields = steady(&layer).fields();
    let y = 16.5 / 32.0;
    assert_near(fields.stress(3, 16).unwrap()[1], y - 1.0, 1e-9);
    assert_near(fields.displacement(3, 16).unwrap()[1], (1.0 - 0.09) * (y * y / 2.0 - y), 1e-3);
}

#[test]
fn a_free_body_needs_balanced_loads() {
    let sides = |left: &str, right: &str| {
        format!("[domain]\nleft = {left}\nright = {right}\nbottom = \"free\"\ntop = \"free\"\n")
    };
    let refusal = |walls: String| Simulation::new(&body(16, &[&walls])).unwrap_err().to_string();
    assert!(refusal(sides("\"free\"", "{ tx = 2 }")).contains("net force is (2, 0)"));
    assert!(refusal(sides("{ ty = -1 }", "{ ty = 1 }")).contains("net moment is 1 about (0.5, 0.5)"));
    let bent = steady(&body(16, &[&sides("{ tx = \"0.5 - y\" }", "{ tx = \"y - 0.5\" }")]));
    assert!(bent.notices().any(|notice| notice.contains("rigid motion")));
    assert!(bent.fields().planes[1].iter().sum::<f64>().abs() < 1e-12);
}

#[test]
fn closed_forms_hold_at_any_nu_and_are_doubted_when_the_walls_change() {
    let is_doubted = |scenario: &Scenario| {
        Simulation::new(scenario).unwrap().notices().any(|notice| notice.contains("does not meet"))
    };
    for name in ["kirsch", "lame", "cantilever"] {
        let simulation = steady(&preset(name, 64).with_nu(0.6));
        assert!(simulation.errors().unwrap().u_l2 < 5e-3 && !is_doubted(&simulation.problem().scenario), "{name}");
    }
    let mut moved = preset("kirsch", 32);
    moved.holes[0].shape = moved.holes[0].shape.scaled(0.2 / 0.15);
    assert!(is_doubted(&moved));
    // The formula's pole now lies in the body.
    for resolution in [48, 96, 192] {
        assert!(is_doubted(&preset("kirsch", resolution).with_number("hole[1].centre[1]", 0.78).unwrap()));
    }
}

#[test]
fn thin_features_name_a_resolution_that_does() {
    for hole in ["centre = [0.5, 0.5]\nradius = 0.03", "centre = [0.5, 0.25]\nradius = 0.2"] {
        let thin = body(16, &[HELD_LEFT, TENSION, "[[hole]]\n", hole]);
        let error = Simulation::new(&thin).unwrap_err();
        let Some(crate::remedy::Remedy::Resolution(enough)) = error.remedy else { panic!("{error}") };
        assert!(error.to_string().contains(&format!("resolution of {enough} would do")));
        assert!(Simulation::new(&thin.clone().with_resolution(enough)).is_ok());
        assert!(Simulation::new(&thin.with_resolution(enough - 1)).is_err());
    }
}

#[test]
fn random_holes_give_an_answer_or_a_message() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut answers = 0;
    let mut refusals = 0;
    for _ in 0..250 {
        // On a grid of half cells, holes touch nodes, sides and each other exactly.
        let snap = rng.bool();
        let mut draw = |low, high| {
            Some(between(&mut rng, low, high)).map(|v| if snap { (v * 48.0).round() / 48.0 } else { v }).unwrap()
        };
        let holes: Vec<_> = (0..3)
            .map(|_| [draw(0.0, 1.0), draw(0.0, 1.0), draw(0.06, 0.2), draw(0.06, 0.2), draw(0.0, 4.0)])
            .collect();
        let text = holes[..rng.usize(1..=3)].iter().map(|[x, y, a, b, turn]| {
            let b = if snap { a } else { b };
            let wall = if *turn > 3.0 { "exact-displacement" } else { "exact-traction" };
            format!("[[hole]]\ncentre = [{x}, {y}]\nradius = [{a}, {b}]\nangle = {}\nwall = \"{wall}\"\n", turn * 90.0)
        });
        let text = text.collect::<Vec<_>>().concat();
        let Ok(mut simulation) = Simulation::new(&body(24, &[HELD_LEFT, TENSION, &text])) else {
            refusals += 1;
            continue;
        };
        simulation.advance(300);
        assert!(simulation.fields().planes.iter().flatten().all(|value| value.is_finite()), "{text}");
        simulation.skip_to_steady().unwrap();
        let exact = &simulation.problem().steady_reference().unwrap().fields;
        assert!(relative_distance(&simulation.fields(), exact) < 1e-8, "{text}");
        answers += 1;
    }
    assert!(answers > 40 && refusals > 10, "{answers} answers, {refusals} refusals");
}

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::testing::{preset, scenario};
use crate::{Cancel, Condition, Ending, ErrorKind, Scenario, Side, Simulation};

#[test]
fn a_scenario_in_code_is_the_one_in_a_file() {
    let built = Scenario::default()
        .with_young(5.0)
        .with_plane_strain()
        .with_size(2.0, 1.0)
        .with_side(Side::Left, Condition::displacement("0", "0.1*y").unwrap())
        .with_side(Side::Right, Condition::traction("y", "1").unwrap())
        .with_side(Side::Bottom, Condition::roller())
        .with_side(Side::Top, Condition::force([1.0, 2.0]))
        .with_hole([1.0, 0.5], 0.2, Condition::pressure("3").unwrap())
        .with_force([0.4, 0.5], [0.0, 1.0], 0.1)
        .with_rates(1.0 / 3.0, 0.6, 0.5)
        .with_load("x", "-1")
        .unwrap();
    let written = scenario(
        r#"
        material = { nu = 0.3, young = 5, plane = "strain" }
        lattice = { tau3 = 0.6, tau4 = 0.5 }
        load = { bx = "x", by = "-1" }
        force = [{ at = [0.4, 0.5], force = [0, 1], radius = 0.1 }]
        hole = [{ centre = [1, 0.5], radius = 0.2, wall = { pressure = "3" } }]
        [domain]
        width = 2
        height = 1
        left = { ux = "0", uy = "0.1*y" }
        right = { tx = "y", ty = "1" }
        bottom = "roller"
        top = { force = [1, 2] }
        "#,
    );
    assert_eq!(built, written);
}

#[test]
fn a_pulled_polygon_has_a_uniform_stress() {
    let corners = [
        ([0.0, 0.0], Condition::roller()),
        ([2.0, 0.0], Condition::force([3.0, 0.0])),
        ([2.0, 1.0], Condition::free()),
        ([0.0, 1.0], Condition::roller()),
    ];
    let mut simulation = Simulation::new(&Scenario::default().with_outline(corners).with_resolution(16)).unwrap();
    simulation.skip_to_steady().unwrap();
    let fields = simulation.fields();
    assert_eq!(fields.sxx().len(), 16 * 8);
    assert!(fields.sxx().iter().all(|sxx| (sxx - 3.0).abs() < 1e-9));
    assert!(fields.syy().iter().chain(fields.sxy()).all(|stress| stress.abs() < 1e-9));
}

#[test]
fn bad_values_are_refused_and_never_panic() {
    let plain = Scenario::default;
    let polygon = |count: usize| plain().with_outline(vec![([0.0, 0.0], Condition::free()); count]);
    let bad = [
        polygon(0),
        polygon(1),
        polygon(3),
        plain().with_nu(f64::NAN),
        plain().with_young(-1.0),
        plain().with_size(0.0, f64::INFINITY),
        plain().with_side(Side::Left, Condition::fixed()),
        plain().with_hole([f64::NAN, 0.5], 0.1, Condition::free()),
        plain().with_force([0.5, 0.5], [1.0, 0.0], -1.0),
        plain().with_rates(1.0, 0.0, f64::NAN),
    ];
    for scenario in bad {
        assert_eq!(Simulation::new(&scenario).unwrap_err().kind(), ErrorKind::Input, "{scenario:?}");
        assert!(scenario.stability().is_err() && scenario.study(&[16]).is_err(), "{scenario:?}");
    }
    assert!(plain().with_load("0", "sin(").unwrap_err().to_string().starts_with("load.by: "));
}

#[test]
fn a_run_says_why_it_stopped() {
    let small = preset("trig", 12);
    let mut simulation = Simulation::new(&small).unwrap();
    let cancelled = Cancel::default();
    cancelled.cancel();
    assert_eq!(simulation.run_unless(&cancelled), Ending::Cancelled);
    assert_eq!(simulation.ending(), None);
    assert_eq!(simulation.run_unless(&Cancel::default()), Ending::Steady);

    let mut impatient = small.clone();
    impatient.run.max_steps = Some(5);
    assert_eq!(Simulation::new(&impatient).unwrap().run_unless(&Cancel::default()), Ending::StepLimit);

    let mut unstable = Simulation::new(&small.with_nu(-0.5).with_e_tilde(0.02)).unwrap();
    unstable.skip_to_steady().unwrap();
    assert_eq!(unstable.ending(), Some(Ending::Unstable));
}

/// Users of the library may depend on these auto traits, so check them at compile time.
const _: () = {
    const fn is_plain_data<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    is_plain_data::<Simulation>();
    is_plain_data::<Scenario>();
};

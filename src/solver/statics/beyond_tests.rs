//! Runs with the general fourth-order scheme, and with an acceleration.

use crate::scenario::Scenario;
use crate::scheme::Scheme;
use crate::solver::{Simulation, SolveMethod, Status};
use crate::task::Task;
use crate::testing::{assert_near, between, preset, scenario};

fn direct(scenario: &Scenario) -> Simulation {
    Simulation::solved(scenario, SolveMethod::Direct, &Task::default()).unwrap()
}

/// The distance between two states, relative to the size of the second: in displacement or in stress.
fn distance(found: &Simulation, expected: &Simulation) -> f64 {
    let size = expected.fields().rms();
    let (miss, _) = found.fields().distance(&expected.fields());
    (miss.u / size.u).max(miss.stress / size.stress)
}

/// The values of one node after seven steps and in the steady state come from an independent NumPy implementation.
#[test]
fn the_fields_on_an_odd_rectangle() {
    let cases = [
        (
            ["general-fourth-order", "strain", "7"],
            [0.170_343_740_190, 0.908_602_459_752, 16.550_939_513_5, 16.711_117_476_1, 4.617_628_731_19],
            [0.117_651_356_126, 0.825_926_315_291, 17.466_419_302_7, 16.515_804_985_9, 4.013_949_917_44],
        ),
        (
            ["improved", "stress", "11"],
            [0.641_908_544_679, 0.792_431_042_103, 13.172_747_381_3, 10.191_215_707_2, 3.348_420_026_01],
            [0.125_924_400_327, 0.824_617_497_358, 13.451_545_733_4, 12.522_790_668_2, 3.382_940_582_37],
        ),
    ];
    for ([scheme, plane, acceleration], early, steady) in cases {
        let sheet = scenario(&format!(
            "material = {{ nu = 0.3, young = 2, plane = '{plane}' }}\ndomain = {{ width = 1.3, height = 0.9 }}
             lattice = {{ resolution = 13, e_tilde = 0.2, scheme = '{scheme}', acceleration = {acceleration} }}
             exact = {{ ux = 'cos(2*pi*x/1.3)*sin(2*pi*y/0.9 + 1)', uy = 'sin(4*pi*x/1.3 + 2*pi*y/0.9)' }}"
        ));
        let mut stepped = Simulation::new(&sheet).unwrap();
        stepped.advance(7);
        let mut forwarded = Simulation::new(&sheet).unwrap();
        forwarded.fast_forward_by(7);
        for (simulation, expected) in [(stepped, early), (forwarded, early), (direct(&sheet), steady)] {
            for (found, expected) in simulation.fields().values(5 * 13 + 3).components().into_iter().zip(expected) {
                assert_near(found, expected, 1e-9);
            }
        }
    }
}

/// From the same implementation.
#[test]
fn the_errors_of_the_gaussian_are_the_same_for_every_e_tilde() {
    let table = [
        (-0.8, [1.666e-2, 3.338e-2], [6.554e-5, 1.411e-4]),
        (-0.4, [7.185e-4, 2.859e-3], [2.830e-6, 1.180e-5]),
        (0.0, [4.544e-4, 1.128e-3], [1.798e-6, 4.525e-6]),
        (0.3, [4.612e-4, 8.526e-4], [1.810e-6, 3.396e-6]),
        (0.8, [6.142e-4, 4.944e-4], [2.399e-6, 1.957e-6]),
        (0.95, [1.510e-3, 3.722e-4], [5.923e-6, 1.465e-6]),
    ];
    for (nu, coarse, fine) in table {
        for (resolution, e_tilde, [of_u, of_stress]) in [(60, 0.002, coarse), (60, 30.0, coarse), (240, 0.15, fine)] {
            let hill = preset("gaussian", resolution).with_nu(nu).with_e_tilde(e_tilde);
            let errors = direct(&hill.with_scheme(Scheme::GeneralFourthOrder)).errors().unwrap();
            assert_near(errors.u_l2, of_u, 5e-4);
            assert_near(errors.stress_l2, of_stress, 5e-4);
        }
    }
}

fn random_wave(rng: &mut fastrand::Rng) -> String {
    let mut term = || {
        let [along_x, along_y] = [rng.i32(1..=2), rng.i32(-2..=2)];
        format!("{}*sin(2*pi*({along_x}*x + {along_y}*y) + {})", rng.f64(), 6.0 * rng.f64())
    };
    format!("{} + {}", term(), term())
}

#[test]
fn solutions_loads_forces_and_heat_all_converge_with_order_four() {
    let mut rng = fastrand::Rng::with_seed(4);
    for case in 0..16 {
        let [first, second] = [(); 2].map(|()| random_wave(&mut rng));
        let problem = match case % 4 {
            0 => format!("exact = {{ ux = 'exp(0.5*({first}))', uy = '{second}' }}"),
            1 => format!("load = {{ bx = '{first}', by = '{second}' }}"),
            2 => format!("force = [{{ at = [{}, 0.4], force = [1, -2], radius = 0.08 }}]", rng.f64()),
            _ => format!("load.temperature = '{first}'"),
        };
        let (plane, nu) =
            if case < 8 { ("stress", between(&mut rng, -0.6, 0.95)) } else { ("strain", 0.48 * rng.f64()) };
        let sheet = scenario(&format!(
            "material = {{ nu = {nu}, plane = '{plane}', expansion = 0.1 }}\nlattice.scheme = 'general-fourth-order'\n{problem}"
        ));
        let orders = sheet.study(&[96, 128, 192]).unwrap().orders();
        assert!(orders.u_l2.unwrap() >= 3.9 && orders.stress_l2.unwrap() >= 3.9, "{problem} at {nu}: {orders:?}");
    }
}

#[test]
fn the_best_acceleration_settles_within_thirty_steps_for_each_node_of_a_side() {
    for (name, nu, scheme, resolution) in [
        ("gaussian", 0.8, Scheme::Improved, 64),
        ("pinch", 0.3, Scheme::Standard, 101),
        ("trig", 0.3, Scheme::GeneralFourthOrder, 192),
    ] {
        let sheet = preset(name, resolution).with_nu(nu).with_scheme(scheme);
        let mut stepped = Simulation::new(&sheet.clone().with_auto_acceleration()).unwrap();
        assert_eq!(stepped.run(), Status::Steady);
        assert!(stepped.steps() <= 30 * resolution as u64, "{name}: {}", stepped.steps());
        assert!(distance(&stepped, &direct(&sheet)) < 1e-8, "{name}");
    }
}

/// The best Ẽ lies on the stability boundary here, where one short wave takes 150 N steps to fall by 1/e.
#[test]
fn a_wave_that_the_load_does_not_excite_holds_up_no_accelerated_run() {
    let mut sheet = preset("gaussian", 128).with_nu(-0.4);
    sheet.lattice.e_tilde = crate::scenario::ETilde::Auto;
    let mut stepped = Simulation::new(&sheet.clone().with_auto_acceleration()).unwrap();
    assert_eq!(stepped.run(), Status::Steady);
    assert!(stepped.steps() <= 50 * 128, "{}", stepped.steps());
    assert!(distance(&stepped, &direct(&sheet)) < 1e-8);
}

#[test]
fn no_run_is_called_steady_early() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut steady = 0;
    for case in 0..150 {
        let tolerance = 10f64.powf(between(&mut rng, -9.0, -3.0));
        let scheme = [Scheme::Standard, Scheme::Improved, Scheme::GeneralFourthOrder][case % 3];
        // A single wave oscillates most purely.
        let load = if case % 2 == 0 { "sin(2*pi*y)".to_owned() } else { random_wave(&mut rng) };
        let sheet = scenario(&format!("material.nu = 0\nload.bx = '{load}'\nrun.tolerance = {tolerance}"))
            .with_scheme(scheme)
            .with_nu(between(&mut rng, -0.3, 0.9))
            .with_e_tilde(between(&mut rng, 0.1, 0.5))
            .with_resolution(rng.usize(8..40))
            .with_acceleration(10f64.powf(between(&mut rng, 0.0, 2.5)));
        let mut stepped = Simulation::new(&sheet).unwrap();
        if stepped.is_stable() {
            assert_eq!(stepped.run(), Status::Steady, "case {case}");
            assert!(distance(&stepped, &direct(&sheet)) < 1.1 * tolerance, "case {case}");
            steady += 1;
        }
    }
    assert!(steady > 130, "{steady}");
}

#[test]
fn a_steady_run_stays_steady_when_its_acceleration_changes() {
    let plain = preset("gaussian", 40);
    let mut run = direct(&plain);
    run.continue_with(Simulation::new(&plain.clone().with_acceleration(50.0)).unwrap().problem().clone());
    run.advance(30);
    assert!(distance(&run, &direct(&plain)) < 1e-9);
}

#[test]
fn walls_are_refused_with_the_reason() {
    let beam = preset("cantilever", 16);
    for refused in [beam.clone().with_auto_acceleration(), beam.with_scheme(Scheme::GeneralFourthOrder)] {
        assert!(Simulation::new(&refused).unwrap_err().to_string().contains("needs a periodic body"));
    }
}

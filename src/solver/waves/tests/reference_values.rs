use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::{box_of, finished, waves};
use crate::scenario::Material;
use crate::solver::Fields;
use crate::testing::{assert_near, preset};

const MANUFACTURED: &str = "
waves.duration = 'sqrt(0.91)'
exact = { ux = 'sin(2*pi*x+1)*cos(2*pi*y+2)*cos(3*t+1)', uy = '0.5*cos(2*pi*x+3)*sin(4*pi*y+1)*sin(5*t+2)' }
";

/// From an independent NumPy implementation: the four errors at N = 80, and their orders from there to 160.
#[test]
fn errors_and_orders_of_the_manufactured_wave() {
    let one_held = box_of("exact-traction").replacen("exact-traction", "exact-displacement", 1);
    let cases = [
        (String::new(), [2.3079e-3, 4.2116e-3, 8.9991e-4, 2.0220e-3], [2.00, 2.00, 1.97, 1.97]),
        (box_of("exact-displacement"), [2.4503e-3, 5.0290e-3, 3.1820e-3, 2.6519e-2], [1.99, 2.00, 1.56, 1.02]),
        (box_of("exact-traction"), [4.0324e-3, 1.3467e-2, 3.2560e-3, 2.2262e-2], [1.99, 1.78, 1.58, 0.90]),
        (one_held, [3.2210e-3, 1.3481e-2, 3.1546e-3, 2.2931e-2], [1.99, 1.78, 1.56, 0.92]),
    ];
    for (walls, errors, orders) in cases {
        let errors_at =
            |resolution| finished(&waves(resolution, &format!("{walls}{MANUFACTURED}"))).errors().unwrap().values();
        let [coarse, fine] = [80, 160].map(errors_at);
        for norm in 0..4 {
            assert_near(coarse[norm], errors[norm], 5e-5);
            assert!(((coarse[norm] / fine[norm]).log2() - orders[norm]).abs() < 0.006, "{walls} norm {norm}");
        }
    }
    assert_eq!(finished(&preset("manufactured-wave", 80)).steps(), 200);
}

/// Of the first harmonic along x, in the top row.
fn phase(fields: &Fields, plane: usize) -> f64 {
    let row = &fields.planes[plane][fields.grid.nodes() - fields.grid.nx..];
    let wave = |(i, value): (usize, &f64)| value * Complex64::cis(-TAU * i as f64 / row.len() as f64);
    row.iter().enumerate().map(wave).sum::<Complex64>().arg()
}

/// The error of the speed of a wave with the length 1 over twenty periods, as a share.
fn lag(rest: &str, speed: f64, plane: usize) -> f64 {
    const PERIODS: f64 = 20.0;
    let scenario = waves(40, rest).with_duration(PERIODS / speed);
    let start = crate::Simulation::new(&scenario).unwrap().fields();
    let turned = phase(&start, plane) - phase(&finished(&scenario).fields(), plane);
    Complex64::cis(turned).arg() / (TAU * PERIODS)
}

/// The waves are given as a start, so no load helps them along.
#[test]
fn p_s_and_rayleigh_waves_have_their_speeds() {
    let speeds = Material::default().speeds();
    for (found, expected) in [(speeds.p, 1.048_285), (speeds.s, 0.620_174), (speeds.rayleigh / speeds.s, 0.916_21)] {
        assert_near(found, expected, 1e-5);
    }
    let plane_wave = |part: &str, speed: f64| {
        format!("initial = {{ u{part} = 'sin(2*pi*x)', v{part} = '-2*pi*{speed}*cos(2*pi*x)' }}")
    };
    assert_near(lag(&plane_wave("x", speeds.p), speeds.p, 0), -0.037e-2, 0.05);
    assert_near(lag(&plane_wave("y", speeds.s), speeds.s, 1), -0.080e-2, 0.05);

    let [q, s] = [speeds.p, speeds.s].map(|speed| (1.0 - (speeds.rayleigh / speed).powi(2)).sqrt());
    let depth = |first: f64, second: f64| format!("({first}*exp(2*pi*{q}*y) - {second}*exp(2*pi*{s}*y))");
    let along = depth(1.0, 2.0 * q * s / (1.0 + s * s));
    let across = depth(q, 2.0 * q / (1.0 + s * s));
    let frequency = TAU * speeds.rayleigh;
    let surface_wave = format!(
        "domain = {{ origin = [0, -4], width = 1, height = 4, bottom = 'free', top = 'free' }}
         [initial]
         ux = '{along}*cos(2*pi*x)'
         uy = '{across}*sin(2*pi*x)'
         vx = '{frequency}*{along}*sin(2*pi*x)'
         vy = '-{frequency}*{across}*cos(2*pi*x)'"
    );
    assert_near(lag(&surface_wave, speeds.rayleigh, 1), -0.220e-2, 0.1);
}

/// A step of stress runs down a rod. Behind its front the solid moves at σ/(ρ c), and the far end doubles that.
#[test]
fn a_rod_in_real_units_follows_dalembert() {
    let text = "material = { nu = 0, young = 200e9, density = 8000, thickness = 0.01 }
        domain = { width = 2, height = 0.1, left = { force = [1000, 0] }, right = 'free', bottom = 'roller', top = 'roller' }
        lattice.resolution = 400
        waves.duration = 6e-4";
    let fields = finished(&crate::testing::scenario(text)).fields();
    let velocity = 1e6 / (8000.0 * 5000.0);
    assert_near(fields.displacement(399, 3).unwrap()[0], 2.0 * velocity * (6e-4 - 2.0 / 5000.0), 2e-3);
}

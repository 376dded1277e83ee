//! Absorbing sides, against a body that is too large to echo.

use crate::analysis::probes::record::ProbeRecord;
use crate::analysis::probes::snapshot::Snapshot;
use crate::geometry::{Vector, vector};
use crate::scenario::formula::Formula;
use crate::solver::{Perturbation, Simulation};
use crate::task::Task;
use crate::testing::{assert_near, scenario};

/// The velocity at each point in each step, in a box of 80² cells with `margin` more at its sides.
fn velocities(wavelength: f64, has_surface: bool, margin: f64, points: &[Vector]) -> Vec<Vec<Vector>> {
    let frequency = (1.0f64 / 0.91).sqrt() / wavelength;
    let side = if margin > 0.0 { "free" } else { "absorbing" };
    let (top, height, source) = if has_surface { ("free", 80.0 + margin, 74) } else { (side, 80.0 + 2.0 * margin, 43) };
    let simulation = Simulation::new(&scenario(&format!(
        "material.nu = 0.3\nlattice.resolution = {0}\nwaves.duration = 330
         force = [{{ at = [36, {source}], force = [0.3, 1], radius = 2, signal = 'ricker({frequency}, {1})' }}]
         [domain]\norigin = [-{margin}, -{margin}]\nwidth = {0}\nheight = {height}
         left = '{side}'\nright = '{side}'\nbottom = '{side}'\ntop = '{top}'",
        80.0 + 2.0 * margin,
        1.5 / frequency
    )))
    .unwrap();
    let steps = simulation.problem().expected_steps() as u64;
    let record = ProbeRecord::of_run(simulation, points, steps, 4, &Task::default()).unwrap();
    (0..points.len()).map(|point| record.rows.iter().map(|row| row.values[point].motion.velocity).collect()).collect()
}

/// The echo at a point is its largest error over its own largest velocity. The limits are for the median and the worst point.
#[test]
fn the_echoes_are_small() {
    let points: Vec<Vector> =
        (0..100).map(|index| vector(f64::from(index % 10), f64::from(index / 10)) * 8.5 + 1.5).collect();
    for (wavelength, has_surface, limits) in [
        (21.0, false, [0.003, 0.03]),
        (21.0, true, [0.007, 0.05]),
        (42.0, false, [0.013, 0.08]),
        (42.0, true, [0.024, 0.15]),
    ] {
        let [open, endless] = [0.0, 180.0].map(|margin| velocities(wavelength, has_surface, margin, &points));
        let echo = |(open, endless): (&Vec<Vector>, &Vec<Vector>)| {
            let error = open.iter().zip(endless).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
            error / endless.iter().map(|velocity| velocity.length()).fold(0.0, f64::max)
        };
        let mut echoes: Vec<f64> = open.iter().zip(&endless).map(echo).collect();
        echoes.sort_by(f64::total_cmp);
        println!("{wavelength} cells, surface {has_surface}: {:.4}, {:.4}", echoes[50], echoes[99]);
        assert!(echoes[50] <= limits[0] && echoes[99] <= limits[1]);
    }
}

#[test]
fn nothing_grows_where_absorbing_free_and_held_sides_meet() {
    for sponge in [0.0, 0.3] {
        let mut simulation = Simulation::new(&scenario(&format!(
            "material.nu = 0.3\nlattice.resolution = 16\nwaves = {{ courant = 0.49, duration = 1e5, sponge = {sponge} }}
             domain = {{ left = 'fixed', right = 'absorbing', bottom = 'absorbing', top = 'free' }}"
        )))
        .unwrap();
        simulation.perturb(Perturbation::Noise);
        let norm = |simulation: &Simulation| simulation.fields().energy().unwrap().conserved.unwrap();
        let start = norm(&simulation);
        for _ in 0..10 {
            simulation.advance(10_000);
            assert!(norm(&simulation) < 0.5 * start);
        }
    }
}

#[test]
fn statics_refuses_an_absorbing_side_with_the_reason() {
    let error =
        "material.nu = 0.3\ndomain = { left = 'absorbing', right = 'free' }".parse::<crate::Scenario>().unwrap_err();
    assert!(error.to_string().contains("lets waves leave"), "{error}");
}

#[test]
fn rickers_wavelet_has_its_closed_form() {
    let at = |text: &str, time: f64| {
        let body = scenario("material.nu = 0.3");
        let formulas = [Formula::parse(text).unwrap(), Formula::default()];
        crate::solver::loads::elasticity::compile(&formulas, &body).at_time(time).at_points(&[Vector::ZERO])[0][0]
    };
    assert_near(at("ricker(5, 0.3)", 0.3), 1.0, 1e-15);
    assert_near(at("2*ricker(2 + 3, 0.3)", 0.41), at("2*(1 - 2*(5*pi*0.11)^2)*exp(-(5*pi*0.11)^2)", 0.0), 1e-12);
    assert!(Formula::parse("ricker(5, t)").is_err());
}

/// In a gel the P wave is far longer than the body. The value is that of an endless sheet, by a Hankel transform.
#[test]
fn the_sponge_holds_the_long_waves_of_a_gel_and_a_thin_one_is_doubted() {
    let gel = |sponge: &str| {
        crate::testing::scenario(&format!(
            "material = {{ young = 12e3, nu = 0.499, density = 1000, plane = 'strain' }}\nlattice.resolution = 55
             waves = {{ duration = 0.008{sponge} }}
             force = [{{ at = [0, 0], force = [0, -1], radius = 0.0015, signal = 'exp(-((t - 0.001)/0.0003)^2)' }}]
             [domain]\norigin = [-0.02, -0.02]\nwidth = 0.04\nheight = 0.04
             left = 'absorbing'\nright = 'absorbing'\ntop = 'absorbing'\nbottom = 'absorbing'"
        ))
    };
    let [usual, thin] = ["", ", sponge = 0.01"].map(|sponge| {
        let mut simulation = crate::Simulation::new(&gel(sponge)).unwrap();
        simulation.run();
        simulation
    });
    let at_the_source = |simulation: &crate::Simulation| simulation.fields().displacement(27, 27).unwrap()[1];
    crate::testing::assert_near(at_the_source(&usual), -1.523e-6, 0.03);
    let largest = thin.fields().uy().iter().fold(0.0, |largest, u| u.abs().max(largest));
    assert!((at_the_source(&thin) + 1.523e-6).abs() < super::checked(&Snapshot::of(&thin)).u * largest);
}

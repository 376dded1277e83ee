//! Fast-forwarding, against real steps.

use std::sync::Arc;

use crate::Scenario;
use crate::solver::{Perturbation, Problem, Simulation, SolveRoute, Status};
use crate::task::Task;
use crate::testing::{assert_near, preset, scenario};

fn fast_forward_to(simulation: &mut Simulation, step: u64) {
    while simulation.steps() < step && simulation.halt().is_none() {
        simulation.fast_forward_by(step - simulation.steps());
        assert_eq!(simulation.route(), SolveRoute::FastForward);
    }
}

fn twins(scenario: &Scenario) -> [Simulation; 2] {
    [(); 2].map(|()| Simulation::new(scenario).unwrap())
}

#[track_caller]
fn assert_alike(fast_forwarded: &Simulation, stepping: &Simulation) {
    assert_eq!(fast_forwarded.steps(), stepping.steps());
    let size = stepping.fields().rms();
    let (_, worst) = fast_forwarded.fields().distance(&stepping.fields());
    assert!(worst.u < 1e-10 * size.u && worst.stress < 1e-10 * size.stress, "{worst:?} of {size:?}");
}

#[test]
fn fast_forward_equals_steps_through_direct_solves_noise_and_a_change_of_material() {
    for [nx, ny] in [[24, 24], [33, 20], [18, 45]] {
        let rough = scenario(&format!(
            "material.nu = 0.2\ndomain = {{ width = {nx}, height = {ny} }}\ninitial.ux = '70 + sin(2*pi*y/{ny})'
             lattice = {{ resolution = {nx}, e_tilde = 0.1, tau3 = 0.4 }}\nload.by = '0.1 * step(x - 7) * step(9 - y)'"
        ));
        let [mut fast_forwarded, mut stepping] = twins(&rough);
        let changed = Arc::new(Problem::new(&rough.with_nu(0.7), &Task::default()).unwrap());
        for (turn, steps) in [1, 2, 37, 64, 255, 3, 500].into_iter().enumerate() {
            for simulation in [&mut fast_forwarded, &mut stepping] {
                match turn {
                    3 => simulation.perturb(Perturbation::Noise),
                    4 => simulation.continue_with(changed.clone()),
                    6 => _ = simulation.advance(1),
                    _ => {}
                }
            }
            stepping.advance(steps);
            fast_forward_to(&mut fast_forwarded, stepping.steps());
            assert_alike(&fast_forwarded, &stepping);
            assert_near(fast_forwarded.last_change().unwrap(), stepping.last_change().unwrap(), 1e-7);
        }
    }
}

#[test]
fn a_fast_forwarded_run_ends_at_the_same_step() {
    for name in ["trig", "pinch"] {
        let [mut fast_forwarded, mut stepping] = twins(&preset(name, 48));
        assert_eq!(stepping.run(), Status::Steady);
        fast_forward_to(&mut fast_forwarded, u64::MAX);
        assert_eq!(fast_forwarded.status(), Status::Steady);
        assert_alike(&fast_forwarded, &stepping);
    }
}

#[test]
fn on_a_fine_lattice_fast_forward_reaches_the_direct_steady_state() {
    let [mut fast_forwarded, mut direct] = twins(&preset("gaussian", 256));
    fast_forward_to(&mut fast_forwarded, u64::MAX);
    direct.skip_to_steady().unwrap();
    assert_eq!(fast_forwarded.status(), Status::Steady);
    assert!(fast_forwarded.fields().distance(&direct.fields()).0.u < 1e-7 * direct.fields().rms().u);
}

#[test]
fn round_off_still_blows_an_unstable_run_up() {
    // The boundary is at Ẽ = 0.1222, and the load holds none of the waves that grow.
    let [mut fast_forwarded, mut stepping] = twins(&preset("trig", 32).with_nu(-0.4).with_e_tilde(0.1));
    assert_eq!(stepping.run(), Status::Diverged);
    fast_forward_to(&mut fast_forwarded, u64::MAX);
    assert_eq!(fast_forwarded.status(), Status::Diverged);
    assert_near(fast_forwarded.steps() as f64, stepping.steps() as f64, 0.15);
}

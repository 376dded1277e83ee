use std::array::from_fn;

use super::{HOLE, PULSE, box_of, finished, waves};
use crate::analysis::probes::history::{self, History};
use crate::scheme::waves::{Direction, WaveState};
use crate::solver::lattice::grid::NodeIndex;
use crate::solver::statics::tests::instruction_sets;
use crate::solver::waves::WaveEngine;
use crate::solver::waves::problem::WaveProblem;
use crate::solver::{Fields, Perturbation, Problem, Simulation, Status};
use crate::task::Task;
use crate::testing::assert_near;

/// The scheme as it is written down, for a periodic body without loads. Returns vx.
fn plain_steps(problem: &WaveProblem, steps: u64) -> Vec<f64> {
    let (scheme, start, nodes) = (problem.scheme, &problem.start, problem.nodes());
    let at_start = |node| {
        Direction::ALL
            .map(|link| scheme.population(link, &start.state(node), 0.0 * link.vector(), &start.gradients(node)))
    };
    let mut f: Vec<[WaveState; 4]> = nodes.all().map(at_start).collect();
    let state = |f: &[WaveState; 4]| -> WaveState { from_fn(|part| f.iter().map(|f| f[part]).sum()) };
    for _ in 0..steps {
        let arriving = |node: usize, link: Direction| {
            let upstream: NodeIndex = nodes.grid.index(node) - link.vector().as_isizevec2();
            let there = &f[nodes.at(upstream).unwrap()];
            let equilibrium = scheme.equilibrium(link, &state(there));
            from_fn(|part| 2.0 * equilibrium[part] - there[link as usize][part])
        };
        f = nodes.all().map(|node| Direction::ALL.map(|link| arriving(node, link))).collect();
    }
    f.iter().map(|f| state(f)[0]).collect()
}

#[test]
fn the_kernel_is_the_plain_scheme_on_awkward_lattices() {
    let sets = instruction_sets();
    for (nx, ny, steps) in [(2, 1, 5), (3, 2, 7), (9, 5, 12), (16, 33, 41), (37, 70, 67)] {
        let text = format!(
            "domain = {{ width = {nx}, height = {ny} }}\ninitial = {{ vx = 'sin(x*x + 3*y)', vy = 'cos(x*y)' }}"
        );
        let problem = Problem::new(&waves(nx, &text), &Task::default()).unwrap();
        let problem = problem.as_waves().unwrap();
        let expected = plain_steps(problem, steps);
        for arch in &sets {
            let mut engine = WaveEngine::at_start(problem, *arch);
            engine.advance(steps);
            let found = &engine.fields().moving.unwrap().planes[0];
            assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-12), "{nx} × {ny}");
        }
    }
}

#[test]
fn neither_threads_nor_pauses_change_a_bit() {
    let text = format!(
        "domain = {{ width = 1, height = 3, left = {{ ux = '0.01*sin(9*t)', uy = 0 }}, right = {{ pressure = 'y*t' }} }}
         force = [{{ at = [0.3, 1.5], force = [1, 2], radius = 0.1, signal = 'cos(20*t)' }}]
         load.bx = 'sin(x + 7*t)'
         waves.drag = 0.5
         {HOLE}"
    );
    let run = |threads: usize, stride: u64| -> Fields {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut simulation = Simulation::new(&waves(70, &text)).unwrap();
            (0..105 / stride).for_each(|_| _ = simulation.advance(stride));
            simulation.fields()
        })
    };
    let expected = run(1, 1);
    for (threads, stride) in [(1, 105), (2, 105), (3, 35), (4, 7)] {
        assert!(run(threads, stride) == expected, "{threads} threads");
    }
}

#[test]
fn the_norm_is_kept_over_ten_thousand_steps() {
    for body in [String::new(), box_of("fixed"), box_of("free"), box_of("roller"), box_of("free") + HOLE] {
        let mut simulation = Simulation::new(&waves(32, &format!("{body}{PULSE}"))).unwrap();
        let before = simulation.fields().energy().unwrap().conserved.unwrap();
        simulation.advance(10_000);
        let after = simulation.fields().energy().unwrap();
        assert_near(after.conserved.unwrap(), before, 1e-12);
        assert!(after.physical > 0.0 && after.physical < before, "{body}");
    }
}

#[test]
fn runs_from_noise_confirm_the_limit_from_both_sides() {
    for body in [String::new(), box_of("free") + HOLE] {
        for nu in [-0.9, 0.3, 0.99] {
            let noisy = |courant: f64| {
                let mut simulation =
                    Simulation::new(&waves(24, &body).with_nu(nu).with_waves(courant).with_duration(300.0)).unwrap();
                simulation.perturb(Perturbation::Noise);
                simulation
            };
            let mut inside = noisy(0.499);
            let before = inside.fields().energy().unwrap().physical;
            assert!(inside.advance(4000) != Status::Diverged && inside.is_stable());
            assert!(inside.fields().energy().unwrap().physical < 1.001 * before);
            assert_eq!(noisy(0.501).advance(1000), Status::Diverged);
        }
    }
}

#[test]
fn the_measured_growth_is_the_predicted_one() {
    let mut simulation = Simulation::new(&waves(24, "waves.courant = 0.501")).unwrap();
    simulation.perturb(Perturbation::WorstMode);
    simulation.perturb(Perturbation::Noise);
    let mut record = History::default();
    history::record(&mut simulation, &mut record);
    assert_near(record.measured_rate(simulation.problem()).unwrap(), 1.0395_f64.ln(), 0.02);
}

#[test]
fn a_step_ends_on_the_duration() {
    let simulation = finished(&waves(10, "waves.duration = 0.1"));
    assert_eq!(simulation.steps(), 3);
    assert_near(simulation.time(), 0.1, 1e-15);
    assert_near(finished(&waves(10, "")).time(), 10.0 * 0.91_f64.sqrt(), 1e-14);
}

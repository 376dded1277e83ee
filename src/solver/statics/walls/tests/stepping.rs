//! The fast steps, against the collision and the wall step as they are written.

use glam::DMat2;

use super::random_body::random_body;
use crate::scenario::Scenario;
use crate::scheme::collision::Populations;
use crate::solver::statics::populations::{PopulationIndex, StaticLattice};
use crate::solver::statics::problem::StaticProblem;
use crate::solver::statics::tests::{assert_same_fields, instruction_sets};
use crate::solver::statics::walls::StaticWalls;
use crate::solver::statics::walls::wall_step::WallScratch;
use crate::task::Task;
use crate::testing::{preset, scenario};

const STEPS: u64 = 40;

fn take_plain_step(problem: &StaticProblem, walls: &StaticWalls, lattice: &mut StaticLattice) {
    let shape = problem.lattice_shape();
    let mut scratch = WallScratch::default();
    walls.evaluate(lattice, &mut scratch);
    let collide = |place: usize| {
        let node = lattice.row(place / shape[0])(place % shape[0]);
        problem.parameters.rates.collide(&node.f, node.force)
    };
    let collided: Vec<Populations> = (0..shape[0] * shape[1]).map(collide).collect();
    lattice.update(|[x, y], mut node| {
        for (q, f) in node.f.iter_mut().enumerate() {
            let [x, y] = PopulationIndex { x, y, q }.upstream(shape);
            *f = collided[y * shape[0] + x][q];
        }
        node
    });
    walls.complete_step(&scratch, lattice);
}

/// Bodies with few rows leave no room for wedges, and the plain rules reach over a single row. All are periodic along y.
fn strips() -> impl Iterator<Item = Scenario> {
    (4..40).step_by(3).flat_map(|height| {
        [("plain", 0.5), ("balanced", 0.5), ("balanced", 0.6)].map(|(walls, tau3)| {
            scenario(&format!(
                "material.nu = 0.3\nlattice = {{ resolution = 20, walls = '{walls}', tau3 = {tau3} }}
                 load.by = 'x*(2 + sin(2*pi*y/{height}))'
                 domain = {{ width = 20, height = {height}, left = 'fixed', right = 'free' }}"
            ))
        })
    })
}

#[test]
fn the_stencils_equal_the_wall_step_on_any_number_of_threads() {
    let presets = ["perforated", "cook", "simply-supported", "pores", "kirsch"].map(|name| preset(name, 192));
    let set_up = |scenario: Scenario| {
        StaticProblem::new(&scenario, &mut crate::solver::FactorisationCache::default(), &Task::default())
    };
    let rubber = ["cook", "kirsch"].map(|name| preset(name, 48).with_nu(0.99));
    let made_up = (0..).filter_map(|seed| set_up(random_body(seed, DMat2::IDENTITY)).ok()).take(20);
    let problems =
        presets.into_iter().chain(rubber).chain(strips()).map(|scenario| set_up(scenario).unwrap()).chain(made_up);
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for (number, problem) in problems.enumerate() {
        let walls = problem.walls().unwrap();
        let at_start = |arch| StaticLattice::at_rest(&problem, Some(walls), |node| problem.initial_at(node), arch);
        let fields_of = |lattice: &StaticLattice| problem.fields_from(vec![lattice.field_planes(&problem)]);
        let mut plain = at_start(pulp::Arch::Scalar);
        (1..STEPS).for_each(|_| take_plain_step(&problem, walls, &mut plain));
        let before = fields_of(&plain);
        take_plain_step(&problem, walls, &mut plain);
        let expected = fields_of(&plain);
        let last_change = expected.distance(&before).0.u;
        assert!(last_change > 0.0, "nothing moves in body {number}");

        for arch in instruction_sets() {
            let run = |pool: &rayon::ThreadPool, strides: &[u64]| {
                let mut lattice = at_start(arch);
                let mut stepper = walls.stepper(&problem, &lattice);
                pool.install(|| strides.iter().for_each(|steps| stepper.advance(&mut lattice, *steps)));
                let change = lattice.last_change(&problem, Some(&stepper));
                assert!((change - last_change).abs() < 1e-9 * last_change, "body {number} on {arch:?}");
                fields_of(&lattice)
            };
            let found = run(&pools[0], &[STEPS]);
            assert!(run(&pools[1], &[1, STEPS - 7, 6]) == found, "threads matter for body {number}");
            assert_same_fields(&found, &expected, 1e-10);
        }
    }
}

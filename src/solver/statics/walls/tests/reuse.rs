//! Solves that build on earlier ones, and the forecast of stepping.

use super::benchmarks::{body, cantilever};
use super::steady;
use crate::analysis::forecast::{SteadyForecast, total_steps};
use crate::geometry::vector;
use crate::scenario::{Force, Scenario};
use crate::solver::FactorisationCache;
use crate::task::Task;
use crate::testing::{assert_near, preset};
use crate::{Simulation, Status};

#[test]
fn the_factorisation_cache_changes_no_answer() {
    let pulled = |count: u32| {
        let mut scenario = preset("cook", 30);
        scenario.forces.push(Force::new(vector(10.0 + f64::from(count), 35.0), vector(1.0, 0.3), 4.0));
        scenario
    };
    let others = [preset("cook", 30).with_nu(0.1), preset("l-bracket", 30), pulled(3)];
    let mut cache = FactorisationCache::default();
    for (index, scenario) in (0..16).map(pulled).chain(others).enumerate() {
        cache.is_draft = index % 3 == 1;
        let mut simulation = Simulation::new(&scenario).unwrap();
        simulation.solve_directly_with(None, &mut cache, &Task::default()).unwrap();
        let afresh = steady(&scenario).fields();
        let miss = simulation.fields().distance(&afresh).0.u / afresh.rms().u;
        assert!(miss < if cache.is_draft { 1e-3 } else { 1e-9 }, "{index}: {miss:e}");
    }
}

#[test]
fn the_forecast_is_near_the_steps_that_are_taken() {
    let moved = "domain = { height = 0.25, left = 'fixed', right = { ux = 0, uy = 1 }, bottom = 'free', top = 'free' }";
    // Its hole bends it a little, and that bending is what takes the time.
    let lopsided = "domain = { height = 0.4, left = 'fixed', right = { tx = 1, ty = 0 }, bottom = 'free', top = 'free' }\n\
                    hole = [{ centre = [0.5, 0.19], radius = 0.06 }]";
    let scenarios: [Scenario; 4] =
        [cantilever(20, [1.0, 0.25], -1.0, ""), body(24, moved), body(30, lopsided), preset("trig", 24)];
    for scenario in scenarios {
        let mut simulation = Simulation::new(&scenario).unwrap();
        let problem = simulation.problem().clone();
        let forecast = SteadyForecast::of(&problem, &Task::default()).unwrap().unwrap();
        assert_near(forecast.distance(&simulation.fields()), 1.0, 0.01);
        assert_eq!(simulation.run(), Status::Steady);
        assert!(forecast.distance(&simulation.fields()) < 1e-7);
        // It is shown as "about 3 min", and knows nothing of the margins in the test for steadiness.
        let ratio = simulation.steps() as f64 / total_steps(&problem, &Task::default());
        assert!((0.6..1.6).contains(&ratio), "{ratio}");
    }
}

#[test]
fn the_direct_answer_is_the_same_on_any_number_of_threads() {
    // A pressure all round, and in the hole, leaves a uniform stress.
    let body = crate::testing::scenario(
        "material.nu = 0.3\nlattice.resolution = 640\nhole = [{ centre = [7, 0.5], radius = 0.25, wall = { pressure = 2 } }]
         domain = { width = 16, height = 1, left = 'roller', bottom = 'roller', right = { pressure = 2 }, top = { pressure = 2 } }",
    );
    let [alone, shared] = [1, 3].map(|threads| {
        let mut simulation = crate::Simulation::new(&body).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulation.skip_to_steady()).unwrap();
        simulation.fields()
    });
    assert!(alone == shared);
    for stress in alone.nodes().all().map(|node| alone.values(node).stress) {
        assert!((stress.xx + 2.0).abs().max((stress.yy + 2.0).abs()).max(stress.xy.abs()) < 1e-6, "{stress:?}");
    }
}

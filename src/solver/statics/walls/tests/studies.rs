//! Convergence studies of bodies without an exact solution.

use super::benchmarks::cantilever;
use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{Study, StudyOptions, order, origin, usual_resolutions};
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::scenario::presets::{PRESETS, Preset};
use crate::scenario::{Scenario, Template};
use crate::solver::simulation::SolveMethod;
use crate::solver::{ReferenceKind, Simulation};
use crate::task::Task;
use crate::testing::{assert_near, preset, scenario};

fn carry_out(scenario: &Scenario, resolutions: &[usize], plan: &StudyOptions) -> Study {
    let mut study = Study::new(scenario, Some(resolutions.to_vec()), plan.clone()).unwrap();
    study.solve(&Task::default()).unwrap();
    study
}

#[test]
fn errors_without_the_exact_solution_are_near_those_with_it() {
    let held = "material.nu = 0.3\nlattice.walls = 'plain'\n[domain]\nleft = 'fixed'\nright = 'fixed'\nbottom = 'fixed'\ntop = 'fixed'";
    let known = scenario(&format!("{held}\n[exact]\nux = 'sin(pi*x)*sin(pi*y)'\nuy = 0"));
    // The load of that solution: b = −μ ∇²u − K ∇(∇·u), with μ = 1/2.6 and K = 1/1.4.
    let load = "[load]\nbx = 'pi^2*(2/2.6 + 1/1.4)*sin(pi*x)*sin(pi*y)'\nby = '-pi^2/1.4*cos(pi*x)*cos(pi*y)'";
    let unknown = scenario(&format!("{held}\n{load}"));
    let lattices = [16, 24, 32, 48, 64];
    let estimated = Study::solved(&unknown, &lattices, false).unwrap().rows;
    assert_eq!(origin(&estimated), Some(ReferenceKind::Extrapolated));
    for (estimate, truth) in estimated.iter().zip(Study::solved(&known, &lattices, false).unwrap().rows) {
        assert_near(estimate.errors.u_l2, truth.errors.u_l2, 0.1);
        assert_near(estimate.errors.stress_l2, truth.errors.stress_l2, 0.2);
    }
    assert_near(order(&estimated, Norm::DisplacementL2).unwrap(), 2.0, 0.05);

    let pair = Study::solved(&unknown, &[16, 64], false).unwrap().rows;
    assert!(origin(&pair) == Some(ReferenceKind::Finest) && pair[1].is_reference());
    assert_eq!(order(&pair, Norm::DisplacementL2), None);
}

#[test]
fn the_bracket_has_a_limit_for_its_deflection_and_none_for_its_peak() {
    let tip = vector(1.0, 0.25);
    let bracket = preset("l-bracket", 8);
    let rows =
        carry_out(&bracket, &[32, 48, 64, 96, 128], &StudyOptions { points: vec![tip], ..StudyOptions::default() })
            .rows;
    let ConvergenceTrend::Settles(limit) = MonitoredQuantity::At(tip, Quantity::Uy).trend(&rows, &bracket.material)
    else {
        panic!()
    };
    // By finite elements, and by Williams: twice 0.5445.
    assert_near(limit.estimate.value, -48.29, 1e-3);
    assert_near(limit.order.unwrap(), 1.089, 0.15);
    assert!(matches!(
        MonitoredQuantity::Peak.trend(&rows, &bracket.material),
        ConvergenceTrend::Unbounded { order: Some(..-0.2) }
    ));
}

#[test]
fn a_lattice_that_fails_or_does_not_settle_leaves_the_others_alone() {
    let beam = cantilever(8, [1.0, 0.25], -1.0, "");
    let study = carry_out(&beam, &[8, 16, 32], &StudyOptions::default());
    assert_eq!((study.rows.len(), study.failures[0].0), (2, 8));

    let mut waves = preset("trig", 8);
    waves.run.max_steps = Some(12_000);
    let rows =
        carry_out(&waves, &[10, 14, 60, 80], &StudyOptions { method: SolveMethod::Steps, ..StudyOptions::default() })
            .rows;
    assert_eq!(rows.iter().map(|row| row.is_settled).collect::<Vec<_>>(), [true, true, false, false]);
    assert_eq!(order(&rows, Norm::DisplacementL2), order(&rows[..2], Norm::DisplacementL2));
}

#[test]
fn the_usual_lattices_fit_every_preset_and_template() {
    let templates =
        [Template::Beam, Template::Plate, Template::Polygon, Template::PeriodicSheet].map(Template::scenario);
    let mut odd_sheet = Scenario::default();
    odd_sheet.resize(vector(1.0, 0.37));
    let wire = cantilever(8, [200.0, 3.0], -1.0, "");
    for scenario in PRESETS.iter().map(Preset::scenario).chain(templates).chain([odd_sheet, wire]) {
        let usual = usual_resolutions(&scenario).unwrap();
        assert!(usual.len() == 5 && usual.is_sorted_by(|a, b| a < b), "{}: {usual:?}", scenario.title);
        for resolution in &usual[..2] {
            Simulation::new(&scenario.clone().with_resolution(*resolution)).unwrap();
        }
    }
}

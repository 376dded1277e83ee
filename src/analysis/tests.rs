//! The orders come from an independent NumPy implementation, and the finite-element table from scikit-fem.

use super::convergence::norm::Norm;
use super::convergence::study::{LatticeResult, Study, order};
use super::probes::history::{History, HistoryMark, HistorySample, record};
use super::probes::profile::{cut, hole_edge};
use super::probes::quantity::Quantity;
use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use super::stability::maps::{AccuracyMap, ErrorConstant, StabilityMap};
use super::stability::parameters::{MapParameter, MapRange, ParameterSet};
use super::stability::trials::{self, AgreementWithMap, StabilityTrial, TrialOutcome};
use crate::geometry::{Segment, vector};
use crate::scenario::presets::{PRESETS, PresetGroup};
use crate::scenario::{Material, Plane};
use crate::scheme::SchemeSettings;
use crate::solver::{Perturbation, SolveRoute};
use crate::stress::PointValues;
use crate::task::Task;
use crate::testing::{assert_near, preset, scenario};
use crate::{Scenario, Scheme, Simulation, Status};

fn steady(scenario: &Scenario) -> Snapshot {
    let mut simulation = Simulation::new(scenario).unwrap();
    simulation.skip_to_steady().unwrap();
    Snapshot::of(&simulation)
}

#[test]
fn orders_of_the_three_schemes() {
    let cases = [
        (preset("trig", 20).with_scheme(Scheme::Standard).with_e_tilde(0.11), [1.987, 1.973, 1.995, 1.981]),
        (preset("trig", 20), [2.025, 2.005, 1.951, 1.997]),
        (preset("separable", 20), [3.998, 3.992, 1.995, 1.987]),
    ];
    for (scenario, expected) in cases {
        let rows = Study::solved(&scenario, &[20, 40, 60, 80, 100], false).unwrap().rows;
        for (norm, expected) in Norm::OF_LATTICE.into_iter().zip(expected) {
            assert!((order(&rows, norm).unwrap() - expected).abs() < 6e-4, "{norm:?}: {:?}", order(&rows, norm));
        }
    }
}

#[test]
fn errors_at_round_off_have_no_order() {
    let walls = "left = \"exact-displacement\"\nright = \"exact-traction\"";
    let linear = scenario(&format!("[material]\nnu = 0.3\n[domain]\n{walls}\n[exact]\nux = \"x\""));
    let rows = Study::solved(&linear, &[8, 16, 32], true).unwrap().rows;
    assert!(Norm::listed(true).into_iter().all(|norm| rows[0].norm(norm).is_some() && order(&rows, norm).is_none()));
}

#[test]
fn the_finite_element_table() {
    let table = [
        (60, [9.6983e-3, 7.7355e-3], [1.1294e-2, 9.1092e-2, 6.3384e-3]),
        (100, [3.6165e-3, 2.8958e-3], [4.0985e-3, 5.5094e-2, 2.2999e-3]),
        (200, [9.1724e-4, 7.3592e-4], [1.0283e-3, 2.7642e-2, 5.7693e-4]),
    ];
    for (resolution, lattice, fem) in table {
        let row = LatticeResult::direct(&preset("gaussian", 20), resolution, true, &Task::default()).unwrap();
        assert_near(row.errors.u_l2, lattice[0], 1e-4);
        assert_near(row.errors.stress_l2, lattice[1], 1e-4);
        for (found, expected) in row.fem.unwrap().values().into_iter().zip(fem) {
            assert_near(found, expected, 1e-3);
        }
    }
}

#[test]
fn runs_grow_at_the_predicted_rate_or_settle() {
    for (solid, radius) in [("auxetic", 1.00102), ("cork", 1.00181), ("rubber", 1.00965)] {
        for perturbation in [None, Some(Perturbation::WorstMode)] {
            let mut simulation = Simulation::new(&preset(&format!("{solid}-unstable"), 40)).unwrap();
            let mut history = History::default();
            simulation.advance(500);
            if let Some(kind) = perturbation {
                simulation.perturb(kind);
            }
            record(&mut simulation, &mut history);
            assert_eq!(simulation.status(), Status::Diverged);
            let predicted = simulation.problem().as_static().unwrap().asymptotic_mode(false);
            assert_near(history.measured_rate(simulation.problem()).unwrap(), predicted.rate(), 0.02);
            assert!(predicted.radius <= radius + 1e-5 && predicted.rate() > 0.9 * f64::ln(radius));
        }
        assert_eq!(Simulation::new(&preset(&format!("{solid}-stable"), 40)).unwrap().run(), Status::Steady);
    }
}

#[test]
fn a_run_decays_like_the_longest_wave_of_its_load() {
    let mut simulation = Simulation::new(&preset("trig", 40)).unwrap();
    let mut history = History::default();
    record(&mut simulation, &mut history);
    let shear = -0.085 / 3.6 * 2.0 * (std::f64::consts::TAU / 40.0).powi(2);
    assert_near(simulation.problem().as_static().unwrap().asymptotic_mode(false).rate(), shear, 0.02);
    assert_near(history.measured_rate(simulation.problem()).unwrap(), shear, 0.02);
}

#[test]
fn a_history_stays_small_and_keeps_its_start_and_its_spikes() {
    let mut history = History::default();
    for step in 0..200_000 {
        let change = Some(if step == 77_777 { 5.0 } else { 1.0 / (step + 1) as f64 });
        history.push(HistorySample {
            norm: None,
            step,
            time: 0.0,
            errors: None,
            change,
            scale: 1.0,
            probes: Vec::new(),
            exact_at_probe: None,
            energy: None,
            route: SolveRoute::Stepping,
        });
        history.mark(HistoryMark { step, label: String::new() }, false);
    }
    assert!(history.samples.len() <= 2000 && history.marks.len() <= 60);
    assert!([0, 1, 2, 77_777, 199_999].iter().all(|step| history.samples.iter().any(|sample| sample.step == *step)));
    assert!(history.samples.is_sorted_by_key(|sample| sample.step));
}

#[test]
fn the_map_draws_the_boundary_on_its_line() {
    let map =
        StabilityMap::new(ParameterSet::of(SchemeSettings::default()), MapRange::WHOLE, 40, &Task::default()).unwrap();
    assert_eq!(map.boundary.len(), 1);
    let points: Vec<_> = map.boundary[0].iter().filter(|[_, nu]| *nu < 0.25).collect();
    assert!(points.len() > 25);
    for [e_tilde, nu] in points {
        assert_near(*e_tilde, (1.0 - 3.0 * nu) / 18.0, 0.01);
    }
    let cancelled = Task::default();
    cancelled.cancel();
    assert!(StabilityMap::new(ParameterSet::of(SchemeSettings::default()), MapRange::WHOLE, 40, &cancelled).is_err());
}

#[test]
fn contours_lie_on_their_levels() {
    let map = AccuracyMap::new(&SchemeSettings::default(), ErrorConstant::D3, MapRange::WHOLE, 200);
    for (level, lines) in &map.contours {
        assert!(!lines.is_empty());
        for &[e_tilde, nu] in lines.iter().flatten().filter(|[_, nu]| *nu > -0.8) {
            assert_near(
                ErrorConstant::D3.at(&SchemeSettings::default(), crate::scheme::MaterialPoint { e_tilde, nu }).abs(),
                *level,
                0.01,
            );
        }
    }
}

#[test]
fn the_peak_at_kirschs_hole_tends_to_three() {
    let misses = [32, 96, 256].map(|resolution| {
        (Solution::steady(&preset("kirsch", resolution), &Task::default()).unwrap().peak.von_mises / 1e-3 - 3.0).abs()
    });
    assert!(misses[0] > misses[1] && misses[1] > misses[2] && misses[2] < 0.01, "{misses:?}");
    for point in hole_edge(&steady(&preset("kirsch", 128)), 0) {
        let kirsch = 1e-3 * (1.0 - 2.0 * (2.0 * point.angle.to_radians()).cos());
        assert!((point.exact.unwrap() - kirsch).abs() < 1e-15 && (point.hoop - kirsch).abs() < 6e-5, "{point:?}");
    }
}

#[test]
fn a_cut_follows_the_solution_and_skips_the_void() {
    for point in cut(&steady(&preset("lame", 96)), Segment::new(vector(0.5, 0.5), vector(1.0, 0.5))) {
        let r = point.distance;
        match point.computed {
            Some(values) => assert_near(values.stress.yy, 1e-3 / 3.0 * (1.0 + (0.48 / r).powi(2)), 0.02),
            None => assert!(!(0.2401..0.4799).contains(&r)),
        }
    }
}

#[test]
fn von_mises_knows_the_stress_out_of_plane() {
    let biaxial = PointValues::from([0.0, 0.0, 2.0, 2.0, 0.0]);
    assert_near(Quantity::VonMises.of(biaxial, &Material::default()), 2.0, 1e-15);
    assert_near(Quantity::VonMises.of(biaxial, &Material { plane: Plane::Strain, ..Material::default() }), 0.8, 1e-15);
}

#[test]
fn every_preset_is_solved_as_well_as_its_lattice_allows() {
    for preset in PRESETS.iter().filter(|preset| !preset.scenario().is_dynamic()) {
        let scenario = preset.scenario();
        let Snapshot { problem, fields, .. } = steady(&scenario);
        assert!(!scenario.title.is_empty() && !scenario.description.is_empty());
        assert_eq!(problem.is_unstable(), preset.name.ends_with("unstable"), "{}", preset.name);
        assert!(
            problem.notices().iter().all(|notice| notice.text.contains("rigid")
                || (!scenario.magnify.is_empty()
                    && matches!(notice.remedies[..], [crate::remedy::Remedy::Magnify(_)]))),
            "{}: {:?}",
            preset.name,
            problem.notices()
        );
        match problem.errors(&fields) {
            Some(errors) if preset.name.starts_with("rubber") => assert!(errors.u_l2 > 0.1),
            Some(errors) if preset.group == PresetGroup::Stability => {
                assert!(errors.u_l2 < 0.1, "{}: {errors:?}", preset.name);
            }
            Some(errors) => assert!(errors.u_l2 < 0.01, "{}: {errors:?}", preset.name),
            // Other tests compare these with their published values, or with their note.
            None if matches!(preset.group, PresetGroup::Benchmarks | PresetGroup::Materials)
                || preset.name == "tuning-fork" =>
            {
                assert!(fields.rms().u > 0.0);
            }
            None => assert!(scenario.has_walls() && (1e-4..1e-2).contains(&fields.rms().u), "{}", preset.name),
        }
    }
}

#[test]
fn a_map_with_its_axes_exchanged_has_the_same_boundary() {
    let region = MapRange::over([MapParameter::Nu, MapParameter::ETilde]);
    let map = StabilityMap::new(ParameterSet::of(SchemeSettings::default()), region, 20, &Task::default()).unwrap();
    let points: Vec<_> = map.boundary[0].iter().filter(|[nu, _]| *nu < 0.25).collect();
    assert!(points.len() > 12);
    for [nu, e_tilde] in points {
        assert_near(*e_tilde, (1.0 - 3.0 * nu) / 18.0, 0.02);
    }
}

#[test]
fn real_runs_confirm_the_maps() {
    let task = Task::default();
    let rest = ParameterSet::of(SchemeSettings::default()).with(MapParameter::ETilde, 0.1);
    for parameters in [
        [MapParameter::ETilde, MapParameter::Nu],
        [MapParameter::Theta, MapParameter::Tau3],
        [MapParameter::Tau4, MapParameter::Nu],
    ] {
        let map = StabilityMap::new(rest, MapRange::over(parameters), 20, &task).unwrap();
        let spots = trials::scatter(&map).into_iter().step_by(5);
        let runs: Vec<StabilityTrial> = spots.map(|spot| StabilityTrial::run(&map, spot, &task).unwrap()).collect();
        assert_eq!(trials::count(&runs, AgreementWithMap::Disagrees), 0, "{runs:?}");
        for outcome in [TrialOutcome::Grew, TrialOutcome::Decayed] {
            assert!(
                runs.iter().any(|run| (run.outcome, run.agreement) == (outcome, AgreementWithMap::Agrees)),
                "{runs:?}"
            );
        }
        // The closed form of the boundary, which is independent of the map.
        for run in
            runs.iter().filter(|run| parameters == MapRange::WHOLE.parameters && run.outcome == TrialOutcome::Grew)
        {
            assert!(run.spot[0] < (1.0 - 3.0 * run.spot[1]) / 18.0, "{run:?}");
        }
    }
}

#[test]
fn a_sketch_has_the_values_of_the_nodes_under_its_pixels() {
    use super::probes::snapshot::Snapshot;
    let mut simulation = crate::Simulation::new(&crate::testing::preset("steel-sheet", 210)).unwrap();
    simulation.advance(30);
    let full = Snapshot::of(&simulation);
    let sketch = Snapshot::sketch(&simulation, 64).unwrap();
    assert_eq!(sketch.fields.grid.nx, 70);
    for node in sketch.fields.nodes().all() {
        let under = full.fields.grid.node_at(sketch.fields.grid.position(node));
        let [drawn, found] =
            [sketch.fields.values(node), full.fields.values(under)].map(crate::stress::PointValues::components);
        assert!((0..5).all(|part| (drawn[part] - found[part]).abs() <= 1e-12 * found[part].abs()));
        assert_eq!(sketch.reference().unwrap().values(node), full.reference().unwrap().values(under));
    }
    assert!(Snapshot::sketch(&simulation, 150).is_none());
}

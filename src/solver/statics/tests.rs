//! The tables of errors come from an independent NumPy implementation of the scheme.

use super::populations::{PopulationIndex, StaticLattice, StaticNode};
use crate::Scenario;
use crate::notice::Notice;
use crate::scheme::collision::VELOCITIES;
use crate::scheme::{MaterialPoint, Scheme, SchemeSettings};
use crate::solver::lattice::fields;
use crate::solver::*;
use crate::task::Task;
use crate::testing::{assert_near, between, preset, scenario};
use std::sync::Arc;

use crate::scheme::Tau4;
use pulp::Arch;

pub(super) fn relative_distance(a: &Fields, b: &Fields) -> f64 {
    let distance = a.distance(b).0;
    let size = b.rms();
    (distance.u / size.u).max(distance.stress / size.stress)
}

#[track_caller]
pub(super) fn assert_same_fields(a: &Fields, b: &Fields, tolerance: f64) {
    let distance = relative_distance(a, b);
    assert!(distance <= tolerance, "the fields differ by {distance:e}");
}

/// The SIMD instruction sets that this processor can run.
pub(crate) fn instruction_sets() -> Vec<Arch> {
    let narrower = None;
    #[cfg(target_arch = "x86_64")]
    let narrower = narrower.or(pulp::x86::V3::try_new().map(Arch::V3));
    [Arch::Scalar, Arch::new()].into_iter().chain(narrower).collect()
}

fn after(scenario: &Scenario, steps: u64) -> Fields {
    let mut simulation = Simulation::new(scenario).unwrap();
    simulation.advance(steps);
    simulation.fields()
}

fn direct(scenario: &Scenario, step: Option<u64>) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    simulation.solve_directly(step, &Task::default()).unwrap();
    simulation
}

/// A stable problem with random shape, rates, units, load and start. `x` and `y` name its coordinates.
fn random(seed: u64, swapped: bool, strength: f64) -> Scenario {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut nx = rng.usize(7..24);
    let mut ny = rng.usize(7..24);
    let [nu, e_tilde, theta, tau3, tau4, a, b] =
        [(0.1, 0.45), (0.15, 0.3), (0.3, 0.36), (0.4, 0.7), (0.4, 0.7), (0.0, 6.0), (0.0, 6.0)]
            .map(|(low, high)| between(&mut rng, low, high));
    let [x, y] = if swapped { ["y", "x"] } else { ["x", "y"] };
    let s = format!("2*pi*{x}/{nx}/0.25");
    let t = format!("2*pi*{y}/{ny}/0.25");
    if swapped {
        (nx, ny) = (ny, nx);
    }
    let plane = ["stress", "strain"][rng.usize(..2)];
    let scheme = ["standard", "improved"][rng.usize(..2)];
    scenario(&format!(
        "[material]\nnu = {nu}\nyoung = 7e10\nplane = \"{plane}\"\n[domain]\nwidth = {}\nheight = {}\n\
         [lattice]\nresolution = {nx}\ne_tilde = {e_tilde}\nscheme = \"{scheme}\"\n\
         theta = {theta}\ntau3 = {tau3}\ntau4 = {tau4}\n\
         [load]\nb{x} = \"{strength}*1e8*exp(sin({s} + {a}))*cos({t})\"\n\
         b{y} = \"{strength}*1e8*sin({s} + 2*{t} + {b})\"\n\
         [initial]\nu{x} = \"{strength}*1e-4*(2 + sin({s} - {t}))\"\n[run]\ntolerance = 1e-11",
        nx as f64 / 4.0,
        ny as f64 / 4.0
    ))
}

#[test]
fn the_table_of_errors_by_stepping() {
    let standard = preset("trig", 20).with_scheme(Scheme::Standard).with_e_tilde(0.11);
    let cases = [
        (standard.clone(), Some(10), [5.631_932e-1, 9.213_408e-1, 5.709_031e-1, 8.028_425e-1]),
        (standard.clone(), Some(1000), [2.628_485e-2, 3.933_447e-2, 2.117_253e-2, 2.886_158e-2]),
        (standard, None, [2.626_036e-2, 3.892_778e-2, 2.117_233e-2, 2.881_585e-2]),
        (preset("trig", 20), None, [3.648_454e-3, 5.133_738e-3, 3.339_264e-3, 4.296_895e-3]),
        (preset("separable", 20), None, [1.681_209e-4, 2.045_014e-4, 2.793_503e-3, 3.872_261e-3]),
        (preset("gaussian", 100), None, [3.616_52e-3, f64::NAN, 2.895_82e-3, f64::NAN]),
    ];
    for (mut scenario, steps, expected) in cases {
        // Six digits of an error of 1e-4 are the tenth digit of the field.
        scenario.run.tolerance = 1e-12;
        let mut simulation = Simulation::new(&scenario).unwrap();
        match steps {
            Some(steps) => assert_eq!(simulation.advance(steps), Status::Stopped),
            None => assert_eq!(simulation.run(), Status::Steady),
        }
        let found = simulation.errors().unwrap().values();
        for (a, b) in found.into_iter().zip(expected).filter(|pair| !pair.1.is_nan()) {
            assert_near(a, b, 2e-6);
        }
    }
}

#[test]
fn the_fast_kernel_equals_the_plain_one() {
    let mut rng = fastrand::Rng::with_seed(8);
    let pools = [1, 2, 3, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let awkward = [
        [1, 1],
        [2, 3],
        [7, 2],
        [8, 8],
        [9, 5],
        [17, 33],
        [64, 64],
        [131, 67],
        [700, 31],
        [33, 250],
        [150, 541],
        [700, 97],
        [96, 96],
    ];
    for [width, height] in awkward {
        let free = SchemeSettings {
            theta: 0.3,
            tau3: between(&mut rng, 0.4, 0.8),
            tau4: Tau4::Fixed(0.6),
            walls: rng.bool(),
            ..SchemeSettings::default()
        };
        let scheme_settings = match height % 3 {
            0 => SchemeSettings { tau4: Tau4::TIED, ..SchemeSettings::default() },
            1 => SchemeSettings::default(),
            _ => free,
        };
        let rates = scheme_settings.rates(MaterialPoint { e_tilde: 0.2, nu: 0.3 }).unwrap();
        let steps = rng.u64(33..70);
        let start: Vec<_> = (0..width * height)
            .map(|index| {
                // Rows without any force have a kernel of their own.
                let force = if index / width % 3 == 2 { [0.0; 2] } else { [rng.f64(), rng.f64()] };
                StaticNode { f: [0; 8].map(|_| rng.f64()), force: force.into() }
            })
            .collect();
        let mut plain = start.clone();
        for _ in 0..steps {
            let collided: Vec<_> = plain.iter().map(|node| rates.collide(&node.f, node.force)).collect();
            for (index, node) in plain.iter_mut().enumerate() {
                let from = |[i, j]: [isize; 2]| {
                    (index / width + height).wrapping_add_signed(-j) % height * width
                        + (index % width + width).wrapping_add_signed(-i) % width
                };
                node.f = std::array::from_fn(|q| collided[from(VELOCITIES[q])][q]);
            }
        }
        for arch in &instruction_sets() {
            let results = pools.each_ref().map(|pool| {
                let mut lattice = StaticLattice::new([width, height], *arch);
                let first = rng.u64(..=steps);
                lattice.update(|[x, y], _| start[y * width + x]);
                pool.install(|| [first, steps - first].map(|count| lattice.advance(&rates, count)));
                (0..width * height).flat_map(|index| lattice.row(index / width)(index % width).f).collect::<Vec<_>>()
            });
            assert!(results.iter().all(|result| *result == results[0]), "threads matter at {width}×{height}");
            let mut pairs = results[0].iter().zip(plain.iter().flat_map(|node| node.f));
            assert!(pairs.all(|(fast, plain)| (fast - plain).abs() < 1e-12), "{width}×{height} on {arch:?}");
        }
    }
}

#[test]
fn the_scheme_is_linear_keeps_the_mean_and_treats_x_and_y_alike() {
    for seed in 0..10 {
        let fields = after(&random(seed, false, 1.0), 57);
        let mut loaded = random(seed, false, 3.0);
        let mut displaced = random(seed, false, -2.0);
        loaded.initial = Default::default();
        displaced.load = Default::default();
        let mut sum = after(&loaded, 57);
        let other = after(&displaced, 57);
        for (a, b) in sum.planes.iter_mut().flatten().zip(other.planes.iter().flatten()) {
            *a = *a / 3.0 - b / 2.0;
        }
        assert_same_fields(&sum, &fields, 1e-12);

        assert_near(fields::mean(&fields.planes[0]), 2e-4, 1e-12);
        assert!(fields::mean(&fields.planes[1]).abs() < 1e-16);

        let mirror = after(&random(seed, true, 1.0), 57);
        let Grid { nx, ny, .. } = fields.grid;
        let planes = [1, 0, 3, 2, 4]
            .map(|plane| (0..nx * ny).map(|node| mirror.planes[plane][node % nx * ny + node / nx]).collect());
        assert_same_fields(&Fields { planes, ..fields.clone() }, &fields, 1e-12);
    }
}

#[test]
fn direct_and_stepped_results_agree() {
    for seed in 10..25 {
        let scenario = random(seed, false, 1.0);
        for steps in [1, 2, 13 * seed] {
            assert_same_fields(&direct(&scenario, Some(steps)).fields(), &after(&scenario, steps), 1e-9);
        }
        let mut stepped = Simulation::new(&scenario).unwrap();
        let mut resumed = direct(&scenario, Some(40));
        resumed.advance(5);
        assert_same_fields(&resumed.fields(), &after(&scenario, 45), 1e-9);
        assert_eq!(stepped.run(), Status::Steady);
        assert_same_fields(&direct(&scenario, None).fields(), &stepped.fields(), 1e-9);
    }
}

#[test]
fn steady_means_close_to_the_steady_state_at_any_resolution() {
    for (name, resolution, tolerance) in [
        ("gaussian", 9, 1e-8),
        ("gaussian", 128, 1e-4),
        ("pinch", 48, 1e-8),
        ("auxetic-stable", 40, 1e-6),
        ("rubber-stable", 24, 1e-6),
    ] {
        let mut scenario = preset(name, resolution);
        scenario.run.tolerance = tolerance;
        let mut simulation = Simulation::new(&scenario).unwrap();
        assert_eq!(simulation.run(), Status::Steady);
        assert_same_fields(&simulation.fields(), &direct(&scenario, None).fields(), tolerance);
    }
}

#[test]
fn an_unstable_run_is_never_steady_and_ends_finite() {
    let wild = [0.001, 1e-5].map(|e_tilde| preset("gaussian", 16).with_nu(-0.9).with_e_tilde(e_tilde));
    for scenario in wild.into_iter().chain([preset("auxetic-unstable", 40)]) {
        let mut simulation = Simulation::new(&scenario).unwrap();
        assert_eq!((simulation.is_stable(), simulation.run()), (false, Status::Diverged));
        assert!(simulation.errors().unwrap().values().iter().all(|error| error.is_finite() && *error > 10.0));
        assert_eq!(direct(&scenario, None).status(), Status::Stopped);
        assert_eq!(direct(&scenario, Some(1 << 40)).status(), Status::Diverged);
    }
}

#[test]
fn runs_that_cannot_settle_say_why() {
    let mut rough =
        Simulation::new(&scenario("[material]\nnu = 0.3\n[lattice]\nresolution = 8\n[initial]\nux = \"sin(8*pi*x)\""))
            .unwrap();
    rough.run();
    let Some(StopReason::Checkerboard(size)) = rough.halt() else { panic!("{rough:?}") };
    assert!(size > 0.5);
    let mut limited = preset("trig", 20);
    limited.run.max_steps = Some(77);
    let mut limited = Simulation::new(&limited).unwrap();
    assert_eq!((limited.run(), limited.steps()), (Status::Stopped, 77));
    assert_eq!(Simulation::new(&Scenario::default()).unwrap().run(), Status::Steady);
}

#[test]
fn changes_in_mid_run_keep_the_field_and_reach_the_new_steady_state() {
    let changed = preset("pinch", 12).with_nu(0.6).with_e_tilde(0.3);
    let mut simulation = Simulation::new(&preset("pinch", 12)).unwrap();
    simulation.advance(31);
    let before = simulation.fields();
    simulation.continue_with(Arc::new(Problem::new(&changed, &Task::default()).unwrap()));
    assert!(simulation.fields().distance(&before).0.u < 1e-14 * before.rms().u);
    for kind in [Perturbation::Noise, Perturbation::WorstMode] {
        simulation.perturb(kind);
        assert_eq!(simulation.run(), Status::Steady);
        assert_same_fields(&simulation.fields(), &direct(&changed, None).fields(), 1e-7);
    }
}

#[test]
fn a_disturbed_solid_with_no_load_comes_to_rest() {
    let mut simulation =
        Simulation::new(&Scenario::default().with_resolution(9).with_nu(0.99).with_e_tilde(1.0)).unwrap();
    simulation.perturb(Perturbation::Noise);
    simulation.advance(1);
    let disturbed = simulation.fields().rms().u;
    simulation.run();
    assert!(simulation.status() != Status::Diverged && simulation.fields().rms().u < 1e-6 * disturbed);
}

#[test]
fn the_residual_is_the_change_in_one_step() {
    for scenario in [preset("gaussian", 21), preset("lame", 24)] {
        let mut simulation = Simulation::new(&scenario).unwrap();
        simulation.advance(20);
        let before = simulation.fields();
        simulation.advance(1);
        assert_near(simulation.last_change().unwrap(), simulation.fields().distance(&before).0.u, 1e-10);
    }
}

#[test]
fn only_the_body_counts_in_the_look_for_a_blow_up() {
    let problem =
        StaticProblem::new(&preset("kirsch", 32), &mut crate::solver::FactorisationCache::default(), &Task::default())
            .unwrap();
    let in_the_hole = PopulationIndex { x: 16, y: 16, q: 3 };
    let in_the_body = PopulationIndex { x: 32, y: 5, q: 6 };
    for (link, value, is_too_large) in [
        (in_the_body, -0.9, false),
        (in_the_body, -1.1, true),
        (in_the_body, f64::NAN, true),
        (in_the_hole, 1.1, false),
        (in_the_hole, f64::NAN, false),
    ] {
        let mut lattice =
            StaticLattice::at_rest(&problem, problem.walls(), |node| problem.initial_at(node), Arch::new());
        // Together with this one, the row is above the ceiling.
        lattice.set(PopulationIndex { x: 2, ..link }, 0.5);
        lattice.set(link, value);
        assert_eq!(lattice.exceeds(&problem, 1.0), is_too_large, "{value} at {link:?}");
    }
}

#[test]
fn an_inspection_foretells_the_next_step() {
    for scenario in [preset("gaussian", 5), preset("cantilever", 16)] {
        let mut simulation = Simulation::new(&scenario).unwrap();
        for node in 0..25 {
            let [_, _, foretold] = simulation.inspect(node).unwrap().stages;
            simulation.advance(1);
            let [found, ..] = simulation.inspect(node).unwrap().stages;
            assert!(found.iter().zip(foretold).all(|(a, b)| (a - b).abs() < 1e-17), "node {node}");
        }
    }
}

#[test]
fn the_spectral_reference_solves_the_continuous_equations() {
    // This load belongs to ux = sin 2πx cos 2πy, uy = 0, for μ = 0.4 and K = 2/3.
    let head = "[material]\nnu = 0.25\n[lattice]\nresolution = 20\n";
    let load =
        "[load]\nbx = \"4*pi^2*(0.8 + 2/3)*sin(2*pi*x)*cos(2*pi*y) + 5\"\nby = \"4*pi^2*2/3*cos(2*pi*x)*sin(2*pi*y)\"";
    let set_up = |tail: &str| {
        StaticProblem::new(
            &scenario(&format!("{head}{tail}")),
            &mut crate::solver::FactorisationCache::default(),
            &Task::default(),
        )
        .unwrap()
    };
    let given = set_up(load);
    let manufactured = set_up("[exact]\nux = \"sin(2*pi*x)*cos(2*pi*y)\"");
    assert_eq!(
        given.notices,
        [Notice::note(
            "The net force (5, 0) is balanced by a uniform load, since a periodic body would drift for ever."
        )]
    );
    let reference = given.reference.unwrap();
    assert_eq!(reference.origin, ReferenceKind::Spectral);
    assert_same_fields(&reference.fields, &manufactured.reference.unwrap().fields, 1e-12);
    assert_eq!(set_up("[load]\nbx = \"x\"").reference.unwrap().origin, ReferenceKind::RoughSpectral);
    assert_eq!(set_up("[load]\nbx = \"0.1\"").reference.unwrap().origin, ReferenceKind::Spectral);
}

#[test]
fn a_force_is_its_gaussian_on_every_lattice() {
    let head = "[material]\nnu = 0.3\n[lattice]\nresolution = 40\n";
    let patch = scenario(&format!("{head}[[force]]\nat = [0.5, 0.45]\nforce = [2, -1]\nradius = 0.07"));
    let bell = "exp(-((x - 0.5)^2 + (y - 0.45)^2)/0.07^2)/(pi*0.07^2)";
    let formula = scenario(&format!("{head}[load]\nbx = \"2*{bell}\"\nby = \"-{bell}\""));
    assert_same_fields(&direct(&patch, None).fields(), &direct(&formula, None).fields(), 1e-10);
    let [coarse, fine] = [50, 100].map(|n| direct(&patch.clone().with_resolution(n), None).errors().unwrap().u_l2);
    assert_near(coarse / fine, 4.0, 0.1);
}

#[test]
fn unusable_formulas_are_refused_with_the_place() {
    let refusal = |tail: &str| {
        Simulation::new(&scenario(&format!("[material]\nnu = 0.3\n[lattice]\nresolution = 10\n{tail}")))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("[exact]\nuy = \"y\"").starts_with("exact.uy: not periodic: it is 0 at"));
    assert!(refusal("[exact]\nux = \"x*(1 - x)\"").starts_with("exact: not periodic: its stress"));
    assert!(
        refusal("[initial]\nux = \"sqrt(0.3 - x)\"")
            .starts_with("initial.ux: the formula is not finite at x = 0.35, y = 0.05")
    );
    assert!(refusal("e_tilde = 0.5\nscheme = \"fourth-order\"").contains("no positive τ3 and τ4"));
}

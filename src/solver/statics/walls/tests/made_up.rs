//! What must hold on any body. `ELASTOLAB_BODIES` tries more of them.

use glam::DMat2;

use super::random_body::{orientations, random_body};
use super::{reactions, steady};
use crate::analysis::probes::extremes::{largest_displacement, peak_of_nodes};
use crate::geometry::Axis;
use crate::key::WallKey;
use crate::scenario::Wall;
use crate::scenario::formula::Formula;
use crate::solver::statics::tests::relative_distance;
use crate::{ErrorKind, Scenario, Simulation, Status};

/// The first bodies of `draw` that are not refused, each with its seed.
pub(super) fn accepted(count: usize, draw: impl Fn(u64) -> Scenario) -> Vec<(u64, Scenario)> {
    let count = count * std::env::var("ELASTOLAB_BODIES").map_or(1, |factor| factor.parse().unwrap());
    let all = (0..3 * count as u64).map(|seed| (seed, draw(seed)));
    let accepted: Vec<_> = all.filter(|(_, body)| Simulation::new(body).is_ok()).take(count).collect();
    assert_eq!(accepted.len(), count, "most bodies are refused");
    accepted
}

fn bodies(count: usize) -> Vec<(u64, Scenario)> {
    accepted(count, |seed| random_body(seed, DMat2::IDENTITY))
}

#[test]
fn there_is_an_answer_that_balances_or_a_clear_refusal() {
    let mut answers = 0;
    for seed in 0..150 {
        let body = random_body(seed, DMat2::IDENTITY);
        assert_eq!(body.to_toml().parse::<Scenario>().ok(), body.validate().ok().map(|()| body.clone()));
        if let Err(error) = Simulation::new(&body) {
            let column_basis = ["would do", "cut off", "void", "no straight wall", "supports are too short", "points"];
            let is_clear = column_basis.iter().any(|cause| error.to_string().contains(cause));
            assert!(error.kind() == ErrorKind::Input && is_clear, "seed {seed}: {error}");
            continue;
        }
        let found = reactions(&steady(&body));
        let total = found.total();
        let size = found.applied.force.length().max(found.applied.moment.abs() / 20.0);
        assert!(
            total.force.length() < 1e-8 * size && total.moment.abs() < 1e-8 * 20.0 * size,
            "seed {seed}: {found:?}"
        );
        answers += 1;
    }
    assert!(answers > 75, "{answers} answers");
}

#[test]
fn turning_or_mirroring_a_body_changes_nothing() {
    for (seed, body) in bodies(24) {
        let upright = steady(&body);
        let original = super::of_nodes(&upright);
        let size = original.fields.rms();
        for turn in orientations().skip(1 + seed as usize % 3).step_by(3) {
            let simulation = steady(&random_body(seed, turn));
            let turned = super::of_nodes(&simulation);
            assert_eq!(turned.fields.solid_count(), original.fields.solid_count(), "seed {seed}, {turn}");
            for node in original.fields.nodes().all() {
                let before = original.fields.values(node);
                let after =
                    turned.fields.values(turned.fields.grid.node_at(turn * original.fields.grid.position(node)));
                assert!(after.u.distance(turn * before.u) < 1e-8 * size.u, "seed {seed}, {turn}");
                for normal in Axis::BOTH.map(Axis::unit) {
                    let miss = after.stress.traction(turn * normal).distance(turn * before.stress.traction(normal));
                    assert!(miss < 1e-7 * size.stress, "seed {seed}, {turn}");
                }
            }
            let found = reactions(&upright);
            for (before, after) in found.supports.iter().zip(reactions(&simulation).supports) {
                assert!(
                    after.resultant.force.distance(turn * before.resultant.force) < 1e-7 * found.gross,
                    "seed {seed}"
                );
            }
            let peaks = [&original, &turned].map(|snapshot| peak_of_nodes(snapshot, |_| true).von_mises);
            let largest = [&original, &turned].map(|snapshot| largest_displacement(snapshot).value);
            assert!(
                [peaks, largest].iter().all(|[a, b]| (a - b).abs() < 1e-6 * a),
                "seed {seed}: {peaks:?} {largest:?}"
            );
        }
    }
}

#[test]
fn uniform_stress_is_exact() {
    let formulas = |texts: [&str; 2]| texts.map(|text| Formula::parse(text).unwrap());
    let u = ["0.3 + 0.02*x - 0.05*y", "0.1 + 0.01*x + 0.03*y"];
    let stress = ["(0.02 + nu*0.03)/(1 - nu^2)", "(0.03 + nu*0.02)/(1 - nu^2)"];
    for (seed, mut body) in bodies(60) {
        body.exact = Some(formulas(u));
        body.load = Default::default();
        body.forces.clear();
        body.segments.iter_mut().for_each(|segment| segment.wall = Wall::ExactTraction);
        let region = body.region();
        let walls: Vec<(WallKey, Wall)> = body.walls().map(|(key, wall)| (key, wall.clone())).collect();
        for (number, (key, wall)) in walls.into_iter().enumerate() {
            let normal = region.walls().find(|(wall, _)| *wall == number).map(|(_, facet)| facet.line.normal());
            let normal = normal.unwrap_or_default().round();
            let shear = "-0.04/(2 + 2*nu)";
            let tx = format!("{}*{} + {}*{shear}", normal.x, stress[0], normal.y);
            let ty = format!("{}*{shear} + {}*{}", normal.x, normal.y, stress[1]);
            *body.wall_mut(key).unwrap() = match wall.holds(normal) {
                [true, true] => Wall::ExactDisplacement,
                [true, false] => Wall::Mixed { held: Axis::X, formulas: formulas([u[0], &ty]) },
                [false, true] => Wall::Mixed { held: Axis::Y, formulas: formulas([&tx, u[1]]) },
                [false, false] => Wall::ExactTraction,
            };
        }
        let errors = steady(&body).errors().unwrap();
        assert!(errors.u_linf < 1e-9 && errors.stress_linf < 1e-9, "seed {seed}: {errors:?}");
    }
}

#[test]
fn stepping_settles_on_the_direct_answer() {
    for (seed, mut body) in bodies(16) {
        body.run.tolerance = 1e-7;
        let mut stepped = Simulation::new(&body).unwrap();
        assert_eq!(stepped.run(), Status::Steady, "seed {seed}: {:?}", stepped.halt());
        assert!(relative_distance(&stepped.fields(), &steady(&body).fields()) < 1e-6, "seed {seed}");
        assert!(reactions(&stepped).imbalance < 1e-5, "seed {seed}");
    }
}

pub(super) fn assert_does_not_grow(seed: u64, body: &Scenario) {
    let mut simulation = Simulation::new(body).unwrap();
    let [early, late] = [1000, 3000].map(|steps| {
        simulation.advance(steps);
        simulation.last_change().unwrap()
    });
    assert!(late < early.max(1e-12), "seed {seed}: the change per step goes from {early:e} to {late:e}");
}

#[test]
fn stepping_does_not_grow() {
    for (seed, body) in bodies(60) {
        assert_does_not_grow(seed, &body);
    }
}

/// A wall that passes exactly through a node as it turns away, and three sharp tips.
#[test]
fn stepping_does_not_grow_at_nicks_and_tips() {
    for seed in [839, 894, 83, 245, 734] {
        assert_does_not_grow(seed, &random_body(seed, DMat2::IDENTITY));
    }
}

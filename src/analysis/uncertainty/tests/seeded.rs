//! The bodies of `tests/reference/seeded_bodies.toml` that played no part in setting the safety factors.

use glam::DMat3;
use serde::Deserialize;

use super::Run;
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::Vector;
use crate::scenario::Scenario;
use crate::solver::least_resolution;
use crate::testing::scenario;

#[derive(Deserialize)]
struct SeededBodies {
    body: Vec<SeededBody>,
}

#[derive(Deserialize)]
struct SeededBody {
    name: String,
    scenario: String,
    #[serde(default)]
    points: Vec<Vector>,
    #[serde(default)]
    values: Vec<[f64; 5]>,
    peak: Option<f64>,
    reaction: Option<Vector>,
    frequencies: Option<Vec<f64>>,
    stiffness: Option<[[f64; 3]; 3]>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Displacement,
    Stress,
    Peak,
    Reaction,
    Frequency,
    Stiffness,
}

/// Both numbers are in the same unit. Those of a peak are relative.
#[derive(Debug)]
struct Claim {
    kind: Kind,
    error: f64,
    uncertainty: f64,
}

impl SeededBody {
    /// A lattice that is too coarse for the walls is raised to the least that they allow.
    fn as_typed(&self) -> Scenario {
        let body = scenario(&self.scenario).with_its_lattice();
        let least = least_resolution(&body, &body.region()) + 1;
        let resolution = body.resolution_from(body.resolution().max(least)).unwrap();
        body.with_resolution(resolution)
    }

    fn claims(&self) -> Vec<Claim> {
        let body = self.as_typed();
        if let Some(stiffness) = self.stiffness {
            let cell = body.cell().unwrap();
            let miss = DMat3::from_cols_array_2d(&stiffness).inverse() * DMat3::from_cols_array_2d(&cell.stiffness)
                - DMat3::IDENTITY;
            let error = (miss * miss).diagonal().element_sum().sqrt();
            return vec![Claim { kind: Kind::Stiffness, error, uncertainty: cell.uncertainty }];
        }
        let checked = Run::of(&body).checked;
        let mut claims = Vec::new();
        for (point, expected) in self.points.iter().zip(&self.values) {
            let found = Quantity::COMPONENTS.map(|quantity| checked.at(*point, quantity).unwrap());
            let miss = |index: usize| (found[index].value - expected[index]).abs();
            let uncertainty = found[0].uncertainty.max(found[1].uncertainty);
            claims.push(Claim { kind: Kind::Displacement, error: miss(0).hypot(miss(1)), uncertainty });
            let uncertainty = found[2..].iter().map(|stress| stress.uncertainty).fold(0.0, f64::max);
            claims.push(Claim { kind: Kind::Stress, error: miss(2).max(miss(3)).max(miss(4)), uncertainty });
        }
        if let Some((found, expected)) = checked.peak.zip(self.peak) {
            let error = (found.value / expected - 1.0).abs();
            claims.push(Claim { kind: Kind::Peak, error, uncertainty: found.uncertainty / expected });
        }
        if let Some(expected) = self.reaction {
            let [x, y, _] = checked.of_reaction(&checked.solution.reactions.as_ref().unwrap().supports[0]);
            let error = (Vector::new(x.value, y.value) - expected).abs().max_element();
            // The file has six digits.
            let uncertainty = x.uncertainty.max(y.uncertainty) + 5e-6 * expected.length();
            claims.push(Claim { kind: Kind::Reaction, error, uncertainty });
        }
        if let Some(frequencies) = &self.frequencies {
            for (mode, expected) in body.modes(frequencies.len()).unwrap().iter().zip(frequencies) {
                let error = (expected / mode.frequency - 1.0).abs();
                claims.push(Claim { kind: Kind::Frequency, error, uncertainty: mode.uncertainty });
            }
        }
        claims
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The share of the claims that cover their error, and the median of uncertainty / error.
fn record(claims: &[&Claim]) -> (f64, f64) {
    let covered = claims.iter().filter(|claim| claim.error <= claim.uncertainty).count();
    (covered as f64 / claims.len() as f64, median(claims.iter().map(|claim| claim.uncertainty / claim.error)))
}

#[test]
fn the_claims_hold_on_a_fifth_of_the_held_out_bodies() {
    assert_claims_hold(5);
}

#[test]
#[ignore = "takes minutes. `cargo test all_held_out -- --ignored --nocapture` prints the table of docs/uncertainty.md"]
fn the_claims_hold_on_all_held_out_bodies() {
    assert_claims_hold(1);
}

/// Takes one of every `stride` bodies.
fn assert_claims_hold(stride: usize) {
    let all: SeededBodies = toml::from_str(include_str!("../../../../tests/reference/seeded_bodies.toml")).unwrap();
    let held_out: Vec<&SeededBody> = all.body.iter().skip(1).step_by(2 * stride).collect();
    assert!(held_out.len() >= 150 / stride);
    let claims: Vec<(&str, Claim)> =
        held_out.iter().flat_map(|body| body.claims().into_iter().map(|claim| (&*body.name, claim))).collect();
    for (name, claim) in claims.iter().filter(|(_, claim)| claim.error > claim.uncertainty) {
        println!("missed: {name}, {claim:?}");
        assert!(claim.error < 5.0 * claim.uncertainty, "{name} is falsely sure");
    }
    let of_kind =
        |kind: Kind| claims.iter().map(|(_, claim)| claim).filter(|claim| claim.kind == kind).collect::<Vec<_>>();
    for kind in [Kind::Displacement, Kind::Stress, Kind::Peak, Kind::Reaction, Kind::Frequency, Kind::Stiffness] {
        let claims = of_kind(kind);
        println!("{kind:?}: {} claims, {:.3?}", claims.len(), (!claims.is_empty()).then(|| record(&claims)));
    }
    let (covered, caution) = record(&claims.iter().map(|(_, claim)| claim).collect::<Vec<_>>());
    let errors_of_peaks = || of_kind(Kind::Peak).into_iter().map(|claim| claim.error);
    let [usual, worst] = [median(errors_of_peaks()), errors_of_peaks().fold(0.0, f64::max)];
    println!(
        "all: {} claims, ({covered:.3}, {caution:.3}); the peaks are off by {usual:.4}, and at worst {worst:.4}",
        claims.len()
    );
    assert!(covered >= 0.98 && caution <= 3.0 && usual <= 0.01);
}

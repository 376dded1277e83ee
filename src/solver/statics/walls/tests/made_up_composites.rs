//! What must hold on any body of several materials.

use fastrand::Rng;

use super::made_up::{accepted, assert_does_not_grow};
use super::uncertainty::checked;
use super::{at, reactions, steady};
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::remedy::Remedy;
use crate::solver::statics::tests::relative_distance;
use crate::testing::{between, scenario};
use crate::{ErrorKind, Scenario, Simulation, Status};

/// The seeds whose regions leave a sliver between two rims.
const SLIVERS: [u64; 4] = [15, 19, 43, 57];

/// A plate with one or two regions. Its contrast is up to 1,000, either way.
fn random_composite(seed: u64) -> Scenario {
    let rng = &mut Rng::with_seed(seed);
    let sides = [
        "left = 'fixed', right = { force = [0.3, -0.2] }, bottom = 'free', top = 'free'",
        "left = 'roller', right = { tx = 1, ty = 0 }, bottom = 'roller', top = 'free'",
        "left = 'periodic', right = 'periodic', bottom = 'fixed', top = { pressure = '1 + sin(2*pi*x)' }",
    ][seed as usize % 3];
    let plate = format!(
        "material = {{ nu = {}, expansion = 1 }}\nlattice.resolution = 30\ndomain = {{ {sides} }}
         load = {{ by = -0.5, temperature = '{}*y' }}\n",
        between(rng, 0.0, 0.45),
        rng.u8(0..2),
    );
    let count = rng.u8(1..3);
    let regions = (0..count).map(|_| {
        let [x, y] = [rng.f64(), rng.f64()];
        let [a, b] = [between(rng, 0.15, 0.4), between(rng, 0.15, 0.4)];
        let shape = match rng.u8(0..3) {
            0 => format!("centre = [{x}, {y}]\nradius = [{a}, {b}]\nangle = {}", rng.u8(..180)),
            1 => format!("points = {:?}", [[x - a, y - b], [x + a, y - b], [x + a, y + b], [x - a, y + b]]),
            _ => format!("points = {:?}", [[-1.0, a], [2.0, a], [2.0, a + b], [-1.0, a + b]]),
        };
        let young = 1000f64.powf(between(rng, -1.0, 1.0) / f64::from(count));
        let [nu, expansion] = [between(rng, 0.0, 0.45), between(rng, 0.0, 2.0)];
        format!("[[region]]\n{shape}\nyoung = {young}\nnu = {nu}\nexpansion = {expansion}\n")
    });
    scenario(&(plate + &regions.collect::<String>()))
}

/// A body that is refused gets the lattice that the refusal names. `None` for a true sliver: a layer that is thinner
/// than a fiftieth of the body.
fn on_a_lattice_that_fits(seed: u64) -> Option<Scenario> {
    const FINEST: usize = 150;
    let body = random_composite(seed);
    let Err(error) = Simulation::new(&body) else { return Some(body) };
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("cells across"), "seed {seed}: {error}");
    let Some(Remedy::Resolution(advised @ ..=FINEST)) = error.remedy else { return None };
    Some(body.with_resolution(advised))
}

#[test]
fn every_body_without_a_sliver_has_an_answer_that_balances() {
    let mut slivers = Vec::new();
    for seed in 0..60 {
        let Some(body) = on_a_lattice_that_fits(seed) else {
            slivers.push(seed);
            continue;
        };
        assert_eq!(body.to_toml().parse(), Ok(body.clone()));
        let found = reactions(&steady(&body));
        let total = found.total();
        // Periodic sides carry a moment.
        let moment = if seed % 3 == 2 { 0.0 } else { total.moment };
        assert!(total.force.length().max(moment.abs()) < 1e-8 * found.applied.force.length(), "seed {seed}: {found:?}");
    }
    assert_eq!(slivers, SLIVERS);
}

#[test]
fn stepping_does_not_grow() {
    for (seed, body) in accepted(24, random_composite) {
        assert_does_not_grow(seed, &body);
    }
}

#[test]
fn stepping_settles_on_the_direct_answer() {
    for (seed, mut body) in accepted(4, random_composite) {
        // A stiff piece in a soft one settles more slowly by their contrast.
        body.regions.iter_mut().for_each(|region| region.young = region.young.map(f64::cbrt));
        body.run.tolerance = 1e-7;
        let mut stepped = Simulation::new(&body).unwrap();
        assert_eq!(stepped.run(), Status::Steady, "seed {seed}: {:?}", stepped.halt());
        assert!(relative_distance(&stepped.fields(), &steady(&body).fields()) < 1e-5, "seed {seed}");
    }
}

/// Equal materials are merged. These differ in the sixth digit, so they have a bond.
#[test]
fn a_region_of_the_same_material_changes_nothing_beyond_the_uncertainty() {
    for (seed, mut body) in accepted(12, random_composite) {
        for (region, young) in body.regions.iter_mut().zip([1.000_001, 1.000_002]) {
            (region.young, region.nu, region.expansion) = (Some(young), None, Some(1.0));
        }
        let estimate = checked(&body);
        let plain = steady(&Scenario { regions: Vec::new(), ..body }.with_resolution(120));
        for point in [[0.5, 0.5], [0.8, 0.7]] {
            for (quantity, truth) in Quantity::COMPONENTS.into_iter().zip(at(&plain, point).components()) {
                let found = estimate.at(vector(point[0], point[1]), quantity).unwrap();
                assert!((found.value - truth).abs() <= found.uncertainty, "seed {seed}: {found:?} for {truth}");
            }
        }
    }
}

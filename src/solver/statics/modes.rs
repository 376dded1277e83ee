//! Natural frequencies and mode shapes, from the static scheme.
//!
//! A body that vibrates with the angular frequency ω is in equilibrium under its own inertia, the load ρ ω² u. So the
//! static displacement under the load ρ u is u/ω². The lowest modes are the largest eigenvalues of that map, and
//! [`arnoldi`](super::arnoldi) finds them. The matrix of the walls is factorised only once.

use std::f64::consts::TAU;

use faer::Col;

use super::arnoldi::{self, Eigenpair};
use super::assembly::{Assembly, Discretisation};
use super::inertia::InertiaLoading;

use crate::error::{Error, Result};
use crate::geometry::{Vector, vector};
use crate::remedy::Remedy;
use crate::scenario::Material;
use crate::scenario::{Bounds, LatticeSettings, RunSettings, Scenario};
use crate::scheme::Scheme;
use crate::solver::ability::Ability;
use crate::solver::lattice::fields::Fields;
use crate::task::Task;

/// The usual six modes cost about as much as this many solves.
pub(crate) const SOLVES_FOR_MODES: f64 = 4.0;
/// The symmetry of a body can repeat a frequency this many times. That of an endless sheet does so more often.
const REPEATS: usize = 2;
const REPEATS_IF_PERIODIC: usize = 8;
/// A start is a sum of waves with up to this many periods across the body.
const PERIODS_IN_A_START: i32 = 3;

#[derive(Debug, Clone)]
pub(crate) struct Mode {
    /// In cycles per unit of time.
    pub frequency: f64,
    /// Scaled so that its largest displacement is 1.
    pub shape: Fields,
}

/// The static problem that the modes of a scenario come from: its body and supports, with the usual settings.
pub(crate) fn scenario_of_modes(scenario: &Scenario) -> Result<Scenario> {
    if let Some(reason) = scenario.why_not(Ability::Modes) {
        let likely = scenario.material.known().map_or(1.0, |known| known.density);
        return Err(Error::input(reason).with_remedy((!scenario.is_open()).then_some(Remedy::Density(likely))));
    }
    let lattice = LatticeSettings {
        resolution: scenario.lattice.resolution,
        scheme: Scheme::Standard,
        ..LatticeSettings::default()
    };
    let unloaded = Scenario { waves: None, lattice, run: RunSettings::default(), ..scenario.without_loads() };
    unloaded.validate()?;
    unloaded.check_densities_of_regions("the natural frequencies need it")?;
    let unloaded = unloaded.with_lattice_for(SOLVES_FOR_MODES);
    unloaded.check_direct_route().map(|()| unloaded)
}

/// By rising frequency, without the rigid motions.
pub(crate) fn lowest_modes(scenario: &Scenario, count: usize, task: &Task) -> Result<Vec<Mode>> {
    Bounds::MODE.check("the number of modes", count as f64)?;
    let (discretisation, _) = Discretisation::new(&scenario_of_modes(scenario)?, task)?;
    let mut inertia = InertiaLoading::new(discretisation, Material::density, task)?;
    // The map is symmetric for √ρ u, and not for u.
    let roots: Vec<f64> = inertia.mass.iter().map(|density| (density / scenario.material.density()).sqrt()).collect();
    let as_vector = |u: &[Vec<f64>]| -> Col<f64> {
        u.iter().flat_map(|plane| plane.iter().zip(&roots)).map(|(u, root)| u * root).collect()
    };
    let as_displacement = |vector: &Col<f64>| {
        [0, roots.len()].map(|first| vector.iter().skip(first).zip(&roots).map(|(value, root)| value / root).collect())
    };
    let repeats = if inertia.unloaded.grid.periodic == [true; 2] { REPEATS_IF_PERIODIC } else { REPEATS };
    let starts = (0..repeats.min(count)).map(|seed| as_vector(&smooth_start(&inertia, seed as u64))).collect();
    // The first response includes the factorisation. The number of the others is not known beforehand.
    let done_before = |response: usize| if response == 0 { 0.0 } else { 1.0 - 0.75 * 0.9f64.powi(response as i32 - 1) };
    let stage = |response: usize| task.part(done_before(response)..done_before(response + 1));
    let mut responses = Vec::new();
    let pairs = arnoldi::largest(count, starts, |vector| {
        let fields = inertia.response(as_displacement(vector), &stage(responses.len()))?;
        let image = as_vector(&fields.planes[..2]);
        responses.push(fields.planes);
        Ok(image)
    })?;
    Ok(pairs.iter().map(|pair| mode(&inertia.unloaded, pair, &responses)).collect())
}

/// Random, so that it has some of every low mode. Smooth, so that it has little of the others.
fn smooth_start(inertia: &InertiaLoading, seed: u64) -> [Vec<f64>; 2] {
    let mut rng = fastrand::Rng::with_seed(seed);
    let body = &inertia.unloaded;
    let (frame, grid) = (body.region.frame, body.grid);
    // Between walls, the longest wave has half a period.
    let longest = frame.size * Vector::from(grid.periodic.map(|periodic| if periodic { 1.0 } else { 2.0 }));
    let mut u: [Vec<f64>; 2] = grid.planes();
    let periods = || -PERIODS_IN_A_START..=PERIODS_IN_A_START;
    for wave in periods().flat_map(|j| periods().map(move |i| vector(f64::from(i), f64::from(j)))) {
        for plane in &mut u {
            let [size, phase] = [rng.f64() / (1.0 + wave.length_squared()), TAU * rng.f64()];
            for node in body.nodes().all() {
                plane[node] += size * (TAU * wave.dot((grid.position(node) - frame.origin) / longest) + phase).cos();
            }
        }
    }
    inertia.remove_rigid_motion(&mut u);
    u
}

/// The shape is the response to the eigenvector. That is more accurate than the vector, and has the stress too.
fn mode(body: &Assembly, pair: &Eigenpair, responses: &[[Vec<f64>; 5]]) -> Mode {
    let mut planes: [Vec<f64>; 5] = body.grid.planes();
    for (coefficient, response) in pair.coefficients.iter().zip(responses) {
        for (sum, value) in planes.iter_mut().flatten().zip(response.iter().flatten()) {
            *sum += coefficient * value;
        }
    }
    let nodes = body.nodes();
    let displacements = nodes.all().map(|node| vector(planes[0][node], planes[1][node]));
    let largest = displacements.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(Vector::X);
    let scale = largest.element_sum().signum() / largest.length();
    planes.iter_mut().flatten().for_each(|value| *value *= scale);
    let mut shape = Fields::new(body.grid, planes, body.solid.clone());
    body.complete(&mut shape);
    Mode { frequency: pair.value.sqrt().recip() / TAU, shape }
}

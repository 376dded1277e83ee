//! The solution of the continuous equations, against which errors are measured.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;

use super::body::DiscreteBody;
use super::lattice::fft::Spectrum;
use super::lattice::fields::FieldSizes;
use super::lattice::fields::Fields;
use super::lattice::grid::{Grid, SolidNodes};
use super::loads::elasticity::{Elasticity, moduli};
use super::loads::forces;
use super::loads::rough_load;
use super::loads::sample::FormulaLabel;
use super::loads::sample::{LOAD, sample};
use super::loads::temperature;
use crate::error::{Error, Result};
use crate::geometry::{Side, Vector, vector};
use crate::number::{brief, brief_point};
use crate::scenario::Scenario;
use crate::scenario::formula::Formula;
use crate::scenario::formula::Program;
use crate::stress::PointValues;
use crate::task::Task;
use std::sync::Arc;

/// A spectral reference is unreliable when more than this share of its stress lies in the shortest waves.
const ROUGH: f64 = 1e-5;
/// The spectral solution is computed on about this many points at least, however coarse the lattice.
const LEAST_POINTS: f64 = 150.0 * 150.0;
/// A jump across a periodic side is visible from this share of the field's largest value.
const VISIBLE: f64 = 1e-3;

const EXACT: [FormulaLabel; 5] = {
    let stress = ("exact", "its stress");
    [("exact.ux", "the formula"), ("exact.uy", "the formula"), stress, stress, stress]
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ReferenceKind {
    Exact,
    Spectral,
    /// Spectral, from a load with detail finer than its sampling.
    RoughSpectral,
    /// The finest lattice of a convergence study, for a body with no exact or spectral solution.
    Finest,
    Extrapolated,
}

impl ReferenceKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Exact => "exact solution",
            Self::Spectral => "spectral reference",
            Self::RoughSpectral => "spectral reference (rough load: not to be trusted)",
            Self::Finest => "finest lattice",
            Self::Extrapolated => "limit by Richardson's extrapolation",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Reference {
    pub fields: Fields,
    pub origin: ReferenceKind,
}

/// `None` if the scenario has no exact solution.
pub(super) fn exact_at(time: f64, body: &DiscreteBody, task: &Task) -> Result<Option<Reference>> {
    let scenario = &body.scenario;
    let Some(program) = Elasticity::new(scenario).exact().map(|exact| exact.at_time(time)) else { return Ok(None) };
    let planes = body.by_phase(|material, nodes| {
        let own = Elasticity::in_material(scenario, material).exact().map(|exact| exact.at_time(time));
        sample(own.as_ref().unwrap_or(&program), EXACT, nodes, task)
    })?;
    let fields = Fields::new(body.grid, planes, body.solid.clone());
    check_periodic(&program, scenario, &fields)?;
    Ok(Some(Reference { fields, origin: ReferenceKind::Exact }))
}

/// The first place on a bond where the exact solution has a jump in its displacement or its traction.
pub(super) fn unmet_bond(body: &DiscreteBody, scale: FieldSizes) -> Option<Vector> {
    /// The two sides are read this many cells from the bond, and must agree to this share of the `scale`.
    const BESIDE: f64 = 1e-3;
    const MET: f64 = 3e-3;
    let exact_in = |subdomain: &Arc<DiscreteBody>| Elasticity::in_material(&body.scenario, &subdomain.material).exact();
    let programs: Vec<Program<5>> = body.subdomains.iter().map(exact_in).collect::<Option<_>>()?;
    let values = |subdomain: usize, at: Vector| {
        PointValues::from(programs[subdomain].at_points(&[body.region.frame.wrapped(at, body.grid.periodic)])[0])
    };
    body.subdomains.iter().enumerate().find_map(|(own, subdomain)| {
        let bonds =
            subdomain.region.walls().filter_map(|(wall, facet)| Some((subdomain.bond(wall)?.other, facet.line)));
        let mut held = bonds.filter(|(other, _)| *other > own);
        let (_, line) = held.find(|(other, line)| {
            let step = BESIDE * body.grid.dx * line.normal();
            let jump = values(*other, line.middle() + step) - values(own, line.middle() - step);
            jump.u.length() > MET * scale.u || jump.stress.traction(line.normal()).length() > MET * scale.stress
        })?;
        Some(line.middle())
    })
}

fn check_periodic(program: &Program<5>, scenario: &Scenario, fields: &Fields) -> Result<()> {
    // A coarse lattice can miss the peaks, so the sizes come from scattered points as well.
    let scattered =
        (0..500).map(|n| [0.754_877_666, 0.569_840_291].map(|step: f64| (f64::from(n) * step + 0.5).fract()));
    let frame = scenario.rectangle();
    let scattered: Vec<_> = scattered.map(|[x, y]| frame.point(vector(x, y))).collect();
    let in_body = |points: Vec<Vector>| -> Vec<_> {
        points.into_iter().filter(|p| fields.is_solid(fields.grid.node_at(*p))).collect()
    };
    let inside = program.at_points(&in_body(scattered));
    let size = |planes: std::ops::Range<usize>| {
        let sampled = inside.iter().flat_map(|values| &values[planes.clone()]).filter(|value| value.is_finite());
        sampled
            .fold(super::lattice::fields::largest(&fields.planes[planes.clone()]), |size, value| value.abs().max(size))
    };
    let u = size(0..2);
    let stress = size(2..5);
    for side in [Side::Left, Side::Bottom].into_iter().filter(|side| scenario.periodic()[side.axis()]) {
        let near = in_body((0..97).map(|n| side.line(&frame).point((f64::from(n) + 0.5) / 97.0)).collect());
        let across = |point: Vector| point + frame.size * side.axis().unit();
        let far: Vec<_> = near.iter().copied().map(across).collect();
        let here = program.at_points(&near);
        let there = program.at_points(&far);
        for (plane, size) in [u, u, stress, stress, stress].into_iter().enumerate() {
            let jump = |n: &usize| (here[*n][plane] - there[*n][plane]).abs();
            let visible = (0..near.len()).filter(|n| jump(n) > VISIBLE * size);
            if let Some(n) = visible.max_by(|a, b| jump(a).total_cmp(&jump(b))) {
                let (key, what) = [("exact.ux", "it"), ("exact.uy", "it"), ("exact", "its stress")][plane.min(2)];
                let at = |values: &[[f64; 5]], point: Vector| {
                    format!("{} at {}", brief(values[n][plane], 3), brief_point(point, 3))
                };
                let first = at(&here, near[n]);
                let second = at(&there, far[n]);
                let remedy = "Use whole waves across the body, or give the sides walls";
                return Err(Error::at_key(key, format!("not periodic: {what} is {first} but {second}. {remedy}")));
            }
        }
    }
    Ok(())
}

/// Solves μ ∇²u + K ∇(∇·u) + b = 0 by FFT, for a periodic body. Heat adds to b, and the stress is that of Hooke's law
/// alone. The load is sampled, unless it `is_integrated`.
pub(super) fn spectral(
    elasticity: &Elasticity,
    body: &DiscreteBody,
    is_integrated: bool,
    task: &Task,
) -> Result<Reference> {
    let DiscreteBody { scenario, grid, .. } = body;
    let is_unloaded = scenario.forces.is_empty() && scenario.load.iter().all(Formula::is_zero);
    if is_unloaded && !scenario.temperature.uses_place() {
        return Ok(Reference { fields: Fields::new(*grid, grid.planes(), None), origin: ReferenceKind::Exact });
    }
    // With an odd factor, the lattice's nodes are among the finer ones.
    let factor = (LEAST_POINTS / grid.nodes() as f64).sqrt().ceil() as usize | 1;
    let fine = Grid { nx: grid.nx * factor, ny: grid.ny * factor, dx: grid.dx / factor as f64, ..*grid };
    let nodes = SolidNodes { grid: fine, solid: None };
    let mut load = if is_integrated {
        rough_load::integrate(&elasticity.load(), nodes, &body.region, task)?.planes
    } else {
        sample(&elasticity.load(), LOAD, nodes, task)?
    };
    forces::add(&mut load, scenario, [0.0; 3], nodes, task)?;
    if scenario.temperature.uses_place() {
        let thermal = thermal_load(body, nodes, task)?;
        load.iter_mut().flatten().zip(thermal.iter().flatten()).for_each(|(load, added)| *load += added);
    }
    let spectrum = Spectrum::of([&load[0], &load[1]], [fine.nx, fine.ny]);
    drop(load);
    let rough =
        short_wave_share(&spectrum) > ROUGH || scenario.forces.iter().any(|f| f.radius < forces::least_radius(fine));
    let (mu, bulk) = moduli(scenario);
    let planes = spectrum.map(task, |k, b| {
        // The shortest wave has no well-defined derivative.
        if k == [0.0; 2] || k.contains(&PI) {
            return [Complex64::ZERO; 5];
        }
        let [kx, ky] = k.map(|part| part / fine.dx);
        let square = kx * kx + ky * ky;
        let along = (b[0] * kx + b[1] * ky) * (bulk / ((mu + bulk) * square));
        let ux = (b[0] - along * kx) / (mu * square);
        let uy = (b[1] - along * ky) / (mu * square);
        let [sum, difference, shear] =
            [ux * kx + uy * ky, ux * kx - uy * ky, ux * ky + uy * kx].map(|z| z * Complex64::I);
        [ux, uy, sum * bulk + difference * mu, sum * bulk - difference * mu, shear * mu]
    })?;
    let fine_node =
        |node: usize| (node / grid.nx * factor + factor / 2) * fine.nx + node % grid.nx * factor + factor / 2;
    let planes = planes
        .map(|plane| if factor == 1 { plane } else { (0..grid.nodes()).map(|node| plane[fine_node(node)]).collect() });
    Ok(Reference {
        fields: Fields::new(*grid, planes, None),
        origin: if rough { ReferenceKind::RoughSpectral } else { ReferenceKind::Spectral },
    })
}

/// −∇(2 K α ΔT), by FFT. So a temperature that differs on opposite sides has its jump there.
fn thermal_load(body: &DiscreteBody, nodes: SolidNodes, task: &Task) -> Result<[Vec<f64>; 2]> {
    let [plane, _] = sample(&temperature::program(body), temperature::LABELS, nodes, task)?;
    let per_degree = body.material.thermal_modulus() / nodes.grid.dx;
    Spectrum::of([&plane], nodes.grid.shape()).map(task, |k, [temperature]| {
        k.map(|k| if k == PI { Complex64::ZERO } else { -per_degree * k * Complex64::I * temperature })
    })
}

fn short_wave_share(load: &Spectrum<2>) -> f64 {
    /// A wave beyond this has fewer than three nodes to its length.
    const SHORT: f64 = 0.75 * PI;
    let mut short = 0.0;
    let mut all = 0.0;
    for ([kx, ky], [bx, by]) in load.waves().filter(|(k, _)| *k != [0.0; 2]) {
        let stress_squared = (bx.norm_sqr() + by.norm_sqr()) / (kx * kx + ky * ky);
        all += stress_squared;
        if kx.abs().max(ky.abs()) > SHORT {
            short += stress_squared;
        }
    }
    // A uniform load leaves nothing but round-off in the other waves.
    let mean = load.at(0, 0).1.iter().map(Complex64::norm_sqr).sum::<f64>();
    (short / (all + 1e-12 * mean)).sqrt()
}

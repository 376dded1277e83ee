//! A static scenario, ready to be solved.

use std::ops::Deref;

use super::assembly::{Assembly, Discretisation, NodalLoads};
use super::body_force::StaticBodyForce;
use super::bulk::NEGLIGIBLE;
use super::cell::CellResponse;
use super::parameters::CollisionParameters;
use super::walls::FactorisationCache;
use crate::error::Result;
use crate::geometry::{Vector, vector};
use crate::key::ContourKey;
use crate::notice::Notice;
use crate::number::typeset;
use crate::remedy::Remedy;
use crate::scenario::MeanLoad;
use crate::scenario::Scenario;
use crate::scenario::formula::Formula;
use crate::scheme::Correction;
use crate::scheme::stability::{FourierMode, VonNeumannAnalysis};
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::{self, FieldSizes};
use crate::solver::loads::elasticity::{Elasticity, compile};
use crate::solver::loads::narrow_loads::{self, NarrowLoad};
use crate::solver::loads::sample::sample;
use crate::solver::loads::temperature::NodalTemperature;
use crate::solver::reference::{self, Reference, ReferenceKind};
use crate::stress::Stress;
use crate::task::Task;

#[derive(Debug)]
pub(crate) struct StaticProblem {
    assembly: Assembly,
    /// For a unit cell. One under a mean strain lacks it if it is too large for the direct route.
    pub cell: Option<CellResponse>,

    /// The exact solution does not meet the condition of some wall or bond.
    contradicts_exact: bool,
    /// The displacement at the start. The planes are empty if it is zero.
    pub(super) initial: [Vec<f64>; 2],
    pub reference: Option<Reference>,
    /// What errors are relative to.
    pub scale: FieldSizes,
    /// The wave of this lattice that grows fastest or decays slowest.
    pub(crate) slowest: FourierMode,
    /// If that wave grows, and Ẽ is not the cause.
    pub(crate) remedy_beyond_e_tilde: Option<Remedy>,
    pub(crate) notices: Vec<Notice>,
    /// Looked for only in a body with walls.
    pub(crate) narrow_loads: Vec<NarrowLoad>,
}

impl Deref for StaticProblem {
    type Target = Assembly;

    fn deref(&self) -> &Assembly {
        &self.assembly
    }
}

impl StaticProblem {
    /// A unit cell is solved here already, for its stiffness. The `cache` then keeps those solutions.
    pub(crate) fn new(scenario: &Scenario, cache: &mut FactorisationCache, task: &Task) -> Result<Self> {
        let (discretisation, mut notices) = Discretisation::new(scenario, task)?;
        let body = &*discretisation.body;
        let mut elasticity = Elasticity::new(scenario);
        let mut reference = reference::exact_at(0.0, body, task)?;
        let initial = initial_displacement(body, task)?;
        let load =
            StaticBodyForce::new(body, &mut elasticity, load_correction(body, &discretisation.parameters), task)?;
        let heat = NodalTemperature::of(body, task)?;
        notices.extend(load.notices.into_iter().chain(heat.notices));

        let mut loads = NodalLoads {
            planes: load.planes,
            sampled: load.sampled,
            temperature: heat.plane,
            mean_strain: Stress::default(),
        };

        let cell = load_the_cell(&discretisation, &mut loads, cache, task)?;
        // The walls are held against the exact solution. Beside a pole of its formula, any mismatch would look small.
        let compared = reference.as_ref().filter(|_| scenario.has_walls() || body.phases.is_some());
        let scale = error_scale(body, compared.map(|reference| reference.fields.trimmed_rms()), &initial);
        let assembly = discretisation.assemble(loads, scale, &mut notices, task)?;
        let free_to_move = assembly.check_balance()?;
        notices.extend(free_to_move.filter(|_| !scenario.is_cell()));
        let unmet_bond = reference::unmet_bond(body, scale).map(|at| contradiction_at_bond(scenario.region_beside(at)));
        let contradicts_exact = unmet_bond.is_some()
            || assembly.parts().iter().any(|(_, walls)| walls.is_some_and(|walls| walls.contradicts_exact));
        notices.extend(unmet_bond);

        let mut narrow_loads = Vec::new();
        if assembly.has_walls() {
            let of_formulas = [load.narrow, heat.spikes, narrow_loads::on_all_walls(body)].concat();
            narrow_loads = narrow_loads::with_forces(body, of_formulas, &mut notices);
        } else {
            notices.extend(heat.spikes.first().map(|spike| spike.notice(body)));
            if reference.is_none() {
                let spectral = reference.insert(reference::spectral(&elasticity, body, load.is_integrated, task)?);
                assembly.subtract_eigenstress(&mut spectral.fields.planes);
            }
        }
        if let Some(reference) = &mut reference {
            align_rigid_motion(reference, &assembly, &initial);
            assembly.complete(&mut reference.fields);
        }
        let scale = error_scale(body, reference.as_ref().map(|reference| reference.fields.rms()), &initial);
        notices.extend(reference.as_ref().and_then(rough_reference));
        notices.extend(uncorrected_heat(scenario));
        let slowest = slowest_mode(&assembly);
        let remedy_beyond_e_tilde = slowest.grows().then(|| remedy_beyond_e_tilde(&assembly)).flatten();

        Ok(Self {
            assembly,
            cell,
            contradicts_exact,
            initial,
            reference,
            scale,
            slowest,
            remedy_beyond_e_tilde,
            notices,
            narrow_loads,
        })
    }

    /// The pseudo-time of a step, in units of κ L²/E with L the width.
    pub fn time_step(&self) -> f64 {
        self.parameters.lattice_young() / (self.grid.nx as f64).powi(2)
    }

    pub(crate) fn is_idle(&self) -> bool {
        let scenario = &self.scenario;
        let mut formulas = scenario.exact.iter().flatten().chain(&scenario.load).chain(&scenario.initial);
        scenario.forces.is_empty()
            && formulas.all(Formula::is_zero)
            && self.parts().iter().all(|(bulk, walls)| {
                bulk.eigenstress.is_zero() && walls.is_none_or(|walls| walls.largest_constant() == 0.0)
            })
    }

    pub(crate) fn converges_to_reference(&self) -> bool {
        self.reference.is_some() && !self.contradicts_exact
    }

    pub fn starts_at_rest(&self) -> bool {
        self.initial[0].is_empty()
    }

    /// The displacement of a node at the start.
    pub fn initial_at(&self, node: usize) -> Vector {
        if self.starts_at_rest() { Vector::ZERO } else { vector(self.initial[0][node], self.initial[1][node]) }
    }

    /// Whether the present field of this problem is a sensible start for the `new` one: the same body, in the same units.
    pub(crate) fn is_good_start_for(&self, new: &Self) -> bool {
        // What is left of a far larger field would hide the new one for a long time.
        let is_far_larger = new.reference.is_some() && !self.is_idle() && self.scale.u > 100.0 * new.scale.u;
        !is_far_larger
            && (self.grid, &self.solid) == (new.grid, &new.solid)
            && self.scenario.material.young == new.scenario.material.young
            && self.scenario.initial == new.scenario.initial
            && self.has_walls() == new.has_walls()
            && self.phases.is_none()
            && new.phases.is_none()
    }

    /// A short label for what has changed, unless the change does not affect the solver.
    pub fn change_to(&self, new: &Self) -> Option<String> {
        let before = &self.scenario;
        let after = &new.scenario;
        let without_settings = |s: &Scenario| Scenario {
            title: String::new(),
            description: String::new(),
            lattice: after.lattice,
            run: after.run,
            ..s.clone()
        };
        if before.material.nu != after.material.nu {
            Some(format!("ν = {}", typeset(after.material.nu, 5)))
        } else if self.parameters.point.e_tilde != new.parameters.point.e_tilde {
            Some(format!("Ẽ = {}", typeset(new.parameters.point.e_tilde, 3)))
        } else if before.lattice.scheme != after.lattice.scheme {
            Some(after.lattice.scheme.variant().label.to_owned())
        } else if self.parameters.acceleration != new.parameters.acceleration {
            Some(format!("acceleration {}", typeset(new.parameters.acceleration, 3)))
        } else if self.parameters.rates != new.parameters.rates {
            Some("rates".to_owned())
        } else {
            (without_settings(before) != without_settings(after)).then(|| "problem".to_owned())
        }
    }
}

fn initial_displacement(body: &DiscreteBody, task: &Task) -> Result<[Vec<f64>; 2]> {
    let scenario = &body.scenario;
    if scenario.initial.iter().all(Formula::is_zero) {
        return Ok(Default::default());
    }
    let labels = [("initial.ux", "the formula"), ("initial.uy", "the formula")];
    sample(&compile(&scenario.initial, scenario), labels, body.nodes(), task)
}

/// Δx² (D1, D2, D3), where the scheme corrects the load.
fn load_correction(body: &DiscreteBody, parameters: &CollisionParameters) -> Option<[f64; 3]> {
    let settings = body.scenario.scheme_settings();
    match settings.scheme.correction() {
        Correction::Nothing => None,
        Correction::Load | Correction::Everything => {
            Some(settings.constants(parameters.point).d.map(|d| d * body.grid.dx.powi(2)))
        }
    }
}

/// Sets the mean strain of the `loads`, if the body is a unit cell.
fn load_the_cell(
    cell: &Discretisation,
    loads: &mut NodalLoads,
    cache: &mut FactorisationCache,
    task: &Task,
) -> Result<Option<CellResponse>> {
    let scenario = &cell.body.scenario;
    let Some(mean_load) = scenario.mean_load else { return Ok(None) };
    // A mean strain needs no stiffness, so such a cell can be stepped at any size.
    if let MeanLoad::Strain(strain) = mean_load
        && scenario.check_direct_route().is_err()
    {
        loads.mean_strain = Stress::of_engineering_strain(strain);
        return Ok(None);
    }
    let response = CellResponse::of(cell, mean_load, loads, cache, task)?;
    loads.mean_strain = Stress::of_engineering_strain(response.mean_strain);
    Ok(Some(response))
}

/// The least stable among the materials.
fn slowest_mode(assembly: &Assembly) -> FourierMode {
    let mut rates: Vec<_> = assembly.parts().iter().map(|(bulk, _)| bulk.parameters.rates).collect();
    rates.dedup();
    let of_rates = |rates| VonNeumannAnalysis::new(rates).on_lattice(assembly.grid.nx, assembly.grid.ny);
    rates[1..]
        .iter()
        .map(of_rates)
        .fold(of_rates(&rates[0]), |worst, mode| if mode.radius > worst.radius { mode } else { worst })
}

/// For a run that is unstable.
fn remedy_beyond_e_tilde(assembly: &Assembly) -> Option<Remedy> {
    let CollisionParameters { acceleration, rates, .. } = assembly.parameters;
    let plain = || VonNeumannAnalysis::new(&rates.accelerated(acceleration.recip()));
    if acceleration != 1.0 && !plain().on_lattice(assembly.grid.nx, assembly.grid.ny).grows() {
        return Some(Remedy::NoAcceleration);
    }
    (!assembly.scenario.e_tilde_search().affects_accuracy()).then_some(Remedy::ImprovedScheme)
}

/// Gives the reference the rigid motion that the results will have. A periodic run keeps the mean of its start.
fn align_rigid_motion(reference: &mut Reference, assembly: &Assembly, initial: &[Vec<f64>; 2]) {
    let displacement = &mut reference.fields.planes[..2];
    if assembly.has_walls() {
        return assembly.remove_rigid_motion(displacement);
    }
    for (plane, start) in displacement.iter_mut().zip(initial) {
        fields::set_mean(plane, if start.is_empty() { 0.0 } else { fields::mean(start) });
    }
}

fn uncorrected_heat(scenario: &Scenario) -> Option<Notice> {
    let is_left_out = scenario.scheme_settings().scheme.correction() == Correction::Load;
    let text = "This scheme does not correct the load of the heat. The general fourth-order scheme does.";
    (is_left_out && scenario.temperature.uses_place()).then(|| Notice::note(text))
}

/// The `size` of the reference. Where that is zero, the size of the initial displacement.
fn error_scale(body: &DiscreteBody, size: Option<FieldSizes>, initial: &[Vec<f64>; 2]) -> FieldSizes {
    let size = size.unwrap_or(FieldSizes { u: 0.0, stress: 0.0 });
    let start = if initial[0].is_empty() { 0.0 } else { fields::rms(initial) };
    let fallback = if start > 0.0 { start } else { 1.0 };
    let u = if size.u > NEGLIGIBLE * start { size.u } else { fallback };
    FieldSizes { u, stress: body.stress_scale(size.stress, u) }
}

fn rough_reference(reference: &Reference) -> Option<Notice> {
    let text = "The load is too rough for the spectral reference to be trusted, so the errors are only a guide. \
                Smooth it, or make it periodic.";
    (reference.origin == ReferenceKind::RoughSpectral).then(|| Notice::new(text))
}

fn contradiction_at_bond(region: ContourKey) -> Notice {
    let text = format!(
        "The exact solution does not balance across the bond of {region}, so the errors compare with another problem."
    );
    Notice::about(region, text)
}

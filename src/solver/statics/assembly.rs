//! The lattice equations of a body under one set of loads: its bulk, and its walls or its subdomains.

use std::ops::Deref;
use std::sync::Arc;

use rayon::prelude::*;

use super::bulk::{Bulk, force_term};
use super::fourier;
use super::parameters::CollisionParameters;
use super::walls::{
    Accuracy, Composite, FactorisationCache, FreeMotions, PinDirection, StaticWalls, Subdomain, WalledBody,
};
use crate::error::Result;
use crate::geometry::{Vector, vector};
use crate::notice::Notice;
use crate::scenario::{Plane, Scenario};
use crate::scheme::collision::Moments;
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::{FieldSizes, Fields};
use crate::stress::{PointValues, Stress};
use crate::task::Task;

/// A body with its collisions. It can be assembled under one load after another.
pub(super) struct Discretisation {
    pub body: Arc<DiscreteBody>,
    /// For the scenario's own material.
    pub parameters: CollisionParameters,
    of_subdomains: Vec<CollisionParameters>,
}

/// On the grid of the whole body, in the scenario's units.
#[derive(Clone)]
pub(super) struct NodalLoads {
    /// The load per area.
    pub planes: [Vec<f64>; 2],
    /// The part that is a formula's value at each node, and so can be interpolated up to a wall. The rest are
    /// forces on the nodes, whose totals are right already. It is kept only for a body with walls.
    pub sampled: Option<[Vec<f64>; 2]>,
    /// Empty without heat.
    pub temperature: Vec<f64>,
    pub mean_strain: Stress,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a problem has only one")]
pub(super) enum Boundary {
    Periodic,
    Walls(StaticWalls),
    Bonded(Composite),
}

#[derive(Debug)]
pub(crate) struct Assembly {
    /// Of the whole body. In a composite only the subdomains are solved.
    bulk: Bulk,
    pub(super) boundary: Boundary,
    temperature: Vec<f64>,
    pub mean_strain: Stress,
}

impl Deref for Assembly {
    type Target = Bulk;

    fn deref(&self) -> &Bulk {
        &self.bulk
    }
}

impl NodalLoads {
    pub fn none(body: &DiscreteBody) -> Self {
        Self { planes: body.grid.planes(), sampled: None, temperature: Vec::new(), mean_strain: Stress::default() }
    }
}

impl Discretisation {
    /// Also returns the warnings about the scenario.
    pub fn new(scenario: &Scenario, task: &Task) -> Result<(Self, Vec<Notice>)> {
        let parameters = CollisionParameters::of(scenario)?;
        let (body, notices) = DiscreteBody::new(scenario, task)?;
        // The subdomains of one material follow each other.
        let mut of_subdomains = Vec::new();
        for alike in body.subdomains.chunk_by(|a, b| a.material.nu == b.material.nu) {
            let nu = alike[0].material.nu;
            let own = if nu == scenario.material.nu {
                parameters
            } else {
                CollisionParameters::with_walls(scenario, &alike[0].material)?
            };
            of_subdomains.extend(alike.iter().map(|_| own));
        }
        Ok((Self { body: Arc::new(body), parameters, of_subdomains }, notices))
    }

    /// For loads other than the scenario's own, which need no warnings.
    pub fn assemble_quietly(&self, loads: NodalLoads, task: &Task) -> Result<Assembly> {
        self.assemble(loads, FieldSizes { u: 1.0, stress: 1.0 }, &mut Vec::new(), task)
    }

    /// `scale` is the size of the exact solution.
    pub fn assemble(
        &self,
        loads: NodalLoads,
        scale: FieldSizes,
        notices: &mut Vec<Notice>,
        task: &Task,
    ) -> Result<Assembly> {
        let body = &self.body;
        let composite = body.phases.is_some().then(|| self.composite(&loads, scale, notices, task)).transpose()?;
        let NodalLoads { planes, sampled, temperature, mean_strain } = loads;
        let mut bulk = Bulk::new(body.clone(), self.parameters, planes)?;
        let boundary = if let Some(composite) = composite {
            Boundary::Bonded(composite)
        } else if body.scenario.has_walls() {
            bulk.add_eigenstress(&temperature, mean_strain)?;
            let sampled = sampled.map(|planes| force_term(planes, bulk.load_unit())).transpose()?;
            let walls = StaticWalls::new(&bulk, &self.pins(), sampled.as_ref(), scale, notices, task)?;
            walls.check_pins(&bulk)?;
            Boundary::Walls(walls)
        } else {
            notices.extend(bulk.remove_net_force());
            bulk.add_eigenstress(&temperature, mean_strain)?;
            Boundary::Periodic
        };
        Ok(Assembly { bulk, boundary, temperature, mean_strain })
    }

    fn pins(&self) -> Vec<PinDirection> {
        PinDirection::all(&self.body.region, &self.body.conditions())
    }

    fn composite(
        &self,
        loads: &NodalLoads,
        scale: FieldSizes,
        notices: &mut Vec<Notice>,
        task: &Task,
    ) -> Result<Composite> {
        let body = &*self.body;
        let volume = body.grid.dx.powi(2) * body.material.thickness;
        let sampled_at = |node: usize| loads.sampled.as_ref().map_or(Vector::ZERO, |[x, y]| vector(x[node], y[node]));
        let unsampled_at = |node: usize| vector(loads.planes[0][node], loads.planes[1][node]) - sampled_at(node);
        let pins = self.pins();
        let mut of_subdomains = Vec::new();
        let composite = Composite::new(body, |further_force| {
            let on_nodes = body.shared_among_subdomains(|node| unsampled_at(node) + further_force(node) / volume);
            let build =
                |((part, parameters), mut planes): ((&Arc<DiscreteBody>, &CollisionParameters), [Vec<f64>; 2])| {
                    let sampled =
                        loads.sampled.as_ref().map(|planes| planes.each_ref().map(|plane| part.own_part_of(plane)));
                    for (load, added) in planes.iter_mut().flatten().zip(sampled.iter().flatten().flatten()) {
                        *load += added;
                    }
                    let mut bulk = Bulk::new(part.clone(), *parameters, planes)?;
                    let temperature =
                        if loads.temperature.is_empty() { Vec::new() } else { part.own_part_of(&loads.temperature) };
                    bulk.add_eigenstress(&temperature, loads.mean_strain)?;
                    let sampled = sampled.map(|planes| force_term(planes, bulk.load_unit())).transpose()?;
                    let mut notices = Vec::new();
                    let walls = StaticWalls::new(&bulk, &pins, sampled.as_ref(), scale, &mut notices, task)?;
                    Ok((Subdomain { bulk, walls }, notices))
                };
            let parts = body.subdomains.par_iter().zip(&self.of_subdomains).zip(on_nodes).with_max_len(1);
            let built: Vec<Result<_>> = parts.map(build).collect();
            let (subdomains, notices): (Vec<_>, Vec<_>) = built.into_iter().collect::<Result<_>>()?;
            of_subdomains = notices.concat();
            Ok(subdomains)
        })?;
        for notice in of_subdomains {
            if !notices.contains(&notice) {
                notices.push(notice);
            }
        }
        Ok(composite)
    }
}

impl Assembly {
    /// Walls or bonds.
    pub fn has_walls(&self) -> bool {
        !matches!(self.boundary, Boundary::Periodic)
    }

    /// Those of a body of one material.
    pub(super) fn walls(&self) -> Option<&StaticWalls> {
        if let Boundary::Walls(walls) = &self.boundary { Some(walls) } else { None }
    }

    /// What is solved on a lattice of its own: the body, or each of its subdomains.
    pub(super) fn parts(&self) -> Vec<(&Bulk, Option<&StaticWalls>)> {
        match &self.boundary {
            Boundary::Bonded(composite) => {
                composite.subdomains.iter().map(|part| (&part.bulk, Some(&part.walls))).collect()
            }
            _ => vec![(&self.bulk, self.walls())],
        }
    }

    /// `None` for a body without walls.
    pub(super) fn free_motions(&self) -> Option<&FreeMotions> {
        match &self.boundary {
            Boundary::Periodic => None,
            Boundary::Walls(walls) => Some(&walls.free_motions),
            Boundary::Bonded(composite) => Some(&composite.free_motions),
        }
    }

    /// Refuses loads that would drive a free motion. Returns a note if there is such a motion.
    pub(super) fn check_balance(&self) -> Result<Option<Notice>> {
        match &self.boundary {
            Boundary::Periodic => Ok(None),
            Boundary::Walls(walls) => walls.check_balance(),
            Boundary::Bonded(composite) => composite.check_balance(),
        }
    }

    /// Takes out of a displacement the motions that no wall prevents.
    pub(super) fn remove_rigid_motion(&self, u: &mut [Vec<f64>]) {
        if let Some(free_motions) = self.free_motions() {
            free_motions.remove(self.nodes(), u);
        }
    }

    /// What the mean strain of a unit cell adds to the displacement. The cell's lower left corner stays in its place.
    pub(super) fn mean_displacement(&self, node: usize) -> Vector {
        self.mean_strain.traction(self.grid.position(node) - self.grid.origin)
    }

    /// The load per area of a body with walls, as the forces that the lattice conserves. Each comes after its place.
    pub fn loads_in_the_body(&self) -> impl Iterator<Item = (Vector, Vector)> {
        self.parts()
            .into_iter()
            .flat_map(|(bulk, walls)| walls.into_iter().flat_map(|walls| walls.loads_in_the_body(bulk)))
    }

    pub fn temperature_at(&self, node: usize) -> f64 {
        self.temperature.get(node).copied().unwrap_or(0.0)
    }

    /// The steady populations of each of the [parts](Self::parts).
    pub(super) fn steady(
        &self,
        cache: &mut FactorisationCache,
        accuracy: Accuracy,
        task: &Task,
    ) -> Result<Vec<[Vec<f64>; 8]>> {
        let Some(free_motions) = self.free_motions() else {
            return Ok(vec![fourier::populations(self, &Default::default(), None, task)?]);
        };
        let parts = self.parts().into_iter().filter_map(|(bulk, walls)| Some((bulk, walls?))).collect();
        let composite = if let Boundary::Bonded(composite) = &self.boundary { Some(composite) } else { None };
        WalledBody { whole: self, parts, composite, free_motions }.steady(cache, accuracy, task)
    }

    pub(super) fn steady_fields(
        &self,
        cache: &mut FactorisationCache,
        accuracy: Accuracy,
        task: &Task,
    ) -> Result<Fields> {
        let parts = self.parts().into_iter().zip(self.steady(cache, accuracy, task)?);
        Ok(self.fields_from(parts.map(|((bulk, _), populations)| field_planes(bulk, &populations)).collect()))
    }

    /// From the displacement and the stress that the lattice of each part has.
    pub(super) fn fields_from(&self, mut of_parts: Vec<[Vec<f64>; 5]>) -> Fields {
        for ((bulk, _), planes) in self.parts().into_iter().zip(&mut of_parts) {
            bulk.correct_stress(planes);
            bulk.subtract_eigenstress(planes);
        }
        let mut planes = if self.phases.is_some() { self.joined(&of_parts) } else { of_parts.swap_remove(0) };
        self.remove_rigid_motion(&mut planes[..2]);
        let mut fields = Fields::new(self.grid, planes, self.solid.clone());
        self.complete(&mut fields);
        fields
    }

    /// Adds what no lattice solves for: the displacement of the mean strain, and the stress across the plane.
    pub(super) fn complete(&self, fields: &mut Fields) {
        fields.phases.clone_from(&self.phases);
        fields.mean_strain = self.mean_strain;
        if self.mean_strain != Stress::default() {
            for node in self.nodes().all() {
                let u = self.mean_displacement(node);
                fields.planes[0][node] += u.x;
                fields.planes[1][node] += u.y;
            }
        }
        if self.material.plane == Plane::Strain && (self.phases.is_some() || !self.temperature.is_empty()) {
            let mut extra_zz = vec![0.0; self.grid.nodes()];
            for node in self.nodes().all() {
                let stress = fields.values(node).stress;
                let own = self.material_of(node).stress_across(stress, self.temperature_at(node));
                extra_zz[node] = own - self.material.stress_across(stress, 0.0);
            }
            fields.extra_zz = extra_zz;
        }
    }
}

/// The displacement and the stress of a lattice with these populations, in the scenario's units.
fn field_planes(bulk: &Bulk, populations: &[Vec<f64>; 8]) -> [Vec<f64>; 5] {
    let mut planes = bulk.grid.planes();
    let [width, _] = bulk.lattice_shape();
    let per_stress = bulk.stress_unit().recip();
    for node in bulk.nodes().all() {
        let [x, y] = bulk.lattice_place(node);
        let moments = Moments::of(&populations.each_ref().map(|plane| plane[y * width + x]));
        let stress = per_stress * bulk.parameters.rates.stress(&moments);
        let values = PointValues { u: moments.displacement(bulk.force_at(node)), stress, ..PointValues::default() };
        planes.iter_mut().zip(values.components()).for_each(|(plane, value)| plane[node] = value);
    }
    planes
}

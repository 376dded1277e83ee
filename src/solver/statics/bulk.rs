//! The static scheme away from the walls: its collision, its force term, and the lattice units.

use std::ops::Deref;
use std::sync::Arc;

use rayon::prelude::*;

use super::eigenstress::Eigenstress;
use super::parameters::CollisionParameters;
use crate::error::{Error, Result};
use crate::geometry::{Vector, vector};
use crate::notice::Notice;
use crate::number::brief_point;
use crate::scheme::Correction;
use crate::scheme::general_order::corrected_stress;
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields;
use crate::stress::Stress;

/// A smaller force is taken as zero. The far tails of a Gaussian would be denormal numbers, which slow some
/// processors down.
const LEAST_FORCE: f64 = 1e-250;
/// Under a larger force the squares in the norms would overflow.
const LARGEST_FORCE: f64 = 1e100;
/// What is left of a uniform load without its mean is round-off below this share of it.
const LEFT_OF_UNIFORM: f64 = 1e-13;
/// Sampling leaves a small net force in any balanced load. Above this share of the load it gets a notice.
const NOTICED_NET_FORCE: f64 = 1e-6;
/// Below this share of what it is compared with, a value is the round-off of a formula that should give zero.
pub(super) const NEGLIGIBLE: f64 = 1e-9;

/// A static problem without its boundary conditions, which are built from this.
#[derive(Debug)]
pub(crate) struct Bulk {
    pub(super) body: Arc<DiscreteBody>,
    pub parameters: CollisionParameters,
    /// The force term g, in lattice units.
    pub(super) force: [Vec<f64>; 2],
    pub(super) eigenstress: Eigenstress,
}

impl Deref for Bulk {
    type Target = DiscreteBody;

    fn deref(&self) -> &DiscreteBody {
        &self.body
    }
}

fn stress_unit(body: &DiscreteBody, parameters: &CollisionParameters) -> f64 {
    parameters.lattice_young() / body.material.planar_young() * body.grid.dx
}

/// The index of a neighbour on a periodic axis of `count` nodes. `by` is −1, 0 or 1.
#[inline]
pub(super) fn wrapped(index: usize, by: isize, count: usize) -> usize {
    match index.wrapping_add_signed(by) {
        usize::MAX => count - 1,
        moved if moved == count => 0,
        moved => moved,
    }
}

/// The force term g, from the load b and the [`Bulk::load_unit`].
pub(super) fn force_term(mut load: [Vec<f64>; 2], unit: f64) -> Result<[Vec<f64>; 2]> {
    for value in load.iter_mut().flatten() {
        *value = if (*value * unit).abs() < LEAST_FORCE { 0.0 } else { *value * unit };
    }
    if fields::largest(&load) > LARGEST_FORCE {
        return Err(Error::at_key("material.young", "the load is too large for this stiffness: use other units"));
    }
    Ok(load)
}

impl Bulk {
    /// `load` is per area, in the scenario's units.
    pub(super) fn new(body: Arc<DiscreteBody>, parameters: CollisionParameters, load: [Vec<f64>; 2]) -> Result<Self> {
        let force = force_term(load, stress_unit(&body, &parameters) * body.grid.dx)?;
        Ok(Self { body, parameters, force, eigenstress: Eigenstress::default() })
    }

    /// `temperature` has a value for each node, or is empty.
    pub(super) fn add_eigenstress(&mut self, temperature: &[f64], mean_strain: Stress) -> Result<()> {
        let per_degree = self.material.thermal_modulus() * self.stress_unit();
        self.eigenstress.uniform = -self.stress_unit() * self.material.stress_under(mean_strain);
        if per_degree == 0.0 || temperature.is_empty() {
            return Ok(());
        }
        self.eigenstress.thermal = temperature.iter().map(|degrees| per_degree * degrees).collect();
        let settings = self.scenario.scheme_settings();
        self.eigenstress.correction = (settings.scheme.correction() == Correction::Everything)
            .then(|| settings.constants(self.parameters.point).d);
        if fields::largest(std::slice::from_ref(&self.eigenstress.thermal)) > LARGEST_FORCE {
            return Err(Error::at_key("load.temperature", "is too large for this expansion: use other units"));
        }
        for node in self.body.nodes().all() {
            let force = self.eigenstress.body_force(self.body.nodes(), node);
            if force.length() >= LEAST_FORCE {
                self.force[0][node] += force.x;
                self.force[1][node] += force.y;
            }
        }
        Ok(())
    }

    pub(super) fn corrects_stress(&self) -> bool {
        self.scenario.scheme_settings().scheme.correction() == Correction::Everything
    }

    /// Takes the error in Δx² out of the stress of the moments, if the scheme does that. The body is then periodic.
    pub(super) fn correct_stress(&self, [_, _, xx, yy, xy]: &mut [Vec<f64>; 5]) {
        if !self.corrects_stress() {
            return;
        }
        let grid = self.grid;
        let mut corrected: [Vec<f64>; 3] = grid.planes();
        let rows = grid.rows_of(&mut corrected).into_par_iter().enumerate().with_min_len(grid.rows_per_job());
        rows.for_each(|(j, [new_xx, new_yy, new_xy])| {
            for i in 0..grid.nx {
                let stress = corrected_stress(self.parameters.point.nu, |right, up| {
                    let node = wrapped(j, up, grid.ny) * grid.nx + wrapped(i, right, grid.nx);
                    Stress { xx: xx[node], yy: yy[node], xy: xy[node] }
                });
                [new_xx[i], new_yy[i], new_xy[i]] = [stress.xx, stress.yy, stress.xy];
            }
        });
        [*xx, *yy, *xy] = corrected;
    }

    /// Turns the stress that the lattice solves for into the true one. The planes are in the scenario's units.
    pub(super) fn subtract_eigenstress(&self, [_, _, xx, yy, xy]: &mut [Vec<f64>; 5]) {
        if self.eigenstress.is_zero() {
            return;
        }
        for node in self.nodes().all() {
            let eigenstress = self.eigenstress.at(node) / self.stress_unit();
            xx[node] -= eigenstress.xx;
            yy[node] -= eigenstress.yy;
            xy[node] -= eigenstress.xy;
        }
    }

    /// The force term without the part that only stands for the eigenstress.
    #[inline]
    pub(super) fn applied_force_at(&self, node: usize) -> Vector {
        self.force_at(node) - self.eigenstress.body_force(self.nodes(), node)
    }

    /// A stress in the scenario's units, times this, is in lattice units.
    pub fn stress_unit(&self) -> f64 {
        stress_unit(&self.body, &self.parameters)
    }

    /// The force term of the scheme is g = (Ẽ/E) Δx² b, and this is the factor of b.
    pub fn load_unit(&self) -> f64 {
        self.stress_unit() * self.grid.dx
    }

    /// A force on the whole thickness, in the scenario's units, times this, is in lattice units.
    pub(super) fn force_unit(&self) -> f64 {
        self.stress_unit() / (self.grid.dx * self.scenario.material.thickness)
    }

    /// The load per area at a node, in the scenario's units.
    #[inline]
    pub fn load_at(&self, node: usize) -> Vector {
        let applied = self.applied_force_at(node);
        if applied.length() < NEGLIGIBLE * self.force_at(node).length() {
            Vector::ZERO
        } else {
            applied / self.load_unit()
        }
    }

    #[inline]
    pub(super) fn force_at(&self, node: usize) -> Vector {
        vector(self.force[0][node], self.force[1][node])
    }

    /// A periodic body under a net force would drift for ever. Returns a notice if that force was not small.
    pub(super) fn remove_net_force(&mut self) -> Option<Notice> {
        let size = fields::rms(&self.force);
        let mean = self.force.each_mut().map(|plane| fields::set_mean(plane, 0.0));
        if fields::rms(&self.force) < LEFT_OF_UNIFORM * size {
            self.force = self.grid.planes();
        }
        if self.scenario.exact.is_some() || mean[0].hypot(mean[1]) <= NOTICED_NET_FORCE * size {
            return None;
        }
        let significant = mean.map(|part| if part.abs() > NEGLIGIBLE * size { part } else { 0.0 });
        let total = Vector::from(significant) * self.grid.nodes() as f64 / self.force_unit();
        Some(Notice::note(format!(
            "The net force {} is balanced by a uniform load, since a periodic body would drift for ever.",
            brief_point(total, 3)
        )))
    }
}

//! What one direct solve keeps for the next.
//!
//! The matrix does not depend on the loads, so its factors are valid until the body or the collision changes.
//! Refinement computes the true residual itself. So a stale cache could cost time, but not accuracy.

use std::sync::Arc;

use super::WalledBody;
use super::equations::SteadyEquations;
use super::refinement::{Accuracy, Inverse};
use crate::error::Result;
use crate::scheme::RelaxationTimes;
use crate::solver::lattice::grid::Grid;
use crate::solver::statics::walls::link_rule::LinkRule;
use crate::solver::statics::walls::pins::PinDirection;
use crate::solver::statics::walls::rigid_motion::RigidMotion;
use crate::task::Task;

/// A clone shares the factors.
#[derive(Default, Clone)]
pub(crate) struct FactorisationCache {
    kept: Option<Arc<(MatrixSignature, Inverse)>>,
    /// The next solve is only a preview.
    pub is_draft: bool,
}

impl std::fmt::Debug for FactorisationCache {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("FactorisationCache").finish_non_exhaustive()
    }
}

impl FactorisationCache {
    pub fn has_factors(&self) -> bool {
        self.kept.is_some()
    }

    pub(in crate::solver::statics) fn accuracy(&self) -> Accuracy {
        if self.is_draft { Accuracy::Draft } else { Accuracy::Full }
    }

    /// Factorises the matrix, unless its factors are here already.
    pub(super) fn inverse_of(&mut self, equations: &SteadyEquations, task: &Task) -> Result<&Inverse> {
        let signature = MatrixSignature::of(equations.body);
        // Old factors are dropped first, since they can take most of the memory.
        let kept = match self.kept.take().filter(|kept| kept.0.fits(&signature)) {
            Some(kept) => kept,
            None => Arc::new((signature, Inverse::new(equations, task)?)),
        };
        Ok(&self.kept.insert(kept).1)
    }
}

/// Everything that the matrix depends on.
struct MatrixSignature {
    parts: Vec<PartSignature>,
    rules: Vec<LinkRule>,
    motions: Vec<RigidMotion>,
    pins: Vec<PinDirection>,
}

#[derive(PartialEq)]
struct PartSignature {
    grid: Grid,
    rates: RelaxationTimes,
    /// Over that of the softest part.
    stiffness: f64,
    pushed_sites: Vec<(usize, [bool; 2])>,
}

impl MatrixSignature {
    fn of(body: &WalledBody) -> Self {
        let (softest, its_walls) = body.parts[0];
        let parts = body.parts.iter().map(|(bulk, walls)| PartSignature {
            grid: bulk.grid,
            rates: bulk.parameters.rates,
            stiffness: softest.stress_unit() / bulk.stress_unit(),
            pushed_sites: walls.wall_step.sites.iter().map(|site| (site.node, site.is_pushed)).collect(),
        });
        Self {
            parts: parts.collect(),
            rules: body.parts.iter().flat_map(|(_, walls)| &walls.wall_step.rules).cloned().collect(),
            motions: body.free_motions.motions.clone(),
            pins: its_walls.pins.constraints.iter().map(|pin| pin.held).collect(),
        }
    }

    fn fits(&self, other: &Self) -> bool {
        (&self.parts, &self.motions, &self.pins) == (&other.parts, &other.motions, &other.pins)
            && self.rules.len() == other.rules.len()
            && self.rules.iter().zip(&other.rules).all(|(old, new)| old.has_weights_of(new))
    }
}

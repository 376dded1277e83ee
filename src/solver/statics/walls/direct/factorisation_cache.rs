//! What one direct solve keeps for the next.
//!
//! The matrix does not depend on the loads, so its factorisation is valid until the body or the collision changes.
//! GMRES uses the cache only as a preconditioner and a first guess, and computes the true residual itself. So a stale
//! cache could cost time, but not accuracy.

use faer::Col;

use super::iteration::Accuracy;
use super::periodic_solver::PeriodicSolver;
use super::preconditioner::Preconditioner;
use crate::scheme::RelaxationTimes;
use crate::solver::lattice::grid::Grid;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::walls::StaticWalls;
use crate::solver::statics::walls::link_rule::LinkRule;
use crate::solver::statics::walls::pins::PinDirection;
use crate::solver::statics::walls::rigid_motion::RigidMotion;

/// Enough to follow a load along a smooth path.
const MOST_REMEMBERED: usize = 12;
/// A load that differs by less than this share from a linear combination of earlier ones is not stored.
const LEAST_NEW_SHARE: f64 = 1e-9;

#[derive(Default)]
pub(crate) struct FactorisationCache {
    pub(super) factorisation: Option<Factorisation>,
    /// For a body of several materials: the cache of each subdomain, and the solutions of all together.
    pub(super) of_subdomains: Vec<Self>,
    pub(super) earlier: EarlierSolutions,
    /// The next solve is only a preview, so five digits are enough.
    pub is_draft: bool,
}

impl std::fmt::Debug for FactorisationCache {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("FactorisationCache").finish_non_exhaustive()
    }
}

impl FactorisationCache {
    pub fn has_factors(&self) -> bool {
        self.factorisation.is_some() || self.of_subdomains.iter().any(Self::has_factors)
    }

    pub(in crate::solver::statics) fn accuracy(&self) -> Accuracy {
        if self.is_draft { Accuracy::Draft } else { Accuracy::Full }
    }
}

pub(super) struct Factorisation {
    pub made_for: MatrixSignature,
    pub periodic_solver: PeriodicSolver,
    pub preconditioner: Preconditioner,
    pub earlier: EarlierSolutions,
}

/// Everything that the factorised matrix depends on.
pub(super) struct MatrixSignature {
    grid: Grid,
    rates: RelaxationTimes,
    rules: Vec<LinkRule>,
    motions: Vec<RigidMotion>,
    pins: Vec<PinDirection>,
}

impl MatrixSignature {
    pub fn of(walls: &StaticWalls, bulk: &Bulk) -> Self {
        Self {
            grid: bulk.grid,
            rates: bulk.parameters.rates,
            rules: walls.wall_step.rules.clone(),
            motions: walls.free_motions.motions.clone(),
            pins: walls.pins.constraints.iter().map(|pin| pin.held).collect(),
        }
    }

    pub fn fits(&self, walls: &StaticWalls, bulk: &Bulk) -> bool {
        let rules = &walls.wall_step.rules;
        self.grid == bulk.grid
            && self.rates == bulk.parameters.rates
            && self.motions == walls.free_motions.motions
            && self.pins.iter().eq(walls.pins.constraints.iter().map(|pin| &pin.held))
            && self.rules.len() == rules.len()
            && self.rules.iter().zip(rules).all(|(old, new)| old.has_weights_of(new))
    }
}

/// Gives GMRES a first guess: a linear combination of earlier loads has the same combination of their solutions.
#[derive(Default)]
pub(super) struct EarlierSolutions {
    /// The loads, made orthonormal, each with its unknowns.
    pairs: Vec<[Col<f64>; 2]>,
}

impl EarlierSolutions {
    /// The solution for the combination of earlier loads that is nearest to `loads`.
    pub fn nearest(&mut self, loads: &Col<f64>) -> Col<f64> {
        self.pairs.retain(|[earlier, _]| earlier.nrows() == loads.nrows());
        let mut combination = Col::zeros(loads.nrows());
        for [earlier, unknowns] in &self.pairs {
            combination += overlap(earlier, loads) * unknowns;
        }
        combination
    }

    pub fn remember(&mut self, mut loads: Col<f64>, mut unknowns: Col<f64>) {
        if self.pairs.len() >= MOST_REMEMBERED {
            self.pairs.clear();
        }
        let size = loads.norm_l2();
        // A second Gram–Schmidt pass removes the round-off of the first.
        for [earlier, its_unknowns] in self.pairs.iter().chain(&self.pairs) {
            let share = overlap(earlier, &loads);
            loads -= share * earlier;
            unknowns -= share * its_unknowns;
        }
        let new_part = loads.norm_l2();
        if new_part > LEAST_NEW_SHARE * size {
            self.pairs.push([loads / new_part, unknowns / new_part]);
        }
    }
}

fn overlap(a: &Col<f64>, b: &Col<f64>) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| a * b).sum()
}

//! What the walls do in one step, as a function of the populations. The direct solver uses it as it is, and stepping
//! [expands it into sums](super::stepping).
//!
//! The cut links put the force P = Σ c (f_in + f*_out) on a node, and ought to put [W](super::balance) on it. The
//! difference is added to the node as a balancing force, or *push*. Where a wall holds the node there is no push, and P
//! − W is the reaction.

use super::balance::{AtCorners, ForceBalance};
use super::link_rule::{LinkRule, dot};
use crate::geometry::Vector;
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, Populations, opposite, unit, velocity};
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::PopulationIndex;
use crate::stress::Stress;

#[derive(Debug)]
pub(crate) struct WallStep {
    rates: RelaxationTimes,
    pub sites: Vec<WallSite>,
    pub rules: Vec<LinkRule>,
    pub balance: ForceBalance,
    /// For each population, its weights in the collision.
    pub collided: [Populations; 8],
    /// The populations of a unit push along x, and along y.
    pub unit_pushes: [Populations; 2],
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct WallSite {
    pub node: usize,
    pub place: [usize; 2],
    /// The part of W − P that comes from the loads, the rules' constants apart.
    pub load: Vector,
    /// Along x and along y, whether the node is pushed.
    pub is_pushed: [bool; 2],
}

/// The results of a [`WallStep`], and its working memory.
#[derive(Default)]
pub(crate) struct WallScratch {
    pub(super) populations: Vec<Populations>,
    pub(super) stress: Vec<Stress>,
    at_corners: AtCorners,
    /// What each rule sends in.
    pub(super) incoming: Vec<f64>,
    /// W − P at each site.
    pub(super) missing: Vec<Vector>,
}

/// Whether the loads and the walls' values count, or only the part that is linear in the populations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LoadTerms {
    With,
    Without,
}

impl LoadTerms {
    pub fn factor(self) -> f64 {
        f64::from(self == Self::With)
    }
}

impl WallSite {
    #[inline]
    pub fn push(&self, missing: Vector) -> Vector {
        Vector::select(self.is_pushed.into(), missing, Vector::ZERO)
    }
}

impl WallStep {
    pub fn new(bulk: &Bulk, mut sites: Vec<WallSite>, rules: Vec<LinkRule>, balance: ForceBalance) -> Self {
        let rates = bulk.parameters.rates;
        for rule in &rules {
            let site = &mut sites[rule.own.0];
            let from_force = rates.collide(&[0.0; 8], bulk.force_at(site.node));
            site.load -= velocity(rule.target.q) * from_force[opposite(rule.target.q)];
        }
        let columns: [Populations; 8] = std::array::from_fn(|p| rates.collide(&unit(p), Vector::ZERO));
        Self {
            rates,
            sites,
            rules,
            balance,
            collided: std::array::from_fn(|q| columns.map(|column| column[q])),
            unit_pushes: Vector::AXES.map(|push| rates.at_rest(push, Vector::ZERO)),
        }
    }

    /// Fills in what the rules send.
    pub fn apply_rules(
        &self,
        at_place: impl Fn([usize; 2]) -> Populations,
        on_link: impl Fn(PopulationIndex) -> f64 + Copy,
        loads: LoadTerms,
        scratch: &mut WallScratch,
    ) {
        let WallScratch { populations, incoming, .. } = scratch;
        populations.clear();
        populations.extend(self.sites.iter().map(|site| at_place(site.place)));
        let sent = |rule: &LinkRule| loads.factor() * rule.constant + rule.apply(|site| &populations[site], on_link);
        incoming.clear();
        incoming.extend(self.rules.iter().map(sent));
    }

    /// Fills in the missing forces, once the rules are applied.
    pub fn find_missing_forces(&self, loads: LoadTerms, scratch: &mut WallScratch) {
        let WallScratch { populations, stress, at_corners, incoming, missing } = scratch;
        stress.clear();
        stress.extend(populations.iter().map(|f| self.rates.stress(&Moments::of(f))));
        missing.clear();
        missing.extend(self.sites.iter().map(|site| loads.factor() * site.load));
        self.balance.add_work(stress, missing, at_corners);
        for (rule, incoming) in self.rules.iter().zip(incoming) {
            let site = rule.own.0;
            let outgoing = dot(&self.collided[opposite(rule.target.q)], &populations[site]);
            missing[site] -= velocity(rule.target.q) * (*incoming + outgoing);
        }
    }

    /// Leaves the true stress at the sites, once the missing forces are found.
    pub fn subtract_eigenstress(&self, bulk: &Bulk, scratch: &mut WallScratch) {
        for (stress, site) in scratch.stress.iter_mut().zip(&self.sites) {
            *stress = *stress - bulk.eigenstress.at(site.node);
        }
    }

    /// A push is added as the equilibrium populations of a displacement of that size.
    #[inline]
    pub fn as_populations(&self, push: Vector) -> Populations {
        let [along_x, along_y] = &self.unit_pushes;
        std::array::from_fn(|q| push.x * along_x[q] + push.y * along_y[q])
    }
}

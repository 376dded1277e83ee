//! What the walls do in one step, as a function of the populations. Stepping [expands it into sums](super::stepping).
//!
//! The cut links put the force P = Σ c (f_in + f*_out) on a node, and ought to put [W](super::balance) on it. The
//! difference is added to the node as a balancing force, or *push*. Where a wall holds the node there is no push, and P
//! − W is the reaction.

use std::collections::BTreeSet;

use super::balance::{AtCorners, ForceBalance};
use super::link_rule::{LinkRule, dot};
use crate::geometry::Vector;
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, Populations, opposite, unit, velocity};
use crate::solver::lattice::grid::stride;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::{PopulationIndex, StaticLattice};
use crate::stress::Stress;

/// In a nearly incompressible material τs is large, and the collision hardly damps pressure waves. The walls feed
/// them from about τs = 5. So above this τs, which is ν = 0.48 in plane strain, all that they set is under-relaxed.
const WEAKLY_DAMPED: f64 = 1.5;
const RELAXATION_ON_RUBBER: f64 = 0.2;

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
    /// In a step, a population that the walls set or push moves this share of the way to its new value. The steady
    /// state does not depend on it.
    pub relaxation: f64,
    /// The links of pushed sites that no wall cuts. It is empty unless they are under-relaxed.
    pub relaxed_streams: Vec<StreamedLink>,
}

/// A link whose population arrives from a solid neighbour.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StreamedLink {
    pub site: usize,
    pub target: PopulationIndex,
    pub neighbour: [usize; 2],
    /// What the neighbour's force term adds to the population.
    pub of_force: f64,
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
    pub(super) at_corners: AtCorners,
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
    pub fn new(bulk: &Bulk, sites: Vec<WallSite>, rules: Vec<LinkRule>, balance: ForceBalance) -> Self {
        let rates = bulk.parameters.rates;
        let columns: [Populations; 8] = std::array::from_fn(|p| rates.collide(&unit(p), Vector::ZERO));
        let mut step = Self {
            rates,
            sites,
            rules,
            balance,
            relaxation: if rates.tau_s > WEAKLY_DAMPED { RELAXATION_ON_RUBBER } else { 1.0 },
            relaxed_streams: Vec::new(),
            collided: std::array::from_fn(|q| columns.map(|column| column[q])),
            unit_pushes: Vector::AXES.map(|push| rates.at_rest(push, Vector::ZERO)),
        };
        for rule in &step.rules {
            let of_force = velocity(rule.target.q) * step.sent_by_force(bulk, rule);
            step.sites[rule.own.0].load -= of_force;
        }
        if step.relaxation < 1.0 {
            step.relaxed_streams = step.streams_into_pushed_sites(bulk);
        }
        step
    }

    fn streams_into_pushed_sites(&self, bulk: &Bulk) -> Vec<StreamedLink> {
        let cut: BTreeSet<PopulationIndex> = self.rules.iter().map(|rule| rule.target).collect();
        let mut streams = Vec::new();
        for (site, WallSite { node, place: [x, y], is_pushed, .. }) in self.sites.iter().copied().enumerate() {
            let links = (0..8).map(|q| PopulationIndex { x, y, q });
            for target in links.filter(|link| is_pushed != [false; 2] && !cut.contains(link)) {
                let Some(sender) = bulk.nodes().at(bulk.grid.index(node) - stride(target.q)) else { continue };
                let of_force = self.rates.collide(&[0.0; 8], bulk.force_at(sender))[target.q];
                streams.push(StreamedLink { site, target, neighbour: target.upstream(bulk.lattice_shape()), of_force });
            }
        }
        streams
    }

    /// The populations that are under-relaxed, each with its site.
    pub fn relaxed_links(&self) -> impl Iterator<Item = (usize, PopulationIndex)> {
        let cut = self.rules.iter().filter(|_| self.relaxation < 1.0).map(|rule| (rule.own.0, rule.target));
        cut.chain(self.relaxed_streams.iter().map(|link| (link.site, link.target)))
    }

    /// What the force term adds to the population that leaves along a cut link. It is a part of [`WallSite::load`].
    pub fn sent_by_force(&self, bulk: &Bulk, rule: &LinkRule) -> f64 {
        let force = bulk.force_at(self.sites[rule.own.0].node);
        if force == Vector::ZERO { 0.0 } else { self.rates.collide(&[0.0; 8], force)[opposite(rule.target.q)] }
    }

    /// Fills in what the rules send.
    pub fn apply_rules(&self, lattice: &StaticLattice, scratch: &mut WallScratch) {
        let WallScratch { populations, incoming, .. } = scratch;
        populations.clear();
        populations.extend(self.sites.iter().map(|site| lattice.populations_at(site.place)));
        let sent = |rule: &LinkRule| rule.constant + rule.apply(|site| &populations[site], |link| lattice.get(link));
        incoming.clear();
        incoming.extend(self.rules.iter().map(sent));
    }

    /// Fills in the stress from the populations. The missing forces get W, with the loads of the sites.
    pub fn find_virtual_work(&self, loads: LoadTerms, scratch: &mut WallScratch) {
        let WallScratch { populations, stress, at_corners, missing, .. } = scratch;
        stress.clear();
        stress.extend(populations.iter().map(|f| self.rates.stress(&Moments::of(f))));
        missing.clear();
        missing.extend(self.sites.iter().map(|site| loads.factor() * site.load));
        self.balance.add_work(stress, missing, at_corners);
    }

    /// Fills in the missing forces, once the rules are applied.
    pub fn find_missing_forces(&self, scratch: &mut WallScratch) {
        self.find_virtual_work(LoadTerms::With, scratch);
        for (rule, incoming) in self.rules.iter().zip(&scratch.incoming) {
            let site = rule.own.0;
            let outgoing = dot(&self.collided[opposite(rule.target.q)], &scratch.populations[site]);
            scratch.missing[site] -= velocity(rule.target.q) * (incoming + outgoing);
        }
    }

    /// Population `q` of a site after a step, if without under-relaxation it would have this `new` value.
    #[inline]
    pub fn relaxed(&self, site: usize, q: usize, new: f64, scratch: &WallScratch) -> f64 {
        self.relaxation * new + (1.0 - self.relaxation) * scratch.populations[site][q]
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

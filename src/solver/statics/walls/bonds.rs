//! The bond between two materials, in lattice units. Each side is a wall of its own subdomain.
//!
//! 1. The softer side is a held wall. Its displacement is that of the stiffer side.
//! 2. The stiffer side is a traction wall. Its link rules take σ n of the softer side.
//! 3. The stiffer side's balance receives the reactions of the softer one, so that no force or moment is lost.
//!
//! This is a Dirichlet–Neumann coupling. Values pass between the two sides by their shape functions.

use std::collections::HashMap;

use super::composite::Subdomain;
use super::link_rule::LinkRule;
use super::sites::{SiteWeights, weighted_sum};
use super::supports::Supports;
use super::wall_step::{LoadTerms, WallScratch, WallSite};
use crate::error::Result;
use crate::geometry::{Bond, Vector};
use crate::scheme::collision::Moments;
use crate::solver::lattice::grid::{NodeIndex, TIE};
use crate::solver::lattice::shape_functions::{self, CORNERS};

/// What one subdomain takes from its neighbours, and hands over to them.
#[derive(Debug)]
pub(super) struct BondTerms {
    /// The links on which a stiffer neighbour holds it.
    pub held: Vec<BondedLink>,
    /// The links on which a softer one pulls.
    pub pulled: Vec<BondedLink>,
    pub supports: Supports,
    /// The sites that receive the traction in each of the supports' cells. `None` for a support of the scenario.
    pub beyond_cells: Vec<Option<[FarSites; 4]>>,
    /// The same for each share of a remainder.
    pub beyond_shares: Vec<Option<FarSites>>,
}

/// Sites of a neighbouring subdomain, which together stand for one point.
#[derive(Debug, Clone)]
pub(super) struct FarSites {
    pub subdomain: usize,
    pub weights: SiteWeights,
}

#[derive(Debug)]
pub(super) struct BondedLink {
    pub rule: usize,
    /// What the rule gains from a unit displacement or traction of the wall, along x and along y.
    pub gain: Vector,
    pub normal: Vector,
    pub beyond: FarSites,
}

/// Finds the sites beyond a bond. A node that its own walls do not read becomes a site.
struct SiteFinder<'a> {
    subdomains: &'a [Subdomain],
    sites: Vec<HashMap<usize, usize>>,
    /// The nodes that have become sites, by subdomain.
    added: Vec<Vec<usize>>,
    known: HashMap<(usize, NodeIndex), SiteWeights>,
}

impl SiteFinder<'_> {
    /// For the place of a node, whose `index` is on the grid of the subdomain `own`.
    fn at_node(&mut self, own: usize, bond: Bond, index: NodeIndex) -> Result<FarSites> {
        let other = &self.subdomains[bond.other].bulk;
        let point = self.subdomains[own].bulk.grid.point(index.as_dvec2()) + bond.shift;
        let index = other.grid.in_cells(point).round().as_isizevec2();
        if let Some(weights) = self.known.get(&(bond.other, index)) {
            return Ok(FarSites { subdomain: bond.other, weights: weights.clone() });
        }
        let mut weights = shape_functions::extension(other.nodes(), index)?;
        for (node, _) in &mut weights {
            let next = self.sites[bond.other].len();
            *node = *self.sites[bond.other].entry(*node).or_insert_with(|| {
                self.added[bond.other].push(*node);
                next
            });
        }
        self.known.insert((bond.other, index), weights.clone());
        Ok(FarSites { subdomain: bond.other, weights })
    }

    fn at_point(&mut self, own: usize, bond: Bond, point: Vector) -> Result<FarSites> {
        let place = self.subdomains[own].bulk.grid.in_cells(point);
        let cell = place.floor();
        let mut weights = SiteWeights::new();
        for (offset, shape) in CORNERS.into_iter().zip(shape_functions::values(place - cell)) {
            // A link along an axis crosses the bond between two nodes.
            if shape > TIE * TIE {
                let corner = self.at_node(own, bond, cell.as_isizevec2() + offset)?;
                weights.extend(corner.weights.into_iter().map(|(site, weight)| (site, shape * weight)));
            }
        }
        Ok(FarSites { subdomain: bond.other, weights })
    }
}

impl BondTerms {
    /// For each subdomain.
    pub fn of_all(subdomains: &mut [Subdomain]) -> Result<Vec<Self>> {
        let sites_by_node = |subdomain: &Subdomain| subdomain.sites().iter().map(|site| site.node).zip(0..).collect();
        let mut finder = SiteFinder {
            subdomains,
            sites: subdomains.iter().map(sites_by_node).collect(),
            added: vec![Vec::new(); subdomains.len()],
            known: HashMap::new(),
        };
        let terms = (0..subdomains.len()).map(|own| Self::new(own, &mut finder)).collect();
        let added = finder.added;
        for (Subdomain { bulk, walls }, nodes) in subdomains.iter_mut().zip(added) {
            let site =
                |node| WallSite { node, place: bulk.lattice_place(node), load: Vector::ZERO, is_pushed: [true; 2] };
            walls.wall_step.sites.extend(nodes.into_iter().map(site));
        }
        terms
    }

    fn new(own: usize, finder: &mut SiteFinder) -> Result<Self> {
        let Subdomain { bulk, walls } = &finder.subdomains[own];
        let supports = Supports::of(walls, bulk.grid);
        let mut terms = Self {
            held: Vec::new(),
            pulled: Vec::new(),
            supports,
            beyond_cells: Vec::new(),
            beyond_shares: Vec::new(),
        };
        for (rule, link) in &walls.bonded_links {
            for (number, crossing) in link.crossings.iter().enumerate() {
                let Some(bond) = bulk.bond(crossing.point.wall) else { continue };
                let gain = Vector::AXES.map(|unit| {
                    let mut prescribed = vec![Vector::ZERO; link.crossings.len()];
                    prescribed[number] = unit;
                    LinkRule::gain_from(bulk, link, &prescribed)
                });
                let beyond = finder.at_point(own, bond, crossing.point.at)?;
                let list = if bond.other > own { &mut terms.held } else { &mut terms.pulled };
                list.push(BondedLink { rule: *rule, gain: gain.into(), normal: crossing.point.normal, beyond });
            }
        }
        for cell in &terms.supports.cells {
            let corners = |bond: Bond| {
                let [a, b, c, d] = CORNERS.map(|offset| finder.at_node(own, bond, cell.index + offset));
                Ok([a?, b?, c?, d?])
            };
            terms.beyond_cells.push(bulk.bond(cell.wall).map(corners).transpose()?);
        }
        for share in &terms.supports.shares {
            // The node may lie across a periodic side from the bond that holds it.
            let index = bulk.grid.image_near(walls.wall_step.sites[share.site].node, share.cell);
            let sites = |bond: Bond| finder.at_node(own, bond, index);
            terms.beyond_shares.push(bulk.bond(share.wall).map(sites).transpose()?);
        }
        Ok(terms)
    }

    /// The displacement of the stiffer side, on each link that it holds.
    pub fn displacements(&self, subdomains: &[Subdomain], scratches: &[WallScratch], loads: LoadTerms) -> Vec<Vector> {
        let beyond = |link: &BondedLink| {
            let FarSites { subdomain, weights } = &link.beyond;
            let other = &subdomains[*subdomain];
            weighted_sum(weights, |site| {
                let force = loads.factor() * other.bulk.force_at(other.sites()[site].node);
                Moments::of(&scratches[*subdomain].populations[site]).displacement(force)
            })
        };
        self.held.iter().map(beyond).collect()
    }

    /// Adds what the neighbours prescribe to the rules of the subdomain `own`. The softer ones have their true stress.
    pub fn add_to_rules(
        &self,
        own: usize,
        displacements: &[Vector],
        subdomains: &[Subdomain],
        scratches: &mut [WallScratch],
    ) {
        for (link, u) in self.held.iter().zip(displacements) {
            scratches[own].incoming[link.rule] += link.gain.dot(*u);
        }
        for link in &self.pulled {
            let FarSites { subdomain, weights } = &link.beyond;
            let stress = weighted_sum(weights, |site| scratches[*subdomain].stress[site]);
            let unit = subdomains[own].bulk.stress_unit() / subdomains[*subdomain].bulk.stress_unit();
            scratches[own].incoming[link.rule] += unit * link.gain.dot(stress.traction(link.normal));
        }
    }

    /// Adds the opposite of each reaction on a bond to the forces that the stiffer side has `received`, in the units
    /// of the scenario's stress.
    pub fn hand_over(&self, own: &Subdomain, scratch: &WallScratch, received: &mut [Vec<Vector>]) {
        if self.beyond_shares.iter().all(Option::is_none) {
            return;
        }
        let forces = self.supports.forces(&scratch.stress, &scratch.missing);
        let per_unit = own.bulk.stress_unit().recip();
        let mut give = |to: &FarSites, reaction: Vector| {
            for (site, weight) in &to.weights {
                received[to.subdomain][*site] -= weight * per_unit * reaction;
            }
        };
        for (corners, tractions) in self.beyond_cells.iter().zip(forces.tractions) {
            corners.iter().flatten().zip(tractions).for_each(|(to, force)| give(to, force));
        }
        for (to, remainder) in self.beyond_shares.iter().zip(forces.remainders) {
            if let Some(to) = to {
                give(to, remainder);
            }
        }
    }
}

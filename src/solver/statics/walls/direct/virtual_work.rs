//! The weights of one part's stresses and reactions in the equations of the missing forces.
//!
//! The stress at a site acts on the corners of some cells, and each corner passes its force on to some sites. On a
//! bond those include sites of the stiffer side. Both steps are sparse, so they are multiplied out site by site.

use std::ops::AddAssign;

use super::equations::SteadyEquations;
use crate::geometry::Vector;
use crate::solver::statics::walls::balance::StressCoupling;
use crate::solver::statics::walls::bonds::{BondTerms, FarSites};

/// The equations of missing forces, each by its row along x, with a weight along each axis.
type Receivers = Vec<(usize, Vector)>;

pub(super) struct VirtualWork {
    /// For each site, the corners that its stress acts on.
    corners_of_sites: Vec<Vec<(usize, StressCoupling)>>,
    receivers_of_corners: Vec<Receivers>,
    /// For each site, where the remainder of its reaction goes.
    receivers_of_remainders: Vec<Receivers>,
}

impl VirtualWork {
    pub fn new(equations: &SteadyEquations, part: usize) -> Self {
        let wall_step = &equations.body.parts[part].1.wall_step;
        let own = &equations.unknowns.of_parts[part];
        let receivers = |sites: &Vec<(usize, f64)>| {
            sites.iter().map(|(site, weight)| (own.missing(*site), Vector::splat(-weight))).collect()
        };
        let mut work = Self {
            corners_of_sites: vec![Vec::new(); wall_step.sites.len()],
            receivers_of_corners: wall_step.balance.corners.iter().map(receivers).collect(),
            receivers_of_remainders: vec![Vec::new(); wall_step.sites.len()],
        };
        for (corner, site, coupling) in wall_step.balance.forces_on_corners() {
            work.corners_of_sites[site].push((corner, coupling));
        }
        if let Some(composite) = equations.body.composite {
            work.add_reactions(&composite.bonds[part], equations, part);
        }
        work
    }

    /// The linear form of [`BondTerms::hand_over`].
    fn add_reactions(&mut self, bonds: &BondTerms, equations: &SteadyEquations, part: usize) {
        let unit = |part: usize| equations.body.parts[part].0.stress_unit();
        let receivers = |FarSites { subdomain, weights }: &FarSites, share: Vector| -> Receivers {
            let row = |site: usize| equations.unknowns.of_parts[*subdomain].missing(site);
            weights.iter().map(|(site, weight)| (row(*site), weight * unit(*subdomain) / unit(part) * share)).collect()
        };
        for (of, beyond) in bonds.supports.shares.iter().zip(&bonds.beyond_shares) {
            self.receivers_of_remainders[of.site].extend(beyond.iter().flat_map(|far| receivers(far, of.share)));
        }
        for (cell, beyond) in bonds.supports.cells.iter().zip(&bonds.beyond_cells) {
            for (corner, sites) in cell.corners.iter().enumerate() {
                let mut of_corner = beyond.as_ref().map_or(Vec::new(), |far| receivers(&far[corner], Vector::ONE));
                // What the traction accounts for is no longer in the remainder.
                for (site, weight) in sites {
                    let remainder = &self.receivers_of_remainders[*site];
                    of_corner.extend(remainder.iter().map(|(row, share)| (*row, -weight * *share)));
                }
                for (site, coupling) in cell.forces_on(corner) {
                    self.corners_of_sites[site].push((self.receivers_of_corners.len(), coupling));
                }
                self.receivers_of_corners.push(merged(&of_corner));
            }
        }
    }

    /// Each equation by its row along x, with what the stress at a site adds to it. Empty for a node that is no site.
    pub fn of_stress_at(&self, site: usize) -> Vec<(usize, StressCoupling)> {
        let corners = merged(self.corners_of_sites.get(site).map_or(&[], Vec::as_slice));
        let passed_on = corners.into_iter().flat_map(|(corner, coupling)| {
            self.receivers_of_corners[corner].iter().map(move |(row, weight)| (*row, coupling.scaled(*weight)))
        });
        merged(&passed_on.collect::<Vec<_>>())
    }

    /// Each equation of a stiffer part, with the weights that the missing force at a site has in it.
    pub fn of_missing_force_at(&self, site: usize) -> impl Iterator<Item = (usize, Vector)> {
        self.receivers_of_remainders.get(site).into_iter().flatten().map(|(row, share)| (*row, -*share))
    }
}

/// Adds up the terms that have the same key.
fn merged<T: Copy + AddAssign>(terms: &[(usize, T)]) -> Vec<(usize, T)> {
    let mut order: Vec<(u32, u32)> = terms.iter().map(|(key, _)| *key as u32).zip(0..).collect();
    order.sort_unstable();
    let sum_of = |run: &[(u32, u32)]| {
        let mut sum = terms[run[0].1 as usize];
        run[1..].iter().for_each(|(_, index)| sum.1 += terms[*index as usize].1);
        sum
    };
    order.chunk_by(|a, b| a.0 == b.0).map(sum_of).collect()
}

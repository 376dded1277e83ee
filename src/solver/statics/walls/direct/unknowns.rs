//! The numbers of the unknowns. Each has an equation with the same number.
//!
//! | unknown | equation |
//! |---|---|
//! | the d of each link | its two ends carry the same force. A cut link follows its rule instead |
//! | the missing force at each site, along x and along y | it is W − P |
//! | the force of each direction that a pin holds | the pin's mean displacement is zero |
//! | the speed of each free motion | two nodes, the *anchors*, have none of that motion |

use std::ops::Range;

use super::WalledBody;
use crate::scheme::collision::opposite;
use crate::solver::lattice::grid::{SolidNodes, stride};
use crate::solver::multifrontal::Unknown;

pub(super) struct Unknowns {
    pub of_parts: Vec<PartUnknowns>,
    pub pin_forces: Range<usize>,
    pub speeds: Range<usize>,
}

pub(super) struct PartUnknowns {
    /// For each node, the link along which each population arrives.
    pub links: Vec<[Unknown; 8]>,
    first_missing: usize,
}

impl Unknowns {
    pub fn of(body: &WalledBody) -> Self {
        let mut count = 0;
        let mut of_parts = Vec::new();
        for (bulk, walls) in &body.parts {
            let links = number_links(bulk.nodes(), &mut count);
            of_parts.push(PartUnknowns { links, first_missing: count });
            count += 2 * walls.wall_step.sites.len();
        }
        let pin_forces = count..count + body.parts[0].1.pins.constraints.len();
        let speeds = pin_forces.end..pin_forces.end + body.free_motions.motions.len();
        Self { of_parts, pin_forces, speeds }
    }

    pub fn count(&self) -> usize {
        self.speeds.end
    }
}

impl PartUnknowns {
    /// The missing force along x. That along y is the next unknown.
    #[inline]
    pub fn missing(&self, site: usize) -> usize {
        self.first_missing + 2 * site
    }
}

fn number_links(nodes: SolidNodes, count: &mut usize) -> Vec<[Unknown; 8]> {
    const UNNUMBERED: Unknown = Unknown::MAX;
    let mut links = vec![[UNNUMBERED; 8]; nodes.grid.nodes()];
    for node in nodes.all() {
        let index = nodes.grid.index(node);
        for q in 0..8 {
            if links[node][q] != UNNUMBERED {
                continue;
            }
            links[node][q] = *count as Unknown;
            if let Some(upstream) = nodes.at(index - stride(q)) {
                links[upstream][opposite(q)] = *count as Unknown;
            }
            *count += 1;
        }
    }
    links
}

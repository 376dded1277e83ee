//! The sum of the loads on a body, and whether they balance where nothing holds it. In the scenario's units.

use super::reactions::Resultant;
use super::rigid_motion::FreeMotions;
use super::tractions::Tractions;
use super::wall_step::WallSite;
use crate::error::Result;
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::solver::body::cut_links::CutLink;
use crate::solver::lattice::grid::stride;
use crate::solver::statics::bulk::Bulk;

/// The loads on a free body count as balanced when what is left of them is below this share of their size.
const BALANCED: f64 = 2e-3;
/// The forces of an eigenstress balance exactly, but leave round-off below this share of their size.
const ROUND_OFF: f64 = 1e-11;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LoadTotals {
    /// All loads, as the lattice receives them.
    pub applied: Resultant,
    /// The sum of their sizes.
    pub gross: f64,
    /// The size of the forces that would keep the body from following its eigenstress.
    pub restraint: f64,
    /// How far their sum over the nodes may be from their integral.
    sampling_error: f64,
    is_supported: bool,
}

impl LoadTotals {
    /// The loads of the `sites` are still without the eigenstress.
    pub fn new(bulk: &Bulk, sites: &[WallSite], links: &[CutLink], tractions: &Tractions) -> Self {
        let mut applied = Resultant::default();
        let mut in_the_body = 0.0;
        for node in bulk.nodes().all() {
            let force = bulk.applied_force_at(node) / bulk.force_unit();
            if force != Vector::ZERO {
                applied.add(force, bulk.position_in_body(node));
                in_the_body += force.length();
            }
        }
        for site in sites {
            applied.add(site.load / bulk.force_unit(), bulk.position_in_body(site.node));
        }
        let restraint = |site: &WallSite| bulk.eigenstress.at(site.node).components().length();
        let nodes = bulk.nodes();
        let thermal_forces = nodes.all().map(|node| bulk.eigenstress.body_force(nodes, node).length());
        let lengths = bulk.region.wall_lengths(bulk.scenario.walls().count());
        Self {
            applied,
            gross: in_the_body + tractions.gross / bulk.force_unit(),
            restraint: sites.iter().map(restraint).chain(thermal_forces).sum::<f64>() / bulk.force_unit(),
            sampling_error: sampling_error(bulk, links),
            is_supported: bulk
                .scenario
                .walls()
                .zip(lengths)
                .any(|((_, wall), length)| wall.is_support() && length > 0.0),
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            applied: self.applied.plus(other.applied),
            gross: self.gross + other.gross,
            restraint: self.restraint + other.restraint,
            sampling_error: self.sampling_error + other.sampling_error,
            is_supported: self.is_supported || other.is_supported,
        }
    }

    /// Refuses loads that would drive a free motion. Returns a note if there is such a motion.
    pub fn check_balance(&self, free_motions: &FreeMotions) -> Result<Option<Notice>> {
        let slack = BALANCED * self.gross + self.sampling_error + ROUND_OFF * self.restraint;
        free_motions.check_balance(&self.applied, slack, self.is_supported)?;
        Ok(free_motions.notice(self.is_supported))
    }
}

/// How far the sum of a load over the nodes may be from its integral: by its slope at the walls, over 12.
fn sampling_error(bulk: &Bulk, links: &[CutLink]) -> f64 {
    let nodes = bulk.nodes();
    let slope = |link: &CutLink| {
        let inner = nodes.at(nodes.grid.index(link.node) + stride(link.q));
        (bulk.applied_force_at(link.node) - inner.map(|inner| bulk.applied_force_at(inner)).unwrap_or_default())
            .length()
    };
    links.iter().map(slope).sum::<f64>() / 12.0 / bulk.force_unit()
}

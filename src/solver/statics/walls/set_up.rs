//! Puts the walls of a problem together.

use super::StaticWalls;
use super::balance::AtCorners;
use super::balance::{BalanceInputs, ForceBalance};
use super::link_rule::LinkRule;
use super::load_totals::LoadTotals;
use super::near_nodes;
use super::pins::{PinDirection, Pins};
use super::rigid_motion::FreeMotions;
use super::sites::SiteNumbering;
use super::tractions::Tractions;
use super::wall_step::{WallSite, WallStep};
use crate::error::Result;
use crate::geometry::{Axis, Vector, WallPoint};
use crate::notice::Notice;
use crate::scenario::{Wall, WallRules};
use crate::scheme::collision::velocity;
use crate::solver::body::DiscreteBody;
use crate::solver::body::clearance;
use crate::solver::body::cut_links::WallCrossing;
use crate::solver::body::cut_links::{CutLink, cut_links};
use crate::solver::body::raster::WallPiece;
use crate::solver::lattice::fields::FieldSizes;
use crate::solver::loads::wall_values::{WallValues, contradiction};
use crate::solver::statics::bulk::Bulk;
use crate::stress::Stress;
use crate::task::Task;

impl StaticWalls {
    /// `sampled_load` is the part of g that is a formula's value at each node, and `scale` the size of the exact
    /// solution. Loads that do not balance on a free body make it drift: see [`Self::check_balance`].
    pub(in crate::solver::statics) fn new(
        bulk: &Bulk,
        pins_of_the_body: &[PinDirection],
        sampled_load: Option<&[Vec<f64>; 2]>,
        scale: FieldSizes,
        notices: &mut Vec<Notice>,
        task: &Task,
    ) -> Result<Self> {
        let DiscreteBody { scenario, region, .. } = &**bulk;
        let kinds = bulk.conditions();
        let mut links = cut_links(bulk.nodes(), region, &kinds);
        if scenario.lattice.walls == WallRules::Balanced {
            near_nodes::spread_crossings(bulk, &mut links);
        }
        let pin_directions = PinDirection::all(region, &kinds);
        let free_motions = FreeMotions::new(bulk.nodes(), region, &kinds, &pin_directions);
        free_motions.check_links(bulk, &links, &pin_directions)?;

        let values = WallValues::of_body(bulk);
        let crossings = || links.iter().flat_map(|link| &link.crossings);
        let points: Vec<WallPoint> = crossings().map(|crossing| crossing.point).collect();
        let prescribed = values.at(&points)?;
        let tractions = Tractions::new(bulk, &bulk.pieces, &values, task)?;

        let mut sites = SiteNumbering::default();
        let rules = link_rules(bulk, &links, &prescribed, &tractions, &kinds, &mut sites);
        let inputs = BalanceInputs { body: bulk, links: &links, tractions: &tractions, sampled_load };
        let balance = ForceBalance::new(&inputs, &mut sites, task)?;
        let holding = bulk.pieces.iter().map(|piece| (*piece, kinds[piece.wall].holds(piece.normal)));
        let supports: Vec<_> = holding.filter(|(_, holds)| holds.contains(&true)).collect();
        let mut sites = with_loads(bulk, &sites, &balance, &supports);
        let loads = LoadTotals::new(bulk, &sites, &links, &tractions);
        add_eigenstress(bulk, &balance, &mut sites);

        notices.extend(clearance::sharp_corners(region, bulk.grid.dx));
        notices.extend(tractions.notices);
        let given = crossings().zip(prescribed).map(|(crossing, value)| (crossing.point, crossing.holds, value));
        let first_bond = scenario.walls().count();
        let given: Vec<_> = given.filter(|(point, ..)| point.wall < first_bond).collect();
        let unmet = values.unmet(0.0, &given, scale);
        let contradicts_exact = unmet.is_some();
        notices.extend(unmet.map(contradiction));

        let wall_step = WallStep::new(bulk, sites, rules, balance);
        let pins = Pins::new(pins_of_the_body, bulk, &links, &wall_step);
        let is_on_a_bond =
            |(_, link): &(usize, CutLink)| link.crossings.iter().any(|crossing| crossing.point.wall >= first_bond);
        let bonded_links = links.into_iter().enumerate().filter(is_on_a_bond).collect();
        Ok(Self { wall_step, pins, contradicts_exact, free_motions, supports, bonded_links, loads })
    }

    /// Refuses loads that would drive a free motion. Returns a note if there is such a motion.
    pub(in crate::solver::statics) fn check_balance(&self) -> Result<Option<Notice>> {
        self.loads.check_balance(&self.free_motions)
    }
}

/// `prescribed` has the walls' values at all crossings, in the scenario's units.
fn link_rules(
    bulk: &Bulk,
    links: &[CutLink],
    prescribed: &[Vector],
    tractions: &Tractions,
    kinds: &[&Wall],
    sites: &mut SiteNumbering,
) -> Vec<LinkRule> {
    let is_balanced = bulk.scenario.lattice.walls == WallRules::Balanced;
    let mut prescribed = prescribed.iter();
    let mut rules = Vec::with_capacity(links.len());
    for link in links {
        let in_lattice_units = link.crossings.iter().zip(&mut prescribed).map(|(crossing, value)| {
            let mut traction = Vector::select(crossing.holds.into(), Vector::ZERO, *value) * bulk.stress_unit();
            if is_balanced && traction != Vector::ZERO && !kinds[crossing.point.wall].needs_exact() {
                traction = traction.clamp_length_max(tractions.largest_near(link.node));
            }
            if !bulk.eigenstress.is_zero() {
                traction += eigenstress_on_wall(bulk, link, crossing).traction(crossing.point.normal);
            }
            Vector::select(crossing.holds.into(), *value, traction)
        });
        rules.push(LinkRule::new(bulk, link, &in_lattice_units.collect::<Vec<_>>(), sites));
    }
    rules
}

/// A component is held at a node whose shape function reaches a wall that prescribes it. With balanced walls, all
/// others are pushed.
fn with_loads(
    bulk: &Bulk,
    sites: &SiteNumbering,
    balance: &ForceBalance,
    supports: &[(WallPiece, [bool; 2])],
) -> Vec<WallSite> {
    let is_balanced = bulk.scenario.lattice.walls == WallRules::Balanced;
    let site = |(node, load): (&usize, Vector)| WallSite {
        node: *node,
        place: bulk.lattice_place(*node),
        load,
        is_pushed: [is_balanced; 2],
    };
    let mut sites: Vec<WallSite> = sites.nodes.iter().zip(balance.loads(sites.nodes.len())).map(site).collect();
    for (piece, holds) in supports {
        for (site, _) in balance.shapes(piece, piece.line.middle(), bulk.grid) {
            for axis in Axis::BOTH {
                sites[site].is_pushed[axis] &= !holds[axis];
            }
        }
    }
    sites
}

/// Extrapolated from the link's node. The body force of an eigenstress is minus its gradient.
fn eigenstress_on_wall(bulk: &Bulk, link: &CutLink, crossing: &WallCrossing) -> Stress {
    let rise = crossing.fraction * velocity(link.q).dot(bulk.eigenstress.body_force(bulk.nodes(), link.node));
    bulk.eigenstress.at(link.node) + Stress::isotropic(rise)
}

/// The balance must hold for the true stress. So the forces that the links and the irregular cells would get from the
/// eigenstress are taken out. Those balance exactly, and the reactions become those of the true stress.
fn add_eigenstress(bulk: &Bulk, balance: &ForceBalance, sites: &mut [WallSite]) {
    let (eigenstress, nodes) = (&bulk.eigenstress, bulk.nodes());
    if eigenstress.is_zero() {
        return;
    }
    let at_sites: Vec<Stress> = sites.iter().map(|site| eigenstress.at(site.node)).collect();
    let mut forces: Vec<Vector> = sites.iter().map(|site| eigenstress.force_of_links(nodes, site.node)).collect();
    balance.add_work(&at_sites, &mut forces, &mut AtCorners::default());
    for (site, force) in sites.iter_mut().zip(forces) {
        // The force term has taken out a part already.
        site.load -= force + eigenstress.body_force(nodes, site.node);
    }
}

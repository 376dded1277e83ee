//! The loads on the body and the reactions of its supports, in the scenario's units.

use std::collections::BTreeMap;

use serde::Serialize;

use super::StaticWalls;
use super::load_totals::LoadTotals;
use super::pins::PinStiffness;
use super::supports::Supports;
use super::wall_step::WallScratch;
use crate::geometry::{Rectangle, Vector};
use crate::key::WallKey;
use crate::notice::Notice;
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scenario::{Dimension, Scenario, Wall, WallRules};
use crate::solver::body::DiscreteBody;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::StaticLattice;

/// A steady state gets a warning if its reactions miss its loads by this share.
const NOTICED_IMBALANCE: f64 = 5e-3;

/// Pins get a warning if they push against each other with this share of all loads and reactions.
const NOTICED_THRUST: f64 = 0.05;

/// Below this share of all loads lies round-off, or what a run leaves of its transient.
const NOISE: f64 = 1e-7;

/// A force, and its moment about (0, 0), anticlockwise.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
pub(crate) struct Resultant {
    pub force: Vector,
    pub moment: f64,
}

impl Resultant {
    /// Each force comes after its place.
    pub fn of(forces: impl Iterator<Item = (Vector, Vector)>) -> Self {
        forces.fold(Self::default(), |total, (at, force)| total.plus(Self { force, moment: at.perp_dot(force) }))
    }

    pub fn add(&mut self, force: Vector, at: Vector) {
        self.force += force;
        self.moment += at.perp_dot(force);
    }

    pub fn plus(self, other: Self) -> Self {
        Self { force: self.force + other.force, moment: self.moment + other.moment }
    }

    /// Along x, along y, and the moment.
    pub fn parts(&self) -> [f64; 3] {
        [self.force.x, self.force.y, self.moment]
    }

    pub fn moment_about(&self, point: Vector) -> f64 {
        self.moment - point.perp_dot(self.force)
    }
}

/// What a support puts on the body.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Reaction {
    pub wall: WallKey,
    pub resultant: Resultant,
    /// The places of the nodes that it acts on, each with its force.
    pub on_nodes: Vec<(Vector, Vector)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Reactions {
    pub applied: Resultant,
    pub supports: Vec<Reaction>,
    /// The sum of the magnitudes of all loads and reactions. A value far below it is only round-off.
    pub gross: f64,
    /// What is left of the loads and the reactions together, as a share of them.
    pub imbalance: f64,
}

impl Reactions {
    fn with_reactions(&self, start: Resultant) -> Resultant {
        self.supports.iter().fold(start, |total, reaction| total.plus(reaction.resultant))
    }

    pub fn of_supports(&self) -> Resultant {
        self.with_reactions(Resultant::default())
    }

    /// The force of each pin.
    pub fn of_pins(&self, scenario: &Scenario) -> impl Iterator<Item = (WallKey, Vector)> {
        let is_pin = |reaction: &&Reaction| scenario.wall(reaction.wall).is_some_and(|wall| wall.is_pin());
        self.supports.iter().filter(is_pin).map(|reaction| (reaction.wall, reaction.resultant.force))
    }

    /// The loads and the reactions together. In a steady state with balanced walls it is zero.
    pub fn total(&self) -> Resultant {
        self.with_reactions(self.applied)
    }

    /// The size of the round-off, or of what a run leaves of its transient.
    pub fn noise(&self, frame: &Rectangle) -> Resultant {
        let noise = NOISE * self.gross;
        Resultant { force: Vector::splat(noise), moment: noise * (frame.origin.length() + frame.longer_side()) }
    }

    /// For print: with zero for what is only noise.
    pub fn without_noise(&self, resultant: Resultant, frame: &Rectangle) -> Resultant {
        let noise = self.noise(frame);
        let cleaned = |value: f64, noise: f64| if value.abs() < noise { 0.0 } else { value };
        Resultant {
            force: resultant.force.map(|part| cleaned(part, noise.force.x)),
            moment: cleaned(resultant.moment, noise.moment),
        }
    }

    /// The warnings about the reactions of a steady state.
    pub fn notices(&self, scenario: &Scenario) -> Vec<Notice> {
        self.leak(scenario.lattice.walls)
            .into_iter()
            .chain(self.hidden_clamp(scenario))
            .chain(self.hidden_arch(scenario))
            .chain(clamp_beside_pins(scenario))
            .collect()
    }

    /// Warns of two pins under one straight wall that push against each other. A beam on them is far too stiff.
    fn hidden_arch(&self, scenario: &Scenario) -> Option<Notice> {
        let pins: Vec<_> =
            self.supports.iter().filter(|reaction| scenario.wall(reaction.wall) == Some(Wall::Pin)).collect();
        let (first, last) = (pins.first()?, pins.get(1..)?.last()?);
        let (one, other) = (scenario.line_of(first.wall)?, scenario.line_of(last.wall)?);
        let is_in_line = one.offset(other.middle()).abs() <= scenario.input_tolerance();
        let along = one.span().normalize();
        let [on_first, on_last] = [first, last].map(|pin| pin.resultant.force.dot(along));
        let thrust = on_first.abs().min(on_last.abs());
        if !is_in_line || on_first * on_last >= 0.0 || thrust < NOTICED_THRUST * self.gross {
            return None;
        }
        let text = format!(
            "{} cannot slide, so the two pins push against each other with {}, as in an arch. A simply supported beam has \
             one sliding pin.",
            last.wall,
            scenario.material.units.after(brief(thrust, 2), Dimension::Force)
        );
        Some(Notice::about(last.wall, text).offering([Remedy::SlidingPin(last.wall)]))
    }

    /// Warns of a short support that is meant as a pin, but carries a moment like a clamp.
    fn hidden_clamp(&self, scenario: &Scenario) -> Option<Notice> {
        let clamps = |reaction: &&Reaction| {
            let WallKey::Segment(_) = reaction.wall else { return false };
            let Some(line) = scenario.line_of(reaction.wall) else { return false };
            // Its reaction acts beyond its ends only if it both pushes and pulls.
            let moment = reaction.resultant.moment_about(line.middle()).abs();
            moment > reaction.resultant.force.length() * line.length() / 2.0
                && moment > NOISE * self.gross * line.length()
        };
        if self.supports.len() < 2 {
            return None;
        }
        let clamp = self.supports.iter().find(clamps)?;
        let text = format!(
            "{} also keeps the body from turning, since it has a length. To let it turn, use \"pin\" or \
             \"sliding-pin\".",
            clamp.wall
        );
        Some(Notice::about(clamp.wall, text).offering([Remedy::Pins]))
    }

    fn leak(&self, rules: WallRules) -> Option<Notice> {
        if self.imbalance <= NOTICED_IMBALANCE || self.supports.is_empty() {
            return None;
        }
        let fact = format!("The reactions miss the loads by {} %", brief(100.0 * self.imbalance, 2));
        Some(match rules {
            WallRules::Plain => {
                Notice::new(format!("{fact}: the plain walls leak force. The balanced walls conserve it."))
                    .offering([Remedy::BalancedWalls])
            }
            WallRules::Balanced => Notice::new(format!(
                "{fact}, so this is no true steady state. Lower the tolerance, or look for a part that is barely held."
            )),
        })
    }
}

/// Adds up the reactions of a body, or of all its subdomains.
#[derive(Default)]
pub(super) struct ReactionSums {
    by_wall: BTreeMap<usize, Vec<(Vector, Vector)>>,
    loads: LoadTotals,
    /// The sum of the sizes of all forces on the nodes.
    gross: f64,
    round_off: f64,
}

impl ReactionSums {
    /// `scratch` holds the walls as they are evaluated on the lattice, with the true stress.
    pub fn add(&mut self, bulk: &Bulk, walls: &StaticWalls, scratch: &WallScratch, pin_forces: &[f64]) {
        let supports = Supports::of(walls, bulk.grid);
        let forces = supports.forces(&scratch.stress, &scratch.missing);
        let mut on_sites: BTreeMap<(usize, usize), Vector> = BTreeMap::new();
        for (of, remainder) in supports.shares.iter().zip(forces.remainders) {
            on_sites.insert((of.wall, of.site), remainder);
        }
        for (cell, tractions) in supports.cells.iter().zip(forces.tractions) {
            for (sites, force) in cell.corners.iter().zip(tractions) {
                for (site, weight) in sites {
                    *on_sites.entry((cell.wall, *site)).or_default() += *weight * force;
                }
            }
        }
        let first_bond = bulk.scenario.walls().count();
        for ((wall, site), force) in on_sites.into_iter().filter(|((wall, _), _)| *wall < first_bond) {
            self.add_force(wall, force / bulk.force_unit(), bulk.position_in_body(walls.wall_step.sites[site].node));
            self.gross += force.abs().element_sum() / bulk.force_unit();
        }
        for (pin, size) in walls.pins.constraints.iter().zip(pin_forces) {
            let force = size / bulk.force_unit() * pin.unit_force;
            for (site, share) in &pin.shares {
                self.add_force(pin.held.wall, *share * force, bulk.position_in_body(walls.wall_step.sites[*site].node));
                self.gross += share * force.length();
            }
        }
        self.loads = self.loads.plus(walls.loads);
        let largest_population = scratch.populations.iter().flatten().fold(0.0, |size, f| f.abs().max(size));
        self.round_off = self.round_off.max(1e-9 * largest_population / bulk.force_unit());
    }

    fn add_force(&mut self, wall: usize, force: Vector, at: Vector) {
        self.by_wall.entry(wall).or_default().push((at, force));
    }

    pub fn into_reactions(self, body: &DiscreteBody) -> Reactions {
        let keys: Vec<WallKey> = body.scenario.walls().map(|(key, _)| key).collect();
        let reaction = |(wall, on_nodes): (usize, Vec<(Vector, Vector)>)| {
            let resultant = Resultant::of(on_nodes.iter().copied());
            Reaction { wall: keys[wall], resultant, on_nodes }
        };
        let supports: Vec<Reaction> = self.by_wall.into_iter().map(reaction).collect();
        let net_reactions: f64 = supports.iter().map(|reaction| reaction.resultant.force.length()).sum();
        // A heated body that is free to expand has no load and no reaction to compare with.
        let gross = self.loads.gross + self.gross + self.loads.restraint;
        let size = self.loads.gross.max(net_reactions / 2.0).max(gross / 20.0).max(self.round_off);
        let mut reactions =
            Reactions { applied: self.loads.applied, supports, gross: gross.max(self.round_off), imbalance: 0.0 };

        let total = reactions.total();
        let frame = body.region.frame;
        // Periodic sides pass no net force, but they do pass a moment.
        let moment = if body.grid.periodic == [false; 2] { total.moment_about(frame.centre()) } else { 0.0 };
        if size > 0.0 {
            reactions.imbalance = total.force.length().max(moment.abs() / frame.longer_side()) / size;
        }
        reactions
    }
}

impl StaticWalls {
    /// The load per area as forces on the nodes, each after its place. Beside a wall a node has two.
    pub(in crate::solver) fn loads_in_the_body<'a>(&'a self, bulk: &'a Bulk) -> impl Iterator<Item = (Vector, Vector)> {
        let sites = &self.wall_step.sites;
        let of_cut_cells =
            sites.iter().map(|site| site.node).zip(self.wall_step.balance.loads_in_the_body(sites.len()));
        let of_nodes = (0..bulk.grid.nodes())
            .filter(|node| bulk.nodes().is_solid(*node))
            .map(|node| (node, bulk.applied_force_at(node)));
        let loaded = of_nodes.chain(of_cut_cells).filter(|(_, force)| *force != Vector::ZERO);
        loaded.map(|(node, force)| (bulk.position_in_body(node), force / bulk.force_unit()))
    }

    pub(in crate::solver) fn reactions(&self, bulk: &Bulk, lattice: &StaticLattice) -> Reactions {
        let mut scratch = WallScratch::default();
        self.evaluate(lattice, &mut scratch);
        self.wall_step.subtract_eigenstress(bulk, &mut scratch);
        let mut sums = ReactionSums::default();
        let pin_forces = PinStiffness::of([&self.pins]).forces([self.next_pin_means(bulk, lattice, &scratch)]);
        sums.add(bulk, self, &scratch, &pin_forces);
        sums.into_reactions(bulk)
    }
}

/// A beam that was put on pins is easily left clamped at its end.
fn clamp_beside_pins(scenario: &Scenario) -> Option<Notice> {
    scenario.span_of_pins()?;
    let (key, _) = scenario.walls().find(|(key, wall)| matches!(key, WallKey::Side(_)) && **wall == Wall::Fixed)?;
    Some(
        Notice::about(key, format!("The body stands on pins, but {key} is fixed too."))
            .offering([Remedy::Free(key)])
            .into_note(),
    )
}

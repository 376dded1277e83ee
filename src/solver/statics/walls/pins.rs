//! Pins: walls that carry an even traction, of just the size that keeps their mean displacement at zero.
//!
//! The link rules and the balance treat a pin as a free wall. A step is linear, so the pin's force is added afterwards.
//! It is the force that takes the mean displacement back to zero: a Lagrange multiplier.
//!
//! A pin may lie across a bond. Each subdomain then has its share of the mean, and gets its share of the force.

use std::collections::{BTreeMap, BTreeSet};

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Mat, RowRef};

use super::link_rule::LinkRule;
use super::wall_step::WallStep;
use crate::error::{Error, Result};
use crate::geometry::{Region, Vector};
use crate::scenario::{Scenario, Wall};
use crate::scheme::collision::velocity;
use crate::solver::body::cut_links::{CutLink, WallCrossing};
use crate::solver::loads::quadrature::{self, GAUSS_2};
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::{PopulationIndex, StaticLattice};

/// Pins cannot be told apart if the inverse of their matrix has an entry this many times that of a lone pin.
const WORST_CONDITION: f64 = 1e6;

/// One direction in which one pin holds the body.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PinDirection {
    pub wall: usize,
    pub centre: Vector,
    pub direction: Vector,
    /// That of its whole wall.
    length: f64,
}

impl PinDirection {
    pub fn all(region: &Region, walls: &[&Wall]) -> Vec<Self> {
        let lengths = region.wall_lengths(walls.len());
        let mut all = Vec::new();
        for wall in (0..walls.len()).filter(|wall| walls[*wall].is_pin() && lengths[*wall] > 0.0) {
            let lines = || region.walls().filter(|(of, _)| *of == wall).map(|(_, facet)| facet.line);
            let centre = lines().map(|line| line.length() * line.middle()).sum::<Vector>() / lengths[wall];
            let directions: Vec<Vector> = if *walls[wall] == Wall::Pin {
                Vector::AXES.into()
            } else {
                lines().take(1).map(|line| line.normal()).collect()
            };
            all.extend(directions.into_iter().map(|direction| Self { wall, centre, direction, length: lengths[wall] }));
        }
        all
    }
}

/// That direction on the lattice of one material, in lattice units.
#[derive(Debug, Clone)]
pub(crate) struct PinConstraint {
    pub held: PinDirection,
    /// What a multiplier of 1 puts on the whole pin. It is the same force in every material's units.
    pub unit_force: Vector,
    /// The sites that share the pin's force, each with the mean of its shape function along the wall.
    pub shares: Vec<(usize, f64)>,
    /// The mean displacement is the sum of these populations times their weights, plus `offset`.
    weights: BTreeMap<PopulationIndex, f64>,
    /// The part g/2 of the displacement.
    offset: f64,
    /// What the unit force adds to the populations in one step.
    added: Vec<(PopulationIndex, f64)>,
    /// The part of that which is pushes, by their sites.
    pub pushes: Vec<(usize, Vector)>,
    /// The part that the link rules send, by their numbers.
    pub sent: Vec<(usize, f64)>,
}

/// One constraint for each direction that the body's pins hold. It is empty if the pin lies on other materials.
#[derive(Debug, Clone)]
pub(crate) struct Pins {
    pub constraints: Vec<PinConstraint>,
}

/// Takes the mean displacements of the pins to the multipliers that cancel them.
pub(crate) struct PinStiffness {
    walls: Vec<usize>,
    compliance: Mat<f64>,
    stiffness: Mat<f64>,
}

impl PinConstraint {
    /// `links` are those of the rules of `wall_step`.
    fn new(held: PinDirection, bulk: &Bulk, links: &[CutLink], wall_step: &WallStep) -> Self {
        let mut shares: BTreeMap<usize, f64> = BTreeMap::new();
        for piece in bulk.pieces.iter().filter(|piece| piece.wall == held.wall) {
            for (at, weight) in quadrature::along(piece.line, GAUSS_2) {
                for (site, shape) in wall_step.balance.shapes(piece, at, bulk.grid) {
                    *shares.entry(site).or_default() += shape * weight / held.length;
                }
            }
        }

        // As under any even traction, the link rules bring in a part of the force, and the pushes make up the rest.
        let unit_force = held.direction * bulk.stress_unit() * bulk.scenario.material.young / bulk.grid.dx;
        let traction = unit_force / (held.length / bulk.grid.dx).max(1.0);
        let on_links = links.iter().map(|link| sent_under(traction, held.wall, bulk, link));
        let sent: Vec<(usize, f64)> = on_links.enumerate().filter(|(_, sent)| *sent != 0.0).collect();
        let mut pushes: BTreeMap<usize, Vector> =
            shares.iter().map(|(site, share)| (*site, *share * unit_force)).collect();
        let mut added = Vec::new();
        for (rule, sent) in &sent {
            let rule = &wall_step.rules[*rule];
            *pushes.entry(rule.own.0).or_default() -= *sent * velocity(rule.target.q);
            added.push((rule.target, *sent));
        }
        let populations_of = |site: usize| {
            let [x, y] = wall_step.sites[site].place;
            (0..8).map(move |q| PopulationIndex { x, y, q })
        };
        for (site, push) in &pushes {
            added.extend(populations_of(*site).zip(wall_step.as_populations(*push)));
        }
        let relaxed: BTreeSet<PopulationIndex> = wall_step.relaxed_links().map(|(_, link)| link).collect();
        for (_, added) in added.iter_mut().filter(|(index, _)| relaxed.contains(index)) {
            *added *= wall_step.relaxation;
        }
        let weights = shares.iter().flat_map(|(site, share)| {
            populations_of(*site).map(move |index| (index, share * held.direction.dot(velocity(index.q))))
        });
        let half_force = |site: usize| bulk.force_at(wall_step.sites[site].node) / 2.0;
        Self {
            held,
            unit_force,
            weights: weights.collect(),
            offset: shares.iter().map(|(site, share)| share * held.direction.dot(half_force(*site))).sum(),
            shares: shares.into_iter().collect(),
            added,
            pushes: pushes.into_iter().collect(),
            sent,
        }
    }

    /// The mean displacement that the unit force of the `other` adds in one step.
    fn moved_by(&self, other: &Self) -> f64 {
        other.added.iter().filter_map(|(index, added)| Some(self.weights.get(index)? * added)).sum()
    }
}

/// What a traction on one wall adds to the population that comes in along a link.
fn sent_under(traction: Vector, wall: usize, bulk: &Bulk, link: &CutLink) -> f64 {
    if link.crossings.iter().all(|crossing| crossing.point.wall != wall) {
        return 0.0;
    }
    let given = |crossing: &WallCrossing| if crossing.point.wall == wall { traction } else { Vector::ZERO };
    LinkRule::gain_from(bulk, link, &link.crossings.iter().map(given).collect::<Vec<_>>())
}

impl PinStiffness {
    /// From the pins of each part of the body.
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Pins>) -> Self {
        let parts: Vec<&[PinConstraint]> = parts.into_iter().map(|pins| pins.constraints.as_slice()).collect();
        let walls: Vec<usize> = parts[0].iter().map(|pin| pin.held.wall).collect();
        let moved = |row: usize, column: usize| parts.iter().map(|pins| pins[row].moved_by(&pins[column])).sum();
        let compliance = Mat::from_fn(walls.len(), walls.len(), moved);
        Self { walls, stiffness: compliance.partial_piv_lu().inverse(), compliance }
    }

    /// Refuses pins that the lattice cannot tell apart.
    pub fn check(&self, scenario: &Scenario) -> Result<()> {
        let is_distinct = |index: &usize| {
            (self.stiffness[(*index, *index)] * self.compliance[(*index, *index)]).abs() < WORST_CONDITION
        };
        let blurred = (0..self.walls.len()).rfind(|index| !is_distinct(index));
        let Some((key, _)) = blurred.and_then(|index| scenario.walls().nth(self.walls[index])) else { return Ok(()) };
        let problem = "this lattice cannot tell it from the pins beside it. Remove one, or raise the resolution";
        Err(Error::at_key(&key.to_string(), problem))
    }

    /// The multiplier of each constraint, from the [means](Pins::means) of each part after a step without them.
    pub fn forces(&self, of_parts: impl IntoIterator<Item = Col<f64>>) -> Vec<f64> {
        let means = of_parts.into_iter().fold(Col::zeros(self.walls.len()), |sum, means| sum + means);
        let force =
            |row: RowRef<f64>| -row.iter().zip(means.iter()).map(|(stiffness, mean)| stiffness * mean).sum::<f64>();
        self.stiffness.row_iter().map(force).collect()
    }
}

impl Pins {
    pub fn new(directions: &[PinDirection], bulk: &Bulk, links: &[CutLink], wall_step: &WallStep) -> Self {
        Self { constraints: directions.iter().map(|held| PinConstraint::new(*held, bulk, links, wall_step)).collect() }
    }

    /// This material's share in the mean displacement of each constraint.
    pub fn means(&self, population: impl Fn(PopulationIndex) -> f64) -> Col<f64> {
        let mean = |pin: &PinConstraint| {
            pin.weights.iter().map(|(index, weight)| weight * population(*index)).sum::<f64>() + pin.offset
        };
        self.constraints.iter().map(mean).collect()
    }

    /// Completes a step.
    pub fn exert(&self, forces: &[f64], lattice: &mut StaticLattice) {
        for (index, added) in self.added_by(forces) {
            lattice.set(index, lattice.get(index) + added);
        }
    }

    pub fn added_by<'a>(&'a self, forces: &'a [f64]) -> impl Iterator<Item = (PopulationIndex, f64)> {
        let of_pin = |(pin, force): (&'a PinConstraint, &'a f64)| {
            pin.added.iter().map(move |(index, unit)| (*index, force * unit))
        };
        self.constraints.iter().zip(forces).flat_map(of_pin)
    }
}

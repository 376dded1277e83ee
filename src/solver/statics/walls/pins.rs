//! Pins: walls that carry an even traction, of just the size that keeps their mean displacement at zero.
//!
//! The link rules and the balance treat a pin as a free wall. A step is linear, so the pin's force is added afterwards.
//! It is the force that takes the mean displacement back to zero: a Lagrange multiplier.

use std::collections::BTreeMap;

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;

use super::link_rule::LinkRule;
use super::wall_step::WallStep;
use crate::error::{Error, Result};
use crate::geometry::{Region, Vector};
use crate::scenario::Wall;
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
            all.extend(directions.into_iter().map(|direction| Self { wall, centre, direction }));
        }
        all
    }
}

/// That direction on the lattice, in lattice units.
#[derive(Debug, Clone)]
pub(crate) struct PinConstraint {
    pub held: PinDirection,
    /// The nodes that share the pin's force, each with the mean of its shape function along the wall.
    pub shares: Vec<(usize, f64)>,
    /// The mean displacement is the sum of these populations times their weights, plus `offset`.
    pub weights: Vec<(PopulationIndex, f64)>,
    /// The part g/2 of the displacement.
    pub offset: f64,
    /// What a unit force adds to the populations in one step.
    pub added: Vec<(PopulationIndex, f64)>,
    /// The part of that which is pushes, by their places.
    pub pushes: Vec<([usize; 2], Vector)>,
    /// What it adds to the targets of the link rules, by the numbers of those rules.
    pub on_rules: Vec<(usize, f64)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Pins {
    pub constraints: Vec<PinConstraint>,
    /// Takes the mean displacements to the forces that cancel them.
    stiffness: Mat<f64>,
}

impl PinConstraint {
    /// `links` are those of the rules of `wall_step`.
    fn new(held: PinDirection, bulk: &Bulk, links: &[CutLink], wall_step: &WallStep) -> Self {
        let pieces = || bulk.pieces.iter().filter(|piece| piece.wall == held.wall);
        let length: f64 = pieces().map(|piece| piece.line.length()).sum();
        let mut by_site: BTreeMap<usize, f64> = BTreeMap::new();
        for piece in pieces() {
            for (at, weight) in quadrature::along(piece.line, GAUSS_2) {
                for (site, shape) in wall_step.balance.shapes(piece, at, bulk.grid) {
                    *by_site.entry(site).or_default() += shape * weight / length;
                }
            }
        }

        // As under any even traction, the link rules bring in a part of the force, and the pushes make up the rest.
        let traction = held.direction / (length / bulk.grid.dx).max(1.0);
        let sent: Vec<f64> = links.iter().map(|link| sent_under(traction, held.wall, bulk, link)).collect();
        let mut pushes: BTreeMap<usize, Vector> =
            by_site.iter().map(|(site, share)| (*site, *share * held.direction)).collect();
        let mut added = Vec::new();
        for (rule, sent) in wall_step.rules.iter().zip(&sent).filter(|(_, sent)| **sent != 0.0) {
            *pushes.entry(rule.own.0).or_default() -= *sent * velocity(rule.target.q);
            added.push((rule.target, *sent));
        }
        let on_rule = |(number, rule): (usize, &LinkRule)| {
            let pushed = wall_step.as_populations(*pushes.get(&rule.own.0)?);
            Some((number, sent[number] + pushed[rule.target.q]))
        };
        let populations_of = |site: usize| {
            let [x, y] = wall_step.sites[site].place;
            (0..8).map(move |q| PopulationIndex { x, y, q })
        };
        for (site, push) in &pushes {
            added.extend(populations_of(*site).zip(wall_step.as_populations(*push)));
        }
        let weights = by_site.iter().flat_map(|(site, share)| {
            populations_of(*site).map(move |index| (index, share * held.direction.dot(velocity(index.q))))
        });
        let shares: Vec<_> = by_site.iter().map(|(site, share)| (wall_step.sites[*site].node, *share)).collect();
        Self {
            held,
            weights: weights.collect(),
            offset: shares.iter().map(|(node, share)| share * held.direction.dot(bulk.force_at(*node)) / 2.0).sum(),
            shares,
            added,
            on_rules: wall_step.rules.iter().enumerate().filter_map(on_rule).collect(),
            pushes: pushes.iter().map(|(site, push)| (wall_step.sites[*site].place, *push)).collect(),
        }
    }

    /// The mean displacement, without the offset.
    pub fn mean(&self, population: impl Fn(PopulationIndex) -> f64) -> f64 {
        self.weights.iter().map(|(index, weight)| weight * population(*index)).sum()
    }

    /// The mean displacement that a unit force of the `other` adds in one step.
    fn moved_by(&self, other: &Self) -> f64 {
        let shared = |(node, share): &(usize, f64)| Some(share * other.shares.iter().find(|(of, _)| of == node)?.1);
        self.held.direction.dot(other.held.direction) * self.shares.iter().filter_map(shared).sum::<f64>()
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

impl Pins {
    pub fn new(directions: &[PinDirection], bulk: &Bulk, links: &[CutLink], wall_step: &WallStep) -> Result<Self> {
        let constraints: Vec<_> =
            directions.iter().map(|held| PinConstraint::new(*held, bulk, links, wall_step)).collect();
        let count = constraints.len();
        let compliance = Mat::from_fn(count, count, |row, column| constraints[row].moved_by(&constraints[column]));
        let stiffness = compliance.partial_piv_lu().inverse();
        let is_distinct =
            |index: &usize| (stiffness[(*index, *index)] * compliance[(*index, *index)]).abs() < WORST_CONDITION;
        if let Some(index) = (0..count).rfind(|index| !is_distinct(index))
            && let Some((key, _)) = bulk.scenario.walls().nth(directions[index].wall)
        {
            let problem = "this lattice cannot tell it from the pins beside it. Remove one, or raise the resolution";
            return Err(Error::at_key(&key.to_string(), problem));
        }
        Ok(Self { constraints, stiffness })
    }

    /// The force of each constraint, from the populations after a step without them.
    pub fn forces(&self, population: impl Fn(PopulationIndex) -> f64) -> Vec<f64> {
        let means: Vec<f64> = self.constraints.iter().map(|pin| pin.mean(&population) + pin.offset).collect();
        let force = |row: usize| {
            -means.iter().enumerate().map(|(column, mean)| self.stiffness[(row, column)] * mean).sum::<f64>()
        };
        (0..self.constraints.len()).map(force).collect()
    }

    /// Completes a step, and returns the forces.
    pub fn apply(&self, lattice: &mut StaticLattice) -> Vec<f64> {
        let forces = self.forces(|index| lattice.get(index));
        for (index, added) in self.added_by(&forces) {
            lattice.set(index, lattice.get(index) + added);
        }
        forces
    }

    pub fn added_by<'a>(&'a self, forces: &'a [f64]) -> impl Iterator<Item = (PopulationIndex, f64)> {
        let of_pin = |(pin, force): (&'a PinConstraint, &'a f64)| {
            pin.added.iter().map(move |(index, unit)| (*index, force * unit))
        };
        self.constraints.iter().zip(forces).flat_map(of_pin)
    }
}

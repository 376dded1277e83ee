//! The weighted equations of a fit: the displacement of the nodes, and what the walls and the bonds prescribe.

use std::f64::consts::FRAC_2_PI;
use std::ops::Range;

use glam::BVec2;

use super::least_squares::Equations;
use super::local_solution::{LocalSolution, State, StateOfUnknowns};
use super::pieces::SteadyBody;
use super::side::{PatchFrame, RADIUS};
use super::sources::WallSample;
use crate::geometry::{Axis, Bond, Vector, WallPoint};

/// Nodes within this many cells of a wall, a jump or a narrow force have larger errors, and count less.
const DEPTH: f64 = 6.0;
/// A force is narrow if its radius has fewer cells than this.
const NARROW_FORCE: f64 = 2.0;
/// The conditions of the walls are exact, so they count far more than the nodes.
const WALL_WEIGHT: f64 = 30.0;

/// The first unknowns are a slip along x and y. The lattice holds a wall a little off its true place, which moves all
/// the nodes alike and must not count as a strain.
pub(super) const UNKNOWNS_OF_SLIP: usize = 2;

pub(super) struct Conditions<'a> {
    pub body: &'a SteadyBody,
    pub frame: PatchFrame,
    pub solutions: &'a [LocalSolution],
    pub equations: Equations,
}

/// The equations for the nodes of one piece.
pub(super) struct NodeEquations {
    numbers: Range<usize>,
    /// The sum of the squared weights.
    weight: f64,
}

impl NodeEquations {
    /// The root mean square of what a fit misses at the nodes.
    pub fn misfit(&self, residuals: &[f64]) -> f64 {
        (residuals[self.numbers.clone()].iter().map(|miss| miss * miss).sum::<f64>() / self.weight).sqrt()
    }
}

/// The equation for one component of the traction, on a short piece of a wall or a bond.
pub(super) struct TractionEquation {
    number: usize,
    sample: WallSample,
    /// The traction that one unit of its residual stands for.
    unit: f64,
}

/// A force that the fit puts on a piece of wall by mistake.
#[derive(Debug)]
pub(super) struct StrayForce {
    sample: WallSample,
    traction: f64,
}

impl TractionEquation {
    pub fn stray_force(&self, residuals: &[f64]) -> StrayForce {
        StrayForce { sample: self.sample, traction: self.unit * residuals[self.number].abs() }
    }
}

impl StrayForce {
    /// By Flamant's solution, 2F/(πr).
    pub fn stress_at(&self, at: Vector) -> f64 {
        let WallSample { at: place, length, .. } = self.sample;
        FRAC_2_PI * self.traction * length / place.distance(at).max(length)
    }
}

/// Adds a measure of a state to the left side of an equation.
fn add_term(equations: &mut Equations, state: &StateOfUnknowns, measure: impl Fn(State) -> f64) {
    let (factors, wanted) = equations.last();
    *wanted -= measure(state.of_loads);
    for (unknown, of_unknown) in &state.of_each {
        factors[*unknown] += measure(*of_unknown);
    }
}

impl Conditions<'_> {
    pub fn of_nodes(&mut self, solution: &LocalSolution) -> NodeEquations {
        let first = self.equations.count();
        let nodes = solution.side.nodes.iter().map(|(at, values)| (*at, values, self.weight_of_node(solution, *at)));
        let nodes: Vec<_> = nodes.filter(|(.., weight)| *weight > 1e-3).collect();
        let total_weight = nodes.iter().map(|(.., weight)| weight * weight).sum::<f64>().max(f64::MIN_POSITIVE);
        let mut mean_stress = Equations::new(self.equations.unknowns());
        mean_stress.add(0.0);
        for (at, values, weight) in nodes {
            let state = solution.state_of_unknowns(at, self.body.temperature_at(self.frame.point(at)));
            for axis in Axis::BOTH {
                self.equations.add(weight * values.u[axis] / self.frame.spacing);
                add_term(&mut self.equations, &state, |state| weight * state.u[axis]);
            }
            // A pressure hardly deforms rubber, so its level must come from the stress of the nodes.
            let share = weight * weight / total_weight;
            *mean_stress.last().1 += share * values.stress.mean() / solution.modulus;
            add_term(&mut mean_stress, &state, |state| share * state.stress.mean());
        }
        self.equations.append(mean_stress);
        NodeEquations { numbers: first..self.equations.count(), weight: total_weight }
    }

    fn weight_of_node(&self, solution: &LocalSolution, at: Vector) -> f64 {
        let forces = self.body.forces.iter().filter(|force| force.radius < NARROW_FORCE * self.frame.spacing);
        let to_forces = forces.map(|force| self.frame.in_cells(force.at).distance(at));
        let to_a_jump = solution.side.nearest_jump(at).map(|(distance, _)| distance);
        let clearance = to_forces.chain(to_a_jump).fold(solution.side.depth(at), f64::min);
        (1.0 - at.length_squared() / RADIUS.powi(2)).sqrt() * (clearance / DEPTH).clamp(0.0, 1.0).powi(2)
    }

    /// `None` if a formula is not finite there.
    pub fn of_walls(&mut self, solution: &LocalSolution) -> Option<Vec<TractionEquation>> {
        let part = self.body.part(&self.body.pieces[solution.side.piece]);
        let walls = part.conditions();
        let first_bond = walls.len() - part.bonds.len();
        let (on_walls, on_bonds): (Vec<&WallSample>, Vec<_>) =
            solution.collocation.samples.iter().partition(|sample| sample.wall < first_bond);
        let in_the_body = |sample: &&WallSample| WallPoint {
            wall: sample.wall,
            at: self.body.in_the_frame(self.frame.point(sample.at)),
            normal: sample.normal,
        };
        let points: Vec<WallPoint> = on_walls.iter().map(in_the_body).collect();
        let mut tractions = Vec::new();
        for (sample, given) in on_walls.into_iter().zip(self.body.wall_values(solution.side.phase).at(&points).ok()?) {
            tractions.extend(self.of_wall(solution, sample, walls[sample.wall].holds(sample.normal), given));
        }
        for sample in on_bonds {
            tractions.extend(self.of_bond(solution, sample, part.bond(sample.wall)?));
        }
        Some(tractions)
    }

    fn of_wall(
        &mut self,
        solution: &LocalSolution,
        sample: &WallSample,
        holds: [bool; 2],
        given: Vector,
    ) -> Vec<TractionEquation> {
        let mut tractions = Vec::new();
        let state = self.state_beside(solution, sample.at, sample.normal);
        for axis in Axis::BOTH {
            if holds[axis] {
                let weight = WALL_WEIGHT * sample.weight;
                self.equations.add(weight * given[axis] / self.frame.spacing);
                self.equations.last().0[axis as usize] = weight;
                add_term(&mut self.equations, &state, |state| weight * state.u[axis]);
            } else {
                let weight = WALL_WEIGHT * sample.weight_of_traction;
                tractions.push(self.next_is_a_traction(sample, solution.modulus / weight));
                self.equations.add(weight * given[axis] / solution.modulus);
                add_term(&mut self.equations, &state, |state| weight * state.stress.traction(sample.normal)[axis]);
            }
        }
        tractions
    }

    /// The displacement and the traction are the same on both sides.
    fn of_bond(&mut self, own: &LocalSolution, sample: &WallSample, bond: Bond) -> Vec<TractionEquation> {
        let goes_on = |piece: usize| BVec2::from(self.body.pieces[piece].outline.periodic);
        let is_beyond = |other: &&LocalSolution| {
            let periods_apart = own.side.offset + bond.shift - other.side.offset;
            let mismatch = Vector::select(goes_on(bond.other) | goes_on(own.side.piece), Vector::ZERO, periods_apart);
            other.side.piece == bond.other && mismatch.length() < self.frame.spacing
        };
        let Some(other) = self.solutions.iter().find(is_beyond) else { return Vec::new() };
        let sides = [(own, 1.0), (other, -1.0)].map(|(solution, sign)| {
            (self.state_beside(solution, sample.at, sign * sample.normal), sign * WALL_WEIGHT, solution.modulus)
        });
        // In the units of the stiffer side, an error of its stress cannot deform the softer one.
        let per_stress = sample.weight_of_traction / own.modulus.max(other.modulus);
        let mut tractions = Vec::new();
        for axis in Axis::BOTH {
            self.equations.add(0.0);
            for (state, weight, _) in &sides {
                add_term(&mut self.equations, state, |state| weight * sample.weight * state.u[axis]);
            }
            // A force on a bond is shared between its sides by their stiffness.
            let own_share = own.modulus / (own.modulus + other.modulus);
            tractions.push(self.next_is_a_traction(sample, own_share / (WALL_WEIGHT * per_stress)));
            self.equations.add(0.0);
            for (state, weight, modulus) in &sides {
                add_term(&mut self.equations, state, |state| {
                    weight * per_stress * modulus * state.stress.traction(sample.normal)[axis]
                });
            }
        }
        tractions
    }

    fn next_is_a_traction(&self, sample: &WallSample, unit: f64) -> TractionEquation {
        TractionEquation { number: self.equations.count(), sample: *sample, unit }
    }

    fn state_beside(&self, solution: &LocalSolution, at: Vector, normal: Vector) -> StateOfUnknowns {
        let inside = solution.place_of_temperature(self.body, at, normal);
        solution.state_of_unknowns(at, self.body.temperature_at(self.frame.point(inside)))
    }
}

//! What a comparison of lattices must be told: the features that slow convergence down, or that all lattices miss.

use std::f64::consts::PI;

use super::richardson;
use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::geometry::{Shape, Vector};
use crate::scenario::{Material, Scenario};
use crate::solver::NarrowLoad;
use crate::stress::Stress;

/// The error of a fitted stress that the comparison lattices do not show, for each unit of the fit's misfit.
pub(super) const ERROR_PER_MISFIT: f64 = 1.5;
/// The lattice spreads the force of a short support over about this many cells.
const SPREAD_OF_A_SUPPORT: f64 = 3.0;
/// A round hole adds at most this many times the strain energy of the solid that it replaces, as in pure shear.
const ENERGY_OF_A_HOLE: f64 = 4.0;

/// Those that act on the whole body, and so on every result.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Features {
    /// The order of convergence.
    order: f64,
    /// The length of the shortest support, in cells.
    shortest_support: f64,
    /// The share by which the holes that are left out would make the body softer.
    pub softening: f64,
}

impl Features {
    pub fn of(solution: &Solution) -> Self {
        let problem = &solution.snapshot.problem;
        // A singular place adds an error in Δx^2λ to that in Δx², all over the body. The order lies halfway between.
        let of_corners = solution.singularities.iter().map(|place| 1.0 + place.exponent);
        // To the lattice, a notch that is tighter than a cell is like the tip of a crack.
        let pieces = solution.snapshot.steady_body().into_iter().flat_map(|body| &body.pieces);
        let mut radii = pieces.flat_map(|piece| piece.outline.walls()).filter_map(|(_, facet)| facet.concave_radius());
        let of_notches = radii.any(|radius| radius < problem.grid.dx).then_some(1.5);
        // A narrow load acts up to a cell from its true place.
        let of_loads = problem.narrow_loads().first().map(|_| 1.0);
        let lengths = problem.region.wall_lengths(problem.scenario.walls().count());
        let supports =
            problem.scenario.walls().zip(lengths).filter(|((_, wall), length)| wall.is_support() && *length > 0.0);
        Self {
            order: of_corners.chain(of_notches).chain(of_loads).fold(2.0, f64::min),
            shortest_support: supports.map(|(_, length)| length / problem.grid.dx).fold(f64::INFINITY, f64::min),
            softening: softening(&solution.snapshot),
        }
    }

    /// The error of a result, for each unit of its difference from a lattice with `coarseness` times the spacing.
    pub fn error_per_change(&self, coarseness: f64) -> f64 {
        let of_a_support = 1.0 / (self.stiffening(coarseness) / self.stiffening(1.0) - 1.0).abs();
        // Without a support that is not a number, and does not count.
        richardson::error_per_change(coarseness, self.order).max(of_a_support)
    }

    /// How many times finer the lattice must be, for an error to fall by the factor `excess`.
    pub fn refinement_for(&self, excess: f64) -> f64 {
        let of_a_support = ((self.stiffening(1.0) / excess).exp_m1() / self.stiffening(1.0).exp_m1()).sqrt().recip();
        richardson::refinement_for(excess, self.order).max(of_a_support)
    }

    /// A support that is spread is too stiff. By Flamant's solution that error goes as the logarithm of the spread, until
    /// the support is the wider of the two.
    fn stiffening(&self, coarseness: f64) -> f64 {
        (SPREAD_OF_A_SUPPORT * coarseness / self.shortest_support).powi(2).ln_1p()
    }
}

fn left_out_holes(scenario: &Scenario) -> impl Iterator<Item = &Shape> {
    scenario.holes.iter().filter(|hole| scenario.is_left_out(hole)).map(|hole| &hole.shape)
}

/// The strain energy that the holes which are left out would add, as a share of all. Each counts as the circle round it.
pub(crate) fn softening(snapshot: &Snapshot) -> f64 {
    let Snapshot { problem, fields, .. } = snapshot;
    let energy = |stress: Stress, material: &Material| {
        let Stress { xx, yy, xy } = stress;
        let nu = material.planar_nu();
        (xx * xx + yy * yy - 2.0 * nu * xx * yy + 2.0 * (1.0 + nu) * xy * xy) / material.planar_young()
    };
    let at_node = |node: usize| energy(fields.values(node).stress, problem.material_of(node));
    let of_hole = |shape: &Shape| {
        let near = fields.nodes().around(fields.grid.in_cells(shape.centre()), 2.0);
        let density = near.into_iter().map(|(node, _)| at_node(node)).fold(0.0, f64::max);
        ENERGY_OF_A_HOLE * density * PI * (shape.bounds().longer_side() / 2.0).powi(2)
    };
    let added: f64 = left_out_holes(&problem.scenario).map(of_hole).sum();
    if added > 0.0 { added / (fields.nodes().all().map(at_node).sum::<f64>() * fields.grid.dx.powi(2)) } else { 0.0 }
}

/// A place whose stress neither the nodes nor a fit can show: a hole that is left out, or a spike in a formula.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UnresolvedPlace {
    pub at: Vector,
    /// Its own size.
    pub width: f64,
    /// Further away than this, what is hidden falls with the square of the distance.
    reach: f64,
    /// The von Mises stress that is shown there, and how much more the true one may be.
    seen: f64,
    hidden: f64,
}

impl UnresolvedPlace {
    /// Those of one lattice, without its boxes.
    pub fn all(snapshot: &Snapshot) -> Vec<Self> {
        let problem = &snapshot.problem;
        let seen_at = |at: Vector| problem.material.von_mises(snapshot.of_nodes(snapshot.fields.phase_at(at), at));
        let of_hole = |shape: &Shape| {
            let (at, width) = (shape.centre(), shape.bounds().longer_side());
            // By Inglis for an ellipse, and once more for a stress of the other sign across it.
            let factor = 2.0 + 2.0 * width / shape.thickness();
            Self { at, width, reach: width / 2.0, seen: seen_at(at), hidden: (factor - 1.0) * seen_at(at) }
        };
        let of_spike = |&NarrowLoad { at, width, hidden_stress, .. }: &NarrowLoad| Self {
            at,
            width,
            reach: problem.grid.dx,
            seen: seen_at(at),
            hidden: hidden_stress,
        };
        let spikes = snapshot.steady_body().into_iter().flat_map(|body| &body.spikes);
        left_out_holes(&problem.scenario).map(of_hole).chain(spikes.map(of_spike)).collect()
    }

    /// The most that its von Mises stress may be.
    pub fn upper_bound(&self) -> PeakStress {
        PeakStress { von_mises: self.seen + self.hidden, at: self.at }
    }
}

/// How far a fitted stress may be off, in a way that all lattices share.
pub(crate) fn error_of_fit(snapshot: &Snapshot, point: Vector) -> f64 {
    ERROR_PER_MISFIT * snapshot.read(point).misfit
}

/// How far the true stress at a point may be from the one that the finest lattice there shows.
pub(crate) fn hidden_stress(snapshot: &Snapshot, point: Vector) -> f64 {
    let (finest, point) = snapshot.finest_at(point);
    let of_place = |place: UnresolvedPlace| place.hidden * (place.reach / place.at.distance(point)).powi(2).min(1.0);
    UnresolvedPlace::all(finest).into_iter().map(of_place).fold(0.0, f64::max)
}

/// The dent under a spike in a formula: at one point, or with `None` the deepest anywhere.
pub(crate) fn hidden_displacement(snapshot: &Snapshot, point: Option<Vector>) -> f64 {
    let (finest, point) = point.map(|point| snapshot.finest_at(point)).unzip();
    let finest = finest.unwrap_or(snapshot);
    let spikes = finest.steady_body().into_iter().flat_map(|body| &body.spikes);
    let near = spikes.filter(|spike| point.is_none_or(|point| spike.affects(point, &finest.problem)));
    near.map(|spike| spike.hidden_displacement).fold(0.0, f64::max)
}

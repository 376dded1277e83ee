//! Features that the lattice does not resolve: curves that are too tight, and loads that are too narrow.
//!
//! There the computed stress depends on the spacing and not on the feature. Other lattices then differ from it by far
//! less than the true error, so the estimate must use the size of the feature.

use std::collections::HashSet;

use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::geometry::{Facet, Vector};
use crate::key::ContourKey;
use crate::key::Key;
use crate::key::WallKey;
use crate::number::{brief, brief_point};
use crate::scenario::Scenario;
use crate::solver::{NarrowLoad, Problem};
use std::f64::consts::TAU;

/// With this many cells per radius of a notch, the relative error of its stress is `ERROR_IF_RESOLVED`.
const RESOLVED: f64 = 10.0;
const ERROR_IF_RESOLVED: f64 = 0.1;
/// The advised resolution has this many cells per radius of a notch, and this many across a load.
const ENOUGH_FOR_A_NOTCH: f64 = 12.0;
const ENOUGH_FOR_A_LOAD: f64 = 6.0;
/// A lattice sees a very tight notch as if its radius were this many cells larger. The stress goes as 1/√radius.
const BLUNTING: f64 = 5.5;
/// With n cells per radius, the relative scatter of the stress is up to this over n². It comes from how the wall cuts
/// the lattice.
const SCATTER: f64 = 6.0;
/// Beside a curved bond it is up to this over n, times the mismatch of the materials. Finer lattices scatter about as much.
const SCATTER_AT_A_BOND: f64 = 0.5;
/// A dent that is shorter than this many cells is not resolved, however large its radius.
const SHORT: f64 = 4.0;
/// The stress of a notch shows within this many cells of it.
const NEARBY: f64 = 2.0;
/// A feature whose resolved stress would be below this fraction of the peak is not worth resolving.
const CANDIDATE_SHARE: f64 = 0.8;

/// A point where a wall is concave: it curves round the void.
struct Notch {
    /// `None` on a bond.
    wall: Option<usize>,
    /// How much it is like a free wall: 1 for a wall, and 0 for a bond between equal materials.
    mismatch: f64,
    at: Vector,
    radius: f64,
    /// The length and the angle of the whole curve that it is part of.
    length: f64,
    turn: f64,
}

impl Notch {
    /// The true stress may be this many times what a lattice shows. `None` if it is resolved.
    fn factor(&self, dx: f64) -> Option<f64> {
        let cells = self.radius / dx;
        if cells < RESOLVED {
            let blunted = (1.0 + BLUNTING / cells).sqrt();
            return Some(1.0 + self.mismatch * (blunted - 1.0).min(ERROR_IF_RESOLVED * (RESOLVED / cells).powf(1.5)));
        }
        (self.length < SHORT * dx).then_some(1.0 + self.mismatch * self.turn)
    }

    fn advised_spacing(&self) -> f64 {
        (self.radius / ENOUGH_FOR_A_NOTCH).min(self.length / ENOUGH_FOR_A_LOAD)
    }
}

/// The point of smallest radius in each cell, sorted by rising radius.
fn notches(problem: &Problem) -> Vec<Notch> {
    let turn = Facet::concave_turn;
    let mut notches = Vec::new();
    for (part, ring) in
        problem.homogeneous_parts().flat_map(|part| part.region.rings.iter().map(move |ring| (part, ring)))
    {
        let mut facets = ring.smoothed(problem.grid.dx).facets;
        // Begin outside a curve, so that none is counted in two halves.
        let start = facets.iter().position(|facet| turn(facet) <= 0.0).unwrap_or(0);
        facets.rotate_left(start);
        for curve in facets.split(|facet| turn(facet) <= 0.0) {
            let length = curve.iter().map(|facet| facet.line.length()).sum();
            let whole_turn = curve.iter().map(turn).sum();
            notches.extend(curve.iter().filter_map(|facet| {
                let radius = facet.line.length() / turn(facet);
                let beyond = part.bond(facet.wall?).map(|bond| problem.subdomains[bond.other].material.planar_young());
                let ratio = beyond.map_or(0.0, |young| young / part.material.planar_young());
                Some(Notch {
                    wall: facet.wall.filter(|_| beyond.is_none()),
                    mismatch: 1.0 - ratio.min(ratio.recip()),
                    at: problem.region.frame.wrapped(facet.line.middle(), problem.grid.periodic),
                    radius,
                    length,
                    turn: whole_turn,
                })
            }));
        }
    }
    notches.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    let mut seen = HashSet::new();
    notches.retain(|notch| seen.insert(problem.grid.node_at(notch.at)));
    notches
}

/// The holes that the lattice leaves out, each with the largest factor by which it could raise the stress.
fn left_out_holes(scenario: &Scenario) -> Vec<(Notch, f64)> {
    let mut holes = Vec::new();
    for (index, hole) in scenario.holes.iter().enumerate().filter(|(_, hole)| scenario.is_left_out(hole)) {
        let wall = scenario.walls().position(|(key, _)| key.contour() == Some(ContourKey::Hole(index)));
        let [length, width] = [hole.shape.bounds().longer_side(), hole.shape.thickness()];
        let notch = Notch {
            wall,
            mismatch: 1.0,
            at: hole.shape.centre(),
            radius: width * width / (2.0 * length),
            length,
            turn: TAU,
        };
        // That of an ellipse, by Inglis, and one more for a stress of the other sign across it.
        holes.push((notch, 2.0 + 2.0 * length / width));
    }
    holes
}

/// The largest von Mises stress that the lattice shows beside a point.
fn seen_near(Solution { snapshot, peak, .. }: &Solution, point: Vector) -> f64 {
    let fields = &snapshot.fields;
    if peak.at.distance(point) <= NEARBY * fields.grid.dx {
        return peak.von_mises;
    }
    let nodes = fields.nodes().around(fields.grid.in_cells(point), NEARBY);
    let nearby = nodes.into_iter().map(|(node, _)| fields.values(node)).chain([snapshot.values_at(point)]);
    nearby.map(|values| snapshot.problem.scenario.material.von_mises(values)).fold(0.0, f64::max)
}

/// A place where the true stress may be well above what the lattice shows.
struct StressRaiser {
    at: Vector,
    seen: f64,
    hidden: f64,
    advised_spacing: f64,
    /// `None` for a load or a pin.
    notch: Option<Notch>,
}

impl StressRaiser {
    fn most(&self) -> f64 {
        self.seen + self.hidden
    }
}

/// The features of one answer that its lattice does not resolve.
pub(crate) struct UnresolvedFeatures {
    features: Vec<StressRaiser>,
    /// Those of the problem, and the reactions of narrow pins.
    loads: Vec<NarrowLoad>,
    /// The radius of the curve that the peak lies on, if that is resolved.
    radius_at_peak: Option<f64>,
    /// Points along the curved bonds, each with the relative scatter of the stress beside it.
    bond_scatter: Vec<(Vector, f64)>,
    snapshot: Snapshot,
    peak: f64,
}

impl UnresolvedFeatures {
    pub fn of(solution: &Solution) -> Self {
        let problem = &solution.snapshot.problem;
        let dx = problem.grid.dx;
        let notches = notches(problem);
        let at_peak = notches.iter().find(|notch| notch.at.distance(solution.peak.at) <= NEARBY * dx);
        let radius_at_peak =
            at_peak.filter(|notch| notch.wall.is_some() && notch.factor(dx).is_none()).map(|notch| notch.radius);
        let on_bonds = notches.iter().filter(|notch| notch.wall.is_none() && notch.factor(dx).is_none());
        let bond_scatter =
            on_bonds.map(|notch| (notch.at, SCATTER_AT_A_BOND * notch.mismatch * dx / notch.radius)).collect();
        let of_notch = |(notch, factor): (Notch, f64)| {
            let seen = seen_near(solution, notch.at);
            let advised_spacing = notch.advised_spacing();
            StressRaiser { at: notch.at, seen, hidden: (factor - 1.0) * seen, advised_spacing, notch: Some(notch) }
        };
        let of_load = |load: &NarrowLoad| StressRaiser {
            at: load.at,
            seen: seen_near(solution, load.at),
            hidden: load.hidden_stress,
            advised_spacing: load.width / ENOUGH_FOR_A_LOAD,
            notch: None,
        };
        let of_pins =
            solution.pin_forces().filter_map(|(key, force)| NarrowLoad::of_pin(&problem.scenario, key, force));
        let loads: Vec<NarrowLoad> = problem.narrow_loads().iter().cloned().chain(of_pins).collect();
        let unresolved = notches.into_iter().filter_map(|notch| notch.factor(dx).map(|factor| (notch, factor)));
        Self {
            features: unresolved
                .chain(left_out_holes(&problem.scenario))
                .map(of_notch)
                .chain(loads.iter().map(of_load))
                .collect(),
            loads,
            radius_at_peak,
            bond_scatter,
            snapshot: solution.snapshot.clone(),
            peak: solution.peak.von_mises,
        }
    }

    /// The place of each feature, with the most that its true von Mises stress may be.
    pub fn upper_bounds(&self) -> impl Iterator<Item = PeakStress> {
        self.features.iter().map(|feature| PeakStress { von_mises: feature.most(), at: feature.at })
    }

    /// Whether there is a feature that all lattices could miss alike, so that their agreement would prove nothing.
    pub fn could_be_missed(&self) -> bool {
        let scenario = &self.snapshot.problem.scenario;
        !self.snapshot.problem.narrow_loads().is_empty() || scenario.holes.iter().any(|hole| scenario.is_left_out(hole))
    }

    /// How far the true peak may lie above the one that is seen.
    pub fn above_the_peak(&self) -> f64 {
        self.features.iter().map(|feature| feature.most() - self.peak).fold(0.0, f64::max)
    }

    /// How far the true stress at a point may be from the one that is seen.
    pub fn stress_at(&self, point: Vector) -> f64 {
        let problem = &self.snapshot.problem;
        let is_near =
            |feature: &&StressRaiser| feature.notch.is_some() && feature.at.distance(point) <= NEARBY * problem.grid.dx;
        let of_notches = self.features.iter().filter(is_near).map(|feature| feature.hidden);
        of_notches.chain(self.loads_near(point).map(|load| load.hidden_stress)).fold(0.0, f64::max)
    }

    /// The same for the displacement: at one point, or with `None` the largest anywhere.
    pub fn displacement_at(&self, point: Option<Vector>) -> f64 {
        let problem = &self.snapshot.problem;
        let loads = self.loads.iter().filter(|load| point.is_none_or(|point| load.affects(point, problem)));
        loads.map(|load| load.hidden_displacement).fold(0.0, f64::max)
    }

    fn loads_near(&self, point: Vector) -> impl Iterator<Item = &NarrowLoad> {
        let problem = &self.snapshot.problem;
        self.loads.iter().filter(move |load| load.affects(point, problem))
    }

    /// The relative scatter of the stress at a point beside a curved bond. Elsewhere it is zero.
    pub fn scatter_at_a_bond(&self, point: Vector) -> f64 {
        let reach = NEARBY * self.snapshot.problem.grid.dx;
        let nearby = self.bond_scatter.iter().filter(|(at, _)| at.distance(point) <= reach);
        nearby.map(|(_, scatter)| *scatter).fold(0.0, f64::max)
    }

    /// If the peak lies on a resolved curve: its relative scatter on a lattice with this spacing.
    pub fn scatter_of_the_peak(&self, spacing: f64) -> Option<f64> {
        self.radius_at_peak.map(|radius| SCATTER * (spacing / radius).powi(2))
    }

    /// If the peak lies on a resolved curve: the largest relative error that scatter can cause on this lattice.
    pub fn most_error_by_scatter(&self) -> Option<f64> {
        let dx = self.snapshot.problem.grid.dx;
        self.radius_at_peak.map(|radius| ERROR_IF_RESOLVED * (RESOLVED * dx / radius).sqrt())
    }

    /// The features where the true peak could lie.
    fn candidates_for_the_peak(&self) -> impl Iterator<Item = &StressRaiser> {
        let least = CANDIDATE_SHARE * (self.peak + self.above_the_peak());
        // Not only the worst feature, or the advised lattice would give a new warning about the next one.
        self.features.iter().filter(move |feature| feature.most() >= least.min(self.peak))
    }

    /// The resolution that resolves each feature where the true peak could lie. Zero if there is no such feature.
    pub fn advised_resolution(&self) -> f64 {
        let width = self.snapshot.problem.region.frame.size.x;
        self.candidates_for_the_peak().map(|feature| width / feature.advised_spacing).fold(0.0, f64::max)
    }

    /// The key of the notch whose stress may be highest, and a sentence about it. `None` if no notch could hold the
    /// peak.
    pub fn worst_notch(&self) -> Option<(Key, String)> {
        let problem = &self.snapshot.problem;
        let with_notch =
            self.candidates_for_the_peak().filter_map(|feature| Some((feature.most(), feature.notch.as_ref()?)));
        let (_, notch) = with_notch.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let wall = match notch.wall {
            Some(wall) => problem.scenario.walls().nth(wall)?.0,
            None => WallKey::Rim(problem.scenario.region_beside(notch.at)),
        };
        let key = wall.contour().map_or(Key::new(wall), Key::new);
        let in_cells = |length: f64| brief(length / problem.grid.dx, 2);
        let size = if notch.radius < RESOLVED * problem.grid.dx {
            format!("has a radius of only {} cells", in_cells(notch.radius))
        } else {
            format!("is only {} cells long", in_cells(notch.length))
        };
        let text = format!("The curve of {key} at {} {size}.", brief_point(notch.at, 3));
        Some((key, text))
    }
}

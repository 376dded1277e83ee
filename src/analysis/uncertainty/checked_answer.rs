//! The results of a steady state with walls, each with its uncertainty.

use super::features::{ERROR_PER_MISFIT, Features, UnresolvedPlace, error_of_fit, hidden_displacement, hidden_stress};
use super::lattice_check::{Compared, LatticeCheck};
use crate::analysis::probes::corners::is_beside;
use crate::analysis::probes::peak_search::PeakSearch;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::{Section, SectionValue};
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::wall_stress::pieces::{BreakKind, Piece};
use crate::error::Result;
use crate::geometry::{Segment, Vector};
use crate::scenario::Scenario;
use crate::solver::{KeptFactors, Reaction, Resultant};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The displacement is compared at about this many nodes.
const POINTS: usize = 300;
/// A direct solve leaves this share of the noise that stepping leaves in the reactions.
const DIRECT_SHARE_OF_NOISE: f64 = 0.01;
/// Stepping to this tolerance leaves an error far below that of any lattice.
const TIGHT_TOLERANCE: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct CheckedAnswer {
    pub solution: Solution,
    pub check: LatticeCheck<Solution>,
    unseen: UnseenErrors,
    /// The uncertainty of the displacement at its worst point, relative to the largest.
    pub u: f64,
    /// `None` if the peak lies at a singular place.
    pub peak: Option<Uncertain>,
}

/// The errors of a solution that its comparison lattices do not show.
#[derive(Debug, Clone)]
pub(crate) struct UnseenErrors {
    /// The directly solved steady state of its lattice, if it was stepped with a loose tolerance.
    pub steady: Option<Solution>,
    /// The most that the stress may be at the places that it does not resolve.
    pub most_elsewhere: f64,
    /// A relative error of every stress.
    pub of_stress: f64,
}

impl CheckedAnswer {
    /// # Errors
    /// If no other lattice can be solved.
    pub fn of(solution: &Solution, task: &Task) -> Result<Self> {
        Self::reusing(solution, &KeptFactors::default(), task)
    }

    pub fn reusing(solution: &Solution, factors: &KeptFactors, task: &Task) -> Result<Self> {
        let solve = |other: &Scenario, task: &Task| Solution::steady_reusing(other, factors, task);
        let problem = &solution.snapshot.problem;
        let check = LatticeCheck::new(problem.clone(), Features::of(solution), 1.0, task, solve)?;
        let is_loose = !solution.is_direct && problem.scenario.run.tolerance > TIGHT_TOLERANCE;
        let steady = is_loose.then(|| Solution::steady(&problem.scenario_as_run(), task).ok()).flatten();
        task.check()?;
        let unresolved = UnresolvedPlace::all(&solution.snapshot);
        let most_elsewhere = unresolved.iter().map(|place| place.upper_bound().von_mises).fold(0.0, f64::max);
        Ok(Self::new(solution.clone(), check, UnseenErrors { steady, most_elsewhere, of_stress: 0.0 }))
    }

    pub fn new(solution: Solution, check: LatticeCheck<Solution>, unseen: UnseenErrors) -> Self {
        let mut answer = Self { solution, check, unseen, u: 0.0, peak: None };
        answer.u = answer.of_displacement();
        answer.peak = answer.of_peak();
        answer
    }

    /// The error of a value of the size `scale`. `change` gives how much it differs in another solution.
    fn error(&self, compared: Compared, scale: f64, change: impl Fn(&Solution) -> f64) -> f64 {
        let of_stepping = self.unseen.steady.as_ref().map_or(0.0, &change);
        self.check.error(compared, change) + of_stepping + self.check.features.softening * scale.abs()
    }

    fn local_error_of_stress(&self, point: Vector) -> f64 {
        let snapshot = &self.solution.snapshot;
        let inherited = self.unseen.of_stress * snapshot.problem.material.von_mises(snapshot.values_at(point));
        error_of_fit(snapshot, point) + inherited + hidden_stress(snapshot, point)
    }

    fn local_error_of_displacement(&self, point: Vector) -> f64 {
        let snapshot = &self.solution.snapshot;
        let (finest, image) = snapshot.finest_at(point);
        let material = finest.problem.material_at(image);
        let over_a_cell = snapshot.read(point).misfit / material.planar_young() * finest.fields.grid.dx;
        over_a_cell + hidden_displacement(snapshot, Some(point))
    }

    fn of_displacement(&self) -> f64 {
        let Solution { snapshot, largest, .. } = &self.solution;
        if largest.value == 0.0 {
            return 0.0;
        }
        let fields = &snapshot.fields;
        let stride = (fields.solid_count() / POINTS) | 1;
        let mut nodes: Vec<usize> = fields.nodes().all().step_by(stride).collect();
        nodes.retain(|node| self.is_compared(*node));
        // A fit reads the walls, too. But a slender body may have no other nodes.
        let is_inside = |node: &usize| !fields.nodes_of(fields.phase_of(*node)).borders_void(*node);
        if nodes.iter().any(is_inside) {
            nodes.retain(is_inside);
        }
        let change = |other: &Solution| {
            let at_node = |node: &usize| {
                other.snapshot.displacement_of_nodes(fields.grid.position(*node)).distance(fields.values(*node).u)
            };
            nodes.iter().map(at_node).fold((other.largest.value - largest.value).abs(), f64::max)
        };
        (self.error(Compared::Several, largest.value, change) + hidden_displacement(snapshot, None)) / largest.value
    }

    /// Where the displacement has a kink, it is read from a fit. The nodes there differ by far more than that does.
    fn is_compared(&self, node: usize) -> bool {
        /// In cells.
        const NEAR: f64 = 4.0;
        let Snapshot { problem, fields, .. } = &self.solution.snapshot;
        let at = fields.grid.position(node);
        let is_near = |place: Vector| place.distance(at) < NEAR * fields.grid.dx;
        let has_kink = |piece: &Piece| {
            let mut breaks =
                piece.breaks.iter().filter(|found| !matches!(found.kind, BreakKind::Mild | BreakKind::Tangent(_)));
            breaks.any(|found| is_near(found.at)) || piece.jumps.iter().any(|jump| is_near(jump.line.from))
        };
        let mut pieces = self.solution.snapshot.steady_body().into_iter().flat_map(|body| &body.pieces);
        !pieces.any(has_kink) && !problem.narrow_loads().iter().any(|load| is_near(load.at))
    }

    fn of_peak(&self) -> Option<Uncertain> {
        let Solution { snapshot, peak, singularities, round_off, .. } = &self.solution;
        if self.solution.corner_at_peak().is_some() {
            return None;
        }
        let spacing = snapshot.finest_at(peak.at).0.fields.grid.dx;
        let is_clear = |at: Vector| !singularities.iter().any(|place| is_beside(place, at, spacing));
        let at_the_peak = |solution: &Solution| {
            let (finest, image) = solution.snapshot.finest_at(peak.at);
            PeakSearch::new(finest, &|_| true).map_or(0.0, |search| search.at(image))
        };
        // Another lattice may have found its peak elsewhere.
        let change = |other: &Solution| {
            let is_comparable =
                other.peak.von_mises > 0.0 && other.corner_at_peak().is_none() && is_clear(other.peak.at);
            let of_its_own = if is_comparable { (other.peak.von_mises - peak.von_mises).abs() } else { 0.0 };
            (at_the_peak(other) - peak.von_mises).abs().max(of_its_own)
        };
        let error = self.error(Compared::Several, peak.von_mises, change) + self.local_error_of_stress(peak.at);
        Some(Uncertain::beside_round_off(
            peak.von_mises,
            error.max(self.unseen.most_elsewhere - peak.von_mises),
            round_off.stress,
        ))
    }

    /// Whether the lattices agree on the displacement in all the digits that are ever written.
    pub fn is_exact(&self) -> bool {
        self.u < 1e-6
    }

    pub fn relative_peak(&self) -> Option<f64> {
        self.peak.map(Uncertain::relative)
    }

    pub fn largest_displacement(&self) -> Uncertain {
        let value = self.solution.largest.value;
        Uncertain::beside_round_off(value, self.u * value, self.solution.round_off.u)
    }

    /// `None` for a stress at a singular place.
    pub fn at(&self, point: Vector, quantity: Quantity) -> Option<Uncertain> {
        let Solution { snapshot, largest, round_off, .. } = &self.solution;
        let material = &snapshot.problem.material;
        let own = snapshot.values_at(point);
        let value = quantity.of(own, material);
        if quantity.is_displacement() {
            let change = |other: &Solution| other.snapshot.values_at(point).u.distance(own.u);
            let error = self.error(Compared::One, largest.value, change) + self.local_error_of_displacement(point);
            return Some(Uncertain::beside_round_off(value, error, round_off.u));
        }
        if self.solution.is_singular_at(point) {
            return None;
        }
        let change = |other: &Solution| quantity.change_of_stress([own, other.snapshot.values_at(point)], material);
        let error = self.error(Compared::Several, material.von_mises(own), change) + self.local_error_of_stress(point);
        Some(Uncertain::beside_round_off(value, error, round_off.stress))
    }

    /// The uncertainty of each value of a `section` along this line, in the order of [`SectionValue::ALL`]. That of the
    /// concentration factor follows from the others, and is left at zero.
    pub fn of_section(&self, line: Segment, section: &Section) -> [Uncertain; 6] {
        let on_each = |other: &Solution| Section::of(&other.snapshot, line);
        let others = self.check.map(on_each);
        let steady = self.unseen.steady.as_ref().and_then(on_each);
        SectionValue::ALL.map(|which| {
            let value = section.value(which);
            let change = |other: &Option<Section>| other.map_or(value, |other| other.value(which) - value).abs();
            let mut error = others.error(Compared::One, change) + steady.map_or(0.0, |steady| change(&Some(steady)));
            if which == SectionValue::Peak {
                error += self.local_error_of_stress(section.peak_at);
            } else if !section.is_by_statics {
                error += section.scale_of(which, ERROR_PER_MISFIT * section.misfit);
            }
            if which == SectionValue::Peak || !section.is_by_statics {
                error += self.check.features.softening * value.abs();
            }
            Uncertain::beside_round_off(value, error, section.scale_of(which, self.solution.round_off.stress))
        })
    }

    /// Along x, along y, and the moment about (0, 0). Where statics alone gives a reaction, all lattices agree on it.
    pub fn of_reaction(&self, reaction: &Reaction) -> [Uncertain; 3] {
        let in_solution = |other: &Solution| {
            let mut supports = other.reactions.iter().flat_map(|reactions| &reactions.supports);
            supports.find(|other| other.wall == reaction.wall).map_or(Resultant::default(), |other| other.resultant)
        };
        let Some(reactions) = &self.solution.reactions else { return [Uncertain { value: 0.0, uncertainty: 0.0 }; 3] };
        let noise = reactions.noise(&self.solution.snapshot.problem.region.frame).parts();
        let share_of_noise = if self.solution.is_direct { DIRECT_SHARE_OF_NOISE } else { 1.0 };
        [0, 1, 2].map(|part| {
            let value = reaction.resultant.parts()[part];
            let change = |other: &Solution| (in_solution(other).parts()[part] - value).abs();
            // What one support alone carries does not depend on the stiffness.
            let shared = value.abs().min((value + reactions.applied.parts()[part]).abs());
            Uncertain::beside_round_off(value, self.error(Compared::One, shared, change), share_of_noise * noise[part])
        })
    }
}

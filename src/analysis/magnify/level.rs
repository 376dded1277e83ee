//! One level of a magnification: the whole body, or a box in it.

use std::sync::Arc;

use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::snapshot::{MagnifiedBox, Snapshot};
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::comparison_lattices::on_other_lattices;
use crate::analysis::uncertainty::features::UnresolvedPlace;
use crate::error::Result;
use crate::geometry::{Axis, Facet, Rectangle, Side, Vector};
use crate::scenario::{CutEdges, DisplacementField, Scenario};
use crate::solver::{KeptFactors, SolveMethod};
use crate::task::Task;

/// The whole body is solved again on a finer lattice, if that is estimated to take at most this many seconds.
const MOST_FOR_THE_WHOLE_BODY: f64 = 0.5;
/// Nothing is read within this share of a box's size from a cut edge. Where that edge meets a wall, it makes a clamped
/// corner that the body does not have.
const MARGIN: f64 = 0.15;

/// A curve is resolved if its radius has this many cells, and a wall if its length has.
const RESOLVED: f64 = 10.0;

pub(super) struct Level {
    /// Its peak is the highest stress near the place that is magnified.
    pub solution: Solution,
    /// The part that can be read.
    pub interior: Rectangle,
    /// The places in it whose stress this lattice cannot show, each with the most that it may be.
    pub unresolved: Vec<PeakStress>,
}

/// A square of the body, and the lattice to solve it on.
#[derive(Debug, Clone, Copy)]
pub(super) struct BoxPlan {
    pub centre: Vector,
    pub spacing: f64,
    /// Along a side.
    pub cells: usize,
    /// The peak is sought within this distance of the centre.
    pub reach: f64,
}

/// The whole body on one lattice. Its boxes are cut from `loaded`.
pub(super) struct WholeBody {
    pub level: Level,
    /// The scenario with the reactions of its pins as loads, since a box could hold only part of a pin.
    loaded: Scenario,
    factors: KeptFactors,
}

impl Level {
    fn new(solution: Solution, interior: Rectangle) -> Self {
        let is_inside = |at: Vector| interior.grown(solution.snapshot.fields.grid.dx).contains(at);
        let bounds = UnresolvedPlace::all(&solution.snapshot).into_iter().map(|place| place.upper_bound());
        let unresolved = bounds.filter(|place| is_inside(place.at)).collect();
        Self { solution, interior, unresolved }
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.solution.snapshot
    }

    pub fn spacing(&self) -> f64 {
        self.snapshot().fields.grid.dx
    }

    pub fn as_box(&self) -> MagnifiedBox {
        MagnifiedBox { snapshot: self.snapshot().clone(), interior: self.interior }
    }

    /// Whether a curve, a wall or a load within `reach` of a point is too small for the nodes to show it.
    pub fn has_detail_near(&self, point: Vector, reach: f64) -> bool {
        let problem = &self.snapshot().problem;
        let least = RESOLVED * self.spacing();
        let is_near = |at: Vector| at.distance(point) <= reach && self.interior.grown(self.spacing()).contains(at);
        let lengths = problem.region.wall_lengths(problem.scenario.walls().count());
        let is_small = |wall: usize, facet: &Facet| {
            facet.concave_radius().is_some_and(|radius| radius < least)
                || lengths.get(wall).is_some_and(|length| *length < least)
        };
        let pieces = self.snapshot().steady_body().into_iter().flat_map(|body| &body.pieces);
        let small = pieces.flat_map(|piece| piece.outline.walls()).filter(|(wall, facet)| is_small(*wall, facet));
        let loads = problem.narrow_loads().iter().map(|load| load.at);
        small
            .map(|(_, facet)| facet.line.middle())
            .chain(loads)
            .chain(self.unresolved.iter().map(|place| place.at))
            .any(is_near)
    }
}

impl WholeBody {
    fn new(solution: Solution, factors: &KeptFactors) -> Self {
        let problem = solution.snapshot.problem.clone();
        let loaded = problem.scenario_as_run().with_pins_as_forces(solution.pin_forces());
        Self { level: Level::new(solution, problem.region.frame), loaded, factors: factors.clone() }
    }

    /// Every box inherits the error of the whole body. So a coarse `solution` is replaced by a finer one.
    pub fn at_least_as_fine_as(solution: &Solution, factors: &KeptFactors, task: &Task) -> Result<Self> {
        let problem = &solution.snapshot.problem;
        let affordable = LatticeChooser::new(&problem.scenario, &problem.region).finest_within(MOST_FOR_THE_WHOLE_BODY);
        let ratios = [1.0, 0.8, 0.6].map(|share| share * affordable as f64 / solution.resolution() as f64);
        match Self::on_another_lattice(solution, ratios.into_iter().filter(|ratio| *ratio > 1.0), factors, task) {
            Ok(finer) => Ok(finer),
            Err(_) if solution.is_direct => task.check().map(|()| Self::new(solution.clone(), factors)),
            Err(_) => Solution::steady(&problem.scenario_as_run(), task).map(|steady| Self::new(steady, factors)),
        }
    }

    /// On the first lattice that can be solved. The `ratios` are to the resolution of `solution`.
    pub fn on_another_lattice(
        solution: &Solution,
        ratios: impl IntoIterator<Item = f64>,
        factors: &KeptFactors,
        task: &Task,
    ) -> Result<Self> {
        let problem = &solution.snapshot.problem;
        let solve = |other: &Scenario, task: &Task| Solution::steady_reusing(other, factors, task);
        let mut found = on_other_lattices(&problem.scenario_as_run(), &problem.region, ratios, 1, task, solve)?;
        Ok(Self::new(found.remove(0).1, factors))
    }

    /// Solves a box that is held at the displacement of its `parent`.
    pub fn solve_box(&self, parent: &Level, plan: BoxPlan, task: &Task) -> Result<Level> {
        let mut outcome = self.try_box(parent, plan, task);
        // A cut edge may graze a wall, and leave a sliver that the solver refuses. A smaller box misses that place.
        for fewer in [6, 14] {
            task.check()?;
            outcome = outcome.or_else(|_| self.try_box(parent, BoxPlan { cells: plan.cells - fewer, ..plan }, task));
        }
        outcome
    }

    fn try_box(
        &self,
        parent: &Level,
        BoxPlan { centre, spacing, cells, reach }: BoxPlan,
        task: &Task,
    ) -> Result<Level> {
        let (frame, sides) = self.fitted_box(centre, spacing, cells);
        let interior = interior_of(frame, &sides, MARGIN * cells as f64 * spacing);
        let outer = parent.snapshot().clone();
        let displacement: DisplacementField = Arc::new(move |at| outer.displacement_of_nodes(at));
        let resolution = (frame.size.x / spacing).round() as usize;
        let region = &self.level.snapshot().problem.region;
        let scenario = self.loaded.submodel(region, frame, resolution, CutEdges { sides, displacement });
        let simulation = self.factors.solve(&scenario, SolveMethod::Direct, task)?;
        let readable = interior.grown(frame.tolerance());
        let counts = |at: Vector| readable.contains(at) && at.distance(centre) <= reach;
        Ok(Level::new(Solution::within(Snapshot::of(&simulation), simulation.route(), &counts), interior))
    }

    /// The box, ending at the sides of the body, and its sides that are cut edges.
    fn fitted_box(&self, centre: Vector, spacing: f64, cells: usize) -> (Rectangle, Vec<Side>) {
        let region = &self.level.snapshot().problem.region;
        let [mut low, mut high] = [-0.5, 0.5].map(|share| centre + share * cells as f64 * spacing);
        let mut cut_sides = Vec::new();
        for axis in Axis::BOTH {
            // A box may reach into the next period, but no further.
            let limits = region.frame.grown(if region.periodic[axis] { region.frame.size[axis] } else { 0.0 });
            let [least, most] = [limits.origin[axis], limits.upper_right()[axis]];
            // A whole number of cells from a side that the box ends at.
            let in_whole_cells = |length: f64| (length / spacing).round() * spacing;
            if low[axis] < least + spacing {
                low[axis] = least;
                high[axis] = least + in_whole_cells(high[axis] - least);
            }
            if high[axis] > most - spacing {
                high[axis] = most;
                low[axis] =
                    if low[axis] == least { least } else { (most - in_whole_cells(most - low[axis])).max(least) };
            }
            let ends = Side::ends_of(axis).into_iter().zip([low[axis] > least, high[axis] < most]);
            cut_sides.extend(ends.filter(|(_, is_cut)| *is_cut || region.periodic[axis]).map(|(side, _)| side));
        }
        (Rectangle::spanning(low, high), cut_sides)
    }
}

fn interior_of(frame: Rectangle, cut_sides: &[Side], margin: f64) -> Rectangle {
    let margins = |end: usize| {
        Vector::from(Axis::BOTH.map(|axis| if cut_sides.contains(&Side::ends_of(axis)[end]) { margin } else { 0.0 }))
    };
    Rectangle::spanning(frame.origin + margins(0), frame.upper_right() - margins(1))
}

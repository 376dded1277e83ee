//! Box within box round one place, until that place is resolved.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::level::{BoxPlan, Level, WholeBody};
use crate::analysis::probes::corners::Singularity;
use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::solution::Solution;
use crate::error::Result;
use crate::geometry::{Rectangle, Vector};
use crate::task::Task;

/// The cells along the side of a box.
const CELLS: usize = 128;
/// Each box has cells this many times smaller than its parent's.
const RATIO: f64 = 3.0;
/// A peak is followed within this many cells of the middle of a box.
const REACH: f64 = 16.0;
/// Two levels agree if their stresses differ by at most this share of the peak.
const AGREEMENT: f64 = 0.01;
/// Where a load jumps, the stress looks the same on every level, and they never agree. This many resolved levels do.
const MOST_RESOLVED_LEVELS: usize = 3;
/// These levels span three decades at a singular corner.
const LEVELS_AT_A_CORNER: usize = 6;
/// Below this share of the body's size, round-off in the displacement would show in the stress.
const LEAST_SPACING: f64 = 2e-7;

#[derive(Clone)]
pub(super) struct Refinement {
    body: Arc<WholeBody>,
    /// The point that was asked for. Without one, the boxes follow the peak.
    fixed: Option<Vector>,
    /// The first is the coarsest.
    pub boxes: Vec<Arc<Level>>,
    plans: Vec<BoxPlan>,
    next_centre: Vector,
    /// The highest stress near the place, on the finest level.
    pub peak: PeakStress,
    /// The most that the true peak may be.
    pub upper_bound: f64,
    /// How many boxes in a row have resolved every detail here, up to the finest.
    resolved_levels: usize,
    /// How much the stress has changed on the finest level.
    last_change: f64,
}

impl Refinement {
    /// `seen` is what the whole body shows at a place where the peak could lie.
    pub fn of_peak_near(body: &Arc<WholeBody>, seen: PeakStress, upper_bound: f64) -> Self {
        Self {
            body: body.clone(),
            fixed: None,
            boxes: Vec::new(),
            plans: Vec::new(),
            next_centre: seen.at,
            peak: seen,
            upper_bound,
            resolved_levels: 0,
            last_change: f64::INFINITY,
        }
    }

    pub fn at(body: &Arc<WholeBody>, point: Vector) -> Self {
        Self { fixed: Some(point), ..Self::of_peak_near(body, PeakStress { von_mises: 0.0, at: point }, 0.0) }
    }

    fn finest(&self) -> &Level {
        self.boxes.last().map_or(&self.body.level, |level| level)
    }

    /// The whole body with the boxes, and with the peak of the finest.
    pub fn solution(&self) -> Solution {
        let mut solution = with_boxes(&self.body, self.boxes.iter().map(|level| &**level));
        // A hole that only the boxes have may have corners.
        solution.singularities.extend(&self.finest().solution.singularities);
        Solution { peak: self.peak, ..solution }
    }

    pub fn is_at_a_corner(&self) -> bool {
        self.boxes.last().is_some_and(|finest| finest.solution.corner_at_peak().is_some())
    }

    /// The most that the stress may be at what even the finest level cannot show.
    pub fn most_unresolved(&self) -> f64 {
        let reach = self.plans.last().map_or(0.0, |plan| plan.reach);
        self.highest_unresolved(self.finest(), reach).map_or(0.0, |place| place.von_mises)
    }

    fn highest_unresolved(&self, level: &Level, reach: f64) -> Option<PeakStress> {
        let near = level.unresolved.iter().filter(|place| place.at.distance(self.next_centre) <= reach);
        near.max_by(|a, b| a.von_mises.total_cmp(&b.von_mises)).copied()
    }

    /// The levels can agree before any of them has seen a small feature. So its size decides first.
    pub fn is_complete(&self) -> bool {
        let finest = self.finest();
        if finest.spacing() / RATIO < LEAST_SPACING * self.body.level.interior.longer_side() {
            return true;
        }
        let is_near = |corner: &Singularity| corner.at.distance(self.next_centre) <= REACH / RATIO * finest.spacing();
        if finest.solution.singularities.iter().any(is_near) {
            return self.boxes.len() >= LEVELS_AT_A_CORNER;
        }
        let agrees = self.last_change <= AGREEMENT * self.peak.von_mises;
        self.resolved_levels >= if agrees { 1 } else { MOST_RESOLVED_LEVELS }
    }

    /// Solves the next box.
    pub fn refine(&mut self, task: &Task) -> Result<()> {
        let spacing = self.next_spacing();
        // Round a point that was asked for, everything in the box counts.
        let reach = if self.fixed.is_some() { f64::INFINITY } else { REACH * spacing };
        let plan = BoxPlan { centre: self.next_centre, spacing, cells: CELLS, reach };
        let level = self.body.solve_box(self.finest(), plan, task)?;
        let peak = level.solution.peak;
        let highest = self.highest_unresolved(&level, reach).filter(|place| place.von_mises > peak.von_mises);

        self.last_change = match self.fixed {
            Some(point) => stress_difference(self.finest(), &level, point),
            None => (peak.von_mises - self.peak.von_mises).abs(),
        };
        self.resolved_levels = if level.has_detail_near(plan.centre, reach) { 0 } else { self.resolved_levels + 1 };
        self.upper_bound = highest.map_or(0.0, |place| place.von_mises).max(peak.von_mises + self.last_change);
        self.peak = peak;
        let corner = level.solution.corner_at_peak().map(|corner| corner.at);
        self.next_centre = self.fixed.or(highest.map(|place| place.at)).or(corner).unwrap_or(peak.at);
        self.plans.push(plan);
        self.boxes.push(Arc::new(level));
        Ok(())
    }

    /// The first box with a hole that was left out is held at a displacement that knows nothing of it. That is least
    /// wrong if the hole is about six cells across: resolved, and yet far from the cut edges.
    fn next_spacing(&self) -> f64 {
        let parent = &self.finest().snapshot().problem.scenario;
        let usual = parent.spacing() / RATIO;
        let left_out = parent.holes.iter().filter(|hole| parent.is_left_out(hole));
        let distance = |bounds: &Rectangle| bounds.centre().distance(self.next_centre);
        let nearest = left_out.map(|hole| hole.shape.bounds()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        match nearest.filter(|bounds| distance(bounds) < CELLS as f64 * usual).map(|bounds| bounds.longer_side()) {
            Some(size) if size > 4.4 * usual => usual.max(size / 6.0),
            // It would be too coarse in the check, so it stays out for one more level.
            Some(size) => usual.max(size / 2.9),
            None => usual,
        }
    }

    /// Two coarser solutions to compare with, each with its spacing over that of this one.
    ///
    /// The first has the same boxes from another lattice of the whole `body`, with cells √2 times as large and half as
    /// many a side. That doubles both the error of each lattice, and the error that each box inherits on its edges. The
    /// second only lacks the finest box.
    pub fn coarser(&self, body: &WholeBody, task: &Task) -> Result<[(f64, Solution); 2]> {
        let mut repeated: Vec<Level> = Vec::new();
        for plan in &self.plans {
            let plan = BoxPlan { spacing: SQRT_2 * plan.spacing, cells: CELLS / 2, reach: 0.0, ..*plan };
            repeated.push(body.solve_box(repeated.last().unwrap_or(&body.level), plan, task)?);
        }
        let but_the_finest = self.boxes.iter().rev().skip(1).map(|level| &**level);
        Ok([(SQRT_2, with_boxes(body, &repeated)), (RATIO, with_boxes(&self.body, but_the_finest))])
    }
}

/// It has no peak, since that of the whole body lies elsewhere.
fn with_boxes<'a>(body: &WholeBody, boxes: impl IntoIterator<Item = &'a Level>) -> Solution {
    let whole = &body.level.solution;
    let snapshot = whole.snapshot.with_boxes(boxes.into_iter().map(Level::as_box));
    Solution { snapshot, peak: PeakStress { von_mises: 0.0, ..whole.peak }, ..whole.clone() }
}

/// The largest difference of any component. Zero if the point lies in a hole that the `fine` level has.
fn stress_difference(coarse: &Level, fine: &Level, point: Vector) -> f64 {
    let scenario = &fine.snapshot().problem.scenario;
    if !fine.snapshot().is_near_the_body(point) {
        return 0.0;
    }
    Quantity::Sxx.change_of_stress([coarse, fine].map(|level| level.snapshot().values_at(point)), &scenario.material)
}

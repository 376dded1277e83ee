//! The main results of a run: the largest displacement, the peak stress and the reactions.

use std::sync::Arc;

use super::corners::{self, Singularity, is_beside};
use super::extremes::{Maximum, PeakStress, largest_displacement, peak_of_nodes};
use super::hot_spots::HotSpots;
use super::peak_search::PeakSearch;
use super::snapshot::Snapshot;
use crate::error::Result;
use crate::geometry::Vector;
use crate::key::WallKey;
use crate::notice::Notice;
use crate::number::brief_point;
use crate::scenario::{RunSettings, Scenario};
use crate::solver::{FieldSizes, KeptFactors, Reactions, Simulation, SolveMethod, SolveRoute};
use crate::task::Task;

/// The relative error that a direct solve leaves.
const ROUND_OFF: f64 = 1e-9;
/// Stepping leaves an error of about this many times its tolerance.
const LEFT_BY_STEPPING: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub snapshot: Snapshot,
    pub largest: Maximum,
    pub peak: PeakStress,
    /// The places at which the true stress is infinite, the strongest first.
    pub singularities: Vec<Singularity>,
    /// A smaller displacement or stress than this is only round-off.
    pub round_off: FieldSizes,
    /// For a body with walls.
    pub reactions: Option<Reactions>,
    /// Whether this is the steady state, solved without stepping.
    pub is_direct: bool,
}

impl Solution {
    /// Of the simulation as it stands.
    pub fn of(simulation: &Simulation) -> Self {
        Self::of_snapshot(Snapshot::of(simulation), simulation)
    }

    /// For a caller that has the snapshot already.
    pub fn of_snapshot(snapshot: Snapshot, simulation: &Simulation) -> Self {
        let reactions = snapshot.steady_body().map(|body| body.reactions.clone()).or_else(|| simulation.reactions());
        Self { reactions, ..Self::within(snapshot, simulation.route(), &|_| true) }
    }

    /// Without the reactions. Only the places that `counts` accepts can be the peak, or be singular.
    pub fn within(snapshot: Snapshot, route: SolveRoute, counts: &dyn Fn(Vector) -> bool) -> Self {
        let mut solution = Self::of_nodes(snapshot, route, counts);
        if solution.peak.von_mises == 0.0 {
            return solution;
        }
        let peak = fitted_peak(&solution.snapshot, &solution.singularities, counts).unwrap_or(solution.peak);
        solution.peak = peak;
        if solution.snapshot.wall_stress.is_some() && peak.von_mises > 0.0 {
            let at_the_peak = solution.corner_at_peak().is_none().then(|| solution.snapshot.values_at(peak.at));
            solution.snapshot.hot_spots = Some(Arc::new(HotSpots::new(peak, at_the_peak)));
        }
        solution
    }

    /// Its peak is that of the nodes. This saves the fits at the walls, where the peak is not reported.
    pub fn of_nodes(snapshot: Snapshot, route: SolveRoute, counts: &dyn Fn(Vector) -> bool) -> Self {
        let is_direct = route == SolveRoute::DirectToSteady;
        let mut largest = largest_displacement(&snapshot);
        let mut peak = peak_of_nodes(&snapshot, counts);
        let sizes = FieldSizes { u: largest.value, stress: peak.von_mises };
        let round_off = round_off(&snapshot, sizes, is_direct);
        let mut singularities = Vec::new();
        if sizes.stress > round_off.stress {
            singularities = corners::singularities(&snapshot, sizes);
            singularities.retain(|place| counts(place.at));
        } else {
            peak.von_mises = 0.0;
        }
        if largest.value <= round_off.u {
            largest.value = 0.0;
        }
        Self { snapshot, largest, peak, singularities, round_off, reactions: None, is_direct }
    }

    pub fn steady(scenario: &Scenario, task: &Task) -> Result<Self> {
        Self::steady_reusing(scenario, &KeptFactors::default(), task)
    }

    pub fn steady_reusing(scenario: &Scenario, factors: &KeptFactors, task: &Task) -> Result<Self> {
        Ok(Self::of(&factors.solve(scenario, SolveMethod::Direct, task)?))
    }

    /// `None` if the peak lies on a staircase wall, where the stress does not converge.
    pub fn reported_peak(&self) -> Option<PeakStress> {
        Some(self.peak).filter(|peak| !self.snapshot.problem.is_on_staircase(peak.at))
    }

    /// The singular place that the peak lies at, if it does.
    pub fn corner_at_peak(&self) -> Option<Singularity> {
        let spacing = self.snapshot.finest_at(self.peak.at).0.fields.grid.dx;
        let beside = self.singularities.iter().filter(|corner| is_beside(corner, self.peak.at, spacing));
        beside.min_by(|a, b| a.at.distance(self.peak.at).total_cmp(&b.at.distance(self.peak.at))).copied()
    }

    /// The strongest singular place of a steady state, if its peak lies at none of them.
    pub fn singular_place_aside(&self) -> Option<Singularity> {
        self.singularities
            .first()
            .filter(|_| self.snapshot.wall_stress.is_some() && self.corner_at_peak().is_none())
            .copied()
    }

    /// Whether a point of a steady state is too near a singular place to be told from it.
    pub fn is_singular_at(&self, point: Vector) -> bool {
        /// In cells of the finest lattice there.
        const NEAR: f64 = 0.1;
        let reach = NEAR * self.snapshot.finest_at(point).0.fields.grid.dx;
        let region = &self.snapshot.problem.region;
        let is_here = |place: &Singularity| {
            region.frame.images(region.periodic).any(|offset| place.at.distance(point + offset) <= reach)
        };
        self.snapshot.wall_stress.is_some() && self.singularities.iter().any(is_here)
    }

    /// Warns if the peak of waves lies at a singular corner. For a steady state, the error estimate gives this warning.
    pub fn notice_on_peak(&self) -> Option<Notice> {
        let has_wave_peak = self.snapshot.problem.scenario.is_dynamic() && self.peak.von_mises > 0.0;
        if !has_wave_peak || self.reported_peak().is_none() {
            return None;
        }
        let corner = self.corner_at_peak()?.at;
        Some(Notice::new(format!(
            "The peak lies at the singular corner {}, where the true stress is infinite. It will grow with each finer lattice.",
            brief_point(corner, 4)
        )))
    }

    /// The reactions of the pins.
    pub fn pin_forces(&self) -> impl Iterator<Item = (WallKey, Vector)> {
        self.reactions.iter().flat_map(|reactions| reactions.of_pins(&self.snapshot.problem.scenario))
    }

    pub fn resolution(&self) -> usize {
        self.snapshot.fields.grid.nx
    }
}

/// Beside a singular place a fit could show any stress, so there the peak is that of the nodes.
fn fitted_peak(snapshot: &Snapshot, singular: &[Singularity], counts: &dyn Fn(Vector) -> bool) -> Option<PeakStress> {
    let search = PeakSearch::new(snapshot, counts)?;
    let spacing = snapshot.fields.grid.dx;
    let is_at_one = |at: Vector| singular.iter().any(|place| is_beside(place, at, 0.8 * spacing)) && counts(at);
    let at_a_corner = (!singular.is_empty()).then(|| peak_of_nodes(snapshot, is_at_one));
    let elsewhere = search.highest(singular, at_a_corner.map_or(0.0, |peak| peak.von_mises), 1.0);
    elsewhere.first().copied().or(at_a_corner)
}

/// Heat can cause a displacement without a stress, or a stress without a displacement. So each is measured by both.
fn round_off(snapshot: &Snapshot, sizes: FieldSizes, is_direct: bool) -> FieldSizes {
    let Some(body) = snapshot.steady_body() else { return FieldSizes { u: 0.0, stress: 0.0 } };
    let tolerance = body.problem.scenario.run.tolerance.min(RunSettings::default().tolerance);
    let share = if is_direct { ROUND_OFF } else { ROUND_OFF + LEFT_BY_STEPPING * tolerance };
    let stress_per_length = body.problem.stress_for(1.0);
    FieldSizes {
        u: share * sizes.u.max(sizes.stress / stress_per_length),
        stress: share * sizes.stress.max(sizes.u * stress_per_length),
    }
}

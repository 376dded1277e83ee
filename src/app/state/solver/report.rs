//! What the worker tells the window. Everything that costs time in proportion to the lattice is prepared here.

use rayon::prelude::*;

use super::pace::RunSpeed;
use super::run::{Run, RunRecord};
use crate::analysis::answer::Answer;
use crate::analysis::cell::MixtureBounds;
use crate::analysis::forecast::SteadyForecast;
use crate::analysis::magnify::Magnified;
use crate::analysis::probes::profile;
use crate::analysis::probes::section::Section;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::app::state::background::job::ByIdentity;
use crate::export::plots;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::charts::{self, CutQuantity};
use crate::figure::plots::wave_charts;
use crate::figure::{Figure, ViewRange};
use crate::geometry::{Segment, Vector};
use crate::number::per_cent;
use crate::solver::Problem;
use crate::solver::{Ability, Errors, NodeInspection, SolveRoute, StopReason};
use std::sync::Arc;

/// On a larger periodic lattice, the extreme values are searched for only at the steady state.
const MOST_NODES_TO_SEARCH: usize = 300 * 300;

/// What the window shows, and so needs from the worker.
#[derive(Debug, Clone, PartialEq, Default)]
pub(in crate::app) struct ViewRequest {
    pub panels: Vec<FieldPanel>,
    pub zoom: Option<ViewRange>,
    /// The longer side of a panel, in pixels.
    pub pixels: usize,
    pub probes: Vec<Vector>,
    pub cut: Option<(Segment, CutQuantity)>,
    pub inspect: Option<Vector>,
    /// For waves, whether the theoretical wave fronts are drawn.
    pub fronts: bool,
    /// The predicted and the measured growth are on show.
    pub is_watching_growth: bool,
    /// The hole whose edge is plotted.
    pub hole: Option<usize>,
    /// Used to measure the remaining distance to the steady state.
    pub forecast: Option<ByIdentity<SteadyForecast>>,
    /// The magnified boxes, and the problem whose steady state they are of.
    pub magnified: Option<(ByIdentity<Problem>, ByIdentity<Magnified>)>,
}

pub(in crate::app) type Pictures = Vec<(FieldPanel, Figure)>;

impl ViewRequest {
    pub(in crate::app) fn magnified_for(&self, problem: &Arc<Problem>, is_settled: bool) -> Option<Arc<Magnified>> {
        let (of_problem, magnified) = self.magnified.as_ref()?;
        (is_settled && Arc::ptr_eq(&of_problem.0, problem)).then(|| magnified.0.clone())
    }
    /// Quick pictures that sample one node per pixel. They could miss a short wave, so an unstable or perturbed run
    /// gets none.
    pub(super) fn sketch(&self, run: &Run) -> Option<Pictures> {
        let is_smooth = run.simulation.is_stable() && !run.record.perturbed;
        let is_plain = self.zoom.is_none() && !self.panels.iter().any(|panel| panel.quantity.is_load());
        let sketch = (is_smooth && is_plain).then(|| Snapshot::sketch(&run.simulation, self.pixels))??;
        Some(self.panels.par_iter().map(|panel| (*panel, panel.figure(&sketch, None, self.pixels))).collect())
    }
}

/// How far a run is from its steady state.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct RemainingDistance {
    /// As a fraction of the whole distance.
    pub distance: f64,
    /// At the present pace. `None` before any step has been timed.
    pub seconds: Option<f64>,
}

impl RemainingDistance {
    pub fn in_words(self) -> String {
        const LEAST_SHOWN: f64 = 1e-4;
        let bound = if self.distance < LEAST_SHOWN { "under " } else { "" };
        format!("{bound}{} from rest", per_cent(self.distance.max(LEAST_SHOWN), 2))
    }
}

#[derive(Clone)]
pub(in crate::app) struct RunReport {
    pub snapshot: Snapshot,
    pub step: u64,
    pub time: f64,
    pub halt: Option<StopReason>,
    pub route: SolveRoute,
    pub speed: RunSpeed,
    pub errors: Option<Errors>,
    pub record: RunRecord,
    /// A picture for each panel of the view.
    pub figures: Pictures,
    pub cut: Option<Figure>,
    /// The cut that the figure is of, and its resultants.
    pub section: Option<(Segment, Section)>,
    pub edge: Option<Figure>,
    /// Of the lattice of the whole body, without the boxes that the `snapshot` has.
    pub solution: Option<Solution>,
    pub magnified: Option<Arc<Magnified>>,
    /// The stress near a magnified singular corner.
    pub corner: Option<Figure>,
    /// For a unit cell.
    pub bounds: Option<MixtureBounds>,
    pub remaining: Option<RemainingDistance>,
    /// This is a quick preview, which the full solution will replace.
    pub is_draft: bool,
    pub inspection: Option<NodeInspection>,
}

impl RunReport {
    pub(super) fn new(
        run: &mut Run,
        view: &ViewRequest,
        speed: RunSpeed,
        remaining: Option<RemainingDistance>,
        sketch: Option<Pictures>,
    ) -> Self {
        let observed = run.observe();
        let is_searched = observed.fields.grid.nodes() <= MOST_NODES_TO_SEARCH
            || run.simulation.is_settled()
            || observed.problem.scenario.has_walls();
        let solution = is_searched.then(|| Solution::of_snapshot(observed.clone(), &run.simulation));
        // The solution's own snapshot makes finer pictures, which a draft has no time for.
        let whole = solution.as_ref().filter(|_| !run.is_draft).map_or(&observed, |solution| &solution.snapshot);
        let magnified = view.magnified_for(&whole.problem, run.simulation.is_settled());
        let snapshot = whole.with_boxes(magnified.iter().flat_map(|magnified| magnified.boxes()));
        let record = run.record.clone();
        let ranged = run.colour_range.follow(&view.panels, &snapshot, view.zoom);
        let fronts = if view.fronts { record.fronts(&snapshot) } else { Figure::default() };
        let picture = |(panel, ranged): (&FieldPanel, FieldPanel)| {
            let mut figure = ranged.figure(&snapshot, view.zoom, view.pixels);
            wave_charts::add_fronts(&mut figure, &fronts);
            (*panel, figure)
        };
        let simulation = &run.simulation;
        let scenario = &snapshot.problem.scenario;
        let hole = view.hole.filter(|hole| *hole < scenario.holes.len());
        let section = view.cut.and_then(|(line, _)| Some((line, plots::section(&snapshot, line)?)));
        let cut = |(line, plotted)| {
            charts::cut(
                &profile::cut(&snapshot, line),
                plotted,
                section.as_ref().map(|(_, section)| section),
                &scenario.material,
            )
        };
        Self {
            step: simulation.steps(),
            time: simulation.time(),
            halt: simulation.halt(),
            route: simulation.route(),
            speed,
            errors: record.history.samples.last().and_then(|sample| sample.errors),
            record,
            figures: sketch.unwrap_or_else(|| view.panels.par_iter().zip(ranged).map(picture).collect()),
            cut: view.cut.map(cut),
            section,
            edge: hole
                .map(|hole| charts::hole_edge(&profile::hole_edge(&snapshot, hole), hole, scenario.material.units)),
            solution,
            corner: magnified.iter().flat_map(|magnified| &magnified.places).find_map(plots::near_the_corner),
            bounds: snapshot.problem.cell().map(|_| MixtureBounds::of(&snapshot.problem)),
            magnified,
            remaining,
            is_draft: run.is_draft,
            inspection: view.inspect.and_then(|point| simulation.inspect(snapshot.fields.grid.node_at(point))),
            snapshot,
        }
    }

    pub fn answer<'a>(&'a self, checked: Option<&'a CheckedAnswer>) -> Answer<'a> {
        Answer {
            snapshot: &self.snapshot,
            solution: self.solution.as_ref(),
            checked,
            magnified: self.magnified.as_deref(),
        }
    }

    pub fn is_settled(&self) -> bool {
        self.route.has_settled(self.halt)
    }

    pub fn is_of_waves(&self) -> bool {
        self.snapshot.problem.scenario.is_dynamic()
    }

    pub fn needs_estimate(&self) -> bool {
        // A perturbation does not affect the steady state. It does affect waves, and the comparison lattices lack it.
        let can_be_repeated = self.is_settled() || !self.record.perturbed;
        !self.is_draft && can_be_repeated && ErrorEstimate::applies_to(&self.snapshot, self.route, self.halt)
    }

    /// Whether the run is still converging to a steady state.
    pub fn is_settling(&self) -> bool {
        let problem = &self.snapshot.problem;
        !self.is_draft && self.halt.is_none() && !problem.is_unstable() && problem.scenario.can(Ability::SolveDirectly)
    }

    /// Whether the answer came without any step, so that a plot against the step would be empty.
    pub fn has_no_steps(&self) -> bool {
        self.route == SolveRoute::DirectToSteady && self.step == 0
    }

    /// The end of the step axis, chosen so that the axis stays fixed while the error falls.
    pub fn axis_end(&self) -> f64 {
        let problem = &self.snapshot.problem;
        // Stepping a fine lattice to the end takes hours. On so long an axis, the curve would be too narrow to see.
        let reachable = if self.route == SolveRoute::FastForward {
            f64::INFINITY
        } else {
            300.0 * problem.steps_per_batch() as f64
        };
        let settling = if problem.scenario.can(Ability::PredictRate) { 8.0 } else { 1.0 } / problem.natural_rate();
        if self.halt.is_some() && self.route != SolveRoute::DirectToSteady {
            0.0
        } else {
            settling.min(4.0 * problem.expected_steps()).min(reachable)
        }
    }
}

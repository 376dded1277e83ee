//! The figures that are both shown and exported.

use super::State;
use super::background::job::ByIdentity;
use super::settings::Tab;
use crate::analysis::stability::parameters::MapRange;
use crate::figure::Figure;
use crate::figure::plots::charts;
use crate::figure::plots::maps;
use crate::figure::plots::studies;
use crate::figure::plots::timeline::Timeline;
use crate::figure::plots::wave_charts;
use crate::scheme::SchemeSettings;
use crate::scheme::optimum::ETildeSearch;
use crate::scheme::stability::FourierMode;
use crate::solver::{Ability, Problem};

impl State {
    pub(in crate::app) fn timeline(&self) -> Timeline {
        let timed = if self.layout.pseudo_time { self.solver.report.as_ref() } else { None };
        Timeline {
            is_logarithmic: self.layout.log_steps,
            time_step: timed.map(|report| report.snapshot.problem.time_step()),
        }
    }

    /// Whether the history is that of the norm H.
    pub(in crate::app) fn shows_norm(&self) -> bool {
        let problem = self.solver.report.as_ref().and_then(|report| report.snapshot.problem.as_static());
        self.layout.norm && self.layout.tab == Tab::Stability && problem.is_some_and(|problem| problem.has_norm())
    }

    pub(in crate::app) fn history_figure(&self) -> Option<Figure> {
        let report = self.solver.report.as_ref()?;
        let problem = &report.snapshot.problem;
        let history = &report.record.history;
        let Problem::Static(static_problem) = &**problem else {
            return wave_charts::histories(problem, history).into_iter().next();
        };
        let timeline = self.timeline();
        let mut figure = charts::history(history, &report.record.traces, problem.origin(), timeline, report.axis_end());
        if self.layout.tab != Tab::Stability {
            return Some(figure);
        }
        // Zoom to the latest change. After a long run, it would otherwise be too close to the right edge to see.
        if !timeline.is_logarithmic
            && let Some(mark) = history.marks.last()
        {
            let mark = mark.step as f64;
            let settling = 8.0 / static_problem.expected_rate().max(problem.natural_rate());
            let span = (report.step as f64 - mark).max(settling);
            // The jump to the seed would flatten the growth that follows it.
            let first = if report.record.is_seeded { mark + 1.0 } else { (mark - 0.3 * span).max(0.0) };
            let steps = [first, mark + 1.03 * span.max(10.0)];
            figure.axes[0].range = Some(steps.map(|step| timeline.of_step(history, step)));
        }
        let [steps, _] = figure.axes;
        Some(if self.shows_norm() {
            charts::norm(history, timeline, steps)
        } else {
            charts::growth(history, timeline, steps, [self.predicted_rate(), self.measured_rate()])
        })
    }

    /// The logarithm of the factor by which the residual of the run changes in a step.
    pub(in crate::app) fn measured_rate(&self) -> Option<f64> {
        let report = self.solver.report.as_ref()?;
        report.record.history.measured_rate(&report.snapshot.problem)
    }

    /// The logarithm of the growth factor per step that theory predicts for the run.
    pub(in crate::app) fn predicted_rate(&self) -> Option<f64> {
        let report = self.solver.report.as_ref()?;
        let problem = &report.snapshot.problem;
        let mode = self.theory.asymptotic_mode.result_for(&(ByIdentity(problem.clone()), report.record.perturbed));
        if problem.scenario.can(Ability::PredictRate) { mode.map(FourierMode::rate) } else { None }
    }

    /// The errors on the lattices of the study, with the present one marked.
    pub(in crate::app) fn convergence_figure(&self) -> Figure {
        let rows = self.study.rows();
        let resolution = self.scenario().resolution();
        let mut figure = self.study.figure();
        mark_present(&mut figure, self.study.against.at(resolution, rows), resolution);
        figure
    }

    pub(in crate::app) fn monitored_figure(&self) -> Figure {
        let resolution = self.scenario().resolution();
        let monitored = self.study.monitored(self.scenario(), &self.instruments);
        let mut figure = studies::monitored(self.study.rows(), monitored, &self.scenario().material);
        mark_present(&mut figure, Some(resolution as f64), resolution);
        figure
    }

    pub(in crate::app) fn stability_figure(&self) -> Option<Figure> {
        let (map, figure) = self.theory.map(self.theory.region)?;
        let mut figure = figure.clone();
        if self.layout.norm {
            maps::hatch_norm_region(&mut figure, map);
        }
        figure.series.extend(self.theory.trials().map(maps::trials).unwrap_or_default());
        Some(self.with_present_point(figure, self.theory.region))
    }

    pub(in crate::app) fn accuracy_figure(&self) -> Option<Figure> {
        let region = self.theory.region_on(Tab::Accuracy);
        let boundary = self.theory.map(region).map_or(&[][..], |(map, _)| &map.boundary);
        let figure = maps::accuracy(self.theory.accuracy.latest()?, boundary);
        Some(self.with_present_point(figure, region))
    }

    pub(in crate::app) fn along_e_tilde_figure(&self) -> Figure {
        let measured = &self.theory.measured;
        let points = measured.latest().map_or(&[][..], Vec::as_slice);
        let mut figure = charts::along_e_tilde(self.periodic_search(), self.layout.measure, points);
        let series = figure.series.iter_mut().find(|series| series.name.starts_with("measured"));
        if let Some((series, scenario)) = series.zip(measured.latest_key()) {
            series.name = format!("{}: N = {}", series.name, scenario.resolution());
        }
        figure.rules.extend(self.theory.point(self.scenario()).map(|point| (point.e_tilde, "present Ẽ".to_owned())));
        figure
    }

    /// The search for Ẽ at the present ν. It uses the periodic scheme, for which the error constants are derived.
    pub(in crate::app) fn periodic_search(&self) -> ETildeSearch {
        let scheme_settings = SchemeSettings { walls: false, ..self.scenario().scheme_settings() };
        ETildeSearch { scheme_settings, nu: self.scenario().material.planar_nu() }
    }

    /// Marks the present parameters on a map of `range`. A point outside the map is drawn faintly at its edge.
    pub(in crate::app) fn with_present_point(&self, mut figure: Figure, range: MapRange) -> Figure {
        figure.axes = maps::axes(range);
        if let Some(spot) = self.theory.setting(self.scenario()).map(|setting| range.point_of(setting)) {
            let at = [0, 1].map(|axis| spot[axis].clamp(range.ranges[axis][0], range.ranges[axis][1]));
            let opacity = if at == spot { 1.0 } else { 0.55 };
            figure.series.extend(maps::marker(at).map(|dot| dot.opacity(opacity)));
        }
        figure
    }
}

/// Marks the present resolution, and extends the axis to include the mark.
fn mark_present(figure: &mut Figure, place: Option<f64>, resolution: usize) {
    let Some(place) = place else { return };
    let axis = &figure.axes[0];
    let [low, high] = figure.window()[0];
    let margin = 0.05 * (high - low);
    let range = [low.min(axis.place(place) - margin), high.max(axis.place(place) + margin)];
    figure.axes[0].range = Some(range.map(|place| axis.value(place)));
    figure.rules.push((place, format!("present N = {resolution}")));
}

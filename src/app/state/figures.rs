//! The figures that are both shown and exported.

use super::State;
use super::settings::Tab;
use crate::analysis::plane::MapRange;
use crate::figure::{Figure, charts, maps};
use crate::scheme::optimum::NuLine;
use crate::scheme::stability::Mode;
use crate::scheme::{Point, Tuning};
use crate::solver::Ability;

impl State {
    pub(in crate::app) fn history_figure(&self) -> Option<Figure> {
        let report = self.lab.report.as_ref()?;
        let problem = &report.snapshot.problem;
        let history = &report.record.history;
        let log_steps = self.layout.log_steps;
        let mut figure =
            charts::history(history, &report.record.traces, problem.origin(), log_steps, report.axis_end());
        if self.layout.tab != Tab::Stability {
            return Some(figure);
        }
        // After a long run, the experiment that the user has just begun would be lost at the right edge.
        if let Some(mark) = history.marks.last().filter(|_| !log_steps) {
            let mark = mark.step as f64;
            let settling = 3.0 / problem.expected_rate().max(problem.natural_rate());
            let span = (report.step as f64 - mark).max(settling);
            figure.axes[0].range = Some([(mark - 0.3 * span).max(0.0), mark + 1.03 * span.max(10.0)]);
        }
        figure.series.extend(self.predicted_rate().and_then(|rate| charts::predicted_slope(history, rate)));
        Some(figure)
    }

    /// The growth per step that theory gives for the run, as a logarithm.
    pub(in crate::app) fn predicted_rate(&self) -> Option<f64> {
        let running = &self.lab.report.as_ref()?.snapshot.problem.scenario;
        self.theory.ruling.latest().filter(|_| running.can(Ability::PredictRate)).map(Mode::rate)
    }

    pub(in crate::app) fn stability_figure(&self) -> Option<Figure> {
        let (_, figure) = self.theory.map()?;
        Some(self.with_present_point(figure.clone(), self.theory.region))
    }

    pub(in crate::app) fn accuracy_figure(&self) -> Option<Figure> {
        let boundary = self.theory.map().map_or(&[][..], |(map, _)| &map.boundary);
        let figure = maps::accuracy(self.theory.accuracy.latest()?, boundary);
        Some(self.with_present_point(figure, self.theory.region))
    }

    pub(in crate::app) fn along_e_tilde_figure(&self) -> Figure {
        let measured = &self.theory.measured;
        let points = measured.latest().map_or(&[][..], Vec::as_slice);
        let mut figure = charts::along_e_tilde(self.periodic_line(), self.layout.measure, points);
        let series = figure.series.iter_mut().find(|series| series.name.starts_with("measured"));
        if let Some((series, scenario)) = series.zip(measured.latest_key()) {
            series.name = format!("{}: N = {}", series.name, scenario.lattice.resolution);
        }
        figure.rules.extend(self.theory.point(self.scenario()).map(|point| (point.e_tilde, "present Ẽ".to_owned())));
        figure
    }

    /// The present ν in the periodic scheme, to which the constants of the error belong.
    pub(in crate::app) fn periodic_line(&self) -> NuLine {
        let tuning = Tuning { walls: false, ..self.scenario().tuning() };
        NuLine { tuning, nu: self.scenario().material.planar_nu() }
    }

    /// A map of `range`. A point beyond it is drawn faintly at its edge.
    pub(in crate::app) fn with_present_point(&self, mut figure: Figure, range: MapRange) -> Figure {
        figure.axes[0].range = Some(range.e_tilde);
        figure.axes[1].range = Some(range.nu);
        if let Some(Point { e_tilde, nu }) = self.theory.point(self.scenario()) {
            let at = [e_tilde.clamp(range.e_tilde[0], range.e_tilde[1]), nu.clamp(range.nu[0], range.nu[1])];
            let opacity = if at == [e_tilde, nu] { 1.0 } else { 0.55 };
            figure.series.extend(maps::marker(at).map(|dot| dot.opacity(opacity)));
        }
        figure
    }
}

//! The plot of the error against the step.

use egui::{Rect, Ui};

use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::lab::Command;
use crate::app::settings::Tab;
use crate::figure::{Figure, charts};

impl App {
    pub(in crate::app) fn history_figure(&self) -> Option<Figure> {
        let report = self.lab.report.as_ref()?;
        let (record, origin) = (&report.record, report.snapshot.problem.origin());
        let mut figure =
            charts::history(&record.history, &record.traces, origin, self.layout.log_steps, report.axis_end());
        // After a long run, the experiment that the user has just begun would be lost at the right edge.
        let last_mark =
            record.history.marks.last().filter(|_| self.layout.tab == Tab::Stability && !self.layout.log_steps);
        if let Some(mark) = last_mark.map(|mark| mark.step as f64) {
            let span = (report.step as f64 - mark)
                .max(3.0 / report.snapshot.problem.expected_rate().max(report.snapshot.problem.diffusive_rate()));
            figure.axes[0].range = Some([(mark - 0.3 * span).max(0.0), mark + 1.03 * span.max(10.0)]);
        }
        let rate = self.predicted_rate().filter(|_| self.layout.tab == Tab::Stability);
        figure.series.extend(rate.and_then(|rate| charts::predicted_slope(&record.history, rate)));
        Some(figure)
    }

    /// The growth per step that theory gives for the run, as a logarithm. Walls are beyond it.
    pub(in crate::app) fn predicted_rate(&self) -> Option<f64> {
        let problem = &self.lab.report.as_ref()?.snapshot.problem;
        self.theory.ruling.latest().filter(|_| !problem.scenario.has_walls()).map(crate::scheme::stability::Mode::rate)
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui, rect: Rect) {
    let Some(figure) = app.history_figure() else { return };
    let (axis, is_periodic) = (figure.axes[0].clone(), !app.document.scenario.has_walls());
    let shown = app.plot(ui, rect, "Error history", figure, |app, ui| {
        app.action_button(ui, Action::LogSteps);
        if is_periodic && ui.available_width() > 480.0 && !app.presenting {
            ui.label(egui::RichText::new("Click the plot to go to a step").small().weak());
        }
    });
    match shown.picked().filter(|_| shown.response.clicked()) {
        Some([place, _]) if is_periodic => app.lab.send(Command::GoTo(axis.value(place).round() as u64)),
        Some(_) => {
            app.messages.tell("Going straight to a step needs a periodic body. Skip to steady works with walls too.");
        }
        None => {}
    }
    app.export_menu(&shown.response, Subject::History);
}

//! The Accuracy tab: a constant of the leading-order error over the plane, and along Ẽ beside the measured error.

use egui::{Button, Ui};

use super::stability::zoom_buttons;
use crate::analysis::plane::Measure;
use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::widgets::{columns, within};
use crate::figure::{Figure, charts, maps};
use crate::number::{round, typeset};
use crate::scenario::ETilde;
use crate::scheme::optimum::NuLine;
use crate::scheme::{Scheme, Tuning};

impl App {
    fn periodic_line(&self) -> NuLine {
        let scenario = &self.document.scenario;
        NuLine { tuning: Tuning { walls: false, ..scenario.tuning() }, nu: scenario.material.planar_nu() }
    }

    pub(in crate::app) fn accuracy_figure(&self) -> Option<Figure> {
        let boundary = self.theory.map().map_or(&[][..], |(map, _)| &map.boundary);
        let mut figure = maps::accuracy(self.theory.accuracy.latest()?, boundary);
        self.mark_point(&mut figure, self.theory.region);
        Some(figure)
    }

    pub(in crate::app) fn along_e_tilde_figure(&self) -> Figure {
        let mut figure = charts::along_e_tilde(
            self.periodic_line(),
            self.layout.measure,
            self.theory.measured.latest().map_or(&[], Vec::as_slice),
        );
        if let (Some(measured), Some(scenario)) = (
            figure.series.iter_mut().find(|series| series.name.starts_with("measured")),
            self.theory.measured.latest_key(),
        ) {
            measured.name = format!("{}: N = {}", measured.name, scenario.lattice.resolution);
        }
        figure
            .rules
            .extend(self.theory.point(&self.document.scenario).map(|point| (point.e_tilde, "present Ẽ".to_owned())));
        figure
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for measure in Measure::ALL {
            if ui
                .add(Button::selectable(app.layout.measure == measure, measure.symbol()))
                .on_hover_text(measure.meaning())
                .clicked()
            {
                app.layout.measure = measure;
            }
        }
        ui.add(egui::Separator::default().spacing(14.0));
        zoom_buttons(app, ui);
    });
    let rect = ui.available_rect_before_wrap();
    let is_narrow = rect.width() < 640.0;
    let (upper, lower) = rect.split_top_bottom_at_y(rect.bottom() - if is_narrow { 74.0 } else { 104.0 });
    let [plane, cut_rect] =
        if is_narrow { upper.split_top_bottom_at_fraction(0.52).into() } else { columns(upper, [1.0, 1.0]) };
    let (nu_line, measure) = (app.periodic_line(), app.layout.measure);
    if let Some(figure) = app.accuracy_figure() {
        app.map(ui, plane, &figure, Subject::AccuracyMap, |point| match measure.at(&nu_line.tuning, point).abs() {
            value if value.is_nan() => "no positive τ₃ and τ₄".to_owned(),
            value => format!("{} = {}", measure.symbol(), typeset(value, 3)),
        });
    }
    let shown = app.plot(ui, cut_rect, "Cut along Ẽ", app.along_e_tilde_figure(), |_, _| {});
    if let Some([place, _]) = shown.picked() {
        app.document.scenario.lattice.e_tilde = ETilde::Value(round(10f64.powf(place), 3));
    }
    app.export_menu(&shown.response, Subject::AlongETilde);
    ui.painter().hline(lower.x_range(), lower.top() + 4.0, ui.visuals().widgets.noninteractive.bg_stroke);
    within(ui, "summary", lower.with_min_y(lower.top() + 10.0), |ui| {
        egui::ScrollArea::vertical().show(ui, |ui| summary(app, ui, nu_line))
    });
}

fn summary(app: &mut App, ui: &mut Ui, nu_line: NuLine) {
    let best = app.theory.assessment.latest().and_then(|assessment| assessment.best);
    let name = nu_line.tuning.estimate_name();
    let mut text = match best {
        _ if app.document.scenario.has_walls() => {
            "These constants describe a periodic body. Walls add errors of their own, so no Ẽ is recommended here."
                .to_owned()
        }
        Some(best) if best.set_by_stability => format!(
            "Stability, not accuracy, sets the best Ẽ = {}: {name} is smaller where the scheme is unstable.",
            typeset(best.e_tilde, 4)
        ),
        Some(best) => format!(
            "{name} is least at Ẽ = {}, which is stable. The measured \
             error depends on the problem, so its dip can lie elsewhere.",
            typeset(best.e_tilde, 4)
        ),
        None => "No Ẽ is stable with this ν and these rates.".to_owned(),
    };
    if nu_line.tuning.scheme == Scheme::FourthOrder {
        text += " In the grey region the fourth-order scheme has no positive \
         rates; the dashed line bounds where they exist and are stable.";
    }
    ui.horizontal_wrapped(|ui| {
        app.offer(ui, Action::BestETilde, Button::new("★ Use the best Ẽ"));
        ui.label(text);
    });
    let Some(point) = app.theory.point(&app.document.scenario).filter(|point| nu_line.tuning.rates(*point).is_some())
    else {
        return;
    };
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for measure in Measure::ALL {
            // The fourth-order scheme cancels two of them, down to round-off.
            let value = Some(measure.at(&nu_line.tuning, point)).filter(|value| value.abs() > 1e-14).unwrap_or(0.0);
            let entry = format!("{} = {}", measure.symbol().trim_matches('|'), typeset(value, 3));
            ui.add(egui::Label::new(entry).extend()).on_hover_text(measure.meaning());
        }
    });
}

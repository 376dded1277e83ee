//! The Stability tab: the map and the spectrum above, and the run that tests them below.

use std::f64::consts::PI;

use egui::{Id, Rect, RichText, Ui};

use super::{history, picture};
use crate::analysis::plane::{Cell, MapRange};
use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::widgets::number::pair;
use crate::app::widgets::{columns, symbol, within};
use crate::figure::colour::Ink;
use crate::figure::{Figure, Series, maps};
use crate::number::{round, typeset};
use crate::scenario::Bounds;
use crate::solver::Perturbation;

impl App {
    pub(in crate::app) fn stability_figure(&self) -> Option<Figure> {
        let mut figure = self.theory.map()?.1.clone();
        self.mark_point(&mut figure, self.theory.region);
        Some(figure)
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    // A narrow window shows the map and the spectrum in turn.
    let (is_narrow, id) = (ui.available_width() < 900.0, Id::unique("shows spectrum"));
    let mut shows_spectrum = is_narrow && ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.horizontal_wrapped(|ui| {
        if is_narrow {
            ui.selectable_value(&mut shows_spectrum, false, "Map");
            ui.selectable_value(&mut shows_spectrum, true, "Spectrum");
            ui.separator();
        }
        if !shows_spectrum {
            zoom_buttons(app, ui);
        }
        if !is_narrow || shows_spectrum {
            ui.horizontal(|ui| wave_controls(app, ui));
        }
    });
    ui.data_mut(|data| data.insert_temp(id, shows_spectrum));
    let (upper, lower) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.54);
    if shows_spectrum {
        let [waves, rest] = columns(upper, [1.3, 1.0]);
        let (eigenvalues, ray) = rest.split_top_bottom_at_fraction(0.5);
        spectrum(app, ui, [waves, eigenvalues, ray]);
    } else if is_narrow {
        map(app, ui, upper);
    } else {
        let [plane, waves, rest] = columns(upper, [1.95, 1.45, 1.0]);
        let (eigenvalues, ray) = rest.split_top_bottom_at_fraction(0.5);
        map(app, ui, plane);
        spectrum(app, ui, [waves, eigenvalues, ray]);
    }
    ui.painter().hline(lower.x_range(), lower.top() + 2.0, ui.visuals().widgets.noninteractive.bg_stroke);
    let lower = within(ui, "experiment", lower.with_min_y(lower.top() + 8.0), |ui| {
        ui.horizontal_wrapped(|ui| experiment(app, ui));
        ui.available_rect_before_wrap()
    });
    let [plot, field] = columns(lower, [if lower.width() < 600.0 { 1.2 } else { 1.9 }, 1.0]);
    history::show(app, ui, plot);
    app.layout.stability_panel = picture::show(app, ui, field, app.layout.stability_panel, None);
}

pub(super) fn zoom_buttons(app: &mut App, ui: &mut Ui) {
    app.offer(ui, Action::ResetZoom, egui::Button::selectable(app.theory.region == MapRange::WHOLE, "Whole plane"));
    app.action_button(ui, Action::Lobe);
}

fn wave_controls(app: &mut App, ui: &mut Ui) {
    ui.add_space(12.0);
    symbol(
        ui,
        "k/π",
        "The wave vector whose eigenvalues λ are shown. A step multiplies \
         a mode by its λ. You can also click the plane of waves",
    );
    let before = crate::geometry::Vector::from(app.theory.shown_wave().map(|k| round(k / PI, 3)));
    let mut k = before;
    pair(ui, "Wave number", &mut k, [Bounds::closed(0.0, 1.0); 2]);
    if k != before {
        app.theory.wave = Some((k * PI).into());
    }
    if app.theory.wave.is_some() && ui.button("Follow the worst").clicked() {
        app.theory.wave = None;
    }
}

fn map(app: &mut App, ui: &Ui, rect: Rect) {
    let (Some(figure), tuning) = (app.stability_figure(), app.document.scenario.tuning()) else { return };
    app.map(ui, rect, &figure, Subject::StabilityMap, |point| match Cell::at(&tuning, point) {
        Cell::Stable { estimate } => format!("stable, {} = {}", tuning.estimate_name(), typeset(estimate, 3)),
        Cell::Unstable { radius } => format!("unstable, radius {radius:.6}"),
        Cell::NoRates => "no positive τ₃ and τ₄".to_owned(),
    });
}

fn spectrum(app: &mut App, ui: &Ui, rects: [Rect; 3]) {
    let Some(mut figures) = app.theory.spectrum.latest().cloned() else { return };
    let k = app.theory.shown_wave().map(|k| k / PI);
    let reach = k[0].max(k[1]).max(1e-9);
    figures[0].series.push(Series::new(Ink::Black, [[0.0; 2], k.map(|part| part / reach)]).weight(0.6).opacity(0.7));
    figures[0].series.extend(maps::marker(k));
    for (index, (figure, rect)) in figures.iter().zip(rects).enumerate() {
        let subject = Subject::Spectrum(index);
        let shown = app.canvas(ui, rect, figure, &subject.label(), false);
        if let Some(place) = shown.picked().filter(|_| index == 0) {
            app.theory.wave = Some(place.map(|part| (part.clamp(0.0, 1.0) * 100.0).round() / 100.0 * PI));
        }
        app.export_menu(&shown.response, subject);
        shown.response.on_hover_text(
            [
                "How much each wave grows or decays in a step. Click to choose the wave k",
                "A step multiplies each mode of the wave k by its eigenvalue λ. Outside the circle it grows",
                "The size of each eigenvalue, from the longest waves to the shortest in the direction of k",
            ][index],
        );
    }
}

fn experiment(app: &mut App, ui: &mut Ui) {
    ui.weak("Perturb");
    for kind in [Perturbation::Noise, Perturbation::WorstMode] {
        app.action_button(ui, Action::Perturb(kind));
    }
    let measured = app.lab.report.as_ref().and_then(|report| report.record.history.measured_rate());
    let words = |rate: Option<f64>, missing: &str| {
        rate.map_or(missing.to_owned(), |rate| {
            format!("{} {}", if rate > 0.0 { "growth" } else { "decay" }, typeset(rate.abs(), 3))
        })
    };
    let meaning = "The natural logarithm of the factor by which the residual changes in a step";
    ui.add_space(10.0);
    for (label, value, colour) in [
        ("Predicted per step:", words(app.predicted_rate(), "none with walls"), Ink::Purple),
        ("measured:", words(measured, "not yet"), Ink::Green),
    ] {
        let text = RichText::new(format!("{label} {value}")).color(crate::app::style::ink(ui, colour));
        ui.add(egui::Label::new(text).extend()).on_hover_text(meaning);
    }
}

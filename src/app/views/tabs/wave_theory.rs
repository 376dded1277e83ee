//! The Stability and Accuracy tabs for waves.

use std::f64::consts::{FRAC_PI_4, PI};

use egui::{CursorIcon, Label, Rect, RichText, Ui};

use super::picture;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::analyses::wave_theory::WaveFigure;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::settings::PictureSlot;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::ShownFigure;
use crate::app::widgets::number::number;
use crate::app::widgets::style::ink;
use crate::app::widgets::{columns, symbol, within};
use crate::figure::plots::wave_maps::{PLANE, WAVELENGTHS};
use crate::figure::render::colour::Ink;
use crate::number::{per_cent, round, typeset};
use crate::scenario::Bounds;
use crate::scheme::waves::WaveScheme;
use crate::solver::Perturbation;

/// In a narrower tab, the plot of the eigenvalues is left out.
const LEAST_WIDTH_FOR_THREE: f32 = 900.0;

fn canvas(view: &ViewContext, ui: &mut Ui, rect: Rect, which: WaveFigure) -> Option<ShownFigure> {
    let figure = view.state.wave_figure(which)?;
    let shown = view.dimmed_if_stale(ExportSubject::OfWaves(which).output(), ui, |ui| {
        view.painter.zoomable(ui, rect, &figure, which.words().1)
    });
    view.export_menu(&shown.response, ExportSubject::OfWaves(which));
    Some(shown)
}

fn plot(view: &ViewContext, ui: &mut Ui, rect: Rect, which: WaveFigure) -> Option<ShownFigure> {
    let figure = view.state.wave_figure(which)?;
    let plot = |ui: &mut Ui| view.painter.plot(ui, rect, which.words().1, figure, |_| {});
    let shown = view.dimmed_if_stale(ExportSubject::OfWaves(which).output(), ui, plot);
    view.export_menu(&shown.response, ExportSubject::OfWaves(which));
    Some(shown)
}

pub(in crate::app) fn stability(view: &ViewContext, ui: &mut Ui) {
    let (upper, lower) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.52);
    let has_three = upper.width() >= LEAST_WIDTH_FOR_THREE;
    let [plane, branches, eigenvalues] = columns(upper, [1.8, 1.15, if has_three { 1.0 } else { 0.0 }]);
    map(view, ui, plane);
    if let Some(shown) = canvas(view, ui, branches, WaveFigure::Branches) {
        if let Some([k, _]) = shown.picked() {
            view.send(Command::SetWave(Some([PI * round(k.clamp(0.0, 1.0), 3), 0.0])));
        }
        shown.response.on_hover_text("Each dot is a mode of the wave k, and red ones grow. Click to choose k");
    }
    if let Some(shown) = has_three.then(|| canvas(view, ui, eigenvalues, WaveFigure::Eigenvalues)).flatten() {
        shown.response.on_hover_text(
            "A step multiplies each mode by its eigenvalue λ. On the circle it neither grows nor decays",
        );
    }

    ui.painter().hline(lower.x_range(), lower.top() + 2.0, ui.visuals().widgets.noninteractive.bg_stroke);
    let lower = within(ui, "experiment", lower.with_min_y(lower.top() + 8.0), |ui| {
        ui.horizontal_wrapped(|ui| experiment(view, ui));
        ui.available_rect_before_wrap()
    });
    let [energy, field] = columns(lower, [1.7, 1.0]);
    plot(view, ui, energy, WaveFigure::Energy);
    picture::show(view, ui, field, PictureSlot::BesideTheMap);
}

fn map(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(shown) = canvas(view, ui, rect, WaveFigure::Map) else { return };
    if let Some([courant, nu]) = shown.picked() {
        view.edit(|scenario| {
            let material = &mut scenario.material;
            let nu = round(material.nu_from_planar((100.0 * nu).round().clamp(-99.0, 99.0) / 100.0), 4) + 0.0;
            material.nu = Bounds::nu(material.plane).admit(nu).unwrap_or(material.nu);
            scenario.waves.get_or_insert_default().courant = ((1e3 * courant).round() / 1e3).clamp(0.01, PLANE[0][1]);
        });
    }
    shown.response.on_hover_cursor(CursorIcon::Crosshair).on_hover_text("Click or drag to move the point");
}

fn experiment(view: &ViewContext, ui: &mut Ui) {
    ui.weak("Perturb");
    for kind in [Perturbation::Noise, Perturbation::WorstMode] {
        view.action_button(ui, Action::Perturb(kind));
    }
    let Some(report) = view.report().filter(|report| report.is_of_waves() && !view.is_out_of_date(Computation::Run))
    else {
        return;
    };
    let predicted = report.snapshot.problem.growth_rate();
    let measured = view.state.measured_rate();
    let none_measured = if predicted.is_some() || report.step == 0 { "not yet" } else { "no growth" };
    ui.add_space(10.0);
    for (label, rate, missing, colour) in [
        ("Predicted per step:", predicted, "no growth", Ink::Purple),
        ("measured:", measured, none_measured, Ink::Green),
    ] {
        let value = rate.map_or(missing.to_owned(), |rate| format!("growth {}", typeset(rate, 3)));
        ui.add(Label::new(RichText::new(format!("{label} {value}")).color(ink(ui, colour))).extend())
            .on_hover_text("The natural logarithm of the factor by which the amplitude changes in a step");
    }
}

pub(in crate::app) fn accuracy(view: &ViewContext, ui: &mut Ui) {
    let mut nodes = view.state.wave_theory.wavelength;
    ui.horizontal(|ui| {
        symbol(ui, "Nodes a wavelength", "The length of the wave on the left plot. You can also click the right one");
        if number(ui, "Nodes a wavelength", &mut nodes, Bounds::closed(WAVELENGTHS[0], WAVELENGTHS[1])) {
            view.send(Command::SetWavelength(nodes));
        }
    });
    let rect = ui.available_rect_before_wrap();
    let (upper, lower) = rect.split_top_bottom_at_y(rect.bottom() - 62.0);
    let [left, right] = columns(upper, [1.0, 1.0]);
    plot(view, ui, left, WaveFigure::ByDirection);
    if let Some([place, _]) = plot(view, ui, right, WaveFigure::ByLength).and_then(|shown| shown.picked()) {
        view.send(Command::SetWavelength(round(10f64.powf(place), 2).clamp(WAVELENGTHS[0], WAVELENGTHS[1])));
    }

    let scenario = view.state.scenario();
    let scheme = WaveScheme::new(scenario.waves.unwrap_or_default().courant, scenario.material.planar_nu());
    let lag = -scheme.dispersion(nodes, FRAC_PI_4).s;
    let summary = format!(
        "On the lattice short waves are slow, and most so S waves along a diagonal: by {} here, or a tenth of a wave after {} \
         wavelengths. Twice the nodes leave a quarter of that. On this lattice such a wave is {} long.",
        per_cent(lag, 2),
        typeset(0.1 / lag, 2),
        typeset(nodes * scenario.spacing(), 3)
    );
    ui.painter().hline(lower.x_range(), lower.top() + 4.0, ui.visuals().widgets.noninteractive.bg_stroke);
    within(ui, "summary", lower.with_min_y(lower.top() + 10.0), |ui| ui.add(Label::new(summary).wrap()));
}

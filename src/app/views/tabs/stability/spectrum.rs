//! The second view of the Stability tab: every wave, and the eigenvalues of one.

use std::f64::consts::PI;

use egui::{Rect, Ui};

use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::views::ViewContext;
use crate::app::widgets::number::pair;
use crate::app::widgets::plot::read_curves;
use crate::app::widgets::{columns, symbol};
use crate::figure::Series;
use crate::figure::plots::maps;
use crate::figure::render::colour::Ink;
use crate::geometry::Vector;
use crate::number::round;
use crate::scenario::{Bounds, Dimension};

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    // Without valid relaxation rates there is no spectrum, and the previous one must not stay on the screen.
    if view.state.theory.finding().is_none() {
        return;
    }
    let (upper, lower) = rect.split_top_bottom_at_fraction(0.6);
    let [eigenvalues, close_up] = columns(upper, [1.0; 2]);
    let [waves, ray] = columns(lower, [1.0; 2]);
    view.dimmed_if_stale(Computation::Spectrum, ui, |ui| draw(view, ui, [waves, eigenvalues, ray, close_up]));
}

pub(super) fn choose_wave(view: &ViewContext, ui: &mut Ui) {
    ui.add_space(12.0);
    symbol(
        ui,
        "k/π",
        "The wave vector whose eigenvalues λ are shown. A step multiplies \
         a mode by its λ. You can also click the plane of waves",
    );
    let before = Vector::from(view.state.theory.shown_wave().map(|k| round(k / PI, 3)));
    let mut k = before;
    pair(ui, "Wave number", &mut k, [Bounds::closed(0.0, 1.0); 2], Dimension::Pure);
    if k != before {
        view.send(Command::SetWave(Some((k * PI).into())));
    }
    if view.state.theory.wave.is_some() && ui.button("Follow the slowest").clicked() {
        view.send(Command::SetWave(None));
    }
}

fn draw(view: &ViewContext, ui: &mut Ui, rects: [Rect; 4]) {
    let Some(mut figures) = view.state.theory.spectrum.latest().cloned() else { return };
    let k = view.state.theory.shown_wave().map(|k| k / PI);
    let reach = k[0].max(k[1]).max(1e-9);
    figures[0].series.push(Series::new(Ink::Black, [[0.0; 2], k.map(|part| part / reach)]).weight(0.6).opacity(0.7));
    figures[0].series.extend(maps::marker(k));
    for (index, (figure, rect)) in figures.iter().zip(rects).enumerate() {
        let subject = ExportSubject::Spectrum(index);
        let shown = view.painter.zoomable(ui, rect, figure, &subject.label());
        if index == 0
            && let Some(place) = shown.picked()
        {
            view.send(Command::SetWave(Some(place.map(|part| (part.clamp(0.0, 1.0) * 100.0).round() / 100.0 * PI))));
        }
        view.export_menu(&shown.response, subject);
        if subject == ExportSubject::Spectrum(2) {
            read_curves(ui, figure, &shown);
            continue;
        }
        shown.response.on_hover_text(
            [
                "How much each wave grows or decays in a step. Click to choose the wave k",
                "A step multiplies each mode of the wave k by its eigenvalue λ. Outside the circle it grows",
            ][index.min(1)],
        );
    }
}

//! What the maps share: picking a point, and zooming.

use egui::{CursorIcon, Rect, Ui};

use super::ViewContext;
use crate::analysis::stability::parameters::{MapParameter, MapPoint, MapRange, ParameterSet};
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::widgets::canvas::ShownFigure;
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::readout;
use crate::figure::plots::maps;
use crate::figure::{Figure, ViewRange};
use crate::number::round;

/// About this many positions along an axis can be picked with the mouse.
const PLACES: f64 = 150.0;

fn window(region: MapRange) -> ViewRange {
    let axes = maps::axes(region);
    [0, 1].map(|axis| region.ranges[axis].map(|value| axes[axis].place(value)))
}

/// The value at a place along an axis, with no more digits than the map can show.
fn value_at(parameter: MapParameter, place: f64, [low, high]: [f64; 2]) -> f64 {
    let exponent = ((high - low) / PLACES).log10().floor();
    if parameter.is_logarithmic() {
        return round(10f64.powf(place), (1.0 - exponent) as usize);
    }
    let unit = 10f64.powf(exponent);
    // The end points of the ranges of ν and θ are not allowed values.
    let [least, most] = parameter.range();
    round(((place / unit).round() * unit).clamp(least + unit, most - unit), 12) + 0.0
}

fn map_point_at(place: [f64; 2], region: MapRange) -> MapPoint {
    [0, 1].map(|axis| value_at(region.parameters[axis], place[axis], window(region)[axis]))
}

/// A click or a drag on a map sets the scenario's parameters to the values at that point.
pub(super) fn pick_point(view: &ViewContext, shown: &ShownFigure, range: MapRange) {
    if let Some([x, y]) = shown.picked().map(|place| map_point_at(place, range)) {
        view.send(Command::SetMapParameters([(range.parameters[0], x), (range.parameters[1], y)]));
    }
}

/// A large map. `describe` says what it shows at a point.
pub(super) fn map(
    view: &ViewContext,
    ui: &mut Ui,
    rect: Rect,
    figure: &Figure,
    subject: ExportSubject,
    describe: impl Fn(ParameterSet) -> String,
) {
    let state = view.state;
    let range = state.theory.region_on(state.layout.tab);
    let shown = view.painter.canvas(ui, rect, figure, &subject.label());
    pick_point(view, &shown, range);
    if let Some(zoom) = navigate(&shown.response, &shown.frame, window(range.zoomed_out()), 1000.0) {
        let values = |window: ViewRange| [0, 1].map(|axis| window[axis].map(|place| figure.axes[axis].value(place)));
        let zoomed = zoom.map(|window| MapRange { ranges: values(window), ..range });
        view.send(Command::SetMapRange(zoomed.unwrap_or(range.zoomed_out())));
    }
    let hovered = shown.hovered().zip(shown.response.hover_pos());
    if !shown.response.dragged()
        && let Some((place, pointer)) = hovered
    {
        let rest =
            state.theory.setting(state.scenario()).unwrap_or(ParameterSet::of(state.scenario().scheme_settings()));
        let setting = range.setting(rest, map_point_at(place, range));
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        readout(ui.ctx(), pointer, &format!("{}\n{}", setting.in_words(range.parameters, 9), describe(setting)));
    }
    view.export_menu(&shown.response, subject);
}

pub(super) fn zoom_buttons(view: &ViewContext, ui: &mut Ui) {
    let region = view.state.theory.region_on(view.state.layout.tab);
    view.action_button(ui, Action::Lobe);
    let whole = egui::Button::new("Whole plane");
    ui.add_enabled_ui(region != region.zoomed_out(), |ui| view.action_widget(ui, Action::ResetZoom, whole));
}

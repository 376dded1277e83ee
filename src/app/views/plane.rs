//! What the maps of the (Ẽ, ν) plane share: picking a point, and zooming.

use egui::{CursorIcon, Rect, Ui};

use super::Viewer;
use crate::analysis::plane::MapRange;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::Subject;
use crate::app::widgets::canvas::Shown;
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::readout;
use crate::figure::{Figure, Window};
use crate::number::{round, typeset};
use crate::scheme::Point;

fn window(region: MapRange) -> Window {
    [region.e_tilde.map(f64::log10), region.nu]
}

/// The point at a place on a map, with no more digits than the map can show.
fn point_at([log_e, nu]: [f64; 2], region: MapRange) -> Point {
    let [x, y] = window(region).map(|[low, high]| ((high - low) / 150.0).log10().floor());
    let unit = 10f64.powf(y);
    let nu = round((nu / unit).round() * unit, 12).clamp(-1.0 + unit, 1.0 - unit);
    Point { e_tilde: round(10f64.powf(log_e), (1.0 - x) as usize), nu: round(nu, 12) + 0.0 }
}

/// A click or a drag on a map moves the scenario there.
pub(super) fn pick_point(viewer: &Viewer, shown: &Shown, range: MapRange) {
    if let Some(place) = shown.picked() {
        viewer.send(Command::SetPoint(point_at(place, range)));
    }
}

/// A large map. `describe` says what it shows at a point.
pub(super) fn map(
    viewer: &Viewer,
    ui: &Ui,
    rect: Rect,
    figure: &Figure,
    subject: Subject,
    describe: impl Fn(Point) -> String,
) {
    let range = viewer.state.theory.region;
    let shown = viewer.easel.canvas(ui, rect, figure, &subject.label());
    pick_point(viewer, &shown, range);
    if let Some(zoom) = navigate(&shown.response, &shown.frame, window(MapRange::WHOLE), 1000.0) {
        let zoomed = |[log_e, nu]: Window| MapRange { e_tilde: log_e.map(|place| 10f64.powf(place)), nu };
        viewer.send(Command::SetMapRange(zoom.map_or(MapRange::WHOLE, zoomed)));
    }
    let hovered = shown.hovered().zip(shown.response.hover_pos());
    if let Some((place, pointer)) = hovered.filter(|_| !shown.response.dragged()) {
        let point = point_at(place, range);
        let text = format!("Ẽ = {}, ν = {}\n{}", typeset(point.e_tilde, 7), typeset(point.nu, 9), describe(point));
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        readout(ui.ctx(), pointer, &text);
    }
    viewer.export_menu(&shown.response, subject);
}

pub(super) fn zoom_buttons(viewer: &Viewer, ui: &mut Ui) {
    viewer.offer(
        ui,
        Action::ResetZoom,
        egui::Button::selectable(viewer.state.theory.region == MapRange::WHOLE, "Whole plane"),
    );
    viewer.action_button(ui, Action::Lobe);
}

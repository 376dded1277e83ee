//! What the maps of the (Ẽ, ν) plane share: the present point, picking another, and zooming.

use egui::{CursorIcon, Rect, Ui};

use super::picture::readout;
use crate::analysis::plane::MapRange;
use crate::app::App;
use crate::app::export::Subject;
use crate::app::widgets::canvas::Shown;
use crate::app::widgets::navigate::navigate;
use crate::figure::{Figure, Window, maps};
use crate::number::{round, typeset};
use crate::scenario::{Bounds, ETilde};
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

impl App {
    /// A point beyond the region is drawn faintly at its edge.
    pub(super) fn mark_point(&self, figure: &mut Figure, region: MapRange) {
        (figure.axes[0].range, figure.axes[1].range) = (Some(region.e_tilde), Some(region.nu));
        let Some(Point { e_tilde, nu }) = self.theory.point(&self.document.scenario) else { return };
        let at = [e_tilde.clamp(region.e_tilde[0], region.e_tilde[1]), nu.clamp(region.nu[0], region.nu[1])];
        figure.series.extend(maps::marker(at).map(|dot| dot.opacity(if at == [e_tilde, nu] { 1.0 } else { 0.55 })));
    }

    pub(super) fn pick_point(&mut self, shown: &Shown, region: MapRange) {
        let Some(point) = shown.picked().map(|place| point_at(place, region)) else { return };
        let scenario = &mut self.document.scenario;
        // Plane strain reaches only the part of the plane above −½.
        let nu = round(scenario.material.nu_from_planar(point.nu), 8);
        scenario.material.nu = Bounds::nu(scenario.material.plane).admit(nu).unwrap_or(if point.nu < 0.0 {
            -0.99
        } else {
            scenario.material.nu
        });
        scenario.lattice.e_tilde = ETilde::Value(point.e_tilde);
    }

    /// A large map. `describe` says what it shows at a point.
    pub(super) fn map(
        &mut self,
        ui: &Ui,
        rect: Rect,
        figure: &Figure,
        subject: Subject,
        describe: impl Fn(Point) -> String,
    ) {
        let (shown, region) = (self.canvas(ui, rect, figure, &subject.label(), false), self.theory.region);
        self.pick_point(&shown, region);
        if let Some(zoom) = navigate(&shown.response, &shown.frame, window(MapRange::WHOLE), 1000.0) {
            self.theory.region = zoom
                .map_or(MapRange::WHOLE, |[log_e, nu]| MapRange { e_tilde: log_e.map(|place| 10f64.powf(place)), nu });
        }
        if let Some((place, pointer)) =
            shown.hovered().zip(shown.response.hover_pos()).filter(|_| !shown.response.dragged())
        {
            let point = point_at(place, region);
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            readout(
                ui.ctx(),
                pointer,
                &format!("Ẽ = {}, ν = {}\n{}", typeset(point.e_tilde, 7), typeset(point.nu, 9), describe(point)),
            );
        }
        self.export_menu(&shown.response, subject);
    }
}

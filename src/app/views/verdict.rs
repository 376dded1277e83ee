//! The small map and the verdict in words.

use egui::{Button, RichText, Ui, vec2};

use crate::analysis::plane::MapRange;
use crate::app::App;
use crate::app::actions::Action;
use crate::app::style::ink;
use crate::figure::colour::Ink;
use crate::number::{grouped, round};
use crate::scheme::stability::{Mode, Verdict};

fn tenfold(mode: Mode) -> String {
    match round(mode.steps_per_tenfold(), 2) {
        steps if steps < 1.5 => "tenfold or more with each step".to_owned(),
        steps => format!("tenfold every {} steps", grouped(steps.round() as u64)),
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    let (assessment, has_walls) = (app.theory.assessment.latest().copied(), app.document.scenario.has_walls());
    let (word, colour, reason) =
        match assessment.map(|assessment| assessment.found.map(|found| (found.verdict(), found))) {
            None => ("", Ink::Muted, String::new()),
            Some(None) => ("No rates here", Ink::Red, "This scheme has no usable rates at this Ẽ and ν.".to_owned()),
            Some(Some((Verdict::Stable, _))) if has_walls => {
                ("Stable in the bulk", Ink::Green, "No wave grows. The map leaves the walls out.".to_owned())
            }
            Some(Some((Verdict::Stable, _))) => ("Stable", Ink::Green, "No wave grows, on any lattice.".to_owned()),
            Some(Some((Verdict::StableOnThisLattice, found))) => (
                "Stable on this lattice only",
                Ink::Orange,
                format!("Others hold a wave that grows {}.", tenfold(found.worst)),
            ),
            Some(Some((Verdict::Unstable, found))) => {
                ("Unstable", Ink::Red, format!("A wave grows {}.", tenfold(found.on_lattice)))
            }
        };
    ui.horizontal_top(|ui| {
        let side = (0.37 * ui.available_width()).round();
        let (_, rect) = ui.allocate_space(vec2(side, side));
        small_map(app, ui, rect);
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.add(egui::Label::new(RichText::new(word).size(14.5).color(ink(ui, colour))).wrap());
            ui.add(egui::Label::new(RichText::new(reason).small()).wrap());
            if let Some(e_tilde) = assessment.and_then(|assessment| assessment.nearest_stable) {
                app.offer(ui, Action::NearestStable, Button::new(format!("Use Ẽ = {e_tilde}")));
            }
        });
    });
}

fn small_map(app: &mut App, ui: &Ui, rect: egui::Rect) {
    let Some((_, figure)) = app.theory.overview.latest() else { return };
    let mut figure = figure.clone();
    figure.labels.clear();
    for series in &mut figure.series {
        series.weight *= 0.6;
    }
    app.mark_point(&mut figure, MapRange::WHOLE);
    let shown = app.canvas(ui, rect, &figure, "Small stability map", true);
    app.pick_point(&shown, MapRange::WHOLE);
    shown.response.on_hover_cursor(egui::CursorIcon::Crosshair).on_hover_text(
        "Ẽ across and ν upwards. Red is unstable, and pale is accurate. Click or drag to move the point.",
    );
}

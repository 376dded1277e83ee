//! The list of keys, and the About dialog. Each function returns whether its dialog should close.

use std::time::Duration;

use egui::{Grid, RichText, ScrollArea, Ui};

use crate::app::action;
use crate::solver::instruction_set;

const POINTER: [(&str, &str); 15] = [
    ("Drag on a picture", "Use the chosen tool"),
    ("Click a wall, corner, hole or force", "Change it, or type its values"),
    ("Drag along a wall", "Load or hold a segment of it"),
    ("Drag away from a wall", "Put a point load on it"),
    ("Drag a corner", "Move it; with Shift, without snapping"),
    ("Drag an arrow's tip, middle or ring", "Aim, move or resize a force"),
    ("Drag a hole's middle or edge", "Move or resize it"),
    ("Wheel", "Zoom a picture, map or plot"),
    ("Right drag", "Pan when zoomed"),
    ("Right click", "Copy or export a picture, a plot or a table"),
    ("Right click on a number", "Sweep it"),
    ("Click the history", "Go to that step"),
    ("Tab, Shift+Tab", "Move between controls"),
    ("Arrow keys", "Move the focused slider"),
    ("Esc", "Leave a control, box or presentation"),
];

pub(super) fn keys(ui: &mut Ui) -> bool {
    let screen = ui.ctx().content_rect().size();
    ui.set_width((screen.x - 90.0).min(700.0));
    ui.heading("Keys and mouse");
    let keys: Vec<_> = action::all()
        .filter_map(|action| Some((ui.ctx().format_shortcut(&action.shortcut()?), action.words().0)))
        .collect();
    let height = (screen.y - 170.0).clamp(100.0, 560.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        Grid::new("keys").striped(true).min_row_height(17.0).spacing([14.0, 3.0]).show(ui, |ui| {
            let rows = keys.len().div_ceil(3);
            for row in 0..rows {
                for (key, label) in keys.iter().skip(row).step_by(rows) {
                    ui.weak(key);
                    ui.label(*label);
                }
                ui.end_row();
            }
        });
        ui.separator();
        Grid::new("pointer").striped(true).min_row_height(17.0).spacing([14.0, 3.0]).show(ui, |ui| {
            for (gesture, effect) in POINTER {
                ui.weak(gesture);
                ui.label(effect);
                ui.end_row();
            }
        });
    });
    ui.button("Close").clicked()
}

pub(super) fn about(ui: &mut Ui, frame_time: Duration) -> bool {
    ui.heading(concat!("Elastolab ", env!("CARGO_PKG_VERSION")));
    ui.label(
        "A laboratory for the lattice Boltzmann scheme for two-dimensional \
     linear elasticity of O. Boolakee, M. Geier and L. De Lorenzis:",
    );
    ui.label("“A new lattice Boltzmann scheme for linear elastic solids: periodic problems”");
    ui.label(
        "“Dirichlet and Neumann boundary conditions for a lattice \
         Boltzmann scheme for linear elastic solids on arbitrary domains”",
    );
    ui.label("“Lattice Boltzmann for linear elastodynamics: periodic problems and Dirichlet boundary conditions”");
    ui.separator();
    let evaluator = format!(
        "The solver uses {} on {} threads. Laying out a frame takes {:.1} ms.",
        instruction_set(),
        rayon::current_num_threads(),
        1e3 * frame_time.as_secs_f64()
    );
    ui.label(RichText::new(evaluator).small().weak());
    ui.label(RichText::new("Licensed under MIT or Apache-2.0. The font is DejaVu Sans.").small().weak());
    ui.collapsing("The font's licence", |ui| {
        ScrollArea::vertical()
            .max_height(140.0)
            .show(ui, |ui| ui.small(include_str!("../../../../assets/fonts/LICENSE")));
    });
    ui.button("Close").clicked()
}

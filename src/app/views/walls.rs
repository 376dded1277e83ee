//! The editor of the sides, the holes and the outline.

use egui::{ComboBox, Grid, Role, Ui};

use super::problem::{chooser, formulas};
use crate::app::App;
use crate::app::actions::Action;
use crate::app::instruments::Selection;
use crate::app::widgets::formula::formula;
use crate::app::widgets::number::{number, pair};
use crate::app::widgets::{named, symbol};
use crate::scenario::formula::Formula;
use crate::scenario::{Bounds, Ellipse, Side, Wall};

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    let scenario = &mut app.document.scenario;
    let has_exact = scenario.exact.is_some();
    for side in Side::ALL {
        let sides = &mut scenario.domain.sides;
        wall(ui, side.name(), &mut sides[side as usize], true, has_exact);
        // Opposite sides are periodic together or not at all.
        let partner = if has_exact { Wall::ExactTraction } else { Wall::Free };
        sides[side.opposite() as usize] =
            sides[side as usize].is_some().then(|| sides[side.opposite() as usize].take().unwrap_or(partner));
    }
    ui.add_space(4.0);
    if let Some(index) = chooser(app, ui, "Hole", app.document.scenario.holes.len(), Selection::Hole, Action::AddHole) {
        ui.push_id(index, |ui| ellipse(ui, "Hole", &mut app.document.scenario.holes[index], has_exact));
    }
    let scenario = &mut app.document.scenario;
    let mut has_outline = scenario.outline.is_some();
    if ui
        .checkbox(&mut has_outline, "Elliptical outline")
        .on_hover_text("Make the body the inside of an ellipse")
        .changed()
    {
        let (size, wall) = (scenario.size(), if has_exact { Wall::ExactDisplacement } else { Wall::Fixed });
        scenario.outline = has_outline.then(|| Ellipse {
            centre: size.map(|side| side / 2.0),
            radii: size.map(|side| 0.48 * side),
            angle: 0.0,
            wall,
        });
    }
    if let Some(outline) = &mut scenario.outline {
        ellipse(ui, "Outline", outline, has_exact);
    }
}

fn ellipse(ui: &mut Ui, name: &str, ellipse: &mut Ellipse, has_exact: bool) {
    Grid::new(name).num_columns(2).show(ui, |ui| {
        symbol(ui, "centre", "Its x and y");
        pair(ui, &format!("{name} centre"), &mut ellipse.centre, [Bounds::ANY; 2]);
        ui.end_row();
        symbol(ui, "radii", "Along its own two axes; equal for a circle");
        pair(ui, &format!("{name} radius"), &mut ellipse.radii, [Bounds::POSITIVE; 2]);
        ui.end_row();
        symbol(ui, "angle", "From the x axis to the first radius, in degrees");
        number(ui, &format!("{name} angle"), &mut ellipse.angle, Bounds::ANY);
        ui.end_row();
    });
    let mut chosen = Some(ellipse.wall.clone());
    ui.push_id(name, |ui| wall(ui, &name.to_lowercase(), &mut chosen, false, has_exact));
    ellipse.wall = chosen.unwrap_or(Wall::Free);
}

fn words(wall: Option<&Wall>) -> (&'static str, &'static str) {
    match wall {
        None => ("periodic", "The body goes on at the opposite side"),
        Some(Wall::Fixed) => ("fixed", "No displacement"),
        Some(Wall::Free) => ("free", "No traction"),
        Some(Wall::Displacement(_)) => ("displacement", "A displacement given by formulas"),
        Some(Wall::Traction(_)) => ("traction", "A force per length, given by formulas"),
        Some(Wall::Pressure(_)) => ("pressure", "A force per length that pushes into the body"),
        Some(Wall::ExactDisplacement) => ("exact displacement", "The displacement of the exact solution"),
        Some(Wall::ExactTraction) => ("exact traction", "The traction of the exact solution"),
    }
}

fn wall(ui: &mut Ui, name: &str, wall: &mut Option<Wall>, may_be_periodic: bool, has_exact: bool) {
    let kinds = [
        Wall::Fixed,
        Wall::Free,
        Wall::Displacement(Default::default()),
        Wall::Traction(Default::default()),
        Wall::Pressure(Formula::default()),
        Wall::ExactDisplacement,
        Wall::ExactTraction,
    ];
    let present = words(wall.as_ref());
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(egui::vec2(52.0, 22.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(52.0);
            ui.label(name)
        });
        let menu = ComboBox::from_id_salt(name)
            .width(ui.available_width())
            .height(300.0)
            .selected_text(present.0)
            .show_ui(ui, |ui| {
                for kind in may_be_periodic.then_some(None).into_iter().chain(kinds.map(Some)) {
                    let ((label, meaning), is_possible) =
                        (words(kind.as_ref()), has_exact || !kind.as_ref().is_some_and(Wall::needs_exact));
                    let response = ui
                        .add_enabled(is_possible, egui::Button::selectable(label == present.0, label))
                        .on_hover_text(meaning);
                    if response.on_disabled_hover_text("This needs an exact solution").clicked() && label != present.0 {
                        *wall = kind;
                    }
                }
            });
        named(menu.response, Role::ComboBox, &format!("Wall {name}")).on_hover_text(present.1);
    });
    match wall {
        Some(Wall::Displacement(u)) => formulas(ui, name, ["u_{x}", "u_{y}"], u),
        Some(Wall::Traction(t)) => formulas(ui, name, ["t_{x}", "t_{y}"], t),
        Some(Wall::Pressure(pressure)) => formula(ui, name, "p", pressure),
        _ => {}
    }
}

//! The size and the material, at the top of the side panel.

use egui::{ComboBox, Grid, Role, Ui};

use crate::app::command::Command;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::number::measure;
use crate::app::widgets::{named, symbol};
use crate::number::round;
use crate::number::typeset;
use crate::scenario::materials::NamedMaterial;
use crate::scenario::{Bounds, Dimension, Material, Plane, Scenario, Units};

const LABEL_WIDTH: f32 = 67.0;

/// A periodic test problem seldom has units, so its menu for them is under Problem.
pub(super) fn shows_units(scenario: &Scenario) -> bool {
    scenario.has_walls() || scenario.material.units != Units::Unnamed
}

pub(super) fn units(ui: &mut Ui, units: &mut Units) {
    let meaning = "The units that the numbers are in. Choosing others changes the labels, and converts nothing";
    symbol(ui, "Units", meaning);
    let shown = menu(ui, "units", units.in_words()).show_ui(ui, |ui| {
        for (_, choice) in Units::NAMED {
            ui.selectable_value(units, choice, choice.in_words());
        }
    });
    named(shown.response, Role::ComboBox, "Choice of units").on_hover_text(meaning);
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let before = scenario.rectangle().size;
    let mut size = before;

    let span = scenario.span_of_pins();
    let has_units = shows_units(scenario);
    // In a narrow panel each menu gets a row of its own.
    let is_narrow = ui.available_width() < 260.0;
    let field_and_menu = |ui: &mut Ui, contents: &mut dyn FnMut(&mut Ui)| {
        if is_narrow { ui.vertical(contents).response.rect } else { ui.horizontal(contents).response.rect }
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let label = match span {
            Some(_) => symbol(ui, "Span × h", "The distance between the outer pins, and the height of the body"),
            None => symbol(ui, "Size", "The width and the height of the body"),
        };
        ui.add_space(if is_narrow { 4.0 } else { LABEL_WIDTH - label.rect.width() + 4.0 });
        let fields = ui.horizontal(|ui| {
            // The length that a textbook gives for a beam on pins is its span.
            let mut length = span.unwrap_or(size.x);
            if measure(ui, "Width", &mut length, Bounds::POSITIVE, Dimension::Length) {
                size.x = span.map_or(length, |span| round(length * before.x / span, 12));
            }
            ui.weak("×");
            measure(ui, "Height", &mut size.y, Bounds::POSITIVE, Dimension::Length);
        });
        view.mark(ui, Control::Size, fields.response.rect);
    });
    Grid::new("body").num_columns(2).min_col_width(LABEL_WIDTH).spacing([7.0, 4.0]).show(ui, |ui| {
        symbol(ui, "Thickness", "Total forces are spread over it, and reactions summed over it");
        field_and_menu(ui, &mut |ui| {
            measure(ui, "Thickness", &mut scenario.material.thickness, Bounds::POSITIVE, Dimension::Length);
            plane(view, ui, scenario);
        });
        ui.end_row();
        let material = &mut scenario.material;
        symbol(ui, "Modulus E", "Young's modulus, in any units that agree with those of the lengths and loads");
        let fields = field_and_menu(ui, &mut |ui| {
            measure(ui, "Young's modulus", &mut material.young, Bounds::POSITIVE, Dimension::Stress);
            if let Some(known) = known_materials(ui, "Material", material, material) {
                material.choose(known);
            }
        });
        view.mark(ui, Control::Material, fields);
        ui.end_row();
        if has_units {
            units(ui, &mut material.units);
            ui.end_row();
        }
    });
    if size != before {
        view.send(Command::Resize(size));
    }
}

/// A drop-down menu that fills the rest of its row.
fn menu(ui: &Ui, name: &str, chosen: &str) -> ComboBox<'static> {
    ComboBox::from_id_salt(name)
        .width(ui.available_width())
        .truncate()
        .selected_text(egui::RichText::new(chosen).small())
}

/// The menu of the listed materials, in the units of the body's. Returns the one that is clicked.
pub(super) fn known_materials(
    ui: &mut Ui,
    name: &str,
    of_the_body: &Material,
    present: &Material,
) -> Option<NamedMaterial> {
    let present = of_the_body.name_of(present);
    let unit = of_the_body.modulus_unit();
    let mut chosen = None;
    let shown = menu(ui, name, present.unwrap_or("other")).show_ui(ui, |ui| {
        for known in of_the_body.alternatives() {
            let [young, density, expansion] =
                [known.young, known.density, known.expansion].map(|value| typeset(value, 3));
            let label = format!("{}: E = {young} {unit}, ν = {}, ρ = {density}, α = {expansion}", known.name, known.nu);
            if ui.selectable_label(present == Some(known.name), label).clicked() {
                chosen = Some(known);
            }
        }
    });
    named(shown.response, Role::ComboBox, name).on_hover_text(
        "Typical values of E, ν, the density and the expansion: for mm, N and MPa, or for m, N and Pa if E is given in Pa now",
    );
    chosen
}

fn plane(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let before = scenario.material;
    let mut chosen = before.plane;
    let shown =
        menu(ui, "plane", if chosen == Plane::Stress { "plane stress" } else { "plane strain" }).show_ui(ui, |ui| {
            ui.selectable_value(&mut chosen, Plane::Stress, "plane stress: a thin sheet");
            ui.selectable_value(&mut chosen, Plane::Strain, "plane strain: a slice of a long body");
        });
    named(shown.response, Role::ComboBox, "Plane")
        .on_hover_text("A thin sheet is in plane stress. A slice of a long body is in plane strain, and needs ν < ½");
    if chosen != before.plane && scenario.set_plane(chosen) {
        let nu = scenario.material.nu;
        let change = if nu == before.nu {
            "a region's ν was lowered".to_owned()
        } else {
            format!("ν is now {}", typeset(nu, 4))
        };
        view.send(Command::Tell(format!("Plane strain needs ν below ½, so {change}: the same point on the maps.")));
    }
}

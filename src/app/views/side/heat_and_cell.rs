//! The fields for the temperature, and for the mean load of a unit cell.

use egui::{Grid, Ui};

use super::region::EXPANSION;
use crate::app::views::context::ViewContext;
use crate::app::widgets::formula::formula;
use crate::app::widgets::number::measure;
use crate::app::widgets::symbol;
use crate::number::round;
use crate::scenario::{Bounds, Dimension, MeanLoad, Scenario};
use egui::RichText;

pub(super) fn heat(ui: &mut Ui, scenario: &mut Scenario) {
    ui.weak("Warming in degrees: a number or a formula");
    formula(ui, "Temperature", "ΔT", &mut scenario.temperature);
    if scenario.is_heated() {
        ui.horizontal(|ui| {
            symbol(ui, "expansion α", EXPANSION);
            measure(ui, "Expansion", &mut scenario.material.expansion, Bounds::ANY, Dimension::PerDegree);
        });
        if !scenario.regions.is_empty() {
            ui.label(RichText::new("Each region has its own α: click it.").small().weak());
        }
    }
}

pub(super) fn mean_load(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    if scenario.mean_load.is_none() && scenario.periodic() != [true; 2] {
        return;
    }
    let present = scenario.mean_load;
    // Switching between strain and stress keeps the state that is shown.
    let shown = view.report().and_then(|report| report.snapshot.problem.cell()).filter(|_| present.is_some());
    let tidy = |values: glam::DVec3| {
        values.map(|value| if value.abs() < 1e-3 * values.length() { 0.0 } else { round(value, 3) })
    };
    let strain = shown.map_or(MeanLoad::USUAL_STRAIN, |cell| MeanLoad::Strain(tidy(cell.mean_strain)));
    let stress = shown.map_or(MeanLoad::usual(&scenario.material), |cell| MeanLoad::Stress(tidy(cell.mean_stress)));
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        symbol(ui, "Mean", "A mean strain or a mean stress makes a periodic body the unit cell of a pattern");
        ui.add_space(4.0);
        for (label, choice) in [("none", None), ("strain", Some(strain)), ("stress", Some(stress))] {
            let is_chosen = present.map(MeanLoad::key) == choice.map(MeanLoad::key);
            if ui.selectable_label(is_chosen, label).clicked() && !is_chosen {
                scenario.set_mean_load(choice);
            }
        }
    });
    let (name, symbols, dimension, values) = match &mut scenario.mean_load {
        None => return,
        Some(MeanLoad::Strain(values)) => ("Mean strain", ["ε_{xx}", "ε_{yy}", "γ"], Dimension::Pure, values),
        Some(MeanLoad::Stress(values)) => ("Mean stress", ["σ_{xx}", "σ_{yy}", "σ_{xy}"], Dimension::Stress, values),
    };
    Grid::new("mean load").num_columns(2).show(ui, |ui| {
        for (index, direction) in ["along x", "along y", "in shear"].into_iter().enumerate() {
            let name = format!("{name} {direction}");
            symbol(ui, symbols[index], &name);
            measure(ui, &name, &mut values[index], Bounds::ANY, dimension);
            ui.end_row();
        }
    });
}

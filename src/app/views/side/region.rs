//! The fields for the material of a region.

use egui::{Grid, Ui};

use super::material::known_materials;
use crate::app::widgets::number::measure;
use crate::app::widgets::symbol;
use crate::scenario::{Bounds, Dimension, Scenario};

pub(super) const EXPANSION: &str = "The coefficient of thermal expansion: the strain that one degree causes";

/// A value that the region leaves out shows as that of the body, and stays left out until it is typed.
pub(in crate::app) fn material_fields(ui: &mut Ui, name: &str, scenario: &mut Scenario, index: usize) {
    let (of_the_body, is_heated) = (scenario.material, scenario.is_heated());
    let Some(region) = scenario.regions.get_mut(index) else { return };
    let present = region.material(&of_the_body);
    let field = |ui: &mut Ui, what: &str, mut value: f64, bounds: Bounds, dimension: Dimension| {
        measure(ui, &format!("{name} {what}"), &mut value, bounds, dimension).then_some(value)
    };
    Grid::new("region material").num_columns(2).show(ui, |ui| {
        symbol(ui, "modulus E", "Young's modulus of the region");
        ui.horizontal(|ui| {
            region.young = field(ui, "modulus", present.young, Bounds::POSITIVE, Dimension::Stress).or(region.young);
            if let Some(known) = known_materials(ui, &format!("{name} material"), &of_the_body, &present) {
                region.choose(known);
            }
        });
        ui.end_row();
        symbol(ui, "ν", "Poisson's ratio of the region. Until you type one, it follows that of the body");
        region.nu = field(ui, "ν", present.nu, Bounds::nu(present.plane), Dimension::Pure).or(region.nu);
        ui.end_row();
        if is_heated {
            symbol(ui, "expansion α", EXPANSION);
            region.expansion =
                field(ui, "expansion", present.expansion, Bounds::ANY, Dimension::PerDegree).or(region.expansion);
            ui.end_row();
        }
        if of_the_body.density.is_some() {
            symbol(ui, "density ρ", "The natural frequencies depend on it");
            region.density =
                field(ui, "density", present.density(), Bounds::POSITIVE, Dimension::Density).or(region.density);
            ui.end_row();
        }
    });
}

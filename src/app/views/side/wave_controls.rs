//! The side panel's controls for waves, which replace those for Ẽ and the scheme.

use egui::{Grid, Label, RichText, Ui};

use super::verdict::tenfold;
use crate::app::command::Command;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::number::{WIDTH, measure, typed_with_unit};
use crate::app::widgets::sign_button;
use crate::app::widgets::style::{ink, rich};
use crate::app::widgets::symbol;
use crate::figure::render::colour::Ink;
use crate::number::{brief, typeset};
use crate::remedy::Remedy;
use crate::scenario::{Bounds, Dimension, Scenario, Waves};
use crate::scheme::waves::COURANT_LIMIT;

pub(super) fn settings(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let duration = brief(scenario.duration(), 3);
    let Scenario { material, waves: Some(waves), .. } = scenario else { return };
    let grid = Grid::new("waves").num_columns(2).spacing([7.0, 4.0]).show(ui, |ui| {
        symbol(ui, "Density ρ", "Mass per volume. Steel has 7850 with m, Pa and s, and 7.85e-9 with mm, MPa and s");
        let mut density = material.density();
        if measure(ui, "Density", &mut density, Bounds::POSITIVE, Dimension::Density) {
            material.density = Some(density);
        }
        ui.end_row();

        symbol(ui, "Duration", "How long the run lasts. Leave it empty for ten crossings by the P wave");
        let read = |text: &str| {
            Some(text.trim()).filter(|text| !text.is_empty()).map(|text| Bounds::POSITIVE.read(text)).transpose()
        };
        waves.duration = typed_with_unit(ui, "Duration", [&duration, material.units.of(Dimension::Time)], WIDTH, read)
            .unwrap_or(waves.duration);
        ui.end_row();

        symbol(
            ui,
            "Damping",
            "The rate at which the velocity decays, per unit of time. With it a loaded body comes to rest",
        );
        measure(ui, "Damping", &mut waves.drag, Bounds::NOT_NEGATIVE, Dimension::Rate);
        ui.end_row();

        if let Some(mode) = waves.mode {
            symbol(ui, "Start", "The body vibrates freely in this mode, without its loads");
            ui.horizontal(|ui| {
                ui.label(format!("mode {mode}"));
                if sign_button(ui, "✕", "Start from rest, under the loads", false).clicked() {
                    waves.mode = None;
                }
            });
            ui.end_row();
        }
    });
    view.mark(ui, Control::WaveSettings, grid.response.rect);
}

pub(super) fn verdict(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    let is_past_the_limit = scenario.waves.is_some_and(|waves| waves.courant > COURANT_LIMIT);
    let running = view.report().filter(|report| report.is_of_waves()).map(|report| &report.snapshot.problem);
    let (word, colour, reason) = match running {
        Some(problem) if is_past_the_limit && problem.is_unstable() => {
            ("Unstable", Ink::Red, format!("A wave grows {}.", tenfold(problem.slowest_mode())))
        }
        _ if is_past_the_limit => {
            ("Past the limit", Ink::Orange, "This lattice holds no wave that grows; others do.".to_owned())
        }
        _ => ("Stable", Ink::Green, "No wave grows, with any walls.".to_owned()),
    };
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.horizontal(|ui| {
        ui.label(RichText::new(word).size(14.5).color(ink(ui, colour)));
        let remedy = Remedy::Courant(Waves::default().courant);
        if is_past_the_limit && ui.button(remedy.label()).clicked() {
            view.send(Command::ApplyRemedy(remedy));
        }
    });
    ui.add(Label::new(RichText::new(reason).small()).wrap());

    let speeds = scenario.material.speeds();
    let [p, s, rayleigh] = [speeds.p, speeds.s, speeds.rayleigh]
        .map(|speed| typeset(speed, if (0.01..1e5).contains(&speed) { 4 } else { 2 }));
    let rayleigh = scenario.material.units.after(rayleigh, Dimension::Velocity);
    ui.add(Label::new(rich(&format!("c_{{P}} = {p},  c_{{S}} = {s},  c_{{R}} = {rayleigh}"), 11.5)).wrap())
        .on_hover_text("The true speeds of P waves, of S waves, and of Rayleigh waves along a free surface");
}

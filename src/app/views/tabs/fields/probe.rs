//! The values at the probe, and the menu of the probe and the cut.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Grid, Layout, PopupCloseBehavior, Rect, Role, ScrollArea, Ui};

use super::tile::written;
use crate::analysis::probes::quantity::Quantity;
use crate::app::command::Command;
use crate::app::state::instruments::InstrumentChange;
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::number::point;
use crate::app::widgets::style::rich;
use crate::app::widgets::{named, sign_button, symbol, within};
use crate::export::table::CsvTable;
use crate::figure::plots::charts::CutQuantity;
use crate::geometry::Vector;
use crate::number::typeset_point;
use crate::scenario::Bounds;
use crate::solver::Ability;
use crate::uncertain::Reading;

/// The value at a point as text.
pub(super) fn reading(view: &ViewContext, report: &RunReport, at: Vector, quantity: Quantity) -> String {
    match view.answer(report).at(at, quantity) {
        Reading::Undefined => "none on a stepped wall".to_owned(),
        found => written(report, found, quantity.dimension()),
    }
}

/// The table of values at the probe. It replaces the plot when the solution has no history of steps.
pub(super) fn table(view: &ViewContext, ui: &mut Ui, rect: Rect, report: &RunReport, at: Vector) {
    view.copy_menu(ui, rect, "Table of the probe", || {
        let row = |quantity: Quantity| {
            let found = view.answer(report).at(at, quantity);
            let note = if found.value().is_none() { reading(view, report, at, quantity) } else { String::new() };
            (quantity.symbol().to_owned(), found.value(), found.uncertainty(), note)
        };
        CsvTable::of_readings(Quantity::PLOTTED.into_iter().map(row))
    });
    within(ui, "probe table", rect.shrink2(egui::vec2(6.0, 2.0)), |ui| {
        ui.horizontal(|ui| {
            ui.label(format!("At {}", typeset_point(at, 6)));
            let (snapshot, place) = report.snapshot.finest_at(at);
            if let Some(phases) = &snapshot.fields.phases {
                let material = &phases.materials[snapshot.fields.phase_at(place)];
                ui.weak(format!("material: {}", snapshot.problem.material.describe(material)));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| controls(view, ui, true));
        });
        if !report.snapshot.is_near_the_body(at)
            || !report.snapshot.problem.region.is_within(report.snapshot.problem.scenario.input_tolerance(), at)
        {
            ui.weak("The probe lies outside the body. Drag it back in.");
            return;
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            Grid::new("probe").striped(true).spacing([18.0, 2.0]).min_row_height(18.0).show(ui, |ui| {
                for quantity in Quantity::COMPONENTS.into_iter().chain([Quantity::VonMises]) {
                    symbol(ui, quantity.symbol(), quantity.words().1);
                    ui.label(reading(view, report, at, quantity));
                    ui.end_row();
                }
            });
        });
    });
}

/// The buttons of the probe or the line cut, added from right to left.
pub(super) fn controls(view: &ViewContext, ui: &mut Ui, is_probe: bool) {
    if sign_button(ui, "✕", if is_probe { "Remove the probe" } else { "Remove the line cut" }, false).clicked() {
        view.send(if is_probe { Command::SetProbe(None) } else { Command::SetCut(None) });
    }
    if is_probe && view.state.scenario().is_dynamic() && sign_button(ui, "+", "Add another probe", false).clicked() {
        view.send(Command::AddProbe);
    }
    menu(view, ui, is_probe);
}

/// Two menus: for the position, and for what is plotted.
pub(in crate::app) fn menu(view: &ViewContext, ui: &mut Ui, is_probe: bool) {
    let name = if is_probe { "Probe" } else { "Line cut" };
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (position, _) = MenuButton::new("Position ▾").config(config).ui(ui, |ui| typed_place(view, ui, is_probe));
    named(position, Role::Button, &format!("{name} position")).on_hover_text("Type its coordinates");

    let scenario = view.state.scenario();
    let instruments = &view.state.instruments;
    let present = if is_probe { CutQuantity::Other(instruments.quantity) } else { instruments.cut_quantity(scenario) };
    let words = |plotted| match plotted {
        CutQuantity::NormalStress => ("σ_{n}", "normal stress across the cut, beside that of beam theory"),
        CutQuantity::Other(quantity) => Quantity::words(quantity),
    };
    let normal = (!is_probe && scenario.can(Ability::Reactions)).then_some(CutQuantity::NormalStress);
    let (menu, _) = MenuButton::new(rich(&format!("{} ▾", words(present).0), 13.0)).ui(ui, |ui| {
        for plotted in normal.into_iter().chain(Quantity::all_plotted(scenario).into_iter().map(CutQuantity::Other)) {
            let (label, meaning) = words(plotted);
            if ui.selectable_label(plotted == present, rich(label, 13.0)).on_hover_text(meaning).clicked() {
                view.send(Command::Adjust(match plotted {
                    CutQuantity::NormalStress => InstrumentChange::NormalStress,
                    CutQuantity::Other(quantity) => InstrumentChange::Quantity(quantity),
                }));
            }
        }
    });
    named(menu, Role::Button, &format!("{name} quantity")).on_hover_text("Choose what is plotted");
}

fn typed_place(view: &ViewContext, ui: &mut Ui, is_probe: bool) {
    let scenario = view.state.scenario();
    let inside = Bounds::within(&scenario.rectangle());
    Grid::new("position").show(ui, |ui| {
        let mut row = |label: &str, name: &str, at: &mut Vector| {
            ui.label(label);
            point(ui, name, at, inside);
            ui.end_row();
        };
        if is_probe && let Some(mut at) = scenario.probe() {
            row("x, y", "Probe", &mut at);
            if Some(at) != scenario.probe() {
                view.send(Command::SetProbe(Some(at)));
            }
        }
        if !is_probe && let Some(mut line) = scenario.cut {
            row("from x, y", "Cut from", &mut line.from);
            row("to x, y", "Cut to", &mut line.to);
            if Some(line) != scenario.cut {
                view.send(Command::SetCut(Some(line)));
            }
        }
    });
}

//! The editor of the problem: its formulas, forces, title and description.

use egui::{Grid, RichText, Role, TextEdit, Ui};

use super::heat_and_cell;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::{InstrumentChange, Selection};
use crate::app::views::ViewContext;
use crate::app::widgets::formula::{formula, formulas};
use crate::app::widgets::number::{measure, pair, point};
use crate::app::widgets::{named, sign_button, symbol};
use crate::number::typeset;
use crate::scenario::formula::Formula;
use crate::scenario::{Bounds, Dimension, Scenario};
use crate::solver::Problem;

/// A longer list shows only this many items, around the selected one.
const MOST_LISTED: usize = 12;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let is_exact = scenario.exact.is_some();
    ui.horizontal(|ui| {
        ui.weak("Given");
        let exact = ui
            .selectable_label(is_exact, "solution")
            .on_hover_text("Type an exact solution. The load follows from it, and errors are measured against it");
        if exact.clicked() && !is_exact && scenario.add_exact() {
            view.send(Command::Tell(
                "The exact solution has taken the place of the load. Undo brings that back.".into(),
            ));
        }
        if ui.selectable_label(!is_exact, "load").on_hover_text("Type a load per area, or pull on the solid").clicked()
        {
            view.send(Command::DropExact);
        }
    });
    if let Some(exact) = &mut scenario.exact {
        formulas(ui, "Exact", ["u_{x}", "u_{y}"], exact);
    } else {
        formulas(ui, "Load", ["b_{x}", "b_{y}"], &mut scenario.load);
        view.action_widget(ui, Action::OwnWeight, egui::Checkbox::new(&mut scenario.has_own_weight(), "own weight"));
        forces(view, ui, scenario);
        if !scenario.is_dynamic() {
            // Once the body is heated, that stands among the main controls.
            if !view.state.scenario().is_heated() {
                heat_and_cell::heat(ui, scenario);
            }
            heat_and_cell::mean_load(view, ui, scenario);
        }
    }
    ui.weak("Initial displacement");
    formulas(ui, "Initial", ["u_{x}", "u_{y}"], &mut scenario.initial);
    if scenario.is_dynamic() {
        ui.weak("Initial velocity");
        formulas(ui, "Initial", ["v_{x}", "v_{y}"], &mut scenario.initial_velocity);
        ui.label(RichText::new("Loads, walls and the solution may use the time t.").small().weak());
    }
    ui.add_space(4.0);
    origin(ui, scenario);
    if !super::material::shows_units(scenario) {
        ui.horizontal(|ui| super::material::units(ui, &mut scenario.material.units));
    }
    units(view, ui);
    named(
        ui.add(TextEdit::singleline(&mut scenario.title).hint_text("Title").desired_width(f32::INFINITY)),
        Role::TextInput,
        "Title",
    );
    let description = TextEdit::multiline(&mut scenario.description)
        .hint_text("Description")
        .desired_rows(2)
        .desired_width(f32::INFINITY);
    named(ui.add(description), Role::TextInput, "Description");
}

/// A row of numbered buttons that select one item of a list. Returns the one that is selected.
pub(super) fn chooser(
    view: &ViewContext,
    ui: &mut Ui,
    name: &str,
    count: usize,
    item: fn(usize) -> Selection,
    add: Action,
) -> Option<usize> {
    let selected = (0..count).find(|index| view.state.instruments.selected == Some(item(*index)));
    ui.horizontal_wrapped(|ui| {
        ui.weak(format!("{name}s"));
        ui.spacing_mut().item_spacing.x = 2.0;
        let first = selected.unwrap_or(0).saturating_sub(MOST_LISTED / 2).min(count.saturating_sub(MOST_LISTED));
        for index in (first..count).take(MOST_LISTED) {
            if sign_button(ui, &(index + 1).to_string(), &format!("{name} {}", index + 1), selected == Some(index))
                .clicked()
            {
                view.send(Command::Adjust(InstrumentChange::Select(item(index))));
            }
        }
        named(view.action_widget(ui, add, egui::Button::new("+ Add")), Role::Button, add.words().0);
        if selected.is_some() {
            view.action_widget(ui, Action::Delete, egui::Button::new("Delete"));
        }
    });
    selected
}

fn forces(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let Some(index) = chooser(view, ui, "Force", scenario.forces.len(), Selection::Force, Action::AddForce) else {
        return;
    };
    force_fields(ui, "Force", scenario, index);
}

pub(in crate::app) fn force_fields(ui: &mut Ui, name: &str, scenario: &mut Scenario, index: usize) {
    let inside = Bounds::within(&scenario.rectangle());
    let is_dynamic = scenario.is_dynamic();
    let Some(force) = scenario.forces.get_mut(index) else { return };
    Grid::new(("force", index)).num_columns(2).show(ui, |ui| {
        symbol(ui, "at", "The middle of the patch: x and y");
        point(ui, &format!("{name} at"), &mut force.at, inside);
        ui.end_row();
        symbol(ui, "force", "The total force on the patch: along x and along y");
        pair(ui, &format!("{name} along"), &mut force.total, [Bounds::ANY; 2], Dimension::Force);
        ui.end_row();
        symbol(ui, "radius", "At this distance the load has fallen to 1/e of its peak");
        measure(ui, &format!("{name} radius"), &mut force.radius, Bounds::POSITIVE, Dimension::Length);
        ui.end_row();
    });
    if is_dynamic {
        let steady = Formula::number(1.0);
        let before = force.signal.clone().unwrap_or_else(|| steady.clone());
        let mut signal = before.clone();
        formula(ui, name, "signal", &mut signal);
        if signal != before {
            force.signal = Some(signal).filter(|signal| *signal != steady);
        }
    }
}

/// Shows nothing if the scenario gives no rectangle, because the rectangle then follows from the outline.
fn origin(ui: &mut Ui, scenario: &mut Scenario) {
    let Some(frame) = &mut scenario.domain.rectangle else { return };
    ui.horizontal(|ui| {
        symbol(ui, "origin", "The lower left corner of the rectangle");
        point(ui, "Origin", &mut frame.origin, [Bounds::ANY; 2]);
    });
}

/// Shows the node spacing Δx and the time step Δt. In a static problem, Ẽ relates the two.
fn units(view: &ViewContext, ui: &mut Ui) {
    if view.is_out_of_date(Computation::Run) {
        return;
    }
    let Some(problem) = view.report().map(|report| &report.snapshot.problem) else { return };
    let Problem::Static(problem) = &**problem else {
        let units = problem.scenario.material.units;
        let dx = units.after(typeset(problem.grid.dx, 4), Dimension::Length);
        let dt = units.after(typeset(problem.time_step(), 4), Dimension::Time);
        ui.label(RichText::new(format!("Δx = {dx},  Δt = {dt}")).small().weak());
        return;
    };
    let dx = problem.scenario.material.units.after(typeset(problem.grid.dx, 4), Dimension::Length);
    let dt = typeset(problem.load_unit(), 4);
    ui.label(RichText::new(format!("Δx = {dx},  Δt/κ = Ẽ Δx²/E = {dt}")).small().weak()).on_hover_text(
        "Δx is the distance between nodes, Δt the step in pseudo-time, \
         and κ the damping. Only the ratio Δt/κ matters: take κ = 1, \
         and it is the time step. In plane strain E/(1 − ν²) stands \
         for E.",
    );
}

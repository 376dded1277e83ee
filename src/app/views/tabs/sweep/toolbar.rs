//! What is swept, through which values, and what it is compared with.

use egui::{Align, ComboBox, Layout, RichText, Role, TextEdit, Ui};

use crate::analysis::sweep::{read_formula, values};
use crate::app::command::Command;
use crate::app::state::analyses::sweep::{SweepChoice, offered_results};
use crate::app::state::export::ExportSubject;
use crate::app::views::ViewContext;
use crate::app::widgets::number::typed;
use crate::app::widgets::style::{main_button, rich};
use crate::app::widgets::{named, symbol};
use crate::export::FileFormat;
use crate::scenario::ScenarioNumber;

const MENU_HEIGHT: f32 = 520.0;
/// The room of the two buttons that save.
const BUTTONS_WIDTH: f32 = 230.0;

pub(super) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let number = view.state.sweep.number(view.state.scenario());
    ui.horizontal(|ui| {
        ui.weak("Plot");
        choose_result(view, ui);
        ui.weak("against x =");
        choose_number(view, ui, number.as_ref());
        if let Some(number) = &number {
            type_values(view, ui, number);
        }
    });
    ui.horizontal(|ui| {
        type_formula(view, ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.add(main_button("Save picture…")).on_hover_text("Save this plot as a PNG file").clicked() {
                view.send(Command::SaveAs(ExportSubject::Sweep, FileFormat::Png));
            }
            if ui.button("Save table…").on_hover_text("Save every result of every case as a CSV file").clicked() {
                view.send(Command::SaveAs(ExportSubject::Sweep, FileFormat::Csv));
            }
        });
    });
}

fn choose_result(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    let present = view.state.sweep.result(scenario);
    let menu = ComboBox::from_id_salt("result").width(220.0).height(MENU_HEIGHT);
    let shown = menu.selected_text(rich(&present.label(), 13.0)).show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for result in offered_results(scenario) {
            if ui.selectable_label(result == present, rich(&result.label(), 13.0)).clicked() {
                view.send(Command::Sweep(SweepChoice::Result(result)));
            }
        }
    });
    named(shown.response, Role::ComboBox, "Result");
}

fn choose_number(view: &ViewContext, ui: &mut Ui, present: Option<&ScenarioNumber>) {
    let scenario = view.state.scenario();
    let menu = ComboBox::from_id_salt("number").width(160.0).height(MENU_HEIGHT);
    let shown = menu.selected_text(present.map_or("", |number| &number.name)).show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        // The window's own width and height move the holes with the body.
        let is_offered = |number: &ScenarioNumber| !["domain.width", "domain.height"].contains(&number.key.as_str());
        for number in scenario.numbers().into_iter().filter(is_offered) {
            let is_present = present.is_some_and(|present| present.key == number.key);
            if ui.selectable_label(is_present, &number.name).on_hover_text(&number.key).clicked() {
                view.send(Command::Sweep(SweepChoice::Number(number)));
            }
        }
    });
    named(shown.response, Role::ComboBox, "Swept number").on_hover_text("Or right-click the number's own field");
}

fn type_values(view: &ViewContext, ui: &mut Ui, number: &ScenarioNumber) {
    symbol(ui, "Values", "A list such as 5, 10, 20. Or FROM:TO:COUNT, such as 5:25:9");
    let shown = values::written(&view.state.sweep.choices.values);
    let width = (ui.available_width() - 4.0).max(100.0);
    if let Some(values) = typed(ui, "Values", &shown, width, |text| values::read(text, number)) {
        view.send(Command::Sweep(SweepChoice::Values(values)));
    }
}

fn type_formula(view: &ViewContext, ui: &mut Ui) {
    symbol(ui, "Compare with", "A formula of x, such as one from a handbook. It is drawn beside the curve");
    let mut text = view.state.sweep.choices.formula.clone();
    let mistake = read_formula(&text).err().filter(|_| !text.trim().is_empty());
    let width = (0.6 * (ui.available_width() - BUTTONS_WIDTH)).max(100.0);
    let colour = mistake.as_ref().map(|_| ui.visuals().error_fg_color);
    let field = TextEdit::singleline(&mut text).hint_text("a formula of x").desired_width(width).text_color_opt(colour);
    if named(ui.add(field.char_limit(1000)), Role::TextInput, "Formula").changed() {
        view.send(Command::Sweep(SweepChoice::Formula(text)));
    }
    if let Some((mistake, colour)) = mistake.zip(colour) {
        let room = egui::vec2((ui.available_width() - BUTTONS_WIDTH).max(0.0), 22.0);
        ui.allocate_ui(room, |ui| ui.add(egui::Label::new(RichText::new(mistake).small().color(colour)).truncate()));
    }
}

//! The table of a sweep: a row for each value.

use egui::{Button, Grid, RichText, ScrollArea, Ui};

use crate::analysis::sweep::result::SweptResult;
use crate::analysis::sweep::{SweepOutcome, SweepRow};
use crate::app::command::Command;
use crate::app::views::ViewContext;
use crate::app::widgets::style::rich;
use crate::number::typeset;
use crate::scenario::formula::Formula;
use crate::uncertain::Reading;

const WIDTH: f32 = 360.0;

pub(super) fn width(view: &ViewContext) -> f32 {
    view.scale_of_numbers() * WIDTH
}

pub(super) fn value_in_words(sweep: &SweepOutcome, value: f64) -> String {
    sweep.plan.scenario.material.units.after(typeset(value, 6), sweep.plan.number.dimension)
}

pub(super) fn why_none(result: SweptResult) -> &'static str {
    match result {
        SweptResult::AtPoint(..) => "The probe has no value where it lies outside the body.",
        SweptResult::OnTheCut(_) => {
            "The cut must cross a loaded body. Its nominal stress needs one material, and no heat."
        }
        _ => "Some cases have no such result.",
    }
}

pub(super) fn show(
    view: &ViewContext,
    ui: &mut Ui,
    sweep: &SweepOutcome,
    result: SweptResult,
    formula: Option<&Formula>,
) {
    let size = 13.0 * view.scale_of_numbers();
    let units = sweep.plan.scenario.material.units;
    let symbol = result.symbol().split(',').next().unwrap_or_default();
    let headings = ["x".to_owned(), units.label(symbol, result.dimension())];
    let of_formula = formula.map(|_| ["formula", "off by"].map(String::from)).into_iter().flatten();
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().button_padding = egui::vec2(2.0, 0.0);
        Grid::new("sweep").striped(true).min_row_height(size + 7.0).spacing([12.0, 2.0]).show(ui, |ui| {
            for heading in headings.into_iter().chain(of_formula) {
                ui.label(rich(&heading, size));
            }
            ui.end_row();
            for (value, outcome) in sweep.cases() {
                let label = RichText::new(value_in_words(sweep, value)).size(size);
                if ui.add(Button::new(label).frame_when_inactive(false)).on_hover_text("Open this case").clicked() {
                    view.send(Command::OpenCase(value));
                }
                match outcome {
                    Some(Ok(row)) => cells(ui, sweep, row, result, formula, size),
                    Some(Err(error)) => {
                        let failed = RichText::new("failed").size(size).color(ui.visuals().warn_fg_color);
                        ui.label(failed).on_hover_text(format!("{}.", error.in_words()));
                    }
                    None => _ = ui.weak("…"),
                }
                ui.end_row();
            }
        });
    });
}

fn cells(ui: &mut Ui, sweep: &SweepOutcome, row: &SweepRow, result: SweptResult, formula: Option<&Formula>, size: f32) {
    let reading = sweep.reading(row, result);
    let text = RichText::new(match reading {
        Reading::Checked(found) => found.typeset(),
        Reading::Unchecked(value) => typeset(value, 4),
        Reading::Infinite => "no limit".to_owned(),
        Reading::Undefined => "none".to_owned(),
    });
    let text = if row.warnings.is_empty() { text } else { text.color(ui.visuals().warn_fg_color) };
    ui.label(text.size(size)).on_hover_ui(|ui| {
        ui.label(format!("On a lattice of N = {}.", row.resolution));
        row.warnings.iter().for_each(|warning| _ = ui.label(warning.in_words()));
    });
    let Some(expected) = formula.and_then(|formula| sweep.plan.value_of(formula, row.value)) else { return };
    ui.label(RichText::new(typeset(expected, 4)).size(size));
    let miss = reading.value().map(|value| 100.0 * (value - expected) / expected.abs()).filter(|miss| miss.is_finite());
    if let Some(miss) = miss {
        let written = if miss.abs() < 1000.0 { format!("{miss:+.1} %") } else { format!("{} %", typeset(miss, 2)) };
        ui.label(RichText::new(written.replace('-', "−")).size(size));
    }
}

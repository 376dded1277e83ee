//! The table of the loads and the reactions.

use egui::{Align, Grid, Layout, Rect, RichText, ScrollArea, Ui};

use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::style::rich;
use crate::app::widgets::within;
use crate::export::table::CsvTable;
use crate::figure::render::text;
use crate::key::{Key, WallKey, capitalised};
use crate::number::{power_of_ten, typeset, typeset_point};
use crate::scenario::{Dimension, Scenario};
use crate::solver::{Reactions, Resultant};
use crate::uncertain::{Reading, Uncertain};

pub(super) const WIDTH: f32 = 520.0;
/// Room for four digits with a sign and a power of ten. A longer number shrinks.
const COLUMN_WIDTH: f32 = 112.0;
/// More supports than this would take long to lay out. Their sum still shows.
const MOST_LISTED: usize = 40;

/// A pin is named by its place.
fn name_of(scenario: &Scenario, key: WallKey) -> String {
    match scenario.line_of(key) {
        Some(line) if scenario.wall(key).is_some_and(|wall| wall.is_pin()) => {
            format!("Pin at {}", typeset_point(line.middle(), 4))
        }
        _ => capitalised(&Key::new(key).in_words()),
    }
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(report) = view.report() else { return };
    let Some(reactions) = report.solution.as_ref().and_then(|solution| solution.reactions.as_ref()) else { return };
    view.copy_menu(ui, rect, "Table of reactions", || {
        let supports =
            reactions.supports.iter().map(|reaction| (Key::new(reaction.wall).in_words(), reaction.resultant));
        let rows = [("applied".to_owned(), reactions.applied)].into_iter().chain(supports).map(|(name, resultant)| {
            let Resultant { force, moment } = reactions.without_noise(resultant, &report.snapshot.problem.region.frame);
            (name, vec![force.x, force.y, moment])
        });
        CsvTable::of_named_rows(["load", "Fx", "Fy", "moment about (0, 0)"], rows)
    });
    within(ui, "statics", rect.shrink2(egui::vec2(6.0, 2.0)), |ui| {
        ScrollArea::both().auto_shrink(false).show(ui, |ui| table(view, ui, reactions, report));
    });
}

/// The power of ten that a whole column is given in, so that its numbers stay short. `None` if they are short anyway.
fn common_exponent(largest: f64) -> Option<i32> {
    (largest > 0.0 && !(0.1..1e6).contains(&largest)).then(|| largest.log10().floor() as i32)
}

fn written(reading: Reading, largest: f64) -> String {
    let unit = 10f64.powi(common_exponent(largest).unwrap_or(0));
    match reading {
        // A smaller uncertainty would not show in the digits of the column.
        Reading::Checked(Uncertain { value, uncertainty }) if to_the_digits_of(largest, uncertainty) > 0.0 => {
            Uncertain { value: value / unit, uncertainty: uncertainty / unit }.typeset()
        }
        _ => typeset(to_the_digits_of(largest, reading.value().unwrap_or_default()) / unit, 4),
    }
}

fn table(view: &ViewContext, ui: &mut Ui, reactions: &Reactions, report: &RunReport) {
    let answer = view.answer(report);
    let scale = view.scale_of_numbers().min(ui.available_width() / WIDTH).max(1.0);
    let (size, width) = (13.0 * scale, COLUMN_WIDTH * scale);
    let frame = &report.snapshot.problem.region.frame;
    let scenario = &report.snapshot.problem.scenario;
    let listed = || reactions.supports.iter().map(|reaction| reaction.resultant).chain([reactions.applied]);
    let largest_force = listed().map(|resultant| resultant.force.length()).fold(0.0, f64::max);
    let largest_moment = listed().map(|resultant| resultant.moment.abs()).fold(0.0, f64::max);
    let row = |ui: &mut Ui, name: RichText, readings: [Reading; 3]| {
        ui.label(name.size(size));
        for (reading, largest) in readings.into_iter().zip([largest_force, largest_force, largest_moment]) {
            let text = written(reading, largest);
            let fitting = ((width - 2.0) / text::width(&text, 1.0)).min(size);
            cell(ui, width, |ui| ui.label(RichText::new(text).size(fitting)));
        }
        ui.end_row();
    };
    let unchecked = |resultant: Resultant| reactions.without_noise(resultant, frame).parts().map(Reading::Unchecked);
    Grid::new("reactions").striped(true).spacing([8.0, 2.0]).min_row_height(18.0).show(ui, |ui| {
        ui.label(
            RichText::new(if report.is_settled() { "Loads and reactions" } else { "Reactions so far" }).size(size),
        );
        for (name, dimension, largest, meaning) in [
            ("F_{x}", Dimension::Force, largest_force, "The force on the body, to the right"),
            ("F_{y}", Dimension::Force, largest_force, "The force on the body, upwards"),
            ("M_{origin}", Dimension::Moment, largest_moment, "Its moment about (0, 0), anticlockwise"),
        ] {
            let units = scenario.material.units;
            let heading = match common_exponent(largest) {
                Some(exponent) => format!("{name} ({})", units.after(power_of_ten(exponent), dimension)),
                None => units.label(name, dimension),
            };
            cell(ui, width, |ui| ui.label(rich(&heading, size)).on_hover_text(meaning));
        }
        ui.end_row();
        row(ui, "Applied".into(), unchecked(reactions.applied));
        for reaction in reactions.supports.iter().take(MOST_LISTED) {
            row(ui, name_of(scenario, reaction.wall).into(), answer.of_reaction(reaction));
        }
        let mut left = reactions.total();
        // Periodic sides can transmit a moment, but no net force.
        if report.snapshot.problem.grid.periodic.contains(&true) {
            row(ui, "Periodic sides".into(), unchecked(Resultant { moment: -left.moment, ..Resultant::default() }));
            left.moment = 0.0;
        }
        row(ui, RichText::new("Sum").weak(), unchecked(left));
    });
}

/// Rounds `value` at the fourth significant digit of `largest`, so that a whole column has the same precision.
fn to_the_digits_of(largest: f64, value: f64) -> f64 {
    let unit = 10f64.powf(largest.log10().floor() - 3.0);
    if unit.is_normal() { (value / unit).round() * unit + 0.0 } else { value }
}

/// Numbers line up on the right.
fn cell(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> egui::Response) {
    ui.allocate_ui_with_layout(egui::vec2(width, 18.0), Layout::right_to_left(Align::Center), |ui| {
        ui.set_min_width(width);
        contents(ui)
    });
}

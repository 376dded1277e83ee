//! The table of the resultants on the cut.

use egui::{Grid, Rect, RichText, ScrollArea, Ui};

use super::tile::unchecked;
use crate::analysis::probes::section::SectionValue;
use crate::app::views::ViewContext;
use crate::app::widgets::{symbol, within};
use crate::export::table::CsvTable;
use crate::uncertain::Uncertain;

pub(super) const WIDTH: f32 = 290.0;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(report) = view.report() else { return };
    let Some((line, section)) = report.section else {
        within(ui, "section", rect, |ui| ui.weak("The cut does not pass through the body."));
        return;
    };
    let is_magnifying = view.state.is_magnifying();
    let mut checked = if is_magnifying { None } else { view.state.checks.section(report, line).copied() };
    if let Some((magnified, checked)) = report.magnified.as_ref().zip(checked.as_mut()) {
        magnified.sharpen(&section, checked);
    }
    // Each value and its uncertainty. A value that the check finds meaningless has neither.
    let rows = SectionValue::ALL.map(|which| match checked {
        Some(checked) => (which, checked[which as usize].map(|found| (found.value, Some(found.uncertainty)))),
        None => {
            (which, Some((section.value(which), None)).filter(|(value, _)| value.is_finite() && section.has(which)))
        }
    });
    let units = report.snapshot.problem.scenario.material.units;
    view.copy_menu(ui, rect, "Table of the cut", || {
        CsvTable::of_readings(rows.iter().map(|(which, found)| {
            let unit = units.of(which.dimension()).to_owned();
            (which.words()[1].to_owned(), found.map(|found| found.0), found.and_then(|found| found.1), unit)
        }))
    });
    within(ui, "section", rect.shrink2(egui::vec2(6.0, 2.0)), |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.label(if section.is_complete { "On the cut" } else { "On the cut, which ends inside the body" });
            Grid::new("section").striped(true).spacing([10.0, 2.0]).min_row_height(18.0).show(ui, |ui| {
                for (which, found) in rows.into_iter().filter(|(which, _)| section.has(*which)) {
                    let [_, name, meaning] = which.words();
                    symbol(ui, name, meaning);
                    match found {
                        Some((value, Some(uncertainty))) => {
                            ui.label(units.after(Uncertain { value, uncertainty }.typeset(), which.dimension()))
                        }
                        Some((value, None)) => ui.label(units.after(unchecked(report, value), which.dimension())),
                        None if which == SectionValue::Peak => ui.label("infinite in theory"),

                        None => ui.label(RichText::new("none").weak()),
                    };
                    ui.end_row();
                }
            });
            if !section.has(SectionValue::Nominal) {
                ui.label(
                    RichText::new("No nominal stress: beam theory needs one material, and no heat.").small().weak(),
                );
            }
        });
    });
}

//! The table of the resultants on the cut.

use egui::{Grid, Rect, RichText, ScrollArea, Ui};

use super::tile::written;
use crate::analysis::probes::section::SectionValue;
use crate::app::views::ViewContext;
use crate::app::widgets::{symbol, within};
use crate::export::table::CsvTable;
use crate::uncertain::Reading;

pub(super) const WIDTH: f32 = 290.0;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(report) = view.report() else { return };
    let Some(((_, section), readings)) = report.section.zip(view.state.checks.section(report)) else {
        within(ui, "section", rect, |ui| ui.weak("The cut does not pass through the body."));
        return;
    };
    let rows = || SectionValue::ALL.into_iter().zip(readings);
    let units = report.snapshot.problem.scenario.material.units;
    view.copy_menu(ui, rect, "Table of the cut", || {
        CsvTable::of_readings(rows().map(|(which, found)| {
            let unit = units.of(which.dimension()).to_owned();
            (which.words()[1].to_owned(), found.value(), found.uncertainty(), unit)
        }))
    });
    within(ui, "section", rect.shrink2(egui::vec2(6.0, 2.0)), |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.label(if section.is_complete { "On the cut" } else { "On the cut, which ends inside the body" });
            Grid::new("section").striped(true).spacing([10.0, 2.0]).min_row_height(18.0).show(ui, |ui| {
                for (which, found) in
                    rows().filter(|(_, found)| section.has_beam_theory || *found != Reading::Undefined)
                {
                    let [_, name, meaning] = which.words();
                    symbol(ui, name, meaning);
                    ui.label(written(report, found, which.dimension()));
                    ui.end_row();
                }
            });
            if !section.has_beam_theory {
                ui.label(
                    RichText::new("No nominal stress: beam theory needs one material, and no heat.").small().weak(),
                );
            }
        });
    });
}

//! What is shown for a unit cell: its tiles, the polar plot of its modulus, and the tables of its stiffness.

use egui::{Grid, Rect, RichText, ScrollArea, Ui};

use super::tile::{AnswerTile, unchecked, with_unit};
use crate::analysis::cell::{CellConstant, CheckedCell};
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::state::solver::RunReport;
use crate::app::views::context::ViewContext;
use crate::app::widgets::{symbol, within};
use crate::export::table::CsvTable;
use crate::figure::plots::cell::young_by_direction;
use crate::figure::render::colour::Ink;
use crate::figure::render::text::plain;
use crate::number::{per_cent, typeset};
use crate::scenario::{Dimension, Plane};
use crate::solver::CellResponse;
use crate::uncertain::Uncertain;

pub(super) const WIDTH: f32 = 760.0;
pub(super) const HEIGHT: f32 = 138.0;
/// Before the check on other lattices, the numbers are written as if they had this relative uncertainty.
const UNCHECKED: f64 = 0.01;

pub(super) fn checked<'a>(view: &ViewContext<'a>, report: &'a RunReport) -> Option<CheckedCell<'a>> {
    CheckedCell::new(&report.snapshot.problem, view.static_estimate())
}

/// The value of a constant as text, and its uncertainty if that is known.
fn written(
    view: &ViewContext,
    report: &RunReport,
    cell: &CellResponse,
    constant: CellConstant,
) -> (String, Option<f64>) {
    match checked(view, report).map(|cell| cell.constant(constant)) {
        Some(found) if report.snapshot.problem.scenario.has_walls() => (found.typeset(), Some(found.uncertainty)),
        Some(exact) => (typeset(exact.value, 6), None),
        None => (unchecked(report, constant.of(cell.stiffness)), None),
    }
}

pub(super) fn tiles(view: &ViewContext, report: &RunReport, cell: &CellResponse) -> [AnswerTile; 2] {
    let tile = |constant: CellConstant, name: &str, note: String, meaning: &str| {
        let (value, uncertainty) = written(view, report, cell, constant);
        let is_too_coarse = checked(view, report).is_some_and(|cell| cell.doubt().is_too_large());
        AnswerTile::new(
            format!("{name} {}", constant.words().0),
            with_unit(report, value, constant.dimension()),
            note,
            meaning,
        )
        .reading(constant.of(cell.stiffness), uncertainty)
        .inked(if is_too_coarse { Ink::Orange } else { Ink::Text })
    };
    let voigt = report.bounds.and_then(|bounds| bounds.on(CellConstant::YoungX)).map_or(f64::NAN, |[_, voigt]| voigt);
    let share = format!("{} of Voigt's bound", per_cent(CellConstant::YoungX.of(cell.stiffness) / voigt, 2));
    let kind =
        if CellConstant::NuXY.of(cell.stiffness) < 0.0 { "auxetic: a pull widens it" } else { "a pull narrows it" };
    [
        tile(
            CellConstant::YoungX,
            "Effective modulus",
            share,
            "The mean stress over the mean strain, when the pattern is pulled along x and is free to contract.",
        ),
        tile(
            CellConstant::NuXY,
            "Effective Poisson's ratio",
            kind.to_owned(),
            "The mean contraction along y over the mean stretch along x, under that pull.",
        ),
    ]
}

pub(super) fn polar_plot(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(report) = view.report() else { return };
    let Some((cell, bounds)) = report.snapshot.problem.cell().zip(report.bounds) else { return };
    let figure = young_by_direction(cell.stiffness, &bounds, report.snapshot.problem.material.units);
    let shown = view
        .dimmed_if_stale(Computation::Run, ui, |ui| view.painter.zoomable(ui, rect, &figure, "Modulus by direction"));
    let response = shown.response.on_hover_text(
        "The distance from the middle is Young's modulus for a pull in that direction. A circle means that all \
         directions are alike. No pattern of these materials lies outside Voigt's circle, or inside Reuss's. A bound that \
         does not fit is left out.",
    );
    view.export_menu(&response, ExportSubject::Cell);
}

pub(super) fn tables(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(report) = view.report() else { return };
    let Some(cell) = report.snapshot.problem.cell() else {
        within(ui, "cell", rect, |ui| {
            ui.weak("This lattice is too large to find the stiffness. Lower the resolution.")
        });
        return;
    };
    view.mark(ui, Control::Moduli, rect);
    view.copy_menu(ui, rect, "Table of the cell", || {
        let constants = CellConstant::ALL.map(|constant| {
            let (_, uncertainty) = written(view, report, cell, constant);
            (plain(constant.words().0), Some(constant.of(cell.stiffness)), uncertainty, constant.words().1.to_owned())
        });
        let entry = |(row, column): (usize, usize)| {
            let uncertainty = checked(view, report).map(|cell| cell.entry(row, column).uncertainty);
            (
                format!("C{}{}", row + 1, column + 1),
                Some(cell.stiffness.0.col(column)[row]),
                uncertainty,
                "stiffness".to_owned(),
            )
        };
        CsvTable::of_readings(
            constants.into_iter().chain((0..3).flat_map(|row| (row..3).map(move |column| (row, column))).map(entry)),
        )
    });
    within(ui, "cell", rect.shrink2(egui::vec2(6.0, 2.0)), |ui| {
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                constants(view, ui, report, cell);
                ui.add_space(14.0);
                stiffness(view, ui, report, cell);
                ui.add_space(14.0);
                means(view, ui, report, cell);
            })
        });
    });
}

fn grid(name: &str) -> Grid {
    Grid::new(name).striped(true).spacing([12.0, 2.0]).min_row_height(18.0)
}

fn constants(view: &ViewContext, ui: &mut Ui, report: &RunReport, cell: &CellResponse) {
    let material = &report.snapshot.problem.material;
    grid("constants").show(ui, |ui| {
        ui.label(material.units.of(Dimension::Stress));
        let meaning =
            "In plane strain these are the constants within the plane. For one material, E would be E/(1 − ν²)";
        match material.plane {
            Plane::Stress => {
                symbol(ui, "effective", "The constants of a uniform sheet that would behave like this pattern")
            }
            Plane::Strain => symbol(ui, "in plane strain", meaning),
        };
        symbol(ui, "Reuss", "The lower bound: the materials in series, under one stress. A hole makes it zero");
        symbol(ui, "Voigt", "The upper bound: the materials side by side, under one strain");
        ui.end_row();
        for constant in CellConstant::ALL {
            symbol(ui, constant.words().0, constant.words().1);
            ui.label(written(view, report, cell, constant).0);
            for bound in report.bounds.and_then(|bounds| bounds.on(constant)).into_iter().flatten() {
                ui.label(RichText::new(typeset(bound, 3)).weak());
            }
            ui.end_row();
        }
    });
}

fn stiffness(view: &ViewContext, ui: &mut Ui, report: &RunReport, cell: &CellResponse) {
    let checked = checked(view, report);

    grid("stiffness").show(ui, |ui| {
        symbol(ui, "stiffness C", "Each row gives one mean stress, per unit of each mean strain");
        for name in ["ε_{xx}", "ε_{yy}", "γ"] {
            symbol(ui, name, "Per unit of this mean strain");
        }
        ui.end_row();
        for (row, name) in ["σ_{xx}", "σ_{yy}", "σ_{xy}"].into_iter().enumerate() {
            symbol(ui, name, "The mean stress, over the whole cell with its holes");
            for column in 0..3 {
                digits(
                    ui,
                    checked.map_or(cell.stiffness.entry(row, column, UNCHECKED), |cell| cell.entry(row, column)),
                );
            }
            ui.end_row();
        }
    });
}

/// The state of the cell under the present loads.
fn means(view: &ViewContext, ui: &mut Ui, report: &RunReport, cell: &CellResponse) {
    let components = |of: fn(&CellResponse) -> glam::DVec3| {
        let rough = of(cell).to_array().map(|value| Uncertain { value, uncertainty: UNCHECKED * of(cell).length() });
        checked(view, report).map_or(rough, |cell| cell.components(of))
    };
    let strains = components(|cell| cell.mean_strain);
    let stresses = components(|cell| cell.mean_stress);
    grid("means").show(ui, |ui| {
        symbol(ui, "mean", "Over the whole cell, under the present loads");
        ui.label("stress");
        symbol(ui, "strain", "The shear strain is γ = 2 εxy");
        ui.end_row();
        for (row, name) in ["xx", "yy", "xy"].into_iter().enumerate() {
            ui.label(name);
            digits(ui, stresses[row]);
            digits(ui, strains[row]);
            ui.end_row();
        }
    });
}

/// Only those that are certain.
fn digits(ui: &mut Ui, value: Uncertain) {
    ui.label(typeset(value.rounded(), 6));
}

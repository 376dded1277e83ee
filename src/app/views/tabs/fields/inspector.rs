//! The node inspector: the eight populations and moments of one node through one step.

use egui::{Align, Align2, FontId, Grid, Layout, Rect, RichText, Sense, Ui, vec2};

use crate::app::command::Command;
use crate::app::state::instruments::InstrumentChange;
use crate::app::views::ViewContext;
use crate::app::widgets::number::typed;
use crate::app::widgets::style::{ink, rich};
use crate::app::widgets::{sign_button, symbol, within};
use crate::export::table::CsvTable;
use crate::figure::render::colour::Ink;
use crate::number::{power_of_ten, typeset};
use crate::scenario::Bounds;
use crate::scheme::collision::{Moments, Populations, VELOCITIES};
use crate::solver::NodeInspection;

pub(super) const WIDTH: f32 = 730.0;
const STAGES: [&str; 3] = ["before collision", "after collision", "after streaming"];
const MOMENTS: [(&str, &str); 8] = [
    ("m_{10}", "Σ i f: the displacement along x, less half the force"),
    ("m_{01}", "Σ j f: the displacement along y, less half the force"),
    ("m_{11}", "Σ i j f: carries the shear stress"),
    ("m_{s}", "Σ (i² + j²) f: carries the mean stress"),
    ("m_{d}", "Σ (i² − j²) f: carries the difference of the normal stresses"),
    ("m_{12}", "Σ i j² f: relaxes to θ times the displacement along x"),
    ("m_{21}", "Σ i² j f: relaxes to θ times the displacement along y"),
    ("m_{22}", "Σ i² j² f: relaxes to zero in a periodic body"),
];

fn is_wide(width: f32) -> bool {
    width > 0.9 * WIDTH
}

#[derive(Default)]
pub(super) struct Inspector {
    /// The numbers are shown in units of this power of ten. It changes only when they become too large or too small, so
    /// that they are easy to compare from one step to the next.
    exponent: Option<i32>,
}

impl Inspector {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui, rect: Rect) {
        view.request(|view_request| view_request.inspect = view.state.instruments.inspect);
        let Some(report) = view.report() else { return };
        let grid = report.snapshot.fields.grid;
        let inspection = report.inspection;
        let size =
            inspection.map_or(0.0, |found| found.stages.as_flattened().iter().fold(0.0, |size, f| f.abs().max(size)));
        let kept = self.exponent.filter(|exponent| (0.3..99.0).contains(&(size / 10f64.powi(*exponent))));
        let exponent = kept.unwrap_or(if size > 1e-200 { size.log10().floor() as i32 } else { 0 });
        self.exponent = Some(exponent);
        let digits =
            |value: f64| format!("{:.3}", value / 10f64.powi(exponent)).replace("-0.000", "0.000").replace('-', "−");
        if let Some(inspection) = &inspection {
            view.copy_menu(ui, rect, "Table of the node", || as_table(inspection));
        }
        within(ui, "inspector", rect, |ui| {
            ui.horizontal(|ui| {
                ui.label("Node");
                let node = grid.node_at(view.state.instruments.inspect.unwrap_or_default());
                for (axis, (index, count)) in
                    [(node % grid.nx, grid.nx), (node / grid.nx, grid.ny)].into_iter().enumerate()
                {
                    let read = |text: &str| Bounds::closed(0.0, (count - 1) as f64).read_whole(text);
                    if let Some((index, mut at)) =
                        typed(ui, ["Node column", "Node row"][axis], &index.to_string(), 30.0, read)
                            .zip(view.state.instruments.inspect)
                    {
                        at[axis] = grid.origin[axis] + (index as f64 + 0.5) * grid.dx;
                        view.send(Command::Adjust(InstrumentChange::Inspect(Some(at))));
                    }
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if sign_button(ui, "✕", "Close the inspector", false).clicked() {
                        view.send(Command::Adjust(InstrumentChange::Inspect(None)));
                    }
                    let force = inspection
                        .map(|found| format!(", g = ({}, {})", digits(found.force[0]), digits(found.force[1])))
                        .unwrap_or_default();
                    let summary = format!(
                        "step {} → {}, in units of {}{force}",
                        typeset(report.step as f64, 15),
                        report.step + 1,
                        power_of_ten(exponent)
                    );
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(egui::Label::new(RichText::new(summary).weak()).truncate()).on_hover_text(
                            "g is the force in lattice units. A collision adds it to the first two moments",
                        );
                    });
                });
            });
            let Some(inspection) = inspection else {
                ui.weak("There is no solid at this node. Click one in the body.");
                return;
            };
            let is_wide = is_wide(rect.width());
            egui::ScrollArea::vertical().show(ui, |ui| {
                let side = ((rect.width() - if is_wide { 290.0 } else { 24.0 }) / 3.0).min(188.0);
                let extent = vec2(side.max(60.0), if is_wide { 172.0 } else { 104.0 });
                ui.horizontal_top(|ui| {
                    for (stage, f) in STAGES.into_iter().zip(&inspection.stages) {
                        stencil(ui, extent, stage, f, size, &digits);
                    }
                    if is_wide {
                        moments(ui, &inspection, &digits, true);
                    }
                });
                if !is_wide {
                    moments(ui, &inspection, &digits, false);
                }
            });
        });
    }
}

/// Draws a 3 × 3 grid with each population in the direction in which it moves.
fn stencil(ui: &mut Ui, extent: egui::Vec2, stage: &str, f: &Populations, size: f64, digits: &dyn Fn(f64) -> String) {
    let (rect, response) = ui.allocate_exact_size(extent, Sense::hover());
    response.on_hover_text("The eight populations f, each drawn in the direction in which it moves");
    let painter = ui.painter();
    let square = rect.with_min_y(rect.top() + 18.0);
    painter.text(
        rect.center_top(),
        Align2::CENTER_TOP,
        stage,
        FontId::proportional(12.0),
        ui.visuals().weak_text_color(),
    );
    for (value, [i, j]) in f.iter().zip(VELOCITIES) {
        let offset = vec2(i as f32, -j as f32) * square.size() / 3.0;
        let tint = ink(ui, if *value < 0.0 { Ink::Blue } else { Ink::Red })
            .gamma_multiply(0.45 * (value.abs() / size.max(1e-300)) as f32);
        let cell = Rect::from_center_size(square.center() + offset, square.size() / 3.0 - vec2(3.0, 3.0));
        painter.rect_filled(cell, 5.0, ui.visuals().faint_bg_color);
        painter.rect_filled(cell, 5.0, tint);
        painter.text(
            cell.center(),
            Align2::CENTER_CENTER,
            digits(*value),
            FontId::proportional((extent.x / 12.5).clamp(8.0, 12.5)),
            ui.visuals().text_color(),
        );
        painter.arrow(
            square.center() + 0.1 * offset,
            0.33 * offset,
            egui::Stroke::new(1.0, ui.visuals().weak_text_color()),
        );
    }
}

fn moments_by_stage(inspection: &NodeInspection) -> [[f64; 8]; 3] {
    inspection.stages.each_ref().map(Moments::of).map(|m| [m.m10, m.m01, m.m11, m.ms, m.md, m.m12, m.m21, m.m22])
}

fn as_table(inspection: &NodeInspection) -> CsvTable {
    let across = |stages: &[[f64; 8]; 3], index: usize| stages.map(|stage| stage[index]).to_vec();
    let populations =
        VELOCITIES.iter().enumerate().map(|(q, [i, j])| (format!("f({i} {j})"), across(&inspection.stages, q)));
    let stages = moments_by_stage(inspection);
    let moments = MOMENTS.iter().enumerate().map(|(index, (name, _))| ((*name).to_owned(), across(&stages, index)));
    CsvTable::of_named_rows(["quantity", "before", "collided", "streamed"], populations.chain(moments))
}

/// An `upright` table has a row for each moment. Otherwise the table has a row for each stage.
fn moments(ui: &mut Ui, inspection: &NodeInspection, digits: &dyn Fn(f64) -> String, upright: bool) {
    let stages = moments_by_stage(inspection);
    let size = if upright { 12.5 } else { (ui.available_width() / 47.0).clamp(8.0, 12.5) };
    let cell = |ui: &mut Ui, moment: usize, stage: usize| match (moment.checked_sub(1), stage.checked_sub(1)) {
        (None, _) => ui.label(RichText::new(["", "before", "collided", "streamed"][stage]).size(size - 1.0).weak()),
        (Some(moment), None) => symbol(ui, MOMENTS[moment].0, MOMENTS[moment].1),
        (Some(moment), Some(stage)) => ui.label(rich(&digits(stages[stage][moment]), size)),
    };
    let (rows, columns) = if upright { (9, 4) } else { (4, 9) };
    Grid::new(("moments", upright)).striped(true).min_row_height(17.0).min_col_width(20.0).spacing([8.0, 3.0]).show(
        ui,
        |ui| {
            for row in 0..rows {
                for column in 0..columns {
                    let (moment, stage) = if upright { (row, column) } else { (column, row) };
                    cell(ui, moment, stage);
                }
                ui.end_row();
            }
        },
    );
}

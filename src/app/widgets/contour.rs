//! The fields of an outline or a hole: its shape, and its walls.

use std::ops::Range;

use egui::{Button, Checkbox, Grid, Ui};

use super::number::{measure, number, point};
use super::wall::{WallOptions, wall};
use super::{sign_button, symbol};
use crate::geometry::{Ellipse, Polygon, Shape, Vector};
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Bounds, Contour, Dimension};

/// A polygon with more points is shown a page at a time.
const POINTS_PER_PAGE: usize = 8;

const WALLS_DIFFER: &str = "The edges have different walls, and some would be lost. Make them alike first";

/// An edit that affects more than the contour itself, so the caller must apply it to the scenario.
#[derive(Clone, Copy)]
pub(in crate::app) enum ContourEdit {
    SwitchShape,
    AddAfter(usize),
    Remove(usize),
}

pub(in crate::app) fn contour(ui: &mut Ui, name: &str, contour: &mut Contour, has_exact: bool) -> Option<ContourEdit> {
    let fields = ui.push_id(name, |ui| {
        let can_join_walls = contour.common_wall().is_some();
        let mut change = kind_of_shape(ui, contour.is_polygon(), can_join_walls);
        let edges = contour.shape.edges();
        let is_aligned = |edge: usize| edges[edge].is_some_and(|edge| edge.parallel_axis().is_some());
        let choices = |runs_along_an_axis| WallOptions { has_exact, runs_along_an_axis, without: None };
        match &mut contour.shape {
            Shape::Ellipse(ellipse) => ellipse_fields(ui, name, ellipse),
            Shape::Polygon(polygon) => {
                for index in page(ui, polygon.points.len()) {
                    change = point_row(ui, name, polygon, index).or(change);
                    if contour.walls.len() > 1 {
                        wall(ui, &format!("edge {}", index + 1), &mut contour.walls[index], choices(is_aligned(index)));
                    }
                }
                let mut is_each = contour.walls.len() > 1;
                let tick = ui.add_enabled(can_join_walls, Checkbox::new(&mut is_each, "a wall for each edge"));
                if tick.on_disabled_hover_text(WALLS_DIFFER).changed() {
                    if is_each { contour.give_each_edge_a_wall() } else { contour.give_the_rim_one_wall() }
                }
            }
        }
        if let [only] = &mut contour.walls[..] {
            wall(ui, &name.to_lowercase(), only, choices((0..edges.len()).all(is_aligned)));
        }
        change
    });
    fields.inner
}

/// The same for a shape that has no walls.
pub(in crate::app) fn shape(ui: &mut Ui, name: &str, shape: &mut Shape) -> Option<ContourEdit> {
    let mut change = kind_of_shape(ui, matches!(shape, Shape::Polygon(_)), true);
    match shape {
        Shape::Ellipse(ellipse) => ellipse_fields(ui, name, ellipse),
        Shape::Polygon(polygon) => {
            for index in page(ui, polygon.points.len()) {
                change = point_row(ui, name, polygon, index).or(change);
            }
        }
    }
    change
}

fn kind_of_shape(ui: &mut Ui, is_polygon: bool, can_be_ellipse: bool) -> Option<ContourEdit> {
    let row = ui.horizontal(|ui| {
        let ellipse = ui.add_enabled(can_be_ellipse, Button::selectable(!is_polygon, "round"));
        let ellipse = ellipse.on_disabled_hover_text(WALLS_DIFFER);
        let polygon = ui.selectable_label(is_polygon, "polygon");
        if is_polygon { ellipse.clicked() } else { polygon.clicked() }
    });
    row.inner.then_some(ContourEdit::SwitchShape)
}

/// A circle has one diameter, until the user asks for an ellipse.
pub(in crate::app) fn ellipse_fields(ui: &mut Ui, name: &str, ellipse: &mut Ellipse) {
    let id = ui.scope_id().with("is an ellipse");
    let mut is_ellipse = ellipse.radii.x != ellipse.radii.y || ui.data(|data| data.get_temp(id)).unwrap_or(false);
    Grid::new("ellipse").num_columns(2).show(ui, |ui| {
        symbol(ui, "centre", "Its x and y");
        point(ui, &format!("{name} centre"), &mut ellipse.centre, [Bounds::ANY; 2]);
        ui.end_row();
        if is_ellipse {
            symbol(ui, "radii", "Along its own two axes");
            point(ui, &format!("{name} radius"), &mut ellipse.radii, [Bounds::POSITIVE; 2]);
            ui.end_row();
            symbol(ui, "angle, °", "From the x axis to the first radius, in degrees");
        } else {
            symbol(ui, "diameter", "Twice the radius");
        }
        ui.horizontal(|ui| {
            let mut diameter = 2.0 * ellipse.radii.x;
            if is_ellipse {
                number(ui, &format!("{name} angle"), &mut ellipse.angle, Bounds::ANY);
            } else if measure(ui, &format!("{name} diameter"), &mut diameter, Bounds::POSITIVE, Dimension::Length) {
                ellipse.radii = Vector::splat(diameter / 2.0);
            }
            if ui.checkbox(&mut is_ellipse, "ellipse").changed() {
                ui.data_mut(|data| data.insert_temp(id, is_ellipse));
                ellipse.radii.y = ellipse.radii.x;
            }
        });
        ui.end_row();
    });
}

/// Draws the buttons that turn the page, and returns the indices of the points on the current page.
fn page(ui: &mut Ui, count: usize) -> Range<usize> {
    let id = ui.scope_id().with("page");
    let last = count.saturating_sub(1) / POINTS_PER_PAGE;
    let mut page = ui.data(|data| data.get_temp::<usize>(id)).unwrap_or(0).min(last);
    if last > 0 {
        ui.horizontal(|ui| {
            page -= usize::from(sign_button(ui, "◂", "Earlier points", false).clicked() && page > 0);
            page += usize::from(sign_button(ui, "▸", "Later points", false).clicked() && page < last);
            ui.weak(format!("{count} points"));
        });
        ui.data_mut(|data| data.insert_temp(id, page));
    }
    page * POINTS_PER_PAGE..count.min((page + 1) * POINTS_PER_PAGE)
}

fn point_row(ui: &mut Ui, name: &str, polygon: &mut Polygon, index: usize) -> Option<ContourEdit> {
    let count = polygon.points.len();
    let number = index + 1;
    let mut change = None;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.add_sized([20.0, 22.0], egui::Label::new(number.to_string()));
        point(ui, &format!("{name} point {number}"), &mut polygon.points[index], [Bounds::ANY; 2]);
        if count < MAX_ITEMS && sign_button(ui, "+", &format!("Add a point after point {number}"), false).clicked() {
            change = Some(ContourEdit::AddAfter(index));
        }
        if count > 3 && sign_button(ui, "✕", &format!("Remove point {number}"), false).clicked() {
            change = Some(ContourEdit::Remove(index));
        }
    });
    change
}

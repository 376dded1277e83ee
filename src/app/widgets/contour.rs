//! The fields of an outline or a hole: its shape, and its walls.

use std::ops::Range;

use egui::{Grid, Ui};

use super::number::{number, pair};
use super::wall::{Choices, wall};
use super::{sign_button, symbol};
use crate::geometry::{Ellipse, Polygon, Shape};
use crate::number::round;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Bounds, Contour};

/// A polygon with more points is shown a page at a time.
const POINTS_PER_PAGE: usize = 8;

pub(in crate::app) fn is_polygon(contour: &Contour) -> bool {
    matches!(contour.shape, Shape::Polygon(_))
}

pub(in crate::app) fn contour(ui: &mut Ui, name: &str, contour: &mut Contour, has_exact: bool) {
    ui.push_id(name, |ui| {
        kind_of_shape(ui, contour);
        let edges = contour.shape.edges();
        let is_aligned = |edge: usize| edges[edge].is_some_and(|edge| edge.parallel_axis().is_some());
        let choices = |runs_along_an_axis| Choices { has_exact, runs_along_an_axis, without: None };
        match &mut contour.shape {
            Shape::Ellipse(ellipse) => ellipse_fields(ui, name, ellipse),
            Shape::Polygon(polygon) => {
                let mut change = None;
                for index in page(ui, polygon.points.len()) {
                    change = point_row(ui, name, polygon, index).or(change);
                    if contour.walls.len() > 1 {
                        wall(ui, &format!("edge {}", index + 1), &mut contour.walls[index], choices(is_aligned(index)));
                    }
                }
                if let Some(change) = change {
                    return change_points(contour, change);
                }
                let mut is_each = contour.walls.len() > 1;
                if ui.checkbox(&mut is_each, "a wall for each edge").changed() {
                    if is_each { contour.give_each_edge_a_wall() } else { contour.walls.truncate(1) }
                }
            }
        }
        if let [only] = &mut contour.walls[..] {
            wall(ui, &name.to_lowercase(), only, choices((0..edges.len()).all(is_aligned)));
        }
    });
}

/// The new shape takes the place of the old one in its box.
fn kind_of_shape(ui: &mut Ui, contour: &mut Contour) {
    let was_polygon = is_polygon(contour);
    let mut wants_polygon = was_polygon;
    ui.horizontal(|ui| {
        ui.selectable_value(&mut wants_polygon, false, "ellipse");
        ui.selectable_value(&mut wants_polygon, true, "polygon");
    });
    if wants_polygon == was_polygon {
        return;
    }
    let bounds = contour.shape.bounds();
    let shape = if wants_polygon {
        Shape::Polygon(Polygon { points: bounds.corners().into() })
    } else {
        Shape::Ellipse(Ellipse { centre: bounds.centre(), radii: bounds.size / 2.0, angle: 0.0 })
    };
    *contour = Contour::new(shape.tidied(|value| round(value, 12)), contour.walls[0].clone());
}

pub(in crate::app) fn ellipse_fields(ui: &mut Ui, name: &str, ellipse: &mut Ellipse) {
    Grid::new("ellipse").num_columns(2).show(ui, |ui| {
        symbol(ui, "centre", "Its x and y");
        pair(ui, &format!("{name} centre"), &mut ellipse.centre, [Bounds::ANY; 2]);
        ui.end_row();
        symbol(ui, "radii", "Along its own two axes; equal for a circle");
        pair(ui, &format!("{name} radius"), &mut ellipse.radii, [Bounds::POSITIVE; 2]);
        ui.end_row();
        symbol(ui, "angle", "From the x axis to the first radius, in degrees");
        number(ui, &format!("{name} angle"), &mut ellipse.angle, Bounds::ANY);
        ui.end_row();
    });
}

/// The points to show.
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

#[derive(Clone, Copy)]
enum Change {
    AddAfter(usize),
    Remove(usize),
}

fn point_row(ui: &mut Ui, name: &str, polygon: &mut Polygon, index: usize) -> Option<Change> {
    let count = polygon.points.len();
    let number = index + 1;
    let mut change = None;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.add_sized([20.0, 22.0], egui::Label::new(number.to_string()));
        pair(ui, &format!("{name} point {number}"), &mut polygon.points[index], [Bounds::ANY; 2]);
        if count < MAX_ITEMS && sign_button(ui, "+", &format!("Add a point after point {number}"), false).clicked() {
            change = Some(Change::AddAfter(index));
        }
        if count > 3 && sign_button(ui, "✕", &format!("Remove point {number}"), false).clicked() {
            change = Some(Change::Remove(index));
        }
    });
    change
}

fn change_points(contour: &mut Contour, change: Change) {
    match change {
        Change::AddAfter(index) => {
            if let Some(edge) = contour.shape.edges()[index] {
                contour.split_edge(index, edge.middle());
            }
        }
        Change::Remove(index) => contour.remove_point(index),
    }
}

//! Paints figures in the window.

use std::sync::Arc;

use egui::epaint::{TextShape, Vertex, WHITE_UV};
use egui::{
    Color32, ColorImage, FontId, Pos2, Rect, Response, Role, Sense, Shape as Paint, Stroke, TextureHandle,
    TextureOptions, Ui, pos2, vec2,
};

use super::named;
use crate::app::App;
use crate::app::style::colour;
use crate::figure::drawing::{Area, Drawing, Element};
use crate::figure::layout::Frame;
use crate::figure::{Figure, Image, text};

/// The images on the graphics card, each with whether this frame has used it.
#[derive(Default)]
pub(in crate::app) struct Textures(Vec<(Arc<Image>, TextureHandle, bool)>);

impl Textures {
    fn id(&mut self, context: &egui::Context, image: &Arc<Image>) -> egui::TextureId {
        let index = self.0.iter().position(|(known, ..)| Arc::ptr_eq(known, image)).unwrap_or_else(|| {
            // Pixels are opaque or wholly clear, and so are premultiplied as they stand.
            let pixels = ColorImage::from_rgba_premultiplied(image.size, image.pixels.as_flattened());
            let options = if image.smooth { TextureOptions::LINEAR } else { TextureOptions::NEAREST };
            self.0.push((image.clone(), context.load_texture("figure", pixels, options), true));
            self.0.len() - 1
        });
        self.0[index].2 = true;
        self.0[index].1.id()
    }

    pub fn end_frame(&mut self) {
        self.0.retain_mut(|(.., used)| std::mem::take(used));
    }
}

pub(in crate::app) fn rect_of(area: Area) -> Rect {
    Rect::from_min_max(pos2(area.left, area.top), pos2(area.right, area.bottom))
}

pub(in crate::app) fn area_of(rect: Rect) -> Area {
    Area::new(rect.min.into(), rect.size().into())
}

/// A figure on the screen, and what the pointer does in it.
pub(in crate::app) struct Shown {
    pub frame: Frame,
    pub response: Response,
}

impl Shown {
    /// The place along the axes that is under the pointer.
    pub fn hovered(&self) -> Option<[f64; 2]> {
        self.response.hover_pos().map(|pos| self.frame.place(pos.into()))
    }

    /// The place that is being clicked or dragged with the main button, kept within the axes.
    pub fn picked(&self) -> Option<[f64; 2]> {
        let is_picking = self.response.clicked() || self.response.dragged_by(egui::PointerButton::Primary);
        self.response
            .interact_pointer_pos()
            .filter(|_| is_picking)
            .map(|pos| self.frame.place(rect_of(self.frame.area).clamp(pos).into()))
    }
}

impl App {
    /// Fills `rect` with a figure. A `bare` one has no axes.
    pub(in crate::app) fn canvas(&mut self, ui: &Ui, rect: Rect, figure: &Figure, name: &str, bare: bool) -> Shown {
        let (mut drawing, mut style) = (Drawing::default(), self.figure_style(ui));
        if rect.size().min_elem() < 210.0 {
            style.text_size *= 0.9;
        }
        let frame = if bare {
            figure.draw_bare(&mut drawing, area_of(rect), style)
        } else {
            figure.draw(&mut drawing, area_of(rect), style)
        };
        self.paint(ui, &drawing);
        let response = ui.interact(rect_of(frame.area), ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
        Shown { frame, response: named(response, Role::Image, name) }
    }

    pub(in crate::app) fn paint(&mut self, ui: &Ui, drawing: &Drawing) {
        let mut painter = ui.painter().clone();
        let positions = |points: &[[f32; 2]]| points.iter().map(Pos2::from).collect::<Vec<_>>();
        for shape in &drawing.shapes {
            match shape {
                Element::Clip(area) => painter = ui.painter().with_clip_rect(area.map_or(Rect::EVERYTHING, rect_of)),
                Element::Line { points, width, colour: ink, dash } => {
                    let (points, stroke) = (positions(points), Stroke::new(*width, colour(*ink)));
                    // Zoomed far in, a line can be kilometres long, and is then not cut into dashes.
                    match dash.filter(|_| Rect::from_points(&points).size().max_elem() < 8000.0) {
                        Some(dash) => painter.extend(Paint::dashed_line(&points, stroke, dash, 0.7 * dash)),
                        None if points.len() == 2 => _ = painter.line_segment([points[0], points[1]], stroke),
                        None => _ = painter.line(points, stroke),
                    }
                }
                Element::Disc { centre, radius, colour: ink } => {
                    _ = painter.circle_filled(centre.into(), *radius, colour(*ink));
                }
                Element::Block { area, colour: ink } => _ = painter.rect_filled(rect_of(*area), 3.0, colour(*ink)),
                Element::Text { start, text, size, colour: ink, turned } => {
                    let (galley, rise) = (
                        painter.layout_no_wrap(text.clone(), FontId::proportional(*size), colour(*ink)),
                        text::BASELINE * size,
                    );
                    let (offset, angle) = if *turned {
                        (vec2(-rise, 0.0), -std::f32::consts::FRAC_PI_2)
                    } else {
                        (vec2(0.0, -rise), 0.0)
                    };
                    painter.add(TextShape::new(Pos2::from(start) + offset, galley, colour(*ink)).with_angle(angle));
                }
                Element::Image { area, image } => {
                    painter.image(
                        self.textures.id(ui.ctx(), image),
                        rect_of(*area),
                        Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                        Color32::WHITE,
                    );
                }
                Element::Mesh { points, mesh } => {
                    let vertices = points
                        .iter()
                        .zip(&mesh.colours)
                        .map(|(point, ink)| Vertex { pos: point.into(), uv: WHITE_UV, color: colour(*ink) })
                        .collect();
                    let indices = mesh.quads.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect();
                    painter.add(egui::Mesh { indices, vertices, ..egui::Mesh::default() });
                }
            }
        }
    }
}

//! Paints figures in the window.

use std::cell::RefCell;
use std::sync::Arc;

use egui::epaint::TextShape;
use egui::{
    Color32, ColorImage, FontId, Pos2, Rect, Response, Role, Sense, Shape as Paint, Stroke, TextureHandle,
    TextureOptions, Ui, pos2, vec2,
};

use super::navigate::navigate;
use super::style::{colour, theme};
use super::{fill, named};
use crate::figure::render::drawing::{Area, Drawing, DrawingElement, DrawingStyle};
use crate::figure::render::layout::PlotFrame;
use crate::figure::render::text;
use crate::figure::{Figure, Image, ViewRange};

/// The images on the graphics card. The flag says whether this frame has used the image.
#[derive(Default)]
struct TextureCache(Vec<(Arc<Image>, TextureHandle, bool)>);

impl TextureCache {
    fn id(&mut self, context: &egui::Context, image: &Arc<Image>) -> egui::TextureId {
        let index = self.0.iter().position(|(known, ..)| Arc::ptr_eq(known, image)).unwrap_or_else(|| {
            let pixels = ColorImage::from_rgba_unmultiplied(image.size, image.pixels.as_flattened());
            let options = if image.smooth { TextureOptions::LINEAR } else { TextureOptions::NEAREST };
            self.0.push((image.clone(), context.load_texture("figure", pixels, options), true));
            self.0.len() - 1
        });
        self.0[index].2 = true;
        self.0[index].1.id()
    }

    fn end_frame(&mut self) {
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
pub(in crate::app) struct ShownFigure {
    pub frame: PlotFrame,
    pub response: Response,
}

impl ShownFigure {
    /// The position of the pointer, in the coordinates of the plot.
    pub fn hovered(&self) -> Option<[f64; 2]> {
        self.response.hover_pos().map(|pos| self.frame.place(pos.into()))
    }

    /// The place that is being dragged with the main button, or was clicked, kept within the axes.
    pub fn picked(&self) -> Option<[f64; 2]> {
        let is_dragged = self.response.dragged_by(egui::PointerButton::Primary);
        let dragged = self.response.interact_pointer_pos().filter(|_| is_dragged);
        dragged.or(self.single_click()).map(|pos| self.frame.place(rect_of(self.frame.area).clamp(pos).into()))
    }

    /// Where a click was, once it is too late for it to become a double click. Ask once in a frame.
    pub fn single_click(&self) -> Option<Pos2> {
        let context = &self.response.ctx;
        let id = self.response.id.with("click");
        let now = context.input(|input| input.time);
        let delay = context.options(|options| options.input_options.max_double_click_delay);
        let click = self.response.interact_pointer_pos().filter(|_| self.response.clicked());
        let earlier = context.data_mut(|data| data.remove_temp::<(Pos2, f64)>(id));
        let (pos, time) = click.map(|pos| (pos, now)).or(earlier).filter(|_| !self.response.double_clicked())?;
        if now - time > delay {
            return Some(pos);
        }
        context.data_mut(|data| data.insert_temp(id, (pos, time)));
        context.request_repaint();
        None
    }
}

/// Paints figures, and keeps their images on the graphics card from frame to frame.
#[derive(Default)]
pub(in crate::app) struct FigurePainter {
    textures: RefCell<TextureCache>,
    /// Larger text and thicker lines, for the back row.
    pub is_presenting: bool,
}

impl FigurePainter {
    pub fn end_frame(&mut self) {
        self.textures.get_mut().end_frame();
    }

    pub fn style(&self, ui: &Ui) -> DrawingStyle {
        let (text_size, line_width) = if self.is_presenting { (15.0, 2.6) } else { (12.0, 1.7) };
        DrawingStyle { theme: theme(ui), text_size, line_width }
    }

    /// Fills `rect` with a figure and its axes. After a double click it fills the tab.
    pub fn canvas(&self, ui: &mut Ui, rect: Rect, figure: &Figure, name: &str) -> ShownFigure {
        fill::place(ui, name, rect, |ui, rect| {
            let shown = self.show(ui, rect, name, |drawing, style| figure.draw(drawing, area_of(rect), style));
            fill::toggle_on_double_click(&shown.response, name);
            shown
        })
    }

    /// A `canvas` that keeps its own zoom.
    pub fn zoomable(&self, ui: &mut Ui, rect: Rect, figure: &Figure, name: &str) -> ShownFigure {
        let id = egui::Id::unique(("zoom", name));
        let whole = figure.window();
        // A zoom is of one range. It ends when the figure gets another.
        let kept = ui.data(|data| data.get_temp::<[ViewRange; 2]>(id)).filter(|[of, _]| *of == whole);
        let mut zoomed = figure.clone();
        for (axis, range) in zoomed.axes.iter_mut().zip(kept.map_or(whole, |[_, zoom]| zoom)) {
            axis.range = Some(range.map(|place| axis.value(place)));
        }
        let shown = self.canvas(ui, rect, &zoomed, name);
        if let Some(zoom) = navigate(&shown.response, &shown.frame, whole, 1e4) {
            ui.data_mut(|data| data.insert_temp(id, [whole, zoom.unwrap_or(whole)]));
        }
        shown
    }

    /// Like `canvas`, but without axes.
    pub fn bare_canvas(&self, ui: &Ui, rect: Rect, figure: &Figure, name: &str) -> ShownFigure {
        self.show(ui, rect, name, |drawing, style| figure.draw_bare(drawing, area_of(rect), style))
    }

    /// A figure's colour bar alone.
    pub fn bar(&self, ui: &Ui, rect: Rect, figure: &Figure) {
        let mut drawing = Drawing::default();
        figure.draw_bar(&mut drawing, area_of(rect), self.style(ui));
        self.paint(ui, &drawing);
    }

    fn show(
        &self,
        ui: &Ui,
        rect: Rect,
        name: &str,
        draw: impl FnOnce(&mut Drawing, DrawingStyle) -> PlotFrame,
    ) -> ShownFigure {
        let mut style = self.style(ui);
        if rect.size().min_elem() < 210.0 {
            style.text_size *= 0.9;
        }
        let mut drawing = Drawing::default();
        let frame = draw(&mut drawing, style);
        self.paint(ui, &drawing);
        let response = ui.interact(rect_of(frame.area), ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
        ShownFigure { frame, response: named(response, Role::Image, name) }
    }

    pub fn paint(&self, ui: &Ui, drawing: &Drawing) {
        let mut painter = ui.painter().clone();
        let positions = |points: &[[f32; 2]]| points.iter().map(Pos2::from).collect::<Vec<_>>();
        for shape in &drawing.shapes {
            match shape {
                DrawingElement::Clip(area) => {
                    painter = ui.painter().with_clip_rect(area.map_or(Rect::EVERYTHING, rect_of));
                }
                DrawingElement::Line { points, width, colour: ink, dash } => {
                    let points = positions(points);
                    let stroke = Stroke::new(*width, colour(*ink));
                    // At high zoom a line can be far longer than the screen. It would have too many dashes, so it is
                    // drawn solid.
                    match *dash {
                        Some(dash) if Rect::from_points(&points).size().max_elem() < 8000.0 => {
                            painter.extend(Paint::dashed_line(&points, stroke, dash, 0.7 * dash));
                        }
                        _ if points.len() == 2 => _ = painter.line_segment([points[0], points[1]], stroke),
                        _ => _ = painter.line(points, stroke),
                    }
                }
                DrawingElement::Disc { centre, radius, colour: ink } => {
                    _ = painter.circle_filled(centre.into(), *radius, colour(*ink));
                }
                DrawingElement::Block { area, colour: ink } => {
                    _ = painter.rect_filled(rect_of(*area), 3.0, colour(*ink));
                }
                DrawingElement::Text { start, text, size, colour: ink, turned } => {
                    let galley = painter.layout_no_wrap(text.clone(), FontId::proportional(*size), colour(*ink));
                    let rise = text::BASELINE * size;
                    let (offset, angle) = if *turned {
                        (vec2(-rise, 0.0), -std::f32::consts::FRAC_PI_2)
                    } else {
                        (vec2(0.0, -rise), 0.0)
                    };
                    painter.add(TextShape::new(Pos2::from(start) + offset, galley, colour(*ink)).with_angle(angle));
                }
                DrawingElement::Image { area, image } => {
                    painter.image(
                        self.textures.borrow_mut().id(ui.ctx(), image),
                        rect_of(*area),
                        Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                        Color32::WHITE,
                    );
                }
            }
        }
    }
}

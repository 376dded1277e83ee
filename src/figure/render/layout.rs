//! Lays a figure out in an area: title, legend, axes, contents and colour bars.

use super::colour::{ColourScale, Ink, Rgba};
use super::drawing::{Area, Drawing, DrawingElement, DrawingStyle, Pixel};
use super::placing::Occupancy;
use super::text;
use super::ticks::{Tick, common_exponent, ticks};
use crate::figure::{Figure, Series, Stroke, ViewRange};
use crate::number::power_of_ten;

/// The width of a colour bar with its numbers, in text sizes.
const BAR_WIDTH: f32 = 4.3;

/// Where the visible range of a figure lies on the surface.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PlotFrame {
    pub area: Area,
    pub window: ViewRange,
}

impl PlotFrame {
    pub fn spot(&self, place: [f64; 2]) -> Pixel {
        // Far outside the area, coordinates only need to stay finite.
        let [x, y] = [0, 1].map(|n| {
            ((place[n] - self.window[n][0]) / (self.window[n][1] - self.window[n][0])).clamp(-1e4, 1e4) as f32
        });
        [self.area.left + x * self.area.width(), self.area.bottom - y * self.area.height()]
    }

    pub fn place(&self, [x, y]: Pixel) -> [f64; 2] {
        let shares = [(x - self.area.left) / self.area.width(), (self.area.bottom - y) / self.area.height()];
        [0, 1].map(|n| self.window[n][0] + f64::from(shares[n]) * (self.window[n][1] - self.window[n][0]))
    }
}

/// The room that a picture of the body needs around it, across and down.
pub(crate) fn field_trim(style: DrawingStyle) -> [f32; 2] {
    [(2.4 + BAR_WIDTH) * style.text_size, 4.0 * style.text_size]
}

struct FigureLayout<'a> {
    figure: &'a Figure,
    style: DrawingStyle,
    drawing: &'a mut Drawing,
}

impl Figure {
    pub fn draw(&self, drawing: &mut Drawing, area: Area, style: DrawingStyle) -> PlotFrame {
        let mut layout = FigureLayout { figure: self, style, drawing };
        let size = style.text_size;
        let window = self.window();
        let legend = layout.legend_rows(area.width() - 5.0 * size);
        let bars: f32 = self.bars.iter().map(|bar| bar_width(bar) * size).sum();
        let y_ticks = |height: f32| ticks(window[1], self.axes[1].log, height / (3.2 * size));
        let least_width =
            if self.to_scale { text::width(&self.axes[1].label, 0.9 * size).max(1.6 * size) } else { 2.0 * size };
        let widest = y_ticks(area.height() - 5.0 * size)
            .iter()
            .fold(least_width, |widest, tick| text::width(&tick.label, 0.9 * size).max(widest));
        // Pictures of the body have one-letter axis names, which go at the ends of the axes and need no row.
        let name = if self.to_scale { 0.0 } else { 1.5 * size };
        let beside = if self.to_scale { 1.5 * size + text::width(&self.axes[0].label, 0.9 * size) } else { 1.2 * size };
        let mut plot = Area {
            left: area.left + widest + 0.8 * size + name,
            top: area.top
                + size * (if self.title.is_empty() && !self.to_scale { 0.7 } else { 2.2 } + 1.4 * legend.len() as f32),
            right: area.right - bars.max(beside),
            bottom: area.bottom - 1.8 * size - name,
        };
        plot.right = plot.right.max(plot.left + 8.0);
        plot.bottom = plot.bottom.max(plot.top + 8.0);
        if self.to_scale {
            let aspect = ((window[0][1] - window[0][0]) / (window[1][1] - window[1][0])) as f32;
            let fitted = [plot.width().min(plot.height() * aspect), plot.height().min(plot.width() / aspect)]
                .map(|side| side.max(1.0));
            plot = Area::new(
                [plot.left + (plot.width() - fitted[0]) / 2.0, plot.top + (plot.height() - fitted[1]) / 2.0],
                fitted,
            );
        }
        let frame = PlotFrame {
            area: Area::new([plot.left.round(), plot.top.round()], [plot.width().round(), plot.height().round()]),
            window,
        };
        let plot = frame.area;
        layout.axes(
            &frame,
            [ticks(window[0], self.axes[0].log, plot.width() / (4.6 * size)), y_ticks(plot.height())],
            widest,
        );
        layout.contents(&frame);
        let top = plot.top - size * (0.45 + 1.4 * legend.len() as f32);
        // A long title moves to the left and then shrinks, so that it stays clear of the colour bar's exponent.
        let end = if self.bars.is_empty() { area.right } else { plot.right };
        let title_size = (1.12 * size).min((end - area.left) / text::width(&self.title, 1.0));
        let start = plot.left.min(end - text::width(&self.title, title_size));
        let lift = if start < plot.left && self.to_scale { 0.9 * size } else { 0.0 };
        layout.drawing.label(&self.title, [start, top - lift], [0.0, 1.0], title_size, Ink::Text.colour(style.theme));
        layout.legend(&legend, [plot.left, top + 0.8 * size]);
        self.bars.iter().fold(plot.right, |left, bar| {
            layout.bar(bar, left, plot);
            left + bar_width(bar) * size
        });
        frame
    }

    /// Only the vertical lines and the labels, over a plot that something else has drawn.
    pub fn annotate(&self, drawing: &mut Drawing, frame: &PlotFrame, style: DrawingStyle) {
        FigureLayout { figure: self, style, drawing }.annotations(frame);
    }

    /// The first colour bar alone, at the left of the area.
    pub fn draw_bar(&self, drawing: &mut Drawing, area: Area, style: DrawingStyle) {
        if let Some(bar) = self.bars.first() {
            FigureLayout { figure: self, style, drawing }.bar(bar, area.left, area);
        }
    }

    /// The contents alone, over the whole area.
    pub fn draw_bare(&self, drawing: &mut Drawing, area: Area, style: DrawingStyle) -> PlotFrame {
        let frame = PlotFrame { area, window: self.window() };
        FigureLayout { figure: self, style, drawing }.contents(&frame);
        frame
    }
}

fn bar_width(bar: &ColourScale) -> f32 {
    BAR_WIDTH + if bar.axis.label.is_empty() { 0.0 } else { 1.7 }
}

impl<'a> FigureLayout<'a> {
    fn ink(&self, ink: Ink) -> Rgba {
        ink.colour(self.style.theme)
    }

    fn hairline(&mut self, points: Vec<Pixel>, ink: Ink) {
        self.drawing.line(points, (self.style.text_size / 14.0).max(1.0), self.ink(ink));
    }

    fn axes(&mut self, frame: &PlotFrame, [x_ticks, y_ticks]: [Vec<Tick>; 2], widest: f32) {
        let size = self.style.text_size;
        let muted = self.ink(Ink::Muted);
        let Area { left, top, right, bottom } = frame.area;
        let has_grid = self.figure.image.is_none() && !self.figure.to_scale;
        let length = |tick: &Tick| size * if tick.label.is_empty() { 0.18 } else { 0.33 };
        for tick in x_ticks {
            let x = frame.spot([tick.place, 0.0])[0];
            self.hairline(vec![[x, bottom], [x, bottom + length(&tick)]], Ink::Muted);
            self.drawing.label(&tick.label, [x, bottom + 0.45 * size], [0.5, 0.0], 0.9 * size, muted);
            if has_grid && !tick.label.is_empty() {
                self.hairline(vec![[x, top], [x, bottom]], Ink::Grid);
            }
        }
        for tick in y_ticks {
            let y = frame.spot([0.0, tick.place])[1];
            self.hairline(vec![[left - length(&tick), y], [left, y]], Ink::Muted);
            self.drawing.label(&tick.label, [left - 0.5 * size, y], [1.0, 0.5], 0.9 * size, muted);
            if has_grid && !tick.label.is_empty() {
                self.hairline(vec![[left, y], [right, y]], Ink::Grid);
            }
        }
        let [x, y] = &self.figure.axes;
        let text = self.ink(Ink::Text);
        if self.figure.to_scale {
            self.drawing.label(&x.label, [right + 1.3 * size, bottom + 0.45 * size], [0.0, 0.0], 0.9 * size, muted);
            self.drawing.label(&y.label, [left - 0.7 * size, top - 0.6 * size], [1.0, 1.0], 0.9 * size, muted);
        } else {
            self.drawing.label(&x.label, [f32::midpoint(left, right), bottom + 1.8 * size], [0.5, 0.0], size, text);
            self.drawing.turned_label(
                &y.label,
                [left - widest - 0.9 * size, f32::midpoint(top, bottom)],
                [0.5, 1.0],
                size,
                text,
            );
        }
        self.hairline(vec![[left, top], [left, bottom], [right, bottom]], Ink::Muted);
    }

    fn contents(&mut self, frame: &PlotFrame) {
        let figure = self.figure;
        self.drawing.shapes.push(DrawingElement::Clip(Some(frame.area)));
        if let Some((image, [x, y])) = &figure.image {
            let [left, top] = frame.spot(figure.place([x[0], y[1]]));
            let [right, bottom] = frame.spot(figure.place([x[1], y[0]]));
            self.drawing
                .shapes
                .push(DrawingElement::Image { area: Area { left, top, right, bottom }, image: image.clone() });
        }

        for series in &figure.series {
            for piece in figure.pieces(series) {
                self.stroke(series, &piece.into_iter().map(|place| frame.spot(place)).collect::<Vec<_>>());
            }
        }
        self.annotations(frame);
    }

    fn annotations(&mut self, frame: &PlotFrame) {
        let figure = self.figure;
        let size = self.style.text_size;
        self.drawing.shapes.push(DrawingElement::Clip(Some(frame.area)));
        let mut taken = self.occupancy(frame);
        let extent = |label: &str| [text::width(label, 0.9 * size), size];
        for label in &figure.labels {
            let at = frame.spot(figure.place(label.at));
            let is_in_view = (frame.area.left..=frame.area.right).contains(&at[0])
                && (frame.area.top..=frame.area.bottom).contains(&at[1]);
            let wanted = [0, 1].map(|axis| at[axis] - label.anchor[axis] * extent(&label.text)[axis]);
            if is_in_view && let Some(corner) = taken.take_near(Area::new(wanted, extent(&label.text))) {
                self.tag(&label.text, corner, label.ink);
            }
        }
        // A caption goes beside its line, as high as there is room. The newest choose first.
        for (x, caption) in figure.rules.iter().rev() {
            let [x, _] = frame.spot(figure.place([*x, 1.0]));
            if !(frame.area.left..=frame.area.right).contains(&x) {
                continue;
            }
            self.hairline(vec![[x, frame.area.top], [x, frame.area.bottom]], Ink::Muted);
            let [width, height] = extent(caption);
            let rows = (0..(frame.area.height() / height) as usize).map(|row| frame.area.top + height * row as f32);
            let corners = rows.flat_map(|y| [[x + 0.4 * size, y], [x - 0.4 * size - width, y]]);
            if let Some(corner) = taken.take_first([width, height], corners) {
                self.tag(caption, corner, Ink::Muted);
            }
        }
        self.drawing.shapes.push(DrawingElement::Clip(None));
    }

    /// The data that labels must keep clear of. On a picture or a map, a label belongs on the line that it names.
    fn occupancy(&self, frame: &PlotFrame) -> Occupancy {
        let figure = self.figure;
        let mut taken = Occupancy::new(frame.area, 0.3 * self.style.text_size);
        let has_labels = !figure.labels.is_empty() || !figure.rules.is_empty();
        for series in figure.series.iter().filter(|_| has_labels) {
            for piece in figure.pieces(series) {
                let spots: Vec<Pixel> = piece.into_iter().map(|place| frame.spot(place)).collect();
                match series.stroke {
                    Stroke::Dots => taken.add_dots(&spots),
                    _ if figure.image.is_none() && !figure.to_scale => taken.add_line(&spots),
                    _ => {}
                }
            }
        }
        taken
    }

    /// Text on a background box, which hides the grid.
    fn tag(&mut self, label: &str, corner: Pixel, ink: Ink) {
        let size = 0.9 * self.style.text_size;
        let [red, green, blue, _] = self.ink(if ink == Ink::Black { Ink::White } else { Ink::Paper });
        if !label.is_empty() {
            let area = Area::new(corner, [text::width(label, size), 1.1 * size]).grown(0.15 * size);
            self.drawing.shapes.push(DrawingElement::Block { area, colour: [red, green, blue, 205] });
            self.drawing.label(label, corner, [0.0; 2], size, self.ink(ink));
        }
    }

    fn stroke(&mut self, series: &Series, points: &[Pixel]) {
        let mut colour = self.ink(series.ink);
        let width = self.style.line_width * series.weight;
        colour[3] = (255.0 * series.opacity) as u8;
        if series.stroke != Stroke::Dots && points.len() > 1 {
            let dash = series.stroke.is_dashed().then_some(3.2 * self.style.line_width);
            self.drawing.shapes.push(DrawingElement::Line { points: points.to_vec(), width, colour, dash });
        }
        if series.stroke.has_dots() {
            self.drawing.shapes.extend(points.iter().map(|centre| DrawingElement::Disc {
                centre: *centre,
                radius: 2.0 * width,
                colour,
            }));
        }
    }

    fn legend_entry_width(&self, series: &Series) -> f32 {
        text::width(&series.name, 0.9 * self.style.text_size) + 3.6 * self.style.text_size
    }

    fn legend_rows(&self, width: f32) -> Vec<Vec<&'a Series>> {
        let mut rows: Vec<Vec<&Series>> = Vec::new();
        let mut used = f32::MAX;
        for series in self.figure.series.iter().filter(|series| !series.name.is_empty()) {
            used += self.legend_entry_width(series);
            match rows.last_mut() {
                Some(row) if used <= width => row.push(series),
                _ => {
                    rows.push(vec![series]);
                    used = self.legend_entry_width(series);
                }
            }
        }
        rows
    }

    fn legend(&mut self, rows: &[Vec<&Series>], [left, top]: Pixel) {
        let size = self.style.text_size;
        for (index, row) in rows.iter().enumerate() {
            let mut x = left;
            let y = top + 1.4 * size * index as f32;
            for series in row {
                let line = if series.stroke.is_dashed() { Stroke::Dashed } else { Stroke::Solid };
                if series.stroke != Stroke::Dots {
                    self.stroke(
                        &Series { stroke: line, points: Vec::new(), name: String::new(), ..**series },
                        &[[x, y], [x + 1.9 * size, y]],
                    );
                }
                self.stroke(series, &[[x + 0.95 * size, y]]);
                self.drawing.label(&series.name, [x + 2.3 * size, y], [0.0, 0.5], 0.9 * size, self.ink(Ink::Text));
                x += self.legend_entry_width(series);
            }
        }
    }

    fn bar(&mut self, scale: &ColourScale, left: f32, plot: Area) {
        let size = self.style.text_size;
        let muted = self.ink(Ink::Muted);
        let area = Area::new([(left + 0.6 * size).round(), plot.top], [(0.8 * size).round(), plot.height()]);
        self.drawing.shapes.push(DrawingElement::Image { area, image: scale.map.bar().clone() });
        let exponent = if scale.axis.log { 0 } else { common_exponent(scale.range()) };
        let range = scale.range().map(|value| scale.axis.place(value / 10f64.powi(exponent)));
        let frame = PlotFrame { area, window: [[0.0, 1.0], range] };
        // With any less room, zero could be the only label.
        let room = (area.height() / (2.2 * size)).clamp(if range[0] < 0.0 { 5.0 } else { 2.5 }, 9.0);
        for tick in ticks(range, scale.axis.log, room).into_iter().filter(|tick| !tick.label.is_empty()) {
            let [_, y] = frame.spot([0.0, tick.place]);
            self.hairline(vec![[area.right, y], [area.right + 0.25 * size, y]], Ink::Muted);
            self.drawing.label(&tick.label, [area.right + 0.4 * size, y], [0.0, 0.5], 0.9 * size, muted);
        }
        let factor = if exponent == 0 { String::new() } else { format!("×{}", power_of_ten(exponent)) };
        let heading = format!("{factor} {}", scale.axis.unit);
        let overhang = (text::width(heading.trim(), 0.9 * size) - (BAR_WIDTH - 0.6) * size).max(0.0);
        self.drawing.label(
            heading.trim(),
            [area.left - overhang, area.top - 0.55 * size],
            [0.0, 1.0],
            0.9 * size,
            muted,
        );
        let middle = [left + (BAR_WIDTH + 0.1) * size, f32::midpoint(area.top, area.bottom)];
        self.drawing.turned_label(&scale.axis.label, middle, [0.5, 0.0], 0.95 * size, self.ink(Ink::Text));
    }
}

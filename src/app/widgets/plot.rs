//! Line plots with egui_plot. It has no logarithmic axes, so we pass it logarithms and our own ticks.

use egui::{Button, FontId, Rect, RichText, Role, Sense, TextFormat, Ui, Vec2, vec2};
use egui_plot::{GridMark, Line, LineStyle, Plot, PlotBounds, PlotPoints, Points};

use super::canvas::{FigurePainter, ShownFigure, area_of, rect_of};
use super::navigate::navigate;
use super::style::{append_rich, ink, rich};
use super::{READOUT_SIZE, fill, named, readout_of, within};
use crate::figure::plots::wave_charts;
use crate::figure::render::drawing::{Drawing, DrawingStyle};
use crate::figure::render::layout::PlotFrame;
use crate::figure::render::text;
use crate::figure::render::ticks::{Tick, ticks};
use crate::figure::{Figure, Series, Stroke, ViewRange};
use crate::number::typeset;

/// A title that is too long shrinks to this size, and is then cut short.
const SMALLEST_TITLE: f32 = 10.0;

/// The curves that the user has hidden in one plot, and its zoom.
#[derive(Clone, Default)]
struct PlotViewState {
    /// The legend entries that were clicked: usual ones are then hidden, and optional ones shown.
    switched: Vec<String>,
    zoom: Option<ViewRange>,
}

/// The part of its name before the last colon. Numbers that change stand after it.
fn legend_key(series: &Series) -> &str {
    series.name.rsplit_once(':').map_or(&series.name, |(key, _)| key)
}

fn is_hidden(series: &Series, switched: &[String]) -> bool {
    series.is_optional != switched.iter().any(|key| key == legend_key(series))
}

impl FigurePainter {
    /// A plot with its title and legend. `controls` adds to the title's row, from the right.
    pub fn plot(
        &self,
        ui: &mut Ui,
        rect: Rect,
        name: &str,
        figure: Figure,
        controls: impl FnOnce(&mut Ui),
    ) -> ShownFigure {
        let shown = fill::place(ui, name, rect, |ui, rect| self.plot_in(ui, rect, name, figure, controls));
        fill::toggle_on_double_click(&shown.response, name);
        shown
    }

    fn plot_in(
        &self,
        ui: &mut Ui,
        rect: Rect,
        name: &str,
        mut figure: Figure,
        controls: impl FnOnce(&mut Ui),
    ) -> ShownFigure {
        let text_size = self.style(ui).text_size;
        within(ui, name, rect, |ui| {
            let id = ui.scope_id().with("adjustments");
            let mut view_state: PlotViewState = ui.data(|data| data.get_temp(id)).unwrap_or_default();
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.horizontal(|ui| {
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    controls(ui);
                    if view_state.zoom.is_some() && ui.button("Fit").on_hover_text("Show the whole plot").clicked() {
                        view_state.zoom = None;
                    }
                    ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                        let fitting = (ui.available_width() - 4.0) / text::width(&figure.title, 1.0);
                        let size = fitting.clamp(SMALLEST_TITLE, 1.12 * text_size);
                        ui.add(egui::Label::new(rich(&figure.title, size)).truncate())
                    });
                });
            });
            legend(ui, &figure, text_size, &mut view_state.switched);
            figure.series.retain(|series| !is_hidden(series, &view_state.switched));
            let whole = figure.window();
            let shown = lines(ui, &figure, view_state.zoom.unwrap_or(whole), self.style(ui));
            let mut drawing = Drawing::default();
            figure.annotate(&mut drawing, &shown.frame, self.style(ui));
            self.paint(ui, &drawing);
            read_curves(ui, &figure, &shown);
            view_state.zoom = navigate(&shown.response, &shown.frame, whole, 1e4).unwrap_or(view_state.zoom);
            ui.data_mut(|data| data.insert_temp(id, view_state));
            ShownFigure { response: named(shown.response, Role::Image, name), ..shown }
        })
    }
}

/// Marks the curves at the x position of the pointer, and shows their values in a tooltip.
pub(in crate::app) fn read_curves(ui: &Ui, figure: &Figure, shown: &ShownFigure) {
    let Some(([x, _], pointer)) = shown.hovered().zip(shown.response.hover_pos()) else { return };
    if shown.response.context_menu_opened() {
        return;
    }
    let found = figure.read_at(x);
    let [across, upwards] = &figure.axes;
    let area = rect_of(shown.frame.area);
    let painter = ui.ctx().layer_painter(shown.response.layer_id).with_clip_rect(area);
    painter.vline(shown.frame.spot([found.x, 0.0])[0], area.y_range(), (1.0, ui.visuals().weak_text_color()));
    let mut text = rich(&format!("{} = {}", across.label, typeset(across.value(found.x), 5)), READOUT_SIZE);
    for (series, y) in found.heights {
        let colour = ink(ui, series.ink);
        painter.circle(shown.frame.spot([found.x, y]).into(), 4.0, colour, (1.5, ui.visuals().extreme_bg_color));
        let name = if series.name.is_empty() { &upwards.label } else { legend_key(series) };
        let line = format!("\n{name} = {}", typeset(upwards.value(y), 5));
        append_rich(&mut text, &line, &TextFormat::simple(FontId::proportional(READOUT_SIZE), colour));
    }
    readout_of(ui.ctx(), pointer, text);
}

fn legend(ui: &mut Ui, figure: &Figure, text_size: f32, switched: &mut Vec<String>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding = vec2(3.0, 0.0);
        ui.spacing_mut().interact_size.y = 18.0;
        for series in figure.series.iter().filter(|series| !series.name.is_empty()) {
            let key = legend_key(series);
            let is_hidden = is_hidden(series, switched);
            let strength = if is_hidden { 0.3 } else { series.opacity };
            let swatch = RichText::new(if series.stroke.is_dashed() { "╍╍" } else { "━━" });
            let swatch = swatch.size(text_size).color(ink(ui, series.ink).gamma_multiply(strength));
            let label = RichText::new(text::plain(&series.name)).size(text_size);
            let button = Button::new((swatch, if is_hidden { label.weak() } else { label }))
                .frame_when_inactive(false)
                .wrap_mode(egui::TextWrapMode::Extend);
            let verb = if is_hidden { "show" } else { "hide" };
            if ui.add(button).on_hover_text(format!("{}Click to {verb} it.", meaning(key))).clicked() {
                match switched.iter().position(|other| other == key) {
                    Some(index) => _ = switched.remove(index),
                    None => switched.push(key.to_owned()),
                }
            }
        }
    });
}

fn meaning(name: &str) -> &'static str {
    match name {
        "residual" => "The change of the displacement in one step, relative to its size. ",
        "H falls" | "H rises" => "H adds up the weighted squares of all populations, less those of the steady state. ",
        wave_charts::ENERGY => {
            "Kinetic and strain energy. Walls pass some of it to modes of the lattice that are not physical. "
        }
        wave_charts::NORM => "The lattice's own energy, with those modes. Only loads and drag change it. ",
        "u, L2" => "The root mean square error of the displacement, relative to its size. ",
        "u, L∞" => "The largest error of the displacement at any node, relative to its size. ",
        "σ, L2" => "The root mean square error of the stress, relative to its size. ",
        "σ, L∞" => "The largest error of the stress at any node, relative to its size. ",
        _ if name.contains("elements") => "The L2 error of bilinear finite elements with the same spacing. ",
        _ => "",
    }
}

fn lines(ui: &mut Ui, figure: &Figure, window: ViewRange, style: DrawingStyle) -> ShownFigure {
    // The last label of the x axis reaches past the plot.
    let size = (ui.available_size() - vec2(1.8 * style.text_size, 0.0)).max(Vec2::splat(64.0));
    let marks = [
        ticks(window[0], figure.axes[0].log, (size.x - 70.0) / (7.1 * style.text_size)),
        ticks(window[1], figure.axes[1].log, (size.y - 40.0) / (2.2 * style.text_size)),
    ];
    // In egui_plot, a larger `step_size` gives a stronger grid line.
    let spacer = |axis: usize| {
        let marks = &marks[axis];
        let span = window[axis][1] - window[axis][0];
        move |_| {
            marks
                .iter()
                .map(|tick| GridMark {
                    value: tick.place,
                    step_size: if tick.label.is_empty() { 18.0 * span / f64::from(size[axis]) } else { 100.0 * span },
                })
                .collect()
        }
    };
    let label = |marks: &[Tick], mark: GridMark| {
        marks.iter().find(|tick| tick.place == mark.value).map(|tick| tick.label.clone()).unwrap_or_default()
    };
    let inks: Vec<_> = figure.series.iter().map(|series| ink(ui, series.ink).gamma_multiply(series.opacity)).collect();
    let grid = ink(ui, crate::figure::render::colour::Ink::Grid);
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, egui::FontId::proportional(0.95 * style.text_size));
    let plot = Plot::new("plot")
        .width(size.x)
        .height(size.y)
        .sense(Sense::CLICK | Sense::DRAG)
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .grid_color(grid)
        .x_axis_label(rich(&figure.axes[0].label, style.text_size))
        .y_axis_label(rich(&figure.axes[1].label, style.text_size))
        .y_axis_min_width(3.0 * style.text_size)
        .x_grid_spacer(spacer(0))
        .y_grid_spacer(spacer(1))
        .x_axis_formatter(|mark, _| label(&marks[0], mark))
        .y_axis_formatter(|mark, _| label(&marks[1], mark))
        .show_x(false)
        .show_y(false)
        .show_crosshair(false);
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max([window[0][0], window[1][0]], [window[0][1], window[1][1]]));
        for (series, colour) in figure.series.iter().zip(inks) {
            let width = style.line_width * series.weight;
            let name = text::plain(&series.name);
            for piece in figure.pieces(series).iter().map(|piece| thinned(piece, window, size)) {
                if series.stroke.has_dots() {
                    plot.points(
                        Points::new(name.clone(), PlotPoints::new(piece.clone())).radius(2.0 * width).color(colour),
                    );
                }
                if series.stroke != Stroke::Dots {
                    let pattern = if series.stroke.is_dashed() {
                        LineStyle::Dashed { length: 3.5 * style.line_width }
                    } else {
                        LineStyle::Solid
                    };
                    plot.line(
                        Line::new(name.clone(), PlotPoints::new(piece)).width(width).color(colour).style(pattern),
                    );
                }
            }
        }
    });
    ShownFigure { frame: PlotFrame { area: area_of(*shown.transform.frame()), window }, response: shown.response }
}

/// Keeps only the first, last, lowest and highest point in each column of pixels. Points that are far outside the
/// window are moved closer to it.
fn thinned(points: &[[f64; 2]], window: ViewRange, size: Vec2) -> Vec<[f64; 2]> {
    let pixels = size.x;
    let span = window.map(|[low, high]| high - low);
    let column = |point: &[f64; 2]| {
        ((point[0] - window[0][0]) / span[0] * f64::from(pixels)).floor().clamp(-1.0, f64::from(pixels) + 1.0)
    };
    let extremes = |run: &[[f64; 2]]| {
        let by_height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let kept = [Some(0), (0..run.len()).min_by(by_height), (0..run.len()).max_by(by_height), Some(run.len() - 1)];
        (0..run.len()).filter(|index| kept.contains(&Some(*index))).map(|index| run[index]).collect::<Vec<_>>()
    };
    let near = |point: [f64; 2]| {
        [0, 1].map(|axis| point[axis].clamp(window[axis][0] - 50.0 * span[axis], window[axis][1] + 50.0 * span[axis]))
    };
    let mut kept: Vec<_> = points.chunk_by(|a, b| column(a) == column(b)).flat_map(extremes).map(near).collect();
    // A segment that is shorter than the line width is drawn too thin, so such close points are merged.
    let last = kept.pop();
    kept.dedup_by(|a, b| (0..2).all(|axis| (a[axis] - b[axis]).abs() * f64::from(size[axis]) < 3.0 * span[axis]));
    kept.extend(last);
    kept
}

//! Pictures of the body.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::colour_range;
use super::deformation::{self, Deformation};
use super::downsample::with_boxes;
use super::downsample::{Downsampled, largest_fitted, sampled_size, shrink};
use super::regions;
use super::supports;
pub(crate) use super::supports::{force_arrow_scale, forces, symbol_size};
use super::symbols::BREAK;
use crate::analysis::probes::quantity::{FieldSource, Quantity, ScalarField};
use crate::analysis::probes::snapshot::Snapshot;
use crate::figure::rectangle_of;
use crate::figure::render::colour::{ColourMap, ColourScale, Ink};
use crate::figure::{Figure, Image, Label, PlotAxis, Series, ViewRange, window_on};
use crate::geometry::{Rectangle, Region, Vector, vector};
use crate::number::typeset;
use crate::scenario::{Dimension, Scenario};

/// A component below this fraction of its whole field is round-off or iteration error, and is drawn blank.
const NEGLIGIBLE: f64 = 1e-6;

/// A smaller picture has no room for the sizes of its forces.
const LEAST_PIXELS_FOR_LABELS: usize = 400;

/// A deformed unit cell is shown with this much of its neighbours, as a share of its longer side.
const NEIGHBOURS: f64 = 0.45;

/// What one panel shows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct FieldPanel {
    pub quantity: Quantity,
    #[serde(default)]
    pub source: FieldSource,
    /// Whether it is drawn on the deformed body.
    #[serde(default)]
    pub deformed: bool,
    /// A fixed top for the colour range.
    #[serde(skip)]
    pub lock: Option<f64>,
}

impl FieldPanel {
    pub const fn new(quantity: Quantity) -> Self {
        Self { quantity, source: FieldSource::Computed, deformed: false, lock: None }
    }

    pub fn is_deformed(&self) -> bool {
        self.deformed || self.quantity == Quantity::Deformed
    }

    /// What the picture shows when it is not zoomed.
    pub fn whole(&self, scenario: &Scenario) -> ViewRange {
        if self.is_deformed() && scenario.is_cell() {
            window_on(scenario.rectangle().grown(NEIGHBOURS * scenario.rectangle().longer_side()))
        } else if self.is_deformed() {
            grown(whole(scenario), deformation::room(scenario))
        } else {
            whole(scenario)
        }
    }

    /// `zoom` is the part of the body to show, and `pixels` the longer side of the picture.
    pub fn figure(&self, snapshot: &Snapshot, zoom: Option<ViewRange>, pixels: usize) -> Figure {
        self.swung(snapshot, zoom, pixels, 1.0)
    }

    /// The shape of a mode, at the share `swing` of its amplitude. Its colours are those of the full amplitude.
    pub fn of_mode(shape: &Snapshot, title: String, swing: f64, pixels: usize) -> Figure {
        let mut figure = Self::new(Quantity::Deformed).swung(shape, None, pixels, swing);
        // The size of a mode means nothing, so its colours have no unit.
        figure.bars[0].axis.unit = "";
        Figure { title, ..figure }
    }

    fn swung(&self, snapshot: &Snapshot, zoom: Option<ViewRange>, pixels: usize, swing: f64) -> Figure {
        let field = ScalarField::new(snapshot, self.quantity, self.source);
        let scenario = &snapshot.problem.scenario;
        let units = scenario.material.units;
        let window = zoom.unwrap_or_else(|| self.whole(scenario));
        let region = &snapshot.problem.region;
        let [x, y] =
            [0, 1].map(|axis| PlotAxis::linear(units.label(["x", "y"][axis], Dimension::Length)).over(window[axis]));
        let mut figure = Figure { to_scale: true, ..Figure::new(field.title(), x, y) };
        let has_boxes = !snapshot.boxes.is_empty();
        // The exaggerated motion would take a small box out of the picture.
        let is_deformed = self.is_deformed() && !(has_boxes && zoom.is_some());
        let deformation = is_deformed.then(|| self.deformation(snapshot, window).scaled(swing));
        let source = match &deformation {
            Some(_) if scenario.is_cell() => window_on(region.frame),
            Some(deformation) => undeformed_window(deformation, window),
            None => window,
        };
        let shrunk = if has_boxes { with_boxes(&field, source, pixels) } else { shrink(&field, source, pixels) };
        let fitted = if has_boxes { 0.0 } else { largest_fitted(&field, rectangle_of(source)) };
        let top = self.top(&field, shrunk.largest.max(fitted), source);
        let (map, bottom) =
            if self.quantity.is_signed() { (ColourMap::Diverging, -top) } else { (ColourMap::Sequential, 0.0) };
        let axis = PlotAxis { unit: units.of(self.quantity.dimension()), ..PlotAxis::default() };
        let scale = ColourScale { map, axis: axis.over([bottom, top]) };
        figure.image = Some(coloured(shrunk, &field, &scale, pixels));
        // The load of a pulse is drawn at the time of its peak.
        let time = snapshot.problem.sources().iter().map(|source| source.time).fold(0.0, f64::max);
        let unloaded = scenario.vibrates_freely().then(|| scenario.without_loads());
        let scenario = unloaded.as_ref().unwrap_or(scenario);
        let size = (window[0][1] - window[0][0]).max(window[1][1] - window[1][0]);
        figure.series = regions::marks(&snapshot.problem, size);
        figure.series.extend(supports::walls(scenario, region, time));
        figure.series.extend(supports::periodic_sides(scenario, region, is_deformed && scenario.is_cell()));
        figure.series.extend(has_boxes.then(|| outlines_of_boxes(snapshot)));
        if pixels >= LEAST_PIXELS_FOR_LABELS {
            figure.labels = supports::force_labels(scenario, region);
            figure.labels.extend(regions::labels(&snapshot.problem));
        }
        if self.quantity == Quantity::Principal {
            figure.series.extend(principal_crosses(&field, region, window, top, pixels));
        }
        figure.bars.push(scale);
        if let Some(deformation) = deformation {
            let bonds = deformation.in_neighbours(&regions::bonds(&snapshot.problem));
            self.deform(&mut figure, deformation, region, window, pixels);
            figure.series.extend((!bonds.is_empty()).then(|| Series::new(Ink::Black, bonds).weight(0.5).opacity(0.4)));
        }
        figure.series.push(supports::pins(scenario, region, |at| figure.drawn_at(at)));
        figure
    }

    fn top(&self, field: &ScalarField, present: f64, window: ViewRange) -> f64 {
        let fitted = || Some(present.max(expected_size(field, window))).filter(|top| *top > 1e-300).unwrap_or(1.0);
        self.lock.unwrap_or_else(fitted)
    }

    /// A picture of the displacement is exaggerated by the top of its colours, so that it grows as the run goes on.
    fn deformation(&self, snapshot: &Snapshot, window: ViewRange) -> Deformation {
        if self.quantity != Quantity::Deformed {
            return Deformation::new(&ScalarField::new(snapshot, Quantity::Magnitude, FieldSource::Computed), None);
        }
        let field = ScalarField::new(snapshot, self.quantity, self.source);
        let problem = &snapshot.problem;
        let initial_size = |node: usize| problem.as_static().map_or(0.0, |problem| problem.initial_at(node).length());
        let at_start = (0..problem.grid.nodes()).step_by(problem.grid.nx / 64 + 1).map(initial_size);
        Deformation::new(&field, Some(at_start.fold(self.top(&field, sampled_size(&field, window), window), f64::max)))
    }

    fn deform(&self, figure: &mut Figure, deformation: Deformation, region: &Region, window: ViewRange, pixels: usize) {
        figure.image = figure
            .image
            .take()
            .map(|(image, from)| (Arc::new(deformation.of_image(&image, from, window, pixels)), window));
        let mut series = std::mem::take(&mut figure.series);
        if self.quantity == Quantity::Deformed {
            series.insert(0, Series::new(Ink::White, deformation.grid_lines(region)).weight(0.5).opacity(0.5));
        }
        let factor = typeset(deformation.factor, 3);
        let remark = if self.quantity == Quantity::Deformed { "" } else { ", deformed" };
        figure.title = format!("{}{remark} ×{factor}", figure.title);
        figure.deformation = Some(Arc::new(deformation));
        let labels = std::mem::take(&mut figure.labels);
        figure.draw_on_body(series, labels);
    }

    /// About the largest magnitude in the whole body.
    pub fn present_size(&self, snapshot: &Snapshot) -> f64 {
        sampled_size(&ScalarField::new(snapshot, self.quantity, self.source), whole(&snapshot.problem.scenario))
    }

    /// The picture with the scenario's forces drawn in, for a file.
    pub fn finished_figure(&self, snapshot: &Snapshot, zoom: Option<ViewRange>, pixels: usize) -> Figure {
        let mut figure = self.figure(snapshot, zoom, pixels);
        let scenario = &snapshot.problem.scenario;
        figure.draw_on_body(forces(scenario, force_arrow_scale(scenario)), []);
        figure
    }
}

impl Figure {
    /// Adds lines and labels that are given on the undeformed body.
    pub fn draw_on_body(&mut self, series: impl IntoIterator<Item = Series>, labels: impl IntoIterator<Item = Label>) {
        for mut series in series {
            if let Some(deformation) = &self.deformation {
                series.points = if series.stroke.has_dots() {
                    series.points.iter().map(|point| deformation.deformed((*point).into()).into()).collect()
                } else {
                    deformation.of_line(&series.points)
                };
            }
            self.series.push(series);
        }
        for label in labels {
            self.labels.push(Label { at: self.drawn_at(label.at.into()).into(), ..label });
        }
    }

    /// The place at which a point of the body is drawn.
    pub fn drawn_at(&self, point: Vector) -> Vector {
        self.deformation.as_ref().map_or(point, |deformation| deformation.deformed(point))
    }

    /// The point of the body that is drawn at a place.
    pub fn point_at(&self, place: Vector) -> Vector {
        self.deformation.as_ref().map_or(place, |deformation| deformation.undeformed(place))
    }
}

/// The values as an image, with the rectangle that it covers.
fn coloured(
    mut shrunk: Downsampled,
    field: &ScalarField,
    scale: &ColourScale,
    pixels: usize,
) -> (Arc<Image>, ViewRange) {
    let snapshot = field.snapshot;
    let region = &snapshot.problem.region;
    let overhangs = snapshot.fields.grid.rectangle().size.y > region.frame.size.y + region.frame.tolerance();
    let is_finer_than_cells =
        snapshot.fields.solid.is_some() || snapshot.fields.phases.is_some() || field.hot_squares().next().is_some();
    if snapshot.boxes.is_empty() && (is_finer_than_cells || overhangs) {
        shrunk = shrunk.trimmed(pixels, region);
        shrunk.follow_bonds(field, region.frame, rectangle_of(shrunk.window));
        shrunk.paint_hot_spots(field, region.frame, rectangle_of(shrunk.window));
    }
    let rows = shrunk.values.chunks(shrunk.size[0]).rev();
    let pixels = rows.flatten().copied().map(scale.painter()).collect();
    (Arc::new(Image { size: shrunk.size, pixels, smooth: false }), shrunk.window)
}

fn outlines_of_boxes(snapshot: &Snapshot) -> Series {
    let outlines = snapshot.boxes.iter().flat_map(|magnified| {
        let [a, b, c, d] = magnified.interior.corners();
        [a, b, c, d, a, BREAK]
    });
    Series::new(Ink::Amber, outlines).weight(0.6)
}

fn grown(window: ViewRange, margins: Vector) -> ViewRange {
    [0, 1].map(|axis| [window[axis][0] - margins[axis], window[axis][1] + margins[axis]])
}

/// The part of the body that can be seen in a window on the deformed body.
fn undeformed_window(deformation: &Deformation, window: ViewRange) -> ViewRange {
    let window = rectangle_of(window);
    let shares = (0..=4).flat_map(|j| (0..=4).map(move |i| vector(f64::from(i), f64::from(j)) / 4.0));
    let points: Vec<Vector> = shares.map(|shares| deformation.undeformed(window.point(shares))).collect();
    let low = points.iter().copied().fold(Vector::MAX, Vector::min);
    let high = points.iter().copied().fold(Vector::MIN, Vector::max);
    grown(window_on(Rectangle::spanning(low, high)), 0.1 * window.size)
}

/// The rectangle, with room for the symbols of any walls.
pub(crate) fn whole(scenario: &Scenario) -> ViewRange {
    let margin = if scenario.has_walls() { 1.25 * supports::symbol_size(scenario) } else { 0.0 };
    window_on(scenario.rectangle().grown(margin))
}

/// The magnitude that the field will reach. With this range the colours get stronger as the run converges. A range
/// fitted to each frame would show the same picture throughout.
fn expected_size(field: &ScalarField, window: ViewRange) -> f64 {
    let exact = ScalarField::new(field.snapshot, field.quantity, FieldSource::Exact);
    if field.source == FieldSource::Error || field.quantity.is_load() {
        return 0.0;
    }
    if field.snapshot.problem.scenario.is_dynamic() {
        let panel = FieldPanel { source: field.source, ..FieldPanel::new(field.quantity) };
        return colour_range::present_top(panel, field.snapshot, Some(window));
    }
    let is_displacement = field.quantity.is_displacement();
    if !field.snapshot.problem.converges_to_reference() {
        let whole = if is_displacement { Quantity::Magnitude } else { Quantity::VonMises };
        let size_of =
            |quantity| sampled_size(&ScalarField::new(field.snapshot, quantity, FieldSource::Computed), window);
        // Heat can cause a displacement without a stress, or a stress without a displacement.
        let stress_per_length = field.snapshot.problem.stress_for(1.0);
        let from_the_other = match is_displacement {
            _ if !field.snapshot.problem.scenario.is_heated() => 0.0,
            true => size_of(Quantity::VonMises) / stress_per_length,
            false => size_of(Quantity::Magnitude) * stress_per_length,
        };
        return NEGLIGIBLE * size_of(whole).max(from_the_other);
    }
    // A component that should be zero must look blank, and not show its magnified error.
    let scale = field.snapshot.problem.scale();
    let least = 0.01 * if is_displacement { scale.u } else { scale.stress };
    let size = sampled_size(&exact, window);
    if field.snapshot.problem.scenario.exact.is_some() { size.max(least) } else { size }
}

/// Strokes along the principal directions, in proportion to the principal stresses: tension, then compression.
fn principal_crosses(field: &ScalarField, region: &Region, window: ViewRange, top: f64, pixels: usize) -> [Series; 2] {
    let spacing = (window[0][1] - window[0][0]).max(window[1][1] - window[1][0])
        / (pixels as f64 / 20.0).clamp(8.0, 32.0).round();
    let along = |axis: usize| {
        (0..32).map(move |n| window[axis][0] + (f64::from(n) + 0.5) * spacing).filter(move |v| *v < window[axis][1])
    };
    let mut strokes = [Vec::new(), Vec::new()];
    for at in along(1).flat_map(|y| along(0).map(move |x| vector(x, y))).filter(|at| region.contains(*at)) {
        for (stress, direction) in field.values_at(at).stress.principal() {
            let half = 0.55 * spacing * (stress.abs() / top).min(1.0).sqrt() * direction;
            strokes[usize::from(stress < 0.0)].extend([at - half, at + half, BREAK]);
        }
    }
    let [tension, compression] = strokes;
    [Series::new(Ink::White, tension).weight(0.8), Series::new(Ink::Amber, compression).weight(0.8)]
}

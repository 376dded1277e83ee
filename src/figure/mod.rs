//! Figures: what a plot or a map shows, described once for the window and for exported files.

pub(crate) mod body;
pub(crate) mod plots;
pub(crate) mod render;

use std::sync::Arc;

use self::body::deformation::Deformation;
use self::render::colour::{ColourScale, Ink, Rgba};
use crate::geometry::Rectangle;
use crate::geometry::vector;

/// A rectangle, as its range along x and its range along y.
pub(crate) type ViewRange = [[f64; 2]; 2];

pub(crate) fn window_on(rectangle: Rectangle) -> ViewRange {
    [[rectangle.origin.x, rectangle.upper_right().x], [rectangle.origin.y, rectangle.upper_right().y]]
}

pub(crate) fn rectangle_of([[left, right], [bottom, top]]: ViewRange) -> Rectangle {
    Rectangle::spanning(vector(left, bottom), vector(right, top))
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Figure {
    /// Like all labels it may hold subscripts, written `u_{x}`.
    pub title: String,
    pub axes: [PlotAxis; 2],
    /// Whether x and y have the same scale.
    pub to_scale: bool,
    pub image: Option<(Arc<Image>, ViewRange)>,
    /// For a picture of the deformed body: where each of its points is drawn.
    pub deformation: Option<Arc<Deformation>>,
    pub series: Vec<Series>,
    pub labels: Vec<Label>,
    /// Vertical lines, each at an x and with a caption.
    pub rules: Vec<(f64, String)>,
    pub bars: Vec<ColourScale>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct PlotAxis {
    pub label: String,
    pub log: bool,
    /// Written above a colour bar. Other axes have it in their label.
    pub unit: &'static str,
    /// `None` fits the data.
    pub range: Option<[f64; 2]>,
}

/// Pixels with the top row first.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Image {
    pub size: [usize; 2],
    pub pixels: Vec<Rgba>,
    /// Blend between pixels when enlarged, rather than show them as squares.
    pub smooth: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// Empty if it is not to be in the legend.
    pub name: String,
    /// A point that cannot be drawn, such as NaN, breaks the line.
    pub points: Vec<[f64; 2]>,
    pub ink: Ink,
    pub stroke: Stroke,
    /// Relative to an ordinary line.
    pub weight: f32,
    pub opacity: f32,
    /// Whether the series counts when the axes are fitted to the data.
    pub fitted: bool,
    /// The window hides it until it is asked for.
    pub is_optional: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stroke {
    Solid,
    Dashed,
    Dots,
    SolidWithDots,
    DashedWithDots,
}

#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub at: [f64; 2],
    pub text: String,
    pub ink: Ink,
    /// The point of the text that lies at `at`: (0, 0) is its top left and (1, 1) its bottom right.
    pub anchor: [f32; 2],
}

/// The point that breaks a line.
pub(crate) const GAP: [f64; 2] = [f64::NAN; 2];

impl PlotAxis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    pub fn over(self, range: [f64; 2]) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Where a value lies along the axis: itself, or its logarithm.
    pub fn place(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    pub fn value(&self, place: f64) -> f64 {
        if self.log { 10f64.powf(place) } else { place }
    }
}

impl Stroke {
    pub fn has_dots(self) -> bool {
        !matches!(self, Self::Solid | Self::Dashed)
    }

    pub fn is_dashed(self) -> bool {
        matches!(self, Self::Dashed | Self::DashedWithDots)
    }
}

impl Series {
    pub fn new(ink: Ink, points: impl IntoIterator<Item = impl Into<[f64; 2]>>) -> Self {
        let points = points.into_iter().map(Into::into).collect();
        Self {
            name: String::new(),
            points,
            ink,
            stroke: Stroke::Solid,
            weight: 1.0,
            opacity: 1.0,
            fitted: true,
            is_optional: false,
        }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub fn stroke(self, stroke: Stroke) -> Self {
        Self { stroke, ..self }
    }

    pub fn weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    pub fn opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    pub fn optional_if(self, is_optional: bool) -> Self {
        Self { is_optional, ..self }
    }

    /// Makes this a guide line: the axes are not fitted to it, so it may run off the plot.
    pub fn guide(self) -> Self {
        Self { fitted: false, ..self }
    }
}

impl Figure {
    pub fn new(title: impl Into<String>, x: PlotAxis, y: PlotAxis) -> Self {
        Self { title: title.into(), axes: [x, y], ..Self::default() }
    }

    pub fn place(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.axes[axis].place(point[axis]))
    }

    /// The unbroken pieces of a series, in axis coordinates.
    pub fn pieces(&self, series: &Series) -> Vec<Vec<[f64; 2]>> {
        let places: Vec<_> = series.points.iter().map(|point| self.place(*point)).collect();
        let pieces = places.split(|place| !(place[0].abs() < 1e200 && place[1].abs() < 1e200));
        pieces.filter(|piece| !piece.is_empty()).map(<[_]>::to_vec).collect()
    }

    /// The visible range, in axis coordinates (logarithms on a logarithmic axis). It is never empty, whatever the data.
    pub fn window(&self) -> ViewRange {
        [0, 1].map(|index| {
            let axis = &self.axes[index];
            if let Some(range) = axis.range {
                return range.map(|value| axis.place(value));
            }
            // Guide lines count only if there is no other data.
            let has_data = self.series.iter().any(|series| series.fitted && !series.points.is_empty());
            let counted = self.series.iter().filter(|series| series.fitted || !has_data);
            let places = counted.flat_map(|series| self.pieces(series)).flatten();
            let across = self.axes[1 - index].range.map(|range| range.map(|value| self.axes[1 - index].place(value)));
            let places =
                places.filter(|place| across.is_none_or(|[low, high]| (low..=high).contains(&place[1 - index])));
            let [low, high] =
                places.fold([f64::MAX, f64::MIN], |[low, high], p| [low.min(p[index]), high.max(p[index])]);
            let size = low.abs().max(high.abs());
            let margin = match (high - low, axis.log) {
                (span, _) if span < 0.0 => return [0.0, 1.0],
                (span, true) => (0.06 * span).max((0.6 - span) / 2.0),
                (span, false) if span > 1e-9 * size => 0.05 * span,
                _ if size > 1e-200 => 0.1 * size,
                _ => 1.0,
            };
            [low - margin, high + margin]
        })
    }
}

#[cfg(test)]
mod tests;

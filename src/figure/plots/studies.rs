//! Plots and pictures of convergence studies.

use super::charts::{ink_of, is_dashed};
use super::curve::with_uncertainty;
use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, OrderFit, fit, origin};
use crate::analysis::probes::snapshot::Snapshot;
use crate::figure::body::field::FieldPanel;
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, Label, PlotAxis, Series, Stroke, ViewRange};
use crate::key::capitalised;
use crate::number::brief;
use crate::scenario::Material;
use crate::solver::{ReferenceKind, Status};
use crate::uncertain::Reading;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Abscissa {
    #[default]
    Spacing,
    /// Node updates to the steady state
    Work,
    /// The time that each lattice took here
    Seconds,
}

impl Abscissa {
    /// `None` for the work of finite elements, which have no node updates.
    pub fn of(self, row: &LatticeResult, norm: Norm) -> Option<f64> {
        match self {
            Self::Spacing => Some(row.spacing),
            Self::Work => norm.is_of_lattice().then_some(row.node_updates),
            Self::Seconds => Some(if norm.is_of_lattice() { row.seconds } else { row.seconds_of_elements }),
        }
    }

    /// Where another lattice of the same body would lie. Nodes grow as N². Steps grow as N² in statics, and as N for
    /// waves and with an acceleration.
    pub fn at(self, resolution: usize, rows: &[LatticeResult]) -> Option<f64> {
        let nearest = rows.iter().min_by_key(|row| row.resolution.abs_diff(resolution))?;
        let of_work = if nearest.acceleration.is_none_or(|factor| factor > 1.0) { 3 } else { 4 };
        let power = match self {
            Self::Spacing => -1,
            Self::Work => of_work,
            Self::Seconds => return None,
        };
        Some(self.of(nearest, Norm::DisplacementL2)? * (resolution as f64 / nearest.resolution as f64).powi(power))
    }
}

/// An empty plot of errors. Its title begins with the `subject`.
pub(super) fn axes_of(rows: &[LatticeResult], against: Abscissa, subject: &str) -> Figure {
    let time = rows.iter().find(|row| row.is_settled).or(rows.first()).and_then(|row| row.time);
    let x_label = match against {
        Abscissa::Spacing if time.is_some() => "Δx, with Δt in proportion",
        Abscissa::Work if time.is_some() => "node updates",
        Abscissa::Spacing => "Δx",
        Abscissa::Seconds => "seconds on this computer",
        Abscissa::Work if rows.iter().all(|row| row.steps.is_some()) => "node updates to the steady state",
        Abscissa::Work => "node updates to the steady state, estimated",
    };
    let origin = origin(rows).unwrap_or(ReferenceKind::Exact);
    let when = time.map(|time| format!(" at t = {}", brief(time, 4))).unwrap_or_default();
    let title = format!("{subject}{when}, against the {}", origin.label());
    Figure::new(title, PlotAxis::log(x_label), PlotAxis::log("relative error"))
}

/// All errors of one study.
pub(crate) fn convergence(rows: &[LatticeResult], against: Abscissa) -> Figure {
    let mut figure = axes_of(rows, against, "Error");
    let point = |row: &LatticeResult, norm: Norm| Some([against.of(row, norm)?, row.norm(norm)?]);
    let points = |rows: &[LatticeResult], norm: Norm| {
        sorted(rows.iter().filter(|row| row.is_steady_in(norm)).filter_map(|row| point(row, norm)).collect())
    };
    let norms = Norm::listed(true);
    for norm in norms.into_iter().filter(|norm| rows.iter().any(|row| point(row, *norm).is_some())) {
        let label = norm.label();
        let with_slope = |fit: OrderFit| format!("{label}: {} {:.2}", fit.name_of_slope(), fit.slope);
        let name = fit(rows, norm).map_or(label.to_owned(), with_slope);
        let stroke = if is_dashed(norm) { Stroke::DashedWithDots } else { Stroke::SolidWithDots };
        figure.series.push(Series::new(ink_of(norm), points(rows, norm)).named(name).stroke(stroke));
    }
    let unsettled = rows.iter().filter(|row| !row.is_settled && row.status != Status::Diverged);
    figure.series.extend(not_steady(unsettled.filter_map(|row| point(row, Norm::DisplacementL2)).collect()));
    if against == Abscissa::Spacing {
        let curves: Vec<_> = Norm::listed(true).into_iter().map(|norm| (rows, norm)).collect();
        add_reference_slopes(&mut figure, &curves);
    }
    figure
}

/// The scheme has no third order, so an order near 3 is the scatter of a second.
fn nearest_slope(order: f64) -> i32 {
    if order > 3.5 { 4 } else { (order.round() as i32).min(2) }
}

/// A line of whole-number slope under each group of curves that has about that order.
pub(super) fn add_reference_slopes(figure: &mut Figure, curves: &[(&[LatticeResult], Norm)]) {
    let spacings = curves.iter().flat_map(|(rows, _)| *rows).map(|row| row.spacing);
    let fine = spacings.clone().fold(f64::MAX, f64::min);
    let coarse = spacings.fold(0.0, f64::max);
    for slope in [1, 2, 4] {
        let alike =
            curves.iter().filter(|(rows, norm)| fit(rows, *norm).is_some_and(|fit| nearest_slope(fit.slope) == slope));
        let heights = alike.flat_map(|&(rows, norm)| {
            rows.iter()
                .filter(move |row| row.counts_in_fit(norm))
                .filter_map(move |row| Some(row.norm(norm)? / row.spacing.powi(slope)))
        });
        let Some(height) = heights.reduce(f64::min) else { continue };
        let point = |spacing: f64| [spacing, 0.6 * height * spacing.powi(slope)];
        figure.series.push(Series::new(Ink::Muted, [fine, coarse].map(point)).weight(0.6));
        figure.labels.push(Label {
            // Each label has a different position along its line, so that the labels do not overlap.
            at: point(fine * (coarse / fine).powf(0.8 - 0.15 * f64::from(slope))),
            text: format!("slope {slope}"),
            ink: Ink::Muted,
            anchor: [-0.1, -0.1],
        });
    }
}

/// The monitored quantity against the resolution, with its limit.
pub(crate) fn monitored(rows: &[LatticeResult], monitored: MonitoredQuantity, material: &Material) -> Figure {
    let mut figure = Figure::new(
        capitalised(&monitored.label()),
        PlotAxis::linear("N"),
        PlotAxis::linear(material.units.label(monitored.symbol(), monitored.dimension())),
    );
    let points = |is_settled: bool| {
        let chosen = rows.iter().filter(move |row| row.is_settled == is_settled && row.status != Status::Diverged);
        sorted(chosen.filter_map(|row| Some([row.resolution as f64, monitored.value(row, material)?])).collect())
    };
    let settled = points(true);
    let ends = settled.first().zip(settled.last());
    if let (ConvergenceTrend::Settles(limit), Some((first, last))) = (monitored.trend(rows, material), ends)
        && limit.order.is_some()
    {
        let level = [first[0], last[0]].map(|resolution| [resolution, limit.estimate.value]);
        figure.series.push(Series::new(Ink::Text, level).named("limit").stroke(Stroke::Dashed).weight(0.8));
    }
    let is_stress = monitored == MonitoredQuantity::Peak
        || matches!(monitored, MonitoredQuantity::At(_, of) if !of.is_displacement());
    let ink = if is_stress { Ink::Orange } else { Ink::Blue };
    figure.series.splice(..0, with_uncertainty(settled.iter().map(|[n, value]| (*n, Reading::Unchecked(*value))), ink));
    figure.series.extend(not_steady(points(false)));
    figure
}

pub(super) fn sorted(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points
}

pub(super) fn not_steady(points: Vec<[f64; 2]>) -> Option<Series> {
    (!points.is_empty()).then(|| Series::new(Ink::Muted, points).named("not steady, left out").stroke(Stroke::Dots))
}

/// A picture of each snapshot, all on one colour scale. Each comes with its caption, which is added to its title.
pub(crate) fn strip(
    snapshots: &[(String, Snapshot)],
    panel: FieldPanel,
    zoom: Option<ViewRange>,
    pixels: usize,
) -> Vec<Figure> {
    let tops = snapshots.iter().map(|(_, snapshot)| panel.figure(snapshot, zoom, pixels).bars[0].range()[1]);
    let shared = FieldPanel { lock: tops.reduce(f64::max), ..panel };
    let picture = |(caption, snapshot): &(String, Snapshot)| {
        let figure = shared.figure(snapshot, zoom, pixels);
        Figure { title: format!("{}, {caption}", figure.title), ..figure }
    };
    snapshots.iter().map(picture).collect()
}

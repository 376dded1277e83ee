//! Line plots of runs.

use super::timeline::Timeline;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::lowest;
use crate::analysis::probes::history::{History, HistorySample};
use crate::analysis::probes::profile::{CutPoint, EdgePoint};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::Section;
use crate::analysis::stability::maps::ErrorConstant;
use crate::analysis::stability::parameters::MapParameter;
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, GAP, Label, PlotAxis, Series, Stroke};
use crate::geometry::Vector;
use crate::number::typeset;
use crate::number::{brief, brief_point, geometric};
use crate::scenario::{Dimension, Material, Units};
use crate::scheme::MaterialPoint;
use crate::scheme::optimum::ETildeSearch;
use crate::solver::{ReferenceKind, SolveRoute};
use crate::stress::PointValues;

const RESIDUAL: &str = "residual";

/// Displacement is blue and stress orange throughout.
pub(super) fn ink_of(norm: Norm) -> Ink {
    match norm {
        Norm::DisplacementL2 | Norm::DisplacementMax => Ink::Blue,
        Norm::StressL2 | Norm::StressMax => Ink::Orange,
        Norm::FemDisplacement => Ink::Green,
        Norm::FemStressAtGaussPoints | Norm::FemStressAtCentres => Ink::Purple,
    }
}

/// Two norms can share a colour. The second of them is dashed.
pub(super) fn is_dashed(norm: Norm) -> bool {
    norm.is_maximum() || norm == Norm::FemStressAtCentres
}

/// The samples as points, without those of a direct solve.
fn along(timeline: Timeline, history: &History, value: impl Fn(&HistorySample) -> Option<f64>) -> Vec<[f64; 2]> {
    let point = |sample: &HistorySample| value(sample).map(|value| [timeline.of_sample(sample), value]);
    history.samples.iter().filter(|sample| sample.route != SolveRoute::DirectToSteady).filter_map(point).collect()
}

fn end_of(timeline: Timeline, history: &History) -> f64 {
    history.samples.last().map_or(0.0, |last| timeline.of_sample(last))
}

/// `traces` are earlier runs, each with its name; `expected_steps` keeps the axis still while the curve grows.
pub(crate) fn history(
    history: &History,
    traces: &[(String, History)],
    origin: Option<ReferenceKind>,
    timeline: Timeline,
    expected_steps: f64,
) -> Figure {
    let title = origin
        .map_or("Residual (no exact solution)".to_owned(), |origin| format!("Error against the {}", origin.label()));
    let ends = traces.iter().map(|(_, trace)| trace).chain([history]).map(|history| end_of(timeline, history));
    let longest = ends.fold(timeline.length_of(expected_steps), f64::max);
    let mut figure = Figure::new(
        title,
        timeline.axis(longest),
        PlotAxis::log(if origin.is_some() { "relative error" } else { "residual" }),
    );
    for ((name, trace), opacity) in traces.iter().rev().zip(&[0.55, 0.4, 0.28, 0.2]) {
        let points = along(timeline, trace, |sample| sample.errors.map(|errors| errors.u_l2).or(sample.residual()));
        figure.series.push(Series::new(Ink::Blue, points).named(name).opacity(*opacity));
    }
    let residual =
        Series::new(Ink::Green, along(timeline, history, HistorySample::residual)).named(RESIDUAL).weight(0.8);
    let steady = history
        .samples
        .last()
        .filter(|sample| sample.route == SolveRoute::DirectToSteady)
        .and_then(|sample| sample.errors);
    let [first, last] = figure.axes[0].range.unwrap_or_default();
    if origin.is_some() {
        for norm in Norm::OF_LATTICE {
            let ink = ink_of(norm);
            let stroke = if is_dashed(norm) { Stroke::Dashed } else { Stroke::Solid };
            let weight = if is_dashed(norm) { 0.8 } else { 1.1 };
            let points = along(timeline, history, |sample| norm.of(&sample.errors?, None));
            let series = Series::new(ink, points).named(norm.label()).stroke(stroke).weight(weight);
            figure.series.push(series.optional_if(norm.is_maximum()));
            let level = steady.and_then(|errors| norm.of(&errors, None)).filter(|_| !norm.is_maximum());
            figure.series.extend(level.map(|level| {
                Series::new(ink, [[first, level], [last, level]]).stroke(stroke).weight(0.6).opacity(0.7)
            }));
        }
    }
    figure.series.push(residual.optional_if(origin.is_some()));
    let top = steady.map(|errors| errors.u_l2.max(errors.stress_l2));
    figure.labels.extend(top.map(|top| Label {
        at: [last, top],
        text: "steady state, direct ".into(),
        ink: Ink::Muted,
        anchor: [1.0, 1.1],
    }));
    figure.rules = marks(history, timeline);
    figure
}

/// The norm H along the run. The pieces along which it rises are red.
pub(crate) fn norm(history: &History, timeline: Timeline, steps: PlotAxis) -> Figure {
    let mut falling = Vec::new();
    let mut rising = Vec::new();
    for pair in history.samples.windows(2) {
        let (Some(before), Some(after)) = (pair[0].norm, pair[1].norm) else { continue };
        // A change of the parameters moves the steady state, and with it H. No step does that, so no line is drawn.
        if before.since != after.since {
            continue;
        }
        let [from, to] = [[timeline.of_sample(&pair[0]), before.value], [timeline.of_sample(&pair[1]), after.value]];
        let line = if after.has_risen_from(before) { &mut rising } else { &mut falling };
        if line.last() != Some(&from) {
            line.extend([GAP, from]);
        }
        line.push(to);
    }
    let series = [(Ink::Blue, "H falls", falling), (Ink::Red, "H rises", rising)]
        .map(|(ink, name, points)| Series::new(ink, points).named(name).weight(1.2));
    Figure {
        series: series.into(),
        rules: marks(history, timeline),
        ..Figure::new("Norm H of the distance to the steady state", steps, PlotAxis::log("H = Σ f²/w"))
    }
}

fn marks(history: &History, timeline: Timeline) -> Vec<(f64, String)> {
    history.marks.iter().map(|mark| (timeline.of_step(history, mark.step.max(1) as f64), mark.label.clone())).collect()
}

/// Such as "growth 0.0108". A rate is the logarithm of a factor.
pub(crate) fn rate_in_words(rate: f64) -> String {
    format!("{} {}", if rate > 0.0 { "growth" } else { "decay" }, typeset(rate.abs(), 3))
}

/// The residual of a run, beside the slope that theory predicts for it.
pub(crate) fn growth(
    history: &History,
    timeline: Timeline,
    steps: PlotAxis,
    [predicted, measured]: [Option<f64>; 2],
) -> Figure {
    let name = measured.map_or("measured".to_owned(), |rate| format!("measured: {}", rate_in_words(rate)));
    let mut figure = Figure::new("Change of u in one step", steps, PlotAxis::log(RESIDUAL));
    figure.series.extend(predicted.and_then(|rate| predicted_slope(history, timeline, rate)));
    figure
        .series
        .push(Series::new(Ink::Green, along(timeline, history, HistorySample::residual)).named(name).weight(1.3));
    figure.rules = marks(history, timeline);
    figure
}

/// The slope that theory predicts, drawn a little above the end of the residual.
fn predicted_slope(history: &History, timeline: Timeline, rate: f64) -> Option<Series> {
    let recent = history.recent_changes();
    let scale = history.samples.last()?.scale;
    let first = recent.first()?[0];
    let [end, logarithm] = *recent.last()?;
    let start = first.max(end - 25.0 / rate.abs());
    let points = (0..=40)
        .map(|n| start + (end - start) * f64::from(n) / 40.0)
        .map(|step| [timeline.of_step(history, step), 4.0 * (logarithm + rate * (step - end)).exp() / scale]);
    Some(
        Series::new(Ink::Purple, points)
            .named(format!("predicted: {}", rate_in_words(rate)))
            .stroke(Stroke::Dashed)
            .weight(1.3),
    )
}

pub(crate) fn probe(
    history: &History,
    at: Vector,
    exact: Option<PointValues>,
    quantity: Quantity,
    material: &Material,
) -> Figure {
    let title = format!("{} at {}", quantity.symbol(), brief_point(at, 3));
    let steps = Timeline::default();
    let mut figure = Figure::new(title, steps.axis(end_of(steps, history)), PlotAxis::linear(quantity.label(material)));
    let ends = figure.axes[0].range.unwrap_or_default();
    let points = along(steps, history, |sample| Some(quantity.of(sample.probe()?, material)));
    figure.series.push(Series::new(Ink::Blue, points).named("computed"));
    let latest =
        history.samples.last().and_then(|sample| Some([sample.step as f64, quantity.of(sample.probe()?, material)]));
    figure.series.push(Series::new(Ink::Blue, latest).stroke(Stroke::Dots));
    figure.series.extend(exact.map(|exact| reference_line(ends.map(|step| [step, quantity.of(exact, material)]))));
    figure
}

fn reference_line(points: impl IntoIterator<Item = [f64; 2]>) -> Series {
    Series::new(Ink::Text, points).named("reference").stroke(Stroke::Dashed).weight(0.8)
}

/// What is plotted along a cut.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum CutQuantity {
    /// The normal stress across the cut.
    NormalStress,
    Other(Quantity),
}

/// A plot of the normal stress also gets the straight line of beam theory, if there is a `section`.
pub(crate) fn cut(points: &[CutPoint], plotted: CutQuantity, section: Option<&Section>, material: &Material) -> Figure {
    let [from, to] = [points.first(), points.last()].map(|end| end.map_or(Vector::ZERO, |end| end.at));
    let normal = (to - from).perp().normalize_or_zero();
    let (name, label, is_normal_stress) = match plotted {
        CutQuantity::NormalStress => ("Normal stress", material.units.label("σ_{n}", Dimension::Stress), true),
        CutQuantity::Other(quantity) => {
            let is_across = matches!(
                (quantity, from.x == to.x, from.y == to.y),
                (Quantity::Sxx, true, _) | (Quantity::Syy, _, true)
            );
            (quantity.symbol(), quantity.label(material), is_across)
        }
    };
    let mut figure = Figure::new(
        format!("{name} from {} to {}", brief_point(from, 3), brief_point(to, 3)),
        PlotAxis::linear(material.units.label("distance", Dimension::Length)),
        PlotAxis::linear(label),
    );
    let value = |values: PointValues| match plotted {
        CutQuantity::NormalStress => values.stress.along(normal),
        CutQuantity::Other(quantity) => quantity.of(values, material),
    };
    let line = |values: fn(&CutPoint) -> Option<PointValues>| {
        points.iter().flat_map(move |point| {
            let jump = point.follows_a_bond.then_some(GAP);
            jump.into_iter().chain([values(point).map_or(GAP, |values| [point.distance, value(values)])])
        })
    };
    figure.series.push(Series::new(Ink::Blue, line(|point| point.computed)).named("computed").weight(1.2));
    figure
        .series
        .extend(points.iter().any(|point| point.exact.is_some()).then(|| reference_line(line(|point| point.exact))));
    if is_normal_stress && let Some(section) = section.filter(|section| section.has_beam_theory) {
        let by_theory =
            |point: &CutPoint| point.computed.map_or(GAP, |_| [point.distance, section.beam_stress(point.at)]);
        figure
            .series
            .push(Series::new(Ink::Green, points.iter().map(by_theory)).named("beam theory").stroke(Stroke::Dashed));
    }
    figure
}

pub(crate) fn hole_edge(points: &[EdgePoint], hole: usize, units: Units) -> Figure {
    let title = format!("Stress along the edge of hole {}", hole + 1);
    let mut stress_axis = PlotAxis::linear(units.label("hoop stress", Dimension::Stress));
    let low = points.iter().map(|point| point.hoop).fold(f64::INFINITY, f64::min);
    let high = points.iter().map(|point| point.hoop).fold(f64::NEG_INFINITY, f64::max);
    // A fitted axis would make the scatter of a uniform stress look like a result.
    let least_span = 0.2 * low.abs().max(high.abs());
    if low <= high && high - low < least_span {
        let middle = low.midpoint(high);
        stress_axis = stress_axis.over([middle - 0.55 * least_span, middle + 0.55 * least_span]);
    }
    let mut figure = Figure::new(title, PlotAxis::linear("angle, degrees").over([0.0, 360.0]), stress_axis);
    figure.series.push(
        Series::new(Ink::Blue, points.iter().map(|point| [point.angle, point.hoop])).named("computed").weight(1.2),
    );
    let exact: Vec<_> = points.iter().filter_map(|point| Some([point.angle, point.exact?])).collect();
    figure.series.extend((!exact.is_empty()).then(|| reference_line(exact)));
    figure
}

/// The stress against the distance from a singular corner, beside the power law r^(λ − 1). `exponent` is λ.
pub(crate) fn near_a_corner(points: &[[f64; 2]], exponent: f64, units: Units) -> Figure {
    let mut figure = Figure::new(
        "Stress near the corner",
        PlotAxis::log(units.label("distance", Dimension::Length)),
        PlotAxis::log(units.label("von Mises", Dimension::Stress)),
    );
    figure.series.push(Series::new(Ink::Blue, points.iter().copied()).named("computed").stroke(Stroke::SolidWithDots));
    if let Some([nearest, stress]) = points.first() {
        let slope = exponent - 1.0;
        let law = points.iter().map(|[distance, _]| [*distance, stress * (distance / nearest).powf(slope)]);
        let name = if slope == 0.0 {
            "slope 0: it grows only as ln r".to_owned()
        } else {
            format!("Williams' slope {}", typeset(slope, 3))
        };
        figure.series.push(Series::new(Ink::Green, law).named(name).stroke(Stroke::Dashed));
    }
    figure
}

/// A measure along Ẽ at one ν, with the error that was `measured` there.
pub(crate) fn along_e_tilde(e_tilde_search: ETildeSearch, measure: ErrorConstant, measured: &[[f64; 2]]) -> Figure {
    let range = MapParameter::ETilde.range();
    let ETildeSearch { scheme_settings, nu } = e_tilde_search;
    let is_divided = measure == ErrorConstant::R1 && scheme_settings.divides_estimate_by_e_tilde();
    let name = if is_divided { "R₁/Ẽ" } else { measure.symbol() };
    let estimate = |e_tilde: f64| {
        let value = measure.at(&scheme_settings, MaterialPoint { e_tilde, nu }).abs();
        if is_divided { value / e_tilde } else { value }
    };
    let theory: Vec<_> = geometric(range[0], range[1], 400).map(|e_tilde| [e_tilde, estimate(e_tilde)]).collect();
    let mut figure = Figure::new(
        format!("Along Ẽ at ν = {}", brief(nu, 4)),
        PlotAxis::log("Ẽ").over(range),
        PlotAxis::log("estimate and error"),
    );
    let has_dips = e_tilde_search.affects_accuracy();
    let is_estimate = has_dips && matches!(measure, ErrorConstant::R1 | ErrorConstant::R2);
    for (points, ink, name, marked) in
        [(&theory[..], Ink::Purple, name, is_estimate), (measured, Ink::Blue, "measured u, L2", has_dips)]
    {
        let Some(least) = lowest(points).filter(|least| has_dips || least[1] > 0.0) else { continue };
        figure.series.push(Series::new(ink, points.to_vec()).named(name).weight(1.1));
        if marked {
            figure.series.push(Series::new(ink, [least]).stroke(Stroke::Dots).weight(1.4));
            figure.labels.push(Label {
                at: least,
                text: format!("least at {}", brief(least[0], 3)),
                ink,
                anchor: [0.5, -0.6],
            });
        }
    }
    if !has_dips {
        return figure;
    }
    // The curves rise by many decades towards large Ẽ, which would flatten the dips.
    let [low, high] = figure.window()[1];
    let bottom = lowest(&theory).map_or(low, |least| least[1].log10());
    figure.axes[1].range =
        Some([low - 0.2, high.min(bottom.max(low + 1.0).max(-2.5) + 2.5)].map(|place| 10f64.powf(place)));
    figure
}

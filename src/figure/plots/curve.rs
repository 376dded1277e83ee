//! One result against one number: the plot of a sweep, and of a value from lattice to lattice.

use crate::analysis::sweep::SweepOutcome;
use crate::analysis::sweep::result::SweptResult;
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, GAP, PlotAxis, Series, Stroke};
use crate::key::capitalised;
use crate::scenario::formula::Formula;
use crate::scenario::spelling::excerpt;
use crate::uncertain::Reading;

const POINTS_OF_A_FORMULA: usize = 120;
/// A smaller share of a value is beyond its six printed digits. It must not set the scale of a constant result.
const LEAST_VISIBLE_SHARE: f64 = 1e-6;
/// Numbers get a logarithmic axis only if the largest is this many times the smallest.
const LEAST_SPAN_FOR_LOGARITHMS: f64 = 30.0;

/// The line through the readings that have a value, and a bar for each uncertainty.
pub(super) fn with_uncertainty(readings: impl Iterator<Item = (f64, Reading)>, ink: Ink) -> Vec<Series> {
    let mut readings: Vec<(f64, Reading)> = readings.collect();
    readings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let line = readings.iter().map(|(x, reading)| reading.value().map_or(GAP, |value| [*x, value]));
    let bar = |(x, reading): &(f64, Reading)| {
        let (value, uncertainty) = reading.value().zip(reading.uncertainty())?;
        let is_visible = uncertainty > LEAST_VISIBLE_SHARE * value.abs();
        is_visible.then_some([[*x, value - uncertainty], [*x, value + uncertainty], GAP])
    };
    let bars: Vec<[f64; 2]> = readings.iter().filter_map(bar).flatten().collect();
    let name = if bars.is_empty() { "computed" } else { "computed: the bars are its ±" };
    let line = Series::new(ink, line).named(name).stroke(Stroke::SolidWithDots);
    [line].into_iter().chain((!bars.is_empty()).then(|| Series::new(Ink::Muted, bars))).collect()
}

/// Whether the numbers lie more evenly on a logarithmic axis.
fn suit_logarithms(numbers: impl Iterator<Item = f64>) -> bool {
    let mut numbers: Vec<f64> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    let [least, .., most] = numbers[..] else { return false };
    let median = f64::midpoint(numbers[numbers.len() / 2], numbers[(numbers.len() - 1) / 2]);
    let off_centre =
        |place: fn(f64) -> f64| ((place(median) - place(least)) / (place(most) - place(least)) - 0.5).abs();
    least > 0.0 && most >= LEAST_SPAN_FOR_LOGARITHMS * least && off_centre(f64::ln) < off_centre(|number| number)
}

/// The axis spans all values from the start, so that it stands still while the points arrive.
fn axis_of_values(sweep: &SweepOutcome, is_logarithmic: bool) -> PlotAxis {
    let plan = &sweep.plan;
    let label = plan.scenario.material.units.label(&plan.number.name, plan.number.dimension);
    let axis = PlotAxis { log: is_logarithmic, ..PlotAxis::linear(label) };
    let mut ruler = Figure::new("", axis.clone(), PlotAxis::default());
    ruler.series.push(Series::new(Ink::Muted, plan.values.iter().map(|value| [*value, 0.0])));
    let [range, _] = ruler.window();
    let range = range.map(|place| axis.value(place));
    axis.over(range)
}

fn of_formula(sweep: &SweepOutcome, formula: &Formula, axis: &PlotAxis) -> Series {
    let places = || sweep.plan.values.iter().map(|value| axis.place(*value));
    let [first, last] = [places().fold(f64::MAX, f64::min), places().fold(f64::MIN, f64::max)];
    let point = |index: usize| {
        let x = axis.value(first + (last - first) * index as f64 / POINTS_OF_A_FORMULA as f64);
        [x, sweep.plan.value_of(formula, x).unwrap_or(f64::NAN)]
    };
    let line = Series::new(Ink::Purple, (0..=POINTS_OF_A_FORMULA).map(point));
    line.named(format!("formula: {}", excerpt(formula.text()))).stroke(Stroke::Dashed)
}

pub(crate) fn of_sweep(sweep: &SweepOutcome, result: SweptResult, formula: Option<&Formula>) -> Figure {
    let plan = &sweep.plan;
    let values = || sweep.rows().filter_map(|row| sweep.reading(row, result).value());
    let is_error = matches!(result, SweptResult::Error(_)) && values().all(|value| value > 0.0);
    // An error falls as a power of N, which is a straight line in logarithms.
    let is_power_law = is_error && plan.number.last_name() == "resolution" && plan.values.iter().all(|n| *n > 0.0);
    let across = axis_of_values(sweep, is_power_law || suit_logarithms(plan.values.iter().copied()));
    let label = plan.scenario.material.units.label(result.symbol(), result.dimension());
    let upwards = PlotAxis { log: is_error || (across.log && suit_logarithms(values())), ..PlotAxis::linear(label) };
    let label = result.label();
    let is_at_a_point = matches!(result, SweptResult::AtPoint(..));
    // A symbol, such as u, must not be capitalised.
    let subject = if is_at_a_point { label } else { capitalised(&label) };
    let aside = if is_at_a_point && plan.number.resizes_the_body() { ", which moves with the body," } else { "" };
    let mut figure = Figure::new(format!("{subject}{aside} against {}", plan.number.name), across, upwards);
    let [least, most] = [values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)];
    let is_constant = (0.0..LEAST_VISIBLE_SHARE * most.abs()).contains(&(most - least));
    if is_constant && sweep.is_complete() && plan.values.len() > 1 && formula.is_none() && !figure.axes[1].log {
        figure.axes[1].range = Some([least.min(0.0) * 1.5, most.max(0.0) * 1.5]);
    }

    figure.series = with_uncertainty(sweep.rows().map(|row| (row.value, sweep.reading(row, result))), Ink::Blue);
    figure.series.extend(formula.map(|formula| of_formula(sweep, formula, &figure.axes[0])));
    let doubtful = sweep.rows().filter(|row| !row.warnings.is_empty());
    let doubtful: Vec<_> = doubtful.filter_map(|row| Some([row.value, sweep.reading(row, result).value()?])).collect();
    if !doubtful.is_empty() {
        figure.series.push(Series::new(Ink::Orange, doubtful).named("with a warning").stroke(Stroke::Dots));
    }
    figure
}

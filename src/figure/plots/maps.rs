//! Figures of the theory: maps over two parameters, and the spectrum at one point of a map.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rustfft::num_complex::Complex64;

use crate::analysis::stability::maps::{AccuracyMap, StabilityCell, StabilityMap};
use crate::analysis::stability::parameters::{MapParameter, MapPoint, MapRange};
use crate::analysis::stability::trials::{StabilityTrial, TrialOutcome};
use crate::figure::render::colour::{ColourMap, ColourScale, Ink, Rgba};
use crate::figure::{Figure, GAP, Image, Label, PlotAxis, Series, Stroke};
use crate::number::brief;
use crate::scheme::fourier::WaveVector;
use crate::scheme::stability::{FourierMode, VonNeumannAnalysis};

type CellFilter = fn(&StabilityCell) -> bool;

const STABLE: Rgba = [176, 222, 226, 255];
const NO_RATES: Rgba = [150, 155, 163, 255];

pub(crate) fn axes(region: MapRange) -> [PlotAxis; 2] {
    [0, 1].map(|axis| {
        let parameter = region.parameters[axis];
        PlotAxis {
            label: parameter.symbol().to_owned(),
            log: parameter.is_logarithmic(),
            range: Some(region.ranges[axis]),
            ..PlotAxis::default()
        }
    })
}

fn plane(title: String, region: MapRange, size: usize, cells: impl Iterator<Item = Rgba>) -> Figure {
    let [x, y] = axes(region);
    let mut figure = Figure::new(title, x, y);
    figure.image = Some((square_image(size, cells), region.ranges));
    figure
}

/// From colours with the bottom row first.
pub(super) fn square_image(size: usize, cells: impl Iterator<Item = Rgba>) -> Arc<Image> {
    let pixels = cells.collect::<Vec<_>>().chunks(size).rev().flatten().copied().collect();
    Arc::new(Image { size: [size; 2], pixels, smooth: true })
}

fn lines(ink: Ink, lines: &[Vec<MapPoint>]) -> Series {
    Series::new(ink, lines.iter().flat_map(|line| line.iter().copied().chain([GAP])))
}

/// Near ν = 1 all errors are large, and need a range of their own.
fn error_scale(label: String, least_nu: f64) -> ColourScale {
    ColourScale {
        map: ColourMap::Cool,
        axis: PlotAxis::log(label).over(if least_nu > 0.95 { [1e-2, 1e6] } else { [1e-3, 10.0] }),
    }
}

pub(super) fn growth_scale(label: &str) -> ColourScale {
    ColourScale { map: ColourMap::Hot, axis: PlotAxis::log(label).over([1e-5, 1.0]) }
}

pub(crate) fn tag(at: [f64; 2], text: impl Into<String>) -> Label {
    Label { at, text: text.into(), ink: Ink::Black, anchor: [0.5; 2] }
}

pub(crate) fn stability(map: &StabilityMap) -> Figure {
    let scale = growth_scale("growth per step");
    let unstable = scale.painter();
    let colour = |cell: &StabilityCell| match *cell {
        StabilityCell::Stable { .. } => STABLE,
        StabilityCell::Unstable { radius } => unstable(radius - 1.0),
        StabilityCell::NoRates => NO_RATES,
    };
    let mut figure = plane(stability_title(map), map.region, map.size, map.cells.iter().map(colour));
    figure.series =
        vec![lines(Ink::Black, &map.boundary), lines(Ink::Black, &map.best).stroke(Stroke::Dashed).weight(0.8)];
    let kinds: [(&str, CellFilter); 3] = [
        ("stable", |c| c.is_stable()),
        ("unstable", |c| matches!(c, StabilityCell::Unstable { .. })),
        ("no rates", |c| *c == StabilityCell::NoRates),
    ];
    figure.labels.extend(
        kinds
            .into_iter()
            .filter_map(|(name, is_kind)| Some(tag(label_position(map, |cell| is_kind(&map.cells[cell]))?, name))),
    );
    let longest = map.best.iter().max_by_key(|piece| piece.len()).filter(|piece| piece.len() > 8);
    let on_curve = longest.map(|piece| piece[piece.len() * 2 / 5]);
    figure.labels.extend(on_curve.map(|spot| Label { anchor: [-0.3, 0.5], ..tag(spot, "best Ẽ") }));
    figure.bars.push(scale.clone());
    figure
}

/// Hatches the part of a stability map in which no collision can raise the norm H.
pub(crate) fn hatch_norm_region(figure: &mut Figure, map: &StabilityMap) {
    const LINES: usize = 25;
    let size = map.size;
    let mut hatching = Vec::new();
    for sum in (0..2 * size).step_by(size.div_ceil(LINES)) {
        let diagonal: Vec<usize> = (0..size)
            .filter(|j| (sum.saturating_sub(size - 1)..=sum).contains(j))
            .map(|j| j * size + sum - j)
            .collect();
        for run in diagonal.split(|cell| !map.norm_cannot_rise[*cell]).filter(|run| run.len() > 1) {
            hatching.push([run[0], run[run.len() - 1]].map(|cell| map.region.centre(cell, size)).to_vec());
        }
    }
    figure.series.push(lines(Ink::Black, &hatching).weight(0.5).opacity(0.4));
    figure.series.push(lines(Ink::Black, &map.norm_boundary).weight(0.6).opacity(0.7));
    figure.title += ". Hatched: H cannot rise";
}

fn stability_title(map: &StabilityMap) -> String {
    let scheme_settings = map.rest.scheme_settings;
    if !map.region.is_usual() {
        let is_free = |parameter: &MapParameter| parameter.why_not(scheme_settings).is_none();
        let fixed = MapParameter::ALL
            .into_iter()
            .filter(is_free)
            .filter(|parameter| !map.region.parameters.contains(parameter));
        format!("Stability at {}", map.rest.in_words(fixed, 3))
    } else if scheme_settings.walls {
        "Stability of the bulk, without the walls".to_owned()
    } else if scheme_settings.acceleration != 1.0 {
        format!("Stability with the acceleration {}", brief(scheme_settings.acceleration, 3))
    } else if scheme_settings.tau4.is_tied() {
        format!("Stability with {}", scheme_settings.tau4.in_words(3))
    } else {
        format!("Stability of the {} scheme", scheme_settings.scheme.variant().label)
    }
}

/// A run's dot has the colour of the map region, stable or unstable, that its outcome belongs to.
pub(crate) fn ink_of(outcome: TrialOutcome) -> Ink {
    match outcome {
        TrialOutcome::Decayed => Ink::Blue,
        TrialOutcome::Grew => Ink::Red,
        TrialOutcome::TooSlow => Ink::Muted,
    }
}

pub(crate) fn trials(trials: &[StabilityTrial]) -> Vec<Series> {
    let dots = |ink, weight, is_shown: &dyn Fn(&StabilityTrial) -> bool| {
        let spots = trials.iter().filter(|trial| is_shown(trial)).map(|trial| trial.spot);
        Series::new(ink, spots).stroke(Stroke::Dots).weight(weight)
    };
    let of_outcome = |outcome| dots(ink_of(outcome), 0.95, &|trial| trial.outcome == outcome);
    let rims = [dots(Ink::Black, 1.55, &|_| true), dots(Ink::White, 1.3, &|_| true)];
    rims.into_iter().chain([TrialOutcome::Decayed, TrialOutcome::Grew, TrialOutcome::TooSlow].map(of_outcome)).collect()
}

/// The middle of the largest square of cells of one kind, if it has room for a word.
fn label_position(map: &StabilityMap, is_kind: impl Fn(usize) -> bool) -> Option<[f64; 2]> {
    let size = map.size;
    let mut side = vec![0; map.cells.len()];
    for cell in (0..side.len()).filter(|cell| is_kind(*cell)) {
        side[cell] = 1 + if cell < size || cell % size == 0 {
            0
        } else {
            side[cell - 1].min(side[cell - size]).min(side[cell - size - 1])
        };
    }
    let (corner, side) =
        side.into_iter().enumerate().max_by_key(|(_, side)| *side).filter(|(_, side)| 8 * side > size)?;
    Some(map.region.spot([corner % size, corner / size].map(|index| index as f64 - (side - 1) as f64 / 2.0), size))
}

pub(crate) fn accuracy(map: &AccuracyMap, boundary: &[Vec<MapPoint>]) -> Figure {
    let scale = error_scale(String::new(), map.region.ranges[1][0]);
    let paint = scale.painter();
    let colours = map.values.iter().map(|value| if value.is_nan() { NO_RATES } else { paint(value.abs()) });
    let mut figure = plane(format!("{} over the plane", map.measure.symbol()), map.region, map.size, colours);
    for (index, (level, contours)) in map.contours.iter().enumerate() {
        figure.series.push(lines(Ink::Black, contours).weight(0.6).opacity(0.7));
        let longest = contours.iter().max_by_key(|line| line.len()).filter(|line| 4 * line.len() > map.size);
        figure
            .labels
            .extend(longest.map(|line| line[line.len() * (index + 2) / 6]).map(|spot| tag(spot, brief(*level, 1))));
    }
    figure.series.push(lines(Ink::Brick, boundary).stroke(Stroke::Dashed));
    let middle = boundary.iter().max_by_key(|line| line.len()).map(|line| line[line.len() / 2]);
    figure.labels.extend(middle.map(|spot| Label { anchor: [1.1, 0.5], ..tag(spot, "stability boundary") }));
    figure.bars.push(scale.clone());
    figure
}

/// A dot that shows on any colour.
pub(crate) fn marker(at: [f64; 2]) -> [Series; 2] {
    [(Ink::White, 2.0), (Ink::Black, 1.35)]
        .map(|(ink, weight)| Series::new(ink, [at]).stroke(Stroke::Dots).weight(weight))
}

/// The spectral radius over the wave vectors, with the worst wave marked.
pub(crate) fn waves(stability: &VonNeumannAnalysis, worst: FourierMode) -> Figure {
    const SIZE: usize = 72;
    let decay = ColourScale { map: ColourMap::Cool, axis: PlotAxis::log("decay per step").over([1e-4, 1.0]) };
    let growth = growth_scale("growth per step");
    let decaying = decay.painter();
    let growing = growth.painter();
    let wave = |cell: usize| [cell % SIZE, cell / SIZE].map(|index| PI * (index as f64 + 0.5) / SIZE as f64);
    let radii = (0..SIZE * SIZE).map(|cell| stability.rough_radius(wave(cell)));
    let colours = radii
        .map(|radius| if radius > 1.0 + 1e-8 { growing(radius - 1.0) } else { decaying((1.0 - radius).max(1e-9)) });
    let range = [-0.04, 1.04];
    let mut figure = Figure::new(
        "Decay or growth of each wave",
        PlotAxis::linear("k_{x}/π").over(range),
        PlotAxis::linear("k_{y}/π").over(range),
    );
    figure.image = Some((square_image(SIZE, colours), [[0.0, 1.0]; 2]));
    figure.to_scale = true;
    if worst.grows() {
        let at = worst.k.map(|k| k / PI);
        figure.series.push(Series::new(
            Ink::Black,
            (0..=24).map(|n| f64::from(n) * TAU / 24.0).map(|a| [at[0] + 0.035 * a.cos(), at[1] + 0.035 * a.sin()]),
        ));
        figure.labels.push(Label { anchor: [1.25, 1.6], ..tag(at, "worst") });
    }
    figure.bars.push(if worst.grows() { growth.clone() } else { decay.clone() });
    figure
}

fn wave_name(k: WaveVector) -> String {
    format!("({}π, {}π)", brief(k[0] / PI, 3), brief(k[1] / PI, 3))
}

pub(crate) fn eigenvalues(stability: &VonNeumannAnalysis, k: WaveVector) -> Figure {
    in_the_complex_plane(&stability.symbol.eigenvalues(k), k, |radius| FourierMode { k, radius }.grows())
}

/// The eigenvalues that lie nearest to the unit circle, and so decide how fast the wave grows or decays.
pub(crate) fn eigenvalues_close_up(stability: &VonNeumannAnalysis, k: WaveVector) -> Figure {
    /// A wave with a smaller wave number turns by less than that in a step, so its slow eigenvalues lie near 1.
    const LONG_WAVE: f64 = 0.5;
    let values = stability.symbol.eigenvalues(k);
    let wave_number = k[0].hypot(k[1]);
    let (angle, reach) = if wave_number > 0.0 && wave_number < LONG_WAVE {
        (0.0, wave_number)
    } else {
        (values[0].arg().abs(), (3.0 * (values[0].norm() - 1.0).abs()).clamp(1e-3, 3.0))
    };
    let centre = Complex64::from_polar(1.0 - 0.5 * reach, angle);
    let mut figure = in_the_complex_plane(&values, k, |radius| FourierMode { k, radius }.grows());
    figure.axes[0].range = Some([centre.re - reach, centre.re + reach]);
    figure.axes[1].range = Some([centre.im - reach, centre.im + reach]);
    let span = (2.0 * reach).min(PI);
    let arc = (-48..=48).map(|n| Complex64::cis(angle + span * f64::from(n) / 48.0));
    figure.series[1].points = arc.map(|point| [point.re, point.im]).collect();
    Figure { title: "Close up, at the unit circle".to_owned(), labels: Vec::new(), ..figure }
}

/// The `values` must be sorted by falling modulus.
pub(super) fn in_the_complex_plane(values: &[Complex64], k: WaveVector, grows: impl Fn(f64) -> bool) -> Figure {
    let reach = 1.15 * values[0].norm().max(1.0);
    let [x, y] = ["Re", "Im"].map(|name| PlotAxis::linear(name).over([-reach, reach]));
    let dots = |ink, outside: bool| {
        let chosen = values.iter().filter(|value| grows(value.norm()) == outside);
        Series::new(ink, chosen.map(|value| [value.re, value.im])).stroke(Stroke::Dots).weight(1.6)
    };
    let circle =
        Series::new(Ink::Muted, (0..=96).map(|n| f64::from(n) * TAU / 96.0).map(|a| [a.cos(), a.sin()])).weight(0.7);
    let cross = Series::new(Ink::Grid, [[-reach, 0.0], [reach, 0.0], GAP, [0.0, -reach], [0.0, reach]]).weight(0.7);
    let largest =
        Label {
            at: [0.0, 0.45], text: format!("max |λ| = {:.5}", values[0].norm()), ink: Ink::Text, anchor: [0.5; 2]
        };
    let series = vec![cross, circle, dots(Ink::Blue, false), dots(Ink::Red, true)];
    Figure { to_scale: true, series, labels: vec![largest], ..Figure::new(format!("λ at k = {}", wave_name(k)), x, y) }
}

/// The moduli of the eigenvalues from k = 0 through `k` to the edge of the wave plane.
pub(crate) fn moduli_along_ray(stability: &VonNeumannAnalysis, k: WaveVector) -> Figure {
    let direction = if k == [0.0; 2] { [1.0, 0.0] } else { k.map(|part| part / k[0].max(k[1])) };
    let waves = (0..=120).map(|n| direction.map(|part| part * PI * f64::from(n) / 120.0));
    let samples: Vec<_> = waves.map(|k| (k[0].hypot(k[1]) / PI, stability.symbol.eigenvalues(k))).collect();
    let end = direction[0].hypot(direction[1]);
    let branch = |rank: usize| samples.iter().map(move |(length, values)| [*length, values[rank].norm()]);
    let mut figure =
        Figure::new("|λ| along the ray through k", PlotAxis::linear("|k|/π").over([0.0, end]), PlotAxis::linear("|λ|"));
    figure.series.push(Series::new(Ink::Muted, [[0.0, 1.0], [end, 1.0]]).stroke(Stroke::Dashed).weight(0.7).guide());
    figure
        .series
        .extend((0..8).map(|rank| Series::new(Ink::Blue, branch(rank)).weight(if rank == 0 { 1.0 } else { 0.6 })));
    figure.series.push(
        Series::new(Ink::Red, branch(0).map(|point| if point[1] > 1.0 + 1e-9 { point } else { GAP }))
            .weight(1.4)
            .guide(),
    );
    figure.rules.push((k[0].hypot(k[1]) / PI, String::new()));
    figure
}

//! Maps over two parameters: stability, and the constants of the leading-order error.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::contour::contours;
use super::parameters::{MapParameter, MapPoint, MapRange, ParameterSet};
use crate::error::Result;
use crate::scheme::stability::{SearchDepth, VonNeumannAnalysis};
use crate::scheme::{MaterialPoint, SchemeSettings};
use crate::task::Task;

/// The curve of the best Ẽ is broken where ln Ẽ jumps by more than this.
const LARGEST_SMOOTH_STEP: f64 = 1.2;
const MOST_POINTS_OF_BEST: usize = 100;

fn spots(region: MapRange, lines: Vec<Vec<[f64; 2]>>, cells: usize) -> Vec<Vec<MapPoint>> {
    lines.into_iter().map(|line| line.into_iter().map(|place| region.spot(place, cells)).collect()).collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum StabilityCell {
    Stable {
        estimate: f64,
    },
    Unstable {
        radius: f64,
    },
    /// The fourth-order scheme has no positive rates here.
    NoRates,
}

impl StabilityCell {
    pub fn at(setting: ParameterSet) -> Self {
        let Some(rates) = setting.rates() else { return Self::NoRates };
        match VonNeumannAnalysis::new(&rates).worst(SearchDepth::Quick) {
            worst if worst.grows() => Self::Unstable { radius: worst.radius },
            _ => Self::Stable { estimate: setting.scheme_settings.estimate(setting.point) },
        }
    }

    pub fn is_stable(self) -> bool {
        matches!(self, Self::Stable { .. })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct StabilityMap {
    /// The parameters that are not on an axis.
    pub rest: ParameterSet,
    pub region: MapRange,
    /// The number of cells along each axis.
    pub size: usize,
    pub cells: Vec<StabilityCell>,
    pub boundary: Vec<Vec<MapPoint>>,
    /// For each cell, whether the energy method proves it stable: no collision can raise the norm H.
    pub norm_cannot_rise: Vec<bool>,
    pub norm_boundary: Vec<Vec<MapPoint>>,
    /// The best stable Ẽ for each row, in pieces where it jumps.
    pub best: Vec<Vec<MapPoint>>,
}

impl StabilityMap {
    pub fn new(rest: ParameterSet, region: MapRange, size: usize, task: &Task) -> Result<Self> {
        let cell = |index| task.check().map(|()| StabilityCell::at(region.setting(rest, region.centre(index, size))));
        let cells: Vec<StabilityCell> = (0..size * size).into_par_iter().map(cell).collect::<Result<_>>()?;
        let boundary = boundary_of(
            region,
            size,
            |cell| cells[cell].is_stable(),
            |point| !task.is_cancelled() && StabilityCell::at(region.setting(rest, point)).is_stable(),
        );
        let is_proved = |point| region.setting(rest, point).rates().is_some_and(|rates| !rates.can_raise_norm());
        let norm_cannot_rise: Vec<bool> = (0..size * size).map(|cell| is_proved(region.centre(cell, size))).collect();
        let norm_boundary = boundary_of(region, size, |cell| norm_cannot_rise[cell], is_proved);
        let best = best_curve(rest, region, size.min(MOST_POINTS_OF_BEST), task)?;
        task.check()?;
        Ok(Self { rest, region, size, cells, boundary, norm_cannot_rise, norm_boundary, best })
    }
}

/// The lines round the cells for which `is_inside` holds. Between two cells, bisection on `holds_at` places the line.
fn boundary_of(
    region: MapRange,
    size: usize,
    is_inside: impl Fn(usize) -> bool + Sync,
    holds_at: impl Fn(MapPoint) -> bool + Sync,
) -> Vec<Vec<MapPoint>> {
    let is_inside = |[i, j]: [usize; 2]| is_inside(j * size + i);
    let locate = |[from, to]: [[usize; 2]; 2]| {
        (1..=6).fold(0.5, |share: f64, round| {
            let place = [0, 1].map(|axis| from[axis] as f64 + share * (to[axis] as f64 - from[axis] as f64));
            let is_same = holds_at(region.spot(place, size)) == is_inside(from);
            share + 0.5f64.powi(round + 1) * if is_same { 1.0 } else { -1.0 }
        })
    };
    spots(region, contours(size, is_inside, locate), size)
}

/// Empty unless Ẽ is on an axis, matters to the error, and the body has no walls.
fn best_curve(rest: ParameterSet, region: MapRange, count: usize, task: &Task) -> Result<Vec<Vec<MapPoint>>> {
    if rest.scheme_settings.walls || !rest.e_tilde_search().affects_accuracy() {
        return Ok(Vec::new());
    }
    let axis = region.parameters.iter().position(|parameter| *parameter == MapParameter::ETilde);
    let Some(axis) = axis else { return Ok(Vec::new()) };
    let best_in_line = |line: usize| {
        task.check()?;
        let setting = region.setting(rest, region.spot([line as f64; 2], count));
        let best = setting.e_tilde_search().best(SearchDepth::Quick);
        Ok(best.map(|best| region.point_of(setting.with(MapParameter::ETilde, best.e_tilde))))
    };
    let best: Vec<Option<MapPoint>> = (0..count).into_par_iter().map(best_in_line).collect::<Result<_>>()?;
    let is_smooth = |a: &Option<MapPoint>, b: &Option<MapPoint>| {
        a.zip(*b).is_some_and(|(a, b)| (a[axis] / b[axis]).ln().abs() < LARGEST_SMOOTH_STEP)
    };
    Ok(best.chunk_by(is_smooth).map(|piece| piece.iter().flatten().copied().collect()).collect())
}

/// A constant of the leading-order error, or an estimate made from them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ErrorConstant {
    C1,
    C2,
    C3,
    C4,
    C5,
    D1,
    D2,
    D3,
    R1,
    R2,
}

impl ErrorConstant {
    pub const ALL: [Self; 10] =
        [Self::C1, Self::C2, Self::C3, Self::C4, Self::C5, Self::D1, Self::D2, Self::D3, Self::R1, Self::R2];

    pub fn symbol(self) -> &'static str {
        ["|C₁|", "|C₂|", "|C₃|", "|C₄|", "|C₅|", "|D₁|", "|D₂|", "|D₃|", "R₁", "R₂"][self as usize]
    }

    pub fn key(self) -> &'static str {
        ["c1", "c2", "c3", "c4", "c5", "d1", "d2", "d3", "r1", "r2"][self as usize]
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::R1 => "The error estimate of the improved scheme: the length of (C₁ … C₅).",
            Self::R2 => "The error estimate of the standard scheme: the length of (C₁ … C₅, D₁ … D₃).",
            Self::D1 | Self::D2 | Self::D3 => {
                "The weight of a second derivative of the load in the error. The improved scheme removes it."
            }
            _ => "The weight of a fourth derivative of the solution in the error.",
        }
    }

    /// With its sign, and NaN where the scheme has no rates.
    pub fn at(self, scheme_settings: &SchemeSettings, point: MaterialPoint) -> f64 {
        scheme_settings.rates(point).map_or(f64::NAN, |_| match (scheme_settings.constants(point), self as usize) {
            (constants, index @ 0..5) => constants.c[index],
            (constants, index @ 5..8) => constants.d[index - 5],
            (constants, 8) => constants.r1(),
            (constants, _) => constants.r2(),
        })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct AccuracyMap {
    pub measure: ErrorConstant,
    pub region: MapRange,
    pub size: usize,
    pub values: Vec<f64>,
    /// Each contour level of the absolute value, with its lines.
    pub contours: Vec<(f64, Vec<Vec<MapPoint>>)>,
}

impl AccuracyMap {
    pub fn new(scheme_settings: &SchemeSettings, measure: ErrorConstant, region: MapRange, size: usize) -> Self {
        let setting = |cell| region.setting(ParameterSet::of(*scheme_settings), region.centre(cell, size));
        let values: Vec<f64> =
            (0..size * size).map(setting).map(|at| measure.at(&at.scheme_settings, at.point)).collect();
        let value = |[i, j]: [usize; 2]| values[j * size + i];
        // Contours of the signed value stay clean where it passes through zero.
        let lines_at = |level: f64| {
            let locate = |[from, to]: [[usize; 2]; 2]| (level - value(from)) / (value(to) - value(from));
            spots(region, contours(size, |place| value(place) < level, locate), size)
        };
        let contours = [0.01, 0.1, 1.0].map(|level| (level, [lines_at(level), lines_at(-level)].concat())).into();
        Self { measure, region, size, values, contours }
    }
}

//! Maps over the (Ẽ, ν) plane: stability, and the constants of the leading-order error.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::contour::contours;
use crate::error::Result;
use crate::scheme::constants::Constants;
use crate::scheme::optimum::NuLine;
use crate::scheme::stability::{Search, Stability};
use crate::scheme::{Point, Tuning};
use crate::task::Task;

/// A rectangle of the plane, logarithmic in Ẽ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MapRange {
    pub e_tilde: [f64; 2],
    pub nu: [f64; 2],
}

impl MapRange {
    pub const WHOLE: Self = Self { e_tilde: [0.003, 2.0], nu: [-1.0, 1.0] };
    pub const LOBE: Self = Self { e_tilde: [0.003, 0.6], nu: [0.994, 1.0] };

    /// The point at a place counted in cells, where 0 is the middle of the first of `cells`.
    pub fn point(&self, place: [f64; 2], cells: usize) -> Point {
        let [x, y] = place.map(|index| (index + 0.5) / cells as f64);
        Point {
            e_tilde: self.e_tilde[0] * (self.e_tilde[1] / self.e_tilde[0]).powf(x),
            nu: self.nu[0] + y * (self.nu[1] - self.nu[0]),
        }
    }

    /// The middle of a cell, numbered with Ẽ fastest.
    pub fn centre(&self, cell: usize, cells: usize) -> Point {
        self.point([(cell % cells) as f64, (cell / cells) as f64], cells)
    }

    fn lines(&self, lines: Vec<Vec<[f64; 2]>>, cells: usize) -> Vec<Vec<Point>> {
        lines.into_iter().map(|line| line.into_iter().map(|place| self.point(place, cells)).collect()).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Stable {
        estimate: f64,
    },
    Unstable {
        radius: f64,
    },
    /// The fourth-order scheme has no positive rates here.
    NoRates,
}

impl Cell {
    pub fn at(tuning: &Tuning, point: Point) -> Self {
        let Some(rates) = tuning.rates(point) else { return Self::NoRates };
        match Stability::new(&rates).worst(Search::Quick) {
            worst if worst.grows() => Self::Unstable { radius: worst.radius },
            _ => Self::Stable { estimate: tuning.estimate(&rates) },
        }
    }

    pub fn is_stable(self) -> bool {
        matches!(self, Self::Stable { .. })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct StabilityMap {
    pub tuning: Tuning,
    pub region: MapRange,
    /// The number of cells along each axis.
    pub size: usize,
    pub cells: Vec<Cell>,
    pub boundary: Vec<Vec<Point>>,
    /// The best stable Ẽ for each row, in pieces where it jumps.
    pub best: Vec<Vec<Point>>,
}

impl StabilityMap {
    pub fn new(tuning: Tuning, region: MapRange, size: usize, task: &Task) -> Result<Self> {
        let cell = |index| task.check().map(|()| Cell::at(&tuning, region.centre(index, size)));
        let cells: Vec<Cell> = (0..size * size).into_par_iter().map(cell).collect::<Result<_>>()?;
        let is_stable = |[i, j]: [usize; 2]| cells[j * size + i].is_stable();
        let locate = |[from, to]: [[usize; 2]; 2]| {
            (1..=6).take_while(|_| !task.is_cancelled()).fold(0.5, |share: f64, round| {
                let place = [0, 1].map(|axis| from[axis] as f64 + share * (to[axis] - from[axis]) as f64);
                let same = Cell::at(&tuning, region.point(place, size)).is_stable() == is_stable(from);
                share + 0.5f64.powi(round + 1) * if same { 1.0 } else { -1.0 }
            })
        };
        let boundary = region.lines(contours(size, is_stable, locate), size);
        let rows = if tuning.walls { 0 } else { size.min(100) };
        let best_in_row = |row: usize| {
            let nu = region.point([0.0, row as f64], rows).nu;
            task.check()
                .map(|()| NuLine { tuning, nu }.best(Search::Quick).map(|best| Point { e_tilde: best.e_tilde, nu }))
        };
        let best: Vec<Option<Point>> = (0..rows).into_par_iter().map(best_in_row).collect::<Result<_>>()?;
        let is_smooth = |a: &Option<Point>, b: &Option<Point>| {
            a.zip(*b).is_some_and(|(a, b)| (a.e_tilde / b.e_tilde).ln().abs() < 1.2)
        };
        let best = best.chunk_by(is_smooth).map(|piece| piece.iter().flatten().copied().collect()).collect();
        task.check()?;
        Ok(Self { tuning, region, size, cells, boundary, best })
    }
}

/// A constant of the leading-order error, or an estimate made from them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Measure {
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

impl Measure {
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
    pub fn at(self, tuning: &Tuning, point: Point) -> f64 {
        tuning.rates(point).map_or(f64::NAN, |rates| match (Constants::of(&rates), self as usize) {
            (constants, index @ 0..5) => constants.c[index],
            (constants, index @ 5..8) => constants.d[index - 5],
            (constants, 8) => constants.r1(),
            (constants, _) => constants.r2(),
        })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct AccuracyMap {
    pub measure: Measure,
    pub region: MapRange,
    pub size: usize,
    pub values: Vec<f64>,
    /// Each level of the magnitude, with its lines.
    pub contours: Vec<(f64, Vec<Vec<Point>>)>,
}

impl AccuracyMap {
    pub fn new(tuning: &Tuning, measure: Measure, region: MapRange, size: usize) -> Self {
        let values: Vec<f64> = (0..size * size).map(|cell| measure.at(tuning, region.centre(cell, size))).collect();
        let value = |[i, j]: [usize; 2]| values[j * size + i];
        // Contours of the signed value stay clean where it passes through zero.
        let lines_at = |level: f64| {
            let locate = |[from, to]: [[usize; 2]; 2]| (level - value(from)) / (value(to) - value(from));
            region.lines(contours(size, |place| value(place) < level, locate), size)
        };
        let contours = [0.01, 0.1, 1.0].map(|level| (level, [lines_at(level), lines_at(-level)].concat())).into();
        Self { measure, region, size, values, contours }
    }
}

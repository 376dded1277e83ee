//! Adaptive Gauss quadrature of loads that may jump, or have spikes far narrower than a cell.
//!
//! A domain is halved until the load's formula is smooth over each part. Each part then gets a Gauss rule. Interval
//! arithmetic on the formula finds every jump and sharp bend, however narrow it is.
//!
//! The total is then right to about seven digits. That of a load per area is right to four, if a jump follows a curve or
//! a wall cuts through a spike.

use crate::geometry::{Axis, Rectangle, Segment, Vector};
use crate::scenario::formula::Program;

/// Up to this `bend` per cell (see [`Program::is_smooth_over`]), the values at the nodes represent a load well enough.
/// It allows a wavelength of six nodes, or a Gaussian with a radius of three cells.
pub(crate) const SAMPLED_BEND: f64 = 1.05;
/// Gauss points on the unit interval, with their weights.
pub(crate) type GaussRule = &'static [(f64, f64)];

pub(crate) const GAUSS_2: GaussRule = &[(0.211_324_865_405_187_13, 0.5), (0.788_675_134_594_812_9, 0.5)];
pub(crate) const GAUSS_4: GaussRule = &[
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];

/// An integral is doubtful if its estimated error is above this share of the whole load.
pub(super) const DOUBTFUL_ERROR: f64 = 1e-3;

/// Something that a load is integrated over.
pub(crate) trait IntegrationDomain: Copy {
    /// The `bend` for [`Program::is_smooth_over`]. It keeps four Gauss points accurate to seven digits.
    const BEND: f64;

    fn bounds(&self) -> Rectangle;
    fn thickness(&self) -> f64;
    fn split(&self, load: &Program<2>) -> [Self; 2];
}

impl IntegrationDomain for Segment {
    const BEND: f64 = 0.1;

    fn bounds(&self) -> Rectangle {
        Self::bounds(self)
    }

    fn thickness(&self) -> f64 {
        self.length()
    }

    fn split(&self, _: &Program<2>) -> [Self; 2] {
        self.halves()
    }
}

impl IntegrationDomain for Rectangle {
    const BEND: f64 = 0.5;

    fn bounds(&self) -> Rectangle {
        *self
    }

    fn thickness(&self) -> f64 {
        self.size.min_element()
    }

    /// Splits across a jump that runs along an axis, never along it. That locates the jump to the last digit.
    fn split(&self, load: &Program<2>) -> [Self; 2] {
        let is_smooth_along = |axis: Axis| {
            let line = Self::centred(self.centre(), self.size * axis.unit() / 2.0);
            load.is_smooth_over(&line, Self::BEND / 2.0)
        };
        self.halves(match Axis::BOTH.map(is_smooth_along) {
            [false, true] => Axis::X,
            [true, false] => Axis::Y,
            _ => Axis::nearest_to(self.size),
        })
    }
}

/// The parts of a domain after refinement.
pub(crate) struct Subdivision<P> {
    pub smooth: Vec<P>,
    /// The parts that were still rough when the refinement ended: usually slivers along a jump.
    pub rough: Vec<P>,
}

/// How many parts may be tested in each of `count` rough domains, so that all of them take well under a second.
pub(crate) fn budget(count: usize, load: &Program<2>) -> usize {
    const USUAL_TOTAL: usize = 100_000;
    const LARGEST_TOTAL: usize = 2_000_000;
    /// Enough to follow a corner between two jumps.
    const LEAST_EACH: usize = 1024;
    /// The length of an ordinary formula.
    const USUAL_COST: usize = 30;
    let count = count.max(1) * load.cost().div_ceil(USUAL_COST).max(1);
    (USUAL_TOTAL / count).max(LEAST_EACH.min(LARGEST_TOTAL / count))
}

/// Halves a rough domain repeatedly, breadth first, until its parts are smooth or the budget is spent.
pub(crate) fn refine<P: IntegrationDomain>(patch: P, load: &Program<2>, mut budget: usize) -> Subdivision<P> {
    // Gauss points in a thinner part could fall on its edge by round-off, where the load may not be finite.
    let bounds = patch.bounds();
    let least_thickness = 1e-13 * bounds.origin.abs().max(bounds.upper_right().abs()).max_element();
    let mut parts = Subdivision { smooth: Vec::new(), rough: Vec::new() };
    let mut open = vec![patch];
    while !open.is_empty() && 2 * open.len() <= budget {
        budget -= 2 * open.len();
        for half in std::mem::take(&mut open).iter().flat_map(|part| part.split(load)) {
            if is_smooth(&half, load) {
                parts.smooth.push(half);
            } else if half.thickness() < least_thickness {
                parts.rough.push(half);
            } else {
                open.push(half);
            }
        }
    }
    parts.rough.extend(open);
    parts
}

pub(crate) fn is_smooth<P: IntegrationDomain>(patch: &P, load: &Program<2>) -> bool {
    load.is_smooth_over(&patch.bounds(), P::BEND)
}

/// The Gauss points of a line, each with its weight as a length.
pub(crate) fn along(line: Segment, rule: GaussRule) -> impl Iterator<Item = (Vector, f64)> {
    let length = line.length();
    rule.iter().map(move |(share, weight)| (line.point(*share), weight * length))
}

/// The Gauss points of a rectangle, each with its weight as an area.
pub(super) fn over(patch: Rectangle, rule: GaussRule) -> impl Iterator<Item = (Vector, f64)> {
    rule.iter().flat_map(move |(y, weight_y)| {
        rule.iter().map(move |(x, weight_x)| (patch.point(Vector::new(*x, *y)), weight_x * weight_y * patch.area()))
    })
}

/// The error estimate of an integral.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct QuadratureCheck {
    /// The integral of the load's magnitude.
    pub gross: f64,
    /// The difference between two Gauss rules on the parts that stayed rough.
    pub disagreement: Vector,
}

impl QuadratureCheck {
    pub fn is_doubtful(&self) -> bool {
        self.disagreement.length() > DOUBTFUL_ERROR * self.gross
    }
}

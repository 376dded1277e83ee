//! The shape of the body in the continuum: what is solid, and where its walls run.

use crate::scenario::{Ellipse, Scenario, Side};

/// A node this close to a wall counts as void, so that no link is cut at its very start.
const ON_WALL: f64 = 1e-9;

/// A point of a wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Spot {
    /// The wall's place among [`Scenario::walls`].
    pub wall: usize,
    pub at: [f64; 2],
    /// Out of the body.
    pub normal: [f64; 2],
}

#[derive(Debug, Clone)]
pub(crate) enum Curve {
    Side(Side),
    Hole(Ellipse),
    Rim(Ellipse),
}

/// The curves that bound a body, with the periodic images of its holes.
#[derive(Debug, Clone)]
pub(crate) struct Outline {
    /// Each with its wall's place among [`Scenario::walls`].
    pub(super) curves: Vec<(usize, Curve)>,
    pub(super) size: [f64; 2],
}

impl Outline {
    /// Images of holes are kept if they come within `margin` of the rectangle.
    pub fn new(scenario: &Scenario, margin: f64) -> Self {
        let size = scenario.size();
        let sides = Side::ALL.into_iter().filter(|side| scenario.domain.sides[*side as usize].is_some());
        let mut curves: Vec<_> = sides.map(Curve::Side).enumerate().collect();
        let first_hole = curves.len();
        for (index, hole) in scenario.holes.iter().enumerate() {
            let centres = |axis: usize| {
                let shifts: &[f64] = if scenario.periodic()[axis] { &[0.0, -1.0, 1.0] } else { &[0.0] };
                let near = move |centre: &f64| {
                    (centre - size[axis] / 2.0).abs() < size[axis] / 2.0 + hole.reach()[axis] + margin
                };
                shifts.iter().map(move |shift| hole.centre[axis] + shift * size[axis]).filter(near)
            };
            let images = centres(0).flat_map(|x| centres(1).map(move |y| Ellipse { centre: [x, y], ..hole.clone() }));
            curves.extend(images.map(|image| (first_hole + index, Curve::Hole(image))));
        }
        curves.extend(scenario.outline.clone().map(|rim| (first_hole + scenario.holes.len(), Curve::Rim(rim))));
        Self { curves, size }
    }

    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.in_rectangle(point) && self.curves.iter().all(|(_, curve)| !curve.excludes(point, self.size))
    }

    fn in_rectangle(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (point[axis] / self.size[axis] - 0.5).abs() <= 0.5 + ON_WALL)
    }

    /// The nearest point of a wall, if one is within `reach`.
    pub fn nearest_wall(&self, point: [f64; 2], reach: f64) -> Option<[f64; 2]> {
        let distances = self.curves.iter().map(|(_, curve)| (curve, curve.clearance(point, self.size)));
        let (curve, distance) =
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|nearest| nearest.1.abs() <= reach)?;
        let normal = curve.normal(point);
        Some([0, 1].map(|axis| point[axis] + distance * normal[axis])).filter(|at| self.in_rectangle(*at))
    }

    /// Evenly numbered points round each curve, in order; `None` where the curve does not bound the body.
    pub fn trace(&self, count: usize) -> Vec<Vec<Option<Spot>>> {
        let trace_one = |(index, (wall, curve)): (usize, &(usize, Curve))| {
            let others: Vec<_> = self.neighbours(index, 0.0).collect();
            let spots = (0..=count).map(|n| curve.spot(*wall, n as f64 / count as f64, self.size));
            let buried = |spot: &Spot| {
                others.iter().any(|(_, other)| other.clearance(spot.at, self.size) < -ON_WALL * self.size[0])
            };
            spots.map(|spot| (self.in_rectangle(spot.at) && !buried(&spot)).then_some(spot)).collect()
        };
        self.curves.iter().enumerate().map(trace_one).collect()
    }

    /// The other curves that may come within `distance` of curve `index`.
    pub(super) fn neighbours(&self, index: usize, distance: f64) -> impl Iterator<Item = &(usize, Curve)> {
        let near = move |other: &Curve| match (&self.curves[index].1, other) {
            (Curve::Hole(a), Curve::Hole(b)) => {
                (a.centre[0] - b.centre[0]).hypot(a.centre[1] - b.centre[1])
                    < a.largest_radius() + b.largest_radius() + distance
            }
            _ => true,
        };
        self.curves
            .iter()
            .enumerate()
            .filter(move |(other, curve)| *other != index && near(&curve.1))
            .map(|(_, curve)| curve)
    }
}

impl Curve {
    pub(super) fn excludes(&self, point: [f64; 2], size: [f64; 2]) -> bool {
        match self {
            Self::Side(_) => self.clearance(point, size) < 0.0,
            Self::Hole(hole) => hole.level(point) < 1.0 + ON_WALL,
            Self::Rim(rim) => rim.level(point) > 1.0 - ON_WALL,
        }
    }

    /// The distance from the curve, negative on its void side. For an ellipse it holds close to the curve.
    pub(super) fn clearance(&self, point: [f64; 2], size: [f64; 2]) -> f64 {
        let outside = |ellipse: &Ellipse| {
            let (level, normal) = (ellipse.level(point), ellipse.normal(point));
            let support: f64 = (0..2).map(|axis| (point[axis] - ellipse.centre[axis]) * normal[axis]).sum();
            if level > 0.0 { support * (1.0 - 1.0 / level) } else { -ellipse.smallest_radius() }
        };
        match self {
            Self::Side(side) => (side.point(size, 0.0)[side.axis()] - point[side.axis()]) * side.outward()[side.axis()],
            Self::Hole(hole) => outside(hole),
            Self::Rim(rim) => -outside(rim),
        }
    }

    pub(super) fn normal(&self, at: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Side(side) => side.outward(),
            Self::Hole(hole) => hole.normal(at).map(|part| -part),
            Self::Rim(rim) => rim.normal(at),
        }
    }

    pub(super) fn spot(&self, wall: usize, fraction: f64, size: [f64; 2]) -> Spot {
        let at = match self {
            Self::Side(side) => side.point(size, fraction),
            Self::Hole(ellipse) | Self::Rim(ellipse) => ellipse.point(fraction),
        };
        Spot { wall, at, normal: self.normal(at) }
    }

    /// How far along the way from a solid point to an excluded one the curve lies.
    pub(super) fn crossing(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        match self {
            Self::Side(_) => 0.5,
            Self::Hole(hole) => hole.crossings(from, to)[0],
            Self::Rim(rim) => rim.crossings(from, to)[1],
        }
        .clamp(0.0, 1.0)
    }
}

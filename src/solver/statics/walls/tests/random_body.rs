//! Seeded bodies such as a student would make up, in any of the eight orientations of their lattice.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DMat2;

use crate::geometry::{Ellipse, Polygon, Rectangle, Segment, Shape, Vector, vector};
use crate::scenario::Resolution;
use crate::scenario::formula::Formula;
use crate::scenario::{Contour, Force, Scenario, Wall, WallSegment};
use crate::testing::between;

/// The four turns, and each of them mirrored.
pub(super) fn orientations() -> impl Iterator<Item = DMat2> {
    let first_axes = [Vector::X, Vector::Y, Vector::NEG_X, Vector::NEG_Y];
    [1.0, -1.0].into_iter().flat_map(move |hand| first_axes.map(|x| DMat2::from_cols(x, hand * x.perp())))
}

/// Draws the same body for a seed, whatever its orientation. Lengths are in cells.
struct Draughtsman {
    rng: Rng,
    turn: DMat2,
    /// On a grid of half cells, walls pass exactly through nodes and links exactly through corners.
    snaps: bool,
    size: Vector,
}

pub(super) fn random_body(seed: u64, turn: DMat2) -> Scenario {
    let mut rng = Rng::with_seed(seed);
    let size = vector(f64::from(rng.u8(16..24)), f64::from(rng.u8(16..24)));
    let mut pen = Draughtsman { snaps: rng.bool(), rng, turn, size };
    let mut scenario = Scenario::default().with_nu(pen.between(-0.1, 0.49)).with_e_tilde(0.15);
    let frame = Rectangle::spanning(Vector::ZERO, turn * size);
    scenario.domain.rectangle = Some(frame);
    scenario.lattice.resolution = Resolution::Given(frame.size.x as usize);
    scenario.material.thickness = pen.between(0.5, 2.0);

    let points = if pen.rng.bool() { pen.star() } else { pen.bracket() };
    let polygon = Polygon::sharp(points);
    let edges: Vec<Segment> = (0..polygon.points.len()).map(|index| polygon.edge(index)).collect();
    let mut walls: Vec<Wall> = edges.iter().map(|edge| pen.wall(edge)).collect();
    walls[0] = Wall::Fixed;
    walls[2] = Wall::Force(pen.force());
    scenario.outline = Some(Contour { shape: Shape::Polygon(polygon), walls });
    if pen.rng.bool() {
        let start = pen.between(0.1, 0.5);
        let length = 0.4 * pen.rng.f64().powi(3) + 1e-4;
        let line = Segment::new(edges[1].point(start), edges[1].point(start + length));
        scenario.segments.push(WallSegment { line, wall: Wall::Force(pen.force()) });
    }
    if pen.rng.bool() {
        scenario.holes.push(pen.hole());
    }
    if pen.rng.bool() {
        scenario.load = (pen.force() / 100.0).to_array().map(Formula::number);
    }
    if pen.rng.u8(..4) == 0 {
        scenario.forces.push(Force::new(pen.point(0.4, 0.6), pen.force(), pen.between(1.0, 3.0)));
    }
    scenario
}

impl Draughtsman {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        between(&mut self.rng, low, high)
    }

    fn snapped(&self, point: Vector) -> Vector {
        if self.snaps { (2.0 * point).round() / 2.0 } else { point }
    }

    fn place(&self, shares: Vector) -> Vector {
        self.turn * self.snapped(shares * self.size)
    }

    fn point(&mut self, low: f64, high: f64) -> Vector {
        let shares = vector(self.between(low, high), self.between(low, high));
        self.place(shares)
    }

    fn force(&mut self) -> Vector {
        self.turn * vector(self.between(-1.0, 1.0), self.between(-1.0, 1.0))
    }

    fn star(&mut self) -> Vec<Vector> {
        let count = self.rng.u8(3..9);
        let corner = |index: u8| {
            let angle = TAU * (f64::from(index) + self.between(0.0, 0.6)) / f64::from(count);
            let radius = self.between(0.27, 0.5);
            self.place(0.5 + radius * Vector::from_angle(angle))
        };
        (0..count).map(corner).collect()
    }

    /// An L, whose walls can be rollers.
    fn bracket(&mut self) -> Vec<Vector> {
        let [left, bottom] = [(); 2].map(|()| self.between(0.0, 0.1));
        let [x, y] = [(); 2].map(|()| self.between(0.4, 0.8));
        let [right, top] = [(); 2].map(|()| self.between(0.9, 1.0));
        let corners = [[left, bottom], [right, bottom], [right, y], [x, y], [x, top], [left, top]];
        corners.map(|shares| self.place(shares.into())).into()
    }

    fn wall(&mut self, edge: &Segment) -> Wall {
        let pressure = Formula::number(self.between(-0.1, 0.1));
        let traction = (self.force() / 10.0).to_array().map(Formula::number);
        match (self.rng.u8(..9), edge.parallel_axis()) {
            (0, _) => Wall::Fixed,
            (1, _) => Wall::Pressure(pressure),
            (2, _) => Wall::Traction(traction),
            (3 | 4, Some(_)) => Wall::Roller,
            (5, Some(along)) => Wall::Mixed { held: along, formulas: traction },
            _ => Wall::Free,
        }
    }

    fn hole(&mut self) -> Contour {
        let centre = self.point(0.25, 0.6);
        let radii = vector(self.between(1.6, 3.0), self.between(1.6, 3.0));
        let heading = Vector::from_angle(if self.snaps { 0.0 } else { self.between(0.0, TAU) });
        let shape = if self.rng.bool() {
            let angle = (self.turn * heading).to_angle().to_degrees();
            Shape::Ellipse(Ellipse { centre, radii: self.snapped(radii), angle })
        } else {
            let corners = Rectangle::centred(Vector::ZERO, self.snapped(radii)).corners();
            Shape::Polygon(Polygon::sharp(corners.map(|corner| centre + self.turn * heading.rotate(corner)).into()))
        };
        let pressure = Wall::Pressure(Formula::number(self.between(-0.1, 0.1)));
        Contour::new(shape, [Wall::Free, Wall::Free, Wall::Fixed, pressure][self.rng.usize(..4)].clone())
    }
}

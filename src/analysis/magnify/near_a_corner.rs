//! How the stress grows towards a magnified singular place.

use std::f64::consts::TAU;

use super::Magnification;
use crate::geometry::Vector;
use crate::number::geometric;

/// The plot begins this many cells of the finest box from the corner.
const CELLS_FROM_A_CORNER: f64 = 6.0;

impl Magnification {
    /// The distance from the singular corner and the von Mises stress there, along the middle of the solid wedge.
    pub fn stress_near_the_corner(&self) -> Vec<[f64; 2]> {
        const POINTS: usize = 40;
        const DIRECTIONS: u32 = 360;
        let Some(corner) = self.corner() else { return Vec::new() };
        let problem = &self.snapshot().problem;
        let nearest = CELLS_FROM_A_CORNER * self.spacing();
        let directions =
            || (0..DIRECTIONS).map(|index| Vector::from_angle(TAU * (f64::from(index) + 0.5) / f64::from(DIRECTIONS)));
        let stress = |at: Vector| problem.scenario.material.von_mises(self.snapshot().values_at(at));
        let (in_the_body, in_the_void): (Vec<Vector>, Vec<Vector>) =
            directions().partition(|way| self.snapshot().touches(corner.at + nearest * *way));
        let middle = if problem.scenario.is_composite() {
            // The middle may be a bond, so this takes the direction with the highest stress.
            let stresses = in_the_body.into_iter().map(|way| (way, stress(corner.at + nearest * way)));
            stresses.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Vector::X, |(way, _)| way)
        } else {
            -in_the_void.into_iter().sum::<Vector>().try_normalize().unwrap_or_else(|| self.mean_normal_at(corner.at))
        };
        let distances = geometric(nearest, (problem.region.frame.longer_side() / 4.0).max(nearest), POINTS);
        let points = distances.map(|distance| (distance, corner.at + distance * middle));
        points.take_while(|(_, at)| self.snapshot().touches(*at)).map(|(distance, at)| [distance, stress(at)]).collect()
    }

    /// For a slit that is too narrow to find by trying directions. The normals of its two walls add up to its direction.
    fn mean_normal_at(&self, corner: Vector) -> Vector {
        let (finest, corner) = self.snapshot().finest_at(corner);
        finest.problem.region.nearest_walls(corner).map(|wall| wall.normal).sum::<Vector>().normalize_or(Vector::X)
    }
}

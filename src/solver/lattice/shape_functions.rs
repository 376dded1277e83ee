//! The shape function of each solid node: bilinear on every cell, which is the square between four nodes.
//!
//! A corner that is not solid takes its value from a least-squares plane through the solid nodes near it. So the shape
//! functions are continuous up to the walls, and together they reproduce any linear field.

use glam::DMat2;

use crate::error::{Error, Result};
use crate::geometry::{Vector, vector};
use crate::number::brief_point;
use crate::solver::lattice::grid::{NodeIndex, SolidNodes};

/// The corners of a cell, from its lower left one.
pub(crate) const CORNERS: [NodeIndex; 4] =
    [NodeIndex::new(0, 0), NodeIndex::new(1, 0), NodeIndex::new(0, 1), NodeIndex::new(1, 1)];

/// The plane is fitted within the first of these distances, in cells, at which the nodes do not lie in a line.
/// Only a sharp tip needs more than the third.
const REACHES: [f64; 9] = [2.3, 3.2, 4.3, 6.1, 8.6, 12.2, 17.3, 24.4, 34.6];

/// The bilinear function of each corner, at a place in the unit square.
pub(crate) fn values(Vector { x, y }: Vector) -> [f64; 4] {
    [(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y]
}

pub(crate) fn slopes(Vector { x, y }: Vector) -> [Vector; 4] {
    [vector(y - 1.0, x - 1.0), vector(1.0 - y, -x), vector(-y, 1.0 - x), vector(y, x)]
}

/// The solid nodes that give a corner its value, with their weights.
pub(crate) fn extension(nodes: SolidNodes, corner: NodeIndex) -> Result<Vec<(usize, f64)>> {
    if let Some(node) = nodes.at(corner) {
        return Ok(vec![(node, 1.0)]);
    }
    let mut candidates = REACHES.into_iter().map(|reach| nodes.around(corner.as_dvec2(), reach));
    let Some(near) = candidates.find(|near| spans_a_plane(near)) else {
        let place = brief_point(nodes.grid.point(corner.as_dvec2()), 4);
        let problem =
            format!("near {place} the body is thinner than a cell for a long way. Blunt that tip, or thicken it");
        return Err(Error::at_key("lattice.resolution", problem));
    };
    let offsets: Vec<Vector> = near.iter().map(|(_, index)| (*index - corner).as_dvec2()).collect();
    Ok(near.iter().map(|(node, _)| *node).zip(plane_weights(&offsets)).collect())
}

fn spans_a_plane(near: &[(usize, NodeIndex)]) -> bool {
    let [(_, first), (_, second), rest @ ..] = near else { return false };
    rest.iter().any(|(_, third)| (*second - *first).perp_dot(*third - *first) != 0)
}

/// What each sample adds to the value at the origin of the plane fitted to them, with weights of distance⁻⁴.
fn plane_weights(offsets: &[Vector]) -> impl Iterator<Item = f64> {
    let weight = |offset: &Vector| offset.length_squared().powi(-2);
    let total: f64 = offsets.iter().map(weight).sum();
    let mean = offsets.iter().map(|offset| weight(offset) * *offset).sum::<Vector>() / total;
    let scatter_of = |offset: &Vector| {
        let away = *offset - mean;
        weight(offset) * DMat2::from_cols(away * away.x, away * away.y)
    };
    let scatter: DMat2 = offsets.iter().map(scatter_of).sum();
    let towards_origin = scatter.inverse() * -mean;
    offsets.iter().map(move |offset| weight(offset) * (1.0 / total + (*offset - mean).dot(towards_origin)))
}

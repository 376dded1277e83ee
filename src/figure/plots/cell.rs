//! The polar plot of a unit cell's Young's modulus.

use std::f64::consts::TAU;

use crate::analysis::cell::{CellConstant, MixtureBounds};
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, GAP, PlotAxis, Series, Stroke};
use crate::geometry::Vector;
use crate::scenario::{Dimension, Units};
use crate::solver::CellStiffness;

const DIRECTIONS: u32 = 180;
/// The plot reaches at most this many times the largest modulus. Voigt's bound is left out if it lies beyond.
const MOST_REACH: f64 = 1.6;

/// Once round, and back to the first.
pub(crate) fn directions() -> impl Iterator<Item = (f64, Vector)> {
    let shares = (0..=DIRECTIONS).map(|step| f64::from(step) / f64::from(DIRECTIONS));
    shares.map(|share| (360.0 * share, Vector::from_angle(TAU * share)))
}

/// The distance of the curve from the middle is the modulus in that direction.
pub(crate) fn young_by_direction(stiffness: CellStiffness, bounds: &MixtureBounds, units: Units) -> Figure {
    let [reuss, voigt] = bounds.on(CellConstant::YoungX).unwrap_or_default();
    let largest = directions().map(|(_, way)| stiffness.young_along(way)).fold(0.0, f64::max);
    let reach = (1.08 * voigt).min(MOST_REACH * largest);
    let [x, y] = [units.of(Dimension::Stress), ""].map(|label| PlotAxis::linear(label).over([-reach, reach]));
    let curve = |ink, radius: &dyn Fn(Vector) -> f64| Series::new(ink, directions().map(|(_, way)| radius(way) * way));
    let mut series = vec![
        Series::new(Ink::Grid, [[-reach, 0.0], [reach, 0.0], GAP, [0.0, -reach], [0.0, reach]]).weight(0.6).guide(),
        curve(Ink::Blue, &|way| stiffness.young_along(way)).weight(1.4).named("cell"),
    ];
    for (name, ink, bound) in [("Voigt", Ink::Muted, voigt), ("Reuss", Ink::Green, reuss)] {
        if bound > 0.0 && bound < reach {
            series.push(curve(ink, &|_| bound).stroke(Stroke::Dashed).weight(0.8).named(name));
        }
    }
    Figure { to_scale: true, series, ..Figure::new("E by direction", x, y) }
}

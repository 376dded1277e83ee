//! Walls as curves with the usual symbols for supports and loads, and forces as arrows.

use super::colour::Ink;
use super::{GAP, Series};
use crate::scenario::{Scenario, Wall};
use crate::solver::{Outline, Spot, WallValues};

pub(super) fn symbol_size(scenario: &Scenario) -> f64 {
    0.045 * scenario.domain.width.max(scenario.domain.height)
}

fn shifted(point: [f64; 2], direction: [f64; 2], by: f64) -> [f64; 2] {
    [point[0] + by * direction[0], point[1] + by * direction[1]]
}

fn arrow(tail: [f64; 2], tip: [f64; 2], head: f64) -> [[f64; 2]; 7] {
    let length = (tip[0] - tail[0]).hypot(tip[1] - tail[1]);
    let ([x, y], head) = ([0, 1].map(|axis| (tip[axis] - tail[axis]) / length), head.min(0.6 * length));
    let barb = |side: f64| shifted(tip, [-x - 0.5 * side * y, -y + 0.5 * side * x], head);
    [tail, tip, GAP, barb(1.0), tip, barb(-1.0), GAP]
}

/// The walls as lines, each point moved by `moved`.
pub(super) fn curves(outline: &Outline, points: usize, moved: impl Fn([f64; 2]) -> [f64; 2]) -> Vec<[f64; 2]> {
    let traces = outline.trace(points).into_iter();
    traces
        .flat_map(|trace| trace.into_iter().chain([None]))
        .map(|spot| spot.map_or(GAP, |spot| moved(spot.at)))
        .collect()
}

/// Hatching marks a prescribed displacement, and arrows a traction.
pub(super) fn walls(scenario: &Scenario, outline: &Outline) -> Vec<Series> {
    if !scenario.has_walls() {
        return Vec::new();
    }
    let (size, walls) = (symbol_size(scenario), scenario.walls().collect::<Vec<_>>());
    let points = if scenario.holes.len() > 30 { 24 } else { 96 };
    let (held, loaded): (Vec<Spot>, Vec<Spot>) = outline
        .trace(points)
        .iter()
        .flat_map(|trace| spaced(trace, 0.8 * size))
        .partition(|spot| walls[spot.wall].holds());
    let hatch = |spot: Spot| {
        let [x, y] = spot.normal;
        [spot.at, shifted(spot.at, [x + y, y - x], 0.55 * size), GAP]
    };
    let loaded: Vec<Spot> = loaded.into_iter().filter(|spot| *walls[spot.wall] != Wall::Free).collect();
    let tractions = WallValues::of(scenario).at(&loaded).unwrap_or_default();
    let largest = tractions.iter().fold(0.0, |largest, [x, y]| x.hypot(*y).max(largest));
    let arrows =
        loaded.iter().zip(tractions).filter(|(_, [x, y])| x.hypot(*y) > 0.15 * largest).flat_map(|(spot, traction)| {
            // The arrow lies outside the body: it pulls from the wall, or pushes on it, or slides along it.
            let along = traction.map(|part| part / largest);
            let outward = (along[0] * spot.normal[0] + along[1] * spot.normal[1]).abs();
            let middle = shifted(spot.at, spot.normal, size * (0.5 * outward + 0.15).max(0.4));
            let half = size * if outward > 0.3 { 0.5 } else { 0.36 };
            arrow(shifted(middle, along, -half), shifted(middle, along, half), 0.33 * size)
        });
    vec![
        Series::new(Ink::Muted, held.into_iter().flat_map(hatch)).weight(0.7),
        Series::new(Ink::Orange, arrows).weight(0.8),
        Series::new(Ink::Muted, curves(outline, points, |point| point)).weight(1.1),
    ]
}

/// Spots of a trace about `distance` apart.
fn spaced(trace: &[Option<Spot>], distance: f64) -> Vec<Spot> {
    let mut travelled = distance / 2.0;
    let steps = trace.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
    let due = steps.filter(|(a, b)| {
        travelled += (a.at[0] - b.at[0]).hypot(a.at[1] - b.at[1]);
        let is_due = travelled >= distance;
        travelled %= distance;
        is_due
    });
    due.map(|(spot, _)| spot).collect()
}

/// The force that an arrow of unit length stands for. It depends on neither the lattice nor the other forces,
/// unless those are so far from the usual size that their arrows would be useless.
pub(crate) fn force_arrow_scale(scenario: &Scenario) -> f64 {
    let length = scenario.domain.width.max(scenario.domain.height);
    let largest = scenario.forces.iter().fold(0.0, |largest, force| force.total[0].hypot(force.total[1]).max(largest));
    let usual = 0.008 * scenario.material.young;
    if largest == 0.0 || (0.01..1.5).contains(&(largest / usual / length)) { usual } else { largest / (0.15 * length) }
}

/// Each force as an arrow from the middle of its patch, with the patch's radius. `scale` is [`force_arrow_scale`].
pub(crate) fn forces(scenario: &Scenario, scale: f64) -> [Series; 3] {
    let arrows: Vec<_> = scenario
        .forces
        .iter()
        .flat_map(|f| arrow(f.at, shifted(f.at, f.total, 1.0 / scale), 0.7 * symbol_size(scenario)))
        .collect();
    let around = |n: i32| f64::from(n) * std::f64::consts::TAU / 32.0;
    let rings = scenario
        .forces
        .iter()
        .flat_map(|f| (0..=32).map(move |n| shifted(f.at, [around(n).cos(), around(n).sin()], f.radius)).chain([GAP]));
    [
        Series::new(Ink::Black, rings).weight(0.6).opacity(0.55),
        Series::new(Ink::White, arrows.clone()).weight(2.2).opacity(0.8),
        Series::new(Ink::Black, arrows).weight(1.1),
    ]
}

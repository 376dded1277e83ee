//! Values along a line or round a hole, and the peak stress.

use super::quantity::Quantity;
use super::snapshot::Snapshot;
use crate::solver::Outline;
use crate::solver::elasticity::Equations;

/// A point of a cut. The values are ux, uy, σxx, σyy and σxy.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CutPoint {
    pub distance: f64,
    pub at: [f64; 2],
    /// `None` in the void.
    pub computed: Option<[f64; 5]>,
    pub exact: Option<[f64; 5]>,
}

pub(crate) fn cut(snapshot: &Snapshot, [from, to]: [[f64; 2]; 2]) -> Vec<CutPoint> {
    let (length, outline) = ((to[0] - from[0]).hypot(to[1] - from[1]), Outline::new(&snapshot.problem.scenario, 0.0));
    let intervals = (2.0 * length / snapshot.fields.grid.dx).clamp(100.0, 600.0) as usize;
    let point = |index: usize| {
        let share = index as f64 / intervals as f64;
        let at = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
        let stencil = outline.contains(at).then(|| snapshot.stencil(at));
        let computed = stencil.as_ref().map(|stencil| stencil.values(&snapshot.fields));
        let exact = stencil.zip(snapshot.reference()).map(|(stencil, exact)| stencil.values(exact));
        CutPoint { distance: share * length, at, computed, exact }
    };
    (0..=intervals).map(point).collect()
}

/// The normal stress along the edge of a hole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgePoint {
    /// Seen from the centre, from the hole's first radius, in degrees.
    pub angle: f64,
    /// NaN where the edge does not bound the body.
    pub hoop: f64,
    pub exact: Option<f64>,
}

pub(crate) fn hole_edge(snapshot: &Snapshot, index: usize) -> Vec<EdgePoint> {
    let scenario = &snapshot.problem.scenario;
    let Some(hole) = scenario.holes.get(index) else { return Vec::new() };
    let (outline, size) = (Outline::new(scenario, snapshot.fields.grid.dx), scenario.size());
    let turns: Vec<f64> = (0..=180).map(|n| f64::from(n) / 180.0).collect();
    let wrapped = |point: [f64; 2]| {
        [0, 1].map(|axis| if scenario.periodic()[axis] { point[axis].rem_euclid(size[axis]) } else { point[axis] })
    };
    let points: Vec<_> = turns.iter().map(|turn| wrapped(hole.point(*turn))).collect();
    let exact = Equations::new(scenario).exact().map(|exact| exact.at_points(&points));
    let edge_point = |(n, turn): (usize, &f64)| {
        let (at, [nx, ny]) = (points[n], hole.normal(hole.point(*turn)));
        let hoop = |[_, _, xx, yy, xy]: [f64; 5]| xx * ny * ny + yy * nx * nx - 2.0 * xy * nx * ny;
        let bounds_body = outline.contains([at[0] + 1e-6 * size[0] * nx, at[1] + 1e-6 * size[0] * ny]);
        let (sin, cos) = (std::f64::consts::TAU * turn).sin_cos();
        EdgePoint {
            angle: (hole.radii[1] * sin).atan2(hole.radii[0] * cos).to_degrees()
                + if *turn > 0.5 { 360.0 } else { 0.0 },
            hoop: if bounds_body { hoop(snapshot.stencil(at).values(&snapshot.fields)) } else { f64::NAN },
            exact: exact.as_ref().map(|exact| if bounds_body { hoop(exact[n]) } else { f64::NAN }),
        }
    };
    turns.iter().enumerate().map(edge_point).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct Peak {
    pub von_mises: f64,
    pub at: [f64; 2],
}

/// The largest von Mises stress, at a node or on a wall.
pub(crate) fn peak_stress(snapshot: &Snapshot) -> Peak {
    /// The node nearest to a wall is not always the one nearest to its peak, so this many near the top are tried.
    const CANDIDATES: usize = 200;
    let (fields, scenario, grid) = (&snapshot.fields, &snapshot.problem.scenario, snapshot.fields.grid);
    let von_mises = |values| Quantity::VonMises.of(values, &scenario.material);
    let by_node = || (0..grid.nodes()).map(|node| (node, von_mises(fields.values(node))));
    let (top, largest) = by_node().fold((0, 0.0), |top, next| if next.1 > top.1 { next } else { top });
    let inside = Peak { von_mises: largest, at: grid.position(top) };
    if !scenario.has_walls() {
        return inside;
    }
    let outline = Outline::new(scenario, 0.0);
    let high = by_node().filter(|(_, value)| *value > 0.8 * largest).map(|(node, _)| grid.position(node));
    let on_walls: Vec<_> = high.filter_map(|point| outline.nearest_wall(point, grid.dx)).collect();
    let tried = on_walls.iter().step_by(on_walls.len() / CANDIDATES + 1);
    let peaks = tried.map(|at| Peak { von_mises: von_mises(snapshot.stencil(*at).values(fields)), at: *at });
    peaks.fold(inside, |a, b| if b.von_mises > a.von_mises { b } else { a })
}

//! The deformed body: a mesh moved by the exaggerated displacement.

use std::sync::Arc;

use super::colour::{Ink, Scale};
use super::ticks::round_up;
use super::{Figure, GAP, Mesh, Series, body};
use crate::analysis::quantity::Reading;
use crate::number::typeset;
use crate::solver::Outline;

/// The most cells along the longer side, and the most of them that get lines.
const CELLS: usize = 60;
const LINES: usize = 20;
/// The largest displacement is drawn as at most this share of the longer side.
const EXAGGERATION: f64 = 0.08;

pub(super) fn draw(figure: &mut Figure, reading: &Reading, outline: &Outline, scale: &Scale, zoomed: bool) {
    let (problem, grid) = (&reading.snapshot.problem, reading.snapshot.fields.grid);
    let (size, longer) = (grid.size(), grid.nx.max(grid.ny));
    let spacing = grid.dx * longer as f64 / longer.min(CELLS) as f64;
    let [columns, rows] = size.map(|length| ((length / spacing).round() as usize).max(1));
    let start = (0..problem.initial[0].len())
        .step_by(longer / 64 + 1)
        .map(|node| problem.initial[0][node].hypot(problem.initial[1][node]));
    let largest = start.fold(scale.range()[1], f64::max);
    let factor = 1.0 / round_up(largest / (EXAGGERATION * size[0].max(size[1])));
    let moved = |point: [f64; 2]| {
        let u = reading.components_at(point);
        ([point[0] + factor * u[0], point[1] + factor * u[1]], reading.value_of(u))
    };

    let point = |i: f64, j: f64| [i / columns as f64 * size[0], j / rows as f64 * size[1]];
    let solid: Vec<bool> = (0..columns * rows)
        .map(|n| outline.contains(point((n % columns) as f64 + 0.5, (n / columns) as f64 + 0.5)))
        .collect();
    // The cells round a vertex, `None` where the rectangle has none.
    let cells_at = |i: usize, j: usize| {
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[a, b]| {
            Some((i.checked_sub(a)?, j.checked_sub(b)?))
                .filter(|(i, j)| *i < columns && *j < rows)
                .map(|(i, j)| solid[j * columns + i])
        })
    };
    let (mut mesh, paint) = (Mesh::default(), scale.painter());
    for (i, j) in (0..=rows).flat_map(|j| (0..=columns).map(move |i| (i, j))) {
        let (cells, at) = (cells_at(i, j), point(i as f64, j as f64));
        // Vertices at the edge of the solid cells move onto the wall, which makes the edge a clean curve.
        let at_edge = cells.contains(&Some(false)) || !outline.contains(at);
        let place = || if at_edge { outline.nearest_wall(at, 2.0 * spacing).unwrap_or(at) } else { at };
        let (to, value) = if cells.contains(&Some(true)) { moved(place()) } else { (at, f64::NAN) };
        mesh.points.push(to);
        mesh.colours.push(paint(value));
        if cells[0] == Some(true) {
            let vertex = (j * (columns + 1) + i) as u32;
            mesh.quads.push([vertex, vertex + 1, vertex + columns as u32 + 2, vertex + columns as u32 + 1]);
        }
    }

    let (every, mut lines) = (columns.max(rows).div_ceil(LINES), Vec::new());
    let vertex = |i: usize, j: usize| {
        if cells_at(i, j).contains(&Some(true)) { mesh.points[j * (columns + 1) + i] } else { GAP }
    };
    for j in (0..=rows).step_by(every) {
        lines.extend((0..=columns).map(|i| vertex(i, j)).chain([GAP]));
    }
    for i in (0..=columns).step_by(every) {
        lines.extend((0..=rows).map(|j| vertex(i, j)).chain([GAP]));
    }
    let points = if problem.scenario.holes.len() > 30 { 12 } else { 48 };
    figure.series = vec![
        Series::new(Ink::White, lines).weight(0.5).opacity(0.5),
        Series::new(Ink::Muted, body::curves(outline, points, |at| moved(at).0)),
    ];
    figure.mesh = Some(Arc::new(mesh));
    figure.title = format!("{} ×{}", reading.title(), typeset(factor, 3));
    if !zoomed {
        let margin = 1.15 * EXAGGERATION * size[0].max(size[1]);
        (0..2).for_each(|axis| figure.axes[axis].range = Some([-margin, size[axis] + margin]));
    }
}

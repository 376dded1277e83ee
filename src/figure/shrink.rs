//! From the nodes in view to no more values than there are pixels.

use std::ops::Range;

use super::Window;
use crate::analysis::quantity::Reading;

pub(super) struct Shrunk {
    pub size: [usize; 2],
    /// With the bottom row first, and NaN in the void.
    pub values: Vec<f64>,
    /// What the values cover, which is whole cells.
    pub window: Window,
    /// The largest magnitude at any node in view.
    pub largest: f64,
}

/// The columns and rows of nodes that a window touches.
fn nodes_in(reading: &Reading, window: Window) -> [Range<usize>; 2] {
    let grid = reading.snapshot.fields.grid;
    [(window[0], grid.nx), (window[1], grid.ny)].map(|([low, high], count)| {
        let start = ((low / grid.dx + 1e-9) as usize).min(count - 1);
        start..((high / grid.dx - 1e-9).ceil() as usize).clamp(start + 1, count)
    })
}

/// A mean would cancel a checkerboard, and every n-th node could miss it. So where a block varies more than the
/// slope around it explains, tiles of pixels take turns to show its least and its greatest value.
pub(super) fn shrink(reading: &Reading, window: Window, pixels: usize) -> Shrunk {
    let (dx, [columns, rows]) = (reading.snapshot.fields.grid.dx, nodes_in(reading, window));
    let block = columns.len().max(rows.len()).div_ceil(pixels.max(1));
    let [width, height] = [columns.len().div_ceil(block), rows.len().div_ceil(block)];
    let spans = block_spans(reading, [columns.clone(), rows.clone()], block);
    let middle = |x: usize, y: usize| {
        Some(spans[y * width + x]).filter(|[low, high]| low <= high).map(|[low, high]| 0.5 * low + 0.5 * high)
    };
    let value = |x: usize, y: usize| {
        let (here, [low, high]) = (middle(x, y)?, spans[y * width + x]);
        let step = |others: [(usize, usize); 2]| {
            others.iter().filter_map(|(x, y)| middle(*x, *y)).fold(0.0, |step, other| (other - here).abs().max(step))
        };
        let slope = || {
            step([(x.saturating_sub(1), y), ((x + 1).min(width - 1), y)])
                + step([(x, y.saturating_sub(1)), (x, (y + 1).min(height - 1))])
        };
        Some(if low == high || high - low <= slope() {
            here
        } else if (x / 2 + y / 2).is_multiple_of(2) {
            low
        } else {
            high
        })
    };
    let values = (0..height)
        .flat_map(|y| (0..width).map(move |x| (x, y)))
        .map(|(x, y)| value(x, y).unwrap_or(f64::NAN))
        .collect();
    let largest =
        spans.iter().filter(|[low, high]| low <= high).fold(0.0, |largest, [low, high]| high.max(-low).max(largest));
    let cover = |start: usize, count: usize| [start, start + count * block].map(|index| index as f64 * dx);
    Shrunk { size: [width, height], values, window: [cover(columns.start, width), cover(rows.start, height)], largest }
}

/// The least and the greatest value in each block of nodes. In the void the first exceeds the second.
fn block_spans(reading: &Reading, [columns, rows]: [Range<usize>; 2], block: usize) -> Vec<[f64; 2]> {
    let (fields, mut spans, mut buffer) = (&reading.snapshot.fields, Vec::new(), Vec::new());
    let (lower, higher) = (|a: f64, b: f64| if b < a { b } else { a }, |a: f64, b: f64| if b > a { b } else { a });
    for first in rows.clone().step_by(block) {
        let (mut least, mut greatest) = (vec![f64::MAX; columns.len()], vec![f64::MIN; columns.len()]);
        for j in first..(first + block).min(rows.end) {
            let start = j * fields.grid.nx + columns.start;
            let nodes = least.iter_mut().zip(&mut greatest).zip(reading.run(start..start + columns.len(), &mut buffer));
            let widen = |((least, greatest), value): ((&mut f64, &mut f64), &f64)| {
                (*least, *greatest) = (lower(*least, *value), higher(*greatest, *value));
            };
            match &fields.solid {
                None => nodes.for_each(widen),
                Some(solid) => {
                    nodes.zip(&solid[start..]).filter(|(_, solid)| **solid).map(|(node, _)| node).for_each(widen);
                }
            }
        }
        let blocks = least.chunks(block).zip(greatest.chunks(block));
        spans.extend(blocks.map(|(least, greatest)| {
            [least.iter().copied().fold(f64::MAX, lower), greatest.iter().copied().fold(f64::MIN, higher)]
        }));
    }
    spans
}

/// About the largest magnitude in the window, from at most 96 nodes a side.
pub(super) fn sampled_size(reading: &Reading, window: Window) -> f64 {
    let ([columns, rows], nx) = (nodes_in(reading, window), reading.snapshot.fields.grid.nx);
    let stride = columns.len().max(rows.len()).div_ceil(96);
    let nodes = rows.step_by(stride).flat_map(|j| columns.clone().step_by(stride).map(move |i| j * nx + i));
    nodes.fold(0.0, |size, node| reading.at_node(node).abs().max(size))
}

impl Shrunk {
    /// Enlarges the values so that they end at the curved walls, and not in steps of whole cells.
    pub fn trimmed(self, pixels: usize, contains: impl Fn([f64; 2]) -> bool) -> Self {
        let [width, height] = self.size;
        let factor = pixels.div_ceil(width.max(height)).min(24);
        let mut values = vec![f64::NAN; width * height * factor * factor];
        let point = |axis: usize, index: usize| {
            self.window[axis][0]
                + (index as f64 + 0.5) / (self.size[axis] * factor) as f64
                    * (self.window[axis][1] - self.window[axis][0])
        };
        for (i, j) in (0..height).flat_map(|j| (0..width).map(move |i| (i, j))) {
            let around =
                [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]].map(|[a, b]| {
                    self.values
                        [j.saturating_add_signed(b).min(height - 1) * width + i.saturating_add_signed(a).min(width - 1)]
                });
            let Some(value) = around.into_iter().find(|value| !value.is_nan()) else { continue };
            let is_near_wall = around.iter().any(|value| value.is_nan());
            for y in j * factor..(j + 1) * factor {
                for x in
                    (i * factor..(i + 1) * factor).filter(|x| !is_near_wall || contains([point(0, *x), point(1, y)]))
                {
                    values[y * width * factor + x] = value;
                }
            }
        }
        Self { size: [width * factor, height * factor], values, ..self }
    }
}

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
    pub extremes: [f64; 2],
}

/// The columns and rows of nodes that a window touches.
pub(super) fn nodes_in(reading: &Reading, window: Window) -> [Range<usize>; 2] {
    let grid = reading.snapshot.fields.grid;
    [(window[0], grid.nx), (window[1], grid.ny)].map(|([low, high], count)| {
        let start = ((low / grid.dx + 1e-9) as usize).min(count - 1);
        start..((high / grid.dx - 1e-9).ceil() as usize).clamp(start + 1, count)
    })
}

/// A mean would cancel a checkerboard, and every n-th node could miss it. So tiles of pixels take turns to
/// show the least and the greatest value of their block: a smooth field looks the same, and a rough one rough.
pub(super) fn shrink(reading: &Reading, window: Window, pixels: usize) -> Shrunk {
    let (fields, [columns, rows]) = (&reading.snapshot.fields, nodes_in(reading, window));
    let block = columns.len().max(rows.len()).div_ceil(pixels.max(1));
    let size = [columns.len().div_ceil(block), rows.len().div_ceil(block)];
    let (mut values, mut extremes, mut buffer) =
        (Vec::with_capacity(size[0] * size[1]), [f64::MAX, f64::MIN], Vec::new());
    for (y, first) in rows.clone().step_by(block).enumerate() {
        let (mut least, mut greatest) = (vec![f64::MAX; columns.len()], vec![f64::MIN; columns.len()]);
        for j in first..(first + block).min(rows.end) {
            let start = j * fields.grid.nx + columns.start;
            let run = reading.run(start..start + columns.len(), &mut buffer);
            let solid = fields.solid.as_ref().map(|solid| &solid[start..]);
            for (i, ((least, greatest), value)) in least.iter_mut().zip(&mut greatest).zip(run).enumerate() {
                if solid.is_none_or(|solid| solid[i]) {
                    *least = if *value < *least { *value } else { *least };
                    *greatest = if *value > *greatest { *value } else { *greatest };
                }
            }
        }
        values.extend(least.chunks(block).zip(greatest.chunks(block)).enumerate().map(|(x, (least, greatest))| {
            let (least, greatest) =
                (least.iter().copied().fold(f64::MAX, f64::min), greatest.iter().copied().fold(f64::MIN, f64::max));
            extremes = [extremes[0].min(least), extremes[1].max(greatest)];
            match (least <= greatest, (x / 2 + y / 2) % 2) {
                (false, _) => f64::NAN,
                (true, 0) => least,
                (true, _) => greatest,
            }
        }));
    }
    let cover = |start: usize, count: usize| [start, start + count * block].map(|index| index as f64 * fields.grid.dx);
    let window = [cover(columns.start, size[0]), cover(rows.start, size[1])];
    Shrunk { size, values, window, extremes: if extremes[0] <= extremes[1] { extremes } else { [0.0; 2] } }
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

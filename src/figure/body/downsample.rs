//! Reduces the nodes in view to at most one value for each pixel.

use std::ops::Range;

use crate::analysis::probes::quantity::ScalarField;
use crate::figure::ViewRange;
use crate::figure::rectangle_of;
use crate::figure::window_on;
use crate::geometry::{Rectangle, Region, vector};
use crate::solver::NodeIndex;

pub(super) struct Downsampled {
    pub size: [usize; 2],
    /// With the bottom row first, and NaN in the void.
    pub values: Vec<f64>,
    /// The rectangle that the values cover, in whole cells.
    pub window: ViewRange,
    /// The largest magnitude at any node in view.
    pub largest: f64,
}

/// A rectangle of pixels, and the part of the plane that it covers.
struct PixelBlock {
    first: [usize; 2],
    size: [usize; 2],
    covered: Rectangle,
}

/// The columns and rows of nodes that a window touches.
fn nodes_in(field: &ScalarField, window: ViewRange) -> [Range<usize>; 2] {
    let grid = field.snapshot.fields.grid;
    [0, 1].map(|axis| {
        let count = grid.shape()[axis];
        let [low, high] = window[axis].map(|end| end - grid.origin[axis]);
        let start = ((low / grid.dx + 1e-9) as usize).min(count - 1);
        start..((high / grid.dx - 1e-9).ceil() as usize).clamp(start + 1, count)
    })
}

/// Averaging would cancel a checkerboard, and taking every n-th node could miss it. So where a block varies more than
/// the slope around it explains, 2×2 tiles of pixels alternate between the block's least and greatest value.
pub(super) fn shrink(field: &ScalarField, window: ViewRange, pixels: usize) -> Downsampled {
    let grid = field.snapshot.fields.grid;
    let [columns, rows] = nodes_in(field, window);
    let block = columns.len().max(rows.len()).div_ceil(pixels.max(1));
    let [width, height] = [columns.len().div_ceil(block), rows.len().div_ceil(block)];
    let spans = block_spans(field, [columns.clone(), rows.clone()], block);
    let middle = |x: usize, y: usize| {
        Some(spans[y * width + x]).filter(|[low, high]| low <= high).map(|[low, high]| 0.5 * low + 0.5 * high)
    };
    let value = |x: usize, y: usize| {
        let here = middle(x, y)?;
        let [low, high] = spans[y * width + x];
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
    let cover = |origin: f64, start: usize, count: usize| {
        [start, start + count * block].map(|index| origin + index as f64 * grid.dx)
    };
    Downsampled {
        size: [width, height],
        values,
        window: [cover(grid.origin.x, columns.start, width), cover(grid.origin.y, rows.start, height)],
        largest,
    }
}

/// The least and the greatest value in each block of nodes. In the void the first exceeds the second.
fn block_spans(field: &ScalarField, [columns, rows]: [Range<usize>; 2], block: usize) -> Vec<[f64; 2]> {
    let fields = &field.snapshot.fields;
    let mut spans = Vec::new();
    let mut buffer = Vec::new();
    let lower = |a: f64, b: f64| if b < a { b } else { a };
    let higher = |a: f64, b: f64| if b > a { b } else { a };
    for first in rows.clone().step_by(block) {
        let mut least = vec![f64::MAX; columns.len()];
        let mut greatest = vec![f64::MIN; columns.len()];
        for j in first..(first + block).min(rows.end) {
            let start = j * fields.grid.nx + columns.start;
            let nodes = least.iter_mut().zip(&mut greatest).zip(field.run(start..start + columns.len(), &mut buffer));
            let widen = |((least, greatest), value): ((&mut f64, &mut f64), &f64)| {
                *least = lower(*least, *value);
                *greatest = higher(*greatest, *value);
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

/// The largest magnitude that a fit finds within an area. It is zero where there is none.
pub(super) fn largest_fitted(field: &ScalarField, area: Rectangle) -> f64 {
    let of_squares = field.hot_squares().map(|(square, value)| (square.centre(), value.abs()));
    of_squares
        .chain(field.at_the_peak())
        .filter(|(at, _)| area.contains(*at))
        .fold(0.0, |largest, (_, size)| size.max(largest))
}

/// About the largest magnitude in the window, from at most 96 nodes a side.
pub(super) fn sampled_size(field: &ScalarField, window: ViewRange) -> f64 {
    let [columns, rows] = nodes_in(field, window);
    let nx = field.snapshot.fields.grid.nx;
    let stride = columns.len().max(rows.len()).div_ceil(96);
    let nodes = rows.step_by(stride).flat_map(|j| columns.clone().step_by(stride).map(move |i| j * nx + i));
    nodes.fold(0.0, |size, node| field.at_node(node).abs().max(size))
}

impl Downsampled {
    /// Enlarges the values so that they end at the walls, and not in steps of whole cells.
    pub fn trimmed(self, pixels: usize, region: &Region) -> Self {
        let [width, height] = self.size;
        let factor = pixels.div_ceil(width.max(height)).min(24);
        let size = [width * factor, height * factor];
        let inside = region.raster(rectangle_of(self.window), size);
        let mut values = vec![f64::NAN; size[0] * size[1]];
        for (i, j) in (0..height).flat_map(|j| (0..width).map(move |i| (i, j))) {
            let pixels = (j * factor..(j + 1) * factor)
                .flat_map(|y| (i * factor..(i + 1) * factor).map(move |x| y * size[0] + x));
            let mut value = None;
            for pixel in pixels.filter(|pixel| inside[*pixel]) {
                values[pixel] = *value.get_or_insert_with(|| self.nearest_value(i, j));
            }
        }
        Self { size, values, ..self }
    }

    /// Overwrites the pixels that lie in `part` with the values of a lattice. The whole picture covers `area`.
    fn paint(&mut self, field: &ScalarField, part: Rectangle, area: Rectangle) {
        let Some(PixelBlock { first, size: [columns, rows], covered }) = self.block(part, area) else { return };
        let pixel = covered.size / vector(columns as f64, rows as f64);
        let is_inside = field.snapshot.problem.region.raster(covered, [columns, rows]);
        let cells = shrink(field, window_on(covered.grown(2.0 * field.snapshot.fields.grid.dx)), columns.max(rows));
        let cell_of = |axis: usize, index: usize| {
            let [low, high] = cells.window[axis];
            let place = covered.origin[axis] + (index as f64 + 0.5) * pixel[axis];
            (((place - low) / (high - low) * cells.size[axis] as f64) as usize).min(cells.size[axis] - 1)
        };
        for (i, j) in (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j))) {
            let value =
                if is_inside[j * columns + i] { cells.nearest_value(cell_of(0, i), cell_of(1, j)) } else { f64::NAN };
            self.values[(first[1] + j) * self.size[0] + first[0] + i] = value;
        }
        self.follow_bonds(field, part, area);
        self.paint_hot_spots(field, part, area);
    }

    /// Overwrites the pixels of the body in `part` that lie at a tight curve or a narrow load, with the fitted stress.
    pub fn paint_hot_spots(&mut self, field: &ScalarField, part: Rectangle, area: Rectangle) {
        for (square, value) in field.hot_squares() {
            let Some(PixelBlock { first, size, .. }) =
                square.overlap(&part).and_then(|square| self.block(square, area))
            else {
                continue;
            };
            for row in self.values.chunks_mut(self.size[0]).skip(first[1]).take(size[1]) {
                row[first[0]..first[0] + size[0]]
                    .iter_mut()
                    .filter(|pixel| !pixel.is_nan())
                    .for_each(|pixel| *pixel = value);
            }
        }
    }

    /// The pixels that lie in `part`. The whole picture covers `area`.
    fn block(&self, part: Rectangle, area: Rectangle) -> Option<PixelBlock> {
        let part = part.overlap(&area)?;
        let pixel = area.size / vector(self.size[0] as f64, self.size[1] as f64);
        let [first, end] = [part.origin, part.upper_right()].map(|corner| ((corner - area.origin) / pixel).round());
        let covered = Rectangle { origin: area.origin + first * pixel, size: (end - first) * pixel };
        let [first, size] = [first, end - first].map(|counts| counts.to_array().map(|count| count as usize));
        (!size.contains(&0)).then_some(PixelBlock { first, size, covered })
    }

    /// Gives each pixel in `part` the value of a node of its own material, so that the colours change at the bonds and not in
    /// steps of whole cells.
    pub fn follow_bonds(&mut self, field: &ScalarField, part: Rectangle, area: Rectangle) {
        let (body, fields) = (&field.snapshot.problem, &field.snapshot.fields);
        let materials = body.scenario.materials();
        let images = body.region.frame.images(body.grid.periodic);
        for (subdomain, offset) in
            images.flat_map(|offset| body.subdomains.iter().map(move |subdomain| (subdomain, offset)))
        {
            let in_view = subdomain.region.frame.moved(offset).overlap(&part);
            let Some(PixelBlock { first, size, covered }) = in_view.and_then(|in_view| self.block(in_view, area))
            else {
                continue;
            };
            let phase = materials.iter().position(|material| *material == subdomain.material).unwrap_or(0);
            let inside = subdomain.region.raster(covered.moved(-offset), size).into_iter().enumerate();
            for (i, j) in
                inside.filter(|(_, is_inside)| *is_inside).map(|(pixel, _)| (pixel % size[0], pixel / size[0]))
            {
                let at = covered.point((vector(i as f64, j as f64) + 0.5) / vector(size[0] as f64, size[1] as f64));
                let node = fields.grid.node_at(at);
                if fields.is_solid(node) && fields.phase_of(node) == phase {
                    continue;
                }
                let place = fields.grid.in_cells(at);
                let distance = |(_, index): &(usize, NodeIndex)| index.as_dvec2().distance_squared(place);
                let near = fields.nodes_of(phase).around(place, 2.0);
                if let Some((node, _)) = near.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                    self.values[(first[1] + j) * self.size[0] + first[0] + i] = field.at_node(*node);
                }
            }
        }
    }

    /// The value of the nearest cell that has one. There is none between the last node and a wall, or in a sharp tip.
    fn nearest_value(&self, i: usize, j: usize) -> f64 {
        const FURTHEST: usize = 12;
        let [width, height] = self.size;
        let within = |reach: usize| {
            let span = |middle: usize, count: usize| middle.saturating_sub(reach)..(middle + reach + 1).min(count);
            let square = span(j, height).flat_map(|y| span(i, width).map(move |x| (x, y)));
            let known = square.filter(|(x, y)| !self.values[y * width + x].is_nan());
            known.min_by_key(|(x, y)| x.abs_diff(i).pow(2) + y.abs_diff(j).pow(2))
        };
        (0..=FURTHEST).find_map(within).map_or(f64::NAN, |(x, y)| self.values[y * width + x])
    }
}

/// One value for each pixel of the window, from the finest magnified box that it lies in.
pub(super) fn with_boxes(field: &ScalarField, window: ViewRange, pixels: usize) -> Downsampled {
    let area = rectangle_of(window);
    let size = (area.size * pixels as f64 / area.longer_side()).to_array().map(|side| (side.round() as usize).max(1));
    let mut picture = Downsampled { size, values: vec![f64::NAN; size[0] * size[1]], window, largest: 0.0 };
    let region = &field.snapshot.problem.region;
    picture.paint(field, region.frame, area);
    for magnified in field.snapshot.boxes.iter() {
        let fine = ScalarField::new(&magnified.snapshot, field.quantity, field.source);
        for offset in region.frame.images(region.periodic) {
            if let Some(part) = magnified.interior.overlap(&region.frame.moved(offset)) {
                picture.paint(&fine, part, area.moved(offset));
            }
        }
    }
    let in_the_finest = field.snapshot.boxes.last().and_then(|finest| {
        let fine = ScalarField::new(&finest.snapshot, field.quantity, field.source);
        Some(largest_fitted(&fine, finest.interior.overlap(&area)?))
    });
    // From afar, the finest box is smaller than a pixel.
    let is_seen =
        field.snapshot.boxes.last().is_some_and(|finest| finest.interior.longer_side() > area.longer_side() / 20.0);
    let least = in_the_finest.filter(|_| is_seen).unwrap_or(0.0);
    picture.largest = picture.values.iter().fold(least, |largest, value| value.abs().max(largest));
    picture
}

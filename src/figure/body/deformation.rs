//! The exaggerated displacement by which a picture of the body is moved.

use glam::DMat2;

use super::symbols::BREAK;
use crate::analysis::probes::quantity::FieldSource;
use crate::analysis::probes::quantity::ScalarField;
use crate::figure::render::ticks::round_up;
use crate::figure::{Image, ViewRange};
use crate::geometry::{Axis, Rectangle, Region, Segment, Vector, vector};
use crate::scenario::Scenario;
use crate::stress::Stress;

/// The displacement is sampled on a grid with at most this many cells along its longer side.
const CELLS: usize = 80;
/// The most grid lines along that side.
const LINES: usize = 20;
/// A body is slender if it is this many times as long as it is wide.
const SLENDER: f64 = 2.5;

/// The neighbours of a unit cell are paler than the cell itself.
const NEIGHBOUR_OPACITY: u8 = 165;

#[derive(Debug, Clone)]
pub(crate) struct Deformation {
    pub factor: f64,
    frame: Rectangle,
    cells: [usize; 2],
    /// At the corners of the cells, row by row from the bottom.
    shifts: Vec<Vector>,
    /// That of a unit cell, which is drawn with its neighbours.
    mean_strain: Option<Stress>,
}

pub(crate) fn is_slender(scenario: &Scenario) -> bool {
    let size = scenario.rectangle().size;
    size.max_element() > SLENDER * size.min_element()
}

/// The room that a picture leaves for the motion, along x and along y.
pub(super) fn room(scenario: &Scenario) -> Vector {
    let frame = scenario.rectangle();
    let mut shares = Vector::splat(if scenario.has_walls() && !scenario.is_cell() { 0.04 } else { 0.08 });
    if is_slender(scenario) {
        let along = Axis::nearest_to(frame.size);
        shares[along] = 0.025;
        shares[along.other()] = 0.09;
    }
    shares * frame.longer_side()
}

impl Deformation {
    /// `largest` is the displacement that must fit the picture. With `None` it is the present largest.
    pub(super) fn new(displacement: &ScalarField, largest: Option<f64>) -> Self {
        let problem = &displacement.snapshot.problem;
        let region = &problem.region;
        let frame = region.frame;
        let longer = problem.grid.nx.max(problem.grid.ny);
        let spacing = problem.grid.dx * longer as f64 / longer.min(CELLS) as f64;
        let cells = frame.size.to_array().map(|length| ((length / spacing).round() as usize).max(1));
        let strain = if displacement.source == FieldSource::Error {
            Stress::default()
        } else {
            displacement.snapshot.fields.mean_strain
        };
        let mut deformation = Self {
            factor: 1.0,
            frame,
            cells,
            shifts: Vec::new(),
            mean_strain: problem.scenario.is_cell().then_some(strain),
        };
        // The void moves with the nearest wall.
        let in_the_body =
            |at: Vector| if region.contains(at) { at } else { region.nearest_wall(at).map_or(at, |wall| wall.at) };
        let corners = (0..=cells[1]).flat_map(|j| (0..=cells[0]).map(move |i| [i, j]));
        // A unit cell keeps its middle in place.
        let of_the_middle = strain.traction(frame.centre());
        let motions: Vec<Vector> = corners
            .map(|corner| displacement.values_at(in_the_body(deformation.corner(corner))).u - of_the_middle)
            .collect();

        let room = room(&problem.scenario);
        let present = motions.iter().map(|u| u.length()).fold(f64::MIN_POSITIVE, f64::max);
        let needed = motions.iter().map(|u| (u.abs() / room).max_element()).fold(0.0, f64::max);
        // Waves would change the exaggeration from frame to frame.
        let needed = if problem.scenario.is_dynamic() {
            needed
        } else {
            needed.max(deformation.closing_of_gaps(region, &motions))
        };
        let needed = match largest.filter(|_| deformation.mean_strain.is_none()) {
            Some(largest) if needed > 0.0 => needed * (largest / present).max(1.0),
            Some(largest) => largest / room.max_element(),
            None => needed,
        };
        if needed.is_normal() {
            deformation.factor = round_up(needed).recip();
        }
        deformation.shifts = motions.into_iter().map(|u| deformation.factor * u).collect();
        deformation
    }

    /// The largest share by which the `motions` close a gap, along a row or a column. Exaggerating them by more than
    /// its inverse would make the two sides pass through each other.
    fn closing_of_gaps(&self, region: &Region, motions: &[Vector]) -> f64 {
        let mut largest: f64 = 0.0;
        for axis in Axis::BOTH {
            for line in 0..=self.cells[axis.other()] {
                let corner = |step: usize| if axis == Axis::X { [step, line] } else { [line, step] };
                let motion = |step: usize| motions[corner(step)[1] * (self.cells[0] + 1) + corner(step)[0]][axis];
                let solid: Vec<usize> =
                    (0..=self.cells[axis]).filter(|step| region.contains(self.corner(corner(*step)))).collect();
                for pair in solid.windows(2).filter(|pair| pair[1] > pair[0] + 1) {
                    let gap = (pair[1] - pair[0] - 1) as f64 * self.cell_size()[axis];
                    largest = largest.max((motion(pair[0]) - motion(pair[1])).abs() / gap);
                }
            }
        }
        largest
    }

    pub(super) fn scaled(self, share: f64) -> Self {
        Self { factor: share * self.factor, shifts: self.shifts.iter().map(|shift| share * *shift).collect(), ..self }
    }

    fn corner(&self, [i, j]: [usize; 2]) -> Vector {
        self.frame.point(vector(i as f64 / self.cells[0] as f64, j as f64 / self.cells[1] as f64))
    }

    fn shift_at_corner(&self, [i, j]: [usize; 2]) -> Vector {
        self.shifts[j * (self.cells[0] + 1) + i]
    }

    fn cell_size(&self) -> Vector {
        self.frame.size / vector(self.cells[0] as f64, self.cells[1] as f64)
    }

    /// Bilinear in each cell. Outside the rectangle it is that of the nearest point.
    fn shift(&self, point: Vector) -> Vector {
        let place = (self.frame.nearest_point(point) - self.frame.origin) / self.cell_size();
        let [i, j] = [0, 1].map(|axis| (place[axis] as usize).min(self.cells[axis] - 1));
        let along_row =
            |j: usize| self.shift_at_corner([i, j]).lerp(self.shift_at_corner([i + 1, j]), place.x - i as f64);
        along_row(j).lerp(along_row(j + 1), place.y - j as f64)
    }

    /// The place at which a point of the body is drawn.
    pub fn deformed(&self, point: Vector) -> Vector {
        point + self.shift(point)
    }

    /// The point of the body that is drawn at a place, by damped fixed-point iteration.
    pub fn undeformed(&self, place: Vector) -> Vector {
        (0..40).fold(place, |point, _| point.midpoint(place - self.shift(point)))
    }

    /// Moves a line, with as many more points as it needs to bend.
    pub fn of_line(&self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut moved = Vec::with_capacity(points.len());
        let mut last = BREAK;
        for point in points.iter().map(|point| Vector::from(*point)) {
            let piece = Segment::new(last, point);
            let count = ((piece.span() / self.cell_size()).length() as usize).min(2 * CELLS);
            moved.extend((1..count).map(|index| self.deformed(piece.point(index as f64 / count as f64))));
            moved.push(if point.is_nan() { BREAK } else { self.deformed(point) });
            last = point;
        }
        moved.into_iter().map(Into::into).collect()
    }

    /// Some of the rows and columns of the grid, as far as they lie in the body.
    pub(super) fn grid_lines(&self, region: &Region) -> Vec<Vector> {
        let [columns, rows] = self.cells;
        let every = columns.max(rows).div_ceil(LINES);
        let point = |corner: [usize; 2]| Some(self.corner(corner)).filter(|at| region.contains(*at)).unwrap_or(BREAK);
        let along_x = (0..=rows).step_by(every).flat_map(|j| (0..=columns).map(move |i| point([i, j])).chain([BREAK]));
        let along_y = (0..=columns).step_by(every).flat_map(|i| (0..=rows).map(move |j| point([i, j])).chain([BREAK]));
        along_x.chain(along_y).collect()
    }

    /// The `source`, which covers `from`, as it looks in `window` once it is moved. Each cell is drawn as two triangles.
    pub(super) fn of_image(&self, source: &Image, from: ViewRange, window: ViewRange, pixels: usize) -> Image {
        let span = vector(window[0][1] - window[0][0], window[1][1] - window[1][0]);
        let size = (span * pixels as f64 / span.max_element()).to_array().map(|side| (side.round() as usize).max(1));
        let mut image = Image { size, pixels: vec![[0; 4]; size[0] * size[1]], smooth: false };
        let neighbours = self.offsets_of_neighbours().into_iter().map(|offset| (offset, NEIGHBOUR_OPACITY));
        for (offset, opacity) in neighbours.chain([(Vector::ZERO, u8::MAX)]) {
            for [i, j] in (0..self.cells[1]).flat_map(|j| (0..self.cells[0]).map(move |i| [i, j])) {
                for corners in [[[i, j], [i + 1, j], [i, j + 1]], [[i + 1, j + 1], [i, j + 1], [i + 1, j]]] {
                    let read = corners.map(|corner| in_pixels(self.corner(corner), from, source.size));
                    let drawn = corners.map(|corner| {
                        in_pixels(self.corner(corner) + self.shift_at_corner(corner) + offset, window, size)
                    });
                    copy_triangle(source, read, &mut image, drawn, opacity);
                }
            }
        }
        image
    }

    /// From a unit cell to each of its eight neighbours, as they are drawn. Any other body has none.
    fn offsets_of_neighbours(&self) -> Vec<Vector> {
        let Some(strain) = self.mean_strain else { return Vec::new() };
        let periods = self.frame.images([true; 2]).filter(|offset| *offset != Vector::ZERO);
        periods.map(|period| period + self.factor * strain.traction(period)).collect()
    }

    /// A line of a unit cell, as it is drawn in all the neighbours.
    pub(super) fn in_neighbours(&self, line: &[Vector]) -> Vec<Vector> {
        let drawn = self.of_line(&line.iter().map(Vector::to_array).collect::<Vec<_>>());
        self.offsets_of_neighbours()
            .into_iter()
            .flat_map(|offset| drawn.iter().map(move |point| Vector::from(*point) + offset))
            .collect()
    }
}

/// From the top left corner of an image that covers `window`.
fn in_pixels(point: Vector, [[left, right], [bottom, top]]: ViewRange, [width, height]: [usize; 2]) -> Vector {
    vector((point.x - left) / (right - left) * width as f64, (top - point.y) / (top - bottom) * height as f64)
}

fn copy_triangle(source: &Image, read: [Vector; 3], target: &mut Image, drawn: [Vector; 3], opacity: u8) {
    /// Neighbouring triangles overlap by this much, so that round-off leaves no pixel out.
    const OVERLAP: f64 = 1e-9;
    let edges = |[first, second, third]: [Vector; 3]| DMat2::from_cols(second - first, third - first);
    let to_shares = edges(drawn).inverse();
    let low = drawn[0].min(drawn[1]).min(drawn[2]);
    let high = drawn[0].max(drawn[1]).max(drawn[2]).ceil();
    for y in low.y as usize..(high.y as usize).min(target.size[1]) {
        for x in low.x as usize..(high.x as usize).min(target.size[0]) {
            let shares = to_shares * (vector(x as f64, y as f64) + 0.5 - drawn[0]);
            let from = read[0] + edges(read) * shares;
            let is_inside = shares.min_element() >= -OVERLAP && shares.element_sum() <= 1.0 + OVERLAP;
            let [i, j] = [from.x as usize, from.y as usize];
            if is_inside && from.min_element() >= 0.0 && i < source.size[0] && j < source.size[1] {
                let [red, green, blue, alpha] = source.pixels[j * source.size[0] + i];
                if alpha > 0 {
                    target.pixels[y * target.size[0] + x] = [red, green, blue, alpha.min(opacity)];
                }
            }
        }
    }
}

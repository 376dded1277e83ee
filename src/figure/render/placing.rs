//! Finds places for labels, where they cover neither the data nor each other.

use super::drawing::{Area, Pixel};

/// A label may move by up to this many of its own heights.
const FURTHEST: i32 = 3;

/// What is already drawn in a plot.
pub(super) struct Occupancy {
    plot: Area,
    /// Each piece of a line. A dot is a piece without length.
    strokes: Vec<[Pixel; 2]>,
    labels: Vec<Area>,
    /// The least distance of a label from anything else.
    clearance: f32,
}

impl Occupancy {
    pub fn new(plot: Area, clearance: f32) -> Self {
        Self { plot, strokes: Vec::new(), labels: Vec::new(), clearance }
    }

    pub fn add_line(&mut self, points: &[Pixel]) {
        self.strokes.extend(points.windows(2).map(|ends| [ends[0], ends[1]]));
    }

    pub fn add_dots(&mut self, points: &[Pixel]) {
        self.strokes.extend(points.iter().map(|point| [*point; 2]));
    }

    /// Takes the free place that is nearest to the `wanted` one, and returns its corner. `None` if there is none nearby.
    pub fn take_near(&mut self, wanted: Area) -> Option<Pixel> {
        let steps = -2 * FURTHEST..=2 * FURTHEST;
        let mut moves: Vec<[i32; 2]> = steps.clone().flat_map(|x| steps.clone().map(move |y| [x, y])).collect();
        moves.sort_by_key(|[x, y]| x * x + y * y);
        let stride = wanted.height() / 2.0;
        let moved = |[x, y]: [i32; 2]| [wanted.left + stride * x as f32, wanted.top + stride * y as f32];
        self.take_first([wanted.width(), wanted.height()], moves.into_iter().map(moved))
    }

    /// Takes the first of these `corners` at which a label of this size is free.
    pub fn take_first(&mut self, size: [f32; 2], corners: impl Iterator<Item = Pixel>) -> Option<Pixel> {
        let inside = self.plot.grown(-self.clearance);
        // A label near the edge moves inwards, so that it is not cut off.
        let within = |[x, y]: Pixel| {
            Area::new(
                [x.min(inside.right - size[0]).max(inside.left), y.min(inside.bottom - size[1]).max(inside.top)],
                size,
            )
        };
        let free = corners.map(within).find(|area| area.right <= self.plot.right && self.is_free(*area))?;
        self.labels.push(free);
        Some([free.left, free.top])
    }

    fn is_free(&self, area: Area) -> bool {
        let area = area.grown(self.clearance);
        !self.labels.iter().any(|label| crosses_bounds(area, [label.left, label.top], [label.right, label.bottom]))
            && !self.strokes.iter().any(|[from, to]| crosses(area, *from, *to))
    }
}

/// Whether an area overlaps the rectangle with these two corners.
fn crosses_bounds(area: Area, from: Pixel, to: Pixel) -> bool {
    from[0].min(to[0]) < area.right
        && from[0].max(to[0]) > area.left
        && from[1].min(to[1]) < area.bottom
        && from[1].max(to[1]) > area.top
}

/// A straight line crosses an area within its bounds, unless all corners of the area lie on one side of it.
fn crosses(area: Area, from: Pixel, to: Pixel) -> bool {
    let side = |[x, y]: Pixel| (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
    let corners = [[area.left, area.top], [area.right, area.top], [area.left, area.bottom], [area.right, area.bottom]];
    let is_beside = |sign: f32| corners.iter().all(|corner| sign * side(*corner) > 0.0);
    crosses_bounds(area, from, to) && !is_beside(1.0) && !is_beside(-1.0)
}

#[test]
fn a_label_steps_aside_from_a_line_and_from_another_label() {
    let mut taken = Occupancy::new(Area::new([0.0; 2], [200.0; 2]), 2.0);
    taken.add_line(&[[0.0, 105.0], [200.0, 105.0]]);
    let wanted = Area::new([80.0, 100.0], [40.0, 10.0]);
    let [first, second] = [(); 2].map(|()| taken.take_near(wanted).unwrap());
    assert_eq!([first, second], [[80.0, 90.0], [80.0, 110.0]]);
}

//! A body in the continuum: what is solid, and where its walls run.

use super::facet::SegmentIndex;
use super::overlay::{self, ShapeLayer};
use super::rings::{self, Ring};
use super::segment::encloses;
use super::{Facet, Rectangle, Segment, Vector, vector};

/// A point of a wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WallPoint {
    /// The wall's number.
    pub wall: usize,
    pub at: Vector,
    /// Out of the body.
    pub normal: Vector,
}

/// The part of a body within some rectangle.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct SolidPart {
    pub area: f64,
    pub centroid: Vector,
}

#[derive(Debug)]
pub(crate) struct Region {
    /// The rectangle that holds the body, or one period of a periodic body.
    pub frame: Rectangle,
    pub periodic: [bool; 2],
    pub rings: Vec<Ring>,
    /// The rings' facets and the seams, which together are closed loops within the frame.
    facets: Vec<Facet>,
    finder: SegmentIndex,
}

/// Builds a [`Region`] from its shapes.
pub(crate) struct Boundary {
    frame: Rectangle,
    periodic: [bool; 2],
    facets: Vec<Facet>,
}

impl Boundary {
    /// Gives the number `wall` to the parts of straight walls that run along `line`, or within `reach` of it.
    pub fn assign_wall(&mut self, wall: usize, line: Segment, reach: f64) {
        let tolerance = self.frame.tolerance();
        let mut facets = Vec::with_capacity(self.facets.len() + 2);
        for facet in &self.facets {
            let Some(covered) = facet.part_under(&line, reach).filter(|part| part.length() > tolerance) else {
                facets.push(*facet);
                continue;
            };
            for piece in facet.split_at(vec![covered.from, covered.to], tolerance) {
                let is_covered = covered.distance(piece.line.middle()) <= tolerance;
                facets.push(if is_covered { Facet { wall: Some(wall), ..piece } } else { piece });
            }
        }
        self.facets = facets;
    }

    /// Builds the region. Separate pieces of solid smaller than `least_area`, which overlapping holes can leave, are
    /// dropped.
    pub fn close(self, least_area: f64) -> Region {
        let Self { frame, periodic, facets } = self;
        let (walls, seams): (Vec<Facet>, Vec<Facet>) = facets.into_iter().partition(|facet| facet.wall.is_some());
        let mut rings = rings::join(&walls, &frame, periodic);
        let area_of = |ring: &Ring| ring.area(frame.tolerance()).filter(|area| *area > 0.0);
        let largest =
            if periodic.contains(&true) { frame.area() } else { rings.iter().filter_map(area_of).fold(0.0, f64::max) };
        // A small piece that crosses a periodic side is kept, or the boundary would not be closed there.
        let is_inside = |ring: &Ring| {
            ring.joints()
                .all(|(before, after)| before.line.to.distance(after.line.from) < frame.size.min_element() / 2.0)
        };
        rings.retain(|ring| !(area_of(ring).is_some_and(|area| area < least_area.min(largest)) && is_inside(ring)));
        let facets: Vec<Facet> = rings.iter().flat_map(|ring| &ring.facets).copied().chain(seams).collect();
        let finder = SegmentIndex::new(facets.iter().map(|facet| facet.line));
        Region { frame, periodic, rings, facets, finder }
    }
}

impl Region {
    /// Starts to build a region from the area that is solid in all the layers.
    pub fn overlay(frame: Rectangle, periodic: [bool; 2], layers: &[ShapeLayer]) -> Boundary {
        Boundary { frame, periodic, facets: overlay::boundary(layers, frame.tolerance()) }
    }

    /// From facets that make closed loops within the frame.
    pub(super) fn bounded_by(frame: Rectangle, periodic: [bool; 2], facets: Vec<Facet>) -> Self {
        Boundary { frame, periodic, facets }.close(0.0)
    }

    /// The same body, with the facets of each curve joined into long ones. Polygons that [trace a curve](Ring::smoothed)
    /// on a lattice with this spacing become that curve.
    pub fn with_long_facets(&self, spacing: f64) -> Self {
        /// In radians. A cubic follows such an arc to seven digits.
        const WIDEST_ARC: f64 = 0.15;
        let mut facets: Vec<Facet> = Vec::new();
        for facet in self.rings.iter().flat_map(|ring| ring.smoothed(spacing).facets) {
            let continues = |last: &&mut Facet| {
                let turns = [last.concave_turn(), facet.concave_turn()];
                last.wall == facet.wall
                    && last.line.to.distance(facet.line.from) <= self.frame.tolerance()
                    && last.normals[1].distance(facet.normals[0]) < 1e-6
                    && turns[0] * turns[1] > 0.0
                    && (turns[0] + turns[1]).abs() <= WIDEST_ARC
            };
            match facets.last_mut().filter(continues) {
                Some(last) => (last.line.to, last.normals[1]) = (facet.line.to, facet.normals[1]),
                None => facets.push(facet),
            }
        }
        facets.extend(self.facets.iter().filter(|facet| facet.wall.is_none()));
        Self::bounded_by(self.frame, self.periodic, facets)
    }

    pub fn area(&self) -> f64 {
        self.part_within(self.frame).area
    }

    /// The length of all walls.
    pub fn perimeter(&self) -> f64 {
        self.walls().map(|(_, facet)| facet.line.length()).sum()
    }

    /// Four times the area over the perimeter: the diameter of a disc, or the side of a square.
    pub fn mean_width(&self) -> f64 {
        4.0 * self.area() / self.perimeter()
    }

    /// The facets of all walls and seams. Those of the walls come first, ring by ring.
    pub fn facets(&self) -> &[Facet] {
        &self.facets
    }

    /// The facets of the walls, each with its wall's number.
    pub fn walls(&self) -> impl Iterator<Item = (usize, &Facet)> {
        self.facets.iter().filter_map(|facet| Some((facet.wall?, facet)))
    }

    /// Each facet of a wall with the one before it.
    pub fn joints(&self) -> impl Iterator<Item = (&Facet, &Facet)> {
        self.rings.iter().flat_map(Ring::joints)
    }

    /// The length of each of the first `count` walls.
    pub fn wall_lengths(&self, count: usize) -> Vec<f64> {
        let mut lengths = vec![0.0; count];
        for (wall, facet) in self.walls() {
            if let Some(length) = lengths.get_mut(wall) {
                *length += facet.line.length();
            }
        }
        lengths
    }

    /// The numbers of the walls' facets near an area, each with the offset of the periodic image that is near.
    pub fn walls_near(&self, area: Rectangle) -> impl Iterator<Item = (usize, Vector)> {
        let in_image = move |offset: Vector| self.finder.near(area.moved(-offset)).map(move |number| (number, offset));
        let frame = self.frame.grown(self.frame.tolerance());
        let images = self
            .frame
            .images(self.periodic)
            .filter(move |offset| *offset == Vector::ZERO || frame.moved(*offset).overlap(&area).is_some());
        images.flat_map(in_image).filter(|(number, _)| self.facets[*number].wall.is_some())
    }

    pub fn nearest_wall(&self, point: Vector) -> Option<WallPoint> {
        self.walls_by_distance(point).next()
    }

    /// The nearest point of a wall, and any that are just as near.
    pub fn nearest_walls(&self, point: Vector) -> impl Iterator<Item = WallPoint> {
        let mut least = None;
        self.walls_by_distance(point).take_while(move |wall| {
            let distance = wall.at.distance(point);
            distance <= *least.get_or_insert(distance) + self.frame.tolerance()
        })
    }

    fn walls_by_distance(&self, point: Vector) -> impl Iterator<Item = WallPoint> {
        self.finder.by_distance(point).filter_map(move |number| {
            let facet = &self.facets[number];
            let at = facet.line.nearest_point(point);
            Some(WallPoint { wall: facet.wall?, at, normal: facet.normal_at(at) })
        })
    }

    /// Whether a point lies in the body or on its edge.
    pub fn contains(&self, point: Vector) -> bool {
        self.is_within(self.frame.tolerance(), point)
    }

    /// Whether a point lies in the body, or at most `distance` outside it.
    pub fn is_within(&self, distance: f64, point: Vector) -> bool {
        self.encloses(point) || self.has_edge_within(distance, point)
    }

    /// Whether a point lies in the body, and not on its edge.
    pub(super) fn has_inside(&self, point: Vector) -> bool {
        self.encloses(point) && !self.has_edge_within(self.frame.tolerance(), point)
    }

    fn encloses(&self, point: Vector) -> bool {
        encloses(self.lines_in_and_right_of(Rectangle::spanning(point, point)), point)
    }

    fn has_edge_within(&self, distance: f64, point: Vector) -> bool {
        let surroundings = Rectangle::centred(point, Vector::splat(distance));
        self.finder.near(surroundings).any(|number| self.facets[number].line.distance(point) <= distance)
    }

    /// Which cells of `area`, cut into columns and rows, have their middle in the body. The bottom row comes first.
    /// Along each row, the crossings of the boundary alternately enter and leave the body.
    pub fn raster(&self, area: Rectangle, [columns, rows]: [usize; 2]) -> Vec<bool> {
        /// Each row is shifted by this much, so that round-off where two facets join cannot count a crossing twice.
        const OFF_THE_ROW: f64 = 3.7e-8;
        let in_cells = |point: Vector| (point - area.origin) / area.size * vector(columns as f64, rows as f64) - 0.5;
        let mut crossings = vec![Vec::new(); rows];
        for facet in &self.facets {
            let line = Segment::new(in_cells(facet.line.from), in_cells(facet.line.to));
            let up_to_its_top =
                crossings.iter_mut().enumerate().take((line.bounds().upper_right().y as usize).saturating_add(2));
            for (j, row) in up_to_its_top.skip(line.bounds().origin.y as usize) {
                row.extend(line.x_at(j as f64 + OFF_THE_ROW));
            }
        }
        let mut is_inside = vec![false; columns * rows];
        for (row, mut crossings) in is_inside.chunks_mut(columns).zip(crossings) {
            crossings.sort_by(f64::total_cmp);
            for pair in crossings.chunks_exact(2) {
                let [first, end] = [pair[0], pair[1]].map(|x| (x.ceil() as usize).min(columns));
                row[first..end].fill(true);
            }
        }
        is_inside
    }

    fn lines_in_and_right_of(&self, area: Rectangle) -> impl Iterator<Item = Segment> {
        let beyond = self.frame.upper_right().x.max(area.upper_right().x) + self.frame.size.x;
        let strip = Rectangle::spanning(area.origin, vector(beyond, area.upper_right().y));
        self.finder.near(strip).map(|number| self.facets[number].line)
    }

    /// The part of the body within `area`. By Green's theorem its area is ∮ x dy along the boundary, with every point
    /// of the boundary clamped to the rectangle. Its first moments are similar integrals.
    pub fn part_within(&self, area: Rectangle) -> SolidPart {
        let mut size = 0.0;
        let mut moment = Vector::ZERO;
        let mut add = |Segment { from: a, to: b }| {
            let rise = b.y - a.y;
            size += rise * f64::midpoint(a.x, b.x);
            moment.x += rise * (a.x * a.x + a.x * b.x + b.x * b.x) / 6.0;
            moment.y += rise * (a.x * (2.0 * a.y + b.y) + b.x * (a.y + 2.0 * b.y)) / 6.0;
        };
        for line in self.lines_in_and_right_of(area) {
            let local = Segment::new(line.from - area.origin, line.to - area.origin);
            // Most lines lie wholly to the right, and so run straight along that side when they are clamped.
            if local.from.x.min(local.to.x) >= area.size.x {
                let [from, to] = [local.from, local.to].map(|end| end.clamp(Vector::ZERO, area.size));
                add(Segment::new(from, to));
            } else {
                clamped_path(area.size, local).for_each(&mut add);
            }
        }
        if size <= 1e-13 * area.area() {
            return SolidPart { area: 0.0, centroid: area.centre() };
        }
        SolidPart { area: size, centroid: area.nearest_point(area.origin + moment / size) }
    }
}

/// The path that results from clamping every point of `line` to the rectangle from 0 to `size`.
fn clamped_path(size: Vector, line: Segment) -> impl Iterator<Item = Segment> {
    let at_low_sides = -line.from / line.span();
    let at_high_sides = (size - line.from) / line.span();
    let mut bends = [0.0, 1.0, at_low_sides.x, at_low_sides.y, at_high_sides.x, at_high_sides.y];
    for share in &mut bends {
        *share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
    }
    bends.sort_by(f64::total_cmp);
    let points = bends.map(|share| if share == 1.0 { line.to } else { line.point(share) });
    let points = points.map(|point| point.clamp(Vector::ZERO, size));
    (0..5).map(move |index| Segment::new(points[index], points[index + 1]))
}

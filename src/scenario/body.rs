//! The body that a scenario describes: its shapes, the list of its walls, and the region that they bound.

use super::{Scenario, Wall};
use crate::error::{Error, Result};
use crate::geometry::{Axis, Facet, Rectangle, Region, Segment, Shape, ShapeLayer, Side, Vector};
use crate::key::{ContourKey, WallKey};
use crate::number::brief_point;

/// The largest distance between a curve and its facets, in cells. It is far below any error of the scheme.
pub(super) const SAG_IN_CELLS: f64 = 1e-4;
/// Separate pieces of solid with a smaller area than this, in cells, hold no node and are dropped.
const SPECK_IN_CELLS: f64 = 2.0;
/// The largest distance between a curve and its drawing, as a fraction of the body's size: less than a pixel.
pub(super) const SKETCH_SAG: f64 = 2e-4;

/// The outline of the body, or a hole in it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contour {
    pub shape: Shape,
    /// One for the whole rim, or one for each edge.
    pub walls: Vec<Wall>,
}

/// Part of a straight wall, with a condition of its own.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WallSegment {
    pub line: Segment,
    pub wall: Wall,
}

impl Contour {
    pub fn new(shape: Shape, wall: Wall) -> Self {
        Self { shape, walls: vec![wall] }
    }

    fn wall_key(&self, contour: ContourKey, index: usize) -> WallKey {
        if self.walls.len() == 1 { WallKey::Rim(contour) } else { WallKey::Edge(contour, index) }
    }

    fn wall_of_edge(&self, edge: usize) -> &Wall {
        &self.walls[edge.min(self.walls.len() - 1)]
    }

    /// Its facets, with its walls numbered from `first`.
    fn facets(&self, shape: &Shape, first: usize, sag: f64, window: &Rectangle) -> Vec<Facet> {
        let number = |facet: &Facet| Some(first + self.edge_of(shape, facet)?.min(self.walls.len() - 1));
        shape.facets(sag, window).iter().map(|facet| Facet { wall: number(facet), ..*facet }).collect()
    }

    /// A rounded corner is free if one of its two edges is. Otherwise each edge gives its wall to half of the arc,
    /// unless that wall must be straight.
    fn edge_of(&self, shape: &Shape, facet: &Facet) -> Option<usize> {
        let edge = facet.wall?;
        let Shape::Polygon(polygon) = shape else { return Some(edge) };
        if facet.is_straight() {
            return Some(edge);
        }
        let other = polygon.edge_across_the_arc(edge, facet.line.middle());
        let [own_wall, other_wall] = [edge, other].map(|edge| self.wall_of_edge(edge));
        let gives_way = *own_wall != Wall::Free && (*other_wall == Wall::Free || own_wall.must_be_straight());
        Some(if gives_way { other } else { edge })
    }

    pub(super) fn rounded_corner_between_rollers(&self) -> Option<usize> {
        let Shape::Polygon(polygon) = &self.shape else { return None };
        let count = polygon.points.len();
        let is_between = |corner: usize| {
            [corner, (corner + count - 1) % count].iter().all(|edge| self.wall_of_edge(*edge).must_be_straight())
        };
        (0..count).find(|corner| polygon.radii[*corner] > 0.0 && is_between(*corner))
    }
}

impl Scenario {
    /// The rectangle that the lattice covers.
    pub(crate) fn rectangle(&self) -> Rectangle {
        let round_outline = || self.outline.as_ref().map(|outline| outline.shape.bounds());
        self.domain.rectangle.or_else(round_outline).unwrap_or(Rectangle::UNIT)
    }

    /// Whether the body is periodic in x, and in y.
    pub(crate) fn periodic(&self) -> [bool; 2] {
        [Side::Left, Side::Bottom].map(|side| self.outline.is_none() && self.domain[side].wall().is_none())
    }

    /// A bond between two materials counts as a wall.
    pub(crate) fn has_walls(&self) -> bool {
        self.walls().next().is_some() || self.is_composite()
    }

    pub(crate) fn contours(&self) -> impl Iterator<Item = (ContourKey, &Contour)> {
        let outline = self.outline.iter().map(|outline| (ContourKey::Outline, outline));
        outline.chain(self.holes.iter().enumerate().map(|(index, hole)| (ContourKey::Hole(index), hole)))
    }

    pub(crate) fn contour_mut(&mut self, key: ContourKey) -> Option<&mut Contour> {
        match key {
            ContourKey::Outline => self.outline.as_mut(),
            ContourKey::Hole(index) => self.holes.get_mut(index),
            ContourKey::Region(index) => Some(&mut self.regions.get_mut(index)?.contour),
        }
    }

    /// Every wall. A wall's number is its index in this list. Where two walls coincide, the later one applies.
    pub(crate) fn walls(&self) -> impl Iterator<Item = (WallKey, &Wall)> {
        let sides = Side::ALL.into_iter().filter_map(|side| Some((WallKey::Side(side), self.domain[side].wall()?)));
        let rims = self.contours().flat_map(|(key, contour)| {
            contour.walls.iter().enumerate().map(move |(index, wall)| (contour.wall_key(key, index), wall))
        });
        let segments = self.segments.iter().enumerate();
        sides.chain(rims).chain(segments.map(|(index, segment)| (WallKey::Segment(index), &segment.wall)))
    }

    pub(crate) fn wall_mut(&mut self, key: WallKey) -> Option<&mut Wall> {
        match key {
            WallKey::Side(side) => self.domain[side].wall_mut(),
            WallKey::Rim(contour) => self.contour_mut(contour)?.walls.first_mut(),
            WallKey::Edge(contour, edge) => self.contour_mut(contour)?.walls.get_mut(edge),
            WallKey::Segment(index) => Some(&mut self.segments.get_mut(index)?.wall),
        }
    }

    /// Whether a wall is straight and parallel to an axis, in each of its edges.
    pub(crate) fn runs_along_an_axis(&self, key: WallKey) -> bool {
        let is_aligned = |edge: &Option<Segment>| edge.is_some_and(|edge| edge.parallel_axis().is_some());
        let edges_of = |wanted: ContourKey| {
            let found = self.contours().find(|(key, _)| *key == wanted);
            found.map(|(_, contour)| contour.shape.edges()).unwrap_or_default()
        };
        match key {
            WallKey::Side(_) => true,
            WallKey::Rim(contour) => edges_of(contour).iter().all(is_aligned),
            WallKey::Edge(contour, edge) => edges_of(contour).get(edge).is_some_and(is_aligned),
            WallKey::Segment(index) => self.segments.get(index).is_some_and(|segment| is_aligned(&Some(segment.line))),
        }
    }

    /// A point that is typed with few digits counts as lying on a wall if it is within this distance of it.
    pub(crate) fn input_tolerance(&self) -> f64 {
        let size = self.rectangle().size;
        (1e-3 * size.max_element()).min(0.02 * size.min_element())
    }

    /// Refuses a point that the user has typed, unless it lies in the body or within [`Self::input_tolerance`] of it.
    pub(crate) fn check_point(&self, region: &Region, name: &str, point: Vector) -> Result<()> {
        if region.is_within(self.input_tolerance(), point) {
            return Ok(());
        }
        let in_frame = region.frame.nearest_point(point);
        let nearest = if region.contains(in_frame) {
            in_frame
        } else {
            region.nearest_wall(point).map_or(in_frame, |wall| wall.at)
        };
        Err(Error::input(format!(
            "{name} {} lies outside the body: choose a point within it. The nearest is {}",
            brief_point(point, 6),
            brief_point(nearest, 6)
        )))
    }

    /// The body, with its curves approximated finely enough for the lattice.
    pub(crate) fn region(&self) -> Region {
        if let Some(fitted) = self.stretched_to_fit() {
            return fitted.region();
        }
        self.region_within(SAG_IN_CELLS * self.spacing(), SPECK_IN_CELLS * self.spacing().powi(2), |hole| {
            !self.is_left_out(hole)
        })
    }

    /// The body, with its curves approximated finely enough for drawing and for mouse clicks.
    pub(crate) fn sketch(&self) -> Region {
        self.region_within(SKETCH_SAG * self.rectangle().longer_side(), 0.0, |_| true)
    }

    fn region_within(&self, sag: f64, least_area: f64, is_cut: impl Fn(&Contour) -> bool) -> Region {
        let frame = self.rectangle();
        let window = frame.grown(2.0 * frame.tolerance());
        let mut layers = vec![self.frame_layer()];
        let mut first_wall = self.domain.sides.iter().filter(|side| side.wall().is_some()).count();
        for (key, contour) in self.contours() {
            let bounds = contour.shape.bounds();
            if key == ContourKey::Outline {
                layers.push(ShapeLayer::solid(contour.facets(&contour.shape, first_wall, sag, &window), bounds));
            } else if is_cut(contour) {
                let images = frame.images(self.periodic());
                for offset in images.filter(|offset| bounds.moved(*offset).overlap(&window).is_some()) {
                    let facets = contour.facets(&contour.shape.moved(offset), first_wall, sag, &window);
                    layers.push(ShapeLayer::hole(&facets, bounds.moved(offset)));
                }
            }
            first_wall += contour.walls.len();
        }
        let mut boundary = Region::overlay(frame, self.periodic(), &layers);
        for (index, segment) in self.segments.iter().enumerate() {
            boundary.assign_wall(first_wall + index, segment.line, self.input_tolerance());
        }
        boundary.close(least_area)
    }

    fn frame_layer(&self) -> ShapeLayer {
        let mut frame = self.rectangle();
        // With an outline, a side without a wall is no boundary. Move it outwards, so that it cuts nothing.
        if self.outline.is_some() {
            for axis in Axis::BOTH {
                let margin = |side: Side| if self.domain[side].wall().is_some() { 0.0 } else { frame.size[axis] };
                let [before, after] = Side::ends_of(axis).map(margin);
                frame.origin[axis] -= before;
                frame.size[axis] += before + after;
            }
        }
        let number = |side: Side| self.walls().take(4).position(|(key, _)| key == WallKey::Side(side));
        ShapeLayer::solid(
            Side::ANTICLOCKWISE.map(|side| Facet::straight(side.line(&frame), number(side))).into(),
            frame,
        )
    }
}

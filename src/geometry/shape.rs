//! A closed shape, used for both outlines and holes.

use super::facet::RimPoint;
use super::segment::encloses;
use super::{Ellipse, Facet, Polygon, Rectangle, Segment, Vector};

/// The largest distance between a curve and its drawing, as a fraction of the shape's size: less than a pixel.
const SKETCH_SAG: f64 = 2e-4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Shape {
    Ellipse(Ellipse),
    Polygon(Polygon),
}

impl Shape {
    pub fn bounds(&self) -> Rectangle {
        match self {
            Self::Ellipse(ellipse) => ellipse.bounds(),
            Self::Polygon(polygon) => polygon.bounds(),
        }
    }

    pub fn centre(&self) -> Vector {
        match self {
            Self::Ellipse(ellipse) => ellipse.centre,
            Self::Polygon(polygon) => polygon.bounds().centre(),
        }
    }

    /// About `count` points of the true rim, by rising angle.
    pub fn rim(&self, count: usize) -> Vec<RimPoint> {
        match self {
            Self::Ellipse(ellipse) => ellipse.rim(count),
            Self::Polygon(polygon) => polygon.rim(count),
        }
    }

    /// The width across its narrowest direction.
    pub fn thickness(&self) -> f64 {
        match self {
            Self::Ellipse(ellipse) => 2.0 * ellipse.radii.min_element(),
            Self::Polygon(polygon) => polygon.thickness(),
        }
    }

    /// Each edge can carry a wall of its own. A curved edge is `None`.
    pub fn edges(&self) -> Vec<Option<Segment>> {
        match self {
            Self::Ellipse(_) => vec![None],
            Self::Polygon(polygon) => (0..polygon.points.len()).map(|index| Some(polygon.edge(index))).collect(),
        }
    }

    /// Why it encloses no proper area, with the remedy.
    pub fn flaw(&self) -> Option<String> {
        match self {
            Self::Ellipse(_) => None,
            Self::Polygon(polygon) => polygon.flaw().or_else(|| polygon.flaw_of_radii()),
        }
    }

    /// The facets, anticlockwise. The wall number of each is the number of its edge. Within `window` they are at most
    /// `sag` from the true curve.
    pub fn facets(&self, sag: f64, window: &Rectangle) -> Vec<Facet> {
        match self {
            Self::Ellipse(ellipse) => ellipse.facets(sag, window),
            Self::Polygon(polygon) => polygon.facets(sag),
        }
    }

    /// Facets that are fine enough for drawing and for mouse clicks.
    pub fn sketch(&self) -> Vec<Facet> {
        let bounds = self.bounds();
        self.facets(SKETCH_SAG * bounds.longer_side(), &bounds)
    }

    /// The distance of a point from the rim, negative inside.
    pub fn clearance(&self, point: Vector) -> f64 {
        let facets = self.sketch();
        let lines = || facets.iter().map(|facet| facet.line);
        let distance = lines().map(|line| line.distance(point)).fold(f64::INFINITY, f64::min);
        if encloses(lines(), point) { -distance } else { distance }
    }

    /// The factor by which the shape must grow about its centre for its rim to reach a point.
    pub fn growth_to(&self, point: Vector) -> f64 {
        let offset = point - self.centre();
        let ray = Segment::new(self.centre(), self.centre() + 2.0 * self.bounds().longer_side() * offset.normalize());
        let facets = self.sketch();
        let hit = facets.iter().filter(|facet| facet.line.meets(&ray, self.bounds().tolerance()));
        let reaches = hit.map(|facet| facet.line.crossing(&ray).unwrap_or(facet.line.from).distance(self.centre()));
        reaches.reduce(f64::max).map_or(0.0, |reach| offset.length() / reach)
    }

    /// Whether a line or a point lies on the rim, to within `slack`.
    pub fn carries(&self, line: Segment, slack: f64) -> bool {
        [line.from, line.middle(), line.to].iter().all(|point| self.clearance(*point).abs() <= slack)
    }

    pub fn moved(&self, offset: Vector) -> Self {
        match self {
            Self::Ellipse(ellipse) => Self::Ellipse(Ellipse { centre: ellipse.centre + offset, ..*ellipse }),
            Self::Polygon(polygon) => Self::Polygon(polygon.mapped(|point| point + offset)),
        }
    }

    /// `factor` times as large, about its centre.
    pub fn scaled(&self, factor: f64) -> Self {
        let centre = self.centre();
        match self {
            Self::Ellipse(ellipse) => Self::Ellipse(Ellipse { radii: factor * ellipse.radii, ..*ellipse }),
            Self::Polygon(polygon) => Self::Polygon(
                polygon.mapped(|point| centre + factor * (point - centre)).with_radii(|radius| factor * radius),
            ),
        }
    }

    /// With every coordinate and length passed through `tidy`.
    pub fn tidied(&self, tidy: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Ellipse(ellipse) => Self::Ellipse(Ellipse {
                centre: ellipse.centre.map(&tidy),
                radii: ellipse.radii.map(&tidy),
                ..*ellipse
            }),
            Self::Polygon(polygon) => Self::Polygon(polygon.mapped(|point| point.map(&tidy)).with_radii(&tidy)),
        }
    }
}

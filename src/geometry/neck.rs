//! Necks, the places where two walls come close: thin ligaments of solid, and narrow slits of void.
//!
//! The two walls at a corner come arbitrarily close, but are not a neck. So a neck is measured only from a corner to
//! another wall, or where the distance between two walls has a local minimum.

use super::{Facet, Rectangle, Region, Segment, Vector};

/// Two points are on different walls if the path along the boundary is more than this many times their distance.
const DETOUR: f64 = 3.0;
/// Walls whose normals have a larger cosine than this face the same way, and not each other.
const SAME_WAY: f64 = 0.5;
/// The vertices of a curve lie close together, so this many share one search of the spatial index.
const VERTICES_PER_SEARCH: usize = 8;
/// The cosine of the least turn that makes a corner: 20°.
const CORNER: f64 = 0.94;
/// A gap is a slit only if its cosine with a wall's normal exceeds this. So two sharp tips that nearly touch are not a
/// slit.
const FACING: f64 = 0.7;
/// An angle that is far above round-off, and far below any turn that matters.
const SLACK: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Neck {
    pub line: Segment,
    pub walls: [usize; 2],
    pub is_solid: bool,
}

/// The start of a facet.
struct Vertex<'a> {
    before: &'a Facet,
    after: &'a Facet,
    ring: usize,
    /// The number of the vertex that follows.
    next: usize,
    /// The distance along the ring from its start.
    along: f64,
    ring_length: f64,
}

impl Vertex<'_> {
    fn normals(&self) -> [Vector; 2] {
        [self.before.normals[1], self.after.normals[0]]
    }

    fn is_corner(&self) -> bool {
        self.before.normals[1].dot(self.after.normals[0]) < CORNER
    }

    /// Whether no step along the wall, forwards or backwards, has a component along `direction`.
    fn is_nearest(&self, direction: Vector) -> bool {
        let steps = [-self.before.line.span(), self.after.line.span()];
        steps.iter().all(|step| step.dot(direction) <= 1e-9 * step.length() * direction.length())
    }
}

/// Where the necks from some neighbouring vertices can end. One from a smooth wall runs along its normal, so on a gentle
/// curve this is a narrow strip.
#[derive(Clone, Copy)]
struct Reach {
    bounds: Rectangle,
    tangent: Vector,
    /// The strip's sides, measured along the tangent.
    sides: [f64; 2],
}

impl Reach {
    fn of(group: &[Vertex], width: f64, is_nearly_straight: bool) -> Self {
        let places = || group.iter().map(|vertex| vertex.after.line.from);
        let tangent = group[0].after.line.span().normalize_or_zero();
        let lines = group.iter().flat_map(|vertex| [vertex.before.line, vertex.after.line]);
        let largest_sine =
            lines.map(|line| tangent.perp_dot(line.span().normalize_or_zero()).abs()).fold(0.0, f64::max);
        let is_smooth = is_nearly_straight && tangent != Vector::ZERO && !group.iter().any(Vertex::is_corner);
        let sideways = width * if is_smooth { largest_sine + SLACK } else { 1.0 };
        let margin = (width * tangent.perp().abs() + sideways).min(Vector::splat(width));
        let [low, high] = [places().fold(Vector::MAX, Vector::min), places().fold(Vector::MIN, Vector::max)];
        let along = || places().map(|place| place.dot(tangent));
        let sides = [along().fold(f64::MAX, f64::min) - sideways, along().fold(f64::MIN, f64::max) + sideways];
        Self { bounds: Rectangle::spanning(low - margin, high + margin), tangent, sides }
    }

    fn meets(&self, line: Segment) -> bool {
        let [from, to] = [line.from, line.to].map(|end| end.dot(self.tangent));
        from.max(to) >= self.sides[0] && from.min(to) <= self.sides[1]
    }
}

impl Region {
    /// The narrowest neck, if there is one below `width`.
    pub fn narrowest_neck(&self, width: f64) -> Option<Neck> {
        self.narrowest(width, |_| true)
    }

    /// The same among the necks of solid.
    pub fn narrowest_ligament(&self, width: f64) -> Option<Neck> {
        self.narrowest(width, |neck| neck.is_solid)
    }

    fn narrowest(&self, mut width: f64, counts: fn(&Neck) -> bool) -> Option<Neck> {
        let vertices = self.vertices();
        let mut narrowest = None;
        for group in vertices.chunks(VERTICES_PER_SEARCH) {
            for (number, offset) in self.facing(group, width) {
                let start = &vertices[number];
                let necks =
                    group.iter().filter_map(|vertex| self.neck_between(vertex, start, &vertices[start.next], offset));
                for neck in necks {
                    if neck.line.length() < width && counts(&neck) {
                        width = neck.line.length();
                        narrowest = Some(neck);
                    }
                }
            }
        }
        narrowest
    }

    /// The facets within about `width` of some vertices, with their offsets. Those that face the same way as the
    /// vertices, as their neighbours along a curve do, are left out.
    fn facing(&self, group: &[Vertex], width: f64) -> impl Iterator<Item = (usize, Vector)> {
        let way = group[0].normals()[0];
        let is_nearly_straight = group.iter().flat_map(Vertex::normals).all(|normal| normal.dot(way) > CORNER);
        let is_alongside =
            move |number: usize| is_nearly_straight && self.facets()[number].normals[0].dot(way) > SAME_WAY;
        let reach = Reach::of(group, width, is_nearly_straight);
        let is_reached = move |(number, offset): (usize, Vector)| reach.meets(self.facets()[number].line.moved(offset));
        self.walls_near(reach.bounds).filter(move |facet| !is_alongside(facet.0) && is_reached(*facet))
    }

    /// The neck, if any, from a vertex to the facet between `start` and `end`, in that facet's periodic image at
    /// `offset`.
    fn neck_between(&self, vertex: &Vertex, start: &Vertex, end: &Vertex, offset: Vector) -> Option<Neck> {
        let from = vertex.after.line.from;
        let facet = start.after;
        let share = facet.line.share_at(from - offset).clamp(0.0, 1.0);
        let line = Segment::new(from, facet.line.point(share) + offset);
        if vertex.ring == start.ring {
            let one_way = (start.along + share * facet.line.length() - vertex.along).abs();
            if one_way.min(vertex.ring_length - one_way) <= DETOUR * line.length() + 100.0 * self.frame.tolerance() {
                return None;
            }
        }
        let is_nearest_there = match share {
            0.0 => start.is_nearest(-line.span()),
            1.0 => end.is_nearest(-line.span()),
            _ => true,
        };
        if !(vertex.is_corner() || (vertex.is_nearest(line.span()) && is_nearest_there)) {
            return None;
        }
        let own_normals = vertex.normals();
        let is_solid =
            line.length() <= self.frame.tolerance() || line.span().dot(own_normals[0] + own_normals[1]) < 0.0;
        let is_faced = |normal: &Vector| normal.dot(line.span()).abs() > FACING * line.length();
        let is_slit = own_normals.iter().chain(&facet.normals).any(is_faced);
        (is_solid || is_slit).then_some(Neck { line, walls: [vertex.after.wall?, facet.wall?], is_solid })
    }

    /// In the order of [`Self::facets`].
    fn vertices(&self) -> Vec<Vertex<'_>> {
        let mut vertices = Vec::new();
        for (number, ring) in self.rings.iter().enumerate() {
            let first = vertices.len();
            let ring_length = ring.facets.iter().map(|facet| facet.line.length()).sum();
            let mut along = 0.0;
            for (index, (before, after)) in ring.joints().enumerate() {
                let next = first + (index + 1) % ring.facets.len();
                vertices.push(Vertex { before, after, ring: number, next, along, ring_length });
                along += after.line.length();
            }
        }
        vertices
    }
}

//! Where the point forces lie outside a piece, and where its walls' conditions are asked for. Lengths are in cells.
//!
//! Each source lies on a wall's normal, at about the distance over which the solution can change there. Its neighbours
//! are a share of that distance away. So they crowd at a tight curve or a narrow load, however small it is.

use super::pieces::{Break, BreakKind, SteadyBody};
use super::side::{PatchFrame, RADIUS, Side};
use crate::geometry::{Facet, Rectangle, Vector};

/// The walls are sampled within this radius, and a cell more of them gets sources.
const SAMPLED: f64 = RADIUS + 1.0;
/// The greatest distance of a source from its wall.
const FURTHEST: f64 = 4.0;
/// The distance between two sources, as a share of their distance from the wall.
const GAP: f64 = 0.35;
const SAMPLES_PER_SOURCE: f64 = 2.0;
/// Towards a sharp break the sources stop at this distance, and towards a mild one sooner.
const NEAREST: f64 = 0.02;
const NEAREST_IF_MILD: f64 = 0.3;
/// But they come as near as this share of the length of a short wall, or of the width of a narrow load.
const SHARE_OF_A_DETAIL: f64 = 0.015;
/// At the end of an arc they stop at this share of its radius.
const SHARE_OF_A_RADIUS: f64 = 0.15;
/// The radius of a [`Blur`], over the least distance of its sources.
const BLUR: f64 = 4.0;
const FADING_AT_A_CORNER: f64 = 2.0;
/// A wall's formula may bend this much over the distance of the sources.
const BEND: f64 = 1.0;
/// A patch that needs more samples than this gets fewer at its corners.
const MOST_SAMPLES: usize = 1200;

/// A point at which a wall's condition is asked for.
#[derive(Debug, Clone, Copy)]
pub(super) struct WallSample {
    pub wall: usize,
    pub at: Vector,
    pub normal: Vector,
    /// Of the piece of wall that it stands for.
    pub length: f64,
    /// It grows with the length, and falls to zero at the edge of the patch.
    pub weight: f64,
    /// The same, and less towards a break.
    pub weight_of_traction: f64,
}

/// The surroundings of a sharp break, where the sources cannot follow the stress.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blur {
    pub at: Vector,
    pub radius: f64,
    /// Within this distance the traction counts less and less. No fit can meet it right at the break. Trying to would
    /// make ripples at the end of a load, and shrink the whole solution at a singular corner.
    fading: f64,
}

#[derive(Debug, Default)]
pub(super) struct Collocation {
    pub sources: Vec<Vector>,
    pub samples: Vec<WallSample>,
    pub blurs: Vec<Blur>,
}

struct Layout<'a> {
    body: &'a SteadyBody,
    side: &'a Side,
    frame: PatchFrame,
    /// The breaks, each with the least distance of the sources there.
    breaks: Vec<(Vector, f64)>,
    blurs: Vec<Blur>,
    /// The places and widths of the narrow loads.
    narrow_loads: Vec<(Vector, f64)>,
    /// How many times the usual least distance is used.
    bluntness: f64,
}

impl Collocation {
    /// `None` if the walls have too much detail for one fit.
    pub fn of(body: &SteadyBody, side: &Side, frame: PatchFrame) -> Option<Self> {
        [1.0, 4.0, 16.0].into_iter().find_map(|bluntness| Layout::new(body, side, frame, bluntness).walk())
    }
}

impl<'a> Layout<'a> {
    fn new(body: &'a SteadyBody, side: &'a Side, frame: PatchFrame, bluntness: f64) -> Self {
        let narrow_loads = body.problem.narrow_loads().iter().flat_map(|load| {
            let images = body.problem.region.frame.images(body.problem.grid.periodic);
            images.map(move |offset| (frame.in_cells(load.at + offset), load.width / frame.spacing))
        });
        let mut layout = Self {
            body,
            side,
            frame,
            breaks: Vec::new(),
            blurs: Vec::new(),
            narrow_loads: narrow_loads.collect(),
            bluntness,
        };
        for &Break { at, kind } in &side.breaks {
            let others = side.breaks.iter().map(|other| other.at.distance(at)).filter(|gap| *gap > 1e-6);
            let to_the_next = bluntness * others.fold(f64::INFINITY, f64::min);
            let least = match kind {
                BreakKind::Mild => (bluntness * NEAREST_IF_MILD).min(NEAREST_IF_MILD * to_the_next),
                BreakKind::Tangent(radius) => (SHARE_OF_A_RADIUS * radius).min(NEAREST_IF_MILD * to_the_next),
                _ => layout.least_distance(at).min(SHARE_OF_A_DETAIL * to_the_next),
            };
            layout.breaks.push((at, least));
            if !matches!(kind, BreakKind::Mild | BreakKind::Tangent(_)) {
                let radius = BLUR * least;
                let fading = if let BreakKind::Sharp = kind { FADING_AT_A_CORNER } else { radius };
                layout.blurs.push(Blur { at, radius, fading });
            }
        }
        layout
    }

    /// How near the sources come to a place where the solution is not smooth.
    fn least_distance(&self, at: Vector) -> f64 {
        let of_loads =
            self.narrow_loads.iter().map(|(place, width)| SHARE_OF_A_DETAIL * place.distance(at).max(*width));
        self.bluntness * of_loads.fold(NEAREST, f64::min)
    }

    fn walk(&self) -> Option<Collocation> {
        let mut found = Collocation { blurs: self.blurs.clone(), ..Collocation::default() };
        let mut since_a_source = 0.5;
        for facet in &self.side.facets {
            let length = facet.line.length();
            let middle = facet.line.share_at(Vector::ZERO) * length;
            let half_chord = ((SAMPLED + 1.0).powi(2) - facet.line.offset(Vector::ZERO).powi(2)).max(0.0).sqrt();
            let mut passed = (middle - half_chord).max(0.0);
            let end = (middle + half_chord).min(length);
            while passed < end {
                let distance = self.source_distance(facet, passed / length);
                let usual = GAP * distance / SAMPLES_PER_SOURCE;
                // The last steps share what is left, so that no sample falls right on a corner.
                let step = (end - passed) / ((end - passed) / usual).round().max(1.0);
                let (at, normal) = facet.on_curve((passed + step / 2.0) / length);
                passed += step * (1.0 + 1e-12);
                if at.length() < SAMPLED {
                    found.samples.push(self.sample(facet.wall?, at, normal, step));
                }
                since_a_source += step / (GAP * distance);
                if since_a_source >= 1.0 {
                    since_a_source -= 1.0;
                    let source = at + distance * normal;
                    found.sources.extend((self.side.depth(source) < -0.4 * distance).then_some(source));
                }
                if found.samples.len().max(found.sources.len()) > MOST_SAMPLES {
                    return None;
                }
            }
        }
        Some(found)
    }

    fn sample(&self, wall: usize, at: Vector, normal: Vector, length: f64) -> WallSample {
        let weight = (length * (1.0 - at.length_squared() / SAMPLED.powi(2))).sqrt();
        let fading = self.blurs.iter().map(|blur| blur.at.distance(at) / blur.fading).fold(1.0, f64::min);
        WallSample { wall, at, normal, length, weight, weight_of_traction: weight * fading }
    }

    fn source_distance(&self, facet: &Facet, share: f64) -> f64 {
        /// Round-off would hide anything finer.
        const LEAST: f64 = 1e-6;
        let (at, normal) = facet.on_curve(share);
        let mut distance = FURTHEST.min(facet.radius());
        let mut at_a_corner: f64 = 0.0;
        for (place, least) in &self.breaks {
            distance = distance.min(place.distance(at).max(*least));
            // The void ends in a point at an inner corner, but the sources must stop short of it.
            if place.distance(at) < 2.0 * least {
                at_a_corner = at_a_corner.max(*least);
            }
        }
        let room = self.void_radius(at, normal) / 2.0;
        distance = distance.min(room.max(at_a_corner.min(facet.radius() / 2.0)));
        facet.wall.map_or(distance, |wall| self.within_the_load(wall, at, normal, distance)).max(LEAST)
    }

    /// The radius of the largest disc outside the piece that touches its wall at a point.
    fn void_radius(&self, at: Vector, normal: Vector) -> f64 {
        let through = |point: Vector| {
            let height = (point - at).dot(normal);
            if height > 1e-9 && height > 1e-3 * point.distance(at) {
                point.distance_squared(at) / (2.0 * height)
            } else {
                f64::INFINITY
            }
        };
        let touching = |facet: &Facet| {
            let across = facet.line.normal();
            let radius = facet.line.offset(at) / (1.0 - normal.dot(across));
            let share = facet.line.share_at(at + radius * normal);
            let does_touch = normal.dot(across) < 0.9 && radius > 0.0 && (0.0..=1.0).contains(&share);
            if does_touch { radius } else { through(facet.line.from).min(through(facet.line.to)) }
        };
        self.side.facets.iter().map(touching).fold(f64::INFINITY, f64::min)
    }

    /// Shortens a distance until the wall's formulas are smooth over it.
    fn within_the_load(&self, wall: usize, at: Vector, normal: Vector, mut distance: f64) -> f64 {
        let Some(formulas) = self.body.phases[self.side.phase].walls.formulas(wall) else { return distance };
        let least = self.least_distance(at).min(distance);
        let place = self.body.in_the_frame(self.frame.point(at));
        let stretch = |distance: f64| Rectangle::centred(place, self.frame.spacing * distance * normal.perp().abs());
        while distance > least && !formulas.is_smooth_over(&stretch(distance), BEND) {
            distance *= 0.8;
        }
        distance.max(least)
    }
}

//! Finds what is under the pointer. `reach` is always a few pixels, converted to the body's length unit.

use super::{Instruments, Selection, Tool};
use crate::figure::body::field::symbol_size;
use crate::geometry::{Segment, Shape, Side, Vector};
use crate::key::{ContourKey, WallKey};
use crate::scenario::Scenario;

/// The part of an object that is being dragged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) enum DragHandle {
    /// With the offset from the pointer to the centre.
    Centre(Selection, Vector),
    Rim(Selection),
    Tip(usize),
    Corner(ContourKey, usize),
    /// An edge of a region, which moves at right angles to itself.
    RegionEdge(usize, usize),
    /// The rounding of a corner.
    Radius(ContourKey, usize),
    /// With the point where the wall was grabbed.
    Wall(WallKey, Vector),
    /// The tip of a new point load, with the index of its segment.
    PointLoad(usize),
    /// The segment, and which of its ends.
    SegmentEnd(usize, usize),
    Probe,
    CutEnd(usize),
    Inspect,
    /// The solid itself, to pluck it: from where it was grabbed to where the pointer is now.
    Pluck(Segment),
}

impl DragHandle {
    pub fn selection(self) -> Option<Selection> {
        match self {
            Self::Centre(selection, _) | Self::Rim(selection) => Some(selection),
            Self::Tip(index) => Some(Selection::Force(index)),
            Self::RegionEdge(index, _) => Some(Selection::Region(index)),
            Self::Corner(contour, index) | Self::Radius(contour, index) => Some(Selection::Corner(contour, index)),
            Self::Wall(WallKey::Segment(index), _) | Self::SegmentEnd(index, _) | Self::PointLoad(index) => {
                Some(Selection::Segment(index))
            }
            Self::Wall(key, _) => Some(Selection::Wall(key)),
            Self::Probe | Self::CutEnd(_) | Self::Inspect | Self::Pluck(_) => None,
        }
    }
}

impl Instruments {
    pub fn handle_at(&self, scenario: &Scenario, at: Vector, reach: f64) -> Option<DragHandle> {
        let marks = [
            (scenario.probe(), DragHandle::Probe),
            (scenario.cut.map(|line| line.from), DragHandle::CutEnd(0)),
            (scenario.cut.map(|line| line.to), DragHandle::CutEnd(1)),
        ];
        if let Some((_, handle)) =
            marks.into_iter().find(|(mark, _)| mark.is_some_and(|mark| mark.distance(at) < reach))
        {
            return Some(handle);
        }
        // The measuring tools must be able to reach any point.
        if !self.tool.edits_the_body() {
            return None;
        }
        if let Some(Selection::Corner(key, index)) = self.selected
            && RadiusHandle::of(scenario, key, index).is_some_and(|handle| handle.at.distance(at) < reach)
        {
            return Some(DragHandle::Radius(key, index));
        }
        // The Hole tool ignores the outer walls, so that a hole can be cut right beside one.
        let on_the_outside = || (self.tool == Tool::Draw).then(|| wall_at(scenario, at, reach))?;
        // A shape that crosses a periodic side can be grabbed on either side of it.
        let frame = scenario.rectangle();
        let images = || {
            frame.images(scenario.periodic().map(|periodic| periodic && frame.contains(at))).map(|offset| at + offset)
        };
        self.force_at(scenario, at, reach)
            .or_else(|| segment_at(scenario, at, reach).filter(|handle| is_short(scenario, *handle, reach)))
            .or_else(|| corner_at(scenario, at, reach))
            .or_else(|| segment_at(scenario, at, reach))
            .or_else(|| images().find_map(|image| hole_at(scenario, at, image, reach)))
            .or_else(on_the_outside)
            .or_else(|| symbol_at(scenario, at))
            .or_else(|| images().find_map(|image| self.region_at(scenario, at, image, reach)))
    }

    /// `image` is the periodic image of the `pointer` that is tried.
    fn region_at(&self, scenario: &Scenario, pointer: Vector, image: Vector, reach: f64) -> Option<DragHandle> {
        let shapes = scenario.regions.iter().map(|region| &region.contour.shape).enumerate().rev();
        let near = shapes.filter(|(_, shape)| shape.bounds().grown(reach).contains(image));
        let mut under = near
            .map(|(index, shape)| (index, shape, shape.clearance(image)))
            .filter(|(.., outside)| *outside < 0.7 * reach);
        let (index, shape, outside) = under.next().filter(|_| scenario.sketch().contains(pointer))?;
        let selection = Selection::Region(index);
        if is_well_inside(shape, outside, reach) {
            // The other tools draw a new shape within it.
            let is_grabbed = self.tool == Tool::Draw || (self.tool == Tool::Region && self.selected == Some(selection));
            return is_grabbed.then_some(DragHandle::Centre(selection, shape.centre() - pointer));
        }
        let edges =
            shape.edges().into_iter().enumerate().filter_map(|(edge, line)| Some((line?.distance(image), edge)));
        (self.tool != Tool::Hole)
            .then(|| nearest(edges).map_or(DragHandle::Rim(selection), |edge| DragHandle::RegionEdge(index, edge)))
    }

    fn force_at(&self, scenario: &Scenario, at: Vector, reach: f64) -> Option<DragHandle> {
        let scale = self.arrow_scale(scenario);
        scenario.forces.iter().enumerate().rev().find_map(|(index, force)| {
            let away = force.at.distance(at);
            if (force.at + force.total / scale).distance(at) < reach {
                Some(DragHandle::Tip(index))
            } else if away < (force.radius - 0.6 * reach).max(reach) {
                Some(DragHandle::Centre(Selection::Force(index), force.at - at))
            } else {
                ((away - force.radius).abs() < 0.6 * reach).then_some(DragHandle::Rim(Selection::Force(index)))
            }
        })
    }
}

/// The handle that rounds a corner. It lies on the bisector, a little beyond the middle of the arc.
pub(super) struct RadiusHandle {
    pub at: Vector,
    /// Its place for a sharp corner.
    start: Vector,
    /// How far it moves for each unit of radius.
    per_radius: Vector,
}

impl RadiusHandle {
    pub fn of(scenario: &Scenario, key: ContourKey, index: usize) -> Option<Self> {
        let polygon = scenario.polygon(key);
        let corner = *polygon.points.get(index)?;
        let per_radius = polygon.fillet_with(index, 1.0)?.offset_of_middle();
        let start = corner + 2.5 * symbol_size(scenario) * per_radius.try_normalize()?;
        Some(Self { at: start + polygon.radii[index] * per_radius, start, per_radius })
    }

    pub fn radius_for(&self, pointer: Vector) -> f64 {
        (pointer - self.start).dot(self.per_radius) / self.per_radius.length_squared()
    }
}

pub(super) fn contour_keys(scenario: &Scenario) -> impl Iterator<Item = ContourKey> + use<> {
    [ContourKey::Outline]
        .into_iter()
        .chain((0..scenario.holes.len()).map(ContourKey::Hole))
        .chain((0..scenario.regions.len()).map(ContourKey::Region))
}

fn nearest<T>(candidates: impl Iterator<Item = (f64, T)>) -> Option<T> {
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

fn corner_at(scenario: &Scenario, at: Vector, reach: f64) -> Option<DragHandle> {
    let mut found = Vec::new();
    for key in contour_keys(scenario) {
        let corners = scenario.corners(key);
        for (index, corner) in corners.iter().enumerate() {
            let edges = [1, corners.len() - 1].map(|ahead| corners[(index + ahead) % corners.len()].distance(*corner));
            // Even on a short edge, half of the edge stays clickable.
            let own_reach = (edges[0].min(edges[1]) / 4.0).clamp(0.4 * reach, 1.2 * reach);
            found.extend(
                (corner.distance(at) < own_reach).then(|| (corner.distance(at), DragHandle::Corner(key, index))),
            );
        }
    }
    nearest(found.into_iter())
}

/// A short segment at a corner takes priority over the corner, or it could not be picked at all.
fn is_short(scenario: &Scenario, handle: DragHandle, reach: f64) -> bool {
    matches!(handle, DragHandle::Wall(key, _) if scenario.line_of(key).is_some_and(|line| line.length() <= 4.0 * reach))
}

fn segment_at(scenario: &Scenario, at: Vector, reach: f64) -> Option<DragHandle> {
    let (index, segment) = scenario.segments.iter().enumerate().rfind(|(_, near)| near.line.distance(at) < reach)?;
    let end = usize::from(segment.line.share_at(at) > 0.5);
    // A pin or a point load is too short to tell its ends from its middle.
    let is_at_the_end =
        [segment.line.from, segment.line.to][end].distance(at) < reach && segment.line.length() > 4.0 * reach;
    Some(if is_at_the_end { DragHandle::SegmentEnd(index, end) } else { DragHandle::Wall(WallKey::Segment(index), at) })
}

/// A pin or a point load can also be picked by its triangle or its arrow, outside the body.
fn symbol_at(scenario: &Scenario, at: Vector) -> Option<DragHandle> {
    let size = symbol_size(scenario);
    let is_under_pointer = |line: Segment| {
        line.length() < size
            && line.offset(at).abs() < 1.2 * size
            && (line.share_at(at) - 0.5).abs() * line.length() < 0.5 * size
    };
    let index = scenario.segments.iter().rposition(|segment| is_under_pointer(segment.line))?;
    (!scenario.sketch().contains(at)).then_some(DragHandle::Wall(WallKey::Segment(index), at))
}

/// `outside` is the distance of a point from the rim, negative inside.
fn is_well_inside(shape: &Shape, outside: f64, reach: f64) -> bool {
    outside < -(0.7 * reach).min(0.25 * shape.thickness())
}

/// `at` is the periodic image of the `pointer` that is tried.
fn hole_at(scenario: &Scenario, pointer: Vector, at: Vector, reach: f64) -> Option<DragHandle> {
    let near =
        scenario.holes.iter().enumerate().rev().filter(|(_, hole)| hole.shape.bounds().grown(reach).contains(at));
    let mut handles = near.filter_map(|(index, hole)| {
        let outside = hole.shape.clearance(at);
        if is_well_inside(&hole.shape, outside, reach) {
            return Some(DragHandle::Centre(Selection::Hole(index), hole.shape.centre() - pointer));
        }
        let edge = nearest(edges(ContourKey::Hole(index), &hole.shape).map(|(key, line)| (line.distance(at), key)));
        (outside < 0.7 * reach)
            .then(|| edge.map_or(DragHandle::Rim(Selection::Hole(index)), |key| DragHandle::Wall(key, at)))
    });
    handles.next()
}

fn edges(contour: ContourKey, shape: &Shape) -> impl Iterator<Item = (WallKey, Segment)> + use<> {
    shape.edges().into_iter().enumerate().filter_map(move |(edge, line)| Some((WallKey::Edge(contour, edge), line?)))
}

/// The sides, periodic or not, and the edges of the outline.
fn outer_lines(scenario: &Scenario) -> impl Iterator<Item = (WallKey, Segment)> {
    let frame = scenario.rectangle();
    let is_there = |side: &Side| scenario.outline.is_none() || scenario.domain[*side].wall().is_some();
    let sides = Side::ALL.into_iter().filter(is_there).map(move |side| (WallKey::Side(side), side.line(&frame)));
    scenario.outline.iter().flat_map(|outline| edges(ContourKey::Outline, &outline.shape)).chain(sides)
}

fn wall_at(scenario: &Scenario, at: Vector, reach: f64) -> Option<DragHandle> {
    let straight = outer_lines(scenario).map(|(key, line)| (line.distance(at), key));
    let round = scenario.outline.iter().filter(|outline| matches!(outline.shape, Shape::Ellipse(_)));
    let round = round.map(|outline| (outline.shape.clearance(at).abs(), WallKey::Rim(ContourKey::Outline)));
    let key = nearest(straight.chain(round).filter(|(distance, _)| *distance < reach))?;
    Some(DragHandle::Wall(key, at))
}

/// The straight wall that a segment lies on.
pub(super) fn wall_under(scenario: &Scenario, segment: Segment) -> Option<Segment> {
    let of_holes =
        scenario.holes.iter().enumerate().flat_map(|(index, hole)| edges(ContourKey::Hole(index), &hole.shape));
    let lines = outer_lines(scenario).chain(of_holes);
    nearest(lines.map(|(_, line)| (line.distance(segment.from) + line.distance(segment.to), line)))
}

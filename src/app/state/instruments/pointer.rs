//! Clicks and drags in a picture.

use super::handles::RadiusHandle;
use super::handles::wall_under;
use super::snap::{Snap, tidy, tidy_value};
use super::{DragHandle, Selection, Tool};
use crate::app::state::State;
use crate::figure::ViewRange;
use crate::figure::body::field::FieldPanel;
use crate::figure::body::field::force_arrow_scale;
use crate::geometry::{Rectangle, Segment, Vector};
use crate::key::{ContourKey, WallKey};
use crate::number::round;
use crate::scenario::{Contour, Force, Scenario, Wall};
use crate::solver::{Ability, Impact};

/// A pluck that is dragged over this fraction of the body's longer side is as strong as a strike by a click.
const USUAL_PULL: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum PointerEvent {
    /// Begins a click or a drag in a picture of `panel`. `reach` is a few pixels, in the body's length unit.
    Press {
        at: Vector,
        reach: f64,
        drags: bool,
        panel: FieldPanel,
    },
    /// `is_fine` snaps to much finer steps, and not to other points.
    Move {
        at: Vector,
        is_fine: bool,
    },
    Release,
}

/// A drag in progress, with the values that must stay fixed until it ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct ActiveDrag {
    pub handle: DragHandle,
    pub arrow_scale: f64,
    pub view: ViewRange,
    pub zoom: Option<ViewRange>,
    reach: f64,
    /// Where the pointer went down.
    start: Vector,
    pub inspected_before: Option<Vector>,
}

impl State {
    pub(in crate::app) fn follow_pointer(&mut self, pointer: PointerEvent) {
        match pointer {
            PointerEvent::Press { at, reach, drags, panel } => self.press(at, reach, drags, panel),
            PointerEvent::Move { at, is_fine } => self.drag_to(at, is_fine),
            PointerEvent::Release => {
                match self.instruments.hold.take() {
                    // Open the card, so that the user can see the new values and type others.
                    Some(ActiveDrag {
                        handle: DragHandle::SegmentEnd(..) | DragHandle::PointLoad(_) | DragHandle::Radius(..),
                        start,
                        ..
                    }) => {
                        self.instruments.card = Some(start);
                    }
                    Some(ActiveDrag { handle: DragHandle::Pluck(line), reach, .. }) if line.length() < reach => {
                        self.apply_impact(Impact::Strike { at: line.from });
                    }
                    Some(ActiveDrag { handle: DragHandle::Pluck(line), .. }) => {
                        let pull = line.span() / (USUAL_PULL * self.scenario().rectangle().longer_side());
                        self.apply_impact(Impact::Pluck { at: line.from, pull });
                    }
                    _ => {}
                }
            }
        }
    }

    fn press(&mut self, at: Vector, reach: f64, drags: bool, panel: FieldPanel) {
        // Only the first probe can be dragged, so the one under the pointer becomes the first.
        let probes = &mut self.document.scenario.probes;
        if let Some(grabbed) = probes.iter().position(|probe| probe.distance(at) < reach) {
            probes.swap(0, grabbed);
        }
        let scenario = &self.document.scenario;
        let arrow_scale = force_arrow_scale(scenario);
        let view = panel.whole(scenario);
        let inspected_before = self.instruments.inspect;
        let place = tidy(at, &scenario.rectangle());
        let can_be_dragged = |handle: &DragHandle| match handle {
            DragHandle::Wall(key, _) => scenario.wall(*key).is_some() && scenario.line_of(*key).is_some(),
            _ => true,
        };
        let found = self.instruments.handle_at(scenario, at, reach).filter(|handle| !drags || can_be_dragged(handle));
        let is_on_empty_solid = found.is_none() && scenario.sketch().contains(at);

        // A click that closes a card is not meant to strike.
        let strikes = scenario.can(Ability::Strike) && is_on_empty_solid && (drags || self.instruments.card.is_none());
        self.instruments.select(found.and_then(DragHandle::selection));
        if !drags && let Some(selection) = self.instruments.selected {
            let line = if let Selection::Wall(key) = selection { scenario.line_of(key) } else { None };
            let at = if let Selection::Corner(key, index) = selection { scenario.corners(key)[index] } else { at };
            self.instruments.card = Some(line.map_or(at, |line| Snap::new(reach, false).along(line, at)));
        }
        match self.instruments.tool {
            Tool::Draw if is_on_empty_solid && drags && !strikes => self.add_force(Some(place)),
            Tool::Hole if is_on_empty_solid => self.add_hole(Some(onto_landmarks(scenario, place, reach))),
            Tool::Region if is_on_empty_solid => self.add_region(Some(onto_landmarks(scenario, place, reach))),
            Tool::Pin => return self.place_pin(at, reach),
            Tool::Magnify if found.is_none() => return self.magnify_near(at, reach),
            Tool::Cut if found.is_none() && drags => {
                let place = onto_landmarks(scenario, place, reach);
                self.document.scenario.cut = Some(Segment::new(place, place));
            }
            _ => {}
        }
        let instruments = &mut self.instruments;
        let handle = found.or(match (instruments.tool, instruments.selected) {
            (_, Some(Selection::Force(index))) => Some(DragHandle::Tip(index)),
            (_, Some(hole)) => drags.then_some(DragHandle::Rim(hole)),
            (Tool::Draw, _) => strikes.then_some(DragHandle::Pluck(Segment::new(at, at))),
            (Tool::Probe, _) => Some(DragHandle::Probe),
            (Tool::Inspect, _) => Some(DragHandle::Inspect),
            (Tool::Cut, _) => drags.then_some(DragHandle::CutEnd(1)),
            (Tool::Hole | Tool::Region | Tool::Pin | Tool::Magnify, _) => None,
        });
        if matches!(handle, Some(DragHandle::Probe | DragHandle::CutEnd(_))) {
            instruments.quantity = panel.quantity.plotted();
        }
        let hold = |handle| ActiveDrag {
            handle,
            arrow_scale,
            view,
            zoom: instruments.zoom,
            reach,
            start: at,
            inspected_before,
        };
        // A click just beside the only probe moves it, for example across a bond.
        let moves_the_probe = matches!(found, Some(DragHandle::Probe)) && self.document.scenario.probes.len() == 1;
        instruments.hold = if drags || found.is_none() || moves_the_probe { handle.map(hold) } else { None };
    }

    fn drag_to(&mut self, at: Vector, is_fine: bool) {
        let instruments = &mut self.instruments;
        let scenario = &mut self.document.scenario;
        let Some(hold) = instruments.hold else { return };
        let snap = Snap::new(hold.reach, is_fine);
        let frame = scenario.rectangle();
        let dx = scenario.spacing();
        let place = tidy(at, &frame);
        match hold.handle {
            DragHandle::Probe => scenario.set_probe(probe_place(scenario, at, hold.reach).or(scenario.probe())),
            DragHandle::Inspect => instruments.inspect = Some(place),
            DragHandle::Pluck(line) => {
                instruments.hold = Some(ActiveDrag { handle: DragHandle::Pluck(Segment::new(line.from, at)), ..hold });
            }
            DragHandle::CutEnd(end) => drag_cut_end(scenario, end, place, if is_fine { 0.0 } else { hold.reach }),
            DragHandle::PointLoad(index) => drag_point_load(scenario, index, hold, at),
            DragHandle::Tip(index)
            | DragHandle::Centre(Selection::Force(index), _)
            | DragHandle::Rim(Selection::Force(index)) => {
                if let Some(force) = scenario.forces.get_mut(index) {
                    drag_force(force, hold, at, &frame, dx);
                }
            }
            DragHandle::Centre(shape @ (Selection::Hole(_) | Selection::Region(_)), _)
            | DragHandle::Rim(shape @ (Selection::Hole(_) | Selection::Region(_))) => {
                let periodic = scenario.periodic();
                if let Some(contour) = shape.contour().and_then(|key| scenario.contour_mut(key)) {
                    drag_shape(contour, hold, at, &frame, periodic, dx);
                }
            }
            DragHandle::RegionEdge(index, edge) => drag_region_edge(scenario, index, edge, snap, at),
            DragHandle::Corner(key, index) => drag_corner(scenario, key, index, snap, at),
            DragHandle::Radius(key, index) => drag_radius(scenario, key, index, at),
            DragHandle::SegmentEnd(index, end) => drag_segment_end(scenario, index, end, snap, at),
            DragHandle::Wall(WallKey::Segment(index), from) => {
                let moved = slide_segment(scenario, index, snap, at - from);
                instruments.hold =
                    Some(ActiveDrag { handle: DragHandle::Wall(WallKey::Segment(index), from + moved), ..hold });
            }
            DragHandle::Wall(key, from) => self.drag_from_wall(hold, key, Segment::new(from, at), snap),
            DragHandle::Centre(..) | DragHandle::Rim(_) => {}
        }
    }

    /// A drag along a wall draws a segment, and one away from it or into it a point load.
    fn drag_from_wall(&mut self, hold: ActiveDrag, key: WallKey, drag: Segment, snap: Snap) {
        let Some(wall) = self.scenario().line_of(key) else { return };
        // The direction of a shorter drag is not clear yet.
        if drag.length() < 1.5 * hold.reach {
            return;
        }
        let from = snap.along(wall, drag.from);
        let handle = if drag.span().dot(wall.normal()).abs() > drag.span().perp_dot(wall.normal()).abs() {
            self.add_point_load(from, None).map(DragHandle::PointLoad)
        } else {
            let drawn = Some(Segment::new(from, snap.along(wall, drag.to))).filter(|line| line.length() > 0.0);
            drawn.and_then(|line| self.add_segment_on(line)).map(|index| DragHandle::SegmentEnd(index, 1))
        };
        if let Some(handle) = handle {
            self.instruments.hold = Some(ActiveDrag { handle, ..hold });
            self.drag_to(drag.to, false);
        }
    }
}

/// A place in the body for the probe. It snaps to a nearby corner, or to a wall that is nearer still.
fn probe_place(scenario: &Scenario, at: Vector, reach: f64) -> Option<Vector> {
    let region = scenario.sketch();
    let is_near = |point: &Vector| point.distance(at) < reach;
    let corner =
        scenario.corners(ContourKey::Outline).into_iter().find(|corner| is_near(corner) && region.contains(*corner));
    let place = Some(tidy(at, &region.frame)).filter(|place| region.contains(*place));
    let snaps = |wall: &Vector| wall.distance(at) < if place.is_some() { reach / 2.0 } else { reach };
    // The sketch is too coarse for a point that must lie on a curve.
    let on_a_wall = || {
        region.nearest_wall(at).filter(|wall| snaps(&wall.at))?;
        Some(scenario.with_its_lattice().region().nearest_wall(at)?.at.map(|part| round(part, 8)))
    };
    corner.or_else(on_a_wall).or(place)
}

/// Lines a point up with the middle of the body, or of a hole, if that is within `reach`.
fn onto_landmarks(scenario: &Scenario, point: Vector, reach: f64) -> Vector {
    let centres = scenario.holes.iter().map(|hole| hole.shape.centre()).chain([scenario.rectangle().centre()]);
    centres.rev().fold(point, |snapped, centre| {
        Vector::select((point - centre).abs().cmplt(Vector::splat(reach)), centre, snapped)
    })
}

/// A cut that is nearly parallel to an axis becomes so.
fn drag_cut_end(scenario: &mut Scenario, end: usize, place: Vector, reach: f64) {
    let Some(line) = scenario.cut else { return };
    let fixed = if end == 0 { line.to } else { line.from };
    let is_in_line = (place - fixed).abs().cmplt(Vector::splat(1.5 * reach));
    let moved = Vector::select(is_in_line, fixed, onto_landmarks(scenario, place, reach));
    scenario.cut = Some(if end == 0 { Segment::new(moved, fixed) } else { Segment::new(fixed, moved) });
}

/// The force follows the drag. Near the normal of its wall, it points exactly along that.
fn drag_point_load(scenario: &mut Scenario, index: usize, hold: ActiveDrag, at: Vector) {
    /// The tangent of the largest angle that is straightened.
    const NEARLY_NORMAL: f64 = 0.3;
    let Some(segment) = scenario.segments.get_mut(index) else { return };
    let drag = at - hold.start;
    let across = drag.project_onto_normalized(segment.line.normal());
    let drag = if drag.distance(across) < NEARLY_NORMAL * across.length() { across } else { drag };
    let force = drag.normalize_or_zero() * round(drag.length() * hold.arrow_scale, 2);
    segment.wall = Wall::Force(force.map(|part| round(part, 3) + 0.0));
}

fn drag_force(force: &mut Force, hold: ActiveDrag, at: Vector, frame: &Rectangle, dx: f64) {
    match hold.handle {
        DragHandle::Centre(_, offset) => force.at = tidy(at + offset, frame),
        DragHandle::Rim(_) => force.radius = round(force.at.distance(at).max(1.01 * dx), 3),
        _ => force.total = ((at - force.at) * hold.arrow_scale).map(|part| round(part, 3)),
    }
}

fn drag_shape(contour: &mut Contour, hold: ActiveDrag, at: Vector, frame: &Rectangle, periodic: [bool; 2], dx: f64) {
    if let DragHandle::Centre(_, offset) = hold.handle {
        // Across a periodic side it comes in at the opposite one.
        let centre = tidy(frame.wrapped(at + offset, periodic), frame);
        let moved = contour.shape.moved(centre - contour.shape.centre());
        contour.shape = moved.tidied(|value| round(value, 12));
        return;
    }
    // The rim may have been grabbed in another periodic image.
    let distance = |offset: &Vector| (hold.start + *offset).distance(contour.shape.centre());
    let at = at + frame.images(periodic).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default();
    let least = 3.04 * dx / contour.shape.thickness();
    let most = 0.96 * frame.size.min_element() / contour.shape.bounds().longer_side();
    let resized = contour.shape.scaled(contour.shape.growth_to(at).min(most).max(least));
    // A hole of a few cells on a fine lattice needs more digits than the usual rounding keeps.
    let fine = Rectangle { size: frame.size.min(resized.bounds().size * 10.0), ..*frame };
    contour.shape = resized.tidied(|value| tidy_value(value, &fine));
}

/// Both ends of the edge move by the same step, so a layer keeps an even thickness.
fn drag_region_edge(scenario: &mut Scenario, index: usize, edge: usize, snap: Snap, at: Vector) {
    let key = ContourKey::Region(index);
    let Some(line) = scenario.line_of(WallKey::Edge(key, edge)) else { return };
    let step = line.offset(snap.point(at, &scenario.rectangle().corners())) * line.normal();
    let mut moved = scenario.clone();
    for (corner, end) in [(edge, line.from), ((edge + 1) % scenario.corners(key).len(), line.to)] {
        moved.move_corner(key, corner, (end + step).map(|part| round(part, 10)));
    }
    if moved.contour(key).is_some_and(|contour| contour.shape.flaw().is_none()) {
        *scenario = moved;
    }
}

/// A move that would make the polygon cross itself is ignored.
fn drag_corner(scenario: &mut Scenario, key: ContourKey, index: usize, snap: Snap, at: Vector) {
    let mut others = scenario.corners(key);
    if index >= others.len() {
        return;
    }
    others.remove(index);
    if matches!(key, ContourKey::Region(_)) {
        // A corner of a layer should meet the sides exactly, or a sliver would be left.
        others.extend(scenario.rectangle().corners());
    }
    let mut moved = scenario.clone();
    moved.move_corner(key, index, snap.point(at, &others));
    if moved.contour(key).is_none_or(|contour| contour.shape.flaw().is_none()) {
        *scenario = moved;
    }
}

fn drag_radius(scenario: &mut Scenario, key: ContourKey, index: usize, at: Vector) {
    let polygon = scenario.polygon(key);
    let Some(handle) = RadiusHandle::of(scenario, key, index) else { return };
    // A little less than the most that fits, so that rounding cannot pass it.
    let radius = round(handle.radius_for(at).clamp(0.0, 0.95 * polygon.largest_radius(index)), 2);
    let mut rounded = scenario.clone();
    rounded.round_corner(key, index, radius);
    if rounded.contour(key).is_none_or(|contour| contour.shape.flaw().is_none()) {
        *scenario = rounded;
    }
}

fn drag_segment_end(scenario: &mut Scenario, index: usize, end: usize, snap: Snap, at: Vector) {
    let Some(mut line) = scenario.line_of(WallKey::Segment(index)) else { return };
    let Some(wall) = wall_under(scenario, line) else { return };
    *(if end == 0 { &mut line.from } else { &mut line.to }) = snap.along(wall, at);
    if line.length() > 0.0 {
        scenario.segments[index].line = line;
    }
}

/// Returns how far the segment has really moved.
fn slide_segment(scenario: &mut Scenario, index: usize, snap: Snap, by: Vector) -> Vector {
    let Some(line) = scenario.line_of(WallKey::Segment(index)) else { return Vector::ZERO };
    let Some(wall) = wall_under(scenario, line) else { return Vector::ZERO };
    let shift = snap.along(wall, line.from + by) - line.from;
    // The other end must stay on the wall too.
    let shift = wall.nearest_point(line.to + shift) - line.to;
    let [from, to] = [line.from, line.to].map(|end| (end + shift).map(|part| round(part, 10)));
    scenario.segments[index].line = Segment::new(from, to);
    shift
}

//! The edits that the tools make to the scenario.

use super::handles::contour_keys;
use super::snap::Snap;
use super::snap::tidy;
use super::{Selection, Tool};
use crate::app::state::State;
use crate::app::state::settings::Tab;
use crate::figure::body::field::force_arrow_scale;
use crate::geometry::{Axis, Ellipse, Segment, Shape, Vector, vector};
use crate::key::MagnifyTarget;
use crate::number::{round, typeset};
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Contour, Dimension, Force, Scenario, Wall, WallSegment};
use crate::solver::Ability;

/// A point of the body that is well away from its walls, regions and forces.
pub(super) fn open_place(scenario: &Scenario) -> Vector {
    let region = scenario.sketch();
    let frame = region.frame;
    let regions: Vec<_> = scenario.regions.iter().map(|region| region.contour.shape.bounds()).collect();
    let room = |point: Vector| {
        let to_the_sides = (point - frame.origin).min(frame.upper_right() - point).min_element();
        let wall = region.nearest_wall(point).map(|wall| wall.at);
        let others = scenario.forces.iter().map(|force| force.at).chain(wall);
        let to_regions = regions.iter().map(|bounds| bounds.nearest_point(point));
        let clearance = others.chain(to_regions).map(|other| other.distance(point)).fold(to_the_sides, f64::min);
        // Among equals, the place nearest to the middle.
        clearance - 1e-3 * point.distance(frame.centre())
    };
    let shares = (1..20).flat_map(|j| (1..20).map(move |i| vector(f64::from(i), f64::from(j)) / 20.0));
    let candidates = shares.map(|shares| tidy(frame.point(shares), &frame));
    let scored = candidates.filter(|point| region.contains(*point)).map(|point| (room(point), point));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(frame.centre(), |best| best.1)
}

/// That of a new hole: small, but wide enough for the lattice.
pub(super) fn usual_radius(scenario: &Scenario) -> f64 {
    round((0.07 * scenario.rectangle().size.min_element()).max(1.7 * scenario.spacing()), 2)
}

/// A body with walls is cut across its length: through its first hole, or else in the middle.
fn usual_cut(scenario: &Scenario) -> Segment {
    let frame = scenario.rectangle();
    if !scenario.can(Ability::Reactions) {
        let [from, to] = [0.0, 1.0].map(|x| tidy(frame.point(vector(x, 0.4)), &frame));
        return Segment::new(from, to);
    }
    let along = Axis::nearest_to(frame.size);
    let through = scenario.holes.first().map_or(frame.centre(), |hole| hole.shape.centre());
    let mut line = Segment::new(frame.origin, frame.upper_right());
    [line.from[along], line.to[along]] = [through[along]; 2];
    line
}

impl State {
    /// Chooses a tool. A measuring tool is placed in the body at once, so that it also works without a pointer.
    pub(in crate::app) fn choose_tool(&mut self, tool: Tool) {
        self.place_instrument(tool);
        self.instruments.tool = tool;
        self.instruments.card = None;
        self.layout.tab = Tab::Fields;
    }

    /// Places the instrument of a tool, unless it is placed already.
    pub(in crate::app) fn place_instrument(&mut self, tool: Tool) {
        let scenario = &mut self.document.scenario;
        if scenario.probes.is_empty() && scenario.cut.is_none() {
            self.instruments.quantity = self.layout.panels[self.layout.enlarged.unwrap_or(0)].quantity.plotted();
        }
        let place = |scenario: &Scenario| {
            let frame = scenario.rectangle();
            let usual = tidy(frame.point(vector(0.4, 0.3)), &frame);
            if scenario.sketch().contains(usual) { usual } else { open_place(scenario) }
        };
        match tool {
            Tool::Probe if scenario.probes.is_empty() => scenario.probes.push(place(scenario)),
            Tool::Inspect => _ = self.instruments.inspect.get_or_insert_with(|| place(scenario)),
            Tool::Cut if scenario.cut.is_none() => scenario.cut = Some(usual_cut(scenario)),
            _ => {}
        }
    }

    /// The new probe is the one that moves. It starts a little further along the line of the last two.
    pub(in crate::app) fn add_probe(&mut self) {
        if !self.has_room_for(self.scenario().probes.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        let frame = scenario.rectangle();
        let further = match scenario.probes[..] {
            [last, before, ..] => last + (last - before),
            [only] => only + vector(0.1 * frame.size.x, 0.0),
            [] => frame.centre(),
        };
        let place = Some(tidy(further, &frame)).filter(|place| scenario.sketch().contains(*place));
        scenario.probes.insert(0, place.unwrap_or_else(|| open_place(scenario)));
        self.instruments.tool = Tool::Probe;
    }

    /// The Magnify tool. A click near a corner, a short segment or a tiny hole means that feature.
    pub(super) fn magnify_near(&mut self, at: Vector, reach: f64) {
        let scenario = self.scenario();
        let region = scenario.sketch();
        let corners = contour_keys(scenario).flat_map(|key| {
            let polygon = scenario.polygon(key);
            let middle_of_arc = move |index: usize| {
                let fillet = polygon.fillet_with(index, polygon.radii[index]);
                polygon.points[index] + fillet.map_or(Vector::ZERO, |fillet| fillet.offset_of_middle())
            };
            (0..scenario.corners(key).len()).map(middle_of_arc)
        });
        let segments = scenario
            .segments
            .iter()
            .filter(|segment| segment.line.length() < 2.0 * reach)
            .map(|segment| segment.line.middle());
        let holes = scenario.holes.iter().filter(|hole| scenario.is_tiny(hole)).map(|hole| hole.shape.centre());
        let features = corners.chain(segments).chain(holes).filter(|feature| feature.distance(at) < reach);
        let feature = features.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)));
        // Deep in a box, the usual rounding of a place would move it out of the picture.
        let step = 10f64.powf((reach / 10.0).log10().floor());
        let clicked = ((at / step).round() * step).map(|part| round(part, 12));
        let on_a_wall = || region.nearest_wall(at).map(|wall| wall.at).filter(|wall| wall.distance(at) < 2.0 * reach);
        match feature.or(region.contains(clicked).then_some(clicked)).or_else(on_a_wall) {
            Some(place) => self.magnify(MagnifyTarget::At(place.map(|part| round(part, 10)))),
            None => self.messages.tell("That place is outside the body. Click in it, or on one of its walls."),
        }
    }

    /// Magnifies a place, and takes the picture in with it.
    pub(in crate::app) fn magnify(&mut self, target: MagnifyTarget) {
        self.document.scenario.set_magnified(target);
        self.instruments.follows_the_boxes = true;
        self.layout.tab = Tab::Fields;
    }

    /// The Pin tool. After the second pin, the next thing to do is a load, so the tool changes.
    pub(super) fn place_pin(&mut self, at: Vector, reach: f64) {
        let Some(wall) = self.scenario().straight_wall_near(at, 2.5 * reach, Vector::NEG_Y) else {
            return self.messages.tell("A pin stands on a straight wall. Click nearer to one.");
        };
        let kind = self.scenario().next_pin();
        if kind == Wall::SlidingPin {
            self.instruments.tool = Tool::Draw;
        }
        self.add_pin(Snap::new(reach, false).along(wall, at), kind);
    }

    /// `at` lies on a straight wall.
    pub(in crate::app) fn add_pin(&mut self, at: Vector, kind: Wall) {
        let Some(wall) = self.wall_for_a_segment(at, Vector::NEG_Y) else { return };
        let scenario = &mut self.document.scenario;
        scenario.add_pin(wall, at, kind);
        self.instruments.select(None);
        let pins: Vec<Vector> =
            scenario.segments.iter().filter(|segment| segment.wall.is_pin()).map(|pin| pin.line.middle()).collect();
        if let [first, second] = pins[..] {
            let span = scenario.material.units.after(typeset(first.distance(second), 4), Dimension::Length);
            self.messages.tell(format!("The span between the pins is {span}."));
        }
    }

    /// A load that presses on the wall at a point, of this size or else the usual one. Returns the index of its segment.
    pub(in crate::app) fn add_point_load(&mut self, at: Vector, size: Option<f64>) -> Option<usize> {
        let wall = self.wall_for_a_segment(at, Vector::Y)?;
        let scenario = &mut self.document.scenario;
        let force = (-size.unwrap_or(scenario.usual_force()) * wall.normal()).map(|part| round(part, 10) + 0.0);
        let index = scenario.add_point_load(wall, at, force);
        self.instruments.selected = Some(Selection::Segment(index));
        if !std::mem::replace(&mut self.knows_point_loads, true) {
            let width =
                scenario.material.units.after(typeset(scenario.segments[index].line.length(), 3), Dimension::Length);
            self.messages.tell(format!("A point load is spread over a short segment, here {width}. The stress right under it depends on that width."));
        }
        Some(index)
    }

    fn wall_for_a_segment(&mut self, at: Vector, facing: Vector) -> Option<Segment> {
        let scenario = self.scenario();
        let wall = scenario.straight_wall_near(at, scenario.input_tolerance(), facing);
        if wall.is_none() {
            self.messages.tell("There is no straight wall here. Choose a point on one.");
        }
        if self.has_room_for(self.scenario().segments.len()) { wall } else { None }
    }

    fn has_room_for(&mut self, count: usize) -> bool {
        if count >= MAX_ITEMS {
            self.messages
                .tell("A scenario can have at most 1,000 each of forces, holes and segments. Delete some first.");
        }
        count < MAX_ITEMS
    }

    pub(in crate::app) fn add_force(&mut self, at: Option<Vector>) {
        if !self.has_room_for(self.document.scenario.forces.len()) {
            return;
        }
        if self.document.scenario.exact.is_some() {
            self.document.scenario.drop_exact();
            if self.document.revision().path.is_none() {
                // A preset's title and description are about the exact solution that was just removed.
                self.document.scenario.title.clear();
                self.document.scenario.description.clear();
            }
            self.messages
                .tell("Your force has taken the place of the exact solution and its load. Undo brings them back.");
        }
        let scenario = &mut self.document.scenario;
        let length = scenario.rectangle().size.min_element();
        let dx = scenario.spacing();
        let total = vector(round(0.15 * length * force_arrow_scale(scenario), 2), 0.0);
        let force = Force {
            at: at.unwrap_or_else(|| open_place(scenario)),
            total,
            radius: round((0.05 * length).max(1.2 * dx), 2),
            signal: None,
        };
        self.instruments.selected = Some(Selection::Force(scenario.forces.len()));
        scenario.forces.push(force);
    }

    pub(in crate::app) fn add_hole(&mut self, centre: Option<Vector>) {
        if !self.has_room_for(self.document.scenario.holes.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        // If the hole carries the exact solution's traction, that solution stays valid and its load stays balanced.
        let follows_exact = scenario.exact.is_some() && scenario.walls().all(|(_, wall)| wall.needs_exact());
        if follows_exact {
            self.messages.tell(
                "The hole carries the exact solution's traction, so that \
             solution still holds. Make it free by a click on it.",
            );
        }
        let radius = usual_radius(scenario);
        let wall = if follows_exact { Wall::ExactTraction } else { Wall::Free };
        self.instruments.selected = Some(Selection::Hole(scenario.holes.len()));
        let circle = Ellipse::circle(centre.unwrap_or_else(|| open_place(scenario)), radius);
        scenario.holes.push(Contour::new(Shape::Ellipse(circle), wall));
    }

    /// Loads the middle of the longest straight wall. Free walls and walls that face upwards are preferred.
    pub(in crate::app) fn add_segment(&mut self) {
        let scenario = &self.document.scenario;
        let region = scenario.sketch();
        let is_free: Vec<bool> = scenario.walls().map(|(_, wall)| *wall == Wall::Free).collect();
        let score =
            |wall: usize, line: Segment| line.length() * (1.0 + 0.1 * line.normal().y + 3.0 * f64::from(is_free[wall]));
        let straight = region.walls().filter(|(_, facet)| facet.is_straight()).map(|(wall, facet)| (wall, facet.line));
        let Some((_, wall)) = straight.max_by(|a, b| score(a.0, a.1).total_cmp(&score(b.0, b.1))) else {
            return self
                .messages
                .tell("A segment is part of a straight wall, and this body has none. Give a side a wall first.");
        };
        let [from, to] = [0.6, 0.4].map(|share| wall.point(share).map(|value| round(value, 10)));
        self.add_segment_on(Segment::new(from, to));
    }

    /// Adds a segment whose force presses on the wall. Returns its index.
    pub(super) fn add_segment_on(&mut self, line: Segment) -> Option<usize> {
        let index = self.document.scenario.segments.len();
        if !self.has_room_for(index) {
            return None;
        }
        let scenario = &mut self.document.scenario;
        let outwards = scenario.sketch().nearest_wall(line.middle()).map_or(Vector::Y, |wall| wall.normal);
        let force = (-scenario.usual_force() * outwards).map(|part| round(part, 3) + 0.0);
        scenario.segments.push(WallSegment { line, wall: Wall::Force(force) });
        self.instruments.selected = Some(Selection::Segment(index));
        Some(index)
    }

    /// Adds a corner to the selected wall: where it was clicked, or else in its middle.
    pub(in crate::app) fn add_corner(&mut self) {
        let scenario = &mut self.document.scenario;
        let Some((key, edge)) = self.instruments.edge_to_split(scenario) else { return };
        let corners = scenario.corners(key);
        let line = Segment::new(corners[edge], corners[(edge + 1) % corners.len()]);
        let is_on_it = |at: &Vector| {
            line.distance(*at) <= scenario.input_tolerance() && (0.01..0.99).contains(&line.share_at(*at))
        };
        let at = self.instruments.card.filter(is_on_it).unwrap_or(line.middle());
        scenario.add_corner(key, edge, at);
        self.instruments.selected = Some(Selection::Corner(key, edge + 1));
    }

    pub(in crate::app) fn delete_selection(&mut self) {
        let scenario = &mut self.document.scenario;
        self.instruments.fit_to(scenario);
        match self.instruments.selected {
            Some(Selection::Force(index)) => _ = scenario.forces.remove(index),
            Some(Selection::Hole(index)) => _ = scenario.holes.remove(index),
            Some(Selection::Region(index)) => _ = scenario.regions.remove(index),
            Some(Selection::Segment(index)) => _ = scenario.segments.remove(index),
            Some(Selection::Corner(key, index)) => scenario.remove_corner(key, index),
            Some(Selection::Wall(_)) | None => {}
        }
        self.instruments.select(None);
    }
}

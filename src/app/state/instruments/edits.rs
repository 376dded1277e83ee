//! The edits that the tools make to the scenario.

use super::{Grip, Pointer, Selection, Tool};
use crate::app::state::State;
use crate::app::state::settings::Tab;
use crate::figure::field::force_arrow_scale;
use crate::geometry::{Ellipse, Rectangle, Segment, Shape, Vector, vector};
use crate::number::round;
use crate::scenario::formula::Formula;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Contour, Force, Scenario, Stretch, Wall};

/// A coordinate with no more digits than a hand can mean.
fn tidy_value(value: f64, frame: &Rectangle) -> f64 {
    let unit = 10f64.powf(frame.longer_side().log10().floor() - 3.0);
    round((value / unit).round() * unit, 12)
}

/// A point in the rectangle, with tidy coordinates.
fn tidy(point: Vector, frame: &Rectangle) -> Vector {
    frame.nearest_point(point.map(|value| tidy_value(value, frame)))
}

/// A point of the body that is well away from its walls and forces.
fn open_place(scenario: &Scenario) -> Vector {
    let region = scenario.sketch();
    let frame = region.frame;
    let room = |point: Vector| {
        let to_the_sides = (point - frame.origin).min(frame.far() - point).min_element();
        let wall = region.nearest_wall(point).map(|wall| wall.at);
        let others = scenario.forces.iter().map(|force| force.at).chain(wall);
        let clearance = others.map(|other| other.distance(point)).fold(to_the_sides, f64::min);
        // Among equals, the place nearest to the middle.
        clearance - 1e-3 * point.distance(frame.centre())
    };
    let shares = (1..20).flat_map(|j| (1..20).map(move |i| vector(f64::from(i), f64::from(j)) / 20.0));
    let candidates = shares.map(|shares| tidy(frame.point(shares), &frame));
    let scored = candidates.filter(|point| region.contains(*point)).map(|point| (room(point), point));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(frame.centre(), |best| best.1)
}

impl State {
    /// Chooses a tool. A measuring tool is put down in the body at once, so that it works without a pointer too.
    pub(in crate::app) fn take_up(&mut self, tool: Tool) {
        let scenario = &self.document.scenario;
        let frame = scenario.rectangle();
        let at = |x: f64, y: f64| tidy(frame.point(vector(x, y)), &frame);
        let place = || {
            Some(at(0.4, 0.3))
                .filter(|point| scenario.sketch().contains(*point))
                .unwrap_or_else(|| open_place(scenario))
        };
        match tool {
            Tool::Probe => _ = self.instruments.probe.get_or_insert_with(place),
            Tool::Inspect => _ = self.instruments.inspect.get_or_insert_with(place),
            Tool::Cut => _ = self.instruments.cut.get_or_insert(Segment::new(at(0.0, 0.4), at(1.0, 0.4))),
            Tool::Pull | Tool::Hole => {}
        }
        self.instruments.tool = tool;
        self.layout.tab = Tab::Fields;
    }

    /// Gives up the exact solution, from which the load and some walls followed.
    pub(in crate::app) fn drop_exact(&mut self) {
        let scenario = &mut self.document.scenario;
        scenario.exact = None;
        let keys: Vec<_> = scenario.walls().filter(|(_, wall)| wall.needs_exact()).map(|(key, _)| key).collect();
        for key in keys {
            if let Some(wall) = scenario.wall_mut(key) {
                *wall = if wall.is_support() { Wall::Fixed } else { Wall::Free };
            }
        }
    }

    fn has_room_for(&mut self, count: usize) -> bool {
        if count >= MAX_ITEMS {
            self.messages
                .tell("A scenario can have at most 1,000 each of forces, holes and stretches. Delete some first.");
        }
        count < MAX_ITEMS
    }

    pub(in crate::app) fn add_force(&mut self, at: Option<Vector>) {
        if !self.has_room_for(self.document.scenario.forces.len()) {
            return;
        }
        if self.document.scenario.exact.is_some() {
            self.drop_exact();
            if self.document.revision().path.is_none() {
                // A preset's words are about the solution that has just gone.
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
        };
        self.instruments.selected = Some(Selection::Force(scenario.forces.len()));
        scenario.forces.push(force);
    }

    pub(in crate::app) fn add_hole(&mut self, centre: Option<Vector>) {
        if !self.has_room_for(self.document.scenario.holes.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        // With the traction of the exact solution on it, that solution still holds and its load still balances.
        let follows_exact = scenario.exact.is_some() && scenario.walls().all(|(_, wall)| wall.needs_exact());
        if follows_exact {
            self.messages.tell(
                "The hole carries the exact solution's traction, so that \
             solution still holds. Make it free under Walls and holes.",
            );
        }
        let radius = round((0.07 * scenario.rectangle().size.min_element()).max(1.7 * scenario.spacing()), 2);
        let wall = if follows_exact { Wall::ExactTraction } else { Wall::Free };
        self.instruments.selected = Some(Selection::Hole(scenario.holes.len()));
        let circle = Ellipse::circle(centre.unwrap_or_else(|| open_place(scenario)), radius);
        scenario.holes.push(Contour::new(Shape::Ellipse(circle), wall));
    }

    /// Loads the middle of the longest straight wall, a free one and a high one for choice.
    pub(in crate::app) fn add_stretch(&mut self) {
        if !self.has_room_for(self.document.scenario.stretches.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        let region = scenario.sketch();
        let is_free: Vec<bool> = scenario.walls().map(|(_, wall)| *wall == Wall::Free).collect();
        let merit =
            |wall: usize, line: Segment| line.length() * (1.0 + 0.1 * line.normal().y + 3.0 * f64::from(is_free[wall]));
        let straight = region.walls().filter(|(_, facet)| facet.is_straight()).map(|(wall, facet)| (wall, facet.line));
        let Some((_, wall)) = straight.max_by(|a, b| merit(a.0, a.1).total_cmp(&merit(b.0, b.1))) else {
            return self
                .messages
                .tell("A stretch is part of a straight wall, and this body has none. Give a side a wall first.");
        };
        let [from, to] = [0.6, 0.4].map(|share| wall.point(share).map(|value| round(value, 10)));
        let pressure = Formula::number(round(1e-3 * scenario.material.young, 2));
        self.instruments.selected = Some(Selection::Stretch(scenario.stretches.len()));
        scenario.stretches.push(Stretch { line: Segment::new(from, to), wall: Wall::Pressure(pressure) });
    }

    pub(in crate::app) fn delete_selection(&mut self) {
        let scenario = &mut self.document.scenario;
        self.instruments.fit_to(scenario);
        match self.instruments.selected.take() {
            Some(Selection::Force(index)) => _ = scenario.forces.remove(index),
            Some(Selection::Hole(index)) => _ = scenario.holes.remove(index),
            Some(Selection::Stretch(index)) => _ = scenario.stretches.remove(index),
            None => {}
        }
    }

    pub(in crate::app) fn follow_pointer(&mut self, pointer: Pointer) {
        match pointer {
            Pointer::Press { at, reach, drags } => self.press(at, reach, drags),
            Pointer::Move(at) => self.drag_to(at),
            Pointer::Release => self.instruments.grip = None,
        }
    }

    /// The pointer has gone down at a point, to click or, if `drags`, to drag.
    fn press(&mut self, at: Vector, reach: f64, drags: bool) {
        let scenario = &self.document.scenario;
        let scale = force_arrow_scale(scenario);
        let place = tidy(at, &scenario.rectangle());
        let inside = scenario.sketch().contains(at);
        let found = self.instruments.grip_at(scenario, at, reach);
        self.instruments.selected = match found {
            Some(Grip::Centre(selection, _) | Grip::Rim(selection)) => Some(selection),
            Some(Grip::Tip(index)) => Some(Selection::Force(index)),
            _ => None,
        };
        match self.instruments.tool {
            Tool::Pull if found.is_none() && drags && inside => self.add_force(Some(place)),
            Tool::Hole if found.is_none() && inside => self.add_hole(Some(place)),
            Tool::Cut if found.is_none() && drags => self.instruments.cut = Some(Segment::new(place, place)),
            _ => {}
        }
        let grip = found.or(match (self.instruments.tool, self.instruments.selected) {
            (_, Some(Selection::Force(index))) => Some(Grip::Tip(index)),
            (_, Some(hole)) => drags.then_some(Grip::Rim(hole)),
            (Tool::Probe, _) => Some(Grip::Probe),
            (Tool::Inspect, _) => Some(Grip::Inspect),
            (Tool::Cut, _) => drags.then_some(Grip::CutEnd(1)),
            _ => None,
        });
        self.instruments.grip = grip.filter(|_| drags || found.is_none()).map(|grip| (grip, scale));
    }

    fn drag_to(&mut self, at: Vector) {
        let instruments = &mut self.instruments;
        let scenario = &mut self.document.scenario;
        let Some((grip, scale)) = instruments.grip else { return };
        let frame = scenario.rectangle();
        let dx = scenario.spacing();
        let place = tidy(at, &frame);
        match grip {
            Grip::Probe if scenario.sketch().contains(place) => instruments.probe = Some(place),
            Grip::Inspect => instruments.inspect = Some(place),
            Grip::CutEnd(end) => {
                if let Some(line) = &mut instruments.cut {
                    *(if end == 0 { &mut line.from } else { &mut line.to }) = place;
                }
            }
            // An undo in mid-drag can take away what is held.
            Grip::Tip(index) | Grip::Centre(Selection::Force(index), _) | Grip::Rim(Selection::Force(index)) => {
                let Some(force) = scenario.forces.get_mut(index) else { return };
                match grip {
                    Grip::Centre(_, offset) => force.at = tidy(at + offset, &frame),
                    Grip::Rim(_) => force.radius = round(force.at.distance(at).max(1.01 * dx), 3),
                    _ => force.total = ((at - force.at) * scale).map(|part| round(part, 3)),
                }
            }
            Grip::Centre(Selection::Hole(index), offset) => {
                let Some(hole) = scenario.holes.get_mut(index) else { return };
                let moved = hole.shape.moved(tidy(at + offset, &frame) - hole.shape.centre());
                hole.shape = moved.tidied(|value| round(value, 12));
            }
            Grip::Rim(Selection::Hole(index)) => {
                let Some(hole) = scenario.holes.get_mut(index) else { return };
                let least = 3.04 * dx / hole.shape.thickness();
                let most = 0.96 * frame.size.min_element() / hole.shape.bounds().longer_side();
                let resized = hole.shape.scaled(hole.shape.growth_to(at).min(most).max(least));
                // A hole of a few cells on a fine lattice needs more digits than a hand gives.
                let fine = Rectangle { size: frame.size.min(resized.bounds().size * 10.0), ..frame };
                hole.shape = resized.tidied(|value| tidy_value(value, &fine));
            }
            Grip::Probe | Grip::Centre(Selection::Stretch(_), _) | Grip::Rim(Selection::Stretch(_)) => {}
        }
    }
}

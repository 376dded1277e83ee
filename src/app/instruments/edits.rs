//! The edits that the tools make to the scenario.

use super::{Grip, Selection, Tool, distance};
use crate::app::App;
use crate::app::settings::Tab;
use crate::figure::field::force_arrow_scale;
use crate::number::round;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Ellipse, Force, Scenario, Wall};
use crate::solver::Outline;

/// A point in the rectangle, with no more digits than a hand can mean.
fn tidy(point: [f64; 2], size: [f64; 2]) -> [f64; 2] {
    let unit = 10f64.powf(size[0].max(size[1]).log10().floor() - 3.0);
    [0, 1].map(|axis| round((point[axis] / unit).round() * unit, 6).clamp(0.0, size[axis]))
}

/// A point of the body that is well away from its walls and forces.
fn open_place(scenario: &Scenario) -> [f64; 2] {
    let (outline, size) = (Outline::new(scenario, 0.0), scenario.size());
    let room = |point: &[f64; 2]| {
        let edges = [point[0], point[1], size[0] - point[0], size[1] - point[1]];
        let others = scenario.forces.iter().map(|force| force.at).chain(outline.nearest_wall(*point, f64::MAX));
        others.map(|other| distance(other, *point)).chain(edges).fold(f64::MAX, f64::min)
    };
    let candidates = (0..19 * 19)
        .map(|n| tidy([f64::from(n % 19 + 1) / 20.0 * size[0], f64::from(n / 19 + 1) / 20.0 * size[1]], size));
    let scored = candidates.filter(|point| outline.contains(*point)).map(|point| (room(&point), point));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(size.map(|side| side / 2.0), |best| best.1)
}

impl App {
    /// Chooses a tool. A measuring tool is put down in the body at once, so that it works without a pointer too.
    pub(in crate::app) fn take_up(&mut self, tool: Tool) {
        let (instruments, scenario) = (&mut self.instruments, &self.document.scenario);
        let ([width, height], place) = (scenario.size(), open_place(scenario));
        let off_centre = Some(tidy([0.4 * width, 0.3 * height], scenario.size()))
            .filter(|point| Outline::new(scenario, 0.0).contains(*point));
        match tool {
            Tool::Probe => _ = instruments.probe.get_or_insert(off_centre.unwrap_or(place)),
            Tool::Inspect => _ = instruments.inspect.get_or_insert(off_centre.unwrap_or(place)),
            Tool::Cut => {
                _ = instruments.cut.get_or_insert([0.0, width].map(|x| tidy([x, 0.4 * height], scenario.size())));
            }
            Tool::Pull | Tool::Hole => {}
        }
        (instruments.tool, self.layout.tab) = (tool, Tab::Fields);
    }

    /// Gives up the exact solution, from which the load and some walls followed.
    pub(in crate::app) fn drop_exact(&mut self) {
        let scenario = &mut self.document.scenario;
        scenario.exact = None;
        let ellipses = scenario.holes.iter_mut().chain(&mut scenario.outline).map(|ellipse| &mut ellipse.wall);
        for wall in scenario.domain.sides.iter_mut().flatten().chain(ellipses).filter(|wall| wall.needs_exact()) {
            *wall = if wall.holds() { Wall::Fixed } else { Wall::Free };
        }
    }

    fn has_room_for(&mut self, count: usize) -> bool {
        if count >= MAX_ITEMS {
            self.messages.tell("A scenario can have at most 1,000 forces and 1,000 holes. Delete some first.");
        }
        count < MAX_ITEMS
    }

    pub(in crate::app) fn add_force(&mut self, at: Option<[f64; 2]>) {
        if !self.has_room_for(self.document.scenario.forces.len()) {
            return;
        }
        if self.document.scenario.exact.is_some() {
            self.drop_exact();
            if self.document.state().path.is_none() {
                // A preset's words are about the solution that has just gone.
                (self.document.scenario.title, self.document.scenario.description) = Default::default();
            }
            self.messages
                .tell("Your force has taken the place of the exact solution and its load. Undo brings them back.");
        }
        let scenario = &mut self.document.scenario;
        let (length, dx) = (
            scenario.domain.width.min(scenario.domain.height),
            scenario.domain.width / scenario.lattice.resolution as f64,
        );
        let total = [round(0.15 * length * force_arrow_scale(scenario), 2), 0.0];
        let force = Force {
            at: at.unwrap_or_else(|| open_place(scenario)),
            total,
            radius: round((0.05 * length).max(1.2 * dx), 2),
        };
        self.instruments.selected = Some(Selection::Force(scenario.forces.len()));
        scenario.forces.push(force);
    }

    pub(in crate::app) fn add_hole(&mut self, centre: Option<[f64; 2]>) {
        if !self.has_room_for(self.document.scenario.holes.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        // With the traction of the exact solution on it, that solution still holds and its load still balances.
        let follows_exact = scenario.exact.is_some() && scenario.walls().all(Wall::needs_exact);
        if follows_exact {
            self.messages.tell(
                "The hole carries the exact solution's traction, so that \
             solution still holds. Make it free under Walls and holes.",
            );
        }
        let dx = scenario.domain.width / scenario.lattice.resolution as f64;
        let radius = round((0.07 * scenario.domain.width.min(scenario.domain.height)).max(1.7 * dx), 2);
        let wall = if follows_exact { Wall::ExactTraction } else { Wall::Free };
        self.instruments.selected = Some(Selection::Hole(scenario.holes.len()));
        scenario.holes.push(Ellipse {
            centre: centre.unwrap_or_else(|| open_place(scenario)),
            radii: [radius; 2],
            angle: 0.0,
            wall,
        });
    }

    pub(in crate::app) fn delete_selection(&mut self) {
        let scenario = &mut self.document.scenario;
        self.instruments.fit_to(scenario);
        match self.instruments.selected.take() {
            Some(Selection::Force(index)) => _ = scenario.forces.remove(index),
            Some(Selection::Hole(index)) => _ = scenario.holes.remove(index),
            None => {}
        }
    }

    /// The pointer has gone down at a point, to click or, if `drags`, to drag.
    pub(in crate::app) fn press(&mut self, at: [f64; 2], reach: f64, drags: bool) {
        let scenario = &self.document.scenario;
        let (scale, place, inside) =
            (force_arrow_scale(scenario), tidy(at, scenario.size()), Outline::new(scenario, 0.0).contains(at));
        let found = self.instruments.grip_at(scenario, at, reach);
        self.instruments.selected = match found {
            Some(Grip::Centre(selection, _) | Grip::Rim(selection)) => Some(selection),
            Some(Grip::Tip(index)) => Some(Selection::Force(index)),
            _ => None,
        };
        match self.instruments.tool {
            Tool::Pull if found.is_none() && drags && inside => self.add_force(Some(place)),
            Tool::Hole if found.is_none() && inside => self.add_hole(Some(place)),
            Tool::Cut if found.is_none() && drags => self.instruments.cut = Some([place; 2]),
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

    pub(in crate::app) fn drag_to(&mut self, at: [f64; 2]) {
        let (instruments, scenario) = (&mut self.instruments, &mut self.document.scenario);
        let Some((grip, scale)) = instruments.grip else { return };
        let (size, dx) = (scenario.size(), scenario.domain.width / scenario.lattice.resolution as f64);
        let shifted = |offset: [f64; 2]| tidy([at[0] + offset[0], at[1] + offset[1]], size);
        match grip {
            Grip::Probe => {
                instruments.probe = Some(tidy(at, size))
                    .filter(|point| Outline::new(scenario, 0.0).contains(*point))
                    .or(instruments.probe);
            }
            Grip::Inspect => instruments.inspect = Some(tidy(at, size)),
            Grip::CutEnd(end) => {
                if let Some(ends) = &mut instruments.cut {
                    ends[end] = tidy(at, size);
                }
            }
            // An undo in mid-drag can take away what is held.
            Grip::Tip(index) | Grip::Centre(Selection::Force(index), _) | Grip::Rim(Selection::Force(index)) => {
                let Some(force) = scenario.forces.get_mut(index) else { return };
                match grip {
                    Grip::Centre(_, offset) => force.at = shifted(offset),
                    Grip::Rim(_) => force.radius = round(distance(force.at, at).max(1.01 * dx), 3),
                    _ => force.total = [0, 1].map(|axis| round((at[axis] - force.at[axis]) * scale, 3)),
                }
            }
            Grip::Centre(Selection::Hole(index), _) | Grip::Rim(Selection::Hole(index)) => {
                let Some(hole) = scenario.holes.get_mut(index) else { return };
                if let Grip::Centre(_, offset) = grip {
                    hole.centre = shifted(offset);
                } else {
                    let (least, most) =
                        (1.52 * dx / hole.smallest_radius(), 0.48 * size[0].min(size[1]) / hole.largest_radius());
                    hole.radii = hole.radii.map(|radius| round(radius * hole.level(at).min(most).max(least), 3));
                }
            }
        }
    }
}

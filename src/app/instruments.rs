//! What the pointer does on a picture of the body: pulling, holes, the probe, the cut and the inspector.

use super::App;
use super::settings::Tab;
use crate::analysis::quantity::Quantity;
use crate::figure::colour::Ink;
use crate::figure::field::{force_arrow_scale, forces};
use crate::figure::{GAP, Series, Stroke, Window, maps};
use crate::number::round;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Ellipse, Force, Scenario, Wall};
use crate::solver::Outline;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Tool {
    #[default]
    Pull,
    Hole,
    Probe,
    Cut,
    Inspect,
}

impl Tool {
    pub const ALL: [Self; 5] = [Self::Pull, Self::Hole, Self::Probe, Self::Cut, Self::Inspect];

    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Pull => ("Pull", "Drag on a picture to pull on the solid"),
            Self::Hole => ("Hole", "Drag outwards from a point to cut a hole"),
            Self::Probe => ("Probe", "Click a point to plot its value against the step"),
            Self::Cut => ("Line cut", "Drag a line to plot the values along it"),
            Self::Inspect => ("Inspect", "Click a node to see its populations in one step"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    Force(usize),
    Hole(usize),
}

/// The part of something that the pointer holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Grip {
    /// With the offset from the pointer to the centre.
    Centre(Selection, [f64; 2]),
    Rim(Selection),
    Tip(usize),
    Probe,
    CutEnd(usize),
    Inspect,
}

pub(super) struct Instruments {
    pub tool: Tool,
    pub selected: Option<Selection>,
    /// With the scale of the arrows, which must hold still during a drag.
    grip: Option<(Grip, f64)>,
    pub probe: Option<[f64; 2]>,
    pub cut: Option<[[f64; 2]; 2]>,
    pub inspect: Option<[f64; 2]>,
    /// What the probe and the cut plot.
    pub quantity: Quantity,
    /// Shared by all pictures.
    pub zoom: Option<Window>,
    /// The size of the body that these places belong to.
    size: Option<[f64; 2]>,
}

impl Default for Instruments {
    fn default() -> Self {
        Self {
            tool: Tool::Pull,
            selected: None,
            grip: None,
            probe: None,
            cut: None,
            inspect: None,
            quantity: Quantity::Ux,
            zoom: None,
            size: None,
        }
    }
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A point in the rectangle, with no more digits than a hand can mean.
fn tidy(point: [f64; 2], size: [f64; 2]) -> [f64; 2] {
    let unit = 10f64.powf(size[0].max(size[1]).log10().floor() - 3.0);
    [0, 1].map(|axis| round((point[axis] / unit).round() * unit, 6).clamp(0.0, size[axis]))
}

impl Instruments {
    /// Lets go of whatever an edit or an undo has taken away.
    pub fn fit_to(&mut self, scenario: &Scenario) {
        if self.size.replace(scenario.size()).is_some_and(|size| size != scenario.size()) {
            (self.probe, self.cut, self.inspect, self.zoom) = Default::default();
        }
        self.selected = self.selected.filter(|selection| match *selection {
            Selection::Force(index) => index < scenario.forces.len(),
            Selection::Hole(index) => index < scenario.holes.len(),
        });
    }

    fn arrow_scale(&self, scenario: &Scenario) -> f64 {
        self.grip.map_or_else(|| force_arrow_scale(scenario), |(_, scale)| scale)
    }

    /// What lies under the pointer. `reach` is a few pixels, as a length of the body.
    pub fn grip_at(&self, scenario: &Scenario, at: [f64; 2], reach: f64) -> Option<Grip> {
        let (scale, near) = (self.arrow_scale(scenario), |point: [f64; 2]| distance(point, at) < reach);
        let centre = |selection, centre: [f64; 2]| Grip::Centre(selection, [centre[0] - at[0], centre[1] - at[1]]);
        let marks = [
            (self.probe, Grip::Probe),
            (self.cut.map(|ends| ends[0]), Grip::CutEnd(0)),
            (self.cut.map(|ends| ends[1]), Grip::CutEnd(1)),
        ];
        let mark = marks.into_iter().find(|(point, _)| point.is_some_and(near)).map(|(_, grip)| grip);
        let force = scenario.forces.iter().enumerate().rev().find_map(|(index, force)| match distance(force.at, at) {
            _ if near([0, 1].map(|axis| force.at[axis] + force.total[axis] / scale)) => Some(Grip::Tip(index)),
            away if away < (force.radius - 0.6 * reach).max(reach) => Some(centre(Selection::Force(index), force.at)),
            away => ((away - force.radius).abs() < 0.6 * reach).then_some(Grip::Rim(Selection::Force(index))),
        });
        let hole = scenario.holes.iter().enumerate().rev().find_map(|(index, hole)| {
            match (hole.level(at) - 1.0) * hole.smallest_radius() {
                outside if outside < -(0.7 * reach).min(0.5 * hole.smallest_radius()) => {
                    Some(centre(Selection::Hole(index), hole.centre))
                }
                outside => (outside < 0.7 * reach).then_some(Grip::Rim(Selection::Hole(index))),
            }
        });
        // The measuring tools must be able to reach any point.
        mark.or(force.or(hole).filter(|_| matches!(self.tool, Tool::Pull | Tool::Hole)))
    }

    /// What is drawn over each picture.
    pub fn overlay(&self, scenario: &Scenario) -> Vec<Series> {
        let (scale, dx) = (self.arrow_scale(scenario), scenario.domain.width / scenario.lattice.resolution as f64);
        let mut series = forces(scenario, scale).to_vec();
        let outlined = |points: Vec<[f64; 2]>| {
            [Series::new(Ink::White, points.clone()).weight(2.0).opacity(0.8), Series::new(Ink::Black, points)]
        };
        match self.selected {
            Some(Selection::Force(index)) => series.extend(scenario.forces.get(index).map(|force| {
                let tip = [0, 1].map(|axis| force.at[axis] + force.total[axis] / scale);
                Series::new(Ink::Amber, [force.at, tip]).stroke(Stroke::Dots)
            })),
            Some(Selection::Hole(index)) => {
                series.extend(scenario.holes.get(index).map(|hole| {
                    Series::new(Ink::Amber, (0..=64).map(|n| hole.point(f64::from(n) / 64.0)).chain([GAP])).weight(1.3)
                }));
            }
            None => {}
        }
        series.extend(
            self.cut
                .into_iter()
                .flat_map(|ends| outlined(ends.into()).into_iter().chain(ends.into_iter().flat_map(maps::marker))),
        );
        series.extend(self.probe.into_iter().flat_map(maps::marker));
        series.extend(self.inspect.into_iter().flat_map(|point| {
            let [x, y] = [0, 1].map(|axis| (point[axis].min(scenario.size()[axis] - dx / 2.0) / dx).floor() * dx);
            outlined(vec![[x, y], [x + dx, y], [x + dx, y + dx], [x, y + dx], [x, y]])
        }));
        series
    }

    pub fn release(&mut self) {
        self.grip = None;
    }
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
    pub(super) fn take_up(&mut self, tool: Tool) {
        let (instruments, scenario) = (&mut self.instruments, &self.document.scenario);
        let ([width, height], place) = (scenario.size(), open_place(scenario));
        let off_centre = Some(tidy([0.4 * width, 0.3 * height], scenario.size()))
            .filter(|point| Outline::new(scenario, 0.0).contains(*point));
        match tool {
            Tool::Probe => _ = instruments.probe.get_or_insert(off_centre.unwrap_or(place)),
            Tool::Inspect => _ = instruments.inspect.get_or_insert(off_centre.unwrap_or(place)),
            Tool::Cut => {
                _ = instruments.cut.get_or_insert([0.0, width].map(|x| tidy([x, 0.4 * height], scenario.size())))
            }
            Tool::Pull | Tool::Hole => {}
        }
        (instruments.tool, self.layout.tab) = (tool, Tab::Fields);
    }

    /// Gives up the exact solution, from which the load and some walls followed.
    pub(super) fn drop_exact(&mut self) {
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

    pub(super) fn add_force(&mut self, at: Option<[f64; 2]>) {
        if !self.has_room_for(self.document.scenario.forces.len()) {
            return;
        }
        if self.document.scenario.exact.is_some() {
            self.drop_exact();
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

    pub(super) fn add_hole(&mut self, centre: Option<[f64; 2]>) {
        if !self.has_room_for(self.document.scenario.holes.len()) {
            return;
        }
        let scenario = &mut self.document.scenario;
        // With the traction of the exact solution on it, that solution still holds and its load still balances.
        let follows_exact = scenario.exact.is_some() && scenario.walls().all(Wall::needs_exact);
        if follows_exact {
            self.messages.tell("The hole carries the exact solution's traction, so that solution still holds. Make it free under Walls and holes.");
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

    pub(super) fn delete_selection(&mut self) {
        let scenario = &mut self.document.scenario;
        self.instruments.fit_to(scenario);
        match self.instruments.selected.take() {
            Some(Selection::Force(index)) => _ = scenario.forces.remove(index),
            Some(Selection::Hole(index)) => _ = scenario.holes.remove(index),
            None => {}
        }
    }

    /// The pointer has gone down at a point, to click or, if `drags`, to drag.
    pub(super) fn press(&mut self, at: [f64; 2], reach: f64, drags: bool) {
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

    pub(super) fn drag_to(&mut self, at: [f64; 2]) {
        let (instruments, scenario) = (&mut self.instruments, &mut self.document.scenario);
        let Some((grip, scale)) = instruments.grip else { return };
        let (size, dx) = (scenario.size(), scenario.domain.width / scenario.lattice.resolution as f64);
        let shifted = |offset: [f64; 2]| tidy([at[0] + offset[0], at[1] + offset[1]], size);
        match grip {
            Grip::Probe => {
                instruments.probe = Some(tidy(at, size))
                    .filter(|point| Outline::new(scenario, 0.0).contains(*point))
                    .or(instruments.probe)
            }
            Grip::Inspect => instruments.inspect = Some(tidy(at, size)),
            Grip::CutEnd(end) => instruments.cut.iter_mut().for_each(|ends| ends[end] = tidy(at, size)),
            Grip::Tip(index) => scenario
                .forces
                .iter_mut()
                .skip(index)
                .take(1)
                .for_each(|f| f.total = [0, 1].map(|axis| round((at[axis] - f.at[axis]) * scale, 3))),
            Grip::Centre(Selection::Force(index), offset) => {
                scenario.forces.iter_mut().skip(index).take(1).for_each(|force| force.at = shifted(offset))
            }
            Grip::Centre(Selection::Hole(index), offset) => {
                scenario.holes.iter_mut().skip(index).take(1).for_each(|hole| hole.centre = shifted(offset))
            }
            Grip::Rim(Selection::Force(index)) => scenario
                .forces
                .iter_mut()
                .skip(index)
                .take(1)
                .for_each(|f| f.radius = round(distance(f.at, at).max(1.01 * dx), 3)),
            Grip::Rim(Selection::Hole(index)) => scenario.holes.iter_mut().skip(index).take(1).for_each(|hole| {
                let factor = hole
                    .level(at)
                    .min(0.48 * size[0].min(size[1]) / hole.largest_radius())
                    .max(1.52 * dx / hole.smallest_radius());
                hole.radii = hole.radii.map(|radius| round(radius * factor, 3));
            }),
        }
    }
}

//! What the pointer does on a picture of the body: pulling, holes, the probe, the cut and the inspector.

mod edits;

use crate::analysis::quantity::Quantity;
use crate::figure::colour::Ink;
use crate::figure::field::{force_arrow_scale, forces};
use crate::figure::{GAP, Series, Stroke, Window, maps};
use crate::scenario::Scenario;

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
        series.extend(self.probe.into_iter().flat_map(|at| {
            [(Ink::Black, 2.0), (Ink::Amber, 1.45)]
                .map(|(ink, weight)| Series::new(ink, [at]).stroke(Stroke::Dots).weight(weight))
        }));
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

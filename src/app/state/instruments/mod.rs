//! What the pointer does on a picture of the body: pulling, holes, the probe, the cut and the inspector.

mod edits;

use crate::analysis::quantity::Quantity;
use crate::figure::colour::Ink;
use crate::figure::field::{force_arrow_scale, forces};
use crate::figure::{Series, Stroke, Window, maps};
use crate::geometry::{Rectangle, Segment, Vector};
use crate::scenario::Scenario;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(in crate::app) enum Tool {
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
pub(in crate::app) enum Selection {
    Force(usize),
    Hole(usize),
    Stretch(usize),
}

/// The part of something that the pointer holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) enum Grip {
    /// With the offset from the pointer to the centre.
    Centre(Selection, Vector),
    Rim(Selection),
    Tip(usize),
    Probe,
    CutEnd(usize),
    Inspect,
}

pub(in crate::app) struct Instruments {
    pub tool: Tool,
    pub selected: Option<Selection>,
    /// With the scale of the arrows, which must hold still during a drag.
    grip: Option<(Grip, f64)>,
    pub probe: Option<Vector>,
    pub cut: Option<Segment>,
    pub inspect: Option<Vector>,
    /// What the probe and the cut plot.
    pub quantity: Quantity,
    /// Shared by all pictures.
    pub zoom: Option<Window>,
    /// The rectangle that these places belong to.
    frame: Option<Rectangle>,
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
            frame: None,
        }
    }
}

/// What the pointer does in a picture.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum Pointer {
    /// To click or to drag. `reach` is a few pixels, as a length of the body.
    Press {
        at: Vector,
        reach: f64,
        drags: bool,
    },
    Move(Vector),
    Release,
}

/// A change of the instruments that leaves the scenario alone. `None` takes an instrument away.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum Adjustment {
    Select(Selection),
    Probe(Option<Vector>),
    Cut(Option<Segment>),
    Inspect(Option<Vector>),
    Quantity(Quantity),
    Zoom(Option<Window>),
}

impl Instruments {
    pub fn adjust(&mut self, adjustment: Adjustment) {
        match adjustment {
            Adjustment::Select(selection) => self.selected = Some(selection),
            Adjustment::Probe(at) => self.probe = at,
            Adjustment::Cut(line) => self.cut = line,
            Adjustment::Inspect(at) => self.inspect = at,
            Adjustment::Quantity(quantity) => self.quantity = quantity,
            Adjustment::Zoom(window) => self.zoom = window,
        }
        if matches!(adjustment, Adjustment::Probe(None) | Adjustment::Cut(None) | Adjustment::Inspect(None)) {
            self.tool = Tool::Pull;
        }
    }

    /// Lets go of whatever an edit or an undo has taken away.
    pub fn fit_to(&mut self, scenario: &Scenario) {
        if self.frame.replace(scenario.rectangle()).is_some_and(|frame| frame != scenario.rectangle()) {
            self.probe = None;
            self.cut = None;
            self.inspect = None;
            self.zoom = None;
        }
        self.selected = self.selected.filter(|selection| match *selection {
            Selection::Force(index) => index < scenario.forces.len(),
            Selection::Hole(index) => index < scenario.holes.len(),
            Selection::Stretch(index) => index < scenario.stretches.len(),
        });
    }

    fn arrow_scale(&self, scenario: &Scenario) -> f64 {
        self.grip.map_or_else(|| force_arrow_scale(scenario), |(_, scale)| scale)
    }

    /// What lies under the pointer. `reach` is a few pixels, as a length of the body.
    pub fn grip_at(&self, scenario: &Scenario, at: Vector, reach: f64) -> Option<Grip> {
        let marks = [
            (self.probe, Grip::Probe),
            (self.cut.map(|line| line.from), Grip::CutEnd(0)),
            (self.cut.map(|line| line.to), Grip::CutEnd(1)),
        ];
        let mark = marks.into_iter().find(|(point, _)| point.is_some_and(|point| point.distance(at) < reach));
        // The measuring tools must be able to reach any point.
        let edits_the_body = matches!(self.tool, Tool::Pull | Tool::Hole);
        let in_the_body = || self.force_at(scenario, at, reach).or_else(|| hole_at(scenario, at, reach));
        mark.map(|(_, grip)| grip).or_else(|| edits_the_body.then(in_the_body)?)
    }

    fn force_at(&self, scenario: &Scenario, at: Vector, reach: f64) -> Option<Grip> {
        let scale = self.arrow_scale(scenario);
        scenario.forces.iter().enumerate().rev().find_map(|(index, force)| {
            let away = force.at.distance(at);
            if (force.at + force.total / scale).distance(at) < reach {
                Some(Grip::Tip(index))
            } else if away < (force.radius - 0.6 * reach).max(reach) {
                Some(Grip::Centre(Selection::Force(index), force.at - at))
            } else {
                ((away - force.radius).abs() < 0.6 * reach).then_some(Grip::Rim(Selection::Force(index)))
            }
        })
    }

    /// What is drawn over each picture.
    pub fn overlay(&self, scenario: &Scenario) -> Vec<Series> {
        let scale = self.arrow_scale(scenario);
        let mut series = forces(scenario, scale).to_vec();
        series.extend(self.selected.and_then(|selection| highlight(scenario, selection, scale)));
        if let Some(Segment { from, to }) = self.cut {
            series.extend(outlined(&[from, to]));
            series.extend([from, to].into_iter().flat_map(|end| maps::marker(end.into())));
        }
        if let Some(at) = self.probe {
            let dot = |ink, weight| Series::new(ink, [at]).stroke(Stroke::Dots).weight(weight);
            series.extend([dot(Ink::Black, 2.0), dot(Ink::Amber, 1.45)]);
        }
        if let Some(point) = self.inspect {
            let frame = scenario.rectangle();
            let dx = scenario.spacing();
            let cell = ((point - frame.origin).min(frame.size - dx / 2.0) / dx).floor();
            let [a, b, c, d] = Rectangle { origin: frame.origin + cell * dx, size: Vector::splat(dx) }.corners();
            series.extend(outlined(&[a, b, c, d, a]));
        }
        series
    }
}

fn hole_at(scenario: &Scenario, at: Vector, reach: f64) -> Option<Grip> {
    let near =
        scenario.holes.iter().enumerate().rev().filter(|(_, hole)| hole.shape.bounds().grown(reach).contains(at));
    let mut grips = near.filter_map(|(index, hole)| {
        let outside = hole.shape.clearance(at);
        if outside < -(0.7 * reach).min(0.25 * hole.shape.thickness()) {
            Some(Grip::Centre(Selection::Hole(index), hole.shape.centre() - at))
        } else {
            (outside < 0.7 * reach).then_some(Grip::Rim(Selection::Hole(index)))
        }
    });
    grips.next()
}

fn highlight(scenario: &Scenario, selection: Selection, arrow_scale: f64) -> Option<Series> {
    Some(match selection {
        Selection::Force(index) => {
            let force = scenario.forces.get(index)?;
            Series::new(Ink::Amber, [force.at, force.at + force.total / arrow_scale]).stroke(Stroke::Dots)
        }
        Selection::Hole(index) => {
            let facets = scenario.holes.get(index)?.shape.sketch();
            Series::new(Ink::Amber, facets.iter().chain(facets.first()).map(|facet| facet.line.from)).weight(1.3)
        }
        Selection::Stretch(index) => {
            let Segment { from, to } = scenario.stretches.get(index)?.line;
            Series::new(Ink::Amber, [from, to]).stroke(Stroke::SolidWithDots).weight(1.3)
        }
    })
}

/// A line that shows on any colour.
fn outlined(points: &[Vector]) -> [Series; 2] {
    let line = |ink| Series::new(ink, points.iter().copied());
    [line(Ink::White).weight(2.0).opacity(0.8), line(Ink::Black)]
}

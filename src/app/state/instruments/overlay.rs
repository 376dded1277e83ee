//! What the instruments draw over each picture.

use super::handles::RadiusHandle;
use super::handles::contour_keys;
use super::{DragHandle, Instruments, Selection};
use crate::figure::body::field::forces;
use crate::figure::plots::maps;
use crate::figure::render::colour::Ink;
use crate::figure::{Label, Series, Stroke};
use crate::geometry::{Rectangle, Segment, Vector};
use crate::key::{ContourKey, WallKey};
use crate::scenario::Scenario;

/// A polygon with more corners than this approximates a curve. It gets no handles, since they would hide it.
const MOST_HANDLES: usize = 60;

impl Instruments {
    pub fn overlay(&self, scenario: &Scenario) -> Vec<Series> {
        let scale = self.arrow_scale(scenario);
        let mut series = forces(scenario, scale).to_vec();
        if self.tool.edits_the_body() {
            series.extend(handles(scenario));
            if let Some(Selection::Corner(key, index)) = self.selected
                && let Some(handle) = RadiusHandle::of(scenario, key, index)
            {
                series.push(
                    Series::new(Ink::Amber, [scenario.corners(key)[index], handle.at])
                        .stroke(Stroke::Dashed)
                        .weight(0.6),
                );
                series.extend(maps::marker(handle.at.into()));
            }
        }
        series.extend(self.selected.map(|selection| highlight(scenario, selection, scale)));
        if let Some(Segment { from, to }) = scenario.cut {
            series.extend(outlined(&[from, to]));
            series.extend([from, to].into_iter().flat_map(|end| maps::marker(end.into())));
        }
        if let Some(DragHandle::Pluck(Segment { from, to })) = self.held() {
            series.extend(outlined(&[from, to]));
            series.extend(maps::marker(to.into()));
        }
        series.extend(scenario.probes.iter().copied().flat_map(probe_mark));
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

fn probe_mark(at: Vector) -> [Series; 2] {
    let dot = |ink, weight| Series::new(ink, [at]).stroke(Stroke::Dots).weight(weight);
    [dot(Ink::Black, 2.0), dot(Ink::Amber, 1.45)]
}

pub(in crate::app) fn segment_marks(scenario: &Scenario) -> Series {
    let ends = scenario.segments.iter().flat_map(|segment| [segment.line.from, segment.line.to, Vector::NAN]);
    Series::new(Ink::Amber, ends).stroke(Stroke::SolidWithDots)
}

fn handles(scenario: &Scenario) -> [Series; 2] {
    let polygons = contour_keys(scenario).map(|key| scenario.corners(key));
    let corners: Vec<Vector> = polygons.filter(|corners| corners.len() <= MOST_HANDLES).flatten().collect();
    let dots = |ink, weight| Series::new(ink, corners.iter().copied()).stroke(Stroke::Dots).weight(weight);
    [dots(Ink::Black, 1.1), dots(Ink::White, 0.75)]
}

impl Selection {
    /// The line that highlights the selection. For a corner, it is a single point.
    pub fn trace(self, scenario: &Scenario) -> Vec<Vector> {
        let ends = |line: Segment| vec![line.from, line.to];
        let rim = |key: ContourKey| {
            let facets = scenario.contour(key)?.shape.sketch();
            Some(facets.iter().chain(facets.first()).map(|facet| facet.line.from).collect())
        };
        let found = match self {
            Self::Force(index) => scenario.forces.get(index).map(|force| vec![force.at]),
            Self::Hole(index) => rim(ContourKey::Hole(index)),
            Self::Region(index) => rim(ContourKey::Region(index)),
            Self::Wall(WallKey::Rim(key)) => rim(key),
            Self::Wall(key) => scenario.line_of(key).map(ends),
            Self::Segment(index) => scenario.line_of(WallKey::Segment(index)).map(ends),
            Self::Corner(key, index) => scenario.corners(key).get(index).map(|corner| vec![*corner]),
        };
        found.unwrap_or_default()
    }

    /// The corners of the selected polygon, as the side panel and the messages number them.
    pub fn numbers(self, scenario: &Scenario) -> Vec<Label> {
        let Some(key) = self.contour().filter(|key| scenario.contour(*key).is_some()) else { return Vec::new() };
        let corners = scenario.corners(key);
        if corners.len() > MOST_HANDLES {
            return Vec::new();
        }
        let label = |(index, corner): (usize, &Vector)| Label {
            at: (*corner).into(),
            text: (index + 1).to_string(),
            ink: Ink::Black,
            anchor: [-0.9, 1.4],
        };
        corners.iter().enumerate().map(label).collect()
    }
}

fn highlight(scenario: &Scenario, selection: Selection, arrow_scale: f64) -> Series {
    let mut trace = selection.trace(scenario);
    if let Selection::Force(index) = selection {
        trace.extend(scenario.forces.get(index).map(|force| force.at + force.total / arrow_scale));
    }
    let line = Series::new(Ink::Amber, trace);
    match selection {
        Selection::Force(_) => line.stroke(Stroke::Dots),
        Selection::Corner(..) => line.stroke(Stroke::Dots).weight(1.5),
        Selection::Hole(_) | Selection::Region(_) => line.weight(1.3),
        Selection::Wall(_) => line.weight(2.0),
        Selection::Segment(_) => line.stroke(Stroke::SolidWithDots).weight(1.3),
    }
}

/// A line that shows on any colour.
fn outlined(points: &[Vector]) -> [Series; 2] {
    let line = |ink| Series::new(ink, points.iter().copied());
    [line(Ink::White).weight(2.0).opacity(0.8), line(Ink::Black)]
}

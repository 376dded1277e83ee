//! Plots, each with the table of its numbers.

use std::ops::Range;

use super::sheet::Sheet;
use super::table::CsvTable;
use crate::analysis::cell::MixtureBounds;
use crate::analysis::magnify::Magnification;
use crate::analysis::probes::history::History;
use crate::analysis::probes::profile;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::Section;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::stability::maps::{AccuracyMap, ErrorConstant};
use crate::analysis::stability::parameters::MapRange;
use crate::figure::Figure;
use crate::figure::plots::cell;
use crate::figure::plots::charts;
use crate::figure::plots::charts::CutQuantity;
use crate::figure::plots::maps;
use crate::figure::plots::timeline::Timeline;
use crate::figure::plots::wave_charts;
use crate::geometry::{Segment, Vector};
use crate::scheme::SchemeSettings;
use crate::solver::Ability;

pub(crate) fn history(snapshot: &Snapshot, history: &History) -> Sheet {
    let problem = &snapshot.problem;
    if problem.scenario.is_dynamic() {
        let figures = wave_charts::histories(problem, history);
        return Sheet { figures, table: Some(CsvTable::history(history)), ..Sheet::default() }
            .about(snapshot.scenario());
    }
    let figure = charts::history(history, &[], snapshot.problem.origin(), Timeline::default(), 0.0);
    Sheet::of(figure, CsvTable::history(history)).about(snapshot.scenario())
}

/// There is at least one probe. Statics plots only the first.
pub(crate) fn probe_figure(snapshot: &Snapshot, history: &History, probes: &[Vector], quantity: Quantity) -> Figure {
    let at = probes[0];
    if snapshot.problem.scenario.is_dynamic() && probes.len() > 1 {
        return wave_charts::record_section(&snapshot.problem, history, probes, quantity);
    }
    if snapshot.problem.scenario.is_dynamic() {
        return wave_charts::seismogram(&snapshot.problem, history, &history.sources(&snapshot.problem), at, quantity);
    }
    let exact = snapshot.reference().map(|exact| snapshot.stencil(at).values(exact));
    charts::probe(history, at, exact, quantity, &snapshot.problem.scenario.material)
}

pub(crate) fn probe(snapshot: &Snapshot, history: &History, probes: &[Vector], quantity: Quantity) -> Sheet {
    Sheet::of(probe_figure(snapshot, history, probes, quantity), CsvTable::probe(history)).about(snapshot.scenario())
}

/// The resultants on a cut, for a static body with walls.
pub(crate) fn section(snapshot: &Snapshot, line: Segment) -> Option<Section> {
    snapshot.problem.scenario.can(Ability::Reactions).then(|| Section::of(snapshot, line))?
}

pub(crate) fn cut(snapshot: &Snapshot, line: Segment, plotted: CutQuantity) -> Sheet {
    let scenario = snapshot.scenario();
    let points = profile::cut(snapshot, line);
    let figure = charts::cut(&points, plotted, section(snapshot, line).as_ref(), &scenario.material);
    Sheet::of(figure, CsvTable::cut(&points, &scenario.material)).about(scenario)
}

/// The table has every hole asked for, and the picture the first nine.
pub(crate) fn hole_edges(snapshot: &Snapshot, holes: Range<usize>) -> Sheet {
    let edges: Vec<_> = holes.map(|hole| (hole, profile::hole_edge(snapshot, hole))).collect();
    let figures = edges
        .iter()
        .take(9)
        .map(|(hole, points)| charts::hole_edge(points, *hole, snapshot.scenario().material.units))
        .collect();
    let table = CsvTable::stacked(
        "hole",
        edges.iter().map(|(hole, points)| ((hole + 1).to_string(), CsvTable::hole_edge(points))),
    );
    Sheet { figures, table: Some(table), ..Sheet::default() }.about(snapshot.scenario())
}

/// `None` unless the problem is a unit cell.
pub(crate) fn cell(snapshot: &Snapshot) -> Option<Sheet> {
    let stiffness = snapshot.problem.cell()?.stiffness;
    let figure =
        cell::young_by_direction(stiffness, &MixtureBounds::of(&snapshot.problem), snapshot.scenario().material.units);
    Some(Sheet::of(figure, CsvTable::cell(stiffness)).about(snapshot.scenario()))
}

pub(crate) fn accuracy_maps(
    scheme_settings: &SchemeSettings,
    measures: &[ErrorConstant],
    region: MapRange,
    cells: usize,
) -> Sheet {
    let maps: Vec<_> =
        measures.iter().map(|measure| AccuracyMap::new(scheme_settings, *measure, region, cells)).collect();
    let figures = maps.iter().map(|map| maps::accuracy(map, &[])).collect();
    Sheet {
        figures,
        caption: scheme_settings.rates_caption(),
        table: Some(CsvTable::accuracy(&maps)),
        ..Sheet::default()
    }
}

/// `None` unless the place is a singular corner, and is complete.
pub(crate) fn near_the_corner(place: &Magnification) -> Option<Figure> {
    let corner = place.is_checked().then_some(place.corner()?)?;
    Some(charts::near_a_corner(
        &place.stress_near_the_corner(),
        corner.exponent,
        place.snapshot().scenario().material.units,
    ))
}

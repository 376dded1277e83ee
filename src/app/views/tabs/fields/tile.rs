//! A tile shows one number beside the pictures. This file also has the tiles that statics and waves share.

use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::corners::Singularity;
use crate::app::state::solver::RunReport;
use crate::figure::render::colour::Ink;
use crate::geometry::Vector;
use crate::number::{typeset, typeset_point};
use crate::scenario::Dimension;
use crate::solver::{Errors, ReferenceKind};
use crate::uncertain::Reading;

/// The significant digits of a number whose uncertainty is not known.
pub(super) const UNCHECKED_DIGITS: usize = 2;

pub(super) struct AnswerTile {
    pub name: String,
    pub value: String,
    pub ink: Ink,
    pub note: String,
    pub meaning: String,
    /// The value as a plain number, with its uncertainty, for a spreadsheet.
    pub reading: Option<(f64, Option<f64>)>,
    /// Whether it has the button that magnifies the peak.
    pub offers_to_magnify: bool,
}

impl AnswerTile {
    pub fn new(name: impl Into<String>, value: impl Into<String>, note: impl Into<String>, meaning: &str) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            ink: Ink::Text,
            note: note.into(),
            meaning: meaning.to_owned(),
            reading: None,
            offers_to_magnify: false,
        }
    }

    pub fn inked(self, ink: Ink) -> Self {
        Self { ink, ..self }
    }

    pub fn reading(self, value: f64, uncertainty: Option<f64>) -> Self {
        Self { reading: Some((value, uncertainty)), ..self }
    }
}

pub(super) fn with_unit(report: &RunReport, number: String, dimension: Dimension) -> String {
    report.snapshot.problem.scenario.material.units.after(number, dimension)
}

/// Such as "at (50, 0) mm".
pub(super) fn place(report: &RunReport, at: Vector) -> String {
    format!("at {}", with_unit(report, typeset_point(at, 3), Dimension::Length))
}

/// Formats a value that has no error estimate. A static periodic body needs no "≈": its errors are shown beside it.
pub(super) fn unchecked(report: &RunReport, value: f64) -> String {
    if (report.snapshot.problem.scenario.has_walls() || report.is_of_waves()) && value != 0.0 {
        format!("≈ {}", typeset(value, UNCHECKED_DIGITS))
    } else {
        typeset(value, 3)
    }
}

pub(super) fn written(report: &RunReport, reading: Reading, dimension: Dimension) -> String {
    match reading {
        Reading::Checked(found) => with_unit(report, found.typeset(), dimension),
        Reading::Unchecked(value) => with_unit(report, unchecked(report, value), dimension),
        Reading::Infinite => "infinite in theory".to_owned(),
        Reading::Undefined => "none".to_owned(),
    }
}

pub(super) fn singular_peak(name: String, report: &RunReport, stress: f64, corner: Singularity) -> AnswerTile {
    let meaning = format!(
        "In linear elasticity the stress at {} {} is infinite. Each finer lattice shows more of it, so this number says \
         nothing about strength. Probe the stress a little away from there.",
        corner.kind.in_words(),
        typeset_point(corner.at, 3)
    );
    let value = format!("{} on this lattice", with_unit(report, typeset(stress, UNCHECKED_DIGITS), Dimension::Stress));
    AnswerTile::new(name, value, "infinite in theory", &meaning).reading(stress, None)
}

pub(super) fn error_tiles(errors: &Errors, origin: ReferenceKind) -> [AnswerTile; 2] {
    let meaning = format!(
        "Against the {}, relative to its size. L2 is the root mean square over the nodes, and L∞ the worst node.",
        origin.label()
    );
    let tile = |name: &str, [mean, worst]: [Norm; 2]| {
        let written = |norm: Norm| typeset(norm.of(errors, None).unwrap_or(f64::NAN), 3);
        AnswerTile::new(
            format!("Error of {name}, L2"),
            written(mean),
            format!("worst node {}", written(worst)),
            &meaning,
        )
        .reading(mean.of(errors, None).unwrap_or(f64::NAN), None)
    };
    [tile("u", [Norm::DisplacementL2, Norm::DisplacementMax]), tile("σ", [Norm::StressL2, Norm::StressMax])]
}

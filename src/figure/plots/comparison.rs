//! One error of several studies on one plot, each with its colour and its order.

use super::studies::{Abscissa, add_reference_slopes, axes_of, not_steady, sorted};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, OrderFit, fit};
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, Series, Stroke};
use crate::scheme::Scheme;
use crate::solver::Status;

pub(crate) const INK_OF_ELEMENTS: Ink = Ink::Red;

/// A study as it is plotted.
pub(crate) struct ComparedStudy<'a> {
    pub name: String,
    pub ink: Ink,
    pub rows: &'a [LatticeResult],
    /// The scheme has fourth order only for solutions without mixed derivatives.
    pub needs_the_special_case: bool,
}

pub(crate) fn ink_of_scheme(scheme: Scheme) -> Ink {
    match scheme {
        Scheme::Standard => Ink::Orange,
        Scheme::Improved => Ink::Blue,
        Scheme::FourthOrder => Ink::Purple,
        Scheme::GeneralFourthOrder => Ink::Green,
    }
}

/// The norms of the finite elements that stand beside one of the lattice, with their names.
fn of_elements(norm: Norm) -> &'static [(Norm, &'static str)] {
    match norm {
        Norm::DisplacementL2 => &[(Norm::FemDisplacement, "finite elements")],
        Norm::StressL2 => &[
            (Norm::FemStressAtGaussPoints, "elements, at Gauss points"),
            (Norm::FemStressAtCentres, "elements, at centres"),
        ],
        _ => &[],
    }
}

/// `present` are the rows of the present study, which has the finite elements if there are any.
pub(crate) fn figure(studies: &[ComparedStudy], present: &[LatticeResult], norm: Norm, against: Abscissa) -> Figure {
    let mut figure = axes_of(present, against, &format!("Error of {}", norm.label()));
    let point = |row: &LatticeResult, norm: Norm| Some([against.of(row, norm)?, row.norm(norm)?]);
    let curve = |name: &str, ink: Ink, rows: &[LatticeResult], norm: Norm| {
        let points =
            sorted(rows.iter().filter(|row| row.is_steady_in(norm)).filter_map(|row| point(row, norm)).collect());
        let with_order = |fit: OrderFit| format!("{name}: {} {:.2}", fit.name_of_slope(), fit.slope);
        let stroke = if norm == Norm::FemStressAtCentres { Stroke::DashedWithDots } else { Stroke::SolidWithDots };
        let series = Series::new(ink, points).named(fit(rows, norm).map_or(name.to_owned(), with_order));
        Some(series.stroke(stroke).weight(1.3)).filter(|series| !series.points.is_empty())
    };
    let mut curves: Vec<(&[LatticeResult], Norm)> = Vec::new();
    for study in studies {
        let falls_short = study.needs_the_special_case && fit(study.rows, norm).is_some_and(|fit| fit.slope < 3.0);
        let remark = if falls_short { ", outside its case" } else { "" };
        let series = curve(&study.name, study.ink, study.rows, norm);
        figure.series.extend(series.map(|series| Series { name: format!("{}{remark}", series.name), ..series }));
        curves.push((study.rows, norm));
    }
    for (norm, name) in of_elements(norm) {
        figure.series.extend(curve(name, INK_OF_ELEMENTS, present, *norm));
        curves.push((present, *norm));
    }
    let all_rows = studies.iter().flat_map(|study| study.rows);
    let unsettled = all_rows.filter(|row| !row.is_settled && row.status != Status::Diverged);
    figure.series.extend(not_steady(unsettled.filter_map(|row| point(row, norm)).collect()));
    if against == Abscissa::Spacing {
        add_reference_slopes(&mut figure, &curves);
    }
    figure
}

//! The table of a convergence study, with its notes and warnings.

use egui::{Grid, RichText, ScrollArea, Ui};

use crate::analysis::convergence::monitored::MonitoredQuantity;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, Study, fit, origin, pairwise_order};
use crate::app::state::analyses::study::StudyResult;
use crate::app::views::ViewContext;
use crate::app::widgets::symbol;
use crate::number::{grouped, typeset};
use crate::scenario::{ETilde, Material};
use crate::solver::{ReferenceKind, Status};

const LINE: f32 = 18.0;
const NOTE_ON_THE_STRESS_OF_ELEMENTS: &str = "The stress of bilinear elements is of first order at the Gauss points, \
    where the paper measures it. At their centres the errors cancel, and it is of second order, as at the nodes of the lattice.";
const NOTE_ON_SUPERCONVERGENCE: &str = "Without mixed derivatives, bilinear elements act as in one dimension, where their \
    nodes are exact. Only the quadrature of the load is left, which is of fourth order.";
const SINGULAR_NOTE: &str =
    "The true stress is infinite at a corner, so σ converges slowly in L2, and not at all in L∞.";

fn has_fem(outcome: &StudyResult) -> bool {
    outcome.study.rows.iter().any(|row| row.fem.is_some())
}

pub(super) fn height(outcome: &StudyResult) -> f32 {
    let lines = outcome.study.resolutions.len() + 2;
    LINE * lines as f32 + 12.0
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, outcome: &StudyResult) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        // If the columns do not all fit, the L∞ norms are left out. They can still be plotted.
        let mut norms = Norm::listed(has_fem(outcome));
        if ui.available_width() < 170.0 + 135.0 * norms.len() as f32 {
            norms.retain(|norm| !norm.is_maximum());
        }
        let monitored = view.state.study.monitored(view.state.scenario(), &view.state.instruments);
        let material = &view.state.scenario().material;
        ScrollArea::horizontal().show(ui, |ui| table(ui, &outcome.study.rows, &norms, monitored, material));
    });
}

/// The one thing that most needs saying about the plot.
pub(super) fn notes(view: &ViewContext, ui: &mut Ui, outcome: &StudyResult) {
    let warnings = warnings(view, outcome).join(" ");
    let text = if warnings.is_empty() {
        RichText::new(remark(view, outcome)).weak()
    } else {
        RichText::new(warnings).color(ui.visuals().warn_fg_color)
    };
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| ui.label(text.small()));
}

fn remark(view: &ViewContext, outcome: &StudyResult) -> String {
    let rows = &outcome.study.rows;
    let norm = view.state.study.norm;
    if has_fem(outcome) && norm == Norm::StressL2 {
        return NOTE_ON_THE_STRESS_OF_ELEMENTS.to_owned();
    }
    if norm == Norm::DisplacementL2 && fit(rows, Norm::FemDisplacement).is_some_and(|fit| fit.slope > 3.5) {
        return NOTE_ON_SUPERCONVERGENCE.to_owned();
    }
    let basis = match origin(rows) {
        Some(ReferenceKind::Extrapolated) => "With no exact solution, the errors are estimates.",
        Some(ReferenceKind::Finest) => "The errors are differences from the finest lattice.",
        _ => "An error in proportion to a power of Δx is a straight line here, and its slope is the order.",
    };
    let is_singular = rows.iter().any(|row| row.peak_is_singular);
    format!("{basis} {}", if is_singular { SINGULAR_NOTE } else { "Click a point to use its N." })
}

fn warnings(view: &ViewContext, outcome: &StudyResult) -> Vec<String> {
    let rows = &outcome.study.rows;
    let unstable = rows.iter().any(|row| !row.stable).then(|| {
        if view.state.scenario().is_dynamic() {
            "Unstable: keep the Courant number below 0.5."
        } else {
            "Unstable: no run reaches the steady state."
        }
        .to_owned()
    });
    let of_other = |other: &Study| {
        let name = other.scenario.lattice.scheme.variant().label;
        let e_tilde = other.scenario.lattice.e_tilde;
        if other.resolutions.is_empty() {
            Some(format!("The {name} scheme has no stable relaxation times at this ν."))
        } else if other.rows.iter().any(|row| !row.stable) {
            Some(format!("The {name} scheme is unstable here: no run reaches its steady state."))
        } else if let (ETilde::Value(own), ETilde::Value(typed)) = (e_tilde, view.state.scenario().lattice.e_tilde) {
            (own != typed).then(|| format!("The {name} scheme cannot have this Ẽ, and has {}.", typeset(own, 4)))
        } else {
            None
        }
    };
    let failures =
        outcome.study.failures.iter().map(|(n, error)| format!("N = {n} is left out. {}.", error.in_words()));
    let of_waves = rows.last().filter(|row| row.time.is_some()).into_iter().flat_map(|row| row.notices.clone());
    unstable.into_iter().chain(outcome.others.iter().filter_map(of_other)).chain(of_waves).chain(failures).collect()
}

fn table(ui: &mut Ui, rows: &[LatticeResult], norms: &[Norm], monitored: MonitoredQuantity, material: &Material) {
    let has_steps = rows.iter().any(|row| row.steps.is_some());
    Grid::new("study").striped(true).min_row_height(LINE - 1.0).spacing([16.0, 1.0]).show(ui, |ui| {
        ui.weak("N");
        for norm in norms {
            ui.weak(norm.label()).on_hover_text("The relative error. In brackets, the order from the lattice before");
        }
        symbol(
            ui,
            &material.units.label(monitored.symbol(), monitored.dimension()),
            &crate::figure::render::text::plain(&monitored.label()),
        );
        if has_steps {
            ui.weak("steps");
        }
        ui.end_row();
        for (index, row) in rows.iter().enumerate() {
            ui.label(row.resolution.to_string());
            for norm in norms {
                error_cell(ui, row, *norm, pairwise_order(rows, index, *norm));
            }
            let value = if row.is_settled { monitored.value(row, material) } else { None };
            ui.label(value.map_or("–".to_owned(), |value| typeset(value, 5)));
            if let Some(steps) = row.steps {
                ui.label(grouped(steps));
            }
            ui.end_row();
        }
        if origin(rows) == Some(ReferenceKind::Finest) {
            symbol(
                ui,
                "slope",
                "That of each line. It is steeper than the order, since the finest lattice has an error too",
            );
        } else {
            symbol(ui, "order", "The fitted power of Δx: the slope of each line");
        }
        for norm in norms {
            ui.strong(fit(rows, *norm).map_or("–".to_owned(), |fit| format!("{:.2}", fit.slope).replace('-', "−")));
        }
        ui.end_row();
    });
}

fn error_cell(ui: &mut Ui, row: &LatticeResult, norm: Norm, pairwise: Option<f64>) {
    let decimals = if row.needs_other_lattices() { 1 } else { 3 };
    let pairwise = pairwise.map(|order| format!("  ({order:.2})")).unwrap_or_default();
    let text = format!("{:.decimals$e}{pairwise}", row.norm(norm).unwrap_or(f64::NAN)).replace('-', "−");
    match row.status {
        Status::Diverged if norm.is_of_lattice() => ui.colored_label(ui.visuals().error_fg_color, "blew up"),
        _ if !row.is_steady_in(norm) => ui
            .colored_label(ui.visuals().warn_fg_color, row.exclusion_reason())
            .on_hover_text("The run was cut short, so it is left out of the fit. Raise the step limit"),
        _ if row.counts_in_fit(norm) => ui.label(text),
        _ if row.is_reference() => {
            ui.weak("reference").on_hover_text("The other lattices are measured against this one")
        }
        _ => ui.weak(text).on_hover_text("At round-off: left out of the fit"),
    };
}

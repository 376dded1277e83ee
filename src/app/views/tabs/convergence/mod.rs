//! The Convergence tab: one error of each scheme against the lattice. Pictures, a monitored quantity and a table unfold.

mod table;
mod toolbar;

use egui::{Rect, RichText, Ui};

use super::cases::{self, CaseRow, PROGRESS_WIDTH};
use super::fields::probe;
use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::LatticeResult;
use crate::app::command::Command;
use crate::app::state::analyses::study::{MonitorChoice, StudyChoice, StudyPart};
use crate::app::state::background::freshness::Freshness;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::ShownFigure;
use crate::app::widgets::{columns, within};
use crate::export::table::CsvTable;
use crate::figure::PlotAxis;
use crate::key::capitalised;
use crate::number::typeset;
use crate::solver::Ability;
use crate::uncertain::Uncertain;

/// Under the plot, for two lines of notes.
const NOTES_HEIGHT: f32 = 32.0;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.scope(|ui| toolbar::show(view, ui));
    let rect = ui.available_rect_before_wrap();
    view.dimmed_if_stale(Computation::Study, ui, |ui| results(view, ui));
    let corner = Rect::from_min_max(rect.max - egui::vec2(PROGRESS_WIDTH, NOTES_HEIGHT), rect.max);
    let study = &view.state.study;
    let start_again = || Command::Study(StudyChoice::StartAgain);
    within(ui, "progress", corner, |ui| {
        ui.horizontal(|ui| cases::progress(view, ui, study.job.task(), study.freshness(), start_again));
    });
}

fn results(view: &ViewContext, ui: &mut Ui) {
    let study = &view.state.study;
    let mut rect = ui.available_rect_before_wrap();
    let Some(outcome) = study.job.latest().filter(|outcome| !outcome.study.rows.is_empty()) else {
        ui.centered_and_justified(|ui| ui.weak(why_empty(view)));
        return;
    };
    let shows = |part: StudyPart| study.shows(part, view.state.scenario());
    if shows(StudyPart::Pictures) {
        let (top, rest) = rect.split_top_bottom_at_y(rect.top() + cases::height(view, rect));
        let lattices = CaseRow {
            pictures: study.strip.latest().map_or(&[], Vec::as_slice),
            present: Some(view.state.scenario().resolution() as f64),
            has_a_menu: true,
            can_zoom: true,
            subject: ExportSubject::Strip,
            pick: |resolution| Command::SetResolution(resolution as usize),
        };
        cases::show(view, ui, top, &lattices);
        rect = rest;
    }
    let height_of_table = if shows(StudyPart::Table) { table::height(outcome).min(0.36 * rect.height()) } else { 0.0 };
    let (upper, lower) = rect.split_top_bottom_at_y(rect.bottom() - NOTES_HEIGHT - height_of_table);
    if shows(StudyPart::Limit) {
        let [left, right] = columns(upper, [1.0; 2]);
        errors(view, ui, left);
        monitored(view, ui, right);
    } else {
        errors(view, ui, upper);
    }
    let (numbers, notes) = lower.split_top_bottom_at_y(lower.bottom() - NOTES_HEIGHT);
    // Until the study is complete, its progress stands there.
    if study.freshness() == Freshness::Current {
        within(ui, "notes", notes, |ui| table::notes(view, ui, outcome));
    }
    if shows(StudyPart::Table) {
        view.copy_menu(ui, numbers, "Table of the study", || CsvTable::study(&outcome.study.rows));
        within(ui, "table", numbers, |ui| table::show(view, ui, outcome));
    }
}

fn why_empty(view: &ViewContext) -> String {
    let job = &view.state.study.job;
    if job.task().is_some() {
        return "Solving the first lattice…".to_owned();
    }
    let Some(outcome) = job.latest() else { return CANCELLED.to_owned() };
    match (&outcome.refusal, outcome.study.failures.last()) {
        (Some(refusal), _) => format!("This scenario has no study yet. {}.", refusal.in_words()),
        (_, Some((resolution, error))) => {
            format!("No lattice could be solved. At N = {resolution}: {}.", error.in_words())
        }
        _ => CANCELLED.to_owned(),
    }
}

const CANCELLED: &str = "The study was cancelled before its first lattice.";

fn errors(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let against = view.state.study.against;
    let figure = view.state.convergence_figure();
    let axis = figure.axes[0].clone();
    let shown = view.painter.plot(ui, rect, "Convergence plot", figure, |_| {});
    pick_lattice(view, &shown, &axis, |row| against.of(row, Norm::DisplacementL2).unwrap_or(f64::NAN));
    view.export_menu(&shown.response, ExportSubject::Study);
}

fn monitored(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let state = view.state;
    let monitored = state.study.monitored(state.scenario(), &state.instruments);
    let rows = state.study.rows();
    let material = &state.scenario().material;
    let verdict = if matches!(monitored, MonitoredQuantity::At(..))
        && rows.iter().all(|row| monitored.value(row, material).is_none())
        && state.study.job.task().is_none()
    {
        "The probe lies outside the body.".to_owned()
    } else {
        conclusion_on(view, monitored, monitored.trend(rows, material))
    };
    let (choices, rest) = rect.split_top_bottom_at_y(rect.top() + 24.0);
    let (plot, conclusion) = rest.split_top_bottom_at_y(rest.bottom() - 48.0);
    let row = within(ui, "follow", choices, |ui| ui.horizontal(|ui| choose_monitored(view, ui)));
    view.mark(ui, Control::Follow, row.response.rect);
    within(ui, "limit", conclusion, |ui| ui.add(egui::Label::new(RichText::new(verdict).strong()).wrap()));
    let figure = state.monitored_figure();
    let axis = figure.axes[0].clone();
    let shown = view.painter.plot(ui, plot, "Chosen value on each lattice", figure, |ui| {
        if matches!(monitored, MonitoredQuantity::At(..)) {
            probe::menu(view, ui, true);
        }
    });
    pick_lattice(view, &shown, &axis, |row| row.resolution as f64);
    view.export_menu(&shown.response, ExportSubject::Monitored);
}

/// The text below the plot. For a body with walls it quotes the uncertainty from the Fields tab, so that each number
/// has only one uncertainty. The study adds the extrapolated limit.
fn conclusion_on(view: &ViewContext, monitored: MonitoredQuantity, trend: ConvergenceTrend) -> String {
    let scenario = view.state.scenario();
    let (ConvergenceTrend::Settles(limit), true) = (trend, scenario.can(Ability::Reactions)) else {
        return capitalised(&trend.in_words(Uncertain::typeset));
    };
    let estimate = if view.is_out_of_date(Computation::Run) { None } else { view.static_estimate() };
    let checked = estimate.and_then(|estimate| match monitored {
        MonitoredQuantity::LargestDisplacement => Some(estimate.largest_displacement().typeset()),
        MonitoredQuantity::Peak if estimate.unresolved_peak().is_some() => Some("not resolved".to_owned()),
        MonitoredQuantity::Peak => estimate.peak.map(Uncertain::typeset),
        MonitoredQuantity::Frequency(_) => None,
        MonitoredQuantity::At(point, quantity) => estimate.at(point, quantity).map(Uncertain::typeset),
    });
    let with_unit = |number: String| scenario.material.units.after(number, monitored.dimension());
    let written = |value: String| if value.ends_with(char::is_alphabetic) { value } else { with_unit(value) };
    let present = checked.map(|value| format!("At the present N = {}: {}. ", scenario.resolution(), written(value)));
    let extrapolation = match limit.order {
        Some(order) => {
            format!("Extrapolated limit {}, with order {order:.2}.", with_unit(typeset(limit.estimate.rounded(), 6)))
        }
        None => "These lattices show no even trend to extrapolate.".to_owned(),
    };
    present.unwrap_or_default() + &extrapolation
}

fn choose_monitored(view: &ViewContext, ui: &mut Ui) {
    let state = view.state;
    ui.spacing_mut().item_spacing.x = 2.0;
    let is_narrow = ui.available_width() < 470.0;
    let has_modes = state.scenario().can(Ability::Modes);
    let present = match state.study.follow {
        MonitorChoice::Probe if state.scenario().probe().is_none() => MonitorChoice::default(),
        MonitorChoice::Frequency if !has_modes => MonitorChoice::default(),
        chosen => chosen,
    };
    for (follow, label, meaning) in [
        (
            MonitorChoice::LargestDisplacement,
            if is_narrow { "Largest |u|" } else { "Largest displacement" },
            "Follow the largest displacement from lattice to lattice",
        ),
        (MonitorChoice::Peak, "Peak stress", "Follow the largest von Mises stress from lattice to lattice"),
        (MonitorChoice::Probe, "At the probe", "Follow a displacement or a stress at a point of your choice"),
        (MonitorChoice::Frequency, "Frequency", "Follow the natural frequency of the mode that is chosen under Modes"),
    ] {
        if follow == MonitorChoice::Frequency && !has_modes {
            continue;
        }
        if ui.selectable_label(present == follow, label).on_hover_text(meaning).clicked() {
            view.send(Command::Study(StudyChoice::Follow(follow)));
        }
    }
}

/// A click near the data points of a lattice sets the scenario's resolution to that of the lattice.
fn pick_lattice(view: &ViewContext, shown: &ShownFigure, axis: &PlotAxis, value: impl Fn(&LatticeResult) -> f64) {
    let lattices = view.state.study.rows().iter().map(|row| (row.resolution, value(row)));
    if let Some(resolution) = cases::picked(shown, axis, lattices) {
        view.send(Command::SetResolution(resolution));
    }
}

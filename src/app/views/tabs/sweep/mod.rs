//! The Sweep tab: one result against one number, as a curve, a table and a row of pictures.

mod table;
mod toolbar;

use egui::{Rect, RichText, ScrollArea, Ui};

use super::cases::{self, CaseRow};
use crate::analysis::sweep::SweepOutcome;
use crate::analysis::sweep::result::SweptResult;
use crate::app::command::Command;
use crate::app::state::analyses::sweep::SweepChoice;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::views::ViewContext;
use crate::app::widgets::within;
use crate::uncertain::Reading;

/// Under the plot, for two lines of notes.
const NOTES_HEIGHT: f32 = 32.0;
/// The plot keeps at least this share of the width.
const SHARE_OF_THE_PLOT: f32 = 0.56;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.scope(|ui| toolbar::show(view, ui));
    let rect = ui.available_rect_before_wrap();
    let (upper, notes) = rect.split_top_bottom_at_y(rect.bottom() - NOTES_HEIGHT);
    let (notes, progress) = notes.split_left_right_at_x(notes.right() - cases::PROGRESS_WIDTH);
    let controls = &view.state.sweep;
    match controls.shown(view.state.scenario()) {
        Some((sweep, result)) => view.dimmed_if_stale(Computation::Sweep, ui, |ui| {
            results(view, ui, upper, sweep, result);
            within(ui, "notes", notes, |ui| note(ui, sweep, result));
        }),
        None if controls.job.task().is_some() => {
            within(ui, "empty", upper, |ui| ui.centered_and_justified(|ui| ui.weak("Solving the first case…")));
        }
        None => {}
    }
    let start_again = || Command::Sweep(SweepChoice::StartAgain);
    within(ui, "progress", progress, |ui| {
        ui.horizontal(|ui| cases::progress(view, ui, controls.job.task(), controls.freshness(), start_again));
    });
}

fn results(view: &ViewContext, ui: &mut Ui, rect: Rect, sweep: &SweepOutcome, result: SweptResult) {
    let scenario = view.state.scenario();
    let controls = &view.state.sweep;
    let (upper, pictures) = rect.split_top_bottom_at_y(rect.bottom() - cases::height(view, rect));
    let width_of_table = table::width(view).min((1.0 - SHARE_OF_THE_PLOT) * upper.width());
    let (plot, numbers) = upper.split_left_right_at_x(upper.right() - width_of_table);

    if let Some(figure) = controls.figure(scenario) {
        let axis = figure.axes[0].clone();
        let shown = view.painter.plot(ui, plot.with_max_x(plot.right() - 10.0), "Sweep plot", figure, |_| {});
        if let Some(value) = cases::picked(&shown, &axis, sweep.rows().map(|row| (row.value, row.value))) {
            view.send(Command::OpenCase(value));
        }
        view.export_menu(&shown.response, ExportSubject::Sweep);
    }
    let formula = controls.formula();
    let all_results = || crate::export::sweep::sheet(sweep, result, formula.as_ref()).numbers();
    view.copy_menu(ui, numbers, "Table of the sweep", all_results);
    within(ui, "table", numbers, |ui| table::show(view, ui, sweep, result, formula.as_ref()));

    let row = CaseRow {
        pictures: controls.pictures.latest().map_or(&[], Vec::as_slice),
        present: controls.number(scenario).map(|number| number.value),
        has_a_menu: !matches!(result, SweptResult::Frequency(_)),
        can_zoom: false,
        subject: ExportSubject::SweepPictures,
        pick: Command::OpenCase,
    };
    cases::show(view, ui, pictures.with_min_y(pictures.top() + 4.0), &row);
}

/// The one thing that most needs saying about the curve.
fn note(ui: &mut Ui, sweep: &SweepOutcome, result: SweptResult) {
    let at = |value: f64| table::value_in_words(sweep, value);
    let has = |reading: Reading| sweep.rows().any(|row| sweep.reading(row, result) == reading);
    let failure =
        sweep.failures().next().map(|(value, error)| format!("{} is left out. {}.", at(value), error.in_words()));
    let warning =
        sweep.rows().find_map(|row| Some(format!("At {}: {}", at(row.value), row.warnings.first()?.in_words())));
    let text = match failure.or(warning) {
        Some(text) => RichText::new(text).color(ui.visuals().warn_fg_color),
        None if has(Reading::Infinite) => RichText::new(
            "This stress is infinite in theory, at a sharp corner or a clamp. Follow a probe or a cut away from there.",
        ),
        None if has(Reading::Undefined) => RichText::new(table::why_none(result)),
        None => {
            RichText::new("Click a point to open its case. Right-click any field of the scenario to sweep that.").weak()
        }
    };
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| ui.label(text.small()));
}

//! The point of the Stability tab: the rate that theory predicts, beside the rate that the run has.

use egui::{Label, Rect, RichText, Ui};

use crate::app::action::Action;
use crate::app::state::freshness::Computation;
use crate::app::views::ViewContext;
use crate::app::widgets::style::ink;
use crate::app::widgets::{columns, within};
use crate::figure::plots::charts::rate_in_words;
use crate::figure::render::colour::Ink;
use crate::figure::render::text;
use crate::solver::{Perturbation, StopReason};

/// Two rates agree if they differ by less than this share.
const AGREEMENT: f64 = 0.15;
const MEANING: &str = "The natural logarithm of the factor by which the residual changes in a step";

/// In text sizes.
pub(super) const HEIGHT: f32 = 7.2;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let size = view.painter.style(ui).text_size;
    let (numbers, below) = rect.split_top_bottom_at_y(rect.top() + 4.3 * size);
    let measured = view.state.measured_rate();
    let predicted = view.state.predicted_rate();
    let agrees = predicted.zip(measured).map(|(predicted, measured)| (measured / predicted - 1.0).abs() <= AGREEMENT);
    let no_prediction = if view.state.scenario().has_walls() { "none with walls" } else { "not yet" };
    let ink_of_measured = if agrees == Some(true) { view.good_ink(Computation::Run) } else { Ink::Text };
    let tiles = [
        ("Predicted, per step", predicted.map_or(no_prediction.to_owned(), rate_in_words), Ink::Purple),
        ("Measured, per step", measured.map_or("not yet".to_owned(), rate_in_words), ink_of_measured),
    ];
    for ((name, value, colour), tile) in tiles.into_iter().zip(columns(numbers, [1.0; 2])) {
        ui.painter().rect_filled(tile, 6.0, ui.visuals().faint_bg_color);
        within(ui, name, tile.shrink2(egui::vec2(10.0, 3.0)), |ui| {
            view.dimmed_if_stale(Computation::Run, ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                let fitting = (2.1 * size).min(ui.available_width() / text::width("growth 8.88×10⁻⁸", 1.0));
                ui.label(RichText::new(name).size(size).weak());
                ui.add(Label::new(RichText::new(value).size(fitting).color(ink(ui, colour))).extend())
                    .on_hover_text(MEANING);
            });
        });
    }
    within(ui, "experiment", below.shrink2(egui::vec2(3.0, 0.0)), |ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for kind in [Perturbation::WorstMode, Perturbation::Noise] {
                view.action_button(ui, Action::Perturb(kind));
            }
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.add(Label::new(RichText::new(remark(view, agrees)).small().weak()).wrap());
            });
        });
    });
}

fn remark(view: &ViewContext, agrees: Option<bool>) -> &'static str {
    let Some(report) = view.report() else { return "" };
    let is_seeded = report.record.is_seeded && report.snapshot.problem.is_unstable();
    match agrees {
        _ if is_seeded => "Seeded with a little noise.",
        _ if report.halt == Some(StopReason::Diverged) => "It has blown up.",
        Some(false) if report.record.perturbed => "Other waves still lead.",
        Some(false) => "That wave is still too weak.",
        _ => "",
    }
}

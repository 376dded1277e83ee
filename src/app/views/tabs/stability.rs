//! The Stability tab: the map and the spectrum above, and the run that tests them below.

use std::f64::consts::PI;

use egui::{Button, ComboBox, Rect, RichText, Role, Ui};

use super::history;
use super::picture;
use crate::analysis::stability::maps::StabilityCell;
use crate::analysis::stability::parameters::{MapParameter, MapRange};
use crate::analysis::stability::trials::{self, StabilityTrial, TrialOutcome};
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::views::parameter_map;
use crate::app::widgets::number::pair;
use crate::app::widgets::plot::read_curves;
use crate::app::widgets::slider::{SliderScale, slider};
use crate::app::widgets::style::ink;
use crate::app::widgets::{columns, named, symbol, within};
use crate::figure::Series;
use crate::figure::plots::maps;
use crate::figure::render::colour::Ink;
use crate::geometry::Vector;
use crate::number::{round, typeset};
use crate::scenario::{Bounds, Dimension};
use crate::scheme::Tau4;
use crate::scheme::stable_range::{SCANNED, ranges_in_words};
use crate::solver::{Ability, Perturbation};

/// If the measured rate differs from the predicted one by more than this fraction, an explanation is shown.
const DIFFERENT_RATES: f64 = 0.15;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    if view.state.layout.spectrum {
        ui.horizontal(|ui| {
            view.action_button(ui, Action::Spectrum);
            wave_controls(view, ui);
        });
        let (upper, lower) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.62);
        let [eigenvalues, close_up] = columns(upper, [1.0, 1.0]);
        let [waves, ray] = columns(lower, [1.0, 1.0]);
        return spectrum(view, ui, [waves, eigenvalues, ray, close_up]);
    }
    ui.horizontal_wrapped(|ui| {
        view.action_button(ui, Action::Spectrum);
        axes(view, ui);
        parameter_map::zoom_buttons(view, ui);
        view.action_button(ui, Action::TestMap);
        view.action_button(ui, Action::Norm);
    });
    ui.horizontal_wrapped(|ui| {
        tie(view, ui);
        stable_ranges(view, ui);
    });
    if let Some(trials) = view.state.theory.trials() {
        ui.horizontal_wrapped(|ui| trial_legend(view, ui, trials));
    }
    let (upper, lower) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.54);
    map(view, ui, upper);
    let lower = within(ui, "experiment", lower.with_min_y(lower.top() + 8.0), |ui| {
        ui.horizontal_wrapped(|ui| experiment(view, ui));
        ui.available_rect_before_wrap()
    });
    let [plot, field] = columns(lower, [if lower.width() < 600.0 { 1.2 } else { 1.9 }, 1.0]);
    view.dimmed_if_stale(Computation::Run, ui, |ui| history::show(view, ui, plot));
    picture::show(view, ui, field, view.state.layout.stability_panel, None);
}

/// The slider that moves τ₄ from ½ to τs.
fn tie(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    if !scenario.can(Ability::TieTau4) || view.is_withheld(Control::Tie) {
        return;
    }
    let meaning = "The relaxation time of the fourth moment. The paper has ½. Tied to the relaxation time of the mean \
                   stress, it makes every ν and Ẽ stable";
    let (start, per_cent) = match scenario.tau4() {
        Tau4::Tied { per_cent } => ("½".to_owned(), per_cent),
        Tau4::STANDARD => ("½".to_owned(), 0.0),
        Tau4::Fixed(tau) => (typeset(tau, 3), 0.0),
    };
    let row = ui.horizontal(|ui| {
        symbol(ui, &format!("τ₄ = {start}"), meaning);
        let rail = egui::vec2(170.0, ui.available_height());
        let moved =
            ui.allocate_ui(rail, |ui| slider(ui, "Tie", per_cent, SliderScale::Linear([0.0, 100.0]), f64::round));
        if let Some(per_cent) = moved.inner {
            view.edit(|scenario| scenario.lattice.tau4 = Some(Tau4::tied_by(per_cent)));
        }
        symbol(ui, "τ_{s} (tied)", meaning);
    });
    view.mark(ui, Control::Tie, row.response.rect);
    ui.separator();
}

/// The stability boundary at the present ν, as numbers.
fn stable_ranges(view: &ViewContext, ui: &mut Ui) {
    let job = &view.state.theory.stable_ranges;
    let Some((search, ranges)) = job.latest_key().zip(job.latest()) else { return };
    let part = if search.scheme_settings.walls { "the bulk" } else { "the scheme" };
    let text = format!("At ν = {} {part} is {}", typeset(search.nu, 6), ranges_in_words(ranges));
    let [least, most] = SCANNED;
    let method = format!("By von Neumann analysis, for Ẽ from {least} to {most}");
    let label = view.dimmed_if_stale(Computation::StableRanges, ui, |ui| ui.add(egui::Label::new(text).extend()));
    view.mark(ui, Control::StableRange, label.on_hover_text(method).rect);
}

fn wave_controls(view: &ViewContext, ui: &mut Ui) {
    ui.add_space(12.0);
    symbol(
        ui,
        "k/π",
        "The wave vector whose eigenvalues λ are shown. A step multiplies \
         a mode by its λ. You can also click the plane of waves",
    );
    let before = Vector::from(view.state.theory.shown_wave().map(|k| round(k / PI, 3)));
    let mut k = before;
    pair(ui, "Wave number", &mut k, [Bounds::closed(0.0, 1.0); 2], Dimension::Pure);
    if k != before {
        view.send(Command::SetWave(Some((k * PI).into())));
    }
    if view.state.theory.wave.is_some() && ui.button("Follow the worst").clicked() {
        view.send(Command::SetWave(None));
    }
}

/// The menus for the two axes of the map. Choosing the parameter of the other axis swaps the axes.
fn axes(view: &ViewContext, ui: &mut Ui) {
    let parameters = view.state.theory.region.parameters;
    let menu = |ui: &mut Ui, axis: usize| {
        let name = ["Horizontal axis", "Vertical axis"][axis];
        let entries = |ui: &mut Ui| {
            for parameter in MapParameter::ALL {
                let why_not = parameter.why_not(view.state.scenario().scheme_settings());
                let entry = ui.add_enabled(
                    why_not.is_none(),
                    Button::selectable(parameters[axis] == parameter, parameter.symbol()),
                );
                if entry.on_disabled_hover_text(why_not.unwrap_or_default()).clicked() {
                    let mut chosen =
                        if parameters[1 - axis] == parameter { [parameters[1], parameters[0]] } else { parameters };
                    chosen[axis] = parameter;
                    view.send(Command::SetMapRange(MapRange::over(chosen)));
                }
            }
        };
        let shown =
            ComboBox::from_id_salt(name).width(44.0).selected_text(parameters[axis].symbol()).show_ui(ui, entries);
        named(shown.response, Role::ComboBox, name)
            .on_hover_text("Any two of ν, Ẽ, θ, τ₃ and τ₄ can be the map's axes");
    };
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        menu(ui, 1);
        ui.weak("against");
        menu(ui, 0);
    });
    view.mark(ui, Control::MapAxes, row.response.rect);
}

/// The legend for the dots of the trial runs, and a summary of how well they agree with the map.
fn trial_legend(view: &ViewContext, ui: &mut Ui, trials: &[StabilityTrial]) {
    let walls = if view.state.scenario().has_walls() { "clamped" } else { "periodic" };
    let side = trials::RESOLUTION;
    let meaning = format!("Each dot is a {walls} square of {side} × {side} nodes, stepped from noise with no load");
    for (outcome, word) in [(TrialOutcome::Decayed, "● noise died"), (TrialOutcome::Grew, "● noise grew")] {
        ui.label(RichText::new(word).small().color(ink(ui, maps::ink_of(outcome)))).on_hover_text(&meaning);
    }
    let more = if view.state.theory.is_testing() { ", so far" } else { "" };
    ui.label(RichText::new(format!("{}{more}", trials::summary(trials))).small()).on_hover_text(&meaning);
}

fn map(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let Some(figure) = view.state.stability_figure() else { return };
    let scheme_settings = view.state.scenario().scheme_settings();
    let words = |setting| match StabilityCell::at(setting) {
        StabilityCell::Stable { estimate } => {
            format!("stable, {} = {}", scheme_settings.estimate_name(), typeset(estimate, 3))
        }
        StabilityCell::Unstable { radius } => format!("unstable, radius {radius:.6}"),
        StabilityCell::NoRates => "no positive τ₃ and τ₄".to_owned(),
    };
    view.dimmed_if_stale(Computation::StabilityMap, ui, |ui| {
        parameter_map::map(view, ui, rect, &figure, ExportSubject::StabilityMap, words);
    });
}

fn spectrum(view: &ViewContext, ui: &mut Ui, rects: [Rect; 4]) {
    // Without valid relaxation rates there is no spectrum, and the previous one must not stay on the screen.
    if view.state.theory.finding().is_some() {
        view.dimmed_if_stale(Computation::Spectrum, ui, |ui| draw_spectrum(view, ui, rects));
    }
}

fn draw_spectrum(view: &ViewContext, ui: &Ui, rects: [Rect; 4]) {
    let Some(mut figures) = view.state.theory.spectrum.latest().cloned() else { return };
    let k = view.state.theory.shown_wave().map(|k| k / PI);
    let reach = k[0].max(k[1]).max(1e-9);
    figures[0].series.push(Series::new(Ink::Black, [[0.0; 2], k.map(|part| part / reach)]).weight(0.6).opacity(0.7));
    figures[0].series.extend(maps::marker(k));
    for (index, (figure, rect)) in figures.iter().zip(rects).enumerate() {
        let subject = ExportSubject::Spectrum(index);
        let shown = view.painter.canvas(ui, rect, figure, &subject.label());
        if index == 0
            && let Some(place) = shown.picked()
        {
            view.send(Command::SetWave(Some(place.map(|part| (part.clamp(0.0, 1.0) * 100.0).round() / 100.0 * PI))));
        }
        view.export_menu(&shown.response, subject);
        if subject == ExportSubject::Spectrum(2) {
            read_curves(ui, figure, &shown);
            continue;
        }
        shown.response.on_hover_text(
            [
                "How much each wave grows or decays in a step. Click to choose the wave k",
                "A step multiplies each mode of the wave k by its eigenvalue λ. Outside the circle it grows",
            ][index.min(1)],
        );
    }
}

fn experiment(view: &ViewContext, ui: &mut Ui) {
    ui.weak("Perturb");
    for kind in [Perturbation::Noise, Perturbation::WorstMode] {
        view.action_button(ui, Action::Perturb(kind));
    }
    view.dimmed_if_stale(Computation::Run, ui, |ui| rates(view, ui));
}

/// Shows the predicted and the measured growth or decay per step, and the reason if they differ.
fn rates(view: &ViewContext, ui: &mut Ui) {
    let measured = view.report().and_then(|report| report.record.history.measured_rate());
    let predicted = view.state.predicted_rate();
    let has_walls = view.state.scenario().has_walls();
    let words = |rate: Option<f64>, missing: &str| {
        rate.map_or(missing.to_owned(), |rate| {
            format!("{} {}", if rate > 0.0 { "growth" } else { "decay" }, typeset(rate.abs(), 3))
        })
    };
    let meaning = "The natural logarithm of the factor by which the residual changes in a step";
    ui.add_space(10.0);
    for (label, value, colour) in [
        ("Predicted per step:", words(predicted, if has_walls { "none with walls" } else { "not yet" }), Ink::Purple),
        ("measured:", words(measured, "not yet"), view.good_ink(Computation::Run)),
    ] {
        let text = RichText::new(format!("{label} {value}")).color(ink(ui, colour));
        ui.add(egui::Label::new(text).extend()).on_hover_text(meaning);
    }
    let Some((predicted, measured)) = predicted.zip(measured) else { return };
    if (measured - predicted).abs() > DIFFERENT_RATES * predicted.abs() {
        let is_perturbed = view.report().is_some_and(|report| report.record.perturbed);
        let reason = if measured < predicted && !is_perturbed {
            "This load hardly excites the predicted mode. Add the worst mode to see it."
        } else {
            "Other modes are still stronger than the predicted one."
        };
        ui.add(egui::Label::new(RichText::new(reason).small().weak()).extend());
    }
}

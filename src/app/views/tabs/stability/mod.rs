//! The Stability tab: the map of the theory, beside the run that tests it. The spectrum is a second view.

mod headline;
mod spectrum;

use egui::{Button, ComboBox, Rect, RichText, Role, Ui};

use super::history;
use super::picture::{self, card};
use crate::analysis::stability::maps::StabilityCell;
use crate::analysis::stability::parameters::{MapParameter, MapRange};
use crate::analysis::stability::trials::{self, StabilityTrial, TrialOutcome};
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::state::settings::PictureSlot;
use crate::app::views::ViewContext;
use crate::app::views::parameter_map;
use crate::app::widgets::slider::{SliderScale, slider};
use crate::app::widgets::style::ink;
use crate::app::widgets::{columns, named, symbol, within};
use crate::figure::plots::maps;
use crate::number::typeset;
use crate::scheme::Tau4;
use crate::scheme::stable_range::{SCANNED, ranges_in_words};
use crate::solver::Ability;

/// The room under the map, for the slider that ties τ₄ and for two lines of text.
const UNDER_THE_MAP: f32 = 66.0;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.horizontal(|ui| toolbar(view, ui));
    let rect = ui.available_rect_before_wrap();
    if view.state.layout.spectrum {
        return spectrum::show(view, ui, rect);
    }
    card::set_stage(ui.ctx(), rect);
    let [theory, run] = columns(rect, [1.0, 1.1]);
    let (plane, under) = theory.split_top_bottom_at_y(theory.bottom() - UNDER_THE_MAP);
    map(view, ui, plane);
    within(ui, "under the map", under, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.horizontal(|ui| tie(view, ui));
        match view.state.theory.trials() {
            Some(trials) => _ = ui.horizontal_wrapped(|ui| trial_legend(view, ui, trials)),
            None => stable_ranges(view, ui),
        }
    });
    let (rates, rest) = run.split_top_bottom_at_y(run.top() + headline::HEIGHT * view.painter.style(ui).text_size);
    let (growth, field) = rest.split_top_bottom_at_fraction(0.51);
    headline::show(view, ui, rates);
    view.dimmed_if_stale(Computation::Run, ui, |ui| history::show(view, ui, growth));
    picture::show(view, ui, field, PictureSlot::BesideTheMap);
}

fn toolbar(view: &ViewContext, ui: &mut Ui) {
    let shows_spectrum = view.state.layout.spectrum;
    ui.spacing_mut().item_spacing.x = 4.0;
    if ui.selectable_label(!shows_spectrum, "Map and run").clicked() && shows_spectrum {
        view.send(Command::Do(Action::Spectrum));
    }
    if ui.selectable_label(shows_spectrum, "Spectrum").on_hover_text(Action::Spectrum.words().1).clicked()
        && !shows_spectrum
    {
        view.send(Command::Do(Action::Spectrum));
    }
    ui.separator();
    if shows_spectrum {
        return spectrum::choose_wave(view, ui);
    }
    axes(view, ui);
    view.action_button(ui, Action::TestMap);
    view.action_button(ui, Action::Norm);
    parameter_map::zoom_buttons(view, ui);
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
        let rail = egui::vec2(170.0, 22.0);
        let moved =
            ui.allocate_ui(rail, |ui| slider(ui, "Tie", per_cent, SliderScale::Linear([0.0, 100.0]), f64::round));
        if let Some(per_cent) = moved.inner {
            view.edit(|scenario| scenario.lattice.tau4 = Some(Tau4::tied_by(per_cent)));
        }
        symbol(ui, "τ_{s} (tied)", meaning);
    });
    view.mark(ui, Control::Tie, row.response.rect);
}

/// The stability boundary at the present ν, as numbers.
fn stable_ranges(view: &ViewContext, ui: &mut Ui) {
    let job = &view.state.theory.stable_ranges;
    let Some((search, ranges)) = job.latest_key().zip(job.latest()) else { return };
    let part = if search.scheme_settings.walls { "the bulk" } else { "the scheme" };
    let text = format!("At ν = {} {part} is {}", typeset(search.nu, 6), ranges_in_words(ranges));
    let [least, most] = SCANNED;
    let method = format!("By von Neumann analysis, for Ẽ from {least} to {most}");
    let label = view.dimmed_if_stale(Computation::StableRanges, ui, |ui| ui.add(egui::Label::new(text).wrap()));
    view.mark(ui, Control::StableRange, label.on_hover_text(method).rect);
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
    let words = |setting| match StabilityCell::at(setting) {
        StabilityCell::Stable { .. } => "stable".to_owned(),
        StabilityCell::Unstable { radius } => format!("unstable: growth {} per step", typeset(radius.ln(), 3)),
        StabilityCell::NoRates => "no positive τ₃ and τ₄".to_owned(),
    };
    view.dimmed_if_stale(Computation::StabilityMap, ui, |ui| {
        parameter_map::map(view, ui, rect, &figure, ExportSubject::StabilityMap, words);
    });
}

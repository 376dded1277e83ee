//! The section "Advanced": the free relaxation times, and when a run ends.

use egui::{Grid, RichText, Ui};

use super::sliders;
use crate::analysis::stability::parameters::MapParameter;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::number::{WIDTH, number, typed};
use crate::app::widgets::slider::{SliderForm, SliderScale, caption, slider};
use crate::app::widgets::style::rich;
use crate::app::widgets::symbol;
use crate::export::table::CsvTable;
use crate::number::typeset;
use crate::scenario::{Bounds, LatticeSettings, Scenario};
use crate::scheme::{RelaxationTimes, Tau4};

pub(super) fn show(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    if !scenario.is_dynamic() {
        if !super::shows_the_method(view) {
            sliders::e_tilde(view, ui, SliderForm::Stacked, scenario);
        }
        rates_and_tolerance(view, ui, scenario);
    }
    step_limit(ui, scenario);
}

fn rates_and_tolerance(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    if let Some(found) = view.state.theory.finding() {
        let table = |ui: &mut Ui| derived_rates(view, ui, &found.parameters.rates);
        view.marked(ui, Control::Rates, |ui| view.dimmed_if_stale(Computation::Assessment, ui, table));
    }
    let obstacles = [MapParameter::Theta, MapParameter::Tau3, MapParameter::Tau4]
        .map(|parameter| parameter.why_not(scenario.scheme_settings()));
    let LatticeSettings { theta, tau3, .. } = &mut scenario.lattice;
    let parameters = [
        (
            ["θ", "weight", "The equilibrium of the third moments is θ times the displacement"],
            Control::Theta,
            "Theta",
            theta,
            Bounds::THETA,
            [0.05, 0.95],
        ),
        (
            ["τ₃", "third moments", "The relaxation time of the moments m₁₂ and m₂₁"],
            Control::Tau3,
            "Tau 3",
            tau3,
            Bounds::TAU,
            MapParameter::Tau3.range(),
        ),
    ];
    for ((words, control, name, value, bounds, range), why_not) in parameters.into_iter().zip(obstacles) {
        let parameter = ui.add_enabled_ui(why_not.is_none(), |ui| {
            caption(ui, words, |ui| _ = number(ui, name, value, bounds));
            *value = slider(ui, name, *value, SliderScale::Logarithmic(range), |value| value).unwrap_or(*value);
        });
        view.mark(ui, control, parameter.response.rect);
        parameter.response.on_disabled_hover_text(why_not.unwrap_or_default());
    }
    let mut chosen = scenario.tau4();
    let parameter = ui.add_enabled_ui(obstacles[2].is_none(), |ui| tau4(view, ui, &mut chosen));
    if chosen != scenario.tau4() {
        scenario.lattice.tau4 = Some(chosen);
    }
    view.mark(ui, Control::Tau4, parameter.response.rect);
    parameter.response.on_disabled_hover_text(obstacles[2].unwrap_or_default());
    if let Some(reason) = obstacles.into_iter().flatten().next() {
        ui.label(RichText::new(reason).small().weak());
    }
    if ui.button("Standard rates").on_hover_text("θ = 1/3 and τ₃ = τ₄ = 1/2").clicked() {
        scenario.lattice = scenario.lattice.with_standard_rates();
    }

    ui.horizontal(|ui| {
        symbol(ui, "tolerance", "The relative distance to the steady state at which a run ends");
        number(ui, "Tolerance", &mut scenario.run.tolerance, Bounds::TOLERANCE);
    });
}

fn tau4(view: &ViewContext, ui: &mut Ui, tau4: &mut Tau4) {
    let name = "Tau 4";
    let words = ["τ₄", "fourth moment", "The relaxation time of the moment m₂₂: a number, or \"tied\""];
    caption(ui, words, |ui| *tau4 = typed(ui, name, &tau4.to_string(), WIDTH, Tau4::read).unwrap_or(*tau4));
    let tau_s = view.state.theory.finding().map_or(0.5, |found| found.parameters.rates.tau_s);
    let rail = SliderScale::Logarithmic(MapParameter::Tau4.range());
    *tau4 = slider(ui, name, tau4.value(tau_s), rail, |value| value).map_or(*tau4, Tau4::Fixed);
}

fn step_limit(ui: &mut Ui, scenario: &mut Scenario) {
    ui.horizontal(|ui| {
        symbol(ui, "step limit", "The run stops after this many steps. Leave it empty for no limit of your own");
        let shown = scenario.run.max_steps.map(|steps| steps.to_string()).unwrap_or_default();
        let read = |text: &str| {
            Some(text.trim())
                .filter(|text| !text.is_empty())
                .map(|text| Bounds::closed(1.0, 1e15).read_whole(text))
                .transpose()
        };
        scenario.run.max_steps = typed(ui, "Step limit", &shown, WIDTH, read)
            .map_or(scenario.run.max_steps, |steps| steps.map(|steps| steps as u64));
    });
}

fn derived_rates(view: &ViewContext, ui: &mut Ui, rates: &RelaxationTimes) {
    let rows = [
        ("m_{11}", "Carries the shear stress", rates.tau11),
        ("m_{s}", "Carries the mean stress", rates.tau_s),
        ("m_{d}", "Carries the difference of the normal stresses", rates.tau_d),
        ("m_{12}, m_{21}", "The third moments", rates.tau3),
        ("m_{22}", "The fourth moment", rates.tau4),
    ];
    let grid = Grid::new("rates").num_columns(3).spacing([14.0, 0.0]).show(ui, |ui| {
        ui.weak("moment");
        symbol(ui, "τ", "The relaxation time");
        symbol(ui, "ω", "The relaxation rate, 1/(τ + ½)");
        ui.end_row();
        for (name, meaning, tau) in rows {
            ui.label(rich(name, 13.0)).on_hover_text(meaning);
            for value in [tau, RelaxationTimes::omega(tau)] {
                ui.label(typeset(value, 4));
            }
            ui.end_row();
        }
    });
    view.copy_menu(ui, grid.response.rect, "Table of rates", || {
        let numbers = rows.map(|(name, _, tau)| (name.to_owned(), vec![tau, RelaxationTimes::omega(tau)]));
        CsvTable::of_named_rows(["moment", "tau", "omega"], numbers)
    });
}

//! The main sliders, and the choice of the scheme. The side panel and the strip of a presentation both show them.

use egui::{Button, Checkbox, ComboBox, RichText, Role, Ui};

use crate::analysis::stability::parameters::MapParameter;
use crate::app::action::Action;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::named;
use crate::app::widgets::slider::{SliderForm, SliderScale, short_field, slider};
use crate::number::brief;
use crate::scenario::{Bounds, ETilde, Material, Resolution, Scenario, Waves};
use crate::scheme::optimum::USUAL_E_TILDE;
use crate::scheme::{Acceleration, Correction, Scheme};
use crate::solver::Ability;

const COURANT_SCALE: SliderScale = SliderScale::Linear([0.05, 0.6]);

/// The text of a number in a slider's field.
fn shown(value: f64) -> String {
    brief(value, 4)
}

fn tick<'a>(is_on: &'a mut bool, label: &str) -> Checkbox<'a> {
    Checkbox::new(is_on, RichText::new(label).small())
}

pub(in crate::app::views) fn poisson(view: &ViewContext, ui: &mut Ui, form: SliderForm, material: &mut Material) {
    let bounds = Bounds::nu(material.plane);
    let name = "Poisson's ratio";
    let meaning = format!(
        "How much the solid narrows when it is stretched. Here it is incompressible at {}; below 0 it widens instead.",
        bounds.high
    );
    let field = |ui: &mut Ui| short_field(ui, name, &brief(material.nu, 7), |text| bounds.read(text));
    let rail = |ui: &mut Ui| slider(ui, name, material.nu, SliderScale::Poisson(bounds.high), |nu| nu);
    let chosen = view.marked(ui, Control::Nu, |ui| form.show(ui, ["ν", name, &meaning], field, rail));
    material.nu = chosen.unwrap_or(material.nu);
}

pub(in crate::app::views) fn e_tilde(view: &ViewContext, ui: &mut Ui, form: SliderForm, scenario: &mut Scenario) {
    let name = "Lattice stiffness";
    let value = view.state.theory.point(view.state.scenario()).map_or(USUAL_E_TILDE, |point| point.e_tilde);
    let meaning = "Ẽ = E Δt/(κ Δx²): how far the solver goes towards rest in each step, as a pure number. It belongs to \
                   the method and not to the solid.";
    let field = |ui: &mut Ui| {
        let typed = short_field(ui, name, &shown(value), |text| Bounds::E_TILDE.read(text));
        let mut is_automatic = scenario.lattice.e_tilde == ETilde::Auto;
        let best = view.action_widget(ui, Action::AutoETilde, tick(&mut is_automatic, "best"));
        view.mark(ui, Control::BestETilde, named(best, Role::CheckBox, "Keep Ẽ at its best").rect);
        typed
    };
    let scale = SliderScale::Logarithmic(MapParameter::ETilde.range());
    let rail = |ui: &mut Ui| slider(ui, name, value, scale, |value| value);
    if let Some(e_tilde) =
        view.marked(ui, Control::ETilde, |ui| form.show(ui, ["Ẽ", "solver's stride", meaning], field, rail))
    {
        *scenario = scenario.clone().with_fixed_rates(e_tilde);
    }
    if form == SliderForm::Stacked {
        ui.add_space(-5.0);
        let effect = "A longer stride needs fewer steps. It changes the error and the stability, but not the solid.";
        ui.label(RichText::new(effect).small().weak());
    }
}

pub(in crate::app::views) fn acceleration(view: &ViewContext, ui: &mut Ui, form: SliderForm, scenario: &mut Scenario) {
    let name = "Acceleration";
    let meaning = "Lets the stress relax more slowly, so that the solid swings to the same steady state and does not \
                   creep. Near N it needs about 20 N steps, in place of N². The paper has 1.";
    let present = scenario.lattice.acceleration;
    let was_best = present == Acceleration::Auto;
    let found = view.state.theory.finding().filter(|_| was_best);
    let factor = found.map_or(present.fixed_factor(), |found| found.parameters.acceleration);
    let field = |ui: &mut Ui| {
        let typed = short_field(ui, name, &shown(factor), Acceleration::read);
        let mut is_best = was_best;
        named(ui.add(tick(&mut is_best, "best")), Role::CheckBox, "Best acceleration")
            .on_hover_text("Keep the stable factor that settles soonest on this lattice");
        typed.or((is_best != was_best).then_some(if is_best { Acceleration::Auto } else { Acceleration::NONE }))
    };
    let scale = SliderScale::Logarithmic([1.0, 3000.0]);
    let rail = |ui: &mut Ui| slider(ui, name, factor, scale, |factor| factor).map(Acceleration::Factor);
    let chosen =
        view.marked(ui, Control::Acceleration, |ui| form.show(ui, ["a", "acceleration", meaning], field, rail));
    scenario.lattice.acceleration = chosen.unwrap_or(present);
}

pub(in crate::app::views) fn courant(view: &ViewContext, ui: &mut Ui, form: SliderForm, waves: &mut Waves) {
    let name = "Courant number";
    let meaning = "The share of a cell that a P wave crosses in a step. A larger one is quicker and more accurate, up to \
                   the limit of 0.5.";
    let field = |ui: &mut Ui| short_field(ui, name, &shown(waves.courant), |text| Bounds::COURANT.read(text));
    let rail = |ui: &mut Ui| slider(ui, name, waves.courant, COURANT_SCALE, |courant| courant);
    let chosen = view.marked(ui, Control::Courant, |ui| form.show(ui, ["C", name, meaning], field, rail));
    waves.courant = chosen.unwrap_or(waves.courant);
}

pub(in crate::app::views) fn resolution(view: &ViewContext, ui: &mut Ui, form: SliderForm, scenario: &mut Scenario) {
    let name = "Resolution";
    let present = scenario.resolution();
    let meaning = format!("Nodes along the width. The lattice has {present} × {} nodes.", scenario.rows().unwrap_or(0));
    let field = |ui: &mut Ui| {
        let typed = short_field(ui, name, &present.to_string(), Resolution::read);
        let was_automatic = scenario.lattice.resolution.given().is_none();
        let mut is_automatic = was_automatic;
        if scenario.has_walls() {
            ui.add(tick(&mut is_automatic, "auto"))
                .on_hover_text("Choose a lattice that suits the body's features, after every edit");
        }
        let switched = if is_automatic { Resolution::Auto(present) } else { Resolution::Given(present) };
        typed.or((is_automatic != was_automatic).then_some(switched))
    };
    let fitting = |wanted: f64| scenario.nearest_resolution(wanted as usize).unwrap_or(present) as f64;
    let rail = |ui: &mut Ui| {
        let dragged = slider(ui, name, present as f64, SliderScale::Whole([8.0, 1024.0]), fitting);
        dragged.map(|value| Resolution::Given(value as usize))
    };
    let chosen = view.marked(ui, Control::Resolution, |ui| form.show(ui, ["N", "resolution", &meaning], field, rail));
    scenario.lattice.resolution = chosen.unwrap_or(scenario.lattice.resolution);
}

pub(in crate::app::views) fn scheme(view: &ViewContext, ui: &mut Ui, form: SliderForm, scenario: &mut Scenario) {
    view.marked(ui, Control::Scheme, |ui| {
        if form == SliderForm::Inline {
            let menu =
                ComboBox::from_id_salt("scheme").width(140.0).selected_text(scenario.lattice.scheme.variant().label);
            let entries = |ui: &mut Ui| Scheme::ALL.map(|scheme| scheme_button(ui, scheme, 140.0, scenario));
            named(menu.show_ui(ui, entries).response, Role::ComboBox, "Scheme");
            return;
        }
        ui.spacing_mut().item_spacing = egui::Vec2::splat(2.0);
        ui.spacing_mut().button_padding.x = 4.0;
        let width = (ui.available_width() - 2.0) / 2.0;
        for row in Scheme::ALL.chunks(2) {
            ui.horizontal(|ui| row.iter().for_each(|scheme| scheme_button(ui, *scheme, width, scenario)));
        }
    });
}

fn scheme_button(ui: &mut Ui, scheme: Scheme, width: f32, scenario: &mut Scenario) {
    let variant = scheme.variant();
    let why_not = scenario.why_not(Ability::FourthOrder).filter(|_| scheme.sets_relaxation_times());
    let has_no_effect = scenario.why_not(Ability::CorrectLoad).filter(|_| variant.correction != Correction::Nothing);
    let button = Button::new(RichText::new(variant.label).size(12.0)).selected(scenario.lattice.scheme == scheme);
    let response = ui.add_enabled(why_not.is_none(), button.min_size(egui::vec2(width, 0.0)));
    let response = response.on_hover_text(has_no_effect.unwrap_or(variant.meaning));
    if response.on_disabled_hover_text(why_not.unwrap_or_default()).clicked() {
        scenario.lattice.scheme = scheme;
    }
}

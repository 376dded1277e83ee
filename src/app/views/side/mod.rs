//! The side panel, which is the same on every tab: the scenario, its main sliders, and collapsible sections.

mod heat_and_cell;
mod material;
pub(super) mod problem;
pub(super) mod region;
mod verdict;
pub(super) mod walls;
pub(super) mod warnings;
mod wave_controls;

use self::warnings::WarningsPanel;
use super::ViewContext;
use crate::analysis::stability::parameters::MapParameter;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::state::settings::Tab;
use crate::app::widgets::number::{WIDTH, number, typed};
use crate::app::widgets::slider::{SliderScale, caption, slider};
use crate::app::widgets::style::rich;
use crate::app::widgets::{named, symbol};
use crate::export::table::CsvTable;
use crate::number::{brief, typeset};
use crate::scenario::{Bounds, ETilde, LatticeSettings, Material, Resolution, Scenario};
use crate::scheme::{Acceleration, Correction, RelaxationTimes, Scheme, Tau4};
use crate::solver::Ability;
use egui::style::ScrollStyle;
use egui::{Button, CollapsingHeader, Frame, Grid, RichText, Role, ScrollArea, Ui};

#[derive(Default)]
pub(super) struct SidePanel {
    warnings: WarningsPanel,
}

impl SidePanel {
    /// The two sliders and the message that matter most, in one row. A slender body then has the whole width.
    pub fn show_as_strip(view: &ViewContext, ui: &mut Ui) {
        ui.columns_const(|[first, second, third]| {
            view.edit(|scenario| {
                poisson(first, &mut scenario.material);
                resolution(second, scenario);
            });
            warnings::show_first(view, third);
        });
    }

    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        // The modes have their own messages.
        if view.state.layout.tab != Tab::Modes {
            self.warnings.show(view, ui);
        }
        // The scroll bar lies in the margin, so that the sliders keep their length when a warning makes the bar appear.
        let bar = &mut ui.spacing_mut().scroll;
        *bar = ScrollStyle {
            floating: true,
            floating_width: 6.0,
            floating_allocated_width: 0.0,
            dormant_handle_opacity: 0.8,
            ..*bar
        };
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(12.0).show(ui, |ui| view.edit(|scenario| controls(view, ui, scenario)));
        });
    }
}

fn controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    heading(view, ui);
    let is_needed = |controls: &[Control]| controls.iter().any(|control| view.is_highlighted(*control));
    if !view.state.presenting || is_needed(&[Control::Size, Control::Material]) {
        material::show(view, ui, scenario);
    }
    view.marked(ui, Control::Nu, |ui| poisson(ui, &mut scenario.material));
    if view.state.layout.tab == Tab::Modes {
        view.marked(ui, Control::Resolution, |ui| resolution(ui, scenario));
    } else if scenario.is_dynamic() {
        wave_controls(view, ui, scenario);
    } else {
        static_controls(view, ui, scenario);
    }
    if !view.state.presenting {
        ui.separator();
    }
    let sections: [(&str, &[Control], Section); 3] = [
        ("Problem", &[], problem::show),
        ("Walls, holes, regions", &[Control::Hole, Control::Region, Control::WallRules], walls::show),
        ("Advanced", &[Control::Rates, Control::Theta, Control::Tau3, Control::Tau4], advanced),
    ];
    for (title, controls, contents) in sections {
        if !view.state.presenting || is_needed(controls) {
            // A lesson step opens the sections whose controls it names, and closes the others.
            let is_open = view.is_revealing(ui).then(|| is_needed(controls));
            CollapsingHeader::new(title).open(is_open).show_unindented(ui, |ui| contents(view, ui, scenario));
        }
    }
}

fn static_controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    e_tilde(view, ui, scenario);
    if scenario.can(Ability::Accelerate) {
        view.marked(ui, Control::Acceleration, |ui| acceleration(view, ui, scenario));
    }
    view.marked(ui, Control::Resolution, |ui| resolution(ui, scenario));
    // With walls there is only one scheme to choose.
    if scenario.can(Ability::CorrectLoad) || view.is_highlighted(Control::Scheme) {
        view.marked(ui, Control::Scheme, |ui| scheme(ui, scenario));
    }
    ui.separator();
    view.marked(ui, Control::Verdict, |ui| verdict::show(view, ui));
}

fn wave_controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    view.marked(ui, Control::Courant, |ui| wave_controls::courant(ui, scenario.waves.get_or_insert_default()));
    view.marked(ui, Control::Resolution, |ui| resolution(ui, scenario));
    wave_controls::settings(view, ui, scenario);
    ui.separator();
    view.marked(ui, Control::Verdict, |ui| wave_controls::verdict(view, ui));
}

type Section = fn(&ViewContext, &mut Ui, &mut Scenario);

fn heading(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    let title = if scenario.title.is_empty() {
        view.state.document.name()
    } else {
        crate::scenario::spelling::excerpt(&scenario.title)
    };
    let description: String = scenario.description.chars().take(300).collect();
    let button = Button::new(RichText::new(title).size(15.0)).right_text("…").truncate();
    view.action_widget(ui, Action::Gallery, button.min_size(egui::vec2(ui.available_width(), 28.0)));
    if !description.is_empty() && !view.state.presenting && !view.state.lessons.is_open {
        ui.label(RichText::new(description).small().weak());
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        // Large text leaves no room for the label.
        if !view.state.presenting {
            symbol(
                ui,
                "Solve for",
                "The state of rest under the loads, the natural frequencies, or the motion in time",
            );
            ui.add_space(6.0);
        }
        ui.spacing_mut().button_padding.x = 6.0;
        let shows_modes = view.state.layout.tab == Tab::Modes;
        let leave_the_modes = || shows_modes.then(|| view.send(Command::Do(Action::Tab(Tab::Fields))));
        let statics = ui.add(Button::new("Statics").selected(!scenario.is_dynamic() && !shows_modes));
        if statics.on_hover_text("Find the state of rest under the loads").clicked() {
            leave_the_modes();
            if scenario.is_dynamic() {
                view.send(Command::Do(Action::Waves));
            }
        }
        view.action_widget(ui, Action::Tab(Tab::Modes), Button::new("Modes").selected(shows_modes));
        let waves = Button::new(Action::Waves.words().0).selected(scenario.is_dynamic() && !shows_modes);
        let action = if shows_modes && scenario.is_dynamic() { Action::Tab(Tab::Fields) } else { Action::Waves };
        if view.action_widget(ui, action, waves).clicked() {
            leave_the_modes();
        }
    });
}

fn poisson(ui: &mut Ui, material: &mut Material) {
    let bounds = Bounds::nu(material.plane);
    let name = "Poisson's ratio";
    let meaning = format!(
        "How much the solid narrows when it is stretched. Here it is incompressible at {}; below 0 it widens instead.",
        bounds.high
    );
    caption(ui, ["ν", name, &meaning], |ui| _ = number(ui, name, &mut material.nu, bounds));
    material.nu = slider(ui, name, material.nu, SliderScale::Poisson(bounds.high), |nu| nu).unwrap_or(material.nu);
}

fn e_tilde(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let name = "Lattice stiffness";
    let mut value = view.state.theory.point(view.state.scenario()).map_or(0.15, |point| point.e_tilde);
    let meaning = "Ẽ = E Δt/(κ Δx²): the time step, in a form without units. It changes the error, \
     the stability and the number of steps, and never the physical answer.";
    let chosen = view.marked(ui, Control::ETilde, |ui| {
        let mut is_typed = false;
        caption(ui, ["Ẽ", "time step", meaning], |ui| is_typed = number(ui, name, &mut value, Bounds::E_TILDE));
        slider(ui, name, value, SliderScale::Logarithmic(MapParameter::ETilde.range()), |value| value)
            .or(is_typed.then_some(value))
    });
    if let Some(e_tilde) = chosen {
        *scenario = scenario.clone().with_fixed_rates(e_tilde);
    }
    ui.add_space(-3.0);
    ui.horizontal(|ui| {
        view.action_widget(ui, Action::BestETilde, Button::new("★ Best Ẽ"));
        let mut is_automatic = scenario.lattice.e_tilde == ETilde::Auto;
        view.action_widget(ui, Action::AutoETilde, egui::Checkbox::new(&mut is_automatic, "keep at best"));
    });
}

fn acceleration(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let name = "Acceleration";
    let meaning = "Lets the stress relax more slowly, so that the solid swings to the same steady state and does not creep. \
                   Near N it needs about 20 N steps, in place of N². The paper has 1.";
    let present = scenario.lattice.acceleration;
    let chosen = view.state.theory.finding().map(|found| found.parameters.acceleration);
    let was_best = present == Acceleration::Auto;
    let factor = chosen.filter(|_| was_best).unwrap_or(present.fixed_factor());
    let mut is_best = was_best;
    let mut changed = None;
    caption(ui, ["a", "acceleration", meaning], |ui| {
        changed = typed(ui, name, &brief(factor, 4), WIDTH, Acceleration::read);
        named(ui.checkbox(&mut is_best, RichText::new("best").small()), Role::CheckBox, "Best acceleration")
            .on_hover_text("Keep the stable factor that settles soonest on this lattice");
    });
    let dragged = slider(ui, name, factor, SliderScale::Logarithmic([1.0, 3000.0]), |factor| factor);
    let switched = (is_best != was_best).then_some(if is_best { Acceleration::Auto } else { Acceleration::NONE });
    scenario.lattice.acceleration = dragged.map(Acceleration::Factor).or(changed).or(switched).unwrap_or(present);
}

fn resolution(ui: &mut Ui, scenario: &mut Scenario) {
    let name = "Resolution";
    let present = scenario.resolution();
    let meaning = format!("Nodes along the width. The lattice has {present} × {} nodes.", scenario.rows().unwrap_or(0));
    let was_automatic = scenario.lattice.resolution.given().is_none();
    let mut is_automatic = was_automatic;
    let mut chosen = None;
    caption(ui, ["N", "resolution", &meaning], |ui| {
        chosen = typed(ui, name, &present.to_string(), WIDTH, Resolution::read);
        if scenario.has_walls() {
            ui.checkbox(&mut is_automatic, RichText::new("auto").small())
                .on_hover_text("Choose a lattice that suits the body's features, after every edit");
        }
    });
    let fitting = |wanted: f64| scenario.nearest_resolution(wanted as usize).unwrap_or(present) as f64;
    let dragged = slider(ui, name, present as f64, SliderScale::Whole([8.0, 1024.0]), fitting);
    let switched = if is_automatic { Resolution::Auto(present) } else { Resolution::Given(present) };
    let switched = (is_automatic != was_automatic).then_some(switched);
    let changed = dragged.map(|value| Resolution::Given(value as usize)).or(chosen).or(switched);
    scenario.lattice.resolution = changed.unwrap_or(scenario.lattice.resolution);
}

fn scheme(ui: &mut Ui, scenario: &mut Scenario) {
    let uncorrected = scenario.why_not(Ability::CorrectLoad);
    let no_fourth_order = scenario.why_not(Ability::FourthOrder);
    let present = &mut scenario.lattice.scheme;
    ui.spacing_mut().item_spacing = egui::Vec2::splat(2.0);
    ui.spacing_mut().button_padding.x = 2.0;
    let size = egui::vec2((ui.available_width() - 2.0) / 2.0, 0.0);
    for row in Scheme::ALL.chunks(2) {
        ui.horizontal(|ui| {
            for &scheme in row {
                let variant = scheme.variant();
                let button = Button::new(RichText::new(variant.label).size(12.0)).selected(*present == scheme);
                let why_not = no_fourth_order.filter(|_| scheme.sets_relaxation_times());
                let meaning =
                    uncorrected.filter(|_| variant.correction != Correction::Nothing).unwrap_or(variant.meaning);
                let response = ui.add_enabled(why_not.is_none(), button.min_size(size)).on_hover_text(meaning);
                if response.on_disabled_hover_text(why_not.unwrap_or_default()).clicked() {
                    *present = scheme;
                }
            }
        });
    }
}

fn advanced(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    if !scenario.is_dynamic() {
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

//! The side panel, which is the same on every tab: the scenario, its main sliders, and collapsible sections.

mod advanced;
mod heat_and_cell;
mod material;
pub(super) mod problem;
pub(super) mod region;
pub(super) mod sliders;
mod verdict;
pub(super) mod walls;
pub(super) mod warnings;
mod wave_controls;
mod welcome;

use egui::style::ScrollStyle;
use egui::{Button, CollapsingHeader, Frame, Panel, RichText, ScrollArea, Ui, vec2};

use self::warnings::WarningsPanel;
use super::ViewContext;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::lessons::Control;
use crate::app::state::settings::Tab;
use crate::app::widgets::slider::SliderForm::Stacked;
use crate::app::widgets::symbol;
use crate::figure::render::text;
use crate::scenario::Scenario;
use crate::solver::Ability;

/// The description has this height whatever its length, so that the controls under it stand still. A longer one scrolls.
const DESCRIPTION_HEIGHT: f32 = 56.0;

type Section = fn(&ViewContext, &mut Ui, &mut Scenario);

/// Each with the controls in it that a lesson can name.
const SECTIONS: [(&str, &[Control], Section); 3] = [
    ("Problem", &[], problem::show),
    ("Walls, holes, regions", &[Control::Hole, Control::Region, Control::WallRules], walls::show),
    ("Advanced", &[Control::Rates, Control::Theta, Control::Tau3, Control::Tau4], advanced::show),
];

#[derive(Default)]
pub(super) struct SidePanel {
    warnings: WarningsPanel,
}

impl SidePanel {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        welcome::show(view, ui);
        self.show_warnings(view, ui);
        scrolled(view, ui, |ui, scenario| controls(view, ui, scenario));
    }

    /// During a presentation: the warnings, and those controls that the step needs and the strip lacks.
    pub fn show_under_a_lesson(&mut self, view: &ViewContext, ui: &mut Ui) {
        let height = 0.36 * ui.available_height();
        self.show_warnings(view, ui);
        let is_needed = |controls: &[Control]| is_needed(view, controls);
        let parts: [(&[Control], Section); 5] = [
            (&[Control::Size, Control::Material], material::show),
            (&[Control::WaveSettings], wave_controls::settings),
            (&[Control::Verdict, Control::NearestStable], |view, ui, scenario| verdict(view, ui, scenario)),
            (&[Control::Step, Control::Skip], |view, ui, _| {
                ui.horizontal(|ui| [Action::Step, Action::Skip].map(|action| view.action_button(ui, action)));
            }),
            (&[Control::Modes], |view, ui, scenario| kind_of_solution(view, ui, scenario)),
        ];
        let sections = SECTIONS.map(|(_, controls, contents)| (controls, contents));
        let needed: Vec<_> = parts.into_iter().chain(sections).filter(|(controls, _)| is_needed(controls)).collect();
        if !needed.is_empty() {
            Panel::bottom("needed").resizable(false).exact_size(height).frame(Frame::new()).show(ui, |ui| {
                scrolled(view, ui, |ui, scenario| needed.iter().for_each(|(_, contents)| contents(view, ui, scenario)));
            });
        }
    }

    fn show_warnings(&mut self, view: &ViewContext, ui: &mut Ui) {
        // The modes have their own messages.
        if view.state.layout.tab != Tab::Modes {
            self.warnings.show(view, ui);
        }
    }
}

fn scrolled(view: &ViewContext, ui: &mut Ui, contents: impl FnOnce(&mut Ui, &mut Scenario)) {
    // The scroll bar lies in the margin, so that the sliders keep their length when a warning makes the bar appear.
    let bar = &mut ui.spacing_mut().scroll;
    *bar = ScrollStyle {
        floating: true,
        floating_width: 6.0,
        floating_allocated_width: 0.0,
        dormant_handle_opacity: 0.8,
        ..*bar
    };
    // Another document starts at the top.
    let area = ScrollArea::vertical().id_salt(view.state.document.revision().identity).auto_shrink(false);
    area.show(ui, |ui| Frame::new().inner_margin(9.0).show(ui, |ui| view.fields(ui, contents)));
}

fn is_needed(view: &ViewContext, controls: &[Control]) -> bool {
    controls.iter().any(|control| view.is_highlighted(*control))
}

/// A body with walls is solved directly, so Ẽ and the stability matter to it only on the tabs of the theory.
fn shows_the_method(view: &ViewContext) -> bool {
    !view.state.scenario().has_walls()
        || matches!(view.state.layout.tab, Tab::Stability | Tab::Accuracy)
        || is_needed(view, &[Control::ETilde, Control::BestETilde, Control::Scheme, Control::Verdict])
}

fn controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    heading(view, ui);
    kind_of_solution(view, ui, scenario);
    // The size and the stiffness of the paper's endless sheets only scale the results.
    let is_real_body = scenario.has_walls() || scenario.is_cell() || scenario.is_heated();
    if is_real_body {
        material::show(view, ui, scenario);
    }
    if view.state.scenario().is_heated() {
        heat_and_cell::heat(ui, scenario);
    }
    sliders::poisson(view, ui, Stacked, &mut scenario.material);
    if view.state.layout.tab == Tab::Modes {
        sliders::resolution(view, ui, Stacked, scenario);
    } else if scenario.is_dynamic() {
        wave_controls(view, ui, scenario);
    } else {
        static_controls(view, ui, scenario);
    }
    ui.separator();
    let of_a_sheet: (&str, &[Control], Section) =
        ("Size and material", &[Control::Size, Control::Material], material::show);
    for (title, controls, contents) in (!is_real_body).then_some(of_a_sheet).into_iter().chain(SECTIONS) {
        // A lesson step opens the sections whose controls it names, and closes the others.
        let is_open = view.is_revealing(ui).then(|| is_needed(view, controls));
        CollapsingHeader::new(title).open(is_open).show_unindented(ui, |ui| contents(view, ui, scenario));
    }
}

fn static_controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    sliders::resolution(view, ui, Stacked, scenario);
    if !shows_the_method(view) {
        return;
    }
    sliders::e_tilde(view, ui, Stacked, scenario);
    if scenario.can(Ability::Accelerate) {
        sliders::acceleration(view, ui, Stacked, scenario);
    }
    // With walls there is only one scheme to choose.
    if scenario.can(Ability::CorrectLoad) || view.is_highlighted(Control::Scheme) {
        sliders::scheme(view, ui, Stacked, scenario);
    }
    verdict(view, ui, scenario);
}

fn wave_controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    sliders::resolution(view, ui, Stacked, scenario);
    sliders::courant(view, ui, Stacked, scenario.waves.get_or_insert_default());
    wave_controls::settings(view, ui, scenario);
    ui.separator();
    verdict(view, ui, scenario);
}

fn verdict(view: &ViewContext, ui: &mut Ui, scenario: &Scenario) {
    let show = if scenario.is_dynamic() { wave_controls::verdict } else { verdict::show };
    view.marked(ui, Control::Verdict, |ui| show(view, ui));
}

fn heading(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    let title = if scenario.title.is_empty() {
        view.state.document.name()
    } else {
        crate::scenario::spelling::excerpt(&scenario.title)
    };
    let fitting = ((ui.available_width() - 46.0) / text::width(&title, 1.0)).clamp(11.0, 15.0);
    let button = Button::new(RichText::new(&title).size(fitting)).right_text("…").truncate();
    view.action_widget(ui, Action::Gallery, button.min_size(vec2(ui.available_width(), 28.0)));
    // A lesson has its own text, and needs the room for the controls that it names.
    if !view.state.lessons.is_open {
        ui.allocate_ui(vec2(ui.available_width(), DESCRIPTION_HEIGHT), |ui| {
            let description: String = scenario.description.chars().take(2000).collect();
            let area = ScrollArea::vertical().id_salt("description").auto_shrink(false).min_scrolled_height(0.0);
            area.show(ui, |ui| ui.label(RichText::new(description).small().weak()));
        });
    }
}

fn kind_of_solution(view: &ViewContext, ui: &mut Ui, scenario: &Scenario) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        symbol(ui, "Solve for", "The state of rest under the loads, the natural frequencies, or the motion in time");
        ui.add_space(6.0);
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

//! The only bar of a presentation: the tabs, and the sliders that the present one needs.

use egui::{Align, Button, Layout, Role, Ui, vec2};

use super::{menu, run_controls};
use crate::app::action::Action;
use crate::app::state::settings::Tab;
use crate::app::views::ViewContext;
use crate::app::views::side::sliders;
use crate::app::widgets::slider::SliderForm::Inline;
use crate::app::widgets::{named, sign_button};
use crate::scenario::Scenario;
use crate::solver::Ability;

/// The room for the two buttons at the right end.
const END: f32 = 58.0;

/// `shows_panel` is whether the usual side panel has been asked for. That has the sliders then.
pub(in crate::app::views) fn show(view: &ViewContext, ui: &mut Ui, shows_panel: &mut bool) {
    ui.horizontal_top(|ui| {
        let room = vec2(ui.available_width() - END, 0.0);
        ui.allocate_ui_with_layout(room, Layout::left_to_right(Align::Min).with_main_wrap(true), |ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 5.0;
            menu::tabs(view, ui);
            if !*shows_panel {
                view.fields(ui, |ui, scenario| controls(view, ui, scenario));
            }
        });
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            *shows_panel ^= sign_button(ui, "☰", "All controls", *shows_panel).clicked();
            let leave = view.action_widget(ui, Action::Present, Button::new("✕").frame_when_inactive(false));
            named(leave, Role::Button, "End the presentation");
        });
    });
}

fn controls(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let tab = view.state.layout.tab;
    let is_of_theory = matches!(tab, Tab::Stability | Tab::Accuracy);
    sliders::poisson(view, ui, Inline, &mut scenario.material);
    if tab != Tab::Modes {
        if let Some(waves) = &mut scenario.waves {
            sliders::courant(view, ui, Inline, waves);
        } else if is_of_theory || !scenario.has_walls() {
            sliders::e_tilde(view, ui, Inline, scenario);
        }
    }
    if tab.shows_the_run() && scenario.can(Ability::Accelerate) {
        sliders::acceleration(view, ui, Inline, scenario);
    }
    sliders::resolution(view, ui, Inline, scenario);
    if tab.shows_the_run() {
        run_controls::run_button(view, ui, 56.0);
        view.action_button(ui, Action::Restart);
    } else if tab != Tab::Modes && scenario.can(Ability::CorrectLoad) {
        sliders::scheme(view, ui, Inline, scenario);
    }
}

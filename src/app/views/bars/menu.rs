//! The top bar: menus, tabs, and the buttons that open the gallery and the lessons.

use egui::{Align, Button, Layout, RichText, Ui};

use crate::app::action::{Action, MENUS};
use crate::app::command::Command;
use crate::app::state::settings::Tab;
use crate::app::views::ViewContext;
use crate::app::widgets::style::ink;
use crate::figure::render::colour::Ink;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.horizontal(|ui| {
        let start = ui.cursor().left();
        for (title, groups) in MENUS {
            egui::containers::menu::MenuButton::from_button(Button::new(title).frame_when_inactive(false))
                .ui(ui, |ui| menu(view, ui, groups));
        }
        // The tabs begin above the pictures, to the right of the side panel.
        ui.add_space((start + crate::app::views::SIDE_WIDTH - ui.cursor().left()).max(8.0));
        tabs(view, ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let fitting = (ui.available_width() / 74.0) as usize;
            for action in [Action::Present, Action::Lessons, Action::Gallery].into_iter().take(fitting) {
                let is_on = action.is_chosen(view.state) == Some(true);
                view.action_widget(ui, action, Button::new(action.words().0).selected(is_on));
            }
        });
    });
}

/// The present tab is underlined.
pub(super) fn tabs(view: &ViewContext, ui: &mut Ui) {
    // The strip of a presentation has no room for a tab that is not in use.
    let has_sweep = !view.state.presenting || !view.state.sweep.choices.vary.is_empty();
    let usual = [Tab::Fields, Tab::Stability, Tab::Accuracy, Tab::Convergence];
    for action in usual.into_iter().chain(has_sweep.then_some(Tab::Sweep)).map(Action::Tab) {
        let is_present = action.is_chosen(view.state) == Some(true);
        let colour = ink(ui, if is_present { Ink::Text } else { Ink::Muted });
        let label = RichText::new(action.words().0).size(14.5).color(colour);
        let tab = view.action_widget(ui, action, Button::new(label).frame_when_inactive(false)).rect;
        if is_present {
            ui.painter().hline(tab.x_range().shrink(4.0), tab.bottom() + 3.5, (3.0, ink(ui, Ink::Blue)));
        }
    }
}

fn menu(view: &ViewContext, ui: &mut Ui, groups: &[&[Action]]) {
    ui.set_min_width(230.0);
    ui.spacing_mut().item_spacing.y = 1.0;
    egui::ScrollArea::vertical()
        .max_height(ui.ctx().content_rect().height() - 70.0)
        .min_scrolled_height(560.0_f32.min(ui.ctx().content_rect().height() - 70.0))
        .show(ui, |ui| {
            let scenario = view.state.scenario();
            let is_offered = |action: &Action| action.is_offered(scenario);
            for (index, group) in groups.iter().filter(|group| group.iter().any(is_offered)).enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for action in group.iter().copied().filter(is_offered) {
                    let key = action.shortcut().map(|key| ui.ctx().format_shortcut(&key)).unwrap_or_default();
                    let tick = if action.is_chosen(view.state) == Some(true) { "  ✓" } else { "" };
                    view.action_widget(
                        ui,
                        action,
                        Button::new(format!("{}{tick}", action.words_for(scenario).0)).shortcut_text(key),
                    );
                    if action == Action::Open {
                        recent_files(view, ui);
                    }
                }
            }
        });
}

fn recent_files(view: &ViewContext, ui: &mut Ui) {
    ui.add_enabled_ui(!view.state.layout.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in view.state.layout.recent.clone() {
                if ui
                    .button(path.file_name().unwrap_or_default().to_string_lossy())
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    view.send(Command::OpenFile(path));
                }
            }
        });
    });
}

//! The parts that the views are built from.

pub(super) mod canvas;
pub(super) mod contour;
pub(super) mod formula;
pub(super) mod icon;
pub(super) mod navigate;
pub(super) mod number;
pub(super) mod plot;
pub(super) mod slider;
pub(super) mod wall;

use egui::{Button, Rect, Response, Role, Ui, UiBuilder, WidgetInfo};

use super::App;
use super::actions::Action;
use super::export::Subject;
use super::style::rich;

/// Gives a control the name that a screen reader says.
pub(super) fn named(response: Response, kind: Role, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(kind, response.enabled(), name));
    response
}

/// A symbol, with what it means on hover.
pub(super) fn symbol(ui: &mut Ui, label: &str, meaning: &str) -> Response {
    ui.label(rich(label, 13.0)).on_hover_text(meaning)
}

/// A small button that shows only a sign.
pub(super) fn sign_button(ui: &mut Ui, sign: &str, name: &str, is_on: bool) -> Response {
    ui.spacing_mut().button_padding.x = 4.0;
    named(ui.add(Button::selectable(is_on, sign)), Role::Button, name).on_hover_text(name)
}

/// Lays `contents` out in a part of the view without moving its cursor.
pub(super) fn within<T>(
    ui: &mut Ui,
    name: impl std::hash::Hash + std::fmt::Debug,
    rect: Rect,
    contents: impl FnOnce(&mut Ui) -> T,
) -> T {
    let mut child = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    child.shrink_clip_rect(rect.expand(2.0));
    contents(&mut child)
}

/// Side by side, with widths in proportion to `weights`.
pub(super) fn columns<const N: usize>(rect: Rect, weights: [f32; N]) -> [Rect; N] {
    let (total, mut left) = (weights.iter().sum::<f32>(), rect.left());
    weights.map(|weight| {
        let start = left;
        left += rect.width() * weight / total;
        Rect::from_x_y_ranges(start..=left, rect.y_range()).shrink2(egui::vec2(3.0, 0.0))
    })
}

impl App {
    pub(super) fn action_button(&mut self, ui: &mut Ui, action: Action) -> Response {
        let label = action.words().0;
        let button =
            self.is_chosen(action).map_or_else(|| Button::new(label), |chosen| Button::selectable(chosen, label));
        self.offer(ui, action, button)
    }

    /// A button that stands for an action, with its explanation, its key, and the reason if it is disabled.
    pub(super) fn offer(&mut self, ui: &mut Ui, action: Action, button: impl egui::Widget) -> Response {
        let (obstacle, key) =
            (self.obstacle(action), action.shortcut().map(|key| format!("  ({})", ui.ctx().format_shortcut(&key))));
        let response = ui.add_enabled(obstacle.is_none(), button).on_hover_text(format!(
            "{}{}",
            action.words().1,
            key.unwrap_or_default()
        ));
        self.actions.extend(response.clicked().then_some(action));
        response.on_disabled_hover_text(obstacle.unwrap_or_default())
    }

    /// A right click on a plot offers to export it.
    pub(super) fn export_menu(&mut self, response: &Response, subject: Subject) {
        response.context_menu(|ui| {
            if ui.button("Export…").clicked() {
                self.begin_export(subject);
            }
        });
    }
}

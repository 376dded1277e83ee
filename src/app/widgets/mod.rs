//! The parts that the views are built from. They take and return plain values, and never read the app's state.

pub(super) mod canvas;
pub(super) mod contour;
pub(super) mod fill;
pub(super) mod formula;
pub(super) mod icon;
pub(super) mod navigate;
pub(super) mod number;
pub(super) mod plot;
pub(super) mod prose;
pub(super) mod slider;
pub(super) mod style;
pub(super) mod sweepable;
pub(super) mod wall;

use egui::{Button, Rect, Response, Role, Ui, UiBuilder, WidgetInfo};

use self::style::rich;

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

/// Lays out `contents` in `rect`, without moving the layout cursor of `ui`.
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

/// Splits `rect` into columns, with widths in proportion to `weights`.
pub(super) fn columns<const N: usize>(rect: Rect, weights: [f32; N]) -> [Rect; N] {
    let total = weights.iter().sum::<f32>();
    let mut left = rect.left();
    weights.map(|weight| {
        let start = left;
        left += rect.width() * weight / total;
        Rect::from_x_y_ranges(start..=left, rect.y_range()).shrink2(egui::vec2(3.0, 0.0))
    })
}

const READOUT_SIZE: f32 = 12.5;

/// A tooltip that follows the pointer without delay.
pub(super) fn readout(context: &egui::Context, pointer: egui::Pos2, text: &str) {
    readout_of(context, pointer, rich(text, READOUT_SIZE));
}

fn readout_of(context: &egui::Context, pointer: egui::Pos2, text: egui::text::LayoutJob) {
    const GAP: f32 = 16.0;
    const ROOM: egui::Vec2 = egui::vec2(310.0, 180.0);
    // Near an edge of the window the tooltip goes to the other side of the pointer, or egui would push it under the
    // pointer.
    let room = context.content_rect().max - pointer;
    let side = |is_short| if is_short { egui::Align::Max } else { egui::Align::Min };
    let pivot = egui::Align2([side(room.x < ROOM.x), side(room.y < ROOM.y)]);
    let area =
        egui::Area::new(egui::Id::unique("readout")).order(egui::Order::Tooltip).interactable(false).fade_in(false);
    area.pivot(pivot).fixed_pos(pointer - GAP * pivot.to_sign()).show(context, |ui| {
        let galley = ui.painter().layout_job(text);
        egui::Frame::popup(ui.style()).show(ui, |ui| ui.label(galley));
    });
}

/// A progress bar with a Cancel button. Returns whether the button was clicked.
pub(super) fn cancellable_progress(ui: &mut Ui, done: f32) -> bool {
    ui.visuals_mut().extreme_bg_color = ui.visuals().widgets.inactive.bg_fill;
    let bar = ui.add(egui::ProgressBar::new(done).desired_width(110.0).desired_height(8.0));
    named(bar, Role::ProgressIndicator, "Progress");
    ui.button("Cancel").clicked()
}

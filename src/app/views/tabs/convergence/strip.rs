//! A picture of each lattice, on one colour scale.

use egui::{Align2, Button, CursorIcon, FontId, Rect, Role, Stroke, StrokeKind, Ui, vec2};

use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::app::command::Command;
use crate::app::state::analyses::study::StudyChoice;
use crate::app::state::export::ExportSubject;
use crate::app::state::instruments::InstrumentChange;
use crate::app::views::ViewContext;
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::style::{ink, rich};
use crate::app::widgets::{named, within};
use crate::figure::Figure;
use crate::figure::body::field::{FieldPanel, whole};
use crate::figure::render::colour::Ink;
use crate::solver::Ability;

const MENU_WIDTH: f32 = 112.0;
const BAR_WIDTH: f32 = 56.0;
const CAPTION: f32 = 19.0;
const GAP: f32 = 8.0;
const MOST_ZOOM: f64 = 12.0;

fn aspect([x, y]: crate::figure::ViewRange) -> f32 {
    ((x[1] - x[0]) / (y[1] - y[0])) as f32
}

/// The height that a row of five pictures of this body needs, limited to about a quarter of the tab.
pub(super) fn height(view: &ViewContext, tab: Rect) -> f32 {
    let width = (tab.width() - MENU_WIDTH - BAR_WIDTH) / 5.0;
    (width / aspect(whole(view.state.scenario())) + CAPTION + GAP).min(0.23 * tab.height()).max(92.0)
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect) {
    let rect = rect.with_max_y(rect.bottom() - GAP);
    let (left, rest) = rect.split_left_right_at_x(rect.left() + MENU_WIDTH);
    within(ui, "strip menu", left, |ui| menu(view, ui));
    let Some(pictures) = view.state.study.strip.latest().filter(|pictures| !pictures.is_empty()) else { return };
    let (row, bar) = rest.split_left_right_at_x(rest.right() - BAR_WIDTH);
    let width = row.width() / pictures.len().max(5) as f32;
    for (index, (resolution, figure)) in pictures.iter().enumerate() {
        let cell = Rect::from_min_size(row.min + vec2(width * index as f32, 0.0), vec2(width - GAP, row.height()));
        picture(view, ui, cell, *resolution, figure);
    }
    view.painter.bar(ui, bar.with_min_y(bar.top() + CAPTION).with_max_y(bar.bottom() - 4.0), &pictures[0].1);
}

fn picture(view: &ViewContext, ui: &Ui, cell: Rect, resolution: usize, figure: &Figure) {
    let (caption, room) = cell.split_top_bottom_at_y(cell.top() + CAPTION);
    let aspect = aspect(figure.window());
    let size = vec2(room.width().min(room.height() * aspect), room.height().min(room.width() / aspect));
    let rect = Align2::CENTER_TOP.align_size_within_rect(size.max(vec2(1.0, 1.0)), room);
    let shown = view.painter.bare_canvas(ui, rect, figure, &format!("Lattice {resolution}"));
    let is_present = resolution == view.state.scenario().resolution();
    let colour = ink(ui, if is_present { Ink::Blue } else { Ink::Text });
    ui.painter().text(
        caption.center(),
        Align2::CENTER_CENTER,
        format!("N = {resolution}"),
        FontId::proportional(12.5),
        colour,
    );
    if is_present {
        ui.painter().rect_stroke(rect.expand(1.0), 2.0, Stroke::new(1.5, colour), StrokeKind::Outside);
    }
    if let Some(zoom) = navigate(&shown.response, &shown.frame, whole(view.state.scenario()), MOST_ZOOM) {
        view.send(Command::Adjust(InstrumentChange::Zoom(zoom)));
    }
    view.export_menu(&shown.response, ExportSubject::Strip);
    let response = shown.response.on_hover_cursor(CursorIcon::PointingHand);
    if response.on_hover_text("Click to use this lattice. The wheel zooms all pictures together").clicked() {
        view.send(Command::SetResolution(resolution));
    }
}

fn menu(view: &ViewContext, ui: &mut Ui) {
    let before = view.state.study.panel;
    let mut panel: FieldPanel = before;
    let button = Button::new(rich(&format!("{} ▾", panel.quantity.symbol()), 13.0));
    let (response, _) = egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
        for quantity in Quantity::all_plotted(view.state.scenario()) {
            ui.selectable_value(&mut panel.quantity, quantity, rich(quantity.symbol(), 13.0))
                .on_hover_text(quantity.words().1);
        }
    });
    named(response, Role::Button, "Strip menu").on_hover_text("Choose what the pictures show");
    if view.state.scenario().can(Ability::Compare) {
        let mut shows_error = panel.source == FieldSource::Error;
        ui.checkbox(&mut shows_error, "its error").on_hover_text("Watch the error fade as the lattice is refined");
        panel.source = if shows_error { FieldSource::Error } else { FieldSource::Computed };
    }
    if view.state.instruments.zoom.is_some() && ui.button("Whole body").clicked() {
        view.send(Command::Adjust(InstrumentChange::Zoom(None)));
    }
    if panel != before {
        view.send(Command::Study(StudyChoice::Panel(panel)));
    }
}

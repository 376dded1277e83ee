//! What a study and a sweep share: the row of pictures, the picking of a case, and the progress.

use std::time::Duration;

use egui::{Align2, Button, CursorIcon, FontId, Rect, Role, Stroke, StrokeKind, Ui, vec2};

use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::app::command::Command;
use crate::app::state::analyses::pictures::CasePicture;
use crate::app::state::analyses::study::StudyChoice;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::export::ExportSubject;
use crate::app::state::instruments::InstrumentChange;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::ShownFigure;
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::style::{ink, rich};
use crate::app::widgets::{cancellable_progress, named, within};
use crate::figure::PlotAxis;
use crate::figure::body::field::{FieldPanel, whole};
use crate::figure::render::colour::Ink;
use crate::solver::Ability;
use crate::task::Task;

const MENU_WIDTH: f32 = 112.0;
const BAR_WIDTH: f32 = 56.0;
const CAPTION: f32 = 19.0;
const GAP: f32 = 8.0;
const MOST_ZOOM: f64 = 12.0;
pub(super) const PROGRESS_WIDTH: f32 = 200.0;
/// A click picks a case if it is within this horizontal distance of its points, in screen points.
const REACH: f32 = 24.0;

pub(super) struct CaseRow<'a> {
    pub pictures: &'a [CasePicture],
    /// The value of the case that is open.
    pub present: Option<f64>,
    /// Whether the user chooses the field.
    pub has_a_menu: bool,
    /// Only pictures of one body can zoom together.
    pub can_zoom: bool,
    pub subject: ExportSubject,
    /// Opens the case with this value.
    pub pick: fn(f64) -> Command,
}

fn aspect([x, y]: crate::figure::ViewRange) -> f32 {
    ((x[1] - x[0]) / (y[1] - y[0])) as f32
}

/// The height that a row of five pictures of this body needs, limited to about a quarter of the tab.
pub(super) fn height(view: &ViewContext, tab: Rect) -> f32 {
    let width = (tab.width() - MENU_WIDTH - BAR_WIDTH) / 5.0;
    (width / aspect(whole(view.state.scenario())) + CAPTION + GAP).min(0.23 * tab.height()).max(92.0)
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect, cases: &CaseRow) {
    let rect = rect.with_max_y(rect.bottom() - GAP);
    let (left, rest) = rect.split_left_right_at_x(rect.left() + MENU_WIDTH);
    if cases.has_a_menu {
        within(ui, "strip menu", left, |ui| menu(view, ui, cases.can_zoom));
    }
    let pictures = cases.pictures;
    let Some(first) = pictures.first() else { return };
    let (row, bar) = rest.split_left_right_at_x(rest.right() - BAR_WIDTH);
    let width = row.width() / pictures.len().max(5) as f32;
    for (index, case) in pictures.iter().enumerate() {
        let cell = Rect::from_min_size(row.min + vec2(width * index as f32, 0.0), vec2(width - GAP, row.height()));
        picture(view, ui, cell, case, cases);
    }
    view.painter.bar(ui, bar.with_min_y(bar.top() + CAPTION).with_max_y(bar.bottom() - 4.0), &first.figure);
}

fn picture(view: &ViewContext, ui: &Ui, cell: Rect, case: &CasePicture, cases: &CaseRow) {
    let figure = &case.figure;
    let (caption, room) = cell.split_top_bottom_at_y(cell.top() + CAPTION);
    let aspect = aspect(figure.window());
    let size = vec2(room.width().min(room.height() * aspect), room.height().min(room.width() / aspect));
    let rect = Align2::CENTER_TOP.align_size_within_rect(size.max(vec2(1.0, 1.0)), room);
    let shown = view.painter.bare_canvas(ui, rect, figure, &format!("Lattice {}", case.value));
    let is_present = cases.present == Some(case.value);
    let colour = ink(ui, if is_present { Ink::Blue } else { Ink::Text });
    ui.painter().text(caption.center(), Align2::CENTER_CENTER, &case.caption, FontId::proportional(12.5), colour);
    if is_present {
        ui.painter().rect_stroke(rect.expand(1.0), 2.0, Stroke::new(1.5, colour), StrokeKind::Outside);
    }
    if cases.can_zoom
        && let Some(zoom) = navigate(&shown.response, &shown.frame, whole(view.state.scenario()), MOST_ZOOM)
    {
        view.send(Command::Adjust(InstrumentChange::Zoom(zoom)));
    }
    view.export_menu(&shown.response, cases.subject);
    let response = shown.response.on_hover_cursor(CursorIcon::PointingHand);
    let zooming = if cases.can_zoom { ". The wheel zooms all pictures together" } else { "" };
    if response.on_hover_text(format!("Click to use this case{zooming}")).clicked() {
        view.send((cases.pick)(case.value));
    }
}

/// The case whose points were clicked. Each comes with its position along the `axis`.
pub(super) fn picked<T>(shown: &ShownFigure, axis: &PlotAxis, cases: impl Iterator<Item = (T, f64)>) -> Option<T> {
    let click = shown.single_click();
    let pointer = click.or(shown.response.hover_pos())?;
    let distances = cases.map(|(case, x)| (case, (shown.frame.spot([axis.place(x), 0.0])[0] - pointer.x).abs()));
    let (case, _) = distances.filter(|(_, distance)| *distance <= REACH).min_by(|a, b| a.1.total_cmp(&b.1))?;
    shown.response.ctx.set_cursor_icon(CursorIcon::PointingHand);
    click.map(|_| case)
}

/// A bar with Cancel while the `task` runs, and a button to start again after that.
pub(super) fn progress(
    view: &ViewContext,
    ui: &mut Ui,
    task: Option<&Task>,
    freshness: Freshness,
    start_again: impl FnOnce() -> Command,
) {
    let Some(task) = task else {
        if freshness != Freshness::Current && ui.button("Cancelled: start again").clicked() {
            view.send(start_again());
        }
        return;
    };
    ui.ctx().request_repaint_after(Duration::from_millis(150));
    if task.elapsed() >= Duration::from_millis(300) && cancellable_progress(ui, task.progress()) {
        view.send(Command::Cancel(task.clone()));
    }
}

fn menu(view: &ViewContext, ui: &mut Ui, can_zoom: bool) {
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
        ui.checkbox(&mut shows_error, "its error").on_hover_text("Show the computed solution less the exact one");
        panel.source = if shows_error { FieldSource::Error } else { FieldSource::Computed };
    }
    if can_zoom && view.state.instruments.zoom.is_some() && ui.button("Whole body").clicked() {
        view.send(Command::Adjust(InstrumentChange::Zoom(None)));
    }
    if panel != before {
        view.send(Command::Study(StudyChoice::Panel(panel)));
    }
}

//! Outlines the controls that a lesson step names, and hides those that would show the answer to its question.

use egui::{Align2, FontId, Id, Rect, Role, Sense, StrokeKind, Ui};

use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::named;
use crate::app::widgets::style::ink;
use crate::figure::render::colour::Ink;

/// For this many seconds a named control is scrolled into view, which is long enough for a section to unfold. After
/// that the user can scroll freely.
const REVEALING: f64 = 0.6;
const COVER_NOTE: &str = "Hidden until you have predicted";

impl ViewContext<'_> {
    pub fn is_highlighted(&self, control: Control) -> bool {
        self.state.lessons.present().is_some_and(|(step, progress)| progress.points_at(step, control))
    }

    /// Whether the step leaves a control out, so that the student finds for themselves what it does.
    pub fn is_withheld(&self, control: Control) -> bool {
        self.state.lessons.present().is_some_and(|(step, _)| step.withhold.contains(&control))
    }

    /// Whether a step, or its task, has only just appeared.
    pub fn is_revealing(&self, ui: &Ui) -> bool {
        let Some((step, progress)) = self.state.lessons.present() else { return false };
        let now = ui.input(|input| input.time);
        let phase = (progress.set_up_number, progress.has_answered(step));
        let id = Id::unique("revealing");
        let since = ui.data(|data| data.get_temp(id)).filter(|(of, _): &((u64, bool), f64)| *of == phase);
        let (_, since) = since.unwrap_or((phase, now));
        ui.data_mut(|data| data.insert_temp(id, (phase, since)));
        let is_revealing = now - since < REVEALING;
        if is_revealing {
            ui.ctx().request_repaint();
        }
        is_revealing
    }

    /// Call this once a control has been drawn in `rect`.
    pub fn mark(&self, ui: &Ui, control: Control, rect: Rect) {
        let Some((step, progress)) = self.state.lessons.present() else { return };
        let id = ui.scope_id().with(("mark", control));
        if progress.hides(step, control) {
            cover(ui, id, rect);
        } else if progress.points_at(step, control) {
            let outline = rect.expand(2.0);
            if !ui.clip_rect().contains_rect(rect) && self.is_revealing(ui) {
                ui.scroll_to_rect(outline.expand(6.0), None);
            }
            let painter = ui.ctx().layer_painter(ui.layer_id()).with_clip_rect(ui.clip_rect().expand(4.0));
            painter.rect_stroke(outline, 6.0, (2.0, ink(ui, Ink::Purple)), StrokeKind::Outside);
            if ui.clip_rect().contains_rect(rect.shrink(2.0)) {
                named(ui.interact(rect, id, Sense::hover()), Role::Group, &format!("Outlined: {control:?}"));
            }
        }
    }

    /// Calls `mark` on the area of whatever `contents` adds.
    pub fn marked<T>(&self, ui: &mut Ui, control: Control, contents: impl FnOnce(&mut Ui) -> T) -> T {
        let drawn = ui.scope(contents);
        self.mark(ui, control, drawn.response.rect);
        drawn.inner
    }
}

fn cover(ui: &Ui, id: Id, rect: Rect) {
    let visuals = ui.visuals();
    let stroke = visuals.widgets.noninteractive.bg_stroke;
    ui.painter().rect(rect.expand(3.0), 6.0, visuals.faint_bg_color, stroke, StrokeKind::Inside);
    ui.painter().text(
        rect.center().max(rect.center_bottom() - egui::vec2(0.0, 40.0)),
        Align2::CENTER_CENTER,
        COVER_NOTE,
        FontId::proportional(13.0),
        visuals.weak_text_color(),
    );
    named(ui.interact(rect, id, Sense::CLICK | Sense::DRAG), Role::Label, COVER_NOTE);
}

//! A double click lets any figure fill its tab. The rest of the tab is then laid out as usual, but not drawn.

use egui::{Align, Button, Context, Id, Key, Layout, Rect, Response, Ui, UiBuilder};

/// The height of the row with the button that goes back.
const BACK_ROW: f32 = 26.0;

#[derive(Clone)]
struct Filling {
    name: String,
    /// Where the figure is drawn.
    room: Rect,
    /// The figure has asked for its place in this frame. If it does not, it is no longer on the tab.
    is_drawn: bool,
}

fn id() -> Id {
    Id::unique("filling")
}

fn filling(context: &Context) -> Option<Filling> {
    context.data(|data| data.get_temp(id()))
}

fn set(context: &Context, filling: Option<Filling>) {
    context.data_mut(|data| match filling {
        Some(filling) => _ = data.insert_temp(id(), filling),
        None => data.remove::<Filling>(id()),
    });
}

pub(in crate::app) fn is_filled(context: &Context) -> bool {
    filling(context).is_some()
}

/// Fills the tab with the figure of this name, or goes back.
pub(in crate::app) fn toggle(context: &Context, name: &str) {
    let new = Filling { name: name.to_owned(), room: Rect::NOTHING, is_drawn: true };
    set(context, (!is_filled(context)).then_some(new));
    context.request_repaint();
}

pub(super) fn toggle_on_double_click(response: &Response, name: &str) {
    if response.double_clicked() {
        toggle(&response.ctx, name);
    }
}

/// Draws the `contents` of a tab, or only the figure among them that fills it.
pub(in crate::app) fn tab(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let Some(present) = filling(ui.ctx()) else { return contents(ui) };
    let (top, room) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + BACK_ROW);
    set(ui.ctx(), Some(Filling { room, is_drawn: false, ..present }));
    contents(&mut ui.new_child(UiBuilder::new().invisible()));
    let mut row = ui.new_child(UiBuilder::new().max_rect(top).layout(Layout::left_to_right(Align::Center)));
    let is_left = row.add(Button::new("‹ Back")).on_hover_text("Or double-click, or press Escape").clicked()
        || ui.input(|input| input.key_pressed(Key::Escape));
    if is_left || filling(ui.ctx()).is_some_and(|filling| !filling.is_drawn) {
        set(ui.ctx(), None);
        ui.ctx().request_repaint();
    }
}

/// Calls `figure` with its usual `rect`, or with the whole tab if it fills that.
pub(in crate::app) fn place<T>(ui: &mut Ui, name: &str, rect: Rect, figure: impl FnOnce(&mut Ui, Rect) -> T) -> T {
    let Some(own) = filling(ui.ctx()).filter(|filling| filling.name == name && !ui.is_visible()) else {
        return figure(ui, rect);
    };
    let room = own.room;
    set(ui.ctx(), Some(Filling { is_drawn: true, ..own }));
    let builder = UiBuilder::new().layer_id(ui.layer_id()).max_rect(room);
    let mut visible = Ui::new(ui.ctx().clone(), Id::unique(("filled", name)), builder);
    figure(&mut visible, room)
}

//! A field for a number, applied only when it is complete and allowed.

use egui::{Align2, Context, Id, Key, RichText, Role, TextEdit, Ui};

use super::{named, sweepable};
use crate::figure::render::text;
use crate::geometry::{Axis, Vector};
use crate::number::{brief, exact};
use crate::scenario::{Bounds, Dimension, Units};

pub(in crate::app) const WIDTH: f32 = 72.0;

/// The margins of a field.
const PADDING: f32 = 14.0;
/// The margins of a field, and the gap before its unit.
const UNIT_PADDING: f32 = 19.0;
/// For a long number with a long unit.
const WIDE: f32 = 96.0;

/// The key in egui's memory under which a field stores why it rejected its input. The window shows that message.
pub(in crate::app) fn input_error_id() -> Id {
    Id::unique("complaints")
}

/// Sets the units that all fields show from now on. Like the theme, they belong to the whole window.
pub(in crate::app) fn set_units(context: &Context, units: Units) {
    context.data_mut(|data| data.insert_temp(Id::unique("units"), units));
}

pub(in crate::app) fn units(ui: &Ui) -> Units {
    ui.data(|data| data.get_temp(Id::unique("units"))).unwrap_or_default()
}

/// A text field that displays `shown`. Returns the parsed input once Enter or a click elsewhere ends the typing.
pub(in crate::app) fn typed<T>(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    width: f32,
    read: impl Fn(&str) -> Result<T, String>,
) -> Option<T> {
    typed_with_unit(ui, name, [shown, ""], width, read)
}

pub(in crate::app) fn typed_with_unit<T>(
    ui: &mut Ui,
    name: &str,
    [shown, unit]: [&str; 2],
    width: f32,
    read: impl Fn(&str) -> Result<T, String>,
) -> Option<T> {
    let id = ui.scope_id().with(name);
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| shown.to_owned());
    let colour = (text != shown && read(&text).is_err()).then(|| ui.visuals().error_fg_color);
    let is_for_a_number = width <= WIDE;
    let needed =
        text::width(shown, 13.0) + if unit.is_empty() { PADDING } else { text::width(unit, 10.0) + UNIT_PADDING };
    let width = if is_for_a_number { width.max(needed) } else { width };
    let edit = TextEdit::singleline(&mut text).id(id).desired_width(width).text_color_opt(colour).char_limit(200);
    let edit = if unit.is_empty() { edit } else { edit.suffix(RichText::new(unit).size(10.0).weak()) };
    let mut output = edit.align(if is_for_a_number { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER }).show(ui);
    let response = named(output.response.response.clone(), Role::TextInput, name);
    if let Some(trial) = sweepable::offer(&response, shown.parse().ok(), |other| read(&exact(other)).ok()) {
        return Some(trial);
    }
    if response.gained_focus() {
        output.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
        output.state.store(ui.ctx(), id);
    }
    if response.changed() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    if response.has_focus() {
        return None;
    }
    let edited = ui.data_mut(|data| data.remove_temp::<String>(id))?;
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        return None;
    }
    read(&edited)
        .inspect_err(|problem| ui.data_mut(|data| _ = data.insert_temp(input_error_id(), format!("{name}: {problem}"))))
        .ok()
}

pub(in crate::app) fn number(ui: &mut Ui, name: &str, value: &mut f64, bounds: Bounds) -> bool {
    measure(ui, name, value, bounds, Dimension::Pure)
}

/// A number with its unit.
pub(in crate::app) fn measure(ui: &mut Ui, name: &str, value: &mut f64, bounds: Bounds, dimension: Dimension) -> bool {
    let shown = (2..=7)
        .rev()
        .map(|digits| brief(*value, digits))
        .find(|text| text.len() <= 7)
        .unwrap_or_else(|| brief(*value, 1));
    let unit = units(ui).of(dimension);
    typed_with_unit(ui, name, [&shown, unit], WIDTH, |text| bounds.read(text)).map(|new| *value = new).is_some()
}

/// The x and the y of a point.
pub(in crate::app) fn point(ui: &mut Ui, name: &str, values: &mut Vector, bounds: [Bounds; 2]) {
    pair(ui, name, values, bounds, Dimension::Length);
}

/// Two fields, for x and y.
pub(in crate::app) fn pair(ui: &mut Ui, name: &str, values: &mut Vector, bounds: [Bounds; 2], dimension: Dimension) {
    ui.horizontal(|ui| {
        for axis in Axis::BOTH {
            measure(ui, &format!("{name} {}", axis.letter()), &mut values[axis], bounds[axis], dimension);
        }
    });
}

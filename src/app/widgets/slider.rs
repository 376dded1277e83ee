//! A slider whose rail can have any scale, and which never changes a value merely by being drawn.

use egui::{Align, Layout, RichText};
use egui::{Id, Slider, Ui, UiBuilder, WidgetInfo};

use super::number::typed;
use crate::number::round;

/// How values lie along a rail from 0 to 1.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum SliderScale {
    Logarithmic([f64; 2]),
    Whole([f64; 2]),
    /// Linear, rounded to thousandths.
    Linear([f64; 2]),
    /// From −0.99 to just below this limit: linear at first, then logarithmic in the distance from the limit.
    Poisson(f64),
}

/// For the Poisson scale: `EVEN` is the fraction of the rail that is linear. `GAPS` are the distances from the limit at
/// the end of the linear part and at the end of the rail.
const EVEN: f64 = 0.7;
const GAPS: [f64; 2] = [0.1, 1e-4];

impl SliderScale {
    /// The value at a position on the rail, rounded so that dragging gives numbers with few digits.
    pub fn value(self, position: f64) -> f64 {
        match self {
            Self::Logarithmic([low, high]) => round(low * (high / low).powf(position), 3),
            Self::Linear([low, high]) => (1e3 * (low + position * (high - low))).round() / 1e3,
            Self::Whole([low, high]) => (low * (high / low).powf(position)).round(),
            Self::Poisson(limit) if position <= EVEN => {
                ((-0.99 + (limit - GAPS[0] + 0.99) * position / EVEN) * 100.0).round() / 100.0 + 0.0
            }
            Self::Poisson(limit) => {
                round(limit - round(GAPS[0] * (GAPS[1] / GAPS[0]).powf((position - EVEN) / (1.0 - EVEN)), 2), 8)
            }
        }
    }

    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear([low, high]) => (value - low) / (high - low),
            Self::Logarithmic([low, high]) | Self::Whole([low, high]) => (value / low).ln() / (high / low).ln(),
            Self::Poisson(limit) if value <= limit - GAPS[0] => EVEN * (value + 0.99) / (limit - GAPS[0] + 0.99),
            Self::Poisson(limit) => EVEN + (1.0 - EVEN) * ((limit - value) / GAPS[0]).ln() / (GAPS[1] / GAPS[0]).ln(),
        }
        .clamp(0.0, 1.0)
    }
}

/// Returns the new value when the user moves the handle. `snap` gives the nearest value that is allowed.
pub(in crate::app) fn slider(
    ui: &mut Ui,
    name: &str,
    value: f64,
    rail: SliderScale,
    snap: impl Fn(f64) -> f64,
) -> Option<f64> {
    // The handle's exact position is stored. Otherwise rounding would undo each small step of an arrow key.
    let id = ui.scope_id().with((name, "handle"));
    let kept = ui.data(|data| data.get_temp::<(f64, f64)>(id)).filter(|(_, of)| *of == value);
    let mut position = kept.map_or_else(|| rail.position(value), |(position, _)| position);
    ui.spacing_mut().slider_width = ui.available_width();
    let slider = Slider::new(&mut position, 0.0..=1.0).show_value(false).smart_aim(false);
    let slider = slider.clamping(egui::SliderClamping::Edits).max_decimals(9);
    // The slider needs a fixed id. An automatic id depends on the number of widgets before it, so a message that
    // appears there would end the drag.
    let response = ui.scope_builder(UiBuilder::new().scope_id(Id::unique((name, "slider"))), |ui| ui.add(slider)).inner;
    response.widget_info(|| WidgetInfo::slider(response.enabled(), value, format!("{name} slider")));
    // egui misses a tap whose press and release fall in one frame.
    let is_tapped = ui.input(|input| input.pointer.primary_pressed() && input.pointer.primary_released());
    let tap = if is_tapped && response.enabled() && !response.changed() { response.hover_pos() } else { None };
    if let Some(tap) = tap {
        let travel = response.rect.x_range().shrink(response.rect.height() / 2.5);
        position = egui::remap_clamp(tap.x, travel, 0.0..=1.0).into();
    }
    let moved = (response.changed() || tap.is_some()).then(|| snap(rail.value(position)))?;
    ui.data_mut(|data| data.insert_temp(id, (position, moved)));
    Some(moved)
}

/// How a slider stands with its name and its field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum SliderForm {
    /// The name and the field lie above a long rail.
    Stacked,
    /// The symbol, a short rail and the field share one row.
    Inline,
}

impl SliderForm {
    /// `words` are the symbol, the name and the meaning. Returns what the `rail` or the `field` has chosen.
    pub fn show<T>(
        self,
        ui: &mut Ui,
        words: [&str; 3],
        field: impl FnOnce(&mut Ui) -> Option<T>,
        rail: impl FnOnce(&mut Ui) -> Option<T>,
    ) -> Option<T> {
        const SHORT_RAIL: egui::Vec2 = egui::vec2(84.0, 22.0);
        let mut typed = None;
        if self == Self::Stacked {
            caption(ui, words, |ui| typed = field(ui));
            return rail(ui).or(typed);
        }
        let [sign, name, meaning] = words;
        let row = ui.horizontal(|ui| {
            ui.separator();
            ui.label(RichText::new(sign).size(16.0)).on_hover_text(format!("{name}. {meaning}"));
            let dragged = ui.allocate_ui(SHORT_RAIL, rail).inner;
            field(ui).or(dragged)
        });
        row.inner
    }
}

/// The field beside a slider. It is only as wide as its number needs.
pub(in crate::app) fn short_field<T>(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    read: impl Fn(&str) -> Result<T, String>,
) -> Option<T> {
    typed(ui, name, shown, 62.0, read)
}

/// A row with a symbol and its name on the left, and `field` on the right.
pub(in crate::app) fn caption(ui: &mut Ui, [sign, name, meaning]: [&str; 3], field: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.label(RichText::new(sign).size(16.0)).on_hover_text(meaning);
        ui.weak(name).on_hover_text(meaning);
        ui.with_layout(Layout::right_to_left(Align::Center), field);
    });
    ui.add_space(-5.0);
}

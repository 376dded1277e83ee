//! The modes of the body: a row of shapes with their frequencies, and the chosen one swinging above it.

use std::time::Duration;

use egui::{Button, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::analysis::modes::BodyModes;
use crate::app::command::Command;
use crate::app::state::analyses::modes::ModesChoice;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::views::side::warnings::show_notice;
use crate::app::widgets::number::{WIDTH, typed, typed_with_unit};
use crate::app::widgets::style::rich;
use crate::app::widgets::{symbol, within};
use crate::export::modes::frequency_in_words;
use crate::export::table::CsvTable;
use crate::figure::render::text;
use crate::notice::Notice;
use crate::number::brief;
use crate::scenario::{Bounds, Dimension};

/// A mode swings once in this time, whatever its frequency.
const SECONDS_PER_SWING: f64 = 1.4;
const ROW_HEIGHT: f32 = 132.0;
const LEAST_WIDTH: f32 = 104.0;
const LABEL_HEIGHT: f32 = 24.0;

pub(in crate::app::views) fn show(view: &ViewContext, ui: &mut Ui) {
    toolbar(view, ui);
    let modes = match view.state.modes.latest() {
        Some(Ok(modes)) => modes,
        Some(Err(error)) if !view.state.modes.is_busy() => {
            let text = error.in_words();
            return show_notice(view, ui, &Notice::new(format!("{text}.")).offering(error.remedy));
        }
        _ => {
            ui.centered_and_justified(|ui| ui.weak("Finding the modes…"));
            return;
        }
    };
    if !view.is_out_of_date(Computation::Modes)
        && let Some(notice) = modes.notices.last()
    {
        show_notice(view, ui, notice);
    }
    let rect = ui.available_rect_before_wrap();
    let (picture, row) = rect.split_top_bottom_at_y(rect.bottom() - ROW_HEIGHT.min(0.4 * rect.height()));
    view.dimmed_if_stale(Computation::Modes, ui, |ui| {
        if let Some(figure) = view.state.modes.frame(ui.input(|input| input.time) / SECONDS_PER_SWING) {
            let shown = view.painter.zoomable(ui, picture, figure, "Mode");
            view.export_menu(&shown.response, ExportSubject::ModeAnimation);
            ui.ctx().request_repaint_after(Duration::from_millis(40));
        } else {
            within(ui, "no mode yet", picture, |ui| ui.centered_and_justified(|ui| ui.weak("Drawing the mode…")));
        }
        view.copy_menu(ui, row, "Table of frequencies", || CsvTable::modes(modes));
        within(ui, "modes", row, |ui| shapes(view, ui, modes, row));
    });
}

fn toolbar(view: &ViewContext, ui: &mut Ui) {
    let state = view.state;
    let material = &state.scenario().material;
    ui.horizontal_wrapped(|ui| {
        symbol(ui, "Density ρ", "Mass per volume. Steel has 7850 with m, Pa and s, and 7.85e-9 with mm, MPa and s");
        let shown = material.density.map(|density| brief(density, 6)).unwrap_or_default();
        let unit = material.units.of(Dimension::Density);
        if let Some(density) = typed_with_unit(ui, "Density", [&shown, unit], 110.0, |text| Bounds::POSITIVE.read(text))
        {
            view.edit(|scenario| scenario.material.density = Some(density));
        }
        symbol(ui, "How many", "The number of modes, from the lowest. Rigid motions do not count");
        let count = typed(ui, "Number of modes", &state.modes.count.to_string(), WIDTH / 2.0, |text| {
            Bounds::MODE.read_whole(text)
        });
        if let Some(count) = count {
            view.send(Command::Modes(ModesChoice::Count(count)));
        }
        let is_known = state.modes.of(state.scenario()).is_some();
        let is_composite = state.scenario().is_composite();
        let run = ui.add_enabled(is_known && !is_composite, Button::new("Run it as waves"));
        let run =
            if is_composite { run.on_disabled_hover_text("The scheme for waves takes only one material") } else { run };
        view.mark(ui, Control::RunMode, run.rect);
        if run
            .on_hover_text("Start the scheme for waves from this mode, and compare its frequency with this one")
            .clicked()
        {
            view.send(Command::RunMode);
        }
        ui.weak("The loads play no part. The amplitude is arbitrary.");
    });
}

fn shapes(view: &ViewContext, ui: &mut Ui, modes: &BodyModes, row: Rect) {
    let gap = ui.spacing().item_spacing.x;
    let size = vec2(((row.width() + gap) / modes.modes.len() as f32 - gap).max(LEAST_WIDTH), row.height() - 10.0);
    ScrollArea::horizontal().show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 0.0;
            for (index, mode) in modes.modes.iter().enumerate() {
                let (rect, _) = ui.allocate_exact_size(size, Sense::HOVER);
                let is_chosen = index == view.state.modes.chosen;
                let stroke = if is_chosen { Stroke::new(2.0, ui.visuals().selection.bg_fill) } else { Stroke::NONE };
                ui.painter().rect(rect, 6.0, ui.visuals().faint_bg_color, stroke, StrokeKind::Inside);
                let (picture, label) = rect.shrink(4.0).split_top_bottom_at_y(rect.bottom() - LABEL_HEIGHT - 4.0);
                let name = format!("Shape {}", index + 1);
                let thumbnail = view
                    .state
                    .modes
                    .thumbnails()
                    .get(index)
                    .map(|figure| view.painter.bare_canvas(ui, picture, figure, &name));
                let numbered = format!("{}: {}", index + 1, frequency_in_words(mode));
                let has_room = text::width(&numbered, 10.0) + 6.0 <= label.width();
                let words = if has_room { numbered } else { frequency_in_words(mode) };
                let text = rich(&words, ((label.width() - 6.0) / text::width(&words, 1.0)).clamp(9.0, 12.5));
                let button = ui.place(label, Button::new(text).frame(false).truncate());
                if button.clicked() || thumbnail.is_some_and(|shown| shown.response.clicked()) {
                    view.send(Command::Modes(ModesChoice::Mode(index)));
                }
            }
        });
    });
}

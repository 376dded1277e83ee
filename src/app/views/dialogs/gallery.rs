//! The gallery of presets.

use std::time::Duration;

use egui::{Align, Layout, Rect, RichText, Role, ScrollArea, Sense, TextEdit, Ui, vec2};

use crate::app::command::Command;
use crate::app::state::analyses::gallery::FRAMES;
use crate::app::state::files::DocumentChange;
use crate::app::state::files::dialog::DialogAnswer;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::area_of;
use crate::app::widgets::{named, within};
use crate::figure::render::drawing::{Drawing, DrawingStyle};
use crate::scenario::presets::{PRESETS, Preset, PresetGroup};

/// The last picture of an animation stays for this many frames before the animation repeats.
const HOLD: usize = 22;
const FRAME_SECONDS: f64 = 0.11;
const THUMBNAIL: f32 = 104.0;
/// A search leaves these out.
const SMALL_WORDS: [&str; 9] = ["a", "an", "the", "with", "and", "of", "in", "on", "under"];

#[derive(Default)]
pub(super) struct GalleryView {
    /// The card that was last scrolled into view because it had the keyboard focus.
    focused: Option<usize>,
    /// `None` until the field has been given the focus.
    search: Option<String>,
}

/// Whether each word of the `search` is in the preset's name, title, description or group.
fn is_found(preset: &Preset, search: &str) -> bool {
    let scenario = preset.scenario();
    let text = [preset.name, &scenario.title, &scenario.description, preset.group.title()].join(" ").to_lowercase();
    let mut words = search.split_whitespace().map(str::to_lowercase);
    words.all(|word| SMALL_WORDS.contains(&word.as_str()) || text.contains(&word))
}

impl GalleryView {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        ui.ctx().request_repaint_after(Duration::from_secs_f64(FRAME_SECONDS));
        let screen = ui.ctx().content_rect().size();
        ui.set_width((screen.x - 90.0).clamp(280.0, 1240.0));
        let mut is_entered = false;
        let header = ui.horizontal(|ui| {
            ui.heading("Gallery");
            let is_new = self.search.is_none();
            let field =
                TextEdit::singleline(self.search.get_or_insert_default()).hint_text("Search: hole, beam, wave…");
            let field = named(ui.add(field.desired_width(240.0)), Role::TextInput, "Search");
            is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if is_new {
                field.request_focus();
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close").clicked()).inner
        });
        let columns = ((ui.available_width() - 12.0) / 330.0).max(1.0) as usize;
        let height = (screen.y - 130.0).max(120.0);
        let search = self.search.clone().unwrap_or_default();
        let found: Vec<usize> = (0..PRESETS.len()).filter(|index| is_found(&PRESETS[*index], &search)).collect();
        let mut chosen = found.first().copied().filter(|_| is_entered);
        ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height).show(ui, |ui| {
            let width = (ui.available_width() - 12.0) / columns as f32 - ui.spacing().item_spacing.x;
            if found.is_empty() {
                ui.weak("No scenario has all of these words.");
            }
            for group in PresetGroup::ALL {
                let members: Vec<usize> =
                    found.iter().copied().filter(|index| PRESETS[*index].group == group).collect();
                if members.is_empty() {
                    continue;
                }
                ui.label(RichText::new(group.title()).size(14.0).weak());
                for row in members.chunks(columns) {
                    ui.horizontal(|ui| {
                        for index in row {
                            chosen = self.card(view, ui, *index, width).then_some(*index).or(chosen);
                        }
                    });
                }
                ui.add_space(4.0);
            }
        });
        if header.inner || chosen.is_some() {
            view.send(Command::Answer(DialogAnswer::Close));
        }
        if let Some(index) = chosen {
            view.send(Command::Intend(DocumentChange::preset(PRESETS[index].scenario())));
        }
    }

    fn card(&mut self, view: &ViewContext, ui: &mut Ui, index: usize, width: f32) -> bool {
        let scenario = PRESETS[index].scenario();
        let (rect, response) = ui.allocate_exact_size(vec2(width, THUMBNAIL + 14.0), Sense::click());
        if response.has_focus() && self.focused.replace(index) != Some(index) {
            ui.scroll_to_rect(rect, None);
        }
        let is_highlighted = response.hovered() || response.has_focus();
        let stroke = if is_highlighted {
            ui.visuals().widgets.active.bg_stroke
        } else {
            ui.visuals().widgets.noninteractive.bg_stroke
        };
        let is_open = view.state.document.revision().saved == scenario;
        let fill = ui
            .visuals()
            .extreme_bg_color
            .lerp_to_gamma(ui.visuals().selection.bg_fill, if is_open { 0.3 } else { 0.0 });
        ui.painter().rect(rect, 7.0, fill, stroke, egui::StrokeKind::Inside);
        let picture = Rect::from_min_size(rect.min + vec2(7.0, 7.0), egui::Vec2::splat(THUMBNAIL));
        let frames = view.state.gallery.frames(index);
        // Each card has its own time offset, so that the animations do not all restart together.
        let tick = (ui.input(|input| input.time) / FRAME_SECONDS) as usize + 7 * index;
        let animated = if frames.len() > 1 { frames.get(tick % (FRAMES + HOLD)) } else { None };
        if ui.is_rect_visible(rect)
            && let Some(figure) = animated.or(frames.last())
        {
            let [x, y] = figure.window();
            let mut drawing = Drawing::default();
            let shape = vec2((x[1] - x[0]) as f32, (y[1] - y[0]) as f32);
            let area = area_of(Rect::from_center_size(picture.center(), shape * THUMBNAIL / shape.max_elem()));
            figure.draw_bare(
                &mut drawing,
                area,
                DrawingStyle { line_width: 1.0, text_size: 12.0, ..view.painter.style(ui) },
            );
            view.painter.paint(ui, &drawing);
        }
        within(ui, index, rect.with_min_x(picture.right() + 4.0).shrink(7.0), |ui| {
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 3.0;
                ui.label(RichText::new(&scenario.title).size(14.0));
                ui.add(egui::Label::new(RichText::new(&scenario.description).small().weak()).wrap());
            });
        });
        named(response, Role::Button, &format!("Open {}", scenario.title))
            .on_hover_cursor(egui::CursorIcon::PointingHand)
            .clicked()
    }
}

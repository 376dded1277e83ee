//! The look of the window: its font, its two themes, and labels with subscripts.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align, Button, Color32, CornerRadius, FontData, FontId, RichText, Stroke, TextFormat, TextStyle, Ui, Visuals, vec2,
};

use crate::figure::render::colour::{Ink, Rgba, Theme};
use crate::figure::render::text;

pub(in crate::app) fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    fonts.font_data.insert("DejaVu Sans".into(), Arc::new(FontData::from_static(text::FONT_FILE)));
    for (family, names) in &mut fonts.families {
        names.insert(usize::from(*family == egui::FontFamily::Monospace), "DejaVu Sans".into());
    }
    context.set_fonts(fonts);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // A mouse press takes the focus from a text field, so that Undo after a drag undoes the drag, not the typing.
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
    });
    context.set_visuals_of(egui::Theme::Dark, visuals(Theme::Dark));
    context.set_visuals_of(egui::Theme::Light, visuals(Theme::Light));
    context.all_styles_mut(|style| {
        for (text_style, size) in
            [(TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Small, 11.5), (TextStyle::Heading, 17.0)]
        {
            style.text_styles.insert(text_style, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(7.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.slider_rail_height = 5.0;
        // Scroll bars are always visible, so that the user can see that there is more content.
        style.spacing.scroll =
            egui::style::ScrollStyle { bar_width: 6.0, bar_inner_margin: 2.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
    });
}

fn visuals(theme: Theme) -> Visuals {
    let pick = |light: u32, dark: u32| {
        let [_, red, green, blue] = if theme == Theme::Light { light } else { dark }.to_be_bytes();
        Color32::from_rgb(red, green, blue)
    };
    let mut visuals = if theme == Theme::Light { Visuals::light() } else { Visuals::dark() };
    let text = colour(Ink::Text.colour(theme));
    visuals.panel_fill = pick(0xf2_f4_f7, 0x1e_22_2b);
    visuals.window_fill = pick(0xfb_fc_fd, 0x24_29_33);
    visuals.extreme_bg_color = colour(Ink::Paper.colour(theme));
    visuals.faint_bg_color = pick(0xf2_f4_f7, 0x1e_22_2b);
    visuals.weak_text_color = Some(colour(Ink::Muted.colour(theme)));
    visuals.warn_fg_color = colour(Ink::Orange.colour(theme));
    visuals.error_fg_color = colour(Ink::Red.colour(theme));
    visuals.selection.bg_fill = pick(0xb9_d9_f5, 0x2a_5c_8c);
    visuals.selection.stroke = Stroke::new(1.0, pick(0x06_3a_66, 0xea_f4_ff));
    visuals.window_stroke = Stroke::new(1.0, pick(0xcf_d5_de, 0x3a_42_50));
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, pick(0xd9_de_e6, 0x30_37_43));
    let fills = [
        pick(0xdf_e4_eb, 0x32_39_46),
        pick(0xd0_d8_e3, 0x3f_48_59),
        pick(0xc2_cd_db, 0x4a_55_69),
        pick(0xd0_d8_e3, 0x3f_48_59),
    ];
    for (state, fill) in
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open].into_iter().zip(fills)
    {
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
        state.fg_stroke.color = text;
    }
    widgets.noninteractive.fg_stroke.color = text;
    widgets.inactive.bg_stroke = Stroke::new(1.0, pick(0xc9_d0_da, 0x3d_45_54));
    widgets.active.bg_stroke = Stroke::new(1.5, colour(Ink::Blue.colour(theme)));
    visuals
}

/// The one action of a bar or a dialog that the user most likely wants. It looks unlike a choice that is switched on.
pub(in crate::app) fn main_button(label: &str) -> Button<'static> {
    let label = RichText::new(label.to_owned()).color(Color32::WHITE);
    Button::new(label).fill(Color32::from_rgb(0x0b, 0x7a, 0x5c)).stroke(Stroke::NONE)
}

pub(in crate::app) fn colour([red, green, blue, alpha]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub(super) fn theme(ui: &Ui) -> Theme {
    if ui.visuals().dark_mode { Theme::Dark } else { Theme::Light }
}

pub(in crate::app) fn ink(ui: &Ui, ink: Ink) -> Color32 {
    colour(ink.colour(theme(ui)))
}

/// Text in which `u_{x}` has a subscript. It takes the colour of the widget that shows it.
pub(in crate::app) fn rich(label: &str, size: f32) -> LayoutJob {
    let mut job = LayoutJob::default();
    append_rich(&mut job, label, &TextFormat::simple(FontId::proportional(size), Color32::PLACEHOLDER));
    job
}

pub(in crate::app) fn append_rich(job: &mut LayoutJob, label: &str, format: &TextFormat) {
    for (run, lowered) in text::runs(label) {
        let size = format.font_id.size * if lowered { text::SUBSCRIPT_SIZE } else { 1.0 };
        let line_height = lowered.then_some(0.92 * size);
        let font_id = FontId::proportional(size);
        job.append(run, 0.0, TextFormat { font_id, line_height, valign: Align::BOTTOM, ..format.clone() });
    }
}

//! What is on the screen: the bars and panels around the edge, and the four tabs.
//!
//! A view reads the state and sends commands. A view that keeps data between frames is a struct, and the others are
//! functions.

mod bars;
mod context;
mod dialogs;
pub(super) mod input;
mod lesson;
mod parameter_map;
mod side;
mod tabs;

use std::time::Duration;

use egui::{CentralPanel, Frame, Margin, Panel, Ui, vec2};

pub(super) use context::ViewContext;

use self::bars::menu;
use self::bars::messages;
use self::bars::run_controls;
use self::dialogs::Dialogs;
use self::lesson::LessonPanel;
use self::side::SidePanel;
use self::tabs::accuracy;
use self::tabs::convergence;
use self::tabs::fields::FieldsTab;
use self::tabs::picture::card;
use self::tabs::stability;
use self::tabs::wave_theory;
use super::command::Command;
use super::state::lessons::Control;
use super::state::settings::{LayoutChange, Tab};
use super::widgets::number::set_units;
use crate::figure::body::deformation::is_slender;
use crate::solver::Ability;

/// The width of the side panel in a wide window.
const SIDE_WIDTH: f32 = 292.0;
const PRESENTATION_ZOOM: f32 = 1.5;
/// Presentation mode zooms in only so far that the window still has this size, in points.
const LEAST_ROOM: egui::Vec2 = vec2(900.0, 610.0);

#[derive(Default)]
pub(super) struct Views {
    side: SidePanel,
    lesson: LessonPanel,
    fields: FieldsTab,
    dialogs: Dialogs,
    /// The time that this thread spends on a frame, smoothed.
    frame_time: Duration,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, view: &ViewContext) {
        let state = view.state;
        follow_theme_and_zoom(ui.ctx(), view);
        set_units(ui.ctx(), state.scenario().material.units);
        let bar = Frame::new().fill(ui.visuals().panel_fill);
        let is_wide = ui.available_width() >= 1200.0;
        Panel::top("menu").frame(bar.inner_margin(Margin::symmetric(8, 6))).show(ui, |ui| menu::show(view, ui));
        let side_width = match (state.presenting, is_wide) {
            (false, true) => SIDE_WIDTH,
            (false, false) if !state.lessons.is_open => 264.0,
            _ => 232.0,
        };
        let scenario = state.scenario();
        let is_lying_beam = scenario.can(Ability::Reactions)
            && is_slender(scenario)
            && scenario.rectangle().size.x > scenario.rectangle().size.y;
        if state.presenting && is_lying_beam && state.layout.tab == Tab::Fields && !state.lessons.is_open {
            Panel::top("strip")
                .frame(bar.inner_margin(Margin::symmetric(12, 6)))
                .show(ui, |ui| SidePanel::show_as_strip(view, ui));
        } else {
            Panel::left("controls")
                .resizable(false)
                .exact_size(side_width)
                .frame(bar)
                .show(ui, |ui| self.side.show(view, ui));
        }
        if state.lessons.is_open {
            let panel = Panel::right("lessons").resizable(false).exact_size(if is_wide { 310.0 } else { 250.0 });
            panel.frame(bar).show(ui, |ui| self.lesson.show(view, ui));
        }
        if state.layout.tab != Tab::Modes {
            Panel::bottom("transport")
                .frame(bar.inner_margin(Margin::symmetric(10, 7)))
                .show(ui, |ui| run_controls::show(view, ui));
        }
        CentralPanel::default().frame(Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(8.0)).show(
            ui,
            |ui| {
                let rect = ui.max_rect();
                match (state.layout.tab, state.scenario().is_dynamic()) {
                    (Tab::Fields, _) => self.fields.show(view, ui),
                    (Tab::Stability, false) => stability::show(view, ui),
                    (Tab::Stability, true) => wave_theory::stability(view, ui),
                    (Tab::Accuracy, false) => accuracy::show(view, ui),
                    (Tab::Accuracy, true) => wave_theory::accuracy(view, ui),
                    (Tab::Convergence, _) => convergence::show(view, ui),
                    (Tab::Modes, _) => tabs::modes::show(view, ui),
                }
                view.mark(ui, Control::View, rect);
                card::show(view, ui.ctx(), rect);
                messages::show(view, ui.ctx(), rect);
            },
        );
        self.dialogs.show(view, ui.ctx(), self.frame_time);
    }

    pub fn note_frame_time(&mut self, time: Duration) {
        self.frame_time = (self.frame_time * 15 + time) / 16;
    }
}

fn follow_theme_and_zoom(context: &egui::Context, view: &ViewContext) {
    let layout = &view.state.layout;
    let is_presenting = view.state.presenting;
    context.set_theme(if layout.dark { egui::Theme::Dark } else { egui::Theme::Light });
    let size = context.content_rect().size() * context.zoom_factor();
    // Rounded down to a multiple of 0.05, so that round-off does not change the zoom from frame to frame.
    let room = ((size / layout.zoom / LEAST_ROOM).min_elem() * 20.0 + 0.01).floor() / 20.0;
    context.set_zoom_factor(layout.zoom * if is_presenting { room.clamp(1.0, PRESENTATION_ZOOM) } else { 1.0 });

    let is_full_screen = is_presenting || context.input(|input| input.viewport().fullscreen == Some(true));
    let window = size.round().into();
    if !is_full_screen && size.min_elem() >= 100.0 && window != layout.window {
        view.send(Command::Arrange(LayoutChange::Window(window)));
    }
}

//! What is on the screen: the bars and panels around the edge, and the tabs.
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

use egui::{CentralPanel, Frame, Margin, Panel, Role, Sense, Ui, vec2};

pub(super) use context::ViewContext;

use self::bars::menu;
use self::bars::messages;
use self::bars::{run_controls, strip};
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
use super::widgets::{fill, named};

const SIDE_WIDTH: f32 = 268.0;
const TAB_MARGIN: f32 = 5.0;
/// A presentation is laid out for a screen of this size, and scaled up to fill a larger one.
const SCREEN_OF_A_PRESENTATION: egui::Vec2 = vec2(1366.0, 768.0);

#[derive(Default)]
pub(super) struct Views {
    side: SidePanel,
    lesson: LessonPanel,
    fields: FieldsTab,
    dialogs: Dialogs,
    /// The side panel has been asked for during a presentation.
    shows_panel: bool,
    /// The time that this thread spends on a frame, smoothed.
    frame_time: Duration,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, view: &ViewContext) {
        let state = view.state;
        follow_theme_and_zoom(ui.ctx(), view);
        set_units(ui.ctx(), state.scenario().material.units);
        let bar = Frame::new().fill(ui.visuals().panel_fill);
        self.shows_panel &= state.presenting;
        let has_panel = !state.presenting || self.shows_panel;
        if state.presenting {
            let strip = Panel::top("strip").frame(bar.inner_margin(Margin::symmetric(6, 6)));
            strip.show(ui, |ui| strip::show(view, ui, &mut self.shows_panel));
        } else {
            Panel::top("menu").frame(bar.inner_margin(Margin::symmetric(8, 6))).show(ui, |ui| menu::show(view, ui));
        }
        if has_panel {
            let panel = Panel::left("controls").resizable(false).exact_size(SIDE_WIDTH);
            panel.frame(bar).show(ui, |ui| self.side.show(view, ui));
        }
        if state.lessons.is_open {
            let width = if state.presenting || ui.available_width() < 950.0 { 274.0 } else { 300.0 };
            Panel::right("lessons").resizable(false).exact_size(width).frame(bar).show(ui, |ui| {
                lesson::show_navigation(view, ui);
                if !has_panel {
                    self.side.show_under_a_lesson(view, ui);
                }
                self.lesson.show(view, ui);
            });
        }
        if has_panel && !matches!(state.layout.tab, Tab::Modes | Tab::Sweep) {
            Panel::bottom("transport")
                .frame(bar.inner_margin(Margin::symmetric(10, 7)))
                .show(ui, |ui| run_controls::show(view, ui));
        }
        let paper = Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(TAB_MARGIN);
        CentralPanel::default().frame(paper).show(ui, |ui| {
            let rect = ui.max_rect();
            named(
                ui.interact(rect.expand(TAB_MARGIN), ui.scope_id().with("tab"), Sense::hover()),
                Role::Group,
                "The tab",
            );
            fill::tab(ui, |ui| self.show_tab(view, ui));
            view.mark(ui, Control::View, rect);
            lesson::show_question_over(view, ui, rect);
            card::show(view, ui.ctx(), rect);
            messages::show(view, ui.ctx(), rect);
            if !has_panel && !state.lessons.is_open {
                side::warnings::show_refusal_over(view, ui.ctx(), rect);
            }
        });
        self.dialogs.show(view, ui.ctx(), self.frame_time);
    }

    fn show_tab(&mut self, view: &ViewContext, ui: &mut Ui) {
        match (view.state.layout.tab, view.state.scenario().is_dynamic()) {
            (Tab::Fields, _) => self.fields.show(view, ui),
            (Tab::Stability, false) => stability::show(view, ui),
            (Tab::Stability, true) => wave_theory::stability(view, ui),
            (Tab::Accuracy, false) => accuracy::show(view, ui),
            (Tab::Accuracy, true) => wave_theory::accuracy(view, ui),
            (Tab::Convergence, _) => convergence::show(view, ui),
            (Tab::Sweep, _) => tabs::sweep::show(view, ui),
            (Tab::Modes, _) => tabs::modes::show(view, ui),
        }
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
    let room = ((size / layout.zoom / SCREEN_OF_A_PRESENTATION).min_elem() * 20.0 + 0.01).floor() / 20.0;
    context.set_zoom_factor(layout.zoom * if is_presenting { room.max(1.0) } else { 1.0 });

    let is_full_screen = is_presenting || context.input(|input| input.viewport().fullscreen == Some(true));
    let window = size.round().into();
    if !is_full_screen && size.min_elem() >= 100.0 && window != layout.window {
        view.send(Command::Arrange(LayoutChange::Window(window)));
    }
}

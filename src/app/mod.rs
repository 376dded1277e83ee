//! The window. This is the only part of the crate that knows egui.
//!
//! ```text
//!   views ── read ──▶ state ◀── change ── commands
//!     │  └──────────────── send ─────────────▲
//!     └── draw with ──▶ widgets
//! ```
//!
//! The state does no drawing, and the widgets depend on neither the state nor the views.

mod action;
mod command;
mod desktop;
mod launch;
mod state;
mod views;
mod widgets;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

pub(crate) use desktop::ErrorDisplay;
use egui::ViewportCommand;
pub(crate) use launch::{is_lesson, open, open_lesson};
pub(crate) use state::lessons::list_of_readings;

use self::action::Action;
use self::command::Command;
use self::state::{StartupState, State, Waker, WindowRequest};
use self::views::{ViewContext, Views};
use self::widgets::canvas::FigurePainter;

struct App {
    state: State,
    views: Views,
    painter: FigurePainter,
    title: String,
    has_fitted_the_screen: bool,
    /// The window was closed while a field held text that is not in the scenario yet.
    quits_after_typing: bool,
    /// Set by Ctrl-C or by logging out. The program then quits without asking.
    is_interrupted: Arc<AtomicBool>,
}

impl App {
    fn new(context: &egui::Context, start: StartupState) -> Self {
        widgets::style::install(context);
        let context = context.clone();
        let waker = Waker::new(move |delay| context.request_repaint_after(delay));
        Self {
            state: State::new(start, &waker),
            views: Views::default(),
            painter: FigurePainter::default(),
            title: String::new(),
            has_fitted_the_screen: false,
            quits_after_typing: false,
            is_interrupted: Arc::default(),
        }
    }

    fn frame(&mut self, ui: &mut egui::Ui) {
        let start = Instant::now();
        let context = ui.ctx().clone();
        self.has_fitted_the_screen = self.has_fitted_the_screen || launch::fit_the_screen(&context);
        // Keys are applied before the views are drawn, so that their effect shows in this frame.
        let mut key_commands = views::input::commands(&context, &self.state);
        key_commands.extend(std::mem::take(&mut self.quits_after_typing).then_some(Command::Do(Action::Quit)));
        // But text that is being typed is applied first, or Ctrl+S would save without it.
        let after_typing = if !key_commands.is_empty() && context.text_edit_focused() {
            context.memory_mut(egui::Memory::stop_text_input);
            std::mem::take(&mut key_commands)
        } else {
            Vec::new()
        };
        for command in key_commands {
            self.state.apply(command);
            context.request_repaint();
        }

        self.painter.is_presenting = self.state.presenting;
        let view = ViewContext::new(&self.state, &self.painter);
        self.views.show(ui, &view);
        let (mut commands, view_request) = view.finish();
        if widgets::sweepable::take_trial(&context) {
            commands = vec![Command::SweepWhatChanges(commands)];
        }
        self.painter.end_frame();

        for command in commands.into_iter().chain(after_typing) {
            self.state.apply(command);
            context.request_repaint();
        }
        self.state.settle(views::input::gesture(&context), view_request);
        self.send_window_requests(&context);
        self.views.note_frame_time(start.elapsed());
    }

    fn send_window_requests(&mut self, context: &egui::Context) {
        for request in self.state.requests.drain(..) {
            match request {
                WindowRequest::Close => context.send_viewport_cmd(ViewportCommand::Close),
                WindowRequest::StayOpen => {
                    context.send_viewport_cmd(ViewportCommand::CancelClose);
                    // Bring the window to the front, so that the user sees the question.
                    context.send_viewport_cmd(ViewportCommand::Minimized(false));
                    context.send_viewport_cmd(ViewportCommand::Focus);
                    // Wayland ignores the two commands above.
                    context.send_viewport_cmd(ViewportCommand::RequestUserAttention(egui::UserAttentionType::Critical));
                }
                WindowRequest::CopyPicture(size, pixels) => {
                    context.copy_image(egui::ColorImage::from_rgba_unmultiplied(size, &pixels));
                }
                WindowRequest::FullScreen(is_on) => context.send_viewport_cmd(ViewportCommand::Fullscreen(is_on)),
                WindowRequest::Copy(text) => context.copy_text(text),
                WindowRequest::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            }
        }
        let title = format!("{} – Elastolab", self.state.document.name());
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    /// Runs before each frame. For a minimised or covered window, this runs but `ui` does not.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        self.state.collect();
        if self.is_interrupted.load(Relaxed) {
            self.state.files.may_close = true;
            self.state.requests.push(WindowRequest::Close);
        } else if context.input(|input| input.viewport().close_requested()) {
            self.quits_after_typing = context.text_edit_focused() && !self.state.files.may_close;
            if self.quits_after_typing {
                self.state.requests.push(WindowRequest::StayOpen);
            } else {
                self.state.apply(Command::Close);
            }
        }
        self.send_window_requests(context);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Err(error) = self.state.store.close() {
            eprintln!("warning: {error}");
        }
    }
}

#[cfg(test)]
mod tests;

//! The window. This is the only part of the crate that knows egui.
//!
//! Views edit the scenario in the [`Document`] and queue [`Action`]s. At the end of each frame the actions are
//! performed, the edits become a step that can be undone, and the run and the analyses are told what changed.

mod actions;
mod dialog;
mod document;
mod export;
mod files;
mod input;
mod instruments;
mod job;
mod lab;
mod launch;
mod lessons;
mod messages;
mod perform;
mod settings;
mod study;
mod style;
mod theory;
mod views;
mod widgets;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub(crate) use launch::open;

use self::actions::Action;
use self::dialog::Dialog;
use self::document::{Document, State};
use self::files::Files;
use self::instruments::Instruments;
use self::job::Job;
use self::lab::{Lab, View};
use self::lessons::Course;
use self::messages::Messages;
use self::settings::{Layout, Settings, Tab};
use self::study::Study;
use self::theory::Theory;
use self::widgets::canvas::Textures;
use crate::error::Result;
use crate::scenario::presets::PRESETS;

/// The settings are stored this long after a change, so that a crash loses little.
const STORE_AFTER: Duration = Duration::from_secs(2);

struct App {
    context: egui::Context,
    document: Document,
    layout: Layout,
    lab: Lab,
    theory: Theory,
    study: Study,
    instruments: Instruments,
    course: Course,
    files: Files,
    thumbnails: views::gallery::Thumbnails,
    dialog: Option<Dialog>,
    messages: Messages,
    textures: Textures,
    actions: Vec<Action>,
    presenting: bool,
    /// What the views of this frame want from the run.
    view: View,
    /// The settings as of the last frame in which the scenario was valid, and since when they are not stored.
    settings: (Settings, Option<Instant>),
    settings_path: Option<PathBuf>,
    storing: Job<Settings, Result<()>>,
    title: String,
    /// The time that this thread spends on a frame, smoothed.
    frame_time: Duration,
}

impl App {
    /// `given` comes from the command line, and takes the place of the scenario from last time.
    fn new(
        context: &egui::Context,
        given: Option<State>,
        (settings, complaint): (Settings, Option<String>),
        settings_path: Option<PathBuf>,
    ) -> Self {
        style::install(context);
        let mut messages = Messages::default();
        if let Some(complaint) = complaint {
            messages.warn(complaint);
        }
        let restored = settings.state.clone().unwrap_or_else(|| State::opened(PRESETS[0].scenario(), None));
        let mut document = Document::new(restored);
        if let Some(given) = given {
            if document.state().has_unsaved_work() {
                messages.warn("Last time's scenario had unsaved edits. Undo brings them back.");
                document.replace(given);
            } else {
                document = Document::new(given);
            }
        }
        Self {
            context: context.clone(),
            document,
            layout: settings.layout.clone(),
            lab: Lab::new(context),
            theory: Theory::new(context),
            study: Study::new(context),
            instruments: Instruments::default(),
            course: Course::new(),
            files: Files::new(context),
            thumbnails: Job::new(context),
            dialog: None,
            messages,
            textures: Textures::default(),
            actions: Vec::new(),
            presenting: false,
            view: View::default(),
            settings: (settings, None),
            settings_path,
            storing: Job::new(context),
            title: String::new(),
            frame_time: Duration::ZERO,
        }
    }

    fn frame(&mut self, ui: &mut egui::Ui) {
        let start = Instant::now();
        for failure in self.lab.collect() {
            self.messages.warn(failure);
        }
        self.collect_files();
        self.read_input();
        style::apply(self);
        self.view = View { probe: self.instruments.probe, ..View::default() };
        views::show(self, ui);
        self.show_dialog();
        self.textures.end_frame();
        let acted = !self.actions.is_empty();
        for action in std::mem::take(&mut self.actions) {
            self.perform(action);
        }
        if acted || self.document.scenario != self.document.state().scenario {
            self.context.request_repaint();
        }
        self.document.settle(input::gesture(&self.context));
        self.pass_changes_on();
        self.frame_time = (self.frame_time * 15 + start.elapsed()) / 16;
    }

    fn pass_changes_on(&mut self) {
        let fresh = self.document.take_fresh();
        let scenario = &self.document.scenario;
        self.instruments.fit_to(scenario);
        self.lab.show(&self.view);
        self.lab.load(scenario, fresh);
        let (tab, run) = (self.layout.tab, self.lab.report.as_ref());
        self.theory.follow(
            scenario,
            &self.layout,
            run.map(|report| (&report.snapshot.problem, report.record.perturbed)),
        );
        if tab == Tab::Convergence {
            self.study.follow(scenario);
        } else {
            self.study.job.rest();
        }
        let title = format!("{} – Elastolab", self.document.name());
        if title != self.title {
            self.context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.store_settings();
    }

    fn store_settings(&mut self) {
        let (settings, since) = &mut self.settings;
        if settings.layout != self.layout {
            (settings.layout, *since) = (self.layout.clone(), since.or(Some(Instant::now())));
        }
        // A scenario that could not be read back is not stored over one that can.
        if settings.state.as_ref() != Some(self.document.state()) && self.document.scenario.validate().is_ok() {
            (settings.state, *since) = (Some(self.document.state().clone()), since.or(Some(Instant::now())));
        }
        let (Some(path), Some(changed)) = (self.settings_path.clone(), *since) else { return };
        if changed.elapsed() < STORE_AFTER {
            return self.context.request_repaint_after(STORE_AFTER);
        }
        *since = None;
        let had_failed = self.storing.latest().is_some_and(Result::is_err);
        self.storing.want(settings.clone(), move |settings, outlet| outlet.send(settings.save(&path)));
        if let Some(Err(error)) = self.storing.latest().filter(|_| !had_failed) {
            self.messages.warn(format!("The scenario and layout will not come back at the next start: {error}"));
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Some(Err(error)) = self.settings_path.as_ref().map(|path| self.settings.0.save(path)) {
            eprintln!("warning: {error}");
        }
    }
}

#[cfg(test)]
mod tests;

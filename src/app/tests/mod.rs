//! The window, driven through its accessibility tree with no display.

#[path = "../../../tests/contents/mod.rs"]
mod contents;
mod controls;
mod demonstrations;
mod drawing;
mod files;
mod freshness;
mod lectures;
mod legibility;
mod lessons;
mod model;
mod monkey;
mod persistence;
mod sweeps;
mod waves;
mod without_a_window;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::App;
use super::state::document::Revision;
use super::state::solver::RunReport;
use super::state::{StartupState, State};
use crate::Scenario;

/// The timeout of every wait. A test takes this long only if it hangs.
const TIMEOUT: Duration = Duration::from_mins(5);

struct Window(Harness<'static, App>);

impl Window {
    fn showing(scenario: Scenario) -> Self {
        Self::open(Some(Revision::opened(scenario, None)), None)
    }

    fn open(given: Option<Revision>, settings_path: Option<PathBuf>) -> Self {
        let start = StartupState::load(given, settings_path);
        let builder = Harness::builder().with_size([1440.0, 1500.0]).with_step_dt(0.02);
        let mut window = Self(builder.build_eframe(|creation| App::new(&creation.egui_ctx, start)));
        window.state_mut().files.dialog_failure = Some("this is a test".to_owned());
        window.until("the first pictures", |app| {
            app.solver.current().is_some_and(|report| report.figures.len() == app.view_request.panels.len())
        });
        window
    }

    fn app(&self) -> &State {
        &self.0.state().state
    }

    fn state_mut(&mut self) -> &mut State {
        &mut self.0.state_mut().state
    }

    fn scenario(&self) -> &Scenario {
        &self.app().document.scenario
    }

    #[track_caller]
    fn until(&mut self, what: &str, holds: impl Fn(&State) -> bool) {
        let start = Instant::now();
        self.0.run_steps(2);
        while !holds(self.app()) {
            assert!(start.elapsed() < TIMEOUT, "gave up waiting for {what}; refusal: {:?}", self.app().solver.refusal);
            std::thread::sleep(Duration::from_millis(15));
            self.0.step();
        }
        self.0.step();
    }

    #[track_caller]
    fn until_run(&mut self, what: &str, holds: impl Fn(&RunReport) -> bool) -> std::sync::Arc<RunReport> {
        self.until(what, |app| app.solver.current().is_some_and(&holds));
        self.app().solver.report.clone().unwrap()
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click_accesskit();
        // Long enough for a section to unfold.
        self.0.run_steps(12);
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(3);
    }

    /// Replaces the text of a field, and presses Enter.
    #[track_caller]
    fn enter(&mut self, field: &str, text: &str) {
        self.type_in(field, text);
        self.key(Modifiers::NONE, Key::Enter);
    }

    #[track_caller]
    fn type_in(&mut self, field: &str, text: &str) {
        self.0.get_by_role_and_label(Role::TextInput, field).focus();
        self.0.run_steps(2);
        self.key(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.to_owned()));
        self.0.step();
    }

    /// A position in a control, given as fractions of its width and height.
    #[track_caller]
    fn place(&self, label: &str, shares: [f32; 2]) -> Pos2 {
        self.0.get_by_label(label).rect().lerp_inside(shares)
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_with(from, to, |_| {});
    }

    /// Drags, and calls `halfway` in the middle of the drag, while the button is down.
    fn drag_with(&mut self, from: Pos2, to: Pos2, halfway: impl FnOnce(&mut Self)) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moved = |share: f32| Event::PointerMoved(from.lerp(to, share));
        let send = |window: &mut Self, events: [Event; 4]| {
            for event in events {
                window.0.event(event);
                window.0.step();
            }
        };
        send(self, [moved(0.0), button(from, true), moved(0.25), moved(0.5)]);
        halfway(self);
        send(self, [moved(0.75), moved(1.0), button(to, false), Event::PointerGone]);
        self.0.step();
    }

    fn double_click(&mut self, pos: Pos2) {
        self.0.event(Event::PointerMoved(pos));
        for pressed in [true, false, true, false] {
            self.0.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
            self.0.step();
        }
        self.0.run_steps(30);
    }

    #[track_caller]
    fn drag_in(&mut self, label: &str, from: [f32; 2], to: [f32; 2]) {
        self.drag(self.place(label, from), self.place(label, to));
    }

    fn says(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }
}

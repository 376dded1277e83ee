//! The state, driven by commands alone.

use std::path::Path;
use std::time::{Duration, Instant};

use super::TIMEOUT;
use crate::Scenario;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::quantity::Quantity;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::document::{Gesture, Revision};
use crate::app::state::files::dialog::{Dialog, DialogAnswer};
use crate::app::state::instruments::PointerEvent;
use crate::app::state::instruments::Tool;
use crate::app::state::solver::SolverRequest;
use crate::app::state::solver::{Pace, RunReport, ViewRequest};
use crate::app::state::{StartupState, State, Waker, WindowRequest};
use crate::figure::body::field::FieldPanel;
use crate::geometry::{Vector, vector};
use crate::key::ContourKey;
use crate::scenario::Resolution;
use crate::scenario::{Template, Wall};
use crate::solver::SolveRoute;
use crate::testing::{assert_near, preset, scenario};

pub(super) struct HeadlessApp(pub State);

impl HeadlessApp {
    pub fn with(scenario: Scenario) -> Self {
        Self::from(StartupState { given: Some(Revision::opened(scenario, None)), ..StartupState::default() })
    }

    pub fn from(start: StartupState) -> Self {
        let mut headless = Self(State::new(start, &Waker::new(|_| {})));
        headless.0.files.dialog_failure = Some("this is a test".to_owned());
        headless.frame([], None);
        headless
    }

    pub fn frame<const N: usize>(&mut self, commands: [Command; N], gesture: Option<Gesture>) {
        self.0.collect();
        for command in commands {
            self.0.apply(command);
        }
        self.0.settle(gesture, ViewRequest::default());
    }

    pub fn send(&mut self, command: Command) {
        self.frame([command], None);
    }

    #[track_caller]
    pub fn until(&mut self, holds: impl Fn(&State) -> bool) {
        let start = Instant::now();
        while !holds(&self.0) {
            assert!(start.elapsed() < TIMEOUT);
            std::thread::sleep(Duration::from_millis(2));
            self.frame([], None);
        }
    }

    /// Sends a command, and waits until all file operations have finished.
    pub fn send_and_wait(&mut self, command: Command) {
        self.send(command);
        self.until(|state| state.files.is_idle());
    }

    pub fn open(&mut self, path: &Path) {
        let before = self.0.document.revision().identity;
        self.send(Command::OpenFile(path.to_owned()));
        self.until(|state| state.document.revision().identity != before || state.dialog.is_some());
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Scenario)) {
        let mut edited = self.0.scenario().clone();
        change(&mut edited);
        self.send(Command::Edit(Box::new(edited)));
    }

    pub fn says(&self, words: &str) -> bool {
        self.0.messages.shown.iter().any(|message| message.text.contains(words))
    }

    pub fn solved(&mut self) -> &RunReport {
        self.send(Command::Do(Action::Skip));
        self.until(|state| state.solver.current().is_some_and(RunReport::is_settled));
        self.0.solver.current().unwrap()
    }

    pub fn click(&mut self, at: Vector, reach: f64) {
        let press = PointerEvent::Press { at, reach, drags: false, panel: FieldPanel::new(Quantity::Ux) };
        let pointers = [press, PointerEvent::Move { at, is_fine: false }, PointerEvent::Release];
        self.frame(pointers.map(Command::Pointer), Some(Gesture::Pointer));
        self.frame([], None);
    }

    /// Waits for the final report on the present scenario. Unlike `solved`, it does not send `Action::Skip`.
    pub fn answer(&mut self) -> &RunReport {
        self.until(|state| state.solver.refusal.is_some() || state.solver.current().is_some_and(RunReport::is_settled));
        self.0.solver.current().unwrap_or_else(|| panic!("{:?}", self.0.solver.refusal))
    }

    fn pull(&mut self) {
        self.drag(vector(0.5, 0.2), vector(0.7, 0.2), 0.01);
    }

    pub fn drag(&mut self, from: Vector, to: Vector, reach: f64) {
        let press = PointerEvent::Press { at: from, reach, drags: true, panel: FieldPanel::new(Quantity::Ux) };
        let moves = [0.5, 1.0].map(|share| PointerEvent::Move { at: from.lerp(to, share), is_fine: false });
        for pointer in [press].into_iter().chain(moves).chain([PointerEvent::Release]) {
            self.frame([Command::Pointer(pointer)], Some(Gesture::Pointer));
        }
        self.frame([], None);
    }
}

#[test]
fn an_edit_reaches_the_run() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.send(Command::Edit(Box::new(preset("trig", 20))));
    assert_near(headless.solved().errors.unwrap().u_l2, 3.648_454e-3, 1e-6);
}

#[test]
fn a_drag_is_undone_at_once() {
    let mut headless = HeadlessApp::with(preset("pinch", 24));
    headless.pull();
    assert_eq!(headless.0.scenario().forces.len(), 3);
    headless.send(Command::Do(Action::Undo));
    assert_eq!(headless.0.scenario(), &preset("pinch", 24));
    assert!(Action::Undo.why_not(&headless.0).is_some() && Action::Redo.why_not(&headless.0).is_none());
}

#[test]
fn closing_asks_about_unsaved_work_and_then_about_an_existing_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, "older").unwrap();
    let answer_path = || Command::Answer(DialogAnswer::Path(path.display().to_string()));
    let mut headless = HeadlessApp::with(preset("pinch", 24));
    headless.pull();
    headless.send(Command::Close);
    assert_eq!(headless.0.requests, [WindowRequest::StayOpen]);
    headless.send(Command::Answer(DialogAnswer::SaveFirst));
    headless.send(answer_path());
    assert!(matches!(headless.0.dialog, Some(Dialog::TypedPath { existing: Some(_), .. })));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "older");
    headless.send(answer_path());
    headless.until(|state| state.requests.contains(&WindowRequest::Close));
    assert_eq!(&Scenario::open(&path).unwrap(), headless.0.scenario());
}

#[test]
fn the_button_of_a_notice_settles_it() {
    let mut headless = HeadlessApp::with(scenario(
        "material.nu = 0\nlattice.resolution = 12\n[domain]\nleft = 'fixed'\nright = { force = [3, 0] }",
    ));
    let remedy = headless.solved().snapshot.problem.notices()[0].remedies[0];
    headless.send(Command::ApplyRemedy(remedy));
    let report = headless.solved();
    assert!(report.snapshot.problem.notices().is_empty() && report.snapshot.problem.grid.periodic == [false; 2]);
    assert_near(report.solution.as_ref().unwrap().largest.value, 3.0, 1e-9);
}

#[test]
fn a_lattice_too_fine_to_step_settles_through_fourier_space() {
    let mut headless = HeadlessApp::with(preset("trig", 320));
    assert_eq!(headless.answer().route, SolveRoute::FastForward);

    headless.send(Command::SetPace(Pace::FlatOut));
    headless.send(Command::Do(Action::Restart));
    headless.until(|state| state.solver.current().is_some_and(|report| report.step > 1000));
    let samples = &headless.0.solver.report.as_ref().unwrap().record.history.samples;
    assert!(samples.iter().all(|sample| sample.route == SolveRoute::Stepping));
}

#[test]
fn against_pseudo_time_lattices_fall_together_and_level_off_four_apart() {
    let mut headless = HeadlessApp::with(preset("trig", 24));
    headless.send(Command::SetPace(Pace::Fast));
    headless.send(Command::Do(Action::PseudoTime));
    headless.answer();
    headless.edit(|scenario| scenario.lattice.resolution = Resolution::Given(48));
    headless.answer();
    let figure = headless.0.history_figure().unwrap();
    let coarse = &figure.series[0].points;
    let fine = &figure.series.iter().find(|series| series.name == Norm::DisplacementL2.label()).unwrap().points;
    let falls_to_a_tenth = |points: &[[f64; 2]]| points.iter().find(|point| point[1] < 0.1).unwrap()[0];
    assert_near(falls_to_a_tenth(coarse), falls_to_a_tenth(fine), 0.1);
    assert_near(coarse.last().unwrap()[1] / fine.last().unwrap()[1], 4.0, 0.05);
}

#[test]
fn two_clicks_and_a_drag_make_a_simply_supported_beam() {
    let mut headless = HeadlessApp::with(scenario(
        "material = { nu = 0.3, young = 1e3 }\nlattice.resolution = 200
         domain = { width = 200, height = 10, left = 'free', right = 'free', top = 'free', bottom = 'free' }",
    ));
    headless.send(Command::Do(Action::Tool(Tool::Pin)));
    headless.click(vector(10.0, 0.0), 0.5);
    headless.click(vector(190.0, 0.0), 0.5);
    headless.drag(vector(100.0, 10.0), vector(100.0, 25.0), 0.5);
    let walls: Vec<Wall> = headless.0.scenario().segments.iter().map(|segment| segment.wall.clone()).collect();
    let [Wall::Pin, Wall::SlidingPin, Wall::Force(load)] = walls[..] else { panic!("{walls:?}") };
    assert!(load.x == 0.0 && headless.says("depends on that width"), "{load}");
    let middle = headless.answer().snapshot.values_at(vector(100.0, 5.0));
    // F L³/(48 E I). Shear adds about 1 %.
    assert_near(middle.u.y, 1.01 * load.y * 180f64.powi(3) / 4e6, 0.01);
}

#[test]
fn the_boxes_follow_an_edit_and_never_outlive_their_problem() {
    let mut headless = HeadlessApp::with(preset("fillet", 60));
    let peak = |state: &State| state.solver.current()?.magnified.as_ref()?.of_peak()?.checked_peak();
    headless.until(|state| peak(state).is_some());
    assert_near(peak(&headless.0).unwrap().value, 229.4, 0.01);

    headless.edit(|scenario| scenario.round_corner(ContourKey::Outline, 3, 1.0));
    headless.until(|state| peak(state).is_some());
    assert!(peak(&headless.0).unwrap().value > 300.0);
    headless.send(Command::Do(Action::RemoveBoxes));
    headless.until(|state| state.solver.current().is_some_and(|report| report.snapshot.boxes.is_empty()));
}

#[test]
fn a_new_scenario_interrupts_long_work_that_was_still_waiting() {
    let mut headless = HeadlessApp::with(preset("point-source", 64).with_duration(1e3));
    headless.0.solver.send(SolverRequest::SkipToSteady);
    headless.0.solver.send(SolverRequest::SkipToSteady);
    headless.send(Command::Edit(Box::new(preset("trig", 8))));
    headless.until(|state| state.solver.current().is_some_and(|report| !report.is_of_waves()));
}

#[test]
fn a_new_beam_with_a_layer_and_heat_is_answered() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    for action in [Action::New(Template::Beam), Action::AddLayer, Action::Heat, Action::OwnWeight] {
        headless.send(Command::Do(action));
        assert!(headless.answer().is_settled(), "{action:?}");
    }
    assert!(headless.0.scenario().is_heated());
}

#[test]
fn a_small_hole_gets_a_finer_lattice_until_the_user_sets_one() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.send(Command::Do(Action::New(Template::Plate)));
    let plain = headless.answer().snapshot.problem.grid;
    let [x, y] = (plain.origin + plain.dx * vector(plain.nx as f64, plain.ny as f64) / 2.0).to_array();
    let text = format!(
        "material.nu = 0.3\ndomain = {{ width = 100, height = 60 }}\nhole = [{{ centre = [{x}, {y}], radius = {} }}]",
        plain.dx
    );
    headless.edit(|plate| plate.holes = scenario(&text).holes);
    assert!(headless.answer().snapshot.problem.grid.nx > plain.nx);

    headless.edit(|plate| plate.lattice.resolution = Resolution::Given(plain.nx));
    headless.until(|state| state.solver.refusal.is_some());
    headless.frame([], None);
    assert_eq!(headless.0.scenario().lattice.resolution.given(), Some(plain.nx));
}

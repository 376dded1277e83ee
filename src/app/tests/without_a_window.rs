//! The state, driven by commands alone.

use std::time::{Duration, Instant};

use super::PATIENCE;
use crate::Scenario;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::dialog::{Answer, Dialog};
use crate::app::state::document::{Gesture, Revision};
use crate::app::state::instruments::Pointer;
use crate::app::state::lab::{OnShow, Report};
use crate::app::state::{Start, State, Waker, WindowRequest};
use crate::geometry::vector;
use crate::testing::{assert_near, preset, scenario};

struct Desk(State);

impl Desk {
    fn with(scenario: Scenario) -> Self {
        let start = Start { given: Some(Revision::opened(scenario, None)), ..Start::default() };
        let mut desk = Self(State::new(start, &Waker::new(|_| {})));
        desk.0.files.has_dialogs = false;
        desk.frame([], None);
        desk
    }

    fn frame<const N: usize>(&mut self, commands: [Command; N], gesture: Option<Gesture>) {
        self.0.collect();
        for command in commands {
            self.0.apply(command);
        }
        self.0.settle(gesture, OnShow::default());
    }

    fn send(&mut self, command: Command) {
        self.frame([command], None);
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&State) -> bool) {
        let start = Instant::now();
        while !holds(&self.0) {
            assert!(start.elapsed() < PATIENCE);
            std::thread::sleep(Duration::from_millis(2));
            self.frame([], None);
        }
    }

    fn solved(&mut self) -> &Report {
        self.send(Command::Do(Action::Skip));
        self.until(|state| state.lab.current().is_some_and(Report::is_settled));
        self.0.lab.current().unwrap()
    }

    fn pull(&mut self) {
        let press = Pointer::Press { at: vector(0.5, 0.2), reach: 0.01, drags: true };
        for pointer in [press, Pointer::Move(vector(0.6, 0.2)), Pointer::Move(vector(0.7, 0.2)), Pointer::Release] {
            self.frame([Command::Pointer(pointer)], Some(Gesture::Pointer));
        }
    }
}

#[test]
fn an_edit_reaches_the_run() {
    let mut desk = Desk::with(preset("trig", 8));
    desk.send(Command::Edit(Box::new(preset("trig", 20))));
    assert_near(desk.solved().errors.unwrap().u_l2, 3.648_454e-3, 1e-6);
}

#[test]
fn a_drag_is_undone_at_once() {
    let mut desk = Desk::with(preset("pinch", 24));
    desk.pull();
    assert_eq!(desk.0.scenario().forces.len(), 3);
    desk.send(Command::Do(Action::Undo));
    assert_eq!(desk.0.scenario(), &preset("pinch", 24));
    assert!(Action::Undo.obstacle(&desk.0).is_some() && Action::Redo.obstacle(&desk.0).is_none());
}

#[test]
fn closing_asks_about_unsaved_work_and_then_about_an_existing_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, "older").unwrap();
    let answer_path = || Command::Answer(Answer::Path(path.display().to_string()));
    let mut desk = Desk::with(preset("pinch", 24));
    desk.pull();
    desk.send(Command::Close);
    assert_eq!(desk.0.requests, [WindowRequest::StayOpen]);
    desk.send(Command::Answer(Answer::SaveFirst));
    desk.send(answer_path());
    assert!(matches!(desk.0.dialog, Some(Dialog::TypedPath { existing: Some(_), .. })));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "older");
    desk.send(answer_path());
    desk.until(|state| state.requests.contains(&WindowRequest::Close));
    assert_eq!(&Scenario::open(&path).unwrap(), desk.0.scenario());
}

#[test]
fn the_button_of_a_notice_settles_it() {
    let mut desk = Desk::with(scenario(
        "material.nu = 0\nlattice.resolution = 12\n[domain]\nleft = 'fixed'\nright = { force = [3, 0] }",
    ));
    let remedy = desk.solved().snapshot.problem.notices[0].remedies[0];
    desk.send(Command::Mend(remedy));
    let report = desk.solved();
    assert!(report.snapshot.problem.notices.is_empty() && report.snapshot.problem.grid.periodic == [false; 2]);
    assert_near(report.statics.as_ref().unwrap().1.value, 3.0, 1e-9);
}

//! Results that no longer belong to the scenario, and drags that a key interrupts.

use egui::{Key, Modifiers};

use super::Window;
use super::without_a_window::HeadlessApp;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::analyses::study::StudyChoice;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::export::{ExportSubject, PictureOptions};
use crate::app::state::freshness::Computation;
use crate::app::state::settings::Tab;
use crate::app::state::solver::Pace;
use crate::export::FileFormat;
use crate::export::sheet::PictureSize;
use crate::geometry::{Side, vector};
use crate::key::WallKey;
use crate::scenario::Resolution;
use crate::scenario::{Scenario, Template, Wall};
use crate::solver::StopReason;
use crate::testing::preset;

#[test]
fn the_answer_to_a_refused_scenario_is_out_of_date() {
    let mut window = Window::showing(Template::Beam.scenario().with_resolution(60));
    assert!(window.says("steady, solved directly"));
    let mut unheld = window.scenario().clone();
    unheld.set_wall(WallKey::Side(Side::Left), Some(Wall::Free));
    window.state_mut().apply(Command::Edit(Box::new(unheld)));
    window.until("the refusal", |app| app.freshness(Computation::Run) == Freshness::OutOfDate);
    assert!(window.says("out of date") && !window.says("steady, solved directly"));
    assert!(
        window
            .app()
            .prepare(ExportSubject::FieldData, FileFormat::Csv, PictureOptions::sized(PictureSize::SLIDE))
            .is_none()
    );
    window.key(Modifiers::COMMAND, Key::Z);
    window.until("the answer", |app| app.current_report().is_some());
    assert!(!window.says("out of date"));
}

#[test]
fn a_cancelled_solve_leaves_nothing_current() {
    let mut headless = HeadlessApp::with(preset("cook", 24));
    headless.answer();
    headless.edit(|scenario| scenario.lattice.resolution = Resolution::Given(900));
    headless.until(|state| {
        state.solver.busy.iter().for_each(|(_, task)| task.cancel());
        state.solver.is_up_to_date() && state.solver.busy.is_none()
    });
    assert!(
        headless.0.current_report().is_none() && headless.0.obstacle_to_exporting(ExportSubject::Overview).is_some()
    );
}

#[test]
fn a_cancelled_study_is_neither_exported_nor_pinned() {
    let mut headless = HeadlessApp::with(preset("cook", 24));
    headless.send(Command::Study(StudyChoice::Resolutions(Some(vec![16, 200, 700]))));
    headless.send(Command::Do(Action::Tab(Tab::Convergence)));
    headless.until(|state| !state.study.rows().is_empty());
    headless.0.study.job.task().unwrap().cancel();
    headless.until(|state| state.study.job.task().is_none());
    assert!(
        headless.0.prepare(ExportSubject::Study, FileFormat::Csv, PictureOptions::sized(PictureSize::SLIDE)).is_none()
    );
    assert!(Action::Pin.why_not(&headless.0).is_some());
}

#[test]
fn a_skip_after_loose_stepping_is_checked_again() {
    let mut loose = preset("cook", 24);
    loose.run.tolerance = 0.1;
    let mut headless = HeadlessApp::with(loose);
    headless.answer();
    headless.send(Command::SetPace(Pace::FlatOut));
    let checked = |headless: &mut HeadlessApp| {
        headless
            .until(|state| state.solver.current().is_some_and(|report| state.checks.static_estimate(report).is_some()));
        let report = headless.0.solver.current().unwrap();
        let claimed = headless.0.checks.static_estimate(report).unwrap().largest_displacement();
        assert_eq!(claimed.value, report.solution.as_ref().unwrap().largest.value);
        claimed.value
    };
    let stepped = checked(&mut headless);
    headless.send(Command::Do(Action::Skip));
    assert_ne!(checked(&mut headless), stepped);
}

#[test]
fn a_new_title_leaves_the_run_alone_and_goes_into_exports() {
    let mut headless = HeadlessApp::with(preset("ringing-bar", 24));
    headless.send(Command::Do(Action::Skip));
    headless.until(|state| state.solver.current().is_some_and(|report| report.halt == Some(StopReason::Finished)));
    headless.edit(|scenario| scenario.title = "Renamed".to_owned());
    assert_eq!(headless.0.solver.current().unwrap().halt, Some(StopReason::Finished));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fields.npz");
    let prepared = headless
        .0
        .prepare(ExportSubject::FieldData, FileFormat::Npz, PictureOptions::sized(PictureSize::SLIDE))
        .unwrap();
    (prepared.write)(&path, &crate::task::Task::default()).unwrap();
    assert_eq!(Scenario::open(&path).unwrap().title(), "Renamed");
}

#[test]
fn a_key_in_mid_drag_ends_the_drag() {
    let keys = [(Modifiers::NONE, Key::Delete), (Modifiers::COMMAND, Key::Z), (Modifiers::NONE, Key::Escape)];
    for (modifiers, key) in keys {
        let mut window = Window::showing(preset("pinch", 24));
        let [from, to] = [[0.5, 0.15], [0.8, 0.2]].map(|shares| window.place("Picture 1", shares));
        window.drag_with(from, to, |window| {
            assert_eq!(window.scenario().forces.len(), 3);
            window.key(modifiers, key);
        });
        assert_eq!(window.scenario(), &preset("pinch", 24), "{key:?}");
        let document = &window.app().document;
        assert_eq!((document.can_undo(), document.can_redo()), (key == Key::Delete, key == Key::Z), "{key:?}");
    }
}

#[test]
fn escape_puts_a_slider_back() {
    let mut window = Window::showing(preset("pinch", 24));
    let [from, to] = [[0.2, 0.5], [0.9, 0.5]].map(|shares| window.place("Poisson's ratio slider", shares));
    window.drag_with(from, to, |window| {
        assert_ne!(window.scenario(), &preset("pinch", 24));
        window.key(Modifiers::NONE, Key::Escape);
    });
    assert_eq!(window.scenario(), &preset("pinch", 24));
}

#[test]
fn no_edit_leaves_a_number_that_is_not_finite() {
    let mut headless = HeadlessApp::with(preset("pinch", 24));
    headless.edit(|scenario| scenario.forces[0].total = vector(f64::NAN, 0.0));
    assert!(
        headless.0.scenario() == &preset("pinch", 24)
            && !headless.0.document.can_undo()
            && headless.says("nothing was changed")
    );
}

#[test]
fn work_that_an_undo_leaves_is_kept() {
    let mut headless = HeadlessApp::with(preset("pinch", 24));
    headless.send(Command::Paste(preset("trig", 8).to_toml()));
    headless.send(Command::Do(Action::Undo));
    assert_eq!(headless.0.store.set_aside().unwrap().scenario, preset("trig", 8));
    headless.send(Command::Do(Action::Redo));
    assert!(headless.0.store.set_aside().is_none());
}

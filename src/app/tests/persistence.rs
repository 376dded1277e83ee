//! Tests that the user's work is never lost.

use std::fs;
use std::path::Path;

use super::Window;
use super::without_a_window::HeadlessApp;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::document::Revision;
use crate::app::state::export::{ExportSubject, PictureOptions};
use crate::app::state::files::DocumentChange;
use crate::app::state::files::dialog::{Dialog, DialogAnswer};
use crate::app::state::lessons::LessonCommand;
use crate::app::state::settings::WindowLayout;
use crate::app::state::solver::SolverRequest;
use crate::app::state::{StartupState, WindowRequest};
use crate::export::FileFormat;
use crate::export::sheet::PictureSize;
use crate::scenario::formula::Formula;
use crate::scenario::{Scenario, Template};
use crate::testing::preset;

const BY_HAND: &str = "# Mine.\n[material]\nnu = \"1/3\"  # a third\n\n[lattice]\nresolution = 12\n";

fn text_of(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn answer_path(path: &Path) -> Command {
    Command::Answer(DialogAnswer::Path(path.display().to_string()))
}

#[test]
fn a_text_editor_works_beside_the_window() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(&path, BY_HAND).unwrap();
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.open(&path);
    headless.send(Command::SetResolution(14));
    headless.send_and_wait(Command::Do(Action::Save));
    assert_eq!(text_of(&path), BY_HAND.replace("12", "14"));

    fs::write(&path, BY_HAND.replace("12", "100")).unwrap();
    headless.until(|state| state.scenario().resolution() == 100);
    assert!(!headless.0.document.revision().has_unsaved_work());

    headless.send(Command::SetResolution(16));
    let theirs = BY_HAND.replace("Mine", "Theirs");
    fs::write(&path, &theirs).unwrap();
    headless.send_and_wait(Command::Do(Action::Save));
    assert!(matches!(headless.0.dialog, Some(Dialog::ChangedOnDisk(_))) && text_of(&path) == theirs);
    headless.send_and_wait(Command::Answer(DialogAnswer::Overwrite));
    assert_eq!(text_of(&path), theirs.replace("12", "16"));

    fs::remove_file(&path).unwrap();
    headless.until(|state| state.document.revision().has_unsaved_work());
    headless.send_and_wait(Command::Do(Action::Save));
    assert_eq!(text_of(&path), theirs.replace("12", "16"));
}

#[test]
fn a_scenario_that_cannot_be_solved_is_kept_all_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let settings = folder.path().join("settings.toml");
    let mut headless = HeadlessApp::from(StartupState::load(
        Some(Revision::opened(preset("steel-sheet", 50), None)),
        Some(settings.clone()),
    ));
    headless.edit(|scenario| scenario.initial[0] = Formula::parse("x*0.125").unwrap());
    assert!(headless.0.scenario().validate().is_err());
    headless.0.store.close().unwrap();
    let mut again = HeadlessApp::from(StartupState::load(None, Some(settings)));
    assert_eq!(again.0.scenario(), headless.0.scenario());

    again.send(Command::Do(Action::Save));
    again.send_and_wait(answer_path(&folder.path().join("plate-nu0.3")));
    let mut third = HeadlessApp::with(preset("trig", 8));
    third.open(&folder.path().join("plate-nu0.3.toml"));
    assert_eq!(third.0.scenario(), headless.0.scenario());
}

#[test]
fn two_windows_keep_the_unsaved_work_of_each_other() {
    let folder = tempfile::tempdir().unwrap();
    let start = || HeadlessApp::from(StartupState::load(None, Some(folder.path().join("settings.toml"))));
    for (mut headless, young) in [2.0, 3.0].into_iter().map(|young| (start(), young)).collect::<Vec<_>>() {
        headless.edit(|scenario| scenario.material.young = young);
        headless.0.store.close().unwrap();
    }
    let mut next = start();
    assert_eq!(
        (next.0.scenario().material.young, next.0.store.set_aside().unwrap().scenario.material.young),
        (3.0, 2.0)
    );
    next.send(Command::DiscardSetAside);
    next.0.store.close().unwrap();
    assert!(start().0.store.set_aside().is_none());
}

#[test]
fn a_lesson_asks_before_its_next_step_and_leaves_no_layout_behind() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    let lesson = headless.0.lessons.all.iter().position(|lesson| lesson.title == "Stress concentration").unwrap();
    headless.send(Command::Intend(DocumentChange::Lesson { lesson, step: 0 }));
    headless.edit(|scenario| scenario.material.young = 2.0);
    headless.send(Command::Lesson(LessonCommand::ToStep(1)));
    assert!(matches!(headless.0.dialog, Some(Dialog::Unsaved(_))) && headless.0.scenario().material.young == 2.0);
    headless.send(Command::Answer(DialogAnswer::GoOnWithoutSaving));
    assert!(headless.0.lessons.progress.as_ref().unwrap().step == 1 && headless.0.layout != WindowLayout::default());
    headless.send(Command::Do(Action::Undo));
    assert!(headless.0.lessons.progress.is_none() && headless.0.scenario().material.young == 2.0);
    headless.send(Command::Do(Action::Redo));
    headless.send(Command::Do(Action::New(Template::PeriodicSheet)));
    assert_eq!(headless.0.layout, WindowLayout::default());
}

#[test]
fn quitting_during_an_export_asks_and_leaves_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    // The animation of this scenario would take many minutes to export.
    let mut headless = HeadlessApp::with(preset("cantilever", 300));
    headless.answer();
    headless.send(Command::BeginExport(ExportSubject::Animation));
    headless.send(Command::Answer(DialogAnswer::Export {
        subject: ExportSubject::Animation,
        format: FileFormat::Gif,
        options: PictureOptions::sized(PictureSize([200, 200])),
    }));
    headless.send(answer_path(&folder.path().join("run")));
    headless.send(Command::Close);
    assert!(matches!(headless.0.dialog, Some(Dialog::Writing)) && headless.0.requests == [WindowRequest::StayOpen]);
    headless.send(Command::Answer(DialogAnswer::StopWritingAndQuit));
    headless.until(|state| state.requests.contains(&WindowRequest::Close));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn an_export_opens_as_its_scenario_and_is_never_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let mut scenario = preset("pinch", 24);
    scenario.title = "<a> & \"b\" &amp; 板".to_owned();
    let mut headless = HeadlessApp::with(scenario.clone());
    headless.solved();
    let subjects = [ExportSubject::Overview, ExportSubject::FieldData, ExportSubject::Animation];
    for (subject, format) in
        subjects.into_iter().flat_map(|subject| subject.formats().iter().map(move |format| (subject, *format)))
    {
        let path = folder.path().join("out").with_extension(format.extension());
        (headless
            .0
            .prepare(
                subject,
                format,
                PictureOptions { with_scenario: true, ..PictureOptions::sized(PictureSize([200, 200])) },
            )
            .unwrap()
            .write)(&path, &crate::task::Task::default())
        .unwrap();
        if format == FileFormat::Csv {
            assert!(Scenario::open(&path).unwrap_err().to_string().contains("carries no scenario"));
            continue;
        }
        let mut other = HeadlessApp::with(preset("trig", 8));
        other.open(&path);
        assert_eq!((other.0.scenario(), &other.0.document.revision().path), (&scenario, &None), "{format:?}");
    }
}

#[test]
fn a_panic_in_the_worker_is_told_and_survived() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.solved();
    headless.0.solver.send(SolverRequest::Panic);
    headless.until(|state| {
        state.solver.refusal.is_some() && state.solver.report.is_none() && !state.messages.shown.is_empty()
    });
    assert!(headless.says("on request"));
    headless.send(Command::Do(Action::Restart));
    assert!(headless.solved().errors.is_some());
}

#[test]
fn pictures_and_tables_are_copied() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.solved();
    headless.send(Command::Do(Action::CopyPicture));
    headless.until(|state| !state.requests.is_empty());
    headless.send(Command::CopyNumbers(ExportSubject::History));
    headless.until(|state| state.requests.len() == 2);
    let [WindowRequest::CopyPicture(size, pixels), WindowRequest::Copy(table)] = &headless.0.requests[..] else {
        panic!()
    };
    assert!(
        *size == [1920, 1080]
            && pixels.chunks(4).filter(|pixel| pixel[0] > pixel[2].saturating_add(60)).count() > 10_000
    );
    assert!(table.starts_with("step\ttime\tu_l2\t"));
}

#[test]
fn a_slider_keeps_its_drag_when_a_warning_appears() {
    let mut window = Window::showing(preset("trig", 16));
    let rail = |share: f32| window.place("Poisson's ratio slider", [share, 0.5]);
    let path: Vec<egui::Pos2> = (0..=30).map(|step| rail(0.66 + 0.01 * step as f32)).collect();
    window.0.event(egui::Event::PointerMoved(path[0]));
    window.0.step();
    window.0.drag_at(path[0]);
    for place in path {
        window.0.event(egui::Event::PointerMoved(place));
        window.until("the verdict", |app| app.theory.assessment.current().is_some());
    }
    assert!(window.scenario().material.nu > 0.999, "{}", window.scenario().material.nu);
}

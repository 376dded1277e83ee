//! Views that are kept in a scenario file, and lectures that are made of them.

use std::path::Path;

use egui::{Key, Modifiers};

use super::Window;
use super::without_a_window::HeadlessApp;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::quantity::Quantity;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::files::DocumentChange;
use crate::app::state::files::dialog::{Dialog, DialogAnswer};
use crate::app::state::lessons::{LectureCommand, Lesson};
use crate::app::state::settings::Tab;
use crate::app::state::{StartupState, State};
use crate::scheme::Scheme;
use crate::testing::{preset, scenario};

fn titles(state: &State) -> Vec<&str> {
    state.lessons.lecture.iter().flat_map(|lecture| &lecture.lesson.steps).map(|step| step.title.as_str()).collect()
}

fn kept(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)
}

#[test]
fn a_lecture_is_made_without_a_text_editor_and_plays_in_a_fresh_window() {
    const NOTE: &str = "A \"note\" with [[brackets]], \\[[more]] and ''' in it.\n\nN is [[resolution]].";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lecture.toml");
    let mut window = Window::showing(preset("trig", 12));
    let add = |window: &mut Window, title: &str| {
        window.state_mut().apply(Command::Do(Action::AddToLecture));
        window.0.run_steps(3);
        window.enter("Title of the step", title);
    };
    window.click("Six pictures");
    add(&mut window, "Sheet");
    window.type_in("Note of the step", NOTE);
    add(&mut window, "Mistake");
    window.click("Convergence");
    window.click("All");
    window.click("σ, L2");
    add(&mut window, "Orders");
    window.state_mut().apply(Command::Intend(DocumentChange::preset(preset("kirsch", 24))));
    window.click("Fields");
    window.state_mut().layout.panels[0].quantity = Quantity::Sxx;
    add(&mut window, "Hole");
    window.click("Remove step 2");
    window.click("Move up step 3");
    assert_eq!(titles(window.app()), ["Sheet", "Hole", "Orders"]);
    window.click("Save the lecture");
    window.enter("Path", path.to_str().unwrap());
    window.until("the file", |app| app.unsaved_lecture().is_none());

    let mut fresh = Window::showing(preset("pinch", 16));
    fresh.state_mut().apply(Command::OpenFile(path));
    fresh.until("the lecture", |app| app.lessons.progress.is_some() && !app.is_computing());
    fresh.key(Modifiers::NONE, Key::F5);
    assert!(fresh.says("A \"note\" with [[brackets]], \\[[more]] and ''' in it.") && fresh.says("N is 12."));
    assert_eq!(fresh.app().layout.overview(fresh.scenario()).len(), 6);
    fresh.key(Modifiers::NONE, Key::PageDown);
    assert_eq!(fresh.scenario(), &preset("kirsch", 24));
    assert_eq!((fresh.app().layout.enlarged, fresh.app().layout.panels[0].quantity), (Some(0), Quantity::Sxx));
    fresh.until_run("the plate", crate::app::state::solver::RunReport::has_no_steps);
    // What is tried in a step holds up no presenter.
    fresh.state_mut().apply(Command::Do(Action::AddHole));
    fresh.key(Modifiers::NONE, Key::PageDown);
    let State { layout, study, dialog, .. } = fresh.app();
    assert!(dialog.is_none() && layout.tab == Tab::Convergence);
    assert_eq!((study.norm, &study.schemes[..]), (Norm::StressL2, &Scheme::ALL[..]));
    fresh.key(Modifiers::NONE, Key::PageUp);
    assert_eq!(fresh.scenario(), &preset("kirsch", 24));
}

#[test]
fn unsaved_steps_come_back_and_another_window_does_not_drop_them() {
    let folder = tempfile::tempdir().unwrap();
    let start = || HeadlessApp::from(StartupState::load(None, Some(folder.path().join("settings.toml"))));
    let mut first = start();
    let other = start();
    first.send(Command::Do(Action::AddToLecture));
    first.send(Command::Lecture(LectureCommand::TitleOfStep("Mine".to_owned())));
    first.send(Command::Close);
    assert!(matches!(first.0.dialog, Some(Dialog::UnsavedLecture(_))));
    first.send(Command::Answer(DialogAnswer::GoOnWithoutSaving));
    assert!(first.0.files.may_close);
    first.0.store.close().unwrap();
    other.0.store.close().unwrap();

    let mut again = start();
    assert_eq!(titles(&again.0), ["Mine"]);
    again.send(Command::Lecture(LectureCommand::Close));
    again.send(Command::Answer(DialogAnswer::GoOnWithoutSaving));
    again.0.store.close().unwrap();
    assert!(start().0.lessons.lecture.is_none());
}

#[test]
fn a_lesson_of_ones_own_keeps_its_comments_and_is_not_saved_over_when_it_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.toml");
    let written = format!("# Mine.\n{}", std::fs::read_to_string(kept("lesson-1.toml")).unwrap());
    std::fs::write(&path, &written).unwrap();
    let before = Lesson::open(&path).unwrap();
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.send(Command::Lecture(LectureCommand::Edit(Lesson::open(&path).unwrap().into())));
    for command in
        [LectureCommand::Swap(0, 1), LectureCommand::Remove(1), LectureCommand::BringBack, LectureCommand::Save]
    {
        headless.send_and_wait(Command::Lecture(command));
    }
    let after = Lesson::open(&path).unwrap();
    assert!(after.source.starts_with("# Mine."));
    for (old, new) in [(0, 1), (1, 0)] {
        assert_eq!(format!("{:?}", before.steps[old]), format!("{:?}", after.steps[new]));
    }

    std::fs::write(&path, &written).unwrap();
    headless.send(Command::Do(Action::AddToLecture));
    headless.send_and_wait(Command::Lecture(LectureCommand::Save));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), written);
    assert!(headless.0.unsaved_lecture().is_some());
}

#[test]
fn a_replaced_step_can_be_brought_back() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.send(Command::Do(Action::AddToLecture));
    headless.send(Command::Do(Action::Lobe));
    headless.send(Command::Lecture(LectureCommand::Update));
    headless.send(Command::Lecture(LectureCommand::BringBack));
    let steps = &headless.0.lessons.lecture.as_ref().unwrap().lesson.steps;
    assert_eq!(steps.iter().map(|step| step.setup.tab).collect::<Vec<_>>(), [Some(Tab::Fields), Some(Tab::Stability)]);
}

#[test]
fn a_scenario_opens_in_the_view_that_it_was_saved_with() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sheet.toml");
    std::fs::write(&path, "# Kept.\nmaterial.nu = 0.3\nlattice.resolution = 12\n").unwrap();
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.open(&path);
    headless.frame([Command::Do(Action::Lobe), Command::Do(Action::Norm)], None);
    let region = headless.0.theory.region;
    headless.send_and_wait(Command::Do(Action::SaveWithView));
    assert!(std::fs::read_to_string(&path).unwrap().starts_with("# Kept."));

    let mut fresh = HeadlessApp::with(preset("trig", 8));
    fresh.open(&path);
    assert_eq!((fresh.0.layout.tab, fresh.0.layout.norm, fresh.0.theory.region), (Tab::Stability, true, region));
    assert!(!fresh.0.document.revision().has_unsaved_work());
}

#[test]
fn a_faulty_view_is_named_and_changes_nothing() {
    for (view, complaint) in [
        ("tab = 'stabilty'", "stability"),
        ("nu = 0.1", "cannot change the problem"),
        ("zoom = [[1, 0], [0, nan]]", "must rise"),
        ("sweep.values = [inf]", "sweep.values"),
    ] {
        let given = scenario(&format!("material.nu = 0.3\nlattice.resolution = 8\n[view]\n{view}"));
        let headless = HeadlessApp::with(given.clone());
        assert!(headless.0.messages.shown[0].text.contains(complaint), "{}", headless.0.messages.shown[0].text);
        assert_eq!((headless.0.scenario(), headless.0.layout.tab), (&given, Tab::Fields));
    }
}

#[test]
fn released_views_and_lectures_open_whole() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    headless.open(&kept("format-1-view.toml"));
    assert_eq!((headless.0.layout.tab, headless.0.layout.spectrum), (Tab::Stability, true));

    let lecture = Lesson::open(&kept("lesson-1-lecture.toml")).unwrap();
    let tabs: Vec<_> = lecture.steps.iter().filter_map(|step| step.setup.tab).collect();
    assert_eq!(tabs, [Tab::Sweep, Tab::Stability, Tab::Modes]);
    let sweep = lecture.steps[0].setup.sweep.as_ref().unwrap();
    assert_eq!([&sweep.vary, &sweep.result, &sweep.formula], ["hole[1].diameter", "cut.concentration", "2+(1-x/40)^3"]);
    assert_eq!((sweep.values.len(), lecture.steps[2].setup.mode), (6, Some(4)));

    let folder = tempfile::tempdir().unwrap();
    let settings = folder.path().join("settings.toml");
    std::fs::copy(kept("settings-1-lecture.toml"), &settings).unwrap();
    let restored = HeadlessApp::from(StartupState::load(None, Some(settings)));
    assert_eq!(titles(&restored.0), ["First view", "Trigonometric waves: convergence"]);
}

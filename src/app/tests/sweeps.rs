//! Sweeping a number in the window.

use egui::Role;
use egui_kittest::kittest::Queryable;

use super::Window;
use super::without_a_window::HeadlessApp;
use crate::analysis::sweep::result::SweptResult;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::analyses::sweep::SweepChoice;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::{InstrumentChange, Selection};
use crate::app::state::settings::Tab;
use crate::scenario::Template;
use crate::testing::{assert_near, preset};

fn is_swept(state: &State) -> bool {
    state.freshness(Computation::Sweep) == Freshness::Current
}

#[test]
fn the_concentration_factor_is_plotted_compared_and_saved() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::showing(preset("howland", 120));
    window.click("Sweep");
    window.enter("Values", "12, 50, 20");
    window.type_in("Formula", "2 + (1 - x/40)^3");
    window.until("the sweep", is_swept);
    assert!(window.says("50 mm is left out"));

    window.click("Save table…");
    let path = folder.path().join("factors.csv");
    window.enter("Path", path.to_str().unwrap());
    window.until("the file", |app| path.exists() && !app.files.is_writing());
    let table = std::fs::read_to_string(path).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert!(table.contains("hole[1].diameter,cut.concentration,cut.concentration_uncertainty,formula,"));
    // Howland's values.
    assert_near(rows[1][1].parse().unwrap(), 2.35, 0.02);
    assert_near(rows[3][1].parse().unwrap(), 2.16, 0.02);
    assert_eq!([rows[2][0], rows[2][1], rows[3][3]], ["50", "", "2.125"]);

    let before = window.app().sweep.job.latest().cloned();
    window.0.get_by_role_and_label(Role::Button, "20 mm").click_accesskit();
    window.0.run_steps(3);
    assert_eq!(
        (window.app().layout.tab, window.scenario().number("hole[1].radius").unwrap().value),
        (Tab::Fields, 10.0)
    );
    window.click("Sweep");
    assert!(is_swept(window.app()) && window.app().sweep.job.latest().cloned() == before);
}

#[test]
fn a_field_offers_to_sweep_its_own_number_and_edits_nothing() {
    let mut plate =
        Template::Plate.scenario().with_resolution(20).with_hole([50.0, 30.0], 12.0, crate::Condition::free());
    plate.temperature = crate::scenario::formula::Formula::number(20.0);
    let mut window = Window::showing(plate.clone());
    window.click("Walls, holes, regions");
    window.state_mut().instruments.adjust(InstrumentChange::Select(Selection::Hole(0)));
    window.0.run_steps(3);
    for (field, key) in [
        ("Hole diameter", "hole[1].diameter"),
        ("Hole centre y", "hole[1].centre[2]"),
        ("right force y", "domain.right.force[2]"),
        ("Width", "body.width"),
        ("Poisson's ratio", "material.nu"),
        ("Resolution", "lattice.resolution"),
        ("Temperature ΔT", "load.temperature"),
    ] {
        window.0.get_by_role_and_label(Role::TextInput, field).click_secondary();
        window.0.run_steps(3);
        window.click("Sweep this number");
        assert_eq!((window.app().layout.tab, window.app().sweep.choices.vary.as_str()), (Tab::Sweep, key));
        assert_eq!(window.scenario(), &plate);
    }
}

#[test]
fn a_sweep_is_cancelled_and_an_outdated_one_opens_no_case() {
    let mut headless = HeadlessApp::with(preset("trig", 200));
    headless.send(Command::Do(Action::Tab(Tab::Sweep)));
    headless.send(Command::Sweep(SweepChoice::Values((0..200).map(|step| 0.002 * f64::from(step)).collect())));
    headless.until(|state| state.sweep.job.latest().is_some_and(|sweep| sweep.plan.values.len() == 200));
    headless.send(Command::Cancel(headless.0.sweep.job.task().unwrap().clone()));
    headless.until(|state| state.sweep.job.task().is_none());
    let (sweep, result) = headless.0.sweep.shown(headless.0.scenario()).unwrap();
    assert!((1..200).contains(&sweep.tried()) && sweep.failures().count() == 0 && !is_swept(&headless.0));
    assert!(matches!(result, SweptResult::Error(_)));

    let edited = preset("trig", 12);
    headless.frame([Command::Edit(Box::new(edited.clone())), Command::OpenCase(0.0)], None);
    assert_eq!(headless.0.scenario(), &edited);
}

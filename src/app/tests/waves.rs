use egui_kittest::kittest::Queryable;

use super::Window;
use crate::analysis::probes::quantity::Quantity;
use crate::app::state::export::PictureOptions;
use crate::app::state::settings::Tab;
use crate::app::state::solver::RunReport;
use crate::export::sheet::PictureSize;
use crate::scenario::Template;
use crate::solver::{Impact, StopReason};
use crate::task::Task;
use crate::testing::preset;

impl Window {
    fn toggle_waves(&mut self) {
        self.0.get_by_role_and_label(egui::Role::Button, "Waves").click_accesskit();
        self.0.run_steps(3);
    }
}

#[test]
fn one_switch_makes_a_body_ring_and_brings_its_statics_back() {
    let mut window = Window::showing(Template::Plate.scenario().with_resolution(40));
    assert!(!["Courant", "Fronts", "Density", "Strike"].iter().any(|word| window.says(word)));
    window.toggle_waves();
    window.until_run("waves", |report| report.is_of_waves() && report.step > 0);
    assert!(window.says("Courant number") && !window.says("Lattice stiffness"));
    assert_eq!(
        (window.scenario().material.density(), window.app().layout.panels[2].quantity),
        (7.85e-9, Quantity::Curl)
    );

    window.enter("Courant number", "0,3");
    window.click("Skip to the end");
    let end = window.until_run("the end", |report| report.halt == Some(StopReason::Finished));
    window.until("the check", |app| app.checks.estimate(&end).is_some());

    window.toggle_waves();
    window.until_run("the static answer", RunReport::is_settled);
    assert_eq!(window.app().layout.panels[0].quantity, Quantity::VonMises);
    assert!(window.app().layout.panels.iter().all(|panel| panel.quantity.exists_in(window.scenario())));
    window.toggle_waves();
    assert_eq!(window.scenario().waves.unwrap().courant, 0.3);
}

#[test]
fn a_click_strikes_and_a_drag_plucks_without_editing_the_body() {
    let sheet = crate::Scenario::default().with_waves(0.4);
    let mut window = Window::showing(sheet.clone());
    let middle = window.place("Picture 1", [0.5, 0.5]);
    window.drag(middle, middle);
    let struck = window.until_run("the strike", |report| report.record.history.impact.is_some());
    assert!(
        matches!(struck.record.history.impact, Some((Impact::Strike { at }, _)) if at.distance([0.5; 2].into()) < 0.02)
    );

    window.drag_in("Picture 1", [0.3, 0.3], [0.4, 0.3]);
    window.until_run(
        "the pluck",
        |report| matches!(report.record.history.impact, Some((Impact::Pluck { pull, .. }, _)) if pull.x > 0.0),
    );
    assert_eq!(window.scenario(), &sheet);

    // Changing a parameter restarts the run. The pluck must be applied again, or nothing would move.
    window.enter("Courant number", "0.51");
    window.until_run("the blow-up", |report| report.halt == Some(StopReason::Diverged));
}

#[test]
fn every_tab_of_waves_can_be_exported() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::showing(preset("manufactured-wave", 16));
    window.state_mut().study.resolutions = Some(vec![12, 16, 24]);
    window.click("Probe");
    window.click("Skip to the end");
    window.until_run("the end", |report| report.halt == Some(StopReason::Finished));
    let mut exported = Vec::new();
    for tab in [Tab::Fields, Tab::Stability, Tab::Accuracy, Tab::Convergence] {
        window.state_mut().layout.tab = tab;
        window.0.run_steps(3);
        for subject in
            window.app().subjects().into_iter().filter(|subject| !exported.contains(subject)).collect::<Vec<_>>()
        {
            for format in subject.formats() {
                let size = PictureSize([320, 240]);
                let path = folder.path().join(subject.file_name()).with_extension(format.extension());
                window.until("its computation", |app| {
                    app.prepare(subject, *format, PictureOptions::sized(size)).is_some()
                });
                (window.app().prepare(subject, *format, PictureOptions::sized(size)).unwrap().write)(
                    &path,
                    &Task::default(),
                )
                .unwrap();
                super::contents::assert_has_contents(&path);
            }
            exported.push(subject);
        }
    }
}

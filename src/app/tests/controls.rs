use egui::{Key, Modifiers};

use super::Window;
use crate::app::state::solver::{Pace, SolverRequest};
use crate::scenario::{ETilde, Wall};
use crate::solver::{SolveRoute, StopReason};
use crate::testing::{assert_near, preset};

fn flat_out(window: &mut Window) {
    window.state_mut().solver.send(SolverRequest::Pace(Pace::FlatOut));
}

#[test]
fn moving_nu_or_e_tilde_carries_on_and_marks_the_history() {
    let mut window = Window::showing(preset("trig", 20));
    flat_out(&mut window);
    let first = window.until_run("the steady state", |report| report.halt == Some(StopReason::Steady));
    assert_near(first.errors.unwrap().u_l2, 3.648_454e-3, 1e-5);
    assert_eq!(window.scenario(), &preset("trig", 20), "drawing the controls must change nothing");

    window.drag_in("Poisson's ratio slider", [0.66, 0.5], [0.5, 0.5]);
    let nu = window.scenario().material.nu;
    assert!((0.3..0.42).contains(&nu), "{nu}");
    let second = window.until_run("the new ν", |report| report.halt == Some(StopReason::Steady));
    assert!(second.snapshot.problem.as_static().unwrap().parameters.point.nu == nu && second.step > first.step);
    assert_eq!(second.record.history.marks.last().unwrap().label, format!("ν = {nu}"));

    window.drag_in("Lattice stiffness slider", [0.5, 0.5], [0.7, 0.5]);
    let third = window.until_run("the new Ẽ", |report| report.halt == Some(StopReason::Steady));
    assert!(
        (0.25..0.4).contains(&third.snapshot.problem.as_static().unwrap().parameters.point.e_tilde)
            && third.step > second.step
    );
    assert!(third.errors.unwrap().u_l2 != second.errors.unwrap().u_l2);

    window.key(Modifiers::COMMAND, Key::Z);
    window.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scenario(), &preset("trig", 20), "one drag is one step to undo");
}

#[test]
fn moving_the_resolution_starts_afresh_and_keeps_a_trace() {
    let mut window = Window::showing(preset("trig", 20));
    flat_out(&mut window);
    window.until_run("the steady state", |report| report.halt == Some(StopReason::Steady));
    window.drag_in("Resolution slider", [0.3, 0.5], [0.35, 0.5]);
    let report = window.until_run("the finer lattice", |report| report.snapshot.fields.grid.nx > 30);
    assert_eq!(report.snapshot.fields.grid.nx, window.scenario().resolution());
    assert!(report.record.traces[0].0 == "N = 20" && report.record.history.samples[0].step == 0);
}

#[test]
fn typed_values_are_taken_whole_or_refused_with_the_reason() {
    let mut window = Window::showing(preset("trig", 16));
    window.enter("Poisson's ratio", "0,3");
    window.enter("Lattice stiffness", "1/8");
    window.enter("Resolution", "21");
    assert_eq!(window.scenario(), &preset("trig", 21).with_nu(0.3).with_e_tilde(0.125));
    window.enter("Poisson's ratio", "1");
    assert!(window.scenario().material.nu == 0.3 && window.says("less than 1"));
    window.click("Advanced");
    window.enter("Tau 3", "0.7");
    window.drag_in("Theta slider", [0.6, 0.5], [0.7, 0.5]);
    let rates = window.until_run("the new rates", |_| true).snapshot.problem.as_static().unwrap().parameters.rates;
    assert!(rates.tau3 == 0.7 && (0.36..0.45).contains(&rates.theta), "{rates:?}");
}

#[test]
fn keys_drive_the_run() {
    let mut window = Window::showing(preset("trig", 20));
    window.key(Modifiers::NONE, Key::Space);
    window.key(Modifiers::NONE, Key::R);
    window.key(Modifiers::NONE, Key::S);
    window.key(Modifiers::NONE, Key::S);
    assert!(window.until_run("two steps", |_| true).step == 2 && window.says("paused"));
    window.drag_in("Error history", [0.5, 0.5], [0.5, 0.5]);
    let jumped = window.until_run("the jump", |report| report.route == SolveRoute::DirectToStep);
    let mut stepped = crate::Simulation::new(&preset("trig", 20)).unwrap();
    stepped.advance(jumped.step);
    assert!(jumped.step > 100);
    assert_near(jumped.errors.unwrap().u_l2, stepped.errors().unwrap().u_l2, 1e-9);
    window.key(Modifiers::NONE, Key::K);
    assert_near(
        window.until_run("the direct route", |report| report.halt.is_some()).errors.unwrap().u_l2,
        3.648_454e-3,
        1e-6,
    );
    assert!(window.says("steady, solved directly"));
}

#[test]
fn a_blow_up_keeps_its_picture_and_offers_the_way_back() {
    let mut window = Window::showing(preset("auxetic-unstable", 40));
    flat_out(&mut window);
    let report = window.until_run("the blow-up", |report| report.halt == Some(StopReason::Diverged));
    window.until("the verdict", |app| app.theory.assessment.current().is_some());
    assert!(
        report.snapshot.fields.planes.iter().flatten().all(|value| value.is_finite())
            && window.says("blew up")
            && window.says("Unstable")
    );
    window.click("Nearest stable Ẽ");
    let report = window.until_run("a fresh start", |report| report.halt == Some(StopReason::Steady));
    assert!(
        report.record.history.marks.is_empty()
            && (0.1222..0.131).contains(&report.snapshot.problem.as_static().unwrap().parameters.point.e_tilde)
    );
}

#[test]
fn a_coarse_lattice_can_be_stable_where_others_are_not() {
    let mut window = Window::showing(preset("gaussian", 8).with_nu(0.0).with_e_tilde(0.054));
    window.until("the verdict", |app| app.theory.assessment.current().is_some());
    assert!(window.says("Stable at this N only"));
}

#[test]
fn the_map_sets_the_sliders_and_the_switch_follows_nu() {
    let mut window = Window::showing(preset("trig", 16));
    window.key(Modifiers::NONE, Key::Num2);
    window.until("the map", |app| app.theory.map(app.theory.region).is_some());
    window.drag_in("Stability map", [0.2, 0.2], [0.5, 0.25]);
    let ETilde::Value(e_tilde) = window.scenario().lattice.e_tilde else { panic!("a drag gives a value") };
    assert!(
        (window.scenario().material.nu - 0.5).abs() < 0.011 && (e_tilde / (0.003f64 * 2.0).sqrt() - 1.0).abs() < 0.02
    );
    window.click("Keep Ẽ at its best");
    window.enter("Poisson's ratio", "0.3");
    assert_near(
        window.until_run("the best Ẽ", |_| true).snapshot.problem.as_static().unwrap().parameters.point.e_tilde,
        0.145_51,
        1e-4,
    );
}

#[test]
fn a_mistake_in_a_formula_leaves_the_last_good_problem_running() {
    let mut window = Window::showing(preset("trig", 16));
    window.click("Problem");
    window.enter("Exact ux", "2x");
    assert!(window.says("2*x") && window.scenario() == &preset("trig", 16));
    // Typed key by key, its beginning is valid for a moment.
    window.type_in("Exact ux", "3");
    window.0.event(egui::Event::Text("y".to_owned()));
    window.key(Modifiers::NONE, Key::Enter);
    assert!(window.scenario() == &preset("trig", 16));
    window.until_run("the old formula", |report| report.snapshot.problem.scenario == preset("trig", 16));
    window.enter("Exact ux", "x");
    window.until("the refusal", |app| app.solver.refusal.is_some());
    assert!(
        window.says("not periodic")
            && window.app().solver.report.as_ref().unwrap().snapshot.problem.scenario == preset("trig", 16)
    );
    window.enter("Exact ux", "sin(2*π*y)");
    let report = window.until_run("the new formula", |_| true);
    assert_near(report.snapshot.reference().unwrap().planes[0][0], (std::f64::consts::PI / 16.0).sin(), 1e-12);
}

#[test]
fn undo_takes_back_a_drag_that_follows_typing() {
    let mut window = Window::showing(preset("pinch", 32));
    window.click("Problem");
    egui_kittest::kittest::Queryable::get_by_label(&window.0, "Load bx").focus();
    window.0.run_steps(2);
    window.0.event(egui::Event::Text("*x".into()));
    window.drag_in("Picture 1", [0.5, 0.2], [0.7, 0.2]);
    assert_eq!(window.scenario().forces.len(), 3);
    window.key(Modifiers::COMMAND, Key::Z);
    assert!(window.scenario().forces.len() == 2 && window.scenario().load[0].text() == "0*x");
}

#[test]
fn dragging_makes_moves_and_resizes_forces_and_holes() {
    let mut window = Window::showing(preset("trig", 48));
    window.click("Six pictures");
    // Until they arrive, the first picture is still the deformed sheet.
    window.until_run("the six pictures", |report| report.figures.len() == 6);
    window.drag_in("Picture 1", [0.25, 0.5], [0.45, 0.5]);
    let force = window.scenario().forces[0].clone();
    assert!(
        window.scenario().exact.is_none()
            && (force.at[0] - 0.25).abs() < 0.01
            && force.total[0] > 0.0
            && force.total[1].abs() < 1e-2 * force.total[0]
    );
    window.until_run("the pull", |report| {
        report.snapshot.problem.notices().iter().any(|notice| notice.text.contains("net force"))
    });
    window.drag_in("Picture 2", [0.25, 0.5], [0.25, 0.25]);
    assert!(window.scenario().forces.len() == 1 && (window.scenario().forces[0].at[1] - 0.75).abs() < 0.01);
    window.key(Modifiers::NONE, Key::Delete);
    assert!(window.scenario().forces.is_empty());
    (0..3).for_each(|_| window.key(Modifiers::COMMAND, Key::Z));
    assert_eq!(window.scenario(), &preset("trig", 48));

    window.click("Hole");
    window.drag_in("Picture 4", [0.5, 0.5], [0.7, 0.5]);
    let hole = window.scenario().holes[0].clone();
    assert!((hole.shape.thickness() / 2.0 - 0.2).abs() < 0.01 && hole.walls == [Wall::ExactTraction]);
    window.key(Modifiers::NONE, Key::K);
    let report = window.until_run("the solved hole", |report| report.halt.is_some() && report.edge.is_some());
    assert!(report.snapshot.fields.displacement(24, 24).is_none() && report.errors.unwrap().u_l2 < 0.05);
}

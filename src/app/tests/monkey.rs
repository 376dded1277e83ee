//! Thousands of random actions, made while the solver and the background jobs are running.

use egui::{Event, Key, Modifiers, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::Window;
use crate::app::action::{self, Action};
use crate::app::state::State;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::files::DocumentChange;
use crate::app::state::freshness::Computation;
use crate::scenario::presets::PRESETS;
use crate::solver::{Simulation, SolveRoute};
use crate::task::Task;
use crate::testing::preset;

const ACTIONS: usize = 2000;
const KEYS_IN_A_DRAG: [(Modifiers, Key); 7] = [
    (Modifiers::NONE, Key::Delete),
    (Modifiers::NONE, Key::Escape),
    (Modifiers::NONE, Key::Num4),
    (Modifiers::NONE, Key::G),
    (Modifiers::COMMAND, Key::Z),
    (Modifiers::COMMAND, Key::Y),
    (Modifiers::COMMAND, Key::N),
];
/// Larger lattices would make the test slow.
const MOST_NODES_TO_SOLVE_AGAIN: usize = 20_000;

/// Checks that every result shown as current belongs to the present scenario. If `solves_again`, the solution must also
/// equal a fresh solve. Returns whether that comparison was made.
fn check_what_is_current(app: &State, solves_again: bool) -> bool {
    assert!(app.scenario().has_only_finite_numbers());
    if let Some(found) = app.assessment().and_then(|assessment| assessment.found) {
        assert_eq!(found.parameters.point.nu, app.scenario().material.planar_nu());
    }
    if app.freshness(Computation::Study) == Freshness::Current {
        assert!(app.study.job.latest_key().unwrap().scenario.is_same_body(&app.scenario().without_annotations()));
    }
    let Some(report) = app.current_report() else { return false };
    assert_eq!(report.snapshot.problem.scenario.without_annotations(), app.scenario().without_annotations());
    let shown = &report.snapshot.fields;
    let is_undisturbed = report.is_of_waves() && !report.record.perturbed && report.step < 2000;
    let is_solved = report.route == SolveRoute::DirectToSteady;
    if !solves_again || shown.grid.nodes() > MOST_NODES_TO_SOLVE_AGAIN || !(is_solved || is_undisturbed) {
        return false;
    }
    let mut fresh = Simulation::new(app.scenario()).unwrap();
    if is_solved {
        fresh.skip_to_steady().unwrap();
    } else {
        fresh.advance(report.step);
    }
    let (difference, _) = shown.distance(&fresh.fields());
    assert!(difference.u <= 1e-6 * shown.rms().u, "{difference:?}\n{}", app.scenario().to_toml());
    if let Some(estimate) = app.checks.static_estimate(report) {
        assert_eq!(estimate.largest_displacement().value, report.solution.as_ref().unwrap().largest.value);
    }
    true
}

fn act(window: &mut Window, rng: &mut fastrand::Rng) {
    let size = window.0.ctx.content_rect().size();
    let anywhere = |rng: &mut fastrand::Rng| pos2(rng.f32() * size.x, rng.f32() * size.y);
    match rng.u8(..100) {
        0..35 => {
            let action =
                rng.choice(action::all().filter(|action| *action != Action::Quit).collect::<Vec<_>>()).unwrap();
            window.state_mut().apply(crate::app::command::Command::Do(action));
        }
        35..50 => {
            let sliders: Vec<_> = window
                .0
                .query_all_by_role(egui::Role::Slider)
                .filter(|node| !node.accesskit_node().is_disabled())
                .collect();
            let position = [0.0, 1.0, rng.f64(), rng.f64()][rng.usize(..4)];
            if let Some(slider) = rng.choice(sliders) {
                slider.set_value_accesskit(position);
            }
        }
        50..66 => rng
            .choice(window.0.query_all_by_role(egui::Role::Button).collect::<Vec<_>>())
            .into_iter()
            .for_each(|button| button.click_accesskit()),
        66..70 => {
            let app = window.app();
            let tasks = app.solver.busy.iter().map(|(_, task)| task).chain(app.study.job.task());
            tasks.for_each(Task::cancel);
        }
        70..76 => {
            let pictures: Vec<_> = window.0.query_all_by_role(egui::Role::Image).map(|node| node.rect()).collect();
            let picture = rng.choice(pictures);
            let picture = if picture.is_some() && rng.bool() { picture } else { None };
            let from = picture.map_or(anywhere(rng), |rect| rect.lerp_inside([rng.f32(), rng.f32()]));
            let to = if rng.u8(..4) == 0 { from } else { anywhere(rng) };
            let candidate = rng.choice(KEYS_IN_A_DRAG);
            let key = if rng.bool() { candidate } else { None };
            window
                .drag_with(from, to, |window| key.into_iter().for_each(|(modifiers, key)| window.key(modifiers, key)));
            assert!(!window.app().is_dragging());
        }
        76..82 => {
            if let Some(field) = rng.choice(window.0.query_all_by_role(egui::Role::TextInput).collect::<Vec<_>>()) {
                field.focus();
            }
            window.0.step();
            window.0.event(Event::Text(
                rng.choice(["0", "-1", "1e30", "1e-30", "0,5", "x", "(", "2", "0.999999", "1/x", "1e-6"])
                    .unwrap()
                    .to_owned(),
            ));
            window.0.key_press(Key::Enter);
        }
        82..88 => {
            window.0.hover_at(anywhere(rng));
            window.0.event(Event::Zoom(rng.choice([0.01, 0.5, 3.0, 500.0]).unwrap()));
        }
        88..93 => {
            window.state_mut().apply_change(DocumentChange::preset(PRESETS[rng.usize(..PRESETS.len())].scenario()));
        }
        93..95 => {
            _ = window.0.set_size(rng.choice([vec2(720.0, 480.0), vec2(1024.0, 700.0), vec2(1920.0, 1080.0)]).unwrap());
        }
        _ => window.0.key_press_modifiers(
            Modifiers::NONE,
            rng.choice([Key::Escape, Key::Tab, Key::ArrowLeft, Key::ArrowUp]).unwrap(),
        ),
    }
    let faults: Vec<_> =
        window.app().messages.shown.iter().filter(|message| message.text.contains("fault in")).collect();
    assert!(faults.is_empty(), "{faults:?}");
    // Close the path dialog, so that no file is written under a name that was typed at random.
    let app = window.state_mut();
    let is_asking =
        |app: &State| matches!(app.dialog, Some(crate::app::state::files::dialog::Dialog::TypedPath { .. }));
    app.dialog = if is_asking(app) || rng.u8(..4) == 0 { None } else { app.dialog.take() };
    window.0.step();
    if is_asking(window.app()) {
        window.state_mut().dialog = None;
        window.0.step();
    }
}

#[test]
fn random_actions_neither_panic_nor_hang_nor_show_an_old_answer_as_new() {
    let seed = std::env::var("ELASTOLAB_SEED").map_or(9, |seed| seed.parse().unwrap());
    let mut window = Window::showing(preset("trig", 32));
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut compared = 0;
    for action in 0.. {
        // On a busy computer fewer results arrive in time, so it takes more actions to compare enough.
        if action >= ACTIONS && compared >= 10 {
            break;
        }
        assert!(action < 4 * ACTIONS, "only {compared} states were compared with a fresh solve");
        act(&mut window, &mut rng);
        check_what_is_current(window.app(), false);
        // Wait briefly for the solver, or most of the sampled states would have no result to compare.
        if rng.u8(..10) == 0 {
            for _ in 0..20 {
                if window.app().current_report().is_none() {
                    std::thread::sleep(std::time::Duration::from_millis(10));
                    window.0.step();
                }
            }
            compared += usize::from(check_what_is_current(window.app(), true));
        }
    }

    // Each background thread must still answer.
    let app = window.state_mut();
    app.dialog = None;
    app.presenting = false;
    app.layout.zoom = 1.0;
    app.study.method = crate::solver::SolveMethod::Direct;
    app.apply_change(DocumentChange::preset(preset("trig", 17)));
    window.until_run("the run", |report| report.snapshot.fields.grid.nx == 17);
    window.state_mut().theory.region = crate::analysis::stability::parameters::MapRange::LOBE;
    for tab in action::all().filter(|action| matches!(action, Action::Tab(_))) {
        window.state_mut().apply(crate::app::command::Command::Do(tab));
        window.until("the analyses", |app| !app.theory.is_busy() && app.study.job.task().is_none());
    }
    assert_eq!(window.app().study.job.current().unwrap().study.rows.len(), 5);
}

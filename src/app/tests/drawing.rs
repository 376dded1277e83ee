//! Bodies made with the pointer, and their answers.

use egui::{Key, Modifiers};

use super::Window;
use super::without_a_window::HeadlessApp;
use crate::analysis::probes::quantity::Quantity;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::{Selection, Tool};
use crate::app::state::settings::LayoutChange;
use crate::app::state::solver::Pace;
use crate::geometry::{Segment, Side, vector};
use crate::key::{ContourKey, WallKey};
use crate::scenario::{Scenario, SideCondition, Template, Wall};
use crate::solver::SolveRoute;
use crate::testing::{assert_near, preset};
use egui_kittest::kittest::Queryable;

#[test]
fn a_cantilever_takes_six_actions_and_shows_its_deflection() {
    let mut window = Window::showing(preset("trig", 16));
    window.click("File");
    window.0.get_by_label("New beam ").click_accesskit();
    window.0.run_steps(3);
    window.enter("Width", "200");
    window.enter("Height", "20");
    window.until_run("the beam", |_| true);
    // The picture is of the deformed beam.
    let figure = window
        .until_run("its picture", |report| report.is_settled() && !report.is_draft && report.figures.len() == 1)
        .figures[0]
        .1
        .clone();
    let [[left, right], [bottom, top]] = figure.window();
    let end = figure.drawn_at(vector(200.0, 10.0));
    let right_side = [(end.x - left) / (right - left), (top - end.y) / (top - bottom)].map(|share| share as f32);
    window.drag_in("Picture 1", right_side, right_side);
    window.enter("Selected force y", "-100");

    window.until("the check", |app| {
        app.solver.current().is_some_and(|report| app.checks.static_estimate(report).is_some())
    });
    let report = window.app().solver.report.clone().unwrap();
    // Timoshenko beam theory: F L³/(3 E I) + F L/(k G A).
    assert_near(report.snapshot.values_at(vector(200.0, 10.0)).u.y, -(1.904_76 + 0.014_86), 3e-3);
    assert!(report.route == SolveRoute::DirectToSteady && window.says("1.92") && window.says("Reactions balance"));
    window.key(Modifiers::NONE, Key::Escape);
    window.key(Modifiers::NONE, Key::Escape);
    assert_eq!(window.app().instruments.card, None);
}

#[test]
fn any_width_may_come_before_its_height() {
    for template in [Template::Beam, Template::Plate, Template::Polygon, Template::PeriodicSheet] {
        for [width, height] in [[200.0, 20.0], [0.3, 0.05], [31_400.0, 15_700.0]] {
            let mut headless = HeadlessApp::with(template.scenario().with_resolution(40));
            headless.send(Command::Resize(vector(width, headless.0.scenario().rectangle().size.y)));
            crate::Simulation::new(headless.0.scenario()).unwrap();
            headless.send(Command::Resize(vector(width, height)));
            crate::Simulation::new(headless.0.scenario()).unwrap();
            assert_eq!(headless.0.scenario().rectangle().size, vector(width, height));
        }
    }
}

#[test]
fn one_wall_frees_the_sides_that_were_periodic_by_default() {
    let mut sheet = Scenario::default();
    sheet.set_wall(WallKey::Side(Side::Left), Some(Wall::Fixed));
    assert_eq!(
        sheet.walls().map(|(_, wall)| wall.clone()).collect::<Vec<_>>(),
        [Wall::Fixed, Wall::Free, Wall::Free, Wall::Free]
    );
    sheet.set_wall(WallKey::Side(Side::Top), None);
    sheet.set_wall(WallKey::Side(Side::Right), Some(Wall::Roller));
    assert_eq!(sheet.domain[Side::Bottom], SideCondition::Periodic, "this was chosen");
}

#[test]
fn stretches_and_corners_snap_keep_the_loads_and_are_undone() {
    let beam = Template::Beam.scenario().with_resolution(60);
    let mut headless = HeadlessApp::with(beam.clone());
    headless.drag(vector(40.4, 10.3), vector(59.3, 9.1), 2.0);
    assert_eq!(headless.0.scenario().segments[0].line, Segment::new(vector(40.0, 10.0), vector(60.0, 10.0)));
    assert!(headless.0.instruments.card.is_some());

    headless.drag(vector(99.7, 10.2), vector(100.9, 20.4), 2.0);
    assert_eq!(headless.0.scenario().corners(ContourKey::Outline)[2], vector(100.0, 20.0));
    assert_eq!(headless.0.scenario().segments[0].line, Segment::new(vector(40.0, 14.0), vector(60.0, 16.0)));
    headless.click(vector(100.2, 6.3), 2.0);
    headless.send(Command::Do(Action::AddCorner));
    assert_eq!(headless.0.instruments.selected, Some(Selection::Corner(ContourKey::Outline, 2)));
    headless.drag(vector(100.0, 6.0), vector(110.0, 6.0), 2.0);

    // A force of 50 acts on the segment at x = 50. Another 50 acts on the tip's two edges, both centred at x = 105.
    let applied = headless.answer().solution.as_ref().unwrap().reactions.as_ref().unwrap().applied;
    assert_near(applied.force.y, -100.0, 1e-9);
    assert_near(applied.moment, -50.0 * 50.0 - 50.0 * 105.0, 1e-9);
    headless.send(Command::Do(Action::Delete));
    assert_eq!(
        headless.0.scenario().wall(WallKey::Edge(ContourKey::Outline, 1)),
        Some(Wall::Force(vector(0.0, -50.0)))
    );
    assert_eq!(&headless.0.scenario().to_toml().parse::<Scenario>().unwrap(), headless.0.scenario());

    (0..5).for_each(|_| headless.send(Command::Do(Action::Undo)));
    assert_eq!(headless.0.scenario(), &beam);
}

#[test]
fn a_corner_stops_before_the_polygon_crosses_itself() {
    let mut headless = HeadlessApp::with(Template::Plate.scenario().with_resolution(30));
    headless.drag(vector(100.0, 60.0), vector(-60.0, 20.0), 2.0);
    assert_eq!(headless.0.scenario().corners(ContourKey::Outline)[2], vector(20.0, 40.0));
}

#[test]
fn after_a_drag_the_answer_is_that_of_the_full_lattice() {
    let mut headless = HeadlessApp::with(preset("perforated", 90));
    headless.drag(vector(0.3, 0.25), vector(0.25, 0.28), 0.01);
    let mut afresh = crate::Simulation::new(headless.0.scenario()).unwrap();
    afresh.skip_to_steady().unwrap();
    assert_eq!(headless.0.scenario().holes[0].shape.centre(), vector(0.25, 0.28));
    assert!(headless.answer().snapshot.fields.distance(&afresh.fields()).1.u < 1e-9 * afresh.fields().rms().u);
}

#[test]
fn a_body_steps_only_on_request_and_then_tells_the_way_that_remains() {
    let mut headless = HeadlessApp::with(preset("cantilever", 48));
    assert_eq!((headless.answer().step, headless.0.solver.pace()), (0, Pace::Instant));
    headless.send(Command::Do(Action::RunOrPause));
    headless.until(|state| {
        state.solver.current().is_some_and(|report| report.remaining.is_some_and(|left| left.seconds.is_some()))
    });
    let report = headless.0.solver.current().unwrap();
    assert!(report.step > 0 && report.route == SolveRoute::Stepping);
    // The exact solution is within a thousandth of the steady state.
    assert_near(report.remaining.unwrap().distance, report.errors.unwrap().u_l2, 0.01);
    headless.solved();
    headless.send(Command::SetResolution(52));
    assert_eq!(headless.answer().step, 0);
}

#[test]
fn the_probe_follows_the_picture() {
    let mut headless = HeadlessApp::with(preset("trig", 16));
    headless.send(Command::Arrange(LayoutChange::Enlarge(3)));
    headless.send(Command::Do(Action::Tool(Tool::Probe)));
    assert_eq!(headless.0.instruments.quantity, Quantity::Sxx);
    headless.click(vector(0.3, 0.3), 0.01);
    assert_eq!(headless.0.instruments.quantity, Quantity::Ux, "the click is in a picture of ux");
}

#[test]
fn a_click_on_a_lattice_sets_n_and_pins_differ_by_their_rates() {
    let mut window = Window::showing(preset("trig", 16));
    window.key(Modifiers::NONE, Key::Num4);
    let pin = |window: &mut Window| {
        window.until("the study", |app| app.freshness(Computation::Study) == Freshness::Current);
        window.key(Modifiers::NONE, Key::P);
    };
    pin(&mut window);
    window.state_mut().document.scenario.lattice.tau3 = 0.6;
    pin(&mut window);
    pin(&mut window);
    let names: Vec<&String> = window.app().study.pinned.iter().map(|(name, _)| name).collect();
    assert!(names.len() == 2 && names[1].ends_with("τ₃ = 0.6"), "{names:?}");

    window.click("Pictures");
    window.until("the strip", |app| app.study.strip.current().is_some_and(|pictures| pictures.len() == 5));
    let tops: Vec<f64> =
        window.app().study.strip.current().unwrap().iter().map(|case| case.figure.bars[0].range()[1]).collect();
    assert!(tops.iter().all(|top| *top == tops[0]));
    window.drag_in("Lattice 60", [0.5, 0.5], [0.5, 0.5]);
    assert_eq!(window.scenario().resolution(), 60);
    window.drag_in("Convergence plot", [0.05, 0.5], [0.05, 0.5]);
    window.until("the click to count", |app| app.scenario().resolution() == 100);
}

#[test]
fn a_region_is_dragged_like_a_hole_and_the_cell_follows() {
    let mut headless = HeadlessApp::with(preset("fibre-composite", 48));
    let young = |headless: &mut HeadlessApp| {
        headless.answer().snapshot.problem.cell().unwrap().stiffness.young_along(vector(1.0, 0.0))
    };
    let before = young(&mut headless);
    let centre = headless.0.scenario().regions[0].contour.shape.centre();
    let size = headless.0.scenario().region().frame.size.x;
    headless.drag(centre, centre + vector(0.25 * size, 0.0), 0.01 * size);
    assert_eq!(headless.0.instruments.selected, Some(Selection::Region(0)));
    assert_near(headless.0.scenario().regions[0].contour.shape.centre().x, centre.x + 0.25 * size, 1e-9);
    // The fibre now wraps round the side, and the pattern is the same.
    assert_near(young(&mut headless), before, 1e-6);
    headless.send(Command::Do(Action::Undo));
    assert_eq!(headless.0.scenario().regions[0].contour.shape.centre(), centre);

    headless.send(Command::EmptyRegion(0));
    assert!(headless.0.scenario().regions.is_empty() && young(&mut headless) < before / 4.0);
    headless.send(Command::FillHole(0));
    assert!(headless.0.scenario().holes.is_empty());
    assert_eq!(headless.0.scenario().regions[0].contour.shape.centre(), centre);
}

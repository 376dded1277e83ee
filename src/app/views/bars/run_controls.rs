//! The bottom bar: the buttons that drive the run, and its status.

use egui::{Align, Button, Layout, RichText, Role, Ui, vec2};

use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::solver::{Pace, RunReport};
use crate::app::views::ViewContext;
use crate::app::widgets::named;
use crate::app::widgets::style::{ink, main_button};
use crate::figure::render::colour::Ink;
use crate::number::{grouped, rough_time, typeset};
use crate::scenario::Dimension;
use crate::solver::{SolveRoute, StopReason};

/// The Skip button is highlighted if the run needs more than this many seconds to finish.
const LONG_WAIT: f64 = 15.0;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    // In a narrow window, the status gets a row of its own.
    let is_narrow = ui.available_width() < 620.0;
    ui.horizontal_wrapped(|ui| {
        run_button(view, ui, 104.0);
        for action in [Action::Step, Action::Restart] {
            view.action_button(ui, action);
        }
        let wait = view.report().and_then(|report| report.remaining?.seconds);
        let is_worth_skipping = wait.is_some_and(|seconds| seconds > LONG_WAIT);
        let label = Action::Skip.words_for(view.state.scenario()).0;
        view.action_widget(ui, Action::Skip, if is_worth_skipping { main_button(label) } else { Button::new(label) });
        pace(view, ui);
        if !is_narrow {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| status(view, ui));
        }
    });
    if is_narrow {
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), |ui| status(view, ui)));
    }
}

pub(super) fn run_button(view: &ViewContext, ui: &mut Ui, width: f32) {
    let solver = &view.state.solver;
    let button = match solver.pace() {
        Pace::Instant if width < 100.0 => Button::new("Run"),
        Pace::Instant => Button::new("Watch it step"),
        _ => main_button(if solver.is_stepping() { "Pause" } else { "Run" }),
    };
    view.action_widget(ui, Action::RunOrPause, button.min_size(vec2(width, 0.0)));
}

fn pace(view: &ViewContext, ui: &mut Ui) {
    let present = view.state.solver.pace();
    let scenario = view.state.scenario();
    let menu =
        egui::ComboBox::from_id_salt("pace").width(80.0).selected_text(present.words(scenario).0).show_ui(ui, |ui| {
            for &pace in Pace::all_for(scenario) {
                if ui
                    .selectable_label(pace == present, pace.words(scenario).0)
                    .on_hover_text(pace.words(scenario).1)
                    .clicked()
                {
                    view.send(Command::SetPace(pace));
                }
            }
        });
    named(menu.response, Role::ComboBox, "Pace")
        .on_hover_text(format!("Pace. {}  (, and .)", present.words(scenario).1));
}

fn state(report: &RunReport, is_stepping: bool) -> (&'static str, Ink) {
    match (report.halt, report.route) {
        _ if report.is_draft => ("draft", Ink::Blue),
        (Some(StopReason::Steady), SolveRoute::DirectToSteady) => ("steady, solved directly", Ink::Green),
        (None, SolveRoute::DirectToSteady) => ("solved directly; no run gets here", Ink::Orange),
        (Some(StopReason::Steady), _) => ("steady", Ink::Green),
        (Some(StopReason::Finished), _) => ("finished", Ink::Green),
        (Some(StopReason::Diverged), _) => ("blown up", Ink::Red),
        (Some(StopReason::StepLimit), _) => ("at the step limit", Ink::Orange),
        (Some(StopReason::Checkerboard(_)), _) => ("oscillating", Ink::Orange),
        (None, SolveRoute::DirectToStep) => ("paused, reached directly", Ink::Muted),
        _ if !is_stepping => ("paused", Ink::Muted),
        (None, SolveRoute::FastForward) if report.snapshot.problem.is_unstable() => {
            ("unstable, through Fourier space", Ink::Orange)
        }
        (None, SolveRoute::FastForward) => ("running, through Fourier space", Ink::Blue),
        _ if report.snapshot.problem.is_unstable() => ("running, unstable", Ink::Orange),
        _ => ("running", Ink::Blue),
    }
}

/// Draws the parts of the status from right to left, and leaves out those that do not fit.
fn status(view: &ViewContext, ui: &mut Ui) {
    let Some(report) = view.report() else { return };
    if view.is_out_of_date(Computation::Run) {
        ui.label(RichText::new("● out of date").color(ink(ui, Ink::Orange)))
            .on_hover_text("What is on show is of an earlier scenario");
        return;
    }
    let (word, colour) = state(report, view.state.solver.is_stepping());
    let is_real_time = report.is_of_waves();
    let meaning = if is_real_time {
        "A run is finished at the end of its duration. A strike gives it that time again"
    } else if report.route == SolveRoute::FastForward && report.halt.is_none() {
        "Steps cannot keep this pace here, so each Fourier mode is moved on by many at once. The result is the same. \
         Flat out takes real steps"
    } else {
        "Steady means within ten times the tolerance of the state in which nothing changes any more"
    };
    let refresh = Some(report.speed.pictures)
        .filter(|pictures| *pictures > 0.0)
        .map(|pictures| format!(".\nNow {pictures:.0} pictures a second"));
    ui.label(RichText::new(format!("● {word}")).color(ink(ui, colour)))
        .on_hover_text(format!("{meaning}{}", refresh.unwrap_or_default()));
    if report.route == SolveRoute::DirectToSteady {
        return;
    }
    let updates = report.speed.steps * report.snapshot.fields.grid.nodes() as f64 / 1e6;
    let speed = format!("{} million node updates a second", typeset(updates, 3));
    let is_taking_steps = view.state.solver.is_stepping() && report.route == SolveRoute::Stepping;
    let parts = [
        report.remaining.map(|remaining| {
            let time = remaining.seconds.map(|seconds| format!(", about {}", rough_time(seconds))).unwrap_or_default();
            let meaning =
                "The distance from the steady state, relative to its size, and the time to cover it at this pace";
            (format!("{}{time}", remaining.in_words()), meaning.to_owned())
        }),
        is_real_time.then(|| {
            (
                format!(
                    "t = {}",
                    report.snapshot.problem.scenario.material.units.after(typeset(report.time, 3), Dimension::Time)
                ),
                "The time, in the scenario's units".to_owned(),
            )
        }),
        Some((format!("step {}", grouped(report.step)), "The number of steps since the start".to_owned())),
        (!is_real_time).then(|| {
            let meaning = "Pseudo-time, in units of κ L²/E with L the width. Only the steady state is physical";
            (
                if (1e-12..0.01).contains(&report.time) {
                    format!("t = {}", typeset(report.time, 2))
                } else {
                    format!("t = {:.3}", report.time)
                },
                meaning.to_owned(),
            )
        }),
        (report.speed.steps > 0.0 && is_taking_steps).then(|| {
            (format!("{} steps/s", grouped(crate::number::round(report.speed.steps, 2).ceil() as u64)), speed)
        }),
    ];
    for (text, meaning) in parts.into_iter().flatten() {
        if ui.available_width() > crate::figure::render::text::width(&text, 13.0) + 16.0 {
            ui.add_space(6.0);
            ui.weak(text).on_hover_text(meaning);
        }
    }
}

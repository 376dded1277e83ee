//! The foot of the side panel: what has gone wrong with its remedy, and notes on the scenario. Here they cover
//! no picture, and move no control from under a hand.

use egui::{Frame, Id, RichText, ScrollArea, Stroke, Ui};

use crate::app::App;
use crate::app::actions::Action;
use crate::app::messages::in_window_words;
use crate::app::style::ink;
use crate::figure::colour::Ink;
use crate::notice::Notice;
use crate::scenario::{ETilde, Plane, Remedy};
use crate::scheme::Point;
use crate::scheme::stability::Verdict;
use crate::solver::{Halt, Route};

/// A thousand holes can bring a thousand notices. The rest show as these are settled.
const MOST_NOTICES: usize = 20;

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    let ending = bad_ending(app, ui);
    let notices = notices(app);
    let notes = notes(app);
    if app.lab.refusal.is_none() && ending.is_none() && notices.is_empty() && notes.is_empty() {
        return;
    }
    let most = 0.5 * ui.available_height();
    // A panel takes its height from the frame before, so the contents are measured for it.
    let id = Id::unique("height of the trouble");
    let height = ui.data(|data| data.get_temp::<f32>(id)).unwrap_or(40.0);
    let panel = egui::Panel::bottom("trouble")
        .resizable(false)
        .exact_size(height.min(most) + 24.0)
        .frame(Frame::new().inner_margin(10.0));
    let contents = |ui: &mut Ui| {
        if let Some(refusal) = app.lab.refusal.clone() {
            let fate = if app.lab.report.is_some() { " The last good problem is still on show." } else { "" };
            card(ui, Ink::Red, &format!("{}.{fate}", in_window_words(&refusal.to_string())), |ui| {
                offer_remedies(app, ui, refusal.remedy.as_slice());
                app.action_button(ui, Action::Undo);
            });
        } else if let Some((colour, text, remedy)) = ending {
            card(ui, colour, &text, |ui| {
                app.action_button(ui, remedy);
                if ui.button("Dismiss").clicked() {
                    ui.data_mut(|data| data.insert_temp(Id::unique("dismissed"), text.clone()));
                }
            });
        }
        for Notice { text, remedies } in notices {
            if remedies.is_empty() {
                ui.label(RichText::new(in_window_words(&text)).small().color(ink(ui, Ink::Orange)));
            } else {
                card(ui, Ink::Orange, &in_window_words(&text), |ui| offer_remedies(app, ui, &remedies));
            }
        }
        for (colour, note) in notes {
            ui.label(RichText::new(note).small().color(ink(ui, colour)));
        }
    };
    let needed = panel
        .show(ui, |ui| ScrollArea::vertical().min_scrolled_height(0.0).show(ui, contents).content_size.y)
        .inner
        .ceil();
    if needed != height {
        ui.data_mut(|data| data.insert_temp(id, needed));
        ui.ctx().request_repaint();
    }
}

fn card(ui: &mut Ui, colour: Ink, text: &str, buttons: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(ink(ui, colour).gamma_multiply(0.12)).stroke(Stroke::new(1.5, ink(ui, colour)));
    frame.corner_radius(6.0).inner_margin(8.0).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.add(egui::Label::new(RichText::new(text).size(12.5)).wrap());
        ui.horizontal_wrapped(buttons);
    });
}

/// The first remedy is the likeliest, and stands out.
fn offer_remedies(app: &mut App, ui: &mut Ui, remedies: &[Remedy]) {
    for (index, remedy) in remedies.iter().enumerate() {
        if ui.add(egui::Button::new(remedy.label()).selected(index == 0)).clicked() {
            remedy.apply(&mut app.document.scenario);
        }
    }
}

/// What the problem on show has to say about itself and its answer.
fn notices(app: &App) -> Vec<Notice> {
    let Some(report) = &app.lab.report else { return Vec::new() };
    let problem = &report.snapshot.problem;
    let statics = report.statics.as_ref().filter(|_| report.is_settled());
    let of_answer = statics.and_then(|(statics, _)| statics.notice(problem.scenario.lattice.walls));
    problem.notices.iter().cloned().chain(of_answer).take(MOST_NOTICES).collect()
}

/// The explanation and the remedy for a run that has ended badly, until the user dismisses it.
fn bad_ending(app: &App, ui: &Ui) -> Option<(Ink, String, Action)> {
    let report = app.lab.report.as_ref().filter(|_| app.layout.tab.shows_the_run())?;
    let problem = &report.snapshot.problem;
    let (colour, text) = match report.halt {
        Some(halt @ Halt::Diverged) => (
            Ink::Red,
            format!(
                "{} Its last finite picture stays until you move a slider.",
                halt.explanation(problem, report.step)
            ),
        ),
        Some(halt @ (Halt::StepLimit | Halt::Checkerboard(_))) => (Ink::Orange, halt.explanation(problem, report.step)),
        None if report.route == Route::DirectToSteady => (
            Ink::Orange,
            "This is the steady state of the lattice equations, but it is unstable: no run would reach it.".to_owned(),
        ),
        _ => {
            ui.data_mut(|data| data.remove::<String>(Id::unique("dismissed")));
            return None;
        }
    };
    let is_dismissed = ui.data(|data| data.get_temp::<String>(Id::unique("dismissed"))).as_ref() == Some(&text);
    (!is_dismissed).then_some((
        colour,
        text,
        if problem.slowest.grows() { Action::NearestStable } else { Action::Skip },
    ))
}

fn notes(app: &App) -> Vec<(Ink, String)> {
    let (scenario, mut notes) = (&app.document.scenario, Vec::new());
    let (best, point) =
        (app.theory.assessment.latest().and_then(|assessment| assessment.best), app.theory.point(scenario));
    if best.is_some_and(|best| {
        best.set_by_stability && [ETilde::Auto, ETilde::Value(best.e_tilde)].contains(&scenario.lattice.e_tilde)
    }) {
        notes.push((Ink::Muted, "Stability, not accuracy, sets this Ẽ: more accurate values are unstable.".to_owned()));
    }
    let is_stable = app.theory.finding().is_some_and(|found| found.verdict() != Verdict::Unstable);
    notes.extend(
        point.filter(|_| is_stable).and_then(Point::inaccuracy).map(|warning| (Ink::Orange, warning.to_owned())),
    );
    if scenario.material.plane == Plane::Strain {
        notes.push((
            Ink::Muted,
            format!(
                "In plane strain the maps show ν/(1 − ν) = {}.",
                crate::number::typeset(scenario.material.planar_nu(), 4)
            ),
        ));
    }
    if app.lab.report.as_ref().is_some_and(|report| report.snapshot.problem.is_idle()) {
        notes.push((
            Ink::Blue,
            "Nothing loads this solid yet. Drag on a picture to pull on it, or type a load under Problem.".to_owned(),
        ));
    }
    notes
}

//! The bottom of the side panel: the message that matters most, with its remedy. The others are folded away. In this
//! place they cover no picture, and do not move a control while it is being dragged.

use egui::{Frame, RichText, ScrollArea, Stroke, Ui};

use crate::analysis::cell::CheckedCell;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::style::{ink, main_button};
use crate::error::Error;
use crate::figure::render::colour::Ink;
use crate::notice::Notice;
use crate::remedy::Remedy;
use crate::scenario::{ETilde, Plane, Waves};
use crate::scheme::MaterialPoint;
use crate::scheme::stability::StabilityVerdict;
use crate::solver::{Ability, SolveRoute, StopReason};

/// Each hole can have a notice, so the list is limited. More notices appear as the first ones are resolved.
const MOST_NOTICES: usize = 20;
/// A displacement above this fraction of the body's longer side gets a warning.
const LARGE_DISPLACEMENT: f64 = 0.1;

#[derive(Default)]
pub(super) struct WarningsPanel {
    /// The height of the contents in the previous frame. A panel needs its height before its contents are drawn.
    height: Option<f32>,
    /// The text of the run failure that the user has dismissed.
    dismissed: Option<String>,
    shows_all: bool,
}

impl WarningsPanel {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        let failure = run_failure(view);
        if failure.is_none() && view.state.layout.tab.shows_the_run() {
            self.dismissed = None;
        }
        let failure = failure.filter(|(_, text, _)| self.dismissed.as_ref() != Some(text));
        let refusal = view.state.solver.refusal.as_ref();
        // Failures, notices and notes are about the displayed problem, so they are hidden while it is out of date.
        let is_stale = refusal.is_some() || view.is_out_of_date(Computation::Run);
        let failure = if is_stale { None } else { failure };
        let notices = if is_stale { Vec::new() } else { notices(view) };
        if refusal.is_none() && failure.is_none() && notices.is_empty() {
            return;
        }
        let height = self.height.unwrap_or(40.0).min(0.5 * ui.available_height());
        let panel = egui::Panel::bottom("trouble").resizable(false).exact_size(height + 24.0);
        let has_card = refusal.is_some() || failure.is_some();
        let (first, others) = notices.split_at(usize::from(!has_card));
        let contents = |ui: &mut Ui| {
            if let Some(refusal) = refusal {
                show_refusal(view, ui, refusal);
            } else if let Some((colour, text, remedy)) = failure {
                card(ui, colour, &text, |ui| {
                    if let Some(remedy) = remedy_beyond_e_tilde(view) {
                        offer_remedies(view, ui, &[remedy]);
                    } else if remedy.is_offered(view.state.scenario()) {
                        view.action_button(ui, remedy);
                        if remedy == Action::NearestStable {
                            super::verdict::offer_tie(view, ui);
                        }
                    } else {
                        offer_remedies(view, ui, &[Remedy::Courant(Waves::default().courant)]);
                    }
                    if ui.button("Dismiss").clicked() {
                        self.dismissed = Some(text.clone());
                    }
                });
            }
            for notice in first {
                show_notice(view, ui, notice);
            }
            if !others.is_empty() {
                let label = if self.shows_all { "▾ Fewer".to_owned() } else { format!("▸ {} more", others.len()) };
                self.shows_all ^= ui.add(egui::Button::new(RichText::new(label).small()).frame(false)).clicked();
            }
            if self.shows_all {
                for notice in others {
                    show_notice(view, ui, notice);
                }
            }
        };
        let scrolled = |ui: &mut Ui| ScrollArea::vertical().min_scrolled_height(0.0).show(ui, contents).content_size.y;
        let marked = |ui: &mut Ui| view.marked(ui, Control::Notes, scrolled);
        let needed = panel.frame(Frame::new().inner_margin(10.0)).show(ui, marked).inner.ceil();
        if self.height.replace(needed) != Some(needed) {
            ui.ctx().request_repaint();
        }
    }
}

/// Without the side panel, only a scenario that cannot be solved interrupts the `tab`.
pub(in crate::app::views) fn show_refusal_over(view: &ViewContext, context: &egui::Context, tab: egui::Rect) {
    let Some(refusal) = &view.state.solver.refusal else { return };
    let area =
        egui::Area::new(egui::Id::unique("refusal")).pivot(egui::Align2::LEFT_BOTTOM).fixed_pos(tab.left_bottom());
    area.show(context, |ui| {
        ui.set_width(340.0);
        Frame::new().fill(ui.visuals().panel_fill).corner_radius(6.0).show(ui, |ui| show_refusal(view, ui, refusal));
    });
}

fn show_refusal(view: &ViewContext, ui: &mut Ui, refusal: &Error) {
    let hint =
        if view.report().is_some() { " The dimmed pictures are of the last problem that was solved." } else { "" };
    card(ui, Ink::Red, &format!("{}.{hint}", refusal.in_words()), |ui| {
        offer_remedies(view, ui, refusal.remedy.as_slice());
        view.action_button(ui, Action::Undo);
    });
}

pub(in crate::app::views) fn show_notice(view: &ViewContext, ui: &mut Ui, notice: &Notice) {
    let text = notice.in_words();
    let colour = if notice.is_note { Ink::Muted } else { Ink::Orange };
    if notice.remedies.is_empty() {
        ui.label(RichText::new(text).small().color(ink(ui, colour)));
    } else {
        card(ui, colour, &text, |ui| offer_remedies(view, ui, &notice.remedies));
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

/// The first remedy is the most likely to help, and is highlighted.
pub(super) fn offer_remedies(view: &ViewContext, ui: &mut Ui, remedies: &[Remedy]) {
    for (index, remedy) in remedies.iter().enumerate() {
        let button = if index == 0 { main_button(&remedy.label()) } else { egui::Button::new(remedy.label()) };
        if ui.add(button).clicked() {
            view.send(Command::ApplyRemedy(*remedy));
        }
    }
}

/// The notices about the displayed problem, its balance of forces and its error estimate. Those with a remedy come
/// first, and mere notes last.
fn notices(view: &ViewContext) -> Vec<Notice> {
    let Some(report) = view.report() else { return Vec::new() };
    let problem = &report.snapshot.problem;
    let reactions = if report.is_settled() {
        report.solution.as_ref().and_then(|solution| solution.reactions.as_ref())
    } else {
        None
    };
    let of_balance = reactions.map(|reactions| reactions.notices(&problem.scenario)).unwrap_or_default();
    let estimate = view.state.checks.estimate(report).and_then(|estimate| estimate.as_ref().ok());
    let of_estimate = estimate.map(ErrorEstimate::notices).unwrap_or_default();
    let of_cell = CheckedCell::new(problem, view.static_estimate()).and_then(|cell| cell.notice());
    let of_problem = problem.notices().iter().take(MOST_NOTICES).cloned();
    let mut all: Vec<Notice> =
        notes(view).into_iter().chain(of_problem).chain(of_balance).chain(of_cell).chain(of_estimate).collect();
    // A notice that offers to magnify a place goes as soon as that has been asked for.
    let is_asked_for =
        |remedy: &Remedy| matches!(remedy, Remedy::Magnify(target) if view.state.scenario().magnify.contains(target));
    all.retain(|notice| !notice.remedies.iter().any(is_asked_for));
    if let Some(magnified) = &report.magnified {
        all.retain(|notice| !magnified.settles(notice));
        all.extend(magnified.notices());
    }
    all.sort_by_key(|notice| (notice.remedies.is_empty() && notice.is_note, notice.remedies.is_empty()));
    all
}

/// For an instability that is not a matter of Ẽ.
pub(super) fn remedy_beyond_e_tilde(view: &ViewContext) -> Option<Remedy> {
    view.report()?.snapshot.problem.as_static()?.remedy_beyond_e_tilde
}

/// The explanation and the remedy for a run that has ended badly.
fn run_failure(view: &ViewContext) -> Option<(Ink, String, Action)> {
    if !view.state.layout.tab.shows_the_run() {
        return None;
    }
    let report = view.report()?;
    let problem = &report.snapshot.problem;
    let (colour, text) = match report.halt {
        Some(halt @ StopReason::Diverged) => (
            Ink::Red,
            format!("{} Its last finite picture stays until you move a slider.", problem.explain(halt, report.step)),
        ),
        Some(halt @ (StopReason::StepLimit | StopReason::Checkerboard(_))) => {
            (Ink::Orange, problem.explain(halt, report.step))
        }
        None if report.route == SolveRoute::DirectToSteady => (
            Ink::Orange,
            "This is the steady state of the lattice equations, but it is unstable: no run would reach it.".to_owned(),
        ),
        _ => return None,
    };
    let otherwise = if problem.scenario.can(Ability::SolveDirectly) { Action::Skip } else { Action::Restart };
    let remedy = if problem.is_unstable() { Action::NearestStable } else { otherwise };
    Some((colour, text, remedy))
}

fn notes(view: &ViewContext) -> Vec<Notice> {
    let scenario = view.state.scenario();
    if scenario.is_dynamic() {
        let is_waiting =
            view.report().is_some_and(|report| report.snapshot.problem.is_idle() && !report.record.perturbed);
        let text = "Nothing moves this solid yet. Click it to strike it, or drag and let go to pluck it.";
        return is_waiting.then(|| Notice::note(text)).into_iter().collect();
    }
    let mut notes = Vec::new();
    let best = view.state.theory.assessment.latest().and_then(|assessment| assessment.best);
    let point = view.state.theory.point(scenario);
    if best.is_some_and(|best| {
        best.set_by_stability && [ETilde::Auto, ETilde::Value(best.e_tilde)].contains(&scenario.lattice.e_tilde)
    }) {
        notes.push(Notice::note("Stability, not accuracy, sets this Ẽ: more accurate values are unstable."));
    }
    let is_stable = view.state.theory.finding().is_some_and(|found| found.verdict() != StabilityVerdict::Unstable);
    if is_stable
        && !scenario.has_walls()
        && let Some(warning) = point.and_then(MaterialPoint::inaccuracy)
    {
        notes.push(Notice::new(warning));
    }
    if scenario.material.plane == Plane::Strain {
        notes.push(Notice::note(format!(
            "In plane strain, the stability and accuracy maps use ν/(1 − ν) = {}.",
            crate::number::typeset(scenario.material.planar_nu(), 4)
        )));
    }
    // With E = 1 the results are only ratios, not real displacements, so there is no warning.
    let largest = view.report().filter(|report| report.is_settled()).and_then(|report| report.solution.as_ref());
    let is_large =
        |solution: &Solution| solution.largest.value > LARGE_DISPLACEMENT * scenario.rectangle().longer_side();
    if largest.is_some_and(is_large) && scenario.material.young != 1.0 {
        let text = "The body moves by over a tenth of its size. Linear elasticity holds for small motions only: check the \
                    units, or lower the load.";
        notes.push(Notice::new(text));
    }
    if view.report().is_some_and(|report| report.snapshot.problem.is_idle()) {
        notes.push(Notice::note(
            "Nothing loads this solid yet. Drag in a picture to pull on it, or click a side to hold or load it.",
        ));
    }
    notes
}

//! The small stability map, and the text that says whether the scheme is stable.

use egui::{Button, RichText, Ui, vec2};

use crate::analysis::stability::parameters::MapRange;
use crate::app::action::Action;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::views::parameter_map;
use crate::app::widgets::style::ink;
use crate::app::widgets::within;
use crate::figure::plots::maps;
use crate::figure::render::colour::Ink;
use crate::number::{grouped, round};
use crate::scheme::stability::{FourierMode, StabilityVerdict};
use crate::solver::Ability;

const MAP_SIDE: f32 = 84.0;

pub(super) fn tenfold(mode: FourierMode) -> String {
    match round(mode.steps_per_tenfold(), 2) {
        steps if steps < 1.5 => "tenfold or more with each step".to_owned(),
        steps => format!("tenfold every {} steps", grouped(steps.round() as u64)),
    }
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui) {
    view.dimmed_if_stale(Computation::Assessment, ui, |ui| draw(view, ui));
}

fn draw(view: &ViewContext, ui: &mut Ui) {
    let assessment = view.state.theory.assessment.latest().copied();
    let good = view.good_ink(Computation::Assessment);
    let is_of_bulk_only = !view.state.scenario().can(Ability::PredictRate);
    let (word, colour, reason) = match assessment
        .map(|assessment| assessment.found.map(|found| (found.verdict(), found)))
    {
        None => ("", Ink::Muted, String::new()),
        Some(None) => {
            ("Not defined here", Ink::Red, "This scheme has no valid relaxation times at this Ẽ and ν.".to_owned())
        }
        Some(Some((StabilityVerdict::Stable, _))) if is_of_bulk_only => {
            ("Stable", good, "No error grows inside. The map leaves the walls out.".to_owned())
        }
        Some(Some((StabilityVerdict::Stable, _))) => ("Stable", good, "No wave grows, on any lattice.".to_owned()),
        Some(Some((StabilityVerdict::StableOnThisLattice, found))) => {
            ("Stable at this N only", Ink::Orange, format!("Others hold a wave that grows {}.", tenfold(found.worst)))
        }
        Some(Some((StabilityVerdict::Unstable, found))) => {
            ("Unstable", Ink::Red, format!("A wave grows {}.", tenfold(found.on_lattice)))
        }
    };
    // The height is fixed, so that nothing moves when the verdict changes.
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), MAP_SIDE));
    let (map, beside) = whole.split_left_right_at_x(whole.left() + MAP_SIDE);
    small_map(view, ui, map);
    within(ui, "verdict", beside.with_min_x(beside.left() + 8.0), |ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.add(egui::Label::new(RichText::new(word).size(14.5).color(ink(ui, colour))).wrap());
            ui.add(egui::Label::new(RichText::new(reason).small()).wrap());
            if let Some(remedy) = super::warnings::remedy_beyond_e_tilde(view) {
                return super::warnings::offer_remedies(view, ui, &[remedy]);
            }
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                if let Some(e_tilde) = assessment.and_then(|assessment| assessment.nearest_stable) {
                    let label = RichText::new(format!("Use Ẽ = {e_tilde}")).small();
                    view.action_widget(ui, Action::NearestStable, Button::new(label));
                }
                let found = assessment.and_then(|assessment| assessment.found);
                if found.is_some_and(|found| found.worst.grows()) {
                    offer_tie(view, ui);
                }
            });
        });
    });
}

fn small_map(view: &ViewContext, ui: &Ui, rect: egui::Rect) {
    let Some((_, figure)) = view.state.theory.overview.latest() else { return };
    let mut figure = figure.clone();
    figure.labels.clear();
    let corner = |shares: [f64; 2], text: &str| maps::tag(MapRange::WHOLE.at_shares(shares), text);
    figure.labels.extend([corner([0.99, 0.01], "Ẽ →"), corner([0.01, 0.99], "↑ ν")]);
    for series in &mut figure.series {
        series.weight *= 0.6;
    }
    let figure = view.state.with_present_point(figure, MapRange::WHOLE);
    let shown = view.painter.bare_canvas(ui, rect, &figure, "Small stability map");
    parameter_map::pick_point(view, &shown, MapRange::WHOLE);
    shown.response.on_hover_cursor(egui::CursorIcon::Crosshair).on_hover_text(
        "Ẽ across and ν upwards. Red is unstable, and the dashed line is the best Ẽ. Click or drag to move the point.",
    );
}

/// The remedy for an instability that keeps Ẽ as it is.
pub(super) fn offer_tie(view: &ViewContext, ui: &mut Ui) {
    if Action::TieTau4.why_not(view.state).is_none() && !view.is_withheld(Control::Tie) {
        view.action_widget(ui, Action::TieTau4, Button::new(RichText::new(Action::TieTau4.words().0).small()));
    }
}

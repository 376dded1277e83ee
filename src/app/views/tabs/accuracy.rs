//! The Accuracy tab: a map of one constant of the leading-order error, and a plot of that constant and the measured
//! error against Ẽ.

use egui::{Button, Ui};

use crate::analysis::stability::maps::ErrorConstant;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::settings::LayoutChange;
use crate::app::views::ViewContext;
use crate::app::views::parameter_map::{self, zoom_buttons};
use crate::app::widgets::{columns, within};
use crate::export::table::CsvTable;
use crate::number::{round, typeset};
use crate::scheme::optimum::ETildeSearch;
use crate::solver::Ability;

pub(in crate::app) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for measure in ErrorConstant::ALL {
            if ui
                .add(Button::selectable(view.state.layout.measure == measure, measure.symbol()))
                .on_hover_text(measure.meaning())
                .clicked()
            {
                view.send(Command::Arrange(LayoutChange::Measure(measure)));
            }
        }
        ui.add(egui::Separator::default().spacing(14.0));
        zoom_buttons(view, ui);
    });
    let rect = ui.available_rect_before_wrap();
    let is_narrow = rect.width() < 640.0;
    let (upper, lower) = rect.split_top_bottom_at_y(rect.bottom() - if is_narrow { 74.0 } else { 104.0 });
    let [map_rect, cut_rect] =
        if is_narrow { upper.split_top_bottom_at_fraction(0.52).into() } else { columns(upper, [1.0, 1.0]) };
    let e_tilde_search = view.state.periodic_search();
    let measure = view.state.layout.measure;
    if let Some(figure) = view.state.accuracy_figure() {
        parameter_map::map(view, ui, map_rect, &figure, ExportSubject::AccuracyMap, |setting| {
            match measure.at(&e_tilde_search.scheme_settings, setting.point).abs() {
                value if value.is_nan() => "no positive τ₃ and τ₄".to_owned(),
                value => format!("{} = {}", measure.symbol(), typeset(value, 3)),
            }
        });
    }
    let along_e_tilde = view.state.along_e_tilde_figure();
    let shown = view.dimmed_if_stale(Computation::Accuracy, ui, |ui| {
        view.painter.plot(ui, cut_rect, "Cut along Ẽ", along_e_tilde, |_| {})
    });
    if let Some([place, _]) = shown.picked() {
        view.send(Command::SetETilde(round(10f64.powf(place), 3)));
    }
    view.export_menu(&shown.response, ExportSubject::AlongETilde);
    ui.painter().hline(lower.x_range(), lower.top() + 4.0, ui.visuals().widgets.noninteractive.bg_stroke);
    within(ui, "summary", lower.with_min_y(lower.top() + 10.0), |ui| {
        egui::ScrollArea::vertical()
            .show(ui, |ui| view.dimmed_if_stale(Computation::Assessment, ui, |ui| summary(view, ui, e_tilde_search)))
    });
}

fn summary(view: &ViewContext, ui: &mut Ui, e_tilde_search: ETildeSearch) {
    let best = view.state.theory.assessment.latest().and_then(|assessment| assessment.best);
    let name = e_tilde_search.scheme_settings.estimate_name();
    let mut text = match best {
        _ if !view.state.scenario().can(Ability::EstimateError) => {
            "These constants describe a periodic body. Walls add errors of their own, so no Ẽ is recommended here."
                .to_owned()
        }
        _ if !e_tilde_search.affects_accuracy() => {
            "In this scheme Ẽ has no effect on the error: the correction of the load has taken all of C₁ … C₅."
                .to_owned()
        }
        Some(best) if best.set_by_stability => format!(
            "Stability, not accuracy, sets the best Ẽ = {}: {name} is smaller where the scheme is unstable.",
            typeset(best.e_tilde, 4)
        ),
        Some(best) => format!(
            "{name} is least at Ẽ = {}, which is stable. The measured \
             error depends on the problem, so its dip can lie elsewhere.",
            typeset(best.e_tilde, 4)
        ),
        None => "No Ẽ is stable with this ν and these rates.".to_owned(),
    };
    if e_tilde_search.scheme_settings.scheme.sets_relaxation_times() && e_tilde_search.affects_accuracy() {
        text += " In the grey region the fourth-order scheme has no positive \
         rates; the dashed line bounds where they exist and are stable.";
    }
    ui.horizontal_wrapped(|ui| {
        if e_tilde_search.affects_accuracy() {
            view.action_widget(ui, Action::BestETilde, Button::new("★ Use the best Ẽ"));
        }
        ui.label(text);
    });
    let Some(point) = view
        .state
        .theory
        .point(view.state.scenario())
        .filter(|point| e_tilde_search.scheme_settings.rates(*point).is_some())
    else {
        return;
    };
    view.copy_menu(ui, ui.available_rect_before_wrap(), "Table of constants", || {
        let rows = ErrorConstant::ALL
            .map(|measure| (measure.key().to_owned(), vec![measure.at(&e_tilde_search.scheme_settings, point)]));
        CsvTable::of_named_rows(["constant", "value"], rows)
    });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for measure in ErrorConstant::ALL {
            // The fourth-order scheme makes two of the constants zero. Their round-off is shown as 0.
            let value = Some(measure.at(&e_tilde_search.scheme_settings, point))
                .filter(|value| value.abs() > 1e-14)
                .unwrap_or(0.0);
            let entry = format!("{} = {}", measure.symbol().trim_matches('|'), typeset(value, 3));
            ui.add(egui::Label::new(entry).extend()).on_hover_text(measure.meaning());
        }
    });
}

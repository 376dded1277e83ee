//! The settings of a convergence study.

use egui::{Align, Button, Checkbox, Layout, RichText, Role, Separator, Ui};

use crate::analysis::convergence::fem;
use crate::analysis::convergence::norm::Norm;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::analyses::study::{StudyChoice, StudyPart};
use crate::app::state::export::ExportSubject;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::number::typed;
use crate::app::widgets::style::{ink, main_button};
use crate::app::widgets::{named, symbol};
use crate::export::FileFormat;
use crate::figure::plots::comparison::{INK_OF_ELEMENTS, ink_of_scheme};
use crate::figure::plots::studies::Abscissa;
use crate::figure::render::text;
use crate::scenario::Bounds;
use crate::scheme::Scheme;
use crate::solver::{Ability, SolveMethod};

const LEAST_WIDTH_FOR_TWO_ROWS: f32 = 1070.0;
const MOST_LATTICES: usize = 16;

fn read_resolutions(text: &str) -> Result<Option<Vec<usize>>, String> {
    let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
    let mut resolutions = words.map(|word| Bounds::RESOLUTION.read_whole(word)).collect::<Result<Vec<_>, _>>()?;
    resolutions.sort_unstable();
    resolutions.dedup();
    if resolutions.len() > MOST_LATTICES {
        return Err(format!("give at most {MOST_LATTICES}"));
    }
    Ok(Some(resolutions).filter(|resolutions| !resolutions.is_empty()))
}

/// What is compared, how it is plotted, and how it is solved.
pub(super) fn show(view: &ViewContext, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.y = 3.0;
    let is_narrow = ui.available_width() < LEAST_WIDTH_FOR_TWO_ROWS;
    ui.horizontal(|ui| {
        compared(view, ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.add(main_button("Save picture…")).on_hover_text("Save this plot as a PNG file").clicked() {
                view.send(Command::SaveAs(ExportSubject::Study, FileFormat::Png));
            }
            if !is_narrow {
                pins(view, ui);
            }
        });
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 5.0;
        plotted(view, ui);
        if !is_narrow {
            ui.add(Separator::default().spacing(12.0));
            lattices(view, ui);
        }
    });
    if is_narrow {
        ui.horizontal(|ui| {
            pins(view, ui);
            lattices(view, ui);
        });
    }
}

fn pins(view: &ViewContext, ui: &mut Ui) {
    view.action_button(ui, Action::Pin);
    view.action_button(ui, Action::Unpin);
}

fn compared(view: &ViewContext, ui: &mut Ui) {
    let study = &view.state.study;
    let scenario = view.state.scenario();
    if scenario.can(Ability::CorrectLoad) {
        let is_ticked = |scheme: &Scheme| study.schemes.contains(scheme) || *scheme == scenario.lattice.scheme;
        let has_all = Scheme::ALL.iter().all(is_ticked);
        if ui.add(Button::new("All").selected(has_all)).on_hover_text("Compare all four schemes").clicked() {
            view.send(Command::Study(StudyChoice::Schemes(if has_all { Vec::new() } else { Scheme::ALL.into() })));
        }
        for scheme in Scheme::ALL {
            let variant = scheme.variant();
            let label = RichText::new(variant.label).color(ink(ui, ink_of_scheme(scheme)));
            let tick = named(
                ui.checkbox(&mut is_ticked(&scheme), label),
                Role::CheckBox,
                &format!("Compare {}", variant.label),
            );
            if !tick.on_hover_text(variant.meaning).clicked() {
                continue;
            }
            let mut ticked: Vec<Scheme> =
                Scheme::ALL.into_iter().filter(|other| is_ticked(other) != (*other == scheme)).collect();
            // The scenario's own scheme is always plotted. So without it, another one takes its place.
            if scheme == scenario.lattice.scheme
                && let Some(other) = ticked.pop()
            {
                view.edit(|scenario| scenario.lattice.scheme = other);
            }
            view.send(Command::Study(StudyChoice::Schemes(ticked)));
        }
    }
    let why_not = fem::why_not(scenario);
    let mut with_fem = study.with_fem;
    let label = RichText::new("finite elements").color(ink(ui, INK_OF_ELEMENTS));
    let tick = ui
        .add_enabled(why_not.is_none(), Checkbox::new(&mut with_fem, label))
        .on_hover_text("Solve the same problem with bilinear finite elements too. They are compared in L2")
        .on_disabled_hover_text(format!("Not here: {}", why_not.unwrap_or_default()));
    view.mark(ui, Control::FiniteElements, tick.rect);
    if with_fem != study.with_fem {
        view.send(Command::Study(StudyChoice::FiniteElements(with_fem)));
    }
}

fn plotted(view: &ViewContext, ui: &mut Ui) {
    let study = &view.state.study;
    ui.weak("Error of ");
    for norm in [Norm::DisplacementL2, Norm::StressL2, Norm::DisplacementMax, Norm::StressMax] {
        let meaning = if norm.is_maximum() { "At the worst node" } else { "The root mean square over the nodes" };
        if ui.selectable_label(study.norm == norm, norm.label()).on_hover_text(meaning).clicked() {
            view.send(Command::Study(StudyChoice::Norm(norm)));
        }
    }
    ui.weak("  against ");
    for (abscissa, label, meaning) in [
        (Abscissa::Spacing, "Δx", "The distance between nodes"),
        (Abscissa::Work, "work", "The node updates that stepping needs"),
        (Abscissa::Seconds, "seconds", "The time that each solve took here"),
    ] {
        if ui.selectable_label(study.against == abscissa, label).on_hover_text(meaning).clicked() {
            view.send(Command::Study(StudyChoice::Against(abscissa)));
        }
    }
    ui.add(Separator::default().spacing(12.0));
    for (part, label, meaning) in [
        (StudyPart::Table, "Table", "The errors of the present scheme, with the order from each lattice to the next"),
        (StudyPart::Pictures, "Pictures", "A picture of each lattice"),
        (StudyPart::Limit, "Limit", "Follow one number from lattice to lattice, and extrapolate it"),
    ] {
        if ui.checkbox(&mut study.shows(part, view.state.scenario()), label).on_hover_text(meaning).clicked() {
            view.send(Command::Study(StudyChoice::Switch(part)));
        }
        ui.add_space(4.0);
    }
}

fn lattices(view: &ViewContext, ui: &mut Ui) {
    let study = &view.state.study;
    ui.horizontal(|ui| {
        symbol(ui, "Lattices", "The resolutions of the study. Leave this empty for five that fit the body")
    });
    let usual = study.job.latest().map(|outcome| outcome.study.resolutions.clone());
    let resolutions = study.resolutions.clone().or(usual).unwrap_or_default();
    let shown = resolutions.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if let Some(chosen) = view.marked(ui, Control::Lattices, |ui| {
        typed(ui, "Resolutions", &shown, (text::width(&shown, 13.0) + 14.0).clamp(150.0, 200.0), read_resolutions)
    }) {
        view.send(Command::Study(StudyChoice::Resolutions(chosen)));
    }
    if view.state.scenario().can(Ability::SolveDirectly) {
        let mut is_stepped = study.method == SolveMethod::Steps;
        let tick = ui.checkbox(&mut is_stepped, "By stepping");
        view.mark(ui, Control::ByStepping, tick.rect);
        if tick.on_hover_text("Step each lattice to its steady state for real, and do not solve it directly").clicked()
        {
            let method = if is_stepped { SolveMethod::Steps } else { SolveMethod::Direct };
            view.send(Command::Study(StudyChoice::Method(method)));
        }
    }
}

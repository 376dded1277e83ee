//! One picture of the body, with its menu and buttons.

pub(in crate::app) mod card;
mod pointer;

use egui::{Align, Button, Layout, Rect, Role, Ui, pos2};

use crate::analysis::magnify::Magnification;
use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::segment_marks;
use crate::app::state::settings::{LayoutChange, PictureSlot};
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::rect_of;
use crate::app::widgets::icon::{Icon, icon_toggle};
use crate::app::widgets::style::rich;
use crate::app::widgets::{fill, named, within};
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::maps;
use crate::figure::render::colour::Ink;
use crate::figure::render::text;
use crate::figure::{Label, Series};

const GROUPS: [&[Quantity]; 4] = [
    &[Quantity::Ux, Quantity::Uy, Quantity::Magnitude, Quantity::Deformed],
    &[
        Quantity::Sxx,
        Quantity::Syy,
        Quantity::Sxy,
        Quantity::Szz,
        Quantity::VonMises,
        Quantity::MeanStress,
        Quantity::Principal,
    ],
    &[Quantity::Bx, Quantity::By, Quantity::Load, Quantity::Temperature],
    &Quantity::OF_MOTION,
];
const TITLE_PADDING: f32 = 12.0;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, rect: Rect, slot: PictureSlot) {
    let name = match slot {
        PictureSlot::OfSix(index) | PictureSlot::OfThree(index) => format!("Picture {}", index + 1),
        PictureSlot::BesideTheMap => "Picture 0".to_owned(),
    };
    fill::place(ui, &name, rect, |ui, rect| {
        view.dimmed_if_stale(Computation::Run, ui, |ui| draw(view, ui, rect, slot, &name));
    });
}

fn draw(view: &ViewContext, ui: &mut Ui, rect: Rect, slot: PictureSlot, name: &str) {
    let given = view.state.layout.panel(slot);
    let mut panel = given;
    let position = view.request(|view_request| {
        view_request.zoom = view.state.instruments.view();
        view_request.pixels = view_request.pixels.max(64);
        view_request.panels.push(panel);
        view_request.panels.len() - 1
    });
    let Some(report) = view.report() else { return };
    // Until the solver sends the requested picture, a panel keeps its previous one.
    let own = report.figures.iter().find(|(made_for, _)| *made_for == panel);
    let previous = if report.figures.len() > 1 { report.figures.get(position) } else { None };
    let Some((made_for, figure)) = own.or(previous) else { return };
    let mut figure = figure.clone();
    let scenario = view.state.scenario();
    let title = std::mem::take(&mut figure.title);
    let top = figure.bars[0].range()[1];
    if let Some(zoom) = view.state.instruments.view() {
        (0..2).for_each(|axis| figure.axes[axis].range = Some(zoom[axis]));
    }
    // If the scenario was refused, the picture is of the last valid problem and may lack the new segments.
    let new_segments = view.state.solver.refusal.as_ref().map(|_| segment_marks(scenario));
    let numbers = view.state.instruments.selected.iter().flat_map(|selection| selection.numbers(scenario));
    figure.draw_on_body(new_segments.into_iter().chain(view.state.instruments.overlay(scenario)), numbers);
    if matches!(made_for.quantity, Quantity::VonMises | Quantity::Principal)
        && made_for.source == FieldSource::Computed
        && !report.is_of_waves()
        && let Some(peak) = peak_of(report).filter(|peak| peak.von_mises > 0.0)
    {
        // The label points into the body, away from the arrows of loads.
        let is_high = peak.at.y > scenario.rectangle().centre().y;
        let anchor = [-0.3, if is_high { -0.5 } else { 1.5 }];
        let dot = maps::marker(peak.at.into()).map(|dot| Series { weight: 0.7 * dot.weight, ..dot });
        figure.draw_on_body(dot, [Label { at: peak.at.into(), text: "peak".to_owned(), ink: Ink::Black, anchor }]);
    }
    let shown = view.painter.canvas(ui, rect, &figure, name);
    let area = rect_of(shown.frame.area);
    // Rounded down to a multiple of 16, so that resizing the window does not request a new picture at every pixel.
    let pixels = ((area.size().max_elem() * ui.pixels_per_point()) as usize / 16 * 16).clamp(16, 1280);
    view.request(|view_request| view_request.pixels = view_request.pixels.max(pixels));

    let label = format!("{title} ▾");
    let header =
        Rect::from_min_max(pos2(area.left() - 4.0, area.top() - 24.0), pos2(area.right() + 2.0, area.top() - 2.0));
    let usual_size = view.painter.style(ui).text_size + 2.0;
    let is_wide = header.width() > text::width(&title, usual_size) + 72.0;
    // A long title extends to the left, over the name of the axis. If it still does not fit, its font shrinks.
    let fitting = (header.right() - rect.left() - TITLE_PADDING) / text::width(&label, 1.0);
    let size = if is_wide { usual_size } else { fitting.clamp(9.0, usual_size - 1.5) };
    let header = header.with_min_x(header.left().min(header.right() - text::width(&label, size) - TITLE_PADDING));
    if header.left() < area.left() - 6.0 {
        ui.painter().rect_filled(
            header.with_min_x(header.left().min(area.left() - 22.0)),
            0.0,
            ui.visuals().extreme_bg_color,
        );
    }
    within(ui, name, header, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding = egui::vec2(4.0, 1.0);
        let button = Button::new(rich(&label, size)).frame_when_inactive(false).wrap_mode(egui::TextWrapMode::Extend);
        let (response, _) =
            egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| menu(view, ui, &mut panel, top, slot));
        named(response, Role::Button, &format!("{name} menu"))
            .on_hover_text(format!("{}. Click to show something else.", made_for.quantity.words().1));
    });
    if is_wide && !view.state.presenting {
        within(ui, (name, "buttons"), header, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| buttons(view, ui, &mut panel, top, slot, name))
        });
    }
    pointer::follow(view, ui, &shown, report, *made_for, &figure);
    view.export_menu(&shown.response, ExportSubject::Panel(panel));
    if panel != given {
        view.send(Command::Arrange(LayoutChange::Panel(slot, panel)));
    }
}

fn peak_of(report: &RunReport) -> Option<PeakStress> {
    let magnified = report.magnified.as_ref().and_then(|magnified| magnified.of_peak().or(magnified.places.first()));
    let of_lattice = report.solution.as_ref()?.peak;
    let is_the_peak =
        |place: &&Magnification| place.target.point().is_none() || place.interior().contains(of_lattice.at);
    Some(magnified.filter(is_the_peak).map_or(of_lattice, |place| place.solution.peak))
}

fn toggle_lock(panel: &mut FieldPanel, top: f64) {
    panel.lock = panel.lock.xor(Some(top));
}

fn buttons(view: &ViewContext, ui: &mut Ui, panel: &mut FieldPanel, top: f64, slot: PictureSlot, name: &str) {
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding = egui::Vec2::ZERO;
    ui.spacing_mut().interact_size.y = 20.0;
    if let PictureSlot::OfSix(index) = slot {
        let is_enlarged = view.state.layout.enlarged.is_some();
        if icon_toggle(ui, Icon::Enlarge, "Show only this one, or go back to all six", is_enlarged).clicked() {
            view.send(Command::Arrange(LayoutChange::Enlarge(index)));
        }
    } else if icon_toggle(ui, Icon::Enlarge, "Fill the tab. A double click does that too", false).clicked() {
        fill::toggle(ui.ctx(), name);
    }
    if icon_toggle(ui, Icon::Lock, "Lock the colour range", panel.lock.is_some()).clicked() {
        toggle_lock(panel, top);
    }
}

fn menu(view: &ViewContext, ui: &mut Ui, panel: &mut FieldPanel, top: f64, slot: PictureSlot) {
    let before = *panel;
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal_top(|ui| {
        let groups = GROUPS.into_iter().zip(["displacement", "stress", "load", "motion"]);
        for (group, heading) in groups.filter(|(group, _)| group[0].exists_in(view.state.scenario())) {
            ui.vertical(|ui| {
                ui.weak(heading);
                for quantity in group.iter().filter(|quantity| quantity.exists_in(view.state.scenario())) {
                    ui.selectable_value(&mut panel.quantity, *quantity, rich(quantity.symbol(), 13.0))
                        .on_hover_text(quantity.words().1);
                }
            });
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        for source in FieldSource::ALL {
            let why_not = Action::Show(source)
                .why_not(view.state)
                .or((panel.quantity.is_load() && source != FieldSource::Computed)
                    .then_some("The load is given, not computed"));
            let button = ui.add_enabled(
                why_not.is_none(),
                Button::selectable(panel.source == source, Action::Show(source).words().0),
            );
            if button
                .on_hover_text(Action::Show(source).words().1)
                .on_disabled_hover_text(why_not.unwrap_or_default())
                .clicked()
            {
                panel.source = source;
            }
        }
    });
    if *panel != before {
        panel.lock = None;
    }
    ui.separator();
    if !view.state.scenario().is_dynamic() {
        ui.toggle_value(&mut panel.deformed, "On the deformed shape");
    }
    if ui.selectable_label(panel.lock.is_some(), "Lock the colour range").clicked() {
        toggle_lock(panel, top);
    }
    if let PictureSlot::OfSix(slot) = slot
        && ui.selectable_label(view.state.layout.enlarged.is_some(), "Only this one").clicked()
    {
        view.send(Command::Arrange(LayoutChange::Enlarge(slot)));
    }
    view.export_entries(ui, ExportSubject::Panel(*panel));
}

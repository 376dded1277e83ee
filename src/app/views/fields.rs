//! The Fields tab: pictures of the body above, and plots of the run below.

use egui::{Align, CursorIcon, Layout, Rect, RichText, Role, Sense, Ui};

use super::{history, inspector, picture};
use crate::analysis::quantity::{Quantity, Source};
use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::instruments::{Selection, Tool};
use crate::app::style::rich;
use crate::app::widgets::canvas::{area_of, rect_of};
use crate::app::widgets::number::pair;
use crate::app::widgets::{named, sign_button};
use crate::export::plots;
use crate::figure::field::whole;
use crate::figure::layout::field_trim;
use crate::figure::text;
use crate::number::typeset;

#[derive(Clone, Copy, PartialEq)]
enum Plot {
    Inspector,
    History,
    Probe,
    Cut,
    HoleEdge(usize),
}

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    toolbar(app, ui);
    let rect = ui.available_rect_before_wrap();
    let least_height = if app.instruments.inspect.is_some() { inspector::HEIGHT } else { 130.0 };
    let (pictures, plots) = rect.split_top_bottom_at_y(
        rect.bottom() - (app.layout.plot_share * rect.height()).max(least_height).min(0.8 * rect.height()),
    );
    let [x, y] = whole(&app.document.scenario);
    let slots: Vec<usize> = app.layout.enlarged.map_or((0..app.layout.panels.len()).collect(), |slot| vec![slot]);
    let cells =
        area_of(pictures).cells(slots.len(), ((x[1] - x[0]) / (y[1] - y[0])) as f32, field_trim(app.figure_style(ui)));
    for (slot, cell) in slots.into_iter().zip(cells) {
        app.layout.panels[slot] = picture::show(app, ui, rect_of(cell), app.layout.panels[slot], Some(slot));
    }
    let divider = Rect::from_x_y_ranges(rect.x_range(), plots.top() - 3.0..=plots.top() + 3.0);
    let handle =
        ui.interact(divider, ui.scope_id().with("divider"), Sense::DRAG).on_hover_cursor(CursorIcon::ResizeVertical);
    ui.painter().hline(rect.x_range(), plots.top(), ui.visuals().widgets.noninteractive.bg_stroke);
    if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
        app.layout.plot_share = ((rect.bottom() - pointer.y) / rect.height().max(1.0)).clamp(0.1, 0.8);
    }
    lower_plots(app, ui, plots.with_min_y(plots.top() + 4.0));
}

fn toolbar(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for source in Source::ALL {
            app.action_button(ui, Action::Show(source));
        }
        if !app.presenting {
            ui.add(egui::Separator::default().spacing(14.0));
            for tool in Tool::ALL {
                app.action_button(ui, Action::Tool(tool));
            }
        }
        if app.instruments.zoom.is_some() {
            app.action_button(ui, Action::ResetZoom);
        }
        let peak = app.lab.report.as_ref().and_then(|report| report.peak).map(|peak| {
            format!(
                "Peak von Mises stress {} at ({}, {})",
                typeset(peak.von_mises, 4),
                typeset(peak.at[0], 3),
                typeset(peak.at[1], 3)
            )
        });
        let hint = RichText::new(app.instruments.tool.words().1).small().weak();
        let note = peak.map(|peak| RichText::new(peak).small()).or((!app.presenting).then_some(hint));
        if let Some(note) = note.filter(|note| text::width(note.text(), 11.5) + 8.0 < ui.available_size_before_wrap().x)
        {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(note));
        }
    });
}

fn lower_plots(app: &mut App, ui: &mut Ui, rect: Rect) {
    let instruments = &app.instruments;
    let selected_hole = if let Some(Selection::Hole(index)) = instruments.selected { index } else { 0 };
    let wanted = [
        instruments.inspect.map(|_| Plot::Inspector),
        instruments.probe.map(|_| Plot::Probe),
        instruments.cut.map(|_| Plot::Cut),
        Some(Plot::History),
        (selected_hole < app.document.scenario.holes.len()).then_some(Plot::HoleEdge(selected_hole)),
    ];
    // What the user asked for by name comes first when there is not room for all.
    let width = |plot: &Plot| if *plot == Plot::Inspector { inspector::WIDTH } else { 290.0 };
    let mut room = rect.width();
    let mut plots: Vec<Plot> = Vec::new();
    for plot in wanted.into_iter().flatten() {
        room -= width(&plot);
        plots.extend((plots.is_empty() || room >= 0.0).then_some(plot));
    }
    plots.sort_by_key(|plot| *plot != Plot::History);
    let (stretch, mut left) = (rect.width() / plots.iter().map(width).sum::<f32>(), rect.left());
    for plot in plots {
        let cell = Rect::from_x_y_ranges(left + 3.0..=left + stretch * width(&plot) - 5.0, rect.y_range());
        left += stretch * width(&plot);
        lower_plot(app, ui, cell, plot);
    }
}

fn lower_plot(app: &mut App, ui: &mut Ui, rect: Rect, plot: Plot) {
    let (report, instruments) = (app.lab.report.clone(), &app.instruments);
    let (figure, subject, name) = match plot {
        Plot::History => return history::show(app, ui, rect),
        Plot::Inspector => return inspector::show(app, ui, rect),
        Plot::Probe => {
            let probed = report.zip(instruments.probe);
            (
                probed.map(|(report, at)| {
                    plots::probe_figure(&report.snapshot, &report.record.history, at, instruments.quantity)
                }),
                Subject::Probe,
                "Probe plot",
            )
        }
        Plot::Cut => {
            app.view.cut = instruments.cut.map(|ends| (ends, instruments.quantity));
            (report.and_then(|report| report.cut.clone()), Subject::Cut, "Line cut plot")
        }
        Plot::HoleEdge(index) => {
            app.view.hole = Some(index);
            (report.and_then(|report| report.edge.clone()), Subject::HoleEdge, "Hole edge plot")
        }
    };
    let Some(figure) = figure else { return };
    let shown = app.plot(ui, rect, name, figure, |app, ui| {
        if matches!(plot, Plot::Probe | Plot::Cut) {
            instrument_controls(app, ui, plot == Plot::Probe);
        }
    });
    app.export_menu(&shown.response, subject);
}

fn instrument_controls(app: &mut App, ui: &mut Ui, is_probe: bool) {
    let (inside, instruments) = (super::problem::within_rectangle(&app.document.scenario), &mut app.instruments);
    if sign_button(ui, "✕", if is_probe { "Remove the probe" } else { "Remove the line cut" }, false).clicked() {
        if is_probe {
            instruments.probe = None;
        } else {
            instruments.cut = None;
        }
        instruments.tool = Tool::Pull;
    }
    let config =
        egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let (menu, _) =
        egui::containers::menu::MenuButton::new(rich(&format!("{} ▾", instruments.quantity.symbol()), 13.0))
            .config(config)
            .ui(ui, |ui| {
                for quantity in Quantity::COMPONENTS.into_iter().chain([
                    Quantity::Magnitude,
                    Quantity::VonMises,
                    Quantity::MeanStress,
                ]) {
                    if ui
                        .selectable_value(&mut instruments.quantity, quantity, rich(quantity.symbol(), 13.0))
                        .on_hover_text(quantity.words().1)
                        .clicked()
                    {
                        ui.close();
                    }
                }
                ui.separator();
                if let Some(at) = instruments.probe.as_mut().filter(|_| is_probe) {
                    pair(ui, "Probe", at, inside);
                }
                for (at, name) in instruments
                    .cut
                    .iter_mut()
                    .filter(|_| !is_probe)
                    .flat_map(|ends| ends.iter_mut().zip(["Cut from", "Cut to"]))
                {
                    pair(ui, name, at, inside);
                }
            });
    named(menu, Role::Button, if is_probe { "Probe settings" } else { "Line cut settings" })
        .on_hover_text("Choose what is plotted, or type the place");
}

//! One picture of the body, with its menu and buttons, and what the pointer does in it.

use egui::{Align, Button, CursorIcon, Layout, PointerButton, Rect, Role, Ui, pos2};

use crate::analysis::quantity::{Quantity, Reading, Source};
use crate::app::App;
use crate::app::actions::Action;
use crate::app::export::Subject;
use crate::app::instruments::Grip;
use crate::app::lab::Report;
use crate::app::style::rich;
use crate::app::widgets::canvas::{Shown, rect_of};
use crate::app::widgets::icon::{Icon, icon_toggle};
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::{named, within};
use crate::figure::colour::Ink;
use crate::figure::field::{Panel, whole};
use crate::figure::{Label, Series, maps};
use crate::geometry::Vector;
use crate::number::typeset;

const GROUPS: [&[Quantity]; 3] = [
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
    &[Quantity::Bx, Quantity::By, Quantity::Load],
];
/// How near the pointer must be to take hold of something, in points.
const REACH: f32 = 7.0;

/// Returns the panel as the user has left it. `slot` is its place on the Fields tab, where it can be enlarged.
pub(super) fn show(app: &mut App, ui: &mut Ui, rect: Rect, mut panel: Panel, slot: Option<usize>) -> Panel {
    let position = app.view.panels.len();
    app.view.panels.push(panel);
    app.view.zoom = app.instruments.zoom;
    app.view.pixels = app.view.pixels.max(64);
    let Some(report) = app.lab.report.clone() else { return panel };
    // Until its own picture arrives, a panel shows what it showed before.
    let own = report.figures.iter().find(|(made_for, _)| *made_for == panel);
    let Some((made_for, figure)) = own.or(report.figures.get(position).filter(|_| report.figures.len() > 1)) else {
        return panel;
    };
    let (mut figure, scenario) = (figure.clone(), &app.document.scenario);
    let (title, top) = (std::mem::take(&mut figure.title), figure.bars[0].range()[1]);
    if let Some(zoom) = app.instruments.zoom {
        (0..2).for_each(|axis| figure.axes[axis].range = Some(zoom[axis]));
    }
    if made_for.quantity != Quantity::Deformed {
        figure.series.extend(app.instruments.overlay(scenario));
    }
    if matches!(made_for.quantity, Quantity::VonMises | Quantity::Principal)
        && made_for.source == Source::Computed
        && let Some(peak) = report.peak.filter(|peak| peak.von_mises > 0.0)
    {
        figure.series.extend(maps::marker(peak.at.into()).map(|dot| Series { weight: 0.7 * dot.weight, ..dot }));
        figure.labels.push(Label { at: peak.at.into(), text: "peak".to_owned(), ink: Ink::Black, anchor: [-0.3, 1.5] });
    }
    let name = format!("Picture {}", slot.map_or(0, |slot| slot + 1));
    let shown = app.canvas(ui, rect, &figure, &name, false);
    let area = rect_of(shown.frame.area);
    // In steps, so that resizing the window does not ask for a new picture with every pixel.
    let pixels = ((area.size().max_elem() * ui.pixels_per_point()) as usize / 16 * 16).clamp(16, 1024);
    app.view.pixels = app.view.pixels.max(pixels);

    let header = Rect::from_min_max(
        pos2(area.left() - 4.0, area.top() - 24.0),
        pos2(area.right().max(area.left() + 60.0) + 2.0, area.top() - 2.0),
    );
    let is_wide = header.width() > crate::figure::text::width(&title, 14.0) + 72.0;
    within(ui, &name, header, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding = egui::vec2(4.0, 1.0);
        let button = Button::new(rich(&format!("{title} ▾"), if is_wide { 14.0 } else { 12.5 }))
            .frame_when_inactive(false)
            .truncate();
        let (response, _) =
            egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| menu(app, ui, &mut panel, top, slot));
        named(response, Role::Button, &format!("{name} menu"))
            .on_hover_text(format!("{}. Click to show something else.", made_for.quantity.words().1));
    });
    if is_wide && !app.presenting {
        within(ui, (&name, "buttons"), header, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| buttons(app, ui, &mut panel, top, slot))
        });
    }
    interact(app, &shown, &report, *made_for);
    app.export_menu(&shown.response, Subject::Panel(panel));
    panel
}

fn toggle_lock(panel: &mut Panel, top: f64) {
    panel.lock = panel.lock.xor(Some(top));
}

fn buttons(app: &mut App, ui: &mut Ui, panel: &mut Panel, top: f64, slot: Option<usize>) {
    ui.spacing_mut().item_spacing.x = 0.0;
    (ui.spacing_mut().button_padding, ui.spacing_mut().interact_size.y) = (egui::Vec2::ZERO, 20.0);
    if slot.is_some()
        && icon_toggle(ui, Icon::Enlarge, "Fill the tab, or go back to all six", app.layout.enlarged.is_some())
            .clicked()
    {
        app.layout.enlarged = app.layout.enlarged.xor(slot);
    }
    if icon_toggle(ui, Icon::Lock, "Lock the colour range", panel.lock.is_some()).clicked() {
        toggle_lock(panel, top);
    }
}

fn menu(app: &mut App, ui: &mut Ui, panel: &mut Panel, top: f64, slot: Option<usize>) {
    let before = *panel;
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal_top(|ui| {
        for (group, heading) in GROUPS.into_iter().zip(["displacement", "stress", "load"]) {
            ui.vertical(|ui| {
                ui.weak(heading);
                for quantity in group {
                    ui.selectable_value(&mut panel.quantity, *quantity, rich(quantity.symbol(), 13.0))
                        .on_hover_text(quantity.words().1);
                }
            });
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        for source in Source::ALL {
            let obstacle =
                app.obstacle(Action::Show(source)).or((panel.quantity.is_load() && source != Source::Computed)
                    .then_some("The load is given, not computed"));
            let button = ui.add_enabled(
                obstacle.is_none(),
                Button::selectable(panel.source == source, Action::Show(source).words().0),
            );
            if button
                .on_hover_text(Action::Show(source).words().1)
                .on_disabled_hover_text(obstacle.unwrap_or_default())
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
    if ui.selectable_label(panel.lock.is_some(), "Lock the colour range").clicked() {
        toggle_lock(panel, top);
    }
    if slot.is_some() && ui.selectable_label(app.layout.enlarged.is_some(), "Fill the tab").clicked() {
        app.layout.enlarged = app.layout.enlarged.xor(slot);
    }
    if ui.button("Export…").clicked() {
        app.begin_export(Subject::Panel(*panel));
    }
}

fn interact(app: &mut App, shown: &Shown, report: &Report, panel: Panel) {
    let (response, frame, grid) = (&shown.response, &shown.frame, report.snapshot.fields.grid);
    let whole = whole(&report.snapshot.problem.scenario);
    app.instruments.zoom =
        navigate(response, frame, whole, (grid.nx.max(grid.ny) as f64 / 5.0).max(1.0)).unwrap_or(app.instruments.zoom);
    let reach = f64::from(REACH / frame.area.width()) * (frame.window[0][1] - frame.window[0][0]);
    let (origin, now) = (response.ctx.input(|input| input.pointer.press_origin()), response.interact_pointer_pos());
    let starts_drag = response.drag_started_by(PointerButton::Primary);
    if let Some(start) = origin.or(now).filter(|_| starts_drag || response.clicked()) {
        app.press(frame.place(start.into()).into(), reach, starts_drag);
    }
    if let Some(now) = now.filter(|_| response.dragged_by(PointerButton::Primary) || response.clicked()) {
        app.drag_to(frame.place(now.into()).into());
    }
    if response.drag_stopped() || response.clicked() {
        app.instruments.release();
    }
    let Some((at, pointer)) = shown.hovered().zip(response.hover_pos()).filter(|_| !response.dragged()) else { return };
    let at = Vector::from(at);
    response.ctx.set_cursor_icon(match app.instruments.grip_at(&app.document.scenario, at, reach) {
        Some(Grip::Rim(_)) => CursorIcon::ResizeNwSe,
        Some(_) => CursorIcon::Grab,
        None => CursorIcon::Crosshair,
    });
    let node = grid.node_at(at);
    if grid.rectangle().contains(at) && report.snapshot.fields.is_solid(node) {
        let (reading, [x, y]) = (
            Reading::new(&report.snapshot, panel.quantity, panel.source),
            grid.position(node).to_array().map(|part| typeset(part, 4)),
        );
        let name = if panel.quantity == Quantity::Deformed { "|u|".to_owned() } else { reading.title() };
        readout(&response.ctx, pointer, &format!("{name} = {}\nat ({x}, {y})", typeset(reading.at_node(node), 5)));
    }
}

/// A note that follows the pointer without delay.
pub(super) fn readout(context: &egui::Context, pointer: egui::Pos2, text: &str) {
    let area =
        egui::Area::new(egui::Id::unique("readout")).order(egui::Order::Tooltip).interactable(false).fade_in(false);
    area.fixed_pos(pointer + egui::vec2(16.0, 16.0)).show(context, |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| ui.add(egui::Label::new(rich(text, 12.5)).extend()));
    });
}

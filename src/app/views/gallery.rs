//! The gallery of presets. Each thumbnail is that preset's own run, computed on the spot.

use std::sync::Arc;
use std::time::Duration;

use egui::{Align, Layout, Rect, RichText, Role, ScrollArea, Sense, Ui, vec2};

use crate::analysis::quantity::{Quantity, Source};
use crate::analysis::snapshot::Snapshot;
use crate::app::App;
use crate::app::files::Intent;
use crate::app::job::{Job, Outlet};
use crate::app::widgets::canvas::area_of;
use crate::app::widgets::{named, within};
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::drawing::{Drawing, Style};
use crate::figure::field::Panel;
use crate::scenario::presets::{Group, PRESETS, Preset};
use crate::solver::{Perturbation, Simulation};
use crate::task::Task;

const FRAMES: usize = 14;
/// The settled picture stays for this many frames before the run starts again.
const HOLD: usize = 22;
const FRAME_SECONDS: f64 = 0.11;
const THUMBNAIL: f32 = 104.0;

/// The frames of each preset, as far as they are ready.
pub(in crate::app) type Thumbnails = Job<(), Vec<Arc<[Figure]>>>;

fn panel(preset: &Preset) -> Panel {
    let quantity = match preset.name {
        "trig" | "separable" => Quantity::Ux,
        "whirl" | "marble" | "ripples" => Quantity::Sxy,
        "arch" => Quantity::Principal,
        "cantilever" | "release" => Quantity::Deformed,
        "gaussian" | "lame" | "perforated" | "pores" | "steel-sheet" | "cook" | "l-bracket" | "nafems-le1"
        | "footing" => Quantity::VonMises,
        _ => Quantity::Sxx,
    };
    Panel {
        source: if preset.name.ends_with("unstable") { Source::Error } else { Source::Computed },
        ..Panel::new(quantity)
    }
}

/// With `count` 1, only the last frame.
fn frames(preset: &Preset, count: usize, task: &Task) -> Result<Arc<[Figure]>> {
    let scenario = preset.scenario();
    let resolution = scenario.lattice.resolution.min(if scenario.has_walls() { 72 } else { 96 });
    let mut simulation = Simulation::new(&scenario.with_resolution(resolution))?;
    let (problem, mut panel) = (simulation.problem().clone(), panel(preset));
    let draw =
        |panel: &Panel, simulation: &Simulation| panel.figure(&Snapshot::of(simulation), None, 2 * THUMBNAIL as usize);
    let mut end = Simulation::start(problem.clone());
    if problem.initial[0].is_empty() {
        end.jump(None, task)?;
    }
    if problem.slowest.grows() {
        end.perturb(Perturbation::WorstMode);
        end.advance((5.0 / problem.slowest.rate()) as u64);
    }
    let last = draw(&panel, &end);
    panel.lock = Some(last.bars[0].range()[1]).filter(|_| !problem.slowest.grows());
    let mut frames = Vec::new();
    for frame in 1..count {
        let step = (2.5 / problem.diffusive_rate() * (frame as f64 / count as f64).powi(3)) as u64 + 1;
        if problem.scenario.has_walls() {
            task.check()?;
            simulation.advance(step.saturating_sub(simulation.steps()));
        } else {
            simulation.jump(Some(step), task)?;
        }
        frames.push(draw(&panel, &simulation));
    }
    frames.push(last);
    Ok(frames.into())
}

/// Still pictures come first, so that the gallery is full at once.
fn develop(outlet: &Outlet<Vec<Arc<[Figure]>>>) {
    let mut all = vec![Arc::default(); PRESETS.len()];
    for (count, (index, preset)) in
        [1, FRAMES].into_iter().flat_map(|count| PRESETS.iter().enumerate().map(move |preset| (count, preset)))
    {
        let Ok(frames) = frames(preset, count, &outlet.task) else { return };
        all[index] = frames;
        outlet.send(all.clone());
    }
}

/// Returns whether the gallery is to close.
pub(in crate::app) fn show(app: &mut App, ui: &mut Ui) -> bool {
    app.thumbnails.want((), |(), outlet| develop(outlet));
    ui.ctx().request_repaint_after(Duration::from_secs_f64(FRAME_SECONDS));
    let screen = ui.ctx().content_rect().size();
    ui.set_width((screen.x - 90.0).clamp(280.0, 1240.0));
    let header = ui.horizontal(|ui| {
        ui.heading("Gallery");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close").clicked()).inner
    });
    let (columns, height) = (((ui.available_width() - 12.0) / 330.0).max(1.0) as usize, (screen.y - 130.0).max(120.0));
    let mut chosen = None;
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        let width = (ui.available_width() - 12.0) / columns as f32 - ui.spacing().item_spacing.x;
        for group in Group::ALL {
            ui.label(RichText::new(group.title()).size(14.0).weak());
            let members: Vec<usize> = (0..PRESETS.len()).filter(|index| PRESETS[*index].group == group).collect();
            for row in members.chunks(columns) {
                ui.horizontal(|ui| {
                    for index in row {
                        chosen = card(app, ui, *index, width).then_some(*index).or(chosen);
                    }
                });
            }
            ui.add_space(4.0);
        }
    });
    if let Some(index) = chosen {
        app.intend(Intent::Open(Box::new(PRESETS[index].scenario()), None));
    }
    header.inner || chosen.is_some()
}

fn card(app: &mut App, ui: &mut Ui, index: usize, width: f32) -> bool {
    let scenario = PRESETS[index].scenario();
    let (rect, response) = ui.allocate_exact_size(vec2(width, THUMBNAIL + 14.0), Sense::click());
    let last_focused = egui::Id::unique("focused card");
    if response.has_focus() && ui.data(|data| data.get_temp(last_focused)) != Some(index) {
        ui.data_mut(|data| data.insert_temp(last_focused, index));
        ui.scroll_to_rect(rect, None);
    }
    let is_lit = response.hovered() || response.has_focus();
    let stroke =
        if is_lit { ui.visuals().widgets.active.bg_stroke } else { ui.visuals().widgets.noninteractive.bg_stroke };
    let is_open = app.document.state().saved == scenario;
    let fill =
        ui.visuals().extreme_bg_color.lerp_to_gamma(ui.visuals().selection.bg_fill, if is_open { 0.3 } else { 0.0 });
    ui.painter().rect(rect, 7.0, fill, stroke, egui::StrokeKind::Inside);
    let picture = Rect::from_min_size(rect.min + vec2(7.0, 7.0), egui::Vec2::splat(THUMBNAIL));
    let frames = app.thumbnails.latest().map(|all| all[index].clone()).unwrap_or_default();
    // The cards take turns, so that the gallery does not pulse as a whole.
    let tick = (ui.input(|input| input.time) / FRAME_SECONDS) as usize + 7 * index;
    if let Some(figure) = frames
        .get(tick % (FRAMES + HOLD))
        .filter(|_| frames.len() > 1)
        .or(frames.last())
        .filter(|_| ui.is_rect_visible(rect))
    {
        let ([x, y], mut drawing) = (figure.window(), Drawing::default());
        let shape = vec2((x[1] - x[0]) as f32, (y[1] - y[0]) as f32);
        let area = area_of(Rect::from_center_size(picture.center(), shape * THUMBNAIL / shape.max_elem()));
        figure.draw_bare(&mut drawing, area, Style { line_width: 1.0, ..app.figure_style(ui) });
        app.paint(ui, &drawing);
    }
    within(ui, index, rect.with_min_x(picture.right() + 4.0).shrink(7.0), |ui| {
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.label(RichText::new(&scenario.title).size(14.0));
            ui.add(egui::Label::new(RichText::new(&scenario.description).small().weak()).wrap());
        });
    });
    named(response, Role::Button, &format!("Open {}", scenario.title))
        .on_hover_cursor(egui::CursorIcon::PointingHand)
        .clicked()
}

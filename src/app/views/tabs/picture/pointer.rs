//! The mouse pointer in a picture of the body: the commands that it sends, and its highlights and tooltips.

use egui::{CursorIcon, PointerButton, Pos2, Rect, Stroke, Ui};

use super::card;
use crate::analysis::probes::quantity::{FieldSource, Quantity, ScalarField};
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::{DragHandle, InstrumentChange, PointerEvent, Selection};
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::{ShownFigure, rect_of};
use crate::app::widgets::navigate::navigate;
use crate::app::widgets::readout;
use crate::app::widgets::style::ink;
use crate::app::widgets::wall::kind_in_words;
use crate::figure::Figure;
use crate::figure::body::field::FieldPanel;
use crate::figure::render::colour::Ink;
use crate::geometry::Vector;
use crate::key::ContourKey;
use crate::key::WallKey;
use crate::number::{typeset, typeset_point};
use crate::scenario::{Dimension, Wall};
use crate::uncertain::Reading;

/// How near the pointer must be to grab something, in points.
const REACH: f32 = 7.0;

pub(super) fn follow(
    view: &ViewContext,
    ui: &Ui,
    shown: &ShownFigure,
    report: &RunReport,
    panel: FieldPanel,
    figure: &Figure,
) {
    let ShownFigure { response, frame } = shown;
    let grid = report.snapshot.fields.grid;
    let whole = panel.whole(&report.snapshot.problem.scenario);
    let finest = report.snapshot.boxes.last().map_or(grid.dx, |finest| finest.snapshot.fields.grid.dx);
    let most_zoom = (grid.rectangle().longer_side() / (5.0 * finest)).max(1.0);
    if let Some(zoom) = navigate(response, frame, whole, most_zoom) {
        view.send(Command::Adjust(InstrumentChange::Zoom(zoom)));
    }
    let reach = f64::from(REACH / frame.area.width()) * (frame.window[0][1] - frame.window[0][0]);
    if let Some(selected) = view.state.instruments.selected {
        card::place_beside(response, || {
            Rect::from_points(&spots(shown, figure, &selected.trace(view.state.scenario())))
        });
    }
    send_gestures(view, shown, reach, panel, figure);

    if response.dragged()
        && let Some(pointer) = response.interact_pointer_pos()
    {
        return show_drag(view, ui, shown, figure, pointer);
    }
    let Some((at, pointer)) = shown.hovered().zip(response.hover_pos()) else { return };
    let at = figure.point_at(at.into());
    let handle = view.state.instruments.handle_at(view.state.scenario(), at, reach);
    response.ctx.set_cursor_icon(match handle {
        Some(DragHandle::Rim(_) | DragHandle::RegionEdge(..)) => CursorIcon::ResizeNwSe,
        Some(DragHandle::Wall(..)) => CursorIcon::PointingHand,
        Some(_) => CursorIcon::Grab,
        None => CursorIcon::Crosshair,
    });
    let part = handle
        .filter(|handle| matches!(handle, DragHandle::Wall(..) | DragHandle::Corner(..)))
        .and_then(DragHandle::selection);
    match part {
        Some(part) => highlight_part(view, ui, shown, figure, part, pointer),
        None if view.state.instruments.card.is_some() || view.is_out_of_date(Computation::Run) => {}
        None => read_out(view, ui, report, panel, at, pointer),
    }
}

fn send_gestures(view: &ViewContext, shown: &ShownFigure, reach: f64, panel: FieldPanel, figure: &Figure) {
    let response = &shown.response;
    let drawn_at = |pointer: Pos2| Vector::from(shown.frame.place(pointer.into()));
    let origin = response.ctx.input(|input| input.pointer.press_origin());
    let now = response.interact_pointer_pos();
    let drags = response.drag_started_by(PointerButton::Primary);
    if (drags || response.clicked())
        && let Some(start) = origin.or(now)
    {
        let at = figure.point_at(drawn_at(start));
        response.ctx.data_mut(|data| data.insert_temp(response.id, at - drawn_at(start)));
        view.send(Command::Pointer(PointerEvent::Press { at, reach, drags, panel }));
    }
    if (response.dragged_by(PointerButton::Primary) || response.clicked())
        && let Some(now) = now
    {
        let is_fine = response.ctx.input(|input| input.modifiers.shift);
        // An edit changes the deformation. To avoid feedback, its drag keeps the offset from where it began.
        let at = if view.state.instruments.tool.edits_the_body() {
            drawn_at(now) + response.ctx.data(|data| data.get_temp::<Vector>(response.id)).unwrap_or_default()
        } else {
            figure.point_at(drawn_at(now))
        };
        view.send(Command::Pointer(PointerEvent::Move { at, is_fine }));
        card::follow_pointer(response, now);
    }
    if response.drag_stopped() || response.clicked() {
        view.send(Command::Pointer(PointerEvent::Release));
    }
}

/// Where points of the body are drawn on the screen.
fn spots(shown: &ShownFigure, figure: &Figure, points: &[Vector]) -> Vec<Pos2> {
    let points: Vec<[f64; 2]> = points.iter().map(Vector::to_array).collect();
    let drawn = figure.deformation.as_ref().map_or(points.clone(), |deformation| deformation.of_line(&points));
    drawn.into_iter().map(|place| shown.frame.spot(place).into()).collect()
}

fn paint(painter: &egui::Painter, ui: &Ui, shown: &ShownFigure, figure: &Figure, points: &[Vector]) {
    let spots = spots(shown, figure, points);
    let amber = ink(ui, Ink::Amber);
    match spots[..] {
        [only] => _ = painter.circle_filled(only, 5.0, amber),
        _ => _ = painter.line(spots, Stroke::new(3.0, amber)),
    }
}

/// Highlights a wall or a corner, and says what can be done with it.
fn highlight_part(view: &ViewContext, ui: &Ui, shown: &ShownFigure, figure: &Figure, part: Selection, pointer: Pos2) {
    let scenario = view.state.scenario();
    let trace = part.trace(scenario);
    paint(&ui.painter().with_clip_rect(rect_of(shown.frame.area)), ui, shown, figure, &trace);
    if view.state.instruments.card.is_some() {
        return;
    }
    let (state, advice) = match (part, &trace[..]) {
        (Selection::Corner(..), [at]) => (typeset_point(*at, 6), "Drag it, or click to type its place"),
        (Selection::Wall(key), _) => {
            (kind_in_words(scenario.wall(key).as_ref()).to_owned(), "Click to hold or load it")
        }
        (Selection::Segment(index), _) => (
            kind_in_words(scenario.segments.get(index).map(|segment| &segment.wall)).to_owned(),
            "Drag it, or click to change it",
        ),
        _ => return,
    };
    readout(ui.ctx(), pointer, &format!("{}: {state}\n{advice}", card::title(part)));
}

/// Shows the values being dragged. A corner can be dragged out of the picture, so its edges are not clipped.
fn show_drag(view: &ViewContext, ui: &Ui, shown: &ShownFigure, figure: &Figure, pointer: Pos2) {
    let scenario = view.state.scenario();
    let Some(part) = view.state.instruments.held().and_then(DragHandle::selection) else { return };
    let force = |total| format!("force {}", scenario.material.units.after(typeset_point(total, 3), Dimension::Force));
    let text = match (part, &part.trace(scenario)[..]) {
        (Selection::Corner(key, index), [at]) => {
            let corners = scenario.corners(key);
            let edges = [corners.len() - 1, 0, 1].map(|ahead| corners[(index + ahead) % corners.len()]);
            paint(
                &ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, shown.response.id)),
                ui,
                shown,
                figure,
                &edges,
            );
            typeset_point(*at, 6)
        }
        (Selection::Segment(index), _)
            if let Some(DragHandle::PointLoad(_)) = view.state.instruments.held()
                && let Some(Wall::Force(total)) = scenario.wall(WallKey::Segment(index)) =>
        {
            force(total)
        }
        (Selection::Segment(_), [from, to]) => format!("{} to {}", typeset_point(*from, 4), typeset_point(*to, 4)),
        (Selection::Region(index), _)
            if let Some(DragHandle::RegionEdge(_, edge)) = view.state.instruments.held()
                && let Some(line) = scenario.line_of(WallKey::Edge(ContourKey::Region(index), edge)) =>
        {
            format!("{} to {}", typeset_point(line.from, 4), typeset_point(line.to, 4))
        }
        (Selection::Force(index), _) if let Some(patch) = scenario.forces.get(index) => force(patch.total),
        _ => return,
    };
    readout(ui.ctx(), pointer, &text);
}

fn read_out(view: &ViewContext, ui: &Ui, report: &RunReport, panel: FieldPanel, at: Vector, pointer: Pos2) {
    let (finest, image) = report.snapshot.finest_at(at);
    let grid = finest.fields.grid;
    let node = grid.node_at(image);
    let reading = ScalarField::new(finest, panel.quantity, panel.source);
    // A steady state with walls is read right under the pointer, up to the true wall. All else is read at a node.
    let is_computed = reading.source == FieldSource::Computed && !panel.quantity.is_load();
    let is_at_the_pointer = is_computed && finest.wall_stress.is_some();
    let is_inside = if is_at_the_pointer { finest.problem.touches(image) } else { finest.fields.is_solid(node) };
    if !grid.rectangle().contains(image) || !is_inside {
        return;
    }
    let scenario = &report.snapshot.problem.scenario;
    let digits = if scenario.has_walls() { 3 } else { 5 };
    let with_unit = |number: String| scenario.material.units.after(number, panel.quantity.dimension());
    let value = match is_at_the_pointer.then(|| view.answer(report).at(at, panel.quantity.plotted())) {
        Some(Reading::Checked(found)) => with_unit(found.typeset()),
        Some(Reading::Unchecked(value)) => with_unit(typeset(value, digits)),
        Some(Reading::Infinite) => "infinite in theory".to_owned(),
        Some(Reading::Undefined) | None => with_unit(typeset(reading.at_node(node), digits)),
    };
    let (lead, position) =
        if is_at_the_pointer { ("at", at) } else { ("at the node", grid.position(node) + at - image) };
    let place = typeset_point(position, if finest.problem.scenario.is_submodel() { 6 } else { 4 });
    let material = finest.fields.phases.as_ref().map_or(String::new(), |phases| {
        let phase = phases.at(image + position - at);
        format!("; material: {}", finest.problem.material.describe(&phases.materials[phase]))
    });
    let name = if panel.quantity == Quantity::Deformed { "|u|".to_owned() } else { reading.title() };
    readout(ui.ctx(), pointer, &format!("{name} = {value}\n{lead} {place}{material}"));
}

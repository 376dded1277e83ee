//! The card that opens when a wall, a corner, a hole or a force is clicked. It stands beside that object.

use egui::{
    Align, Area, Button, Context, Frame, Id, Key, Layout, Order, Pos2, Rect, Response, RichText, Ui, Vec2, pos2, vec2,
};

use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::instruments::{InstrumentChange, Selection};
use crate::app::views::ViewContext;
use crate::app::views::side::problem::force_fields;
use crate::app::views::side::region::material_fields;
use crate::app::views::side::walls::segment_ends;
use crate::app::widgets::contour::ellipse_fields;
use crate::app::widgets::number::{self, point, typed_with_unit};
use crate::app::widgets::wall::{self, DefaultLoads, WallOptions};
use crate::app::widgets::{sign_button, symbol};
use crate::geometry::Shape;
use crate::key::{ContourKey, WallKey, capitalised};
use crate::number::typeset_point;
use crate::scenario::WallSegment;
use crate::scenario::{Bounds, Dimension, Scenario, Wall};
use crate::solver::Ability;

const WIDTH: f32 = 286.0;
/// The distance between the card and its object.
const GAP: f32 = 22.0;
/// The size that the card is placed for, frame included, until it has been drawn.
const USUAL_SIZE: Vec2 = vec2(WIDTH + 22.0, 215.0);

fn anchor() -> Id {
    Id::unique("card anchor")
}

fn card_id() -> Id {
    Id::unique("card")
}

/// The latest place of the pointer in a gesture, until the card has been placed for it.
#[derive(Clone, Copy)]
struct Pointing {
    picture: Id,
    at: Pos2,
    /// The card gets its true size only once it has been drawn, so it is placed for a few frames.
    frames_left: u8,
}

/// Where the pictures are. A card that stays there covers neither the results nor the controls.
#[derive(Clone, Copy)]
struct Stage(Rect);

pub(in crate::app::views) fn set_stage(context: &Context, pictures: Rect) {
    context.data_mut(|data| data.insert_temp(anchor(), Stage(pictures)));
}

/// An empty part of the tab. A card there hides nothing.
#[derive(Clone, Copy)]
struct SpareRoom(Option<Rect>);

pub(in crate::app::views) fn set_spare_room(context: &Context, room: Option<Rect>) {
    context.data_mut(|data| data.insert_temp(anchor(), SpareRoom(room)));
}

pub(super) fn follow_pointer(picture: &Response, at: Pos2) {
    picture.ctx.data_mut(|data| data.insert_temp(anchor(), Pointing { picture: picture.id, at, frames_left: 3 }));
}

/// After a gesture in this `picture`, moves the card beside the `object` that it has selected.
pub(super) fn place_beside(picture: &Response, object: impl FnOnce() -> Rect) {
    let context = &picture.ctx;
    let is_due = |pointing: &Pointing| pointing.picture == picture.id && pointing.frames_left > 0;
    let Some(pointing) = context.data(|data| data.get_temp(anchor())).filter(is_due) else { return };
    let screen = context.content_rect();
    let stage = context.data(|data| data.get_temp(anchor())).map_or(screen, |Stage(stage)| stage);
    let size = context.memory(|memory| memory.area_rect(card_id())).map_or(USUAL_SIZE, |card| card.size());
    let object = object().intersect(picture.rect).union(Rect::from_pos(pointing.at)).expand(GAP);
    let beside = |room: Rect| corner_beside(object, pointing.at, size, room, picture.rect);
    let spare = context.data(|data| data.get_temp(anchor())).and_then(|SpareRoom(room)| room);
    let in_the_spare_room = spare
        .filter(|room| room.width() >= size.x && room.height() >= size.y)
        .map(|room| pos2((pointing.at.x - size.x / 2.0).clamp(room.left(), room.right() - size.x), room.top()));
    let corner = in_the_spare_room.or_else(|| beside(stage)).or_else(|| beside(screen));
    context.data_mut(|data| {
        data.insert_temp(anchor(), corner.unwrap_or(stage.min));
        data.insert_temp(anchor(), Pointing { frames_left: pointing.frames_left - 1, ..pointing });
    });
    context.request_repaint();
}

/// Of the four sides of the `object`, the one that is near the `pointer` and hides little of the `picture`. `None` if the
/// card fits the `room` on none.
fn corner_beside(object: Rect, pointer: Pos2, size: Vec2, room: Rect, picture: Rect) -> Option<Pos2> {
    let centred = (pointer - size / 2.0).min(room.max - size).max(room.min);
    let corners = [
        pos2(centred.x, object.bottom()),
        pos2(centred.x, object.top() - size.y),
        pos2(object.right(), centred.y),
        pos2(object.left() - size.x, centred.y),
    ];
    let cost = |card: &Rect| card.distance_to_pos(pointer) + card.intersect(picture).size().max(Vec2::ZERO).min_elem();
    let cards = corners.into_iter().map(|corner| Rect::from_min_size(corner, size));
    let fitting = cards.filter(|card| room.expand(1.0).contains_rect(*card));
    fitting.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(|card| card.min)
}

pub(super) fn title(selection: Selection) -> String {
    let of = |contour| match contour {
        ContourKey::Hole(index) => format!(" of hole {}", index + 1),
        ContourKey::Region(index) => format!(" of region {}", index + 1),
        ContourKey::Outline => String::new(),
    };
    match selection {
        Selection::Force(index) => format!("Force {}", index + 1),
        Selection::Hole(index) => format!("Hole {}", index + 1),
        Selection::Region(index) => format!("Region {}", index + 1),
        Selection::Segment(index) | Selection::Wall(WallKey::Segment(index)) => format!("Segment {}", index + 1),
        Selection::Wall(WallKey::Side(side)) => capitalised(&format!("{} side", side.name())),
        Selection::Wall(WallKey::Edge(contour, edge)) => format!("Edge {}{}", edge + 1, of(contour)),
        Selection::Wall(WallKey::Rim(contour)) => format!("Rim{}", of(contour)),
        Selection::Corner(contour, index) => format!("Corner {}{}", index + 1, of(contour)),
    }
}

/// A short segment is named for what it stands for.
fn title_in(scenario: &Scenario, selection: Selection) -> String {
    let Selection::Segment(index) = selection else { return title(selection) };
    match scenario.segments.get(index) {
        Some(segment) if segment.wall.is_pin() => format!("Pin (segment {})", index + 1),
        Some(WallSegment { line, wall: Wall::Force(_) }) if scenario.is_short(*line) => {
            format!("Point load (segment {})", index + 1)
        }
        _ => title(selection),
    }
}

pub(in crate::app) fn show(view: &ViewContext, context: &Context, over: Rect) {
    let state = view.state;
    let is_open = state.instruments.card.is_some() && state.layout.tab.shows_the_run();
    if !is_open {
        return;
    }
    let Some(selection) = state.instruments.selected else { return };
    // If a field has the focus or a list is open, Escape leaves that and does not close the card.
    let is_busy = context.memory(egui::Memory::focused).is_some() || egui::Popup::is_any_open(context);
    let was_busy = context.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(anchor()), is_busy));
    if !was_busy && state.dialog.is_none() && context.input(|input| input.key_pressed(Key::Escape)) {
        view.send(Command::Adjust(InstrumentChange::CloseCard));
    }

    let corner = context.data(|data| data.get_temp(anchor())).unwrap_or(over.center());
    Area::new(card_id()).order(Order::Middle).fixed_pos(corner).show(context, |ui| {
        Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
            ui.set_width(WIDTH);
            ui.horizontal(|ui| {
                ui.label(RichText::new(title_in(state.scenario(), selection)).size(14.5));
                if ui
                    .with_layout(Layout::right_to_left(Align::Center), |ui| {
                        sign_button(ui, "✕", "Close the card", false)
                    })
                    .inner
                    .clicked()
                {
                    view.send(Command::Adjust(InstrumentChange::CloseCard));
                }
            });
            ui.push_id(selection, |ui| view.fields(ui, |ui, scenario| fields(ui, scenario, selection)));
            at_the_point(view, ui, selection);
            footer(view, ui, selection);
        });
    });
}

fn fields(ui: &mut Ui, scenario: &mut Scenario, selection: Selection) {
    match selection {
        Selection::Force(index) => force_fields(ui, "Selected force", scenario, index),
        Selection::Wall(key) => condition(ui, scenario, key),
        Selection::Segment(index) => {
            condition(ui, scenario, WallKey::Segment(index));
            if let Some(segment) = scenario.segments.get_mut(index) {
                segment_ends(ui, "Selected segment", segment);
            }
        }
        Selection::Hole(index) => {
            let Some(hole) = scenario.holes.get_mut(index) else { return };
            if let Shape::Ellipse(ellipse) = &mut hole.shape {
                ellipse_fields(ui, "Selected hole", ellipse);
            }
            if hole.walls.len() == 1 {
                condition(ui, scenario, WallKey::Rim(ContourKey::Hole(index)));
            }
        }
        Selection::Region(index) => {
            material_fields(ui, "Selected region", scenario, index);
            if let Some(Shape::Ellipse(ellipse)) =
                scenario.contour_mut(ContourKey::Region(index)).map(|contour| &mut contour.shape)
            {
                ellipse_fields(ui, "Selected region", ellipse);
            }
        }
        Selection::Corner(key, index) => {
            let Some(mut corner) = scenario.corners(key).get(index).copied() else { return };
            ui.horizontal(|ui| {
                symbol(ui, "x, y", "Where the corner is");
                point(ui, "Selected corner", &mut corner, [Bounds::ANY; 2]);
            });
            let mut radius = scenario.polygon(key).radii[index];
            ui.horizontal(|ui| {
                symbol(ui, "radius", "Rounds the corner with an arc. Or drag the dot beside the corner");
                number::measure(ui, "Selected corner radius", &mut radius, Bounds::NOT_NEGATIVE, Dimension::Length);
            });
            scenario.move_corner(key, index, corner);
            scenario.round_corner(key, index, radius);
        }
    }
}

fn condition(ui: &mut Ui, scenario: &mut Scenario, key: WallKey) {
    let before = scenario.wall(key);
    let without = if scenario.outline.is_some() { wall::NONE } else { wall::PERIODIC };
    let choices = WallOptions {
        has_exact: scenario.exact.is_some(),
        runs_along_an_axis: scenario.runs_along_an_axis(key),
        without: matches!(key, WallKey::Side(_)).then_some(without),
    };
    let line = scenario.line_of(key);
    let usual = DefaultLoads {
        end_along: if scenario.is_an_end(key) { line.and_then(|line| line.parallel_axis()) } else { None },
        is_segment: matches!(key, WallKey::Segment(_)),
        force: scenario.usual_force_on(key),
        pressure: scenario.usual_pressure(line.map_or(scenario.rectangle().size.min_element(), |line| line.length())),
    };
    let mut chosen = before.clone();
    wall::with_buttons(ui, "Selected", &mut chosen, choices, &usual);
    if chosen != before {
        scenario.set_wall(key, chosen);
    }
}

/// A point load or a pin, at the place that was clicked.
fn at_the_point(view: &ViewContext, ui: &mut Ui, selection: Selection) {
    let scenario = view.state.scenario();
    let is_on_a_straight_wall = match selection {
        Selection::Wall(key) => scenario.wall(key).is_some() && scenario.line_of(key).is_some(),
        Selection::Corner(key, _) => !matches!(key, ContourKey::Region(_)),
        _ => false,
    };
    let (Some(at), true) = (view.state.instruments.card, is_on_a_straight_wall) else { return };
    ui.separator();
    ui.label(RichText::new(format!("Only at the point {}", typeset_point(at, 4))).small().weak());
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        symbol(ui, "load", "A point load that presses on the wall. Type its size, and press Enter");
        let unit = scenario.material.units.of(Dimension::Force);
        if let Some(size) = typed_with_unit(ui, "Point load", ["", unit], number::WIDTH, |text| Bounds::ANY.read(text))
        {
            view.send(Command::AddPointLoad(at, size));
        }
        for kind in [Wall::Pin, Wall::SlidingPin] {
            if scenario.can(Ability::Reactions) && ui.button(wall::kind_in_words(Some(&kind))).clicked() {
                view.send(Command::AddPin(at, kind));
            }
        }
    });
}

fn footer(view: &ViewContext, ui: &mut Ui, selection: Selection) {
    let scenario = view.state.scenario();
    let hint = match selection {
        Selection::Wall(key) if scenario.wall(key).is_none() => "With a wall here, the other sides become free.",
        Selection::Wall(key) if scenario.wall(key).is_some() && scenario.line_of(key).is_some() => {
            "Drag along the wall to load or hold a part of it."
        }

        Selection::Corner(..) => "Drag it to move it, or drag the dot beside it to round it.",
        _ => "",
    };
    ui.horizontal(|ui| {
        match selection {
            Selection::Wall(key) if scenario.edge_of(key).is_none() => {}
            Selection::Wall(_) => _ = view.action_widget(ui, Action::AddCorner, Button::new("Add a corner")),
            _ => _ = view.action_widget(ui, Action::Delete, Button::new("Remove")),
        }
        match selection {
            Selection::Hole(index) if !scenario.is_dynamic() && ui.button("Fill with a material").clicked() => {
                view.send(Command::FillHole(index));
            }
            Selection::Region(index) if ui.button("Make it a hole").clicked() => view.send(Command::EmptyRegion(index)),
            _ => {}
        }
        ui.add(egui::Label::new(RichText::new(hint).small().weak()).wrap());
    });
}

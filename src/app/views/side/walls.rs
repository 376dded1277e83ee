//! The editor of the sides, the outline, the holes, the regions and the segments.

use egui::{Grid, RichText, Ui};

use super::problem::chooser;
use super::region::material_fields;
use crate::app::action::Action;
use crate::app::state::instruments::Selection;
use crate::app::state::lessons::Control;
use crate::app::views::ViewContext;
use crate::app::widgets::contour::{self, ContourEdit};
use crate::app::widgets::number::point;
use crate::app::widgets::symbol;
use crate::app::widgets::wall::{self, WallOptions};
use crate::geometry::Side;
use crate::key::{ContourKey, WallKey};
use crate::scenario::Contour;
use crate::scenario::{Bounds, Scenario, WallRules, WallSegment};
use crate::solver::Ability;

pub(super) fn show(view: &ViewContext, ui: &mut Ui, scenario: &mut Scenario) {
    let has_exact = scenario.exact.is_some();
    sides(ui, scenario);
    ui.add_space(4.0);
    outline(ui, scenario);
    if let Some(index) = chooser(view, ui, "Hole", scenario.holes.len(), Selection::Hole, Action::AddHole) {
        let fields = ui.push_id(("hole", index), |ui| contour_fields(ui, "Hole", scenario, ContourKey::Hole(index)));
        view.mark(ui, Control::Hole, fields.response.rect);
    }
    if (!scenario.is_dynamic() || !scenario.regions.is_empty())
        && let Some(index) = chooser(view, ui, "Region", scenario.regions.len(), Selection::Region, Action::AddRegion)
    {
        let fields = ui.push_id(("region", index), |ui| {
            material_fields(ui, "Region", scenario, index);
            contour_fields(ui, "Region", scenario, ContourKey::Region(index));
        });
        view.mark(ui, Control::Region, fields.response.rect);
    }
    if scenario.regions.is_empty() && !scenario.is_dynamic() {
        ui.horizontal(|ui| {
            ui.label(RichText::new("of another material. Or").small().weak());
            view.action_widget(ui, Action::AddLayer, egui::Button::new("Add a layer").small());
        });
    }
    let count = scenario.segments.len();
    if let Some(index) = chooser(view, ui, "Segment", count, Selection::Segment, Action::AddSegment) {
        ui.push_id(("segment", index), |ui| segment(ui, &mut scenario.segments[index], has_exact));
    }
    if count == 0 {
        ui.label(RichText::new("A segment loads or holds part of a wall.").small().weak());
    }
    if scenario.can(Ability::ChooseWallRules) {
        view.marked(ui, Control::WallRules, |ui| rules(ui, &mut scenario.lattice.walls));
    }
}

fn sides(ui: &mut Ui, scenario: &mut Scenario) {
    let has_exact = scenario.exact.is_some();
    // If the body has an outline, a side without a wall is not periodic: the outline alone bounds the body there.
    let is_outlined = scenario.outline.is_some();
    if scenario.domain.rectangle.is_none() && scenario.domain.sides.iter().all(|side| side.wall().is_none()) {
        return;
    }
    for side in Side::ALL {
        let mut chosen = scenario.domain[side].wall().cloned();
        let choices = WallOptions {
            has_exact,
            runs_along_an_axis: true,
            without: Some(if is_outlined { wall::NONE } else { wall::PERIODIC }),
        };
        wall::optional(ui, side.name(), &mut chosen, choices);
        if chosen.as_ref() != scenario.domain[side].wall() {
            scenario.set_wall(WallKey::Side(side), chosen);
        }
    }
}

fn outline(ui: &mut Ui, scenario: &mut Scenario) {
    let mut has_outline = scenario.outline.is_some();
    let switch = ui.checkbox(&mut has_outline, "Outline");
    if switch.on_hover_text("Make the body the inside of an ellipse or a polygon").changed() {
        scenario.set_has_outline(has_outline);
    }
    contour_fields(ui, "Outline", scenario, ContourKey::Outline);
}

fn contour_fields(ui: &mut Ui, name: &str, scenario: &mut Scenario, key: ContourKey) {
    let has_exact = scenario.exact.is_some();
    let fields = |contour: &mut Contour| match key {
        ContourKey::Region(_) => contour::shape(ui, name, &mut contour.shape),
        _ => contour::contour(ui, name, contour, has_exact),
    };
    match scenario.contour_mut(key).and_then(fields) {
        Some(ContourEdit::SwitchShape) => scenario.switch_shape(key),
        Some(ContourEdit::AddAfter(index)) => {
            if let Some(edge) = scenario.line_of(WallKey::Edge(key, index)) {
                scenario.add_corner(key, index, edge.middle());
            }
        }
        Some(ContourEdit::Remove(index)) => scenario.remove_corner(key, index),
        None => {}
    }
}

pub(in crate::app) fn segment_ends(ui: &mut Ui, name: &str, segment: &mut WallSegment) {
    Grid::new("segment").num_columns(2).show(ui, |ui| {
        symbol(ui, "from", "One end, on a straight wall");
        point(ui, &format!("{name} from"), &mut segment.line.from, [Bounds::ANY; 2]);
        ui.end_row();
        symbol(ui, "to", "The other end, on the same wall");
        point(ui, &format!("{name} to"), &mut segment.line.to, [Bounds::ANY; 2]);
        ui.end_row();
    });
}

fn segment(ui: &mut Ui, segment: &mut WallSegment, has_exact: bool) {
    segment_ends(ui, "Segment", segment);
    let runs_along_an_axis = segment.line.parallel_axis().is_some();
    wall::wall(ui, "segment", &mut segment.wall, WallOptions { has_exact, runs_along_an_axis, without: None });
}

fn rules(ui: &mut Ui, rules: &mut WallRules) {
    ui.horizontal(|ui| {
        ui.weak("Wall rules");
        ui.selectable_value(rules, WallRules::Balanced, "balanced")
            .on_hover_text("The published rules, with the force that they leak put back: reactions equal loads");
        ui.selectable_value(rules, WallRules::Plain, "plain")
            .on_hover_text("The published rules alone. They leak force at corners, on curves and where a load jumps");
    });
}

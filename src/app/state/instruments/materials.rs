//! The edits that add another material, heat, or a mean load.

use super::Selection;
use super::edits::{open_place, usual_radius};
use crate::app::state::State;
use crate::app::state::settings::Tab;
use crate::geometry::{Ellipse, Shape, Vector};
use crate::number::typeset;
use crate::scenario::limits::MAX_REGIONS;
use crate::scenario::{Dimension, MeanLoad};

impl State {
    /// One without a `centre` was asked for by name, and is larger than one that is about to be dragged open.
    pub(in crate::app) fn add_region(&mut self, centre: Option<Vector>) {
        let scenario = self.scenario();
        let radius = usual_radius(scenario) * if centre.is_some() { 1.0 } else { 2.0 };
        let circle = Ellipse::circle(centre.unwrap_or_else(|| open_place(scenario)), radius);
        self.add_shape_of_region(Shape::Ellipse(circle));
    }

    pub(in crate::app) fn add_layer(&mut self) {
        self.add_shape_of_region(self.scenario().usual_layer());
    }

    pub(in crate::app) fn fill_hole(&mut self, index: usize) {
        let Some(hole) = self.scenario().holes.get(index) else { return };
        let shape = hole.shape.clone();
        let has_room = self.scenario().regions.len() < MAX_REGIONS;
        let had_conditions = has_room && self.document.scenario.remove_hole_with_its_walls(index);
        self.keeping_the_card(|state| state.add_shape_of_region(shape));
        if had_conditions {
            self.messages.tell("A region has no wall, so the hole's load or support was removed. Undo brings it back.");
        }
    }

    pub(in crate::app) fn empty_region(&mut self, index: usize) {
        let scenario = &mut self.document.scenario;
        if index < scenario.regions.len() {
            let hole = Selection::Hole(scenario.holes.len());
            scenario.holes.push(scenario.regions.remove(index).contour);
            self.keeping_the_card(|state| state.instruments.select(Some(hole)));
        }
    }

    fn keeping_the_card(&mut self, select: impl FnOnce(&mut Self)) {
        let card = self.instruments.card;
        select(self);
        self.instruments.card = card;
    }

    fn add_shape_of_region(&mut self, shape: Shape) {
        if self.scenario().regions.len() >= MAX_REGIONS {
            return self
                .messages
                .tell(format!("A scenario can have at most {MAX_REGIONS} regions. Delete some first."));
        }
        let scenario = &mut self.document.scenario;
        let index = scenario.add_region(shape);
        self.instruments.select(Some(Selection::Region(index)));
        if index == 0 {
            let young = scenario.regions[0].material(&scenario.material).young;
            let young = scenario.material.units.after(typeset(young, 4), Dimension::Stress);
            self.messages.tell(format!("The hatched region has E = {young}. Click it to choose its material."));
        }
    }

    pub(in crate::app) fn add_heat(&mut self) {
        let replaced = self.what_a_load_replaces();
        self.document.scenario.add_heat();
        self.show_the_new_load();
        self.messages.tell(format!("The body is now 100 degrees warmer. Change ΔT and α under Problem.{replaced}"));
    }

    pub(in crate::app) fn make_cell(&mut self) {
        let replaced = self.what_a_load_replaces();
        let load = MeanLoad::usual(&self.scenario().material);
        self.document.scenario.set_mean_load(Some(load));
        self.show_the_new_load();
        self.messages.tell(format!("The pattern is now pulled along x. Change that under Problem.{replaced}"));
    }

    pub(in crate::app) fn switch_own_weight(&mut self) {
        if self.scenario().exact.is_some() {
            self.messages.tell(format!("The body now carries its own weight.{}", self.what_a_load_replaces()));
            self.document.scenario.drop_exact();
        }
        self.document.scenario.switch_own_weight();
    }

    /// A sentence to append, or nothing.
    fn what_a_load_replaces(&self) -> &'static str {
        if self.scenario().exact.is_some() {
            " The exact solution no longer holds, and was removed. Undo brings it back."
        } else {
            ""
        }
    }

    fn show_the_new_load(&mut self) {
        self.layout.open(&self.document.scenario);
        self.layout.tab = Tab::Fields;
    }
}

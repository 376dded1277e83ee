//! The window's side of `resolution = "auto"`.

use super::State;
use super::settings::Tab;
use crate::remedy::Remedy;
use crate::scenario::Resolution;

impl State {
    pub(super) fn follow_the_lattice(&mut self) {
        if self.document.scenario.lattice.resolution.given().is_none() {
            self.show_the_chosen_resolution();
        } else if self.has_outgrown_its_preset() {
            self.document.amend(|scenario| scenario.lattice.resolution = Resolution::Auto(scenario.resolution()));
        }
    }

    /// The solver chooses, on its own thread. The controls show the number, and size new features by it.
    fn show_the_chosen_resolution(&mut self) {
        let of_modes = || Some(self.modes.of(self.scenario())?.modes[0].shape.fields.grid.nx);
        let of_the_run = || Some(self.current_report()?.snapshot.problem.grid.nx);
        if let Some(chosen) = if self.layout.tab == Tab::Modes { of_modes() } else { of_the_run() } {
            self.document.scenario.lattice.resolution = Resolution::Auto(chosen);
        }
    }

    /// Whether an edit needs a finer lattice than a preset came with. The user has not set that one.
    fn has_outgrown_its_preset(&self) -> bool {
        let scenario = self.scenario();
        let revision = self.document.revision();
        let is_as_it_came =
            revision.source.is_none() && revision.saved.lattice.resolution == scenario.lattice.resolution;
        let is_answered = self.solver.is_up_to_date() && self.solver.has_been_given(scenario);
        let remedy = self.solver.refusal.as_ref().and_then(|refusal| refusal.remedy);
        let needs_finer = matches!(remedy, Some(Remedy::Resolution(finer)) if finer > scenario.resolution());
        needs_finer && is_answered && is_as_it_came && scenario.has_walls() && self.lessons.progress.is_none()
    }
}

//! What a sweep does to the rest of the window: it places instruments, and opens its cases.

use super::State;
use super::analyses::sweep::SweepChoice;
use super::background::freshness::Freshness;
use super::freshness::Computation;
use super::instruments::Tool;
use super::settings::Tab;
use crate::analysis::sweep::result::SweptResult;
use crate::app::state::analyses::modes::ModesChoice;
use crate::geometry::Vector;
use crate::scenario::Scenario;

impl State {
    pub(in crate::app) fn choose_for_the_sweep(&mut self, choice: SweepChoice) {
        match choice {
            SweepChoice::Result(SweptResult::OnTheCut(_)) => self.place_instrument(Tool::Cut),
            SweepChoice::Result(SweptResult::AtPoint(..)) => self.place_instrument(Tool::Probe),
            _ => {}
        }
        self.sweep.choose(choice, &self.document.scenario);
        self.layout.tab = Tab::Sweep;
    }

    /// Sweeps the number that a field would have changed: in the scenario `edited`, or by a new `size`.
    pub(in crate::app) fn sweep_what_changes(&mut self, edited: Option<Scenario>, size: Option<Vector>) {
        let mut edited = edited.unwrap_or_else(|| self.scenario().clone());
        if let Some(size) = size {
            edited.resize(size);
        }
        let mut changed = self.scenario().numbers_changed_in(&edited).into_iter();
        match changed.find(|number| number.resizes_the_body() == size.is_some()) {
            Some(number) => self.choose_for_the_sweep(SweepChoice::Number(number)),
            None => self.messages.tell("The scenario does not hold that number yet. Type a value for it first."),
        }
    }

    /// Gives the swept number this value, and shows that case. Undo goes back.
    pub(in crate::app) fn open_case(&mut self, value: f64) {
        let freshness = self.freshness(Computation::Sweep);
        if let Some(reason) = freshness.why_not().filter(|_| freshness != Freshness::Incomplete) {
            return self.messages.tell(reason);
        }
        let Some((sweep, result)) = self.sweep.shown(self.scenario()) else { return };
        let case = match sweep.plan.case(value) {
            Ok(case) => case,
            Err(error) => return self.messages.tell(error.in_words()),
        };
        self.document.scenario = Scenario { view: self.scenario().view.clone(), ..case };
        self.layout.tab = Tab::Fields;
        match result {
            SweptResult::Frequency(mode) => {
                self.modes.choose(ModesChoice::Count(self.modes.count.max(mode)));
                self.modes.choose(ModesChoice::Mode(mode - 1));
                self.layout.tab = Tab::Modes;
            }
            SweptResult::OnTheCut(_) => self.instruments.tool = Tool::Cut,
            _ => {}
        }
    }
}

//! The sweep of the window, which follows the scenario in the background.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pictures::{self, CasePicture};
use super::study::PARTIAL_RESULTS_AFTER;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::sweep::result::{Analysis, SweptResult};
use crate::analysis::sweep::{SweepOutcome, SweepPlan, SweepRow, read_formula, values};
use crate::app::state::Waker;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::background::job::{ByIdentity, Job};
use crate::figure::Figure;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::curve;
use crate::geometry::{Segment, Vector};
use crate::number::typeset;
use crate::scenario::formula::Formula;
use crate::scenario::{Scenario, ScenarioNumber};
use crate::solver::Ability;

/// What the user has chosen, as a lesson writes it. What is empty, or does not fit the scenario, gets a usual choice.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::app) struct SweepChoices {
    /// The key of the number.
    pub vary: String,
    pub values: Vec<f64>,
    pub result: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub formula: String,
}

#[derive(Debug, Clone)]
pub(in crate::app) enum SweepChoice {
    Number(ScenarioNumber),
    Values(Vec<f64>),
    Result(SweptResult),
    Formula(String),
    StartAgain,
}

/// The pictures depend on the sweep, on what they show, and on the index of the mode.
type PictureRequest = (ByIdentity<SweepOutcome>, FieldPanel, usize);

pub(in crate::app) struct SweepControls {
    pub choices: SweepChoices,
    /// Counts the times that the user has asked for the same sweep again.
    attempt: u32,
    pub job: Job<(SweepPlan, u32), ByIdentity<SweepOutcome>>,
    pub pictures: Job<PictureRequest, Vec<CasePicture>>,
}

fn results_of(scenario: &Scenario) -> Vec<SweptResult> {
    let of_analysis = |analysis: Analysis| analysis.results(scenario, scenario.probes.len());
    Analysis::all_for(scenario).into_iter().flat_map(of_analysis).collect()
}

/// These include the results of a probe and of a cut. Choosing one places that instrument, if there is none yet.
pub(in crate::app) fn offered_results(scenario: &Scenario) -> Vec<SweptResult> {
    let mut equipped = scenario.clone();
    equipped.cut.get_or_insert(Segment::new(Vector::ZERO, Vector::X));
    equipped.probes.resize(scenario.probes.len().max(1), Vector::ZERO);
    results_of(&equipped)
}

fn usual_number(scenario: &Scenario) -> Option<ScenarioNumber> {
    let of_a_body = scenario.can(Ability::Reactions).then_some("body.height");
    let mut keys = ["hole[1].diameter", "region[1].young"].into_iter().chain(of_a_body).chain(["material.nu"]);
    keys.find_map(|key| scenario.number(key).ok())
}

impl SweepControls {
    pub fn new(waker: &Waker) -> Self {
        Self { choices: SweepChoices::default(), attempt: 0, job: Job::new(waker), pictures: Job::new(waker) }
    }

    pub fn choose(&mut self, choice: SweepChoice, scenario: &Scenario) {
        match choice {
            SweepChoice::Number(number) if number.key == self.choices.vary => {}
            SweepChoice::Number(number) => {
                self.choices.values = values::usual(&number, scenario);
                self.choices.vary = number.key;
                self.choices.formula.clear();
            }
            SweepChoice::Values(values) => self.choices.values = values,
            SweepChoice::Result(result) => self.choices.result = result.key(),
            SweepChoice::Formula(text) => self.choices.formula = text,
            SweepChoice::StartAgain => self.attempt += 1,
        }
    }

    pub fn number(&self, scenario: &Scenario) -> Option<ScenarioNumber> {
        scenario.number(&self.choices.vary).ok()
    }

    pub fn result(&self, scenario: &Scenario) -> SweptResult {
        let results = results_of(scenario);
        let chosen = results.iter().find(|result| result.key() == self.choices.result);
        // A hole matters for the stress at its edge.
        let is_about_a_hole = self.choices.vary.starts_with("hole") && scenario.cut.is_none() && !scenario.is_cell();
        chosen.copied().unwrap_or(if is_about_a_hole { SweptResult::Peak } else { results[0] })
    }

    /// `None` while there is no formula, or a mistake in it.
    pub fn formula(&self) -> Option<Formula> {
        read_formula(&self.choices.formula).ok()
    }

    /// Makes the usual choices, where those of the user do not fit the scenario.
    fn fit_to(&mut self, scenario: &Scenario) {
        match (self.number(scenario), usual_number(scenario)) {
            (Some(number), _) if self.choices.values.is_empty() => {
                self.choices.values = values::usual(&number, scenario);
            }
            (None, Some(usual)) => self.choose(SweepChoice::Number(usual), scenario),
            _ => {}
        }
    }

    /// The present value of the number plays no part, so that opening a case does not begin the sweep again.
    fn plan(&self, scenario: &Scenario) -> Option<SweepPlan> {
        let SweepChoices { vary, values, .. } = &self.choices;
        let scenario = Scenario { view: String::new(), ..scenario.clone() };
        let first_case = values.iter().find_map(|value| scenario.clone().with_number(vary, *value).ok());
        let scenario = first_case.unwrap_or(scenario);
        let analysis = self.result(&scenario).analysis();
        Some(SweepPlan {
            number: self.number(&scenario)?,
            scenario,
            values: values.clone(),
            analysis,
            points: Vec::new(),
        })
    }

    pub fn follow(&mut self, scenario: &Scenario, panel: FieldPanel) {
        self.fit_to(scenario);
        let Some(plan) = self.plan(scenario) else { return };
        self.job.request((plan, self.attempt), |(plan, _), results| {
            let mut show = |sweep: &SweepOutcome| {
                if sweep.is_complete() || results.task.elapsed() > PARTIAL_RESULTS_AFTER {
                    results.send(ByIdentity(Arc::new(sweep.clone())));
                }
            };
            // It fails only when it is cancelled, and has then sent what it has.
            _ = SweepOutcome::new(plan.clone()).solve(&results.task, &|_, _| {}, &mut show);
        });
        let Some(sweep) = self.job.latest() else { return };
        let (panel, mode) = match self.result(scenario) {
            SweptResult::Frequency(mode) => (FieldPanel::new(Quantity::Deformed), mode - 1),
            _ => (panel, 0),
        };
        self.pictures.request((sweep.clone(), panel, mode), |(sweep, panel, mode), results| {
            let SweepPlan { scenario, number, .. } = &sweep.plan;
            let case = |row: &SweepRow| {
                let caption = scenario.material.units.after(typeset(row.value, 6), number.dimension);
                Some((row.value, caption, row.snapshots.get(*mode)?.clone()))
            };
            results.send(pictures::of_cases(sweep.rows().filter_map(case).collect(), *panel, None));
        });
    }

    /// On another tab a sweep goes on, so that its cases can be opened while it runs. An edit stops it.
    pub fn follow_unseen(&mut self, scenario: &Scenario, panel: FieldPanel) {
        if self.job.task().is_none() {
            return;
        }
        if self.plan(scenario).is_some_and(|plan| self.job.is_wanted(&(plan, self.attempt))) {
            self.follow(scenario, panel);
        } else {
            self.job.stop();
        }
    }

    /// A cancelled sweep has ended, but still counts as incomplete.
    pub fn freshness(&self) -> Freshness {
        let is_complete = self.job.latest().is_none_or(|sweep| sweep.is_complete());
        self.job.freshness().max(if is_complete { Freshness::Current } else { Freshness::Incomplete })
    }

    /// The newest sweep with the result to show of it. An outdated one may lack the result that is chosen now.
    pub fn shown(&self, scenario: &Scenario) -> Option<(&SweepOutcome, SweptResult)> {
        let sweep = self.job.latest()?;
        let chosen = self.result(scenario);
        Some((sweep, if sweep.results.contains(&chosen) { chosen } else { sweep.results[0] }))
    }

    pub fn figure(&self, scenario: &Scenario) -> Option<Figure> {
        let (sweep, result) = self.shown(scenario)?;
        Some(curve::of_sweep(sweep, result, self.formula().as_ref()))
    }
}

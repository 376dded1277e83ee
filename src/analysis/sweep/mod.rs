//! Sweeps: one scenario for several [`values`] of one of its numbers. Each [`case`] is solved and checked as it would be
//! alone, and every [`result`] is read from it.

pub(crate) mod case;
pub(crate) mod result;
pub(crate) mod values;

use rayon::prelude::*;

use self::case::SolvedCase;
use self::result::{Analysis, SweptResult};
use super::cases::solve_cases;
use super::probes::snapshot::Snapshot;
use super::uncertainty::comparison_lattices::bytes_with_the_check;
use crate::error::{Error, Result};
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::scenario::formula::Formula;
use crate::scenario::spelling::{excerpt, nearest_path, same_name};
use crate::scenario::{Scenario, ScenarioNumber};
use crate::solver::{KeptFactors, MAX_BYTES};
use crate::task::Task;
use crate::uncertain::Reading;

/// Only this many cases keep their fields, and only if they have no more nodes than this.
const MOST_PICTURES: usize = 7;
const MOST_NODES_KEPT: usize = 1100 * 1100;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SweepPlan {
    pub scenario: Scenario,
    pub number: ScenarioNumber,
    pub values: Vec<f64>,
    pub analysis: Analysis,
    /// The points that are read, before the scenario's own probes. A case fails if one lies outside its body.
    pub points: Vec<Vector>,
}

#[derive(Debug, Clone)]
pub(crate) struct SweepRow {
    pub value: f64,
    pub resolution: usize,
    /// One for each of the sweep's results.
    readings: Vec<Reading>,
    pub warnings: Vec<Notice>,
    pub has_diverged: bool,
    /// Empty, unless this case is among those that are pictured.
    pub snapshots: Vec<Snapshot>,
}

#[derive(Debug, Clone)]
pub(crate) struct SweepOutcome {
    pub plan: SweepPlan,
    pub results: Vec<SweptResult>,
    /// For each value, once it has been tried.
    cases: Vec<Option<Result<SweepRow>>>,
}

impl SweepPlan {
    pub fn case(&self, value: f64) -> Result<Scenario> {
        self.scenario.clone().with_number(&self.number.key, value)
    }

    /// The value of a formula in which x stands for the swept number.
    pub fn value_of(&self, formula: &Formula, value: f64) -> Option<f64> {
        formula.value_at(value, self.case(value).ok()?.material.named())
    }

    fn valid_cases(&self) -> impl Iterator<Item = Scenario> {
        self.values.iter().filter_map(|value| self.case(*value).ok()).filter(|case| case.validate().is_ok())
    }

    /// Whether all cases have one body, and so one matrix on each lattice.
    fn varies_only_a_load(&self) -> bool {
        let mut bodies = self.valid_cases().map(|case| case.without_loads());
        bodies.next().is_some_and(|first| bodies.all(|body| body.is_same_problem(&first)))
    }

    /// How many cases fit in the memory together.
    fn room_for_cases(&self) -> usize {
        let cases: Vec<Scenario> = self.valid_cases().collect();
        let largest = cases.par_iter().map(bytes_with_the_check).reduce(|| 1.0, f64::max);
        (MAX_BYTES / largest) as usize
    }

    /// The pictured cases are spread evenly over the values.
    fn is_pictured(&self, index: usize) -> bool {
        let last = (self.values.len() - 1) as f64;
        (0..MOST_PICTURES).any(|picture| (last * picture as f64 / (MOST_PICTURES - 1) as f64).round() as usize == index)
    }

    fn solve_case(&self, value: f64, factors: &KeptFactors, task: &Task) -> Result<SolvedCase> {
        let scenario = self.case(value)?;
        scenario.validate()?;
        if !self.points.is_empty() {
            let region = scenario.with_its_lattice().region();
            self.points.iter().try_for_each(|at| scenario.check_point(&region, "--at", *at))?;
        }
        SolvedCase::of(&scenario, self.analysis, factors, task)
    }
}

impl SweepOutcome {
    /// Nothing is solved yet.
    pub fn new(plan: SweepPlan) -> Self {
        let results = plan.analysis.results(&plan.scenario, plan.points.len() + plan.scenario.probes.len());
        Self { cases: vec![None; plan.values.len()], plan, results }
    }

    /// `inspect` sees each solved case with the index of its value. `show` is called whenever a case has been added.
    ///
    /// # Errors
    /// Only if the task is cancelled. A case that fails is noted, and the rest go on.
    pub fn solve(
        &mut self,
        task: &Task,
        inspect: &(dyn Fn(usize, &SolvedCase) + Sync),
        show: &mut dyn FnMut(&Self),
    ) -> Result<()> {
        let (plan, results) = (self.plan.clone(), self.results.clone());
        let at_once = plan.room_for_cases();
        // Factors that are kept for three lattices need the room of two cases.
        let keeps_factors = at_once >= 2 && plan.varies_only_a_load();
        let factors = if keeps_factors { KeptFactors::keeping() } else { KeptFactors::default() };
        let solve = |index: usize, task: &Task| {
            let value = plan.values[index];
            let case = plan.solve_case(value, &factors, task)?;
            inspect(index, &case);
            let mut snapshots = case.snapshots();
            let grid = snapshots[0].fields.grid;
            if !plan.is_pictured(index) || grid.nodes() > MOST_NODES_KEPT || case.has_diverged() {
                snapshots.clear();
            }
            let readings = case.read(&results, &plan.points)?;
            let (warnings, has_diverged) = (case.warnings(), case.has_diverged());
            Ok(SweepRow { value, resolution: grid.nx, readings, warnings, has_diverged, snapshots })
        };
        solve_cases(plan.values.len(), at_once, task, solve, |index, outcome| {
            self.cases[index] = Some(outcome);
            show(self);
        })
    }

    /// Each value, with its outcome once that is known.
    pub fn cases(&self) -> impl Iterator<Item = (f64, Option<&Result<SweepRow>>)> {
        self.plan.values.iter().copied().zip(self.cases.iter().map(Option::as_ref))
    }

    pub fn rows(&self) -> impl Iterator<Item = &SweepRow> {
        self.cases.iter().flatten().flatten()
    }

    pub fn failures(&self) -> impl Iterator<Item = (f64, &Error)> {
        self.cases().filter_map(|(value, outcome)| Some((value, outcome?.as_ref().err()?)))
    }

    /// The number of values that have been solved, or have failed.
    pub fn tried(&self) -> usize {
        self.cases.iter().flatten().count()
    }

    pub fn is_complete(&self) -> bool {
        self.tried() == self.cases.len()
    }

    pub fn reading(&self, row: &SweepRow, result: SweptResult) -> Reading {
        self.results.iter().position(|known| *known == result).map_or(Reading::Undefined, |index| row.readings[index])
    }
}

/// The one of the `results` that has this key.
pub(crate) fn result_named(key: &str, results: &[SweptResult]) -> Result<SweptResult> {
    results.iter().copied().find(|result| same_name(key, &result.key())).ok_or_else(|| {
        let keys: Vec<String> = results.iter().map(|result| result.key()).collect();
        let nearest = nearest_path(key, keys.iter().map(String::as_str)).unwrap_or_default();
        let known = keys[..keys.len().min(40)].join(", ");
        Error::input(format!(
            "\"{}\" is not a result of this sweep; did you mean {nearest}? It has {known}",
            excerpt(key)
        ))
    })
}

/// Reads a formula to draw beside a curve.
pub(crate) fn read_formula(text: &str) -> Result<Formula, String> {
    let formula = Formula::parse(text).map_err(|mistake| mistake.message)?;
    if formula.uses_y() || formula.uses_time() {
        return Err("write x for the number that is swept. There is no y and no t".to_owned());
    }
    Ok(formula)
}

#[cfg(test)]
mod tests;

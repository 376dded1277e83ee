//! Extra solves that check the run: the error estimate of its result, and the forecast of its steady state.

use std::sync::Arc;

use crate::analysis::answer::Answer;
use crate::analysis::forecast::SteadyForecast;
use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::magnify::Magnified;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::app::state::Waker;
use crate::app::state::background::job::{ByIdentity, Job};
use crate::app::state::solver::RunReport;
use crate::error::Result;
use crate::geometry::Segment;
use crate::solver::{Problem, SolveRoute};
use crate::uncertain::Reading;

/// The steady state of a stepping run is solved for only if the estimated cost is at most this.
const MOST_FOR_A_FORECAST: f64 = 12.0;

pub(in crate::app) struct RunChecks {
    estimate: Job<RunState, Result<ErrorEstimate>>,
    section: Job<CheckedCut, [Reading; 6]>,
    forecast: Job<ByIdentity<Problem>, ByIdentity<SteadyForecast>>,
}

/// One state of one run.
#[derive(Clone, PartialEq)]
struct RunState {
    problem: ByIdentity<Problem>,
    step: u64,
    route: SolveRoute,
}

/// A cut through one checked answer, with its boxes.
#[derive(Clone, PartialEq)]
struct CheckedCut {
    checked: ByIdentity<CheckedAnswer>,
    magnified: Option<ByIdentity<Magnified>>,
    line: Segment,
}

fn run_state(report: &RunReport) -> RunState {
    RunState { problem: key(report), step: report.step, route: report.route }
}

fn key(report: &RunReport) -> ByIdentity<Problem> {
    ByIdentity(report.snapshot.problem.clone())
}

impl RunChecks {
    pub fn new(waker: &Waker) -> Self {
        Self { estimate: Job::new(waker), section: Job::new(waker), forecast: Job::new(waker) }
    }

    /// No new check starts while the scenario `is_changing`, since the solver then needs all processors. Waves are
    /// checked only while the run is not stepping.
    pub fn follow(&mut self, report: Option<&RunReport>, is_changing: bool, is_stepping: bool) {
        match report {
            Some(report)
                if report.needs_estimate()
                    && !is_stepping
                    && (!is_changing || self.estimate.is_wanted(&run_state(report))) =>
            {
                self.start_estimate(report);
            }
            _ => self.estimate.stop(),
        }
        match report {
            Some(report) if report.is_settling() && (!is_changing || self.forecast.is_wanted(&key(report))) => {
                self.start_forecast(report);
            }
            _ => self.forecast.stop(),
        }
    }

    /// Checks the resultants on the cut, once the answer itself has been checked.
    pub fn follow_cut(&mut self, report: Option<&RunReport>) {
        let wanted =
            report.and_then(|report| Some((self.checked_cut(report)?, report.section?.1, report.snapshot.clone())));
        let Some((cut, section, snapshot)) = wanted else { return self.section.stop() };
        self.section.request(cut, move |CheckedCut { checked, magnified, line }, results| {
            let magnified = magnified.as_ref().map(|magnified| &*magnified.0);
            let answer =
                Answer { snapshot: &snapshot, solution: Some(&checked.solution), checked: Some(checked), magnified };
            results.send(answer.of_section(*line, &section));
        });
    }

    fn checked_cut(&self, report: &RunReport) -> Option<CheckedCut> {
        let Ok(ErrorEstimate::Static(checked)) = self.estimate(report)? else { return None };
        let magnified = report.magnified.clone().map(ByIdentity);
        Some(CheckedCut { checked: ByIdentity(checked.clone()), magnified, line: report.section?.0 })
    }

    /// The values of the report's cut, with their uncertainties once those are known.
    pub fn section(&self, report: &RunReport) -> Option<[Reading; 6]> {
        let (line, section) = report.section.as_ref()?;
        let checked = self.checked_cut(report).and_then(|cut| self.section.result_for(&cut).copied());
        Some(checked.unwrap_or_else(|| report.answer(None).of_unchecked_section(*line, section)))
    }

    fn start_estimate(&mut self, report: &RunReport) {
        let solution = report.solution.clone();
        let snapshot = report.snapshot.clone();
        self.estimate.request(run_state(report), move |run_state, results| {
            // The reports of a large periodic lattice leave out the search for the extremes.
            let solution = solution.unwrap_or_else(|| Solution::within(snapshot, run_state.route, &|_| true));
            let estimate = ErrorEstimate::of(&solution, &results.task);
            if estimate.is_ok() || !results.task.is_cancelled() {
                results.send(estimate);
            }
        });
    }

    pub(in crate::app) fn start_forecast(&mut self, report: &RunReport) {
        self.forecast.request(key(report), |problem, results| {
            let cost = LatticeChooser::new(&problem.scenario, &problem.region).cost(problem.grid.nx);
            if cost <= MOST_FOR_A_FORECAST
                && let Ok(Some(forecast)) = SteadyForecast::of(problem, &results.task)
            {
                results.send(ByIdentity(Arc::new(forecast)));
            }
        });
    }

    pub fn is_busy(&self) -> bool {
        self.estimate.task().is_some() || self.section.task().is_some()
    }

    /// `None` until the answer of this report has been checked.
    pub fn estimate(&self, report: &RunReport) -> Option<&Result<ErrorEstimate>> {
        if report.needs_estimate() { self.estimate.result_for(&run_state(report)) } else { None }
    }

    /// For a steady state with walls that has been checked.
    pub fn static_estimate(&self, report: &RunReport) -> Option<&CheckedAnswer> {
        self.estimate(report)?.as_ref().ok()?.as_static()
    }

    pub fn forecast(&self, report: &RunReport) -> Option<ByIdentity<SteadyForecast>> {
        self.forecast.result_for(&key(report)).cloned()
    }
}

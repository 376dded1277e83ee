//! A run that has ended, with all that is reported about it: its solution, its boxes and its uncertainty.

use super::answer::Answer;
use super::magnify::Magnified;
use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use super::uncertainty::ErrorEstimate;
use crate::error::Result;
use crate::notice::Notice;
use crate::solver::{Ability, KeptFactors, Simulation, StopReason};
use crate::task::Task;

pub(crate) struct CheckedRun {
    pub simulation: Simulation,
    pub solution: Solution,
    /// The snapshot of the solution, with the magnified boxes.
    pub snapshot: Snapshot,
    pub magnified: Magnified,
    /// `None` if the run needs no estimate, or if none could be made.
    pub estimate: Option<ErrorEstimate>,
    /// What has come up since the run was set up.
    pub notices: Vec<Notice>,
}

impl CheckedRun {
    /// # Errors
    /// If the scenario asks for boxes and no lattice for them can be solved, or if the task is cancelled.
    pub fn of(simulation: Simulation, factors: &KeptFactors, task: &Task) -> Result<Self> {
        let solution = Solution::of(&simulation);
        let mut notices = notices_on_the_end(&simulation, &solution);
        let magnified = magnified(&simulation, &solution, factors, &mut notices, task)?;
        let needs_estimate = ErrorEstimate::applies_to(&solution.snapshot, simulation.route(), simulation.halt());
        let estimate = needs_estimate.then(|| ErrorEstimate::reusing(&solution, factors, task));
        task.check()?;
        match &estimate {
            Some(Ok(found)) => notices.extend(found.notices().into_iter().filter(|notice| !magnified.settles(notice))),
            Some(Err(error)) => notices.push(Notice::new(error.to_string())),
            None => {}
        }
        let snapshot = solution.snapshot.with_boxes(magnified.boxes());
        Ok(Self { simulation, solution, snapshot, magnified, estimate: estimate.and_then(Result::ok), notices })
    }

    pub fn answer(&self) -> Answer<'_> {
        Answer {
            snapshot: &self.snapshot,
            solution: Some(&self.solution),
            checked: self.estimate.as_ref().and_then(ErrorEstimate::as_static),
            magnified: Some(&self.magnified),
        }
    }
}

fn notices_on_the_end(simulation: &Simulation, solution: &Solution) -> Vec<Notice> {
    let problem = simulation.problem();
    let early_end = simulation.halt().filter(|halt| !matches!(halt, StopReason::Steady | StopReason::Finished));
    let of_halt = early_end.map(|halt| Notice::new(problem.explain(halt, simulation.steps())));
    let reactions = solution.reactions.iter().filter(|_| simulation.is_settled());
    let of_reactions = reactions.flat_map(|reactions| reactions.notices(&problem.scenario));
    of_halt.into_iter().chain(of_reactions).chain(solution.notice_on_peak()).collect()
}

fn magnified(
    simulation: &Simulation,
    solution: &Solution,
    factors: &KeptFactors,
    notices: &mut Vec<Notice>,
    task: &Task,
) -> Result<Magnified> {
    let scenario = &simulation.problem().scenario;
    if scenario.magnify.is_empty() || !scenario.can(Ability::Magnify) {
        return Ok(Magnified::default());
    }
    if !simulation.is_settled() {
        notices.push(Notice::new("Nothing was magnified, since the run is not at its steady state."));
        return Ok(Magnified::default());
    }
    let magnified = Magnified::reusing(solution, &scenario.magnify, factors, &task.part(0.0..0.8), &drop)?;
    notices.extend(magnified.notices());
    Ok(magnified)
}

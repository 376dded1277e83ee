//! One case of a sweep: solved, checked, and read.

use super::result::{Analysis, SweptResult};
use crate::analysis::cell::{CellConstant, CheckedCell, MixtureBounds, SolvedCell};
use crate::analysis::checked_run::CheckedRun;
use crate::analysis::modes::BodyModes;
use crate::analysis::probes::section::{Section, SectionValue};
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::error::Result;
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::scenario::Scenario;
use crate::solver::{KeptFactors, Status};
use crate::task::Task;
use crate::uncertain::{Reading, Uncertain};

const UNSTABLE: &str = "The scheme is unstable here, so no run would reach this state.";

pub(crate) enum SolvedCase {
    Run(Box<CheckedRun>),
    Modes(BodyModes),
    Cell(Box<SolvedCell>),
}

impl SolvedCase {
    pub(super) fn of(scenario: &Scenario, analysis: Analysis, factors: &KeptFactors, task: &Task) -> Result<Self> {
        scenario.validate()?;
        let [solving, checking] = [0, 1].map(|stage| task.share(stage, 2));
        Ok(match analysis {
            Analysis::Run(method) => {
                let simulation =
                    factors.solve(&scenario.with_its_lattice(), method.for_scenario(scenario), &solving)?;
                Self::Run(Box::new(CheckedRun::of(simulation, factors, &checking)?))
            }
            Analysis::Modes(count) => Self::Modes(BodyModes::unchecked(scenario, count, &solving)?.checked(&checking)?),
            Analysis::Cell => Self::Cell(Box::new(SolvedCell::of(scenario, task)?)),
        })
    }

    /// One, or one for each mode.
    pub(super) fn snapshots(&self) -> Vec<Snapshot> {
        match self {
            Self::Run(run) => vec![run.snapshot.clone()],
            Self::Modes(found) => found.modes.iter().map(|mode| mode.shape.clone()).collect(),
            Self::Cell(cell) => vec![cell.solution.snapshot.clone()],
        }
    }

    pub(super) fn has_diverged(&self) -> bool {
        matches!(self, Self::Run(run) if run.simulation.status() == Status::Diverged)
    }

    pub(super) fn warnings(&self) -> Vec<Notice> {
        let mut notices = match self {
            Self::Run(run) => {
                let is_out_of_reach = run.simulation.is_settled() && !run.simulation.is_stable();
                let unstable = is_out_of_reach.then(|| Notice::new(UNSTABLE));
                run.notices.iter().chain(run.simulation.problem().notices()).cloned().chain(unstable).collect()
            }
            Self::Modes(found) => found.notices.clone(),
            Self::Cell(cell) => {
                let of_lattice = cell.checked().ok().and_then(|cell| cell.notice());
                of_lattice.into_iter().chain(cell.solution.snapshot.problem.notices().iter().cloned()).collect()
            }
        };
        notices.retain(|notice| !notice.is_note);
        notices
    }

    pub(super) fn read(&self, results: &[SweptResult], points: &[Vector]) -> Result<Vec<Reading>> {
        let each = |read: &dyn Fn(SweptResult) -> Option<Reading>| {
            results.iter().map(|result| read(*result).unwrap_or(Reading::Undefined)).collect()
        };
        Ok(match self {
            Self::Run(run) => {
                let on_the_cut = on_the_cut(run);
                // A run that was cut short has numbers, but they are no results.
                let has_ended = run.simulation.is_settled() || run.simulation.status() == Status::Finished;
                each(&|result| has_ended.then(|| read_run(run, result, points, on_the_cut))?)
            }
            Self::Modes(found) => each(&|result| match result {
                SweptResult::Frequency(mode) => found.modes.get(mode - 1)?.checked().map(Reading::Checked),
                _ => None,
            }),
            Self::Cell(cell) => {
                let cell = cell.checked()?;
                each(&|result| read_cell(&cell, result))
            }
        })
    }
}

/// In the order of [`SectionValue::ALL`].
fn on_the_cut(run: &CheckedRun) -> Option<[Reading; 6]> {
    let line = run.snapshot.scenario().cut.filter(|_| run.solution.reactions.is_some())?;
    Some(run.answer().of_section(line, &Section::of(&run.snapshot, line)?))
}

fn read_run(run: &CheckedRun, result: SweptResult, points: &[Vector], cut: Option<[Reading; 6]>) -> Option<Reading> {
    let answer = run.answer();
    let largest = run.solution.largest.value;
    // The estimate of waves bounds the error of every displacement.
    let of_waves = |value: f64| {
        let estimate = run.estimate.as_ref().and_then(ErrorEstimate::as_waves)?;
        Some(Reading::Checked(Uncertain { value, uncertainty: estimate.u * largest }))
    };
    match result {
        SweptResult::LargestDisplacement => of_waves(largest).or(Some(answer.largest_displacement())),
        SweptResult::Peak => Some(answer.peak()),
        SweptResult::AtPoint(index, quantity) => {
            let scenario = run.snapshot.scenario();
            let at = *points.iter().chain(&scenario.probes).nth(index)?;
            scenario.check_point(&run.snapshot.problem.region, "the probe", at).ok()?;
            let reading = answer.at(at, quantity);
            reading.value().filter(|_| quantity.is_displacement()).and_then(of_waves).or(Some(reading))
        }
        SweptResult::OnTheCut(which) => cut?.get(SectionValue::ALL.iter().position(|other| *other == which)?).copied(),
        SweptResult::Reaction(wall, part) => {
            let reaction = run.solution.reactions.as_ref()?.supports.iter().find(|reaction| reaction.wall == wall)?;
            Some(answer.of_reaction(reaction)[part])
        }
        SweptResult::Error(norm) => norm.of(&run.solution.snapshot.errors()?, None).map(Reading::Unchecked),
        _ => None,
    }
}

fn read_cell(cell: &CheckedCell, result: SweptResult) -> Option<Reading> {
    Some(match result {
        SweptResult::Cell(constant) => Reading::Checked(cell.constant(constant)),
        SweptResult::StiffnessRatio => {
            let Uncertain { value, uncertainty } = cell.constant(CellConstant::YoungX);
            let of_the_solid = cell.problem.material.planar_young();
            Reading::Checked(Uncertain { value: value / of_the_solid, uncertainty: uncertainty / of_the_solid })
        }
        SweptResult::SolidFraction => Reading::Unchecked(MixtureBounds::of(cell.problem).solid_fraction),
        _ => return None,
    })
}

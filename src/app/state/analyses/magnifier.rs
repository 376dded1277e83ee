//! Magnifies the scenario's places in the background, whenever the steady state is known.

use std::sync::Arc;

use crate::analysis::magnify::{Magnification, Magnified};
use crate::app::state::Waker;
use crate::app::state::background::job::{ByIdentity, Job};
use crate::app::state::solver::RunReport;
use crate::figure::{ViewRange, window_on};
use crate::geometry::{Rectangle, vector};
use crate::key::MagnifyTarget;
use crate::solver::{Ability, Problem};

/// At a singular corner all boxes look alike, so the picture goes in no further than this box.
const DEEPEST_AT_A_CORNER: usize = 1;

pub(in crate::app) struct Magnifier {
    job: Job<(ByIdentity<Problem>, Vec<MagnifyTarget>), Arc<Magnified>>,
}

impl Magnifier {
    pub fn new(waker: &Waker) -> Self {
        Self { job: Job::new(waker) }
    }

    /// Nothing new starts while the scenario `is_changing`, since the solver then needs all processors.
    pub fn follow(&mut self, report: Option<&RunReport>, targets: &[MagnifyTarget], is_changing: bool) {
        let is_ready = |report: &&RunReport| {
            report.is_settled() && !report.is_draft && report.snapshot.problem.scenario.can(Ability::Magnify)
        };
        let Some(solution) = report.filter(is_ready).and_then(|report| report.solution.clone()) else {
            return self.job.stop();
        };
        let key = (ByIdentity(solution.snapshot.problem.clone()), targets.to_vec());
        if targets.is_empty() || (is_changing && !self.job.is_wanted(&key)) {
            return self.job.stop();
        }
        self.job.request(key, move |(_, targets), results| {
            // The user is waiting for the last one.
            let latest_first: Vec<MagnifyTarget> = targets.iter().rev().copied().collect();
            let show = |magnified: Magnified| results.send(Arc::new(magnified));
            match Magnified::of(&solution, &latest_first, &results.task, &show) {
                Ok(magnified) => show(magnified),
                Err(_) if results.task.is_cancelled() => {}
                Err(error) => show(Magnified { places: Vec::new(), failures: vec![error] }),
            }
        });
    }

    pub fn is_busy(&self) -> bool {
        self.job.task().is_some()
    }

    /// What is known so far of these places, with the problem that it belongs to.
    pub fn result(&self, targets: &[MagnifyTarget]) -> Option<(ByIdentity<Problem>, ByIdentity<Magnified>)> {
        let (problem, of_targets) = self.job.latest_key()?;
        (of_targets == targets).then_some((problem.clone(), ByIdentity(self.job.latest()?.clone())))
    }
}

/// The part of the body to show for a place: its finest box, and a little round it.
pub(in crate::app) fn view_of(place: &Magnification) -> ViewRange {
    let at_a_corner = place.corner().and(place.snapshot().boxes.get(DEEPEST_AT_A_CORNER));
    let interior = at_a_corner.map_or(place.interior(), |magnified| magnified.interior);
    let region = &place.snapshot().problem.region;
    let shift = region.frame.wrapped(place.at, region.periodic) - place.at;
    let reach = interior.longer_side() * vector(0.9, 0.6);
    window_on(Rectangle::centred(interior.centre() + shift, reach))
}

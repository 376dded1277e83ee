//! The claims of the uncertainty, against closed forms, statics and finite elements.

mod features;
mod seeded;
mod singular_places;
mod statics;

use super::checked_answer::CheckedAnswer;
use crate::analysis::answer::Answer;
use crate::analysis::magnify::Magnified;
use crate::analysis::probes::section::Section;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::geometry::{Segment, Vector};
use crate::key::MagnifyTarget;
use crate::scenario::Scenario;
use crate::task::Task;
use crate::uncertain::{Reading, Uncertain};

/// All that `elastolab run` computes for a body.
struct Run {
    checked: CheckedAnswer,
    magnified: Magnified,
    snapshot: Snapshot,
}

impl Run {
    fn of(body: &Scenario) -> Self {
        let task = Task::default();
        let solution = Solution::steady(body, &task).unwrap();
        let magnified = match &body.magnify[..] {
            [] => Magnified::default(),
            targets => Magnified::of(&solution, targets, &task, &drop).unwrap(),
        };
        assert_eq!(magnified.failures, []);
        let snapshot = solution.snapshot.with_boxes(magnified.boxes());
        Self { checked: CheckedAnswer::of(&solution, &task).unwrap(), magnified, snapshot }
    }

    fn with_magnified_peak(mut body: Scenario) -> Self {
        body.magnify = vec![MagnifyTarget::Peak];
        Self::of(&body)
    }

    fn answer(&self) -> Answer<'_> {
        let solution = Some(&self.checked.solution);
        Answer { snapshot: &self.snapshot, solution, checked: Some(&self.checked), magnified: Some(&self.magnified) }
    }

    fn magnified_peak(&self) -> Option<Uncertain> {
        self.magnified.of_peak().unwrap().checked_peak()
    }

    fn cut(&self, from: impl Into<Vector>, to: impl Into<Vector>) -> [Reading; 6] {
        let line = Segment::new(from.into(), to.into());
        self.answer().of_section(line, &Section::of(&self.snapshot, line).unwrap())
    }
}

/// The claim covers the error, and is at most `widest` of the expected value.
#[track_caller]
fn assert_claim(found: impl Into<Option<Uncertain>>, expected: f64, widest: f64) {
    let found = found.into().unwrap();
    assert!((found.value - expected).abs() <= found.uncertainty, "{found:?} does not cover {expected}");
    assert!(found.uncertainty <= widest * expected.abs(), "{found:?} is too cautious");
}

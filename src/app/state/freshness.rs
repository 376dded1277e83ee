//! Whether a result belongs to the present scenario.
//!
//! Every result stores its inputs. All code that shows, exports, pins or quotes a result checks it here.

use std::time::Duration;

use super::State;
use super::analyses::theory::StabilityAssessment;
use super::background::freshness::Freshness;
use super::settings::Tab;
use super::solver::RunReport;

/// The things that are computed in the background.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Computation {
    Run,
    /// The run, with all its magnified boxes.
    Boxes,
    /// The stability verdict, with the relaxation times and the best Ẽ.
    Assessment,
    StabilityMap,
    StableRanges,
    Spectrum,
    Accuracy,
    Study,
    /// The pictures of the study's lattices.
    Strip,
    Sweep,
    SweepPictures,
    WaveTheory,
    Modes,
}

impl Computation {
    /// The numbers that are read from a run are not final until its boxes are.
    pub fn with_its_boxes(self) -> Self {
        if self == Self::Run { Self::Boxes } else { self }
    }
}

impl State {
    pub(in crate::app) fn freshness(&self, output: Computation) -> Freshness {
        let scenario = self.scenario();
        let is_on_its_tab = match output {
            Computation::Run | Computation::Boxes | Computation::Assessment | Computation::StabilityMap => true,
            Computation::StableRanges | Computation::Spectrum => self.followed_tab == Tab::Stability,
            Computation::Accuracy => self.followed_tab == Tab::Accuracy,
            Computation::Study | Computation::Strip => self.followed_tab == Tab::Convergence,
            Computation::Sweep | Computation::SweepPictures => self.followed_tab == Tab::Sweep,
            Computation::WaveTheory => self.followed_tab == self.layout.tab,
            Computation::Modes => self.followed_tab == Tab::Modes,
        };
        // The computations are told of an edit, or of a change of tab, only at the end of the frame.
        if !self.solver.has_been_given(scenario) || !is_on_its_tab {
            return Freshness::Pending(Duration::ZERO);
        }
        let theory = &self.theory;
        match output {
            Computation::Boxes if self.is_magnifying() => self.solver.freshness().max(Freshness::Incomplete),
            Computation::Run | Computation::Boxes => self.solver.freshness(),
            // The theory of the static scheme is not updated for a wave problem.
            Computation::Assessment
            | Computation::StabilityMap
            | Computation::StableRanges
            | Computation::Spectrum
            | Computation::Accuracy
                if scenario.is_dynamic() =>
            {
                Freshness::OutOfDate
            }
            Computation::Assessment => theory.assessment.freshness(),
            Computation::StabilityMap => theory.freshness_of_map(self.followed_tab),
            Computation::StableRanges => theory.stable_ranges.freshness(),
            Computation::Spectrum => theory.assessment.freshness().max(theory.spectrum.freshness()),
            Computation::Accuracy => theory.accuracy.freshness().max(theory.measured.freshness()),
            Computation::Study => self.study.freshness(),
            Computation::Sweep => self.sweep.freshness(),
            Computation::SweepPictures => self.sweep.freshness().max(self.sweep.pictures.freshness()),
            Computation::Modes => self.modes.freshness(scenario),
            Computation::Strip => self.study.freshness().max(self.study.strip.freshness()),
            Computation::WaveTheory => self.wave_theory.freshness(self.followed_tab),
        }
    }

    /// The report, if it is the complete result for the present scenario.
    pub(in crate::app) fn current_report(&self) -> Option<&RunReport> {
        if self.freshness(Computation::Run) == Freshness::Current { self.solver.report.as_deref() } else { None }
    }

    /// The stability assessment, if it is the complete result for the present scenario.
    pub(in crate::app) fn assessment(&self) -> Option<&StabilityAssessment> {
        let is_current = self.freshness(Computation::Assessment) == Freshness::Current;
        if is_current { self.theory.assessment.latest() } else { None }
    }
}

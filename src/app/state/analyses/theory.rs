//! What the theory says about the present parameters, kept up to date in the background.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use crate::analysis::convergence::study::error_along_e_tilde;
use crate::analysis::stability::maps::{AccuracyMap, ErrorConstant, StabilityMap};
use crate::analysis::stability::parameters::{MapParameter, MapRange, ParameterSet};
use crate::analysis::stability::trials::{self, StabilityTrial};
use crate::app::state::Waker;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::background::job::{ByIdentity, Job, ResultSender};
use crate::app::state::settings::{Tab, WindowLayout};
use crate::figure::Figure;
use crate::figure::plots::maps;
use crate::scenario::{ETilde, Scenario};
use crate::scheme::fourier::{WaveVector, wave_number};
use crate::scheme::optimum::{BestETilde, ETildeSearch};
use crate::scheme::stability::{FourierMode, SearchDepth, StabilityVerdict, VonNeumannAnalysis};
use crate::scheme::stable_range::StableRange;
use crate::scheme::{MaterialPoint, RelaxationTimes, SchemeSettings};
use crate::solver::{Ability, CollisionParameters, Problem};

/// A map is computed first with few cells, and then with many.
const MAP_CELLS: [usize; 2] = [40, 200];
/// The error along Ẽ is measured on a lattice of about this resolution at most.
const MEASURING_RESOLUTION: usize = 48;

#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct StabilityAssessment {
    /// `None` where the scheme has no valid relaxation times.
    pub found: Option<WorstModes>,
    pub best: Option<BestETilde>,
    pub nearest_stable: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct WorstModes {
    pub parameters: CollisionParameters,
    pub worst: FourierMode,
    pub on_lattice: FourierMode,
    pub longest_wave: WaveVector,
}

impl WorstModes {
    pub fn verdict(&self) -> StabilityVerdict {
        StabilityVerdict::of(self.worst, self.on_lattice)
    }
}

type MapJob = Job<(ParameterSet, MapRange), (Arc<StabilityMap>, Figure)>;

/// A test of the stability map by real runs.
pub(in crate::app) enum MapTest {
    Asked,
    Of(ByIdentity<StabilityMap>),
}

pub(in crate::app) struct StaticTheory {
    /// The latest edit was a point picked on a map, so the user wants to see what grows there.
    pub has_picked_a_point: bool,
    /// What the large maps show. The Accuracy tab has only the usual axes.
    pub region: MapRange,
    /// The wave whose eigenvalues are shown; `None` chooses the one that grows fastest, or else the longest.
    pub wave: Option<WaveVector>,
    pub assessment: Job<Scenario, StabilityAssessment>,
    pub stable_ranges: Job<ETildeSearch, Vec<StableRange>>,
    pub overview: MapJob,
    zoomed: MapJob,
    pub test: Option<MapTest>,
    trials: Job<ByIdentity<StabilityMap>, Vec<StabilityTrial>>,
    /// The waves, the eigenvalues, their moduli along the ray, and the eigenvalues close up.
    pub spectrum: Job<(RelaxationTimes, FourierMode, WaveVector), [Figure; 4]>,
    pub asymptotic_mode: Job<(ByIdentity<Problem>, bool), FourierMode>,
    pub accuracy: Job<(SchemeSettings, ErrorConstant, MapRange), Arc<AccuracyMap>>,
    pub measured: Job<Scenario, Vec<[f64; 2]>>,
}

fn compute_map(&(rest, region): &(ParameterSet, MapRange), results: &ResultSender<(Arc<StabilityMap>, Figure)>) {
    for map in MAP_CELLS.into_iter().map_while(|cells| StabilityMap::new(rest, region, cells, &results.task).ok()) {
        let figure = maps::stability(&map);
        results.send((Arc::new(map), figure));
    }
}

fn run_trials(map: &StabilityMap, results: &ResultSender<Vec<StabilityTrial>>) {
    let ended = Mutex::new(Vec::new());
    trials::scatter(map).into_iter().par_bridge().for_each(|spot| {
        if let Ok(trial) = StabilityTrial::run(map, spot, &results.task) {
            let mut ended = ended.lock().unwrap_or_else(PoisonError::into_inner);
            ended.push(trial);
            results.send(ended.clone());
        }
    });
}

fn assess(scenario: &Scenario, results: &ResultSender<StabilityAssessment>) {
    let best = scenario.best_e_tilde();
    let found = CollisionParameters::given(scenario, || best).ok().map(|parameters| {
        let stability = VonNeumannAnalysis::new(&parameters.rates);
        let nx = scenario.resolution();
        let ny = scenario.rows().unwrap_or(nx);
        WorstModes {
            parameters,
            worst: stability.worst(SearchDepth::Thorough),
            on_lattice: stability.on_lattice(nx, ny),
            longest_wave: [wave_number(1, nx.max(ny)), 0.0],
        }
    });
    let nearest_stable = match (found, scenario.lattice.e_tilde) {
        (Some(found), _) if !found.worst.grows() => None,
        (_, ETilde::Value(e_tilde)) => scenario.e_tilde_search().nearest_stable(e_tilde),
        _ => None,
    };
    results.send(StabilityAssessment { found, best, nearest_stable });
}

impl StaticTheory {
    pub fn new(waker: &Waker) -> Self {
        Self {
            has_picked_a_point: false,
            region: MapRange::WHOLE,
            wave: None,
            assessment: Job::new(waker),
            stable_ranges: Job::new(waker),
            overview: Job::new(waker),
            zoomed: Job::new(waker),
            test: None,
            trials: Job::new(waker),
            spectrum: Job::new(waker),
            asymptotic_mode: Job::new(waker),
            accuracy: Job::new(waker),
            measured: Job::new(waker),
        }
    }

    /// Keeps the results that are shown up to date, and stops the other jobs. `run` is the running problem, and whether
    /// it was perturbed.
    pub fn follow(&mut self, scenario: &Scenario, layout: &WindowLayout, run: Option<(&Arc<Problem>, bool)>) {
        if scenario.is_dynamic() {
            return self.stop();
        }
        self.assessment.request(scenario.without_annotations(), assess);
        self.overview.request((ParameterSet::of(scenario.scheme_settings()), MapRange::WHOLE), compute_map);
        if self.region.parameters.iter().any(|parameter| parameter.why_not(scenario.scheme_settings()).is_some()) {
            self.region = MapRange::WHOLE;
        }
        let region = self.region_on(layout.tab);
        let rest = self.setting(scenario).map(|setting| region.rest_of(setting));
        let has_a_map = matches!(layout.tab, Tab::Stability | Tab::Accuracy);
        if has_a_map
            && region != MapRange::WHOLE
            && let Some(rest) = rest
        {
            self.zoomed.request((rest, region), compute_map);
        } else {
            self.zoomed.stop();
        }
        self.follow_test(scenario);
        if layout.tab == Tab::Stability {
            self.stable_ranges
                .request(scenario.e_tilde_search(), |search, results| results.send(search.stable_ranges()));
            self.follow_stability(run);
        } else {
            self.stable_ranges.stop();
            self.spectrum.stop();
            self.asymptotic_mode.stop();
        }
        if layout.tab == Tab::Accuracy {
            self.follow_accuracy(scenario, layout.measure);
        } else {
            self.accuracy.stop();
            self.measured.stop();
        }
    }

    fn stop(&mut self) {
        self.test = None;
        self.assessment.stop();
        self.stable_ranges.stop();
        self.overview.stop();
        self.zoomed.stop();
        self.trials.stop();
        self.spectrum.stop();
        self.asymptotic_mode.stop();
        self.accuracy.stop();
        self.measured.stop();
    }

    pub fn region_on(&self, tab: Tab) -> MapRange {
        if tab == Tab::Stability || self.region.is_usual() { self.region } else { MapRange::WHOLE }
    }

    /// The best map there is for a region.
    pub fn map(&self, region: MapRange) -> Option<&(Arc<StabilityMap>, Figure)> {
        let zoomed = self.zoomed.latest().filter(|(map, _)| region != MapRange::WHOLE && map.region.covers(region));
        let outdated = self.zoomed.latest().filter(|(map, _)| map.region.parameters == region.parameters);
        zoomed.or(if region.is_usual() { self.overview.latest() } else { outdated })
    }

    pub fn freshness_of_map(&self, tab: Tab) -> Freshness {
        let is_zoomed = matches!(tab, Tab::Stability | Tab::Accuracy) && self.region_on(tab) != MapRange::WHOLE;
        if is_zoomed { self.zoomed.freshness() } else { self.overview.freshness() }
    }

    /// Whether a map has the present axes, and the present values of the other parameters.
    fn is_current(&self, map: &StabilityMap, scenario: &Scenario) -> bool {
        let present = self.setting(scenario).map(|setting| self.region.rest_of(setting));
        map.region.parameters == self.region.parameters && present == Some(self.region.rest_of(map.rest))
    }

    /// The test runs begin once the map is ready. Their dots stay until the map is out of date.
    fn follow_test(&mut self, scenario: &Scenario) {
        let is_outdated = |test: &MapTest| matches!(test, MapTest::Of(map) if !self.is_current(map, scenario));
        if self.test.as_ref().is_some_and(is_outdated) {
            self.test = None;
        }
        let best_map = self.map(self.region).map(|(map, _)| map);
        let ready = best_map.filter(|map| map.region == self.region && self.is_current(map, scenario));
        if let (Some(MapTest::Asked), Some(map)) = (&self.test, ready) {
            self.test = Some(MapTest::Of(ByIdentity(Arc::new(StabilityMap::clone(map)))));
        }
        match &self.test {
            Some(MapTest::Of(map)) => self.trials.request(map.clone(), |map, results| run_trials(map, results)),
            _ => self.trials.stop(),
        }
    }

    /// The runs that have ended so far, if the map is being tested.
    pub fn trials(&self) -> Option<&[StabilityTrial]> {
        match self.test.as_ref()? {
            MapTest::Asked => Some(&[]),
            MapTest::Of(map) => Some(self.trials.result_for(map).map_or(&[], Vec::as_slice)),
        }
    }

    pub fn is_testing(&self) -> bool {
        matches!(self.test, Some(MapTest::Asked)) || self.trials.task().is_some()
    }

    pub fn is_busy(&self) -> bool {
        let maps = [self.overview.task(), self.zoomed.task(), self.trials.task(), self.accuracy.task()];
        [
            self.assessment.task(),
            self.stable_ranges.task(),
            self.spectrum.task(),
            self.asymptotic_mode.task(),
            self.measured.task(),
        ]
        .iter()
        .chain(&maps)
        .any(Option::is_some)
    }

    pub fn finding(&self) -> Option<WorstModes> {
        self.assessment.latest()?.found
    }

    /// The scenario's point in the (Ẽ, ν) plane, as soon as Ẽ is known.
    pub fn point(&self, scenario: &Scenario) -> Option<MaterialPoint> {
        let e_tilde = match scenario.lattice.e_tilde {
            ETilde::Value(e_tilde) => e_tilde,
            ETilde::Auto => self.finding()?.parameters.point.e_tilde,
        };
        Some(MaterialPoint { e_tilde, nu: scenario.material.planar_nu() })
    }

    pub fn setting(&self, scenario: &Scenario) -> Option<ParameterSet> {
        Some(ParameterSet { scheme_settings: scenario.scheme_settings(), point: self.point(scenario)? })
    }

    pub fn shown_wave(&self) -> WaveVector {
        let usual = self.finding().map(|found| if found.worst.grows() { found.worst.k } else { found.longest_wave });
        self.wave.or(usual).unwrap_or_default()
    }

    fn follow_stability(&mut self, run: Option<(&Arc<Problem>, bool)>) {
        if let Some(found) = self.finding() {
            self.spectrum.request(
                (found.parameters.rates, found.worst, self.shown_wave()),
                |&(rates, worst, k), results| {
                    let stability = VonNeumannAnalysis::new(&rates);
                    results.send([
                        maps::waves(&stability, worst),
                        maps::eigenvalues(&stability, k),
                        maps::moduli_along_ray(&stability, k),
                        maps::eigenvalues_close_up(&stability, k),
                    ]);
                },
            );
        }
        if let Some((problem, disturbed)) = run {
            self.asymptotic_mode.request((ByIdentity(problem.clone()), disturbed), |(problem, disturbed), results| {
                if let Some(problem) = problem.as_static() {
                    results.send(problem.asymptotic_mode(*disturbed));
                }
            });
        }
    }

    fn follow_accuracy(&mut self, scenario: &Scenario, measure: ErrorConstant) {
        // The error constants are derived for the periodic scheme.
        let scheme_settings = SchemeSettings { walls: false, acceleration: 1.0, ..scenario.scheme_settings() };
        self.accuracy.request(
            (scheme_settings, measure, self.region_on(Tab::Accuracy)),
            |&(scheme_settings, measure, region), results| {
                results.send(Arc::new(AccuracyMap::new(&scheme_settings, measure, region, 220)));
            },
        );
        let resolution = scenario.resolution();
        let resolution = scenario.nearest_resolution(resolution.min(MEASURING_RESOLUTION)).unwrap_or(resolution);
        self.measured.request(
            scenario.without_annotations().with_e_tilde(1.0).with_acceleration(1.0).with_resolution(resolution),
            |scenario, results| {
                let points = if scenario.can(Ability::EstimateError) {
                    error_along_e_tilde(scenario, MapParameter::ETilde.range(), 70, &results.task)
                } else {
                    Ok(Vec::new())
                };
                if let Ok(points) = points {
                    results.send(points);
                }
            },
        );
    }
}

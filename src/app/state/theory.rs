//! What the theory says about the present parameters, kept up to date in the background.

use std::sync::Arc;

use super::job::{Job, Outlet};
use super::same::Same;
use super::settings::{Layout, Tab};
use crate::analysis::convergence::error_along_e_tilde;
use crate::analysis::plane::{AccuracyMap, MapRange, Measure, StabilityMap};
use crate::app::state::Waker;
use crate::figure::{Figure, maps};
use crate::scenario::{ETilde, Scenario};
use crate::scheme::fourier::Wave;
use crate::scheme::optimum::Best;
use crate::scheme::stability::{Mode, Search, Stability, Verdict};
use crate::scheme::{Point, Rates, Tuning};
use crate::solver::{Ability, Parameters, Problem};

/// A map comes first in few cells, and then in many.
const MAP_CELLS: [usize; 2] = [40, 200];
/// The error along Ẽ is measured on a lattice of about this resolution at most.
const MEASURING_RESOLUTION: usize = 48;

#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct Assessment {
    /// `None` where the scheme has no rates.
    pub found: Option<Finding>,
    pub best: Option<Best>,
    pub nearest_stable: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::app) struct Finding {
    pub parameters: Parameters,
    pub worst: Mode,
    pub on_lattice: Mode,
}

impl Finding {
    pub fn verdict(&self) -> Verdict {
        Verdict::of(self.worst, self.on_lattice)
    }
}

type MapJob = Job<(Tuning, MapRange), (Arc<StabilityMap>, Figure)>;

pub(in crate::app) struct Theory {
    /// The part of the plane that the large maps show.
    pub region: MapRange,
    /// The wave whose eigenvalues are shown; `None` follows the worst.
    pub wave: Option<Wave>,
    pub assessment: Job<Scenario, Assessment>,
    pub overview: MapJob,
    zoomed: MapJob,
    /// The waves, the eigenvalues, and their moduli along the ray.
    pub spectrum: Job<(Rates, Mode, Wave), [Figure; 3]>,
    pub ruling: Job<(Same<Problem>, bool), Mode>,
    pub accuracy: Job<(Tuning, Measure, MapRange), Arc<AccuracyMap>>,
    pub measured: Job<Scenario, Vec<[f64; 2]>>,
}

fn map_out(&(tuning, region): &(Tuning, MapRange), outlet: &Outlet<(Arc<StabilityMap>, Figure)>) {
    for map in MAP_CELLS.into_iter().map_while(|cells| StabilityMap::new(tuning, region, cells, &outlet.task).ok()) {
        let figure = maps::stability(&map);
        outlet.send((Arc::new(map), figure));
    }
}

fn assess(scenario: &Scenario, outlet: &Outlet<Assessment>) {
    let best = scenario.best_e_tilde();
    let found = Parameters::given(scenario, || best).ok().map(|parameters| {
        let stability = Stability::new(&parameters.rates);
        let nx = scenario.lattice.resolution;
        Finding {
            parameters,
            worst: stability.worst(Search::Thorough),
            on_lattice: stability.on_lattice(nx, scenario.rows().unwrap_or(nx)),
        }
    });
    let nearest_stable = match (found, scenario.lattice.e_tilde) {
        (Some(found), _) if !found.worst.grows() => None,
        (_, ETilde::Value(e_tilde)) => scenario.nu_line().nearest_stable(e_tilde),
        _ => None,
    };
    outlet.send(Assessment { found, best, nearest_stable });
}

impl Theory {
    pub fn new(waker: &Waker) -> Self {
        Self {
            region: MapRange::WHOLE,
            wave: None,
            assessment: Job::new(waker),
            overview: Job::new(waker),
            zoomed: Job::new(waker),
            spectrum: Job::new(waker),
            ruling: Job::new(waker),
            accuracy: Job::new(waker),
            measured: Job::new(waker),
        }
    }

    /// Keeps what is on show up to date, and stops the rest. `run` is the running problem, and whether it was
    /// perturbed.
    pub fn follow(&mut self, scenario: &Scenario, layout: &Layout, run: Option<(&Arc<Problem>, bool)>) {
        self.assessment.want(scenario.clone(), assess);
        self.overview.want((scenario.tuning(), MapRange::WHOLE), map_out);
        if matches!(layout.tab, Tab::Stability | Tab::Accuracy) && self.region != MapRange::WHOLE {
            self.zoomed.want((scenario.tuning(), self.region), map_out);
        } else {
            self.zoomed.rest();
        }
        if layout.tab == Tab::Stability {
            self.follow_stability(run);
        } else {
            self.spectrum.rest();
            self.ruling.rest();
        }
        if layout.tab == Tab::Accuracy {
            self.follow_accuracy(scenario, layout.measure);
        } else {
            self.accuracy.rest();
            self.measured.rest();
        }
    }

    /// The best map there is for the present region.
    pub fn map(&self) -> Option<&(Arc<StabilityMap>, Figure)> {
        let covers = |(map, _): &&(Arc<StabilityMap>, Figure)| {
            [(map.region.e_tilde, self.region.e_tilde), (map.region.nu, self.region.nu)]
                .iter()
                .all(|(has, needs)| has[0] <= needs[0] && has[1] >= needs[1])
        };
        self.zoomed.latest().filter(|_| self.region != MapRange::WHOLE).filter(covers).or(self.overview.latest())
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        let maps = [self.overview.task(), self.zoomed.task(), self.accuracy.task()];
        [self.assessment.task(), self.spectrum.task(), self.ruling.task(), self.measured.task()]
            .iter()
            .chain(&maps)
            .all(Option::is_none)
    }

    pub fn finding(&self) -> Option<Finding> {
        self.assessment.latest()?.found
    }

    /// Where the scenario lies in the plane, as soon as that is known.
    pub fn point(&self, scenario: &Scenario) -> Option<Point> {
        let e_tilde = match scenario.lattice.e_tilde {
            ETilde::Value(e_tilde) => e_tilde,
            ETilde::Auto => self.finding()?.parameters.point.e_tilde,
        };
        Some(Point { e_tilde, nu: scenario.material.planar_nu() })
    }

    pub fn shown_wave(&self) -> Wave {
        let worst = self.finding().filter(|found| found.worst.grows()).map(|found| found.worst.k);
        self.wave.or(worst).unwrap_or([0.8 * std::f64::consts::PI, 0.0])
    }

    fn follow_stability(&mut self, run: Option<(&Arc<Problem>, bool)>) {
        if let Some(found) = self.finding() {
            self.spectrum.want(
                (found.parameters.rates, found.worst, self.shown_wave()),
                |&(rates, worst, k), outlet| {
                    let stability = Stability::new(&rates);
                    outlet.send([
                        maps::waves(&stability, worst),
                        maps::eigenvalues(&stability, k),
                        maps::moduli_along_ray(&stability, k),
                    ]);
                },
            );
        }
        if let Some((problem, disturbed)) = run {
            self.ruling.want((Same(problem.clone()), disturbed), |(problem, disturbed), outlet| {
                outlet.send(problem.ruling_mode(*disturbed));
            });
        }
    }

    fn follow_accuracy(&mut self, scenario: &Scenario, measure: Measure) {
        // The constants belong to the periodic scheme.
        let tuning = Tuning { walls: false, ..scenario.tuning() };
        self.accuracy.want((tuning, measure, self.region), |&(tuning, measure, region), outlet| {
            outlet.send(Arc::new(AccuracyMap::new(&tuning, measure, region, 220)));
        });
        let resolution = scenario.lattice.resolution;
        let resolution = scenario.nearest_resolution(resolution.min(MEASURING_RESOLUTION)).unwrap_or(resolution);
        self.measured.want(scenario.clone().with_e_tilde(1.0).with_resolution(resolution), |scenario, outlet| {
            let points = if scenario.can(Ability::EstimateError) {
                error_along_e_tilde(scenario, MapRange::WHOLE.e_tilde, 70, &outlet.task)
            } else {
                Ok(Vec::new())
            };
            if let Ok(points) = points {
                outlet.send(points);
            }
        });
    }
}

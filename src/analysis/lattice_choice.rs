//! The choice of other lattices for a body: they must fit it, and not take too long to solve.
//!
//! The cost is estimated by a formula and not timed, so that every machine makes the same choice.

use crate::geometry::Region;
use crate::scenario::Scenario;
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::solver::{DirectCost, finest_for_waves, least_resolution};

/// The cost, in seconds, of a solve that is fast enough to repeat while the user drags.
pub(crate) const QUICK: f64 = 0.03;
/// A study of a body with walls begins with about this many nodes along the side of a square of its area.
const COARSEST_IN_A_STUDY: f64 = 32.0;
/// It begins at no less than this many times the least resolution, where errors follow no power law yet.
const ROOM_IN_A_STUDY: f64 = 1.5;
/// A study covers a smaller range of resolutions if its finest lattice would cost more seconds than this.
const MOST_FOR_A_STUDY: f64 = 6.0;

/// The node updates for the finest lattice in a study of waves. They take a few seconds.
const UPDATES_FOR_WAVES: f64 = 6e8;

pub(crate) struct LatticeChooser<'a> {
    scenario: &'a Scenario,
    direct: DirectCost,
    /// The height over the width.
    aspect: f64,
    /// The lowest resolution that has room for every feature.
    pub least: usize,
}

impl<'a> LatticeChooser<'a> {
    pub fn new(scenario: &'a Scenario, region: &Region) -> Self {
        let size = region.frame.size;
        let direct = DirectCost::of(scenario, region);
        Self { scenario, direct, aspect: size.y / size.x, least: least_resolution(scenario, region) }
    }

    /// The seconds of a direct solve.
    pub fn cost(&self, resolution: usize) -> f64 {
        self.direct.seconds(resolution)
    }

    /// Whether it is within the limit on memory, and costs at most this many seconds.
    pub fn is_within(&self, resolution: usize, cost: f64) -> bool {
        self.cost(resolution) <= cost && self.direct.has_room_for(resolution)
    }

    /// The finest resolution with at most this cost, whether or not the body fits it.
    pub fn finest_within(&self, cost: f64) -> usize {
        self.direct.finest_within(cost)
    }

    /// A lattice near the one that is `wanted`, which fits the body.
    pub fn near(&self, wanted: f64) -> Option<usize> {
        let wanted = (wanted.round() as usize).clamp(self.least.min(MAX_NODES_PER_SIDE), MAX_NODES_PER_SIDE);
        let near = self.scenario.nearest_whole_resolution(wanted).filter(|resolution| *resolution >= self.least);
        near.or_else(|| self.scenario.resolution_from(wanted.max(self.least)))
    }

    /// A coarser lattice than the scenario's for a quick preview, if it would save much time.
    pub fn draft(&self, cost: f64) -> Option<usize> {
        // A little above the least resolution, so that it still fits while the user drags a ligament narrower.
        let wanted = (self.finest_within(cost) as f64).max(1.05 * self.least as f64);
        let own_cost = self.cost(self.scenario.resolution());
        self.near(wanted).filter(|draft| self.cost(*draft) < 0.6 * own_cost)
    }

    /// Five lattices for a study.
    pub fn usual(&self) -> Vec<usize> {
        let wanted = if self.scenario.is_dynamic() {
            self.usual_for_waves()
        } else if self.scenario.has_walls() {
            self.usual_with_walls()
        } else {
            [20.0, 40.0, 60.0, 80.0, 100.0]
        };
        let mut chosen: Vec<usize> = Vec::new();
        for resolution in wanted.into_iter().filter_map(|wanted| self.near(wanted)) {
            // Few lattices fit some periodic rectangles, so two wanted resolutions can give the same one.
            let finer = match chosen.last() {
                Some(last) if *last >= resolution => self.scenario.resolution_from(last + 1),
                _ => Some(resolution),
            };
            chosen.extend(finer);
        }
        chosen
    }

    fn usual_for_waves(&self) -> [f64; 5] {
        let scenario = self.scenario;
        // An exact solution is evaluated in every step, and is smooth enough for coarse lattices.
        let (updates, most) =
            if scenario.exact.is_some() { (UPDATES_FOR_WAVES / 30.0, 160.0) } else { (UPDATES_FOR_WAVES, 640.0) };
        let finest_within = finest_for_waves(scenario, updates).min(most);
        let coarsest = (finest_within / 80.0).floor().max(1.0) * 20.0;
        [1.0, 1.5, 2.0, 3.0, 4.0].map(|factor| factor * coarsest.max(self.least as f64))
    }

    fn usual_with_walls(&self) -> [f64; 5] {
        let coarsest = (COARSEST_IN_A_STUDY / self.aspect.sqrt()).max(ROOM_IN_A_STUDY * self.least as f64);
        let finest = (self.finest_within(MOST_FOR_A_STUDY) as f64).max(1.6 * coarsest);
        if finest >= 4.0 * coarsest {
            return [1.0, 1.5, 2.0, 3.0, 4.0].map(|factor| factor * coarsest);
        }
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| coarsest * (finest / coarsest).powf(share))
    }
}

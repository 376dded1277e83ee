//! Chooses the lattice for `resolution = "auto"`: as coarse as the body's features allow, and no finer than a few
//! seconds can solve.
//!
//! The choice follows from the shapes and from an [estimate of the cost](DirectCost). No clock takes part, so every
//! computer makes the same one.

use super::body::clearance::least_resolution;
use super::statics::walls::DirectCost;
use super::waves::{finest_for_waves, resolutions_that_fit};
use crate::geometry::{Facet, Region};
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::scenario::{Resolution, Scenario, Wall};

/// The cells that a feature should have, for an answer within about a per cent.
const CELLS_ALONG_A_SQUARE_BODY: f64 = 72.0;
const CELLS_ACROSS_A_BEAM: f64 = 12.0;
const CELLS_PER_RADIUS: f64 = 12.0;
const CELLS_ALONG_A_SEGMENT: f64 = 6.0;
const CELLS_PER_RADIUS_OF_A_FORCE: f64 = 2.0;
/// Above this planar ν the errors of the scheme are several times as large.
const RUBBERY: f64 = 0.95;
const FINER_FOR_RUBBER: f64 = 2.0;
/// The thinnest ligament or layer gets this many times the cells that the walls need.
const ROOM: f64 = 2.5;

/// The estimated seconds for one solve. Checking it on other lattices takes about as long again.
const BUDGET: f64 = 2.0;
/// A body that no lattice within the budget can hold may take this long. Beyond that, the user must ask for it.
const MOST_FOR_THE_LEAST: f64 = 30.0;
/// Waves may take this many node updates.
const UPDATES_FOR_WAVES: f64 = 6e8;

impl Scenario {
    /// The scenario with its resolution chosen, if that is "auto". It must be valid.
    pub(crate) fn with_its_lattice(&self) -> Self {
        self.with_lattice_for(1.0)
    }

    /// The same, for work that costs as much as this many solves.
    pub(super) fn with_lattice_for(&self, solves: f64) -> Self {
        let mut scenario = self.clone();
        if let Resolution::Auto(_) = self.lattice.resolution {
            scenario.lattice.resolution = Resolution::Chosen(self.best_resolution(solves));
        }
        scenario
    }

    fn best_resolution(&self, solves: f64) -> usize {
        if !self.has_walls() {
            return self.nearest_resolution(Resolution::USUAL).unwrap_or(Resolution::USUAL);
        }
        let sketch = self.sketch();
        let cost = DirectCost::of(self, &sketch);
        let [affordable, bearable] = if self.is_dynamic() {
            [1.0, MOST_FOR_THE_LEAST / BUDGET]
                .map(|times| finest_for_waves(self, times * UPDATES_FOR_WAVES / self.growth_by_the_sponge()) as usize)
        } else {
            [BUDGET / solves, MOST_FOR_THE_LEAST].map(|seconds| cost.finest_within(seconds))
        };
        let mut least = least_resolution(&self.without_annotations(), &sketch);
        if least > affordable && !self.magnify.is_empty() {
            // The holes that are too small for this lattice are left to the magnified boxes.
            let coarse = self.clone().with_resolution(affordable);
            least = least_resolution(&coarse, &coarse.region());
        }
        // The lattice's own curves are a little different from the sketch.
        let least = least
            + usize::from(
                self.shapes().any(|(_, contour)| contour.shape.sketch().iter().any(|facet| !facet.is_straight())),
            );
        let wanted = (sketch.frame.size.x / self.wanted_spacing(&sketch)).max(ROOM * least as f64);
        let least = if least <= bearable { least } else { 0 };
        let wanted = (wanted.round() as usize).min(affordable).max(least).min(MAX_NODES_PER_SIDE);
        let fitting_the_walls = || {
            let near = resolutions_that_fit(self, &sketch).into_iter().filter(|n| n.abs_diff(wanted) <= wanted / 2);
            near.min_by_key(|n| n.abs_diff(wanted))
        };
        let fitting =
            self.is_dynamic().then(fitting_the_walls).flatten().or_else(|| self.nearest_whole_resolution(wanted));
        fitting.filter(|n| *n >= least).or_else(|| self.resolution_from(wanted)).or(fitting).unwrap_or(wanted)
    }

    /// The largest Δx that gives each feature its cells.
    fn wanted_spacing(&self, sketch: &Region) -> f64 {
        let is_rubbery = self.materials().iter().any(|material| material.planar_nu() > RUBBERY);
        let of_the_area =
            sketch.area().sqrt() / CELLS_ALONG_A_SQUARE_BODY / if is_rubbery { FINER_FOR_RUBBER } else { 1.0 };
        let thickness = 2.0 * sketch.area() / sketch.perimeter().abs();
        let of_the_body = [of_the_area, thickness / CELLS_ACROSS_A_BEAM];
        let pieces = if self.is_composite() { self.sketch_of_partition(sketch).pieces } else { Vec::new() };
        let facets = sketch.facets().iter().chain(pieces.iter().flat_map(|piece| piece.region.facets()));
        let of_curves = facets.filter_map(Facet::concave_radius).map(|radius| radius / CELLS_PER_RADIUS);
        let active = self.segments.iter().filter(|segment| segment.wall != Wall::Free);
        let of_segments = active.map(|segment| segment.line.length() / CELLS_ALONG_A_SEGMENT);
        let of_forces = self.forces.iter().map(|force| force.radius / CELLS_PER_RADIUS_OF_A_FORCE);
        of_the_body.into_iter().chain(of_curves).chain(of_segments).chain(of_forces).fold(f64::INFINITY, f64::min)
    }
}

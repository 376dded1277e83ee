//! The time and the memory of the direct route, and the limit on its memory.
//!
//! They are estimated from the body's shapes, without a clock, so that every computer makes the same choices by them.

use crate::error::{Error, Result};
use crate::geometry::Region;
use crate::remedy::Remedy;
use crate::scenario::Scenario;
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::solver::body::DiscreteBody;
use crate::solver::body::clearance::least_resolution;
use crate::solver::multifrontal::{Plan, Precision};

/// The memory that solving may take.
pub(crate) const MAX_BYTES: f64 = 3e9;
/// Above this the factors are kept in single precision.
const MOST_IN_DOUBLE: f64 = 1.5e9;
/// The estimate of the memory can be this many times too low.
const ERROR_OF_BYTES: f64 = 1.2;

/// An estimate this many times the limit needs no plan to confirm it.
const PLAINLY: f64 = 1.6;

/// The seconds on a modest laptop with two cores: for each node, for each cell along a wall, and for each node times the
/// cells across the body. The last is the elimination of the largest fronts.
const PER_NODE: f64 = 3e-6;
const PER_WALL_CELL: f64 = 1.2e-4;
const PER_NODE_AND_WIDTH: f64 = 2e-8;
/// The bytes of the factors in single precision, for each node and for each cell along a wall.
const FACTORS_PER_NODE: f64 = 1700.0;
const FACTORS_PER_WALL_CELL: f64 = 2.2e4;
/// A curved wall counts this many times, since no two of its boxes are alike.
const IF_CURVED: f64 = 2.2;
/// The bytes of the populations, the loads, the fields and the vectors of unknowns.
const BYTES_PER_NODE: f64 = 600.0;
/// The same for the walls, their elements, and what the allocator cannot give back of those.
const BYTES_PER_WALL_CELL: f64 = 1.5e4;
/// Each periodic direction widens the largest fronts by about this factor.
const IF_PERIODIC: f64 = 1.5;
/// A unit cell is set up and solved several times with the same factors.
const OF_A_CELL: f64 = 2.0;

/// Lengths are in units of the body's width.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DirectCost {
    solid_area: f64,
    frame_area: f64,
    /// A bond counts once for each side, and a curve for more than its length.
    wall_length: f64,
    /// The length of the cut that halves the body.
    width: f64,
    front_factor: f64,
    solves: f64,
}

impl DirectCost {
    pub fn of(scenario: &Scenario, region: &Region) -> Self {
        let size = region.frame.size;
        let wall_length = if scenario.is_composite() {
            scenario
                .sketch_of_partition(&scenario.sketch())
                .pieces
                .iter()
                .map(|piece| length_of_walls(&piece.region))
                .sum()
        } else {
            length_of_walls(region)
        };
        Self {
            solid_area: region.area() / size.x.powi(2),
            frame_area: size.y / size.x,
            wall_length: wall_length / size.x,
            width: region.area() / size.max_element() / size.x,
            front_factor: region
                .periodic
                .map(|is_periodic| if is_periodic { IF_PERIODIC } else { 1.0 })
                .iter()
                .product(),
            solves: if scenario.is_cell() { OF_A_CELL } else { 1.0 },
        }
    }

    pub fn seconds(&self, resolution: usize) -> f64 {
        let cells = resolution as f64;
        let nodes = self.solid_area * cells.powi(2);
        let fronts = PER_NODE_AND_WIDTH * self.front_factor.powi(2) * nodes * self.width * cells;
        fronts + self.solves * (PER_NODE * nodes + PER_WALL_CELL * self.wall_length * cells)
    }

    /// The least that will do. Where there is room, the factors take more.
    pub fn bytes(&self, resolution: usize) -> f64 {
        let cells = resolution as f64;
        let per_square_cell = FACTORS_PER_NODE * self.front_factor * self.solid_area + BYTES_PER_NODE * self.frame_area;
        per_square_cell * cells.powi(2) + (FACTORS_PER_WALL_CELL + BYTES_PER_WALL_CELL) * self.wall_length * cells
    }

    /// Whether a lattice is surely within the limit on memory.
    pub fn has_room_for(&self, resolution: usize) -> bool {
        ERROR_OF_BYTES * self.bytes(resolution) <= MAX_BYTES
    }

    /// The finest resolution with room, and with at most this cost, whether or not the body fits it.
    pub fn finest_within(&self, seconds: f64) -> usize {
        let is_within = |resolution: &usize| self.seconds(*resolution) <= seconds && self.has_room_for(*resolution);
        (1..=MAX_NODES_PER_SIDE).take_while(is_within).last().unwrap_or(1)
    }
}

fn length_of_walls(region: &Region) -> f64 {
    region.walls().map(|(_, facet)| facet.line.length() * if facet.is_straight() { 1.0 } else { IF_CURVED }).sum()
}

impl Scenario {
    /// Refuses at once what is plainly too large to solve directly. Setting such a body up can take a minute.
    pub(crate) fn check_direct_route(&self) -> Result<()> {
        self.validate()?;
        if !self.has_walls() {
            return Ok(());
        }
        let region = self.sketch();
        let bytes = DirectCost::of(self, &region).bytes(self.resolution());
        if bytes > PLAINLY * MAX_BYTES { Err(too_large(self, &region, bytes)) } else { Ok(()) }
    }
}

/// The best precision that there is room for. The plan knows the memory of the factors before any of it is taken.
pub(super) fn precision_for(body: &DiscreteBody, plan: &Plan) -> Result<Precision> {
    let walls: f64 = body.homogeneous_parts().map(|part| length_of_walls(&part.region)).sum();
    let beside_the_factors = BYTES_PER_NODE * body.grid.nodes() as f64 + BYTES_PER_WALL_CELL * walls / body.grid.dx;
    let bytes = |precision| plan.bytes(precision) + beside_the_factors;
    match [Precision::Double, Precision::Single].map(bytes) {
        [double, _] if double <= MOST_IN_DOUBLE => Ok(Precision::Double),
        [_, single] if single <= MAX_BYTES => Ok(Precision::Single),
        [_, single] => Err(too_large(&body.scenario, &body.region, single)),
    }
}

fn too_large(scenario: &Scenario, region: &Region, bytes: f64) -> Error {
    // The memory grows at least in proportion to the resolution.
    let by_proportion = (scenario.resolution() as f64 * MAX_BYTES / bytes) as usize;
    let by_estimate = DirectCost::of(scenario, region).finest_within(f64::INFINITY);
    let finest = if by_estimate < scenario.resolution() { by_estimate } else { by_proportion };
    let least = least_resolution(scenario, region);
    let fitting = (least..=finest).rev().find(|resolution| scenario.rows_at(*resolution).is_some());
    let remedy = match fitting {
        Some(resolution) => format!("Use a resolution up to {resolution}, or take the steps"),
        None => format!("The body needs a resolution of {least} or more, which is past that limit too: take the steps"),
    };
    let message =
        format!("with these walls the direct route would need {:.1} GB, and its limit is 3 GB. {remedy}", bytes / 1e9);
    Error::input(message).with_remedy(fitting.map(Remedy::Resolution))
}

//! The boundary conditions of the static scheme.
//!
//! The kernel steps the whole lattice as if it were periodic and solid. The [`wall_step`] then overwrites each
//! population that came from the void, so nothing in the void ever reaches the body. It uses the bounce-back [`rules`],
//! which do not conserve force. So the [`balance`] adds a balancing force, called a *push*, to the nodes near the
//! walls.
//!
//! Begin with [`rules`] and [`wall_step`]. [`set_up`] builds the walls, [`stepping`] is their fast form for a run, and
//! [`direct`] finds the steady state without stepping. [`pins`] come on top of both. A [`composite`] is several
//! bodies with walls, which [`bonds`] join.

mod balance;
mod bonds;
mod composite;
mod direct;
mod lines_of_action;
mod link_rule;
mod load_totals;
mod near_nodes;
mod pins;
mod reactions;
mod rigid_motion;
mod rules;
mod set_up;
mod sites;
mod stepping;
mod supports;
mod tractions;
mod wall_step;

pub(super) use composite::{BondedStepper, Composite, Subdomain};
pub(super) use direct::{Accuracy, WalledBody};
pub(crate) use direct::{DirectCost, FactorisationCache, MAX_BYTES};
pub(super) use pins::PinDirection;
pub(crate) use reactions::{Reaction, Reactions, Resultant};
pub(super) use rigid_motion::FreeMotions;
pub(super) use stepping::sweep::WallStepper;

use self::load_totals::LoadTotals;
use self::pins::{PinStiffness, Pins};
use self::wall_step::{WallScratch, WallStep};
use super::bulk::Bulk;
use super::populations::{PopulationIndex, StaticLattice};
use crate::error::Result;
use crate::geometry::{Axis, Vector};
use crate::scheme::collision::{Populations, velocity};
use crate::solver::body::cut_links::CutLink;
use crate::solver::body::raster::WallPiece;
use crate::solver::lattice::grid::stride;
use crate::stress::Stress;
use faer::Col;
use std::collections::HashMap;

#[derive(Debug)]
pub(crate) struct StaticWalls {
    wall_step: WallStep,
    pins: Pins,
    /// The exact solution does not meet the condition of some wall.
    pub contradicts_exact: bool,
    pub(super) free_motions: FreeMotions,
    /// The pieces of wall that prescribe a displacement, each with the axes along which it does.
    supports: Vec<(WallPiece, [bool; 2])>,
    /// The links that cross a bond, each with the number of its rule.
    bonded_links: Vec<(usize, CutLink)>,
    loads: LoadTotals,
}

impl StaticWalls {
    /// The size of what the walls impose, as a population.
    pub fn largest_constant(&self) -> f64 {
        let sent = self.wall_step.rules.iter().map(|rule| rule.constant.abs());
        let pushed = self.wall_step.sites.iter().map(|site| site.push(site.load).length());
        sent.chain(pushed).fold(0.0, f64::max)
    }

    /// What the walls add to ∫ σ dA, beyond the sum over the links between solid nodes. In cells.
    pub(super) fn stress_integral(&self, stress_at: impl Fn(usize) -> Stress) -> Stress {
        let at_sites: Vec<Stress> = self.wall_step.sites.iter().map(|site| stress_at(site.node)).collect();
        self.wall_step.balance.stress_integral(&at_sites)
    }

    /// Fills the void nodes as a step before the first would have, since the displacement rule reads them.
    pub fn initialise_void(&self, lattice: &mut StaticLattice) {
        for rule in &self.wall_step.rules {
            if let Some((bounce_back, _)) = rule.bounce_back {
                lattice.set(bounce_back, lattice.get(PopulationIndex { q: bounce_back.q, ..rule.target }));
            }
        }
    }

    pub fn stepper(&self, bulk: &Bulk, lattice: &StaticLattice) -> WallStepper {
        WallStepper::new(&self.wall_step, self.pins.clone(), bulk, lattice)
    }

    /// The populations that a place will have after the next step.
    pub fn preview(&self, bulk: &Bulk, lattice: &StaticLattice, place: [usize; 2]) -> Populations {
        let mut scratch = WallScratch::default();
        self.evaluate(lattice, &mut scratch);
        let mut arrived = self.next_without_pins(bulk, lattice, &scratch, place);
        let forces = PinStiffness::of([&self.pins]).forces([self.next_pin_means(bulk, lattice, &scratch)]);
        for (index, added) in self.pins.added_by(&forces).filter(|(index, _)| [index.x, index.y] == place) {
            arrived[index.q] += added;
        }
        arrived
    }

    /// `scratch` holds the walls as they are [evaluated](Self::evaluate) on this lattice.
    fn next_without_pins(
        &self,
        bulk: &Bulk,
        lattice: &StaticLattice,
        scratch: &WallScratch,
        place: [usize; 2],
    ) -> Populations {
        let mut arrived = lattice.streamed_to(place, &bulk.parameters.rates);
        for (rule, value) in self.wall_step.rules.iter().zip(&scratch.incoming) {
            if [rule.target.x, rule.target.y] == place {
                arrived[rule.target.q] = *value;
            }
        }
        let push = self.pushes(scratch).find(|(site, _)| site.place == place).map_or(Vector::ZERO, |(_, push)| push);
        let added = self.wall_step.as_populations(push);
        let mut next: Populations = std::array::from_fn(|q| arrived[q] + added[q]);
        for (site, link) in self.wall_step.relaxed_links().filter(|(_, link)| [link.x, link.y] == place) {
            next[link.q] = self.wall_step.relaxed(site, link.q, next[link.q], scratch);
        }
        next
    }

    /// The [means](Pins::means) that the pins would have after the next step, without their own forces.
    fn next_pin_means(&self, bulk: &Bulk, lattice: &StaticLattice, scratch: &WallScratch) -> Col<f64> {
        let sites =
            self.pins.constraints.iter().flat_map(|pin| &pin.shares).map(|(site, _)| self.wall_step.sites[*site]);
        let next: HashMap<_, _> =
            sites.map(|site| (site.place, self.next_without_pins(bulk, lattice, scratch, site.place))).collect();
        self.pins.means(|index| next[&[index.x, index.y]][index.q])
    }

    /// Refuses pins that the lattice cannot tell apart.
    pub(super) fn check_pins(&self, bulk: &Bulk) -> Result<()> {
        PinStiffness::of([&self.pins]).check(&bulk.scenario)
    }

    /// The `change` of u in the last step is computed from what has arrived at each node's neighbours. This subtracts
    /// the pushes, which were added there afterwards.
    pub fn subtract_pushes(&self, bulk: &Bulk, stepper: &WallStepper, change: &mut [Vec<f64>; 2]) {
        let node_at = bulk.solid_nodes();
        for (node, push) in
            stepper.last_pushes(&self.wall_step).into_iter().filter_map(|(place, push)| Some((node_at(place)?, push)))
        {
            for (q, added) in self.wall_step.as_populations(push).into_iter().enumerate() {
                let Some(sender) = bulk.nodes().at(bulk.grid.index(node) - stride(q)) else { continue };
                for axis in Axis::BOTH {
                    change[axis][sender] += velocity(q)[axis] * added;
                }
            }
        }
    }

    /// The same for under-relaxation, which has kept some populations from arriving as they were sent.
    pub fn subtract_relaxation(
        &self,
        bulk: &Bulk,
        stepper: &WallStepper,
        lattice: &StaticLattice,
        change: &mut [Vec<f64>; 2],
    ) {
        let WallStep { relaxation, relaxed_streams, .. } = &self.wall_step;
        let node_at = bulk.solid_nodes();
        for (link, before) in relaxed_streams.iter().zip(stepper.streams_before_last_step(&self.wall_step)) {
            let Some(sender) = node_at(link.neighbour) else { continue };
            let held_back = (1.0 - relaxation) / relaxation * (before - lattice.get(link.target));
            for axis in Axis::BOTH {
                change[axis][sender] += velocity(link.target.q)[axis] * held_back;
            }
        }
    }

    fn evaluate(&self, lattice: &StaticLattice, scratch: &mut WallScratch) {
        self.wall_step.apply_rules(lattice, scratch);
        self.wall_step.find_missing_forces(scratch);
    }

    /// Completes a periodic step, but for the pins. `scratch` holds the walls as they were evaluated before it.
    fn complete_step(&self, scratch: &WallScratch, lattice: &mut StaticLattice) {
        for (rule, incoming) in self.wall_step.rules.iter().zip(&scratch.incoming) {
            lattice.set(rule.target, *incoming);
        }
        for (site, push) in self.pushes(scratch) {
            let [x, y] = site.place;
            for (q, added) in self.wall_step.as_populations(push).into_iter().enumerate() {
                let index = PopulationIndex { x, y, q };
                lattice.set(index, lattice.get(index) + added);
            }
        }
        for (site, link) in self.wall_step.relaxed_links() {
            lattice.set(link, self.wall_step.relaxed(site, link.q, lattice.get(link), scratch));
        }
    }

    fn pushes<'a>(&'a self, scratch: &'a WallScratch) -> impl Iterator<Item = (&'a wall_step::WallSite, Vector)> {
        let pushed = self.wall_step.sites.iter().zip(&scratch.missing).filter(|(site, _)| site.is_pushed != [false; 2]);
        pushed.map(|(site, missing)| (site, site.push(*missing)))
    }
}

#[cfg(test)]
mod tests;

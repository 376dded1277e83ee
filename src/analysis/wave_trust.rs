//! How far to trust waves that have no exact solution: the same run, on two other lattices.
//!
//! Smooth waves converge with the second order, and those of sudden loads with about the first. The two lattices tell
//! which it is. A staircase scatters too much for that, and is given the first.

use serde::Serialize;

use super::lattices::Lattices;
use super::own_reference::at_nodes_of;
use super::snapshot::Snapshot;
use crate::error::{Error, Result};
use crate::notice::Notice;
use crate::number::per_cent;
use crate::scenario::{Remedy, Scenario, Waves};
use crate::solver::{Fields, Halt, Problem, Simulation, Sizes};
use crate::task::Task;

/// Beyond these the user is warned.
const POOR_DISPLACEMENT: f64 = 0.1;
const POOR_STRESS: f64 = 0.3;

/// The estimate is widened by this factor.
const MARGIN: f64 = 1.25;

/// The other lattices, as multiples of this one. The first two that fit the body are used.
const OTHERS: [f64; 4] = [0.7, 0.5, 1.4, 2.0];

/// A stress below this share of what the displacement could cause is measured against that share.
const LEAST_STRESS: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct WaveTrust {
    /// At the worst node, relative to the largest displacement.
    pub u: f64,
    /// In the root mean square, relative to that of the stress.
    pub stress_l2: f64,
    /// Of the nearest of the other lattices.
    pub resolution: usize,
}

impl WaveTrust {
    /// Whether a run that nobody has disturbed needs this check, and can have it.
    pub fn is_for(snapshot: &Snapshot) -> bool {
        let problem = &snapshot.problem;
        let has_moved = snapshot.fields.time().is_some_and(|time| time > 0.0) && !problem.is_idle();
        has_moved && !problem.heads_for_reference() && !problem.is_unstable()
    }

    pub fn of(snapshot: &Snapshot, task: &Task) -> Result<Self> {
        let Snapshot { problem, fields, .. } = snapshot;
        let mut scenario = problem.scenario.clone();
        scenario.waves = scenario.waves.map(|waves| Waves { duration: fields.time(), ..waves });
        scenario.run.max_steps = None;

        let lattices = Lattices::new(&problem.scenario, &problem.region);
        let own = problem.grid.nx as f64;
        let mut wanted: Vec<usize> = OTHERS.into_iter().filter_map(|share| lattices.near(share * own)).collect();
        wanted.retain(|other| (*other as f64 / own).ln().abs() > 0.2);
        wanted.dedup();
        let runs = wanted.into_iter().filter_map(|other| run(&scenario.clone().with_resolution(other), task).ok());
        let witnesses: Vec<Witness> = runs.take(2).map(|other| Witness::of(&other, fields)).collect();
        task.check()?;
        let nearest = witnesses
            .first()
            .ok_or_else(|| Error::failed("no other lattice can be run, so these waves are unchecked"))?;

        let order = match &witnesses[..] {
            [first, second] if !problem.has_staircase() => observed_order(first, second),
            _ => 1.0,
        };
        let error = |difference: fn(&Witness) -> f64| {
            MARGIN * witnesses.iter().map(|witness| difference(witness) / witness.growth(order)).fold(0.0, f64::max)
        };
        let longest = fields.nodes().all().map(|node| fields.values(node).u.length()).fold(f64::MIN_POSITIVE, f64::max);
        let stress = fields.rms().stress.max(LEAST_STRESS * problem.stress_for(longest));
        Ok(Self {
            u: error(|witness| witness.largest.u) / longest,
            stress_l2: error(|witness| witness.rms.stress) / stress,
            resolution: nearest.resolution,
        })
    }

    pub fn is_poor(&self) -> bool {
        !(self.u <= POOR_DISPLACEMENT && self.stress_l2 <= POOR_STRESS)
    }

    pub fn notice(&self, scenario: &Scenario) -> Option<Notice> {
        let text = format!(
            "These waves are too short for this lattice over this time: the displacement is uncertain by {}, and the \
             stress by {}. Raise the resolution, let the loads rise more gently, or shorten the run.",
            per_cent(self.u, 1),
            per_cent(self.stress_l2, 1)
        );
        let finer = scenario.resolution_from(2 * scenario.lattice.resolution).map(Remedy::Resolution);
        self.is_poor().then(|| Notice::new(text).offering(finer))
    }
}

/// How another lattice differs from this one.
struct Witness {
    resolution: usize,
    /// Its spacing over this one's.
    coarseness: f64,
    rms: Sizes,
    largest: Sizes,
}

impl Witness {
    fn of(other: &Fields, own: &Fields) -> Self {
        let [coarse, fine] = if other.grid.nx < own.grid.nx { [other, own] } else { [own, other] };
        let (rms, largest) = coarse.distance(&at_nodes_of(coarse, fine));
        Self { resolution: other.grid.nx, coarseness: other.grid.dx / own.grid.dx, rms, largest }
    }

    /// The difference over this lattice's error, if errors have this order.
    fn growth(&self, order: f64) -> f64 {
        (self.coarseness.powf(order) - 1.0).abs()
    }
}

/// From 1 to 2: the highest that neither the displacement nor the stress speaks against.
fn observed_order(first: &Witness, second: &Witness) -> f64 {
    let [near, far] = if first.coarseness < second.coarseness { [first, second] } else { [second, first] };
    let measured = (far.rms.u / near.rms.u).min(far.rms.stress / near.rms.stress);
    let mut orders = (10..=20).rev().map(|tenths| f64::from(tenths) / 10.0);
    orders.find(|order| far.growth(*order) / near.growth(*order) <= measured).unwrap_or(1.0)
}

fn run(scenario: &Scenario, task: &Task) -> Result<Fields> {
    let mut simulation = Simulation::start(Problem::new(scenario, task)?.into());
    simulation.run_to_the_end(task)?;
    if simulation.halt() == Some(Halt::Finished) {
        Ok(simulation.fields())
    } else {
        Err(Error::failed("it has not finished"))
    }
}

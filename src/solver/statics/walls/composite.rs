//! A body of several materials: subdomains with walls, and the [bonds](super::bonds) between them.

use super::StaticWalls;
use super::bonds::BondTerms;
use super::load_totals::LoadTotals;
use super::pins::{PinDirection, PinStiffness};
use super::reactions::{ReactionSums, Reactions};
use super::rigid_motion::FreeMotions;
use super::wall_step::{LoadTerms, WallScratch, WallSite};
use crate::error::Result;
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::solver::body::DiscreteBody;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::StaticLattice;

/// In each step, the displacement that a softer side is held at moves this share of the way to that of the stiffer
/// side. Without this under-relaxation, two materials of like stiffness blow up. The steady state is the same.
const FOLLOWING: f64 = 0.1;
/// An imbalance below this share of the loads is round-off.
const ROUND_OFF: f64 = 1e-14;

/// A connected piece of one material, in its own lattice units.
#[derive(Debug)]
pub(crate) struct Subdomain {
    pub bulk: Bulk,
    pub walls: StaticWalls,
}

impl Subdomain {
    pub(super) fn sites(&self) -> &[WallSite] {
        &self.walls.wall_step.sites
    }
}

#[derive(Debug)]
pub(crate) struct Composite {
    /// The softest first.
    pub subdomains: Vec<Subdomain>,
    pub(super) bonds: Vec<BondTerms>,
    /// Those of the whole body.
    pub free_motions: FreeMotions,
    /// As the scenario gives them.
    loads: LoadTotals,
}

impl Composite {
    /// `build` makes the subdomains, with a further force on each node of the body.
    ///
    /// The small imbalance of the discrete loads would make a free body drift, and its subdomains at unlike speeds.
    /// So it is removed by the inertial forces of a rigid acceleration, which engineers call inertia relief.
    pub fn new(
        body: &DiscreteBody,
        mut build: impl FnMut(&dyn Fn(usize) -> Vector) -> Result<Vec<Subdomain>>,
    ) -> Result<Self> {
        let conditions = body.conditions();
        let free_motions =
            FreeMotions::new(body.nodes(), &body.region, &conditions, &PinDirection::all(&body.region, &conditions));
        let mut subdomains = build(&|_| Vector::ZERO)?;
        let loads = subdomains.iter().fold(LoadTotals::default(), |sum, subdomain| sum.plus(subdomain.walls.loads));
        if free_motions.is_driven_by(&loads.applied, ROUND_OFF * (loads.gross + loads.restraint)) {
            let mass = |node: usize| body.material_of(node).density();
            let acceleration = free_motions.caused_by(&loads.applied, body.nodes(), mass);
            subdomains = build(&|node| -mass(node) * acceleration(body.grid.position(node)))?;
        }
        let bonds = BondTerms::of_all(&mut subdomains)?;
        let composite = Self { subdomains, bonds, free_motions, loads };
        composite.pin_stiffness().check(&body.scenario)?;
        Ok(composite)
    }

    fn pin_stiffness(&self) -> PinStiffness {
        PinStiffness::of(self.subdomains.iter().map(|subdomain| &subdomain.walls.pins))
    }

    /// Refuses loads that would drive a free motion. Returns a note if there is such a motion.
    pub fn check_balance(&self) -> Result<Option<Notice>> {
        self.loads.check_balance(&self.free_motions)
    }

    /// For each subdomain, the displacement of its stiffer neighbours on the links that they hold.
    fn displacements(&self, scratches: &[WallScratch]) -> Vec<Vec<Vector>> {
        self.bonds.iter().map(|bonds| bonds.displacements(&self.subdomains, scratches, LoadTerms::With)).collect()
    }

    /// Adds the bonds to the rules that have been applied, and finds the missing forces and the true stress.
    fn couple(&self, displacements: &[Vec<Vector>], scratches: &mut [WallScratch]) {
        let mut received: Vec<_> =
            self.subdomains.iter().map(|subdomain| vec![Vector::ZERO; subdomain.sites().len()]).collect();
        // Forces pass only from softer to stiffer, so one pass in this order is enough.
        for (own, (subdomain, bonds)) in self.subdomains.iter().zip(&self.bonds).enumerate() {
            let Subdomain { bulk, walls } = subdomain;
            bonds.add_to_rules(own, &displacements[own], &self.subdomains, scratches);
            let scratch = &mut scratches[own];
            walls.wall_step.find_missing_forces(scratch);
            walls.wall_step.subtract_eigenstress(bulk, scratch);
            let unit = bulk.stress_unit();
            scratch.missing.iter_mut().zip(&received[own]).for_each(|(missing, force)| *missing += unit * *force);
            bonds.hand_over(subdomain, scratch, &mut received);
        }
    }

    fn scratches(&self) -> Vec<WallScratch> {
        self.subdomains.iter().map(|_| WallScratch::default()).collect()
    }

    fn apply_rules(&self, lattices: &[StaticLattice], scratches: &mut [WallScratch]) {
        for ((subdomain, lattice), scratch) in self.subdomains.iter().zip(lattices).zip(scratches) {
            subdomain.walls.wall_step.apply_rules(lattice, scratch);
        }
    }

    pub fn reactions(&self, body: &DiscreteBody, lattices: &[StaticLattice]) -> Reactions {
        let mut scratches = self.scratches();
        self.apply_rules(lattices, &mut scratches);
        self.couple(&self.displacements(&scratches), &mut scratches);
        let parts = || self.subdomains.iter().zip(&scratches);
        let means = parts()
            .zip(lattices)
            .map(|((part, scratch), lattice)| part.walls.next_pin_means(&part.bulk, lattice, scratch));
        let pin_forces = self.pin_stiffness().forces(means);
        let mut sums = ReactionSums::default();
        for (Subdomain { bulk, walls }, scratch) in parts() {
            sums.add(bulk, walls, scratch, &pin_forces);
        }
        sums.into_reactions(body)
    }
}

/// What stepping keeps for a composite.
pub(crate) struct BondedStepper {
    scratches: Vec<WallScratch>,
    /// The [displacements](Composite::displacements) that the softer sides are held at.
    followed: Vec<Vec<Vector>>,
    pin_stiffness: PinStiffness,
}

impl BondedStepper {
    pub fn new(composite: &Composite, lattices: &[StaticLattice]) -> Self {
        let mut scratches = composite.scratches();
        composite.apply_rules(lattices, &mut scratches);
        Self { followed: composite.displacements(&scratches), scratches, pin_stiffness: composite.pin_stiffness() }
    }

    pub fn step(&mut self, composite: &Composite, lattices: &mut [StaticLattice]) {
        composite.apply_rules(lattices, &mut self.scratches);
        let present = composite.displacements(&self.scratches);
        for (followed, present) in self.followed.iter_mut().flatten().zip(present.into_iter().flatten()) {
            *followed += FOLLOWING * (present - *followed);
        }
        composite.couple(&self.followed, &mut self.scratches);
        for ((Subdomain { bulk, walls }, lattice), scratch) in
            composite.subdomains.iter().zip(&mut *lattices).zip(&self.scratches)
        {
            lattice.advance(&bulk.parameters.rates, 1);
            walls.complete_step(scratch, lattice);
        }
        let pins = || composite.subdomains.iter().map(|subdomain| &subdomain.walls.pins);
        let means = pins().zip(&*lattices).map(|(pins, lattice)| pins.means(|index| lattice.get(index)));
        let forces = self.pin_stiffness.forces(means);
        pins().zip(lattices).for_each(|(pins, lattice)| pins.exert(&forces, lattice));
    }
}

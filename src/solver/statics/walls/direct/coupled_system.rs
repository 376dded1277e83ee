//! The capacitance systems of all subdomains, joined by their bonds. One GMRES solves them together.
//!
//! The preconditioner is a Dirichlet–Neumann sweep. It solves the stiffest subdomain as if nothing pulled on it, and
//! each softer one held at the displacement found so far. So it needs only the factors of each subdomain alone, and is
//! the better the more the materials differ.
//!
//! A stiff subdomain may float in softer ones. Solved alone, it drifts under any net force. The preconditioner turns
//! that drift into the rigid displacement which a spring would allow. The true equations have no drift.

use std::ops::Range;

use faer::Col;

use super::capacitance_system::{CapacitanceSystem, RightHandSide};
use super::factorisation_cache::{Factorisation, FactorisationCache};
use super::iteration::{self, Accuracy, HomogeneousSystem, PreconditionedSystem};
use super::memory;
use crate::error::Result;
use crate::solver::body::DiscreteBody;
use crate::solver::statics::walls::composite::{Composite, Subdomain};
use crate::solver::statics::walls::rigid_motion::RigidMotion;
use crate::solver::statics::walls::wall_step::{LoadTerms, WallScratch};
use crate::task::Task;

struct CoupledSystem<'a> {
    composite: &'a Composite,
    blocks: Vec<Block<'a>>,
    scratches: Vec<WallScratch>,
}

/// The unknowns and the equations of one subdomain.
struct Block<'a> {
    system: HomogeneousSystem<'a>,
    range: Range<usize>,
    /// Its stiffness over the largest. Both are multiplied by it, so that all residuals are forces in the same units.
    weight: f64,
    /// For each of its free motions, the unknowns that take the place of a drift at unit speed.
    sprung: Vec<Col<f64>>,
}

impl Composite {
    /// The steady populations on the lattice of each subdomain.
    pub(in crate::solver::statics) fn steady(
        &self,
        body: &DiscreteBody,
        cache: &mut FactorisationCache,
        accuracy: Accuracy,
        task: &Task,
    ) -> Result<Vec<[Vec<f64>; 8]>> {
        let entries = self.subdomains.iter().map(|subdomain| (subdomain.walls.wall_step.rules.len() as f64).powi(2));
        memory::check_links(&body.scenario, &body.region, entries.sum::<f64>().sqrt())?;
        cache.factorisation = None;
        cache.of_subdomains.resize_with(self.subdomains.len(), FactorisationCache::default);
        let least_unit =
            self.subdomains.iter().map(|subdomain| subdomain.bulk.stress_unit()).fold(f64::INFINITY, f64::min);
        let mut blocks: Vec<Block> = Vec::new();
        for (subdomain, cache) in self.subdomains.iter().zip(&mut cache.of_subdomains) {
            let Subdomain { bulk, walls } = subdomain;
            let Factorisation { periodic_solver, preconditioner, .. } = walls.prepare(bulk, cache, task)?;
            let equations = CapacitanceSystem::new(walls, bulk, periodic_solver, RightHandSide::AllLoads);
            let mut system = HomogeneousSystem { equations, preconditioner };
            let first = blocks.last().map_or(0, |block| block.range.end);
            let motions = walls.free_motions.motions.iter().enumerate();
            let sprung = motions
                .map(|(number, motion)| self.travel(subdomain, *motion) * unit_motion(&mut system, number))
                .collect();
            blocks.push(Block {
                range: first..first + system.size(),
                system,
                weight: least_unit / bulk.stress_unit(),
                sprung,
            });
        }
        let mut system = CoupledSystem { composite: self, blocks, scratches: self.scratches() };
        iteration::solve(&mut system, &mut cache.earlier, accuracy, task)?;
        let planes = |(block, subdomain): (&Block, &Subdomain)| {
            block.system.equations.population_planes(subdomain.bulk.lattice_shape())
        };
        Ok(system.blocks.iter().zip(&self.subdomains).map(planes).collect())
    }

    /// Roughly how far the softer neighbours let a subdomain move, under the force that makes it drift at unit speed.
    /// They act like a layer in shear, a quarter as thick as the subdomain is wide. For a disc that turns, that is exact.
    fn travel(&self, Subdomain { bulk, .. }: &Subdomain, motion: RigidMotion) -> f64 {
        let force: f64 = bulk.nodes().all().map(|node| motion.at(bulk.grid.position(node)).length_squared()).sum();
        let thickness = bulk.region.mean_width() / 4.0;
        let springs = bulk.region.walls().filter_map(|(wall, facet)| {
            let softer = &self.subdomains[bulk.bond(wall)?.other].bulk;
            let modulus = softer.parameters.rates.mu * bulk.stress_unit() / softer.stress_unit();
            Some(modulus * facet.line.length() / thickness * motion.at(facet.line.middle()).length_squared())
        });
        let stiffness: f64 = springs.sum();
        if stiffness > 0.0 { force / stiffness } else { 0.0 }
    }
}

/// The unknowns of a unit amount of a free motion: they meet all equations but its gauge.
fn unit_motion(system: &mut HomogeneousSystem, motion: usize) -> Col<f64> {
    let drifts = system.equations.drift_range();
    let mut wanted = Col::zeros(system.size());
    wanted[drifts.start + motion] = system.equations.gauge_of_unit(motion);
    let mut unknowns = system.guess(&wanted);
    // The factors have single precision, and a stiff material would magnify their error.
    let residual = wanted - system.defects(&unknowns, LoadTerms::Without);
    unknowns += system.guess(&residual);
    unknowns.subrows_mut(drifts.start, drifts.len()).fill(0.0);
    unknowns
}

impl Block<'_> {
    /// Its part of a vector of the whole system, in its own units.
    fn part_of(&self, all: &Col<f64>) -> Vec<f64> {
        self.range.clone().map(|row| all[row] / self.weight).collect()
    }

    fn guess(&mut self, residual: Vec<f64>) -> Vec<f64> {
        let mut guess = self.system.guess(&Col::from_iter(residual));
        for (row, unknowns) in self.system.equations.drift_range().zip(&self.sprung) {
            let speed = std::mem::take(&mut guess[row]);
            guess += speed * unknowns;
        }
        guess.iter().copied().collect()
    }
}

impl CoupledSystem<'_> {
    fn joined(&self, parts: impl IntoIterator<Item = Vec<f64>>) -> Col<f64> {
        let weighted =
            self.blocks.iter().zip(parts).flat_map(|(block, part)| part.into_iter().map(|value| block.weight * value));
        weighted.collect()
    }

    /// Each block has applied its rules to its `unknowns`.
    fn coupled_defects(&mut self, unknowns: &[Vec<f64>], loads: LoadTerms) -> Col<f64> {
        let displacements = self.composite.displacements(&self.scratches, loads);
        self.composite.couple(&displacements, loads, &mut self.scratches);
        let blocks = self.blocks.iter().zip(unknowns).zip(&self.scratches);
        self.joined(blocks.map(|((block, unknowns), scratch)| {
            let mut defects = block.system.equations.defects_from(unknowns, loads, scratch);
            // The bonds fix the rigid motion, and not the gauges.
            defects[block.system.equations.drift_range()].fill(0.0);
            defects
        }))
    }
}

impl PreconditionedSystem for CoupledSystem<'_> {
    fn size(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.range.end)
    }

    fn defects(&mut self, unknowns: &Col<f64>, loads: LoadTerms) -> Col<f64> {
        let parts: Vec<Vec<f64>> = self.blocks.iter().map(|block| block.part_of(unknowns)).collect();
        for ((block, part), scratch) in self.blocks.iter_mut().zip(&parts).zip(&mut self.scratches) {
            block.system.equations.apply_rules(part, loads, scratch);
        }
        self.coupled_defects(&parts, loads)
    }

    fn precondition(&mut self, residual: &Col<f64>) -> [Col<f64>; 2] {
        let Composite { subdomains, bonds, .. } = self.composite;
        let mut guesses = vec![Vec::new(); self.blocks.len()];
        for (own, block) in self.blocks.iter_mut().enumerate().rev() {
            let mut wanted = block.part_of(residual);
            for (link, u) in
                bonds[own].held.iter().zip(bonds[own].displacements(subdomains, &self.scratches, LoadTerms::Without))
            {
                wanted[link.rule] += link.gain.dot(u);
            }
            guesses[own] = block.guess(wanted);
            block.system.equations.apply_rules(&guesses[own], LoadTerms::Without, &mut self.scratches[own]);
        }
        let image = self.coupled_defects(&guesses, LoadTerms::Without);
        [self.joined(guesses), image]
    }

    /// An eigenstress that is the same on both sides of a bond loads it with nothing.
    fn gross_loads(&self) -> f64 {
        let of_block = |(block, Subdomain { bulk, .. }): (&Block, &Subdomain)| {
            block.weight * bulk.eigenstress.size() * (block.range.len() as f64).sqrt()
        };
        self.blocks.iter().zip(&self.composite.subdomains).map(of_block).fold(0.0, f64::max)
    }

    fn contrast(&self) -> f64 {
        self.blocks.iter().map(|block| block.weight.recip()).fold(1.0, f64::max)
    }
}

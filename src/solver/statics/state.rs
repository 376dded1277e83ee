//! The populations of a static problem: one lattice, or one for each subdomain.

use pulp::Arch;

use super::assembly::Boundary;
use super::populations::{StaticLattice, StaticNode};
use super::problem::StaticProblem;
use super::walls::{BondedStepper, Reactions, WallStepper};
use crate::solver::lattice::fields::{self, Fields};
use crate::solver::perturbation::Perturbation;

pub(super) struct StaticState {
    /// In the order of [`Assembly::parts`](super::assembly::Assembly::parts).
    lattices: Vec<StaticLattice>,
    /// For a body with walls, once it has stepped.
    stepper: Option<WallStepper>,
    /// The same for a composite.
    bonded: Option<BondedStepper>,
    /// The fields of a composite before its last step.
    before: Option<Fields>,
}

impl StaticState {
    pub fn at_start(problem: &StaticProblem, arch: Arch) -> Self {
        let lattices = problem.parts().into_iter().map(|(bulk, walls)| {
            let initial =
                |node: usize| problem.initial_at(if problem.phases.is_some() { bulk.node_in_body(node) } else { node });
            StaticLattice::at_rest(bulk, walls, initial, arch)
        });
        Self { lattices: lattices.collect(), stepper: None, bonded: None, before: None }
    }

    /// That of a body of one material.
    pub fn lattice(&self) -> &StaticLattice {
        &self.lattices[0]
    }

    pub fn lattice_mut(&mut self) -> &mut StaticLattice {
        &mut self.lattices[0]
    }

    /// Switches to other parameters or loads, keeping the present displacement and strain. Both have one material.
    pub fn change_parameters(&mut self, old: &StaticProblem, new: &StaticProblem) {
        self.stepper = None;
        self.lattices[0].change_parameters(&old.parameters.rates, new);
    }

    pub fn advance(&mut self, problem: &StaticProblem, steps: u64) {
        match &problem.boundary {
            Boundary::Periodic => self.lattices[0].advance(&problem.parameters.rates, steps),
            Boundary::Walls(walls) => {
                let stepper = self.stepper.get_or_insert_with(|| walls.stepper(problem, &self.lattices[0]));
                stepper.advance(&mut self.lattices[0], steps);
            }
            Boundary::Bonded(composite) => {
                for step in 1..=steps {
                    if step == steps {
                        self.before = Some(self.fields(problem));
                    }
                    let stepper = self.bonded.get_or_insert_with(|| BondedStepper::new(composite, &self.lattices));
                    stepper.step(composite, &mut self.lattices);
                }
            }
        }
    }

    /// Replaces the populations of each lattice.
    pub fn set(&mut self, populations: &[[Vec<f64>; 8]]) {
        self.bonded = None;
        for (lattice, planes) in self.lattices.iter_mut().zip(populations) {
            let width = lattice.width();
            lattice.update(|[x, y], node| StaticNode { f: std::array::from_fn(|q| planes[q][y * width + x]), ..node });
        }
    }

    pub fn fields(&self, problem: &StaticProblem) -> Fields {
        let parts = self.lattices.iter().zip(problem.parts());
        problem.fields_from(parts.map(|(lattice, (bulk, _))| lattice.field_planes(bulk)).collect())
    }

    /// The root mean square of the change of u in the step that was just taken.
    pub fn last_change(&self, problem: &StaticProblem) -> f64 {
        match &self.before {
            Some(before) => self.fields(problem).distance(before).0.u,
            None => self.lattices[0].last_change(problem, self.stepper.as_ref()),
        }
    }

    /// The largest Σ|f| at a node of the body; infinite if one is not a number.
    pub fn largest_population(&self, problem: &StaticProblem) -> f64 {
        let parts = self.lattices.iter().zip(problem.parts());
        parts.map(|(lattice, (bulk, _))| lattice.largest_population(bulk)).fold(0.0, f64::max)
    }

    /// Whether [`Self::largest_population`] is above a `ceiling`.
    pub fn exceeds(&self, problem: &StaticProblem, ceiling: f64) -> bool {
        self.lattices.iter().zip(problem.parts()).any(|(lattice, (bulk, _))| lattice.exceeds(bulk, ceiling))
    }

    pub fn perturb(&mut self, problem: &StaticProblem, kind: Perturbation, seed: u64) {
        let present = fields::largest(&self.fields(problem).planes[..2]);
        self.lattices.iter_mut().for_each(|lattice| lattice.perturb(problem, present, kind, seed));
    }

    /// `None` for a body without walls.
    pub fn reactions(&self, problem: &StaticProblem) -> Option<Reactions> {
        match &problem.boundary {
            Boundary::Periodic => None,
            Boundary::Walls(walls) => Some(walls.reactions(problem, &self.lattices[0])),
            Boundary::Bonded(composite) => Some(composite.reactions(problem, &self.lattices)),
        }
    }
}

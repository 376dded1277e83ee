//! The engine of statics: eight populations at each node, which relax towards equilibrium in pseudo-time.

use super::direct;
use super::engine::{Engine, Jump, Leap};
use super::fields::Fields;
use super::grid::Grid;
use super::halt::Halt;
use super::lattice::{Lattice, Node};
use super::observe::Inspection;
use super::prepare::Perturbation;
use super::problem::Problem;
use super::transient::Transient;
use super::walls::{Statics, Stepper, Workings};
use super::watch::{LARGEST_POPULATION, Watch};
use crate::error::{Error, Result};
use crate::task::Task;

pub(super) struct Relaxation {
    lattice: Lattice,
    watch: Watch,
    /// For a body with walls, once it has stepped.
    stepper: Option<Stepper>,
    /// The living waves, for as long as only leaps have changed the lattice.
    transient: Option<Transient>,
}

impl Relaxation {
    pub fn at_start(problem: &Problem) -> Self {
        let lattice = Lattice::at_start(problem, pulp::Arch::new());
        let watch = Watch::new(problem, &lattice, 0);
        Self { lattice, watch, stepper: None, transient: None }
    }

    pub fn step_limit(&self) -> u64 {
        self.watch.limit
    }
}

impl Engine for Relaxation {
    fn advance(&mut self, problem: &Problem, steps: u64) {
        self.transient = None;
        match &problem.walls {
            Some(walls) => {
                let stepper = self.stepper.get_or_insert_with(|| walls.stepper(problem, &self.lattice));
                stepper.advance(&mut self.lattice, steps);
            }
            None => self.lattice.advance(&problem.parameters.rates, steps),
        }
    }

    fn fields(&self, problem: &Problem) -> Fields {
        self.lattice.fields(problem)
    }

    fn fields_near(&self, problem: &Problem, coarse: Grid) -> Option<Fields> {
        problem.walls.is_none().then(|| self.lattice.fields_near(problem, coarse))
    }

    fn last_change(&self, problem: &Problem) -> Option<f64> {
        Some(self.lattice.last_change(problem, self.stepper.as_ref()))
    }

    fn steps_to_next_check(&self, _: &Problem, step: u64) -> u64 {
        self.watch.steps_to_next_check(step)
    }

    fn check(&mut self, problem: &Problem, step: u64) -> Option<Halt> {
        self.watch.check(problem, &self.lattice, self.stepper.as_ref(), step)
    }

    fn restart_checks(&mut self, problem: &Problem, step: u64) -> u64 {
        self.transient = None;
        self.watch = Watch::new(problem, &self.lattice, step);
        self.step_limit()
    }

    fn jump(&mut self, problem: &Problem, step: Option<u64>, workings: &mut Workings, task: &Task) -> Result<Jump> {
        let planes = match (&problem.walls, step) {
            (None, _) => direct::populations(problem, step, task)?,
            (Some(walls), None) => walls.steady(problem, workings, task)?,
            (Some(_), Some(_)) => {
                return Err(Error::input(
                    "going directly to a step needs a periodic body. With walls, take the steps, or go directly to \
                     the steady state",
                ));
            }
        };
        let ceiling = if step.is_some() { self.watch.ceiling } else { LARGEST_POPULATION };
        if !planes.iter().flatten().all(|f| f.abs() <= ceiling) {
            return Ok(Jump::TooLarge);
        }
        let [width, _] = problem.lattice_shape();
        self.lattice.update(|[x, y], node| Node { f: std::array::from_fn(|q| planes[q][y * width + x]), ..node });
        Ok(Jump::Arrived)
    }

    fn leap(&mut self, problem: &Problem, step: u64, most: u64) -> Option<Leap> {
        if problem.walls.is_some() {
            return None;
        }
        let steps = most.min(self.watch.longest_leap(problem, step));
        let real_steps = u64::from(self.transient.is_none());
        let transient = self.transient.get_or_insert_with(|| Transient::of_next_step(&mut self.lattice, problem));
        transient.leap(&mut self.lattice, steps - real_steps);
        Some(Leap { steps, halt: self.watch.check_after_leap(problem, &self.lattice, step + steps) })
    }

    fn retune(&mut self, old: &Problem, new: &Problem) {
        self.stepper = None;
        self.lattice.retune(&old.parameters.rates, new);
    }

    fn perturb(&mut self, problem: &Problem, kind: Perturbation, seed: u64) {
        self.lattice.perturb(problem, kind, seed);
    }

    fn statics(&self, problem: &Problem) -> Option<Statics> {
        problem.walls.as_ref().map(|walls| walls.statics(problem, &self.lattice))
    }

    fn inspect(&self, problem: &Problem, node: usize) -> Option<Inspection> {
        self.lattice.inspect(problem, node)
    }
}

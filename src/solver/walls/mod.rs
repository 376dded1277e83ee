//! Bodies with edges and holes.
//!
//! The kernel steps the whole lattice as if it were periodic and solid. A separate pass then overwrites each
//! population that came from the void, so nothing in the void ever reaches the body.

mod body;
mod clearance;
mod dense;
mod outline;
mod pass;
mod rigid;
mod rules;
mod steady;
mod values;

pub(super) use body::Body;
pub(crate) use outline::{Outline, Spot};
pub(crate) use values::WallValues;

use self::pass::Pass;
pub(super) use self::pass::Scratch;
use self::rigid::Rigid;
use self::rules::Rule;
use super::lattice::{Lattice, Link};
use super::problem::Problem;
use crate::error::Result;
use crate::scheme::Rates;

#[derive(Debug)]
pub(super) struct Walls {
    rules: Vec<Rule>,
    pass: Pass,
    /// Present when no wall holds the body.
    pub rigid: Option<Rigid>,
    /// The key of a wall that the exact solution does not satisfy.
    pub unmet: Option<String>,
}

impl Walls {
    pub fn new(problem: &Problem, body: &Body) -> Result<Self> {
        let (cuts, values) = (body.cuts(), WallValues::of(&problem.scenario));
        let spots: Vec<Spot> = cuts.iter().map(|cut| cut.spot).collect();
        let prescribed = values.at(&spots)?;
        let unmet = values.unmet(&spots, &prescribed, problem.error_scale());
        let rules: Vec<Rule> =
            cuts.iter().zip(prescribed).map(|(cut, value)| Rule::new(problem, body, cut, value)).collect();
        let rigid = (!cuts.iter().any(|cut| cut.holds)).then(|| Rigid::new(problem));
        if let Some(rigid) = &rigid {
            rigid.check_balance(problem, &values, &cuts)?;
        }
        Ok(Self { pass: Pass::new(&rules), rules, rigid, unmet })
    }

    /// The size of what the walls impose, as a population.
    pub fn largest_constant(&self) -> f64 {
        self.rules.iter().fold(0.0, |largest, rule| rule.constant.abs().max(largest))
    }

    /// Invents the step before the first, which the rule for a prescribed displacement looks back to.
    pub fn prime(&self, lattice: &mut Lattice) {
        for rule in &self.rules {
            if let Some(echo) = rule.echo {
                lattice.set(echo, lattice.get(Link { q: echo.q, ..rule.target }));
            }
        }
    }

    /// What a wall will send along a link in the next step, if one cuts it.
    pub fn incoming(&self, lattice: &Lattice, link: Link) -> Option<f64> {
        self.rules
            .iter()
            .find(|rule| rule.target == link)
            .map(|rule| rule.constant + rule.apply(|link| lattice.get(link)))
    }

    /// `scratch` is kept by the caller, so that a step allocates nothing.
    pub fn advance(&self, lattice: &mut Lattice, rates: &Rates, steps: u64, scratch: &mut Scratch) {
        let mut run = || {
            for _ in 0..steps {
                self.pass.gather(&self.rules, lattice, scratch);
                lattice.advance(rates, 1);
                for (rule, value) in self.rules.iter().zip(&scratch.incoming) {
                    lattice.set(rule.target, *value);
                }
            }
        };
        if steps > 1 { rayon::scope(|_| run()) } else { run() }
    }
}

#[cfg(test)]
mod tests;

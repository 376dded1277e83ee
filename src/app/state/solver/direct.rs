//! Solves bodies with walls directly for their steady state, quickly enough to follow a drag.
//!
//! A draft is shown until the pointer stops moving. While only loads change, the draft is a less accurate solve that
//! reuses the factorisation. While the shape changes, the draft is on a coarser lattice.

use super::run::Run;
use crate::analysis::lattice_choice::{LatticeChooser, QUICK};
use crate::error::Result;
use crate::geometry::Vector;
use crate::scenario::{Scenario, Wall};
use crate::solver::{FactorisationCache, Simulation, SolveMethod};
use crate::task::Task;

/// A solve with an estimated cost above `LONG_WAIT` gets a draft even when nothing is dragged. That draft may cost
/// `STILL_DRAFT`.
const LONG_WAIT: f64 = 0.6;
const STILL_DRAFT: f64 = 0.15;
/// With a cached factorisation, a lattice of up to this many nodes is solved fast enough to follow a drag.
const MOST_NODES_TO_FOLLOW: f64 = 150.0 * 150.0;

#[derive(Default)]
pub(super) struct DirectSolver {
    full: FactorisationCache,
    coarse: FactorisationCache,
    /// The scenario that `full` was factorised for, without its loads.
    factorised: Option<Scenario>,
}

impl DirectSolver {
    /// The resolution of the draft, if one should come first.
    pub fn draft_for(&self, scenario: &Scenario, is_dragged: bool) -> Option<usize> {
        scenario.validate().ok()?;
        let scenario = &scenario.with_its_lattice();
        let resolution = scenario.resolution();
        let nodes = scenario.rectangle().area() / scenario.spacing().powi(2);
        if nodes <= MOST_NODES_TO_FOLLOW && self.factorised == Some(unloaded(scenario)) {
            return is_dragged.then_some(resolution);
        }
        let lattices = LatticeChooser::new(scenario, &scenario.region());
        let cost =
            if is_dragged { Some(QUICK) } else { (lattices.cost(resolution) > LONG_WAIT).then_some(STILL_DRAFT) };
        lattices.draft(cost?)
    }

    pub fn solve(&mut self, scenario: &Scenario, draft: Option<usize>, probes: &[Vector], task: &Task) -> Result<Run> {
        scenario.validate()?;
        let full = scenario.with_its_lattice();
        let is_coarse = draft.is_some_and(|resolution| resolution != full.resolution());
        let on_lattice = draft.map_or(full, |resolution| scenario.clone().with_resolution(resolution));
        let cache = if is_coarse { &mut self.coarse } else { &mut self.full };
        cache.is_draft = draft.is_some();
        let solved = Simulation::solved_with(&on_lattice, SolveMethod::Direct, cache, task);
        if !is_coarse && solved.is_ok() {
            self.factorised = Some(unloaded(scenario));
        } else if !self.full.has_factors() {
            self.factorised = None;
        }
        let mut run = Run::of(solved?, probes);
        run.is_draft = draft.is_some();
        Ok(run)
    }
}

/// The scenario without its loads. If this is equal for two scenarios, they usually have the same matrix.
fn unloaded(scenario: &Scenario) -> Scenario {
    let mut body = Scenario {
        material: scenario.material,
        domain: scenario.domain.clone(),
        lattice: scenario.lattice,
        holes: scenario.holes.clone(),
        regions: scenario.regions.clone(),
        outline: scenario.outline.clone(),
        segments: scenario.segments.iter().filter(|segment| segment.wall.is_support()).cloned().collect(),
        ..Scenario::default()
    };
    let loaded: Vec<_> = body.walls().filter(|(_, wall)| !wall.is_support()).map(|(key, _)| key).collect();
    for key in loaded {
        if let Some(wall) = body.wall_mut(key) {
            *wall = Wall::Free;
        }
    }
    body
}

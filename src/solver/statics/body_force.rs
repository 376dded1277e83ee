//! The load per area that the lattice receives: the scenario's formula, and its forces.

use crate::error::Result;
use crate::geometry::{Axis, Region};
use crate::notice::Notice;
use crate::scenario::formula::Formula;
use crate::scenario::{Scenario, WallRules};
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields;
use crate::solver::lattice::grid::SolidNodes;
use crate::solver::loads::elasticity::Elasticity;
use crate::solver::loads::forces;
use crate::solver::loads::narrow_loads::{self, NarrowLoad};
use crate::solver::loads::quadrature::SAMPLED_BEND;
use crate::solver::loads::rough_load::{self, IntegratedLoad};
use crate::solver::loads::sample::{LOAD, sample};
use crate::task::Task;

/// In a periodic body, a load without jumps is integrated only if its values at the nodes miss its total by this share
/// of its size.
const MISSED_TOTAL: f64 = 0.01;
/// It is also integrated if the nodes find less than this share of its size, as when two spikes cancel.
const LEAST_FOUND: f64 = 0.5;

pub(super) struct StaticBodyForce {
    /// In the scenario's units.
    pub planes: [Vec<f64>; 2],
    /// See [`NodalLoads::sampled`](super::assembly::NodalLoads::sampled).
    pub sampled: Option<[Vec<f64>; 2]>,
    /// The formula was integrated, not sampled.
    pub is_integrated: bool,
    /// The spikes of the formula.
    pub narrow: Vec<NarrowLoad>,
    pub notices: Vec<Notice>,
}

impl StaticBodyForce {
    /// `correction` is Δx² (D1, D2, D3), for the improved scheme.
    pub fn new(
        body: &DiscreteBody,
        elasticity: &mut Elasticity,
        correction: Option<[f64; 3]>,
        task: &Task,
    ) -> Result<Self> {
        let DiscreteBody { scenario, region, .. } = body;
        let nodes = body.nodes();
        let mut notices = Vec::new();
        let integrated = integrate_if_needed(scenario, elasticity, nodes, region, task)?;
        if integrated.as_ref().is_some_and(|integrated| integrated.check.is_doubtful()) {
            notices.push(Notice::new(
                "The load varies too wildly for its total to be found, so the results are only a guide. Look for a \
                 division by zero, or for very short waves.",
            ));
        }
        let is_integrated = integrated.is_some();
        let narrow =
            integrated.iter().flat_map(|integrated| narrow_loads::in_body(scenario, integrated, nodes)).collect();
        let depends_on_the_material = scenario.exact.is_some() || scenario.load.iter().any(Formula::uses_density);
        let is_by_material = depends_on_the_material && body.phases.is_some();
        let mut planes = match integrated {
            Some(_) if is_by_material => integrated_by_subdomain(body, task)?,
            Some(integrated) => integrated.planes,
            None if is_by_material => body.by_phase(|material, nodes| {
                at_nodes(scenario, &mut Elasticity::in_material(scenario, material), nodes, correction, task)
            })?,
            None => at_nodes(scenario, elasticity, nodes, correction, task)?,
        };
        let sampled = (scenario.has_walls() && !is_integrated).then(|| planes.clone());
        notices.extend(forces::add(&mut planes, scenario, correction.unwrap_or_default(), nodes, task)?);
        Ok(Self { planes, sampled, is_integrated, narrow, notices })
    }
}

/// Each subdomain integrates the load in its own material.
fn integrated_by_subdomain(body: &DiscreteBody, task: &Task) -> Result<[Vec<f64>; 2]> {
    let mut planes: [Vec<f64>; 2] = body.grid.planes();
    for part in &body.subdomains {
        let own = rough_load::integrate(&Elasticity::new(&part.scenario).load(), part.nodes(), &part.region, task)?;
        for (plane, own) in planes.iter_mut().zip(own.planes) {
            part.nodes().all().for_each(|node| plane[part.node_in_body(node)] += own[node]);
        }
    }
    Ok(planes)
}

fn at_nodes(
    scenario: &Scenario,
    elasticity: &mut Elasticity,
    nodes: SolidNodes,
    correction: Option<[f64; 3]>,
    task: &Task,
) -> Result<[Vec<f64>; 2]> {
    let program = match correction {
        Some(d) => elasticity.corrected_load(d),
        None => elasticity.load(),
    };
    let labels = match (&scenario.exact, correction) {
        (Some(_), _) => [("exact", "the load that follows from it"); 2],
        (None, Some(_)) => LOAD.map(|(key, _)| (key, "the formula or a second derivative of the load")),
        (None, None) => LOAD,
    };
    sample(&program, labels, nodes, task)
}

fn integrate_if_needed(
    scenario: &Scenario,
    elasticity: &Elasticity,
    nodes: SolidNodes,
    region: &Region,
    task: &Task,
) -> Result<Option<IntegratedLoad>> {
    let program = elasticity.load();
    let is_published = scenario.has_walls() && scenario.lattice.walls == WallRules::Plain;
    let can_jump = scenario.load.iter().any(Formula::can_jump);
    // A manufactured load is smooth, and the published rules sample theirs.
    let is_sampled = scenario.exact.is_some() || (is_published && !can_jump);
    if is_sampled || !rough_load::is_rough(&program, region, nodes.grid.dx, SAMPLED_BEND) {
        return Ok(None);
    }
    if can_jump {
        return rough_load::integrate(&program, nodes, region, task).map(Some);
    }
    // A formula that is not finite at a node is refused, however it is integrated.
    let sampled = sample(&program, LOAD, nodes, task)?;
    let integrated = rough_load::integrate(&program, nodes, region, task);
    if scenario.has_walls() {
        return integrated.map(Some);
    }
    // The paper's scheme samples the load at the nodes. The integral replaces that only if sampling loses load.
    task.check()?;
    Ok(integrated.ok().filter(|integrated| loses_load(&sampled, &integrated.planes)))
}

fn loses_load(sampled: &[Vec<f64>; 2], integrated: &[Vec<f64>; 2]) -> bool {
    let size = |[x, y]: &[Vec<f64>; 2]| x.iter().zip(y).map(|(x, y)| x.hypot(*y)).sum::<f64>() / x.len() as f64;
    let missed = |axis: Axis| (fields::mean(&sampled[axis]) - fields::mean(&integrated[axis])).abs();
    missed(Axis::X).hypot(missed(Axis::Y)) > MISSED_TOTAL * size(integrated)
        || size(sampled) < LEAST_FOUND * size(integrated)
}

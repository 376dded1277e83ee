//! The capacitance system: the equations that the walls add to a periodic steady state.
//!
//! | unknowns | equations |
//! |---|---|
//! | a correction for each cut link | its rule holds |
//! | a uniform displacement | no net force acts on the periodic lattice |
//! | a speed for each free motion | the links have none of that motion |
//! | a force for each direction that a pin holds | its mean displacement is zero |
//! | a push (balancing force) for each site | it equals the missing force W − P |

use faer::Col;
use rayon::prelude::*;

use super::dense::SquareMatrix;
use super::periodic_solver::{PeriodicSolver, PopulationField};
use super::rule_rows::{COLUMNS_AT_ONCE, GreensFunction, RuleRows, neighbourhood};
use crate::error::Result;
use crate::geometry::{Vector, vector};
use crate::scheme::collision::{Populations, opposite, velocity};
use crate::solver::lattice::rows::CacheLine;
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::PopulationIndex;
use crate::solver::statics::walls::StaticWalls;
use crate::solver::statics::walls::pins::PinConstraint;
use crate::solver::statics::walls::rigid_motion::RigidMotion;
use crate::solver::statics::walls::wall_step::{LoadTerms, WallScratch, WallStep};
use crate::task::Task;
use std::ops::Range;

pub(super) struct CapacitanceSystem<'a> {
    wall_step: &'a WallStep,
    periodic_solver: &'a mut PeriodicSolver,
    drifts: Vec<RigidDrift>,
    pins: &'a [PinConstraint],
    /// What the load streams into the lattice in a step, unless there is none.
    load: Option<PopulationField>,
    net_load: Vector,
    /// Whether what the walls prescribe is among the loads.
    wall_loads: LoadTerms,
    /// The populations of the unknowns that were last tried: a response, and a uniform part.
    response: PopulationField,
    uniform: Populations,
    /// The net force of their source term.
    net_force: Vector,
    scratch: WallScratch,
}

/// What loads the body.
#[derive(Clone, Copy)]
pub(super) enum RightHandSide<'a> {
    AllLoads,
    /// This force term alone, with every wall's value at zero.
    Force(&'a [Vec<f64>; 2]),
}

/// The populations of a free motion.
struct RigidDrift {
    field: PopulationField,
    net_force: Vector,
    /// On each cut link.
    on_links: Vec<f64>,
    /// The weights on the cut links that measure how much of this motion they have.
    gauge: Vec<f64>,
}

/// A vector of unknowns, by its parts.
struct WallUnknowns<'a> {
    corrections: &'a [f64],
    uniform: Vector,
    speeds: &'a [f64],
    pin_forces: &'a [f64],
    pushes: &'a [[f64; 2]],
}

impl<'a> CapacitanceSystem<'a> {
    pub fn new(
        walls: &'a StaticWalls,
        bulk: &Bulk,
        periodic_solver: &'a mut PeriodicSolver,
        right_hand_side: RightHandSide,
    ) -> Self {
        let wall_step = &walls.wall_step;
        let (force, wall_loads) = match right_hand_side {
            RightHandSide::AllLoads => (&bulk.force, LoadTerms::With),
            RightHandSide::Force(force) => (force, LoadTerms::Without),
        };
        let is_loaded = force.iter().flatten().any(|g| *g != 0.0);
        Self {
            wall_step,
            drifts: walls
                .free_motions
                .motions
                .iter()
                .map(|motion| RigidDrift::new(*motion, wall_step, bulk, periodic_solver))
                .collect(),
            pins: &walls.pins.constraints,
            load: is_loaded.then(|| streamed_load(bulk, force, periodic_solver)),
            net_load: bulk.nodes().all().map(|node| vector(force[0][node], force[1][node])).sum(),
            wall_loads,
            response: periodic_solver.zeros(),
            uniform: [0.0; 8],
            net_force: Vector::ZERO,
            scratch: WallScratch::default(),
            periodic_solver,
        }
    }

    /// The number of unknowns without the pushes, which come last.
    pub fn plain_size(&self) -> usize {
        self.wall_step.rules.len() + 2 + self.drifts.len() + self.pins.len()
    }

    pub fn size(&self) -> usize {
        self.plain_size() + 2 * self.wall_step.sites.len()
    }

    /// Where the speeds of the free motions are among the unknowns, and their gauges among the equations.
    pub fn drift_range(&self) -> Range<usize> {
        let first = self.wall_step.rules.len() + 2;
        first..first + self.drifts.len()
    }

    /// What the gauge of a free motion reads for a unit amount of that motion.
    pub fn gauge_of_unit(&self, motion: usize) -> f64 {
        let RigidDrift { on_links, gauge, .. } = &self.drifts[motion];
        on_links.iter().zip(gauge).map(|(f, weight)| f * weight).sum()
    }

    /// The populations of the unknowns that were last tried, on a lattice of this shape.
    pub fn population_planes(&self, [width, height]: [usize; 2]) -> [Vec<f64>; 8] {
        let links = |q: usize| (0..height).flat_map(move |y| (0..width).map(move |x| PopulationIndex { x, y, q }));
        std::array::from_fn(|q| links(q).map(|link| self.population(link)).collect())
    }

    fn parts<'b>(&self, unknowns: &'b [f64]) -> WallUnknowns<'b> {
        let (corrections, rest) = unknowns.split_at(self.wall_step.rules.len());
        let uniform = vector(rest[0], rest[1]);
        let (speeds, rest) = rest[2..].split_at(self.drifts.len());
        let (pin_forces, pushes) = rest.split_at(self.pins.len());
        WallUnknowns { corrections, uniform, speeds, pin_forces, pushes: pushes.as_chunks().0 }
    }

    /// The populations of the unknowns that were last tried.
    pub fn populations_at(&self, place: [usize; 2]) -> Populations {
        let mut f = self.response.at(place);
        f.iter_mut().zip(self.uniform).for_each(|(f, uniform)| *f += uniform);
        f
    }

    /// A single population for the unknowns that were last tried.
    pub fn population(&self, link: PopulationIndex) -> f64 {
        self.response.get(link) + self.uniform[link.q]
    }

    /// The residual of each equation for these unknowns.
    pub fn defects(&mut self, unknowns: &Col<f64>, loads: LoadTerms) -> Col<f64> {
        let unknowns: Vec<f64> = unknowns.iter().copied().collect();
        let mut scratch = std::mem::take(&mut self.scratch);
        self.apply_rules(&unknowns, loads, &mut scratch);
        self.wall_step.find_missing_forces(self.of_walls(loads), &mut scratch);
        let defects = self.defects_from(&unknowns, loads, &scratch);
        self.scratch = scratch;
        Col::from_iter(defects)
    }

    /// Whether what the walls prescribe counts.
    fn of_walls(&self, loads: LoadTerms) -> LoadTerms {
        if loads == LoadTerms::With { self.wall_loads } else { LoadTerms::Without }
    }

    /// The first half of [`Self::defects`]: finds the populations for these unknowns, and what the rules send then.
    pub fn apply_rules(&mut self, unknowns: &[f64], loads: LoadTerms, scratch: &mut WallScratch) {
        self.net_force = self.find_populations(&self.parts(unknowns), loads);
        let on_link = |link: PopulationIndex| self.population(link);
        self.wall_step.apply_rules(|place| self.populations_at(place), on_link, self.of_walls(loads), scratch);
    }

    /// The second half, once the missing forces are found.
    pub fn defects_from(&self, unknowns: &[f64], loads: LoadTerms, scratch: &WallScratch) -> Vec<f64> {
        let unknowns = self.parts(unknowns);
        let loads = self.of_walls(loads);
        let on_link = |link: PopulationIndex| self.population(link);
        let mut defects = Vec::with_capacity(self.size());
        for (link, rule) in self.wall_step.rules.iter().enumerate() {
            let drifted: f64 =
                self.drifts.iter().zip(unknowns.speeds).map(|(drift, speed)| speed * drift.on_links[link]).sum();
            let pushed = self.wall_step.as_populations(unknowns.pushes[rule.own.0].into())[rule.target.q];
            defects.push(on_link(rule.target) + drifted - scratch.incoming[link] - pushed);
        }
        for (pin, force) in self.pins.iter().zip(unknowns.pin_forces) {
            for (link, added) in &pin.on_rules {
                defects[*link] -= force * added;
            }
        }
        defects.extend(self.net_force.to_array());
        let overlap = |drift: &RigidDrift| {
            self.wall_step
                .rules
                .iter()
                .zip(&drift.gauge)
                .map(|(rule, weight)| weight * on_link(rule.target))
                .sum::<f64>()
        };
        defects.extend(self.drifts.iter().map(overlap));
        defects.extend(self.pins.iter().map(|pin| pin.mean(on_link) + loads.factor() * pin.offset));
        for ((site, missing), push) in self.wall_step.sites.iter().zip(&scratch.missing).zip(unknowns.pushes) {
            defects.extend((Vector::from(*push) - site.push(*missing)).to_array());
        }
        defects
    }

    /// Computes the populations for these unknowns, and returns the net force of their source term.
    fn find_populations(&mut self, unknowns: &WallUnknowns, loads: LoadTerms) -> Vector {
        let source = &mut self.response;
        source.clear();
        let mut net_force = Vector::ZERO;
        if loads == LoadTerms::With
            && let Some(load) = &self.load
        {
            source.add_scaled(1.0, load);
            net_force += self.net_load;
        }
        for (rule, correction) in self.wall_step.rules.iter().zip(unknowns.corrections) {
            source.add(rule.target, *correction);
            net_force += *correction * velocity(rule.target.q);
        }
        for (site, push) in self.wall_step.sites.iter().zip(unknowns.pushes).filter(|(_, push)| **push != [0.0; 2]) {
            source.add_at(site.place, &self.wall_step.as_populations((*push).into()));
            net_force += Vector::from(*push);
        }
        for (pin, force) in self.pins.iter().zip(unknowns.pin_forces) {
            for (index, added) in &pin.added {
                source.add(*index, force * added);
            }
            net_force += *force * pin.held.direction;
        }
        // A drift takes from the source what it adds to the populations.
        for (drift, speed) in self.drifts.iter().zip(unknowns.speeds).filter(|(_, speed)| **speed != 0.0) {
            source.add_scaled(-speed, &drift.field);
            net_force -= *speed * drift.net_force;
        }
        self.periodic_solver.respond(source);
        self.uniform = self.wall_step.as_populations(unknowns.uniform);
        net_force
    }

    /// The matrix of the equations without the pushes.
    pub fn plain_matrix(&mut self, task: &Task) -> Result<SquareMatrix> {
        let size = self.plain_size();
        let mut matrix = SquareMatrix::zeros(size);
        let rows = RuleRows::of(self.wall_step);
        for q in 0..8 {
            task.report(0.15 * q as f64 / 8.0)?;
            self.fill_link_columns(&mut matrix, &rows, q);
        }
        for column in self.wall_step.rules.len()..size {
            let single = Col::from_fn(self.size(), |row| f64::from(row == column));
            let defects = self.defects(&single, LoadTerms::Without);
            (0..size).for_each(|row| matrix.as_mut()[(row, column)] = defects[row] as f32);
        }
        Ok(matrix)
    }

    /// The Green's function is the same at every node, so one FFT solve serves all links with the direction `q`.
    fn fill_link_columns(&mut self, matrix: &mut SquareMatrix, rows: &RuleRows, q: usize) {
        let rules = &self.wall_step.rules;
        let [width, height] = self.periodic_solver.shape;
        self.response.clear();
        self.response.add(PopulationIndex { x: 0, y: 0, q }, 1.0);
        self.periodic_solver.respond(&mut self.response);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
        let green = GreensFunction {
            shape: [width, height],
            populations: places.map(|place| CacheLine(self.response.at(place))).collect(),
        };

        let mut wanted: Vec<_> =
            rules.iter().map(|rule| rule.target).zip(matrix.columns()).filter(|(link, _)| link.q == q).collect();
        wanted.sort_by_key(|(link, _)| neighbourhood(*link));
        wanted.par_chunks_mut(COLUMNS_AT_ONCE).for_each(|wanted| {
            rows.fill(&green, wanted);
            for (source, column) in wanted {
                let on_links =
                    || rules.iter().map(|rule| green.at([rule.target.x, rule.target.y], *source)[rule.target.q]);
                let overlaps =
                    self.drifts.iter().map(|drift| on_links().zip(&drift.gauge).map(|(f, weight)| f * weight).sum());
                let means =
                    self.pins.iter().map(|pin| pin.mean(|index| green.at([index.x, index.y], *source)[index.q]));
                let values = velocity(q).to_array().into_iter().chain(overlaps).chain(means);
                for (entry, value) in column[rules.len()..].iter_mut().zip(values) {
                    *entry = value as f32;
                }
            }
        });
    }
}

impl RigidDrift {
    fn new(motion: RigidMotion, wall_step: &WallStep, bulk: &Bulk, periodic_solver: &PeriodicSolver) -> Self {
        let populations = |node: usize| wall_step.as_populations(motion.at(bulk.grid.position(node)));
        let mut field = periodic_solver.zeros();
        let mut net_force = Vector::ZERO;
        for node in bulk.nodes().all() {
            field.add_at(bulk.lattice_place(node), &populations(node));
            net_force += motion.at(bulk.grid.position(node));
        }
        // The bounce-back population is one step old, so it has drifted too.
        for rule in &wall_step.rules {
            if let Some((bounce_back, _)) = rule.bounce_back {
                let drifted = populations(wall_step.sites[rule.own.0].node)[bounce_back.q];
                field.add(bounce_back, drifted);
                net_force += drifted * velocity(bounce_back.q);
            }
        }
        let on_links: Vec<f64> = wall_step.rules.iter().map(|rule| field.get(rule.target)).collect();
        let gauge = on_links.iter().map(|f| f / on_links.len() as f64).collect();
        Self { field, net_force, on_links, gauge }
    }
}

pub(super) fn streamed_load(bulk: &Bulk, force: &[Vec<f64>; 2], periodic_solver: &PeriodicSolver) -> PopulationField {
    let mut field = periodic_solver.zeros();
    for node in bulk.nodes().all() {
        let [x, y] = bulk.lattice_place(node);
        let g = vector(force[0][node], force[1][node]);
        for (q, f) in bulk.parameters.rates.collide(&[0.0; 8], g).into_iter().enumerate() {
            let [x, y] = PopulationIndex { x, y, q: opposite(q) }.upstream(periodic_solver.shape);
            field.add(PopulationIndex { x, y, q }, f);
        }
    }
    field
}

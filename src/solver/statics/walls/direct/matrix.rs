//! The matrix of the [equations](super::equations), node by node.
//!
//! Each node gives one element: what its own unknowns add to every equation that reads them. All nodes away from the
//! walls have the same one.

use std::array::from_fn;

use faer::Mat;
use rayon::prelude::*;

use super::equations::SteadyEquations;
use super::truss::{JOINT_VALUES, Joint, JointWeights, sign};
use super::virtual_work::VirtualWork;
use crate::geometry::{Axis, Vector};
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, Populations, velocity};
use crate::solver::multifrontal::{Elements, Unknown};
use crate::solver::statics::walls::link_rule::{LinkRule, dot};
use crate::stress::Stress;

const SITES_AT_ONCE: usize = 2048;

/// What the equations read of a node, for each of the values of its [`Joint`].
struct UnitJoints {
    populations: [Populations; JOINT_VALUES],
    link_forces: [Populations; JOINT_VALUES],
    displacement: [Vector; JOINT_VALUES],
    stress: [Stress; JOINT_VALUES],
}

/// The terms that one node adds to the equations, apart from those of its uncut links.
#[derive(Clone, Default)]
struct NodeTerms {
    is_cut: [bool; 8],
    /// An equation, with its weights on the node's joint.
    of_joint: Vec<(usize, JointWeights)>,
    /// An equation, an unknown, and its weight.
    of_unknowns: Vec<(usize, usize, f64)>,
    /// An unknown, and the push that it gives.
    pushes: Vec<(usize, Vector)>,
}

/// A block of the matrix, with its rows and columns.
struct NodeElement {
    rows: Vec<Unknown>,
    columns: Vec<Unknown>,
    block: Mat<f64>,
}

/// The terms of one part, by site. The anchors of the free motions follow the sites, unless they are among them.
struct PartTerms<'a> {
    equations: &'a SteadyEquations<'a>,
    part: usize,
    units: UnitJoints,
    nodes: Vec<usize>,
    terms: Vec<NodeTerms>,
}

impl SteadyEquations<'_> {
    /// One thing differs from the equations: a drift acts only on the anchors. Otherwise no two nodes would be alike.
    pub fn matrix(&self) -> Elements {
        let mut parts: Vec<PartTerms> =
            (0..self.body.parts.len()).into_par_iter().map(|part| PartTerms::new(self, part)).collect();
        for part in 0..parts.len() {
            self.add_bonds(part, &mut parts);
        }
        let (part, anchors) = self.anchors();
        parts[part].add_anchors(anchors);
        let mut elements = Elements::new(self.unknowns.count());
        let works: Vec<VirtualWork> =
            (0..parts.len()).into_par_iter().map(|part| VirtualWork::new(self, part)).collect();
        let sites: Vec<[usize; 2]> =
            parts.iter().flat_map(|terms| (0..terms.nodes.len()).map(|site| [terms.part, site])).collect();
        // Most elements are like an earlier one, and are then dropped. So only a few are made at a time.
        for batch in sites.chunks(SITES_AT_ONCE) {
            let made: Vec<_> =
                batch.par_iter().map(|[part, site]| parts[*part].element(*site, &works[*part])).collect();
            for ([part, site], NodeElement { rows, columns, block }) in batch.iter().zip(made) {
                let block = elements.number_of(block);
                elements.add(parts[*part].place(parts[*part].nodes[*site]), block, &rows, &columns);
            }
        }
        for part in &parts {
            part.add_inner_nodes(&mut elements);
        }
        elements
    }

    /// What the rules of one part read of its neighbours.
    fn add_bonds(&self, own: usize, parts: &mut [PartTerms]) {
        let Some(composite) = self.body.composite else { return };
        let (bulk, walls) = self.body.parts[own];
        let bonds = &composite.bonds[own];
        for link in &bonds.held {
            let row = parts[own].row_of(&walls.wall_step.rules[link.rule]);
            let other = &mut parts[link.beyond.subdomain];
            let per_value = other.units.displacement.map(|u| -link.gain.dot(u));
            other.add_read(row, &link.beyond.weights, per_value);
        }
        for link in &bonds.pulled {
            let row = parts[own].row_of(&walls.wall_step.rules[link.rule]);
            let other = &mut parts[link.beyond.subdomain];
            let unit = bulk.stress_unit() / self.body.parts[link.beyond.subdomain].0.stress_unit();
            let per_value = other.units.stress.map(|stress| -unit * link.gain.dot(stress.traction(link.normal)));
            other.add_read(row, &link.beyond.weights, per_value);
        }
    }
}

impl UnitJoints {
    fn new(rates: &RelaxationTimes) -> Self {
        let joints: [Joint; JOINT_VALUES] = from_fn(Joint::unit);
        let populations = joints.map(|joint| joint.populations(rates));
        Self {
            populations,
            link_forces: joints.map(|joint| joint.link_forces(rates)),
            displacement: joints.map(|joint| joint.displacement()),
            stress: populations.map(|f| rates.stress(&Moments::of(&f))),
        }
    }
}

impl<'a> PartTerms<'a> {
    fn new(equations: &'a SteadyEquations, part: usize) -> Self {
        let (bulk, walls) = equations.body.parts[part];
        let sites = &walls.wall_step.sites;
        let mut terms = Self {
            equations,
            part,
            units: UnitJoints::new(&bulk.parameters.rates),
            nodes: sites.iter().map(|site| site.node).collect(),
            terms: vec![NodeTerms::default(); sites.len()],
        };
        for (number, site) in sites.iter().enumerate() {
            for axis in Axis::BOTH {
                let missing = terms.missing(number, axis);
                terms.terms[number].of_unknowns.push((missing, missing, 1.0));
                terms.terms[number].pushes.push((missing, site.push(axis.unit())));
            }
        }
        walls.wall_step.rules.iter().for_each(|rule| terms.add_rule(rule));
        terms.add_pins();
        terms
    }

    fn missing(&self, site: usize, axis: Axis) -> usize {
        self.equations.unknowns.of_parts[self.part].missing(site) + axis as usize
    }

    fn row_of(&self, rule: &LinkRule) -> usize {
        self.links(self.nodes[rule.own.0])[rule.target.q] as usize
    }

    /// An equation reads a weighted sum of the same thing at several sites.
    fn add_read(&mut self, row: usize, sites: &[(usize, f64)], per_value: JointWeights) {
        for (site, weight) in sites {
            self.terms[*site].of_joint.push((row, per_value.map(|value| weight * value)));
        }
    }

    /// The equation of a cut link, and its force in P.
    fn add_rule(&mut self, rule: &LinkRule) {
        let (own, q) = (rule.own.0, rule.target.q);
        let row = self.row_of(rule);
        let t = self.units.link_forces.map(|forces| forces[q]);
        let d: JointWeights = from_fn(|value| f64::from(value == q));
        let bounce_back = rule.bounce_back.map_or(0.0, |(_, weight)| weight);
        let arrived_less_bounced =
            from_fn(|value| f64::midpoint(t[value], d[value]) - bounce_back * (t[value] - d[value]) / 2.0);
        self.terms[own].is_cut[q] = true;
        self.terms[own].of_joint.push((row, arrived_less_bounced));
        for (site, weights) in [&rule.own].into_iter().chain(&rule.neighbours) {
            self.terms[*site].of_joint.push((row, self.units.populations.map(|f| -dot(weights, &f))));
        }
        for axis in Axis::BOTH {
            self.add_read(self.missing(own, axis), &[(own, velocity(q)[axis])], t);
        }
    }

    fn add_pins(&mut self) {
        let (_, walls) = self.equations.body.parts[self.part];
        for (force, pin) in self.equations.unknowns.pin_forces.clone().zip(&walls.pins.constraints) {
            self.add_read(force, &pin.shares, self.units.displacement.map(|u| pin.held.direction.dot(u)));
            for (site, push) in &pin.pushes {
                self.terms[*site].pushes.push((force, *push));
            }
            for (rule, sent) in &pin.sent {
                let rule = &walls.wall_step.rules[*rule];
                let own = rule.own.0;
                let in_the_rule = (self.row_of(rule), force, -sent);
                let in_p =
                    Axis::BOTH.map(|axis| (self.missing(own, axis), force, -sent * velocity(rule.target.q)[axis]));
                self.terms[own].of_unknowns.extend([in_the_rule].into_iter().chain(in_p));
            }
        }
    }

    fn add_anchors(&mut self, anchors: [usize; 2]) {
        let SteadyEquations { body, unknowns } = self.equations;
        for (speed, motion) in unknowns.speeds.clone().zip(&body.free_motions.motions) {
            for node in anchors {
                let index = self.nodes.iter().position(|known| *known == node).unwrap_or(self.nodes.len());
                if index == self.nodes.len() {
                    self.nodes.push(node);
                    self.terms.push(NodeTerms::default());
                }
                let moved = motion.at(body.parts[self.part].0.grid.position(node));
                self.add_read(speed, &[(index, 1.0)], self.units.displacement.map(|u| moved.dot(u)));
                self.terms[index].pushes.push((speed, -moved));
            }
        }
    }

    /// On the grid of the whole body.
    fn place(&self, node: usize) -> [usize; 2] {
        let body = self.equations.body;
        let index = body.whole.grid.index(body.parts[self.part].0.node_in_body(node));
        [index.x as usize, index.y as usize]
    }

    fn links(&self, node: usize) -> [Unknown; 8] {
        self.equations.unknowns.of_parts[self.part].links[node]
    }

    fn add_inner_nodes(&self, elements: &mut Elements) {
        let (bulk, _) = self.equations.body.parts[self.part];
        let mut is_inner = vec![true; bulk.grid.nodes()];
        self.nodes.iter().for_each(|node| is_inner[*node] = false);
        let block = elements.number_of(NodeTerms::default().element([0, 1, 2, 3, 4, 5, 6, 7], &self.units).block);
        for node in bulk.nodes().all().filter(|node| is_inner[*node]) {
            elements.add(self.place(node), block, &self.links(node), &self.links(node));
        }
    }

    /// The element of a site, with what its stress and its reaction add to the missing forces round it.
    fn element(&self, site: usize, work: &VirtualWork) -> NodeElement {
        let mut terms = self.terms[site].clone();
        for (first_row, coupling) in work.of_stress_at(site) {
            let forces = self.units.stress.map(|stress| coupling.force(stress));
            terms.of_joint.extend(Axis::BOTH.map(|axis| (first_row + axis as usize, forces.map(|force| force[axis]))));
        }
        for (first_row, share) in work.of_missing_force_at(site) {
            let along = |axis: Axis| (first_row + axis as usize, self.missing(site, axis), share[axis]);
            terms.of_unknowns.extend(Axis::BOTH.map(along));
        }
        terms.element(self.links(self.nodes[site]), &self.units)
    }
}

impl NodeTerms {
    /// The node's own links come first, among the rows and among the columns.
    fn element(&self, links: [Unknown; 8], units: &UnitJoints) -> NodeElement {
        let in_rows = self.of_joint.iter().map(|term| term.0).chain(self.of_unknowns.iter().map(|term| term.0));
        let in_columns = self.pushes.iter().map(|term| term.0).chain(self.of_unknowns.iter().map(|term| term.1));
        let rows = links_and_others(links, in_rows);
        let columns = links_and_others(links, in_columns);
        let pushes: Vec<_> = self.pushes.iter().map(|(unknown, push)| (position(&columns, *unknown), *push)).collect();

        let mut block = Mat::zeros(rows.len(), columns.len());
        let mut add = |row: usize, weights: &JointWeights| {
            (0..8).for_each(|q| block[(row, q)] += sign(q) * weights[q]);
            for (column, push) in &pushes {
                block[(row, *column)] += weights[8] * push.x + weights[9] * push.y;
            }
        };
        for q in (0..8).filter(|q| !self.is_cut[*q]) {
            add(q, &units.link_forces.map(|forces| sign(q) * forces[q]));
        }
        for (row, weights) in &self.of_joint {
            add(position(&rows, *row), weights);
        }
        for (row, column, weight) in &self.of_unknowns {
            block[(position(&rows, *row), position(&columns, *column))] += weight;
        }
        NodeElement { rows, columns, block }
    }
}

/// The others follow in rising order, without repeats.
fn links_and_others(links: [Unknown; 8], others: impl Iterator<Item = usize>) -> Vec<Unknown> {
    let mut others: Vec<Unknown> =
        others.map(|other| other as Unknown).filter(|other| !links.contains(other)).collect();
    others.sort_unstable();
    others.dedup();
    [&links[..], &others].concat()
}

/// In a list from [`links_and_others`].
fn position(list: &[Unknown], unknown: usize) -> usize {
    let (links, others) = list.split_at(8);
    let among_links = links.iter().position(|link| *link as usize == unknown);
    among_links.unwrap_or_else(|| 8 + others.partition_point(|other| (*other as usize) < unknown))
}

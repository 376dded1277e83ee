//! The equations of the steady state, as the residuals that a guess leaves. [`unknowns`](super::unknowns) lists them.

use std::array::from_fn;

use super::WalledBody;
use super::truss::{Joint, sign};
use super::unknowns::Unknowns;
use crate::geometry::{Vector, vector};
use crate::scheme::collision::{Populations, opposite, velocity};
use crate::solver::statics::walls::link_rule::LinkRule;
use crate::solver::statics::walls::wall_step::{LoadTerms, WallScratch};

pub(super) struct SteadyEquations<'a> {
    pub body: &'a WalledBody<'a>,
    pub unknowns: Unknowns,
}

/// One part of the body, for one guess.
struct PartState<'a> {
    equations: &'a SteadyEquations<'a>,
    part: usize,
    guess: &'a [f64],
    loads: LoadTerms,
    /// At each node, less its drift.
    pushes: Vec<Vector>,
}

impl<'a> SteadyEquations<'a> {
    pub fn new(body: &'a WalledBody<'a>) -> Self {
        Self { body, unknowns: Unknowns::of(body) }
    }

    /// The anchors are two nodes of the stiffest part, which comes last.
    pub fn anchors(&self) -> (usize, [usize; 2]) {
        let part = self.body.parts.len() - 1;
        let nodes = self.body.parts[part].0.nodes();
        (part, [nodes.all().next(), nodes.all().last()].map(Option::unwrap_or_default))
    }

    fn states<'b>(&'b self, guess: &'b [f64], loads: LoadTerms) -> Vec<PartState<'b>> {
        (0..self.body.parts.len()).map(|part| PartState::new(self, part, guess, loads)).collect()
    }

    pub fn residuals(&self, guess: &[f64], loads: LoadTerms) -> Vec<f64> {
        let mut residuals = vec![0.0; guess.len()];
        let states = self.states(guess, loads);
        let mut scratches: Vec<WallScratch> = states.iter().map(PartState::apply_rules).collect();
        let mut received: Vec<_> = scratches.iter().map(|of| vec![Vector::ZERO; of.populations.len()]).collect();
        // Forces pass only from softer to stiffer, so one pass in this order is enough.
        for (own, state) in states.iter().enumerate() {
            let bonded = self.body.composite.map(|composite| (&composite.subdomains, &composite.bonds[own]));
            if let Some((subdomains, bonds)) = bonded {
                let displacements = bonds.displacements(subdomains, &scratches, loads);
                bonds.add_to_rules(own, &displacements, subdomains, &mut scratches);
            }
            state.add_links(&mut residuals);
            state.set_rules(&scratches[own], &mut residuals);
            state.set_missing_forces(&mut scratches[own], &received[own], &mut residuals);
            state.add_pins(&mut residuals);
            if let Some((subdomains, bonds)) = bonded {
                bonds.hand_over(&subdomains[own], &scratches[own], &mut received);
            }
        }
        let (part, anchors) = self.anchors();
        let bulk = self.body.parts[part].0;
        for (row, motion) in self.unknowns.speeds.clone().zip(&self.body.free_motions.motions) {
            let overlap =
                |node: usize| motion.at(bulk.grid.position(node)).dot(states[part].joint(node).displacement());
            residuals[row] = anchors.into_iter().map(overlap).sum();
        }
        residuals
    }

    /// The populations on the lattice of each part.
    pub fn population_planes(&self, solution: &[f64]) -> Vec<[Vec<f64>; 8]> {
        self.states(solution, LoadTerms::With).iter().map(PartState::population_planes).collect()
    }
}

impl<'a> PartState<'a> {
    fn new(equations: &'a SteadyEquations, part: usize, guess: &'a [f64], loads: LoadTerms) -> Self {
        let (bulk, walls) = equations.body.parts[part];
        let mut state = Self { equations, part, guess, loads, pushes: Vec::new() };
        let mut pushes = vec![Vector::ZERO; bulk.grid.nodes()];
        if !equations.unknowns.speeds.is_empty() {
            bulk.nodes().all().for_each(|node| pushes[node] = -state.drift(node));
        }
        for (number, site) in walls.wall_step.sites.iter().enumerate() {
            pushes[site.node] += site.push(state.missing(number));
        }
        for (pin, force) in walls.pins.constraints.iter().zip(state.pin_forces()) {
            for (site, push) in &pin.pushes {
                pushes[walls.wall_step.sites[*site].node] += *force * *push;
            }
        }
        state.pushes = pushes;
        state
    }

    fn link(&self, node: usize, q: usize) -> usize {
        self.equations.unknowns.of_parts[self.part].links[node][q] as usize
    }

    fn missing(&self, site: usize) -> Vector {
        let first = self.equations.unknowns.of_parts[self.part].missing(site);
        vector(self.guess[first], self.guess[first + 1])
    }

    fn pin_forces(&self) -> &[f64] {
        &self.guess[self.equations.unknowns.pin_forces.clone()]
    }

    /// How far a node moves in each step.
    fn drift(&self, node: usize) -> Vector {
        let SteadyEquations { body, unknowns } = self.equations;
        let at = body.parts[self.part].0.grid.position(node);
        let speeds = &self.guess[unknowns.speeds.clone()];
        body.free_motions.motions.iter().zip(speeds).map(|(motion, speed)| *speed * motion.at(at)).sum()
    }

    #[inline]
    fn joint(&self, node: usize) -> Joint {
        let (bulk, _) = self.equations.body.parts[self.part];
        let links = &self.equations.unknowns.of_parts[self.part].links[node];
        Joint {
            differences: from_fn(|q| sign(q) * self.guess[links[q] as usize]),
            push: self.pushes[node],
            force: self.loads.factor() * bulk.force_at(node),
        }
    }

    /// The d and the t of a cut link.
    fn on_cut_link(&self, rule: &LinkRule) -> [f64; 2] {
        let (bulk, walls) = self.equations.body.parts[self.part];
        let joint = self.joint(walls.wall_step.sites[rule.own.0].node);
        [joint.differences[rule.target.q], joint.link_forces(&bulk.parameters.rates)[rule.target.q]]
    }

    /// The population that left along a cut link a step ago. The body has drifted since.
    fn bounced(&self, rule: &LinkRule) -> f64 {
        let wall_step = &self.equations.body.parts[self.part].1.wall_step;
        let [d, t] = self.on_cut_link(rule);
        let drifted = wall_step.as_populations(self.drift(wall_step.sites[rule.own.0].node));
        (t - d) / 2.0 - drifted[opposite(rule.target.q)]
    }

    fn apply_rules(&self) -> WallScratch {
        let (bulk, walls) = self.equations.body.parts[self.part];
        let at_sites = walls.wall_step.sites.iter().map(|site| self.joint(site.node));
        let populations: Vec<Populations> = at_sites.map(|joint| joint.populations(&bulk.parameters.rates)).collect();
        let sent = |rule: &LinkRule| {
            self.loads.factor() * rule.constant + rule.apply(|site| &populations[site], |_| self.bounced(rule))
        };
        let incoming = walls.wall_step.rules.iter().map(sent).collect();
        WallScratch { populations, incoming, ..WallScratch::default() }
    }

    /// The force at one end of each link, less that at the other.
    fn add_links(&self, residuals: &mut [f64]) {
        let (bulk, _) = self.equations.body.parts[self.part];
        for node in bulk.nodes().all() {
            for (q, force) in self.joint(node).link_forces(&bulk.parameters.rates).into_iter().enumerate() {
                residuals[self.link(node, q)] += sign(q) * force;
            }
        }
    }

    /// What arrives along each cut link, less what its rule and the pins send.
    fn set_rules(&self, scratch: &WallScratch, residuals: &mut [f64]) {
        let (_, walls) = self.equations.body.parts[self.part];
        let row = |rule: &LinkRule| self.link(walls.wall_step.sites[rule.own.0].node, rule.target.q);
        for (rule, sent) in walls.wall_step.rules.iter().zip(&scratch.incoming) {
            let [d, t] = self.on_cut_link(rule);
            residuals[row(rule)] = f64::midpoint(t, d) - sent;
        }
        for (pin, force) in walls.pins.constraints.iter().zip(self.pin_forces()) {
            for (rule, sent) in &pin.sent {
                residuals[row(&walls.wall_step.rules[*rule])] -= force * sent;
            }
        }
    }

    /// The guess of each missing force, less W − P and what softer parts have handed over. Leaves the true stress
    /// and the guessed missing forces in the `scratch`.
    ///
    /// P is taken from the forces of the links, and not from their rules. Then no round-off of a rule leaks force.
    fn set_missing_forces(&self, scratch: &mut WallScratch, received: &[Vector], residuals: &mut [f64]) {
        let (bulk, walls) = self.equations.body.parts[self.part];
        let wall_step = &walls.wall_step;
        wall_step.find_virtual_work(self.loads, scratch);
        for rule in &wall_step.rules {
            let [_, t] = self.on_cut_link(rule);
            let of_force = self.loads.factor() * wall_step.sent_by_force(bulk, rule);
            scratch.missing[rule.own.0] -= velocity(rule.target.q) * (t - of_force);
        }
        for (pin, force) in walls.pins.constraints.iter().zip(self.pin_forces()) {
            for (rule, sent) in &pin.sent {
                let rule = &wall_step.rules[*rule];
                scratch.missing[rule.own.0] += velocity(rule.target.q) * force * sent;
            }
        }
        for (site, (missing, received)) in scratch.missing.iter_mut().zip(received).enumerate() {
            let first = self.equations.unknowns.of_parts[self.part].missing(site);
            let residual = self.missing(site) - *missing - bulk.stress_unit() * *received;
            residuals[first..first + 2].copy_from_slice(&residual.to_array());
            *missing = self.missing(site);
        }
        if self.loads == LoadTerms::With {
            wall_step.subtract_eigenstress(bulk, scratch);
        }
    }

    /// This part's share in the mean displacement of each pin.
    fn add_pins(&self, residuals: &mut [f64]) {
        let (_, walls) = self.equations.body.parts[self.part];
        for (row, pin) in self.equations.unknowns.pin_forces.clone().zip(&walls.pins.constraints) {
            for (site, share) in &pin.shares {
                let u = self.joint(walls.wall_step.sites[*site].node).displacement();
                residuals[row] += share * pin.held.direction.dot(u);
            }
        }
    }

    fn population_planes(&self) -> [Vec<f64>; 8] {
        let (bulk, walls) = self.equations.body.parts[self.part];
        let [width, height] = bulk.lattice_shape();
        let mut planes = from_fn(|_| vec![0.0; width * height]);
        for node in bulk.nodes().all() {
            let [x, y] = bulk.lattice_place(node);
            for (plane, f) in planes.iter_mut().zip(self.joint(node).populations(&bulk.parameters.rates)) {
                plane[y * width + x] = f;
            }
        }
        for rule in &walls.wall_step.rules {
            if let Some((in_the_void, _)) = rule.bounce_back {
                planes[in_the_void.q][in_the_void.y * width + in_the_void.x] = self.bounced(rule);
            }
        }
        planes
    }
}

//! The wall rules evaluated for a step. Several rules read each node, so the nodes are fetched first, once.

use super::rules::Rule;
use crate::scheme::collision::Populations;
use crate::solver::lattice::Lattice;

#[derive(Debug)]
pub(super) struct Pass {
    places: Vec<[usize; 2]>,
    /// For each rule, its own node and its neighbour among the places.
    sources: Vec<[usize; 2]>,
}

#[derive(Default)]
pub(in crate::solver) struct Scratch {
    nodes: Vec<Populations>,
    /// What each rule will send in.
    pub(super) incoming: Vec<f64>,
}

/// Summed in pairs, which the processor can do side by side.
fn dot(a: &Populations, b: &Populations) -> f64 {
    let pair = |q: usize| a[q] * b[q] + a[q + 4] * b[q + 4];
    (pair(0) + pair(2)) + (pair(1) + pair(3))
}

impl Pass {
    pub fn new(rules: &[Rule]) -> Self {
        let read_by = |rule: &Rule| {
            let own = [rule.target.x, rule.target.y];
            [own, rule.neighbour.map_or(own, |(place, _)| place)]
        };
        let by_rows = |&[x, y]: &[usize; 2]| [y, x];
        let mut places: Vec<_> = rules.iter().flat_map(read_by).collect();
        places.sort_unstable_by_key(by_rows);
        places.dedup();
        let index = |place: [usize; 2]| places.partition_point(|other| by_rows(other) < by_rows(&place));
        Self { sources: rules.iter().map(|rule| read_by(rule).map(index)).collect(), places }
    }

    pub fn gather(&self, rules: &[Rule], lattice: &Lattice, Scratch { nodes, incoming }: &mut Scratch) {
        nodes.clear();
        nodes.extend(self.places.iter().map(|place| lattice.populations_at(*place)));
        incoming.clear();
        incoming.extend(rules.iter().zip(&self.sources).map(|(rule, [own, neighbour])| {
            let from_neighbour = rule.neighbour.as_ref().map_or(0.0, |(_, weights)| dot(weights, &nodes[*neighbour]));
            rule.constant
                + dot(&rule.own, &nodes[*own])
                + from_neighbour
                + rule.echo.map_or(0.0, |echo| lattice.get(echo))
        }));
    }
}

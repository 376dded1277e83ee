//! The [pass](super::pass) of the walls, multiplied out for speed.
//!
//! All that the walls do to a node is linear in the populations of a few places near it, a step earlier. So a step
//! *reads* those places, and the next *settles* each node by a short sum.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use pulp::Simd;

use super::pass::{Pass, Site};
use crate::geometry::Vector;
use crate::scheme::collision::{Populations, opposite, unit, velocity};
use crate::solver::lattice::{Lattice, Line};
use crate::stress::Stress;

/// The weights of stresses are rounded to this. Then those that should cancel do.
const GRAIN: f64 = 1.0 / (1_u64 << 40) as f64;

/// A place as a step finds it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    pub f: Line,
    /// σxx and σxy, which push along x, and σyy and σxy. It is left out where no push depends on it.
    pub stress: [f64; 4],
}

#[derive(Debug)]
pub(super) struct Stencils {
    /// For each row of the lattice, the places that are read, by rising x.
    pub places: Vec<Vec<Place>>,
    /// And its stencils.
    pub rows: Vec<Vec<Stencil>>,
    /// No stencil reads further from its own row than this, which is at least one row.
    pub reach: usize,
    /// Along a straight wall all nodes have the same weights, so each set is kept once.
    pub weights: Vec<Line>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub x: usize,
    pub slot: usize,
    pub needs_stress: bool,
}

/// What the walls do to one node.
#[derive(Debug, Default)]
pub(super) struct Stencil {
    pub slot: usize,
    /// The populations that have come from the void, and are dropped.
    pub is_cut: [bool; 8],
    pub constant: Populations,
    /// What each population of a place adds to the eight of this node: eight lines of weights.
    pub by_place: Vec<Term>,
    /// The same where only the population `q` of a place counts: one line.
    pub by_population: Vec<Term>,
    /// The push from the stress of some places.
    pub by_stress: Vec<Run>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    /// Counted from the row that lies [`Stencils::reach`] below the node.
    pub row: u16,
    /// Among the places of that row.
    pub place: u16,
    pub weights: u32,
    pub q: u8,
}

/// Places that follow each other in a row, with the weights of their stresses.
#[derive(Debug)]
pub(super) struct Run {
    row: usize,
    first_place: usize,
    weights: Vec<[f64; 4]>,
}

/// A stencil while it is summed up, by the places as `[y, x]`.
#[derive(Clone, Default)]
struct Sums {
    is_cut: [bool; 8],
    constant: Populations,
    by_population: BTreeMap<[usize; 2], [Populations; 8]>,
    by_stress: BTreeMap<[usize; 2], [f64; 4]>,
}

fn add_scaled<const N: usize>(sum: &mut [f64; N], factor: f64, added: &[f64; N]) {
    for (sum, added) in sum.iter_mut().zip(added) {
        *sum += factor * added;
    }
}

impl Sums {
    /// The node gains `effect` times the weighted sum of the populations of a place.
    fn add(&mut self, [x, y]: [usize; 2], weights: &Populations, effect: &Populations) {
        for (q, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0 && *effect != [0.0; 8]) {
            add_scaled(&mut self.by_population.entry([y, x]).or_default()[q], *weight, effect);
        }
    }

    fn places(&self) -> impl Iterator<Item = [usize; 2]> {
        self.by_population.keys().chain(self.by_stress.keys()).copied()
    }
}

/// For each site.
fn sum_up(pass: &Pass) -> Vec<Sums> {
    let pushed_by = |site: &Site, force: Vector| pass.as_populations(site.push(force));
    let loaded = |site: &Site| Sums { constant: pushed_by(site, site.load), ..Sums::default() };
    let mut all: Vec<Sums> = pass.sites.iter().map(loaded).collect();

    for rule in &pass.rules {
        let site = &pass.sites[rule.own.0];
        let sums = &mut all[rule.own.0];
        let q = rule.target.q;
        // What a link brings and what it takes both count against the push.
        let recoil = pushed_by(site, -velocity(q));
        let mut effect = recoil;
        effect[q] += 1.0;
        sums.is_cut[q] = true;
        add_scaled(&mut sums.constant, rule.constant, &effect);
        for (source, weights) in [&rule.own].into_iter().chain(&rule.neighbours) {
            sums.add(pass.sites[*source].place, weights, &effect);
        }
        if let Some((echo, weight)) = rule.echo {
            sums.add([echo.x, echo.y], &unit(echo.q).map(|part| weight * part), &effect);
        }
        sums.add(site.place, &pass.collided[opposite(q)], &recoil);
    }

    pass.balance.for_each_coupling(|target, source, force_of: &dyn Fn(Stress) -> Vector| {
        let site = &pass.sites[target];
        if site.is_pushed != [false; 2] {
            let units = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|[xx, yy, xy]| Stress { xx, yy, xy });
            let [xx, yy, xy] = units.map(|stress| site.push(force_of(stress)));
            let [x, y] = pass.sites[source].place;
            let weights = [xx.x, xy.x, yy.y, xy.y];
            add_scaled(all[target].by_stress.entry([y, x]).or_default(), 1.0, &weights);
        }
    });
    for sums in &mut all {
        sums.by_stress.retain(|_, weights| {
            *weights = weights.map(|weight| (weight / GRAIN).round() * GRAIN + 0.0);
            *weights != [0.0; 4]
        });
    }
    all
}

impl Stencils {
    pub fn of(pass: &Pass, lattice: &Lattice) -> Self {
        let height = lattice.height();
        let all = sum_up(pass);
        let places = places_by_row(&all, lattice);
        // Across a periodic side, the way round is the shorter.
        let distance = |a: usize, b: usize| a.abs_diff(b).min(height - a.abs_diff(b));
        let reach_of = |(site, sums): (&Site, &Sums)| sums.places().map(|[y, _]| distance(y, site.place[1])).max();
        let reach = pass.sites.iter().zip(&all).filter_map(reach_of).fold(1, usize::max);

        let mut kept = Vec::new();
        let mut numbers = HashMap::new();
        let row_number = |own_row: usize, y: usize| (y + height + reach - own_row) % height;
        let place_number = |[y, x]: [usize; 2]| places[y].partition_point(|other| other.x < x);
        let mut term = |own_row: usize, [y, x]: [usize; 2], q: usize, lines: &[[f64; 8]]| {
            let bits: Vec<u64> = lines.as_flattened().iter().map(|weight| weight.to_bits()).collect();
            let number = *numbers.entry(bits).or_insert(kept.len());
            if number == kept.len() {
                kept.extend(lines.iter().copied().map(Line));
            }
            Term {
                row: row_number(own_row, y) as u16,
                place: place_number([y, x]) as u16,
                weights: number as u32,
                q: q as u8,
            }
        };
        let mut nodes: Vec<_> = pass.sites.iter().map(|site| site.place).zip(all).collect();
        nodes.retain(|(_, sums)| sums.places().next().is_some() || sums.constant != [0.0; 8]);
        nodes.sort_by_key(|([x, y], _)| [*y, *x]);
        let mut rows: Vec<Vec<Stencil>> = (0..height).map(|_| Vec::new()).collect();
        for ([x, y], sums) in nodes {
            let mut stencil =
                Stencil { slot: lattice.slots[x], is_cut: sums.is_cut, constant: sums.constant, ..Stencil::default() };
            for (place, lines) in sums.by_population {
                match (0..8).filter(|q| lines[*q] != [0.0; 8]).collect::<Vec<_>>()[..] {
                    [q] => stencil.by_population.push(term(y, place, q, &lines[q..=q])),
                    _ => stencil.by_place.push(term(y, place, 0, &lines)),
                }
            }
            for (place, weights) in sums.by_stress {
                stencil.add_stress(row_number(y, place[0]), place_number(place), weights);
            }
            rows[y].push(stencil);
        }
        Self { places, rows, reach, weights: kept }
    }
}

fn places_by_row(all: &[Sums], lattice: &Lattice) -> Vec<Vec<Place>> {
    let pushing: HashSet<[usize; 2]> = all.iter().flat_map(|sums| sums.by_stress.keys().copied()).collect();
    let mut rows = vec![Vec::new(); lattice.height()];
    for [y, x] in all.iter().flat_map(Sums::places).collect::<BTreeSet<_>>() {
        rows[y].push(Place { x, slot: lattice.slots[x], needs_stress: pushing.contains(&[y, x]) });
    }
    rows
}

impl Stencil {
    fn add_stress(&mut self, row: usize, place: usize, weights: [f64; 4]) {
        match self.by_stress.last_mut() {
            Some(run) if run.row == row && run.first_place + run.weights.len() == place => run.weights.push(weights),
            _ => self.by_stress.push(Run { row, first_place: place, weights: vec![weights] }),
        }
    }

    /// What the walls add to the node. `near` gives the readings of a row within reach.
    #[inline(always)]
    pub fn gain<'a, S: Simd>(
        &self,
        simd: S,
        near: impl Fn(usize) -> &'a [Reading],
        weights: &[Line],
        unit_pushes: &[Line; 2],
    ) -> Populations {
        let reading = |term: &Term| &near(usize::from(term.row))[usize::from(term.place)];
        // Two sums can be added to side by side.
        let mut gains = [Line(self.constant), Line::default()];
        for term in &self.by_place {
            let Line(f) = &reading(term).f;
            let weights = &weights[term.weights as usize..][..8];
            for q in 0..8 {
                add_product(simd, &mut gains[q % 2], &Line([f[q]; 8]), &weights[q]);
            }
        }
        let [mut gain, mut other] = gains;
        for term in &self.by_population {
            let f = reading(term).f.0[usize::from(term.q) % 8];
            add_product(simd, &mut other, &Line([f; 8]), &weights[term.weights as usize]);
        }
        add_product(simd, &mut gain, &Line([1.0; 8]), &other);
        if self.by_stress.is_empty() {
            return gain.0;
        }
        let mut parts = [0.0; 4];
        for run in &self.by_stress {
            for (reading, weights) in near(run.row)[run.first_place..].iter().zip(&run.weights) {
                parts = std::array::from_fn(|part| parts[part] + reading.stress[part] * weights[part]);
            }
        }
        for (push, unit_push) in [parts[0] + parts[1], parts[2] + parts[3]].into_iter().zip(unit_pushes) {
            add_product(simd, &mut gain, &Line([push; 8]), unit_push);
        }
        gain.0
    }
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Line, a: &Line, b: &Line) {
    let a: &[S::f64s] = bytemuck::cast_slice(std::slice::from_ref(a));
    let b: &[S::f64s] = bytemuck::cast_slice(std::slice::from_ref(b));
    let sum: &mut [S::f64s] = bytemuck::cast_slice_mut(std::slice::from_mut(sum));
    for part in 0..8 / S::F64_LANES {
        sum[part] = simd.mul_add_e_f64s(a[part], b[part], sum[part]);
    }
}

//! The [wall step](crate::solver::statics::walls::wall_step), expanded into weighted sums.
//!
//! All that the walls do is linear in a few nearby populations and stresses of the step before, the *inputs*. So what
//! each cut link brings in, and each push, is a constant plus a weighted sum of inputs.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::iter::repeat;

use crate::geometry::Vector;
use crate::scheme::collision::{Populations, opposite, velocity};
use crate::solver::statics::populations::PopulationIndex;
use crate::solver::statics::walls::balance::StressCoupling;
use crate::solver::statics::walls::wall_step::{WallSite, WallStep};
use crate::stress::Stress;

/// The weights of stresses are rounded to this. Then those that should cancel do.
const WEIGHT_RESOLUTION: f64 = 1.0 / (1_u64 << 40) as f64;

/// One number that the walls read from the lattice. Sorting keeps the inputs of a sum close together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct WallInput {
    pub y: usize,
    pub quantity: InputKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum InputKind {
    Population {
        x: usize,
        q: usize,
    },
    /// The `part` counts through σxx, σyy and σxy.
    Stress {
        x: usize,
        part: usize,
    },
}

/// A stress is read whole.
impl InputKind {
    pub fn first_part(self) -> Self {
        if let Self::Stress { x, .. } = self { Self::Stress { x, part: 0 } } else { self }
    }

    pub fn all_parts(self) -> Vec<Self> {
        if let Self::Stress { x, .. } = self {
            (0..3).map(|part| Self::Stress { x, part }).collect()
        } else {
            vec![self]
        }
    }
}

/// A constant plus a weighted sum of inputs, with `N` components.
#[derive(Debug, Clone)]
pub(super) struct AffineSum<const N: usize> {
    pub constant: [f64; N],
    pub weights: BTreeMap<WallInput, [f64; N]>,
}

pub(super) struct WallSums {
    /// What each cut link brings in, and each other link that is under-relaxed.
    pub incoming: Vec<(PopulationIndex, AffineSum<1>)>,
    /// The places that are pushed.
    pub pushes: Vec<([usize; 2], AffineSum<2>)>,
}

impl<const N: usize> AffineSum<N> {
    fn new(constant: [f64; N]) -> Self {
        Self { constant, weights: BTreeMap::new() }
    }

    fn add(&mut self, input: WallInput, added: [f64; N]) {
        if added != [0.0; N] {
            let weights = self.weights.entry(input).or_insert([0.0; N]);
            *weights = from_fn(|part| weights[part] + added[part]);
        }
    }
}

impl AffineSum<1> {
    fn add_population(&mut self, PopulationIndex { x, y, q }: PopulationIndex, weight: f64) {
        self.add(WallInput { y, quantity: InputKind::Population { x, q } }, [weight]);
    }

    fn add_place(&mut self, [x, y]: [usize; 2], weights: &Populations) {
        for (q, weight) in weights.iter().enumerate() {
            self.add_population(PopulationIndex { x, y, q }, *weight);
        }
    }
}

impl AffineSum<2> {
    fn add_along(&mut self, direction: Vector, amount: &AffineSum<1>) {
        self.constant = (Vector::from(self.constant) + amount.constant[0] * direction).into();
        for (input, [weight]) in &amount.weights {
            self.add(*input, (weight * direction).into());
        }
    }
}

impl WallSums {
    pub fn of(wall_step: &WallStep) -> Self {
        let mut pushes = balance_of(wall_step);
        let mut incoming = Vec::new();
        for rule in &wall_step.rules {
            let mut sent = AffineSum::new([rule.constant]);
            for (source, weights) in [&rule.own].into_iter().chain(&rule.neighbours) {
                sent.add_place(wall_step.sites[*source].place, weights);
            }
            if let Some((bounce_back, weight)) = rule.bounce_back {
                sent.add_population(bounce_back, weight);
            }

            // What a link brings and what it takes both count against the push.
            let site = &wall_step.sites[rule.own.0];
            let mut exchanged = sent.clone();
            exchanged.add_place(site.place, &wall_step.collided[opposite(rule.target.q)]);
            pushes[rule.own.0].add_along(site.push(-velocity(rule.target.q)), &exchanged);
            incoming.push((rule.target, sent));
        }

        if wall_step.relaxation < 1.0 {
            for (rule, (_, sent)) in wall_step.rules.iter().zip(&mut incoming) {
                *sent = relaxed(wall_step, rule.target, sent, &pushes[rule.own.0]);
            }
        }

        for link in &wall_step.relaxed_streams {
            let mut streamed = AffineSum::new([link.of_force]);
            streamed.add_place(link.neighbour, &wall_step.collided[link.target.q]);
            incoming.push((link.target, relaxed(wall_step, link.target, &streamed, &pushes[link.site])));
        }

        let is_non_zero = |push: &AffineSum<2>| push.constant != [0.0; 2] || !push.weights.is_empty();
        let pushes =
            wall_step.sites.iter().map(|site| site.place).zip(pushes).filter(|(_, push)| is_non_zero(push)).collect();
        Self { incoming, pushes }
    }

    /// The inputs of all sums, each with the row that its sum acts on.
    pub fn inputs(&self) -> impl Iterator<Item = (usize, WallInput)> {
        let for_links = self.incoming.iter().flat_map(|(link, sum)| repeat(link.y).zip(sum.weights.keys().copied()));
        for_links.chain(self.pushes.iter().flat_map(|([_, y], sum)| repeat(*y).zip(sum.weights.keys().copied())))
    }
}

/// What a link must bring in so that, with the whole `push` added afterwards, its population is
/// [under-relaxed](WallStep::relaxed).
fn relaxed(wall_step: &WallStep, link: PopulationIndex, sent: &AffineSum<1>, push: &AffineSum<2>) -> AffineSum<1> {
    let [new, old] = [wall_step.relaxation, 1.0 - wall_step.relaxation];
    let of_push = |push: [f64; 2]| wall_step.as_populations(push.into())[link.q];
    let mut sum = AffineSum::new([new * sent.constant[0] - old * of_push(push.constant)]);
    sum.add_population(link, old);
    for (input, [weight]) in &sent.weights {
        sum.add(*input, [new * weight]);
    }
    for (input, weights) in &push.weights {
        sum.add(*input, [-old * of_push(*weights)]);
    }
    sum
}

/// The part of each site's push that comes from the loads and the stresses.
fn balance_of(wall_step: &WallStep) -> Vec<AffineSum<2>> {
    let units = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|[xx, yy, xy]| Stress { xx, yy, xy });
    // For each site, the force of the stress at each source.
    let mut couplings = vec![BTreeMap::<usize, StressCoupling>::new(); wall_step.sites.len()];
    for (corner, source, coupling) in wall_step.balance.forces_on_corners() {
        for (target, share) in &wall_step.balance.corners[corner] {
            if wall_step.sites[*target].is_pushed != [false; 2] {
                *couplings[*target].entry(source).or_default() += coupling.scaled(Vector::splat(*share));
            }
        }
    }

    let push_on = |(site, couplings): (&WallSite, BTreeMap<usize, StressCoupling>)| {
        let mut push = AffineSum::new(site.push(site.load).into());
        for (source, coupling) in couplings {
            let [x, y] = wall_step.sites[source].place;
            for (part, force) in units.map(|unit| coupling.force(unit)).into_iter().enumerate() {
                let rounded = (site.push(force) / WEIGHT_RESOLUTION).round() * WEIGHT_RESOLUTION;
                push.add(WallInput { y, quantity: InputKind::Stress { x, part } }, rounded.into());
            }
        }
        push
    };
    wall_step.sites.iter().zip(couplings).map(push_on).collect()
}

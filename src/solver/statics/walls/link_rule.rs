//! Chooses the rule for each cut link, and turns it into weights.
//!
//! A rule is affine in the populations of its node and of a neighbour. It is evaluated on unit vectors once, and
//! stepping and the direct solver then share the weights. Where several rules are equally good their mean is used, so
//! that rotating or mirroring a body does not change its solution. But a wall that prescribes both components of the
//! displacement wins such a tie.
//!
//! - On a mixed wall each link serves one component, and takes the rule of what the wall prescribes in it.
//! - An oblique wall cuts four links of a node, and two of their rules differ only in where they meet the wall. As the
//!   wall nears the node one equation is lost, and the stress would have a pole. So with the balanced rules, a traction
//!   link with λ < ¼ takes its condition from the point of the wall that is nearest to x − ¼ (i, j).
//! - For stability, a link that grazes the wall drops the slope of the stress along itself, and a clamped tip is
//!   under-relaxed.

use std::array::from_fn;

use super::rules::{self, RuleInputs, TractionForm};
use super::sites::SiteNumbering;
use crate::geometry::{Axis, Vector, vector};
use crate::scenario::WallRules;
use crate::scheme::collision::{Populations, opposite, unit, velocity};
use crate::solver::body::cut_links::{CutLink, WallCrossing};
use crate::solver::lattice::grid::{TIE, stride};
use crate::solver::statics::bulk::Bulk;
use crate::solver::statics::populations::{PopulationIndex, StaticNode};

/// A link grazes a wall wholly if the sine of the angle between them is below the first of these, and not at all above
/// the second. The wall is then almost tangent to a row of nodes. Larger bounds would cost accuracy on every round hole.
const GRAZING: [f64; 2] = [0.03, 0.1];
/// The bound for grazing at a corner of the body, whose few links give less damping.
const GRAZING_AT_A_CORNER: f64 = 0.5;
/// A node at a right-angled corner has this many solid neighbours, and one at a sharp tip fewer.
const NEIGHBOURS_AT_A_CORNER: usize = 3;

/// target(t + 1) = constant + Σ weight · population(t).
#[derive(Debug, Clone)]
pub(crate) struct LinkRule {
    pub target: PopulationIndex,
    pub constant: f64,
    /// The site of the link's own node, and the weights on its populations.
    pub own: (usize, Populations),
    /// The other sites that the rule reads, with their weights.
    pub neighbours: Vec<(usize, Populations)>,
    /// The population that left towards the wall a step ago, and its weight. It is still in the neighbouring void node.
    pub bounce_back: Option<(PopulationIndex, f64)>,
}

/// One way to treat a link, and its share in the mean.
struct WeightedRule {
    share: f64,
    kind: RuleKind,
    neighbour: Option<usize>,
}

#[derive(Clone, Copy)]
enum RuleKind {
    Displacement { of_neighbour: f64 },
    Traction(TractionForm),
}

impl LinkRule {
    /// `prescribed` is what the wall gives at each of the link's crossings, in lattice units.
    pub fn new(bulk: &Bulk, link: &CutLink, prescribed: &[Vector], sites: &mut SiteNumbering) -> Self {
        let rates = &bulk.parameters.rates;
        let [x, y] = bulk.lattice_place(link.node);
        let target = PopulationIndex { x, y, q: link.q };
        let mut rule = Self {
            target,
            constant: 0.0,
            own: (sites.of(link.node), [0.0; 8]),
            neighbours: Vec::new(),
            bounce_back: None,
        };
        let mut bounce_back_weight = 0.0;
        let choices: Vec<_> = link.crossings.iter().map(|crossing| choices(bulk, link, crossing)).collect();
        let total: f64 = choices.iter().flatten().map(|choice| choice.share).sum();
        for ((crossing, prescribed), choices) in link.crossings.iter().zip(prescribed).zip(choices) {
            for WeightedRule { share, kind, neighbour } in choices {
                let weighed = |inputs: RuleInputs| {
                    let value = match kind {
                        RuleKind::Displacement { of_neighbour } => {
                            rules::displacement(rates, link.q, crossing, of_neighbour, &inputs)
                        }
                        RuleKind::Traction(form) => rules::traction(rates, link.q, crossing, form, &inputs),
                    };
                    share / total * value
                };
                let loaded = |node: usize| StaticNode { force: bulk.force_at(node), ..StaticNode::default() };
                let single = |q: usize| StaticNode { f: unit(q), ..StaticNode::default() };
                rule.constant += weighed(RuleInputs {
                    own: loaded(link.node),
                    neighbour: neighbour.map(loaded).unwrap_or_default(),
                    prescribed: *prescribed,
                });
                for (q, weight) in rule.own.1.iter_mut().enumerate() {
                    *weight += weighed(RuleInputs { own: single(q), ..RuleInputs::default() });
                }
                if let Some(neighbour) = neighbour {
                    let weights = from_fn(|q| weighed(RuleInputs { neighbour: single(q), ..RuleInputs::default() }));
                    rule.neighbours.push((sites.of(neighbour), weights));
                }
                if matches!(kind, RuleKind::Displacement { .. }) {
                    bounce_back_weight += share / total;
                }
            }
        }
        let [x, y] = target.upstream(bulk.lattice_shape());
        rule.bounce_back =
            (bounce_back_weight > 0.0).then_some((PopulationIndex { x, y, q: opposite(link.q) }, bounce_back_weight));
        if link.crossings.iter().all(|crossing| crossing.holds == [true; 2])
            && solid_neighbours(bulk, link.node) < NEIGHBOURS_AT_A_CORNER
        {
            rule.under_relax();
        }
        rule
    }

    /// Under-relaxation: the rule goes only halfway from the present population in each step, which keeps a clamped tip
    /// from oscillating. Its steady state stays the same.
    fn under_relax(&mut self) {
        self.constant /= 2.0;
        for (_, weights) in [&mut self.own].into_iter().chain(&mut self.neighbours) {
            *weights = weights.map(|weight| weight / 2.0);
        }
        self.bounce_back = self.bounce_back.map(|(link, weight)| (link, weight / 2.0));
        self.own.1[self.target.q] += 0.5;
    }

    /// What the rule of a link gains from these values at its crossings.
    pub fn gain_from(bulk: &Bulk, link: &CutLink, prescribed: &[Vector]) -> f64 {
        let constant =
            |prescribed: &[Vector]| Self::new(bulk, link, prescribed, &mut SiteNumbering::default()).constant;
        constant(prescribed) - constant(&vec![Vector::ZERO; prescribed.len()])
    }

    /// Whether two rules differ only by their constants, and by round-off.
    pub fn has_weights_of(&self, other: &Self) -> bool {
        let alike = |(a, b): (&(usize, Populations), &(usize, Populations))| {
            a.0 == b.0 && a.1.iter().zip(b.1).all(|(a, b)| (a - b).abs() < TIE)
        };
        self.target == other.target
            && self.bounce_back.is_some() == other.bounce_back.is_some()
            && alike((&self.own, &other.own))
            && self.neighbours.iter().zip(&other.neighbours).all(alike)
    }

    /// The linear part of the rule, from the populations of each site and of each link.
    #[inline]
    pub fn apply<'a>(
        &self,
        at_site: impl Fn(usize) -> &'a Populations,
        on_link: impl Fn(PopulationIndex) -> f64,
    ) -> f64 {
        let term = |(site, weights): &(usize, Populations)| dot(weights, at_site(*site));
        let bounce_back = self.bounce_back.map_or(0.0, |(link, weight)| weight * on_link(link));
        term(&self.own) + self.neighbours.iter().map(term).sum::<f64>() + bounce_back
    }
}

fn solid_neighbours(bulk: &Bulk, node: usize) -> usize {
    (0..8).filter_map(|q| bulk.nodes().at(bulk.grid.index(node) + stride(q))).count()
}

/// Summed in pairs, which the processor can do side by side.
#[inline]
pub(super) fn dot(a: &Populations, b: &Populations) -> f64 {
    let pair = |q: usize| a[q] * b[q] + a[q + 4] * b[q + 4];
    (pair(0) + pair(2)) + (pair(1) + pair(3))
}

/// Whether a link takes the displacement rule. One along an axis serves the component along itself, and a
/// diagonal one the component along the wall.
pub(super) fn is_held(q: usize, crossing: &WallCrossing) -> bool {
    let c = velocity(q);
    let served = if c.x * c.y == 0.0 { Axis::nearest_to(c) } else { Axis::nearest_to(crossing.point.normal).other() };
    crossing.holds[served]
}

fn choices(bulk: &Bulk, link: &CutLink, crossing: &WallCrossing) -> Vec<WeightedRule> {
    let c = velocity(link.q);
    let is_diagonal = c.x * c.y != 0.0;
    let behind = |back: Vector| bulk.nodes().at(bulk.grid.index(link.node) - back.as_isizevec2());
    if is_held(link.q, crossing) {
        let along_wall = c * Vector::from(crossing.holds.map(f64::from));
        let is_along_roller = is_diagonal && crossing.holds != [true; 2];
        let neighbour_towards = |way: f64| Some((way, behind(way * along_wall)?));
        let found = if is_along_roller { [1.0, -1.0].into_iter().find_map(neighbour_towards) } else { None };
        let of_neighbour = found.map_or(0.0, |(way, _)| way * crossing.fraction);
        let neighbour = found.map(|(_, node)| node);
        return vec![WeightedRule { share: 1.0, kind: RuleKind::Displacement { of_neighbour }, neighbour }];
    }
    let normal = crossing.point.normal;
    let grazing = grazing(bulk, link, normal);
    let mut choices = Vec::new();
    let is_served = |along: &Axis| {
        if is_diagonal { normal[*along].abs() < normal[along.other()].abs() + TIE } else { c[*along] != 0.0 }
    };
    for along in Axis::BOTH.into_iter().filter(is_served) {
        let backs = if is_diagonal || crossing.aside != Vector::ZERO {
            best_neighbours(normal, along.other(), |back| behind(back).is_some())
        } else {
            Vec::new()
        };
        let form = TractionForm { along, back: None, grazing };
        if backs.is_empty() {
            choices.push(WeightedRule { share: 1.0, kind: RuleKind::Traction(form), neighbour: None });
        }
        choices.extend(backs.iter().map(|back| WeightedRule {
            share: 1.0 / backs.len() as f64,
            kind: RuleKind::Traction(TractionForm { back: Some(*back), ..form }),
            neighbour: behind(*back),
        }));
    }
    choices
}

/// From 0 to 1. The full rule has a pole where the link is tangent to the wall, so it fades out on the way there.
fn grazing(bulk: &Bulk, link: &CutLink, normal: Vector) -> f64 {
    if bulk.scenario.lattice.walls == WallRules::Plain {
        return 0.0;
    }
    let sine = velocity(link.q).dot(normal).abs();
    if solid_neighbours(bulk, link.node) <= NEIGHBOURS_AT_A_CORNER {
        return f64::from(sine < GRAZING_AT_A_CORNER - TIE);
    }
    let [wholly, not_at_all] = GRAZING;
    ((not_at_all - sine) / (not_at_all - wholly)).clamp(0.0, 1.0)
}

/// The steps back to the neighbours that best give a derivative `across` the wall: straight into the body,
/// straight out of it, or else the diagonals that lead furthest in.
fn best_neighbours(normal: Vector, across: Axis, is_solid: impl Fn(Vector) -> bool) -> Vec<Vector> {
    let outwards = across.unit() * normal[across].signum();
    if let Some(straight) = [outwards, -outwards].into_iter().find(|back| is_solid(*back)) {
        return vec![straight];
    }
    let diagonals = [vector(1.0, 1.0), vector(-1.0, 1.0), vector(1.0, -1.0), vector(-1.0, -1.0)];
    let mut backs: Vec<Vector> = diagonals.into_iter().filter(|back| is_solid(*back)).collect();
    let furthest = backs.iter().map(|back| back.dot(normal)).fold(f64::NEG_INFINITY, f64::max);
    backs.retain(|back| back.dot(normal) > furthest - TIE);
    backs
}

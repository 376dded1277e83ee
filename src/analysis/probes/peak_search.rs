//! The highest stresses of a steady state with walls, by branch and bound.
//!
//! A fit near a wall costs about a millisecond. So the nodes first bound the stress at many places, and only the places
//! that could win are read by a fit. From there, the stress is climbed to its local maximum.

use std::collections::BTreeMap;

use super::climb::climb;
use super::corners::{Singularity, is_beside};
use super::extremes::{Maximum, PeakStress};
use super::snapshot::Snapshot;
use crate::analysis::wall_stress::pieces::{Piece, SteadyBody};
use crate::geometry::Vector;
use crate::solver::{NarrowLoad, NodeIndex};

/// The stress at a smooth place may be this many times what its nodes suggest.
const HEADROOM: f64 = 1.03;
/// The nodes within this many cells bound the stress at a place.
const NEARBY: f64 = 2.1;
/// Bounds that differ by less than this share come from a symmetry, or from a uniform stress.
const SAME: f64 = 1e-7;
/// A climb from the best of the places nearby gains less than this share.
const MOST_GAIN: f64 = 0.1;
/// The fits of this many places are made side by side.
const SEEDS_AT_ONCE: usize = 8;

/// A place at which the stress could be highest.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    phase: usize,
    at: Vector,
    /// The most that its von Mises stress may be.
    bound: f64,
    /// The distance over which the stress can change there, if that is less than a cell.
    detail: f64,
}

pub(crate) struct PeakSearch<'a> {
    snapshot: &'a Snapshot,
    body: &'a SteadyBody,
    /// The places that take part.
    counts: &'a dyn Fn(Vector) -> bool,
}

impl<'a> PeakSearch<'a> {
    /// `None` unless it is a steady state with walls. Boxes are not searched.
    pub fn new(snapshot: &'a Snapshot, counts: &'a dyn Fn(Vector) -> bool) -> Option<Self> {
        Some(Self { snapshot, body: snapshot.steady_body()?, counts })
    }

    /// The local maxima above `least` that reach a `share` of the highest, in falling order. One that lies at the edge
    /// of a singular place is only the flank of that.
    pub fn highest(&self, singular: &[Singularity], mut least: f64, share: f64) -> Vec<PeakStress> {
        let spacing = self.spacing();
        let is_clear =
            |at: Vector| (self.counts)(at) && !singular.iter().any(|place| is_beside(place, at, 0.9 * spacing));
        let by_cell = self.candidates(&is_clear);
        let around = |(phase, [j, i]): (usize, [isize; 2])| {
            let cells = (j - 1..=j + 1).flat_map(move |j| (i - 1..=i + 1).map(move |i| (phase, [j, i])));
            cells.filter_map(|cell| by_cell.get(&cell)).flatten()
        };
        let bound_of =
            |candidates: &[Candidate]| candidates.iter().map(|candidate| candidate.bound).fold(0.0, f64::max);
        let bounds = by_cell.iter().map(|(cell, candidates)| (*cell, bound_of(candidates)));
        let mut seeds: Vec<_> =
            bounds.filter(|(cell, bound)| *bound > least && around(*cell).all(|other| other.bound <= *bound)).collect();
        seeds.sort_by(|a, b| b.1.total_cmp(&a.1));
        seeds.dedup_by(|next, kept| next.1 >= (1.0 - SAME) * kept.1);

        let mut found: Vec<PeakStress> = Vec::new();
        for (rank, (cell, bound)) in seeds.iter().copied().enumerate() {
            if bound <= least {
                break;
            }
            // The first seed often rules out all others, so it is read alone.
            if rank % SEEDS_AT_ONCE == 1 {
                let next = seeds[rank..].iter().take(SEEDS_AT_ONCE).filter(|(_, bound)| *bound > least);
                self.prepare(next.flat_map(|(cell, _)| around(*cell)));
            }
            let read =
                around(cell).filter_map(|candidate| Some((self.read(candidate.phase, candidate.at)?, candidate)));
            let Some((start, candidate)) = read.max_by(|a, b| a.0.value.total_cmp(&b.0.value)) else {
                continue;
            };
            if (1.0 + MOST_GAIN) * start.value > least || candidate.detail < spacing {
                let read = |at: Vector| self.read(candidate.phase, at).filter(|found| is_clear(found.at));
                let Maximum { value, at } = climb(start, candidate.detail, read);
                least = least.max(share * value);
                found.push(PeakStress { von_mises: value, at });
            }
        }
        found.retain(|top| top.von_mises >= least);
        found.sort_by(|a, b| b.von_mises.total_cmp(&a.von_mises));
        found
    }

    /// The stress at a point, on whichever side of a bond or a jump it is higher.
    pub fn at(&self, point: Vector) -> f64 {
        /// In cells. This is enough to tell the two sides apart.
        const ASIDE: f64 = 0.004;
        let beside = [Vector::ZERO, Vector::X, Vector::Y, Vector::NEG_X, Vector::NEG_Y]
            .map(|way| point + ASIDE * self.spacing() * way);
        let read = beside.into_iter().filter_map(|at| self.read(self.snapshot.fields.phase_at(at), at));
        read.map(|found| found.value).fold(0.0, f64::max)
    }

    fn spacing(&self) -> f64 {
        self.snapshot.fields.grid.dx
    }

    fn prepare<'c>(&self, candidates: impl Iterator<Item = &'c Candidate>) {
        if let Some(fits) = &self.snapshot.wall_stress {
            fits.prepare(candidates.map(|candidate| self.body.in_the_frame(candidate.at)));
        }
    }

    /// The von Mises stress.
    fn read(&self, phase: usize, point: Vector) -> Option<Maximum> {
        let local = self.snapshot.read_within(phase, self.body.in_the_frame(point))?;
        Some(Maximum { value: self.body.problem.material.von_mises(local.values), at: local.at })
    }

    /// By their phase, and by the row and the column of their cell.
    fn candidates(&self, counts: &dyn Fn(Vector) -> bool) -> BTreeMap<(usize, [isize; 2]), Vec<Candidate>> {
        let fields = &self.snapshot.fields;
        let stress: Vec<f64> =
            (0..fields.grid.nodes()).map(|node| self.body.problem.material.von_mises(fields.values(node))).collect();
        let mut all = self.inside(&stress);
        for piece in &self.body.pieces {
            all.extend(self.on_lines(piece, &stress));
        }
        let of_pins = self.body.reactions.of_pins(&self.body.problem.scenario);
        let of_pins: Vec<_> =
            of_pins.filter_map(|(key, force)| NarrowLoad::of_pin(&self.body.problem.scenario, key, force)).collect();
        for load in self.body.problem.narrow_loads().iter().chain(&of_pins).filter(|load| !load.is_spike) {
            let phase = fields.phase_at(load.at);
            let bound = self.bound_at(phase, load.at, &stress) + 2.0 * load.hidden_stress;
            // The highest stress may lie under a load, and not on its wall.
            let around = (0..8).map(|eighth| Vector::from_angle(f64::from(eighth) * std::f64::consts::FRAC_PI_4));
            let places = around.map(|way| load.at + 0.4 * load.width * way).chain([load.at]);
            all.extend(places.map(|at| Candidate { phase, at, bound, detail: (load.width / 4.0).min(self.spacing()) }));
        }
        let mut by_cell: BTreeMap<_, Vec<Candidate>> = BTreeMap::new();
        for candidate in all.into_iter().filter(|candidate| counts(candidate.at)) {
            let cell = fields.grid.in_cells(candidate.at).round().as_isizevec2();
            by_cell.entry((candidate.phase, [cell.y, cell.x])).or_default().push(candidate);
        }
        by_cell
    }

    /// The nodes that are higher than their neighbours.
    fn inside(&self, stress: &[f64]) -> Vec<Candidate> {
        let fields = &self.snapshot.fields;
        let is_local_maximum = |node: &usize| {
            let neighbours = (-1..=1).flat_map(|j| (-1..=1).map(move |i| NodeIndex::new(i, j)));
            let mut neighbours = neighbours.map(|step| fields.nodes().at(fields.grid.index(*node) + step));
            neighbours.all(|other| other.is_some_and(|other| stress[other] <= stress[*node]))
        };
        let candidate = |node: usize| {
            let (phase, at) = (fields.phase_of(node), fields.grid.position(node));
            Candidate { phase, at, bound: self.bound_at(phase, at, stress), detail: self.spacing() }
        };
        fields.nodes().all().filter(is_local_maximum).map(candidate).collect()
    }

    /// Along the walls and the bonds, and on both sides of the jumps of the temperature.
    fn on_lines(&self, piece: &Piece, stress: &[f64]) -> Vec<Candidate> {
        let spacing = self.spacing();
        let phase = piece.phase;
        let mut found = Vec::new();
        for (_, facet) in piece.outline.walls() {
            let radius = facet.concave_radius().unwrap_or(f64::INFINITY);
            let count = (facet.line.length() / spacing).ceil();
            for index in 0..count as usize {
                let at = self.body.in_the_frame(facet.on_curve((index as f64 + 0.5) / count).0);
                // The nodes miss more of a stress concentration, the tighter its curve.
                let bound = (1.0 + spacing / radius).powi(2) * self.bound_at(phase, at, stress);
                found.push(Candidate { phase, at, bound, detail: spacing.min(radius / 2.0) });
            }
        }
        let beside_jumps = piece
            .jumps
            .iter()
            .flat_map(|jump| [1e-3, -1e-3].map(|cells| jump.line.middle() + cells * spacing * jump.line.normal()));
        for at in beside_jumps.filter(|at| piece.outline.contains(*at)) {
            found.push(Candidate { phase, at, bound: self.bound_at(phase, at, stress), detail: spacing / 4.0 });
        }
        found
    }

    /// The highest stress at the nodes nearby, and as much again as it could rise over the rest of the way.
    fn bound_at(&self, phase: usize, at: Vector, stress: &[f64]) -> f64 {
        let nodes = self.snapshot.fields.nodes_of(phase);
        let place = nodes.grid.in_cells(at);
        let nearest = place.round().as_isizevec2();
        let square = (-2..=2).flat_map(|j| (-2..=2).map(move |i| nearest + NodeIndex::new(i, j)));
        let near = square.filter(|index| index.as_dvec2().distance_squared(place) <= NEARBY * NEARBY);
        let heights = near.filter_map(|index| Some(stress[nodes.at(index)?]));
        let [low, high] =
            heights.fold([f64::MAX, 0.0], |[low, high]: [f64; 2], height| [low.min(height), high.max(height)]);
        HEADROOM * (high + (high - low).max(0.0) / 2.0)
    }
}

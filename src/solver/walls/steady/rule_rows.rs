//! The defects of all link rules, for several sets of populations at once. They make up nearly all of the dense
//! matrix, so the work is laid out for vector instructions.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use std::collections::HashMap;

use pulp::{Simd, WithSimd};

use crate::scheme::collision::{Populations, unit};
use crate::solver::walls::pass::Pass;

pub(super) const LANES: usize = 8;
/// One number from each set of populations.
type Lanes = [f64; LANES];

/// target − rule, as weights on the populations of a short list of places.
pub(super) struct RuleRows {
    places: Vec<[usize; 2]>,
    /// A population of a place, by its number among them all, and its weight.
    terms: Vec<(usize, f64)>,
    /// Where the terms of each rule begin, and at last where they end.
    starts: Vec<usize>,
}

impl RuleRows {
    /// Each of the `sums` adds a row after the rules: its weights on the cut links.
    pub fn of<'a>(pass: &Pass, sums: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut rows = Self { places: Vec::new(), terms: Vec::new(), starts: vec![0] };
        let mut numbers = HashMap::new();
        for rule in &pass.rules {
            let mut add = |place: [usize; 2], factor: f64, weights: &Populations| {
                let number = *numbers.entry(place).or_insert(rows.places.len());
                rows.places.extend((number == rows.places.len()).then_some(place));
                let used = weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0);
                rows.terms.extend(used.map(|(q, weight)| (8 * number + q, factor * weight)));
            };
            add([rule.target.x, rule.target.y], 1.0, &unit(rule.target.q));
            for (site, weights) in [&rule.own].into_iter().chain(&rule.neighbours) {
                add(pass.sites[*site].place, -1.0, weights);
            }
            if let Some((echo, weight)) = rule.echo {
                add([echo.x, echo.y], -weight, &unit(echo.q));
            }
            rows.starts.push(rows.terms.len());
        }
        for weights in sums {
            let targets = pass.rules.iter().map(|rule| 8 * numbers[&[rule.target.x, rule.target.y]] + rule.target.q);
            rows.terms.extend(targets.zip(weights.iter().copied()));
            rows.starts.push(rows.terms.len());
        }
        rows
    }
}

#[derive(Default)]
pub(super) struct Batch {
    populations: Vec<Lanes>,
    defects: Vec<Lanes>,
}

impl Batch {
    pub fn load<'a>(&mut self, rows: &RuleRows, lane: usize, at_place: impl Fn([usize; 2]) -> &'a Populations) {
        self.populations.resize(8 * rows.places.len(), [0.0; LANES]);
        for (slots, place) in self.populations.as_chunks_mut::<8>().0.iter_mut().zip(&rows.places) {
            for (slot, f) in slots.iter_mut().zip(at_place(*place)) {
                slot[lane] = *f;
            }
        }
    }

    /// For each row.
    pub fn defects(&mut self, rows: &RuleRows) -> &[Lanes] {
        self.defects.resize(rows.starts.len() - 1, [0.0; LANES]);
        pulp::Arch::new().dispatch(Sums { rows, batch: self });
        &self.defects
    }
}

struct Sums<'a> {
    rows: &'a RuleRows,
    batch: &'a mut Batch,
}

impl WithSimd for Sums<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (defect, ends) in self.batch.defects.iter_mut().zip(self.rows.starts.windows(2)) {
            let mut sum = [0.0; LANES];
            for (population, weight) in &self.rows.terms[ends[0]..ends[1]] {
                for (sum, f) in sum.iter_mut().zip(&self.batch.populations[*population]) {
                    *sum += weight * f;
                }
            }
            *defect = sum;
        }
    }
}

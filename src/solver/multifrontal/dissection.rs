//! Nested dissection: halves the elements again and again, each time along the line that cuts the fewest unknowns.

use std::ops::Range;

use super::elements::Elements;

/// A box with this many elements is not divided further.
const LARGEST_LEAF: usize = 16;
/// The smaller part of a box has at least this share of its elements, where that is possible.
const LEAST_SHARE: f64 = 0.25;
/// Boxes whose sides are powers of two are the most often alike. So a cut that makes one counts only this much.
const POWER_OF_TWO: f64 = 0.8;
/// A line cuts this many links of the lattice at each node: one along an axis, and two diagonals.
const LINKS_ACROSS: usize = 3;

/// A box of the grid.
pub(super) struct Dissection {
    /// Its part of the order of all elements.
    pub range: Range<usize>,
    pub halves: Option<Box<[Self; 2]>>,
}

/// An element's number, and its place.
type Placed = (usize, [usize; 2]);

/// The smallest box round some places.
#[derive(Clone, Copy)]
struct Extent {
    low: [usize; 2],
    high: [usize; 2],
}

/// The line just before this column or row.
#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    before: usize,
}

impl Extent {
    const EMPTY: Self = Self { low: [usize::MAX; 2], high: [0; 2] };

    fn with(self, [x, y]: [usize; 2]) -> Self {
        Self { low: [self.low[0].min(x), self.low[1].min(y)], high: [self.high[0].max(x), self.high[1].max(y)] }
    }

    /// Whether it reaches further than a link does.
    fn is_wide(&self) -> bool {
        (0..2).any(|axis| self.high[axis] > self.low[axis].saturating_add(1))
    }
}

impl Dissection {
    /// Also returns the numbers of the elements, in an order that keeps each box together.
    pub fn of(elements: &Elements) -> (Self, Vec<usize>) {
        let mut extents = vec![Extent::EMPTY; elements.size];
        for element in &elements.all {
            for unknown in elements.touched_by(element) {
                extents[*unknown as usize] = extents[*unknown as usize].with(element.place);
            }
        }
        extents.retain(Extent::is_wide);
        let mut placed: Vec<Placed> = elements.all.iter().map(|element| element.place).enumerate().collect();
        let whole = Self::of_box(&mut placed, 0, extents);
        (whole, placed.into_iter().map(|(number, _)| number).collect())
    }

    /// `wide` has the extents of the unknowns in the box that reach further than a link.
    fn of_box(placed: &mut [Placed], first: usize, wide: Vec<Extent>) -> Self {
        let range = first..first + placed.len();
        let cut = if placed.len() > LARGEST_LEAF { best_cut(placed, &wide) } else { None };
        let Some(Cut { axis, before }) = cut else { return Self { range, halves: None } };
        // The sort is stable, so boxes that are alike keep their elements in the same order.
        placed.sort_by_key(|(_, place)| place[axis] >= before);
        let (lower, upper) = placed.split_at_mut(placed.partition_point(|(_, place)| place[axis] < before));
        let (wide_below, mut wide_above): (Vec<_>, Vec<_>) =
            wide.into_iter().partition(|extent| extent.high[axis] < before);
        wide_above.retain(|extent| extent.low[axis] >= before);
        let middle = first + lower.len();
        let halves = [Self::of_box(lower, first, wide_below), Self::of_box(upper, middle, wide_above)];
        Self { range, halves: Some(Box::new(halves)) }
    }
}

/// `None` if all the elements lie in one place.
fn best_cut(placed: &[Placed], wide: &[Extent]) -> Option<Cut> {
    let extent = placed.iter().fold(Extent::EMPTY, |extent, (_, place)| extent.with(*place));
    let cuts = (0..2).flat_map(|axis| rated_cuts(placed, wide, extent, axis));
    cuts.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, cut)| cut)
}

/// Each cut across an axis, with its cost: the unknowns that it cuts, and a penalty for unequal parts.
fn rated_cuts(placed: &[Placed], wide: &[Extent], extent: Extent, axis: usize) -> Vec<(f64, Cut)> {
    const LOPSIDED: f64 = 1e6;
    let low = extent.low[axis];
    let lines = extent.high[axis] - low + 1;
    let mut in_line = vec![0; lines];
    for (_, place) in placed {
        in_line[place[axis] - low] += 1;
    }
    let mut starting = vec![0; lines];
    let mut ending = vec![0; lines];
    for unknown in wide {
        starting[unknown.low[axis] - low] += 1;
        ending[unknown.high[axis] - low] += 1;
    }
    let mut below = 0;
    let mut wide_across = 0;
    let rate = |line: usize| {
        below += in_line[line - 1];
        wide_across = wide_across + starting[line - 1] - ending[line - 1];
        let across = 1 + wide_across + LINKS_ACROSS * usize::min(in_line[line - 1], in_line[line]);
        let share = usize::min(below, placed.len() - below) as f64 / placed.len() as f64;
        let penalty = if share < LEAST_SHARE { LOPSIDED } else { 1.0 } / (share * (1.0 - share));
        let bonus = if line.is_power_of_two() { POWER_OF_TWO } else { 1.0 };
        (across as f64 * penalty * bonus, Cut { axis, before: low + line })
    };
    (1..lines).map(rate).collect()
}

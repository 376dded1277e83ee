//! Which unknowns each box eliminates, and which boxes are alike. No number of the matrix is touched yet, so the plan
//! tells the cost beforehand.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use faer::Mat;

use super::dense::Precision;
use super::dissection::Dissection;
use super::elements::{Elements, Unknown};

/// Marks an unknown that has no position in the front at hand.
const ABSENT: u32 = u32::MAX;

/// The order of the elimination.
pub(crate) struct Plan {
    /// The blocks of the elements.
    pub(super) blocks: Vec<Mat<f64>>,
    /// Each comes after those that it is made of.
    pub(super) kinds: Vec<FrontKind>,
}

/// How a front is put together. Its first rows and columns are those of the unknowns that it eliminates.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct FrontLayout {
    pub eliminated: usize,
    pub rows: usize,
    pub columns: usize,
    pub summands: Vec<Summand>,
}

/// A matrix that is added to a front, with the position there of each of its rows and columns.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Summand {
    pub source: Source,
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Block(usize),
    /// The Schur complement of a kind of front.
    Front(usize),
}

/// All the boxes that have one and the same front.
pub(super) struct FrontKind {
    pub layout: Arc<FrontLayout>,
    /// Zero for a front of elements, and one more for each merger above that.
    pub level: usize,
    /// The highest level that uses its Schur complement.
    pub last_use: usize,
    pub boxes: BoxUnknowns,
}

/// The unknowns of several boxes of one kind, one box after another.
#[derive(Default)]
pub(super) struct BoxUnknowns {
    pub count: usize,
    pub eliminated: Vec<Unknown>,
    pub rim_rows: Vec<Unknown>,
    pub rim_columns: Vec<Unknown>,
}

/// What a box or an element leaves to the box round it.
struct Rim<List> {
    source: Source,
    rows: List,
    columns: List,
}

struct Planner<'a> {
    elements: &'a Elements,
    order: &'a [usize],
    /// For each unknown, the part of the order in which the elements touch it.
    spans: Vec<Range<u32>>,
    /// For each unknown, its position among the rows or the columns of the front at hand.
    positions: Vec<u32>,
    kinds: Vec<FrontKind>,
    by_layout: HashMap<Arc<FrontLayout>, usize>,
}

impl Plan {
    pub fn new(elements: Elements) -> Self {
        let (dissection, order) = Dissection::of(&elements);
        let mut spans = vec![Range { start: u32::MAX, end: 0 }; elements.size];
        for (number, rank) in order.iter().zip(0..) {
            for unknown in elements.touched_by(&elements.all[*number]) {
                let span = &mut spans[*unknown as usize];
                *span = span.start.min(rank)..rank + 1;
            }
        }
        let mut planner = Planner {
            elements: &elements,
            order: &order,
            spans,
            positions: vec![ABSENT; elements.size],
            kinds: Vec::new(),
            by_layout: HashMap::new(),
        };
        planner.plan_box(&dissection);
        Self { kinds: planner.kinds, blocks: elements.blocks }
    }

    /// The floating-point operations of the factorisation.
    pub fn operations(&self) -> f64 {
        self.kinds.iter().map(|kind| kind.layout.operations()).sum()
    }

    /// The most memory that the factorisation holds at one time.
    pub fn bytes(&self, precision: Precision) -> f64 {
        let of_kind = |kind: &FrontKind, level: usize| {
            // A front is computed in double precision, and its Schur complement waits for its last use.
            let kept = kind.layout.bytes_of_factors(if kind.level == level { Precision::Double } else { precision });
            kept + if kind.last_use >= level { size_of::<f64>() * kind.layout.rim() } else { 0 }
        };
        let at_level = |level: usize| {
            self.kinds.iter().filter(|kind| kind.level <= level).map(|kind| of_kind(kind, level)).sum::<usize>()
        };
        let matrices = (0..self.levels()).map(at_level).max().unwrap_or(0);
        let listed = |boxes: &BoxUnknowns| boxes.eliminated.len() + boxes.rim_rows.len() + boxes.rim_columns.len();
        let unknowns: usize = self.kinds.iter().map(|kind| listed(&kind.boxes)).sum();
        (matrices + unknowns * size_of::<Unknown>()) as f64
    }

    pub(super) fn levels(&self) -> usize {
        self.kinds.last().map_or(0, |whole| whole.level + 1)
    }
}

impl FrontLayout {
    /// The entries of its Schur complement.
    fn rim(&self) -> usize {
        (self.rows - self.eliminated) * (self.columns - self.eliminated)
    }

    fn bytes_of_factors(&self, precision: Precision) -> usize {
        let own = self.eliminated.pow(2);
        size_of::<f64>() * own + precision.bytes() * (self.rows * self.columns - own - self.rim())
    }

    pub fn operations(&self) -> f64 {
        let [eliminated, rows, columns] = [self.eliminated, self.rows, self.columns].map(|count| count as f64);
        2.0 / 3.0 * eliminated.powi(3) + 2.0 * eliminated * rows * (columns - eliminated)
    }
}

impl Planner<'_> {
    fn plan_box(&mut self, part: &Dissection) -> Rim<Vec<Unknown>> {
        if let Some(halves) = &part.halves {
            let rims = halves.each_ref().map(|half| self.plan_box(half));
            return self.merge(&rims, &part.range);
        }
        let elements = self.elements;
        let rim_of = |number: &usize| {
            let element = &elements.all[*number];
            let [rows, columns] = elements.rows_and_columns(element);
            Rim { source: Source::Block(element.block.0), rows, columns }
        };
        let rims: Vec<_> = self.order[part.range.clone()].iter().map(rim_of).collect();
        self.merge(&rims, &part.range)
    }

    /// Unknowns are listed as they first appear, so that boxes which are alike get the same layout.
    fn merge(&mut self, rims: &[Rim<impl AsRef<[Unknown]>>], range: &Range<usize>) -> Rim<Vec<Unknown>> {
        let rows: Vec<&[Unknown]> = rims.iter().map(|rim| rim.rows.as_ref()).collect();
        let columns: Vec<&[Unknown]> = rims.iter().map(|rim| rim.columns.as_ref()).collect();
        let is_within = |unknown: &Unknown| {
            let span = &self.spans[*unknown as usize];
            range.start <= span.start as usize && span.end as usize <= range.end
        };
        let within: Vec<Unknown> = columns.iter().copied().flatten().copied().filter(is_within).collect();
        let (eliminated, _) = self.join(&[], &[&within]);
        let (rim_rows, row_positions) = self.join(&eliminated, &rows);
        let (rim_columns, column_positions) = self.join(&eliminated, &columns);

        let positions = row_positions.into_iter().zip(column_positions);
        let summands =
            rims.iter().zip(positions).map(|(rim, (rows, columns))| Summand { source: rim.source, rows, columns });
        let kind = self.kind_of(FrontLayout {
            eliminated: eliminated.len(),
            rows: eliminated.len() + rim_rows.len(),
            columns: eliminated.len() + rim_columns.len(),
            summands: summands.collect(),
        });
        let boxes = &mut self.kinds[kind].boxes;
        boxes.count += 1;
        boxes.eliminated.extend(eliminated);
        boxes.rim_rows.extend(&rim_rows);
        boxes.rim_columns.extend(&rim_columns);
        Rim { source: Source::Front(kind), rows: rim_rows, columns: rim_columns }
    }

    /// Appends the `lists` to the `first` unknowns, without repeats. Returns what was appended, and the position that
    /// each entry of each list has in the whole.
    fn join(&mut self, first: &[Unknown], lists: &[&[Unknown]]) -> (Vec<Unknown>, Vec<Vec<u32>>) {
        for (unknown, position) in first.iter().zip(0..) {
            self.positions[*unknown as usize] = position;
        }
        let mut appended = Vec::with_capacity(lists.iter().map(|list| list.len()).sum());
        let mut position_of = |unknown: &Unknown| {
            let position = &mut self.positions[*unknown as usize];
            if *position == ABSENT {
                *position = (first.len() + appended.len()) as u32;
                appended.push(*unknown);
            }
            *position
        };
        let positions = lists.iter().map(|list| list.iter().map(&mut position_of).collect()).collect();
        for unknown in first.iter().chain(&appended) {
            self.positions[*unknown as usize] = ABSENT;
        }
        (appended, positions)
    }

    fn kind_of(&mut self, layout: FrontLayout) -> usize {
        if let Some(known) = self.by_layout.get(&layout) {
            return *known;
        }
        let parts: Vec<usize> = layout.summands.iter().filter_map(|summand| summand.source.front()).collect();
        let level = parts.iter().map(|part| self.kinds[*part].level + 1).max().unwrap_or(0);
        for part in parts {
            self.kinds[part].last_use = self.kinds[part].last_use.max(level);
        }
        let layout = Arc::new(layout);
        self.by_layout.insert(layout.clone(), self.kinds.len());
        self.kinds.push(FrontKind { layout, level, last_use: level, boxes: BoxUnknowns::default() });
        self.kinds.len() - 1
    }
}

impl Source {
    fn front(self) -> Option<usize> {
        if let Self::Front(kind) = self { Some(kind) } else { None }
    }
}

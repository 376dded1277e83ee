//! A square matrix, given as a sum of small dense blocks.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use faer::Mat;

/// The number of an unknown, and of the equation that determines it.
pub(crate) type Unknown = u32;

/// Blocks are alike if their entries agree to this. The nodes of a straight wall differ only by round-off.
const RESOLUTION: f64 = 1.0 / (1_u64 << 44) as f64;

/// The number of a block among the distinct ones.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BlockNumber(pub(super) usize);

pub(super) struct Element {
    /// Its column and row on the grid. Elements that share an unknown should lie near each other.
    pub place: [usize; 2],
    pub block: BlockNumber,
    /// Where its rows start in [`Elements::unknowns`]. Its columns follow them.
    first: usize,
}

pub(crate) struct Elements {
    /// The number of unknowns.
    pub(super) size: usize,
    pub(super) all: Vec<Element>,
    pub(super) blocks: Vec<Mat<f64>>,
    unknowns: Vec<Unknown>,
    by_fingerprint: HashMap<u64, BlockNumber>,
}

impl Elements {
    pub fn new(size: usize) -> Self {
        Self { size, all: Vec::new(), blocks: Vec::new(), unknowns: Vec::new(), by_fingerprint: HashMap::new() }
    }

    /// A block that is like an earlier one gets the same number.
    pub fn number_of(&mut self, block: Mat<f64>) -> BlockNumber {
        let fingerprint = fingerprint(&block);
        if let Some(known) = self.by_fingerprint.get(&fingerprint)
            && are_alike(&self.blocks[known.0], &block)
        {
            return *known;
        }
        let number = BlockNumber(self.blocks.len());
        self.blocks.push(block);
        self.by_fingerprint.insert(fingerprint, number);
        number
    }

    /// Adds a block to these rows and columns of the matrix.
    pub fn add(&mut self, place: [usize; 2], block: BlockNumber, rows: &[Unknown], columns: &[Unknown]) {
        debug_assert_eq!(self.blocks[block.0].shape(), (rows.len(), columns.len()));
        self.all.push(Element { place, block, first: self.unknowns.len() });
        self.unknowns.extend(rows);
        self.unknowns.extend(columns);
    }

    /// The rows of an element, and then its columns.
    pub(super) fn touched_by(&self, element: &Element) -> &[Unknown] {
        let (rows, columns) = self.blocks[element.block.0].shape();
        &self.unknowns[element.first..][..rows + columns]
    }

    pub(super) fn rows_and_columns(&self, element: &Element) -> [&[Unknown]; 2] {
        self.touched_by(element).split_at(self.blocks[element.block.0].nrows()).into()
    }
}

/// Equal for nearly all blocks that are alike. The sum of each row is enough to tell the others apart.
fn fingerprint(block: &Mat<f64>) -> u64 {
    const COARSE: f64 = 1e6;
    let mut hasher = DefaultHasher::new();
    block.shape().hash(&mut hasher);
    for row in block.row_iter() {
        ((row.norm_l1() * COARSE).round() as i64).hash(&mut hasher);
    }
    hasher.finish()
}

fn are_alike(a: &Mat<f64>, b: &Mat<f64>) -> bool {
    a.shape() == b.shape() && (a - b).norm_max() < RESOLUTION
}

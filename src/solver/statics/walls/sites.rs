//! The nodes that the walls read or change are called *sites*, and have their own numbering.

use std::collections::HashMap;
use std::iter::Sum;
use std::ops::Mul;

#[derive(Debug, Default)]
pub(crate) struct SiteNumbering {
    /// The node at each site.
    pub nodes: Vec<usize>,
    by_node: HashMap<usize, usize>,
}

impl SiteNumbering {
    /// The site of a node, which gets one if it had none.
    pub fn of(&mut self, node: usize) -> usize {
        *self.by_node.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}

/// Sites with their weights. Together they give a value at some other place.
pub(super) type SiteWeights = Vec<(usize, f64)>;

#[inline]
pub(super) fn weighted_sum<T: Sum>(weights: &[(usize, f64)], at_site: impl Fn(usize) -> T) -> T
where
    f64: Mul<T, Output = T>,
{
    weights.iter().map(|(site, weight)| *weight * at_site(*site)).sum()
}

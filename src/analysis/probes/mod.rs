//! Numbers that are read from one run: values at points and along lines, extremes, and histories.

pub(crate) mod arrivals;
mod climb;
pub(crate) mod corners;
pub(crate) mod extremes;
mod formula_jumps;
mod free_body;
pub(crate) mod history;
pub(crate) mod hot_spots;
pub(crate) mod interpolation;
mod junctions;
pub(super) mod peak_search;
pub(crate) mod profile;
pub(crate) mod quantity;
pub(crate) mod record;
pub(crate) mod section;
pub(crate) mod snapshot;
pub(crate) mod solution;
pub(crate) mod spectrum;

mod wedge;

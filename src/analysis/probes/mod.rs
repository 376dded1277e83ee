//! Numbers that are read from one run: values at points and along lines, extremes, and histories.

pub(crate) mod arrivals;
pub(super) mod corners;
pub(crate) mod extremes;
pub(crate) mod history;
pub(super) mod interpolation;
mod junctions;
pub(crate) mod profile;
pub(crate) mod quantity;
pub(crate) mod record;
pub(crate) mod section;
pub(crate) mod snapshot;
pub(crate) mod solution;
pub(crate) mod spectrum;

mod wedge;

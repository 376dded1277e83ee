//! Pictures of the body: a field in colour, with its supports and loads.

pub(crate) mod colour_range;
pub(crate) mod deformation;
mod downsample;
pub(crate) mod field;
mod regions;
mod supports;
mod symbols;

//! Line plots and maps: of runs, of studies, and of the theory.

pub(crate) mod cell;
pub(crate) mod charts;
pub(crate) mod comparison;
pub(crate) mod curve;
pub(crate) mod maps;
mod readout;
pub(crate) mod studies;
pub(crate) mod timeline;
pub(crate) mod wave_charts;
pub(crate) mod wave_maps;

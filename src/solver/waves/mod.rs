//! Elastic waves: a scenario on the lattice of the [vectorial D2Q4 scheme](crate::scheme::waves).
//!
//! Begin with [`problem`], then [`engine`] and [`kernel`]. [`sweep`] runs the kernel over the rows, with the [`loads`]
//! and the [`walls`]. [`observe`] computes the fields from the populations.

mod differences;
mod engine;
mod exact;
mod impact;
mod initial_state;
mod kernel;
mod loads;
mod longest_wave;
mod observe;
mod populations;
mod problem;
mod sources;
mod sponge;
mod sweep;
mod time_steps;
mod walls;

pub(super) use engine::WaveEngine;
pub(crate) use problem::WaveProblem;
pub(crate) use sources::WaveSource;
pub(crate) use time_steps::finest_for_waves;
pub(crate) use walls::fit::{resolutions_that_fit, wall_shift};

#[cfg(test)]
mod tests;

//! The four tabs, and the pictures and plots that they share.

pub(super) mod accuracy;
mod cases;
pub(super) mod convergence;
pub(super) mod fields;
mod history;
pub(super) mod modes;
pub(super) mod picture;
pub(super) mod stability;
pub(super) mod sweep;
pub(super) mod wave_theory;

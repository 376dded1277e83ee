//! The public API beyond reading a scenario and running it. The examples are in the documentation of each item.

mod build;
mod control;
mod magnify;
mod materials;
mod modes;
mod results;
mod stability;
mod study;
mod sweep;
mod uncertainty;
mod waves;

pub use crate::analysis::convergence::study::Study;
pub use build::Condition;
pub use control::{Cancel, Ending};
pub use magnify::MagnifiedPlace;
pub use materials::{Region, UnitCell};
pub use modes::NaturalMode;
pub use stability::Stability;
pub use study::Orders;
pub use sweep::{Sweep, SweepPoint};
pub use uncertainty::Uncertainty;

#[cfg(test)]
mod tests;

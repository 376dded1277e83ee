//! A laboratory for the lattice Boltzmann scheme for two-dimensional linear elasticity of Boolakee, Geier and
//! De Lorenzis. This library is the solver behind the `elastolab` program.
//!
//! ```
//! use elastolab::{Scenario, Simulation, Status};
//!
//! let scenario = Scenario::preset("trig")?.with_resolution(20);
//! let mut simulation = Simulation::new(&scenario)?;
//! assert_eq!(simulation.run(), Status::Steady);
//!
//! let errors = simulation.errors().expect("this preset has an exact solution");
//! assert!((errors.u_l2 - 3.648e-3).abs() < 1e-6);
//! println!("u at node (0, 5): {:?}", simulation.fields().displacement(0, 5));
//! # Ok::<(), elastolab::Error>(())
//! ```
//!
//! | to | see |
//! |---|---|
//! | build a body with loads and walls | [`Condition`] |
//! | read back ν and the chosen Ẽ | [`Simulation::e_tilde`] |
//! | get the fields as slices | [`Fields::ux`] |
//! | write them to a file | [`Simulation::export`] |
//! | ask whether parameters are stable | [`Scenario::stability`] |
//! | measure the order of convergence | [`Scenario::study`] |
//! | plot any result against any number | [`Scenario::sweep`] |
//! | get fourth order, or settle in 20 N steps | [`Scheme::GeneralFourthOrder`], [`Scenario::with_auto_acceleration`] |
//! | know how far to trust a body with walls | [`Simulation::uncertainty`] |
//! | heat a body | [`Scenario::with_temperature`] |
//! | bond two materials, or find the stiffness of a pattern | [`Region`] |
//! | run elastic waves | [`Scenario::with_waves`] |
//! | cancel a run | [`Cancel`] |
//! | tell why a run stopped | [`Ending`] |
//!
//! Depend on it with `default-features = false` to leave the window out.

// Some internal items are used only by the window.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(feature = "window")]
mod app;
mod cli;
mod error;
mod export;
mod figure;
mod geometry;
mod interrupt;
mod key;
mod library;
mod notice;
mod number;
mod paper;
mod remedy;
mod scenario;
mod scheme;
mod solver;
mod stress;
mod task;
#[cfg(test)]
mod testing;
mod uncertain;

#[doc(hidden)]
pub use cli::main;
pub use error::{Error, ErrorKind};
pub use geometry::Side;
pub use library::{
    Cancel, Condition, Ending, MagnifiedPlace, NaturalMode, Orders, Region, Stability, Study, Sweep, SweepPoint,
    Uncertainty, UnitCell,
};
pub use scenario::Scenario;
pub use scheme::Scheme;
pub use solver::{Errors, Fields, Simulation, Status};

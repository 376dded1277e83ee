//! The static scheme: eight populations at each node (D2Q8) relax towards equilibrium in pseudo-time, with multiple
//! relaxation times.
//!
//! Begin with [`problem`], then [`engine`] and [`kernel`]. [`fourier`] solves periodic bodies without stepping, and
//! [`walls`] adds the boundary conditions. Heat is an [`eigenstress`], and so is the mean strain of a unit [`cell`].

mod arnoldi;
mod assembly;
mod body_force;
mod bulk;
pub(super) mod cell;
mod convergence_monitor;
mod eigenstress;
pub(super) mod engine;
mod fourier;
mod inertia;
mod initialise;
mod kernel;
pub(super) mod lattice_norm;
pub(super) mod modes;
pub(super) mod observe;
pub(super) mod parameters;
mod populations;
pub(super) mod problem;
mod rate_estimates;
mod state;
mod sweep;
mod transient;
pub(super) mod walls;

#[cfg(test)]
pub(super) mod tests;

#[cfg(test)]
mod beyond_tests;
#[cfg(test)]
mod tied_tests;

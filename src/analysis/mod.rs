//! What is learnt from runs and from the scheme: histories, maps, profiles, studies and finite elements.

pub(crate) mod contour;
pub(crate) mod convergence;
pub(crate) mod extremes;
pub(crate) mod fem;
pub(crate) mod history;
pub(crate) mod norm;
pub(crate) mod plane;
pub(crate) mod profile;
pub(crate) mod quantity;
pub(crate) mod snapshot;
mod stencil;

#[cfg(test)]
mod tests;

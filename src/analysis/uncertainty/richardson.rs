//! Richardson's formula: how the change between two lattices relates to the error of one.

/// The safety factor of Roache's grid convergence index, for an order that was observed and not assumed.
pub(crate) const ROACHES_MARGIN: f64 = 1.25;

/// The error on one lattice, for each unit of its difference from another with `coarseness` times its spacing, if the
/// error is in proportion to Δx^order.
pub(crate) fn error_per_change(coarseness: f64, order: f64) -> f64 {
    (coarseness.powf(order) - 1.0).abs().recip()
}

/// How many times finer a lattice must be, for an error of this order to fall by the factor `excess`.
pub(crate) fn refinement_for(excess: f64, order: f64) -> f64 {
    excess.powf(order.recip())
}

//! From the formulas and forces of a scenario to values on the lattice, for both schemes.
//!
//! Begin with [`elasticity`], which compiles the formulas, and [`sample`], which evaluates them at the nodes.
//! [`forces`] turns point forces into Gaussians, [`wall_values`] evaluates the boundary conditions, and
//! [`temperature`] the heat.
//!
//! A load is *rough* if it has a jump, a kink or a spike within a cell. [`rough_load`] and [`wall_load`] integrate such
//! loads, with [`quadrature`]. [`narrow_loads`] finds what the lattice cannot resolve, and [`jumps`] the exact places of jumps.

pub(crate) mod elasticity;
pub(super) mod forces;
pub(crate) mod jumps;
pub(super) mod narrow_loads;
pub(crate) mod quadrature;
pub(super) mod rough_load;
pub(super) mod sample;
pub(crate) mod temperature;
pub(super) mod wall_load;
pub(super) mod wall_values;

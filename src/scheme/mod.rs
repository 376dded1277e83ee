//! The mathematics of the two lattice Boltzmann schemes, for one node or one Fourier mode. No lattice is stored here.
//!
//! For the static scheme (D2Q8, multiple relaxation times), begin with [`rates`] and [`collision`]. [`constants`] has
//! its truncation error. [`fourier`], [`polynomial`] and [`stability`] are its von Neumann analysis, and [`norm`] is
//! the energy method. [`stable_range`] and [`optimum`] choose Ẽ. [`variant`] tells the variants apart. [`general_order`]
//! and [`acceleration`] go beyond the paper.
//!
//! | equation | function |
//! |---|---|
//! | populations to moments, and back | `Moments::of`, `Moments::populations` |
//! | displacement and stress | `Moments::displacement`, `RelaxationTimes::stress` |
//! | the collision and its equilibria | `RelaxationTimes::collide` |
//! | the initial populations | `RelaxationTimes::at_rest` |
//! | the relaxation times | `SchemeSettings::formal_rates` |
//! | C1 … C5, D1 … D3, R1 and R2 | `TruncationConstants::of`, `r1`, `r2` |
//! | the best Ẽ, and the stable ones | `ETildeSearch::best`, `stable_ranges` |
//! | L(k), and its least stable mode | `AmplificationMatrix::matrix`, `VonNeumannAnalysis::worst` |
//! | the steady state and many steps of one mode | `AmplificationMatrix::steady`, `accumulate` |
//! | H, and its largest factor in a collision | `RelaxationTimes::norm`, `largest_norm_factor` |
//! | the general fourth order | `TruncationConstants::moved_to_the_load`, `corrected_stress` |
//! | the acceleration | `RelaxationTimes::accelerated`, `best_acceleration` |
//! | in the solver: the force term g, and its correction | `force_term`, `Elasticity::corrected_load` |
//! | in the solver: the fast step | `Kernel::step_row`, `StaticLattice::advance` |
//! | in the solver: the error norms, and the test for "steady" | `Fields::errors`, `ConvergenceMonitor::check_settling` |
//!
//! The scheme for elastic waves (vectorial D2Q4) is in [`waves`].

pub(crate) mod acceleration;
pub(crate) mod collision;
pub(crate) mod constants;
pub(crate) mod fourier;
pub(crate) mod general_order;
mod norm;
pub(crate) mod optimum;
mod polynomial;
mod rates;
pub(crate) mod stability;
pub(crate) mod stable_range;
mod tau4;
mod variant;
pub(crate) mod waves;

pub(crate) use acceleration::Acceleration;
pub(crate) use rates::{MaterialPoint, RelaxationTimes, SchemeSettings};
pub(crate) use tau4::Tau4;
pub(crate) use variant::Correction;
pub use variant::Scheme;

#[cfg(test)]
mod beyond_tests;
#[cfg(test)]
mod tests;

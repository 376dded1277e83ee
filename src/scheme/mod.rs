//! The mathematics of the two lattice Boltzmann schemes, for one node or one Fourier mode. No lattice is stored here.
//!
//! For the static scheme (D2Q8, multiple relaxation times), begin with [`rates`] and [`collision`]. [`constants`] has
//! its truncation error. [`fourier`], [`polynomial`] and [`stability`] are its von Neumann analysis, and [`norm`] is
//! the energy method. [`stable_range`] and [`optimum`] choose Ẽ. [`variant`] tells the variants apart. [`general_order`]
//! and [`acceleration`] go beyond the paper.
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

//! The walls in a run that takes real steps, rearranged for speed.
//!
//! Begin with [`sums`], which writes the walls as weighted sums. [`inputs`] stores what the sums read, [`stencils`]
//! evaluates them with SIMD, and [`sweep`] joins that to the kernel.
//!
//! A sum is applied while its row is in the cache. It spans about five rows, so a pass with walls has at most eight steps.

mod inputs;
mod stencils;
mod sums;
pub(super) mod sweep;

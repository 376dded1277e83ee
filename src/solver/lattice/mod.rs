//! What the lattices of both schemes share.
//!
//! Begin with [`grid`] (where the nodes are) and [`fields`] (the results on them). [`rows`] is the memory layout for
//! SIMD, [`tiling`] the cache tiling of the steps, and [`fft`] the Fourier transform of fields.
//! [`shape_functions`] carry values up to the walls, and [`phases`] say which material a node has.

pub(super) mod fft;
pub(super) mod fields;
pub(super) mod grid;
pub(super) mod phases;
pub(super) mod rows;
pub(super) mod shape_functions;
pub(super) mod tiling;

//! How large a scenario may be.

pub(crate) const MIN_RESOLUTION: usize = 2;
pub(crate) const MAX_NODES_PER_SIDE: usize = 4096;
pub(crate) const MAX_FILE_BYTES: usize = 1 << 20;
pub(crate) const MAX_FORMULA_LENGTH: usize = 10_000;
pub(crate) const MAX_FORMULA_DEPTH: usize = 100;
/// For forces, for holes, for segments, and for the points of a polygon.
pub(crate) const MAX_ITEMS: usize = 1000;

/// Each place takes a second or so to magnify.
pub(crate) const MAX_MAGNIFIED: usize = 32;

pub(crate) const MAX_MODES: usize = 30;
/// Products and squares of values up to this size stay far from overflow.
pub(crate) const MAX_MAGNITUDE: f64 = 1e30;

pub(crate) const MAX_REGIONS: usize = 200;
pub(crate) const MAX_PERIODS_OF_A_REGION: f64 = 8.0;
/// The ratio of the largest Young's modulus to the smallest. Steel in rubber has 1e5.
pub(crate) const MAX_CONTRAST: f64 = 1e6;

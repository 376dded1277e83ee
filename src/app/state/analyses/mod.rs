//! What is computed beside the run: its uncertainty, the theory, the convergence study and the thumbnails.

pub(super) mod checks;
pub(in crate::app) mod gallery;
pub(in crate::app) mod magnifier;
pub(in crate::app) mod modes;
pub(in crate::app) mod pictures;
pub(in crate::app) mod study;
pub(in crate::app) mod sweep;
pub(in crate::app) mod theory;
pub(in crate::app) mod wave_theory;

//! What is learnt from runs and from the scheme: histories, maps, profiles, studies and finite elements.

pub(crate) mod answer;
pub(crate) mod cases;
pub(crate) mod cell;
pub(crate) mod checked_run;
pub(crate) mod convergence;
pub(crate) mod forecast;
pub(crate) mod lattice_choice;
pub(crate) mod magnify;
pub(crate) mod modes;
pub(crate) mod probes;
pub(crate) mod stability;
pub(crate) mod sweep;
pub(crate) mod uncertainty;
pub(crate) mod wall_stress;

#[cfg(test)]
mod tests;

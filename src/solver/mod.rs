//! Solves a scenario on a lattice.
//!
//! Begin with [`simulation`]. It joins a [`problem`] (a scenario sampled on its lattice) to an [`engine`] (the
//! populations). Both come in two kinds, [`statics`] and [`waves`], which share [`body`], [`lattice`] and [`loads`].
//! The direct route with walls uses [`multifrontal`] elimination.
//! Errors are measured against a [`reference`](mod@reference), and [`ability`] says what can be done with a scenario.
//!
//! | word | meaning |
//! |---|---|
//! | wall | a boundary with its condition. It *holds* a component if it prescribes that displacement (Dirichlet) |
//! | subdomain | a connected piece of one material, which is solved as a body with walls |
//! | void | the nodes outside the body |
//! | cut link | a link between a solid node and a void one |
//! | plane | one number for each node, in a `Vec<f64>` with x fastest |
//! | direct | by solving the lattice equations, without stepping |

mod ability;
mod auto_resolution;
mod body;
mod engine;
mod kept_factors;
mod lattice;
pub(crate) mod loads;
mod multifrontal;
mod perturbation;
mod problem;
mod reference;
mod simulation;
mod statics;
mod stop_reason;
pub(crate) mod waves;

pub(crate) use ability::Ability;
pub(crate) use body::DiscreteBody;
pub(crate) use body::clearance::least_resolution;
pub(crate) use kept_factors::KeptFactors;
pub use lattice::fields::{Errors, Fields};
pub(crate) use lattice::fields::{FieldSizes, WaveEnergy};
pub(crate) use lattice::grid::{Grid, NodeIndex, SolidNodes};
pub(crate) use lattice::rows::instruction_set;
pub(crate) use loads::narrow_loads::NarrowLoad;
pub(crate) use loads::wall_values::WallValues;
pub(crate) use perturbation::{Impact, Perturbation};
pub(crate) use problem::Problem;
pub(crate) use reference::ReferenceKind;
pub use simulation::{Simulation, Status};
pub(crate) use simulation::{SolveMethod, SolveRoute};
pub(crate) use statics::cell::{CellResponse, CellStiffness};
pub(crate) use statics::modes::{Mode, SOLVES_FOR_MODES, lowest_modes, scenario_of_modes};
pub(crate) use statics::observe::NodeInspection;
pub(crate) use statics::parameters::CollisionParameters;
pub(crate) use statics::problem::StaticProblem;
pub(crate) use statics::walls::{DirectCost, FactorisationCache, MAX_BYTES, Reaction, Reactions, Resultant};
pub(crate) use stop_reason::StopReason;
pub(crate) use waves::{WaveSource, finest_for_waves, resolutions_that_fit, wall_shift};

pub(crate) use statics::lattice_norm::{LARGEST_SIDE_FOR_NORM, LatticeNorm};

//! The experiments of "A new lattice Boltzmann scheme for linear elastic solids: periodic problems" by Boolakee,
//! Geier and De Lorenzis, each with the claims that the paper makes of it.

mod accuracy;
mod convergence;
mod stability;

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::export::sheet::Sheet;
use crate::number::brief;

#[derive(Debug, serde::Serialize)]
pub(crate) struct Claim {
    pub subject: String,
    pub paper: String,
    pub ours: String,
    /// `None` where the paper leaves out what a comparison would need.
    pub agrees: Option<bool>,
}

pub(crate) struct Findings {
    pub claims: Vec<Claim>,
    pub sheet: Sheet,
}

type Experiment = fn() -> Result<Findings>;

/// Each with the name of its files.
pub(crate) const EXPERIMENTS: [(&str, Experiment); 10] = [
    ("error-history", convergence::history),
    ("convergence-standard", convergence::standard),
    ("convergence-improved", convergence::improved),
    ("convergence-fourth-order", convergence::fourth_order),
    ("error-constants", || Ok(accuracy::constants())),
    ("error-estimates", || Ok(accuracy::estimates())),
    ("estimate-against-error", accuracy::estimate_against_error),
    ("stability-map", stability::map),
    ("stability-pairs", stability::pairs),
    ("finite-elements", convergence::finite_elements),
];

/// "An order of magnitude": nearer to 10 than to 1 or 100, by ratio.
const TENFOLD: RangeInclusive<f64> = 3.17..=31.6;

impl Claim {
    fn new(subject: impl Into<String>, paper: impl Into<String>, ours: impl Into<String>, agrees: bool) -> Self {
        Self { subject: subject.into(), paper: paper.into(), ours: ours.into(), agrees: Some(agrees) }
    }

    /// A figure of ours that agrees if it is in `range`.
    fn within(subject: impl Into<String>, paper: impl Into<String>, ours: f64, range: RangeInclusive<f64>) -> Self {
        Self::new(subject, paper, brief(ours, 4), range.contains(&ours))
    }
}

//! The measures of error that a study reports.

use super::fem::FemErrors;
use crate::solver::Errors;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Norm {
    #[serde(rename = "u_l2")]
    DisplacementL2,
    #[serde(rename = "u_linf")]
    DisplacementMax,
    #[serde(rename = "stress_l2")]
    StressL2,
    #[serde(rename = "stress_linf")]
    StressMax,
    #[serde(skip)]
    FemDisplacement,
    #[serde(skip)]
    FemStressAtGaussPoints,
    #[serde(skip)]
    FemStressAtCentres,
}

impl Norm {
    pub const OF_LATTICE: [Self; 4] = [Self::DisplacementL2, Self::DisplacementMax, Self::StressL2, Self::StressMax];
    pub const OF_ELEMENTS: [Self; 3] = [Self::FemDisplacement, Self::FemStressAtGaussPoints, Self::FemStressAtCentres];

    /// The norms of the lattice, and after them those of the finite elements if they are wanted.
    pub fn listed(with_fem: bool) -> Vec<Self> {
        let mut norms = Self::OF_LATTICE.to_vec();
        if with_fem {
            norms.extend(Self::OF_ELEMENTS);
        }
        norms
    }

    pub fn is_of_lattice(self) -> bool {
        Self::OF_LATTICE.contains(&self)
    }

    pub fn is_maximum(self) -> bool {
        matches!(self, Self::DisplacementMax | Self::StressMax)
    }

    /// Its name in JSON and CSV, within the group of the lattice or of the finite elements.
    pub fn key(self) -> &'static str {
        match self {
            Self::DisplacementL2 | Self::FemDisplacement => "u_l2",
            Self::DisplacementMax => "u_linf",
            Self::StressL2 | Self::FemStressAtGaussPoints => "stress_l2",
            Self::StressMax => "stress_linf",
            Self::FemStressAtCentres => "stress_l2_centres",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::DisplacementL2 => "u, L2",
            Self::DisplacementMax => "u, L∞",
            Self::StressL2 => "σ, L2",
            Self::StressMax => "σ, L∞",
            Self::FemDisplacement => "FE u",
            Self::FemStressAtGaussPoints => "FE σ, Gauss",
            Self::FemStressAtCentres => "FE σ, centres",
        }
    }

    /// `None` for a norm of the finite elements, when they were not solved.
    pub fn of(self, lattice: &Errors, elements: Option<FemErrors>) -> Option<f64> {
        Some(match self {
            Self::DisplacementL2 => lattice.u_l2,
            Self::DisplacementMax => lattice.u_linf,
            Self::StressL2 => lattice.stress_l2,
            Self::StressMax => lattice.stress_linf,
            Self::FemDisplacement => elements?.u_l2,
            Self::FemStressAtGaussPoints => elements?.stress_l2,
            Self::FemStressAtCentres => elements?.stress_l2_centres,
        })
    }
}

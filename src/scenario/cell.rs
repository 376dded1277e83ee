//! Unit cells: periodic bodies under a mean strain or a mean stress.

use glam::DVec3;

use super::{Material, Scenario, SideCondition, Wall};
use crate::error::{Error, Result};
use crate::key::WallKey;
use crate::number::round;
use crate::remedy::Remedy;

/// A cell that is given no load is strained by about this much.
const USUAL_STRAIN: f64 = 1e-3;

/// What is prescribed for a unit cell as a whole.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MeanLoad {
    /// εxx, εyy and the shear angle γ.
    Strain(DVec3),
    /// σxx, σyy and σxy, over the whole cell with its holes.
    Stress(DVec3),
}

impl MeanLoad {
    /// A stretch along x, with no contraction.
    pub const USUAL_STRAIN: Self = Self::Strain(DVec3::new(USUAL_STRAIN, 0.0, 0.0));

    /// A pull along x that leaves the cell free to contract.
    pub fn usual(material: &Material) -> Self {
        Self::Stress(DVec3::X * round(USUAL_STRAIN * material.young, 1))
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Strain(_) => "load.mean_strain",
            Self::Stress(_) => "load.mean_stress",
        }
    }

    pub fn components(self) -> DVec3 {
        let (Self::Strain(components) | Self::Stress(components)) = self;
        components
    }
}

impl Scenario {
    pub(crate) fn is_cell(&self) -> bool {
        !self.is_dynamic() && self.mean_load.is_some()
    }

    /// Why this body cannot be a unit cell, if it cannot.
    pub(crate) fn why_no_cell(&self) -> Option<&'static str> {
        if self.periodic() != [true; 2] {
            return Some(
                "A unit cell repeats along x and y, so it has no outline, and all its four sides are periodic",
            );
        }
        let has_load_or_support = self.walls().any(|(_, wall)| *wall != Wall::Free);
        has_load_or_support.then_some("The holes of a unit cell must be free. For a rigid one, use a stiff region")
    }

    /// The same pattern under nothing but the usual mean load. Its stiffness does not depend on the loads.
    pub(crate) fn as_cell(&self) -> Result<Self> {
        let mut cell = Self { waves: None, ..self.without_loads() };
        if let Some(reason) = cell.why_no_cell() {
            return Err(Error::input(reason));
        }
        cell.domain.sides.fill(SideCondition::Periodic);
        cell.mean_load = Some(MeanLoad::usual(&self.material));
        Ok(cell)
    }

    pub(super) fn validate_cell(&self) -> Result<()> {
        let Some(mean_load) = self.mean_load else { return Ok(()) };
        let Some(reason) = self.why_no_cell() else { return Ok(()) };
        let hole = self.walls().find(|(key, wall)| !matches!(key, WallKey::Side(_)) && **wall != Wall::Free);
        Err(match hole {
            Some((key, _)) if self.periodic() == [true; 2] => {
                Error::at_key(&key.to_string(), reason).with_remedy(Some(Remedy::Free(key)))
            }
            _ => Error::at_key(mean_load.key(), reason).with_remedy(Some(Remedy::NoMeanLoad)),
        })
    }
}

//! Scenarios: what is to be solved, as it is written in a file.

mod decode;
pub(crate) mod formula;
pub(crate) mod limits;
pub(crate) mod presets;
mod read;
pub(crate) mod spelling;
mod table;
mod validate;
mod wall;
mod write;

use std::path::Path;

use serde::Serialize;

pub(crate) use decode::read_text;
use formula::Formula;
pub(crate) use validate::Bounds;
pub(crate) use wall::{Ellipse, Side, Wall};

use crate::error::{Error, Result};
use crate::scheme::{Scheme, Tuning};

/// The version of the file format that is written, and the newest that is read.
const FORMAT: u32 = 1;

/// A problem and the lattice to solve it on. Take a [preset](Self::preset), [open](Self::open) a file, or
/// parse TOML text with [`str::parse`].
///
/// The `with_…` methods accept any value; it is checked when a [`Simulation`](crate::Simulation) is made.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) description: String,
    pub(crate) material: Material,
    pub(crate) domain: Domain,
    pub(crate) lattice: LatticeSettings,
    /// A manufactured solution. It excludes `load` and `forces`, since the load follows from it.
    pub(crate) exact: Option<[Formula; 2]>,
    pub(crate) load: [Formula; 2],
    pub(crate) forces: Vec<Force>,
    pub(crate) initial: [Formula; 2],
    pub(crate) holes: Vec<Ellipse>,
    pub(crate) outline: Option<Ellipse>,
    pub(crate) run: RunSettings,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Material {
    pub nu: f64,
    pub young: f64,
    pub plane: Plane,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Plane {
    Stress,
    Strain,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Domain {
    pub width: f64,
    pub height: f64,
    /// In the order of [`Side::ALL`]; `None` is periodic.
    pub sides: [Option<Wall>; 4],
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct LatticeSettings {
    pub resolution: usize,
    pub e_tilde: ETilde,
    pub scheme: Scheme,
    pub theta: f64,
    pub tau3: f64,
    pub tau4: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ETilde {
    /// The most accurate value that is stable.
    Auto,
    #[serde(untagged)]
    Value(f64),
}

/// A total force, spread over a patch in proportion to exp(−distance²/radius²).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Force {
    pub at: [f64; 2],
    #[serde(rename = "force")]
    pub total: [f64; 2],
    pub radius: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct RunSettings {
    pub tolerance: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_steps: Option<u64>,
}

impl Default for Material {
    fn default() -> Self {
        Self { nu: 0.3, young: 1.0, plane: Plane::Stress }
    }
}

impl Default for Domain {
    fn default() -> Self {
        Self { width: 1.0, height: 1.0, sides: Default::default() }
    }
}

impl Default for LatticeSettings {
    fn default() -> Self {
        let Tuning { scheme, theta, tau3, tau4, .. } = Tuning::default();
        Self { resolution: 64, e_tilde: ETilde::Auto, scheme, theta, tau3, tau4 }
    }
}

impl Default for RunSettings {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_steps: None }
    }
}

impl LatticeSettings {
    pub fn with_standard_rates(self) -> Self {
        Self { resolution: self.resolution, e_tilde: self.e_tilde, scheme: self.scheme, ..Self::default() }
    }
}

impl Material {
    /// The ν of the two-dimensional relations, in which the scheme and its maps are written.
    pub fn planar_nu(&self) -> f64 {
        if self.plane == Plane::Strain { self.nu / (1.0 - self.nu) } else { self.nu }
    }

    pub fn planar_young(&self) -> f64 {
        if self.plane == Plane::Strain { self.young / (1.0 - self.nu * self.nu) } else { self.young }
    }

    /// The inverse of [`Self::planar_nu`].
    pub fn nu_from_planar(&self, planar: f64) -> f64 {
        if self.plane == Plane::Strain { planar / (1.0 + planar) } else { planar }
    }
}

impl Scenario {
    /// Reads a scenario file.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scenario. The message names the line, the cause and the remedy.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), |scenario| scenario)
    }

    /// Reads a file, and applies `overrides` before the values are checked.
    pub(crate) fn open_with(path: &Path, overrides: impl FnOnce(Self) -> Self) -> Result<Self> {
        read_text(path).and_then(|text| read::scenario(&text, overrides)).map_err(|error| error.within(path.display()))
    }

    /// The scenario as the text of a file.
    #[must_use]
    pub fn to_toml(&self) -> String {
        write::to_toml(self)
    }

    /// The title, which may be empty.
    #[must_use]
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The same scenario with another Poisson's ratio.
    #[must_use]
    pub fn with_nu(mut self, nu: f64) -> Self {
        self.material.nu = nu;
        self
    }

    /// The same scenario with another dimensionless Young's modulus Ẽ.
    #[must_use]
    pub fn with_e_tilde(mut self, e_tilde: f64) -> Self {
        self.lattice.e_tilde = ETilde::Value(e_tilde);
        self
    }

    /// The same scenario with another number of nodes along the width.
    #[must_use]
    pub fn with_resolution(mut self, resolution: usize) -> Self {
        self.lattice.resolution = resolution;
        self
    }

    /// The same scenario with another variant of the scheme.
    #[must_use]
    pub fn with_scheme(mut self, scheme: Scheme) -> Self {
        self.lattice.scheme = scheme;
        self
    }

    pub(crate) fn has_walls(&self) -> bool {
        self.walls().next().is_some()
    }

    pub(crate) fn walls(&self) -> impl Iterator<Item = &Wall> {
        self.domain.sides.iter().flatten().chain(self.ellipses().map(|ellipse| &ellipse.wall))
    }

    pub(crate) fn ellipses(&self) -> impl Iterator<Item = &Ellipse> {
        self.holes.iter().chain(&self.outline)
    }

    /// Whether the body wraps round in x, and in y.
    pub(crate) fn periodic(&self) -> [bool; 2] {
        [Side::Left, Side::Bottom].map(|side| self.outline.is_none() && self.domain.sides[side as usize].is_none())
    }

    pub(crate) fn size(&self) -> [f64; 2] {
        [self.domain.width, self.domain.height]
    }

    pub(crate) fn tuning(&self) -> Tuning {
        let LatticeSettings { scheme, theta, tau3, tau4, .. } = self.lattice;
        let walls = self.has_walls();
        // The wall rules are derived for the uncorrected load.
        Tuning { scheme: if walls { Scheme::Standard } else { scheme }, theta, tau3, tau4, walls }
    }
}

impl std::str::FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read::scenario(text, |scenario| scenario)
    }
}

#[cfg(test)]
mod tests;

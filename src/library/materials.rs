//! Heat, regions of another material, and unit cells.

use glam::DVec3;

use super::build::formula;
use crate::analysis::cell::{CellConstant, SolvedCell};
use crate::error::Result;
use crate::geometry::{Ellipse, Polygon, Shape, Vector};
use crate::scenario::{MaterialRegion, MeanLoad, Scenario};
use crate::task::Task;

/// A part of a body that has another material, and is bonded to the rest. A value that is not set is that of the body.
///
/// ```
/// use elastolab::{Region, Scenario};
///
/// // Glass fibres in resin, in a square array.
/// let glass = Region::circle([0.5, 0.5], 0.4).with_young(72e3).with_nu(0.22);
/// let composite = Scenario::default().with_young(3500.0).with_nu(0.35).with_plane_strain().with_region(glass);
/// let cell = composite.cell()?;
/// assert!((cell.stiffness[0][0] / 13_296.0 - 1.0).abs() < cell.uncertainty);
/// # Ok::<(), elastolab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Region(MaterialRegion);

impl Region {
    /// A disc.
    #[must_use]
    pub fn circle(centre: [f64; 2], radius: f64) -> Self {
        Self(MaterialRegion::new(Shape::Ellipse(Ellipse::circle(centre.into(), radius))))
    }

    /// A polygon with these corners. It may reach past the body, as a layer does.
    #[must_use]
    pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(MaterialRegion::new(Shape::Polygon(Polygon::sharp(corners.into_iter().map(Vector::from).collect()))))
    }

    /// The same region with its own Young's modulus.
    #[must_use]
    pub fn with_young(self, young: f64) -> Self {
        Self(MaterialRegion { young: Some(young), ..self.0 })
    }

    /// The same region with its own Poisson's ratio.
    #[must_use]
    pub fn with_nu(self, nu: f64) -> Self {
        Self(MaterialRegion { nu: Some(nu), ..self.0 })
    }

    /// The same region with its own coefficient of thermal expansion.
    #[must_use]
    pub fn with_expansion(self, expansion: f64) -> Self {
        Self(MaterialRegion { expansion: Some(expansion), ..self.0 })
    }

    /// The same region with its own density.
    #[must_use]
    pub fn with_density(self, density: f64) -> Self {
        Self(MaterialRegion { density: Some(density), ..self.0 })
    }
}

/// The effective properties of a periodic pattern. In plane strain they are those within the plane.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnitCell {
    /// Takes the mean strain (εxx, εyy, γ) to the mean stress (σxx, σyy, σxy). It is symmetric.
    pub stiffness: [[f64; 3]; 3],
    /// Young's modulus along x and along y.
    pub young: [f64; 2],
    /// Poisson's ratio for a pull along x.
    pub nu: f64,
    /// Poisson's ratio for a pull along y.
    pub nu_yx: f64,
    /// The shear modulus.
    pub shear: f64,
    /// The likely bound on the relative error of the stiffness and of each modulus.
    pub uncertainty: f64,
}

impl Scenario {
    /// The same scenario with another coefficient of thermal expansion α, per degree.
    #[must_use]
    pub fn with_expansion(mut self, expansion: f64) -> Self {
        self.material.expansion = expansion;
        self
    }

    /// The same scenario with this change of temperature, as a formula of x and y. It takes the place of an exact
    /// solution.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// // A periodic sheet cannot expand, so its stress is −E α ΔT/(1 − ν).
    /// let sheet = Scenario::default().with_young(70e3).with_expansion(2e-5).with_temperature("50")?;
    /// let mut simulation = Simulation::new(&sheet)?;
    /// simulation.skip_to_steady()?;
    /// assert!((simulation.fields().sxx()[0] + 100.0).abs() < 1e-9);
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the formula cannot be read.
    pub fn with_temperature(mut self, temperature: &str) -> Result<Self> {
        self.temperature = formula("load.temperature", temperature)?;
        self.exact = None;
        Ok(self)
    }

    /// The same scenario with one more region of another material. Where regions overlap, the later one applies.
    #[must_use]
    pub fn with_region(mut self, region: Region) -> Self {
        self.regions.push(region.0);
        self
    }

    /// The same periodic body under the mean strain (εxx, εyy, γ). It takes the place of an exact solution.
    #[must_use]
    pub fn with_mean_strain(self, strain: [f64; 3]) -> Self {
        Self { mean_load: Some(MeanLoad::Strain(DVec3::from(strain))), exact: None, ..self }
    }

    /// The same periodic body under the mean stress (σxx, σyy, σxy). It takes the place of an exact solution.
    #[must_use]
    pub fn with_mean_stress(self, stress: [f64; 3]) -> Self {
        Self { mean_load: Some(MeanLoad::Stress(DVec3::from(stress))), exact: None, ..self }
    }

    /// The effective stiffness of this body as the unit cell of a pattern. Loads play no part. See [`Region`] for an
    /// example.
    ///
    /// # Errors
    /// If a side is not periodic, a hole is held, or the body does not fit the lattice.
    pub fn cell(&self) -> Result<UnitCell> {
        let solved = SolvedCell::of(self, &Task::default())?;
        let cell = solved.checked()?;
        let stiffness = cell.response.stiffness;
        let [young_x, young_y, shear, nu, nu_yx] = CellConstant::ALL.map(|constant| constant.of(stiffness));
        let uncertainty = cell.relative_uncertainty();
        Ok(UnitCell {
            stiffness: stiffness.0.to_cols_array_2d(),
            young: [young_x, young_y],
            nu,
            nu_yx,
            shear,
            uncertainty,
        })
    }
}

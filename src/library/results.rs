//! Access to the parameters and the results of a run.

use std::path::Path;

use crate::analysis::probes::snapshot::Snapshot;
use crate::error::Result;
use crate::export::data;
use crate::scenario::Scenario;
use crate::scheme::optimum::USUAL_E_TILDE;
use crate::solver::{Fields, Simulation};

impl Scenario {
    /// Poisson's ratio.
    #[must_use]
    pub fn nu(&self) -> f64 {
        self.material.nu
    }
}

impl Simulation {
    /// The Ẽ of this run: the scenario's, or the one that was chosen for it. Waves do not use it.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// let scenario = Scenario::default().with_nu(0.8);
    /// let simulation = Simulation::new(&scenario)?;
    /// println!("at ν = {} the best Ẽ is {}", scenario.nu(), simulation.e_tilde());
    /// assert!(simulation.is_stable());
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    #[must_use]
    pub fn e_tilde(&self) -> f64 {
        self.problem().e_tilde().unwrap_or(USUAL_E_TILDE)
    }

    /// The acceleration in use, also where it was chosen automatically. It is 1 without any.
    #[must_use]
    pub fn acceleration(&self) -> f64 {
        self.problem().acceleration().unwrap_or(1.0)
    }

    /// Writes the current fields to a `.csv`, `.vti` or `.npz` file. The file is written completely or not at all.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Scenario::preset("trig")?)?;
    /// simulation.skip_to_steady()?;
    /// # let temporary = tempfile::tempdir()?;
    /// # let folder = temporary.path();
    /// simulation.export(folder.join("trig.vti"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the name has another extension, or the file cannot be written.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<()> {
        data::save(path.as_ref(), &Snapshot::of(self))
    }
}

impl Fields {
    /// The displacement along x at every node, row by row from the bottom. Like the other components, it is zero
    /// outside the body.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Scenario::preset("trig")?)?;
    /// simulation.skip_to_steady()?;
    /// let fields = simulation.fields();
    /// let [columns, _] = fields.shape();
    /// let (i, j) = (3, 5);
    /// let node = j * columns + i;
    /// assert_eq!(fields.displacement(i, j), Some([fields.ux()[node], fields.uy()[node]]));
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    #[must_use]
    pub fn ux(&self) -> &[f64] {
        &self.planes[0]
    }

    /// The displacement along y, in the order of [`Self::ux`].
    #[must_use]
    pub fn uy(&self) -> &[f64] {
        &self.planes[1]
    }

    /// σxx, in the order of [`Self::ux`].
    #[must_use]
    pub fn sxx(&self) -> &[f64] {
        &self.planes[2]
    }

    /// σyy, in the order of [`Self::ux`].
    #[must_use]
    pub fn syy(&self) -> &[f64] {
        &self.planes[3]
    }

    /// σxy, in the order of [`Self::ux`].
    #[must_use]
    pub fn sxy(&self) -> &[f64] {
        &self.planes[4]
    }
}

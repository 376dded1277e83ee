//! A sweep of one number.

use std::path::Path;

use crate::analysis::sweep::result::{Analysis, SweptResult};
use crate::analysis::sweep::{SweepOutcome, SweepPlan, result_named, values};
use crate::error::{Error, Result};
use crate::export;
use crate::export::sheet::PictureSize;
use crate::scenario::Scenario;
use crate::scenario::limits::MAX_MODES;
use crate::solver::SolveMethod;
use crate::task::Task;

/// One result for several values of one number. See [`Scenario::sweep`].
#[derive(Debug, Clone)]
pub struct Sweep {
    outcome: SweepOutcome,
    result: SweptResult,
}

/// One solved case of a [`Sweep`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// Of the number that is swept.
    pub value: f64,
    /// `None` if the result is infinite in theory, or does not exist in this case.
    pub result: Option<f64>,
    /// The likely bound on its absolute error, where one is estimated.
    pub uncertainty: Option<f64>,
    /// Sentences for the user, such as that the lattice is too coarse.
    pub warnings: Vec<String>,
}

impl Sweep {
    /// The cases that were solved, in the order of their values.
    pub fn points(&self) -> impl Iterator<Item = SweepPoint> {
        self.outcome.rows().map(|row| {
            let reading = self.outcome.reading(row, self.result);
            let warnings = row.warnings.iter().map(|warning| warning.text.clone()).collect();
            SweepPoint { value: row.value, result: reading.value(), uncertainty: reading.uncertainty(), warnings }
        })
    }

    /// The values that could not be solved, each with the reason.
    pub fn failed(&self) -> impl Iterator<Item = (f64, &Error)> {
        self.outcome.failures()
    }

    /// The same sweep with another of its results. Nothing is solved again.
    ///
    /// # Errors
    /// If the cases have no such result. The message lists those that they have.
    pub fn with_result(self, result: &str) -> Result<Self> {
        Ok(Self { result: result_named(result, &self.outcome.results)?, ..self })
    }

    /// Writes all results to a `.csv` file, or the plot to a `.png` or `.svg`.
    ///
    /// # Errors
    /// If the name has another ending, or the file cannot be written.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<()> {
        export::sweep::sheet(&self.outcome, self.result, None).save(path.as_ref(), PictureSize::SLIDE)
    }
}

impl Scenario {
    /// Solves and checks the scenario for each of the `values` of the number with this [`key`](Self::with_number). The
    /// cases run side by side. The `result` is named as on the command line, such as `peak`, `cut.concentration`,
    /// `point[1].uy`, `errors.u_l2`, `mode[1].frequency` or `young_ratio`.
    ///
    /// ```
    /// let strip = elastolab::Scenario::preset("howland")?;
    /// let sweep = strip.sweep("hole[1].diameter", &[10.0, 20.0, 50.0], "cut.concentration")?;
    /// for point in sweep.points() {
    ///     println!("{}: {:?} ± {:?}", point.value, point.result, point.uncertainty);
    /// }
    /// assert_eq!(sweep.points().count() + sweep.failed().count(), 3);
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key or the result is not known, or if there are not 1 to 200 values. A value that fails is no error: it is
    /// listed by [`Sweep::failed`].
    pub fn sweep(&self, key: &str, values: &[f64], result: &str) -> Result<Sweep> {
        self.validate()?;
        values::check_count(values.len()).map_err(Error::input)?;
        let analyses = [Analysis::Run(SolveMethod::Direct), Analysis::Cell, Analysis::Modes(MAX_MODES)];
        let result =
            result_named(result, &analyses.map(|analysis| analysis.results(self, self.probes.len())).concat())?;
        let mut outcome = SweepOutcome::new(SweepPlan {
            scenario: self.clone(),
            number: self.number(key)?,
            values: values.to_vec(),
            analysis: result.analysis(),
            points: Vec::new(),
        });
        outcome.solve(&Task::default(), &|_, _| {}, &mut |_| {})?;
        Ok(Sweep { outcome, result })
    }

    /// The same scenario with one more point at which a [sweep](Self::sweep) reads its values.
    #[must_use]
    pub fn with_probe(mut self, at: [f64; 2]) -> Self {
        self.probes.push(at.into());
        self
    }

    /// The same scenario with a line on which a [sweep](Self::sweep) reads the resultants and the concentration factor.
    #[must_use]
    pub fn with_cut(mut self, from: [f64; 2], to: [f64; 2]) -> Self {
        self.cut = Some(crate::geometry::Segment::new(from.into(), to.into()));
        self
    }
}

//! A scenario together with the text that it came from.

use std::path::{Path, PathBuf};

use super::{decode, embedded};
use crate::error::Result;
use crate::scenario::Scenario;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OpenedFile {
    /// May be invalid in ways that the user can fix in the window.
    pub scenario: Scenario,
    pub source: String,
    /// `None` for an exported picture or data file, which saving the scenario must never overwrite.
    pub path: Option<PathBuf>,
}

impl OpenedFile {
    pub fn read(path: &Path) -> Result<Self> {
        let (source, is_export) = source_in(path)?;
        let scenario = Scenario::parse_draft(&source).map_err(|error| error.within(path.display()))?;
        Ok(Self { scenario, source, path: (!is_export).then(|| path.to_owned()) })
    }
}

/// The scenario text in a file, and whether the file is an exported picture or data file.
pub(crate) fn source_in(path: &Path) -> Result<(String, bool)> {
    let found = embedded::scenario_in(path).and_then(|embedded| match embedded {
        Some(text) => Ok((text, true)),
        None => Ok((decode::read_text(path)?, false)),
    });
    found.map_err(|error| error.within(path.display()))
}

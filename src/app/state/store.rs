//! Keeps the settings on disk up to date.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::Waker;
use super::document::Revision;
use super::job::Job;
use super::settings::{Layout, Settings};
use crate::error::{Error, Result};

/// The settings are stored this long after a change, so that a crash loses little.
const STORE_AFTER: Duration = Duration::from_secs(2);

pub(in crate::app) struct Store {
    /// As of the last frame in which the scenario was valid.
    settings: Settings,
    unstored_since: Option<Instant>,
    path: Option<PathBuf>,
    storing: Job<Settings, Result<()>>,
    waker: Waker,
}

impl Store {
    pub fn new(settings: Settings, path: Option<PathBuf>, waker: &Waker) -> Self {
        Self { settings, unstored_since: None, path, storing: Job::new(waker), waker: waker.clone() }
    }

    /// Returns the error when storing begins to fail.
    pub fn follow(&mut self, layout: &Layout, revision: &Revision) -> Option<Error> {
        if self.settings.layout != *layout {
            self.settings.layout = layout.clone();
            self.unstored_since.get_or_insert_with(Instant::now);
        }
        // A scenario that could not be read back is not stored over one that can.
        if self.settings.revision.as_ref() != Some(revision) && revision.scenario.validate().is_ok() {
            self.settings.revision = Some(revision.clone());
            self.unstored_since.get_or_insert_with(Instant::now);
        }
        let path = self.path.clone()?;
        if self.unstored_since?.elapsed() < STORE_AFTER {
            self.waker.wake_after(STORE_AFTER);
            return None;
        }
        self.unstored_since = None;
        let had_failed = self.storing.latest().is_some_and(Result::is_err);
        self.storing.want(self.settings.clone(), move |settings, outlet| outlet.send(settings.save(&path)));
        self.storing.latest().filter(|_| !had_failed)?.clone().err()
    }

    pub fn store_now(&self) -> Result<()> {
        self.path.as_ref().map_or(Ok(()), |path| self.settings.save(path))
    }
}

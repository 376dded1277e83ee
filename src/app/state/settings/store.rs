//! Keeps the settings on disk up to date.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::WindowLayout;
use super::file::{LectureFile, Settings};
use crate::app::state::Waker;
use crate::app::state::background::job::Job;
use crate::app::state::document::{DocumentId, Revision};
use crate::error::{Error, Result};

/// The settings are stored this long after a change, so that a crash loses little.
const STORE_AFTER: Duration = Duration::from_secs(2);

pub(in crate::app) struct SettingsStore {
    settings: Settings,
    /// Every document that this window has had.
    own: HashSet<DocumentId>,
    unstored_since: Option<Instant>,
    path: Option<PathBuf>,
    storing: Job<Settings, Result<()>>,
    /// Set before the final save, so that no background save can overwrite it with older settings.
    is_closed: Arc<Mutex<bool>>,
    waker: Waker,
}

impl SettingsStore {
    pub fn new(settings: Settings, path: Option<PathBuf>, waker: &Waker) -> Self {
        let of_scenarios = settings.revision.iter().chain(&settings.set_aside).map(|revision| revision.identity);
        let own = of_scenarios.chain(settings.lecture.iter().map(|lecture| lecture.identity)).collect();
        let storing = Job::new(waker);
        Self { settings, own, unstored_since: None, path, storing, is_closed: Arc::default(), waker: waker.clone() }
    }

    /// The latest unsaved work that the user has not yet brought back or discarded.
    pub fn set_aside(&self) -> Option<&Revision> {
        self.settings.set_aside.last()
    }

    pub fn put_aside(&mut self, revision: Revision) {
        self.own.insert(revision.identity);
        self.settings.set_aside.push(revision);
    }

    pub fn forget_set_aside(&mut self) {
        self.settings.set_aside.pop();
        self.unstored_since.get_or_insert_with(Instant::now);
    }

    pub fn follow_lecture(&mut self, unsaved: Option<LectureFile>) {
        if self.settings.lecture != unsaved {
            self.own.extend(unsaved.iter().map(|lecture| lecture.identity));
            self.settings.lecture = unsaved;
            self.unstored_since.get_or_insert_with(Instant::now);
        }
    }

    /// Returns the error when storing begins to fail.
    pub fn follow(&mut self, layout: &WindowLayout, revision: &Revision) -> Option<Error> {
        if self.settings.layout != *layout {
            self.settings.layout = layout.clone();
            self.unstored_since.get_or_insert_with(Instant::now);
        }
        if self.settings.revision.as_ref() != Some(revision) {
            self.own.insert(revision.identity);
            self.settings.set_aside.retain(|waiting| waiting.identity != revision.identity);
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
        let own = self.own.clone();
        let is_closed = self.is_closed.clone();
        self.storing.request(self.settings.clone(), move |settings, results| {
            let is_closed = is_closed.lock().unwrap_or_else(PoisonError::into_inner);
            if !*is_closed {
                results.send(settings.save(&path, &own));
            }
        });
        if had_failed { None } else { self.storing.latest()?.clone().err() }
    }

    /// For the end of the program.
    pub fn close(&self) -> Result<()> {
        *self.is_closed.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.path.as_ref().map_or(Ok(()), |path| self.settings.save(path, &self.own))
    }
}

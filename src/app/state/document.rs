//! The scenario being worked on: its file, whether it is saved, and the edits that can be undone.

use std::path::PathBuf;
use std::sync::Arc;

use crate::scenario::spelling::excerpt;
use crate::scenario::{OpenedFile, Scenario};

const MAX_UNDO: usize = 300;

/// Identifies a document, even among documents with equal content or in other windows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(in crate::app) struct DocumentId(i64);

impl DocumentId {
    pub fn new() -> Self {
        Self(fastrand::i64(0..))
    }
}

/// One state of one document. The revisions of a document differ only in `scenario`.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct Revision {
    pub identity: DocumentId,
    pub scenario: Scenario,
    pub path: Option<PathBuf>,
    /// The scenario as it was opened or last saved.
    pub saved: Scenario,
    /// The text of `saved`, with its comments, if known.
    pub source: Option<Arc<String>>,
    /// No file holds this document: it was pasted, or its file was deleted.
    pub is_nowhere_else: bool,
}

impl Revision {
    pub fn opened(scenario: Scenario, path: Option<PathBuf>) -> Self {
        Self {
            identity: DocumentId::new(),
            saved: scenario.clone(),
            scenario,
            path,
            source: None,
            is_nowhere_else: false,
        }
    }

    pub fn of_file(OpenedFile { scenario, source, path }: OpenedFile) -> Self {
        Self { source: Some(Arc::new(source)), ..Self::opened(scenario, path) }
    }

    /// The file's name, or else the scenario's title.
    pub fn name(&self) -> String {
        let file = self.path.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
        let title = if self.scenario.title.is_empty() { "Untitled" } else { &self.scenario.title };
        excerpt(file.as_deref().unwrap_or(title))
    }

    /// Whether discarding this revision would lose work. Without a file, changes to ν, the lattice, the probes
    /// and the cut do not count.
    pub fn has_unsaved_work(&self) -> bool {
        let sliders_reset = Scenario {
            lattice: self.saved.lattice,
            probes: self.saved.probes.clone(),
            cut: self.saved.cut,
            ..self.scenario.clone().with_nu(self.saved.material.nu)
        };
        self.is_nowhere_else || self.saved != if self.path.is_some() { self.scenario.clone() } else { sliders_reset }
    }
}

/// Edits within one gesture are undone together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Gesture {
    Pointer,
    /// In the text field with this number.
    Keyboard(u64),
}

pub(in crate::app) struct Document {
    /// Commands edit this freely; [`Self::settle`] then turns their edits into an undo step.
    pub scenario: Scenario,
    revision: Revision,
    undo: Vec<Revision>,
    redo: Vec<Revision>,
    gesture: Option<Gesture>,
    /// The redo stack from before the latest edit, restored if that edit is cancelled.
    redo_before_edit: Vec<Revision>,
    /// Another scenario has replaced the old one, so the run starts from the beginning.
    fresh: bool,
}

impl Document {
    pub fn new(revision: Revision) -> Self {
        Self {
            scenario: revision.scenario.clone(),
            revision,
            undo: Vec::new(),
            redo: Vec::new(),
            gesture: None,
            redo_before_edit: Vec::new(),
            fresh: true,
        }
    }

    pub fn revision(&self) -> &Revision {
        &self.revision
    }

    pub fn take_fresh(&mut self) -> bool {
        std::mem::take(&mut self.fresh)
    }

    /// Records any edits as an undo step. `gesture` is the gesture in progress, if any.
    pub fn settle(&mut self, gesture: Option<Gesture>) {
        if self.scenario != self.revision.scenario {
            if gesture.is_none() || gesture != self.gesture {
                self.remember();
            }
            self.revision.scenario = self.scenario.clone();
            self.gesture = gesture;
        } else if gesture != self.gesture {
            self.gesture = None;
        }
    }

    /// Makes a change that belongs to the latest edit, and is undone with it.
    pub fn amend(&mut self, change: impl Fn(&mut Scenario)) {
        change(&mut self.scenario);
        change(&mut self.revision.scenario);
    }

    /// Whether `gesture` is a drag that has already edited the scenario.
    pub fn is_being_dragged(&self, gesture: Option<Gesture>) -> bool {
        gesture == Some(Gesture::Pointer) && self.gesture == gesture
    }

    fn remember(&mut self) {
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO - 1));
        self.undo.push(self.revision.clone());
        self.redo_before_edit = std::mem::take(&mut self.redo);
    }

    /// The next edit starts a new undo step.
    pub fn end_gesture(&mut self) {
        self.gesture = None;
    }

    /// Reverts the edits of the present drag, and removes them from the undo history.
    pub fn cancel_gesture(&mut self) {
        self.scenario = self.revision.scenario.clone();
        if self.gesture == Some(Gesture::Pointer)
            && let Some(before) = self.undo.pop()
        {
            self.restore(before);
            self.redo = std::mem::take(&mut self.redo_before_edit);
        }
    }

    pub fn replace(&mut self, revision: Revision) {
        self.settle(None);
        self.remember();
        self.restore(revision);
        self.fresh = true;
    }

    fn restore(&mut self, revision: Revision) -> Revision {
        self.fresh |= revision.identity != self.revision.identity;
        self.scenario = revision.scenario.clone();
        self.gesture = None;
        std::mem::replace(&mut self.revision, revision)
    }

    fn revisions_of(&mut self, identity: DocumentId) -> impl Iterator<Item = &mut Revision> {
        let all = [&mut self.revision].into_iter().chain(&mut self.undo).chain(&mut self.redo);
        all.filter(move |revision| revision.identity == identity)
    }

    /// Any revision of a document. All of them hold the same information about its file.
    pub fn find(&mut self, identity: DocumentId) -> Option<Revision> {
        self.revisions_of(identity).next().map(|revision| revision.clone())
    }

    /// Records that the document's file now holds `file`.
    pub fn mark_saved(&mut self, identity: DocumentId, file: OpenedFile) {
        let source = Arc::new(file.source);
        for revision in self.revisions_of(identity) {
            revision.saved = file.scenario.clone();
            revision.path.clone_from(&file.path);
            revision.source = Some(source.clone());
            revision.is_nowhere_else = false;
        }
    }

    /// For a document without a file: if changing `given` to `instead` was the only edit, it no longer counts as
    /// unsaved work. Changes to ν and the lattice are ignored.
    pub fn accept_as_baseline(&mut self, given: &Scenario, instead: Scenario) {
        let as_given = Revision { scenario: given.clone(), ..self.revision.clone() };
        let as_instead = Revision { saved: instead, ..self.revision.clone() };
        if self.revision.path.is_none() && !as_given.has_unsaved_work() && !as_instead.has_unsaved_work() {
            self.revision = as_instead;
        }
    }

    pub fn mark_missing(&mut self, is_missing: bool) {
        self.revisions_of(self.revision.identity).for_each(|revision| revision.is_nowhere_else = is_missing);
    }

    /// Replaces the scenario by the file's new content. This can be undone, and keeps the redo stack.
    pub fn reload(&mut self, file: OpenedFile) {
        let redo = std::mem::take(&mut self.redo);
        self.scenario = file.scenario.clone();
        self.settle(None);
        self.redo = redo;
        self.mark_saved(self.revision.identity, file);
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.settle(None);
        let undone = self.undo.pop().map(|revision| self.restore(revision));
        self.redo.extend(undone);
    }

    pub fn redo(&mut self) {
        self.settle(None);
        let left = self.redo.pop().map(|revision| self.restore(revision));
        self.undo.extend(left);
    }

    /// The name, with a dot when there is unsaved work.
    pub fn name(&self) -> String {
        format!("{}{}", self.revision.name(), if self.revision.has_unsaved_work() { " •" } else { "" })
    }
}

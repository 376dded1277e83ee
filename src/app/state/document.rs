//! The scenario being worked on: its file, whether it is saved, and the edits that can be undone.

use std::path::PathBuf;

use crate::scenario::Scenario;

const MAX_UNDO: usize = 300;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct Revision {
    pub scenario: Scenario,
    pub path: Option<PathBuf>,
    /// As it was opened or last saved.
    pub saved: Scenario,
}

impl Revision {
    pub fn opened(scenario: Scenario, path: Option<PathBuf>) -> Self {
        Self { saved: scenario.clone(), scenario, path }
    }

    /// Whether dropping this would lose something. Moving the sliders of a preset is play, not work.
    pub fn has_unsaved_work(&self) -> bool {
        let sliders_reset =
            Scenario { lattice: self.saved.lattice, ..self.scenario.clone().with_nu(self.saved.material.nu) };
        self.saved != if self.path.is_some() { self.scenario.clone() } else { sliders_reset }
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
    /// Commands edit this freely; [`Self::settle`] then turns what they did into a step that can be undone.
    pub scenario: Scenario,
    revision: Revision,
    undo: Vec<Revision>,
    redo: Vec<Revision>,
    gesture: Option<Gesture>,
    /// Another scenario has taken the place of the old one, so the run starts afresh.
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
            fresh: true,
        }
    }

    pub fn revision(&self) -> &Revision {
        &self.revision
    }

    pub fn take_fresh(&mut self) -> bool {
        std::mem::take(&mut self.fresh)
    }

    /// `gesture` is the one in progress, if any.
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

    /// Whether the pointer's `gesture` has edited the scenario already, and goes on.
    pub fn is_being_dragged(&self, gesture: Option<Gesture>) -> bool {
        gesture == Some(Gesture::Pointer) && self.gesture == gesture
    }

    fn remember(&mut self) {
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO - 1));
        self.undo.push(self.revision.clone());
        self.redo.clear();
    }

    pub fn replace(&mut self, revision: Revision) {
        self.settle(None);
        self.remember();
        self.restore(revision);
        self.fresh = true;
    }

    fn restore(&mut self, revision: Revision) -> Revision {
        self.fresh |= revision.saved != self.revision.saved;
        self.scenario = revision.scenario.clone();
        self.gesture = None;
        std::mem::replace(&mut self.revision, revision)
    }

    pub fn mark_saved(&mut self, saved: &Scenario, path: &std::path::Path) {
        // The earlier and later edits of this scenario belong to the file too.
        let before = self.revision.saved.clone();
        for revision in self
            .undo
            .iter_mut()
            .chain(&mut self.redo)
            .chain([&mut self.revision])
            .filter(|revision| revision.saved == before)
        {
            revision.saved = saved.clone();
            revision.path = Some(path.to_owned());
        }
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

    /// The file's name or the scenario's title, with a dot when there is unsaved work.
    pub fn name(&self) -> String {
        let file = self
            .revision
            .path
            .as_ref()
            .and_then(|path| path.file_name())
            .map(|name| name.to_string_lossy().into_owned());
        let name = file.unwrap_or_else(|| {
            if self.scenario.title.is_empty() { "Untitled".to_owned() } else { self.scenario.title.clone() }
        });
        format!(
            "{}{}",
            crate::scenario::spelling::excerpt(&name),
            if self.revision.has_unsaved_work() { " •" } else { "" }
        )
    }
}

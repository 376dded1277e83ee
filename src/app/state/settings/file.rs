//! The settings file, which restores the layout and the scenario, saved or not, at the next start.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::WindowLayout;
use crate::app::state::document::{DocumentId, Revision};
use crate::error::{Error, Result};
use crate::export::atomic;
use crate::scenario::Scenario;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SettingsFile {
    format: u32,
    #[serde(flatten)]
    document: StoredDocument,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    set_aside: Vec<StoredDocument>,
    /// The unsaved lectures of all windows.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lectures: Vec<LectureFile>,
    /// Parsed separately, so that the scenario survives a damaged layout.
    layout: toml::Table,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredDocument {
    identity: Option<DocumentId>,
    scenario: Option<String>,
    saved: Option<String>,
    path: Option<String>,
    /// The source text, with its comments.
    text: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_nowhere_else: bool,
}

impl StoredDocument {
    fn of(revision: &Revision) -> Self {
        let path = revision.path.as_ref().and_then(|path| path.to_str()).map(String::from);
        // The text is stored only if it cannot be read from a file again.
        let needs_text = path.is_none() || revision.is_nowhere_else;
        Self {
            identity: Some(revision.identity),
            scenario: Some(revision.scenario.to_toml()),
            saved: Some(revision.saved.to_toml()),
            text: if needs_text { revision.source.as_deref().cloned() } else { None },
            path,
            is_nowhere_else: revision.is_nowhere_else,
        }
    }

    fn revision(&self) -> Option<Revision> {
        Some(Revision {
            identity: self.identity.unwrap_or_else(DocumentId::new),
            scenario: Scenario::parse_draft(self.scenario.as_ref()?).ok()?,
            saved: self.saved.as_ref().and_then(|text| Scenario::parse_draft(text).ok()).unwrap_or_default(),
            path: self.path.as_ref().map(PathBuf::from),
            source: self.text.clone().map(Arc::new),
            is_nowhere_else: self.is_nowhere_else,
        })
    }
}

/// The text of a lecture, and what is known of its file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::app) struct LectureFile {
    pub identity: DocumentId,
    pub text: String,
    /// The text as it was opened or last saved.
    pub saved: String,
    pub path: Option<PathBuf>,
}

impl LectureFile {
    pub fn new() -> Self {
        Self { identity: DocumentId::new(), text: String::new(), saved: String::new(), path: None }
    }

    pub fn is_unsaved(&self) -> bool {
        self.text != self.saved
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(in crate::app) struct Settings {
    /// Only while it has unsaved steps.
    pub lecture: Option<LectureFile>,
    pub revision: Option<Revision>,
    /// Unsaved documents that were replaced by another without asking the user.
    pub set_aside: Vec<Revision>,
    pub layout: WindowLayout,
}

pub(in crate::app) fn usual_path() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "elastolab").map(|folders| folders.config_dir().join("settings.toml"))
}

fn read(path: &Path) -> Option<SettingsFile> {
    toml::from_str(&std::fs::read_to_string(path).ok()?).ok()
}

impl Settings {
    /// Loads what can be read. If any part is damaged, a copy of the file is kept, and the message says where.
    pub fn load(path: &Path) -> (Self, Option<String>) {
        if !path.exists() {
            return (Self::default(), None);
        }
        let file = read(path);
        let layout = file.as_ref().and_then(|file| file.layout.clone().try_into().ok()).filter(WindowLayout::is_sane);
        let revision = file.as_ref().and_then(|file| file.document.revision());
        let set_aside = file.iter().flat_map(|file| &file.set_aside).filter_map(StoredDocument::revision).collect();
        let complaint = (layout.is_none() || revision.is_none()).then(|| {
            let aside = path.with_extension("damaged.toml");
            let kept = std::fs::copy(path, &aside).map(|_| format!(" A copy is in {}.", aside.display()));
            format!("The settings were damaged, so some are back to their defaults.{}", kept.unwrap_or_default())
        });
        let lecture = file.and_then(|mut file| file.lectures.pop());
        (Self { lecture, revision, set_aside, layout: layout.unwrap_or_default() }, complaint)
    }

    /// `own` are this window's documents. Unsaved work that another window has stored is kept as set aside.
    pub fn save(&self, path: &Path, own: &HashSet<DocumentId>) -> Result<()> {
        let SettingsFile { document, set_aside, mut lectures, .. } = read(path).unwrap_or_default();
        lectures.retain(|lecture| !own.contains(&lecture.identity));
        // TOML can hold only paths that are text.
        let storable =
            |lecture: LectureFile| LectureFile { path: lecture.path.filter(|path| path.to_str().is_some()), ..lecture };
        lectures.extend(self.lecture.clone().map(storable));
        let stored = set_aside.into_iter().chain([document]);
        let of_others = stored.filter(|entry| {
            let is_foreign = entry.identity.is_some_and(|identity| !own.contains(&identity));
            is_foreign && entry.revision().is_some_and(|revision| revision.has_unsaved_work())
        });
        let failed = |error: toml::ser::Error| Error::failed(format!("cannot store the settings: {error}"));
        let file = SettingsFile {
            format: 1,
            lectures,
            document: self.revision.as_ref().map(StoredDocument::of).unwrap_or_default(),
            set_aside: of_others.chain(self.set_aside.iter().map(StoredDocument::of)).collect(),
            layout: toml::Table::try_from(&self.layout).map_err(failed)?,
        };
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| atomic::explain(path, &error))?;
        atomic::write_text(path, &toml::to_string(&file).map_err(failed)?)
    }
}

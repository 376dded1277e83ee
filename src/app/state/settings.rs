//! What comes back at the next start: the scenario, saved or not, and the layout.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::document::Revision;
use crate::analysis::plane::Measure;
use crate::analysis::quantity::{Quantity, Source};
use crate::error::{Error, Result};
use crate::export::atomic;
use crate::export::sheet::Size;
use crate::figure::field::Panel;

pub(in crate::app) const ZOOM_RANGE: [f32; 2] = [0.6, 2.5];
const PLOT_SHARES: [f32; 2] = [0.1, 0.8];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::app) enum Tab {
    #[default]
    Fields,
    Stability,
    Accuracy,
    Convergence,
}

impl Tab {
    pub fn shows_the_run(self) -> bool {
        matches!(self, Self::Fields | Self::Stability)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Layout {
    pub tab: Tab,
    pub panels: [Panel; 6],
    /// The panel that fills the tab.
    pub enlarged: Option<usize>,
    pub stability_panel: Panel,
    pub measure: Measure,
    pub log_steps: bool,
    /// The share of the Fields tab that goes to the plots below the pictures.
    pub plot_share: f32,
    pub dark: bool,
    pub zoom: f32,
    pub window: [f32; 2],
    pub picture_size: Size,
    pub recent: Vec<PathBuf>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            tab: Tab::default(),
            panels: Quantity::OVERVIEW.map(Panel::new),
            enlarged: None,
            stability_panel: Panel { source: Source::Error, ..Panel::new(Quantity::Ux) },
            measure: Measure::R1,
            log_steps: false,
            plot_share: 0.3,
            dark: true,
            zoom: 1.0,
            window: [1440.0, 900.0],
            picture_size: Size::SLIDE,
            recent: Vec::new(),
        }
    }
}

/// A change of the [`Layout`].
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum Arrangement {
    /// At a place on the Fields tab, or with `None` on the Stability tab.
    Panel(Option<usize>, Panel),
    /// Fills the tab with this panel, or goes back to all.
    Enlarge(usize),
    Measure(Measure),
    PlotShare(f32),
    Window([f32; 2]),
}

impl Layout {
    pub fn arrange(&mut self, arrangement: Arrangement) {
        match arrangement {
            Arrangement::Panel(Some(slot), panel) => self.panels[slot] = panel,
            Arrangement::Panel(None, panel) => self.stability_panel = panel,
            Arrangement::Enlarge(slot) => self.enlarged = self.enlarged.xor(Some(slot)),
            Arrangement::Measure(measure) => self.measure = measure,
            Arrangement::PlotShare(share) => self.plot_share = share.clamp(PLOT_SHARES[0], PLOT_SHARES[1]),
            Arrangement::Window(size) => self.window = size,
        }
    }

    /// Back to the usual pictures and plots. The window and the theme stay.
    pub fn clear_the_desk(&mut self) {
        self.panels = Self::default().panels;
        self.enlarged = None;
        self.log_steps = false;
    }

    pub fn remember_file(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        // TOML can hold only paths that are text.
        self.recent.splice(..0, path.to_str().map(PathBuf::from));
        self.recent.truncate(8);
    }

    fn is_sane(&self) -> bool {
        (ZOOM_RANGE[0]..=ZOOM_RANGE[1]).contains(&self.zoom)
            && (PLOT_SHARES[0]..=PLOT_SHARES[1]).contains(&self.plot_share)
            && self.window.iter().all(|side| (100.0..=16_000.0).contains(side))
            && self.enlarged.is_none_or(|panel| panel < self.panels.len())
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct File {
    format: u32,
    scenario: Option<String>,
    saved: Option<String>,
    path: Option<String>,
    /// Read apart, so that a damaged layout does not take the scenario with it.
    layout: toml::Table,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(in crate::app) struct Settings {
    pub revision: Option<Revision>,
    pub layout: Layout,
}

pub(in crate::app) fn usual_path() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "elastolab").map(|folders| folders.config_dir().join("settings.toml"))
}

impl Settings {
    /// Whatever can be read. If something cannot, the file is copied aside, and the message says where.
    pub fn load(path: &Path) -> (Self, Option<String>) {
        if !path.exists() {
            return (Self::default(), None);
        }
        let file: Option<File> = std::fs::read_to_string(path).ok().and_then(|text| toml::from_str(&text).ok());
        let layout = file.as_ref().and_then(|file| file.layout.clone().try_into().ok()).filter(Layout::is_sane);
        let revision = file.as_ref().and_then(|file| {
            let scenario: crate::Scenario = file.scenario.as_ref()?.parse().ok()?;
            let saved = file.saved.as_ref().and_then(|text| text.parse().ok()).unwrap_or_default();
            Some(Revision { scenario, saved, path: file.path.as_ref().map(PathBuf::from) })
        });
        let complaint = (layout.is_none() || revision.is_none()).then(|| {
            let aside = path.with_extension("damaged.toml");
            let kept = std::fs::copy(path, &aside).map(|_| format!(" A copy is in {}.", aside.display()));
            format!("The settings were damaged, so some are back to their defaults.{}", kept.unwrap_or_default())
        });
        (Self { revision, layout: layout.unwrap_or_default() }, complaint)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let failed = |error: toml::ser::Error| Error::failed(format!("cannot store the settings: {error}"));
        let file = File {
            format: 1,
            scenario: self.revision.as_ref().map(|revision| revision.scenario.to_toml()),
            saved: self.revision.as_ref().map(|revision| revision.saved.to_toml()),
            path: self.revision.as_ref().and_then(|revision| revision.path.as_ref()?.to_str().map(String::from)),
            layout: toml::Table::try_from(&self.layout).map_err(failed)?,
        };
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| atomic::explain(path, &error))?;
        atomic::write_text(path, &toml::to_string(&file).map_err(failed)?)
    }
}

//! The layout of the window, which is restored at the next start.

pub(in crate::app) mod file;
pub(super) mod store;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::stability::maps::ErrorConstant;
use crate::export::sheet::PictureSize;
use crate::figure::body::field::FieldPanel;
use crate::scenario::Scenario;
use crate::solver::Ability;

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
    Sweep,
    /// It takes the place of the Fields tab, and is chosen in the side panel.
    Modes,
}

impl Tab {
    pub fn name(self) -> &'static str {
        ["Fields", "Stability", "Accuracy", "Convergence", "Sweep", "Modes"][self as usize]
    }

    pub fn shows_the_run(self) -> bool {
        matches!(self, Self::Fields | Self::Stability)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub(in crate::app) struct WindowLayout {
    pub tab: Tab,
    pub panels: [FieldPanel; 6],
    /// What a static sheet without walls shows at first, in place of the six `panels`.
    pub three_panels: [FieldPanel; 3],
    pub prefers_three: bool,
    /// Whether `panels` is for waves or for statics. `other_panels` holds the pictures for the other kind.
    pub shows_waves: bool,
    pub other_panels: [FieldPanel; 6],
    /// The pictures were chosen for a static body with walls.
    pub shows_body: bool,
    pub fronts: bool,
    /// The panel that fills the tab.
    pub enlarged: Option<usize>,
    pub stability_panel: FieldPanel,
    pub measure: ErrorConstant,
    pub log_steps: bool,
    /// Whether the history is plotted against pseudo-time instead of steps.
    pub pseudo_time: bool,
    /// Whether the Stability tab shows the norm H, in its history and on its map.
    pub norm: bool,
    /// Whether the Stability tab shows the spectrum, in place of the map and the run.
    pub spectrum: bool,
    /// The share of the Fields tab that goes to the plots below the pictures.
    pub plot_share: f32,
    pub dark: bool,
    pub zoom: f32,
    pub window: [f32; 2],
    pub picture_size: PictureSize,
    pub recent: Vec<PathBuf>,
    /// The finished steps, counted from 1, by the title of their lesson.
    pub steps_done: BTreeMap<String, BTreeSet<usize>>,
}

impl Default for WindowLayout {
    fn default() -> Self {
        Self {
            tab: Tab::default(),
            panels: Quantity::OVERVIEW.map(FieldPanel::new),
            three_panels: [
                FieldPanel::new(Quantity::Deformed),
                FieldPanel::new(Quantity::VonMises),
                FieldPanel { source: FieldSource::Error, ..FieldPanel::new(Quantity::Ux) },
            ],
            prefers_three: true,
            shows_waves: false,
            other_panels: Quantity::OVERVIEW_OF_WAVES.map(FieldPanel::new),
            shows_body: false,
            fronts: false,
            enlarged: None,
            stability_panel: FieldPanel { source: FieldSource::Error, ..FieldPanel::new(Quantity::Ux) },
            measure: ErrorConstant::R1,
            log_steps: false,
            pseudo_time: false,
            norm: false,
            spectrum: false,
            plot_share: 0.3,
            dark: true,
            zoom: 1.0,
            window: [1440.0, 900.0],
            picture_size: PictureSize::SLIDE,
            recent: Vec::new(),
            steps_done: BTreeMap::new(),
        }
    }
}

/// The place of a picture of the body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum PictureSlot {
    OfSix(usize),
    OfThree(usize),
    BesideTheMap,
}

/// A change of the [`WindowLayout`].
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum LayoutChange {
    Panel(PictureSlot, FieldPanel),
    /// Whether a sheet shows three large pictures, or all six.
    Three(bool),
    /// Fills the tab with this panel, or goes back to all.
    Enlarge(usize),
    Measure(ErrorConstant),
    PlotShare(f32),
    Window([f32; 2]),
}

impl WindowLayout {
    pub fn arrange(&mut self, arrangement: LayoutChange) {
        match arrangement {
            LayoutChange::Panel(PictureSlot::OfSix(index), panel) => self.panels[index] = panel,
            LayoutChange::Panel(PictureSlot::OfThree(index), panel) => self.three_panels[index] = panel,
            LayoutChange::Panel(PictureSlot::BesideTheMap, panel) => self.stability_panel = panel,
            LayoutChange::Three(is_on) => self.prefers_three = is_on,
            LayoutChange::Enlarge(slot) => {
                self.enlarged = self.enlarged.xor(Some(slot));
                self.prefers_three = false;
            }
            LayoutChange::Measure(measure) => self.measure = measure,
            LayoutChange::PlotShare(share) => self.plot_share = share.clamp(PLOT_SHARES[0], PLOT_SHARES[1]),
            LayoutChange::Window(size) => self.window = size,
        }
    }

    pub fn panel(&self, slot: PictureSlot) -> FieldPanel {
        match slot {
            PictureSlot::OfSix(index) => self.panels[index],
            PictureSlot::OfThree(index) => self.three_panels[index],
            PictureSlot::BesideTheMap => self.stability_panel,
        }
    }

    /// The three pictures include the error, which only a static sheet without walls always has.
    pub fn can_show_three(&self, scenario: &Scenario) -> bool {
        self.enlarged.is_none() && scenario.can(Ability::Accelerate)
    }

    pub fn shows_three(&self, scenario: &Scenario) -> bool {
        self.prefers_three && self.can_show_three(scenario)
    }

    /// All pictures of the Fields tab, also while one of them is enlarged.
    pub fn overview(&self, scenario: &Scenario) -> Vec<FieldPanel> {
        if self.shows_three(scenario) { self.three_panels.to_vec() } else { self.panels.to_vec() }
    }

    /// Six pictures, all of the computed solution, of the exact one or of the error.
    pub fn show_source(&mut self, source: FieldSource) {
        self.prefers_three = false;
        for panel in &mut self.panels {
            panel.source = source;
            panel.lock = None;
        }
    }

    /// One, three or six pictures on the Fields tab.
    pub fn show_pictures(&mut self, pictures: &[FieldPanel]) {
        self.enlarged = (pictures.len() == 1).then_some(0);
        self.prefers_three = pictures.len() == 3;
        let slots = if self.prefers_three { &mut self.three_panels[..] } else { &mut self.panels };
        slots.iter_mut().zip(pictures).for_each(|(slot, picture)| *slot = *picture);
    }

    /// Statics and waves each keep their own pictures.
    pub fn fit_to(&mut self, scenario: &Scenario) {
        if std::mem::replace(&mut self.shows_waves, scenario.is_dynamic()) != scenario.is_dynamic() {
            std::mem::swap(&mut self.panels, &mut self.other_panels);
            self.stability_panel =
                if self.shows_waves { FieldPanel::new(Quantity::Vx) } else { Self::default().stability_panel };
        }
        for panel in self.panels.iter_mut().chain(&mut self.three_panels).chain([&mut self.stability_panel]) {
            if panel.quantity == Quantity::Temperature && !scenario.is_heated() {
                *panel = FieldPanel::new(Quantity::Magnitude);
            }
        }
    }

    /// A static body with walls opens as one large picture of its stress, on the deformed shape.
    pub fn open(&mut self, scenario: &Scenario) {
        self.fit_to(scenario);
        let is_body = scenario.can(Ability::Reactions) || scenario.is_cell() || scenario.is_heated();
        if std::mem::replace(&mut self.shows_body, is_body) {
            self.reset_pictures();
        }
        if is_body {
            let overview = if scenario.is_heated() { Quantity::OVERVIEW_OF_HEAT } else { Quantity::OVERVIEW_OF_A_BODY };
            self.panels = overview.map(FieldPanel::new);
            self.panels[0].deformed = true;
            self.enlarged = Some(0);
        }
    }

    /// One large picture of the deformed shape.
    pub fn show_the_motion(&mut self, scenario: &Scenario) {
        self.fit_to(scenario);
        self.panels[0] = FieldPanel::new(Quantity::Deformed);
        self.enlarged = Some(0);
    }

    fn reset_pictures(&mut self) {
        let Self { panels, other_panels, three_panels, .. } = Self::default();
        self.three_panels = three_panels;
        self.prefers_three = true;
        [self.panels, self.other_panels] =
            if self.shows_waves { [other_panels, panels] } else { [panels, other_panels] };
        self.enlarged = None;
    }

    /// Back to the usual pictures and plots. The window and the theme stay.
    pub fn reset_layout(&mut self) {
        self.reset_pictures();
        self.fronts = false;
        self.log_steps = false;
        self.pseudo_time = false;
        self.norm = false;
        self.spectrum = false;
        self.measure = Self::default().measure;
    }

    pub fn remember_file(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        // TOML can hold only paths that are text.
        self.recent.splice(..0, path.to_str().map(PathBuf::from));
        self.recent.truncate(8);
    }

    pub(super) fn is_sane(&self) -> bool {
        (ZOOM_RANGE[0]..=ZOOM_RANGE[1]).contains(&self.zoom)
            && (PLOT_SHARES[0]..=PLOT_SHARES[1]).contains(&self.plot_share)
            && self.window.iter().all(|side| (100.0..=16_000.0).contains(side))
            && self.enlarged.is_none_or(|panel| panel < self.panels.len())
    }
}

//! What the pointer does on a picture of the body: walls, corners, forces, holes, the probe, the cut and the inspector.

mod drag;
mod edits;
mod handles;
mod materials;
mod overlay;
mod pointer;
mod resize;
mod snap;

pub(in crate::app) use handles::DragHandle;
pub(in crate::app) use overlay::segment_marks;
pub(in crate::app) use pointer::PointerEvent;

use self::pointer::ActiveDrag;
use crate::analysis::probes::quantity::Quantity;
use crate::figure::ViewRange;
use crate::figure::body::field::force_arrow_scale;
use crate::figure::plots::charts::CutQuantity;
use crate::geometry::{Rectangle, Vector};
use crate::key::{ContourKey, WallKey};
use crate::scenario::Scenario;
use crate::solver::Ability;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum Tool {
    #[default]
    Draw,
    Pin,
    Hole,
    Region,
    Probe,
    Cut,
    Magnify,
    Inspect,
}

impl Tool {
    pub const ALL: [Self; 8] =
        [Self::Draw, Self::Pin, Self::Hole, Self::Region, Self::Probe, Self::Cut, Self::Magnify, Self::Inspect];

    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Draw => ("Draw", "Click a wall to hold or load it. Drag away from a wall for a point load"),
            Self::Pin => ("Pin", "Click a wall to put a pin under it. The second pin slides"),
            Self::Hole => ("Hole", "Drag outwards from a point to cut a hole"),
            Self::Region => ("Region", "Drag outwards from a point to bond in another material"),
            Self::Probe => ("Probe", "Click a point to read its values"),
            Self::Cut => ("Line cut", "Drag a line for its resultants and its concentration factor"),
            Self::Magnify => ("Magnify", "Click a place to solve it again on finer lattices"),
            Self::Inspect => ("Inspect", "Click a node to see its populations in one step"),
        }
    }

    pub fn edits_the_body(self) -> bool {
        matches!(self, Self::Draw | Self::Hole | Self::Region)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::app) enum Selection {
    Force(usize),
    Hole(usize),
    Region(usize),
    Segment(usize),
    /// A side, an edge of a polygon, or the rim of a round outline.
    Wall(WallKey),
    Corner(ContourKey, usize),
}

impl Selection {
    pub fn contour(self) -> Option<ContourKey> {
        match self {
            Self::Hole(index) => Some(ContourKey::Hole(index)),
            Self::Region(index) => Some(ContourKey::Region(index)),
            Self::Wall(key) => key.contour(),
            Self::Corner(key, _) => Some(key),
            Self::Force(_) | Self::Segment(_) => None,
        }
    }

    fn exists_in(self, scenario: &Scenario) -> bool {
        match self {
            Self::Force(index) => index < scenario.forces.len(),
            Self::Hole(index) => index < scenario.holes.len(),
            Self::Region(index) => index < scenario.regions.len(),
            Self::Segment(index) => index < scenario.segments.len(),
            Self::Wall(WallKey::Side(side)) => scenario.outline.is_none() || scenario.domain[side].wall().is_some(),
            Self::Wall(WallKey::Rim(key)) => scenario.contour(key).is_some(),
            Self::Wall(key) => scenario.line_of(key).is_some(),
            Self::Corner(key, index) => index < scenario.corners(key).len(),
        }
    }
}

pub(in crate::app) struct Instruments {
    pub tool: Tool,
    pub selected: Option<Selection>,
    /// While the card of the selection is open: the point of the body that it was opened at.
    pub card: Option<Vector>,
    hold: Option<ActiveDrag>,

    pub inspect: Option<Vector>,
    /// What the probe and the cut plot.
    pub quantity: Quantity,
    /// On a static body with walls, the cut plots its normal stress in place of that quantity.
    pub cut_shows_normal_stress: bool,
    /// Shared by all pictures.
    pub zoom: Option<ViewRange>,
    /// Whether the zoom goes in with each new box of the place that was last magnified.
    pub follows_the_boxes: bool,
    /// The body's rectangle when the instruments were last fitted to it.
    frame: Option<Rectangle>,
}

impl Default for Instruments {
    fn default() -> Self {
        Self {
            tool: Tool::default(),
            selected: None,
            card: None,
            hold: None,

            inspect: None,
            quantity: Quantity::Ux,
            cut_shows_normal_stress: true,
            zoom: None,
            follows_the_boxes: false,
            frame: None,
        }
    }
}

/// A change of the instruments that leaves the scenario alone. `None` takes an instrument away.
#[derive(Debug, Clone, Copy)]
pub(in crate::app) enum InstrumentChange {
    Select(Selection),
    CloseCard,

    Inspect(Option<Vector>),
    Quantity(Quantity),
    NormalStress,
    Zoom(Option<ViewRange>),
}

impl Instruments {
    pub fn adjust(&mut self, adjustment: InstrumentChange) {
        match adjustment {
            InstrumentChange::Select(selection) => self.select(Some(selection)),
            InstrumentChange::CloseCard => self.select(None),

            InstrumentChange::Inspect(at) => self.inspect = at,
            InstrumentChange::Quantity(quantity) => {
                self.quantity = quantity.plotted();
                self.cut_shows_normal_stress = false;
            }
            InstrumentChange::NormalStress => self.cut_shows_normal_stress = true,
            InstrumentChange::Zoom(window) => {
                self.zoom = window;
                self.follows_the_boxes = false;
            }
        }
        if matches!(adjustment, InstrumentChange::Inspect(None)) {
            self.tool = Tool::default();
        }
    }

    pub fn cut_quantity(&self, scenario: &Scenario) -> CutQuantity {
        if self.cut_shows_normal_stress && scenario.can(Ability::Reactions) {
            CutQuantity::NormalStress
        } else {
            CutQuantity::Other(self.quantity)
        }
    }

    fn select(&mut self, selection: Option<Selection>) {
        self.selected = selection;
        self.card = None;
    }

    /// Drops any selection or instrument that no longer fits the scenario after an edit or an undo.
    pub fn fit_to(&mut self, scenario: &Scenario) {
        if !self.quantity.exists_in(scenario) {
            self.quantity = Quantity::Ux;
        }
        if !scenario.can(Ability::Inspect) && self.inspect.is_some() {
            self.adjust(InstrumentChange::Inspect(None));
        }
        if self.tool == Tool::Region && scenario.is_dynamic() {
            self.tool = Tool::default();
        }
        let frame = scenario.rectangle();
        if self.frame.replace(frame).is_some_and(|before| before != frame) {
            self.inspect = None;
            self.zoom = None;
        }
        if self.selected.is_some_and(|selection| !selection.exists_in(scenario)) {
            self.select(None);
        }
    }

    /// The selected wall as an edge of its contour, if a corner can be added to it.
    pub fn edge_to_split(&self, scenario: &Scenario) -> Option<(ContourKey, usize)> {
        let Selection::Wall(key) = self.selected.filter(|selection| selection.exists_in(scenario))? else {
            return None;
        };
        scenario.edge_of(key)
    }

    /// Why the selection cannot be deleted, if it cannot.
    pub fn obstacle_to_deleting(&self, scenario: &Scenario) -> Option<&'static str> {
        match self.selected {
            None | Some(Selection::Wall(_)) => Some("Click a force, a hole, a region, a segment or a corner first"),
            Some(Selection::Corner(key, _)) if scenario.corners(key).len() <= 3 => {
                Some("A polygon needs three corners")
            }
            Some(_) => None,
        }
    }

    /// Whether the pointer is dragging a part of the scenario.
    pub fn is_held(&self) -> bool {
        self.held().and_then(DragHandle::selection).is_some()
    }

    pub fn held(&self) -> Option<DragHandle> {
        self.hold.map(|hold| hold.handle)
    }

    pub fn end_drag(&mut self) {
        self.hold = None;
    }

    /// Ends the drag, and moves the inspector back to where it was before it.
    pub fn revert_drag(&mut self) {
        if let Some(hold) = self.hold.take() {
            self.inspect = hold.inspected_before;
        }
    }

    /// The whole view as it was when the drag of a corner began. The view must not move during the drag.
    pub fn held_view(&self) -> Option<ViewRange> {
        self.hold.filter(|hold| matches!(hold.handle, DragHandle::Corner(..))).map(|hold| hold.view)
    }

    /// The part of the body that the pictures show. `None` for the whole body.
    pub fn view(&self) -> Option<ViewRange> {
        match self.hold {
            Some(hold) if self.held_view().is_some() => Some(hold.zoom.unwrap_or(hold.view)),
            _ => self.zoom,
        }
    }

    fn arrow_scale(&self, scenario: &Scenario) -> f64 {
        self.hold.map_or_else(|| force_arrow_scale(scenario), |hold| hold.arrow_scale)
    }
}

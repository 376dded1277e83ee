//! What the worker tells the window. Everything that costs time in proportion to the lattice is prepared here.

use rayon::prelude::*;

use crate::analysis::history::History;
use crate::analysis::profile::{self, Peak};
use crate::analysis::quantity::Quantity;
use crate::analysis::snapshot::Snapshot;
use crate::figure::field::Panel;
use crate::figure::{Figure, Window, charts};
use crate::solver::{Errors, Halt, Inspection, Route, Simulation};

/// What the window has on show.
#[derive(Debug, Clone, PartialEq, Default)]
pub(in crate::app) struct View {
    pub panels: Vec<Panel>,
    pub zoom: Option<Window>,
    /// The longer side of a panel.
    pub pixels: usize,
    pub probe: Option<[f64; 2]>,
    pub cut: Option<([[f64; 2]; 2], Quantity)>,
    pub inspect: Option<[f64; 2]>,
    /// The hole whose edge is plotted.
    pub hole: Option<usize>,
}

pub(in crate::app) struct Report {
    pub snapshot: Snapshot,
    pub step: u64,
    pub time: f64,
    pub halt: Option<Halt>,
    pub route: Route,
    pub steps_per_second: f64,
    pub errors: Option<Errors>,
    pub record: Record,
    /// A picture for each panel of the view.
    pub figures: Vec<(Panel, Figure)>,
    pub cut: Option<Figure>,
    pub edge: Option<Figure>,
    /// For bodies with walls.
    pub peak: Option<Peak>,
    pub inspection: Option<Inspection>,
}

/// How the run came to where it is.
#[derive(Clone, Default)]
pub(in crate::app) struct Record {
    pub history: History,
    /// Earlier runs of the same problem on other lattices.
    pub traces: Vec<(String, History)>,
    pub perturbed: bool,
}

impl Report {
    pub fn new(
        simulation: &Simulation,
        snapshot: Snapshot,
        record: Record,
        view: &View,
        steps_per_second: f64,
    ) -> Self {
        let scenario = &snapshot.problem.scenario;
        let hole = view.hole.filter(|hole| *hole < scenario.holes.len());
        Self {
            step: simulation.steps(),
            time: simulation.time(),
            halt: simulation.halt(),
            route: simulation.route(),
            steps_per_second,
            errors: record.history.samples.last().and_then(|sample| sample.errors),
            record,
            figures: view
                .panels
                .par_iter()
                .map(|panel| (*panel, panel.figure(&snapshot, view.zoom, view.pixels)))
                .collect(),
            cut: view
                .cut
                .map(|(ends, quantity)| charts::cut(&profile::cut(&snapshot, ends), quantity, &scenario.material)),
            edge: hole.map(|hole| charts::hole_edge(&profile::hole_edge(&snapshot, hole), hole)),
            peak: scenario.has_walls().then(|| profile::peak_stress(&snapshot)),
            inspection: view.inspect.and_then(|point| simulation.inspect(snapshot.fields.grid.node_at(point))),
            snapshot,
        }
    }

    /// How far the step axis should reach, so that it stands still while the error falls.
    pub fn axis_end(&self) -> f64 {
        let problem = &self.snapshot.problem;
        // On a fine lattice the end is hours away, and the curve would be lost at the left edge.
        let reachable = 300.0 * problem.steps_per_blink() as f64;
        let settling = if problem.scenario.has_walls() { 1.0 } else { 8.0 } / problem.diffusive_rate();
        if self.halt.is_some() && self.route != Route::DirectToSteady {
            0.0
        } else {
            settling.min(4.0 * problem.expected_steps()).min(reachable)
        }
    }
}

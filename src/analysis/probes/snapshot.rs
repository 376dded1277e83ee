//! One moment of a run, and its values between the nodes.

use std::sync::Arc;

use super::interpolation::{FitWeights, Interpolation};
use crate::geometry::Rectangle;
use crate::geometry::Vector;
use crate::scenario::Scenario;
use crate::solver::SolidNodes;
use crate::solver::{Ability, Errors, FieldSizes, Fields, Grid, Problem, Simulation};
use crate::stress::PointValues;

#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub problem: Arc<Problem>,
    pub fields: Arc<Fields>,
    /// For waves and sketches: the exact solution at this moment and on these nodes, and what errors are relative to.
    pub exact: Option<Arc<(Fields, FieldSizes)>>,
    /// The scenario, if its title or description has changed since the problem was set up.
    pub retitled: Option<Arc<Scenario>>,
    /// The boxes that were solved again on finer lattices, the coarsest first.
    pub boxes: Arc<[MagnifiedBox]>,
}

#[derive(Debug, Clone)]
pub(crate) struct MagnifiedBox {
    pub snapshot: Snapshot,
    /// The part that is far enough from the cut edges to be read.
    pub interior: Rectangle,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        let problem = simulation.problem().clone();
        let exact = problem.exact_at(simulation.time());
        Self {
            problem,
            fields: Arc::new(simulation.fields()),
            exact: exact.map(Arc::new),
            retitled: None,
            boxes: Arc::default(),
        }
    }

    pub fn of_fields(problem: Arc<Problem>, fields: Fields) -> Self {
        Self { problem, fields: Arc::new(fields), exact: None, retitled: None, boxes: Arc::default() }
    }

    /// A coarser copy for pictures only, with about one node for each pixel. `None` where that would save little.
    pub fn sketch(simulation: &Simulation, pixels: usize) -> Option<Self> {
        let problem = simulation.problem().clone();
        let fine = problem.grid;
        let stride = Some(fine.nx.max(fine.ny) / pixels.max(64)).filter(|stride| *stride >= 2)?;
        let nx = fine.nx.div_ceil(stride);
        let coarseness = fine.nx as f64 / nx as f64;
        let ny = ((fine.ny as f64 / coarseness).round() as usize).max(1);
        let coarse = Grid { nx, ny, dx: coarseness * fine.dx, ..fine };
        let fields = Arc::new(simulation.fields_near(coarse)?);
        let exact =
            problem.steady_reference().map(|exact| Fields::picked(fine, coarse, |node| exact.fields.values(node)));
        Some(Self {
            exact: exact.map(|exact| Arc::new((exact, problem.scale()))),
            problem,
            fields,
            retitled: None,
            boxes: Arc::default(),
        })
    }

    /// The scenario that is recorded in exported files.
    pub fn scenario(&self) -> &Scenario {
        self.retitled.as_deref().unwrap_or(&self.problem.scenario)
    }

    pub fn with_boxes(&self, boxes: impl IntoIterator<Item = MagnifiedBox>) -> Self {
        let mut boxes: Vec<MagnifiedBox> = boxes.into_iter().collect();
        boxes.sort_by(|a, b| b.snapshot.fields.grid.dx.total_cmp(&a.snapshot.fields.grid.dx));
        Self { boxes: boxes.into(), ..self.clone() }
    }

    /// The finest lattice that holds a point, and the periodic image of the point that lies in it.
    pub fn finest_at(&self, point: Vector) -> (&Self, Vector) {
        let region = &self.problem.region;
        let in_boxes = self.boxes.iter().rev().find_map(|magnified| {
            let interior = magnified.interior.grown(region.frame.tolerance());
            let mut images = region.frame.images(region.periodic).map(|offset| point + offset);
            Some((&magnified.snapshot, images.find(|image| interior.contains(*image))?))
        });
        in_boxes.unwrap_or((self, point))
    }

    /// Whether a point lies in the body, as the finest lattice there has it.
    pub fn touches(&self, point: Vector) -> bool {
        let (finest, point) = self.finest_at(point);
        finest.problem.touches(point)
    }

    /// The same, to within a cell. A point that was typed may lie in a hole that only the boxes have.
    pub fn is_near_the_body(&self, point: Vector) -> bool {
        let (finest, point) = self.finest_at(point);
        finest.problem.region.is_within(finest.fields.grid.dx, point)
    }

    /// The same nodes, with the values of the finest box that each lies in.
    pub fn flattened(&self) -> Self {
        if self.boxes.is_empty() {
            return self.clone();
        }
        let mut fields = Fields::clone(&self.fields);
        for node in self.fields.nodes().all() {
            let (finest, at) = self.finest_at(fields.grid.position(node));
            if finest.problem.scenario.is_submodel() && finest.problem.touches(at) {
                let values = self.values_at(fields.grid.position(node));
                for (plane, value) in fields.planes.iter_mut().zip(values.components()) {
                    plane[node] = value;
                }
                if let Some(extra_zz) = fields.extra_zz.get_mut(node) {
                    *extra_zz = values.extra_zz;
                }
            }
        }
        Self { fields: Arc::new(fields), boxes: Arc::default(), ..self.clone() }
    }

    pub fn reference(&self) -> Option<&Fields> {
        let own = self.exact.as_deref().map(|(fields, _)| fields);
        own.or(self.problem.steady_reference().map(|reference| &reference.fields))
    }

    pub fn errors(&self) -> Option<Errors> {
        let scale = self.exact.as_deref().map_or(self.problem.scale(), |(_, scale)| *scale);
        Some(self.fields.errors(self.reference()?, scale))
    }

    /// Nodes and weights that interpolate to a point of the body, up to and on its walls.
    pub fn stencil(&self, point: Vector) -> Interpolation {
        Interpolation::new(self.nodes_round(point), point)
    }

    /// The nodes of the material at a point. The stress jumps at a bond, so no value is taken from beyond it.
    fn nodes_round(&self, point: Vector) -> SolidNodes<'_> {
        self.fields.nodes_of(self.fields.phase_at(point))
    }

    /// The displacement is the same on both sides of a bond. So in a thin tip with few nodes of its own, it is read
    /// from the material beside it.
    fn nodes_for_displacement(&self, point: Vector) -> SolidNodes<'_> {
        /// A straight wall has this many nodes within this many cells.
        const USUAL: (usize, f64) = (4, 2.3);
        let own = self.nodes_round(point);
        let Some(phases) = &self.fields.phases else { return own };
        let place = own.grid.in_cells(point);
        let count = |nodes: &SolidNodes| nodes.around(place, USUAL.1).len();
        if count(&own) >= USUAL.0 {
            return own;
        }
        // Of equal counts the last is taken.
        (0..phases.materials.len()).map(|phase| phases.nodes(phase)).chain([own]).max_by_key(count).unwrap_or(own)
    }

    /// The values at a point, as accurately as the nodes allow. This is slower than [`Self::stencil`].
    pub fn values_at(&self, point: Vector) -> PointValues {
        let (finest, image) = self.finest_at(point);
        let mut values = finest.values_in(finest.fields.phase_at(image), image);
        values.u += self.fields.mean_strain.traction(point - image);
        values
    }

    /// The same on one side of a bond, and without the boxes.
    pub fn values_in(&self, phase: usize, point: Vector) -> PointValues {
        let nodes = self.fields.nodes_of(phase);
        // A fit would flatten the crests of waves.
        if !self.problem.scenario.can(Ability::Reactions) {
            return Interpolation::cubic(nodes, point).values(&self.fields);
        }
        // The stress can rise steeply towards a wall.
        let steep = Interpolation::fitted(nodes, point, FitWeights::Tapered).values(&self.fields);
        PointValues { u: self.smooth_displacement_at(point), ..steep }
    }

    /// The values at a point of a wall or a bond, on the side of a node.
    pub(super) fn values_beside(&self, node: usize, point: Vector) -> PointValues {
        if self.fields.phases.is_some() {
            self.values_in(self.fields.phase_of(node), point)
        } else {
            self.values_at(point)
        }
    }

    /// From a bicubic polynomial, which is continuous from cell to cell, or from a fit beside a wall.
    pub fn interpolated_displacement_at(&self, point: Vector) -> Vector {
        Interpolation::cubic(self.nodes_for_displacement(point), point).values(&self.fields).u
    }

    /// From a fit with equal weights, which averages out the scatter beside a wall.
    pub fn smooth_displacement_at(&self, point: Vector) -> Vector {
        Interpolation::fitted(self.nodes_for_displacement(point), point, FitWeights::Even).values(&self.fields).u
    }
}

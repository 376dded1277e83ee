//! One moment of a run, and its values between the nodes.

use std::sync::Arc;

use super::hot_spots::HotSpots;
use super::interpolation::Interpolation;
use crate::analysis::wall_stress::pieces::SteadyBody;
use crate::analysis::wall_stress::{LocalValues, WallStress};
use crate::geometry::Rectangle;
use crate::geometry::Vector;
use crate::scenario::Scenario;
use crate::solver::SolidNodes;
use crate::solver::{Errors, FieldSizes, Fields, Grid, Problem, Simulation};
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
    /// For a steady state with walls.
    pub wall_stress: Option<Arc<WallStress>>,
    /// For such a state, once its peak has been found.
    pub hot_spots: Option<Arc<HotSpots>>,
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
        let exact = problem.exact_at(simulation.time()).map(Arc::new);
        let snapshot = Self::of_fields(problem, simulation.fields());
        // On the way to it, the fields are no solution of the elastic equations.
        let reactions = simulation.is_settled().then(|| simulation.reactions()).flatten();
        let body =
            reactions.map(|reactions| SteadyBody::new(snapshot.problem.clone(), snapshot.fields.clone(), reactions));
        Self { exact, wall_stress: body.map(|body| Arc::new(WallStress::new(body))), ..snapshot }
    }

    pub fn of_fields(problem: Arc<Problem>, fields: Fields) -> Self {
        Self {
            problem,
            fields: Arc::new(fields),
            exact: None,
            retitled: None,
            boxes: Arc::default(),
            wall_stress: None,
            hot_spots: None,
        }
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
        let fields = simulation.fields_near(coarse)?;
        let exact =
            problem.steady_reference().map(|exact| Fields::picked(fine, coarse, |node| exact.fields.values(node)));
        Some(Self { exact: exact.map(|exact| Arc::new((exact, problem.scale()))), ..Self::of_fields(problem, fields) })
    }

    pub fn steady_body(&self) -> Option<&SteadyBody> {
        Some(&self.wall_stress.as_ref()?.body)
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
                let mut values = finest.of_nodes(finest.fields.phase_at(at), at);
                values.u += self.fields.mean_strain.traction(fields.grid.position(node) - at);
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

    /// The values at a point, as accurately as they can be read. This is slower than [`Self::stencil`].
    pub fn values_at(&self, point: Vector) -> PointValues {
        self.read(point).values
    }

    /// From the finest box that holds the point.
    pub fn read(&self, point: Vector) -> LocalValues {
        let (finest, image) = self.finest_at(point);
        let mut local = finest.read_in(finest.fields.phase_at(image), image);
        local.values.u += self.fields.mean_strain.traction(point - image);
        local
    }

    /// On one side of a bond, and without the boxes.
    pub fn read_in(&self, phase: usize, point: Vector) -> LocalValues {
        let of_nodes = || LocalValues { at: point, values: self.of_nodes(phase, point), misfit: 0.0, is_fitted: false };
        let Some(wall_stress) = &self.wall_stress else { return of_nodes() };
        let share = wall_stress.share_at(point);
        if share == 0.0 {
            return of_nodes();
        }
        match wall_stress.at(phase, point) {
            Some(fitted) if share == 1.0 => fitted,
            Some(fitted) => {
                let values = [share * fitted.values, (1.0 - share) * of_nodes().values].into_iter().sum();
                LocalValues { values, misfit: share * fitted.misfit, ..fitted }
            }
            // Where a detail is too fine even for a fit, the nodes say next to nothing of the stress.
            None => LocalValues { misfit: share * of_nodes().values.stress.components().length(), ..of_nodes() },
        }
    }

    /// Like [`Self::read_in`], for a point that may lie outside the material. A fit moves it onto its wall, and without
    /// one the result is `None`.
    pub(super) fn read_within(&self, phase: usize, point: Vector) -> Option<LocalValues> {
        let local = self.read_in(phase, point);
        (local.is_fitted || (self.problem.touches(point) && self.fields.phase_at(point) == phase)).then_some(local)
    }

    /// From the nodes alone: by a bicubic polynomial, or by a quadratic beside a wall.
    pub fn of_nodes(&self, phase: usize, point: Vector) -> PointValues {
        let values = Interpolation::cubic(self.fields.nodes_of(phase), point).values(&self.fields);
        if self.fields.phases.is_some() {
            PointValues { u: self.displacement_of_nodes(point), ..values }
        } else {
            values
        }
    }

    pub fn displacement_of_nodes(&self, point: Vector) -> Vector {
        Interpolation::cubic(self.nodes_for_displacement(point), point).values(&self.fields).u
    }
}

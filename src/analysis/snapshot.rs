//! One moment of a run, and its values between the nodes.

use std::sync::Arc;

use super::stencil::{Stencil, Weights};
use crate::geometry::Vector;
use crate::solver::{Fields, Problem, Simulation};
use crate::stress::Values;

#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub problem: Arc<Problem>,
    pub fields: Arc<Fields>,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        Self { problem: simulation.problem().clone(), fields: Arc::new(simulation.fields()) }
    }

    pub fn reference(&self) -> Option<&Fields> {
        self.problem.reference.as_ref().map(|reference| &reference.fields)
    }

    /// Nodes and weights that interpolate to a point of the body, up to and on its walls.
    pub fn stencil(&self, point: Vector) -> Stencil {
        Stencil::new(self.fields.nodes(), point)
    }

    /// The values at a point, as exactly as the nodes tell them. This is slower than [`Self::stencil`].
    pub fn values_at(&self, point: Vector) -> Values {
        let nodes = self.fields.nodes();
        if !self.problem.scenario.has_walls() {
            return Stencil::cubic(nodes, point).values(&self.fields);
        }
        // The stress can rise steeply towards a wall.
        let stress = Stencil::fitted(nodes, point, Weights::Tapered).values(&self.fields).stress;
        Values { u: self.smooth_displacement_at(point), stress }
    }

    /// From an even fit, which averages out the scatter beside a wall.
    pub fn smooth_displacement_at(&self, point: Vector) -> Vector {
        Stencil::fitted(self.fields.nodes(), point, Weights::Even).values(&self.fields).u
    }
}

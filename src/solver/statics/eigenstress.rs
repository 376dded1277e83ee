//! Heat and the mean strain of a unit cell, as loads. In lattice units.
//!
//! Both make the stress differ from Hooke's law by a known *eigenstress* s, so that σ = C ε − s. The lattice solves
//! for C ε. That adds the force −div s to the body, and s n to the traction on each wall.
//!
//! | | s |
//! |---|---|
//! | heat | 2 K α ΔT I |
//! | the mean strain ε̄, where the lattice has only the periodic part of u | −C ε̄ |

use crate::geometry::{Axis, Vector};
use crate::scheme::collision::velocity;
use crate::solver::lattice::grid::{NodeIndex, SolidNodes, stride};
use crate::stress::Stress;

#[derive(Debug, Default)]
pub(crate) struct Eigenstress {
    pub uniform: Stress,
    /// The part that heat causes, at each node. It is the same in all directions. Empty without heat.
    pub thermal: Vec<f64>,
    /// D1, D2 and D3, if the force of the heat is to be of fourth order. The body is then periodic.
    pub correction: Option<[f64; 3]>,
}

impl Eigenstress {
    pub fn is_zero(&self) -> bool {
        self.thermal.is_empty() && self.uniform == Stress::default()
    }

    #[inline]
    pub fn at(&self, node: usize) -> Stress {
        self.uniform + Stress::isotropic(self.thermal.get(node).copied().unwrap_or(0.0))
    }

    /// −div s, by central differences. Beside a wall they are one-sided.
    pub fn body_force(&self, nodes: SolidNodes, node: usize) -> Vector {
        if self.thermal.is_empty() {
            return Vector::ZERO;
        }
        let index = nodes.grid.index(node);
        let slope = |axis: Axis| {
            let step = NodeIndex::AXES[axis];
            let [before, after] = [index - step, index + step].map(|other| nodes.at(other));
            let level = |other: Option<usize>| self.level_along(axis, nodes, other.unwrap_or(node));
            let rise = level(after) - level(before);
            if before.is_some() && after.is_some() { rise / 2.0 } else { rise }
        };
        -Vector::from(Axis::BOTH.map(slope))
    }

    /// The thermal eigenstress, corrected so that its central difference along the `axis` is the corrected load.
    fn level_along(&self, axis: Axis, nodes: SolidNodes, node: usize) -> f64 {
        /// A central difference is too large by this times the third derivative.
        const OF_THE_DIFFERENCE: f64 = 1.0 / 6.0;
        let own = self.thermal[node];
        let Some([d1, d2, d3]) = self.correction else { return own };
        let index = nodes.grid.index(node);
        let at = |other: NodeIndex| self.thermal[nodes.at(other).unwrap_or(node)];
        let curvature = |step: NodeIndex| at(index - step) - 2.0 * own + at(index + step);
        let along = NodeIndex::AXES[axis];
        own - (d1 + OF_THE_DIFFERENCE) * curvature(along) - (d2 + d3) * curvature(NodeIndex::ONE - along)
    }

    /// The force on a node if its links to solid nodes carried the stress s. Away from walls it is div s.
    pub fn force_of_links(&self, nodes: SolidNodes, node: usize) -> Vector {
        let of_link = |q: usize| {
            let other = nodes.at(nodes.grid.index(node) + stride(q))?;
            Some(tension(velocity(q), (self.at(node) + self.at(other)) / 2.0) * velocity(q))
        };
        (0..8).filter_map(of_link).sum()
    }
}

/// A link along `c` pulls on its start with this times `c`. Those along the axes carry the normal stresses, and the
/// diagonals the shear stress.
pub(super) fn tension(c: Vector, stress: Stress) -> f64 {
    if c.x * c.y == 0.0 { stress.along(c) } else { c.x * c.y * stress.xy / 2.0 }
}

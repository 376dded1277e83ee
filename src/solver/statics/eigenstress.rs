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
            let rise = self.thermal[after.unwrap_or(node)] - self.thermal[before.unwrap_or(node)];
            if before.is_some() && after.is_some() { rise / 2.0 } else { rise }
        };
        -Vector::from(Axis::BOTH.map(slope))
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

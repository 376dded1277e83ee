//! A node of a steady lattice, as the joint of a truss. In lattice units.
//!
//! Along each link, one population arrives at the node and another leaves it. Their difference d is a multiple of the
//! displacement of the link's middle along itself. Their sum t is the force that the link carries:
//!
//! ```text
//! d_q = arrived_q − f*_opposite(q)        t_q = arrived_q + f*_opposite(q)
//! ```
//!
//! What leaves one node arrives at the next. So both ends of a link have the same t, and opposite d. The collision
//! gives the eight t of a node from its eight d, as the stiffness matrix of a finite element does.

use std::array::from_fn;

use crate::geometry::{Vector, vector};
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, Populations};

/// All that determines a node.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Joint {
    /// The d of each link.
    pub differences: Populations,
    /// What is added after streaming, as the populations of a displacement.
    pub push: Vector,
    /// The force term g.
    pub force: Vector,
}

/// The number of values in a [`Joint`] without its force: eight differences, and the push.
pub(super) const JOINT_VALUES: usize = 10;

/// A linear function of those values.
pub(super) type JointWeights = [f64; JOINT_VALUES];

impl Joint {
    /// One of the [`JOINT_VALUES`] is 1, and the others are 0.
    pub fn unit(value: usize) -> Self {
        let is = |index: usize| f64::from(index == value);
        Self { differences: from_fn(is), push: vector(is(8), is(9)), force: Vector::ZERO }
    }

    #[inline]
    pub fn displacement(&self) -> Vector {
        let d = Moments::of(&self.differences);
        (vector(d.m10, d.m01) + self.push) / 2.0
    }

    /// How far each moment is from its equilibrium. A translation does not change this.
    #[inline]
    fn off_equilibrium(&self, rates: &RelaxationTimes) -> Moments {
        let d = Moments::of(&self.differences);
        let omega = RelaxationTimes::omega;
        let ms = d.ms / omega(rates.tau_s);
        Moments {
            m10: 0.0,
            m01: 0.0,
            m11: d.m11 / omega(rates.tau11),
            ms,
            md: d.md / omega(rates.tau_d),
            m12: (d.m12 - rates.theta * d.m10) / (2.0 - omega(rates.tau3)),
            m21: (d.m21 - rates.theta * d.m01) / (2.0 - omega(rates.tau3)),
            m22: (d.m22 + rates.m22_per_ms * ms) / omega(rates.tau4),
        }
    }

    /// Before the collision.
    #[inline]
    pub fn populations(&self, rates: &RelaxationTimes) -> Populations {
        let at_rest = rates.at_rest(self.displacement(), self.force);
        let strained = self.off_equilibrium(rates).populations();
        from_fn(|q| at_rest[q] + strained[q])
    }

    /// The t of each link. The displacement itself takes no part, so the forces on the node balance to the round-off
    /// of the forces, however far it has moved.
    #[inline]
    pub fn link_forces(&self, rates: &RelaxationTimes) -> Populations {
        let m = self.off_equilibrium(rates);
        let omega = RelaxationTimes::omega;
        let sums = Moments {
            m10: -self.push.x - self.force.x,
            m01: -self.push.y - self.force.y,
            m11: (2.0 - omega(rates.tau11)) * m.m11,
            ms: (2.0 - omega(rates.tau_s)) * m.ms,
            md: (2.0 - omega(rates.tau_d)) * m.md,
            m12: omega(rates.tau3) * m.m12 - rates.theta * self.push.x,
            m21: omega(rates.tau3) * m.m21 - rates.theta * self.push.y,
            m22: (2.0 - omega(rates.tau4)) * m.m22 + rates.m22_per_ms * m.ms,
        };
        sums.populations()
    }
}

/// Both ends of a link share one unknown. It is the d of the end where one of the first four populations arrives.
#[inline]
pub(super) fn sign(q: usize) -> f64 {
    if q < 4 { 1.0 } else { -1.0 }
}

#[test]
fn a_joint_is_a_collision_seen_from_its_links() {
    use crate::scheme::collision::opposite;
    use crate::scheme::{MaterialPoint, SchemeSettings};
    let settings = SchemeSettings { tau3: 0.7, walls: true, ..SchemeSettings::default() };
    let rates = settings.formal_rates(MaterialPoint { e_tilde: 0.15, nu: 0.3 });
    let joint =
        Joint { differences: from_fn(|q| (3.0 * q as f64).cos()), push: vector(0.3, -0.2), force: vector(0.7, 0.1) };
    let f = joint.populations(&rates);
    let collided = rates.collide(&f, joint.force);
    let pushed = rates.at_rest(joint.push, Vector::ZERO);
    for q in 0..8 {
        let [arrived, left] = [f[q] - pushed[q], collided[opposite(q)]];
        assert!((arrived - left - joint.differences[q]).abs() < 1e-14);
        assert!((arrived + left - joint.link_forces(&rates)[q]).abs() < 1e-14);
    }
}

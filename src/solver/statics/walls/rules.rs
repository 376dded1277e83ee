//! The boundary rules of Boolakee, Geier and De Lorenzis. Each gives the population f_ij that comes in along a cut link,
//! in lattice units.
//!
//! The wall cuts the link of the node x at x − λ (i, j), and n is its outward normal there. In the code, `q` numbers the
//! direction (i, j), and λ is `crossing.fraction`. A star marks a value after the collision. In a body with walls, the
//! collision of every node gives m22\* = −θ m̄s/(4K̃) in place of 0.
//!
//! # A prescribed displacement u
//!
//! This is bounce-back. The weight w is 1 − θ on the axes and θ/2 on the diagonals. The strains are those of the node.
//!
//! ```text
//! f_ij(t+1) = f*_{−i,−j}(t−1) + w [i ux + j uy + (λ − ½)(i² εxx + j² εyy + ij γ)]
//! ```
//!
//! With the population of step t the steady state would be the same, but runs would diverge at a small Ẽ.
//!
//! # A prescribed traction T
//!
//! This is anti-bounce-back. The vector t = σ n is that of the node's stress. For a link along an axis:
//!
//! ```text
//! f_ij(t+1) = −f*_{−i,−j} − (i² σxx + j² σyy) + i (Tx − tx) + j (Ty − ty)
//!             + ½ (i ∂x σxx + j ∂y σyy) + λ (|i| ∂x tx + |j| ∂y ty)
//! ```
//!
//! For a diagonal link, where |ny| > |nx|. Otherwise swap x with y, and i with j:
//!
//! ```text
//! f_ij(t+1) = −f*_{−i,−j} − ½ ij σxy + ½ i (Tx − tx)
//!             + ¼ (i ∂y σxy + j ∂x σxy) + (λ/2)(∂x tx + ij ∂y tx)
//! ```
//!
//! The second lines raise the displacement to second order. Four of their derivatives are [`LocalSlopes`], and the last
//! is a finite difference with a solid neighbour. Written with stresses, the rule has no singularity at μ̃ = 1/6.

use crate::geometry::{Axis, Vector, vector};
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, opposite, velocity};
use crate::solver::body::cut_links::WallCrossing;
use crate::solver::statics::populations::StaticNode;

/// Everything that a rule depends on. It is linear in all of it.
#[derive(Clone, Copy, Default)]
pub(super) struct RuleInputs {
    pub own: StaticNode,
    pub neighbour: StaticNode,
    /// What the wall prescribes along each axis: a displacement or a traction.
    pub prescribed: Vector,
}

/// The displacement (Dirichlet) rule, without its bounce-back term: the population that left towards the wall a step
/// ago.
///
/// A simple support leaves the displacement across it free. A diagonal link takes that from its own node and
/// from a neighbour along the wall, which has the share `of_neighbour` in it.
pub(super) fn displacement(
    rates: &RelaxationTimes,
    q: usize,
    crossing: &WallCrossing,
    of_neighbour: f64,
    inputs: &RuleInputs,
) -> f64 {
    let c = velocity(q);
    let moments = Moments::of(&inputs.own.f);
    let strain = rates.strain(rates.stress(&moments));
    let mut u = inputs.prescribed;
    if let Some(free) = Axis::BOTH.into_iter().find(|axis| !crossing.holds[*axis]) {
        let own = moments.displacement(inputs.own.force);
        let neighbour = Moments::of(&inputs.neighbour.f).displacement(inputs.neighbour.force);
        let beside_wall = own.lerp(neighbour, of_neighbour)[free];
        let out_to_wall = -crossing.fraction * c[free] * strain.along(free.unit());
        u[free] = beside_wall + out_to_wall;
    }
    let weight = if c.x * c.y == 0.0 { 1.0 - rates.theta } else { rates.theta / 2.0 };
    weight * (c.dot(u) + (crossing.fraction - 0.5) * strain.along(c))
}

/// The stress derivatives that need no neighbour: two from a node's third moments, and two from equilibrium.
struct LocalSlopes {
    dx_sxx: f64,
    dx_sxy: f64,
    dy_sxy: f64,
    dy_syy: f64,
}

impl LocalSlopes {
    fn at(node: &StaticNode, rates: &RelaxationTimes) -> Self {
        let m = Moments::of(&node.f);
        let u = m.displacement(node.force);
        let omega = RelaxationTimes::omega(rates.tau3);
        let dy_sxy = omega * (m.m12 - rates.theta * u.x);
        let dx_sxy = omega * (m.m21 - rates.theta * u.y);
        Self { dx_sxx: -dy_sxy - node.force.x, dx_sxy, dy_sxy, dy_syy: -dx_sxy - node.force.y }
    }
}

/// The choices that the traction rule leaves.
#[derive(Clone, Copy)]
pub(super) struct TractionForm {
    /// The component that the link serves: its own for a link along an axis, and that along the wall for a diagonal.
    pub along: Axis,
    /// It takes the derivative that is not local from the neighbour at x − `back`, if it has one.
    pub back: Option<Vector>,
    /// 1 if a link along an axis only grazes the wall. The traction then does not determine the stress along the link,
    /// and extrapolating that stress would make the run unstable.
    pub grazing: f64,
}

/// The traction (Neumann) rule: anti-bounce-back, corrected by the difference between the prescribed traction and σ n.
pub(super) fn traction(
    rates: &RelaxationTimes,
    q: usize,
    crossing: &WallCrossing,
    form: TractionForm,
    inputs: &RuleInputs,
) -> f64 {
    let c = velocity(q);
    let TractionForm { along, back, .. } = form;
    let n = crossing.point.normal;
    let stress = rates.stress(&Moments::of(&inputs.own.f));
    let reflected = -rates.collide(&inputs.own.f, inputs.own.force)[opposite(q)];
    let missing = inputs.prescribed - stress.traction(n);

    let LocalSlopes { dx_sxx, dx_sxy, dy_sxy, dy_syy } = LocalSlopes::at(&inputs.own, rates);
    // ∂x tx and ∂y ty, with t = σ n.
    let own_slopes = vector(dx_sxx * n.x + dx_sxy * n.y, dy_sxy * n.x + dy_syy * n.y);
    // ∂y tx and ∂x ty.
    let cross_slopes = back.map(|back| {
        let rise = stress - rates.stress(&Moments::of(&inputs.neighbour.f));
        let dy_sxx = back.y * rise.xx - back.x * back.y * dx_sxx;
        let dx_syy = back.x * rise.yy - back.x * back.y * dy_syy;
        vector(dy_sxx * n.x + dy_sxy * n.y, dx_sxy * n.x + dx_syy * n.y)
    });
    // How much σ n falls from the node to the wall, in the component that the link serves.
    let from_wall = crossing.fraction * c - crossing.aside;
    let fall =
        from_wall[along] * own_slopes[along] + from_wall[along.other()] * cross_slopes.unwrap_or_default()[along];
    if c.x * c.y == 0.0 {
        let along_link = (1.0 - form.grazing) * c.dot(vector(dx_sxx, dy_syy)) / 2.0;
        return reflected - stress.along(c) + c.dot(missing) + along_link + c[along] * fall;
    }
    let first_order = reflected - c.x * c.y * stress.xy / 2.0 + c[along] * missing[along] / 2.0;
    let second_order = (c.x * dy_sxy + c.y * dx_sxy) / 4.0 + c[along] * fall / 2.0;
    if back.is_some() { first_order + second_order } else { first_order }
}

//! The boundary rules of Boolakee, Geier and De Lorenzis, written out in docs/walls.md.
//!
//! Each rule is affine in the populations of its node and of one neighbour. It is evaluated on unit vectors
//! once, and stepping and the direct solver then share the resulting weights.

use std::array::from_fn;

use super::body::{Body, Cut};
use crate::scheme::Rates;
use crate::scheme::collision::{Moments, Populations, VELOCITIES, opposite, unit};
use crate::solver::lattice::Link;
use crate::solver::problem::Problem;

/// target(t + 1) = constant + Σ weight · population(t).
#[derive(Debug, Clone)]
pub(super) struct Rule {
    pub target: Link,
    pub constant: f64,
    pub own: Populations,
    pub neighbour: Option<([usize; 2], Populations)>,
    /// What left for the wall a step ago is still in the void node next door. Its weight is 1.
    pub echo: Option<Link>,
}

/// Everything that a rule depends on linearly, in lattice units.
#[derive(Clone, Copy, Default)]
struct Inputs {
    own: Populations,
    neighbour: Populations,
    force: [f64; 2],
    prescribed: [f64; 2],
}

impl Rule {
    /// `prescribed` is the wall's displacement or traction, in the scenario's units.
    pub fn new(problem: &Problem, body: &Body, cut: &Cut, prescribed: [f64; 2]) -> Self {
        let rates = &problem.parameters.rates;
        let place = |node: usize| problem.lattice_place(node);
        let [x, y] = place(cut.node);
        let neighbour = (!cut.holds && !VELOCITIES[cut.q].contains(&0)).then(|| stress_neighbour(body, cut)).flatten();
        let rule = |inputs: Inputs| {
            if cut.holds {
                displacement(rates, cut, &inputs)
            } else {
                traction(rates, cut, neighbour.map(|found| found.1), &inputs)
            }
        };
        let prescribed = prescribed.map(|part| if cut.holds { part } else { part * problem.stress_unit() });
        let target = Link { x, y, q: cut.q };
        let void = target.upstream(problem.lattice_shape());
        Self {
            target,
            constant: rule(Inputs { force: problem.force_at(cut.node), prescribed, ..Inputs::default() }),
            own: from_fn(|q| rule(Inputs { own: unit(q), ..Inputs::default() })),
            neighbour: neighbour
                .map(|(node, _)| (place(node), from_fn(|q| rule(Inputs { neighbour: unit(q), ..Inputs::default() })))),
            echo: cut.holds.then(|| Link { x: void[0], y: void[1], q: opposite(cut.q) }),
        }
    }

    /// The linear part of the rule, for the populations that `read` gives.
    #[inline]
    pub fn apply(&self, read: impl Fn(Link) -> f64) -> f64 {
        let weighted = |[x, y]: [usize; 2], weights: &Populations| {
            (0..8).map(|q| weights[q] * read(Link { x, y, q })).sum::<f64>()
        };
        weighted([self.target.x, self.target.y], &self.own)
            + self.neighbour.as_ref().map_or(0.0, |(place, weights)| weighted(*place, weights))
            + self.echo.map_or(0.0, &read)
    }
}

fn is_mostly_horizontal_wall([nx, ny]: [f64; 2]) -> bool {
    ny.abs() > nx.abs()
}

/// The node at x − (a, b) from which the one stress derivative that is not local is taken, with (a, b).
fn stress_neighbour(body: &Body, cut: &Cut) -> Option<(usize, [f64; 2])> {
    let [a, b] = cut.spot.normal.map(|part| if part < 0.0 { -1 } else { 1 });
    let straight = if is_mostly_horizontal_wall(cut.spot.normal) { [[0, b], [0, -b]] } else { [[a, 0], [-a, 0]] };
    let mut offsets = straight.into_iter().chain([[a, b], [-a, b], [a, -b], [-a, -b]]);
    offsets.find_map(|[a, b]| Some((body.neighbour(cut.node, [-a, -b])?, [a as f64, b as f64])))
}

/// All of the rule but its echo.
fn displacement(rates: &Rates, cut: &Cut, inputs: &Inputs) -> f64 {
    let ([i, j], [ux, uy]) = (VELOCITIES[cut.q].map(|c| c as f64), inputs.prescribed);
    let [sxx, syy, sxy] = rates.stress(&Moments::of(&inputs.own));
    let (dilation, distortion) = ((sxx + syy) / (4.0 * rates.bulk), (sxx - syy) / (4.0 * rates.mu));
    let strain = i * i * (dilation + distortion) + j * j * (dilation - distortion) + i * j * sxy / rates.mu;
    let weight = if i * j == 0.0 { 1.0 - rates.theta } else { rates.theta / 2.0 };
    weight * (i * ux + j * uy + (cut.fraction - 0.5) * strain)
}

fn traction(rates: &Rates, cut: &Cut, neighbour: Option<[f64; 2]>, inputs: &Inputs) -> f64 {
    let ([i, j], [nx, ny], q) = (VELOCITIES[cut.q].map(|c| c as f64), cut.spot.normal, cut.fraction);
    let (m, [gx, gy]) = (Moments::of(&inputs.own), inputs.force);
    let ([ux, uy], [sxx, syy, sxy]) = (m.displacement(inputs.force), rates.stress(&m));
    let reflected = -rates.collide(&inputs.own, inputs.force)[opposite(cut.q)];
    let missing = [inputs.prescribed[0] - (sxx * nx + sxy * ny), inputs.prescribed[1] - (sxy * nx + syy * ny)];

    // Four derivatives of the stress are local: two from the third moments, and two from equilibrium.
    let omega = Rates::omega(rates.tau3);
    let (dy_sxy, dx_sxy) = (omega * (m.m12 - rates.theta * ux), omega * (m.m21 - rates.theta * uy));
    let (dx_sxx, dy_syy) = (-dy_sxy - gx, -dx_sxy - gy);
    let (dx_tx, dy_ty) = (dx_sxx * nx + dx_sxy * ny, dy_sxy * nx + dy_syy * ny);
    if i * j == 0.0 {
        let second_order = f64::midpoint(i * dx_sxx, j * dy_syy) + q * (i.abs() * dx_tx + j.abs() * dy_ty);
        return reflected - (i * i * sxx + j * j * syy) + i * missing[0] + j * missing[1] + second_order;
    }

    let horizontal = is_mostly_horizontal_wall(cut.spot.normal);
    let second_order = neighbour.map_or(0.0, |[a, b]| {
        let [other_sxx, other_syy, _] = rates.stress(&Moments::of(&inputs.neighbour));
        let (dy_sxx, dx_syy) = (b * (sxx - other_sxx) - a * b * dx_sxx, a * (syy - other_syy) - a * b * dy_syy);
        let (dy_tx, dx_ty) = (dy_sxx * nx + dy_sxy * ny, dx_sxy * nx + dx_syy * ny);
        (i * dy_sxy + j * dx_sxy) / 4.0
            + q / 2.0 * if horizontal { dx_tx + i * j * dy_tx } else { dy_ty + i * j * dx_ty }
    });
    reflected - i * j * sxy / 2.0 + if horizontal { i * missing[0] } else { j * missing[1] } / 2.0 + second_order
}

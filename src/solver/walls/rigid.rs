//! The rigid motions of a body that nothing holds.

use super::body::Cut;
use super::outline::{Outline, Spot};
use super::values::WallValues;
use crate::error::{Error, Result};
use crate::number::brief;
use crate::solver::fields::{Grid, Solid};
use crate::solver::problem::Problem;

/// Loads count as balanced when their resultant is below this share of their total size.
const BALANCED: f64 = 2e-3;

#[derive(Debug)]
pub(in crate::solver) struct Rigid {
    grid: Grid,
    solid: Solid,
    centroid: [f64; 2],
    /// Two translations, and a rotation unless the body is periodic in some direction.
    pub(super) count: usize,
}

impl Rigid {
    pub(super) fn new(problem: &Problem) -> Self {
        let count = if problem.scenario.periodic() == [false; 2] { 3 } else { 2 };
        let rigid = Self { grid: problem.grid, solid: problem.solid.clone(), centroid: [0.0; 2], count };
        let mean = |axis: usize| {
            rigid.nodes().map(|node| rigid.grid.position(node)[axis]).sum::<f64>() / rigid.nodes().count() as f64
        };
        Self { centroid: [mean(0), mean(1)], ..rigid }
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.grid.nodes()).filter(|node| self.solid.as_ref().is_none_or(|solid| solid[*node]))
    }

    /// The displacement at a point in one of the motions. They are orthogonal over the nodes, and of like size.
    pub(super) fn motion(&self, index: usize, [x, y]: [f64; 2]) -> [f64; 2] {
        let length = self.grid.size()[0].max(self.grid.size()[1]) / 2.0;
        [[1.0, 0.0], [0.0, 1.0], [(self.centroid[1] - y) / length, (x - self.centroid[0]) / length]][index]
    }

    pub fn remove(&self, u: &mut [Vec<f64>]) {
        for index in 0..self.count {
            let motions = || self.nodes().map(|node| (node, self.motion(index, self.grid.position(node))));
            let (overlap, size) = motions().fold((0.0, 0.0), |(overlap, size), (node, [x, y])| {
                (overlap + x * u[0][node] + y * u[1][node], size + x * x + y * y)
            });
            for (node, motion) in motions() {
                (0..2).for_each(|axis| u[axis][node] -= overlap / size * motion[axis]);
            }
        }
    }

    /// Sums the work of all loads in each rigid motion, and refuses the body unless it is zero.
    pub(super) fn check_balance(&self, problem: &Problem, values: &WallValues, cuts: &[Cut]) -> Result<()> {
        let per_node = self.grid.dx * self.grid.dx / problem.load_unit();
        let body_force = |node: usize| problem.force_at(node).map(|g| g * per_node);
        let (spots, lengths): (Vec<Spot>, Vec<f64>) = wall_pieces(problem).into_iter().unzip();
        let on_walls =
            values.at(&spots)?.into_iter().zip(lengths).map(|(traction, length)| traction.map(|part| part * length));
        let loads = self
            .nodes()
            .map(|node| (self.grid.position(node), body_force(node)))
            .chain(spots.iter().map(|spot| spot.at).zip(on_walls));
        let (mut net, mut total) = ([0.0; 3], 0.0);
        for (at, force) in loads {
            total += force[0].hypot(force[1]);
            for (index, net) in net.iter_mut().enumerate().take(self.count) {
                let motion = self.motion(index, at);
                *net += motion[0] * force[0] + motion[1] * force[1];
            }
        }
        // The cells along a wall only approximate the body's area there.
        let doubt: f64 = cuts.iter().map(|cut| body_force(cut.node)).map(|[x, y]| x.hypot(y) / 12.0).sum();
        let net = net.map(|net| if net.abs() > BALANCED * total + doubt { net } else { 0.0 });
        if net == [0.0; 3] {
            return Ok(());
        }
        let arm = self.grid.size()[0].max(self.grid.size()[1]) / 2.0;
        let [x, y, moment] = [net[0], net[1], net[2] * arm].map(|value| brief(value, 3));
        Err(Error::at_key(
            "domain",
            format!(
                "nothing holds this body, and its loads do not balance: the net force \
                 is ({x}, {y}) and the net moment {moment}. Fix a wall, or balance the \
                 loads"
            ),
        ))
    }
}

/// The ends of short pieces of all walls, each with half the length of its piece: the trapezoidal rule.
fn wall_pieces(problem: &Problem) -> Vec<(Spot, f64)> {
    let traces = Outline::new(&problem.scenario, 0.0).trace(if problem.scenario.holes.len() > 50 { 256 } else { 4096 });
    let pieces = traces.iter().flat_map(|trace| trace.windows(2)).filter_map(|ends| ends[0].zip(ends[1]));
    pieces.flat_map(|(a, b)| [a, b].map(|end| (end, (a.at[0] - b.at[0]).hypot(a.at[1] - b.at[1]) / 2.0))).collect()
}

//! Computes displacement, stress and other observed values from the populations.

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::bulk::{Bulk, wrapped};
use super::populations::{PopulationIndex, StaticLattice, StaticNode, in_order};
use super::problem::StaticProblem;
use super::walls::WallStepper;
use crate::geometry::Vector;
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::{Moments, Populations, VELOCITIES};
use crate::scheme::general_order::corrected_stress;
use crate::solver::lattice::fields::{self, Fields};
use crate::solver::lattice::grid::Grid;
use crate::solver::lattice::rows::{CacheLine, RowBuffer, groups, groups_mut, in_lane};
use crate::stress::PointValues;

/// One node in one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NodeInspection {
    pub force: Vector,
    /// Before the collision, after it, and after streaming.
    pub stages: [Populations; 3],
}

impl StaticLattice {
    pub fn inspect(&self, problem: &StaticProblem, node: usize) -> Option<NodeInspection> {
        let rates = problem.parameters.rates;
        let place @ [x, y] = problem.lattice_place(node);
        problem.solid_nodes()(place).filter(|_| problem.phases.is_none())?;
        let arrived = match problem.walls() {
            Some(walls) => walls.preview(problem, self, place),
            None => self.streamed_to(place, &rates),
        };
        let StaticNode { f, force } = self.row(y)(x);
        Some(NodeInspection { force, stages: [f, rates.collide(&f, force), arrived] })
    }

    /// The populations that the next step would bring to a place, if there were no walls.
    pub fn streamed_to(&self, [x, y]: [usize; 2], rates: &RelaxationTimes) -> Populations {
        std::array::from_fn(|q| {
            let [x, y] = PopulationIndex { x, y, q }.upstream([self.width(), self.height()]);
            let StaticNode { f, force } = self.row(y)(x);
            rates.collide(&f, force)[q]
        })
    }

    /// Planes of `reader(y)(x)` over the body.
    fn planes<const N: usize, R: Fn(usize) -> [f64; N]>(
        problem: &Bulk,
        reader: impl Fn(usize) -> R + Sync,
    ) -> [Vec<f64>; N] {
        let grid = problem.grid;
        let margin = problem.margin();
        let mut planes = grid.planes();
        grid.rows_of(&mut planes).into_par_iter().enumerate().with_min_len(grid.rows_per_job()).for_each(|(j, row)| {
            let read = reader(j + margin[1]);
            let solid = problem.solid.as_ref().map(|solid| &solid[j * grid.nx..]);
            for i in (0..grid.nx).filter(|i| solid.is_none_or(|solid| solid[*i])) {
                let values = read(i + margin[0]);
                (0..N).for_each(|plane| row[plane][i] = values[plane]);
            }
        });
        planes
    }

    pub fn population_planes(&self, problem: &StaticProblem) -> [Vec<f64>; 8] {
        Self::planes(problem, |y| {
            let read = self.row(y);
            move |x| read(x).f
        })
    }

    /// The displacement and the stress that the lattice solves for.
    pub fn field_planes(&self, bulk: &Bulk) -> [Vec<f64>; 5] {
        Self::planes(bulk, |y| {
            let mut found = self.layout.row(5);
            self.arch.dispatch(RowValues { lattice: self, problem: bulk, y, found: &mut found });
            move |x| self.layout.get(&found, x)
        })
    }

    /// The fields at the nodes nearest to those of a `coarse` grid. The body must be periodic.
    pub fn fields_near(&self, problem: &StaticProblem, coarse: Grid) -> Fields {
        let rates = problem.parameters.rates;
        let is_corrected = problem.corrects_stress();
        Fields::picked(problem.grid, coarse, |node| {
            let [x, y] = problem.lattice_place(node);
            let moments_at = |right, up| {
                Moments::of(&self.populations_at([wrapped(x, right, self.width()), wrapped(y, up, self.height())]))
            };
            let stress_at = |right, up| rates.stress(&moments_at(right, up)) / problem.stress_unit();
            let stress =
                if is_corrected { corrected_stress(problem.parameters.point.nu, stress_at) } else { stress_at(0, 0) };
            PointValues { u: moments_at(0, 0).displacement(problem.force_at(node)), stress, ..PointValues::default() }
        })
    }

    /// Whether [`Self::largest_population`] is above a `ceiling`.
    pub fn exceeds(&self, problem: &Bulk, ceiling: f64) -> bool {
        // The sum over a whole row, void included, is a much cheaper upper bound, and is usually enough.
        let may_exceed = |y: usize| {
            let lines = [&self.rows[y].along, &self.up[y], &self.down[y]].into_iter().flatten();
            let by_lane =
                lines.fold([0.0; 8], |sums, CacheLine(f)| std::array::from_fn(|lane| sums[lane] + f[lane].abs()));
            let sum: f64 = by_lane.iter().sum();
            sum.is_nan() || sum > ceiling
        };
        (0..self.height()).into_par_iter().with_min_len(problem.grid.rows_per_job()).any(may_exceed)
            && self.largest_population(problem) > ceiling
    }

    /// The largest Σ|f| at a node of the body; infinite if one is not a number.
    pub fn largest_population(&self, problem: &Bulk) -> f64 {
        let solid_node = problem.solid_nodes();
        let width = self.width();
        let in_row = |y: usize| {
            let read = self.row(y);
            let sizes =
                (0..width).filter(|x| solid_node([*x, y]).is_some()).map(|x| read(x).f.iter().map(|f| f.abs()).sum());
            sizes.fold(0.0, |largest, size: f64| if size.is_nan() { f64::INFINITY } else { size.max(largest) })
        };
        (0..self.height())
            .into_par_iter()
            .with_min_len(problem.grid.rows_per_job())
            .map(in_row)
            .reduce(|| 0.0, f64::max)
    }

    /// The root mean square of the change of u in the last step. The step before needs no copy: what left each
    /// node then is still at its neighbours.
    pub fn last_change(&self, problem: &StaticProblem, stepper: Option<&WallStepper>) -> f64 {
        let width = self.width();
        let height = self.height();
        let mut change = Self::planes(problem, |y| {
            let read = self.row(y);
            let arrivals = std::array::from_fn::<_, 8, _>(|q| self.line(q, wrapped(y, VELOCITIES[q][1], height)));
            move |x| {
                let node = read(x);
                let mut left = [0.0; 8];
                for q in 0..8 {
                    left[q] = arrivals[q](wrapped(x, VELOCITIES[q][0], width));
                }
                let now = Moments::of(&node.f);
                let before = Moments::of(&left);
                [now.m10 - before.m10 + node.force.x, now.m01 - before.m01 + node.force.y]
            }
        });
        if let Some((walls, stepper)) = problem.walls().zip(stepper) {
            walls.subtract_pushes(problem, stepper, &mut change);
            walls.subtract_relaxation(problem, stepper, self, &mut change);
        }
        problem.remove_rigid_motion(&mut change);
        let share = problem
            .solid
            .as_ref()
            .map_or(1.0, |solid| solid.iter().filter(|s| **s).count() as f64 / solid.len() as f64);
        fields::rms(&change) / share.sqrt()
    }
}

/// Computes the five components of the fields in a row. It goes in memory order, so the loop uses SIMD.
struct RowValues<'a> {
    lattice: &'a StaticLattice,
    problem: &'a Bulk,
    y: usize,
    found: &'a mut RowBuffer,
}

impl WithSimd for RowValues<'_> {
    type Output = ();

    #[expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { lattice, problem, y, found } = self;
        let rates = problem.parameters.rates;
        let per_unit = 1.0 / problem.stress_unit();
        let count = lattice.layout.order.groups;
        let half_force = groups::<S, 2>(&lattice.rows[y].half_force, count);
        let along = groups::<S, 2>(&lattice.rows[y].along, count);
        let up = groups::<S, 3>(&lattice.up[y], count);
        let down = groups::<S, 3>(&lattice.down[y], count);
        for (i, found) in groups_mut::<S, 5>(found, count).iter_mut().enumerate() {
            let found: &mut [f64] = bytemuck::cast_slice_mut(found);
            for lane in 0..S::F64_LANES {
                let f = in_order(
                    in_lane::<S, _>(&along[i], lane),
                    in_lane::<S, _>(&up[i], lane),
                    in_lane::<S, _>(&down[i], lane),
                );
                let m = Moments::of(&f);
                let u = m.displacement(2.0 * Vector::from(in_lane::<S, _>(&half_force[i], lane)));
                let stress = per_unit * rates.stress(&m);
                for (part, value) in [u.x, u.y, stress.xx, stress.yy, stress.xy].into_iter().enumerate() {
                    found[part * S::F64_LANES + lane] = value;
                }
            }
        }
    }
}

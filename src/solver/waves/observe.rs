//! Computes displacement, velocity, stress and energy from the populations of waves.

use std::array::from_fn;

use rayon::prelude::*;

use super::differences::curl;
use super::loads::body_force::{BodyForceAtStep, NonFiniteFlag};
use super::populations::WaveLattice;
use super::populations::WaveNode;
use super::problem::WaveProblem;
use crate::geometry::{Vector, vector};
use crate::scheme::waves::{Direction, WaveState};
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::{Fields, MotionFields, WaveEnergy};
use crate::stress::{PointMotion, PointValues};

impl WaveProblem {
    /// B/2 at each node of row `j`, without the drag.
    pub(super) fn half_impulses(&self, force_at_step: &BodyForceAtStep, j: usize) -> Vec<Vector> {
        let mut row = vec![Vector::ZERO; self.grid.nx];
        self.body_force.along_row(self, force_at_step, j, |i, added| row[i] += added);
        row
    }

    /// ux, uy, σxx, σyy, σxy, vx, vy and the divergence, in the scenario's units.
    #[inline]
    fn values(&self, node: &WaveNode, [vx, vy, s, d, h]: WaveState) -> [f64; 8] {
        let time_step = self.timing.time_step;
        let [c_k, c_s] = [self.scheme.a, self.scheme.b].map(|speed| speed * self.grid.dx / time_step);
        let u = time_step * (node.displacement_sum + vector(vx, vy) / 2.0);
        let [mean, difference, shear] =
            [c_k * s, c_s * d, c_s * h].map(|part| -self.scenario.material.density() * part);
        [u.x, u.y, mean + difference, mean - difference, shear, vx, vy, -s / c_k]
    }

    /// U = Σ f + B/2. The drag in B depends on the velocity in U, so it is treated implicitly.
    #[inline]
    fn state(&self, f: &[WaveState; 4], half_impulse: Vector) -> WaveState {
        let mut state = sum_of(f);
        for axis in 0..2 {
            state[axis] = (state[axis] + half_impulse[axis]) / (1.0 + self.drag / 2.0);
        }
        state
    }
}

#[inline]
fn sum_of(f: &[WaveState; 4]) -> WaveState {
    from_fn(|part| (f[0][part] + f[2][part]) + (f[1][part] + f[3][part]))
}

impl WaveLattice {
    pub fn fields(&self, problem: &WaveProblem, step: u64) -> Fields {
        let DiscreteBody { grid, scenario, .. } = &**problem;
        let WaveProblem { scheme, timing, .. } = problem;
        let time = timing.time(step);
        let force_at_step = problem.body_force.at(problem, step, &NonFiniteFlag::default());
        let [margin_x, margin_y] = problem.margin();
        let density = scenario.material.density();

        let mut planes: [Vec<f64>; 8] = grid.planes();
        let read_row = |(j, row): (usize, [&mut [f64]; 8])| {
            let half_impulses = problem.half_impulses(&force_at_step, j);
            let mut squares = 0.0;
            let mut norm = 0.0;
            for i in (0..grid.nx).filter(|i| problem.nodes().is_solid(j * grid.nx + i)) {
                let node = self.node([i + margin_x, j + margin_y]);
                let state = problem.state(&node.f, half_impulses[i]);
                let values = problem.values(&node, state);
                (0..8).for_each(|plane| row[plane][i] = values[plane]);
                if problem.sponge.as_ref().is_some_and(|sponge| sponge.hides(i, j)) {
                    continue;
                }
                let square = |state: &WaveState| state.iter().map(|part| part * part).sum::<f64>();
                squares += square(&state);
                // The state has had half of this step's impulse, and so must the norm.
                norm += square(&state) - square(&sum_of(&node.f));
                norm +=
                    Direction::ALL.iter().zip(&node.f).map(|(direction, f)| scheme.norm(*direction, f)).sum::<f64>();
            }
            [squares, norm]
        };
        let rows = grid.rows_of(&mut planes).into_par_iter().enumerate().with_min_len(grid.rows_per_job());
        // Added in the order of the rows, the sums do not depend on the threads.
        let sums: Vec<[f64; 2]> = rows.map(read_row).collect();
        let half_mass = density * scenario.material.thickness * grid.dx * grid.dx / 2.0;
        let [physical, conserved] = [0, 1].map(|which| half_mass * sums.iter().map(|row| row[which]).sum::<f64>());
        let energy = WaveEnergy { physical, conserved: Some(conserved).filter(|norm| norm.is_finite()) };

        let [ux, uy, sxx, syy, sxy, vx, vy, divergence] = planes;
        let curl = curl(problem.nodes(), &ux, &uy);
        let moving = Some(MotionFields { time, planes: [vx, vy, divergence, curl], energy: Some(energy) });
        let fields = Fields { moving, ..Fields::new(*grid, [ux, uy, sxx, syy, sxy], problem.solid.clone()) };
        match &problem.sponge {
            Some(sponge) => sponge.cropped(&fields),
            None => fields,
        }
    }

    /// The values at a few nodes of the user's body, without the curl. This is far quicker than all the fields.
    pub fn at_nodes(&self, problem: &WaveProblem, step: u64, nodes: &[usize]) -> Vec<PointValues> {
        let force_at_step = problem.body_force.at(problem, step, &NonFiniteFlag::default());
        let [margin_x, margin_y] = problem.margin();
        let at_node = |node: &usize| {
            let own_place = [node % problem.grid.nx, node / problem.grid.nx];
            let [i, j] = problem.sponge.as_ref().map_or(own_place, |sponge| sponge.place_of(*node));
            let node = self.node([i + margin_x, j + margin_y]);
            let state = problem.state(&node.f, problem.half_impulses(&force_at_step, j)[i]);
            let [ux, uy, sxx, syy, sxy, vx, vy, divergence] = problem.values(&node, state);
            let motion = PointMotion { velocity: vector(vx, vy), divergence, curl: 0.0 };
            PointValues { motion, ..PointValues::from([ux, uy, sxx, syy, sxy]) }
        };
        nodes.iter().map(at_node).collect()
    }
}

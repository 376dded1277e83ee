//! Setting the populations: at the start, when parameters change in mid-run, and to disturb a run.

use std::f64::consts::PI;

use pulp::Arch;
use rustfft::num_complex::Complex64;

use super::bulk::Bulk;
use super::populations::{StaticLattice, StaticNode};
use super::problem::StaticProblem;
use super::walls::StaticWalls;
use crate::geometry::Vector;
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::Moments;
use crate::scheme::fourier::AmplificationMatrix;
use crate::solver::perturbation::Perturbation;

/// A disturbance is this large, relative to the displacement.
const DISTURBANCE: f64 = 1e-2;

impl StaticLattice {
    /// `initial` gives the displacement at each node.
    pub fn at_rest(
        bulk: &Bulk,
        walls: Option<&StaticWalls>,
        initial: impl Fn(usize) -> Vector + Sync,
        arch: Arch,
    ) -> Self {
        let mut lattice = Self::new(bulk.lattice_shape(), arch);
        let solid_node = bulk.solid_nodes();
        lattice.update(|place, void| {
            let Some(node) = solid_node(place) else { return void };
            let force = bulk.force_at(node);
            StaticNode { f: bulk.parameters.rates.at_rest(initial(node), force), force }
        });
        if let Some(walls) = walls {
            walls.initialise_void(&mut lattice);
        }
        lattice
    }

    /// Switches to the relaxation times and the load of `problem`, keeping the present displacement and strain.
    pub fn change_parameters(&mut self, old: &RelaxationTimes, problem: &StaticProblem) {
        let new = problem.parameters.rates;
        let solid_node = problem.solid_nodes();
        let [m11, ms, md] = [0, 1, 2].map(|n| new.moments_per_strain()[n] / old.moments_per_strain()[n]);
        // Near the steady state, a collision changes the odd moments in proportion to μ̃, and the even ones by the same amount.
        let odd = new.mu * (new.tau3 + 0.5) / (old.mu * (old.tau3 + 0.5));
        let m22 = (new.tau4 + 0.5) / (old.tau4 + 0.5);
        self.update(|place, before| {
            let Some(node) = solid_node(place) else { return before };
            let m = Moments::of(&before.f);
            let force = problem.force_at(node);
            let Vector { x: ux, y: uy } = m.displacement(before.force);
            let moments = Moments {
                m10: ux - force.x / 2.0,
                m01: uy - force.y / 2.0,
                m11: m.m11 * m11,
                ms: m.ms * ms,
                md: m.md * md,
                m12: new.theta * ux + odd * (m.m12 - old.theta * ux),
                m21: new.theta * uy + odd * (m.m21 - old.theta * uy),
                m22: m.m22 * m22,
            };
            StaticNode { f: moments.populations(), force }
        });
    }

    /// Adds a small disturbance that has no mean and no checkerboard, so the steady state stays the same.
    /// `present` is the largest displacement so far.
    pub fn perturb(&mut self, problem: &StaticProblem, present: f64, kind: Perturbation, seed: u64) {
        let size = DISTURBANCE * if present > 0.0 { present } else { problem.scale.u };
        let k = problem.slowest.k;
        let mode = AmplificationMatrix::new(&problem.parameters.rates).dominant_mode(k);
        let largest = mode.iter().fold(0.0, |largest, f| f.norm().max(largest));
        // At these wave vectors the dominant mode is the neutral one, which would never decay.
        let neutral = matches!(k, [0.0 | PI, 0.0] | [0.0, PI]) && !problem.slowest.grows();
        self.update(|[x, y], node| {
            let added = if kind == Perturbation::WorstMode && largest > 0.0 && !neutral {
                let phase = Complex64::from_polar(size / largest, k[0] * x as f64 + k[1] * y as f64 + 0.5);
                mode.map(|f| (f * phase).re)
            } else {
                let mut rng = fastrand::Rng::with_seed((seed << 28) ^ (y << 14 | x) as u64);
                let [m11, ms, md] = [(); 3].map(|()| size * (2.0 * rng.f64() - 1.0));
                Moments { m11, ms, md, ..Moments::default() }.populations()
            };
            StaticNode { f: std::array::from_fn(|q| node.f[q] + added[q]), ..node }
        });
    }
}

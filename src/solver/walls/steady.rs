//! The steady state of a body with walls, by the capacitance matrix method.
//!
//! A step with walls is a periodic step, plus a correction σ to each population that comes from a wall:
//! f = L f + s + σ. The periodic part has an inverse G by FFT, so f = G (s + σ) + a uniform displacement.
//! Putting that into the wall rules leaves a dense system with one unknown for each cut link.
//!
//! A body that nothing holds drifts at a steady speed under the small imbalance of its discrete loads. The speed
//! of each rigid motion is then one more unknown, so that the answer is the one that stepping gives.

use std::array::from_fn;

use faer::Mat;
use rayon::prelude::*;

use super::{Walls, dense};
use crate::error::{Error, Result};
use crate::scheme::collision::{Populations, VELOCITIES};
use crate::scheme::fourier::Symbol;
use crate::solver::fft::Spectrum;
use crate::solver::lattice::Link;
use crate::solver::problem::Problem;
use crate::task::Task;

const MAX_BYTES: f64 = 3e9;

/// A value for every population of the lattice, the void included.
type Planes = [Vec<f64>; 8];

struct Periodic<'a> {
    problem: &'a Problem,
    symbol: Symbol,
    shape: [usize; 2],
    task: &'a Task,
}

impl Periodic<'_> {
    fn zeros(&self) -> Planes {
        from_fn(|_| vec![0.0; self.shape[0] * self.shape[1]])
    }

    fn index(&self, link: Link) -> usize {
        link.y * self.shape[0] + link.x
    }

    /// G source.
    fn respond(&self, source: &Planes) -> Result<Planes> {
        Spectrum::of(source.each_ref().map(Vec::as_slice), self.shape)
            .map(self.task, |k, source| self.symbol.steady(k, &source))
    }

    /// Planes with `value(node)` from each solid node, sent along its links if `streamed`.
    fn over_body(&self, streamed: bool, value: impl Fn(usize) -> Populations) -> Planes {
        let (mut planes, solid_node, [width, height]) = (self.zeros(), self.problem.solid_nodes(), self.shape);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            for (q, f) in solid_node([x, y]).into_iter().flat_map(|node| value(node).into_iter().enumerate()) {
                let [i, j] = if streamed { VELOCITIES[q] } else { [0; 2] };
                let (x, y) = ((x + width).wrapping_add_signed(i) % width, (y + height).wrapping_add_signed(j) % height);
                planes[q][y * width + x] = f;
            }
        }
        planes
    }

    /// The response to a unit of population `q` at the origin, with the populations of a node together.
    fn green(&self, q: usize) -> Result<Vec<Populations>> {
        let mut source = Planes::default();
        source[q] = vec![0.0; self.shape[0] * self.shape[1]];
        source[q][0] = 1.0;
        let planes = self.respond(&source)?;
        Ok((0..planes[0].len()).map(|node| from_fn(|p| planes[p][node])).collect())
    }
}

impl Walls {
    pub fn steady(&self, problem: &Problem, task: &Task) -> Result<Planes> {
        let (rates, links) = (problem.parameters.rates, self.rules.len());
        let lattice = Periodic { problem, symbol: Symbol::new(&rates), shape: problem.lattice_shape(), task };
        let motions = self.rigid.as_ref().map_or(0, |rigid| rigid.count);
        let size = links + 2 + motions;
        check_memory(problem, size)?;
        let load = lattice.over_body(true, |node| rates.collide(&[0.0; 8], problem.force_at(node)));
        let drifts: Vec<Planes> = (self.rigid.iter().flat_map(|rigid| (0..motions).map(move |index| (rigid, index))))
            .map(|(rigid, index)| {
                lattice
                    .over_body(false, |node| rates.at_rest(rigid.motion(index, problem.grid.position(node)), [0.0; 2]))
            })
            .collect();
        let uniform = [[1.0, 0.0], [0.0, 1.0]].map(|u| rates.at_rest(u, [0.0; 2]));

        // The columns are the unknowns σ, the uniform displacement and the drift speeds, then the right-hand side.
        let mut system = Mat::zeros(size, size + 1);
        let equations = Equations { walls: self, lattice: &lattice, drifts: &drifts };
        for q in 0..8 {
            task.report(0.3 * q as f64 / 8.0)?;
            equations.fill_link_columns(&mut system, q)?;
        }
        let mut put = |column: usize, values: Vec<f64>| {
            for (row, value) in values.into_iter().enumerate() {
                system[(row, column)] = value;
            }
        };
        for (axis, populations) in uniform.iter().enumerate() {
            put(links + axis, equations.defects(|link| populations[link.q], [0.0; 2]).collect());
        }
        for (index, drift) in drifts.iter().enumerate() {
            // A drift takes from the source what it adds to the populations, at the walls too.
            let at_walls = self.rules.iter().map(|rule| drift[rule.target.q][lattice.index(rule.target)]);
            put(links + 2 + index, equations.shortfall(drift, at_walls)?);
        }
        put(size, equations.shortfall(&load, self.rules.iter().map(|rule| rule.constant))?);
        let solution = dense::solve(system, |done| task.report(0.3 + 0.7 * done))?;

        let mut source = load;
        for (rule, correction) in self.rules.iter().zip(&solution) {
            source[rule.target.q][lattice.index(rule.target)] += correction;
        }
        for (drift, speed) in drifts.iter().zip(&solution[links + 2..]) {
            for (source, drift) in source.iter_mut().flatten().zip(drift.iter().flatten()) {
                *source -= speed * drift;
            }
        }
        let mut steady = lattice.respond(&source)?;
        for (q, plane) in steady.iter_mut().enumerate() {
            for f in plane {
                *f += solution[links] * uniform[0][q] + solution[links + 1] * uniform[1][q];
            }
        }
        if steady.iter().flatten().all(|f| f.is_finite()) {
            Ok(steady)
        } else {
            Err(Error::failed(
                "these walls leave the steady state undetermined. Move the holes apart, or raise the resolution",
            ))
        }
    }
}

fn check_memory(problem: &Problem, unknowns: usize) -> Result<()> {
    let bytes = 8.0 * (unknowns as f64).powi(2) + 700.0 * problem.grid.nodes() as f64;
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let fits = (problem.grid.nx as f64 * (MAX_BYTES / bytes).sqrt() * 0.98) as usize;
    let fits = problem.scenario.nearest_resolution(fits).unwrap_or(fits);
    Err(Error::input(format!(
        "with these walls the direct route would need {:.1} GB, and \
         its limit is 3 GB. Use a resolution up to {fits}, or take the \
         steps",
        bytes / 1e9
    )))
}

/// The rows of the system: the wall rules, no net force on the periodic lattice, and no rigid motion.
struct Equations<'a> {
    walls: &'a Walls,
    lattice: &'a Periodic<'a>,
    drifts: &'a [Planes],
}

impl Equations<'_> {
    /// What the populations `read`, from a source with this net force, leave in each equation.
    fn defects(&self, read: impl Fn(Link) -> f64 + Copy, net_force: [f64; 2]) -> impl Iterator<Item = f64> {
        let rules = &self.walls.rules;
        let overlap = move |drift: &Planes| {
            rules.iter().map(|r| drift[r.target.q][self.lattice.index(r.target)] * read(r.target)).sum::<f64>()
        };
        let at_walls = rules.iter().map(move |rule| read(rule.target) - rule.apply(read));
        at_walls.chain(net_force).chain(self.drifts.iter().map(move |drift| overlap(drift) / rules.len() as f64))
    }

    /// `at_walls` less the defects of the response to `source`.
    fn shortfall(&self, source: &Planes, at_walls: impl Iterator<Item = f64>) -> Result<Vec<f64>> {
        let response = self.lattice.respond(source)?;
        let totals: Populations = from_fn(|q| source[q].iter().sum());
        let net_force = [0, 1].map(|axis| (0..8).map(|q| VELOCITIES[q][axis] as f64 * totals[q]).sum());
        let defects = self.defects(|link| response[link.q][self.lattice.index(link)], net_force);
        Ok(defects.zip(at_walls.chain(std::iter::repeat(0.0))).map(|(defect, wanted)| wanted - defect).collect())
    }

    fn fill_link_columns(&self, system: &mut Mat<f64>, q: usize) -> Result<()> {
        let (green, [width, height]) = (self.lattice.green(q)?, self.lattice.shape);
        let columns = system.as_mut().subcols_mut(0, self.walls.rules.len()).par_col_iter_mut();
        let wanted: Vec<_> = columns.zip(&self.walls.rules).filter(|(_, rule)| rule.target.q == q).collect();
        wanted.into_par_iter().for_each(|(column, rule)| {
            let back =
                |index: usize, by: usize, count: usize| if index >= by { index - by } else { index + count - by };
            let read = |link: Link| {
                green[back(link.y, rule.target.y, height) * width + back(link.x, rule.target.x, width)][link.q]
            };
            for (entry, value) in column.iter_mut().zip(self.defects(read, VELOCITIES[q].map(|c| c as f64))) {
                *entry = value;
            }
        });
        Ok(())
    }
}

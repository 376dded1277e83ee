//! Fast-forward: many steps of a periodic body at once, in Fourier space.
//!
//! A step is f ← L f + s, so the change d that it makes obeys d ← L d, and m more steps add (L + … + Lᵐ) d. This holds
//! for each mode separately. A mode whose change has decayed to round-off is dropped, so later calls are cheap.

use std::array::from_fn;

use rayon::prelude::*;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::geometry::Vector;
use crate::scheme::RelaxationTimes;
use crate::scheme::collision::Moments;
use crate::scheme::fourier::{AmplificationMatrix, Amplitudes, wave_number};
use crate::solver::lattice::fft::Spectrum;
use crate::solver::statics::populations::{StaticLattice, StaticNode};
use crate::solver::statics::problem::StaticProblem;

/// An unstable run grows from round-off, so it drops a mode only below this fraction of the round-off.
const NEGLIGIBLE_IF_UNSTABLE: f64 = 1e-4;

pub(crate) struct FourierTransient {
    symbol: AmplificationMatrix,
    shape: [usize; 2],
    /// From kx = 0 to π. The modes with kx < 0 are their complex conjugates.
    columns: Vec<ModeColumn>,
    /// A mode whose change is smaller than this is dropped.
    least: f64,
}

/// The modes of one kx that have not been dropped.
struct ModeColumn {
    i: usize,
    /// The index of each along ky, and the change that the last step made to it.
    waves: Vec<(usize, Amplitudes)>,
}

impl FourierTransient {
    /// Takes one real step, and analyses what that changes.
    pub fn of_next_step(lattice: &mut StaticLattice, problem: &StaticProblem) -> Self {
        let rates = &problem.parameters.rates;
        let shape = problem.lattice_shape();
        let spectrum = change_in_next_step(lattice, problem);

        // Round-off at the nodes spreads evenly over the waves.
        let round_off = |size: f64| f64::EPSILON * size / (problem.grid.nodes() as f64).sqrt();
        let present = lattice.largest_population(problem);
        let seed = if problem.slowest.grows() && present > 0.0 { round_off(present.max(problem.scale.u)) } else { 0.0 };
        let least = if seed > 0.0 { NEGLIGIBLE_IF_UNSTABLE * seed } else { round_off(present) };

        let column = |i: usize| {
            let mut random = fastrand::Rng::with_seed(i as u64);
            let wave = |j: usize| {
                let (k, change) = spectrum.at(i, j);
                if k == [0.0; 2] {
                    return (j, without_drift(&change, rates));
                }
                // Real steps would excite every mode with their round-off.
                (j, if seed > 0.0 { change.map(|part| part + seed * (random.f64() - 0.5)) } else { change })
            };
            ModeColumn {
                i,
                waves: (0..shape[1]).map(wave).filter(|(_, change)| is_significant(change, least)).collect(),
            }
        };
        Self {
            symbol: AmplificationMatrix::new(rates),
            shape,
            columns: (0..=shape[0] / 2).into_par_iter().map(column).collect(),
            least,
        }
    }

    /// Adds to the lattice what this many steps would.
    pub fn fast_forward(&mut self, lattice: &mut StaticLattice, steps: u64) {
        self.columns.retain(|column| !column.waves.is_empty());
        let gains = self.gains_along_y(steps);
        let [nx, ny] = self.shape;
        let along_x = FftPlanner::new().plan_fft_inverse(nx);
        lattice.update_by_rows(|y| {
            // Two populations share a transform, as its real and imaginary parts.
            let mut pairs = vec![Complex64::ZERO; 4 * nx];
            for (i, gain) in &gains {
                let mirror = (nx - i) % nx;
                for (pair, row) in pairs.chunks_mut(nx).enumerate() {
                    let [a, b] = [pair, pair + 4].map(|q| gain[q * ny + y]);
                    let [a, b] = [a, b].map(|part| if mirror == *i { part.re.into() } else { part });
                    row[*i] = a + Complex64::I * b;
                    row[mirror] = a.conj() + Complex64::I * b.conj();
                }
            }
            along_x.process(&mut pairs);
            move |x, mut node: StaticNode| {
                for pair in 0..4 {
                    node.f[pair] += pairs[pair * nx + x].re;
                    node.f[pair + 4] += pairs[pair * nx + x].im;
                }
                node
            }
        });
    }

    /// For each column, its index and what each population gains along y. Also advances the modes.
    fn gains_along_y(&mut self, steps: u64) -> Vec<(usize, Vec<Complex64>)> {
        let [nx, ny] = self.shape;
        let along_y = FftPlanner::new().plan_fft_inverse(ny);
        let gains = |ModeColumn { i, waves }: &mut ModeColumn| {
            let mut gains = vec![Complex64::ZERO; 8 * ny];
            waves.retain_mut(|(j, change)| {
                let gain = self.symbol.accumulate([wave_number(*i, nx), wave_number(*j, ny)], change, steps);
                (0..8).for_each(|q| gains[q * ny + *j] = gain[q]);
                is_significant(change, self.least)
            });
            waves.shrink_to_fit();
            along_y.process(&mut gains);
            (*i, gains)
        };
        self.columns.par_iter_mut().map(gains).collect()
    }
}

fn change_in_next_step(lattice: &mut StaticLattice, problem: &StaticProblem) -> Spectrum<8> {
    let mut planes = lattice.population_planes(problem);
    lattice.advance(&problem.parameters.rates, 1);
    planes.par_iter_mut().enumerate().for_each(|(q, plane)| {
        for (y, row) in plane.chunks_mut(problem.grid.nx).enumerate() {
            let after = lattice.line(q, y);
            row.iter_mut().enumerate().for_each(|(x, before)| *before = after(x) - *before);
        }
    });
    Spectrum::of(planes.each_ref().map(Vec::as_slice), problem.lattice_shape())
}

fn is_significant(change: &Amplitudes, least: f64) -> bool {
    change.iter().any(|part| part.l1_norm() > least)
}

/// The loads balance, so a change of the mean displacement is round-off. It would add up for ever.
fn without_drift(mean_change: &Amplitudes, rates: &RelaxationTimes) -> Amplitudes {
    let change = mean_change.map(|part| part.re);
    let drift = rates.at_rest(Moments::of(&change).displacement(Vector::ZERO), Vector::ZERO);
    from_fn(|q| (change[q] - drift[q]).into())
}

#[cfg(test)]
mod tests;

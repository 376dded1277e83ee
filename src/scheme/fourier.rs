//! The amplification matrix L(k) = diag(exp(−i k·c)) A: what one step does to a Fourier mode exp(i k·x).
//!
//! Write each pair of opposite populations as f± = e ± i o. The collision A never mixes e with o, and
//! streaming rotates (e, o) by the angle k·c. In these *paired* coordinates L(k) is real.

use std::array::from_fn;

use rustfft::num_complex::Complex64;

use super::RelaxationTimes;
use super::collision::{Moments, Populations, VELOCITIES, unit};
use crate::geometry::Vector;

pub(crate) type Matrix = [[f64; 8]; 8];
pub(crate) type Amplitudes = [Complex64; 8];
/// A wave vector, in radians per node.
pub(crate) type WaveVector = [f64; 2];

#[derive(Debug, Clone)]
pub(crate) struct AmplificationMatrix {
    collision: Matrix,
    /// Projects on a uniform displacement, which L(0) leaves as it is.
    mean: Matrix,
}

impl AmplificationMatrix {
    pub fn new(rates: &RelaxationTimes) -> Self {
        let mean = |f: &Populations| rates.at_rest(Moments::of(f).displacement(Vector::ZERO), Vector::ZERO);
        Self { collision: paired_matrix(|f| rates.collide(f, Vector::ZERO)), mean: paired_matrix(mean) }
    }

    pub fn matrix(&self, k: WaveVector) -> Matrix {
        let mut l = [[0.0; 8]; 8];
        for q in 0..4 {
            let (sin, cos) = angle(k, q).sin_cos();
            let even = &self.collision[q];
            let odd = &self.collision[q + 4];
            l[q] = from_fn(|p| cos * even[p] + sin * odd[p]);
            l[q + 4] = from_fn(|p| cos * odd[p] - sin * even[p]);
        }
        l
    }

    /// Solves f = L(k) f + source. At k = 0 the answer is the one that adds no mean displacement.
    pub fn steady(&self, k: WaveVector, source: &Amplitudes) -> Amplitudes {
        let parts = pair(source).map(|z| [z.re, z.im]);
        unpair(&solve(self.steady_system(k), parts).map(|[re, im]| Complex64::new(re, im)))
    }

    fn steady_system(&self, k: WaveVector) -> Matrix {
        let l = self.matrix(k);
        let pin = f64::from(k == [0.0; 2]);
        from_fn(|q| from_fn(|p| f64::from(p == q) - l[q][p] + pin * self.mean[q][p]))
    }

    /// L(k)ⁿ f, by repeated squaring.
    pub fn advance(&self, k: WaveVector, f: &Amplitudes, mut steps: u64) -> Amplitudes {
        let mut power = self.matrix(k);
        let mut z = pair(f);
        loop {
            if steps % 2 == 1 {
                z = apply(&power, &z);
            }
            steps /= 2;
            if steps == 0 {
                return unpair(&z);
            }
            power = product(&power, &power);
            if is_negligible(&power) {
                return Amplitudes::default();
            }
        }
    }

    /// (L + L² + … + Lⁿ) f, by doubling. Leaves Lⁿ f in the place of f.
    pub fn accumulate(&self, k: WaveVector, f: &mut Amplitudes, mut steps: u64) -> Amplitudes {
        let mut power = self.matrix(k);
        let mut last = pair(f);
        // The sum over as many steps as `power` takes.
        let mut block = apply(&power, &last);
        let mut total = Amplitudes::default();
        while steps > 0 {
            if is_negligible(&power) {
                *f = Amplitudes::default();
                return unpair(&block);
            }
            let after_block = |later: &Amplitudes| {
                let moved = apply(&power, later);
                from_fn(|q| block[q] + moved[q])
            };
            if steps % 2 == 1 {
                total = after_block(&total);
                last = apply(&power, &last);
            }
            block = after_block(&block);
            power = product(&power, &power);
            steps /= 2;
        }
        *f = unpair(&last);
        unpair(&total)
    }

    /// The eigenvalues of L(k), by falling modulus.
    pub fn eigenvalues(&self, k: WaveVector) -> Amplitudes {
        // The QR iteration fails only on entries that are not finite; NaN then reads as "not stable".
        let found = self.dense(k).eigenvalues().unwrap_or_else(|_| vec![Complex64::new(f64::NAN, 0.0); 8]);
        let mut values: Amplitudes = from_fn(|q| found[q]);
        values.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
        values
    }

    /// Whether some power of L(k) has a norm below 1, which proves that all its modes decay. This is several times as
    /// quick as finding the eigenvalues.
    pub fn decays(&self, k: WaveVector) -> bool {
        const MOST_SQUARINGS: usize = 32;
        let powers = std::iter::successors(Some(self.matrix(k)), |power| Some(product(power, power)));
        powers
            .take(MOST_SQUARINGS)
            .any(|power| power.as_flattened().iter().map(|entry| entry * entry).sum::<f64>() < 1.0)
    }

    /// The spectral radius of L(k).
    pub fn radius(&self, k: WaveVector) -> f64 {
        self.eigenvalues(k)[0].norm()
    }

    /// The populations of the mode that grows fastest, by inverse iteration on its eigenvalue.
    pub fn dominant_mode(&self, k: WaveVector) -> Amplitudes {
        use faer::linalg::solvers::Solve as _;
        // (L − λ)(L − λ̄) is real, and almost singular on the pair of modes that is wanted.
        let value = self.eigenvalues(k)[0] * (1.0 + 1e-6);
        let l = self.dense(k);
        let identity = faer::Mat::<f64>::identity(8, 8);
        let system = (&l * &l - &l * (2.0 * value.re) + identity * value.norm_sqr()).partial_piv_lu();
        let mut z = faer::Mat::from_fn(8, 1, |q, _| (1.0 + q as f64).sqrt());
        for _ in 0..3 {
            z = system.solve(&z);
            z /= z.norm_max();
        }
        let turned = &l * &z;
        let mode =
            from_fn(|q| if value.im == 0.0 { z[(q, 0)].into() } else { turned[(q, 0)] - value.conj() * z[(q, 0)] });
        unpair(&mode)
    }

    fn dense(&self, k: WaveVector) -> faer::Mat<f64> {
        let l = self.matrix(k);
        faer::Mat::from_fn(8, 8, |q, p| l[q][p])
    }
}

/// Streams the amplitudes of a wave by one step.
pub(crate) fn stream(k: WaveVector, f: &Amplitudes) -> Amplitudes {
    let phases: [Complex64; 4] = from_fn(|q| Complex64::cis(-angle(k, q)));
    from_fn(|q| f[q] * if q < 4 { phases[q] } else { phases[q - 4].conj() })
}

/// The wave number of entry `index` in a discrete Fourier transform, between −π and π.
pub(crate) fn wave_number(index: usize, count: usize) -> f64 {
    let signed = if 2 * index > count { index as f64 - count as f64 } else { index as f64 };
    std::f64::consts::TAU * (signed / count as f64)
}

pub(super) fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let mut c = [[0.0; 8]; 8];
    for (row, factors) in c.iter_mut().zip(a) {
        for (factor, other) in factors.iter().zip(b) {
            for p in 0..8 {
                row[p] += factor * other[p];
            }
        }
    }
    c
}

fn apply(matrix: &Matrix, z: &Amplitudes) -> Amplitudes {
    from_fn(|q| (0..8).map(|p| z[p] * matrix[q][p]).sum())
}

/// Whether a power of L(k) is so small that it takes every mode to zero.
fn is_negligible(power: &Matrix) -> bool {
    power.as_flattened().iter().all(|entry| entry.abs() < 1e-40)
}

fn angle(k: WaveVector, q: usize) -> f64 {
    k[0] * VELOCITIES[q][0] as f64 + k[1] * VELOCITIES[q][1] as f64
}

/// The matrix, in paired coordinates, of a linear map that treats opposite directions alike.
fn paired_matrix(map: impl Fn(&Populations) -> Populations) -> Matrix {
    let columns: Matrix = from_fn(|p| map(&unit(p)));
    let mut paired = [[0.0; 8]; 8];
    for q in 0..4 {
        for p in 0..4 {
            paired[q][p] = columns[p][q] + columns[p + 4][q];
            paired[q + 4][p + 4] = columns[p][q] - columns[p + 4][q];
        }
    }
    paired
}

fn pair(f: &Amplitudes) -> Amplitudes {
    from_fn(|q| if q < 4 { (f[q] + f[q + 4]) * 0.5 } else { (f[q - 4] - f[q]) * Complex64::new(0.0, -0.5) })
}

fn unpair(z: &Amplitudes) -> Amplitudes {
    from_fn(|q| if q < 4 { z[q] + Complex64::I * z[q + 4] } else { z[q - 4] - Complex64::I * z[q] })
}

/// Gaussian elimination on the stack: this runs once for every wave of a lattice.
fn solve<const N: usize>(mut a: Matrix, mut b: [[f64; N]; 8]) -> [[f64; N]; 8] {
    for column in 0..8 {
        let best =
            (column..8).fold(column, |best, q| if a[q][column].abs() > a[best][column].abs() { q } else { best });
        a.swap(column, best);
        b.swap(column, best);
        let scale = 1.0 / a[column][column];
        a[column] = a[column].map(|entry| entry * scale);
        b[column] = b[column].map(|entry| entry * scale);
        for q in column + 1..8 {
            let factor = a[q][column];
            a[q] = from_fn(|p| a[q][p] - factor * a[column][p]);
            b[q] = from_fn(|n| b[q][n] - factor * b[column][n]);
        }
    }
    for q in (0..7).rev() {
        for p in (q + 1..8).rev() {
            b[q] = from_fn(|n| b[q][n] - a[q][p] * b[p][n]);
        }
    }
    b
}

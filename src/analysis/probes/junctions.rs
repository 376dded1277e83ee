//! Whether the stress is infinite where a bond turns a corner, meets a wall, or meets another bond.
//!
//! Round such a junction the displacement is r^λ (U, V) and the stress on a ray is r^(λ − 1) (S, T), with the radial
//! component first in (U, V), and the normal one first in (S, T). All four are continuous across a bond, and obey a
//! linear differential equation in the angle. Its solution is a *transfer matrix* from one ray to another. The exponents
//! λ are those for which the conditions on the first and the last ray can both be met. See D. B. Bogy, "Two
//! edge-bonded elastic wedges of different materials and wedge angles under surface tractions".

use std::array::from_fn;

use faer::Mat;
use rustfft::num_complex::Complex64;

use super::wedge::{WedgeSupport, root_near};

type Matrix = [[Complex64; 4]; 4];

/// The places of the four quantities in a matrix.
const U: usize = 0;
const V: usize = 1;
const S: usize = 2;
const T: usize = 3;

/// A wedge of one material, with its two-dimensional constants.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sector {
    pub angle: f64,
    pub young: f64,
    pub nu: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Junction {
    /// Anticlockwise.
    pub sectors: Vec<Sector>,
    /// The walls on the first and on the last ray. `None` if the sectors close round the point.
    pub supports: Option<[WedgeSupport; 2]>,
}

impl Sector {
    /// The stresses are in units of `stress_unit`.
    fn transfer(self, lambda: Complex64, stress_unit: f64) -> Matrix {
        let Self { angle, nu, .. } = self;
        let young = self.young / stress_unit;
        let mut slopes = Matrix::default();
        // From the shear strain, from the strain across the ray, and from equilibrium across it and along it.
        slopes[U][V] = 1.0 - lambda;
        slopes[U][T] = (2.0 * (1.0 + nu) / young).into();
        slopes[V][U] = -1.0 - nu * lambda;
        slopes[V][S] = ((1.0 - nu * nu) / young).into();
        slopes[S][T] = -1.0 - lambda;
        slopes[T][U] = -young * lambda * lambda;
        slopes[T][S] = 1.0 - nu * lambda;
        exponential(slopes, angle)
    }
}

fn identity() -> Matrix {
    from_fn(|row| from_fn(|column| f64::from(row == column).into()))
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    from_fn(|row| from_fn(|column| (0..4).map(|k| a[row][k] * b[k][column]).sum()))
}

/// exp(angle · matrix), by a Taylor series over a small part of the angle, and repeated squaring.
fn exponential(matrix: Matrix, angle: f64) -> Matrix {
    const SQUARINGS: i32 = 6;
    const TERMS: u32 = 12;
    let step = angle / 2f64.powi(SQUARINGS);
    let mut sum = identity();
    for term in (1..=TERMS).rev() {
        let rest = product(&matrix, &sum);
        sum = from_fn(|row| from_fn(|column| f64::from(row == column) + rest[row][column] * step / f64::from(term)));
    }
    (0..SQUARINGS).fold(sum, |power, _| product(&power, &power))
}

/// The two quantities that a wall keeps at zero, and then the other two.
fn zero_and_unknown(support: WedgeSupport) -> [[usize; 2]; 2] {
    match support {
        WedgeSupport::Free => [[S, T], [U, V]],
        WedgeSupport::Clamped => [[U, V], [S, T]],
        WedgeSupport::Roller => [[V, T], [U, S]],
        WedgeSupport::Simple => [[U, S], [V, T]],
    }
}

impl Junction {
    /// Its roots are the exponents. Those of the rigid motions, 0 and 1, are divided out where nothing holds them.
    fn characteristic(&self, lambda: Complex64) -> Complex64 {
        let stress_unit = self.sectors.iter().map(|sector| sector.young.ln()).sum::<f64>() / self.sectors.len() as f64;
        let transfers = self.sectors.iter().map(|sector| sector.transfer(lambda, stress_unit.exp()));
        let all_round = transfers.fold(identity(), |so_far, next| product(&next, &so_far));
        let rigid = lambda * lambda * (lambda - 1.0);
        let Some(supports @ [first, last]) = self.supports else {
            return Mat::from_fn(4, 4, |row, column| all_round[row][column] - f64::from(row == column)).determinant()
                / rigid;
        };
        let ([_, [a, b]], [[p, q], _]) = (zero_and_unknown(first), zero_and_unknown(last));
        let minor = all_round[p][a] * all_round[q][b] - all_round[p][b] * all_round[q][a];
        if supports == [WedgeSupport::Free; 2] { minor / rigid } else { minor }
    }

    /// The least real part of an exponent between 0 and 1, if there is one.
    pub fn least_exponent(&self) -> Option<f64> {
        let starts = [0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 0.97].map(|real| Complex64::new(real, 0.02));
        let roots = starts.into_iter().filter_map(|start| root_near(start, |lambda| self.characteristic(lambda)));
        roots.map(|root| root.re).filter(|real| (0.005..0.999).contains(real)).reduce(f64::min)
    }
}

#[test]
fn junctions_have_the_exponents_of_their_limits() {
    use WedgeSupport::{Clamped, Free, Roller};
    let exponent = |sectors: &[(f64, f64, f64)], supports| {
        let sectors = sectors.iter().map(|&(degrees, young, nu)| Sector { angle: degrees.to_radians(), young, nu });
        Junction { sectors: sectors.collect(), supports }.least_exponent().map(|found| (found * 1e3).round() / 1e3)
    };
    let (steel, rigid, void) = (1.0, 1e6, 1e-6);
    // Williams' values: one material in two sectors, a rigid material as a clamp, and a very soft one as a hole.
    assert_eq!(exponent(&[(100.0, steel, 0.3), (170.0, steel, 0.3)], Some([Free, Free])), Some(0.544));
    assert_eq!(exponent(&[(90.0, steel, 0.3), (90.0, rigid, 0.3)], Some([Free, Free])), Some(0.758));
    assert_eq!(exponent(&[(60.0, steel, 0.3), (30.0, steel, 0.3)], Some([Clamped, Free])), Some(0.758));
    assert_eq!(exponent(&[(270.0, steel, 0.3), (90.0, void, 0.3)], None), Some(0.544));
    // A straight bond, and one that meets a line of symmetry at right angles.
    assert_eq!(exponent(&[(180.0, steel, 0.3), (180.0, 20.0, 0.2)], None), None);
    assert_eq!(exponent(&[(90.0, steel, 0.3), (90.0, 20.0, 0.2)], Some([Roller, Roller])), None);
    // By Dundurs, a straight free edge has no singularity if ν/E is the same on both sides.
    assert_eq!(exponent(&[(90.0, 1.0, 0.1), (90.0, 3.0, 0.3)], Some([Free, Free])), None);
    // A crack along a bond has λ = 1/2 ± iε.
    assert_eq!(exponent(&[(180.0, steel, 0.3), (180.0, 10.0, 0.3)], Some([Free, Free])), Some(0.5));
}

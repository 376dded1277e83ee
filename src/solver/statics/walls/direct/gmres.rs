//! GMRES, the generalised minimal residual method. It solves A x = b from products with A: x is the linear combination
//! of b, A b, A² b, … with the least residual.

use faer::{Col, ColRef, MatRef};

use crate::error::Result;

/// A is the identity but for a few slow motions, and each of those takes an iteration or two.
const MOST_ITERATIONS: usize = 30;

/// Vectors of one length, side by side.
struct KrylovBasis {
    length: usize,
    values: Vec<f64>,
}

impl KrylovBasis {
    fn push(&mut self, vector: ColRef<f64>) {
        self.values.extend(vector.iter());
    }

    fn matrix(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.values, self.length, self.values.len() / self.length)
    }

    /// Σ weight · vector.
    fn combination(&self, weights: &[f64]) -> Col<f64> {
        let mut sum = Col::zeros(self.length);
        multiply(&mut sum, self.matrix(), ColRef::from_slice(weights));
        sum
    }

    /// Takes the parts along this orthonormal basis out of a vector, and returns them.
    fn project_out(&self, vector: &mut Col<f64>) -> Vec<f64> {
        let mut parts = vec![0.0; self.matrix().ncols()];
        // A second Gram–Schmidt pass removes the round-off of the first.
        for _ in 0..2 {
            let mut overlaps = Col::zeros(parts.len());
            multiply(&mut overlaps, self.matrix().transpose(), vector.as_ref());
            let overlaps: Vec<f64> = overlaps.iter().copied().collect();
            *vector -= self.combination(&overlaps);
            parts.iter_mut().zip(overlaps).for_each(|(part, overlap)| *part += overlap);
        }
        parts
    }
}

/// On one thread, so that the sums do not depend on how many there are.
fn multiply(product: &mut Col<f64>, matrix: MatRef<f64>, vector: ColRef<f64>) {
    faer::linalg::matmul::matmul(product, faer::Accum::Replace, matrix, vector, 1.0, faer::Par::Seq);
}

/// A plane rotation of two neighbouring entries.
#[derive(Clone, Copy)]
struct GivensRotation {
    cos: f64,
    sin: f64,
}

impl GivensRotation {
    fn apply(self, entries: &mut [f64], first: usize) {
        let [a, b] = [entries[first], entries[first + 1]];
        entries[first] = self.cos * a + self.sin * b;
        entries[first + 1] = self.cos * b - self.sin * a;
    }
}

/// `apply` takes a vector v to A v. Ends when the residual is down to `target`.
pub(super) fn solve(
    b: &Col<f64>,
    target: f64,
    mut apply: impl FnMut(&Col<f64>) -> Result<Col<f64>>,
) -> Result<Col<f64>> {
    let mut basis = KrylovBasis { length: b.nrows(), values: Vec::new() };
    // In the Krylov basis, Givens rotations make the least-squares problem triangular.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<GivensRotation> = Vec::new();
    let mut wanted = vec![b.norm_l2()];
    let mut next = b / wanted[0];
    while wanted[triangle.len()].abs() > target && triangle.len() < MOST_ITERATIONS {
        let last = triangle.len();
        let mut image = apply(&next)?;
        basis.push(next.as_ref());
        let mut column = basis.project_out(&mut image);
        column.push(image.norm_l2());
        next = image / column[last + 1];
        for (first, rotation) in rotations.iter().enumerate() {
            rotation.apply(&mut column, first);
        }
        let length = column[last].hypot(column[last + 1]);
        let rotation = GivensRotation { cos: column[last] / length, sin: column[last + 1] / length };
        rotation.apply(&mut column, last);
        wanted.push(0.0);
        rotation.apply(&mut wanted, last);
        rotations.push(rotation);
        triangle.push(column);
    }
    wanted.pop();
    for (last, column) in triangle.iter().enumerate().rev() {
        wanted[last] /= column[last];
        for row in 0..last {
            wanted[row] -= column[row] * wanted[last];
        }
    }
    Ok(basis.combination(&wanted))
}

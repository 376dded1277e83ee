//! The lattice equations of a periodic body, solved for each Fourier mode separately.
//!
//! A step is f ← L(k) f + s, so the steady state is f∞ = (I − L)⁻¹ s, and step n is f∞ + Lⁿ (f₀ − f∞).

use std::array::from_fn;

use rustfft::num_complex::Complex64;

use crate::error::Result;
use crate::geometry::Vector;
use crate::scheme::collision::Populations;
use crate::scheme::fourier::{AmplificationMatrix, Amplitudes, stream};
use crate::solver::lattice::fft::Spectrum;
use crate::solver::statics::bulk::Bulk;
use crate::task::Task;

/// The populations after `steps`, or in the steady state. The planes of the `initial` displacement are empty if it is zero.
pub(crate) fn populations(
    bulk: &Bulk,
    initial: &[Vec<f64>; 2],
    steps: Option<u64>,
    task: &Task,
) -> Result<[Vec<f64>; 8]> {
    let rates = bulk.parameters.rates;
    let symbol = AmplificationMatrix::new(&rates);
    let units = [Vector::X, Vector::Y];
    let forcing = units.map(|g| rates.collide(&[0.0; 8], g));
    let displaced = units.map(|u| rates.at_rest(u, Vector::ZERO));
    let loaded = units.map(|g| rates.at_rest(Vector::ZERO, g));
    let combine =
        |[x, y]: &[Populations; 2], a: Complex64, b: Complex64| -> Amplitudes { from_fn(|q| a * x[q] + b * y[q]) };
    let [gx, gy] = &bulk.force;
    let [ux, uy] = initial;
    Spectrum::of([gx, gy, ux, uy], bulk.lattice_shape()).map(task, |k, [gx, gy, ux, uy]| {
        let start = combine(&displaced, ux, uy);
        if k == [0.0; 2] {
            return start;
        }
        let steady = symbol.steady(k, &stream(k, &combine(&forcing, gx, gy)));
        let Some(steps) = steps else { return steady };
        let shift = combine(&loaded, gx, gy);
        let rest = symbol.advance(k, &from_fn(|q| start[q] + shift[q] - steady[q]), steps);
        from_fn(|q| steady[q] + rest[q])
    })
}

//! Von Neumann stability: does any wave grow?
//!
//! Modulus 1 is always present: +1 at k = 0 (the mean) and −1 at (π, 0) and (0, π) (a checkerboard).
//! A fast test on the characteristic polynomial finds candidates, and an eigenvalue solve confirms each growth that is
//! reported.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::RelaxationTimes;
use super::fourier::{AmplificationMatrix, WaveVector, wave_number};
use super::polynomial::{Characteristic, Polynomial};

/// A modulus this close to 1 is round-off, not growth.
const NEUTRAL: f64 = 1.0 + 1e-10;
/// The polynomial test is less exact than an eigenvalue solve, and needs a wider margin.
const NEUTRAL_FOR_POLYNOMIAL: f64 = 1.0 + 1e-9;

/// A wave, and the factor by which it changes in a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FourierMode {
    pub k: WaveVector,
    pub radius: f64,
}

impl FourierMode {
    pub const MEAN: Self = Self { k: [0.0; 2], radius: 1.0 };

    pub fn grows(&self) -> bool {
        self.radius > NEUTRAL || self.radius.is_nan()
    }

    /// The growth per step as a logarithm: negative for decay.
    pub fn rate(&self) -> f64 {
        self.radius.ln()
    }

    /// `None` unless it grows.
    pub fn growth_rate(self) -> Option<f64> {
        self.grows().then(|| self.rate())
    }

    pub fn steps_per_tenfold(&self) -> f64 {
        std::f64::consts::LN_10 / self.rate().abs()
    }

    fn larger(self, other: Self) -> Self {
        if other.radius > self.radius { other } else { self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StabilityVerdict {
    Stable,
    /// Some wave grows, but it does not fit on this lattice.
    StableOnThisLattice,
    Unstable,
}

impl StabilityVerdict {
    pub fn of(worst: FourierMode, on_lattice: FourierMode) -> Self {
        match (on_lattice.grows(), worst.grows()) {
            (true, _) => Self::Unstable,
            (false, true) => Self::StableOnThisLattice,
            (false, false) => Self::Stable,
        }
    }
}

/// How finely the wave vectors are searched.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SearchDepth {
    /// For the many cells of a map.
    Quick,
    Thorough,
}

/// Lines of constant ky that cover 0 ≤ ky ≤ kx ≤ π, as pairs of a wave number and its cosine.
type WaveVectorRows = Vec<([f64; 2], Vec<[f64; 2]>)>;

fn wave_vector_rows(intervals: usize) -> WaveVectorRows {
    // Close to the checkerboard mode an instability can begin in a very narrow range of k, so there are extra samples.
    let near = || [0.004, 0.012, 0.03, 0.06].into_iter();
    let even = |count: usize| (0..=count).map(move |index| PI * index as f64 / count as f64);
    // Most instabilities begin on the axis.
    let along = |ky: f64| {
        even(if ky == 0.0 { 5 * intervals } else { intervals })
            .chain(near().map(|d| PI - d))
            .filter(move |kx| *kx >= ky && *kx > 0.0)
    };
    even(intervals).chain(near()).map(|ky| ([ky, ky.cos()], along(ky).map(|kx| [kx, kx.cos()]).collect())).collect()
}

/// Whether a wave number is next to 0 or to π.
fn is_end(index: usize, count: usize) -> bool {
    index <= 1 || index + 1 >= count / 2
}

/// The waves of a lattice with both kx and ky next to 0 or π. The slowest is usually among them.
pub(super) fn waves_at_the_ends(nx: usize, ny: usize) -> impl Iterator<Item = WaveVector> {
    let ends = |count: usize| (0..=count / 2).filter(move |index| is_end(*index, count));
    ends(nx).flat_map(move |i| ends(ny).map(move |j| [wave_number(i, nx), wave_number(j, ny)]))
}

pub(crate) struct VonNeumannAnalysis {
    pub symbol: AmplificationMatrix,
    characteristic: Characteristic,
}

impl VonNeumannAnalysis {
    pub fn new(rates: &RelaxationTimes) -> Self {
        let symbol = AmplificationMatrix::new(rates);
        Self { characteristic: Characteristic::new(rates, &symbol), symbol }
    }

    /// The wave that grows fastest among all wave vectors; the mean, with radius 1, if none grows.
    pub fn worst(&self, search: SearchDepth) -> FourierMode {
        static QUICK: LazyLock<WaveVectorRows> = LazyLock::new(|| wave_vector_rows(24));
        static THOROUGH: LazyLock<WaveVectorRows> = LazyLock::new(|| wave_vector_rows(160));
        let rows = if search == SearchDepth::Quick { &*QUICK } else { &*THOROUGH };
        let suspect = self.worst_among(rows, |polynomial, k, worst| FourierMode {
            k,
            radius: polynomial.radius_above(worst.radius, 0.01),
        });
        let Some(suspect) = suspect else { return FourierMode::MEAN };
        let mut worst = self.mode(suspect.k);
        // Where eigenvalues crowd, as at long relaxation times, the polynomial raises false alarms that hide true ones.
        if worst.rate() < suspect.rate() / 2.0 {
            let confirmed = |_: &Polynomial, k, worst| if self.symbol.decays(k) { worst } else { self.mode(k) };
            worst = self.worst_among(rows, confirmed).unwrap_or(worst);
        }
        if search == SearchDepth::Thorough {
            worst = self.refine_maximum(worst.k);
        }
        if worst.grows() { worst } else { FourierMode::MEAN }
    }

    /// `examine` is called for each wave whose polynomial has a root beyond the worst so far. `None` if nothing grows.
    fn worst_among(
        &self,
        rows: &WaveVectorRows,
        examine: impl Fn(&Polynomial, WaveVector, FourierMode) -> FourierMode,
    ) -> Option<FourierMode> {
        let mut worst = FourierMode { radius: NEUTRAL_FOR_POLYNOMIAL, ..FourierMode::MEAN };
        for ([ky, cos_ky], waves) in rows {
            let line = self.characteristic.line(*cos_ky);
            for [kx, cos_kx] in waves {
                let polynomial = line.at(*cos_kx);
                if !polynomial.roots_within(worst.radius) {
                    worst = worst.larger(examine(&polynomial, [*kx, *ky], worst));
                }
            }
        }
        (worst.radius > NEUTRAL_FOR_POLYNOMIAL).then_some(worst)
    }

    /// Equal to `self.worst(search).grows()`, but quicker when the growth is strong.
    pub fn any_wave_grows(&self, search: SearchDepth) -> bool {
        let axis = self.characteristic.line(1.0);
        [-0.9, -0.6, 0.0].into_iter().any(|cos_kx| !axis.at(cos_kx).roots_within(1.001)) || self.worst(search).grows()
    }

    /// Whether the waves right beside the checkerboard grow. An instability that begins there is at first far too weak
    /// for [`Self::worst`], which would misplace its boundary in the fourth digit.
    pub fn grows_beside_checkerboard(&self) -> bool {
        const OFFSET: f64 = 5e-4;
        [[PI - OFFSET, 0.0], [PI, OFFSET]].into_iter().any(|k| self.symbol.radius(k) > 1.0)
    }

    /// The spectral radius at `k`, only as precise as a plot needs.
    pub fn rough_radius(&self, k: WaveVector) -> f64 {
        let polynomial = self.characteristic.at(k);
        polynomial.radius_above(if polynomial.roots_within(NEUTRAL_FOR_POLYNOMIAL) { 1e-3 } else { 1.0 }, 1e-5)
    }

    /// Of the waves that a periodic lattice holds, the one that grows fastest or decays slowest.
    /// The mean and the checkerboard, which do neither, are left out.
    pub fn on_lattice(&self, nx: usize, ny: usize) -> FourierMode {
        // The polynomial test is inaccurate near double roots, so the waves at the ends get an eigenvalue solve.
        let of_the_ends = waves_at_the_ends(nx, ny).map(|k| self.transient(k));
        let mut slowest = of_the_ends.fold(FourierMode { radius: 1e-3, ..FourierMode::MEAN }, FourierMode::larger);
        let wave = |i, j| [wave_number(i, nx), wave_number(j, ny)];
        let cosines: Vec<f64> = (0..=nx / 2).map(|i| wave_number(i, nx).cos()).collect();
        for j in 0..=ny / 2 {
            let line = self.characteristic.line(wave_number(j, ny).cos());
            // On a square lattice, a wave and its mirror image in the diagonal are alike.
            let first = if nx == ny { j } else { 0 };
            for (i, cos_kx) in cosines.iter().enumerate().skip(first) {
                let is_solved = is_end(i, nx) && is_end(j, ny);
                if !is_solved && !line.at(*cos_kx).roots_within(slowest.radius) {
                    slowest = slowest.larger(self.mode(wave(i, j)));
                }
            }
        }
        slowest
    }

    /// The dominant mode at `k`, apart from those that are neutral by construction.
    pub fn transient(&self, k: WaveVector) -> FourierMode {
        let (neutral, count) = match k.map(f64::abs) {
            [0.0, 0.0] => (1.0, 2),
            [PI, 0.0] | [0.0, PI] => (-1.0, 1),
            _ => return self.mode(k),
        };
        let mut values = self.symbol.eigenvalues(k);
        values.sort_by(|a, b| (a - neutral).norm().total_cmp(&(b - neutral).norm()));
        FourierMode { k, radius: values[count..].iter().fold(0.0, |radius, value| value.norm().max(radius)) }
    }

    fn mode(&self, k: WaveVector) -> FourierMode {
        FourierMode { k, radius: self.symbol.radius(k) }
    }

    /// A compass search for the maximum of the spectral radius near `start`.
    fn refine_maximum(&self, start: WaveVector) -> FourierMode {
        let mut best = self.mode(start);
        let mut stride = 0.01;
        for _ in 0..80 {
            let around = [[stride, 0.0], [-stride, 0.0], [0.0, stride], [0.0, -stride]];
            let next =
                around.map(|d: WaveVector| self.mode([0, 1].map(|axis| (best.k[axis] + d[axis]).clamp(0.0, PI))));
            match next.into_iter().reduce(FourierMode::larger).filter(|mode| mode.radius > best.radius + 1e-14) {
                Some(mode) => best = mode,
                None if stride > 1e-4 => stride /= 3.0,
                None => break,
            }
        }
        best
    }
}

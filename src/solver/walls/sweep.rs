//! Steps a lattice with walls. Each row is settled, read and stepped in one visit, while it is in the cache.
//!
//! The [stencils](super::stencils) reach over several rows, so a sweep takes a single step.

#![expect(clippy::inline_always, reason = "only inlined code gets the instruction set chosen at run time")]

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};

use super::pass::Pass;
use super::stencils::{Reading, Stencil, Stencils};
use crate::scheme::Rates;
use crate::scheme::collision::{Moments, Populations, VELOCITIES};
use crate::solver::kernel::{Kernel, RowOrder};
use crate::solver::lattice::{Lattice, Line, Row, zeros};
use crate::solver::problem::Problem;
use crate::solver::sweep::BYTES_PER_NODE;
use crate::solver::tiling::{Schedule, rotate};
use crate::stress::Stress;

/// What stepping keeps for one problem.
pub(in crate::solver) struct Stepper {
    stencils: Stencils,
    rates: Rates,
    unit_pushes: [Line; 2],
    /// For each row, the number of its first reading, and at last their count.
    first_readings: Vec<usize>,
    /// Where each x lies in a row.
    slots: Vec<usize>,
    is_loaded: Vec<bool>,
    /// It stands for the force of every row that has none, and so stays in the cache.
    no_force: Row,
    /// Those of the last step, and room for the next.
    readings: [Vec<Reading>; 2],
}

impl Stepper {
    pub(super) fn new(pass: &Pass, problem: &Problem, lattice: &Lattice) -> Self {
        let height = lattice.height();
        let stencils = Stencils::of(pass, height);
        let has_force = |row: &Row| bytemuck::cast_slice::<_, f64>(row).iter().any(|g| *g != 0.0);
        Self {
            rates: problem.parameters.rates,
            unit_pushes: pass.unit_pushes.map(Line),
            first_readings: (0..=height).map(|y| stencils.first_reading(y)).collect(),
            slots: lattice.slots.clone(),
            is_loaded: lattice.half_force.iter().map(|rows| rows.iter().any(has_force)).collect(),
            no_force: zeros(lattice.layout.slots()),
            readings: from_fn(|_| vec![Reading::default(); stencils.places.len()]),
            stencils,
        }
    }

    /// The result is the same, bit for bit, on any number of threads and however the steps are grouped.
    pub fn advance(&mut self, lattice: &mut Lattice, steps: u64) {
        let schedule = Schedule::new(BYTES_PER_NODE * lattice.layout.nodes, lattice.height(), 1);
        let mut done = 0;
        schedule.run(steps + 1, |_| {
            // A sweep begins where the last one ended, since those rows are still in the cache.
            let work = Work { settles: done > 0, steps: done < steps, is_downwards: done % 2 == 1 };
            self.sweep(lattice, work, schedule.bands);
            done += 1;
        });
    }

    /// The populations that the last step began with, at a place that the walls depend on.
    pub(super) fn before_last_step(&self, place: [usize; 2]) -> Populations {
        self.stencils.populations_at(&self.readings[0], place)
    }

    fn sweep(&mut self, lattice: &mut Lattice, work: Work, bands: usize) {
        let mut fresh = std::mem::take(&mut self.readings[1]);
        let Lattice { arch, layout, populations, half_force, .. } = lattice;
        let rows = populations.each_mut().map(|plane| &mut plane[..]);
        Band { stepper: self, layout: *layout, half_force, work, rows, readings: &mut fresh, start: 0 }
            .share(*arch, bands);
        self.readings[1] = fresh;
        if work.steps {
            self.readings.swap(0, 1);
            for (plane, [_, j]) in populations.iter_mut().zip(VELOCITIES) {
                rotate(plane, j);
            }
        }
    }

    /// What the walls add to a node.
    #[inline(always)]
    fn gain<S: Simd>(&self, simd: S, stencil: &Stencil) -> Populations {
        let readings = &self.readings[0][..];
        let weights = &self.stencils.weights[..];
        // Two sums can be added to side by side.
        let mut gains = [Line(stencil.constant), Line::default()];
        for term in &stencil.by_place {
            let Line(f) = &readings[term.reading as usize].f;
            let weights = &weights[term.weights as usize..][..8];
            for q in 0..8 {
                add_product(simd, &mut gains[q % 2], &Line([f[q]; 8]), &weights[q]);
            }
        }
        let [mut gain, mut other] = gains;
        for term in &stencil.by_population {
            let f = readings[term.reading as usize].f.0[usize::from(term.q) % 8];
            add_product(simd, &mut other, &Line([f; 8]), &weights[term.weights as usize]);
        }
        add_product(simd, &mut gain, &Line([1.0; 8]), &other);
        if stencil.by_stress.is_empty() {
            return gain.0;
        }
        let mut parts = Line::default();
        for term in &stencil.by_stress {
            add_product(simd, &mut parts, &readings[term.reading as usize].stress, &weights[term.weights as usize]);
        }
        for (parts, unit_push) in parts.0.as_chunks::<4>().0.iter().zip(&self.unit_pushes) {
            add_product(simd, &mut gain, &Line([parts[0] + parts[1] + parts[2]; 8]), unit_push);
        }
        gain.0
    }
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Line, a: &Line, b: &Line) {
    let a: &[S::f64s] = bytemuck::cast_slice(std::slice::from_ref(a));
    let b: &[S::f64s] = bytemuck::cast_slice(std::slice::from_ref(b));
    let sum: &mut [S::f64s] = bytemuck::cast_slice_mut(std::slice::from_mut(sum));
    for part in 0..8 / S::F64_LANES {
        sum[part] = simd.mul_add_e_f64s(a[part], b[part], sum[part]);
    }
}

#[derive(Clone, Copy)]
struct Work {
    /// Whether the walls have yet to act on what the step before has streamed.
    settles: bool,
    steps: bool,
    is_downwards: bool,
}

/// The rows that one thread owns during a sweep.
struct Band<'a> {
    stepper: &'a Stepper,
    layout: RowOrder,
    half_force: &'a [[Row; 2]],
    work: Work,
    rows: [&'a mut [Row]; 8],
    readings: &'a mut [Reading],
    start: usize,
}

impl Band<'_> {
    fn share(mut self, arch: Arch, bands: usize) {
        if bands == 1 {
            return arch.dispatch(self);
        }
        let cut = self.rows[0].len() / bands * (bands / 2);
        let first_readings = &self.stepper.first_readings[self.start..];
        let upper = Band {
            rows: self.rows.each_mut().map(|rows| rows.split_off_mut(cut..).unwrap_or_default()),
            readings: self.readings.split_off_mut(first_readings[cut] - first_readings[0]..).unwrap_or_default(),
            start: self.start + cut,
            ..self
        };
        rayon::join(|| self.share(arch, bands / 2), || upper.share(arch, bands - bands / 2));
    }
}

impl WithSimd for Band<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { stepper, layout, half_force, work, mut rows, readings, start } = self;
        let Stepper { stencils, rates, first_readings, slots, .. } = stepper;
        let kernel = Kernel::<S, false>::new(simd, rates, layout);
        let rates = *rates;
        let count = rows[0].len();
        for visit in 0..count {
            let level = if work.is_downwards { count - 1 - visit } else { visit };
            let y = start + level;
            let mut row: [&mut [f64]; 8] = Default::default();
            for (line, rows) in row.iter_mut().zip(&mut rows) {
                *line = &mut bytemuck::cast_slice_mut(&mut rows[level])[..layout.slots()];
            }

            for stencil in if work.settles { &stencils.rows[y][..] } else { &[] } {
                let slot = slots[stencil.x];
                let gain = stepper.gain(simd, stencil);
                for q in 0..8 {
                    row[q][slot] = gain[q] + if stencil.is_cut[q] { 0.0 } else { row[q][slot] };
                }
            }
            if !work.steps {
                continue;
            }

            for number in first_readings[y]..first_readings[y + 1] {
                let slot = slots[stencils.places[number][1]];
                let reading = &mut readings[number - first_readings[start]];
                let f = from_fn(|q| row[q][slot]);
                reading.f = Line(f);
                if stencils.needs_stress[number] {
                    let Stress { xx, yy, xy } = rates.stress(&Moments::of(&f));
                    reading.stress = Line([xx, yy, xy, 0.0, xx, yy, xy, 0.0]);
                }
            }

            let [gx, gy] = if stepper.is_loaded[y] { half_force[y].each_ref() } else { [&stepper.no_force; 2] };
            let mut vectors: [&mut [S::f64s]; 8] = Default::default();
            for (vectors, line) in vectors.iter_mut().zip(row) {
                *vectors = bytemuck::cast_slice_mut(line);
            }
            kernel.step_row(vectors, [bytemuck::cast_slice(gx), bytemuck::cast_slice(gy)]);
        }
    }
}

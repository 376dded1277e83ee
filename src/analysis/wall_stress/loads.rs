//! One exact solution for the loads within a patch: the load per area, the forces and the heat.
//!
//! Heat acts as the load −2Kα ∇T, which at a jump of the temperature is a force along a line. Lengths are in cells.

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::exact_solutions::{Complex, Deformation, Family, complex};
use super::pieces::SteadyBody;
use super::side::{PatchFrame, RADIUS, SURROUNDINGS, Side};
use crate::geometry::{Segment, Vector, vector};

/// The load per area is fitted by a polynomial of this degree.
const DEGREE: u32 = 3;
/// What the polynomial misses is left out if, over one cell, it is below this share of the stress.
const NEGLIGIBLE: f64 = 3e-4;
/// The load is sampled up to this many cells outside the piece.
const OUTSIDE: f64 = 2.0;
/// A sample that is this many times the load of every node has hit a pole of the formula, which the lattice never felt.
const MOST_OVER_THE_NODES: f64 = 100.0;
/// From further than this many times its length, a line acts like a point.
const FAR_FROM_A_LINE: f64 = 10.0;

/// Its forces are divided by 2μ.
#[derive(Debug, Default)]
pub(super) struct ParticularSolution {
    /// The factors of z^p z̄^q.
    polynomial: Vec<([u32; 2], Complex)>,
    gaussians: Vec<Gaussian>,
    /// With their forces per length.
    lines: Vec<(Segment, Complex)>,
}

#[derive(Debug)]
struct Gaussian {
    at: Vector,
    radius: f64,
    force: Complex,
}

impl ParticularSolution {
    /// `modulus` is 2μ.
    pub fn of(body: &SteadyBody, side: &Side, frame: PatchFrame, modulus: f64) -> Self {
        let material = &body.phases[side.phase].material;
        let mut solution = Self::default();
        solution.add_load_per_area(body, side, frame, RADIUS + SURROUNDINGS - 1.0, modulus);
        for force in &body.forces {
            for offset in body.problem.region.frame.images(body.problem.grid.periodic) {
                let at = frame.in_cells(force.at + offset);
                let total = complex(force.total) / (material.thickness * modulus * frame.spacing);
                let gaussian = Gaussian { at, radius: force.radius / frame.spacing, force: total };
                if at.length() < RADIUS + SURROUNDINGS + 4.0 * gaussian.radius {
                    solution.gaussians.push(gaussian);
                }
            }
        }
        // The hotter side pushes the colder one away.
        let push = material.thermal_modulus() / modulus;
        solution.lines =
            side.jumps.iter().map(|jump| (jump.line, push * jump.step * complex(jump.line.normal()))).collect();
        solution
    }

    fn add_load_per_area(&mut self, body: &SteadyBody, side: &Side, frame: PatchFrame, reach: f64, modulus: f64) {
        let formula = &body.phases[side.phase].load;
        let in_patch_units = |load: [f64; 2]| complex(load.into()) * frame.spacing / modulus;
        if !formula.uses_place() {
            let load = in_patch_units(formula.at_points(&[Vector::ZERO])[0]);
            self.polynomial.extend((load != Complex::ZERO).then_some(([0, 0], load)));
            return;
        }
        let count = reach as i32;
        let square = (-count..=count).flat_map(|j| (-count..=count).map(move |i| vector(i.into(), j.into())));
        let places: Vec<Vector> = square.filter(|at| at.length() <= reach && side.depth(*at) > -OUTSIDE).collect();
        let loads_at = |places: &[Vector]| {
            let in_the_frame: Vec<Vector> = places.iter().map(|at| body.in_the_frame(frame.point(*at))).collect();
            formula.at_points(&in_the_frame).into_iter().map(in_patch_units)
        };
        let stress = side.nodes.iter().map(|(_, values)| values.stress.components().length()).fold(0.0, f64::max);
        let nodes: Vec<Vector> = side.nodes.iter().map(|(at, _)| *at).collect();
        let most = MOST_OVER_THE_NODES * loads_at(&nodes).map(Complex::norm).fold(0.0, f64::max) + stress / modulus;
        let samples: Vec<(Vector, Complex)> =
            places.iter().copied().zip(loads_at(&places)).filter(|(_, load)| load.norm() <= most).collect();
        self.polynomial = fitted_polynomial(&samples, reach);

        let missed: Vec<(Vector, Complex)> =
            samples.iter().map(|(at, load)| (*at, load - self.polynomial_at(*at))).collect();
        let is_in_the_patch = |at: &Vector| at.length() < reach - 2.0 && side.depth(*at) > 0.0;
        if missed.iter().any(|(at, load)| load.norm() > NEGLIGIBLE * stress / modulus && is_in_the_patch(at)) {
            self.gaussians = as_gaussians(&missed);
        }
    }

    fn polynomial_at(&self, at: Vector) -> Complex {
        self.polynomial.iter().map(|(powers, factor)| factor * power(at, *powers)).sum()
    }

    /// The deformation, whose stress is still without that of the heat itself.
    pub fn at(&self, point: Vector, kappa: f64) -> Deformation {
        let z = complex(point);
        let of_polynomial = self.polynomial.iter().map(|([p, q], load)| (Family::polynomial_load(z, *p, *q), *load));
        let of_gaussians =
            self.gaussians.iter().map(|of| (Family::gaussian_force(z - complex(of.at), of.radius), of.force));
        let of_lines = self.lines.iter().map(|(line, force)| {
            if line.middle().distance_squared(point) > FAR_FROM_A_LINE.powi(2) * line.span().length_squared() {
                (Family::point_force(z - complex(line.middle())), force * line.length())
            } else {
                (Family::line_force(z, *line), *force)
            }
        });
        of_polynomial.chain(of_gaussians).chain(of_lines).map(|(family, force)| family.under(force, kappa)).sum()
    }
}

fn power(at: Vector, [p, q]: [u32; 2]) -> Complex {
    complex(at).powu(p) * complex(at).conj().powu(q)
}

/// By least squares. In a thin body some terms cannot be told apart, so each has a small penalty.
fn fitted_polynomial(samples: &[(Vector, Complex)], reach: f64) -> Vec<([u32; 2], Complex)> {
    let terms: Vec<[u32; 2]> = (0..=DEGREE).flat_map(|p| (0..=DEGREE - p).map(move |q| [p, q])).collect();
    let rows: Vec<Vec<Complex>> =
        samples.iter().map(|(at, _)| terms.iter().map(|term| power(*at / reach, *term)).collect()).collect();
    let product = |i: usize, j: usize| rows.iter().map(|row| row[i].conj() * row[j]).sum::<Complex>();
    let normal = Mat::from_fn(terms.len(), terms.len(), |i, j| product(i, j) + 1e-10 * f64::from(i == j));
    let projection =
        |i: usize, _| rows.iter().zip(samples).map(|(row, (_, load))| row[i].conj() * load).sum::<Complex>();
    let factors = normal.partial_piv_lu().solve(Mat::from_fn(terms.len(), 1, projection));
    let unscaled = |(index, [p, q]): (usize, [u32; 2])| ([p, q], factors[(index, 0)] / reach.powi((p + q) as i32));
    terms.into_iter().enumerate().map(unscaled).collect()
}

/// A load that is known one cell apart, as a sum of Gaussians with the radius of a cell. They blur the load by a quarter
/// of its Laplacian, so that is taken off first.
fn as_gaussians(samples: &[(Vector, Complex)]) -> Vec<Gaussian> {
    let sharpened = |(at, load): &(Vector, Complex)| {
        let neighbours = samples.iter().filter(|(other, _)| other.distance_squared(*at) == 1.0);
        let laplacian: Complex = neighbours.map(|(_, other)| other - load).sum();
        Gaussian { at: *at, radius: 1.0, force: load - laplacian / 4.0 }
    };
    samples.iter().map(sharpened).collect()
}

//! The standard scheme for a periodic body, written plainly. Run it with `cargo run --release --example plain_scheme`.
//!
//! It solves μ ∇²u + K ∇(∇·u) + b = 0 on the unit square with E = 1, by marching in a pseudo-time towards the
//! steady state. The formulas are those of `docs/scheme.md`; the test at the end holds them equal to the fast kernel.

use std::f64::consts::TAU;

/// Nodes along each side.
const N: usize = 20;
const DX: f64 = 1.0 / N as f64;
/// Poisson's ratio.
const NU: f64 = 0.3;
/// Young's modulus in lattice units. It sets the error and the number of steps, and not the solution.
const E_TILDE: f64 = 0.15;
const THETA: f64 = 1.0 / 3.0;

/// The shear and the bulk modulus in lattice units set the relaxation times of the second moments.
const MU: f64 = E_TILDE / (2.0 * (1.0 + NU));
const K: f64 = E_TILDE / (2.0 * (1.0 - NU));
const TAU_11: f64 = MU / THETA;
const TAU_S: f64 = 2.0 * K / (1.0 + THETA);
const TAU_D: f64 = 2.0 * MU / (1.0 - THETA);
/// The times of the higher moments are free.
const TAU_3: f64 = 0.5;
const TAU_4: f64 = 0.5;

/// A node holds a population for each of its eight neighbours (i, j).
const VELOCITIES: [(i32, i32); 8] = [(1, 0), (0, 1), (1, 1), (-1, 1), (-1, 0), (0, -1), (-1, -1), (1, -1)];
type Node = [f64; 8];
type Lattice = [[Node; N]; N];

/// The force term g = (Ẽ/E) Δx² b at a node, for a load b of two waves.
fn force(column: usize, row: usize) -> [f64; 2] {
    let x = (column as f64 + 0.5) * DX;
    let y = (row as f64 + 0.5) * DX;
    let load = [(TAU * y).sin(), (TAU * x).cos() * (TAU * y).sin()];
    load.map(|b| E_TILDE * DX * DX * b)
}

/// `m_ab = Σ iᵃ jᵇ f_ij`
fn moment(f: &Node, a: u32, b: u32) -> f64 {
    VELOCITIES.iter().zip(f).map(|((i, j), f)| f64::from(i.pow(a) * j.pow(b)) * f).sum()
}

/// The populations that have these eight moments.
fn populations([m10, m01, m11, ms, md, m12, m21, m22]: [f64; 8]) -> Node {
    VELOCITIES.map(|(i, j)| match (f64::from(i), f64::from(j)) {
        (i, 0.0) => (ms + md) / 4.0 + (i * (m10 - m12) - m22) / 2.0,
        (0.0, j) => (ms - md) / 4.0 + (j * (m01 - m21) - m22) / 2.0,
        (i, j) => (m22 + i * j * m11 + i * m12 + j * m21) / 4.0,
    })
}

/// The displacement lies halfway through the push that the force gives to the first moments.
fn displacement(f: &Node, [gx, gy]: [f64; 2]) -> [f64; 2] {
    [moment(f, 1, 0) + gx / 2.0, moment(f, 0, 1) + gy / 2.0]
}

fn relax(moment: f64, equilibrium: f64, tau: f64) -> f64 {
    moment + (equilibrium - moment) / (tau + 0.5)
}

/// The first moments gain the force, and every other moment relaxes towards its equilibrium.
fn collide(f: &Node, [gx, gy]: [f64; 2]) -> Node {
    let [ux, uy] = displacement(f, [gx, gy]);
    populations([
        moment(f, 1, 0) + gx,
        moment(f, 0, 1) + gy,
        relax(moment(f, 1, 1), 0.0, TAU_11),
        relax(moment(f, 2, 0) + moment(f, 0, 2), 0.0, TAU_S),
        relax(moment(f, 2, 0) - moment(f, 0, 2), 0.0, TAU_D),
        relax(moment(f, 1, 2), THETA * ux, TAU_3),
        relax(moment(f, 2, 1), THETA * uy, TAU_3),
        relax(moment(f, 2, 2), 0.0, TAU_4),
    ])
}

/// (σxx, σyy, σxy), from the second moments halfway through their collision.
fn stress(f: &Node) -> [f64; 3] {
    let midway = |moment: f64, tau: f64| f64::midpoint(moment, relax(moment, 0.0, tau));
    let sum = midway(moment(f, 2, 0) + moment(f, 0, 2), TAU_S);
    let difference = midway(moment(f, 2, 0) - moment(f, 0, 2), TAU_D);
    let shear = midway(moment(f, 1, 1), TAU_11);
    [sum / 2.0 + difference / 2.0, sum / 2.0 - difference / 2.0, shear].map(|moment| -moment / (E_TILDE * DX))
}

/// Every node collides, and then each population streams to its neighbour, round the edges if need be.
fn step(lattice: &Lattice) -> Lattice {
    let neighbour = |index: usize, by: i32| (index + N).wrapping_add_signed(by as isize) % N;
    let mut next = *lattice;
    for row in 0..N {
        for column in 0..N {
            let collided = collide(&lattice[row][column], force(column, row));
            for (direction, (i, j)) in VELOCITIES.into_iter().enumerate() {
                next[neighbour(row, j)][neighbour(column, i)][direction] = collided[direction];
            }
        }
    }
    next
}

/// A run starts with no displacement, so its first moments are −g/2.
fn run(steps: u64) -> Lattice {
    let at_rest = |[gx, gy]: [f64; 2]| populations([-gx / 2.0, -gy / 2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let start = std::array::from_fn(|row| std::array::from_fn(|column| at_rest(force(column, row))));
    (0..steps).fold(start, |lattice, _| step(&lattice))
}

fn main() {
    for steps in [10, 100, 1000, 3000] {
        let node = run(steps)[5][0];
        println!("step {steps:4}: u = {:.6?}, σ = {:.6?}", displacement(&node, force(0, 5)), stress(&node));
    }
}

#[test]
fn the_fast_kernel_gives_the_same_fields() -> Result<(), elastolab::Error> {
    use elastolab::{Scenario, Scheme, Simulation};

    let scenario = Scenario::default().with_nu(NU).with_e_tilde(E_TILDE).with_resolution(N);
    let scenario = scenario.with_scheme(Scheme::Standard).with_load("sin(2*pi*y)", "cos(2*pi*x)*sin(2*pi*y)")?;
    for steps in [1, 7, 300] {
        let mut simulation = Simulation::new(&scenario)?;
        simulation.advance(steps);
        let fields = simulation.fields();
        let fast = [fields.ux(), fields.uy(), fields.sxx(), fields.syy(), fields.sxy()];
        for (index, node) in run(steps).as_flattened().iter().enumerate() {
            let plain = displacement(node, force(index % N, index / N)).into_iter().chain(stress(node));
            for (plain, fast) in plain.zip(fast) {
                assert!((plain - fast[index]).abs() < 1e-14, "step {steps}, node {index}: {plain} and {}", fast[index]);
            }
        }
    }
    Ok(())
}

//! Bilinear finite elements on the same problem, as in the paper: one square element for each cell of the
//! lattice, 2×2 Gauss points, and the exact displacement on the edge of the rectangle.

use std::array::from_fn;

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};

use crate::error::{Error, Result};
use crate::geometry::{Vector, vector};
use crate::solver::loads::elasticity::{Elasticity, moduli};
use crate::solver::{Grid, Problem};
use crate::task::Task;

/// The factorisation cannot be interrupted, and takes seconds and a gigabyte at this size.
const MAX_ELEMENTS: usize = 512 * 512;
const CORNERS: [[usize; 2]; 4] = [[0, 0], [1, 0], [0, 1], [1, 1]];

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct FemErrors {
    /// At the nodes.
    pub u_l2: f64,
    /// At the Gauss points, where it is of first order.
    pub stress_l2: f64,
    /// At the element centres, where it is of second order.
    pub stress_l2_centres: f64,
}

impl FemErrors {
    pub fn values(&self) -> [f64; 3] {
        [self.u_l2, self.stress_l2, self.stress_l2_centres]
    }
}

/// Why the comparison cannot be made for a scenario, if it cannot.
pub(crate) fn why_not(scenario: &crate::Scenario) -> Option<&'static str> {
    if scenario.is_dynamic() {
        Some("the finite elements are static, and this scenario has waves")
    } else if scenario.exact.is_none() {
        Some("the finite elements take their edge values from an exact solution, and this scenario has none")
    } else if scenario.is_composite() {
        Some("the finite elements have one material, and this body has several")
    } else if scenario.contours().next().is_some() {
        Some("the finite elements are squares that fill a rectangle, and this body has holes or an outline")
    } else {
        None
    }
}

struct ElementMesh {
    grid: Grid,
    mu: f64,
    bulk: f64,
}

fn gauss_points() -> [[f64; 2]; 4] {
    CORNERS.map(|corner| corner.map(|side| 0.5 + (side as f64 - 0.5) / 3f64.sqrt()))
}

/// A corner's shape function along x and along y, at a place in the unit square.
fn shape(corner: usize, at: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| if CORNERS[corner][axis] == 1 { at[axis] } else { 1.0 - at[axis] })
}

impl ElementMesh {
    /// The eight unknowns of an element: ux and uy at each corner.
    fn unknowns(&self, element: usize) -> [usize; 8] {
        let i = element % self.grid.nx;
        let j = element / self.grid.nx;
        from_fn(|local| 2 * ((j + CORNERS[local / 2][1]) * (self.grid.nx + 1) + i + CORNERS[local / 2][0]) + local % 2)
    }

    fn is_on_edge(&self, unknown: usize) -> bool {
        let i = unknown / 2 % (self.grid.nx + 1);
        let j = unknown / 2 / (self.grid.nx + 1);
        i == 0 || j == 0 || i == self.grid.nx || j == self.grid.ny
    }

    /// The point with these local coordinates in every element.
    fn points(&self, at: [f64; 2]) -> Vec<Vector> {
        let offset = (Vector::from(at) - 0.5) * self.grid.dx;
        (0..self.grid.nodes()).map(|element| self.grid.position(element) + offset).collect()
    }

    /// The strain (εxx, εyy, γ) when one local unknown is 1 and the others are 0.
    fn strain(&self, local: usize, at: [f64; 2]) -> [f64; 3] {
        let sign = CORNERS[local / 2].map(|side| 2.0 * side as f64 - 1.0);
        let [x, y] = shape(local / 2, at);
        let dx = sign[0] * y / self.grid.dx;
        let dy = sign[1] * x / self.grid.dx;
        if local.is_multiple_of(2) { [dx, 0.0, dy] } else { [0.0, dy, dx] }
    }

    fn stress(&self, local: usize, at: [f64; 2]) -> [f64; 3] {
        let [xx, yy, shear] = self.strain(local, at);
        [self.bulk * (xx + yy) + self.mu * (xx - yy), self.bulk * (xx + yy) - self.mu * (xx - yy), self.mu * shear]
    }

    fn stiffness(&self) -> [[f64; 8]; 8] {
        let work = |a, b, at| {
            self.strain(a, at).iter().zip(self.stress(b, at)).map(|(strain, stress)| strain * stress).sum::<f64>()
        };
        from_fn(|a| {
            from_fn(|b| gauss_points().map(|at| work(a, b, at)).iter().sum::<f64>() * self.grid.dx.powi(2) / 4.0)
        })
    }

    /// The displacement at the nodes, given the exact one for those on the edge.
    fn solve(&self, elasticity: &Elasticity, exact: &[f64], task: &Task) -> Result<Vec<f64>> {
        let mut right = faer::Mat::from_fn(exact.len(), 1, |n, _| if self.is_on_edge(n) { exact[n] } else { 0.0 });
        let mut entries: Vec<_> =
            (0..exact.len()).filter(|n| self.is_on_edge(*n)).map(|n| Triplet::new(n, n, 1.0)).collect();
        let stiffness = self.stiffness();
        let load = elasticity.load();
        let loads = gauss_points().map(|at| (at, load.at_points(&self.points(at))));
        for element in 0..self.grid.nodes() {
            let unknowns = self.unknowns(element);
            for (a, row) in unknowns.into_iter().enumerate().filter(|(_, row)| !self.is_on_edge(*row)) {
                let share = |at| shape(a / 2, at).iter().product::<f64>() * self.grid.dx.powi(2) / 4.0;
                right[(row, 0)] += loads.iter().map(|(at, load)| share(*at) * load[element][a % 2]).sum::<f64>();
                for (b, column) in unknowns.into_iter().enumerate() {
                    if self.is_on_edge(column) {
                        right[(row, 0)] -= stiffness[a][b] * exact[column];
                    } else if column <= row {
                        entries.push(Triplet::new(row, column, stiffness[a][b]));
                    }
                }
            }
        }
        task.check()?;
        let failed = |error: &dyn std::fmt::Debug| {
            Error::failed(format!("the finite elements could not be solved ({error:?}): try a smaller ν or resolution"))
        };
        let matrix = SparseColMat::<usize, f64>::try_new_from_triplets(exact.len(), exact.len(), &entries)
            .map_err(|e| failed(&e))?;
        drop(entries);
        matrix.sp_cholesky(faer::Side::Lower).map_err(|e| failed(&e))?.solve_in_place(&mut right);
        Ok(right.col(0).iter().copied().collect())
    }
}

pub(crate) fn solve(problem: &Problem, task: &Task) -> Result<FemErrors> {
    let grid = problem.grid;
    let (mu, bulk) = moduli(&problem.scenario);
    let elasticity = Elasticity::new(&problem.scenario);
    let exact = match (why_not(&problem.scenario), elasticity.exact()) {
        (None, Some(exact)) if grid.nodes() <= MAX_ELEMENTS => exact,
        (reason, _) => {
            return Err(Error::input(
                reason.unwrap_or("the limit for finite elements is 512 × 512: use lower resolutions"),
            ));
        }
    };
    if grid.rectangle().size.y > problem.region.frame.size.y * (1.0 + 1e-8) {
        return Err(Error::input(
            "the finite elements need a height that is a whole number of cells: choose other resolutions",
        ));
    }
    let mesh = ElementMesh { grid, mu, bulk };
    let nodes: Vec<_> = (0..=grid.ny)
        .flat_map(|j| (0..=grid.nx).map(move |i| grid.origin + vector(i as f64, j as f64) * grid.dx))
        .collect();
    let exact_u: Vec<f64> = exact.at_points(&nodes).into_iter().flat_map(|[ux, uy, ..]| [ux, uy]).collect();
    let u = mesh.solve(&elasticity, &exact_u, task)?;
    let mean_square = |at: [f64; 2]| {
        let per_unknown: [[f64; 3]; 8] = from_fn(|local| mesh.stress(local, at));
        let in_element = |(element, exact): (usize, [f64; 5])| {
            let computed = |part: usize| {
                mesh.unknowns(element).iter().zip(&per_unknown).map(|(n, stress)| u[*n] * stress[part]).sum::<f64>()
            };
            (0..3).map(|part| (computed(part) - exact[2 + part]).powi(2)).sum::<f64>()
        };
        exact.at_points(&mesh.points(at)).into_iter().enumerate().map(in_element).sum::<f64>() / grid.nodes() as f64
    };
    // Relative to the same sizes as the lattice's errors, so that the two compare directly.
    let errors = FemErrors {
        u_l2: (u.iter().zip(&exact_u).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / grid.nodes() as f64).sqrt()
            / problem.scale().u,
        stress_l2: (gauss_points().map(mean_square).iter().sum::<f64>() / 4.0).sqrt() / problem.scale().stress,
        stress_l2_centres: mean_square([0.5; 2]).sqrt() / problem.scale().stress,
    };
    let finite = errors.values().iter().all(|error| error.is_finite());
    finite.then_some(errors).ok_or_else(|| {
        Error::at_key("exact", "is not finite at a node or Gauss point of the finite elements: leave them out")
    })
}

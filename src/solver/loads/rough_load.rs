//! A load per area that has detail finer than the lattice: a jump, a kink or a spike.
//!
//! Its values at the nodes would say little about its total. So each node gets the integral of the load times its shape
//! function, like a consistent load vector in finite elements. That keeps the total force and moment on any lattice.

use rayon::prelude::*;

use super::quadrature::{self, GAUSS_2, GAUSS_4, GaussRule, QuadratureCheck};
use super::sample::{LOAD, finite};
use crate::error::Result;
use crate::geometry::{Axis, Rectangle, Region, Vector};
use crate::scenario::formula::Program;
use crate::solver::lattice::grid::{NodeIndex, SolidNodes, TIE};
use crate::solver::lattice::shape_functions::{self, CORNERS};
use crate::task::Task;

/// Where a wall cuts a cell, the load is taken at the centroids of parts this small, in cells.
const CUT_PART: f64 = 0.13;

pub(crate) struct IntegratedLoad {
    /// The load per area that each node stands for.
    pub planes: [Vec<f64>; 2],
    pub check: QuadratureCheck,
    /// The cells in which the load is rough.
    pub rough_cells: Vec<CellPeak>,
}

/// The largest load per area in a cell.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CellPeak {
    pub at: Vector,
    pub load: f64,
    /// The integral of the load's size over the cell.
    pub force: f64,
}

/// What the load does in one cell.
#[derive(Clone, Copy, Default)]
struct CellLoad {
    on_corners: [Vector; 4],
    peak: CellPeak,
    is_rough: bool,
}

/// Whether the load fails [`Program::is_smooth_over`] with this `bend` in any cell that meets the body.
pub(crate) fn is_rough(load: &Program<2>, region: &Region, dx: f64, bend: f64) -> bool {
    let mut open = vec![region.frame];
    while let Some(block) = open.pop() {
        let is_last = block.longer_side() <= dx * (1.0 + TIE);
        // A jump on the line between two blocks must not slip through.
        let grown = block.grown(TIE * dx).overlap(&region.frame).unwrap_or(block);
        if load.is_smooth_over(&grown, bend) || region.part_within(block).area == 0.0 {
            continue;
        }
        if is_last {
            return true;
        }
        open.extend(in_whole_cells(block, dx));
    }
    false
}

fn in_whole_cells(block: Rectangle, dx: f64) -> [Rectangle; 2] {
    let along = Axis::nearest_to(block.size);
    let mut first = block;
    first.size[along] = (block.size[along] / dx / 2.0).round().max(1.0) * dx;
    [first, Rectangle::spanning(first.origin + first.size * along.unit(), block.upper_right())]
}

pub(crate) fn integrate(load: &Program<2>, nodes: SolidNodes, region: &Region, task: &Task) -> Result<IntegratedLoad> {
    integrate_within(quadrature::budget, load, nodes, region, task)
}

/// Like [`integrate`], with another limit on the work than [`quadrature::budget`].
pub(crate) fn integrate_within(
    budget: fn(usize, &Program<2>) -> usize,
    load: &Program<2>,
    nodes: SolidNodes,
    region: &Region,
    task: &Task,
) -> Result<IntegratedLoad> {
    let grid = nodes.grid;
    let rows = || (-1..grid.ny as isize).into_par_iter();
    let row = |j: isize| (-1..grid.nx as isize).map(move |i| NodeIndex::new(i, j));
    let mut integrator = Integrator { load, nodes, region, budget: 0 };
    let is_rough = |cell: &NodeIndex| integrator.patch(*cell).is_some_and(|patch| !quadrature::is_smooth(&patch, load));
    let rough_cells = rows().map(|j| row(j).filter(is_rough).count()).sum();
    integrator.budget = budget(rough_cells, load);

    let mut integrated =
        IntegratedLoad { planes: grid.planes(), check: QuadratureCheck::default(), rough_cells: Vec::new() };
    // A few rows at a time bound the memory, and adding them in order keeps the sums independent of the threads.
    for batch in rows().collect::<Vec<_>>().chunks(32) {
        task.check()?;
        let integrate = |j: &isize| integrator.integrate(&row(*j).collect::<Vec<_>>());
        let integrals: Vec<Result<_>> = batch.par_iter().map(integrate).collect();
        for (j, integral) in batch.iter().zip(integrals) {
            let (loads, check) = integral?;
            integrated.check.gross += check.gross;
            integrated.check.disagreement += check.disagreement;
            for (cell, load) in row(*j).zip(loads) {
                integrated.add(nodes, cell, load.on_corners)?;
                if load.is_rough {
                    integrated.rough_cells.push(load.peak);
                }
            }
        }
    }
    Ok(integrated)
}

impl IntegratedLoad {
    fn add(&mut self, nodes: SolidNodes, cell: NodeIndex, forces: [Vector; 4]) -> Result<()> {
        for (corner, force) in CORNERS.into_iter().zip(forces).filter(|(_, force)| *force != Vector::ZERO) {
            for (node, weight) in shape_functions::extension(nodes, cell + corner)? {
                for axis in Axis::BOTH {
                    self.planes[axis][node] += weight * force[axis] / nodes.grid.dx.powi(2);
                }
            }
        }
        Ok(())
    }
}

struct Integrator<'a> {
    load: &'a Program<2>,
    nodes: SolidNodes<'a>,
    region: &'a Region,
    budget: usize,
}

/// A point at which the load is evaluated.
struct AreaQuadraturePoint {
    /// The cell's place in its row.
    cell: usize,
    at: Vector,
    /// Its weight in the integral.
    area: f64,
    /// Its weight in the difference between two rules.
    area_in_check: f64,
}

impl Integrator<'_> {
    /// A cell as far as it lies in the frame, unless it is all void.
    fn patch(&self, cell: NodeIndex) -> Option<Rectangle> {
        let grid = self.nodes.grid;
        let square = Rectangle::spanning(grid.point(cell.as_dvec2()), grid.point((cell + 1).as_dvec2()));
        let patch = square.overlap(&self.region.frame).filter(|patch| patch.area() > 0.0)?;
        let has_node = CORNERS.iter().any(|corner| self.nodes.at(cell + *corner).is_some());
        (has_node || self.is_cut(patch)).then_some(patch)
    }

    fn is_cut(&self, patch: Rectangle) -> bool {
        self.region.walls_near(patch).next().is_some()
    }

    fn integrate(&self, cells: &[NodeIndex]) -> Result<(Vec<CellLoad>, QuadratureCheck)> {
        let mut loads = vec![CellLoad::default(); cells.len()];
        let samples = self.samples(cells, &mut loads);
        let points: Vec<Vector> = samples.iter().map(|sample| sample.at).collect();

        let mut check = QuadratureCheck::default();
        for (sample, [bx, by]) in samples.iter().zip(self.load.at_points(&points)) {
            let load = Vector::new(finite(bx, LOAD[0], || sample.at)?, finite(by, LOAD[1], || sample.at)?);
            let place = self.nodes.grid.in_cells(sample.at) - cells[sample.cell].as_dvec2();
            let CellLoad { on_corners, peak, .. } = &mut loads[sample.cell];
            for (force, shape) in on_corners.iter_mut().zip(shape_functions::values(place)) {
                *force += sample.area * shape * load;
            }
            peak.force += sample.area * load.length();
            if load.length() > peak.load {
                *peak = CellPeak { at: sample.at, load: load.length(), ..*peak };
            }
            check.gross += sample.area * load.length();
            check.disagreement += sample.area_in_check * load;
        }
        Ok((loads, check))
    }

    /// The quadrature points of the `cells`. Also marks the `loads` of those that are rough.
    fn samples(&self, cells: &[NodeIndex], loads: &mut [CellLoad]) -> Vec<AreaQuadraturePoint> {
        let mut samples = Vec::new();
        for (cell, index) in cells.iter().enumerate() {
            let Some(patch) = self.patch(*index) else { continue };
            let is_cut = self.is_cut(patch);
            let mut add = |part: Rectangle, rule: GaussRule, in_integral: f64, in_check: f64| {
                let points = if is_cut { self.in_body(part, rule) } else { quadrature::over(part, rule).collect() };
                samples.extend(points.into_iter().map(|(at, area)| AreaQuadraturePoint {
                    cell,
                    at,
                    area: in_integral * area,
                    area_in_check: in_check * area,
                }));
            };
            if quadrature::is_smooth(&patch, self.load) {
                add(patch, GAUSS_4, 1.0, 0.0);
                continue;
            }
            loads[cell].is_rough = true;
            let parts = quadrature::refine(patch, self.load, self.budget);
            for part in parts.smooth {
                add(part, GAUSS_4, 1.0, 0.0);
            }
            for part in parts.rough {
                add(part, GAUSS_4, 1.0, 1.0);
                add(part, GAUSS_2, 0.0, -1.0);
            }
        }
        samples
    }

    /// Points and areas for what the body covers of a patch.
    fn in_body(&self, patch: Rectangle, rule: GaussRule) -> Vec<(Vector, f64)> {
        /// A part that a wall cuts is halved this often at least, since a spike can make small parts matter.
        const LEAST_HALVINGS: usize = 4;
        let mut points = Vec::new();
        let mut open = vec![(patch, 0)];
        while let Some((part, halvings)) = open.pop() {
            let solid = self.region.part_within(part);
            if solid.area >= (1.0 - 1e-12) * part.area() {
                points.extend(quadrature::over(part, rule));
            } else if solid.area == 0.0 {
                // Nothing of the body is here.
            } else if halvings < LEAST_HALVINGS || part.longer_side() > CUT_PART * self.nodes.grid.dx {
                open.extend(part.halves(Axis::nearest_to(part.size)).map(|half| (half, halvings + 1)));
            } else {
                points.push((solid.centroid, solid.area));
            }
        }
        points
    }
}

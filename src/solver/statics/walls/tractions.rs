//! The tractions on the walls, integrated cell by cell: ∮ T·v ds, however narrow the load.

use std::collections::HashMap;

use crate::error::Result;
use crate::geometry::{Segment, Vector, WallPoint};
use crate::notice::Notice;
use crate::scenario::Wall;
use crate::solver::body::raster::WallPiece;
use crate::solver::lattice::grid::{Grid, NodeIndex};
use crate::solver::lattice::shape_functions;
use crate::solver::loads::quadrature::{self, GAUSS_2, GAUSS_4, GaussRule, QuadratureCheck};
use crate::solver::loads::wall_values::WallValues;
use crate::solver::statics::bulk::Bulk;
use crate::task::Task;

/// The forces that the tractions put on the corners of each cell, in lattice units.
pub(crate) struct Tractions {
    grid: Grid,
    by_cell: HashMap<NodeIndex, CellTraction>,
    /// The integral of the traction's size over all walls.
    pub gross: f64,
    pub notices: Vec<Notice>,
}

#[derive(Default, Clone, Copy)]
struct CellTraction {
    on_corners: [Vector; 4],
    gross: f64,
}

/// A point at which a traction is evaluated.
struct WallQuadraturePoint {
    point: WallPoint,
    cell: NodeIndex,
    /// Its weight in the integral, as a length in cells.
    length: f64,
    /// Its weight in the difference between two rules.
    length_in_check: f64,
}

impl Tractions {
    pub fn new(bulk: &Bulk, pieces: &[WallPiece], values: &WallValues, task: &Task) -> Result<Self> {
        let grid = bulk.grid;
        let walls = bulk.conditions();
        let is_loaded = |piece: &&WallPiece| {
            let wall = walls[piece.wall];
            !matches!(wall, Wall::Free | Wall::Roller | Wall::Symmetry) && wall.holds(piece.normal) != [true; 2]
        };
        let loaded: Vec<&WallPiece> = pieces.iter().filter(is_loaded).collect();
        let samples = samples(&loaded, values, grid, task)?;
        let points: Vec<WallPoint> = samples.iter().map(|sample| sample.point).collect();

        let mut by_cell: HashMap<NodeIndex, CellTraction> = HashMap::new();
        let mut checks = vec![QuadratureCheck::default(); walls.len()];
        for (sample, value) in samples.iter().zip(values.at(&points)?) {
            let holds = walls[sample.point.wall].holds(sample.point.normal);
            let traction = Vector::select(holds.into(), Vector::ZERO, value) * bulk.stress_unit();
            let load = by_cell.entry(grid.wrapped(sample.cell)).or_default();
            let shapes = shape_functions::values(grid.in_cells(sample.point.at) - sample.cell.as_dvec2());
            for (force, shape) in load.on_corners.iter_mut().zip(shapes) {
                *force += sample.length * shape * traction;
            }
            load.gross += sample.length * traction.length();
            let check = &mut checks[sample.point.wall];
            check.gross += sample.length * traction.length();
            check.disagreement += sample.length_in_check * traction;
        }
        let doubted = bulk.scenario.walls().zip(&checks).filter(|(_, check)| check.is_doubtful());
        let notices = doubted.map(|((key, _), _)| {
            let text = format!(
                "The load on {key} varies too wildly for its total to be found, so the results are only a guide. Look \
                 for a division by zero, or for very short waves."
            );
            Notice::about(key, text)
        });
        Ok(Self { grid, by_cell, gross: checks.iter().map(|check| check.gross).sum(), notices: notices.collect() })
    }

    pub fn on_corners(&self, cell: NodeIndex) -> [Vector; 4] {
        self.by_cell.get(&cell).copied().unwrap_or_default().on_corners
    }

    /// An upper limit for the traction on a link: all the load within two cells of its node. Without it, a link that
    /// hits a spike would apply the spike's height to a whole cell. It does not affect wider loads.
    pub fn largest_near(&self, node: usize) -> f64 {
        let index = self.grid.index(node);
        let cells = (-2..2).flat_map(|j| (-2..2).map(move |i| index + NodeIndex::new(i, j)));
        cells.filter_map(|cell| self.by_cell.get(&self.grid.wrapped(cell))).map(|load| load.gross).sum()
    }
}

fn samples(pieces: &[&WallPiece], values: &WallValues, grid: Grid, task: &Task) -> Result<Vec<WallQuadraturePoint>> {
    let rough_formulas =
        |piece: &WallPiece| values.formulas(piece.wall).filter(|load| !quadrature::is_smooth(&piece.line, load));
    let rough: Vec<_> = pieces.iter().map(|piece| rough_formulas(piece)).collect();
    let rough_count = rough.iter().flatten().count();
    let mut samples = Vec::new();
    for (piece, rough) in pieces.iter().zip(rough) {
        let mut add = |line: Segment, rule: GaussRule, in_integral: f64, in_check: f64| {
            samples.extend(quadrature::along(line, rule).map(|(at, length)| WallQuadraturePoint {
                point: WallPoint { wall: piece.wall, at, normal: piece.normal },
                cell: piece.cell,
                length: in_integral * length / grid.dx,
                length_in_check: in_check * length / grid.dx,
            }));
        };
        let Some(load) = rough else {
            add(piece.line, GAUSS_4, 1.0, 0.0);
            continue;
        };
        task.check()?;
        let parts = quadrature::refine(piece.line, load, quadrature::budget(rough_count, load));
        for part in parts.smooth {
            add(part, GAUSS_4, 1.0, 0.0);
        }
        for part in parts.rough {
            add(part, GAUSS_4, 1.0, 1.0);
            add(part, GAUSS_2, 0.0, -1.0);
        }
    }
    Ok(samples)
}

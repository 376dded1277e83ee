//! What a picture needs beside the nodes, so that it agrees with the peak: the fitted stress where the nodes miss most.

use std::collections::{BTreeSet, HashSet};
use std::sync::OnceLock;

use super::extremes::PeakStress;
use super::snapshot::Snapshot;
use crate::analysis::wall_stress::WallStress;
use crate::geometry::{Rectangle, Vector, vector};
use crate::stress::PointValues;

/// On a curve with a larger radius than this, in cells, the nodes come within a few per cent of the wall's stress.
const WIDE_CURVE: f64 = 30.0;
/// A place is drawn finely if it could reach this share of the peak, and as long as this many fits suffice.
const LEAST_SHARE: f64 = 0.6;
const MOST_FITS: usize = 8;
/// The cells within this distance of such a place are divided into this many squares a side.
const REACH: isize = 2;
const DIVISIONS: isize = 3;

#[derive(Debug)]
pub(crate) struct HotSpots {
    pub peak: PeakStress,
    /// `None` at a singular place.
    pub at_the_peak: Option<PointValues>,
    squares: OnceLock<Vec<(Rectangle, PointValues)>>,
}

impl HotSpots {
    pub(super) fn new(peak: PeakStress, at_the_peak: Option<PointValues>) -> Self {
        Self { peak, at_the_peak, squares: OnceLock::new() }
    }

    /// Parts of cells, each with the values in its middle or on its wall.
    pub fn squares(&self, snapshot: &Snapshot) -> &[(Rectangle, PointValues)] {
        self.squares.get_or_init(|| {
            let grid = snapshot.fields.grid;
            let places = snapshot.wall_stress.iter().flat_map(|fits| self.places(snapshot, fits));
            let disc = || {
                (-REACH..=REACH)
                    .flat_map(|j| (-REACH..=REACH).map(move |i| [i, j]))
                    .filter(|[i, j]| i * i + j * j <= REACH * REACH + 1)
            };
            let cells_round = |at: Vector| {
                let cell = grid.in_cells(at).round().as_isizevec2();
                disc().map(move |[i, j]| [cell.x + i, cell.y + j])
            };
            let cells: BTreeSet<[isize; 2]> = places.flat_map(cells_round).collect();
            let size = grid.dx / DIVISIONS as f64;
            let squares = cells.into_iter().flat_map(|[i, j]| {
                let corner = grid.point(vector(i as f64, j as f64) - 0.5);
                let offsets = (0..DIVISIONS * DIVISIONS)
                    .map(|index| vector((index % DIVISIONS) as f64, (index / DIVISIONS) as f64));
                offsets.map(move |offset| Rectangle { origin: corner + size * offset, size: Vector::splat(size) })
            });
            let in_the_body = squares.filter(|square| snapshot.problem.region.is_within(0.7 * size, square.centre()));
            in_the_body
                .map(|square| {
                    (square, snapshot.read_in(snapshot.fields.phase_at(square.centre()), square.centre()).values)
                })
                .collect()
        })
    }

    /// The highest among the tight curves and the narrow loads.
    fn places(&self, snapshot: &Snapshot, fits: &WallStress) -> Vec<Vector> {
        let problem = &snapshot.problem;
        let spacing = problem.grid.dx;
        let seen = |at: Vector| problem.material.von_mises(snapshot.of_nodes(snapshot.fields.phase_at(at), at));
        let facets = fits.body.pieces.iter().flat_map(|piece| piece.outline.walls());
        let on_curves = facets.filter_map(|(_, facet)| {
            let radius = facet.concave_radius().filter(|radius| *radius < WIDE_CURVE * spacing)?;
            let at = fits.body.in_the_frame(facet.line.middle());
            Some((at, (1.0 + spacing / radius) * seen(at)))
        });
        let under_loads = problem.narrow_loads().iter().map(|load| (load.at, seen(load.at) + load.hidden_stress));
        let mut places: Vec<_> =
            on_curves.chain(under_loads).filter(|(_, most)| *most > LEAST_SHARE * self.peak.von_mises).collect();
        places.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut patches = HashSet::new();
        let is_affordable = |at: &Vector| {
            patches.insert(fits.patch_index(*at));
            patches.len() <= MOST_FITS
        };
        places.into_iter().map(|(at, _)| at).take_while(is_affordable).collect()
    }
}

//! The sponge behind an absorbing side: a hidden layer in which the populations are damped a little in each step.
//!
//! The dashpot at its far end would reflect a wave that meets it at a slant. The sponge leaves little of that wave.

use std::ops::Range;

use super::longest_wave::longest_wave;
use super::populations::WaveBuffers;
use crate::error::{Error, Result};
use crate::geometry::{Axis, Rectangle, Side, Vector};
use crate::scenario::Scenario;
use crate::scenario::limits::MAX_NODES_PER_SIDE;
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::{Fields, MotionFields};
use crate::solver::lattice::grid::{Grid, SolidMask};
use crate::solver::lattice::rows::{RowBuffer, RowLayout};

/// By default the sponge is this share of the body's longer side thick, but at least this many cells.
/// Long waves make it thicker.
const USUAL_SHARE: f64 = 0.25;
const LEAST_CELLS: f64 = 40.0;
/// In each step a population is multiplied by exp(−STRENGTH C d²/W), at the share d of a layer of W cells.
const STRENGTH: f64 = 6.0;

#[derive(Debug)]
pub(super) struct Sponge {
    /// The lattice of the user's body.
    grid: Grid,
    solid: SolidMask,
    /// The columns and the rows of the larger body that are the user's.
    visible: [Range<usize>; 2],
    /// The damping factor of a node is that of its column times that of its row, on the lattice.
    factors: [Vec<f64>; 2],
}

impl Scenario {
    /// In cells.
    pub(crate) fn sponge_cells(&self) -> usize {
        let given = self.waves.and_then(|waves| waves.sponge).map(|thickness| thickness / self.spacing());
        given.unwrap_or_else(|| self.usual_sponge_cells()).round().min(MAX_NODES_PER_SIDE as f64) as usize
    }

    pub(crate) fn usual_sponge_cells(&self) -> f64 {
        let body = self.rectangle().longer_side() / self.spacing();
        let room = ((MAX_NODES_PER_SIDE as f64 - body) / 2.0).floor();
        (self.usual_sponge() / self.spacing()).min(room).max(LEAST_CELLS)
    }

    /// Thick enough for the longest wave.
    fn usual_sponge(&self) -> f64 {
        longest_wave(self).min(self.sponge_without_echo()).max(USUAL_SHARE * self.rectangle().longer_side())
    }

    /// No wave crosses this thickness and returns before the run ends.
    pub(crate) fn sponge_without_echo(&self) -> f64 {
        self.material.speeds().p * self.duration() / 2.0
    }

    /// The area with the sponge, over that of the body.
    pub(crate) fn growth_by_the_sponge(&self) -> f64 {
        let mut size = self.rectangle().size;
        for side in self.absorbing_sides() {
            size[side.axis()] += self.waves.and_then(|waves| waves.sponge).unwrap_or_else(|| self.usual_sponge());
        }
        size.element_product() / self.rectangle().area()
    }
}

/// The cells that are added before and after the body, along an axis.
fn added_cells(scenario: &Scenario, axis: Axis) -> [usize; 2] {
    let cells = scenario.sponge_cells();
    Side::ends_of(axis).map(|end| if scenario.absorbing_sides().any(|side| side == end) { cells } else { 0 })
}

/// The scenario with its sponge. The walls that meet an absorbing side run on through it.
pub(super) fn enlarged(body: &DiscreteBody) -> Result<Scenario> {
    let added = Axis::BOTH.map(|axis| added_cells(&body.scenario, axis));
    let shape = Axis::BOTH.map(|axis| body.grid.shape()[axis] + added[axis][0] + added[axis][1]);
    if shape.iter().any(|nodes| *nodes > MAX_NODES_PER_SIDE) {
        let problem = "with its sponge, the lattice has over 4096 nodes a side. Lower the resolution, or make waves.sponge thinner";
        return Err(Error::at_key("lattice.resolution", problem));
    }
    let [before, after] = [0, 1].map(|end| body.grid.dx * Vector::from(added.map(|cells| cells[end] as f64)));
    let frame = body.region.frame;
    let mut scenario = body.scenario.with_forces_as_tractions(&body.region).with_resolution(shape[0]);
    scenario.domain.rectangle = Some(Rectangle::spanning(frame.origin - before, frame.upper_right() + after));
    Ok(scenario)
}

impl Sponge {
    /// `larger` is the [`enlarged`] `body`.
    pub fn new(body: &DiscreteBody, larger: &DiscreteBody, courant: f64) -> Self {
        let cells = body.scenario.sponge_cells().max(1) as f64;
        let visible = Axis::BOTH.map(|axis| {
            let [before, _] = added_cells(&body.scenario, axis);
            before..before + body.grid.shape()[axis]
        });
        let factors = Axis::BOTH.map(|axis| {
            let factor = |place: usize| {
                let centre = place as f64 - larger.margin()[axis] as f64 + 0.5;
                let depth = (visible[axis].start as f64 - centre).max(centre - visible[axis].end as f64).max(0.0);
                (-STRENGTH * courant * (depth / cells).powi(2) / cells).exp()
            };
            (0..larger.lattice_shape()[axis]).map(factor).collect()
        });
        Self { grid: body.grid, solid: body.solid.clone(), visible, factors }
    }

    pub fn hides(&self, i: usize, j: usize) -> bool {
        !(self.visible[0].contains(&i) && self.visible[1].contains(&j))
    }

    /// The column and the row in the larger body of a node of the user's.
    pub fn place_of(&self, node: usize) -> [usize; 2] {
        [self.visible[0].start + node % self.grid.nx, self.visible[1].start + node / self.grid.nx]
    }

    /// The part of the fields that lies in the user's body.
    pub fn cropped(&self, fields: &Fields) -> Fields {
        let crop = |plane: &Vec<f64>| {
            let value = |node: usize| {
                let [i, j] = self.place_of(node);
                if self.solid.as_ref().is_none_or(|solid| solid[node]) { plane[j * fields.grid.nx + i] } else { 0.0 }
            };
            (0..self.grid.nodes()).map(value).collect()
        };
        let moving =
            fields.moving.as_ref().map(|moving| MotionFields { planes: moving.planes.each_ref().map(crop), ..*moving });
        Fields { moving, ..Fields::new(self.grid, fields.planes.each_ref().map(crop), self.solid.clone()) }
    }
}

/// The factors of a sponge, stored like the populations of a row.
pub(super) struct RowDamping<'a> {
    of_columns: RowBuffer,
    of_rows: &'a [f64],
}

impl<'a> RowDamping<'a> {
    pub fn new(sponge: &'a Sponge, layout: &RowLayout) -> Self {
        let mut of_columns = layout.row(5);
        bytemuck::cast_slice_mut::<_, f64>(&mut of_columns).fill(1.0);
        for (x, factor) in sponge.factors[0].iter().enumerate() {
            layout.set(&mut of_columns, x, [*factor; 5]);
        }
        Self { of_columns, of_rows: &sponge.factors[1] }
    }

    pub fn apply(&self, buffers: &mut WaveBuffers, y: usize) {
        let of_columns: &[f64] = bytemuck::cast_slice(&self.of_columns);
        let of_row = self.of_rows[y];
        for buffer in [&mut buffers.row.east, &mut buffers.row.west, &mut *buffers.north, &mut *buffers.south] {
            for (f, of_column) in bytemuck::cast_slice_mut::<_, f64>(buffer).iter_mut().zip(of_columns) {
                *f *= of_column * of_row;
            }
        }
    }
}

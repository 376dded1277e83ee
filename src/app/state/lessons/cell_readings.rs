//! The readings of a unit cell.

use super::static_readings::{LessonReading, number, run, share};
use crate::analysis::cell::{CellConstant, MixtureBounds};
use crate::app::state::State;

fn constant(state: &State, constant: CellConstant) -> Option<f64> {
    Some(constant.of(run(state)?.snapshot.problem.cell()?.stiffness))
}

fn bounds(state: &State) -> Option<MixtureBounds> {
    run(state)?.bounds
}

pub(super) const CELL: &[LessonReading] = &[
    number("cell_young", "The effective modulus", |state| constant(state, CellConstant::YoungX)),
    number("cell_nu", "The effective Poisson's ratio", |state| constant(state, CellConstant::NuXY)),
    number("reuss", "Reuss's bound", |state| Some(bounds(state)?.on(CellConstant::YoungX)?[0])),
    number("voigt", "Voigt's bound", |state| Some(bounds(state)?.on(CellConstant::YoungX)?[1])),
    share("solid_fraction", "The solid share of the cell", |state| Some(bounds(state)?.solid_fraction)),
];

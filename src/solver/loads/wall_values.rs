//! What each wall prescribes, in the scenario's units: along each axis, a displacement or a traction.

use super::elasticity::{Elasticity, compile, compile_rates};
use super::sample::finite;
use crate::error::Result;
use crate::geometry::{Region, Vector, WallPoint};
use crate::key::ContourKey;
use crate::key::WallKey;
use crate::notice::Notice;
use crate::scenario::CutEdges;
use crate::scenario::formula::{Formula, Program};
use crate::scenario::{Material, Scenario, Wall};
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields::FieldSizes;
use crate::stress::PointValues;

/// A wall meets the exact solution if it is this close to it, relative to the solution's size.
const MET: f64 = 1e-4;

#[derive(Debug)]
pub(crate) struct WallValues {
    walls: Vec<(WallKey, Prescription)>,
    exact: Option<Program<5>>,
}

#[derive(Debug)]
enum Prescription {
    Constant(Vector),
    Formulas(Program<2>),
    /// With the pressure as its first value.
    Pressure(Program<2>),
    ExactDisplacement,
    ExactTraction,
    CutEdge(CutEdges),
}

/// The notice for a wall that [`WallValues::unmet`] has found.
pub(crate) fn contradiction(key: WallKey) -> Notice {
    let text =
        format!("The exact solution does not meet the condition of {key}, so the errors compare with another problem.");
    Notice::about(key, text)
}

impl WallValues {
    pub fn of(scenario: &Scenario, region: &Region) -> Self {
        let lengths = region.wall_lengths(scenario.walls().count());
        let prescription = |wall: &Wall, length: f64| match wall.clamped() {
            Wall::Fixed
            | Wall::Free
            | Wall::Roller
            | Wall::Symmetry
            | Wall::Pin
            | Wall::SlidingPin
            | Wall::Absorbing
            | Wall::HalfDisplacement(..) => Prescription::Constant(Vector::ZERO),
            Wall::Displacement(formulas) | Wall::Traction(formulas) | Wall::Mixed { formulas, .. } => {
                Prescription::Formulas(compile(&formulas, scenario))
            }
            Wall::Pressure(pressure) => Prescription::Pressure(compile(&[pressure, Formula::default()], scenario)),
            Wall::Force(total) => Prescription::Constant(total / (length * scenario.material.thickness)),
            Wall::ExactDisplacement => Prescription::ExactDisplacement,
            Wall::ExactTraction => Prescription::ExactTraction,
        };
        let of_cut_edge = |key: WallKey| {
            let edges = scenario.cut_edges.as_ref()?;
            edges.sides.iter().any(|side| key == WallKey::Side(*side)).then(|| Prescription::CutEdge(edges.clone()))
        };
        let walls = scenario
            .walls()
            .zip(lengths)
            .map(|((key, wall), length)| (key, of_cut_edge(key).unwrap_or_else(|| prescription(wall, length))));
        Self { walls: walls.collect(), exact: Elasticity::new(scenario).exact() }
    }

    /// Within a region of another material, which has its own exact stress.
    pub fn in_material(scenario: &Scenario, region: &Region, material: &Material) -> Self {
        Self { exact: Elasticity::in_material(scenario, material).exact(), ..Self::of(scenario, region) }
    }

    /// A bond prescribes nothing by itself: its values come from its other side.
    pub(in crate::solver) fn of_body(body: &DiscreteBody) -> Self {
        let mut values = Self::in_material(&body.scenario, &body.region, &body.material);
        let of_bond = |_| (WallKey::Rim(ContourKey::Region(0)), Prescription::Constant(Vector::ZERO));
        values.walls.extend(body.bonds.iter().map(of_bond));
        values
    }

    /// The velocities of the walls, along the axes that they hold.
    pub(crate) fn rates_of(scenario: &Scenario) -> Self {
        let prescription = |wall: &Wall| match wall.clamped() {
            Wall::Displacement(formulas) | Wall::Mixed { formulas, .. } => {
                Prescription::Formulas(compile_rates(&formulas, scenario))
            }
            Wall::ExactDisplacement => Prescription::ExactDisplacement,
            _ => Prescription::Constant(Vector::ZERO),
        };
        let walls = scenario.walls().map(|(key, wall)| (key, prescription(wall)));
        Self { walls: walls.collect(), exact: Elasticity::new(scenario).exact_rates() }
    }

    /// The formulas of a wall that has any.
    pub(crate) fn formulas(&self, wall: usize) -> Option<&Program<2>> {
        match &self.walls.get(wall)?.1 {
            Prescription::Formulas(program) | Prescription::Pressure(program) => Some(program),
            _ => None,
        }
    }

    pub fn at(&self, points: &[WallPoint]) -> Result<Vec<Vector>> {
        self.at_time(0.0, points)
    }

    pub fn at_time(&self, time: f64, points: &[WallPoint]) -> Result<Vec<Vector>> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_key(|index| points[*index].wall);
        let mut values = vec![Vector::ZERO; points.len()];
        for group in order.chunk_by(|a, b| points[*a].wall == points[*b].wall) {
            let (key, prescription) = &self.walls[points[group[0]].wall];
            let key = key.to_string();
            let on_wall: Vec<WallPoint> = group.iter().map(|index| points[*index]).collect();
            for (index, value) in group.iter().zip(self.on_one_wall(prescription, time, &on_wall)) {
                let checked = |part: f64| finite(part, (&key, "the wall's value"), || points[*index].at);
                values[*index] = Vector::new(checked(value.x)?, checked(value.y)?);
            }
        }
        Ok(values)
    }

    /// The first wall where a `given` value contradicts the exact solution: its displacement along the axes that are
    /// held, or its traction along the others.
    pub(crate) fn unmet(
        &self,
        time: f64,
        given: &[(WallPoint, [bool; 2], Vector)],
        scale: FieldSizes,
    ) -> Option<WallKey> {
        let places: Vec<Vector> = given.iter().map(|(point, ..)| point.at).collect();
        let exact = self.exact.as_ref()?.at_time(time).at_points(&places).into_iter().map(PointValues::from);
        let misses = |((point, holds, value), exact): &(&(WallPoint, [bool; 2], Vector), PointValues)| {
            let as_displacement = (*value - exact.u) / scale.u;
            let as_traction = (*value - exact.stress.traction(point.normal)) / scale.stress;
            Vector::select((*holds).into(), as_displacement, as_traction).abs().max_element() > MET
        };
        given.iter().zip(exact).find(misses).map(|((point, ..), _)| self.walls[point.wall].0)
    }

    fn on_one_wall(&self, prescription: &Prescription, time: f64, points: &[WallPoint]) -> Vec<Vector> {
        let places: Vec<Vector> = points.iter().map(|point| point.at).collect();
        let exact =
            || self.exact.iter().flat_map(|exact| exact.at_time(time).at_points(&places)).map(PointValues::from);
        match prescription {
            Prescription::Constant(value) => vec![*value; points.len()],
            Prescription::CutEdge(edges) => places.iter().map(|at| (edges.displacement)(*at)).collect(),
            Prescription::Formulas(program) => {
                program.at_time(time).at_points(&places).into_iter().map(Vector::from).collect()
            }
            Prescription::Pressure(program) => {
                let pressures = program.at_time(time).at_points(&places).into_iter();
                pressures.zip(points).map(|([pressure, _], point)| -pressure * point.normal).collect()
            }
            Prescription::ExactDisplacement => exact().map(|values| values.u).collect(),
            Prescription::ExactTraction => {
                exact().zip(points).map(|(values, point)| values.stress.traction(point.normal)).collect()
            }
        }
    }
}

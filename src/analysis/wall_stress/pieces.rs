//! What all the fits of one steady state share: its pieces of one material, with their true walls and loads.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use crate::geometry::{Facet, Rectangle, Region, Segment, Vector, WallPoint};
use crate::scenario::formula::Program;
use crate::scenario::{Force, Material, Scenario, Wall};
use crate::solver::loads::elasticity::Elasticity;
use crate::solver::loads::jumps::{self, Jump, JumpChord};
use crate::solver::loads::temperature;
use crate::solver::{DiscreteBody, Fields, NarrowLoad, Problem, Reactions, WallValues};

/// A wall that turns by less than this at a joint runs smoothly on, in radians.
const SMOOTH: f64 = 1e-3;
/// Two lines meet at right angles if they miss that by less than this, in radians.
pub(crate) const SQUARE: f64 = 0.02;
/// Within this many cells, a jump of the temperature runs along a wall, and so is not in the body.
pub(super) const ALONG_A_WALL: f64 = 0.01;
/// The jumps of the temperature are followed this many cells beyond the body, so that they do not end at its walls.
const BEYOND_THE_BODY: f64 = 4.3;

/// A steady state with walls, as a problem of the continuum.
#[derive(Debug)]
pub(crate) struct SteadyBody {
    pub problem: Arc<Problem>,
    pub fields: Arc<Fields>,
    pub reactions: Reactions,
    /// The scenario, with the reactions of its pins as loads.
    pub loaded: Scenario,
    pub pieces: Vec<Piece>,
    pub(super) phases: Vec<Phase>,
    /// The temperature is its first value. `None` without heat.
    temperature: Option<Program<2>>,
    /// Each with the total of its whole Gaussian, of which only a part may lie in the body.
    pub(super) forces: Vec<Force>,
    /// The spikes in formulas that no fit can follow. One between two jumps is none of these.
    pub spikes: Vec<NarrowLoad>,
}

/// A material, with the loads as they are in it.
#[derive(Debug)]
pub(super) struct Phase {
    pub material: Material,
    pub walls: WallValues,
    /// Per area, with the force −2Kα ∇T that stands for the heat.
    pub load: Program<2>,
}

/// The body, or one of its subdomains.
#[derive(Debug)]
pub(crate) struct Piece {
    /// Its place among the [homogeneous parts](DiscreteBody::homogeneous_parts).
    number: usize,
    pub phase: usize,
    /// Its walls and bonds in few facets, which stand for [true curves](Facet::on_curve).
    pub outline: Region,
    pub breaks: Vec<Break>,
    /// Of the temperature.
    pub jumps: Vec<JumpChord>,
}

/// A point of a wall at which the solution is not smooth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Break {
    pub at: Vector,
    pub kind: BreakKind,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum BreakKind {
    /// An inner corner, or the end of a support or a bond. The stress there can grow as a power of the distance.
    Sharp,
    /// One load ends on a straight wall, and another begins.
    EndOfLoad,
    /// An outer corner that is not clamped, or one on a line of symmetry.
    Mild,
    /// The end of an arc with this radius.
    Tangent(f64),
    /// A formula of the wall jumps.
    Load(Jump, WallPoint),
    /// A jump of the temperature crosses the wall.
    Heat(JumpChord, WallPoint),
}

impl SteadyBody {
    pub fn new(problem: Arc<Problem>, fields: Arc<Fields>, reactions: Reactions) -> Self {
        let scenario = &problem.scenario;
        let reactions = reactions.on_lines_of_action(&problem);
        let loaded = scenario.with_pins_as_forces(reactions.of_pins(scenario));
        let materials = problem.phases.as_ref().map_or(vec![problem.material], |phases| phases.materials.clone());
        let temperature = scenario.is_heated().then(|| temperature::program(&problem));
        let jumps = temperature.as_ref().filter(|_| scenario.temperature.can_jump()).map_or(Vec::new(), |formula| {
            let margin = Vector::from(problem.grid.periodic.map(|periodic| f64::from(!periodic)));
            let reach = problem.region.frame.size / 2.0 + BEYOND_THE_BODY * problem.grid.dx * margin;
            jumps::lines_in(Rectangle::centred(problem.region.frame.centre(), reach), problem.grid.dx, formula)
        });
        let phase = |material: &Material| Phase {
            material: *material,
            walls: WallValues::in_material(&loaded, &problem.region, material),
            load: Elasticity::in_material(scenario, material).load_with_heat(scenario, material),
        };
        let phases: Vec<Phase> = materials.iter().map(phase).collect();
        let piece = |(number, part): (usize, &DiscreteBody)| {
            let outline = part.region.with_long_facets(part.grid.dx);
            let jumps = jumps_within(part, &jumps, &problem);
            let of_formulas = jumps_of_loads(&outline, &WallValues::of(&part.scenario, &problem.region));
            let breaks = [corners_of(&outline, part), of_formulas, crossings_of(&jumps, part)].concat();
            let phase = materials.iter().position(|material| *material == part.material).unwrap_or(0);
            Piece { number, phase, outline, breaks, jumps }
        };
        let is_between_jumps = |at: Vector| jumps.iter().any(|jump| jump.line.distance(at) < problem.grid.dx);
        let spikes = problem.narrow_loads().iter().filter(|load| load.is_spike && !is_between_jumps(load.at));
        Self {
            spikes: spikes.cloned().collect(),
            pieces: problem.homogeneous_parts().enumerate().map(piece).collect(),
            phases,
            forces: scenario.forces.iter().map(|force| force.as_whole_gaussian(&problem.region)).collect(),
            temperature,
            loaded,
            problem,
            fields,
            reactions,
        }
    }

    /// The piece as the solver has it.
    pub fn part(&self, piece: &Piece) -> &DiscreteBody {
        self.problem.subdomains.get(piece.number).map_or(&self.problem, |subdomain| subdomain)
    }

    pub(super) fn temperature_at(&self, point: Vector) -> f64 {
        self.temperature.as_ref().map_or(0.0, |formula| formula.at_points(&[self.in_the_frame(point)])[0][0])
    }

    pub fn wall_values(&self, phase: usize) -> &WallValues {
        &self.phases[phase].walls
    }

    /// What each wall prescribes, and the temperature, are given within the frame.
    pub fn in_the_frame(&self, point: Vector) -> Vector {
        self.problem.region.frame.wrapped_if_outside(point, self.problem.grid.periodic)
    }

    /// The offsets that take an area to each of its periodic images that meets a rectangle.
    pub(super) fn images(&self, area: Rectangle, target: Rectangle) -> impl Iterator<Item = Vector> + use<> {
        let period = self.problem.region.frame.size;
        let periodic = self.problem.grid.periodic.into();
        let first = Vector::select(periodic, ((target.origin - area.upper_right()) / period).ceil(), Vector::ZERO);
        let last = Vector::select(periodic, ((target.upper_right() - area.origin) / period).floor(), Vector::ZERO);
        let steps = move |axis: usize| (first[axis] as i32..=last[axis] as i32).map(f64::from);
        let offsets = steps(1).flat_map(move |j| steps(0).map(move |i| Vector::new(i, j) * period));
        offsets.filter(move |offset| area.moved(*offset).overlap(&target).is_some())
    }
}

/// Where a wall turns, changes its condition, or begins to curve.
fn corners_of(outline: &Region, part: &DiscreteBody) -> Vec<Break> {
    let conditions = part.conditions();
    let of_joint = |(before, after): (&Facet, &Facet)| {
        let walls = [before.wall?, after.wall?];
        let is_on_a_bond = walls.iter().any(|wall| part.bond(*wall).is_some());
        let is_same_wall = walls[0] == walls[1] || (!is_on_a_bond && conditions[walls[0]] == conditions[walls[1]]);
        let turn = before.normals[1].angle_to(after.normals[0]);
        let is_clamped = walls.iter().any(|wall| conditions[*wall].holds(Vector::X) == [true; 2]);
        let is_held = walls.iter().any(|wall| conditions[*wall].holds(Vector::X).contains(&true));
        let is_mirrored = (turn - FRAC_PI_2).abs() < SQUARE && walls.iter().any(|wall| is_mirror(conditions[*wall]));
        let kind = if turn.abs() < SMOOTH && is_same_wall {
            let is_arc_end = before.is_straight() != after.is_straight();
            is_arc_end.then_some(BreakKind::Tangent(before.radius().min(after.radius())))?
        } else if turn.abs() < SMOOTH && !is_on_a_bond && !is_held {
            BreakKind::EndOfLoad
        } else if is_mirrored || (turn > FRAC_PI_2 / 2.0 && !is_on_a_bond && !is_clamped) {
            BreakKind::Mild
        } else {
            BreakKind::Sharp
        };
        Some(Break { at: after.line.from, kind })
    };
    outline.joints().filter_map(of_joint).collect()
}

fn is_mirror(wall: &Wall) -> bool {
    matches!(wall, Wall::Roller | Wall::Symmetry)
}

fn jumps_of_loads(outline: &Region, walls: &WallValues) -> Vec<Break> {
    let mut found = Vec::new();
    for (wall, facet) in outline.walls() {
        for jump in walls.formulas(wall).into_iter().flat_map(|formulas| jumps::along(facet.line, formulas)) {
            let (at, normal) = facet.on_curve(facet.line.share_at(jump.at));
            found.push(Break { at, kind: BreakKind::Load(jump, WallPoint { wall, at, normal }) });
        }
    }
    found
}

/// The jumps of the temperature in a piece and round it, without those that run along its walls.
fn jumps_within(part: &DiscreteBody, jumps: &[JumpChord], whole: &DiscreteBody) -> Vec<JumpChord> {
    let surroundings = part.region.frame.grown(BEYOND_THE_BODY * part.grid.dx);
    let runs_along_a_wall = |line: &Segment| {
        [line.from, line.to].into_iter().all(|end| {
            let is_beside = |wall: WallPoint| {
                wall.at.distance(end) < ALONG_A_WALL * part.grid.dx && line.normal().dot(wall.normal).abs() > 0.99
            };
            part.region.nearest_wall(end).is_some_and(is_beside)
        })
    };
    let offsets = whole.region.frame.images(whole.grid.periodic);
    let images =
        offsets.flat_map(|offset| jumps.iter().map(move |jump| JumpChord { line: jump.line.moved(offset), ..*jump }));
    images.filter(|jump| surroundings.contains(jump.line.middle()) && !runs_along_a_wall(&jump.line)).collect()
}

fn crossings_of(jumps: &[JumpChord], part: &DiscreteBody) -> Vec<Break> {
    let conditions = part.conditions();
    let mut found = Vec::new();
    for jump in jumps {
        for (number, _) in part.region.walls_near(jump.line.bounds()).filter(|(_, offset)| *offset == Vector::ZERO) {
            let facet = part.region.facets()[number];
            let Some((wall, at)) = facet.wall.zip(jump.line.crossing(&facet.line)) else { continue };
            let normal = facet.normal_at(at);
            let is_mirrored = is_mirror(conditions[wall]) && jump.line.normal().dot(normal).abs() < SQUARE;
            let kind =
                if is_mirrored { BreakKind::Mild } else { BreakKind::Heat(*jump, WallPoint { wall, at, normal }) };
            found.push(Break { at, kind });
        }
    }
    found
}

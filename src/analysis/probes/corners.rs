//! Corners at which the true stress is infinite.
//!
//! A corner of one material is a [wedge](super::wedge), and one where materials meet a [junction](super::junctions).

use std::f64::consts::PI;

use super::formula_jumps;
use super::junctions::{Junction, Sector};
use super::snapshot::Snapshot;
use super::wedge::{WEAKEST, Wedge, WedgeSupport};
use crate::geometry::{Axis, Facet, Ring, Vector, WallPoint};
use crate::number::round;
use crate::scenario::Material;
use crate::scenario::{Scenario, Wall};
use crate::solver::loads::elasticity::Elasticity;
use crate::solver::{FieldSizes, Problem, WallValues};
use crate::stress::PointValues;
use std::f64::consts::TAU;

/// The computed peak of a corner can lie this many cells from it.
const REACH: f64 = 3.0;
/// Stresses that differ by less than this share of the peak differ by round-off.
const UNIFORM: f64 = 1e-6;
/// A wall that turns by less than this, in radians, counts as straight.
const STRAIGHT: f64 = 1e-3;
/// The displacement jumps between two walls if their values differ by more than this fraction of the largest.
const DISPLACEMENT_JUMP: f64 = 1e-3;
/// A jump in a shear load, or in the temperature, can make the stress grow as ln r. Below this share of the peak, no
/// lattice would show it.
pub(super) const NOTICED_JUMP: f64 = 0.05;
/// Round-off can make an infinite value of a formula finite, but the value stays above this many times the peak.
const FAR_ABOVE_THE_PEAK: f64 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Singularity {
    pub at: Vector,
    /// λ. It is 1 where the stress grows only as ln r.
    pub exponent: f64,
    pub kind: SingularKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SingularKind {
    Corner,
    /// On a straight wall.
    EndOfCondition,
    Junction,
    Heat,
}

impl SingularKind {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Corner => "the sharp corner",
            Self::EndOfCondition => "the end of a load or a support",
            Self::Junction => "a bond's end or corner",
            Self::Heat => "the end or corner of a jump in temperature",
        }
    }
}

/// Whether a point is so near the corner that, with this spacing, its stress comes from the singularity.
pub(crate) fn is_beside(corner: &Singularity, point: Vector, spacing: f64) -> bool {
    corner.at.distance(point) <= REACH * spacing
}

/// One of the two walls at a corner.
#[derive(Clone, Copy)]
pub(super) struct WedgeFace {
    pub normal: Vector,
    pub holds: [bool; 2],
    /// The displacement along the axes that are held, and the traction along the others.
    pub value: Vector,
}

impl WedgeFace {
    /// Whether the two walls are held at different displacements.
    fn jumps_to(&self, other: &Self, largest: FieldSizes) -> bool {
        let jump = other.value - self.value;
        let has_jump =
            |axis: Axis| self.holds[axis] && other.holds[axis] && jump[axis].abs() > DISPLACEMENT_JUMP * largest.u;
        Axis::BOTH.into_iter().any(has_jump)
    }
}

/// A corner of a subdomain, with a bond on one side or on both. Each pair has the side before the corner first.
struct BondedCorner {
    at: Vector,
    normals: [Vector; 2],
    faces: [Option<WedgeFace>; 2],
    material: Material,
}

/// Every place with an infinite stress, the strongest first. `largest` holds the largest displacement and the largest
/// stress of the nodes. Jumps are measured against them.
pub(crate) fn singularities(snapshot: &Snapshot, largest: FieldSizes) -> Vec<Singularity> {
    let problem = &snapshot.problem;
    if !problem.scenario.has_walls() {
        return Vec::new();
    }
    let scenario = snapshot.steady_body().map_or(&problem.scenario, |body| &body.loaded);
    let mut found = at_corners(problem, scenario, largest);
    if let Some(body) = snapshot.steady_body() {
        found.extend(formula_jumps::singularities(body, largest));
        // A corner allows an infinite stress, but the loads may ask for none.
        found.retain(|place| !is_uniform_round(snapshot, place.at, largest));
    }
    if problem.converges_to_reference()
        && let Some(exact) = Elasticity::new(scenario).exact()
    {
        found.retain(|corner| {
            let stress = scenario.material.von_mises(PointValues::from(exact.at_points(&[corner.at])[0]));
            stress.is_nan() || stress > FAR_ABOVE_THE_PEAK * largest.stress
        });
    }
    found.sort_by(|a, b| a.exponent.total_cmp(&b.exponent));
    found
}

/// Whether all the nodes of each material near a place have the same stress.
fn is_uniform_round(snapshot: &Snapshot, at: Vector, largest: FieldSizes) -> bool {
    let fields = &snapshot.fields;
    let near = fields.nodes().around(fields.grid.in_cells(at), REACH);
    let agree = |a: usize, b: usize| {
        let difference = (fields.values(a).stress - fields.values(b).stress).components().length();
        fields.phase_of(a) != fields.phase_of(b) || difference <= UNIFORM * largest.stress
    };
    near.len() > 1 && near.iter().all(|(a, _)| near.iter().all(|(b, _)| agree(*a, *b)))
}

/// `scenario` is that of the problem, with forces in the place of its pins.
fn at_corners(problem: &Problem, scenario: &Scenario, largest: FieldSizes) -> Vec<Singularity> {
    let walls: Vec<&Wall> = scenario.walls().map(|(_, wall)| wall).collect();
    let prescribed = WallValues::of(scenario, &problem.region);
    // A bond has no face.
    let face = |facet: &Facet, at: Vector, normal: Vector| {
        let wall = facet.wall.filter(|wall| *wall < walls.len())?;
        let value = prescribed.at(&[WallPoint { wall, at, normal }]).map_or(Vector::ZERO, |values| values[0]);
        Some(WedgeFace { normal, holds: walls[wall].holds(normal), value })
    };
    let is_corner = |(before, after): &(&Facet, &Facet)| {
        before.wall != after.wall || before.normals[1].distance(after.normals[0]) > STRAIGHT
    };
    let in_the_frame = |at: Vector| problem.region.frame.wrapped_if_outside(at, problem.grid.periodic);
    let mut found = Vec::new();
    let mut beside_bonds = Vec::new();
    for part in problem.homogeneous_parts() {
        let rings: Vec<_> = part.region.rings.iter().map(|ring| ring.smoothed(problem.grid.dx)).collect();
        for (before, after) in rings.iter().flat_map(Ring::joints).filter(is_corner) {
            let at = in_the_frame(after.line.from);
            let normals = [before.normals[1], after.normals[0]];
            match [face(before, in_the_frame(before.line.to), normals[0]), face(after, at, normals[1])] {
                [Some(before), Some(after)] => {
                    let exponent = exponent_between(&[before, after], part.material.planar_nu(), largest);
                    let is_straight = normals[0].distance(normals[1]) <= STRAIGHT;
                    let kind = if is_straight { SingularKind::EndOfCondition } else { SingularKind::Corner };
                    found.extend(exponent.map(|exponent| Singularity { at, exponent, kind }));
                }
                faces => beside_bonds.push(BondedCorner { at, normals, faces, material: part.material }),
            }
        }
    }
    found.extend(at_junctions(beside_bonds, problem, largest));
    found
}

pub(super) fn exponent_between([before, after]: &[WedgeFace; 2], nu: f64, largest: FieldSizes) -> Option<f64> {
    if before.jumps_to(after, largest) {
        return Some(0.0);
    }
    let turn = before.normal.angle_to(after.normal);
    let supports = [before, after].map(|face| WedgeSupport::of(face.holds, face.normal));
    let is_noticed = |shear: f64| shear.abs() > NOTICED_JUMP * largest.stress;
    let shear_on = |face: &WedgeFace| face.value.perp_dot(face.normal);
    match supports {
        [WedgeSupport::Free, WedgeSupport::Free] if turn.abs() < STRAIGHT => {
            return is_noticed(shear_on(after) - shear_on(before)).then_some(1.0);
        }
        // In its mirror image, the shear load has the other sign.
        [WedgeSupport::Free, WedgeSupport::Roller] | [WedgeSupport::Roller, WedgeSupport::Free]
            if (turn - PI / 2.0).abs() < STRAIGHT =>
        {
            let [on_before, on_after] = [before, after]
                .map(|face| Vector::select(face.holds.into(), Vector::ZERO, face.value).perp_dot(face.normal));
            return is_noticed(on_before + on_after).then_some(1.0);
        }
        _ => {}
    }
    Wedge { supports, angle: PI - turn, kappa: (3.0 - nu) / (1.0 + nu) }.singular_exponent()
}

fn at_junctions(mut corners: Vec<BondedCorner>, problem: &Problem, largest: FieldSizes) -> Vec<Singularity> {
    let frame = problem.region.frame;
    let mut found = Vec::new();
    // A pattern repeats the same few junctions.
    let mut known: Vec<(Junction, Option<f64>)> = Vec::new();
    while let Some(at) = corners.first().map(|corner| corner.at) {
        let is_here = |corner: &mut BondedCorner| {
            frame
                .images(problem.grid.periodic)
                .any(|offset| (corner.at + offset).distance(at) <= 100.0 * frame.tolerance())
        };
        let around = anticlockwise(corners.extract_if(.., is_here).collect());
        let walls = around[0].faces[1].zip(around[around.len() - 1].faces[0]);
        let junction = junction_of(&around, walls);
        if !known.iter().any(|(other, _)| *other == junction) {
            known.push((junction.clone(), junction.least_exponent()));
        }
        let least = known.iter().find(|(other, _)| *other == junction).and_then(|(_, exponent)| *exponent);
        let exponent = match least {
            _ if walls.is_some_and(|(first, last)| first.jumps_to(&last, largest)) => Some(0.0),
            Some(exponent) if exponent < WEAKEST => Some(exponent),
            _ => (problem.scenario.is_heated() && grows_under_heat(&around, &junction, least)).then_some(1.0),
        };
        found.extend(exponent.map(|exponent| Singularity { at, exponent, kind: SingularKind::Junction }));
    }
    found
}

/// From the corner whose first ray is a wall, if there is one.
fn anticlockwise(mut around: Vec<BondedCorner>) -> Vec<BondedCorner> {
    let start = around.iter().find(|corner| corner.faces[1].is_some()).unwrap_or(&around[0]).normals[1];
    let angle = |corner: &BondedCorner| (start.angle_to(corner.normals[1]) + STRAIGHT).rem_euclid(TAU);
    around.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    around
}

fn junction_of(around: &[BondedCorner], walls: Option<(WedgeFace, WedgeFace)>) -> Junction {
    let sector = |BondedCorner { normals: [before, after], material, .. }: &BondedCorner| Sector {
        angle: round(PI - before.angle_to(*after), 9),
        young: material.planar_young(),
        nu: material.planar_nu(),
    };
    let supports = walls.map(|(first, last)| [first, last].map(|face| WedgeSupport::of(face.holds, face.normal)));
    Junction { sectors: around.iter().map(sector).collect(), supports }
}

/// Materials that expand unequally make the stress grow as ln r even where the `least` exponent is about 1. Exceptions
/// are a straight bond, a bond at right angles to a line of symmetry, and a free edge without any such exponent.
fn grows_under_heat(around: &[BondedCorner], junction: &Junction, least: Option<f64>) -> bool {
    let expansion = around[0].material.planar_expansion();
    let has_angles = |angle: f64| junction.sectors.iter().all(|sector| (sector.angle - angle).abs() < 10.0 * STRAIGHT);
    around.iter().any(|corner| corner.material.planar_expansion() != expansion)
        && match junction.supports {
            None => !has_angles(PI),
            Some([WedgeSupport::Roller, WedgeSupport::Roller]) => !has_angles(PI / 2.0),
            Some([WedgeSupport::Free, WedgeSupport::Free]) => least.is_some(),
            Some(_) => true,
        }
}

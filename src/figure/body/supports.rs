//! The body's walls with their supports and loads, its periodic sides, and its forces.

use super::symbols::{self, BREAK, SymbolPlacement};
use crate::figure::render::colour::Ink;
use crate::figure::{Label, Series, Stroke};
use crate::geometry::{Axis, Facet, Region, Side, Vector, WallPoint};
use crate::number::typeset;
use crate::scenario::{Dimension, Scenario, Wall};
use crate::solver::WallValues;

/// An arrow shorter than this share of the longest on its wall is left out.
const LEAST_ARROW: f64 = 0.15;
/// The longest arrow of a wall is at least this fraction of the longest of all, so that every load is visible.
const LEAST_WALL_ARROW: f64 = 0.6;

/// A force as large as the largest on a wall gets an arrow of this fraction of the body's length.
const USUAL_ARROW: f64 = 0.15;

pub(crate) fn symbol_size(scenario: &Scenario) -> f64 {
    0.045 * scenario.rectangle().longer_side()
}

/// The walls as lines.
fn curves(region: &Region) -> Vec<Vector> {
    /// A curve gets a point wherever it has turned by this much, as the cosine of 2°.
    const TURN: f64 = 0.9994;
    let mut points = Vec::new();
    for ring in &region.rings {
        for unbroken in
            ring.facets.chunk_by(|a, b| a.line.to.distance(b.line.from) < 0.1 * region.frame.size.min_element())
        {
            let mut last = unbroken[0];
            points.push(last.line.from);
            for facet in unbroken {
                let has_turned = last.normals[0].dot(facet.normals[0]) < TURN;
                if has_turned || facet.is_straight() || last.is_straight() {
                    points.push(facet.line.from);
                    last = *facet;
                }
            }
            points.extend([unbroken[unbroken.len() - 1].line.to, BREAK]);
        }
    }
    points.dedup();
    points
}

/// The walls with their symbols, and the loads as they are at a time.
pub(super) fn walls(scenario: &Scenario, region: &Region, time: f64) -> Vec<Series> {
    let kinds: Vec<&Wall> = scenario.walls().map(|(_, wall)| wall).collect();
    let placements = placements(region, symbol_size(scenario));
    let supports = placements.iter().flat_map(|(wall, placement)| support(kinds[*wall], placement));
    vec![
        Series::new(Ink::Muted, supports).weight(0.7),
        Series::new(Ink::Purple, arrows(Prescribed::Displacement, scenario, region, &kinds, &placements, time)),
        Series::new(Ink::Blue, arrows(Prescribed::Traction, scenario, region, &kinds, &placements, time)),
        Series::new(Ink::Muted, curves(region)).weight(1.1),
    ]
}

/// One triangle in the middle of each pin. It keeps its direction while its tip is `moved` with the body.
pub(super) fn pins(scenario: &Scenario, region: &Region, moved: impl Fn(Vector) -> Vector) -> Series {
    let kinds: Vec<&Wall> = scenario.walls().map(|(_, wall)| wall).collect();
    let placements = placements(region, symbol_size(scenario));
    let of_pins = placements.chunk_by(|a, b| a.0 == b.0).filter(|on_wall| kinds[on_wall[0].0].is_pin());
    let triangles = of_pins.flat_map(|on_wall| {
        let middle = middle_of(on_wall);
        SymbolPlacement { at: moved(middle.at), ..middle }.pin(*kinds[on_wall[0].0] == Wall::SlidingPin)
    });
    Series::new(Ink::Text, triangles).weight(0.8)
}

fn middle_of(on_wall: &[(usize, SymbolPlacement)]) -> SymbolPlacement {
    let [(_, before), (_, after)] = [on_wall[(on_wall.len() - 1) / 2], on_wall[on_wall.len() / 2]];
    SymbolPlacement { at: before.at.midpoint(after.at), ..before }
}

/// The size of each total force, beside its arrows.
pub(super) fn force_labels(scenario: &Scenario, region: &Region) -> Vec<Label> {
    const MOST: usize = 12;
    let kinds: Vec<&Wall> = scenario.walls().map(|(_, wall)| wall).collect();
    let placements = placements(region, symbol_size(scenario));
    let label = |on_wall: &[(usize, SymbolPlacement)]| {
        let Wall::Force(total) = kinds[on_wall[0].0] else { return None };
        let SymbolPlacement { at, normal, size, .. } = middle_of(on_wall);
        let text = scenario.material.units.after(typeset(total.length(), 4), Dimension::Force);
        let (out, anchor) = if Axis::nearest_to(normal) == Axis::Y {
            (0.8, [-0.25, 0.5])
        } else {
            (0.75, [0.5 - 0.45 * normal.x as f32, 1.6])
        };
        Some(Label { at: (at + out * size * normal).into(), text, ink: Ink::Blue, anchor })
    };
    placements.chunk_by(|a, b| a.0 == b.0).filter_map(label).take(MOST).collect()
}

fn support(wall: &Wall, placement: &SymbolPlacement) -> Vec<Vector> {
    let across = Axis::nearest_to(placement.normal);
    let holds = wall.holds(placement.normal);
    match (holds[across], holds[across.other()]) {
        _ if *wall == Wall::Symmetry => placement.chain_line(),
        _ if *wall == Wall::Absorbing => placement.dashpot(),
        (true, true) => placement.hatching(),
        (true, false) => placement.roller(),
        (false, true) => placement.knife_edge(),
        (false, false) => Vec::new(),
    }
}

/// What a wall prescribes.
#[derive(Clone, Copy, PartialEq)]
enum Prescribed {
    Traction,
    Displacement,
}

fn arrows(
    of: Prescribed,
    scenario: &Scenario,
    region: &Region,
    kinds: &[&Wall],
    placements: &[(usize, SymbolPlacement)],
    time: f64,
) -> Vec<Vector> {
    let points: Vec<_> = placements
        .iter()
        .map(|(wall, placement)| WallPoint { wall: *wall, at: placement.at, normal: placement.normal })
        .collect();
    let values = WallValues::of(scenario, region).at_time(time, &points).unwrap_or_default();
    let traction = |(point, value): (&WallPoint, Vector)| {
        let is_shown = kinds[point.wall].holds(point.normal).map(|holds| holds == (of == Prescribed::Displacement));
        Vector::select(is_shown.into(), value, Vector::ZERO)
    };
    let tractions: Vec<Vector> = points.iter().zip(values).map(traction).collect();
    let mut on_wall = vec![0.0; kinds.len()];
    for (point, traction) in points.iter().zip(&tractions) {
        on_wall[point.wall] = traction.length().max(on_wall[point.wall]);
    }
    let largest = on_wall.iter().copied().fold(0.0, f64::max);
    let mut arrows = Vec::new();
    for ((wall, placement), traction) in placements.iter().zip(tractions) {
        // An exact traction that should be zero is only round-off, and gets no arrow.
        if traction.length() > (LEAST_ARROW * on_wall[*wall]).max(1e-9 * largest) {
            arrows.extend(placement.load(traction / on_wall[*wall] * (on_wall[*wall] / largest).max(LEAST_WALL_ARROW)));
        }
    }
    arrows
}

/// Evenly spaced symbol positions, each with the index of its wall. Even the shortest wall gets one.
fn placements(region: &Region, size: f64) -> Vec<(usize, SymbolPlacement)> {
    let is_same_wall = |a: &Facet, b: &Facet| a.wall == b.wall && a.normals[1].dot(b.normals[0]) > 0.8;
    let mut placements = Vec::new();
    for run in region.rings.iter().flat_map(|ring| ring.facets.chunk_by(is_same_wall)) {
        let length: f64 = run.iter().map(|facet| facet.line.length()).sum();
        let width = length / (length / (0.8 * size)).round().max(1.0);
        let mut ahead = width / 2.0;
        let mut is_even = true;
        for facet in run {
            while ahead < facet.line.length() {
                let at = facet.line.point(ahead / facet.line.length());
                let placement = SymbolPlacement { at, normal: facet.normal_at(at), width, size, is_even };
                placements.extend(facet.wall.map(|wall| (wall, placement)));
                is_even = !is_even;
                ahead += width;
            }
            ahead -= facet.line.length();
        }
    }
    placements
}

/// Chevrons on each periodic side. If the body has walls, they go in the margin outside and the side is dashed. A cell
/// that `is_tiled` with its neighbours needs only the dashes.
pub(super) fn periodic_sides(scenario: &Scenario, region: &Region, is_tiled: bool) -> Vec<Series> {
    let size = symbol_size(scenario);
    let sides = Side::ALL.into_iter().filter(|side| region.periodic[side.axis()]).map(|side| side.line(&region.frame));
    let chevrons = |out: f64, size: f64| {
        let placements = sides.clone().map(|line| SymbolPlacement {
            at: line.middle(),
            normal: line.normal(),
            width: 0.0,
            size,
            is_even: true,
        });
        placements.flat_map(|placement| placement.periodic_chevrons(out)).collect::<Vec<_>>()
    };
    if is_tiled {
        let sides = sides.flat_map(|side| [side.from, side.to, BREAK]);
        return vec![Series::new(Ink::Text, sides).stroke(Stroke::Dashed).weight(0.7)];
    }
    if !scenario.has_walls() {
        let marks = |ink| Series::new(ink, chevrons(-0.45, 0.8 * size)).opacity(0.55);
        return vec![marks(Ink::White).weight(1.3), marks(Ink::Black).weight(0.5)];
    }
    let seams = region.facets().iter().filter(|facet| facet.wall.is_none());
    vec![
        Series::new(Ink::Muted, seams.flat_map(|seam| [seam.line.from, seam.line.to, BREAK]))
            .stroke(Stroke::Dashed)
            .weight(0.8),
        Series::new(Ink::Muted, chevrons(0.6, size)).weight(0.9),
    ]
}

/// The force that an arrow of unit length stands for. It depends on neither the lattice nor the other forces,
/// unless those are so far from the usual size that their arrows would be useless.
pub(crate) fn force_arrow_scale(scenario: &Scenario) -> f64 {
    let length = scenario.rectangle().longer_side();
    let largest = scenario.forces.iter().fold(0.0, |largest, force| force.total.length().max(largest));
    let by_stiffness = 0.008 * scenario.material.young * scenario.material.thickness;
    let usual = scenario.largest_wall_force().map_or(by_stiffness, |force| force / (USUAL_ARROW * length));
    if largest == 0.0 || (0.01..1.5).contains(&(largest / usual / length)) {
        usual
    } else {
        largest / (USUAL_ARROW * length)
    }
}

/// Each force as an arrow from the middle of its patch, with the patch's radius. `scale` is [`force_arrow_scale`].
pub(crate) fn forces(scenario: &Scenario, scale: f64) -> [Series; 3] {
    let head = 0.7 * symbol_size(scenario);
    let forces = || scenario.forces.iter();
    let arrows: Vec<_> =
        forces().flat_map(|force| symbols::arrow(force.at, force.at + force.total / scale, head)).collect();
    let rings = forces().flat_map(|force| symbols::circle(force.at, force.radius));
    [
        Series::new(Ink::Black, rings).weight(0.6).opacity(0.55),
        Series::new(Ink::White, arrows.clone()).weight(2.2).opacity(0.8),
        Series::new(Ink::Black, arrows).weight(1.1),
    ]
}

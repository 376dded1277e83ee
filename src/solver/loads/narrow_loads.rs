//! Finds loads that are narrower than a few cells.
//!
//! The lattice receives such a load's total, so the answer is right far from it (Saint-Venant's principle). But every
//! lattice spreads it over its own cells, so its nodes do not show what happens right under it.

use std::f64::consts::PI;

use super::elasticity::compile;
use super::forces::least_radius;
use super::rough_load::IntegratedLoad;
use super::wall_load::{Prescribed, WallLoad};
use crate::geometry::{Facet, Vector, vector};
use crate::key::MagnifyTarget;
use crate::key::{Key, WallKey};
use crate::notice::Notice;
use crate::number::{brief, brief_point};
use crate::remedy::Remedy;
use crate::scenario::{Scenario, Wall};
use crate::solver::ability::Ability;
use crate::solver::body::DiscreteBody;
use crate::solver::body::raster::{WallPiece, pieces_of};
use crate::solver::lattice::grid::{Grid, SolidNodes};

/// A lattice shows a load on a wall as its mean over about this many cells.
const AVERAGING_CELLS: f64 = 4.0;
/// A load is narrow if it differs from that mean by more than this share.
const NARROW_DEVIATION: f64 = 0.3;
/// A load per area is narrow if its peak is this many times what any node near it receives.
const SPIKE_RATIO: f64 = 2.0;
/// A force F on a small patch of the radius r in the body causes a stress of at most this times F/r.
const STRESS_OF_A_PATCH: f64 = 0.3;
/// A shear load raises the von Mises stress this many times as much as a pressure of its size.
const SHEAR_FACTOR: f64 = 3.0;

#[derive(Debug, Clone)]
pub(crate) struct NarrowLoad {
    pub key: Key,
    pub at: Vector,
    pub width: f64,
    /// Upper estimates of what the lattice misses right under the load.
    pub hidden_stress: f64,
    pub hidden_displacement: f64,
    /// It is a spike in the formula of the load per area, or of the temperature.
    pub is_spike: bool,
}

impl NarrowLoad {
    /// `force` is per unit of thickness.
    fn new(scenario: &Scenario, key: Key, at: Vector, width: f64, force: f64, hidden_stress: f64) -> Self {
        // Flamant's solution: the displacement grows as ln(1/r) towards a line load.
        let window = AVERAGING_CELLS * scenario.spacing();
        let hidden_displacement = 2.0 * force / (PI * scenario.material.planar_young()) * (window / width).ln_1p();
        Self { key, at, width, hidden_stress, hidden_displacement, is_spike: false }
    }

    /// The reaction of a pin, if the pin is too narrow for the lattice.
    pub fn of_pin(scenario: &Scenario, key: WallKey, reaction: Vector) -> Option<Self> {
        let line = scenario.line_of(key)?;
        let missed = 1.0 - line.length() / (AVERAGING_CELLS * scenario.spacing());
        let force = missed * reaction / scenario.material.thickness;
        let stress =
            (force.dot(line.normal()).abs() + SHEAR_FACTOR * force.perp_dot(line.normal()).abs()) / line.length();
        (missed > NARROW_DEVIATION)
            .then(|| Self::new(scenario, Key::new(key), line.middle(), line.length(), force.length(), stress))
    }

    pub fn distance(&self, point: Vector, body: &DiscreteBody) -> f64 {
        let images = body.region.frame.images(body.region.periodic);
        images.map(|offset| point.distance(self.at + offset)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a point is so close to this load that the lattice's values there are unreliable.
    pub fn affects(&self, point: Vector, body: &DiscreteBody) -> bool {
        self.distance(point, body) <= AVERAGING_CELLS * body.grid.dx
    }

    /// Its position, without the digits that are only quadrature error.
    fn place(&self) -> Vector {
        let last_digit = 10f64.powf((self.width / 10.0).log10().floor());
        (self.at / last_digit).round() * last_digit
    }

    pub fn notice(&self, body: &DiscreteBody) -> Notice {
        let cells = self.width / body.grid.dx;
        let size =
            if cells < 1.0 { "finer than a cell".to_owned() } else { format!("only {} cells wide", brief(cells, 2)) };
        let fact = format!("{} has a detail at {} that is {size}.", self.key, brief_point(self.place(), 4));
        if body.scenario.can(Ability::Reactions) && !self.is_spike {
            let text = format!("{fact} The nodes blur it, so the values close to it come from a local exact solution.");
            return Notice::about(&self.key, text).into_note();
        }
        let text = format!("{fact} The lattice cannot show the values close to it. Widen it, or raise the resolution.");
        Notice::about(&self.key, text)
    }
}

/// Adds the forces that are too narrow to the list `of_formulas`. Only the worst of that list gets a notice here: the
/// forces have one already.
pub(crate) fn with_forces(
    body: &DiscreteBody,
    mut of_formulas: Vec<NarrowLoad>,
    notices: &mut Vec<Notice>,
) -> Vec<NarrowLoad> {
    let worst = of_formulas.iter().max_by(|a, b| a.hidden_stress.total_cmp(&b.hidden_stress));
    let remedy = |load: &NarrowLoad| {
        body.scenario.can(Ability::Magnify).then_some(Remedy::Magnify(MagnifyTarget::At(load.place())))
    };
    notices.extend(worst.map(|load| load.notice(body).offering(remedy(load))));
    of_formulas.extend(of_forces(&body.scenario, body.grid));
    of_formulas
}

/// The forces that were widened to a cell.
fn of_forces(scenario: &Scenario, grid: Grid) -> Vec<NarrowLoad> {
    let widened = scenario.forces.iter().enumerate().filter(|(_, force)| force.radius < least_radius(grid));
    let narrow = widened.map(|(index, force)| {
        let size = force.total.length() / scenario.material.thickness;
        let stress = STRESS_OF_A_PATCH * size * (force.radius.recip() - least_radius(grid).recip());
        NarrowLoad::new(scenario, Key::new(format!("force[{}]", index + 1)), force.at, 2.0 * force.radius, size, stress)
    });
    narrow.collect()
}

/// The spikes of a load per area.
pub(crate) fn in_body(scenario: &Scenario, integrated: &IntegratedLoad, nodes: SolidNodes) -> Vec<NarrowLoad> {
    let mut spikes = Vec::new();
    for cell in &integrated.rough_cells {
        let near = nodes.around(nodes.grid.in_cells(cell.at), 2.5).into_iter();
        let received =
            near.map(|(node, _)| integrated.planes[0][node].hypot(integrated.planes[1][node])).fold(0.0, f64::max);
        if cell.load > SPIKE_RATIO * received {
            // A spike on the corner of four cells has a quarter of its force in each.
            let force = 4.0 * cell.force;
            let radius = (cell.force / (PI * cell.load)).sqrt();
            let stress = STRESS_OF_A_PATCH * force / (2.0 * radius);
            spikes.push(NarrowLoad {
                is_spike: true,
                ..NarrowLoad::new(scenario, Key::new("load"), cell.at, 2.0 * radius, force, stress)
            });
        }
    }
    spikes
}

/// The narrow tractions and displacements on the walls of a static problem.
pub(crate) fn on_all_walls(body: &DiscreteBody) -> Vec<NarrowLoad> {
    let scenario = &body.scenario;
    let lengths = body.region.wall_lengths(scenario.walls().count());
    let of_kind = |prescribed: Prescribed| {
        let load = |((_, wall), length): ((_, &Wall), &f64)| WallLoad {
            formulas: compile(&prescribed.formulas(wall, length * scenario.material.thickness), scenario),
            is_pressure: matches!(wall, Wall::Pressure(_)),
        };
        on_walls(body, prescribed, &scenario.walls().zip(&lengths).map(load).collect::<Vec<_>>())
    };
    [Prescribed::Traction, Prescribed::Displacement].into_iter().flat_map(of_kind).collect()
}

/// `loads` has one entry for each wall.
pub(crate) fn on_walls(body: &DiscreteBody, prescribed: Prescribed, loads: &[WallLoad]) -> Vec<NarrowLoad> {
    let DiscreteBody { scenario, region, grid, .. } = body;
    if scenario.exact.is_some() {
        return Vec::new();
    }
    let walls: Vec<_> = scenario.walls().collect();
    let lengths = region.wall_lengths(walls.len());
    let window = AVERAGING_CELLS * grid.dx;
    // A polynomial on a long wall is never narrow. The ends of a short support are singular corners.
    let may_be_narrow = |piece: &WallPiece| {
        let is_short = lengths[piece.wall] < window && !walls[piece.wall].1.is_support();
        (is_short && prescribed == Prescribed::Traction) || loads[piece.wall].is_rough_on(piece)
    };
    let mut found = Vec::new();
    for ring in &region.rings {
        let pieces_of_facet = |facet: &Facet| facet.wall.map(|wall| pieces_of(wall, facet.line, *grid));
        let pieces: Vec<WallPiece> = ring.facets.iter().filter_map(pieces_of_facet).flatten().collect();
        let suspects: Vec<bool> = pieces.iter().map(may_be_narrow).collect();
        if !suspects.contains(&true) {
            continue;
        }
        for NarrowDetail { wall, at, width, deviation } in
            WallLoadProfile::new(&pieces, loads).details(&suspects, window)
        {
            let key = Key::new(walls[wall].0);
            found.push(match prescribed {
                Prescribed::Traction => {
                    let stress = deviation.x.abs() + SHEAR_FACTOR * deviation.y.abs();
                    NarrowLoad::new(scenario, key, at, width, deviation.length() * width, stress)
                }
                Prescribed::Displacement => {
                    let hidden_stress = PI * scenario.material.planar_young() * deviation.length() / width;
                    NarrowLoad {
                        key,
                        at,
                        width,
                        hidden_stress,
                        hidden_displacement: deviation.length(),
                        is_spike: false,
                    }
                }
            });
        }
    }
    found
}

/// A load along a closed boundary.
struct WallLoadProfile {
    /// Sorted by arc length.
    points: Vec<ProfilePoint>,
    /// The integrals of both forms of the load, up to each point and then to the end.
    integrals: Vec<[Vector; 2]>,
    perimeter: f64,
}

struct ProfilePoint {
    arc_length: f64,
    piece: usize,
    wall: usize,
    at: Vector,
    length: f64,
    /// The load as normal and tangential components, and as x and y components. On a curved wall, a uniform load is
    /// constant in one of these forms.
    forms: [Vector; 2],
}

/// A place where the load differs from its mean nearby.
struct NarrowDetail {
    wall: usize,
    at: Vector,
    width: f64,
    /// The difference, across and along the wall.
    deviation: Vector,
}

impl WallLoadProfile {
    fn new(pieces: &[WallPiece], loads: &[WallLoad]) -> Self {
        let mut starts = vec![0.0];
        for piece in pieces {
            starts.push(starts[starts.len() - 1] + piece.line.length());
        }
        let mut points = Vec::new();
        let mut first = 0;
        for on_wall in pieces.chunk_by(|a, b| a.wall == b.wall) {
            for sample in loads[on_wall[0].wall].at_gauss_points(on_wall) {
                let WallPiece { wall, line, normal, .. } = on_wall[sample.piece];
                let piece = first + sample.piece;
                let value = if sample.value.is_finite() { sample.value } else { Vector::ZERO };
                let forms = [vector(normal.dot(value), normal.perp_dot(value)), value];
                let arc_length = starts[piece] + line.from.distance(sample.at);
                points.push(ProfilePoint { arc_length, piece, wall, at: sample.at, length: sample.length, forms });
            }
            first += on_wall.len();
        }
        points.sort_by(|a, b| a.arc_length.total_cmp(&b.arc_length));
        let mut integrals = vec![[Vector::ZERO; 2]];
        for point in &points {
            let so_far = integrals[integrals.len() - 1];
            integrals.push([0, 1].map(|form| so_far[form] + point.length * point.forms[form]));
        }
        Self { points, integrals, perimeter: starts[pieces.len()] }
    }

    /// The integral of the load up to an arc length, which may be negative or exceed the perimeter.
    fn integral_to(&self, arc_length: f64, form: usize) -> Vector {
        let turns = (arc_length / self.perimeter).floor();
        let passed = self.points.partition_point(|point| point.arc_length < arc_length - turns * self.perimeter);
        turns * self.integrals[self.points.len()][form] + self.integrals[passed][form]
    }

    /// The least difference between a point's load and the moving averages before, around and after it, if all three
    /// differences are large. At a simple jump, the load agrees with the average on its own side.
    fn deviation(&self, point: &ProfilePoint, window: f64) -> Option<Vector> {
        let in_form = |form: usize| {
            let means = [-1.0, -0.5, 0.0].map(|shift| {
                let start = point.arc_length + shift * window;
                (self.integral_to(start + window, form) - self.integral_to(start, form)) / window
            });
            let value = point.forms[form];
            let size = means.iter().map(|mean| mean.length()).fold(value.length(), f64::max);
            let round_off = 1e-9 * self.integrals[self.points.len()][form].length() / window;
            let least = means.map(|mean| value - mean).into_iter().min_by(|a, b| a.length().total_cmp(&b.length()))?;
            (least.length() > NARROW_DEVIATION * size + round_off).then_some(least)
        };
        in_form(1).and(in_form(0))
    }

    /// The narrow details on the pieces that are `suspects`. Points that lie close together make one detail.
    fn details(&self, suspects: &[bool], window: f64) -> Vec<NarrowDetail> {
        let suspected = self.points.iter().filter(|point| suspects[point.piece]);
        let deviating: Vec<_> = suspected.filter_map(|point| Some((point, self.deviation(point, window)?))).collect();
        let mut details = Vec::new();
        let mut rest = &deviating[..];
        while let Some((first, _)) = rest.first() {
            let (group, later) =
                rest.split_at(rest.partition_point(|(point, _)| point.arc_length <= first.arc_length + window));
            rest = later;
            let Some(&(top, deviation)) = group.iter().max_by(|a, b| a.1.length().total_cmp(&b.1.length())) else {
                break;
            };
            let force_of = |(point, deviation): &(&ProfilePoint, Vector)| point.length * deviation.length();
            let force: f64 = group.iter().map(force_of).sum();
            let at = group.iter().map(|entry| force_of(entry) * entry.0.at).sum::<Vector>() / force;
            // The middle of a group that wraps round a periodic side lies nowhere near it.
            let at = if at.distance(top.at) <= window { at } else { top.at };
            details.push(NarrowDetail { wall: top.wall, at, width: force / deviation.length(), deviation });
        }
        details
    }
}

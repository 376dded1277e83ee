//! The resultant on a cut by statics: the sum of the loads and the reactions on one side of it.
//!
//! The lattice conserves force and moment exactly. So this is exact, unless the cut divides a support, or the reactions
//! themselves depend on the stiffness.

use crate::analysis::wall_stress::pieces::SteadyBody;
use crate::geometry::{Facet, Region, Segment, Vector, WallPoint};
use crate::scenario::Wall;
use crate::solver::Resultant;
use crate::solver::loads::quadrature::{self, GAUSS_4};

/// One side of a cut.
struct FreeBody<'a> {
    body: &'a SteadyBody,
    region: &'a Region,
    /// The parts of the cut that lie in the body.
    parts: &'a [Segment],
    /// From the cut into this side.
    inwards: Vector,
    /// The cut runs along a wall, and leaves the whole body on this side.
    is_whole: bool,
}

/// What the side towards the `normal` puts on the other. `None` unless the `parts` of a cut divide the body in two.
pub(super) fn resultant(body: &SteadyBody, parts: &[Segment], normal: Vector) -> Option<Resultant> {
    let [left, right] = body.problem.region.sides_of(parts)?;
    let to_the_right = parts[0].normal();
    let is_whole = |region: &Region| region.area() >= (1.0 - 1e-9) * body.problem.region.area();
    let sides = [(&left, -to_the_right), (&right, to_the_right)].map(|(region, inwards)| FreeBody {
        body,
        region,
        parts,
        inwards,
        is_whole: is_whole(region),
    });
    let walls: Vec<&Wall> = body.problem.scenario.walls().map(|(_, wall)| wall).collect();
    let is_supported = |side: &FreeBody| side.region.walls().any(|(wall, _)| walls[wall].is_support());
    let [side, other] = if is_supported(&sides[0]) { [&sides[1], &sides[0]] } else { [&sides[0], &sides[1]] };

    let mut total = side.reactions(other.region);
    side.add_wall_loads(&mut total)?;
    for (at, force) in body.problem.as_static()?.loads_in_the_body() {
        side.add_force_on_node(&mut total, force, at);
    }
    let sign = side.inwards.dot(normal).signum();
    Some(Resultant { force: sign * total.force, moment: sign * total.moment })
}

impl FreeBody<'_> {
    /// Of the supports but the pins, whose even traction counts as a load.
    fn reactions(&self, other_side: &Region) -> Resultant {
        let mut total = Resultant::default();
        for (number, (key, _)) in self.body.loaded.walls().enumerate().filter(|(_, (_, wall))| wall.is_support()) {
            let lies_in = |region: &Region| region.walls().any(|(wall, _)| wall == number);
            let mut supports = self.body.reactions.supports.iter();
            let Some(reaction) = supports.find(|reaction| reaction.wall == key).filter(|_| lies_in(self.region)) else {
                continue;
            };
            if lies_in(other_side) {
                reaction.on_nodes.iter().for_each(|(at, force)| self.add_force_on_node(&mut total, *force, *at));
            } else {
                total = total.plus(reaction.resultant);
            }
        }
        total
    }

    /// `None` if a formula is not finite.
    fn add_wall_loads(&self, total: &mut Resultant) -> Option<()> {
        let walls: Vec<&Wall> = self.body.loaded.walls().map(|(_, wall)| wall).collect();
        let thickness = self.body.problem.material.thickness;
        for (wall, facet) in self.region.walls().filter(|(wall, _)| !matches!(walls[*wall], Wall::Free | Wall::Fixed)) {
            let values = self.body.wall_values(self.body.fields.phase_at(facet.line.middle()));
            let normal = facet.line.normal();
            let mut lines = self.in_cells(facet);
            if let Some(formulas) = values.formulas(wall) {
                let budget = quadrature::budget(lines.len(), formulas);
                let refined = lines.into_iter().map(|line| quadrature::refine(line, formulas, budget));
                lines = refined.flat_map(|parts| [parts.smooth, parts.rough].concat()).collect();
            }
            let points = lines.into_iter().flat_map(|line| quadrature::along(line, GAUSS_4));
            let (points, lengths): (Vec<_>, Vec<_>) =
                points.map(|(at, length)| (WallPoint { wall, at, normal }, length)).unzip();
            for ((point, length), given) in points.iter().zip(lengths).zip(values.at(&points).ok()?) {
                let traction = Vector::select(walls[wall].holds(normal).into(), Vector::ZERO, given);
                total.add(length * thickness * traction, point.at);
            }
        }
        Some(())
    }

    fn in_cells(&self, facet: &Facet) -> Vec<Segment> {
        let count = (facet.line.length() / self.body.problem.grid.dx).ceil();
        let point = |index: usize| facet.line.point(index as f64 / count);
        (0..count as usize).map(|index| Segment::new(point(index), point(index + 1))).collect()
    }

    /// Half of a node's force comes from the cell on either side of it. The cut leaves only a part of one such cell.
    fn add_force_on_node(&self, total: &mut Resultant, force: Vector, at: Vector) {
        let spacing = self.body.problem.grid.dx;
        // A row of nodes right on the cut must fall to one side as a whole.
        let depth = (at - self.parts[0].from).dot(self.inwards) - 1e-9 * spacing;
        let is_beside_the_cut = self.parts.iter().any(|part| part.distance(at) < 1.5 * spacing);
        if !is_beside_the_cut || self.is_whole {
            total.add(if self.region.contains(at) { force } else { Vector::ZERO }, at);
        } else if depth > spacing {
            total.add(force, at);
        } else if depth > 0.0 {
            total.add(force / 2.0, at);
            total.add(force * depth / spacing, at - depth / 2.0 * self.inwards);
        }
    }
}

//! Puts each reaction on its true line of action.
//!
//! A wall that is held only along itself carries no moment. But the lattice holds it through nodes that lie a little
//! inside, and so gives it a small one. That moment goes to whichever reactions can carry it. Reactions that follow from
//! statics alone are then exact.

use glam::{DMat3, DVec3};

use super::pins::PinDirection;
use super::reactions::{Reactions, Resultant};
use crate::geometry::{Axis, Vector};
use crate::solver::body::DiscreteBody;

impl Reactions {
    /// For a steady state.
    pub fn on_lines_of_action(mut self, body: &DiscreteBody) -> Self {
        let frame = body.region.frame;
        let size = frame.longer_side();
        let unit_force =
            |direction: Vector, at: Vector| direction.extend((at - frame.centre()).perp_dot(direction) / size);
        let keys: Vec<_> = body.scenario.walls().map(|(key, _)| key).collect();
        let conditions = body.conditions();
        let pins = PinDirection::all(&body.region, &conditions);

        let mut stray_moment = 0.0;
        let mut carriers = Vec::new();
        for reaction in &mut self.supports {
            // The forces that this support can exert: where they act, and their directions.
            let mut forces: Vec<(Vector, Vector)> = Vec::new();
            for (wall, facet) in body.region.walls().filter(|(wall, _)| keys[*wall] == reaction.wall) {
                let held = Axis::BOTH.into_iter().filter(|axis| conditions[wall].holds(facet.line.normal())[*axis]);
                forces.extend(held.flat_map(|axis| [(facet.line.from, axis.unit()), (facet.line.to, axis.unit())]));
            }
            if let Some(&(on_the_line, way)) = forces.first()
                && forces
                    .iter()
                    .all(|(at, other)| *other == way && way.perp_dot(*at - on_the_line).abs() <= frame.tolerance())
            {
                let moment = reaction.resultant.moment_about(on_the_line);
                reaction.resultant.moment -= moment;
                stray_moment += moment;
            }
            forces.extend(
                pins.iter().filter(|pin| keys[pin.wall] == reaction.wall).map(|pin| (pin.centre, pin.direction)),
            );
            let units = forces.into_iter().map(|(at, way)| unit_force(way, at));
            carriers
                .push(units.map(|unit| DMat3::from_cols(unit.x * unit, unit.y * unit, unit.z * unit)).sum::<DMat3>());
        }
        // Periodic sides carry a moment too.
        if stray_moment == 0.0 || body.grid.periodic.contains(&true) {
            return self;
        }
        // The least change of the forces that has this moment, and no net force.
        let together = carriers.iter().sum::<DMat3>() + 1e-12 * DMat3::IDENTITY;
        let multipliers = together.inverse() * (stray_moment / size * DVec3::Z);
        for (reaction, carrier) in self.supports.iter_mut().zip(carriers) {
            let change = carrier * multipliers;
            let mut added = Resultant { force: Vector::ZERO, moment: size * change.z };
            added.add(change.truncate(), frame.centre());
            reaction.resultant = reaction.resultant.plus(added);
        }
        self
    }
}

//! The rules for shapes and walls that hold on any lattice.

use super::check_count;
use crate::error::{Error, Result};
use crate::geometry::{Axis, Rectangle, Shape, Side};
use crate::key::ContourKey;
use crate::key::WallKey;
use crate::number::brief_point;
use crate::remedy::Remedy;
use crate::scenario::{Bounds, Scenario, Wall};
use crate::scheme::{Acceleration, SchemeSettings, Tau4};

/// Further from zero than this many times its size, a body's coordinates have too few digits left.
const FARTHEST_ORIGIN: f64 = 1e6;
/// An outline may reach past a side by this fraction of the rectangle's size, to allow for round-off.
const OVERHANG: f64 = 1e-9;

impl Scenario {
    pub(super) fn validate_shapes(&self) -> Result<()> {
        check_count("hole", self.holes.len())?;
        check_count("segment", self.segments.len())?;
        for (key, contour) in self.shapes() {
            validate_shape(key, &contour.shape)?;
            if let Some(corner) = contour.rounded_corner_between_rollers() {
                let problem = format!(
                    "corner {} cannot be rounded, since the walls on both its sides must be straight. Make its radius 0",
                    corner + 1
                );
                return Err(Error::at_key(&format!("{key}.radii"), problem));
            }
        }
        let frame = self.rectangle();
        let key = |name| if self.domain.rectangle.is_some() { name } else { "outline.points" };
        Bounds::POSITIVE.check(key("domain.width"), frame.size.x)?;
        Bounds::POSITIVE.check(key("domain.height"), frame.size.y)?;
        Bounds::ANY.check_both(key("domain.origin"), frame.origin)?;
        if frame.origin.abs().max_element() > FARTHEST_ORIGIN * frame.longer_side() {
            let problem = "the body is over a million times its size from (0, 0), which costs digits: move it closer";
            return Err(Error::at_key(key("domain.origin"), problem));
        }
        for (index, segment) in self.segments.iter().enumerate() {
            let key = |name| format!("segment[{}].{name}", index + 1);
            Bounds::ANY.check_both(&key("from"), segment.line.from)?;
            Bounds::ANY.check_both(&key("to"), segment.line.to)?;
            if segment.line.length() <= 10.0 * frame.tolerance() {
                let problem =
                    "is the same point as from. For a point load, give a short segment a wall = { force = … }";
                return Err(Error::at_key(&key("to"), problem));
            }
        }
        Ok(())
    }

    pub(super) fn validate_walls(&self) -> Result<()> {
        let is_wall = |side: Side| self.domain[side].wall().is_some();
        let lone = Side::ALL.into_iter().find(|side| is_wall(*side) && !is_wall(side.opposite()));
        if self.outline.is_none()
            && let Some(side) = lone
        {
            let problem = format!(
                "is a wall, but the opposite side is periodic: give {} a wall too, such as \"free\"",
                side.opposite().name()
            );
            return Err(Error::at_key(&format!("domain.{}", side.name()), problem));
        }
        let frame = self.rectangle();
        for (key, contour) in self.shapes() {
            if let Some(problem) = self.misplacement(key, &contour.shape.bounds(), &frame) {
                return Err(Error::at_key(&key.to_string(), problem));
            }
        }
        for (key, wall) in self.walls() {
            if let Wall::Force(total) = wall {
                Bounds::ANY.check_both(&format!("{key}.force"), *total)?;
            }
            let problem = if wall.needs_exact() && self.exact.is_none() {
                "takes its values from [exact], which is missing: add it, or choose another wall"
            } else if *wall == Wall::Absorbing && !matches!(key, WallKey::Side(_)) {
                "only a whole side of the domain can absorb waves. Choose another wall here"
            } else if *wall == Wall::Absorbing && !self.is_dynamic() {
                let problem = "an absorbing side lets waves leave, and holds nothing at rest. Add a [waves] table, or fix that side";
                return Err(Error::at_key(&key.to_string(), problem).with_remedy(Some(Remedy::Waves)));
            } else if *wall == Wall::Absorbing && self.exact.is_some() {
                "an exact solution does not hold behind an absorbing side. Give it an exact displacement or traction"
            } else if wall.is_pin() && self.is_dynamic() {
                "waves cannot have pins: a pin holds a whole segment at once, and no wave is that fast. Fix the wall, or \
                 put it on rollers"
            } else if *wall == Wall::SlidingPin && self.line_of(key).is_none() {
                "a sliding pin needs one straight wall to slide along. Use \"pin\", or give it a segment"
            } else if wall.is_mixed() && !self.runs_along_an_axis(key) {
                "a roller, a line of symmetry or a simple support needs a straight wall that is parallel to x or y. \
                 Turn the body so that it is, or choose another wall"
            } else {
                continue;
            };
            return Err(Error::at_key(&key.to_string(), problem));
        }
        if self.has_walls() && !self.is_dynamic() { self.validate_rates_for_walls() } else { Ok(()) }
    }

    fn validate_rates_for_walls(&self) -> Result<()> {
        if self.lattice.scheme.sets_relaxation_times() {
            let problem = "a fourth-order scheme needs a periodic body, since \
             the wall rules are of second order. Use \"improved\"";
            return Err(Error::at_key("lattice.scheme", problem).with_remedy(Some(Remedy::ImprovedScheme)));
        }
        if self.lattice.acceleration != Acceleration::NONE {
            let problem = "needs a periodic body, since it makes the wall rules unstable. Leave this key out: the direct \
                           route is quicker still";
            return Err(Error::at_key("lattice.acceleration", problem).with_remedy(Some(Remedy::NoAcceleration)));
        }
        let Tau4::Fixed(tau4) = self.tau4() else {
            let problem = "can be tied only in a periodic body, since the wall rules need τ4 = 1/2. Leave this key out";
            return Err(Error::at_key("lattice.tau4", problem).with_remedy(Some(Remedy::StandardRates)));
        };
        let standard = SchemeSettings::default();
        for (key, value, needed) in [("lattice.theta", self.lattice.theta, standard.theta), ("lattice.tau4", tau4, 0.5)]
        {
            if (value - needed).abs() > 1e-12 {
                let problem = "the wall rules hold for θ = 1/3 and τ4 = 1/2 only. Leave this key out";
                return Err(Error::at_key(key, problem).with_remedy(Some(Remedy::StandardRates)));
            }
        }
        Ok(())
    }

    fn misplacement(&self, key: ContourKey, bounds: &Rectangle, frame: &Rectangle) -> Option<String> {
        let span = || format!("from {} to {}", brief_point(frame.origin, 6), brief_point(frame.upper_right(), 6));
        if bounds.overlap(frame).is_none_or(|shared| shared.area() == 0.0) {
            return Some(format!("lies outside the rectangle, which runs {}: move it", span()));
        }
        if matches!(key, ContourKey::Region(_)) {
            return None;
        }
        if key != ContourKey::Outline {
            let meets_image = |axis: Axis| self.periodic()[axis] && bounds.size[axis] >= frame.size[axis];
            let problem = "is so large that it meets its own periodic image: make it smaller, or give the sides walls";
            return Axis::BOTH.into_iter().any(meets_image).then(|| problem.to_owned());
        }
        let is_passed = |side: &Side| {
            let beyond = |corner| side.line(frame).offset(corner) > OVERHANG * frame.size[side.axis()];
            self.domain[*side].wall().is_none() && bounds.corners().into_iter().any(beyond)
        };
        let side = Side::ALL.into_iter().find(is_passed)?;
        Some(format!(
            "reaches past the {} side of the rectangle, which runs {}. Make it smaller, give [domain] an origin, a \
             width and a height that hold it, or give that side a wall",
            side.name(),
            span()
        ))
    }
}

fn validate_shape(contour: ContourKey, shape: &Shape) -> Result<()> {
    let key = |name: &str| format!("{contour}.{name}");
    match shape {
        Shape::Ellipse(ellipse) => {
            Bounds::ANY.check(&key("angle"), ellipse.angle)?;
            Bounds::ANY.check_both(&key("centre"), ellipse.centre)?;
            Bounds::POSITIVE.check_both(&key("radius"), ellipse.radii)
        }
        Shape::Polygon(polygon) => {
            let [points, radii] = ["points", "radii"].map(key);
            check_count(&points, polygon.points.len())?;
            polygon.points.iter().try_for_each(|point| Bounds::ANY.check_both(&points, *point))?;
            polygon.flaw().map_or(Ok(()), |flaw| Err(Error::at_key(&points, flaw)))?;
            polygon.radii.iter().try_for_each(|radius| Bounds::NOT_NEGATIVE.check(&radii, *radius))?;
            polygon.flaw_of_radii().map_or(Ok(()), |flaw| Err(Error::at_key(&radii, flaw)))
        }
    }
}

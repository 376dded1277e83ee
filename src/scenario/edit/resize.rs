//! Resizing a body.

use crate::geometry::{Rectangle, Segment, Shape, Vector};
use crate::key::{ContourKey, MagnifyTarget};
use crate::number::round;
use crate::scenario::{Contour, Scenario};

/// Significant digits to keep. Further digits would only be round-off from the scaling.
const DIGITS: usize = 10;

impl Scenario {
    /// Scales the rectangle and its contents. The axes stay where they are if they cross it, and otherwise its origin
    /// does. Holes and force patches keep their shape, and their size relative to the body's shorter side. Formulas and
    /// loads stay as they are.
    pub(crate) fn resize(&mut self, size: Vector) {
        let old = self.rectangle();
        // A body without area has no proportions to keep.
        if old.area() == 0.0 {
            return;
        }
        let factors = size / old.size;
        let even_factor = size.min_element() / old.size.min_element();
        let tidy = |value: f64| round(value, DIGITS);
        let is_crossed = old.origin.cmplt(Vector::ZERO) & old.upper_right().cmpge(Vector::ZERO);
        let pivot = Vector::select(is_crossed, Vector::ZERO, old.origin);
        let moved = |point: Vector| (pivot + factors * (point - pivot)).map(tidy);
        let kept_in_shape =
            |shape: &Shape| shape.scaled(even_factor).moved(moved(shape.centre()) - shape.centre()).tidied(tidy);

        // What lies on the rim of a shape that keeps its form must follow that shape.
        let slack = self.input_tolerance();
        let keeps_its_form = |(key, contour): &(ContourKey, &Contour)| match (key, &contour.shape) {
            (ContourKey::Hole(_), _) | (ContourKey::Region(_), Shape::Ellipse(_)) => true,
            (_, shape) => matches!(shape, Shape::Ellipse(ellipse) if ellipse.angle != 0.0),
        };
        let rigid: Vec<Shape> =
            self.shapes().filter(keeps_its_form).map(|(_, contour)| contour.shape.clone()).collect();
        let moved_with = |line: Segment, point: Vector| match rigid.iter().find(|shape| shape.carries(line, slack)) {
            Some(shape) => (moved(shape.centre()) + even_factor * (point - shape.centre())).map(tidy),
            None => moved(point),
        };
        let carried = |point: Vector| moved_with(Segment::new(point, point), point);

        self.domain.rectangle = self.domain.rectangle.map(|_| Rectangle { size, origin: moved(old.origin) });
        if let Some(outline) = &mut self.outline {
            match &mut outline.shape {
                Shape::Polygon(polygon) => {
                    *polygon = polygon.mapped(moved).with_radii(|radius| tidy(factors.min_element() * radius));
                }
                Shape::Ellipse(ellipse) if ellipse.angle == 0.0 => {
                    ellipse.centre = moved(ellipse.centre);
                    ellipse.radii = (factors * ellipse.radii).map(tidy);
                }
                turned @ Shape::Ellipse(_) => *turned = kept_in_shape(turned),
            }
        }
        for hole in &mut self.holes {
            hole.shape = kept_in_shape(&hole.shape);
        }
        // A layer must still reach from side to side, so a polygon is stretched with the body.
        for region in &mut self.regions {
            region.contour.shape = match &region.contour.shape {
                Shape::Polygon(polygon) => {
                    Shape::Polygon(polygon.mapped(moved).with_radii(|radius| tidy(factors.min_element() * radius)))
                }
                ellipse @ Shape::Ellipse(_) => kept_in_shape(ellipse),
            };
        }
        for force in &mut self.forces {
            force.at = moved(force.at);
            force.radius = tidy(even_factor * force.radius);
        }
        for target in &mut self.magnify {
            if let MagnifyTarget::At(point) = target {
                *point = carried(*point);
            }
        }
        for probe in &mut self.probes {
            *probe = carried(*probe);
        }
        self.cut = self.cut.map(|cut| Segment::new(carried(cut.from), carried(cut.to)));
        for segment in &mut self.segments {
            let line = segment.line;
            segment.line = Segment::new(moved_with(line, line.from), moved_with(line, line.to));
        }
    }
}

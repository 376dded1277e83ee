//! Edits of a body's walls and corners that preserve its other loads and supports.

mod materials;
mod points;
mod remedies;
mod resize;
mod usual_load;
mod weight;

use super::Material;
use super::formula::Formula;
use super::limits::MAX_ITEMS;
use super::{Contour, Domain, ETilde, Scenario, SideCondition, Wall, WallSegment};
use crate::geometry::{Ellipse, Polygon, Segment, Shape, Side, Vector};
use crate::key::MagnifyTarget;
use crate::key::{ContourKey, WallKey};
use crate::number::round;

impl Contour {
    /// A total force on the whole rim is divided among the edges in proportion to their lengths.
    pub fn give_each_edge_a_wall(&mut self) {
        if let ([only], Shape::Polygon(_)) = (&self.walls[..], &self.shape) {
            let lengths: Vec<f64> = self.shape.edges().iter().flatten().map(Segment::length).collect();
            let perimeter: f64 = lengths.iter().sum();
            self.walls = lengths.iter().map(|length| only.part(length / perimeter)).collect();
        }
    }

    /// A single wall for the whole rim that is equivalent to the present walls, if there is one.
    pub fn common_wall(&self) -> Option<Wall> {
        let first = self.walls.first()?;
        if self.walls.len() == 1 || !matches!(first, Wall::Force(_)) {
            return self.walls.iter().all(|wall| wall == first).then(|| first.clone());
        }
        let force_on = |wall: &Wall| if let Wall::Force(total) = wall { Some(*total) } else { None };
        let forces: Vec<Vector> = self.walls.iter().map(force_on).collect::<Option<_>>()?;
        let lengths: Vec<f64> = self.shape.edges().iter().flatten().map(Segment::length).collect();
        let total: Vector = forces.iter().sum();
        let per_length = total / lengths.iter().sum::<f64>();
        let is_even = forces
            .iter()
            .zip(lengths)
            .all(|(force, length)| force.distance(length * per_length) <= 1e-6 * total.length());
        is_even.then(|| Wall::Force(total.map(|part| round(part, 10))))
    }

    /// Does nothing without a [`Self::common_wall`], since that would lose a load or a support.
    pub fn give_the_rim_one_wall(&mut self) {
        if let Some(wall) = self.common_wall() {
            self.walls = vec![wall];
        }
    }

    pub fn is_polygon(&self) -> bool {
        matches!(self.shape, Shape::Polygon(_))
    }

    /// An ellipse becomes its bounding box. A polygon with a [`Self::common_wall`] becomes the ellipse inscribed in its
    /// bounding box.
    fn switch_shape(&mut self) {
        let Some(wall) = self.common_wall() else { return };
        let bounds = self.shape.bounds();
        let shape = match self.shape {
            Shape::Ellipse(_) => Shape::Polygon(Polygon::sharp(bounds.corners().into())),
            Shape::Polygon(_) => {
                Shape::Ellipse(Ellipse { centre: bounds.centre(), radii: bounds.size / 2.0, angle: 0.0 })
            }
        };
        *self = Self::new(shape.tidied(|value| round(value, 12)), wall);
    }

    /// Both parts of the edge keep its wall.
    fn split_edge(&mut self, edge: usize, at: Vector) {
        let Shape::Polygon(polygon) = &mut self.shape else { return };
        if edge >= polygon.points.len() || polygon.points.len() >= MAX_ITEMS {
            return;
        }
        let share = round(polygon.edge(edge).share_at(at), 6);
        polygon.points.insert(edge + 1, at);
        polygon.radii.insert(edge + 1, 0.0);
        if self.walls.len() > 1 {
            let parts = [share, 1.0 - share].map(|share| self.walls[edge].part(share));
            self.walls.splice(edge..=edge, parts);
        }
    }

    /// Merges the two edges at a point. `joint` is the place on the new edge where their two parts meet. If the parts
    /// need different conditions, returns a segment for one of them.
    fn remove_point(&mut self, index: usize, joint: Vector) -> Option<WallSegment> {
        let Shape::Polygon(polygon) = &mut self.shape else { return None };
        let count = polygon.points.len();
        let before = (index + count - 1) % count;
        let parts =
            [Segment::new(polygon.points[before], joint), Segment::new(joint, polygon.points[(index + 1) % count])];
        polygon.points.remove(index);
        polygon.radii.remove(index);
        if self.walls.len() == 1 {
            return None;
        }
        // A load per area would grow if it were spread over the whole edge.
        let can_spread = |wall: &Wall| wall.is_support() || matches!(wall, Wall::Force(_));
        let on_part = |part: usize, wall: &Wall| Some(WallSegment { line: parts[part], wall: wall.clone() });
        let (wall, rest) = match (&self.walls[before], &self.walls[index]) {
            (Wall::Force(first), Wall::Force(second)) => {
                (Wall::Force((*first + *second).map(|part| round(part, 12))), None)
            }
            (first, second) if first == second => (first.clone(), None),
            (Wall::Free, only) | (only, Wall::Free) if can_spread(only) => (only.clone(), None),
            (first, Wall::Free) => (Wall::Free, on_part(0, first)),
            (first, second) => (first.clone(), on_part(1, second)),
        };
        self.walls[before] = wall;
        self.walls.remove(index);
        rest
    }
}

impl Scenario {
    pub(crate) fn contour(&self, key: ContourKey) -> Option<&Contour> {
        match key {
            ContourKey::Outline => self.outline.as_ref(),
            ContourKey::Hole(index) => self.holes.get(index),
            ContourKey::Region(index) => Some(&self.regions.get(index)?.contour),
        }
    }

    /// If a polygon has one wall for its whole rim, an edge gets its part of that wall. `None` for a periodic side.
    pub(crate) fn wall(&self, key: WallKey) -> Option<Wall> {
        let (contour, edge) = match key {
            WallKey::Side(side) => return self.domain[side].wall().cloned(),
            WallKey::Segment(index) => return Some(self.segments.get(index)?.wall.clone()),
            WallKey::Rim(contour) => return self.contour(contour)?.walls.first().cloned(),
            WallKey::Edge(contour, edge) => (contour, edge),
        };
        let mut contour = self.contour(contour)?.clone();
        contour.give_each_edge_a_wall();
        contour.walls.get(edge).cloned()
    }

    /// `None` for a whole rim.
    pub(crate) fn line_of(&self, key: WallKey) -> Option<Segment> {
        match key {
            WallKey::Side(side) => Some(side.line(&self.rectangle())),
            WallKey::Segment(index) => Some(self.segments.get(index)?.line),
            WallKey::Rim(_) => None,
            WallKey::Edge(contour, edge) => match &self.contour(contour)?.shape {
                Shape::Polygon(polygon) if edge < polygon.points.len() => Some(polygon.edge(edge)),
                _ => None,
            },
        }
    }

    /// `None` makes a side periodic.
    pub(crate) fn set_wall(&mut self, key: WallKey, wall: Option<Wall>) {
        if let WallKey::Side(side) = key {
            return self.set_side(side, wall);
        }
        if let WallKey::Edge(contour, _) = key
            && let Some(contour) = self.contour_mut(contour)
        {
            contour.give_each_edge_a_wall();
        }
        if let Some((place, wall)) = self.wall_mut(key).zip(wall) {
            *place = wall;
        }
    }

    fn set_side(&mut self, side: Side, wall: Option<Wall>) {
        let open = SideCondition::Wall(if self.exact.is_some() { Wall::ExactTraction } else { Wall::Free });
        // With an outline, a side without a wall is simply absent, not periodic, so the other sides need no change.
        if self.outline.is_none() {
            for other in Side::ALL {
                let condition = &mut self.domain[other];
                // Opposite sides are periodic together or not at all.
                let is_partner = other == side.opposite();
                match (&wall, &*condition) {
                    (None, _) if is_partner => *condition = SideCondition::Periodic,
                    (Some(_), SideCondition::Periodic) if is_partner => *condition = open.clone(),
                    (Some(_), SideCondition::Unmentioned) => *condition = open.clone(),
                    _ => {}
                }
            }
        }
        self.domain[side] = wall.map_or(SideCondition::Periodic, SideCondition::Wall);
    }

    /// A new outline is an ellipse just inside the rectangle.
    pub(crate) fn set_has_outline(&mut self, has_outline: bool) {
        let frame = self.rectangle();
        let ellipse = Ellipse { centre: frame.centre(), radii: 0.48 * frame.size, angle: 0.0 };
        let wall = if self.exact.is_some() { Wall::ExactDisplacement } else { Wall::Fixed };
        self.outline = has_outline.then(|| Contour::new(Shape::Ellipse(ellipse), wall));
        self.domain.rectangle = Some(frame);
    }

    /// Switches between an ellipse and a polygon. The rectangle of the lattice stays as it is.
    pub(crate) fn switch_shape(&mut self, key: ContourKey) {
        let frame = self.rectangle();
        let Some(contour) = self.contour_mut(key) else { return };
        contour.switch_shape();
        if key == ContourKey::Outline && !contour.is_polygon() {
            self.domain.rectangle = Some(frame);
        }
    }

    /// Adds an exact solution. That determines the load, so other loads are removed. Returns whether there were any.
    pub(crate) fn add_exact(&mut self) -> bool {
        let has_other_load = !self.forces.is_empty() || !self.temperature.is_zero() || self.mean_load.is_some();
        let was_loaded = has_other_load || !self.load.iter().all(Formula::is_zero);
        self.exact = Some(Default::default());
        self.load = Default::default();
        self.temperature = Formula::default();
        self.mean_load = None;
        self.forces.clear();
        was_loaded
    }

    /// Removes the exact solution. Walls that took their values from it become fixed or free.
    pub(crate) fn drop_exact(&mut self) {
        self.exact = None;
        let keys: Vec<_> = self.walls().filter(|(_, wall)| wall.needs_exact()).map(|(key, _)| key).collect();
        for key in keys {
            if let Some(wall) = self.wall_mut(key) {
                *wall = if wall.is_support() { Wall::Fixed } else { Wall::Free };
            }
        }
    }

    /// An edit that divides by a size of zero, or overflows, leaves numbers that no file can hold.
    pub(crate) fn has_only_finite_numbers(&self) -> bool {
        let shape_is_finite = |shape: &Shape| match shape {
            Shape::Ellipse(ellipse) => {
                ellipse.centre.is_finite() && ellipse.radii.is_finite() && ellipse.angle.is_finite()
            }
            Shape::Polygon(polygon) => {
                polygon.points.iter().all(|point| point.is_finite())
                    && polygon.radii.iter().all(|radius| radius.is_finite())
            }
        };
        let wall_is_finite = |wall: &Wall| match wall {
            Wall::Force(total) => total.is_finite(),
            other => other.formulas().iter().all(Formula::has_only_finite_numbers),
        };
        let lattice = &self.lattice;
        let e_tilde = if let ETilde::Value(value) = lattice.e_tilde { value } else { 0.0 };
        let of_material = |material: Material| {
            [material.nu, material.young, material.thickness, material.expansion, material.density()]
        };
        let of_materials = self.materials().into_iter().flat_map(of_material);
        let of_lattice = [e_tilde, lattice.theta, lattice.tau3, self.tau4().value(0.0)];
        of_materials.chain(of_lattice).all(f64::is_finite)
            && self.mean_load.is_none_or(|load| load.components().is_finite())
            && self.waves.is_none_or(|waves| waves.courant.is_finite())
            && self.rectangle().upper_right().is_finite()
            && self.shapes().all(|(_, contour)| shape_is_finite(&contour.shape))
            && self.walls().all(|(_, wall)| wall_is_finite(wall))
            && self
                .forces
                .iter()
                .all(|force| force.at.is_finite() && force.total.is_finite() && force.radius.is_finite())
            && self.probes.iter().all(|at| at.is_finite())
            && self.magnify.iter().filter_map(|target| target.point()).all(Vector::is_finite)
            && self.cut.is_none_or(|cut| cut.span().is_finite())
            && self.segments.iter().all(|segment| segment.line.span().is_finite())
    }

    fn is_walled_rectangle(&self) -> bool {
        self.outline.is_none() && self.domain.sides.iter().all(|side| side.wall().is_some())
    }

    /// The corners that can be moved. A rectangle with walls all round is its own outline.
    pub(crate) fn corners(&self, key: ContourKey) -> Vec<Vector> {
        match self.contour(key).map(|contour| &contour.shape) {
            Some(Shape::Polygon(polygon)) => polygon.points.clone(),
            None if key == ContourKey::Outline && self.is_walled_rectangle() => self.rectangle().corners().into(),
            _ => Vec::new(),
        }
    }

    /// The contour and the number of the edge, if a corner can be added to this wall.
    pub(crate) fn edge_of(&self, key: WallKey) -> Option<(ContourKey, usize)> {
        match key {
            WallKey::Edge(contour, edge) => Some((contour, edge)),
            WallKey::Side(side) if self.is_walled_rectangle() => {
                Some((ContourKey::Outline, Side::ANTICLOCKWISE.iter().position(|other| *other == side)?))
            }
            _ => None,
        }
    }

    /// Applies `change` to a contour. A rectangle with four walls first becomes a polygon outline. The lattice then
    /// covers the outline's bounding box, unless a side of the domain has a wall.
    fn reshape(&mut self, key: ContourKey, change: impl FnOnce(&mut Contour)) {
        if key == ContourKey::Outline && self.is_walled_rectangle() {
            let shape = Shape::Polygon(Polygon::sharp(self.rectangle().corners().into()));
            let walls = Side::ANTICLOCKWISE.iter().filter_map(|side| self.domain[*side].wall().cloned()).collect();
            self.outline = Some(Contour { shape, walls });
            self.domain = Domain::default();
        }
        if key == ContourKey::Outline && self.domain.sides.iter().all(|side| side.wall().is_none()) {
            self.domain = Domain { rectangle: None, ..Domain::default() };
        }
        if let Some(contour) = self.contour_mut(key) {
            change(contour);
        }
    }

    pub(crate) fn add_corner(&mut self, key: ContourKey, edge: usize, at: Vector) {
        if edge < self.corners(key).len() {
            self.reshape(key, |contour| contour.split_edge(edge, at));
        }
    }

    pub(crate) fn remove_corner(&mut self, key: ContourKey, index: usize) {
        let corners = self.corners(key);
        if index >= corners.len() || corners.len() <= 3 {
            return;
        }
        let [before, corner, after] = with_neighbours(&corners, index);
        let share = before.distance(corner) / (before.distance(corner) + corner.distance(after));
        let joint = Segment::new(before, after).point(share).map(|part| round(part, 10));
        self.bend_segments(key, [before, corner, after], joint);
        let mut rest = None;
        self.reshape(key, |contour| rest = contour.remove_point(index, joint));
        // Insert the new segment first, so that the existing segments still override it.
        self.segments.splice(0..0, rest);
    }

    pub(crate) fn move_corner(&mut self, key: ContourKey, index: usize, to: Vector) {
        let corners = self.corners(key);
        if corners.get(index).is_none_or(|corner| *corner == to) {
            return;
        }
        self.bend_segments(key, with_neighbours(&corners, index), to);
        self.reshape(key, |contour| {
            if let Shape::Polygon(polygon) = &mut contour.shape {
                polygon.points[index] = to;
            }
        });
    }

    /// The polygon whose corners are [`Self::corners`].
    pub(crate) fn polygon(&self, key: ContourKey) -> Polygon {
        match self.contour(key).map(|contour| &contour.shape) {
            Some(Shape::Polygon(polygon)) => polygon.clone(),
            _ => Polygon::sharp(self.corners(key)),
        }
    }

    pub(crate) fn round_corner(&mut self, key: ContourKey, index: usize, radius: f64) {
        if self.polygon(key).radii.get(index).is_none_or(|present| *present == radius) {
            return;
        }
        self.reshape(key, |contour| {
            if let Shape::Polygon(polygon) = &mut contour.shape {
                polygon.radii[index] = radius;
            }
        });
    }

    /// Adds a place to magnify. A point replaces the last point, so that clicking around does not pile them up.
    pub(crate) fn set_magnified(&mut self, target: MagnifyTarget) {
        if let Some(same_kind) =
            self.magnify.iter().rposition(|other| other.point().is_some() == target.point().is_some())
        {
            self.magnify.remove(same_kind);
        }
        self.magnify.push(target);
    }

    /// When a corner moves to `to`, moves the segments on its two edges so that they stay on those edges.
    fn bend_segments(&mut self, key: ContourKey, [before, corner, after]: [Vector; 3], to: Vector) {
        // The edge of a region is no wall, though it may run along one.
        if matches!(key, ContourKey::Region(_)) {
            return;
        }
        let slack = self.input_tolerance();
        for segment in &mut self.segments {
            let ends = [segment.line.from, segment.line.to];
            let carries =
                |neighbour: &Vector| ends.iter().all(|end| Segment::new(*neighbour, corner).distance(*end) <= slack);
            if let Some(neighbour) = [before, after].into_iter().find(carries) {
                let shares = ends.map(|end| Segment::new(neighbour, corner).share_at(end));
                let [from, to] =
                    shares.map(|share| Segment::new(neighbour, to).point(share).map(|part| round(part, 10)));
                segment.line = Segment::new(from, to);
            }
        }
    }
}

fn with_neighbours(corners: &[Vector], index: usize) -> [Vector; 3] {
    [corners.len() - 1, 0, 1].map(|ahead| corners[(index + ahead) % corners.len()])
}

#[cfg(test)]
mod tests;

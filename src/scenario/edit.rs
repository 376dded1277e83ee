//! Changes to the walls and the corners of a body that keep the rest of it as it was meant.

use super::limits::MAX_ITEMS;
use super::{Contour, ContourKey, Domain, Scenario, Side, SideCondition, Wall, WallKey};
use crate::geometry::{Polygon, Segment, Shape, Vector};
use crate::number::round;

impl Contour {
    /// A total force on the whole rim is shared out by length.
    pub fn give_each_edge_a_wall(&mut self) {
        if let ([only], Shape::Polygon(_)) = (&self.walls[..], &self.shape) {
            let lengths: Vec<f64> = self.shape.edges().iter().flatten().map(Segment::length).collect();
            let perimeter: f64 = lengths.iter().sum();
            self.walls = lengths.iter().map(|length| only.part(length / perimeter)).collect();
        }
    }

    /// Both parts of the edge keep its wall.
    pub fn split_edge(&mut self, edge: usize, at: Vector) {
        let Shape::Polygon(polygon) = &mut self.shape else { return };
        if edge >= polygon.points.len() || polygon.points.len() >= MAX_ITEMS {
            return;
        }
        let share = round(polygon.edge(edge).share_at(at), 6);
        polygon.points.insert(edge + 1, at);
        if self.walls.len() > 1 {
            let parts = [share, 1.0 - share].map(|share| self.walls[edge].part(share));
            self.walls.splice(edge..=edge, parts);
        }
    }

    /// The two edges at the point become one, which keeps a support or a load if either had one.
    pub fn remove_point(&mut self, index: usize) {
        let Shape::Polygon(polygon) = &mut self.shape else { return };
        let count = polygon.points.len();
        if count <= 3 || index >= count {
            return;
        }
        polygon.points.remove(index);
        if self.walls.len() > 1 {
            let before = (index + count - 1) % count;
            self.walls[before] = match (&self.walls[before], &self.walls[index]) {
                (Wall::Force(first), Wall::Force(second)) => {
                    Wall::Force((*first + *second).map(|part| round(part, 12)))
                }
                (Wall::Free, other) | (other, _) => other.clone(),
            };
            self.walls.remove(index);
        }
    }
}

impl Scenario {
    pub(crate) fn contour(&self, key: ContourKey) -> Option<&Contour> {
        match key {
            ContourKey::Outline => self.outline.as_ref(),
            ContourKey::Hole(index) => self.holes.get(index),
        }
    }

    /// An edge of a polygon that has one wall for all has that wall. `None` for a periodic side.
    pub(crate) fn wall(&self, key: WallKey) -> Option<Wall> {
        let (contour, edge) = match key {
            WallKey::Side(side) => return self.domain[side].wall().cloned(),
            WallKey::Stretch(index) => return Some(self.stretches.get(index)?.wall.clone()),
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
            WallKey::Stretch(index) => Some(self.stretches.get(index)?.line),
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
        // Round an outline, a side without a wall is not periodic: it is not there.
        for other in Side::ALL.into_iter().filter(|_| self.outline.is_none()) {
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
        self.domain[side] = wall.map_or(SideCondition::Periodic, SideCondition::Wall);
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

    /// A rectangle becomes a polygon here. The lattice follows an outline, unless a side cuts it.
    fn reshape(&mut self, key: ContourKey, change: impl FnOnce(&mut Contour)) {
        if key == ContourKey::Outline && self.is_walled_rectangle() {
            let shape = Shape::Polygon(Polygon { points: self.rectangle().corners().into() });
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
        self.bend_stretches([before, corner, after], Segment::new(before, after).point(share));
        self.reshape(key, |contour| contour.remove_point(index));
    }

    pub(crate) fn move_corner(&mut self, key: ContourKey, index: usize, to: Vector) {
        let corners = self.corners(key);
        if corners.get(index).is_none_or(|corner| *corner == to) {
            return;
        }
        self.bend_stretches(with_neighbours(&corners, index), to);
        self.reshape(key, |contour| {
            if let Shape::Polygon(polygon) = &mut contour.shape {
                polygon.points[index] = to;
            }
        });
    }

    /// Stretches stay on the two edges at a corner that goes `to` another place.
    fn bend_stretches(&mut self, [before, corner, after]: [Vector; 3], to: Vector) {
        let slack = self.typing_slack();
        for stretch in &mut self.stretches {
            let ends = [stretch.line.from, stretch.line.to];
            let carries =
                |neighbour: &Vector| ends.iter().all(|end| Segment::new(*neighbour, corner).distance(*end) <= slack);
            if let Some(neighbour) = [before, after].into_iter().find(carries) {
                let shares = ends.map(|end| Segment::new(neighbour, corner).share_at(end));
                let [from, to] =
                    shares.map(|share| Segment::new(neighbour, to).point(share).map(|part| round(part, 10)));
                stretch.line = Segment::new(from, to);
            }
        }
    }
}

fn with_neighbours(corners: &[Vector], index: usize) -> [Vector; 3] {
    [corners.len() - 1, 0, 1].map(|ahead| corners[(index + ahead) % corners.len()])
}

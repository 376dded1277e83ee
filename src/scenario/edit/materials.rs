//! New regions, heat and mean loads, each with values that show something at once.

use crate::geometry::{Polygon, Shape, Vector, vector};
use crate::number::round;
use crate::scenario::formula::Formula;
use crate::scenario::materials::NamedMaterial;
use crate::scenario::{MaterialRegion, MeanLoad, Plane, Scenario, SideCondition, Wall, WallSegment};

/// A new region is this many times as stiff as the body.
const USUAL_CONTRAST: f64 = 5.0;
/// It expands this much of what the body does, as stiffer materials tend to.
const USUAL_SHARE_OF_EXPANSION: f64 = 0.5;
const USUAL_TEMPERATURE: f64 = 100.0;
/// That of steel.
const USUAL_EXPANSION: f64 = 12e-6;

impl MaterialRegion {
    /// Takes on all the values of a material from the list.
    pub fn choose(&mut self, known: NamedMaterial) {
        self.young = Some(known.young);
        self.nu = Some(known.nu);
        self.expansion = Some(known.expansion);
        self.density = Some(known.density);
    }
}

impl Scenario {
    /// It has the material of the last region, since a pattern repeats one. Returns its index.
    pub(crate) fn add_region(&mut self, shape: Shape) -> usize {
        let new = MaterialRegion {
            young: Some(round(USUAL_CONTRAST * self.material.young, 2)),
            expansion: Some(round(USUAL_SHARE_OF_EXPANSION * self.material.expansion, 3)).filter(|alpha| *alpha != 0.0),
            density: self.material.density,
            ..MaterialRegion::new(shape)
        };
        let like_the_last =
            self.regions.last().map(|last| MaterialRegion { contour: new.contour.clone(), ..last.clone() });
        self.regions.push(like_the_last.unwrap_or(new));
        self.regions.len() - 1
    }

    /// Removes the segments on its rim too. Returns whether it had a load or a support.
    pub(crate) fn remove_hole_with_its_walls(&mut self, index: usize) -> bool {
        let hole = self.holes.remove(index);
        let slack = self.input_tolerance();
        let is_on_the_rim = |segment: &mut WallSegment| hole.shape.carries(segment.line, slack);
        let of_segments: Vec<Wall> = self.segments.extract_if(.., is_on_the_rim).map(|segment| segment.wall).collect();
        hole.walls.iter().chain(&of_segments).any(|wall| *wall != Wall::Free)
    }

    /// Returns whether a ν had to change: see [`Material::set_plane`](crate::scenario::Material::set_plane).
    pub(crate) fn set_plane(&mut self, plane: Plane) -> bool {
        let mut has_changed = false;
        for region in self.regions.iter_mut().filter(|region| region.nu.is_some()) {
            let mut material = region.material(&self.material);
            has_changed |= material.set_plane(plane);
            region.nu = Some(material.nu);
        }
        self.material.set_plane(plane) || has_changed
    }

    /// The upper half of the rectangle, or its right half if it stands upright.
    pub(crate) fn usual_layer(&self) -> Shape {
        let frame = self.rectangle();
        let first = if frame.size.x >= frame.size.y { vector(0.0, 0.5) } else { vector(0.5, 0.0) };
        let shares = [first, vector(1.0, first.y), Vector::ONE, vector(first.x, 1.0)];
        Shape::Polygon(Polygon::sharp(shares.map(|shares| frame.point(shares).map(|part| round(part, 10))).into()))
    }

    /// Warms the whole body evenly.
    pub(crate) fn add_heat(&mut self) {
        self.drop_exact();
        self.temperature = Formula::number(USUAL_TEMPERATURE);
        if self.material.expansion == 0.0 {
            self.material.expansion = self.material.known().map_or(USUAL_EXPANSION, |known| known.expansion);
        }
    }

    /// The body must be periodic.
    pub(crate) fn set_mean_load(&mut self, load: Option<MeanLoad>) {
        self.mean_load = load;
        if load.is_some() {
            self.drop_exact();
            self.domain.sides.fill(SideCondition::Periodic);
        }
    }
}

//! New regions, heat and mean loads, each with values that show something at once.

use crate::geometry::{Polygon, Shape, Vector, vector};
use crate::number::round;
use crate::scenario::formula::Formula;
use crate::scenario::materials::NamedMaterial;
use crate::scenario::{MaterialRegion, MeanLoad, Scenario, SideCondition};

/// A new region is this many times as stiff as the body.
const USUAL_CONTRAST: f64 = 5.0;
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
            ..MaterialRegion::new(shape)
        };
        let like_the_last =
            self.regions.last().map(|last| MaterialRegion { contour: new.contour.clone(), ..last.clone() });
        self.regions.push(like_the_last.unwrap_or(new));
        self.regions.len() - 1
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

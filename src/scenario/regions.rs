//! Regions of another material, and the pieces into which they divide a body.

use super::body::{SAG_IN_CELLS, SKETCH_SAG};
use super::{Contour, Material, Scenario, Wall};
use crate::geometry::{Axis, Partition, PhaseShape, Rectangle, Region, Shape, Vector, vector};
use crate::key::ContourKey;

/// The cut edges of a submodel can leave slivers. A piece with a smaller mean width than this, in cells, is one.
const SLIVER_IN_CELLS: f64 = 3.0;

/// A shape that is filled with another material, and bonded to what lies round it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MaterialRegion {
    /// Its wall is not used.
    pub contour: Contour,
    /// Each value that is left out is that of the body's own material.
    pub young: Option<f64>,
    pub nu: Option<f64>,
    pub expansion: Option<f64>,
    pub density: Option<f64>,
}

impl MaterialRegion {
    /// With the material of the body.
    pub fn new(shape: Shape) -> Self {
        Self { contour: Contour::new(shape, Wall::Free), young: None, nu: None, expansion: None, density: None }
    }

    pub fn material(&self, of_the_body: &Material) -> Material {
        Material {
            young: self.young.unwrap_or(of_the_body.young),
            nu: self.nu.unwrap_or(of_the_body.nu),
            expansion: self.expansion.unwrap_or(of_the_body.expansion),
            density: self.density.or(of_the_body.density),
            ..*of_the_body
        }
    }

    pub(super) fn moved(&self, offset: Vector) -> Self {
        Self { contour: Contour::new(self.contour.shape.moved(offset), Wall::Free), ..self.clone() }
    }
}

impl Scenario {
    /// Whether there is more than one material.
    pub(crate) fn is_composite(&self) -> bool {
        self.regions.iter().any(|region| region.material(&self.material) != self.material)
    }

    /// The distinct materials, the softest first. A *phase* is a number in this list.
    pub(crate) fn materials(&self) -> Vec<Material> {
        let mut materials = vec![self.material];
        for material in self.regions.iter().map(|region| region.material(&self.material)) {
            if !materials.contains(&material) {
                materials.push(material);
            }
        }
        materials.sort_by(|a, b| a.planar_young().total_cmp(&b.planar_young()));
        materials
    }

    /// The outline, the holes and the regions.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = (ContourKey, &Contour)> {
        let regions = self.regions.iter().enumerate();
        self.contours().chain(regions.map(|(index, region)| (ContourKey::Region(index), &region.contour)))
    }

    /// The pieces of one material each, finely enough for the lattice. `body` is [`Self::region`].
    pub(crate) fn partition(&self, body: &Region) -> Partition {
        if let Some(fitted) = self.stretched_to_fit() {
            return fitted.partition(body);
        }
        let least_width = if self.is_submodel() { SLIVER_IN_CELLS * self.spacing() } else { 0.0 };
        self.partition_within(SAG_IN_CELLS * self.spacing(), least_width, body)
    }

    /// The same, finely enough for drawing. `body` is [`Self::sketch`].
    pub(crate) fn sketch_of_partition(&self, body: &Region) -> Partition {
        self.partition_within(SKETCH_SAG * body.frame.longer_side(), 0.0, body)
    }

    fn partition_within(&self, sag: f64, least_width: f64, body: &Region) -> Partition {
        let materials = self.materials();
        let phase_of = |material: Material| materials.iter().position(|known| *known == material).unwrap_or(0);
        let window = body.frame.grown(2.0 * body.frame.tolerance());
        let mut shapes = Vec::new();
        for (number, region) in self.regions.iter().enumerate() {
            let phase = phase_of(region.material(&self.material));
            for offset in images_over(region.contour.shape.bounds(), body.frame, body) {
                let shape = region.contour.shape.moved(offset);
                shapes.push(PhaseShape { number, phase, facets: shape.facets(sag, &window), bounds: shape.bounds() });
            }
        }
        Partition::new(body, &shapes, phase_of(self.material), self.walls().count(), least_width)
    }

    /// The region whose rim passes nearest to a point, in any periodic image.
    pub(crate) fn region_beside(&self, point: Vector) -> ContourKey {
        let images = || self.rectangle().images(self.periodic()).map(|offset| point + offset);
        let distance = |region: &MaterialRegion| {
            images().map(|image| region.contour.shape.clearance(image).abs()).fold(f64::INFINITY, f64::min)
        };
        let distances = self.regions.iter().map(distance).enumerate().rev();
        ContourKey::Region(distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index))
    }
}

/// The offsets of those periodic images of a shape that reach an `area`. Unlike a hole, a region may be longer than
/// a period, as a layer is.
pub(super) fn images_over(bounds: Rectangle, area: Rectangle, body: &Region) -> Vec<Vector> {
    /// A valid region needs fewer. This bounds the work for one that is still being typed.
    const MOST_PERIODS: f64 = super::limits::MAX_PERIODS_OF_A_REGION + 2.0;
    let window = area.grown(2.0 * body.frame.tolerance());
    let periods = |axis: Axis| {
        if !body.periodic[axis] {
            return 0..=0;
        }
        let ends = [window.origin - bounds.upper_right(), window.upper_right() - bounds.origin];
        let [first, last] = ends.map(|end| (end[axis] / body.frame.size[axis]).clamp(-MOST_PERIODS, MOST_PERIODS));
        first.ceil() as i32..=last.floor() as i32
    };
    let steps = periods(Axis::X).flat_map(|i| periods(Axis::Y).map(move |j| vector(f64::from(i), f64::from(j))));
    let offsets = steps.map(|step| step * body.frame.size);
    offsets.filter(|offset| bounds.moved(*offset).overlap(&window).is_some()).collect()
}

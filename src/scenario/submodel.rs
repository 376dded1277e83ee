//! Submodels: a box that is cut out of a body, as a scenario of its own.
//!
//! The true walls and loads in the box stay as they are. The cut edges are held at a given displacement.

use std::f64::consts::PI;
use std::sync::Arc;

use super::formula::Formula;
use super::regions::images_over;
use super::{Contour, Domain, Force, Scenario, SideCondition, Wall, WallSegment};
use crate::geometry::{Axis, Rectangle, Region, Segment, Side, Vector, vector};
use crate::key::WallKey;
use crate::number::exact;
use std::panic::RefUnwindSafe;

/// The wall rules need this many cells across a hole.
const CELLS_OF_A_HOLE: f64 = 3.0;
/// A Gaussian force is integrated out to this many radii, in this many intervals each way.
const REACH_OF_A_FORCE: f64 = 4.0;
const INTERVALS: u32 = 48;
/// A force whose part in the box would cover less than this many cells at its peak is left out.
const LEAST_CELLS_OF_A_FORCE: f64 = 0.1;

pub(crate) type DisplacementField = Arc<dyn Fn(Vector) -> Vector + Send + Sync + RefUnwindSafe>;

/// The sides along which a submodel was cut out.
#[derive(Clone)]
pub(crate) struct CutEdges {
    pub sides: Vec<Side>,
    pub displacement: DisplacementField,
}

impl PartialEq for CutEdges {
    fn eq(&self, other: &Self) -> bool {
        self.sides == other.sides && Arc::ptr_eq(&self.displacement, &other.displacement)
    }
}

impl std::fmt::Debug for CutEdges {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("CutEdges").field("sides", &self.sides).finish_non_exhaustive()
    }
}

impl Scenario {
    pub(crate) fn is_submodel(&self) -> bool {
        self.cut_edges.is_some()
    }

    /// Whether a hole carries no load, and is too small for the lattice in every direction. The body as a whole hardly
    /// feels it.
    pub(crate) fn is_tiny(&self, hole: &Contour) -> bool {
        hole.shape.bounds().longer_side() < CELLS_OF_A_HOLE * self.spacing() * (1.0 - 1e-9)
            && hole.walls.iter().all(|wall| *wall == Wall::Free)
            && !self.is_dynamic()
    }

    /// In a scenario that is magnified, a tiny hole is not refused. It is left to the lattices that are fine enough.
    pub(crate) fn is_left_out(&self, hole: &Contour) -> bool {
        (self.is_submodel() || !self.magnify.is_empty()) && self.is_tiny(hole)
    }

    /// The part of the body within `frame`, which may reach across a periodic side. `region` is that of the whole body,
    /// which must have no pins.
    pub(crate) fn submodel(&self, region: &Region, frame: Rectangle, resolution: usize, edges: CutEdges) -> Self {
        let whole = self.stretched_to_fit().as_ref().unwrap_or(self).with_forces_as_tractions(region);
        let offsets: Vec<Vector> = region.frame.images(region.periodic).collect();
        let mut domain = Domain { rectangle: Some(frame), ..whole.domain.clone() };
        for side in &edges.sides {
            domain[*side] = SideCondition::Wall(Wall::Fixed);
        }
        let holes = offsets.iter().flat_map(|offset| {
            whole.holes.iter().map(|hole| Contour { shape: hole.shape.moved(*offset), walls: hole.walls.clone() })
        });
        let segments = offsets.iter().flat_map(|offset| whole.segments_on(region, *offset));
        let regions = whole.regions.iter().flat_map(|other| {
            let offsets = images_over(other.contour.shape.bounds(), frame, region);
            offsets.into_iter().map(|offset| other.moved(offset))
        });
        let mut part = Self {
            domain,
            holes: holes.filter(|hole| hole.shape.bounds().overlap(&frame).is_some()).collect(),
            segments: segments
                .filter(|segment| segment.line.bounds().overlap(&frame.grown(frame.tolerance())).is_some())
                .collect(),
            regions: regions.collect(),
            // The displacement of the cut edges carries the mean strain.
            mean_load: None,
            forces: Vec::new(),
            initial: Default::default(),
            cut_edges: Some(edges),
            ..whole.without_annotations().with_resolution(resolution)
        };
        part.forces = part.parts_of_forces(&self.forces, region);
        let slack = region.frame.grown(region.frame.tolerance());
        if !frame.corners().into_iter().all(|corner| slack.contains(corner)) {
            part.wrap_formulas(region);
        }
        part
    }

    /// The scenario from which each piece of one material takes its walls. A piece may hold only part of a wall, and
    /// may reach across a periodic side.
    pub(crate) fn for_subdomains(&self, region: &Region) -> Self {
        let mut scenario = self.with_forces_as_tractions(region);
        if region.periodic.contains(&true) {
            scenario.wrap_formulas(region);
        }
        scenario
    }

    /// A total force would be spread over the part of its wall that lies in the box.
    pub(crate) fn with_forces_as_tractions(&self, region: &Region) -> Self {
        let mut changed = self.clone();
        for ((key, wall), length) in self.walls().zip(region.wall_lengths(self.walls().count())) {
            if let (Wall::Force(total), Some(place)) = (wall, changed.wall_mut(key)) {
                let traction = if length > 0.0 { *total / (length * self.material.thickness) } else { Vector::ZERO };
                *place = Wall::Traction(traction.to_array().map(Formula::number));
            }
        }
        changed
    }

    /// The segments as they lie on the walls. Those that were typed may be a little off, which is much in a small box.
    fn segments_on(&self, region: &Region, offset: Vector) -> Vec<WallSegment> {
        let walls: Vec<(WallKey, &Wall)> = self.walls().collect();
        let of_segments = region.walls().filter(|(wall, _)| matches!(walls[*wall].0, WallKey::Segment(_)));
        let moved = |line: Segment| Segment::new(line.from + offset, line.to + offset);
        of_segments.map(|(wall, facet)| WallSegment { line: moved(facet.line), wall: walls[wall].1.clone() }).collect()
    }

    /// The solver puts the whole of each force on the solid nodes. So each gets only the share that acts in this box.
    fn parts_of_forces(&self, forces: &[Force], whole: &Region) -> Vec<Force> {
        let mut parts = Vec::new();
        let region = self.region();
        for force in forces {
            let radius = force.radius.max(self.spacing());
            let centres = || whole.frame.images(whole.periodic).map(|offset| force.at + offset);
            for at in centres() {
                let in_the_box = gaussian_integral(&region, at, radius);
                if in_the_box >= LEAST_CELLS_OF_A_FORCE * self.spacing().powi(2) {
                    let in_the_body: f64 = centres().map(|centre| gaussian_integral(whole, centre, radius)).sum();
                    parts.push(Force { at, total: force.total * in_the_box / in_the_body, ..force.clone() });
                }
            }
        }
        parts
    }

    /// Beyond a periodic side, a formula must take the values that it has inside the opposite side.
    fn wrap_formulas(&mut self, whole: &Region) {
        let slack = whole.frame.grown(whole.frame.tolerance());

        let coordinates = Axis::BOTH.map(|axis| {
            let name = axis.letter();
            let [low, high, period] = [slack.origin, slack.upper_right(), whole.frame.size].map(|of| exact(of[axis]));
            Formula::parse(&format!("{name} + {period}*(step(({low}) - {name}) - step({name} - ({high})))"))
                .unwrap_or_default()
        });
        let wrap = |formula: &mut Formula| {
            if formula.uses_place() {
                *formula = formula.with_coordinates(&coordinates);
            }
        };
        self.load.iter_mut().for_each(wrap);
        wrap(&mut self.temperature);
        for key in self.walls().map(|(key, _)| key).collect::<Vec<_>>() {
            self.wall_mut(key).into_iter().flat_map(Wall::formulas_mut).for_each(wrap);
        }
    }
}

impl Force {
    /// The whole force acts in the body, even where its Gaussian reaches outside. This has the total of all that Gaussian.
    pub(crate) fn as_whole_gaussian(&self, region: &Region) -> Self {
        let reach = Rectangle::centred(self.at, Vector::splat(REACH_OF_A_FORCE * self.radius));
        if region.walls_near(reach).next().is_none() {
            return self.clone();
        }
        let centres = region.frame.images(region.periodic).map(|offset| self.at + offset);
        let in_the_body: f64 = centres.map(|centre| gaussian_integral(region, centre, self.radius)).sum();
        Self { total: self.total * PI * self.radius.powi(2) / in_the_body.max(f64::MIN_POSITIVE), ..self.clone() }
    }
}

/// The integral of exp(−r²/radius²) over a region, by the midpoint rule.
fn gaussian_integral(region: &Region, centre: Vector, radius: f64) -> f64 {
    let reach = Rectangle::centred(centre, Vector::splat(REACH_OF_A_FORCE * radius));
    let Some(area) = reach.overlap(&region.frame).filter(|area| area.area() > 0.0) else { return 0.0 };
    let size = area.size / f64::from(INTERVALS);
    let cells = (0..INTERVALS).flat_map(|j| (0..INTERVALS).map(move |i| vector(f64::from(i), f64::from(j))));
    let parts = cells.map(|cell| region.part_within(Rectangle { origin: area.origin + cell * size, size }));
    parts.map(|part| part.area * (-part.centroid.distance_squared(centre) / (radius * radius)).exp()).sum()
}

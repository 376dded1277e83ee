//! Refuses features of the body that are too small for the lattice, and suggests a resolution that is fine enough.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::geometry::Partition;
use crate::geometry::{Axis, Facet, Neck, Rectangle, Region, Vector};
use crate::key::{ContourKey, MagnifyTarget};
use crate::key::{Key, WallKey};
use crate::notice::Notice;
use crate::number::{brief, brief_point};
use crate::remedy::Remedy;
use crate::scenario::limits::MIN_RESOLUTION;
use crate::scenario::{Scenario, Wall};
use crate::task::Task;

/// Across a hole, a ligament, a slit or the body itself, the wall rules need this many cells.
const CELLS_ACROSS: f64 = 3.0;
/// A flat layer can be solved with this many rows of nodes. A lattice that is chosen for it has the usual number.
const CELLS_OF_A_SLAB: f64 = 2.0;
/// A shorter support could fall between the links.
const CELLS_OF_SUPPORT: f64 = 1.0;
/// A notch or a tip gets a notice if it is narrower than a cell over more cells than this.
const UNRESOLVED_CELLS: f64 = 4.0;

/// For a hole that needs a finer lattice than this, magnifying is the better remedy.
const FINEST_TO_OFFER: usize = 300;

struct SmallFeature {
    key: String,
    what: String,
    /// The second wall, which `what` names.
    other: Option<Key>,
    length: f64,
    /// How the length is measured.
    way: &'static str,
    cells_needed: f64,
}

impl SmallFeature {
    fn across(key: String, what: String, length: f64) -> Self {
        Self { key, what, other: None, length, way: "across", cells_needed: CELLS_ACROSS }
    }

    /// The largest Δx that resolves it.
    fn spacing(&self) -> f64 {
        self.length / self.cells_needed
    }

    fn is_too_small_for(&self, dx: f64) -> bool {
        self.spacing() < dx * (1.0 - 1e-9)
    }

    fn resolution(&self, region: &Region) -> usize {
        (region.frame.size.x / self.spacing() - 1e-7).ceil() as usize
    }
}

pub(super) fn check(scenario: &Scenario, region: &Region, task: &Task) -> Result<()> {
    let dx = scenario.spacing();
    check_one_piece(region)?;
    let too_small = smallest_feature(scenario, region, dx);
    task.check()?;
    too_small.map_or(Ok(()), |feature| Err(refusal(scenario, region, feature)))
}

/// The same for the pieces of a body of several materials.
pub(super) fn check_layers(scenario: &Scenario, region: &Region, partition: &Partition, task: &Task) -> Result<()> {
    let dx = scenario.spacing();
    let lacks_rows = |frame: Rectangle, axis: Axis| {
        let [first, end] =
            [frame.origin, frame.upper_right()].map(|corner| (corner - region.frame.origin)[axis] / dx - 0.5);
        (end - 1e-6).floor() - (first + 1e-6).ceil() + 1.0 < CELLS_OF_A_SLAB
    };
    let too_flat =
        || flattest_piece(scenario, partition, CELLS_OF_A_SLAB, lacks_rows).filter(|slab| slab.is_too_small_for(dx));
    let too_thin = thinnest_layer(scenario, partition, dx).or_else(too_flat);
    task.check()?;
    too_thin.map_or(Ok(()), |feature| Err(refusal(scenario, region, feature)))
}

fn refusal(scenario: &Scenario, region: &Region, feature: SmallFeature) -> Error {
    let dx = scenario.spacing();
    let enough = scenario.resolution_from(feature.resolution(region).max(least_resolution(scenario, region)));
    let otherwise =
        if feature.key.starts_with("region") { "make it thicker, or let the shapes overlap" } else { "make it larger" };
    let remedy =
        enough.map_or(format!("No resolution would do: {otherwise}"), |n| format!("A resolution of {n} would do"));
    let cells = brief((feature.length / dx * 100.0 + 1e-9).floor() / 100.0, 3);
    let SmallFeature { key, what, other, way, cells_needed, .. } = feature;
    let problem = format!("{what} is {cells} cells {way}, and the walls need {cells_needed}. {remedy}");
    let is_tiny_hole = |(of, contour): (ContourKey, _)| {
        of != ContourKey::Outline && of.to_string() == key && scenario.is_tiny(contour)
    };
    if enough.is_none_or(|resolution| resolution > FINEST_TO_OFFER) && scenario.contours().any(is_tiny_hole) {
        let problem = format!("{problem}. Or magnify the peak: the hole is then solved in a small box of its own");
        return Error::at_key(&key, problem).with_remedy(Some(Remedy::Magnify(MagnifyTarget::Peak)));
    }
    Error::at_key(&key, problem).naming(other).with_remedy(enough.map(Remedy::Resolution))
}

/// The coarsest lattice that has room for every feature of the body.
pub(crate) fn least_resolution(scenario: &Scenario, region: &Region) -> usize {
    let coarsest = region.frame.size.x / MIN_RESOLUTION as f64;
    let smallest = smallest_feature(scenario, region, coarsest);
    let spacing = smallest.as_ref().map_or(coarsest, SmallFeature::spacing);
    let of_pieces = scenario.is_composite().then(|| {
        let partition = scenario.partition(region);
        [thinnest_layer(scenario, &partition, spacing), flattest_piece(scenario, &partition, CELLS_ACROSS, |_, _| true)]
    });
    let features = of_pieces.into_iter().flatten().chain([smallest]).flatten();
    features.map(|feature| feature.resolution(region)).fold(MIN_RESOLUTION, usize::max)
}

/// The piece with the flattest bounding box. A rectangle has no neck, so only this finds its thickness. `counts`
/// chooses among the boxes and their axes.
fn flattest_piece(
    scenario: &Scenario,
    partition: &Partition,
    cells_needed: f64,
    counts: impl Fn(Rectangle, Axis) -> bool,
) -> Option<SmallFeature> {
    let first_bond = scenario.walls().count();
    let regions = partition.pieces.iter().map(|piece| &piece.region);
    let spans = regions.flat_map(|region| {
        let axes = Axis::BOTH.into_iter().filter(|axis| !region.periodic[*axis] && counts(region.frame, *axis));
        axes.map(move |axis| (region.frame.size[axis], region))
    });
    let (thickness, region) = spans.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (_, bond) = region.walls().find(|(wall, _)| *wall >= first_bond)?;
    let place = brief_point(scenario.rectangle().wrapped(region.frame.centre(), scenario.periodic()), 4);
    let key = scenario.region_beside(bond.line.middle()).to_string();
    Some(SmallFeature { cells_needed, ..SmallFeature::across(key, format!("the layer at {place}"), thickness) })
}

/// The thinnest piece or layer of one material that needs a spacing below `dx`, if there is one.
fn thinnest_layer(scenario: &Scenario, partition: &Partition, dx: f64) -> Option<SmallFeature> {
    let first_bond = scenario.walls().count();
    let regions = || partition.pieces.iter().filter(|piece| !piece.bonds.is_empty()).map(|piece| &piece.region);
    let mut width = CELLS_ACROSS * dx * (1.0 - 1e-9);
    // What it is, its middle, and a point on its bond.
    let mut thinnest = None;
    for region in regions() {
        if region.mean_width() < width {
            width = region.mean_width();
            let on_bond = region.walls().find(|(wall, _)| *wall >= first_bond).map(|(_, facet)| facet.line.middle());
            thinnest = on_bond.map(|on_bond| ("piece", region.part_within(region.frame).centroid, on_bond));
        }
    }
    let necks: Vec<Neck> =
        regions().collect::<Vec<_>>().par_iter().filter_map(|region| region.narrowest_ligament(width)).collect();
    if let Some(Neck { line, walls, .. }) = necks.into_iter().min_by(|a, b| a.line.length().total_cmp(&b.line.length()))
    {
        width = line.length();
        thinnest = Some(("layer", line.middle(), if walls[0] >= first_bond { line.from } else { line.to }));
    }
    let (kind, middle, on_bond) = thinnest?;
    let place = brief_point(scenario.rectangle().wrapped(middle, scenario.periodic()), 4);
    Some(SmallFeature::across(scenario.region_beside(on_bond).to_string(), format!("the {kind} at {place}"), width))
}

/// The smallest of the features that need a spacing below `dx`, if there is one.
fn smallest_feature(scenario: &Scenario, region: &Region, dx: f64) -> Option<SmallFeature> {
    let walls: Vec<(WallKey, &Wall)> = scenario.walls().collect();
    let walled_axes = Axis::BOTH.into_iter().filter(|axis| !region.periodic[*axis]);
    let spans = walled_axes
        .map(|axis| SmallFeature::across("lattice.resolution".into(), "the body".into(), region.frame.size[axis]));
    let shapes = scenario
        .contours()
        .filter(|(key, contour)| *key == ContourKey::Outline || !scenario.is_left_out(contour))
        .map(|(key, contour)| SmallFeature::across(key.to_string(), "it".into(), contour.shape.thickness()));
    let features = spans.chain(shapes).chain(supports(region, &walls));
    let smallest = features.min_by(|a, b| a.spacing().total_cmp(&b.spacing()));
    // A lower limit on the width makes the search for necks quicker.
    let finest = smallest.as_ref().map_or(dx, |feature| dx.min(feature.spacing() * (1.0 - 1e-9)));
    let neck = region.narrowest_neck(CELLS_ACROSS * finest).map(|neck| neck_feature(&neck, &walls));
    neck.or(smallest).filter(|feature| feature.is_too_small_for(dx))
}

fn check_one_piece(region: &Region) -> Result<()> {
    if region.facets().is_empty() {
        return Err(Error::at_key("hole", "nothing of the body is left: make the holes smaller"));
    }
    let with_area = region.rings.iter().filter_map(|ring| Some((ring.area(region.frame.tolerance())?, ring)));
    let mut pieces: Vec<_> = with_area.filter(|(area, _)| *area > 0.0).collect();
    pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
    // A periodic body has no wall round its outside.
    let Some((_, loose)) = pieces.get(usize::from(region.periodic == [false; 2])) else { return Ok(()) };
    let place = brief_point(loose.facets[0].line.from, 3);
    Err(Error::at_key("hole", format!("a piece near {place} is cut off from the body. Move or shrink the holes there")))
}

/// A contour's name stands for its one wall.
fn short_name(key: WallKey) -> String {
    key.to_string().trim_end_matches(".wall").to_owned()
}

fn neck_feature(neck: &Neck, walls: &[(WallKey, &Wall)]) -> SmallFeature {
    // The later wall is the hole, where one is involved.
    let earlier = short_name(walls[neck.walls[0].min(neck.walls[1])].0);
    let later = short_name(walls[neck.walls[0].max(neck.walls[1])].0);
    let kind = if neck.is_solid { "ligament" } else { "gap" };
    let place = brief_point(neck.line.middle(), 4);
    let what = if earlier == later {
        format!("the {kind} at {place}")
    } else {
        format!("the {kind} between it and {earlier} at {place}")
    };
    let other = (earlier != later).then(|| Key::new(earlier));
    SmallFeature { other, ..SmallFeature::across(later, what, neck.line.length()) }
}

/// One feature for each unbroken series of supports that hold the same components.
fn supports(region: &Region, walls: &[(WallKey, &Wall)]) -> Vec<SmallFeature> {
    let holds = |facet: &Facet| facet.wall.map_or([false; 2], |wall| walls[wall].1.holds(facet.normals[0]));
    let mut features = Vec::new();
    for ring in &region.rings {
        // Begin where a run begins, so that none is counted in two halves.
        let start = ring.joints().position(|(before, after)| holds(before) != holds(after)).unwrap_or(0);
        let facets = [&ring.facets[start..], &ring.facets[..start]].concat();
        for run in facets.chunk_by(|a, b| holds(a) == holds(b)) {
            let Some(wall) = run[0].wall.filter(|wall| walls[*wall].1.is_support() && !walls[*wall].1.is_pin()) else {
                continue;
            };
            features.push(SmallFeature {
                key: short_name(walls[wall].0),
                what: "this support".to_owned(),
                other: None,
                length: run.iter().map(|facet| facet.line.span().abs()).sum::<Vector>().max_element(),
                way: "long",
                cells_needed: CELLS_OF_SUPPORT,
            });
        }
    }
    features
}

/// Notices for the sharpest notch and the sharpest tip, if the lattice cannot resolve them.
pub(crate) fn sharp_corners(region: &Region, dx: f64) -> Vec<Notice> {
    let mut notices = Vec::new();
    for is_tip in [false, true] {
        let joints = region.joints();
        let corners = joints.filter_map(|(before, after)| {
            // The walls of a corner that opens by a small angle have nearly opposite normals.
            let opening = after.normals[0].angle_to(-before.normals[1]);
            ((opening > 0.0) == is_tip).then_some((opening.abs(), after.line.from))
        });
        let Some((opening, at)) = corners.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        if opening * UNRESOLVED_CELLS >= 1.0 {
            continue;
        }
        let place = brief_point(at, 4);
        let length = brief((dx / opening).min(region.frame.longer_side()), 2);
        notices.push(Notice::new(if is_tip {
            format!(
                "The tip at {place} is narrower than a cell over its last {length}, so values there are extrapolated. \
                 Raise the resolution, or blunt it."
            )
        } else {
            format!(
                "The notch at {place} is narrower than a cell over its last {length}, and the lattice may close that \
                 part. Raise the resolution, or open it wider."
            )
        }));
    }
    notices
}

//! Reads the parts of a file that describe the body: the domain, shapes, segments and walls.

use super::table::{TableReader, ValueReader};
use crate::error::Result;
use crate::geometry::{Axis, Ellipse, Polygon, Rectangle, Segment, Shape, Side, Vector, vector};
use crate::scenario::MaterialRegion;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::{Contour, Domain, SideCondition, Wall, WallSegment};

const DISPLACEMENTS: [&str; 2] = ["ux", "uy"];
const TRACTIONS: [&str; 2] = ["tx", "ty"];

pub(super) fn domain(root: &TableReader, outline: Option<&Contour>) -> Result<Domain> {
    let table = root.section("domain", &["origin", "width", "height", "left", "right", "bottom", "top"])?;
    let is_sized = ["origin", "width", "height"].iter().any(|name| table.get(name).is_some());
    // If no size is given, the domain is the bounding box of a polygon outline, but the unit square for an ellipse.
    let is_fitted = !is_sized && outline.is_some_and(|outline| matches!(outline.shape, Shape::Polygon(_)));
    let rectangle = Rectangle {
        origin: table.or("origin", Vector::ZERO, ValueReader::pair)?,
        size: vector(table.or("width", 1.0, ValueReader::number)?, table.or("height", 1.0, ValueReader::number)?),
    };
    let mut domain = Domain { rectangle: (!is_fitted).then_some(rectangle), ..Domain::default() };
    for side in Side::ALL {
        domain[side] = match table.get(side.name()) {
            None => SideCondition::Unmentioned,
            Some(value) if value.is_word("periodic") => SideCondition::Periodic,
            Some(value) => SideCondition::Wall(wall(value)?),
        };
    }
    Ok(domain)
}

pub(super) fn contour(value: &ValueReader) -> Result<Contour> {
    let table = value.table(&["centre", "radius", "angle", "points", "radii", "wall", "walls"])?;
    let shape = shape(&table)?;
    let Some(listed) = table.get("walls") else {
        return Ok(Contour::new(shape, table.or("wall", Wall::Free, wall)?));
    };
    if table.get("wall").is_some() {
        return listed.refuse("give either wall, for the whole rim, or walls, with one for each edge");
    }
    let walls: Vec<Wall> = listed.items(MAX_ITEMS)?.iter().map(wall).collect::<Result<_>>()?;
    let edges = shape.edges().len();
    if walls.len() != edges {
        // A mistake in the points, such as a repeated first point, explains the wrong count better.
        if let Some((points, flaw)) = table.get("points").zip(shape.flaw()) {
            return points.refuse(flaw);
        }
        return listed.refuse(format!(
            "there are {} walls for {edges} edges. Give one from each point to the next, and from the last to the \
             first; or one wall = … for all",
            walls.len()
        ));
    }
    Ok(Contour { shape, walls })
}

pub(super) fn region(value: &ValueReader) -> Result<MaterialRegion> {
    let table =
        value.table(&["centre", "radius", "angle", "points", "radii", "young", "nu", "expansion", "density"])?;
    let number = |name: &str| table.get(name).map(ValueReader::number).transpose();
    Ok(MaterialRegion {
        young: number("young")?,
        nu: number("nu")?,
        expansion: number("expansion")?,
        density: number("density")?,
        ..MaterialRegion::new(shape(&table)?)
    })
}

fn shape(table: &TableReader) -> Result<Shape> {
    match table.get("points") {
        Some(points) => polygon(table, points),
        None => ellipse(table),
    }
}

fn polygon(table: &TableReader, points: &ValueReader) -> Result<Shape> {
    if let Some(extra) = ["centre", "radius", "angle"].iter().find_map(|name| table.get(name)) {
        return extra.refuse("belongs to an ellipse, but points make a polygon: remove one or the other");
    }
    let mut polygon = Polygon::sharp(points.items(MAX_ITEMS)?.iter().map(ValueReader::pair).collect::<Result<_>>()?);
    if let Some(radii) = table.get("radii") {
        polygon.radii = radii.items(MAX_ITEMS)?.iter().map(ValueReader::number).collect::<Result<_>>()?;
        if polygon.radii.len() != polygon.points.len() {
            let [given, needed] = [polygon.radii.len(), polygon.points.len()];
            return radii.refuse(format!(
                "there are {given} radii for {needed} points. Give one for each, and 0 for a sharp corner"
            ));
        }
    }
    Ok(Shape::Polygon(polygon))
}

fn ellipse(table: &TableReader) -> Result<Shape> {
    if let Some(radii) = table.get("radii") {
        return radii
            .refuse("rounds the corners of a polygon, which needs points. For an ellipse write radius = [a, b]");
    }
    let radius = table.required("radius", "0.1")?;
    Ok(Shape::Ellipse(Ellipse {
        centre: table.required("centre", "[0.5, 0.5]")?.pair()?,
        radii: if radius.raw.is_array() { radius.pair()? } else { Vector::splat(radius.number()?) },
        angle: table.or("angle", 0.0, ValueReader::number)?,
    }))
}

pub(super) fn segment(value: &ValueReader) -> Result<WallSegment> {
    let table = value.table(&["from", "to", "wall"])?;
    let from = table.required("from", "[0.4, 1]")?.pair()?;
    let to = table.required("to", "[0.6, 1]")?.pair()?;
    Ok(WallSegment { line: Segment::new(from, to), wall: wall(table.required("wall", "{ pressure = 1 }")?)? })
}

fn wall(value: &ValueReader) -> Result<Wall> {
    if !value.raw.is_table() {
        return value.choice(&Wall::NAMED);
    }
    let names = ["ux", "uy", "tx", "ty", "pressure", "force"];
    let table = value.table(&names)?;
    let given: Vec<&str> = names.into_iter().filter(|name| table.get(name).is_some()).collect();
    let formula = |name: &str| table.required(name, "0")?.formula();
    match given[..] {
        ["ux"] => Ok(Wall::HalfDisplacement(Axis::X, formula("ux")?)),
        ["uy"] => Ok(Wall::HalfDisplacement(Axis::Y, formula("uy")?)),
        ["ux", "uy"] => table.formulas(DISPLACEMENTS).map(Wall::Displacement),
        ["tx" | "ty"] | ["tx", "ty"] => table.formulas(TRACTIONS).map(Wall::Traction),
        ["ux", "ty"] => Ok(Wall::Mixed { held: Axis::X, formulas: table.formulas(["ux", "ty"])? }),
        ["uy", "tx"] => Ok(Wall::Mixed { held: Axis::Y, formulas: table.formulas(["tx", "uy"])? }),
        ["pressure"] => formula("pressure").map(Wall::Pressure),
        ["force"] => table.required("force", "[0, -1]")?.pair().map(Wall::Force),
        _ => value.refuse(
            "give one kind of wall: ux and uy, tx and ty, ux and ty, tx and uy, pressure, or force. Along one axis a \
             wall takes a displacement or a traction, not both",
        ),
    }
}

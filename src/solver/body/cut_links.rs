//! The links of the lattice that cross a wall. The boundary conditions act on these.

use crate::geometry::{Facet, Region, Segment, Vector, WallPoint};
use crate::scenario::Wall;
use crate::scheme::collision::velocity;
use crate::solver::lattice::grid::{SolidNodes, TIE, stride};

/// A link may end at a node that was removed as part of a sliver. Its wall is then looked for up to this many links
/// away.
const SEARCH: f64 = 3.0;

/// A link along which population `q` would reach `node` from the void.
#[derive(Debug, Clone)]
pub(crate) struct CutLink {
    pub node: usize,
    pub q: usize,
    /// The first wall that it crosses. There are several if it passes through a corner.
    pub crossings: Vec<WallCrossing>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct WallCrossing {
    /// The share of the link between the node and the wall.
    pub fraction: f64,
    pub point: WallPoint,
    /// From that place on the link to the `point`, in cells. It is zero unless the point was moved along the wall.
    pub aside: Vector,
    /// Along x and along y, whether the wall prescribes the displacement.
    pub holds: [bool; 2],
}

pub(crate) fn cut_links(nodes: SolidNodes, region: &Region, walls: &[&Wall]) -> Vec<CutLink> {
    let facets = facets_for_the_rules(region, walls, nodes.grid.dx);
    let mut links = Vec::new();
    for node in nodes.all() {
        let index = nodes.grid.index(node);
        for q in (0..8).filter(|q| nodes.at(index - stride(*q)).is_none()) {
            let from = nodes.grid.position(node);
            let link = Segment::new(from, from - velocity(q) * nodes.grid.dx);
            links.push(CutLink { node, q, crossings: crossings(link, region, &facets, walls) });
        }
    }
    links
}

/// The facets of the walls, in the region's order, with the normals of any curve that a polygon traces.
///
/// If the links of one node met the two normals of a slight kink, that node could get twice its true stress.
pub(crate) fn facets_for_the_rules(region: &Region, walls: &[&Wall], spacing: f64) -> Vec<Facet> {
    let smoothed = region.rings.iter().flat_map(|ring| ring.smoothed(spacing).facets);
    // Any other condition was given for the edge as it is drawn.
    let suits_any_normal = |wall: usize| matches!(walls[wall], Wall::Free | Wall::Pressure(_));
    let choose =
        |(smoothed, drawn): (Facet, &Facet)| if drawn.wall.is_some_and(suits_any_normal) { smoothed } else { *drawn };
    smoothed.zip(region.facets()).map(choose).collect()
}

fn crossings(link: Segment, region: &Region, facets: &[Facet], walls: &[&Wall]) -> Vec<WallCrossing> {
    let crossing = |fraction: f64, point: WallPoint| WallCrossing {
        fraction,
        point,
        aside: Vector::ZERO,
        holds: walls[point.wall].holds(point.normal),
    };
    let mut found = walls_on_the_way(link, 1.0, region, facets);
    if found.is_empty() {
        found = walls_on_the_way(link, SEARCH, region, facets);
    }
    let Some(first) = found.iter().map(|(fraction, _)| *fraction).reduce(f64::min) else {
        let nearest = region.nearest_wall(link.to).map(|point| WallPoint { at: link.to, ..point });
        return nearest.map(|point| crossing(1.0, point)).into_iter().collect();
    };
    let tied = found.into_iter().filter(|(fraction, _)| *fraction < first + 10.0 * TIE);
    let mut tied: Vec<WallCrossing> = tied.map(|(fraction, point)| crossing(fraction.min(1.0), point)).collect();
    // At a corner, a wall that holds both components takes priority.
    if tied.iter().any(|crossing| crossing.holds == [true; 2]) {
        tied.retain(|crossing| crossing.holds == [true; 2]);
    }
    tied
}

/// Where the line leaves the body within `links` links. A wall past the link's end is taken to stand at that end.
fn walls_on_the_way(link: Segment, links: f64, region: &Region, facets: &[Facet]) -> Vec<(f64, WallPoint)> {
    let tie = 4.0 * TIE * link.length();
    let searched = Segment::new(link.from, link.point(links)).bounds().grown(tie);
    let hit = |(number, offset): (usize, _)| {
        let facet = facets.get(number)?;
        let path = Segment::new(link.from - offset, link.to - offset);
        let approach = path.span().dot(facet.line.normal());
        let fraction = -facet.line.offset(path.from) / approach;
        let is_hit = approach > tie
            && (0.0..=links + 10.0 * TIE).contains(&fraction)
            && facet.line.distance(path.point(fraction)) <= tie;
        let at = path.point(fraction.min(1.0));
        is_hit.then_some((fraction, WallPoint { wall: facet.wall?, at, normal: facet.normal_at(path.point(fraction)) }))
    };
    region.walls_near(searched).filter_map(hit).collect()
}

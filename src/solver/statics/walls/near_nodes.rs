//! Keeps the traction rules of a node independent, however near to it the wall passes.
//!
//! An oblique wall cuts four links of a node, and its traction has only two components. Two of the rules differ only by
//! where they meet the wall: together they say that the traction condition holds *along* it. As the wall nears the
//! node those two places fall together. One equation is then lost, and the node's stress has a pole.
//!
//! So a link that is cut very near its node takes the condition from a place further along the wall. That condition
//! is just as true, so the rule keeps its order.

use crate::geometry::{Facet, Rectangle, Vector, WallPoint};
use crate::scheme::collision::velocity;
use crate::solver::body::DiscreteBody;
use crate::solver::body::cut_links::{CutLink, WallCrossing, facets_for_the_rules};
use crate::solver::lattice::grid::TIE;

/// The place on the wall is the one nearest to this share of the link. The poles lie below a tenth of it.
const LEAST_FRACTION: f64 = 0.25;
/// Normals that differ by less than this belong to one smooth part of a wall.
const SMOOTH: f64 = 0.3;

pub(super) fn spread_crossings(body: &DiscreteBody, links: &mut [CutLink]) {
    let facets = facets_for_the_rules(&body.region, &body.conditions(), body.grid.dx);
    for CutLink { q, crossings, .. } in links {
        for crossing in crossings {
            *crossing = moved_along_the_wall(body, &facets, *q, crossing).unwrap_or(*crossing);
        }
    }
}

/// `None` if the crossing can stay, or if the wall ends or turns sharply beside it.
fn moved_along_the_wall(
    body: &DiscreteBody,
    facets: &[Facet],
    q: usize,
    crossing: &WallCrossing,
) -> Option<WallCrossing> {
    let WallPoint { wall, at, normal } = crossing.point;
    let is_oblique = normal.abs().min_element() > TIE;
    if !is_oblique || crossing.holds != [false; 2] || crossing.fraction >= LEAST_FRACTION {
        return None;
    }
    let on_the_link = at - (LEAST_FRACTION - crossing.fraction) * body.grid.dx * velocity(q);
    let near =
        body.region.walls_near(Rectangle::centred(on_the_link, Vector::splat(LEAST_FRACTION * 1.5 * body.grid.dx)));
    let on_facet = |(number, offset): (usize, Vector)| {
        let facet = facets.get(number)?;
        let at = facet.line.point(facet.line.share_at(on_the_link - offset).clamp(0.0, 1.0));
        Some((
            WallPoint { wall: facet.wall?, at, normal: facet.normal_at(at) },
            (at + offset - on_the_link) / body.grid.dx,
        ))
    };
    let (point, aside) = near.filter_map(on_facet).min_by(|a, b| a.1.length().total_cmp(&b.1.length()))?;
    let is_smooth = point.wall == wall && point.normal.distance(normal) < SMOOTH;
    is_smooth.then_some(WallCrossing { fraction: LEAST_FRACTION, point, aside, ..*crossing })
}

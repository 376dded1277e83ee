//! The two sides into which a straight cut divides a body.

use super::segment::encloses;
use super::{Facet, Region, Ring, Segment, Vector};

const LEFT: usize = 0;
const RIGHT: usize = 1;

impl Region {
    /// The left and the right side of a cut, given by its `parts` within the body. `None` unless each part runs from
    /// wall to wall, and nothing else joins the two sides.
    pub fn sides_of(&self, parts: &[Segment]) -> Option<[Self; 2]> {
        if self.periodic.contains(&true) {
            return None;
        }
        // A wall has the body on its left. So it leaves the end of a part on the left side, and the start on the right.
        let ends: Vec<(Vector, usize)> = parts.iter().flat_map(|part| [(part.from, RIGHT), (part.to, LEFT)]).collect();
        let mut sides = [
            parts.iter().map(|part| Facet::straight(*part, None)).collect::<Vec<_>>(),
            parts.iter().map(|part| Facet::straight(part.reversed(), None)).collect(),
        ];
        let mut untouched: Vec<&Ring> = Vec::new();
        let mut ends_on_walls = 0;
        let tolerance = 10.0 * self.frame.tolerance();
        for ring in &self.rings {
            let split = |facet: &Facet| {
                let on_it = ends.iter().map(|(at, _)| *at).filter(|at| facet.line.distance(*at) <= tolerance);
                facet.split_at(on_it.collect(), tolerance)
            };
            let facets: Vec<Facet> = ring.facets.iter().flat_map(split).collect();
            let begins_a_side =
                |facet: &Facet| Some(ends.iter().find(|(at, _)| at.distance(facet.line.from) <= tolerance)?.1);
            let Some(mut side) = facets.iter().rev().find_map(begins_a_side) else {
                untouched.push(ring);
                continue;
            };
            for facet in facets {
                if let Some(next) = begins_a_side(&facet) {
                    side = (next != side).then_some(next)?;
                    ends_on_walls += 1;
                }
                sides[side].push(facet);
            }
        }
        (ends_on_walls == ends.len()).then(|| {
            sides.map(|mut facets| {
                let is_within =
                    |ring: &&&Ring| encloses(facets.iter().map(|facet| facet.line), ring.facets[0].line.from);
                let holes: Vec<Facet> =
                    untouched.iter().filter(is_within).flat_map(|ring| ring.facets.clone()).collect();
                facets.extend(holes);
                Self::bounded_by(self.frame, self.periodic, facets)
            })
        })
    }
}

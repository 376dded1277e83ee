//! Joins the edges of each material into loops, and the loops into connected pieces.

use super::edges::Edge;
use crate::geometry::facet::SegmentIndex;
use crate::geometry::rings::SLACK;
use crate::geometry::segment::encloses;
use crate::geometry::{Axis, Rectangle, Region, Segment, Vector};

/// The edges of one connected piece.
pub(super) struct EdgeGroup {
    pub phase: usize,
    /// Loop by loop. Each has the offset that puts the piece together across the periodic sides.
    pub edges: Vec<(usize, Vector)>,
    /// Along x and along y, whether the piece goes on for ever.
    pub periodic: [bool; 2],
}

/// By rising phase.
pub(super) fn connected(edges: &[Edge], body: &Region) -> Vec<EdgeGroup> {
    let patches = with_their_holes(edges, loops(edges, body));
    let mut patch_of_edge = vec![0; edges.len()];
    for (index, patch) in patches.iter().enumerate() {
        for edge in patch {
            patch_of_edge[*edge] = index;
        }
    }
    let mut offsets: Vec<Option<Vector>> = vec![None; patches.len()];
    let mut groups = Vec::new();
    for first in 0..patches.len() {
        if offsets[first].is_some() {
            continue;
        }
        offsets[first] = Some(Vector::ZERO);
        let mut group = EdgeGroup { phase: edges[patches[first][0]].phase, edges: Vec::new(), periodic: [false; 2] };
        let mut open = vec![(first, Vector::ZERO)];
        while let Some((patch, offset)) = open.pop() {
            group.edges.extend(patches[patch].iter().map(|edge| (*edge, offset)));
            let twins = patches[patch].iter().filter_map(|edge| edges[*edge].twin);
            for twin in twins.filter(|twin| edges[twin.edge].phase == group.phase) {
                let beyond = patch_of_edge[twin.edge];
                let needed = offset - twin.offset;
                let known = *offsets[beyond].get_or_insert_with(|| {
                    open.push((beyond, needed));
                    needed
                });
                // A patch that is reached in two periodic images belongs to an endless piece.
                for axis in Axis::BOTH {
                    group.periodic[axis] |= (known - needed)[axis].abs() > body.frame.size[axis] / 2.0;
                }
            }
        }
        for (_, offset) in &mut group.edges {
            *offset = Vector::select(group.periodic.into(), Vector::ZERO, *offset);
        }
        groups.push(group);
    }
    groups.sort_by_key(|group| group.phase);
    groups
}

/// Closed within the frame. Where a material touches itself at a point, each loop takes the sharpest turn to the
/// left, and so stays on its own side of that point.
fn loops(edges: &[Edge], body: &Region) -> Vec<Vec<usize>> {
    let reach = SLACK * body.frame.tolerance();
    let line = |number: usize| edges[number].facet.line;
    let starts = SegmentIndex::new(edges.iter().map(|edge| Segment::new(edge.facet.line.from, edge.facet.line.from)));
    let mut is_free: Vec<bool> = edges.iter().map(|edge| !edge.is_interior(edges)).collect();
    let mut loops = Vec::new();
    for first in 0..edges.len() {
        let mut ring = Vec::new();
        let mut next = is_free[first].then_some(first);
        while let Some(number) = next {
            is_free[number] = false;
            ring.push(number);
            let here = starts.near(Rectangle::centred(line(number).to, Vector::splat(reach)));
            let possible =
                here.filter(|other| edges[*other].phase == edges[first].phase && (is_free[*other] || *other == first));
            let turn = |other: &usize| line(number).span().angle_to(line(*other).span());
            next = possible.max_by(|a, b| turn(a).total_cmp(&turn(b))).filter(|other| *other != first);
        }
        if !ring.is_empty() {
            loops.push(ring);
        }
    }
    loops
}

/// Each anticlockwise loop, followed by the clockwise loops of its holes.
fn with_their_holes(edges: &[Edge], loops: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let line = |number: &usize| edges[*number].facet.line;
    let area = |ring: &Vec<usize>| {
        let start = line(&ring[0]).from;
        ring.iter().map(line).map(|line| (line.from - start).perp_dot(line.span())).sum::<f64>() / 2.0
    };
    let (mut outer, holes): (Vec<_>, Vec<_>) = loops.into_iter().partition(|ring| area(ring) > 0.0);
    // A hole belongs to the smallest loop round it.
    outer.sort_by_cached_key(|ring| area(ring).to_bits());
    let mut patches = outer.clone();
    for hole in holes {
        let surrounds = |ring: &Vec<usize>| {
            edges[ring[0]].phase == edges[hole[0]].phase && encloses(ring.iter().map(line), line(&hole[0]).middle())
        };
        if let Some(index) = outer.iter().position(surrounds) {
            patches[index].extend(hole);
        }
    }
    patches
}

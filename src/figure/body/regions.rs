//! Marks the regions of another material: a line along each bond, and light hatching.

use super::symbols::BREAK;
use crate::figure::Label;
use crate::figure::Series;
use crate::figure::render::colour::Ink;
use crate::geometry::{Facet, Segment, Vector};
use crate::solver::DiscreteBody;
use std::sync::Arc;

/// The distance between the lines of the hatching, as a share of the picture's longer side.
const HATCH_SPACING: f64 = 0.022;
/// A curve gets a point wherever it has turned by this much, as the cosine of 3°.
const TURN: f64 = 0.9986;

const MOST_LABELS: usize = 8;

/// `size` is the longer side of what the picture shows.
pub(super) fn marks(body: &DiscreteBody, size: f64) -> Vec<Series> {
    if body.subdomains.is_empty() {
        return Vec::new();
    }
    let bonds = bonds(body);
    // When zoomed far in, the lines stay wide apart: most of them would be out of view.
    let spacing = HATCH_SPACING * size.max(body.region.frame.longer_side() / 20.0);
    let hatching = hatching(body, spacing);
    vec![
        Series::new(Ink::Black, hatching.clone()).weight(0.7).opacity(0.24),
        Series::new(Ink::White, hatching).weight(0.35).opacity(0.45),
        Series::new(Ink::White, bonds.clone()).weight(1.3).opacity(0.9),
        Series::new(Ink::Black, bonds).weight(0.6),
    ]
}

/// Each other material is named once, on its largest piece that has its middle inside.
pub(super) fn labels(body: &DiscreteBody) -> Vec<Label> {
    let label = |alike: &[Arc<DiscreteBody>]| {
        let parts =
            alike.iter().map(|subdomain| (&subdomain.region, subdomain.region.part_within(subdomain.region.frame)));
        let (region, largest) = parts
            .filter(|(region, part)| region.contains(part.centroid))
            .max_by(|a, b| a.1.area.total_cmp(&b.1.area))?;
        // The peak of a round region often lies in its very middle, where the name would hide it.
        let aside = largest.centroid - Vector::X * region.mean_width() / 4.0;
        let at = if region.contains(aside) { aside } else { largest.centroid };
        let at = body.region.frame.wrapped(at, body.grid.periodic).into();
        Some(Label { at, text: body.material.describe(&alike[0].material), ink: Ink::Black, anchor: [0.5; 2] })
    };
    let by_material = body.subdomains.chunk_by(|a, b| a.material == b.material);
    by_material.filter(|alike| alike[0].material != body.material).filter_map(label).take(MOST_LABELS).collect()
}

pub(super) fn bonds(body: &DiscreteBody) -> Vec<Vector> {
    let mut lines = Vec::new();
    for (own, subdomain) in body.subdomains.iter().enumerate() {
        // Each bond is drawn from its stiffer side.
        let is_drawn =
            |facet: &Facet| facet.wall.and_then(|wall| subdomain.bond(wall)).is_some_and(|bond| bond.other < own);
        for ring in &subdomain.region.rings {
            let mut run: Option<Facet> = None;
            for facet in ring.facets.iter().filter(|facet| is_drawn(facet)) {
                match &mut run {
                    Some(run) if run.line.to == facet.line.from && run.normals[0].dot(facet.normals[1]) > TURN => {
                        run.line.to = facet.line.to;
                    }
                    _ => lines.extend(run.replace(*facet).map(|done| done.line)),
                }
            }
            lines.extend(run.map(|done| done.line));
        }
    }
    within_the_frame(&lines, body)
}

/// As in a technical drawing, neighbouring materials are hatched in different directions.
fn hatching(body: &DiscreteBody, spacing: f64) -> Vec<Vector> {
    let mut others = body.scenario.materials();
    others.retain(|material| *material != body.material);
    let mut lines = Vec::new();
    for subdomain in &body.subdomains {
        let Some(number) = others.iter().position(|material| *material == subdomain.material) else { continue };
        let along = Vector::from_angle([45f64, -45.0, 70.0, -20.0][number % 4].to_radians());
        // The offset keeps the lines off the corners that a user would type.
        let level = |point: Vector| along.perp_dot(point - body.region.frame.origin) / spacing + 0.2718;
        let mut crossings = Vec::new();
        for Facet { line, .. } in subdomain.region.facets() {
            let [from, to] = [line.from, line.to].map(level);
            let passed = from.min(to).ceil() as i64..from.max(to).ceil() as i64;
            crossings.extend(passed.map(|step| (step, line.point((step as f64 - from) / (to - from)))));
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.dot(along).total_cmp(&b.1.dot(along))));
        lines.extend(crossings.as_chunks().0.iter().map(|[enters, leaves]| Segment::new(enters.1, leaves.1)));
    }
    within_the_frame(&lines, body)
}

/// A subdomain may reach across a periodic side. What lies beyond is drawn inside the opposite side.
fn within_the_frame(lines: &[Segment], body: &DiscreteBody) -> Vec<Vector> {
    let frame = body.region.frame;
    let mut points = Vec::new();
    for offset in frame.images(body.grid.periodic) {
        let moved = lines.iter().map(|line| Segment::new(line.from + offset, line.to + offset));
        for part in moved.filter_map(|line| line.part_within(&frame.grown(frame.tolerance()))) {
            if points.last() != Some(&part.from) {
                points.extend([BREAK, part.from]);
            }
            points.push(part.to);
        }
    }
    points
}

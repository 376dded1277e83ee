//! Values along a line or round a hole.

use super::interpolation::Interpolation;
use super::snapshot::MagnifiedBox;
use super::snapshot::Snapshot;
use crate::geometry::{Segment, Vector};
use crate::solver::DiscreteBody;
use crate::solver::loads::elasticity::Elasticity;
use crate::stress::{PointValues, Stress};

/// In cells. This is far enough to tell the two sides apart.
const BESIDE_A_BOND: f64 = 0.01;

/// A point of a cut.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CutPoint {
    pub distance: f64,
    pub at: Vector,
    /// `None` in the void.
    pub computed: Option<PointValues>,
    pub exact: Option<PointValues>,
    /// It is the first point beyond a bond.
    pub follows_a_bond: bool,
}

pub(crate) fn cut(snapshot: &Snapshot, line: Segment) -> Vec<CutPoint> {
    let intervals = (2.0 * line.length() / snapshot.fields.grid.dx).clamp(100.0, 600.0) as usize;
    let mut shares: Vec<f64> = (0..=intervals).map(|index| index as f64 / intervals as f64).collect();
    for magnified in snapshot.boxes.iter() {
        shares.extend(shares_within(magnified, line));
    }
    // The stress jumps at a bond, so it is read just before and just after.
    let beside = BESIDE_A_BOND * snapshot.fields.grid.dx / line.length();
    let bonds = bond_crossings(&snapshot.problem, line);
    let at_bonds = bonds.iter().flat_map(|share| [share - beside, share + beside]);
    shares.extend(at_bonds.filter(|share| (0.0..1.0).contains(share)));
    shares.sort_by(f64::total_cmp);
    let exact_stress = exact_stress_at(snapshot, &shares.iter().map(|share| line.point(*share)).collect::<Vec<_>>());
    let point = |(index, &share): (usize, &f64)| {
        let (finest, at) = snapshot.finest_at(line.point(share));
        let stencil = finest.problem.touches(at).then(|| finest.stencil(at));
        let of_nodes = |stencil: &Interpolation| stencil.values(&finest.fields);
        let computed = stencil
            .as_ref()
            .map(|stencil| if finest.wall_stress.is_some() { finest.values_at(at) } else { of_nodes(stencil) });
        let exact = stencil
            .zip(finest.reference().filter(|_| snapshot.problem.converges_to_reference()))
            .map(|(stencil, exact)| stencil.values(exact));
        // Beside a wall, the formula is far better than its own values at the nodes.
        let exact = exact.map(|values| PointValues {
            stress: exact_stress.as_ref().map_or(values.stress, |all| all[index]),
            ..values
        });
        let follows_a_bond = bonds.iter().any(|bond| share == bond + beside);
        CutPoint { distance: share * line.length(), at: line.point(share), computed, exact, follows_a_bond }
    };
    shares.iter().enumerate().map(point).collect()
}

/// `None` without a formula for the exact solution of a static problem, or if the walls contradict it.
fn exact_stress_at(snapshot: &Snapshot, places: &[Vector]) -> Option<Vec<Stress>> {
    let problem = &snapshot.problem;
    let scenario =
        Some(&problem.scenario).filter(|scenario| !scenario.is_dynamic() && problem.converges_to_reference())?;
    let in_material = |material| Some(Elasticity::in_material(scenario, material).exact()?.at_points(places));
    let by_phase: Vec<_> = scenario.materials().iter().map(in_material).collect::<Option<_>>()?;
    let stress =
        |(index, at): (usize, &Vector)| PointValues::from(by_phase[snapshot.fields.phase_at(*at)][index]).stress;
    Some(places.iter().enumerate().map(stress).collect())
}

/// The places along a line at which it crosses a bond.
pub(super) fn bond_crossings(body: &DiscreteBody, line: Segment) -> Vec<f64> {
    let tolerance = body.region.frame.tolerance();
    let mut shares = Vec::new();
    for offset in body.region.frame.images(body.grid.periodic) {
        let image = Segment::new(line.from + offset, line.to + offset);
        for subdomain in
            body.subdomains.iter().filter(|part| part.region.frame.overlap(&image.bounds().grown(tolerance)).is_some())
        {
            for (_, facet) in subdomain.region.walls().filter(|(wall, _)| subdomain.bond(*wall).is_some()) {
                let touching = (image.distance(facet.line.from) <= tolerance).then_some(facet.line.from);
                shares.extend(image.crossing(&facet.line).or(touching).map(|point| image.share_at(point)));
            }
        }
    }
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|a, b| (*a - *b) * line.length() <= 10.0 * tolerance);
    shares
}

/// Places along a line, one cell of a box apart, as far as they lie in that box.
pub(super) fn shares_within(magnified: &MagnifiedBox, line: Segment) -> impl Iterator<Item = f64> {
    let grid = magnified.snapshot.fields.grid;
    let middle = line.share_at(magnified.interior.centre());
    let reach = grid.nx.max(grid.ny) as i32;
    let shares = (-reach..=reach).map(move |step| middle + f64::from(step) * grid.dx / line.length());
    shares.filter(move |share| (0.0..1.0).contains(share) && magnified.interior.contains(line.point(*share)))
}

/// The normal stress along the edge of a hole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgePoint {
    /// Seen from the centre, in degrees.
    pub angle: f64,
    /// NaN where the edge does not bound the body.
    pub hoop: f64,
    pub exact: Option<f64>,
}

pub(crate) fn hole_edge(snapshot: &Snapshot, index: usize) -> Vec<EdgePoint> {
    const POINTS: usize = 180;
    let problem = &snapshot.problem;
    let Some(hole) = problem.scenario.holes.get(index) else { return Vec::new() };
    let rim = hole.shape.rim(POINTS);
    let region = &problem.region;
    let places: Vec<Vector> = rim.iter().map(|point| region.frame.wrapped(point.at, region.periodic)).collect();
    let exact = exact_stress_at(snapshot, &places);
    let mut points = Vec::new();
    for (number, (point, at)) in rim.iter().zip(places).enumerate() {
        let (finest, at) = snapshot.finest_at(at);
        let bounds_body = finest.problem.touches(at) && !finest.problem.scenario.is_left_out(hole);
        let hoop = |stress: Stress| stress.along(point.normal.perp());
        points.push(EdgePoint {
            angle: point.angle,
            hoop: if bounds_body { hoop(finest.values_at(at).stress) } else { f64::NAN },
            exact: exact.as_ref().map(|exact| if bounds_body { hoop(exact[number]) } else { f64::NAN }),
        });
    }
    points
}

//! The resultants of the stress on a cut, and the stress that beam theory gives for them.
//!
//! The signs are those of a beam along x: tension and sagging are positive, and the shear force is dM/dx.

use super::free_body;
use super::profile::bond_crossings;
use super::profile::shares_within;
use super::snapshot::Snapshot;
use crate::geometry::{Axis, Segment, Vector};
use crate::scenario::Dimension;
use crate::solver::loads::quadrature::{self, GAUSS_2};
use crate::solver::{DiscreteBody, Resultant};

/// Each solid part of a cut is integrated in about one interval for each cell, within these limits.
const INTERVALS: [f64; 2] = [4.0, 200.0];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Section {
    /// Towards larger x or y, whichever way the cut was drawn.
    pub normal: Vector,
    centroid: Vector,
    area: f64,
    /// The second moment of area, I.
    inertia: f64,
    pub normal_force: f64,
    pub shear_force: f64,
    /// About the centroid.
    pub moment: f64,
    /// The largest magnitude of the normal stress, by beam theory.
    pub nominal: f64,
    /// The largest magnitude of the computed normal stress, and its place.
    pub peak: f64,
    pub peak_at: Vector,
    /// Whether the cut runs from wall to wall. If not, it carries only a part of the load.
    pub is_complete: bool,
    /// Whether the resultants are the sum of the forces on one side. If not, they are integrals of the stress.
    pub is_by_statics: bool,
    /// The mean [misfit](crate::analysis::wall_stress::LocalValues::misfit) of the stress on the cut.
    pub misfit: f64,
    /// Simple beam theory needs one material, and no heat. Without it there is no nominal stress.
    pub has_beam_theory: bool,
}

/// The numbers that are reported for a section.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SectionValue {
    NormalForce,
    ShearForce,
    Moment,
    Nominal,
    Peak,
    Concentration,
}

impl SectionValue {
    pub const ALL: [Self; 6] =
        [Self::NormalForce, Self::ShearForce, Self::Moment, Self::Nominal, Self::Peak, Self::Concentration];

    /// The key in JSON, the name, and what it means.
    pub fn words(self) -> [&'static str; 3] {
        match self {
            Self::NormalForce => {
                ["normal_force", "Normal force", "The total force across the cut. Tension is positive"]
            }
            Self::ShearForce => ["shear_force", "Shear force", "The total force along the cut, with the sign of dM/dx"],
            Self::Moment => ["moment", "Bending moment", "About the centroid of the section. Sagging is positive"],
            Self::Nominal => [
                "nominal_stress",
                "Nominal stress",
                "The largest normal stress by beam theory, N/A + M c/I, on the net section: holes are left out of A and I",
            ],
            Self::Peak => ["peak_stress", "Peak on the cut", "The largest normal stress that was computed on the cut"],
            Self::Concentration => [
                "concentration",
                "K_{t}, on the net section",
                "The stress concentration factor: the peak over the nominal stress of the net section",
            ],
        }
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::NormalForce | Self::ShearForce => Dimension::Force,
            Self::Moment => Dimension::Moment,
            Self::Nominal | Self::Peak => Dimension::Stress,
            Self::Concentration => Dimension::Pure,
        }
    }
}

/// The parts of a line that lie in the body, each in one material.
fn solid_parts(body: &DiscreteBody, line: Segment) -> Vec<Segment> {
    let region = &body.region;
    let mut shares = [vec![0.0, 1.0], bond_crossings(body, line)].concat();
    for facet in region.facets() {
        let touching = (line.distance(facet.line.from) <= region.frame.tolerance()).then_some(facet.line.from);
        shares.extend(line.crossing(&facet.line).into_iter().chain(touching).map(|point| line.share_at(point)));
    }
    shares.sort_by(f64::total_cmp);
    let parts = shares.windows(2).map(|ends| Segment::new(line.point(ends[0]), line.point(ends[1])));
    parts.filter(|part| part.length() > 10.0 * region.frame.tolerance() && region.contains(part.middle())).collect()
}

/// With the parts that touch joined. A cut that was typed may stop just short of its walls.
fn by_statics(snapshot: &Snapshot, line: Segment, normal: Vector) -> Option<Resultant> {
    let body = snapshot.steady_body()?;
    let further = body.problem.scenario.input_tolerance() * line.span().normalize();
    [line, Segment::new(line.from - further, line.to + further)].into_iter().find_map(|line| {
        let mut parts = solid_parts(&body.problem, line);
        parts.dedup_by(|next, kept| {
            let touches = next.from.distance(kept.to) <= 100.0 * body.problem.region.frame.tolerance();
            kept.to = if touches { next.to } else { kept.to };
            touches
        });
        free_body::resultant(body, &parts, normal)
    })
}

impl Section {
    /// `None` if the line misses the body.
    pub fn of(snapshot: &Snapshot, line: Segment) -> Option<Self> {
        let problem = &snapshot.problem;
        let thickness = problem.scenario.material.thickness;
        let normal = line.normal() * line.normal()[Axis::nearest_to(line.normal())].signum();
        let traction = |at: Vector| snapshot.values_at(at).stress.traction(normal);
        let parts = solid_parts(problem, line);
        let phase_of = |part: &Segment| snapshot.fields.phase_at(part.middle());
        let ends: Vec<Vector> = parts.iter().flat_map(|part| [part.from, part.to]).collect();
        let is_on_a_wall = |end: &Vector| {
            problem.region.facets().iter().any(|facet| facet.line.distance(*end) <= problem.scenario.input_tolerance())
        };
        let is_complete = is_on_a_wall(ends.first()?) && is_on_a_wall(ends.last()?);

        // Each point of the quadrature, with its share of the area and its traction.
        let mut points = Vec::new();
        let mut misfit = 0.0;
        for part in &parts {
            let count = (part.length() / problem.grid.dx).clamp(INTERVALS[0], INTERVALS[1]).ceil();
            for index in 0..count as usize {
                let [from, to] = [index, index + 1].map(|end| part.point(end as f64 / count));
                for (at, length) in quadrature::along(Segment::new(from, to), GAUSS_2) {
                    let local = snapshot.read(at);
                    points.push((at, length * thickness, local.values.stress.traction(normal)));
                    misfit += length * thickness * local.misfit;
                }
            }
        }
        let area: f64 = points.iter().map(|(_, area, _)| area).sum();
        let centroid = points.iter().map(|(at, area, _)| *area * *at).sum::<Vector>() / area;
        let height = |at: Vector| normal.perp_dot(at - centroid);
        let exact = by_statics(snapshot, line, normal);
        let of_stress = || Resultant::of(points.iter().map(|(at, area, traction)| (*at, *area * *traction)));
        let resultant = exact.unwrap_or_else(of_stress);
        let in_boxes =
            snapshot.boxes.iter().flat_map(|magnified| shares_within(magnified, line)).map(|share| line.point(share));
        let in_boxes = in_boxes.filter(|at| snapshot.touches(*at));
        let on_own_side = parts.iter().filter(|_| problem.phases.is_some()).flat_map(|part| {
            [part.from, part.to].map(|at| (at, snapshot.read_in(phase_of(part), at).values.stress.traction(normal)))
        });
        let everywhere = points
            .iter()
            .map(|(at, _, traction)| (*at, *traction))
            .chain(ends.iter().copied().chain(in_boxes).map(|at| (at, traction(at))))
            .chain(on_own_side);
        let stresses = everywhere.map(|(at, traction)| (at, traction.dot(normal).abs()));
        let (peak_at, peak) = stresses.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut section = Self {
            normal,
            centroid,
            area,
            inertia: points.iter().map(|(at, area, _)| area * height(*at).powi(2)).sum(),
            normal_force: resultant.force.dot(normal),
            shear_force: -normal.perp_dot(resultant.force),
            moment: resultant.moment_about(centroid),
            is_by_statics: exact.is_some(),
            misfit: misfit / area,
            nominal: 0.0,
            peak,
            peak_at,
            is_complete,
            has_beam_theory: !problem.scenario.is_heated()
                && parts.iter().all(|part| phase_of(part) == phase_of(&parts[0])),
        };
        section.nominal = ends.iter().map(|end| section.beam_stress(*end).abs()).fold(0.0, f64::max);
        Some(section)
    }

    /// N/A − M y/I.
    pub fn beam_stress(&self, at: Vector) -> f64 {
        self.normal_force / self.area - self.moment * self.normal.perp_dot(at - self.centroid) / self.inertia
    }

    pub fn value(&self, which: SectionValue) -> f64 {
        match which {
            SectionValue::NormalForce => self.normal_force,
            SectionValue::ShearForce => self.shear_force,
            SectionValue::Moment => self.moment,
            SectionValue::Nominal => self.nominal,
            SectionValue::Peak => self.peak,
            SectionValue::Concentration => self.peak / self.nominal,
        }
    }

    /// What a stress of this size all over the section would add to a value.
    pub fn scale_of(&self, which: SectionValue, stress: f64) -> f64 {
        match which.dimension() {
            Dimension::Force => stress * self.area,
            Dimension::Moment => stress * (self.area * self.inertia).sqrt(),
            _ => stress,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::probes::solution::Solution;
    use crate::geometry::vector;
    use crate::task::Task;
    use crate::testing::{assert_near, scenario};

    fn section(text: &str, from: Vector, to: Vector) -> Section {
        Section::of(&Solution::steady(&scenario(text), &Task::default()).unwrap().snapshot, Segment::new(from, to))
            .unwrap()
    }

    #[test]
    fn the_resultants_of_a_cantilever_follow_from_statics_whichever_way_the_cut_is_drawn() {
        let beam = "material = { nu = 0.3, thickness = 3 }\nlattice.resolution = 160
            domain = { width = 100, height = 10, left = 'fixed', right = { force = [40, -5] }, top = 'free', bottom = 'free' }";
        for [from, to] in [[0.0, 10.0], [14.0, -2.0]] {
            let found = section(beam, vector(40.0, from), vector(40.0, to));
            assert!(found.is_complete);
            assert_near(found.normal_force, 40.0, 2e-3);
            assert_near(found.shear_force, 5.0, 1e-2);
            assert_near(found.moment, -5.0 * 60.0, 2e-3);
            assert_near(found.nominal, 40.0 / 30.0 + 300.0 / 50.0, 2e-3);
            assert_near(found.value(SectionValue::Concentration), 1.0, 5e-3);
        }
        assert!(!section(beam, vector(40.0, 0.0), vector(40.0, 7.0)).is_complete);
    }

    /// Howland's value for a hole of half the strip's width is 2.16, on the net section.
    #[test]
    fn a_strip_with_a_hole_has_howlands_concentration_factor() {
        let strip = "material.nu = 0.3\nlattice.resolution = 300\nhole = [{ centre = [3, 1], radius = 0.5 }]
            domain = { width = 6, height = 2, left = { force = [-7, 0] }, right = { force = [7, 0] }, top = 'free', bottom = 'free' }";
        let found = section(strip, vector(3.0, 0.0), vector(3.0, 2.0));
        assert_near(found.nominal, 7.0, 2e-3);
        assert_near(found.value(SectionValue::Concentration), 2.16, 1e-2);
    }
}

//! The error estimate for the steady state of a body with walls.
//!
//! The solution is compared with two other lattices. If the error is C Δx^p, a value that changes by d from N to N′ has
//! the error d/|1 − (N/N′)^p|. Walls cut each lattice differently, so the errors scatter around this power law. The
//! larger of the two estimates is therefore used, times a safety factor. `docs/uncertainty.md` says how often the
//! result covers the true error.

use serde_json::{Value, json};

use super::comparison_lattices::{check_points, comparisons};
use super::unresolved::UnresolvedFeatures;
use crate::analysis::lattice_choice::LatticeChooser;
use crate::analysis::probes::corners::{Singularity, is_beside};
use crate::analysis::probes::extremes::peak_stress_where;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::{Section, SectionValue};
use crate::analysis::probes::solution::Solution;
use crate::error::Result;
use crate::geometry::{Segment, Vector};
use crate::key::MagnifyTarget;
use crate::notice::Notice;
use crate::number::{brief_point, per_cent};
use crate::remedy::Remedy;
use crate::solver::CellResponse;
use crate::solver::{Reaction, Resultant};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The assumed order of convergence, and the safety factor for the scatter of the errors.
#[derive(Clone, Copy)]
struct ErrorModel {
    order: f64,
    margin: f64,
}

const SMOOTH_DISPLACEMENT: ErrorModel = ErrorModel { order: 2.0, margin: 1.3 };
/// A singular corner lowers the order of convergence of the displacement in the whole body.
const SINGULAR_DISPLACEMENT: ErrorModel = ErrorModel { order: 1.3, margin: 1.3 };
/// The stress on a wall scatters more than the displacement.
const STRESS: ErrorModel = ErrorModel { order: 2.0, margin: 1.9 };
/// Junctions of materials can be as singular as a crack, which lowers the order of the stress in the whole body.
const STRESS_WITH_JUNCTIONS: ErrorModel = ErrorModel { order: 1.0, ..STRESS };
/// The stiffness of a cell is a single number, whose scatter no maximum over many points evens out.
const CELL_MARGIN: f64 = 1.5;
/// Coarser lattices are not yet in the asymptotic range: their errors fall faster than the order says.
const EXTRA_ORDER_IF_COARSE: f64 = 0.3;
/// A lattice is too coarse above these relative uncertainties. The advised resolution aims at half of them.
const MOST_FOR_DISPLACEMENT: f64 = 0.03;
const MOST_FOR_PEAK: f64 = 0.1;
/// A resolution is advised only if its solve is estimated to take at most this many seconds.
const MOST_ADVISED_COST: f64 = 120.0;
/// Lattices agree if their stresses differ by at most this fraction, as they do for a uniform stress.
const AGREEMENT: f64 = 1e-6;
/// A stress below this fraction of the stress scale of the displacement is the round-off of a rigid motion.
const RIGID_STRESS: f64 = 1e-8;

/// Stepping to this tolerance leaves an error far below that of any lattice.
const TIGHT_TOLERANCE: f64 = 1e-6;
/// A peak with a larger relative uncertainty than this is only a lower bound.
const UNRESOLVED: f64 = 0.5;

const MAGNIFY_THE_PEAK: Remedy = Remedy::Magnify(MagnifyTarget::Peak);

pub(crate) struct StaticErrorEstimate {
    solution: Solution,
    comparisons: Vec<Solution>,
    /// The directly solved steady state of this lattice, if the run was stepped with a loose tolerance.
    steady: Option<Solution>,
    unresolved: UnresolvedFeatures,
    corners: Vec<Singularity>,
    law: ErrorModel,
    /// The uncertainty of the displacement, relative to the largest. It does not hold right beside a singular corner.
    pub u: f64,
    /// The relative uncertainty of the peak stress. `None` if the peak lies at a singular corner.
    pub relative_peak: Option<f64>,
    /// A resolution that is fine enough, if this one is not.
    advice: Option<AdvisedResolution>,
}

#[derive(Clone, Copy)]
struct AdvisedResolution {
    resolution: usize,
    is_in_reach: bool,
}

impl StaticErrorEstimate {
    /// # Errors
    /// If no other lattice can be solved.
    pub fn of(solution: &Solution, task: &Task) -> Result<Self> {
        let corners = solution.singularities();
        let mut estimate = Self {
            solution: solution.clone(),
            comparisons: comparisons(solution, task)?,
            steady: steady_state(solution, task)?,
            unresolved: UnresolvedFeatures::of(solution),
            law: if corners.is_empty() { SMOOTH_DISPLACEMENT } else { SINGULAR_DISPLACEMENT },
            corners,
            u: 0.0,
            relative_peak: None,
            advice: None,
        };
        estimate.u = estimate.of_displacement();
        estimate.relative_peak = estimate.of_peak();
        estimate.advice = estimate.is_too_coarse().then(|| estimate.advise());
        Ok(estimate)
    }

    /// The error of a value. `change` gives how much the value differs on another lattice.
    fn estimate(&self, ErrorModel { order, margin }: ErrorModel, change: impl Fn(&Solution) -> f64) -> f64 {
        let own = self.solution.resolution();
        let finest = self.comparisons.iter().map(Solution::resolution).fold(own, usize::max);
        let by = |comparison: &Solution| {
            // A lattice between this one and the finest only guards against a chance agreement. It uses the ratio of
            // the finest, because its own ratio would magnify the scatter.
            let growth = if comparison.resolution() > own {
                (own as f64 / finest as f64).powf(order)
            } else {
                (own as f64 / comparison.resolution() as f64).powf(order + EXTRA_ORDER_IF_COARSE)
            };
            change(comparison) / (1.0 - growth).abs()
        };
        margin * self.comparisons.iter().map(by).fold(0.0, f64::max) + self.steady.as_ref().map_or(0.0, &change)
    }

    /// Whether a point is away from every singular corner, even on the coarsest of the lattices.
    fn is_clear(&self, point: Vector) -> bool {
        let spacings = self.comparisons.iter().chain([&self.solution]).map(|lattice| lattice.snapshot.fields.grid.dx);
        let coarsest = spacings.fold(0.0, f64::max);
        !self.corners.iter().any(|corner| is_beside(corner, point, coarsest))
    }

    /// The largest error of the displacement at these points.
    fn of_displacement_at(&self, points: &[Vector]) -> f64 {
        let own: Vec<Vector> = points.iter().map(|at| self.solution.snapshot.smooth_displacement_at(*at)).collect();
        let largest_change = |comparison: &Solution| {
            let changes =
                points.iter().zip(&own).map(|(at, u)| comparison.snapshot.smooth_displacement_at(*at).distance(*u));
            changes.fold(0.0, f64::max)
        };
        self.estimate(self.law, largest_change)
    }

    /// Leaves out points beside a singular corner: their error is several times larger than that of the rest.
    fn of_displacement(&self) -> f64 {
        let mut points = check_points(&self.solution);
        points.retain(|point| self.is_clear(*point));
        points.push(self.solution.largest.at);
        let hidden = self.unresolved.displacement_at(None);
        // A heated body that is held all round has a stress, but its displacement is only round-off.
        let round_off = RIGID_STRESS * self.solution.peak.von_mises / self.solution.snapshot.problem.stress_for(1.0);
        if self.solution.largest.value < round_off {
            return 0.0;
        }
        (self.of_displacement_at(&points) + hidden) / self.solution.largest.value.max(f64::MIN_POSITIVE)
    }

    fn of_peak(&self) -> Option<f64> {
        let Solution { snapshot, peak, largest, .. } = &self.solution;
        let is_round_off = peak.von_mises <= RIGID_STRESS * snapshot.problem.stress_for(largest.value);
        let agrees =
            |comparison: &Solution| (comparison.peak.von_mises - peak.von_mises).abs() <= AGREEMENT * peak.von_mises;
        let hidden = self.unresolved.above_the_peak().max(self.unresolved.scatter_at_a_bond(peak.at) * peak.von_mises);
        // The lattices agree if the stress is uniform, but also if all of them miss a narrow load or a dent.
        let is_uniform = self.comparisons.iter().all(agrees) && !self.unresolved.could_be_missed();
        if is_round_off || is_uniform {
            return Some(if is_round_off { 0.0 } else { AGREEMENT });
        }
        if self.corner_at_peak().is_some() {
            return None;
        }
        // On another lattice the peak may move to a singular corner. Then compare with the peak away from corners.
        let change = |comparison: &Solution| {
            // If this lattice's own peak is near a corner, no point is left out.
            let is_clear = |point: Vector| self.is_clear(point) || !self.is_clear(peak.at);
            let there = if is_clear(comparison.peak.at) {
                comparison.peak
            } else {
                peak_stress_where(&comparison.snapshot, is_clear)
            };
            (there.von_mises - peak.von_mises).abs()
        };
        let by_comparison = self.estimate(STRESS, change);
        let Some(most_by_scatter) = self.unresolved.most_error_by_scatter() else {
            return Some(by_comparison.max(hidden) / peak.von_mises);
        };
        // On a curved wall a coarser lattice scatters far more than this one, so its scatter is subtracted.
        let beyond_scatter = |comparison: &Solution| {
            let coarser = comparison.snapshot.fields.grid.dx.max(snapshot.fields.grid.dx);
            let scatter = self.unresolved.scatter_of_the_peak(coarser).unwrap_or(0.0) * peak.von_mises;
            (change(comparison) - scatter).max(0.0)
        };
        let by_comparison =
            by_comparison.min(most_by_scatter * peak.von_mises).max(self.estimate(STRESS, beyond_scatter));
        Some(by_comparison.max(hidden) / peak.von_mises)
    }

    /// The nearest singular corner, if the peak lies beside one.
    pub fn corner_at_peak(&self) -> Option<Vector> {
        let peak = self.solution.peak.at;
        let beside =
            self.corners.iter().filter(|corner| is_beside(corner, peak, self.solution.snapshot.fields.grid.dx));
        beside.map(|corner| corner.at).min_by(|a, b| a.distance(peak).total_cmp(&b.distance(peak)))
    }

    /// A corner where the true stress is infinite, though this lattice has its peak elsewhere.
    pub fn corner_left_out(&self) -> Option<Vector> {
        let sharpest = self.corners.iter().min_by(|a, b| a.exponent.total_cmp(&b.exponent))?;
        (self.relative_peak? > AGREEMENT).then_some(sharpest.at)
    }

    pub fn largest_displacement(&self) -> Uncertain {
        let value = self.solution.largest.value;
        Uncertain { value, uncertainty: self.u * value }
    }

    pub fn peak(&self) -> Option<Uncertain> {
        let value = self.solution.peak.von_mises;
        self.relative_peak.map(|share| Uncertain { value, uncertainty: share * value })
    }

    /// An upper bound for the peak stress, if the lattice resolves it too poorly to give a value.
    pub fn unresolved_peak(&self) -> Option<f64> {
        self.peak().filter(|peak| peak.uncertainty > UNRESOLVED * peak.value).map(Uncertain::upper_bound)
    }

    /// The value at a point, with its uncertainty. `None` for a stress at a singular corner, which does not converge.
    pub fn at(&self, point: Vector, quantity: Quantity) -> Option<Uncertain> {
        let snapshot = &self.solution.snapshot;
        let scenario = &snapshot.problem.scenario;
        let own = snapshot.values_at(point);
        let value = quantity.of(own, &scenario.material);
        if quantity.is_displacement() {
            let anywhere = self.largest_displacement().uncertainty;
            return Some(Uncertain { value, uncertainty: anywhere.max(self.of_displacement_at(&[point])) });
        }
        let change = |comparison: &Solution| {
            quantity.change_of_stress([own, comparison.snapshot.values_at(point)], &scenario.material)
        };
        let least = AGREEMENT * self.solution.peak.von_mises;
        let model = if scenario.is_composite() && !self.corners.is_empty() { STRESS_WITH_JUNCTIONS } else { STRESS };
        let mut uncertainty = self.estimate(model, change);
        if uncertainty > least || self.unresolved.could_be_missed() {
            // An unresolved feature adds its error to the discretisation error.
            uncertainty += self.unresolved.stress_at(point);
            uncertainty = uncertainty.max(self.unresolved.scatter_at_a_bond(point) * scenario.material.von_mises(own));
        }
        let is_at_a_corner = self.corners.iter().any(|corner| corner.at.distance(point) <= scenario.input_tolerance());
        (!is_at_a_corner || uncertainty <= least).then_some(Uncertain { value, uncertainty: uncertainty.max(least) })
    }

    /// The values of a section, in the order of [`SectionValue::ALL`]. The peak is `None` at a singular corner, and so is
    /// the concentration factor. That is also `None` where the nominal stress cannot be told from zero.
    pub fn of_section(&self, line: Segment) -> [Option<Uncertain>; 6] {
        let Some(own) = Section::of(&self.solution.snapshot, line) else { return [None; 6] };
        let others: Vec<_> = self
            .comparisons
            .iter()
            .chain(&self.steady)
            .map(|other| (other.resolution(), Section::of(&other.snapshot, line)))
            .collect();
        let checked = |which: SectionValue| {
            let value = own.value(which);
            let change = |comparison: &Solution| {
                let there = others.iter().find(|(resolution, _)| *resolution == comparison.resolution());
                there.and_then(|(_, section)| *section).map_or(value, |section| section.value(which) - value).abs()
            };
            let least = own.scale_of(which, AGREEMENT * self.solution.peak.von_mises);
            Uncertain { value, uncertainty: self.estimate(STRESS, change).max(least) }
        };
        let nominal = checked(SectionValue::Nominal);
        let at_peak = self.at(own.peak_at, Quantity::VonMises);
        // On a bond, `at_peak` may be of the other side.
        let on_its_side = if self.solution.snapshot.scenario().is_composite() {
            checked(SectionValue::Peak).uncertainty.max(self.unresolved.scatter_at_a_bond(own.peak_at) * own.peak.abs())
        } else {
            0.0
        };
        let peak = at_peak.map(|there| Uncertain { value: own.peak, uncertainty: there.uncertainty.max(on_its_side) });
        SectionValue::ALL.map(|which| match which {
            _ if !own.has(which) => None,
            SectionValue::Peak => peak,
            SectionValue::Concentration => SectionValue::concentration(peak, Some(nominal)),
            _ => Some(checked(which)),
        })
    }

    /// Rounded to its uncertainty. Equilibrium fixes the sum of the reactions, but each one can depend on the lattice.
    pub fn rounded_reaction(&self, reaction: &Reaction) -> Resultant {
        let rounded = |part: fn(&Resultant) -> f64| {
            let value = part(&reaction.resultant);
            let change = |comparison: &Solution| {
                let mut reactions = comparison.reactions.iter().flat_map(|reactions| &reactions.supports);
                let there =
                    reactions.find(|other| other.wall == reaction.wall).map_or(0.0, |other| part(&other.resultant));
                (there - value).abs()
            };
            Uncertain { value, uncertainty: self.estimate(self.law, change) }.rounded()
        };
        Resultant {
            force: Vector::new(rounded(|of| of.force.x), rounded(|of| of.force.y)),
            moment: rounded(|of| of.moment),
        }
    }

    /// The error of a property of a unit cell. `change` gives how much it differs in the response of another lattice.
    pub(crate) fn of_cell(&self, change: impl Fn(&CellResponse) -> f64) -> f64 {
        let margin = CELL_MARGIN * self.law.margin;
        self.estimate(ErrorModel { margin, ..self.law }, |comparison| {
            comparison.snapshot.problem.cell().map_or(0.0, &change)
        })
    }

    pub fn resolutions(&self) -> Vec<usize> {
        self.comparisons.iter().map(Solution::resolution).collect()
    }

    /// Such as "N = 90 and 128".
    pub fn source(&self) -> String {
        format!("N = {}", self.resolutions().iter().map(usize::to_string).collect::<Vec<_>>().join(" and "))
    }

    pub fn is_too_coarse(&self) -> bool {
        self.is_too_coarse_for_the_displacement() || self.is_too_coarse_for_the_peak()
    }

    pub fn is_too_coarse_for_the_displacement(&self) -> bool {
        self.u > MOST_FOR_DISPLACEMENT
    }

    pub fn is_too_coarse_for_the_peak(&self) -> bool {
        self.relative_peak.is_some_and(|peak| peak > MOST_FOR_PEAK)
    }

    fn advise(&self) -> AdvisedResolution {
        let snapshot = &self.solution.snapshot;
        let own = self.solution.resolution() as f64;
        let refined =
            |uncertainty: f64, most: f64, law: ErrorModel| own * (2.0 * uncertainty / most).powf(law.order.recip());
        let for_peak = self.relative_peak.filter(|peak| *peak > MOST_FOR_PEAK / 2.0).map_or(0.0, |peak| {
            let for_features = self.unresolved.advised_resolution();
            // The error of an unresolved feature follows no power law, so its size sets the resolution.
            if for_features > 1.15 * own {
                for_features
            } else {
                refined(peak, MOST_FOR_PEAK, STRESS).max(for_features)
            }
        });
        let wanted = refined(self.u, MOST_FOR_DISPLACEMENT, self.law).max(for_peak);
        let lattices = LatticeChooser::new(&snapshot.problem.scenario, &snapshot.problem.region);
        let is_enough =
            |resolution: &usize| *resolution as f64 >= 0.9 * wanted && *resolution > self.solution.resolution();
        let fitting = [wanted, 1.1 * wanted].into_iter().filter_map(|wanted| lattices.near(wanted)).find(is_enough);
        AdvisedResolution {
            resolution: fitting.unwrap_or(wanted.min(1e9) as usize),
            is_in_reach: fitting.is_some_and(|resolution| lattices.is_within(resolution, MOST_ADVISED_COST)),
        }
    }

    pub fn notices(&self) -> Vec<Notice> {
        if self.relative_peak.is_some() {
            return self.too_coarse().into_iter().collect();
        }
        let singular = self.corner_at_peak().map(|corner| {
            let problem = &self.solution.snapshot.problem;
let near = problem.grid.dx / 2.0;
let pieces_there = problem.homogeneous_parts().filter(|part| part.region.nearest_wall(corner).is_some_and(|wall| wall.at.distance(corner) < near));
let place = if pieces_there.count() > 1 { "a bond's end or corner" } else { "the sharp corner" };
Notice::note(format!(
                "The peak lies at {place} {}, where the stress is infinite in theory (singular). Each finer lattice shows \
                 more of it, so read the stress a little away from there.",
                brief_point(corner, 4)
            ))
        });
        // A peak at a corner says nothing about a notch elsewhere.
        let notch = self.unresolved.worst_notch().map(|(key, sentence)| {
            Notice::about(key, format!("{sentence} The stress there may be higher than shown."))
                .offering([MAGNIFY_THE_PEAK])
        });
        self.too_coarse().into_iter().chain(singular).chain(notch).collect()
    }

    fn too_coarse(&self) -> Option<Notice> {
        let AdvisedResolution { resolution, is_in_reach } = self.advice?;
        let warnings =
            [("displacement", Some(self.u), MOST_FOR_DISPLACEMENT), ("peak stress", self.relative_peak, MOST_FOR_PEAK)];
        let warnings = warnings.into_iter().filter_map(|(name, share, most)| {
            let in_words = |share: f64| match share {
                ..=UNRESOLVED => format!("the {name} may be off by {}", per_cent(share, 2)),
                _ => format!("the {name} is not resolved"),
            };
            share.filter(|share| *share > most).map(in_words)
        });
        let mut text = format!("The lattice is too coarse: {}.", warnings.collect::<Vec<_>>().join(", and "));
        let notch = if self.is_too_coarse_for_the_peak() { self.unresolved.worst_notch() } else { None };
        if let Some((_, sentence)) = &notch {
            text = format!("{text} {sentence}");
        }
        let is_only_for_the_peak = !self.is_too_coarse_for_the_displacement();
        if is_only_for_the_peak {
            text += " Magnify the peak to resolve it.";
        }
        text = if is_in_reach {
            format!("{text} A resolution of {resolution} would do{}.", if is_only_for_the_peak { " too" } else { "" })
        } else if is_only_for_the_peak {
            text
        } else {
            format!(
                "{text} It would take a resolution of about {resolution}, which is out of reach. Solve a smaller part of the \
                 body, or round its sharpest curves and widen its narrowest loads."
            )
        };
        let notice = match notch {
            Some((key, _)) => Notice::about(key, text),
            None => Notice::new(text),
        };
        let remedies =
            [is_only_for_the_peak.then_some(MAGNIFY_THE_PEAK), is_in_reach.then_some(Remedy::Resolution(resolution))];
        Some(notice.offering(remedies.into_iter().flatten()))
    }

    pub fn as_json(&self) -> Value {
        json!({
            "u": self.u,
            "peak": self.relative_peak,
            "resolutions": self.resolutions(),
            "advised_resolution": self.advice.map(|advice| advice.resolution),
            "singular_corners": self.corners.iter().map(|corner| corner.at).collect::<Vec<_>>(),
        })
    }
}

/// `None` if the solution is already close enough to the steady state, or if the direct solve fails.
fn steady_state(solution: &Solution, task: &Task) -> Result<Option<Solution>> {
    let problem = &solution.snapshot.problem;
    if solution.is_direct || problem.scenario.run.tolerance <= TIGHT_TOLERANCE {
        return Ok(None);
    }
    let steady = Solution::steady(&problem.scenario_as_run(), task).ok();
    task.check().map(|()| steady)
}

//! Every reading that a lesson can name: where its value comes from, and the words for it.

use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::richardson::ExtrapolatedLimit;
use crate::analysis::convergence::study::{LatticeResult, lowest, order};
use crate::analysis::magnify::Magnification;
use crate::analysis::modes::BodyMode;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::stability::maps::StabilityCell;
use crate::analysis::stability::parameters::MapParameter;
use crate::analysis::stability::trials::{self, AgreementWithMap, StabilityTrial};
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::app::state::State;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::freshness::Computation;
use crate::app::state::settings::Tab;
use crate::app::state::solver::RunReport;
use crate::geometry::Shape;
use crate::key::ContourKey;
use crate::scenario::WallRules;
use crate::scheme::collision::Moments;
use crate::scheme::fourier::AmplificationMatrix;
use crate::scheme::{Correction, RelaxationTimes, Scheme, Tau4};
use crate::solver::{SolveMethod, SolveRoute, StopReason};
use crate::uncertain::Uncertain;

#[derive(Clone, Copy)]
pub(super) enum ReadingKind {
    /// This and the next two variants hold the subject of a sentence about the reading.
    Number(&'static str),
    Order(&'static str),
    Share(&'static str),
    /// 1 or 0, with the message for each value when the other one is wanted.
    Flag {
        if_no: &'static str,
        if_yes: &'static str,
    },
}

pub(super) struct LessonReading {
    pub name: &'static str,
    pub kind: ReadingKind,
    /// `None` while it is not known for the present scenario.
    pub read: ReadFunction,
}

type ReadFunction = fn(&State) -> Option<f64>;

pub(super) const fn number(name: &'static str, subject: &'static str, read: ReadFunction) -> LessonReading {
    LessonReading { name, kind: ReadingKind::Number(subject), read }
}

const fn power(name: &'static str, subject: &'static str, read: ReadFunction) -> LessonReading {
    LessonReading { name, kind: ReadingKind::Order(subject), read }
}

pub(super) const fn share(name: &'static str, subject: &'static str, read: ReadFunction) -> LessonReading {
    LessonReading { name, kind: ReadingKind::Share(subject), read }
}

pub(super) const fn flag(name: &'static str, [if_no, if_yes]: [&'static str; 2], read: ReadFunction) -> LessonReading {
    LessonReading { name, kind: ReadingKind::Flag { if_no, if_yes }, read }
}

/// All readings, in the order in which the user should fix unmet conditions. Each group has the tab that it needs.
pub(super) const CATALOGUE: [(Option<Tab>, &[LessonReading]); 9] = [
    (None, SETTINGS),
    (None, super::wave_readings::WAVES),
    (None, RUN),
    (None, ANSWER),
    (None, super::cell_readings::CELL),
    (Some(Tab::Stability), MAP),
    (Some(Tab::Accuracy), ACCURACY),
    (Some(Tab::Convergence), STUDY),
    (Some(Tab::Modes), MODES),
];

fn checked_modes(state: &State) -> Option<&[BodyMode]> {
    state.modes.of(state.scenario()).map(|modes| &modes.modes[..]).filter(|modes| modes[0].uncertainty.is_some())
}

const MODES: &[LessonReading] = &[
    number("mode", "The number of the mode", |state| Some(state.modes.chosen as f64 + 1.0)),
    number("frequency", "The frequency", |state| Some(checked_modes(state)?.get(state.modes.chosen)?.frequency)),
    number("frequency_ratio", "The frequency over the lowest", |state| {
        let modes = checked_modes(state)?;
        Some(modes.get(state.modes.chosen)?.frequency / modes[0].frequency)
    }),
];

const SETTINGS: &[LessonReading] = &[
    flag("pinned", ["No study is pinned yet.", "A study is pinned."], |state| {
        Some((!state.study.pinned.is_empty()).into())
    }),
    flag("corrected", ["The scheme is still the standard one.", "Choose the standard scheme."], |state| {
        Some((state.scenario().scheme_settings().scheme.correction() != Correction::Nothing).into())
    }),
    flag("fourth_order", ["The scheme is not special 4th order.", "The scheme is special 4th order."], |state| {
        Some((state.scenario().lattice.scheme == Scheme::FourthOrder).into())
    }),
    flag(
        "general_fourth_order",
        ["The scheme is not general 4th order.", "The scheme is general 4th order."],
        |state| Some((state.scenario().lattice.scheme == Scheme::GeneralFourthOrder).into()),
    ),
    flag("balanced", ["The wall rules are the plain ones.", "The wall rules are the balanced ones."], |state| {
        Some((state.scenario().lattice.walls == WallRules::Balanced).into())
    }),
    flag("tau3_on_map", ["τ₃ is not an axis of the map.", "τ₃ is an axis of the map."], |state| {
        Some(state.theory.region.parameters.contains(&MapParameter::Tau3).into())
    }),
    flag("tied", ["τ₄ is not fully tied.", "τ₄ is tied."], |state| {
        Some((state.scenario().tau4() == Tau4::TIED).into())
    }),
    flag("norm_shown", ["The norm H is not on show.", "The norm H is on show."], |state| {
        Some(state.layout.norm.into())
    }),
    number("height", "The height", |state| Some(state.scenario().rectangle().size.y)),
    number("hole_radius", "The hole's first radius", |state| match &state.scenario().holes.first()?.shape {
        Shape::Ellipse(ellipse) => Some(ellipse.radii.x),
        Shape::Polygon(_) => None,
    }),
    number("region_young", "The region's E", |state| {
        Some(state.scenario().regions.first()?.material(&state.scenario().material).young)
    }),
    number("nu", "ν", |state| Some(state.scenario().material.nu)),
    number("resolution", "N", |state| Some(state.scenario().resolution() as f64)),
    number("tau3", "τ₃", |state| Some(state.scenario().lattice.tau3)),
    number("tau4", "τ₄", |state| Some(rates(state)?.tau4)),
    number("tau_s", "τ_{s}", |state| Some(rates(state)?.tau_s)),
    number("norm_factor", "The largest factor on H", |state| Some(rates(state)?.largest_norm_factor())),
    number("e_tilde", "Ẽ", |state| run(state)?.snapshot.problem.e_tilde()),
    number("acceleration", "The acceleration", |state| run(state)?.snapshot.problem.acceleration()),
    number("swing", "The angle by which the longest wave turns in a step", |state| {
        let found = state.assessment()?.found?;
        let values = AmplificationMatrix::new(&found.parameters.rates).eigenvalues(found.longest_wave);
        values.iter().filter(|value| value.re > 0.5).map(|value| value.arg()).reduce(f64::max)
    }),
    number("best_e_tilde", "The best Ẽ", |state| Some(state.assessment()?.best?.e_tilde)),
    number("most_accurate_e_tilde", "The most accurate Ẽ", |state| state.scenario().e_tilde_search().most_accurate()),
];

pub(super) fn run(state: &State) -> Option<&RunReport> {
    if state.freshness(Computation::Run) == Freshness::Current { state.solver.current() } else { None }
}

fn rates(state: &State) -> Option<RelaxationTimes> {
    Some(state.assessment()?.found?.parameters.rates)
}

fn stage(state: &State, stage: usize) -> Option<Moments> {
    run(state)?.inspection.map(|inspection| Moments::of(&inspection.stages[stage]))
}

const RUN: &[LessonReading] = &[
    flag("stable", ["These settings are unstable.", "These settings are stable."], |state| {
        Some((!run(state)?.snapshot.problem.is_unstable()).into())
    }),
    flag(
        "stepped",
        [
            "This state was solved directly, so it has no steps to count. Press Restart to step to it.",
            "This state was stepped to.",
        ],
        |state| Some(matches!(run(state)?.route, SolveRoute::Stepping | SolveRoute::FastForward).into()),
    ),
    flag("steady", ["The run is not steady yet.", "The run is steady already. Press Restart."], |state| {
        Some((run(state)?.halt == Some(StopReason::Steady)).into())
    }),
    flag("diverged", ["The run has not blown up yet.", "The run has blown up."], |state| {
        Some((run(state)?.halt == Some(StopReason::Diverged)).into())
    }),
    flag("norm_rose", ["H has not risen.", "H has risen in this run."], |state| {
        let norms: Vec<_> = run(state)?.record.history.samples.iter().filter_map(|sample| sample.norm).collect();
        (norms.len() > 1).then(|| norms.windows(2).any(|pair| pair[1].has_risen_from(pair[0])).into())
    }),
    number("steps", "The number of steps", |state| Some(run(state)?.step as f64)),
    number("time", "The pseudo-time", |state| Some(run(state)?.time)),
    number("predicted_growth", "The predicted growth", |state| {
        Some(run(state)?.snapshot.problem.slowest_mode().rate())
    }),
    number("measured_growth", "The measured growth", |state| run(state).and_then(|_| state.measured_rate())),
    number("worst_wavelength", "The worst wave's length, in nodes,", |state| {
        let [kx, ky] = run(state)?.snapshot.problem.slowest_mode().k;
        Some(std::f64::consts::TAU / kx.hypot(ky))
    }),
    number("u_error", "The error of u", |state| Some(run(state)?.errors?.u_l2)),
    number("stress_error", "The error of σ", |state| Some(run(state)?.errors?.stress_l2)),
    number("least_u_error", "The least error so far", |state| {
        run(state)?.record.history.samples.iter().filter_map(|sample| Some(sample.errors?.u_l2)).reduce(f64::min)
    }),
    share("levelled_off", "The share of the run after which the error stays level", |state| {
        let report = run(state)?;
        let last = report.errors?.u_l2;
        let samples = &report.record.history.samples;
        let moving =
            samples.iter().rfind(|sample| sample.errors.is_some_and(|errors| (errors.u_l2 / last - 1.0).abs() > 0.01));
        Some(moving?.step as f64 / report.step as f64)
    }),
    number("node_force", "The force on the node", |state| Some(run(state)?.inspection?.force[0])),
    number("node_gain", "The gain of m_{10}", |state| Some(stage(state, 1)?.m10 - stage(state, 0)?.m10)),
    number("node_gain_per_force", "The gain of m_{10} over the force", |state| {
        Some((stage(state, 1)?.m10 - stage(state, 0)?.m10) / run(state)?.inspection?.force[0])
    }),
    number("node_strain", "The lesser of m_{s} and m_{d}, over the force,", |state| {
        let Moments { ms, md, .. } = stage(state, 0)?;
        Some(ms.abs().min(md.abs()) / run(state)?.inspection?.force[0].abs())
    }),
    number("node_ms_ratio", "The factor on m_{s}", |state| Some(stage(state, 1)?.ms / stage(state, 0)?.ms)),
];

fn solution(state: &State) -> Option<&Solution> {
    run(state)?.solution.as_ref()
}

fn static_estimate(state: &State) -> Option<&CheckedAnswer> {
    state.checks.static_estimate(run(state)?)
}

fn magnified_peak(state: &State) -> Option<&Magnification> {
    run(state)?.magnified.as_ref()?.of_peak().filter(|place| place.is_checked())
}

const ANSWER: &[LessonReading] = &[
    number("displacement", "The largest displacement", |state| Some(solution(state)?.largest.value)),
    number("peak_stress", "The peak", |state| Some(solution(state)?.peak.von_mises)),
    number("peak_of_nodes", "The highest node", |state| {
        let Snapshot { problem, fields, .. } = &solution(state)?.snapshot;
        fields.nodes().all().map(|node| problem.material.von_mises(fields.values(node))).reduce(f64::max)
    }),
    number("peak_rounded", "The rounded peak", |state| Some(static_estimate(state)?.peak?.rounded())),
    number("magnified_peak", "The magnified peak", |state| Some(magnified_peak(state)?.checked_peak()?.rounded())),
    flag("magnified", ["The peak is not magnified.", "The peak is magnified."], |state| {
        Some(magnified_peak(state).is_some().into())
    }),
    power("corner_slope", "The slope near the corner", |state| {
        let points = &run(state)?.corner.as_ref()?.series.first()?.points;
        let [near, far] = [points.first()?, &points[points.len() / 2]];
        Some((far[1] / near[1]).ln() / (far[0] / near[0]).ln())
    }),
    number("corner_radius", "The largest radius of a corner", |state| {
        state.scenario().polygon(ContourKey::Outline).radii.into_iter().reduce(f64::max)
    }),
    number("peak_x", "The x of the peak", |state| Some(solution(state)?.peak.at.x)),
    number("probe", "The probe's value", |state| {
        let at =
            state.scenario().probe().filter(|at| run(state).is_some_and(|run| run.snapshot.problem.touches(*at)))?;
        Some(state.instruments.quantity.of(run(state)?.snapshot.values_at(at), &state.scenario().material))
    }),
    number("reaction", "The upward reaction", |state| Some(solution(state)?.reactions.as_ref()?.of_supports().force.y)),
    share("imbalance", "The imbalance", |state| Some(solution(state)?.reactions.as_ref()?.imbalance)),
    share("uncertainty", "The uncertainty", |state| Some(static_estimate(state)?.u)),
    number("peak_uncertainty", "The uncertainty of the peak", |state| Some(static_estimate(state)?.peak?.uncertainty)),
    number("peak_at_most", "The upper bound of the peak", |state| {
        static_estimate(state)?.peak.map(Uncertain::upper_bound)
    }),
    flag("too_coarse", ["The lattice is fine enough.", "The lattice is still too coarse."], |state| {
        Some(static_estimate(state)?.is_too_coarse().into())
    }),
    flag("singular", ["The peak is not at a corner.", "The peak is at a singular corner."], |state| {
        Some(static_estimate(state)?.peak.is_none().into())
    }),
];

fn ended_trials(state: &State) -> Option<&[StabilityTrial]> {
    if state.theory.is_testing() { None } else { state.theory.trials() }
}

fn share_of_map(state: &State, is_kind: fn(&StabilityCell) -> bool) -> Option<f64> {
    let (map, _) = state
        .theory
        .overview
        .current()
        .filter(|(map, _)| map.rest.scheme_settings == state.scenario().scheme_settings())?;
    Some(map.cells.iter().filter(|cell| is_kind(cell)).count() as f64 / map.cells.len() as f64)
}

const MAP: &[LessonReading] = &[
    flag("map_tested", ["The map has not been tested yet.", "The map has been tested."], |state| {
        Some(state.theory.test.is_some().into())
    }),
    number("runs", "The number of runs", |state| Some(ended_trials(state)?.len() as f64)),
    number("runs_agreeing", "The number of runs that agree", |state| {
        Some(trials::count(ended_trials(state)?, AgreementWithMap::Agrees) as f64)
    }),
    number("runs_disagreeing", "The number of runs against the map", |state| {
        Some(trials::count(ended_trials(state)?, AgreementWithMap::Disagrees) as f64)
    }),
    share("map_without_rates", "The grey part of the map", |state| {
        share_of_map(state, |cell| *cell == StabilityCell::NoRates)
    }),
    share("map_unstable", "The red part of the map", |state| {
        share_of_map(state, |cell| matches!(cell, StabilityCell::Unstable { .. }))
    }),
];

fn measured_dip(state: &State) -> Option<f64> {
    if state.freshness(Computation::Accuracy) != Freshness::Current {
        return None;
    }
    Some(lowest(state.theory.measured.latest()?)?[0])
}

const ACCURACY: &[LessonReading] = &[
    number("measured_best_e_tilde", "The Ẽ of the measured dip", measured_dip),
    number("dip_over_estimate", "The measured best Ẽ over the estimated one", |state| {
        Some(measured_dip(state)? / state.scenario().e_tilde_search().most_accurate()?)
    }),
];

fn study(state: &State) -> Option<&[LatticeResult]> {
    if state.freshness(Computation::Study) != Freshness::Current {
        return None;
    }
    state.study.job.current().map(|outcome| &outcome.study.rows[..])
}

fn on_finest(state: &State, norm: Norm) -> Option<f64> {
    study(state)?.last()?.norm(norm)
}

fn trend(state: &State) -> Option<ConvergenceTrend> {
    Some(state.study.monitored(state.scenario(), &state.instruments).trend(study(state)?, &state.scenario().material))
}

fn limit(state: &State) -> Option<ExtrapolatedLimit> {
    if let ConvergenceTrend::Settles(limit) = trend(state)? { Some(limit) } else { None }
}

/// The largest minus the smallest convergence order of u, over all pairs of neighbouring lattices.
fn spread_of_orders(state: &State) -> Option<f64> {
    let orders = || {
        study(state).into_iter().flat_map(|rows| rows.windows(2)).filter_map(|pair| order(pair, Norm::DisplacementL2))
    };
    Some(orders().reduce(f64::max)? - orders().reduce(f64::min)?)
}

const STUDY: &[LessonReading] = &[
    flag("by_stepping", ["The study is solved directly.", "The study is solved by stepping."], |state| {
        Some((state.study.method == SolveMethod::Steps).into())
    }),
    flag("with_fem", ["Finite elements are not ticked.", "Finite elements are ticked."], |state| {
        Some(state.study.with_fem.into())
    }),
    flag(
        "follows_peak",
        ["The right plot does not follow the peak stress.", "The right plot follows the peak stress."],
        |state| Some((state.study.monitored(state.scenario(), &state.instruments) == MonitoredQuantity::Peak).into()),
    ),
    flag(
        "follows_probe",
        ["The right plot does not follow the probe.", "The right plot follows the probe."],
        |state| {
            Some(
                matches!(state.study.monitored(state.scenario(), &state.instruments), MonitoredQuantity::At(..)).into(),
            )
        },
    ),
    number("coarsest", "The coarsest lattice", |state| Some(study(state)?.first()?.resolution as f64)),
    number("finest", "The finest lattice", |state| Some(study(state)?.last()?.resolution as f64)),
    number("lattices", "The number of lattices", |state| Some(study(state)?.len() as f64)),
    power("u_order", "The order of u", |state| order(study(state)?, Norm::DisplacementL2)),
    power("stress_order", "The order of σ", |state| order(study(state)?, Norm::StressL2)),
    power("order_spread", "The spread of the orders", spread_of_orders),
    number("finest_u_error", "The error on the finest lattice", |state| on_finest(state, Norm::DisplacementL2)),
    number("gain_over_pin", "The pinned error over the present one", |state| {
        Some(state.study.pinned.last()?.1.last()?.norm(Norm::DisplacementL2)? / on_finest(state, Norm::DisplacementL2)?)
    }),
    number("steps_ratio", "The ratio of the steps", |state| {
        study(state)?.last_chunk().and_then(|[coarse, fine]| Some(fine.steps? as f64 / coarse.steps? as f64))
    }),
    number("last_change", "The change to the finest lattice", |state| {
        let values = state
            .study
            .monitored(state.scenario(), &state.instruments)
            .values(study(state)?, &state.scenario().material);
        values.last_chunk().map(|[coarse, fine]| fine.value - coarse.value)
    }),
    number("limit", "The limit", |state| Some(limit(state)?.estimate.value)),
    power("limit_order", "The order of the chosen value", |state| limit(state)?.order),
    share("growth_per_doubling", "The growth as N doubles", |state| match trend(state)? {
        ConvergenceTrend::Unbounded { order } => Some((-order?).exp2() - 1.0),
        _ => None,
    }),
    power("fem_u_order", "The elements' order", |state| order(study(state)?, Norm::FemDisplacement)),
    power("fem_gauss_order", "The order at the Gauss points", |state| {
        order(study(state)?, Norm::FemStressAtGaussPoints)
    }),
    power("fem_centres_order", "The order at the centres", |state| order(study(state)?, Norm::FemStressAtCentres)),
    number("fem_u_error", "The elements' error", |state| on_finest(state, Norm::FemDisplacement)),
    number("fem_u_ratio", "The elements' error over the lattice's", |state| {
        Some(on_finest(state, Norm::FemDisplacement)? / on_finest(state, Norm::DisplacementL2)?)
    }),
    number("fem_centres_ratio", "The error at the centres over the lattice's", |state| {
        Some(on_finest(state, Norm::FemStressAtCentres)? / on_finest(state, Norm::StressL2)?)
    }),
];

//! The error history, the three convergence studies, and the comparison with finite elements.

use super::ExperimentResults;
use super::claim::{Claim, JUST_ABOVE_ONE, QualitativeClaim, TENFOLD};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, Study, order};
use crate::analysis::probes::history::{History, record};
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::Result;
use crate::export::plots;
use crate::export::sheet::Sheet;
use crate::export::table::CsvTable;
use crate::figure::plots::studies::{self, Abscissa};
use crate::{Scenario, Scheme, Simulation};

/// The paper does not list its lattices, and a fitted order varies this much with the choice of lattices.
const ORDER_MARGIN: f64 = 0.05;

fn standard_scenario() -> Result<Scenario> {
    Ok(Scenario::preset("trig")?.with_scheme(Scheme::Standard).with_e_tilde(0.11).with_resolution(20))
}

fn rows(scenario: &Scenario) -> Result<Vec<LatticeResult>> {
    Ok(Study::solved(scenario, &[20, 40, 60, 80, 100], false)?.rows)
}

fn order_claim(name: &str, rows: &[LatticeResult], norm: Norm, paper: f64) -> Claim {
    let ours = order(rows, norm).unwrap_or(f64::NAN);
    Claim::new(
        format!("{name}: order of {}", norm.label()),
        format!("{paper:.2}"),
        format!("{ours:.3}"),
        (ours - paper).abs() <= ORDER_MARGIN,
    )
}

fn study_results(scenario: &Scenario, rows: &[LatticeResult], claims: Vec<Claim>) -> ExperimentResults {
    ExperimentResults {
        claims,
        sheet: Sheet::of(studies::convergence(rows, Abscissa::Spacing), CsvTable::study(rows)).about(scenario),
    }
}

fn orders(scenario: &Scenario, paper: [f64; 4]) -> Result<ExperimentResults> {
    let rows = rows(scenario)?;
    let name = scenario.lattice.scheme.name();
    let claims = Norm::OF_LATTICE.into_iter().zip(paper).map(|(norm, paper)| order_claim(name, &rows, norm, paper));
    Ok(study_results(scenario, &rows, claims.collect()))
}

pub(super) fn history() -> Result<ExperimentResults> {
    let mut simulation = Simulation::new(&standard_scenario()?)?;
    let mut history = History::default();
    record(&mut simulation, &mut history);
    let errors: Vec<_> = history.samples.iter().filter_map(|sample| Some((sample.step, sample.errors?))).collect();
    let at_the_end = |norm: Norm| errors.last().and_then(|(_, last)| norm.of(last, None)).unwrap_or(f64::NAN);
    // The last step at which an error is more than 1 % from its final value.
    let settled = |norm: Norm| {
        let end = at_the_end(norm);
        let is_far = |error: f64| (error / end - 1.0).abs() > 0.01;
        let unsettled = errors.iter().rfind(|(_, errors)| norm.of(errors, None).is_some_and(is_far));
        unsettled.map_or(0.0, |(step, _)| *step as f64)
    };
    let percent = [Norm::DisplacementMax, Norm::StressMax].map(|norm| 100.0 * at_the_end(norm));
    let steps = Norm::OF_LATTICE.into_iter().map(settled).fold(0.0, f64::max);
    // The paper gives one digit.
    let three_to_four = || 2.5..=4.5;
    let claims = vec![
        Claim::rough(
            "20²: steps until every error is within 1 % of its end",
            "about 1000",
            &QualitativeClaim::new(steps, 500.0..=2000.0, 996.0),
        ),
        Claim::new(
            "20²: stress settles before displacement (steps)",
            "yes",
            format!("{} against {}", settled(Norm::StressL2), settled(Norm::DisplacementL2)),
            settled(Norm::StressL2) < settled(Norm::DisplacementL2),
        ),
        Claim::rough(
            "20²: L∞ error of u, in %",
            "about 3 to 4",
            &QualitativeClaim::new(percent[0], three_to_four(), 3.893),
        ),
        Claim::rough(
            "20²: L∞ error of σ, in %",
            "about 3 to 4",
            &QualitativeClaim::new(percent[1], three_to_four(), 2.882),
        ),
    ];
    Ok(ExperimentResults { claims, sheet: plots::history(&Snapshot::of(&simulation), &history) })
}

pub(super) fn standard() -> Result<ExperimentResults> {
    orders(&standard_scenario()?, [2.01, 2.00, 2.00, 1.98])
}

pub(super) fn improved() -> Result<ExperimentResults> {
    let scenario = Scenario::preset("trig")?;
    let mut results = orders(&scenario, [2.04, 2.03, 1.95, 2.01])?;
    let gain = rows(&standard_scenario()?)?[4].errors.u_l2 / rows(&scenario)?[4].errors.u_l2;
    results.claims.push(Claim::rough(
        "improved: error smaller than standard, by a factor",
        "about 10",
        &QualitativeClaim::new(gain, TENFOLD, 7.658),
    ));
    Ok(results)
}

pub(super) fn fourth_order() -> Result<ExperimentResults> {
    orders(&Scenario::preset("separable")?, [4.00, 4.00, 1.99, 1.99])
}

pub(super) fn finite_elements() -> Result<ExperimentResults> {
    let scenario = Scenario::preset("gaussian")?;
    let rows = Study::solved(&scenario, &[60, 80, 100, 140, 200], true)?.rows;
    let ratio = |fem: Norm, lattice: Norm| {
        rows[4].norm(fem).zip(rows[4].norm(lattice)).map_or(f64::NAN, |(fem, lattice)| fem / lattice)
    };
    let papers_orders = [
        (Norm::DisplacementL2, 2.0),
        (Norm::FemDisplacement, 2.0),
        (Norm::StressL2, 2.0),
        (Norm::FemStressAtGaussPoints, 1.0),
    ];
    let mut claims: Vec<_> = papers_orders.map(|(norm, paper)| order_claim("Gaussian", &rows, norm, paper)).into();
    claims.push(Claim::rough(
        "Gaussian, 200²: FE error in u over the lattice's",
        "slightly above 1",
        &QualitativeClaim::new(ratio(Norm::FemDisplacement, Norm::DisplacementL2), JUST_ABOVE_ONE, 1.121),
    ));
    claims.push(Claim::rough(
        "Gaussian, 200²: FE error in σ (Gauss) over the lattice's",
        "far above 1",
        &QualitativeClaim::new(ratio(Norm::FemStressAtGaussPoints, Norm::StressL2), *TENFOLD.start()..=f64::MAX, 37.56),
    ));
    Ok(study_results(&scenario, &rows, claims))
}

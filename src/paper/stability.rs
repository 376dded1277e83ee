//! The stability map, and the three pairs of runs on either side of its boundary.

use super::ExperimentResults;
use super::claim::{Claim, QualitativeClaim};
use crate::analysis::probes::history::{History, record};
use crate::analysis::stability::maps::{StabilityCell, StabilityMap};
use crate::analysis::stability::parameters::{MapRange, ParameterSet};
use crate::error::Result;
use crate::export::sheet::Sheet;
use crate::export::table::CsvTable;
use crate::figure::plots::charts;
use crate::figure::plots::maps;
use crate::figure::plots::timeline::Timeline;
use crate::number::{brief, typeset};
use crate::scheme::SchemeSettings;
use crate::scheme::optimum::ETildeSearch;
use crate::scheme::stability::{SearchDepth, VonNeumannAnalysis};
use crate::solver::{CollisionParameters, ReferenceKind};
use crate::task::Task;
use crate::{Scenario, Simulation, Status};

const SOLIDS: [&str; 3] = ["auxetic", "cork", "rubber"];

pub(super) fn map() -> Result<ExperimentResults> {
    let scheme_settings = SchemeSettings::default();
    let task = Task::default();
    let whole = StabilityMap::new(ParameterSet::of(scheme_settings), MapRange::WHOLE, 200, &task)?;
    let lobe = StabilityMap::new(ParameterSet::of(scheme_settings), MapRange::LOBE, 200, &task)?;
    let lobe_start = lobe.boundary.iter().flatten().fold(1.0, |least, [_, nu]| nu.min(least));
    let is_limited = |nu: &f64| {
        ETildeSearch { scheme_settings, nu: *nu }.best(SearchDepth::Quick).is_some_and(|best| best.set_by_stability)
    };
    let limit = (0..100).map(|n| -f64::from(n) / 100.0).find(is_limited).unwrap_or(f64::NAN);
    let just_unstable = (0..whole.cells.len())
        .filter(|cell| matches!(whole.cells[*cell], StabilityCell::Unstable { radius } if radius < 1.001));
    let worst = just_unstable
        .filter_map(|cell| whole.region.setting(whole.rest, whole.region.centre(cell, whole.size)).rates())
        .map(|rates| VonNeumannAnalysis::new(&rates).worst(SearchDepth::Quick));
    let (on_axis, count) =
        worst.fold((0, 0), |(on_axis, count), mode| (on_axis + usize::from(mode.k[1] == 0.0), count + 1));
    let claims = vec![
        Claim::rough(
            "the unstable lobe begins at 1 − ν",
            "below 0.004",
            &QualitativeClaim::new(1.0 - lobe_start, 0.003..=0.004, 0.0033),
        ),
        Claim::rough(
            "the most accurate Ẽ is unstable below ν",
            "about −0.3",
            &QualitativeClaim::new(limit, -0.35..=-0.25, -0.26),
        ),
        Claim::new(
            "instability sets in with waves along an axis",
            "always",
            format!("{on_axis} of {count} cells"),
            count > 0 && on_axis == count,
        ),
    ];
    let mut figures = vec![maps::stability(&whole), maps::stability(&lobe)];
    for name in SOLIDS.iter().flat_map(|solid| [format!("{solid}-unstable"), format!("{solid}-stable")]) {
        let point = CollisionParameters::of(&Scenario::preset(&name)?)?.point;
        figures[usize::from(point.nu > 0.9)].series.extend(maps::marker([point.e_tilde, point.nu]));
    }
    let table = CsvTable::stacked(
        "region",
        [("whole".to_owned(), CsvTable::stability(&whole)), ("lobe".to_owned(), CsvTable::stability(&lobe))],
    );
    Ok(ExperimentResults {
        claims,
        sheet: Sheet { figures, caption: scheme_settings.rates_caption(), table: Some(table), ..Sheet::default() },
    })
}

pub(super) fn pairs() -> Result<ExperimentResults> {
    let mut claims = Vec::new();
    let mut figures = Vec::new();
    let mut tables = Vec::new();
    let mut blow_ups = Vec::new();
    for (side, expected, paper) in [("unstable", Status::Diverged, "diverges"), ("stable", Status::Steady, "settles")] {
        for name in SOLIDS.map(|solid| format!("{solid}-{side}")) {
            let scenario = Scenario::preset(&name)?;
            let mut simulation = Simulation::new(&scenario)?;
            let mut history = History::default();
            record(&mut simulation, &mut history);
            let point = CollisionParameters::of(&scenario)?.point;
            let status = simulation.status();
            let steps = simulation.steps();
            let title = format!("ν = {}, Ẽ = {}", typeset(point.nu, 4), point.e_tilde);
            let ours = format!("{} at step {steps}", format!("{status:?}").to_lowercase());
            claims.push(Claim::new(format!("Gaussian, 40², {title}"), paper, ours, status == expected));
            figures.push(crate::figure::Figure {
                title,
                ..charts::history(&history, &[], Some(ReferenceKind::Exact), Timeline::default(), 0.0)
            });
            tables.push((name, CsvTable::history(&history)));
            blow_ups.push(steps);
        }
    }
    let sooner = blow_ups[0].min(blow_ups[1]) as f64 / blow_ups[2] as f64;
    // Each blow-up grows from round-off, so its step depends on the processor, and no exact value is checked.
    claims.push(Claim::new(
        "near ν = 1 the blow-up comes sooner, by a factor",
        "well above 1",
        brief(sooner, 2),
        sooner >= 5.0,
    ));
    let caption = "Gaussian hill, 40 × 40: unstable above, stable below".to_owned();
    Ok(ExperimentResults {
        claims,
        sheet: Sheet { figures, caption, table: Some(CsvTable::stacked("preset", tables)), ..Sheet::default() },
    })
}

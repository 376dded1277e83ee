//! A sweep as a table, and as a plot.

use super::sheet::{Sheet, caption};
use super::table::{CsvTable, number, word};
use crate::analysis::sweep::result::SweptResult;
use crate::analysis::sweep::{SweepOutcome, SweepRow};
use crate::error::Result;
use crate::figure::plots::curve;
use crate::scenario::formula::Formula;
use crate::scenario::spelling::excerpt;
use crate::uncertain::Reading;

/// The plot shows one `result`. The table has that first, and all the others after it.
pub(crate) fn sheet(sweep: &SweepOutcome, result: SweptResult, formula: Option<&Formula>) -> Sheet {
    let scenario = &sweep.plan.scenario;
    // The usual caption quotes settings, and one of them may be the number that is swept.
    let is_quoted = |key: &&str| sweep.plan.number.key.starts_with(key);
    let quotes_the_number = ["material.nu", "lattice.", "waves."].iter().any(is_quoted);
    let caption = if quotes_the_number { excerpt(&scenario.title) } else { caption(scenario) };
    let sheet = Sheet::of(curve::of_sweep(sweep, result, formula), table(sweep, result, formula));
    Sheet { caption, ..sheet.about(scenario) }
}

fn table(sweep: &SweepOutcome, first: SweptResult, formula: Option<&Formula>) -> CsvTable {
    let others = || sweep.results.iter().copied().filter(|result| *result != first);
    let columns = |result: SweptResult| [result.key(), format!("{}_uncertainty", result.key())];
    let header = [sweep.plan.number.key.clone()]
        .into_iter()
        .chain(columns(first))
        .chain(formula.map(|_| "formula".to_owned()))
        .chain(others().flat_map(columns))
        .chain(["resolution", "note"].map(String::from));
    let cells = |(value, outcome): (f64, Option<&Result<SweepRow>>)| {
        let row = outcome.and_then(|outcome| outcome.as_ref().ok());
        let of_result = |result: SweptResult| {
            let reading = row.map_or(Reading::Undefined, |row| sweep.reading(row, result));
            [reading.value(), reading.uncertainty()].map(number)
        };
        [number(Some(value))]
            .into_iter()
            .chain(of_result(first))
            .chain(formula.map(|formula| number(sweep.plan.value_of(formula, value))))
            .chain(others().flat_map(of_result))
            .chain([number(row.map(|row| row.resolution as f64)), word(&note(sweep, outcome))])
            .collect()
    };
    CsvTable::new(header, sweep.cases().map(cells))
}

/// Why a case failed, or its warnings and the results that have no limit.
fn note(sweep: &SweepOutcome, outcome: Option<&Result<SweepRow>>) -> String {
    let row = match outcome {
        Some(Ok(row)) => row,
        Some(Err(error)) => return format!("failed: {error}"),
        None => return "not solved".to_owned(),
    };
    let infinite = sweep.results.iter().filter(|result| sweep.reading(row, **result) == Reading::Infinite);
    let infinite = infinite.map(|result| format!("{} is infinite in theory.", result.key()));
    row.warnings.iter().map(|warning| warning.text.clone()).chain(infinite).collect::<Vec<_>>().join(" ")
}

//! `elastolab sweep`

use std::path::PathBuf;
use std::sync::OnceLock;

use serde_json::{Value, json};

use super::notices::NoticeLog;
use super::options::{Overrides, PictureFlags, check_outputs, line, number_of_mode, point};
use super::progress::with_bar;
use super::report::PrintedReport;
use super::typed_flags::TypedFlags;
use super::{ExitStatus, cell, modes, print, print_json, run};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::sweep::case::SolvedCase;
use crate::analysis::sweep::result::{Analysis, SweptResult};
use crate::analysis::sweep::{SweepOutcome, SweepPlan, read_formula, result_named, values};
use crate::error::{Error, Result};
use crate::export::{self, FileFormat};
use crate::geometry::{Segment, Vector};
use crate::number::brief;
use crate::scenario::Scenario;
use crate::scenario::formula::Formula;
use crate::solver::{Ability, SolveMethod, scenario_of_modes};
use crate::uncertain::Reading;

#[derive(clap::Args)]
pub(super) struct SweepArguments {
    /// A scenario file or a preset's name
    scenario: String,
    /// The number and its values, as in hole[1].radius=2,4,8 or material.nu=0:0.4:5
    #[arg(long, value_name = "KEY=A,B,C|KEY=FROM:TO:COUNT")]
    vary: String,
    /// The command that each case goes through [default: the one that gives --result, or run]
    #[arg(long, value_enum, ignore_case = true)]
    of: Option<SweptCommand>,
    #[command(flatten)]
    overrides: Overrides,
    /// How a run reaches its answer [default: as for run]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<SolveMethod>,
    /// How many of the lowest modes to find
    #[arg(long, value_name = "N", default_value = "6", allow_hyphen_values = true, value_parser = number_of_mode)]
    count: usize,
    /// Give the displacement and the stress at this point; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    at: Vec<Vector>,
    /// Give the resultants and the concentration factor on this line, in place of the scenario's cut
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = line)]
    cut: Option<Segment>,
    /// The results to print, named as the columns of the .csv file. The first is plotted
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    result: Vec<String>,
    /// A formula to compare the first result with, in which x is the swept number
    #[arg(long, allow_hyphen_values = true, value_parser = read_formula)]
    formula: Option<Formula>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the sweep as JSON
    #[arg(long)]
    json: bool,
    /// Write all results to a .csv file, or the plot to a .png or .svg; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    #[command(flatten)]
    picture: PictureFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum SweptCommand {
    Run,
    Modes,
    Cell,
}

pub(super) fn execute(arguments: &SweepArguments, given: &TypedFlags) -> Result<ExitStatus> {
    let mut sweep = SweepOutcome::new(arguments.plan()?);
    let shown = arguments.shown_results(&sweep)?;
    check_outputs(&arguments.out, &FileFormat::PLOT)?;
    let mut notices = NoticeLog::default();
    arguments.warn_of_unused_flags(&sweep.plan, given, &mut notices);

    let plan = sweep.plan.clone();
    let reports: Vec<OnceLock<Value>> = plan.values.iter().map(|_| OnceLock::new()).collect();
    let report = |index: usize, case: &SolvedCase| {
        if arguments.json {
            reports[index].get_or_init(|| case_as_json(case, plan.values[index], &plan));
        }
    };
    let pool = super::pool(arguments.threads.map_or(0, usize::from))?;
    pool.install(|| with_bar("sweeping", |task| sweep.solve(task, &report, &mut |_| {})))?;
    let at = |value: f64| format!("{} = {}", plan.number.key, brief(value, 12));
    if let (None, Some((value, error))) = (sweep.rows().next(), sweep.failures().next()) {
        return Err(error.clone().within(format!("no value could be solved. At {}", at(value))));
    }
    for (value, error) in sweep.failures() {
        notices.warn(format!("{} is left out: {error}", at(value)));
    }
    for row in sweep.rows() {
        row.warnings.iter().for_each(|warning| notices.warn(format!("at {}: {}", at(row.value), warning.text)));
    }

    if arguments.json {
        let failure = |(value, error): (f64, &Error)| json!({ "value": value, "reason": error.to_string() });
        print_json(&json!({
            "key": plan.number.key,
            "rows": reports.into_iter().filter_map(OnceLock::into_inner).collect::<Value>(),
            "failed": sweep.failures().map(failure).collect::<Value>(),
            "notices": notices,
        }))?;
    } else {
        print_table(&sweep, &shown, arguments.formula.as_ref())?;
    }
    let sheet = export::sweep::sheet(&sweep, shown[0], arguments.formula.as_ref());
    arguments.out.iter().try_for_each(|path| arguments.picture.save(&sheet, path))?;
    Ok(if sweep.rows().any(|row| row.has_diverged) { ExitStatus::Diverged } else { ExitStatus::Done })
}

impl SweepArguments {
    fn plan(&self) -> Result<SweepPlan> {
        let mut scenario = self.overrides.load(&self.scenario)?;
        scenario.cut = self.cut.or(scenario.cut);
        scenario.validate()?;
        let Some((key, listed)) = self.vary.split_once('=') else {
            return Err(Error::input("--vary needs a key and its values, as in --vary material.nu=0.1,0.2,0.3"));
        };
        let number = scenario.number(key).map_err(|error| error.within("--vary"))?;
        let values = values::read(listed, &number).map_err(|problem| Error::input(format!("--vary: {problem}")))?;
        let analysis =
            self.analysis(&scenario.clone().with_number(&number.key, values[0]).unwrap_or(scenario.clone()))?;
        let points = if matches!(analysis, Analysis::Run(_)) { self.at.clone() } else { Vec::new() };
        Ok(SweepPlan { scenario, number, values, analysis, points })
    }

    fn analysis(&self, scenario: &Scenario) -> Result<Analysis> {
        let gives_the_result = |analysis: Analysis| {
            self.result.first().is_some_and(|key| result_named(key, &analysis.results(scenario, 0)).is_ok())
        };
        let command = self.of.unwrap_or(match [Analysis::Modes(self.count), Analysis::Cell].map(gives_the_result) {
            [true, _] => SweptCommand::Modes,
            [_, true] => SweptCommand::Cell,
            _ => SweptCommand::Run,
        });
        match command {
            SweptCommand::Modes if scenario.can(Ability::Modes) => Ok(Analysis::Modes(self.count)),
            SweptCommand::Modes => scenario_of_modes(scenario).map(|_| Analysis::Modes(self.count)),
            SweptCommand::Cell => scenario.as_cell().map(|_| Analysis::Cell),
            SweptCommand::Run => match (self.method, scenario.why_not(Ability::SolveDirectly)) {
                (Some(SolveMethod::Direct), Some(reason)) => Err(Error::input(format!("--method direct: {reason}"))),
                _ => Ok(Analysis::Run(self.method.unwrap_or(run::usual_method(scenario)))),
            },
        }
    }

    /// Unless they are named: the likeliest one, and those that flags have asked for.
    fn shown_results(&self, sweep: &SweepOutcome) -> Result<Vec<SweptResult>> {
        if !self.result.is_empty() {
            let named = |key: &String| result_named(key, &sweep.results).map_err(|error| error.within("--result"));
            return self.result.iter().map(named).collect();
        }
        let is_usual = |(index, result): &(usize, &SweptResult)| match result {
            SweptResult::AtPoint(_, quantity) => quantity.is_displacement() || *quantity == Quantity::VonMises,
            SweptResult::OnTheCut(_) | SweptResult::Error(_) | SweptResult::Reaction(..) => *index == 0,
            _ => true,
        };
        Ok(sweep.results.iter().enumerate().filter(is_usual).map(|(_, result)| *result).collect())
    }

    fn warn_of_unused_flags(&self, plan: &SweepPlan, given: &TypedFlags, notices: &mut NoticeLog) {
        let is_run = matches!(plan.analysis, Analysis::Run(_));
        given.warn_unless(is_run, &["at", "cut", "method"], "on modes or on a cell's stiffness", notices);
        given.warn_unless(plan.scenario.can(Ability::Reactions), &["cut"], "without walls, or on waves", notices);
        given.warn_unless(matches!(plan.analysis, Analysis::Modes(_)), &["count"], "without --of modes", notices);
        let own_flag = plan.number.last_name();
        let is_swept = ["nu", "e_tilde", "resolution", "acceleration", "tau4", "courant", "duration"]
            .contains(&own_flag)
            && !plan.number.key.starts_with("region");
        given.warn_unless(!is_swept, &[own_flag], "on the number that is swept", notices);
        PictureFlags::warn_unless_used(&self.out, given, notices);
        Overrides::warn_of_unused_flags(&plan.scenario, given, notices);
    }
}

/// The value, and the keys of the command that the case went through.
fn case_as_json(case: &SolvedCase, value: f64, plan: &SweepPlan) -> Value {
    let mut notices = NoticeLog::quiet();
    let report = match (case, plan.analysis) {
        (SolvedCase::Run(run), Analysis::Run(method)) => {
            let problem = run.simulation.problem();
            let method = method.for_scenario(&problem.scenario);
            notices.on_the_lattice(&problem.scenario);
            notices.before_run(&run.simulation, method);
            let points = notices.after_run(run, &plan.points, &[]);
            PrintedReport { run, points: &points }.as_json(method, &notices)
        }
        (SolvedCase::Modes(found), _) => modes::as_json(found, &mut notices),
        (SolvedCase::Cell(solved), _) => cell::as_json(solved, &mut notices).unwrap_or_default(),
        _ => Value::Null,
    };
    let entries = report.as_object().into_iter().flatten().map(|(key, entry)| (key.clone(), entry.clone()));
    [("value".to_owned(), json!(value))].into_iter().chain(entries).collect()
}

fn print_table(sweep: &SweepOutcome, shown: &[SweptResult], formula: Option<&Formula>) -> Result<()> {
    let plan = &sweep.plan;
    let units = plan.scenario.material.units;
    let mut header = vec![units.label(&plan.number.key, plan.number.dimension), "N".to_owned()];
    header.extend(shown.iter().map(|result| units.label(&result.key(), result.dimension())));
    header.extend(formula.map(|_| "formula".to_owned()));
    let mut lines = vec![header];
    for row in sweep.rows() {
        let mut cells = vec![brief(row.value, 12), row.resolution.to_string()];
        cells.extend(shown.iter().map(|result| match sweep.reading(row, *result) {
            Reading::Checked(found) => found.brief(),
            Reading::Unchecked(value) => brief(value, 5),
            Reading::Infinite => "no limit".to_owned(),
            Reading::Undefined => "none".to_owned(),
        }));
        let of_formula = formula.map(|formula| plan.value_of(formula, row.value));
        cells.extend(of_formula.map(|value| value.map_or("none".to_owned(), |value| brief(value, 5))));
        lines.push(cells);
    }
    let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or_default();
    lines.iter().try_for_each(|cells| {
        let padded = cells.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
        print(padded.collect::<Vec<_>>().join("  ").trim_end())
    })
}

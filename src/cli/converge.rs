//! `elastolab converge`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::notices::NoticeLog;
use super::options::{Overrides, PictureFlags, WITHOUT_A_PICTURE, check_outputs, has_picture, point, resolution};
use super::progress::with_bar;
use super::report::point_as_json;
use super::typed_flags::TypedFlags;
use super::{ExitStatus, print, print_json};
use crate::analysis::convergence::monitored::{ConvergenceTrend, MonitoredQuantity};
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, Study, StudyOptions, fit, order, origin, pairwise_order};
use crate::analysis::probes::quantity::Quantity;
use crate::error::{Error, Result};
use crate::export::FileFormat;
use crate::export::sheet::Sheet;
use crate::export::table::CsvTable;
use crate::figure::plots::studies::{self, Abscissa};
use crate::figure::render::text;
use crate::geometry::Vector;
use crate::number::brief;
use crate::scenario::{Material, Scenario};
use crate::solver::{Ability, ReferenceKind, SolveMethod, Status};
use crate::uncertain::Uncertain;

#[derive(clap::Args)]
pub(super) struct ConvergeArguments {
    /// A scenario file or a preset's name
    scenario: String,
    #[command(flatten)]
    overrides: Overrides,
    /// The lattices, such as 20,40,80 [default: five that fit the body]
    #[arg(long, value_delimiter = ',', value_parser = resolution, conflicts_with = "resolution")]
    resolutions: Vec<usize>,
    #[arg(long, value_enum, default_value = "direct", ignore_case = true)]
    method: SolveMethod,
    /// Solve the same problem with bilinear finite elements too
    #[arg(long)]
    fem: bool,
    /// Follow the displacement and the stress at this point too; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    at: Vec<Vector>,
    /// Print the study as JSON
    #[arg(long)]
    json: bool,
    /// Write the study to a .csv, .png or .svg file; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// What a plot shows the errors against
    #[arg(long, value_enum, default_value = "spacing", ignore_case = true)]
    against: Abscissa,
    #[command(flatten)]
    picture: PictureFlags,
}

pub(super) fn execute(arguments: &ConvergeArguments, given: &TypedFlags) -> Result<ExitStatus> {
    if arguments.overrides.resolution.is_some() {
        return Err(Error::input("a study needs several lattices: use --resolutions, as in --resolutions 20,40,80"));
    }
    let scenario = arguments.overrides.load(&arguments.scenario)?;
    let wants_direct = given.has("method") && arguments.method == SolveMethod::Direct;
    if wants_direct && let Some(reason) = scenario.why_not(Ability::SolveDirectly) {
        return Err(Error::input(format!("--method direct: {reason}")));
    }
    check_outputs(&arguments.out, &FileFormat::PLOT)?;
    let region = scenario.region();
    arguments.at.iter().try_for_each(|at| scenario.check_point(&region, "--at", *at))?;
    let study = arguments.solve(&scenario)?;
    let rows = &study.rows;
    let mut notices = notices(&study);
    Overrides::warn_of_unused_flags(&scenario, given, &mut notices);
    given.warn_unless(has_picture(&arguments.out), &["against"], WITHOUT_A_PICTURE, &mut notices);
    PictureFlags::warn_unless_used(&arguments.out, given, &mut notices);
    if arguments.json {
        print_json(&arguments.as_json(&study, &scenario, &notices))?;
    } else {
        print_table(rows, &Norm::listed(arguments.fem))?;
        print_monitored(rows, &arguments.monitored(&scenario), &scenario.material)?;
    }
    let sheet = Sheet::of(studies::convergence(rows, arguments.against), CsvTable::study(rows)).about(&study.scenario);
    arguments.out.iter().try_for_each(|path| arguments.picture.save(&sheet, path))?;
    Ok(if rows.iter().any(|row| row.status == Status::Diverged) { ExitStatus::Diverged } else { ExitStatus::Done })
}

impl ConvergeArguments {
    /// Fails only if no lattice can be solved.
    fn solve(&self, scenario: &Scenario) -> Result<Study> {
        let resolutions = (!self.resolutions.is_empty()).then(|| self.resolutions.clone());
        let options = StudyOptions { method: self.method, with_fem: self.fem, points: self.at.clone(), mode: None };
        let mut study = Study::new(scenario, resolutions, options)?;
        with_bar("solving the lattices", |task| study.solve(task))?;
        if study.rows.is_empty()
            && let Some((_, error)) = study.failures.first()
        {
            return Err(error.clone());
        }
        Ok(study)
    }

    /// The quantities whose convergence is reported, each with its JSON key.
    fn monitored(&self, scenario: &Scenario) -> Vec<(&'static str, MonitoredQuantity)> {
        let at_point = |at: &Vector| {
            let at = *at;
            Quantity::at_a_point(scenario).map(move |(key, quantity)| (key, MonitoredQuantity::At(at, quantity)))
        };
        let extremes =
            [("largest_displacement", MonitoredQuantity::LargestDisplacement), ("peak", MonitoredQuantity::Peak)];
        extremes.into_iter().chain(self.at.iter().flat_map(at_point)).collect()
    }

    fn as_json(&self, study: &Study, scenario: &Scenario, notices: &NoticeLog) -> Value {
        let rows = &study.rows;
        let orders = |norms: &[Norm]| -> Map<_, _> {
            norms.iter().map(|norm| (norm.key().to_owned(), json!(order(rows, *norm)))).collect()
        };
        let slope = |norm: Norm| (norm.key().to_owned(), json!(fit(rows, norm).map(|fit| fit.slope)));
        let slopes: Map<_, _> = Norm::OF_LATTICE.into_iter().map(slope).collect();
        let row = |row: &LatticeResult| {
            let mut entry = json!(row);
            entry["points"] =
                row.points.iter().map(|probed| point_as_json(probed.at, probed.values, scenario)).collect();
            entry
        };
        let limit = |(key, monitored): (&str, MonitoredQuantity)| {
            let (estimate, order) = match monitored.trend(rows, &scenario.material) {
                ConvergenceTrend::Settles(limit) => (Some(limit.estimate), limit.order),
                ConvergenceTrend::Unbounded { order } => (None, order),
                ConvergenceTrend::Unknown | ConvergenceTrend::OnStaircase => (None, None),
            };
            json!({
                "quantity": key,
                "at": if let MonitoredQuantity::At(at, _) = monitored { Some(at) } else { None },
                "limit": estimate.map(|estimate| estimate.value),
                "uncertainty": estimate.map(|estimate| estimate.uncertainty),
                "order": order,
            })
        };
        let failure =
            |(resolution, error): &(usize, Error)| json!({ "resolution": resolution, "reason": error.to_string() });
        let mut report = json!({
            "rows": rows.iter().map(row).collect::<Value>(),
            "orders": orders(&Norm::OF_LATTICE),
            "slopes": slopes,
            "acceleration": rows.last().and_then(|finest| finest.acceleration),
            "method": self.method.for_scenario(scenario),
            "reference": origin(rows),
            "limits": self.monitored(scenario).into_iter().map(limit).collect::<Value>(),
            "failed": study.failures.iter().map(failure).collect::<Value>(),
            "notices": notices,
        });
        if self.fem {
            report["fem_orders"] = Value::Object(orders(&Norm::OF_ELEMENTS));
        }
        report
    }
}

fn notices(study: &Study) -> NoticeLog {
    let mut notices = NoticeLog::default();
    for notice in study.rows.iter().flat_map(|row| &row.notices) {
        notices.note(notice);
    }
    for (resolution, error) in &study.failures {
        notices.warn(format!("resolution {resolution} is left out: {error}"));
    }
    for row in &study.rows {
        let is_static = row.time.is_none();
        let warnings = [
            (!row.stable && is_static, "the scheme is unstable, so no run reaches the steady state"),
            (!row.stable && !is_static, "the scheme is unstable: keep the Courant number below 0.5"),
            (!row.is_settled && is_static, "the run ended before it was steady, so it is left out of the fits"),
            (!row.is_settled && !is_static, "the run ended early, so it is left out of the fits"),
            (
                row.origin == ReferenceKind::RoughSpectral,
                "the load is too rough for the spectral reference to be trusted",
            ),
        ];
        for (_, warning) in warnings.iter().filter(|(applies, _)| *applies) {
            notices.warn(format!("at resolution {} {warning}", row.resolution));
        }
    }
    notices
}

fn print_monitored(rows: &[LatticeResult], monitored: &[(&str, MonitoredQuantity)], material: &Material) -> Result<()> {
    for (_, monitored) in monitored {
        let values: Vec<String> = monitored.values(rows, material).iter().map(|found| brief(found.value, 5)).collect();
        print(format!("{}: {}", text::plain(&monitored.label()), values.join(", ")))?;
        print(format!("  {}", monitored.trend(rows, material).in_words(Uncertain::brief)))?;
    }
    Ok(())
}

fn print_table(rows: &[LatticeResult], norms: &[Norm]) -> Result<()> {
    let line = |first: &str, cell: &dyn Fn(Norm) -> String| {
        let cells: Vec<String> = norms.iter().map(|norm| format!("{:18}", cell(*norm))).collect();
        print(format!("{first:>6}  {}", cells.concat()).trim_end())
    };
    if let Some(origin) = origin(rows) {
        let brackets = if origin == ReferenceKind::Finest { "" } else { ", with the order from the lattice before" };
        print(format!("relative errors against the {}{brackets}", origin.label()))?;
    }
    line("N", &|norm| norm.label().to_owned())?;
    for (index, row) in rows.iter().enumerate() {
        let step = |norm| pairwise_order(rows, index, norm).map(|order| format!("({order:.2})")).unwrap_or_default();
        line(&row.resolution.to_string(), &|norm| match row.norm(norm).unwrap_or(f64::NAN) {
            _ if !row.is_steady_in(norm) => row.exclusion_reason().to_owned(),
            _ if row.is_reference() => "reference".to_owned(),
            error if row.needs_other_lattices() => format!("{error:.1e} {}", step(norm)),
            error => format!("{error:.4e} {}", step(norm)),
        })?;
    }
    let written = |power: Option<f64>| power.map_or("none".to_owned(), |power| format!("{power:.3}"));
    if origin(rows) == Some(ReferenceKind::Finest) {
        line("slope", &|norm| written(fit(rows, norm).map(|fit| fit.slope)))?;
    }
    line("order", &|norm| written(fit(rows, norm).and_then(|fit| fit.order)))
}

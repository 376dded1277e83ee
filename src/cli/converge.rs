//! `elastolab converge`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::notices::Notices;
use super::options::{Overrides, check_outputs, resolution};
use super::progress::with_bar;
use super::{Outcome, print, print_json};
use crate::analysis::convergence::{Method, Row, order, usual_resolutions, with_fixed_e_tilde};
use crate::analysis::norm::Norm;
use crate::error::{Error, Result};
use crate::export::Format;
use crate::export::sheet::{Sheet, Size};
use crate::export::table::Table;
use crate::figure::charts::{self, Abscissa};
use crate::solver::{Origin, Status};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A scenario file or a preset's name
    scenario: String,
    #[command(flatten)]
    overrides: Overrides,
    /// The lattices, such as 20,40,80 [default: five that suit the scenario]
    #[arg(long, value_delimiter = ',', value_parser = resolution, conflicts_with = "resolution")]
    resolutions: Vec<usize>,
    #[arg(long, value_enum, default_value = "direct", ignore_case = true)]
    method: Method,
    /// Solve the same problem with bilinear finite elements too
    #[arg(long)]
    fem: bool,
    /// Print the study as JSON
    #[arg(long)]
    json: bool,
    /// Write the study to a .csv, .png or .svg file; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// What a plot shows the errors against
    #[arg(long, value_enum, default_value = "spacing", ignore_case = true)]
    against: Abscissa,
    /// The size of pictures, in pixels
    #[arg(long, default_value = "1920x1080")]
    size: Size,
}

pub(super) fn execute(arguments: &Arguments) -> Result<Outcome> {
    if arguments.overrides.resolution.is_some() {
        return Err(Error::input("a study needs several lattices: use --resolutions, as in --resolutions 20,40,80"));
    }
    let scenario = with_fixed_e_tilde(&arguments.overrides.load(&arguments.scenario)?)?;
    check_outputs(&arguments.out, &Format::PLOT)?;
    let resolutions =
        if arguments.resolutions.is_empty() { usual_resolutions(&scenario) } else { arguments.resolutions.clone() };
    resolutions.iter().try_for_each(|resolution| scenario.clone().with_resolution(*resolution).validate())?;
    let solve = |n: &usize| {
        with_bar(&format!("resolution {n}"), |task| Row::new(&scenario, *n, arguments.method, arguments.fem, task))
    };
    let rows: Vec<Row> = resolutions.iter().map(solve).collect::<Result<_>>()?;
    let mut notices = Notices::default();
    for notice in rows.iter().flat_map(|row| &row.notices) {
        notices.note(notice);
    }
    for row in &rows {
        let warnings = [
            (!row.stable, "the scheme is unstable, so no run reaches the steady state"),
            (row.stable && row.status != Status::Steady, "the run ended before it was steady"),
            (row.origin == Origin::RoughSpectral, "the load is too rough for the spectral reference to be trusted"),
        ];
        for warning in warnings.iter().filter(|warning| warning.0) {
            notices.warn(format!("at resolution {} {}", row.resolution, warning.1));
        }
    }
    if arguments.json {
        let orders = |norms: &[Norm]| -> Map<_, _> {
            norms.iter().map(|norm| (norm.key().to_owned(), json!(order(&rows, *norm)))).collect()
        };
        let mut study = json!({
            "rows": rows,
            "orders": orders(&Norm::OF_LATTICE),
            "method": arguments.method,
            "reference": rows.first().map(|row| row.origin),
            "notices": notices,
        });
        if arguments.fem {
            study["fem_orders"] = Value::Object(orders(&Norm::OF_ELEMENTS));
        }
        print_json(&study)?;
    } else {
        print_table(&rows, &Norm::listed(arguments.fem))?;
    }
    let sheet = Sheet::of(charts::convergence(&rows, &[], arguments.against), Table::study(&rows)).about(&scenario);
    arguments.out.iter().try_for_each(|path| sheet.save(path, arguments.size))?;
    Ok(if rows.iter().any(|row| row.status == Status::Diverged) { Outcome::Diverged } else { Outcome::Done })
}

fn print_table(rows: &[Row], norms: &[Norm]) -> Result<()> {
    let line = |first: &str, cell: &dyn Fn(Norm) -> String| {
        let cells: Vec<String> = norms.iter().map(|norm| format!("{:18}", cell(*norm))).collect();
        print(format!("{first:>6}  {}", cells.concat()).trim_end())
    };
    rows.first().map_or(Ok(()), |row| {
        print(format!("relative errors against the {}, with the order from the lattice before", row.origin.label()))
    })?;
    line("N", &|norm| norm.label().to_owned())?;
    for (index, row) in rows.iter().enumerate() {
        let step = |norm| {
            order(&rows[index.saturating_sub(1)..=index], norm).map(|order| format!("({order:.2})")).unwrap_or_default()
        };
        line(&row.resolution.to_string(), &|norm| {
            format!("{:.4e} {}", row.norm(norm).unwrap_or(f64::NAN), step(norm))
        })?;
    }
    line("order", &|norm| order(rows, norm).map_or("none".to_owned(), |order| format!("{order:.3}")))
}

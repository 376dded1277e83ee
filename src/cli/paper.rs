//! `elastolab paper`

use std::path::PathBuf;

use serde_json::json;

use super::given::Given;
use super::notices::Notices;
use super::{print, print_json};
use crate::error::{Error, Result};
use crate::export::atomic;
use crate::export::sheet::Size;
use crate::paper::EXPERIMENTS;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Write a figure and a CSV file for each experiment into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The size of the figures, in pixels
    #[arg(long, default_value = "1920x1080")]
    size: Size,
    /// Print the claims as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(arguments: &Arguments, given: &Given) -> Result<()> {
    given.require(arguments.out.is_some(), &["size"], "without --out", &mut Notices::default());
    if let Some(folder) = &arguments.out {
        std::fs::create_dir_all(folder).map_err(|error| atomic::explain(folder, &error))?;
    }
    let line = |cells: [&str; 4]| {
        if arguments.json {
            Ok(())
        } else {
            print(format!("| {:58} | {:20} | {:24} | {:5} |", cells[0], cells[1], cells[2], cells[3]))
        }
    };
    line(["claim", "the paper", "Elastolab", "agree"])?;
    line([&"-".repeat(58), &"-".repeat(20), &"-".repeat(24), "-----"])?;
    let mut claims = Vec::new();
    for (name, experiment) in EXPERIMENTS {
        let findings = experiment()?;
        for claim in &findings.claims {
            line([
                &claim.subject,
                &claim.paper,
                &claim.ours,
                claim.agrees.map_or("n/a", |agrees| if agrees { "yes" } else { "NO" }),
            ])?;
        }
        for path in arguments
            .out
            .iter()
            .flat_map(|folder| ["png", "csv"].map(|extension| folder.join(name).with_extension(extension)))
        {
            findings.sheet.save(&path, arguments.size)?;
        }
        claims.extend(findings.claims);
    }
    if arguments.json {
        print_json(&json!({ "claims": claims }))?;
    }
    match claims.iter().filter(|claim| claim.agrees == Some(false)).count() {
        0 => Ok(()),
        count => Err(Error::failed(format!("{count} of {} claims do not agree with the paper", claims.len()))),
    }
}

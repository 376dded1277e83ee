//! `elastolab modes`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::notices::NoticeLog;
use super::options::{Overrides, PictureFlags, check_outputs, number_of_mode};
use super::progress::with_bar;
use super::typed_flags::TypedFlags;
use super::{print, print_json};
use crate::analysis::modes::{BodyMode, BodyModes};
use crate::error::{Error, Result};
use crate::export::{FileFormat, modes};
use crate::scenario::Dimension;
use crate::solver::{SOLVES_FOR_MODES, scenario_of_modes};

const FORMATS: [FileFormat; 4] = [FileFormat::Csv, FileFormat::Png, FileFormat::Svg, FileFormat::Gif];

#[derive(clap::Args)]
pub(super) struct ModesArguments {
    /// A scenario file or a preset's name. It needs a density
    scenario: String,
    #[command(flatten)]
    overrides: Overrides,
    /// How many of the lowest modes to find
    #[arg(long, value_name = "N", default_value = "6", allow_hyphen_values = true, value_parser = number_of_mode)]
    count: usize,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write the frequencies to a .csv file, the shapes to a .png or .svg, or one mode to a .gif; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// The mode that a .gif shows
    #[arg(long, value_name = "K", default_value = "1", allow_hyphen_values = true, value_parser = number_of_mode)]
    mode: usize,
    #[command(flatten)]
    picture: PictureFlags,
}

pub(super) fn execute(arguments: &ModesArguments, given: &TypedFlags) -> Result<()> {
    let scenario = arguments.overrides.load(&arguments.scenario)?;
    check_outputs(&arguments.out, &FORMATS)?;
    if arguments.mode > arguments.count {
        return Err(Error::input(format!("--mode {0} needs --count {0} or more", arguments.mode)));
    }
    let mut notices = NoticeLog::default();
    given.warn_unless(false, &["e_tilde", "scheme", "tau4", "courant", "duration"], "on modes", &mut notices);
    let unloaded = scenario_of_modes(&scenario)?;
    notices.on_the_lattice(&unloaded);
    notices.on_the_cost(&unloaded, SOLVES_FOR_MODES * (arguments.count as f64 / 6.0).max(1.0))?;
    let found = with_bar("finding modes", |task| BodyModes::unchecked(&unloaded, arguments.count, task))?;
    let found = with_bar("checking on other lattices", |task| found.checked(task))?;
    let report = as_json(&found, &mut notices);

    if arguments.json {
        print_json(&report)?;
    } else {
        print("natural frequencies, in cycles per unit of time")?;
        for (index, frequency) in found.modes.iter().filter_map(BodyMode::checked).enumerate() {
            print(format!(
                "{:4}  {}",
                index + 1,
                scenario.material.units.after(frequency.brief(), Dimension::Frequency)
            ))?;
        }
    }

    for path in &arguments.out {
        if FileFormat::of(path, &FORMATS)? == FileFormat::Gif {
            let size = arguments.picture.size_of_animation();
            let with_scenario = arguments.picture.with_scenario;
            with_bar("animating", |task| {
                modes::animate(path, &found, arguments.mode - 1, &scenario, size, with_scenario, task)
            })?;
        } else {
            arguments.picture.save(&modes::sheet(&found, &scenario, arguments.picture.size()), path)?;
        }
    }
    Ok(())
}

/// The warnings about the modes are added to the `notices` first.
pub(super) fn as_json(found: &BodyModes, notices: &mut NoticeLog) -> Value {
    found.notices.iter().for_each(|notice| notices.warn(&notice.text));
    let entry = |mode: &BodyMode| json!({ "frequency": mode.frequency, "uncertainty": mode.uncertainty });
    json!({
        "modes": found.modes.iter().map(entry).collect::<Value>(),
        "nodes": found.modes[0].shape.fields.grid.shape(),
        "resolutions": found.resolutions,
        "notices": notices,
    })
}

//! `elastolab accuracy`

use serde_json::json;

use super::options::{TheoryOptions, check_outputs};
use super::{print, print_json, tell};
use crate::analysis::plane::Measure;
use crate::error::{Error, Result};
use crate::export::{Format, plots};
use crate::number::brief;
use crate::scheme::constants::Constants;
use crate::scheme::optimum::NuLine;
use crate::scheme::stability::Search;

const E_TILDE_HELP: &str =
    "The dimensionless Young's modulus Ẽ [default: where R1 is least; R2 for the standard scheme]";

#[derive(clap::Args)]
#[command(mut_arg("e_tilde", |flag| flag.help(E_TILDE_HELP)))]
pub(super) struct Arguments {
    #[command(flatten)]
    theory: TheoryOptions,
    /// What to map
    #[arg(long, value_enum, value_delimiter = ',', default_value = "r1", requires = "map", ignore_case = true)]
    measure: Vec<Measure>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let theory = &arguments.theory;
    let tuning = theory.tuning.tuning();
    let options = &theory.map;
    let Some(nu) = theory.nu else {
        check_outputs(&options.out, &Format::PLOT)?;
        let sheet = plots::accuracy_maps(&tuning, &arguments.measure, options.region(), options.cells.into());
        return options.out.iter().try_for_each(|path| sheet.save(path, options.size));
    };
    let nu_line = NuLine { tuning, nu };
    let no_rates =
        || Error::input("the fourth-order scheme has no positive rates at this ν: use another ν or --scheme improved");
    let e_tilde = theory.e_tilde.or_else(|| nu_line.most_accurate()).ok_or_else(no_rates)?;
    let parameters = theory.tuning.parameters(nu, e_tilde)?;
    let constants = Constants::of(&parameters.rates);
    let stable = nu_line.is_stable(e_tilde, Search::Thorough);
    let best = nu_line.best(Search::Thorough);
    if let Some(warning) = parameters.point.inaccuracy() {
        tell("warning", warning);
    }
    if theory.json {
        return print_json(&json!({
            "e_tilde": e_tilde,
            "c": constants.c,
            "d": constants.d,
            "r1": constants.r1(),
            "r2": constants.r2(),
            "stable": stable,
            "best_stable_e_tilde": best.map(|best| best.e_tilde),
        }));
    }
    print(format!("ν = {nu}, Ẽ = {e_tilde}: {}", if stable { "stable" } else { "unstable" }))?;
    for measure in Measure::ALL {
        print(format!("  {} {:>14.6e}", measure.key().to_uppercase(), measure.at(&tuning, parameters.point)))?;
    }
    print(best.map_or("no Ẽ is stable with this ν and these rates".to_owned(), |best| {
        let reason = if best.set_by_stability { ", set by stability and not by accuracy" } else { "" };
        format!("the best stable Ẽ is {}{reason}", brief(best.e_tilde, 4))
    }))
}

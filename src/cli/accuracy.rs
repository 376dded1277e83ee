//! `elastolab accuracy`

use serde_json::json;

use super::notices::NoticeLog;
use super::options::TheoryOptions;
use super::typed_flags::TypedFlags;
use super::{print, print_json, tell};
use crate::analysis::stability::maps::ErrorConstant;
use crate::error::{Error, Result};
use crate::export::plots;
use crate::number::brief;
use crate::scheme::MaterialPoint;
use crate::scheme::optimum::ETildeSearch;
use crate::scheme::stability::SearchDepth;

const E_TILDE_HELP: &str =
    "The dimensionless Young's modulus Ẽ [default: where R1 is least; R1/Ẽ with a tied τ4; R2 for the standard scheme]";

#[derive(clap::Args)]
#[command(mut_arg("e_tilde", |flag| flag.help(E_TILDE_HELP)))]
pub(super) struct AccuracyArguments {
    #[command(flatten)]
    theory: TheoryOptions,
    /// What to map
    #[arg(long, value_enum, value_delimiter = ',', default_value = "r1", ignore_case = true)]
    measure: Vec<ErrorConstant>,
}

pub(super) fn execute(arguments: &AccuracyArguments, given: &TypedFlags) -> Result<()> {
    let theory = &arguments.theory;
    let options = &theory.map;
    theory.check(given)?;
    given.warn_unless(
        !options.out.is_empty(),
        &["measure"],
        "without a map to write: add --out",
        &mut NoticeLog::default(),
    );
    let scheme_settings = theory.scheme_settings.scheme_settings();
    let no_rates =
        || Error::input("the fourth-order scheme has no positive rates at this ν: use another ν or --scheme improved");
    let at = |nu: f64| {
        Some(MaterialPoint {
            e_tilde: theory.e_tilde.or_else(|| ETildeSearch { scheme_settings, nu }.most_accurate())?,
            nu,
        })
    };
    let point = theory.nu.map(|nu| at(nu).ok_or_else(no_rates)).transpose()?;
    point.map_or(Ok(()), |point| tell_constants(theory, point))?;
    if options.out.is_empty() {
        return Ok(());
    }
    options
        .save(plots::accuracy_maps(&scheme_settings, &arguments.measure, options.region(), options.cells.into()), point)
}

fn tell_constants(theory: &TheoryOptions, MaterialPoint { e_tilde, nu }: MaterialPoint) -> Result<()> {
    let scheme_settings = theory.scheme_settings.scheme_settings();
    let e_tilde_search = ETildeSearch { scheme_settings, nu };
    let parameters = theory.scheme_settings.parameters(nu, e_tilde)?;
    let constants = scheme_settings.constants(parameters.point);
    let stable = e_tilde_search.is_stable(e_tilde, SearchDepth::Thorough);
    let best = e_tilde_search.best(SearchDepth::Thorough);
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
    for measure in ErrorConstant::ALL {
        print(format!("  {} {:>14.6e}", measure.key().to_uppercase(), measure.at(&scheme_settings, parameters.point)))?;
    }
    if !e_tilde_search.affects_accuracy() {
        return print("in this scheme Ẽ has no effect on the error");
    }
    print(best.map_or("no Ẽ is stable with this ν and these rates".to_owned(), |best| {
        let reason = if best.set_by_stability { ", set by stability and not by accuracy" } else { "" };
        format!("the best stable Ẽ is {}{reason}", brief(best.e_tilde, 4))
    }))
}

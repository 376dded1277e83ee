//! `elastolab stability`

use serde_json::json;

use super::notices::NoticeLog;
use super::options::{TheoryOptions, WITHOUT_A_PICTURE, bounded, has_picture};
use super::progress::with_bar;
use super::typed_flags::TypedFlags;
use super::{print, print_json};
use crate::analysis::stability::maps::StabilityMap;
use crate::analysis::stability::parameters::ParameterSet;
use crate::error::Result;
use crate::export::sheet::Sheet;
use crate::export::table::CsvTable;
use crate::figure::plots::maps;
use crate::figure::plots::wave_maps;
use crate::number::brief;
use crate::scenario::Bounds;
use crate::scheme::MaterialPoint;
use crate::scheme::optimum::ETildeSearch;
use crate::scheme::stability::{FourierMode, SearchDepth, VonNeumannAnalysis};
use crate::scheme::stable_range::ranges_in_words;
use crate::scheme::waves::WaveScheme;

const STABLE: &str = "stable: no wave grows (spectral radius 1)";

#[derive(clap::Args)]
#[command(mut_arg("e_tilde", |flag| flag.required_unless_present_any(["map", "waves"])))]
pub(super) struct StabilityArguments {
    #[command(flatten)]
    theory: TheoryOptions,
    /// Analyse the scheme for waves, at --nu and --courant
    #[arg(long, conflicts_with = "e_tilde")]
    waves: bool,
    /// The Courant number of waves
    #[arg(long, default_value = "0.4", allow_hyphen_values = true, value_parser = bounded(Bounds::COURANT))]
    courant: f64,
    /// Hatch the part of the map in which no collision can raise the norm H
    #[arg(long, conflicts_with = "waves")]
    norm: bool,
}

pub(super) fn execute(arguments: &StabilityArguments, given: &TypedFlags) -> Result<()> {
    let theory = &arguments.theory;
    theory.check(given)?;
    given.warn_unless(
        arguments.waves && theory.nu.is_some(),
        &["courant"],
        "without --waves and --nu",
        &mut NoticeLog::default(),
    );
    given.warn_unless(has_picture(&theory.map.out), &["norm"], WITHOUT_A_PICTURE, &mut NoticeLog::default());
    if arguments.waves {
        return of_waves(arguments, given);
    }
    let point = theory.nu.zip(theory.e_tilde).map(|(nu, e_tilde)| MaterialPoint { e_tilde, nu });
    point.map_or(Ok(()), |point| tell_verdict(theory, point))?;
    let options = &theory.map;
    if options.out.is_empty() {
        return Ok(());
    }
    let scheme_settings = theory.scheme_settings.scheme_settings();
    let map = with_bar("mapping", |task| {
        StabilityMap::new(ParameterSet::of(scheme_settings), options.region(), options.cells.into(), task)
    })?;
    let mut figure = maps::stability(&map);
    if arguments.norm {
        maps::hatch_norm_region(&mut figure, &map);
    }
    let sheet = Sheet { caption: scheme_settings.rates_caption(), ..Sheet::of(figure, CsvTable::stability(&map)) };
    options.save(sheet, point)
}

fn of_waves(StabilityArguments { theory, courant, .. }: &StabilityArguments, given: &TypedFlags) -> Result<()> {
    let idle = ["theta", "tau3", "tau4", "acceleration", "scheme", "cells", "lobe"];
    given.warn_unless(false, &idle, "on waves", &mut NoticeLog::default());
    theory.nu.map_or(Ok(()), |nu| tell_verdict_on_waves(*courant, nu, theory.json))?;
    if theory.map.out.is_empty() {
        return Ok(());
    }
    let mut figure = wave_maps::stability();
    figure.series.extend(theory.nu.into_iter().flat_map(|nu| maps::marker([*courant, nu])));
    theory.map.save(Sheet { figures: vec![figure], ..Sheet::default() }, None)
}

fn tell_verdict_on_waves(courant: f64, nu: f64, as_json: bool) -> Result<()> {
    let worst = WaveScheme::new(courant, nu).worst();
    let limit = WaveScheme::limit(nu, WaveScheme::roughly_worst);
    if as_json {
        return print_json(
            &json!({ "stable": !worst.grows(), "spectral_radius": worst.radius, "k": worst.k, "courant_limit": limit }),
        );
    }
    if worst.grows() { tell_growth(worst) } else { print(STABLE) }?;
    print(format!("the limit of the Courant number is {limit:.4}"))
}

fn tell_growth(worst: FourierMode) -> Result<()> {
    print(format!("unstable: spectral radius {:.7} at k = ({:.4}, {:.4})", worst.radius, worst.k[0], worst.k[1]))?;
    print(format!("that wave grows tenfold every {} steps", brief(worst.steps_per_tenfold(), 3)))
}

fn tell_verdict(theory: &TheoryOptions, MaterialPoint { e_tilde, nu }: MaterialPoint) -> Result<()> {
    let scheme_settings = theory.scheme_settings.scheme_settings();
    let parameters = theory.scheme_settings.parameters(nu, e_tilde)?;
    let worst = VonNeumannAnalysis::new(&parameters.rates).worst(SearchDepth::Thorough);
    let search = ETildeSearch { scheme_settings, nu };
    let nearest = if worst.grows() { search.nearest_stable(e_tilde) } else { None };
    let ranges = search.stable_ranges();
    if theory.json {
        return print_json(&json!({
            "stable": !worst.grows(),
            "spectral_radius": worst.radius,
            "k": worst.k,
            "nearest_stable_e_tilde": nearest,
            "stable_e_tilde": ranges,
            "largest_norm_factor": parameters.rates.largest_norm_factor(),
        }));
    }
    if worst.grows() {
        tell_growth(worst)?;
        print(nearest.map_or("no Ẽ is stable with this ν and these rates".to_owned(), |e_tilde| {
            format!("the nearest stable Ẽ is {e_tilde}")
        }))?;
    } else {
        if let Some(warning) = parameters.point.inaccuracy() {
            super::tell("warning", warning);
        }
        print(STABLE)?;
    }
    print(format!("at this ν the scheme is {}", ranges_in_words(&ranges)))?;
    if worst.grows() && !scheme_settings.scheme.sets_relaxation_times() {
        print("with --tau4 tied, every Ẽ is stable")?;
    }
    Ok(())
}

//! `elastolab stability`

use serde_json::json;

use super::given::Given;
use super::options::TheoryOptions;
use super::progress::with_bar;
use super::{print, print_json};
use crate::analysis::knobs::Setting;
use crate::analysis::plane::StabilityMap;
use crate::error::Result;
use crate::export::sheet::Sheet;
use crate::export::table::Table;
use crate::figure::maps;
use crate::number::brief;
use crate::scheme::Point;
use crate::scheme::optimum::NuLine;
use crate::scheme::stability::{Search, Stability};

#[derive(clap::Args)]
#[command(mut_arg("e_tilde", |flag| flag.required_unless_present("map")))]
pub(super) struct Arguments {
    #[command(flatten)]
    theory: TheoryOptions,
}

pub(super) fn execute(arguments: &Arguments, given: &Given) -> Result<()> {
    let theory = &arguments.theory;
    theory.check(given)?;
    let point = theory.nu.zip(theory.e_tilde).map(|(nu, e_tilde)| Point { e_tilde, nu });
    point.map_or(Ok(()), |point| tell_verdict(theory, point))?;
    let options = &theory.map;
    if options.out.is_empty() {
        return Ok(());
    }
    let tuning = theory.tuning.tuning();
    let map = with_bar("mapping", |task| {
        StabilityMap::new(Setting::of(tuning), options.region(), options.cells.into(), task)
    })?;
    let sheet = Sheet { caption: tuning.rates_caption(), ..Sheet::of(maps::stability(&map), Table::stability(&map)) };
    options.save(sheet, point)
}

fn tell_verdict(theory: &TheoryOptions, Point { e_tilde, nu }: Point) -> Result<()> {
    let tuning = theory.tuning.tuning();
    let parameters = theory.tuning.parameters(nu, e_tilde)?;
    let worst = Stability::new(&parameters.rates).worst(Search::Thorough);
    let nearest = worst.grows().then(|| NuLine { tuning, nu }.nearest_stable(e_tilde)).flatten();
    if theory.json {
        return print_json(&json!({
            "stable": !worst.grows(),
            "spectral_radius": worst.radius,
            "k": worst.k,
            "nearest_stable_e_tilde": nearest,
        }));
    }
    if !worst.grows() {
        if let Some(warning) = parameters.point.inaccuracy() {
            super::tell("warning", warning);
        }
        return print("stable: no wave grows (spectral radius 1)");
    }
    print(format!("unstable: spectral radius {:.7} at k = ({:.4}, {:.4})", worst.radius, worst.k[0], worst.k[1]))?;
    print(format!("that wave grows tenfold every {} steps", brief(worst.steps_per_tenfold(), 3)))?;
    print(nearest.map_or("no Ẽ is stable with this ν and these rates".to_owned(), |e_tilde| {
        format!("the nearest stable Ẽ is {e_tilde}")
    }))
}

//! The benchmarks of the direct route, all on one plate.

use std::time::Instant;

use serde_json::json;

use super::BenchArguments;
use crate::analysis::magnify::Magnified;
use crate::analysis::probes::solution::Solution;
use crate::cli::{print, print_json};
use crate::error::Result;
use crate::geometry::{Ellipse, Shape, Vector, vector};
use crate::key::MagnifyTarget;
use crate::scenario::{Contour, Force, MaterialRegion, Scenario, Wall};
use crate::solver::{FactorisationCache, Simulation, SolveMethod, lowest_modes};
use crate::task::Task;

const PLATE: &str = "material = { nu = 0.3, density = 1 }
    hole = [{ centre = [0.5, 0.5], radius = 0.15 }]
    domain = { left = 'fixed', right = 'free', bottom = 'free', top = 'free' }";

pub(super) fn time_answers(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
    if !arguments.json {
        print("lattice  answers/s afresh  while the load is dragged")?;
    }
    let mut rows = Vec::new();
    for resolution in resolutions {
        let afresh = answers_per_second(*resolution, arguments.seconds, false)?;
        let reusing = answers_per_second(*resolution, arguments.seconds, true)?;
        rows.push(json!({ "resolution": resolution, "afresh": afresh, "reusing": reusing }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {afresh:>16.1}  {reusing:>25.1}"))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

pub(super) fn time_analyses(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
    if !arguments.json {
        print("lattice  seconds for a solve  solves for six modes  solves for a magnified peak")?;
    }
    let mut rows = Vec::new();
    for resolution in resolutions {
        let scenario = PLATE.parse::<Scenario>()?.with_resolution(*resolution).with_load("1", "0")?;
        let task = Task::default();
        let solution = Solution::steady(&scenario, &task)?;
        let seconds_for = |work: &dyn Fn() -> Result<()>| mean_seconds(arguments.seconds, work);
        let solve = seconds_for(&|| Solution::steady(&scenario, &task).map(drop))?;
        let modes = seconds_for(&|| lowest_modes(&scenario, 6, &task).map(drop))? / solve;
        let peak = seconds_for(&|| Magnified::of(&solution, &[MagnifyTarget::Peak], &task, &drop).map(drop))? / solve;
        rows.push(json!({ "resolution": resolution, "seconds": solve, "modes": modes, "magnified_peak": peak }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {solve:>19.3}  {modes:>20.1}  {peak:>27.1}"))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

pub(super) fn time_sweeps(arguments: &BenchArguments) -> Result<()> {
    if !arguments.json {
        print("body              seconds for one load  solves for ten loads")?;
    }
    let mut rows = Vec::new();
    for (name, load) in [("howland", "domain.right.force[1]"), ("cook", "load.by"), ("fillet", "load.by")] {
        let scenario = Scenario::preset(name)?;
        let loads: Vec<f64> = (1..=10).map(f64::from).collect();
        let seconds_for = |loads| mean_seconds(arguments.seconds, &|| scenario.sweep(load, loads, "peak").map(drop));
        let one = seconds_for(&loads[..1])?;
        let ratio = seconds_for(&loads)? / one;
        rows.push(json!({ "body": name, "seconds": one, "ratio": ratio }));
        if !arguments.json {
            print(format!("{name:16}  {one:>20.3}  {ratio:>20.1}"))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

/// Repeats the work for at least this long.
fn mean_seconds(least: f64, work: &dyn Fn() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    let mut count = 0.0;
    while count == 0.0 || start.elapsed().as_secs_f64() < least {
        work()?;
        count += 1.0;
    }
    Ok(start.elapsed().as_secs_f64() / count)
}

pub(super) fn time_regions(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
    /// The modulus of the region over that of the plate. Exactly 1 would make no bond.
    const CONTRASTS: [f64; 8] = [1e-3, 0.03, 0.3, 0.99, 1.01, 3.0, 30.0, 1e3];
    if !arguments.json {
        print("lattice  contrast  seconds with the hole  solves for the region")?;
    }
    let mut rows = Vec::new();
    for (resolution, contrast) in
        resolutions.iter().flat_map(|resolution| CONTRASTS.map(|contrast| (*resolution, contrast)))
    {
        let with_hole = PLATE.parse::<Scenario>()?.with_resolution(resolution).with_load("1", "0")?;
        let [seconds, ratio] = with_regions_in_the_holes(&with_hole, contrast, arguments.seconds)?;
        rows.push(json!({ "resolution": resolution, "contrast": contrast, "seconds": seconds, "ratio": ratio }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {contrast:>8}  {seconds:>21.3}  {ratio:>21.1}"))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

/// A plate with `count` × `count` holes, and the same with stiffer discs in their places. No two lie alike on the lattice.
pub(super) fn time_discs(arguments: &BenchArguments) -> Result<()> {
    const CELLS_PER_DISC: usize = 15;
    if !arguments.json {
        print("lattice  shapes  seconds with holes  solves for the discs")?;
    }
    let mut rows = Vec::new();
    for count in [5, 10, 14] {
        let resolution = CELLS_PER_DISC * count;
        let mut with_holes = PLATE.parse::<Scenario>()?.with_resolution(resolution).with_load("1", "0")?;
        let mut rng = fastrand::Rng::with_seed(0);
        let pitch = 1.0 / count as f64;
        let mut hole = |number: usize| {
            let cell = vector((number % count) as f64, (number / count) as f64);
            let centre = pitch * (cell + 0.47 + 0.06 * vector(rng.f64(), rng.f64()));
            Contour::new(Shape::Ellipse(Ellipse::circle(centre, pitch / 4.0)), Wall::Free)
        };
        with_holes.holes = (0..count * count).map(&mut hole).collect();
        let [seconds, ratio] = with_regions_in_the_holes(&with_holes, 10.0, arguments.seconds)?;
        rows.push(json!({ "resolution": resolution, "shapes": count * count, "seconds": seconds, "ratio": ratio }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {:>6}  {seconds:>18.3}  {ratio:>20.1}", count * count))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

/// The seconds of a solve with the holes, and the cost with regions in their places, as a number of such solves.
fn with_regions_in_the_holes(with_holes: &Scenario, contrast: f64, seconds: f64) -> Result<[f64; 2]> {
    let mut with_regions = with_holes.clone();
    let filled = |hole: Contour| MaterialRegion { young: Some(contrast), ..MaterialRegion::new(hole.shape) };
    with_regions.regions = with_regions.holes.drain(..).map(filled).collect();
    let seconds_for =
        |scenario: &Scenario| mean_seconds(seconds / 2.0, &|| Solution::steady(scenario, &Task::default()).map(drop));
    let of_holes = seconds_for(with_holes)?;
    Ok([of_holes, seconds_for(&with_regions)? / of_holes])
}

/// Complete solves per second, including peak stress and reactions, while a force is dragged around the hole.
fn answers_per_second(resolution: usize, seconds: f64, reuses: bool) -> Result<f64> {
    let mut scenario = PLATE.parse::<Scenario>()?.with_resolution(resolution);
    let mut cache = FactorisationCache::default();
    let mut answer = |count: u32| {
        let at = Vector::splat(0.5) + 0.32 * Vector::from_angle(0.05 * f64::from(count));
        scenario.forces = vec![Force::new((1e3 * at).round() / 1e3, Vector::Y, 0.05)];
        if !reuses {
            cache = FactorisationCache::default();
        }
        cache.is_draft = reuses;
        let simulation = Simulation::solved_with(&scenario, SolveMethod::Direct, &mut cache, &Task::default())?;
        std::hint::black_box(Solution::of(&simulation));
        Ok(())
    };
    answer(0)?;
    let start = Instant::now();
    let mut count = 0;
    while start.elapsed().as_secs_f64() < seconds {
        count += 1;
        answer(count)?;
    }
    Ok(f64::from(count) / start.elapsed().as_secs_f64())
}

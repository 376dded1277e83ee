//! `elastolab bench`

use std::time::Instant;

use serde_json::json;

use super::options::{bounded, resolution};
use super::{print, print_json};
use crate::analysis::magnify::Magnified;
use crate::analysis::probes::solution::Solution;
use crate::error::Result;
use crate::geometry::Vector;
use crate::key::MagnifyTarget;
use crate::scenario::{Bounds, Force, Scenario};
use crate::scenario::{Contour, MaterialRegion};
use crate::solver::lowest_modes;
use crate::solver::{FactorisationCache, Simulation, SolveMethod, instruction_set};
use crate::task::Task;

const PLATE: &str = "material = { nu = 0.3, density = 1 }
    hole = [{ centre = [0.5, 0.5], radius = 0.15 }]
    domain = { left = 'fixed', right = 'free', bottom = 'free', top = 'free' }";

#[derive(clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub(super) struct BenchArguments {
    /// The sides of the square lattices [default: 64,256,1024,2048, and 128 for --answers, --analyses and --regions]
    #[arg(long, value_delimiter = ',', value_parser = resolution)]
    resolutions: Vec<usize>,
    /// The thread counts [default: 1, and one for each core]
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Vec<u16>,
    /// How long to step each case
    #[arg(long, default_value = "1", value_parser = bounded(Bounds::closed(0.01, 3600.0)))]
    seconds: f64,
    /// Time the steady answers of a plate with a hole as its load moves, in place of stepping
    #[arg(long, conflicts_with = "threads")]
    answers: bool,
    /// Time six modes and a magnified peak of that plate, each as a number of its direct solves
    #[arg(long, conflicts_with_all = ["threads", "answers", "beside"])]
    analyses: bool,
    /// Time the direct solve of that plate with a region in the place of its hole, as a number of solves with the hole
    #[arg(long, conflicts_with_all = ["threads", "answers", "analyses", "beside"])]
    regions: bool,
    /// Step this too, in turn with the periodic static lattice, and give the ratio
    #[arg(long, value_enum, conflicts_with = "answers")]
    beside: Option<BenchCase>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum BenchCase {
    /// A pulse in a periodic sheet
    Waves,
    /// A static plate with a hole, and walls all round
    Walls,
    /// The same periodic lattice, with τ4 tied
    Tied,
}

impl BenchCase {
    fn scenario(self) -> Result<Scenario> {
        match self {
            Self::Waves => Scenario::default()
                .with_waves(0.4)
                .with_initial_velocity("exp(9*cos(2*pi*x) + 9*cos(2*pi*y) - 18)", "0"),
            Self::Walls => Scenario::preset("kirsch"),
            Self::Tied => Scenario::preset("trig").map(Scenario::with_tied_tau4),
        }
    }
}

pub(super) fn execute(arguments: &BenchArguments) -> Result<()> {
    let usual = if arguments.answers || arguments.analyses || arguments.regions {
        vec![128]
    } else {
        vec![64, 256, 1024, 2048]
    };
    let resolutions = if arguments.resolutions.is_empty() { &usual } else { &arguments.resolutions };
    if arguments.regions {
        time_regions(arguments, resolutions)
    } else if arguments.analyses {
        time_analyses(arguments, resolutions)
    } else if arguments.answers {
        time_answers(arguments, resolutions)
    } else {
        time_steps(arguments, resolutions)
    }
}

fn time_steps(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
    let mut counts: Vec<usize> = arguments.threads.iter().map(|count| usize::from(*count)).collect();
    if counts.is_empty() {
        counts = vec![1, rayon::current_num_threads()];
        counts.dedup();
    }
    if !arguments.json {
        print(format!("f64 with {}, checks for steadiness and blow-up on", instruction_set()))?;
        let beside = if arguments.beside.is_some() { "  beside it  ratio" } else { "" };
        print(format!("lattice  threads      steps/s  million node updates/s{beside}"))?;
    }
    let scenarios = [Some(Scenario::preset("trig")?), arguments.beside.map(BenchCase::scenario).transpose()?];
    let mut rows = Vec::new();
    for (resolution, threads) in resolutions.iter().flat_map(|n| counts.iter().map(move |threads| (*n, *threads))) {
        let on_lattice: Vec<Scenario> =
            scenarios.iter().flatten().map(|scenario| scenario.clone().with_resolution(resolution)).collect();
        let rates = super::pool(threads)?.install(|| steps_per_second(&on_lattice, arguments.seconds))?;
        let nodes = (resolution * resolution) as f64;
        let steps = rates[0];
        let mut row = json!({
            "resolution": resolution,
            "threads": threads,
            "steps_per_second": steps,
            "node_updates_per_second": steps * nodes,
        });
        let mut line = format!("{resolution:>6}²  {threads:>7}  {steps:>11.1}  {:>22.0}", steps * nodes / 1e6);
        if let Some(other) = rates.get(1) {
            row["beside"] = json!({ "node_updates_per_second": other * nodes, "ratio": other / steps });
            line = format!("{line}  {:>9.0}  {:>5.2}", other * nodes / 1e6, other / steps);
        }
        rows.push(row);
        if !arguments.json {
            print(line)?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

/// The scenarios take turns, so that a temporary load on the machine slows all of them equally.
fn steps_per_second(scenarios: &[Scenario], seconds: f64) -> Result<Vec<f64>> {
    const TURNS: u32 = 4;
    let mut runs =
        scenarios.iter().map(|scenario| Ok((Simulation::new(scenario)?, 0.0))).collect::<Result<Vec<_>>>()?;
    // The first step also lays out the walls, which is part of setting up. It is neither timed nor counted.
    for (simulation, _) in &mut runs {
        simulation.advance(1);
    }
    for turn in 1..=TURNS {
        for (simulation, spent) in &mut runs {
            while *spent < seconds * f64::from(turn) / f64::from(TURNS) {
                let start = Instant::now();
                simulation.advance(simulation.problem().steps_per_batch());
                *spent += start.elapsed().as_secs_f64();
            }
        }
    }
    Ok(runs.iter().map(|(simulation, spent)| (simulation.steps() - 1) as f64 / spent).collect())
}

fn time_answers(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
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

fn time_analyses(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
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

fn time_regions(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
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
        let mut with_region = with_hole.clone();
        let filled = |hole: Contour| MaterialRegion { young: Some(contrast), ..MaterialRegion::new(hole.shape) };
        with_region.regions = with_region.holes.drain(..).map(filled).collect();
        let seconds_for = |scenario: &Scenario| {
            mean_seconds(arguments.seconds / 2.0, &|| Solution::steady(scenario, &Task::default()).map(drop))
        };
        let seconds = seconds_for(&with_hole)?;
        let ratio = seconds_for(&with_region)? / seconds;
        rows.push(json!({ "resolution": resolution, "contrast": contrast, "seconds": seconds, "ratio": ratio }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {contrast:>8}  {seconds:>21.3}  {ratio:>21.1}"))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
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

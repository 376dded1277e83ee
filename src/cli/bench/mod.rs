//! `elastolab bench`

mod acceleration;
mod bodies;
mod peaks;
mod solves;

use std::time::Instant;

use serde_json::json;

use super::options::{bounded, resolution};
use super::{print, print_json};
use crate::error::Result;
use crate::scenario::{Bounds, Scenario};
use crate::scheme::Scheme;
use crate::solver::{Simulation, instruction_set};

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
    /// Time that plate with 25, 100 and 196 stiff discs, as a number of solves with as many holes
    #[arg(long, conflicts_with_all = ["resolutions", "threads", "answers", "analyses", "regions", "beside"])]
    discs: bool,
    /// Solve and check this many made-up beams, plates, brackets and stepped bars, with no settings
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1..=100_000))]
    #[arg(conflicts_with_all = ["resolutions", "threads", "answers", "analyses", "regions", "discs", "beside"])]
    bodies: Option<u64>,
    /// Solve and check a notch, an ellipse, a fillet and a pressed hole, and compare their peaks with finite elements
    #[arg(long, conflicts_with_all = ["resolutions", "threads", "answers", "analyses", "regions", "discs", "bodies", "beside"])]
    peaks: bool,
    /// Step to the steady state with the best acceleration, and compare with the time that the paper's settings would take
    #[arg(long, conflicts_with_all = ["threads", "answers", "analyses", "regions", "discs", "bodies", "peaks", "beside"])]
    acceleration: bool,
    /// Time a sweep of ten loads on three bodies, as a number of checked solves
    #[arg(long, conflicts_with_all = ["resolutions", "threads", "answers", "analyses", "regions", "discs", "bodies", "peaks", "acceleration", "beside"])]
    sweep: bool,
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
    /// The same, with the best acceleration
    Accelerated,
    /// The same, with the general fourth-order scheme
    General,
}

impl BenchCase {
    fn scenario(self) -> Result<Scenario> {
        match self {
            Self::Waves => Scenario::default()
                .with_waves(0.4)
                .with_initial_velocity("exp(9*cos(2*pi*x) + 9*cos(2*pi*y) - 18)", "0"),
            Self::Walls => Scenario::preset("kirsch"),
            Self::Tied => Scenario::preset("trig").map(Scenario::with_tied_tau4),
            Self::Accelerated => Scenario::preset("trig").map(Scenario::with_auto_acceleration),
            Self::General => Ok(Scenario::preset("trig")?.with_scheme(Scheme::GeneralFourthOrder)),
        }
    }
}

pub(super) fn execute(arguments: &BenchArguments) -> Result<()> {
    let usual = if arguments.answers || arguments.analyses || arguments.regions {
        vec![128]
    } else if arguments.acceleration {
        vec![64, 256, 512]
    } else {
        vec![64, 256, 1024, 2048]
    };
    let resolutions = if arguments.resolutions.is_empty() { &usual } else { &arguments.resolutions };
    if let Some(count) = arguments.bodies {
        bodies::time_bodies(count, arguments.json)
    } else if arguments.sweep {
        solves::time_sweeps(arguments)
    } else if arguments.peaks {
        peaks::time_peaks(arguments.json)
    } else if arguments.acceleration {
        acceleration::time_settling(arguments, resolutions)
    } else if arguments.discs {
        solves::time_discs(arguments)
    } else if arguments.regions {
        solves::time_regions(arguments, resolutions)
    } else if arguments.analyses {
        solves::time_analyses(arguments, resolutions)
    } else if arguments.answers {
        solves::time_answers(arguments, resolutions)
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

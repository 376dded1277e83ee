//! `elastolab bench`

use std::time::Instant;

use serde_json::json;

use super::options::{bounded, resolution};
use super::{print, print_json};
use crate::error::Result;
use crate::scenario::{Bounds, Scenario};
use crate::solver::{Simulation, instruction_set};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The sides of the square lattices
    #[arg(long, value_delimiter = ',', default_value = "64,256,1024,2048", value_parser = resolution)]
    resolutions: Vec<usize>,
    /// The thread counts [default: 1, and one for each core]
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Vec<u16>,
    /// How long to step each case
    #[arg(long, default_value = "1", value_parser = bounded(Bounds::closed(0.01, 3600.0)))]
    seconds: f64,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let mut counts: Vec<usize> = arguments.threads.iter().map(|count| usize::from(*count)).collect();
    if counts.is_empty() {
        counts = vec![1, rayon::current_num_threads()];
        counts.dedup();
    }
    if !arguments.json {
        print(format!("f64 with {}, checks for steadiness and blow-up on", instruction_set()))?;
        print("lattice  threads      steps/s  million node updates/s")?;
    }
    let mut rows = Vec::new();
    for (resolution, threads) in
        arguments.resolutions.iter().flat_map(|n| counts.iter().map(move |threads| (*n, *threads)))
    {
        let steps = super::pool(threads)?.install(|| steps_per_second(resolution, arguments.seconds))?;
        let updates = steps * (resolution * resolution) as f64;
        rows.push(json!({
            "resolution": resolution,
            "threads": threads,
            "steps_per_second": steps,
            "node_updates_per_second": updates,
        }));
        if !arguments.json {
            print(format!("{resolution:>6}²  {threads:>7}  {steps:>11.1}  {:>22.0}", updates / 1e6))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

fn steps_per_second(resolution: usize, seconds: f64) -> Result<f64> {
    let mut simulation = Simulation::new(&Scenario::preset("trig")?.with_resolution(resolution))?;
    let start = Instant::now();
    while start.elapsed().as_secs_f64() < seconds {
        simulation.advance(simulation.problem().steps_per_blink());
    }
    Ok(simulation.steps() as f64 / start.elapsed().as_secs_f64())
}

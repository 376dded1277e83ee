//! `elastolab bench --acceleration`: the time to the steady state by stepping.

use std::time::Instant;

use serde_json::json;

use super::{BenchArguments, steps_per_second};
use crate::cli::{print, print_json};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::solver::Simulation;

/// The paper's settings would take hours, so their time follows from their decay rate and their speed.
pub(super) fn time_settling(arguments: &BenchArguments, resolutions: &[usize]) -> Result<()> {
    if !arguments.json {
        print("lattice  acceleration   steps  steps/N  seconds  as in the paper  ratio")?;
    }
    let mut rows = Vec::new();
    for &resolution in resolutions {
        let plain = Scenario::preset("gaussian")?.with_resolution(resolution);
        let speed = steps_per_second(std::slice::from_ref(&plain), arguments.seconds)?[0];
        let as_in_the_paper = Simulation::new(&plain)?.problem().expected_steps() / speed;

        let start = Instant::now();
        let mut accelerated = Simulation::new(&plain.with_auto_acceleration())?;
        let status = accelerated.run();
        let seconds = start.elapsed().as_secs_f64();
        let (factor, steps, ratio) = (accelerated.acceleration(), accelerated.steps(), as_in_the_paper / seconds);
        rows.push(json!({
            "resolution": resolution,
            "acceleration": factor,
            "status": status,
            "steps": steps,
            "seconds": seconds,
            "seconds_without": as_in_the_paper,
            "ratio": ratio,
        }));
        if !arguments.json {
            let per_node = steps as f64 / resolution as f64;
            print(format!(
                "{resolution:>6}²  {factor:>12}  {steps:>6}  {per_node:>7.1}  {seconds:>7.3}  {as_in_the_paper:>15.1}  {ratio:>5.0}"
            ))?;
        }
    }
    if arguments.json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

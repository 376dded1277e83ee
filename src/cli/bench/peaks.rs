//! `elastolab bench --peaks`: how soon a peak comes, and how right it is.

use std::time::Instant;

use serde_json::json;

use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::cli::{print, print_json};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::task::Task;

const PLATE: &str = "domain = { width = 100, height = 60, left = 'roller', bottom = 'roller', top = 'free'";

/// Each with its name, and its peak von Mises stress by finite elements.
fn bodies() -> [(&'static str, String, f64); 4] {
    let pulled = |hole: &str| format!("{PLATE}, right = {{ tx = 1, ty = 0 }} }}\nhole = [{{ {hole} }}]");
    let fillet = "outline.points = [[0, 0], [100, 0], [100, 20], [50, 20], [50, 40], [0, 40]]
        outline.radii = [0, 0, 0, 5, 0, 0]
        outline.walls = ['roller', { tx = 1, ty = 0 }, 'free', 'free', 'free', 'roller']";
    let pressed = "hole = [{ centre = [60.3, 43.1], radius = 8, wall = { pressure = '1 + 0.05*(y - 43)' } }]";
    [
        ("edge notch", pulled("centre = [51.3, 61.2], radius = 7"), 2.9152),
        ("ellipse", pulled("centre = [47.3, 31.1], radius = [8, 16], angle = 20"), 5.9601),
        ("fillet", fillet.to_owned(), 2.3203),
        ("pressed hole", format!("material.plane = 'strain'\n{PLATE}, right = 'free' }}\n{pressed}"), 2.9436),
    ]
}

/// Each body is solved and checked with no settings, as by `elastolab run`.
pub(super) fn time_peaks(as_json: bool) -> Result<()> {
    if !as_json {
        print("body          lattice  seconds  with the check  error in %  claim in %")?;
    }
    let mut rows = Vec::new();
    for (name, text, expected) in bodies() {
        let scenario: Scenario = format!("material.nu = 0.3\n{text}").parse()?;
        let start = Instant::now();
        let solution = Solution::steady(&scenario, &Task::default())?;
        let solved = start.elapsed().as_secs_f64();
        let claim = CheckedAnswer::of(&solution, &Task::default())?.relative_peak().unwrap_or(f64::INFINITY);
        let checked = start.elapsed().as_secs_f64();
        let (resolution, error) = (solution.resolution(), solution.peak.von_mises / expected - 1.0);
        rows.push(json!({
            "body": name,
            "resolution": resolution,
            "seconds": solved,
            "checked_seconds": checked,
            "error": error,
            "uncertainty": claim,
        }));
        if !as_json {
            let [error, claim] = [error, claim].map(|share| 100.0 * share);
            print(format!("{name:12}  {resolution:>7}  {solved:>7.3}  {checked:>14.3}  {error:>10.2}  {claim:>10.2}"))?;
        }
    }
    if as_json { print_json(&json!({ "rows": rows })) } else { Ok(()) }
}

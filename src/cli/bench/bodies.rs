//! `elastolab bench --bodies`: what the defaults make of ordinary bodies.

use std::time::Instant;

use serde_json::json;

use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::cli::{print, print_json};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::task::Task;

/// Each body is solved and checked, as by `elastolab run`.
pub(super) fn time_bodies(count: u64, as_json: bool) -> Result<()> {
    let mut seconds = Vec::new();
    let mut refused = Vec::new();
    let mut too_coarse = Vec::new();
    for seed in 0..count {
        let task = Task::default();
        let start = Instant::now();
        let solution = Solution::steady(&Scenario::ordinary(seed)?, &task);
        match solution.and_then(|solution| CheckedAnswer::of(&solution, &task)) {
            Ok(estimate) => too_coarse.extend(estimate.is_too_coarse().then_some(seed)),
            Err(_) => refused.push(seed),
        }
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    let [median, longest] = [seconds.len() / 2, seconds.len() - 1].map(|rank| seconds[rank]);
    if as_json {
        return print_json(&json!({
            "bodies": count,
            "refused": refused,
            "too_coarse": too_coarse,
            "median_seconds": median,
            "longest_seconds": longest,
        }));
    }
    print("bodies  refused  too coarse  median seconds  longest")?;
    print(format!("{count:>6}  {:>7}  {:>10}  {median:>14.2}  {longest:>7.2}", refused.len(), too_coarse.len()))
}

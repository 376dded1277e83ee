//! Solves a list of cases, several at a time. Sweeps and convergence studies both run on this.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

use crate::error::Result;
use crate::task::Task;

/// Calls `solve` for the cases 0 to `count`, at most `at_once` of them side by side. Each outcome goes to `deliver` as
/// soon as it is known. A case that fails leaves the others as they are.
///
/// The first case has all cores to itself. So the first result comes soon, and the rest can reuse its work.
///
/// # Errors
/// Only if the task is cancelled.
pub(crate) fn solve_cases<T: Send>(
    count: usize,
    at_once: usize,
    task: &Task,
    solve: impl Fn(usize, &Task) -> Result<T> + Sync,
    mut deliver: impl FnMut(usize, Result<T>),
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let solve_next = || {
        let index = Some(next.fetch_add(1, Relaxed)).filter(|index| *index < count && !task.is_cancelled())?;
        let outcome = solve(index, &task.share(index, count));
        // A case that was cancelled has not failed.
        (outcome.is_ok() || !task.is_cancelled()).then_some((index, outcome))
    };
    if let Some((index, outcome)) = solve_next() {
        deliver(index, outcome);
    }
    let (sender, outcomes) = mpsc::channel();
    let pools = pools(at_once.min(count.saturating_sub(1)));
    std::thread::scope(|scope| {
        for pool in &pools {
            let sender = sender.clone();
            let work = move || std::iter::from_fn(solve_next).try_for_each(|outcome| sender.send(outcome)).is_ok();
            scope.spawn(move || pool.install(work));
        }
        drop(sender);
        for (index, outcome) in outcomes {
            deliver(index, outcome);
        }
    });
    // Without pools, the cases take turns.
    std::iter::from_fn(solve_next).for_each(|(index, outcome)| deliver(index, outcome));
    task.check()
}

/// Divides the threads of the present pool among this many cases. In one pool, a case could be held up by another that
/// its thread has taken over.
fn pools(cases: usize) -> Vec<rayon::ThreadPool> {
    let threads = rayon::current_num_threads();
    let count = cases.min(threads);
    if count < 2 {
        return Vec::new();
    }
    (0..count).filter_map(|_| rayon::ThreadPoolBuilder::new().num_threads(threads / count).build().ok()).collect()
}

#[test]
fn every_case_is_delivered_once_and_a_cancelled_one_is_no_failure() {
    use crate::error::Error;

    let solve = |index: usize, _: &Task| if index == 3 { Err(Error::input("odd")) } else { Ok(10 * index) };
    for at_once in [1, 4] {
        let mut found = Vec::new();
        solve_cases(6, at_once, &Task::default(), solve, |index, outcome| found.push((index, outcome.ok()))).unwrap();
        found.sort_unstable();
        assert_eq!(found, [(0, Some(0)), (1, Some(10)), (2, Some(20)), (3, None), (4, Some(40)), (5, Some(50))]);
    }
    let cancelling = |index: usize, task: &Task| {
        if index > 0 {
            task.cancel();
        }
        task.check()
    };
    let mut delivered = Vec::new();
    assert!(solve_cases(6, 4, &Task::default(), cancelling, |index, _| delivered.push(index)).is_err());
    assert_eq!(delivered, [0]);
}

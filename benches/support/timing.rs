//! Timing on a noisy machine: the best of many short runs, taken in turn.

use std::time::{Duration, Instant};

/// Does some work, and returns how many units that was.
pub type Job<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// The least seconds for a unit of each job, over at least five rounds and `budget`.
pub fn best_times(jobs: &mut [Job], budget: Duration) -> Vec<f64> {
    let (mut best, begun, mut rounds) = (vec![f64::INFINITY; jobs.len()], Instant::now(), 0);
    while rounds < 5 || begun.elapsed() < budget {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            let units = job();
            *best = best.min(start.elapsed().as_secs_f64() / units);
        }
        rounds += 1;
    }
    best
}

/// Whether the command line leaves `name` in. With no filter it leaves all in.
pub fn is_selected(name: &str) -> bool {
    let filters: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}

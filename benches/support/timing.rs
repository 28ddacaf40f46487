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

/// Whether the command line leaves `name` in. With no filter it leaves all in. Any option ends the program, since its
/// value would pass for a filter.
pub fn is_selected(name: &str) -> bool {
    // Cargo adds this one.
    let filters: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let Some(option) = filters.iter().find(|filter| filter.starts_with('-')) {
        eprintln!(
            "error: this suite takes parts of names, and no {option}; criterion's options are for a plain \
             `cargo bench`, and for `--bench kernels`"
        );
        std::process::exit(2);
    }
    let is_selected = filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    if !is_selected {
        eprintln!("left out: {name}");
    }
    is_selected
}

//! Independent runs of one plan, side by side.

use crate::study::{Plan, Report, Run, Sample};
use crate::{Result, System};

/// One run or more. They must differ in their random streams alone: see [`replica_seed`](crate::study::replica_seed).
#[derive(Debug)]
pub struct Replicas {
    runs: Vec<Run>,
    workers: usize,
}

impl Replicas {
    /// # Panics
    /// If there is no system.
    pub fn new(systems: Vec<System<'static>>) -> Self {
        Self::of_runs(systems.into_iter().map(Run::new).collect())
    }

    /// Of runs that have all come equally far.
    ///
    /// # Panics
    /// If there is no run.
    pub fn of_runs(runs: Vec<Run>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { workers: (cores / runs[0].system.config().threads).clamp(1, runs.len()), runs }
    }

    /// The runs.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The runs, to change between two plans.
    pub fn runs_mut(&mut self) -> &mut [Run] {
        &mut self.runs
    }

    /// The runs, to keep.
    pub fn into_runs(self) -> Vec<Run> {
        self.runs
    }

    /// One probe of every run that has it, as the probes' `pooled` takes them.
    pub fn probes<T>(&self, probe: impl Fn(&Run) -> &Option<T>) -> Vec<&T> {
        self.runs.iter().flat_map(probe).collect()
    }

    /// Takes all steps of `plan` that are left.
    pub fn run(&mut self, plan: &Plan) -> Result<()> {
        self.advance(plan, u64::MAX, &mut |_, _| ())
    }

    /// So many steps that [`advance`](Self::advance) takes a moment.
    pub fn moment(&self) -> u64 {
        // Large lattices are quickest with 16 updates in a call, but a signal should not wait long.
        let sites = (self.runs[0].system.sites() * self.runs.len().div_ceil(self.workers)) as u64;
        ((1 << 21) / sites.max(256)).max(((1 << 28) / sites).clamp(1, 16))
    }

    /// [`Run::advance`] for all, on as many cores as there are. `on_sample` sees the first run.
    pub fn advance(&mut self, plan: &Plan, most: u64, on_sample: &mut dyn FnMut(u64, &Sample)) -> Result<()> {
        let quietly =
            |runs: &mut [Run]| runs.iter_mut().try_for_each(|run| run.advance(plan, most, &mut |_, _| ()));
        let share = self.runs.len().div_ceil(self.workers);
        let (own, others) = self.runs.split_at_mut(share);
        std::thread::scope(|scope| {
            let helpers: Vec<_> =
                others.chunks_mut(share).map(|runs| scope.spawn(move || quietly(runs))).collect();
            own[0].advance(plan, most, on_sample).and_then(|()| quietly(&mut own[1..]))?;
            helpers
                .into_iter()
                .try_for_each(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// The averages so far, and all reasons to doubt them.
    pub fn report(&self, plan: &Plan) -> Report {
        Report::of(&self.runs, plan)
    }
}

//! Independent runs of one plan, side by side.

use super::OnSample;
use super::row::{Tracks, is_taken};
use crate::System;
use crate::study::workers::{cores, side_by_side};
use crate::study::{Plan, Probe, Refusal, Report, Run, Sheet, lasting};

/// One run or more. They must differ in their random streams alone, unless the plan [has realizations](Plan::has_realizations): see [`replica_seed`](crate::study::replica_seed).
#[derive(Debug)]
pub struct Replicas {
    runs: Vec<Run>,
    workers: usize,
}

/// What the probes of some [`Replicas`] have found.
#[non_exhaustive]
pub struct Findings {
    /// The average of each number that they put in a [`Row`](crate::study::Row), with the reasons to doubt it.
    pub averages: Sheet,
    /// The [sheet](Probe::sheet) of each probe that has one, under its name.
    pub sheets: Vec<(&'static str, Sheet)>,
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
        Self::on_cores(runs, cores())
    }

    pub(crate) fn on_cores(runs: Vec<Run>, cores: usize) -> Self {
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

    /// Gives each run a copy of `probe`.
    pub fn add_probe(&mut self, probe: impl Probe) -> Result<(), Refusal> {
        self.runs.iter_mut().try_for_each(|run| run.add_probe(probe.clone()))
    }

    /// The steps of both kinds that the furthest run has done. They differ only after a probe has failed.
    pub(crate) fn position(&self) -> u64 {
        self.runs.iter().map(Run::position).max().unwrap_or(0)
    }

    /// Whether some run has steps to make up, or something to measure, before all can go on.
    pub(crate) fn is_behind(&self, plan: &Plan) -> bool {
        let position = self.position();
        self.runs.iter().any(|run| run.position() < position || run.is_behind(plan))
    }

    pub(crate) fn is_finished(&self, plan: &Plan) -> bool {
        if plan.relaxes() {
            return self.runs.iter().all(|run| run.minimum.is_some());
        }
        self.position() >= plan.length() && !self.is_behind(plan)
    }

    /// So many steps that [`proceed`](Self::proceed) takes a moment.
    pub fn moment(&self) -> u64 {
        // Large lattices are quickest with 16 updates in a call, but a signal should not wait long.
        let sites = (self.runs[0].system.sites() * self.runs.len().div_ceil(self.workers)) as u64;
        ((1 << 21) / sites.max(256)).max(((1 << 28) / sites).clamp(1, 16))
    }

    /// [`Run::proceed`] for all, on as many cores as there are. `on_sample` sees the first run.
    pub fn proceed(&mut self, plan: &Plan, most: u64, on_sample: &mut OnSample) -> Result<(), Refusal> {
        let end = self.position().saturating_add(most);
        let proceed =
            |run: &mut Run, on_sample: &mut OnSample| run.proceed(plan, end - run.position(), on_sample);
        let quietly = |runs: &mut [Run]| runs.iter_mut().try_for_each(|run| proceed(run, &mut |_, _, _| ()));
        let share = self.runs.len().div_ceil(self.workers);
        let (own, others) = self.runs.split_at_mut(share);
        let first_share = || proceed(&mut own[0], on_sample).and_then(|()| quietly(&mut own[1..]));
        side_by_side(first_share, others.chunks_mut(share).collect(), quietly)?;
        self.check_alike()
    }

    /// Whether all that have measured have put the same numbers in their rows.
    pub(crate) fn check_alike(&self) -> Result<(), Refusal> {
        self.runs.iter().try_for_each(|run| run.tracks.check_like(&self.runs[0].tracks))
    }

    /// The averages so far, and all reasons to doubt them.
    pub fn report(&self, plan: &Plan) -> Report {
        Report::of(&self.runs, plan)
    }

    /// What the probes have found so far.
    pub fn findings(&self, plan: &Plan) -> Findings {
        Findings::of(&self.runs, plan)
    }
}

impl Findings {
    pub(super) fn of(runs: &[Run], plan: &Plan) -> Self {
        let mut averages = Sheet::about("Measurements", Some(plan));
        let first = &runs[0];
        let tracks = Vec::from_iter(runs.iter().map(|run| &run.tracks));
        Tracks::report(&tracks, plan, first.is_quench(plan), &mut averages);
        let probes = Vec::from_iter(runs.iter().flat_map(Run::all_probes));
        let sheets = first
            .all_probes()
            .filter_map(|probe| Some((probe.label(), probe.pooled_sheet(&probes, &first.system, plan)?)));
        let mut sheets = Vec::from_iter(sheets);
        // A number in the rows keeps its name, such as `plane_order`, and a sheet's estimate gives way. So it does to the
        // run's own names, unless the probe is named for that very quantity.
        for (probe, sheet) in &mut sheets {
            for (name, _) in &mut sheet.estimates {
                if averages.estimate(name).is_some() || is_taken(name) && !name.starts_with(*probe) {
                    *name = lasting(&format!("{probe}_{name}"));
                }
            }
        }
        Self { averages, sheets }
    }
}

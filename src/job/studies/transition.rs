//! A transition: the density of states around the peak of the heat capacity.

use super::progress::{MISFIT, Progress};
use super::setup::Setup;
use super::task::{Ending, Found, News, Task, plot_file, systems_of};
use crate::files::disk::with_suffix;
use crate::job::Job;
use crate::job::keys::common::{CHECKPOINT, CORES};
use crate::job::keys::lattice::{COUPLING, GEOMETRY, INPUT, P1, REPLICAS, START, WALLS};
use crate::job::keys::part::Part;
use crate::job::keys::transition::{EQUILIBRATE, FROM, PLOT, SHELLS, SWEEPS, TABLES, THREADS, TO};
use crate::job::origin::replicas::one_realization;
use crate::job::writing::output::Output;
use crate::study::memory::require_room;
use crate::study::molecules::favours_another_axis;
use crate::study::probes::biaxial::ANOTHER_AXIS;
use crate::study::refusal::require;
use crate::study::settings::Settings;
use crate::study::{Geometry, Refusal, Replicas, Schedule, Start, Transition};
use crate::{System, report};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

const NO_REPLICAS: &str = "a transition has no `replicas`; run it again with another `seed`";

/// A transition starts ordered, unless the job says otherwise.
pub fn prefer_order(settings: &mut Settings) -> Result<(), Refusal> {
    require(settings.has_default(&REPLICAS), NO_REPLICAS)?;
    let is_ordering_bulk = settings.need(&GEOMETRY)? == Geometry::Bulk
        && !settings.is_given(&WALLS)
        && settings.need(&COUPLING)? > 0.0
        && settings.need(&P1)? >= 0.0;
    if settings.need(&START)? == Start::Auto && is_ordering_bulk && !settings.is_given(&INPUT) {
        settings.settle(&START, Start::Aligned);
    }
    Ok(())
}

pub struct TransitionTask {
    pub transition: Transition,
    /// The one state from which all shells start.
    origin: Replicas,
    /// The sweeps that were left at the start.
    length: u64,
    part: Option<Part>,
    has_console: bool,
    is_disordered: bool,
}

impl TransitionTask {
    pub fn new(job: &Job, setup: Setup) -> Result<Self> {
        let settings = &job.settings;
        ensure!(setup.runs.len() == 1, NO_REPLICAS);
        let schedule = Schedule {
            shells: usize::try_from(settings.need(&SHELLS)?).unwrap_or(usize::MAX),
            sweeps: settings.need(&SWEEPS)?,
            equilibrate: settings.get(&EQUILIBRATE),
            energies: settings.get(&FROM).zip(settings.get(&TO)).map(Into::into),
        };
        let mut transition = Transition::new(&setup.runs[0].system, schedule)?;
        transition.workers = match settings.get(&THREADS) {
            Some(threads) => threads.min(settings.get(&CORES).unwrap_or(threads)) as usize,
            None => setup.cores,
        };
        // Each shell that runs has a system, and a checkpoint has its axes twice.
        let system = &setup.runs[0].system;
        let axes = system.sites() * if system.config().has_molecules() { 2 } else { 1 };
        let per_shell = System::workspace_size(system.config())?
            + if settings.is_given(&CHECKPOINT) { 80 * axes } else { 0 };
        require_room(
            per_shell as f64 * transition.workers.min(schedule.shells) as f64,
            "give fewer `threads`, or a smaller `size`",
        )?;
        let part = setup.part;
        if let Some(Part { number, count }) = part {
            transition.divide(number - 1, count)?;
        }
        let origin = Replicas::of_runs(setup.runs);
        Ok(Self {
            length: transition.left(),
            transition,
            origin,
            part,
            has_console: setup.has_console,
            is_disordered: setup.origin.specimen.is_disordered(),
        })
    }
}

fn table_files(job: &Job) -> Vec<PathBuf> {
    let files = |name: PathBuf| ["-shells.csv", "-states.csv"].map(|suffix| with_suffix(&name, suffix));
    job.settings.get(&TABLES).into_iter().flat_map(files).collect()
}

impl Task for TransitionTask {
    fn replicas(&mut self) -> &mut Replicas {
        &mut self.origin
    }

    fn progress(&self) -> [u64; 2] {
        [self.length.saturating_sub(self.transition.left()), self.length]
    }

    fn is_finished(&self) -> bool {
        self.transition.left() == 0
    }

    fn is_divisible(&self) -> bool {
        self.transition.has_surveyed()
    }

    fn advance(&mut self, _: &str) -> Result<()> {
        Ok(self.transition.advance()?)
    }

    fn news(&mut self) -> Option<News> {
        None
    }

    fn saved(&self) -> Progress {
        Progress { transition: Some(self.transition.saved()), ..Progress::default() }
    }

    fn restore(&mut self, progress: Progress, _: Option<u64>) -> Result<()> {
        progress.transition.map_or(Some(()), |saved| self.transition.restore(&saved)).context(MISFIT)
    }

    fn destinations(&self, job: &Job) -> Vec<PathBuf> {
        plot_file(job, &PLOT, self.has_console).into_iter().chain(table_files(job)).collect()
    }

    fn conclude(self: Box<Self>) -> Result<Ending> {
        let Self { transition, origin, part, is_disordered, .. } = *self;
        let mut ending = match part {
            Some(part) => Ending::of_part(part, origin),
            None => ending_of_whole(&transition, origin, is_disordered)?,
        };
        ending.found.transition = Some(transition);
        Ok(ending)
    }
}

fn ending_of_whole(transition: &Transition, origin: Replicas, is_disordered: bool) -> Result<Ending> {
    let [mut curves, shells, states] = report::transition::transition(
        &transition.density()?,
        transition.shells(),
        transition.config().size,
    )?;
    if is_disordered {
        curves.findings.push(one_realization("run it again with another `seed`"));
    }
    if favours_another_axis(origin.runs()[0].system.config()) {
        curves.warnings.push(ANOTHER_AXIS.into());
    }
    let news = News { heading: curves.heading(), rows: curves.rows(), warnings: curves.warnings.clone() };
    let row_count = curves.row_count();
    let tables = vec![("shells", shells), ("states", states)];
    let found = Found { systems: systems_of(origin), ..Found::new(curves, tables) };
    Ok(Ending { found, news, row_count, write_files })
}

fn write_files(job: &Job, found: &Found, output: &mut Output) {
    for (path, (_, sheet)) in table_files(job).iter().zip(&found.tables) {
        output.write_text(path, |description| Ok(sheet.csv(description)));
    }
    if let Some(path) = plot_file(job, &PLOT, output.front.has_console()) {
        output.write_text(&path, |description| found.table.svg(description));
    }
    output.show_summary();
}

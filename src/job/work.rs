//! Setting a job up, from its settings or from a caller's systems.

use super::driver::Driver;
use super::keys::common::{CHECKPOINT, REALIZATIONS};
use super::keys::lattice::{self, INPUT, SIZE, START};
use super::saving::checkpoint::{self, Contents};
use super::saving::folders::Folders;
use super::studies::setup::Setup;
use super::studies::task::Found;
use super::writing::lock::Lock;
use super::{Front, Job, origin, recipe, resume, studies};
use crate::System;
use crate::study::run::AnyProbe;
use crate::study::settings::Size;
use crate::study::{Cell, Geometry, Named, Probe, Refusal, Run, Specimen, Start};
use anyhow::{Context, Result, ensure};
#[cfg(feature = "cli")]
use std::path::Path;
use std::path::PathBuf;

enum Source {
    Settings,
    Caller {
        systems: Vec<System<'static>>,
        cell: Option<(Specimen, Start)>,
        /// The jobs that are known to describe them.
        built_from: Vec<Job>,
    },
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Checkpoint(PathBuf),
}

/// A job that is ready to be done.
///
/// It writes the files that the job names. With the setting `checkpoint` it saves itself at intervals, and goes on
/// from that file if it is there. One that holds another job is refused, and kept.
pub struct Work {
    job: Job,
    source: Source,
    probes: Vec<Box<dyn AnyProbe>>,
}

impl Work {
    /// On the systems that `job` describes.
    pub fn new(job: Job) -> Self {
        Self { job, source: Source::Settings, probes: Vec::new() }
    }

    /// On `systems` as they are, with their walls and fields. They must be alike but for their seeds, unless the
    /// job says that they are `realizations`.
    pub fn on(job: Job, systems: Vec<System<'static>>) -> Self {
        Self::on_built(job, systems, None, Vec::new())
    }

    /// The same, for systems that were built as `cell`, from `start`.
    #[doc(hidden)]
    pub fn in_cell(job: Job, systems: Vec<System<'static>>, cell: Specimen, start: Start) -> Self {
        Self::on_built(job, systems, Some((cell, start)), Vec::new())
    }

    /// The same, with all that is known of them. `job` may repeat what they were `built_from`.
    pub(super) fn on_built(
        job: Job,
        systems: Vec<System<'static>>,
        cell: Option<(Specimen, Start)>,
        built_from: Vec<Job>,
    ) -> Self {
        Self { source: Source::Caller { systems, cell, built_from }, ..Self::new(job) }
    }

    /// The job in a checkpoint. What is `given` must agree with it, but for a run's steps and what changes no result.
    #[cfg(feature = "cli")]
    pub(crate) fn resuming(given: Job, path: &Path) -> Self {
        Self { source: Source::Checkpoint(path.into()), ..Self::new(given) }
    }

    /// Has each replica of a run or a scan measure with a copy of `probe` too.
    #[must_use]
    pub fn with_probe(mut self, probe: impl Probe) -> Self {
        self.probes.push(Box::new(probe));
        self
    }

    /// Does all of it.
    pub fn run(self) -> Result<Found, Refusal> {
        self.run_for(&mut ())?.ok_or(crate::Error::Internal.into())
    }

    /// None if `front` has stopped it.
    #[doc(hidden)]
    pub fn run_for(self, front: &mut dyn Front) -> Result<Option<Found>, Refusal> {
        let given = self.job.clone();
        if !matches!(self.source, Source::Checkpoint(_)) {
            given.check()?;
        }
        let checkpoint =
            if let Source::Checkpoint(path) = &self.source { Some(path.clone()) } else { given.checkpoint() };
        let _lock = checkpoint.map(|path| Lock::on(&path)).transpose().map_err(refusal_of)?;
        let driver = self.set_up(front).map_err(|error| given.blame(refusal_of(error)))?;
        driver.drive(front).map_err(refusal_of)
    }

    fn set_up(self, front: &mut dyn Front) -> Result<Driver> {
        let Self { mut job, source, probes } = self;
        let mut contents = Contents { keeps_rows: !front.has_console(), ..Contents::default() };
        contents.own_probes = probes.iter().map(|probe| probe.label().into()).collect();
        contents.folders =
            job.checkpoint().filter(|_| !contents.keeps_rows).and_then(|path| Folders::of(&path));
        // Before any setting is settled.
        let notes = job.settings.idle_notes();
        let mut conditions = None;
        let (systems, cell) = match source {
            Source::Checkpoint(path) => {
                return resume::resume(&job, &path, front)
                    .with_context(|| format!("cannot resume {}", path.display()));
            }
            Source::Settings => {
                ensure!(
                    !job.settings.is_on(&REALIZATIONS),
                    "`realizations` is for systems that a program hands in; leave it out, and disorder makes each of the `replicas` one"
                );
                studies::settle_start(&mut job)?;
                let systems = recipe::build(&mut job.settings, front)?;
                let cell = described_cell(&job, &systems[0])?;
                (systems, cell)
            }
            Source::Caller { systems, cell, built_from } => {
                let is_disordered = cell.as_ref().is_some_and(|(specimen, _)| specimen.is_disordered());
                origin::check_replicas(&systems, is_disordered || job.settings.is_on(&REALIZATIONS))?;
                origin::check_agrees(&job, &built_from)?;
                let config = *systems[0].config();
                let unknown = if cell.is_some() { String::new() } else { format!("{config:?}; ") };
                let (specimen, start) =
                    cell.unwrap_or((Cell::new(Geometry::Bulk, config.size).into(), Start::Random));
                conditions = Some(unknown + &origin::conditions(&systems, &specimen)?);
                contents.origin = job.checkpoint().map(|_| origin::state_hash(&systems)).transpose()?;
                let starts_fitted = specimen.settled(start, config.coupling) == Start::Fitted;
                (systems, (specimen, starts_fitted))
            }
        };
        let setup = setup(&job, systems, cell, probes, front);
        let task = studies::task(&mut job, setup, front)?;
        let mut description =
            format!("lebwohl {}: {}", crate::VERSION, front.describe(&job, conditions.is_none()));
        description.extend(conditions.map(|conditions| format!("  # with {conditions}")));
        contents.study = job.study.name().into();
        contents.settings = checkpoint::settings_of(&job);

        let mut driver = Driver::new(job, task, contents, description);
        if let Some(path) = driver.job.settings.get(&CHECKPOINT).filter(|path| path.is_file()) {
            resume::go_on(&mut driver, &path)
                .with_context(|| format!("cannot go on from {}", path.display()))?;
        }
        driver.check(front, true)?;
        notes.iter().for_each(|note| front.note(note));
        Ok(driver)
    }
}

pub(super) fn setup(
    job: &Job,
    systems: Vec<System<'static>>,
    (specimen, starts_fitted): (Specimen, bool),
    probes: Vec<Box<dyn AnyProbe>>,
    front: &dyn Front,
) -> Setup {
    let is_disordered = job.settings.is_on(&REALIZATIONS) || specimen.is_disordered();
    let has_realizations = is_disordered && !origin::share_their_walls(&systems);
    let realizations =
        if has_realizations { origin::count_realizations(&systems) } else { is_disordered.into() };
    let first = &systems[0];
    let has_own_walls = first.free_sites() < first.sites() as u64
        && !specimen.has_walls()
        && !specimen.disorder.takes_sites();
    let has_own_strengths = first.has_strengths() && specimen.disorder.solute == 0.0;
    let shares_sites = job.settings.is_given(&INPUT) && (has_own_walls || has_own_strengths);
    let (runs, has_console) = (systems.into_iter().map(Run::new).collect(), front.has_console());
    Setup { runs, specimen, has_realizations, realizations, shares_sites, starts_fitted, probes, has_console }
}

/// The cell that `job` has built `system` as, and whether that started fitted.
pub(super) fn described_cell(job: &Job, system: &System) -> Result<(Specimen, bool)> {
    let size = job.settings.get(&SIZE).map_or(system.config().size, |Size(size)| size);
    let starts_fitted = job.settings.get(&START) == Some(Start::Fitted) && !job.settings.is_given(&INPUT);
    Ok((lattice::specimen(&job.settings, size)?, starts_fitted))
}

impl Job {
    /// The job that [`Work::resuming`] would do.
    #[cfg(feature = "cli")]
    pub(crate) fn in_checkpoint(&self, path: &Path) -> Result<Self> {
        let [_, acting] = resume::held_job(self, &checkpoint::Checkpoint::read(path)?)?;
        Ok(acting)
    }

    /// Joins the checkpoints of all parts of a transition, and writes the files that this job names.
    #[cfg(feature = "cli")]
    pub(crate) fn merge(&self, parts: &[PathBuf], front: &mut dyn Front) -> Result<()> {
        ensure!(self.study == super::Study::Transition, "only a transition has parts");
        super::merge::merge(self, parts, front)
    }
}

pub(super) fn refusal_of(error: anyhow::Error) -> Refusal {
    let message = format!("{error:#}");
    if error.chain().count() == 1 {
        if let Some(refusal) = error.downcast_ref::<Refusal>() {
            return refusal.clone();
        }
        if let Some(&kernel) = error.downcast_ref::<crate::Error>() {
            return Refusal::Kernel(kernel);
        }
    }
    if error.chain().any(|cause| cause.is::<std::io::Error>()) {
        Refusal::Disk(message)
    } else {
        Refusal::Study(message)
    }
}

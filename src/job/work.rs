//! Setting a job up, from its settings or from a caller's systems.

use super::driver::Driver;
use super::front::Notes;
use super::keys::common::REALIZATIONS;
use super::keys::lattice::REPLICAS;
use super::origin::Origin;
use super::origin::conditions::{conditions, state_hash};
use super::origin::replicas::check_replicas;
use super::saving::checkpoint::{self, Contents};
use super::saving::folders::Folders;
use super::studies::setup::Setup;
use super::studies::task::Found;
use super::writing::lock::Lock;
use super::{Front, Job, Study, resume, studies};
use crate::System;
use crate::study::run::AnyProbe;
use crate::study::{Named, Probe, Refusal};
use anyhow::{Context, Result, ensure};
#[cfg(feature = "cli")]
use std::path::Path;
use std::path::PathBuf;

enum Source {
    Settings,
    Caller(Vec<System<'static>>),
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Checkpoint(PathBuf),
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Parts(Vec<PathBuf>),
}

/// A job that is ready to be done.
///
/// It writes the files that the job names. With the setting `checkpoint` it saves itself at intervals, and goes on
/// from that file if it is there. One that holds another job is refused, and kept.
pub struct Work {
    job: Job,
    source: Source,
    /// One for each of the caller's systems, or none.
    origins: Vec<Origin>,
    probes: Vec<Box<dyn AnyProbe>>,
}

impl Work {
    /// On the systems that `job` describes.
    pub fn new(job: Job) -> Self {
        Self { job, source: Source::Settings, origins: Vec::new(), probes: Vec::new() }
    }

    /// On `systems` as they are, with their walls and fields. They must be alike but for their seeds, unless the
    /// job says that they are `realizations`.
    pub fn on(job: Job, systems: Vec<System<'static>>) -> Self {
        Self { source: Source::Caller(systems), ..Self::new(job) }
    }

    /// Says what each system of [`on`](Self::on) was built as. Without that they count as bulk, whatever their walls.
    #[must_use]
    pub fn built_as(self, origins: Vec<Origin>) -> Self {
        Self { origins, ..self }
    }

    /// The job in a checkpoint. What is `given` must agree with it, but for a run's steps and what changes no result.
    #[cfg(feature = "cli")]
    pub(crate) fn resuming(given: Job, path: &Path) -> Self {
        Self { source: Source::Checkpoint(path.into()), ..Self::new(given) }
    }

    /// The job whose parts have these checkpoints. What is `given` names its files.
    #[cfg(feature = "cli")]
    pub(crate) fn merging(given: Job, parts: Vec<PathBuf>) -> Self {
        Self { source: Source::Parts(parts), ..Self::new(given) }
    }

    /// Has each replica of a run or a scan measure with a copy of `probe` too.
    #[must_use]
    pub fn with_probe(mut self, probe: impl Probe) -> Self {
        self.probes.push(Box::new(probe));
        self
    }

    /// Does all of it. If a file fails at the end, the others are written, and the refusal has the averages.
    pub fn run(self) -> Result<Found, Refusal> {
        let mut notes = Notes::default();
        let is_scan = self.job.study == Study::Scan;
        let found = self.run_for(&mut notes)?.ok_or(crate::Error::Internal)?;
        if let Some(failure) = &found.failure {
            let results = if is_scan { found.table.csv(&found.description) } else { found.table.comments() };
            return Err(Refusal::Disk(format!(
                "{failure}; the job has finished, and found this:\n{results}"
            )));
        }
        Ok(Found { notes: notes.0, ..found })
    }

    /// None if `front` has stopped it.
    #[doc(hidden)]
    pub fn run_for(self, front: &mut dyn Front) -> Result<Option<Found>, Refusal> {
        let given = self.job.clone();
        if matches!(self.source, Source::Settings | Source::Caller(_)) {
            given.check()?;
        }
        let checkpoint =
            if let Source::Checkpoint(path) = &self.source { Some(path.clone()) } else { given.checkpoint() };
        let _lock = checkpoint.map(|path| Lock::on(&path)).transpose().map_err(refusal_of)?;
        let driver = self.set_up(front).map_err(|error| given.blame(refusal_of(error)))?;
        driver.drive(front).map_err(refusal_of)
    }

    /// Takes one `part` that [`Front::finish_parts`] was given further, and tells whether it is finished. The work must
    /// be that job's, on that part's system alone.
    #[doc(hidden)]
    pub fn advance_part(self, part: &[u8], front: &mut dyn Front) -> Result<(Vec<u8>, bool), Refusal> {
        let Self { job, source: Source::Caller(systems), origins, probes } = self else {
            return Err(crate::Error::Internal.into());
        };
        let origin = Origin::common(&origins, &systems);
        let setup =
            |job: &Job, front: &dyn Front| Setup { probes, ..Setup::new(job, systems, origin, front) };
        super::workers::advance(job, setup, part, front).map_err(refusal_of)
    }

    fn set_up(self, front: &mut dyn Front) -> Result<Driver> {
        let Self { mut job, source, origins, probes } = self;
        let mut contents = Contents { keeps_rows: !front.has_console(), ..Contents::default() };
        contents.own_probes = probes.iter().map(|probe| probe.label().into()).collect();
        if !contents.keeps_rows {
            contents.folders = job.checkpoint().and_then(|path| Folders::of(&path));
        }
        // Before any setting is settled.
        let mut notes = job.settings.idle_notes();
        let mut handed_in = None;
        let mut witnesses = 0;
        let (systems, origin) = match source {
            Source::Checkpoint(path) => {
                return resume::resume(&job, &path, front)
                    .with_context(|| format!("cannot resume {}", path.display()));
            }
            Source::Parts(paths) => return super::merge::merge(&job, &paths, front),
            Source::Settings => {
                ensure!(
                    origins.is_empty(),
                    "a job that builds its own systems takes no origins; hand them in"
                );
                let (systems, origin) = own_systems(&mut job, front)?;
                witnesses = systems.len()
                    - job.part_of_replicas().among(job.settings.need(&REPLICAS)? as usize).len();
                (systems, origin)
            }
            Source::Caller(systems) => {
                let origin = common_origin(&job, &systems, &origins)?;
                notes.extend(origin.idle_notes(&job));
                handed_in = Some(describe_systems(&job, &systems, &origin, !origins.is_empty())?);
                if job.checkpoint().is_some() {
                    contents.origin = Some(state_hash(&systems, job.varied_field())?);
                }
                (systems, origin)
            }
        };
        ensure!(
            job.part().is_none()
                || job.study == Study::Transition
                || handed_in.is_none() && probes.is_empty(),
            "`merge` cannot make a program's own systems and probes again; leave out `part`"
        );
        let inputs = [job.inputs(), origin.inputs()].concat();
        let setup = Setup { probes, witnesses, ..Setup::new(&job, systems, origin, front) };
        let task = studies::task(&mut job, setup, front)?;
        let call = front.describe(&job, handed_in.is_none());
        let description = format!("lebwohl {}: {call}{}", crate::VERSION, handed_in.unwrap_or_default());
        contents.study = job.study.name().into();
        contents.settings = checkpoint::settings_of(&job);

        let mut driver = Driver::new(job, task, contents, description);
        if let Some(path) = driver.job.checkpoint().filter(|path| path.is_file()) {
            resume::go_on(&mut driver, &path, front)
                .with_context(|| format!("cannot go on from {}", path.display()))?;
        }
        driver.check(front, inputs)?;
        notes.iter().for_each(|note| front.note(note));
        Ok(driver)
    }
}

fn own_systems(job: &mut Job, front: &mut dyn Front) -> Result<(Vec<System<'static>>, Origin)> {
    ensure!(
        !job.settings.is_on(&REALIZATIONS),
        "`realizations` is for systems that a program hands in; leave it out, and disorder makes each of the `replicas` one"
    );
    resume::keep_start(job)?;
    studies::settle_start(job)?;
    let part = job.part_of_replicas();
    let (systems, origin) = Origin::build_replicas(&mut job.settings, part)?;
    origin.notes().iter().for_each(|note| front.note(note));
    Ok((systems, origin))
}

/// That of a caller's `systems`, if `job` can be done on them.
fn common_origin(job: &Job, systems: &[System], origins: &[Origin]) -> Result<Origin> {
    ensure!(!systems.is_empty(), "there is no system; give one, or a list of replicas");
    ensure!(
        origins.is_empty() || origins.len() == systems.len(),
        "there are {} origins for {} systems; give one for each",
        origins.len(),
        systems.len()
    );
    for (origin, system) in origins.iter().zip(systems) {
        ensure!(
            origin.specimen.lattice_size() == system.config().size,
            "an origin has another size than its system; give each system the one that it was built with"
        );
    }
    let origin = Origin::common(origins, systems);
    check_replicas(systems, origin.specimen.is_disordered() || job.settings.is_on(&REALIZATIONS))?;
    origin.check_agrees(job)?;
    Ok(origin)
}

/// What follows the job in the description of a study of a caller's systems.
fn describe_systems(job: &Job, systems: &[System], origin: &Origin, is_known: bool) -> Result<String> {
    let config = systems[0].config();
    let lattice =
        origin.description(config.seed).map(|settings| format!(" on {settings}")).unwrap_or_default();
    let unknown = if is_known { String::new() } else { format!("{config:?}; ") };
    Ok(format!("{lattice}  # with {unknown}{}", conditions(systems, &origin.specimen, job.varied_field())?))
}

impl Job {
    /// The job that [`Work::resuming`] would do.
    #[cfg(feature = "cli")]
    pub(crate) fn in_checkpoint(&self, path: &Path) -> Result<Self> {
        let [_, acting] = resume::held_job(self, &checkpoint::Checkpoint::read(path)?)?;
        Ok(acting)
    }
}

fn refusal_of(error: anyhow::Error) -> Refusal {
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

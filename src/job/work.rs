//! Setting a job up: from its settings, from a caller's systems, or from its checkpoint.

use super::checkpoint::{self, Checkpoint, Contents, MISFIT};
use super::driver::{CHECKPOINT, Driver};
use super::folders::{self, Folders};
use super::lattice::{self, INPUT, REPLICAS, SIZE, START};
use super::lock::Lock;
use super::studies::{self, Setup};
use super::{Front, Job, origin};
use crate::study::run::AnyProbe;
use crate::study::settings::{Group, Size};
use crate::study::{Cell, Geometry, Named, Probe, Refusal, Run, Sheet, Start, Transition};
use crate::{Config, System};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};

/// The one setting that may grow when a job is resumed.
const STEPS: &str = studies::run::STEPS.about.name;

/// What a job has found.
#[non_exhaustive]
pub struct Found {
    /// The version and the settings, in one line.
    pub description: String,
    /// A run's time series with its averages, a scan's points, or a transition's curves.
    pub table: Sheet,
    /// Those of the probes, or a transition's `shells` and `states`, each under its name.
    pub tables: Vec<(&'static str, Sheet)>,
    /// The replicas in their last state. A transition leaves its system as it was.
    pub systems: Vec<System<'static>>,
    /// The finished shells of a transition.
    pub transition: Option<Transition>,
}

impl Found {
    /// The one of the [`tables`](Self::tables) that has this name.
    pub fn table_of(&self, name: &str) -> Option<&Sheet> {
        self.tables.iter().find(|(own, _)| *own == name).map(|(_, sheet)| sheet)
    }
}

enum Source {
    Settings,
    Caller {
        systems: Vec<System<'static>>,
        cell: Option<(Cell, Start)>,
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

    /// On `systems` as they are, with their walls and fields. They must be alike but for their seeds.
    pub fn on(job: Job, systems: Vec<System<'static>>) -> Self {
        Self { source: Source::Caller { systems, cell: None }, ..Self::new(job) }
    }

    /// The same, for systems that were built as `cell`, from `start`.
    #[doc(hidden)]
    pub fn in_cell(job: Job, systems: Vec<System<'static>>, cell: Cell, start: Start) -> Self {
        Self { source: Source::Caller { systems, cell: Some((cell, start)) }, ..Self::new(job) }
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
                return resume(&job, &path, front)
                    .with_context(|| format!("cannot resume {}", path.display()));
            }
            Source::Settings => {
                studies::settle_start(&mut job)?;
                let systems = lattice::build(&mut job.settings, front)?;
                let cell = described_cell(&job, &systems[0])?;
                (systems, cell)
            }
            Source::Caller { systems, cell } => {
                origin::check_replicas(&systems)?;
                check_has_no_lattice(&job)?;
                let config = *systems[0].config();
                let known = cell.unwrap_or((Cell::new(Geometry::Bulk, config.size), Start::Random));
                let unknown = if cell.is_some() { String::new() } else { format!("{config:?}; ") };
                conditions = Some(unknown + &origin::conditions(&systems, &known.0)?);
                contents.origin = Some(origin::state_hash(&systems)?);
                (systems, (known.0, known.1.settled(known.0.geometry, config.coupling) == Start::Fitted))
            }
        };
        let task = studies::task(&mut job, setup(systems, cell, probes, front), front)?;
        let mut description =
            format!("lebwohl {}: {}", crate::VERSION, front.describe(&job, conditions.is_none()));
        description.extend(conditions.map(|conditions| format!("  # with {conditions}")));
        contents.study = job.study.name().into();
        contents.settings = checkpoint::settings_of(&job);

        let mut driver = Driver::new(job, task, contents, description);
        if let Some(path) = driver.job.settings.get(&CHECKPOINT).filter(|path| path.is_file()) {
            go_on(&mut driver, &path).with_context(|| format!("cannot go on from {}", path.display()))?;
        }
        driver.check(front, true)?;
        notes.iter().for_each(|note| front.note(note));
        Ok(driver)
    }
}

fn setup(
    systems: Vec<System<'static>>,
    (cell, starts_fitted): (Cell, bool),
    probes: Vec<Box<dyn AnyProbe>>,
    front: &dyn Front,
) -> Setup {
    let runs = systems.into_iter().map(Run::new).collect();
    Setup { runs, cell, starts_fitted, probes, has_console: front.has_console() }
}

/// The cell that `job` has built `system` as, and whether that started fitted.
fn described_cell(job: &Job, system: &System) -> Result<(Cell, bool)> {
    let size = job.settings.get(&SIZE).map_or(system.config().size, |Size(size)| size);
    let starts_fitted = job.settings.get(&START) == Some(Start::Fitted) && !job.settings.is_given(&INPUT);
    Ok((lattice::cell(&job.settings, size)?, starts_fitted))
}

fn check_has_no_lattice(job: &Job) -> Result<()> {
    for &key in job.settings.keys() {
        let about = key.about();
        let describes_systems = matches!(about.group, Group::Lattice | Group::Kernel);
        ensure!(
            !describes_systems || job.settings.has_default(key) || job.reads_of_lattice(about.name),
            "the systems bring their own `{}`; leave it out of the job",
            about.name
        );
    }
    Ok(())
}

/// Takes up the checkpoint at `path`, if it holds the job that `driver` has been set up for.
fn go_on(driver: &mut Driver, path: &Path) -> Result<()> {
    const ADVICE: &str = "give another file as `checkpoint`, or remove this one";
    let saved = Checkpoint::read(path)?;
    let (held, wanted) = (&saved.contents, &driver.contents);
    ensure!(held.study == wanted.study, "it holds another job, a `{}`; {ADVICE}", held.study);
    ensure!(
        held.keeps_rows == wanted.keeps_rows,
        "it holds another job, which the command-line tool runs; {ADVICE}"
    );
    ensure!(
        held.origin == wanted.origin,
        "it holds another job, which started from other systems; make them again with the same seeds, walls and fields, or {ADVICE}"
    );
    let held_job = saved.job(driver.job.study)?;
    let text = |job: &Job, key| job.settings.in_force(key).map(|checked| checked.text);
    for &key in driver.job.settings.keys() {
        let name = key.about().name;
        let may_differ =
            key.about().is_free || name == CHECKPOINT.about.name || name == STEPS && held.study == "run";
        ensure!(
            may_differ || text(&held_job, key) == text(&driver.job, key),
            "it holds another job, whose `{name}` differs; {ADVICE}"
        );
    }
    ensure!(
        held.own_probes == wanted.own_probes,
        "it holds another job, with other measurements, or those in another order; {ADVICE}"
    );
    driver.take_up(saved)
}

fn resume(given: &Job, path: &Path, front: &mut dyn Front) -> Result<Driver> {
    let (mut driver, saved) = reopen(given, path, front)?;
    let is_older = saved.old_sums.is_some();
    driver.take_up(saved)?;
    driver.check(front, false)?;
    if is_older
        && !driver.task.is_finished()
        && driver.job.settings.is_among("sampler", &["overrelax"]) == Some(true)
    {
        front.note("overrelax now takes its half turn and its trial in one sweep, so the job goes on in the same ensemble, but not on the same trajectory");
    }
    Ok(driver)
}

/// The job in a checkpoint, with a larger number of steps if that is `given`, and the same with all else that is.
pub(super) fn held_job(given: &Job, saved: &Checkpoint) -> Result<[Job; 2]> {
    ensure!(
        saved.contents.origin.is_none() && saved.contents.own_probes.is_empty() && !saved.contents.keeps_rows,
        "a program has saved it, and only the same call can go on with it"
    );
    let mut recorded = saved.job(given.study)?;
    let mut acting = recorded.clone();
    for (name, checked) in given.settings.given() {
        let key = given.key(name).map_err(Refusal::from)?;
        let held = recorded.settings.in_force(key).map(|held| held.text);
        if name == STEPS {
            recorded.set(name, &checked.text)?;
            acting.set(name, &checked.text)?;
        } else if key.about().is_free {
            acting.set(name, &checked.text)?;
        } else if checked.text != "auto" && held.as_ref() != Some(&checked.text) {
            bail!("`{name}` differs from the job's own; leave it out");
        }
    }
    Ok([recorded, acting])
}

/// The job in a checkpoint as it was before its first step, with none of its files touched.
pub(super) fn reopen(given: &Job, path: &Path, front: &mut dyn Front) -> Result<(Driver, Checkpoint)> {
    let saved = Checkpoint::read(path)?;
    let [mut recorded, mut job] = held_job(given, &saved)?;
    let folders = folders::follow(saved.contents.folders.as_ref(), path, &mut recorded, &mut job)?;
    job.file.clone_from(&given.file);
    job.settings.settle(&CHECKPOINT, path.into());
    ensure!(saved.systems.len() as u64 == job.settings.need(&REPLICAS)?, MISFIT);
    let restored = |bytes: &Vec<u8>| {
        let mut system = System::new(&lattice::on_machine(Config::from_checkpoint(bytes)?, &job.settings)?)?;
        system.restore(bytes)?;
        Ok(system)
    };
    let systems = saved.systems.iter().map(restored).collect::<Result<Vec<_>>>()?;
    let cell = described_cell(&job, &systems[0])?;
    let task = studies::task(&mut job, setup(systems, cell, Vec::new(), front), front)?;
    let description = format!("lebwohl {}: {}", crate::VERSION, front.describe(&recorded, true));
    let settings = checkpoint::settings_of(&recorded);
    let contents = Contents { study: job.study.name().into(), settings, folders, ..Contents::default() };
    Ok((Driver::new(job, task, contents, description), saved))
}

impl Job {
    #[doc(hidden)]
    pub fn checkpoint(&self) -> Option<PathBuf> {
        self.settings.get(&CHECKPOINT)
    }

    /// Whether its CSV goes to a file of its own.
    #[cfg(feature = "cli")]
    pub(crate) fn has_output(&self) -> bool {
        self.settings.is_given(&super::driver::OUTPUT)
    }

    /// The job that [`Work::resuming`] would do.
    #[cfg(feature = "cli")]
    pub(crate) fn in_checkpoint(&self, path: &Path) -> Result<Self> {
        let [_, acting] = held_job(self, &Checkpoint::read(path)?)?;
        Ok(acting)
    }

    /// Joins the checkpoints of all parts of a transition, and writes the files that this job names.
    #[cfg(feature = "cli")]
    pub(crate) fn merge(&self, parts: &[PathBuf], front: &mut dyn Front) -> Result<()> {
        ensure!(self.study == super::Study::Transition, "only a transition has parts");
        studies::merge::merge(self, parts, front)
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

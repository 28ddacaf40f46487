//! Going on from a checkpoint: if it holds the job that a program asks for, or with the job that it holds.

use super::driver::Driver;
use super::keys::common::CHECKPOINT;
use super::keys::lattice::{self, REPLICAS, START};
use super::keys::run;
use super::origin::Origin;
use super::saving::checkpoint::{self, Checkpoint, Contents};
use super::saving::folders;
use super::studies::progress::MISFIT;
use super::studies::setup::Setup;
use super::{Front, Job, Study, studies};
use crate::study::{Named, Refusal};
use crate::{Config, System};
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

/// The one setting that may grow when a job is resumed.
const STEPS: &str = run::STEPS.about.name;

/// Takes up the checkpoint at `path`, if it holds the job that `driver` has been set up for.
pub fn go_on(driver: &mut Driver, path: &Path, front: &mut dyn Front) -> Result<()> {
    const ADVICE: &str = "give another file as `checkpoint`, or remove this one";
    let saved = Checkpoint::read(path)?;
    let (held, wanted) = (&saved.contents, &driver.contents);
    ensure!(held.study == wanted.study, "it holds another job, a `{}`; {ADVICE}", held.study);
    ensure!(
        held.keeps_rows == wanted.keeps_rows,
        "it holds another job, which {} runs; {ADVICE}",
        if held.keeps_rows { "a program" } else { "the command-line tool" }
    );
    ensure!(
        held.origin == wanted.origin,
        "it holds another job, which started from other systems; make them again with the same seeds, walls and fields, or {ADVICE}"
    );
    let held_job = saved.job(driver.job.study)?;
    let text = |job: &Job, key| job.settings.in_force(key).map(|checked| checked.text);
    let mut differing = Vec::new();
    for &key in driver.job.settings.keys() {
        let name = key.about().name;
        let may_differ =
            key.about().is_free || name == CHECKPOINT.about.name || name == STEPS && held.study == "run";
        if !may_differ && text(&held_job, key) != text(&driver.job, key) {
            differing.push(format!("`{name}`"));
        }
    }
    let verb = if differing.len() == 1 { "differs" } else { "differ" };
    ensure!(differing.is_empty(), "it holds another job, whose {} {verb}; {ADVICE}", differing.join(" and "));
    ensure!(
        held.own_probes == wanted.own_probes,
        "it holds another job, with other measurements, or those in another order; {ADVICE}"
    );
    driver.take_up(saved, front)
}

/// A job that leaves its start open takes that of its checkpoint, which another release may have chosen otherwise.
pub fn keep_start(job: &mut Job) -> Result<(), Refusal> {
    let is_open = job.settings.has_default(&START);
    let saved = job
        .checkpoint()
        .filter(|path| is_open && path.is_file())
        .and_then(|path| Checkpoint::read(&path).ok());
    match saved.as_ref().and_then(|saved| saved.contents.settings.get(START.about.name)) {
        Some(start) if job.study == Study::Scan && **start == *"random" => {
            job.set(START.about.name, "random")
        }
        _ => Ok(()),
    }
}

pub fn resume(given: &Job, path: &Path, front: &mut dyn Front) -> Result<Driver> {
    let saved = Checkpoint::read(path)?;
    let [mut recorded, mut job] = held_job(given, &saved)?;
    let folders = folders::follow(saved.contents.folders.as_ref(), path, &mut recorded, &mut job)?;
    job.file.clone_from(&given.file);
    job.settings.settle(&CHECKPOINT, path.into());
    let mut driver = rebuild(job, &recorded, &saved, front)?;
    driver.contents.folders = folders;
    driver.take_up(saved, front)?;
    driver.check(front, Vec::new())?;
    Ok(driver)
}

/// The job in a checkpoint, with a larger number of steps if that is `given`, and the same with all else that is.
pub fn held_job(given: &Job, saved: &Checkpoint) -> Result<[Job; 2]> {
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

/// `job` as it was before its first step, on the systems of a checkpoint. Its files will describe it as `recorded`.
pub fn rebuild(mut job: Job, recorded: &Job, saved: &Checkpoint, front: &mut dyn Front) -> Result<Driver> {
    let own = job.part_of_replicas().among(job.settings.need(&REPLICAS)? as usize).len();
    // Tempering has more, which it makes from these.
    let replicas = saved.systems.get(..own).filter(|_| own > 0).context(MISFIT)?;
    let restored = |bytes: &Vec<u8>| {
        let mut system = System::new(&lattice::on_machine(Config::from_checkpoint(bytes)?, &job.settings)?)?;
        system.restore(bytes)?;
        Ok(system)
    };
    let systems = replicas.iter().map(restored).collect::<Result<Vec<_>>>()?;
    let origin = Origin::described_by(&job.settings, systems[0].config().size)?;
    let setup = Setup::new(&job, systems, origin, front);
    let task = studies::task(&mut job, setup, front)?;
    let description = format!("lebwohl {}: {}", crate::VERSION, front.describe(recorded, true));
    let settings = checkpoint::settings_of(recorded);
    let contents = Contents { study: job.study.name().into(), settings, ..Contents::default() };
    Ok(Driver::new(job, task, contents, description))
}

//! Joining the parts of a job, from their checkpoints.

use super::driver::Driver;
use super::front::Notes;
use super::keys::common::{CHECKPOINT, OUTPUT};
use super::keys::lattice::REPLICAS;
use super::keys::part::{PART, Part};
use super::keys::run::FRAMES;
use super::saving::checkpoint::{Checkpoint, Contents};
use super::{Front, Job, resume};
use crate::study::Named;
use crate::study::Refusal;
use crate::study::settings::{Group, Key};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};

/// A message lists no more parts than this.
const MOST_NAMED: usize = 10;

/// The whole job, with nothing left to do but to pool its replicas and write its files.
pub fn merge(given: &Job, paths: &[PathBuf], front: &mut dyn Front) -> Result<Driver> {
    let opened = paths
        .iter()
        .map(|path| open(given, path).with_context(|| format!("cannot merge {}", path.display())));
    let (jobs, saved): (Vec<Job>, Vec<Checkpoint>) = opened.collect::<Result<_>>()?;
    let part_of = |job: &Job| job.part().unwrap_or(Part::WHOLE);
    // The first part speaks for all, in whatever order they come.
    let (recorded, first) = jobs
        .iter()
        .zip(paths)
        .min_by_key(|(job, _)| part_of(job).number)
        .context("there is no part to merge")?;
    for (job, path) in jobs.iter().zip(paths) {
        if let Some(names) = difference(recorded, job) {
            bail!(
                "{} and {} have other options: {names}; merge the parts of one job",
                first.display(),
                path.display()
            );
        }
    }
    let parts = Vec::from_iter(jobs.iter().map(part_of).zip(saved));
    let replicas = recorded.settings.need(&REPLICAS)? as usize;
    let all = parts[0].1.shells().unwrap_or(replicas);
    check_complete(&Vec::from_iter(parts.iter().map(|(part, _)| *part)), paths, all)?;

    let mut saved = Checkpoint::join(parts, replicas)?;
    saved.contents =
        Contents { progress: saved.contents.progress, runs: saved.contents.runs, ..Contents::default() };
    let mut whole = resume::rebuild(acting(recorded, given)?, recorded, &saved, front)?;
    whole.restore(saved, None)?;
    whole.check(front, paths.into())?;
    for key in given.settings.keys().iter().copied().filter(|key| key.about().group == Group::Files) {
        let is_own = [PART.about.name, CHECKPOINT.about.name, OUTPUT.about.name].contains(&key.about().name);
        let differs = |job: &Job| job.settings.file(key) != recorded.settings.file(key);
        if !is_own && jobs.iter().any(differs) {
            front.note(&format!(
                "the parts differ in `{}`, and only that of the first counts",
                key.about().name
            ));
        }
    }
    Ok(whole)
}

/// The job and the checkpoint of a finished part, in today's format.
fn open(given: &Job, path: &Path) -> Result<(Job, Checkpoint)> {
    let saved = Checkpoint::read(path)?;
    ensure!(
        saved.contents.origin.is_none() && saved.contents.own_probes.is_empty(),
        "a program has saved it with systems or probes of its own"
    );
    ensure!(saved.contents.study == given.study.name(), "it is a part of a `{}`", saved.contents.study);
    let job = saved.job(given.study)?;
    let name = job.part().map_or("the job".into(), |part| part.to_string());
    ensure!(job.part().is_some() || saved.shells().is_some(), "it holds a whole job, and no `part`");
    let mut driver = resume::rebuild(job.clone(), &job, &saved, &mut Notes::default())?;
    driver.restore(saved, None)?;
    let [done, whole] = driver.task.progress();
    ensure!(
        driver.task.is_finished(),
        "{name} is not finished, but at {} %; run its command again",
        100 * u128::from(done) / u128::from(whole.max(1))
    );
    Ok((job, driver.snapshot()?))
}

/// The settings that decide the results, and in which two jobs differ. None if there are none.
fn difference(one: &Job, other: &Job) -> Option<String> {
    let deciding = |job: &Job, key: &dyn Key| match key.about().group {
        Group::Files => {
            job.probe_names().contains(&key.about().name).then(|| job.settings.is_on(key).to_string().into())
        }
        _ => job.settings.in_force(key).map(|checked| checked.text),
    };
    let differs = |key: &&&dyn Key| !key.about().is_free && deciding(one, **key) != deciding(other, **key);
    let names = Vec::from_iter(
        one.settings.keys().iter().filter(differs).map(|key| format!("`{}`", key.about().name)),
    );
    (!names.is_empty()).then(|| names.join(", "))
}

/// Whether `parts` have each of `all` replicas or shells once.
fn check_complete(parts: &[Part], paths: &[PathBuf], all: usize) -> Result<()> {
    let mut holders = vec![None; all];
    for (part, path) in parts.iter().zip(paths) {
        if let Some(other) = part.among(all).find_map(|index| holders[index].replace(path)) {
            bail!("{part} is doubled, in {} and {}; give each part once", other.display(), path.display());
        }
    }
    let count = parts.iter().map(|part| part.count).max().unwrap_or(1);
    let is_missing =
        |&number: &usize| Part { number, count }.among(all).any(|index| holders[index].is_none());
    let missing = Vec::from_iter((1..=count).filter(is_missing).map(|number| number.to_string()));
    match missing.len() {
        0 => Ok(()),
        1 => bail!("part {} of {count} is missing; give all parts", missing[0]),
        2..=MOST_NAMED => bail!("parts {} of {count} are missing; give all parts", missing.join(", ")),
        lost => bail!(
            "{lost} of {count} parts are missing, first {}; give all parts",
            missing[..MOST_NAMED].join(", ")
        ),
    }
}

/// The `recorded` job as a whole, with the files that are `given`. All else that is given must agree with it.
fn acting(recorded: &Job, given: &Job) -> Result<Job> {
    let mut job = recorded.clone();
    // The first part has written the frames.
    let own_to_parts = [PART.about.name, CHECKPOINT.about.name, FRAMES.about.name];
    own_to_parts.into_iter().chain([OUTPUT.about.name]).for_each(|name| job.settings.forget(name));
    job.file.clone_from(&given.file);
    for (name, checked) in given.settings.given() {
        let key = given.key(name).map_err(Refusal::from)?;
        let agrees = checked.text == "auto"
            || recorded.settings.in_force(key).is_some_and(|own| own.text == checked.text);
        if own_to_parts.contains(&name) {
            ensure!(
                agrees && name == FRAMES.about.name,
                "`{name}` is for the parts; leave it out of `merge`"
            );
            continue;
        }
        if key.about().group == Group::Files || key.about().is_free || !agrees {
            job.set(name, &checked.text)?;
        }
    }
    if let Some(names) = difference(recorded, &job) {
        bail!("`merge` takes all settings from its files, which have another {names}; leave that out");
    }
    Ok(job)
}

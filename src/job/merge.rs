//! Joining the parts of a transition.

use super::driver::Driver;
use super::keys::common::OUTPUT;
use super::keys::transition::{PLOT, TABLES};
use super::studies::transition::TransitionTask;
use super::writing::lock::refuse_checkpoints;
use super::{Front, Job, Study, resume};
use crate::files::destinations::check_destinations;
use anyhow::{Context, Result, bail, ensure};
use core::any::Any;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Writes the files that `given` names, from the checkpoints of all `parts`.
pub fn merge(given: &Job, parts: &[PathBuf], front: &mut dyn Front) -> Result<()> {
    let destinations = [&OUTPUT, &PLOT, &TABLES].map(|setting| setting.about.name);
    if let Some((name, _)) = given.settings.given().find(|(name, _)| !destinations.contains(name)) {
        bail!("`merge` takes all settings from its files; leave `{name}` out");
    }
    let cannot_merge = |path: &Path| format!("cannot merge {}", path.display());
    let (first, others) = parts.split_first().context("there is no part to merge")?;
    let mut whole = open(first, front).with_context(|| cannot_merge(first))?;
    for path in others {
        let part = open(path, front).with_context(|| cannot_merge(path))?;
        ensure!(
            deciding(&part.job) == deciding(&whole.job),
            "{} has other options than the first part; merge the parts of one job",
            path.display()
        );
        let shells =
            (part.task as Box<dyn Any>).downcast::<TransitionTask>().ok().context(crate::Error::Internal)?;
        task_of(&mut whole)?.transition.merge(shells.transition).with_context(|| cannot_merge(path))?;
    }
    let task = task_of(&mut whole)?;
    task.transition.density()?;
    task.make_whole();

    let mut whole = Driver::new(given.clone(), whole.task, whole.contents.head(), whole.description);
    let csv = given.settings.get(&OUTPUT);
    check_destinations(&whole.destinations(), csv.as_deref(), &[parts, &front.streams()].concat())?;
    refuse_checkpoints(whole.destinations().iter().chain(&csv))?;
    let mut output = whole.open_output(front)?;
    whole.finish(&mut output)?;
    output.outcome()
}

fn open(path: &Path, front: &mut dyn Front) -> Result<Driver> {
    let (mut driver, saved) = resume::reopen(&Job::new(Study::Transition), path, front)?;
    driver.take_up(saved)?;
    Ok(driver)
}

fn task_of(driver: &mut Driver) -> Result<&mut TransitionTask> {
    (&mut *driver.task as &mut dyn Any).downcast_mut().context(crate::Error::Internal)
}

/// The settings that decide its results.
fn deciding(job: &Job) -> Vec<(&'static str, OsString)> {
    let settings = job.described().filter(|(key, _)| !key.about().is_free);
    settings.map(|(key, checked)| (key.about().name, checked.text)).collect()
}

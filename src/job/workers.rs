//! A job whose parts travel to other processes as bytes, and come back when they have been worked on for a while.

use super::driver::Driver;
use super::keys::common::DT;
use super::keys::lattice::REPLICAS;
use super::keys::part::PART;
use super::saving::checkpoint::Checkpoint;
use super::saving::name::Name;
use super::studies::progress::MISFIT;
use super::studies::setup::Setup;
use super::{Front, Job, studies};
use crate::study::probes::profile::LAYERS;
use crate::study::settings::Kind;
use anyhow::{Result, ensure};

/// The settings that a part cannot choose from its own replica.
const HANDED_DOWN: [&str; 4] = [DT.about.name, LAYERS.about.name, PART.about.name, REPLICAS.about.name];

/// Has the workers of `front` take all steps that are left. False if it has stopped them.
pub fn share_out(whole: &mut Driver, front: &mut dyn Front) -> Result<bool> {
    let [done, all] = whole.task.progress();
    let saved = whole.snapshot()?;
    let replicas =
        saved.contents.progress.tempering.as_ref().map_or(saved.systems.len(), |own| own.walkers.len());
    let (mut parts, mut sent) = (Vec::new(), Vec::new());
    let is_free =
        |name: &str| whole.job.key(name).is_ok_and(|key| key.about().is_free) || name == "checkpoint";
    for (part, mut saved) in saved.divide(replicas)? {
        let settings = &mut saved.contents.settings;
        // Its bytes then stand for its work alone, and can name its file.
        settings.retain(|name, _| !is_free(name));
        settings.insert(PART.about.name.into(), Name::new(part.text()));
        settings.insert(REPLICAS.about.name.into(), Name::new(replicas.to_string()));
        parts.push(part);
        sent.push(saved.to_bytes()?);
    }
    let Some(finished) = front.finish_parts(sent, done as f64 / all.max(1) as f64) else { return Ok(false) };
    ensure!(finished.len() == parts.len(), MISFIT);
    let finished =
        finished.into_iter().map(|bytes| Checkpoint::from_bytes(&bytes)).collect::<Result<Vec<_>>>()?;
    whole.restore(Checkpoint::join(parts.into_iter().zip(finished).collect(), replicas)?, None)?;
    Ok(true)
}

/// Works on one part until it is finished or `front` stops it. `job` is the whole one, before its choices.
pub fn advance(
    mut job: Job,
    setup: impl FnOnce(&Job, &dyn Front) -> Setup,
    part: &[u8],
    front: &mut dyn Front,
) -> Result<(Vec<u8>, bool)> {
    let saved = Checkpoint::from_bytes(part)?;
    for (name, text) in
        saved.contents.settings.iter().filter(|(name, _)| HANDED_DOWN.contains(&name.as_str()))
    {
        job.set(name, &**text)?;
    }
    let setup = setup(&job, front);
    let task = studies::task(&mut job, setup, front)?;
    let mut driver = Driver::new(job, task, saved.contents.head(), String::new());
    driver.restore(saved, None)?;
    loop {
        let [done, all] = driver.task.progress();
        if !front.goes_on(done, all) || driver.task.is_finished() {
            return Ok((driver.snapshot()?.to_bytes()?, driver.task.is_finished()));
        }
        driver.task.advance("")?;
    }
}

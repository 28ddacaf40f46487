//! The studies that a job can be. Each is a task that does its work a moment at a time.

pub mod progress;
mod protocol;
pub mod run;
pub mod scan;
pub mod setup;
pub mod task;
pub mod transition;

use super::{Front, Job, Study};
use crate::study::Refusal;
use anyhow::{Result, ensure};
use setup::Setup;
use task::Task;

/// Lets a study choose how its systems are built, where the job leaves that open.
pub fn settle_start(job: &mut Job) -> Result<(), Refusal> {
    if job.study == Study::Transition { transition::prefer_order(&mut job.settings) } else { Ok(()) }
}

/// Checks all that could otherwise end the job late, and tells `job` what was chosen automatically.
pub fn task(job: &mut Job, setup: Setup, front: &mut dyn Front) -> Result<Box<dyn Task>> {
    Ok(match job.study {
        Study::Run => Box::new(run::RunTask::new(job, setup, front)?),
        Study::ElasticConstants => Box::new(run::RunTask::for_constants(job, setup)?),
        Study::Scan => Box::new(scan::ScanTask::new(job, setup)?),
        Study::Transition => {
            ensure!(setup.probes.is_empty(), "a transition takes no probes; measure with `run` or `scan`");
            Box::new(transition::TransitionTask::new(job, setup)?)
        }
    })
}

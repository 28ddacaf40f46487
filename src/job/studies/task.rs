//! What the driver asks of a study, and what it gets.

use super::progress::Progress;
use crate::System;
use crate::job::Job;
use crate::job::writing::output::Output;
use crate::study::{Replicas, Reweighting, Sheet, Transition};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// A study that is under way.
pub trait Task: core::any::Any {
    fn replicas(&mut self) -> &mut Replicas;
    /// The steps that are done, and those of the whole job.
    fn progress(&self) -> [u64; 2];
    fn is_finished(&self) -> bool;
    /// Does a moment's work. `description` is for the files that it writes on the way.
    fn advance(&mut self, description: &str) -> Result<()>;
    /// What the CSV has not yet been given.
    fn news(&mut self) -> Option<News>;
    /// What the top of the CSV says after the lattice and the back end.
    fn remark(&self) -> String {
        String::new()
    }
    /// Starts the files that it writes on the way.
    fn begin(&mut self) -> Result<()> {
        Ok(())
    }
    /// Puts those on the disk.
    fn secure(&mut self) -> Result<()> {
        Ok(())
    }

    /// What a checkpoint must hold beside the replicas.
    fn saved(&self) -> Progress;
    /// None if it does not fit.
    fn restore(&mut self, progress: Progress) -> Option<()>;
    /// Whether it can go on from a checkpoint that had `held` steps, and not its own.
    fn extend(&self, _held: u64) -> Result<()> {
        bail!("`steps` differs from the job's own, whose finished points cannot go on; leave it out")
    }

    /// Its tables.
    fn found(&mut self) -> Result<Found>;
    /// Its own files, other than the CSV and those of probes.
    fn destinations(&self, job: &Job) -> Vec<PathBuf>;
    /// Whether `path` is one of many more.
    fn writes_on_its_way(&self, _path: &Path) -> bool {
        false
    }
    fn write_files(&self, job: &Job, found: &Found, output: &mut Output) -> Result<()>;
    /// Leaves its systems in `found`.
    fn hand_over(self: Box<Self>, found: &mut Found) -> Result<()>;
}

/// Some rows of the CSV.
pub struct News {
    pub heading: String,
    pub rows: String,
    pub warnings: Vec<String>,
}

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
    /// What gives the averages between the temperatures of a scan.
    pub reweighting: Option<Reweighting>,
}

impl Found {
    pub(super) fn new(table: Sheet, tables: Vec<(&'static str, Sheet)>) -> Self {
        Self {
            description: String::new(),
            table,
            tables,
            systems: Vec::new(),
            transition: None,
            reweighting: None,
        }
    }

    /// The one of the [`tables`](Self::tables) that has this name.
    pub fn table_of(&self, name: &str) -> Option<&Sheet> {
        self.tables.iter().find(|(own, _)| *own == name).map(|(_, sheet)| sheet)
    }
}

pub fn systems_of(replicas: Replicas) -> Vec<System<'static>> {
    replicas.into_runs().into_iter().map(|run| run.system).collect()
}

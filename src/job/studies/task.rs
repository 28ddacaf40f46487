//! What the driver asks of a study, and what it gets.

use super::progress::Progress;
use crate::System;
use crate::job::Job;
use crate::job::keys::part::Part;
use crate::job::writing::frames::Frames;
use crate::job::writing::output::Output;
use crate::study::settings::Setting;
use crate::study::{Replicas, Reweighting, Sheet, Transition};
use anyhow::Result;
use std::path::PathBuf;

/// A study that is under way.
pub trait Task: core::any::Any {
    fn replicas(&mut self) -> &mut Replicas;
    /// The steps that are done, and those of the whole job.
    fn progress(&self) -> [u64; 2];
    fn is_finished(&self) -> bool;
    /// Whether parts can do all that is left.
    fn is_divisible(&self) -> bool {
        true
    }
    /// What the top of the CSV says after the lattice and the back end.
    fn remark(&self) -> String {
        String::new()
    }
    /// The files that it writes at its end, other than the CSV and those of probes.
    fn destinations(&self, job: &Job) -> Vec<PathBuf>;
    /// Those that it writes on its way.
    fn frames(&mut self) -> Option<&mut Frames> {
        None
    }

    /// Does a moment's work. `description` is for its frames.
    fn advance(&mut self, description: &str) -> Result<()>;
    /// What the CSV has not yet been given.
    fn news(&mut self) -> Option<News>;

    /// What a checkpoint must hold beside the replicas.
    fn saved(&self) -> Progress;
    /// Goes on from a checkpoint. If that had other steps than this task, `held_steps` has them.
    fn restore(&mut self, progress: Progress, held_steps: Option<u64>) -> Result<()>;

    /// Does what is long in its conclusion. False if `goes_on` has stopped that.
    fn prepare_ending(&mut self, _goes_on: &mut dyn FnMut() -> bool) -> bool {
        true
    }

    fn conclude(self: Box<Self>) -> Result<Ending>;
}

/// Some rows of the CSV, and the warnings that follow them.
#[derive(Default)]
pub struct News {
    pub heading: String,
    pub rows: String,
    pub warnings: Vec<String>,
}

/// What a finished task leaves to do.
pub struct Ending {
    pub found: Found,
    /// What was in no earlier [`News`].
    pub news: News,
    /// The rows of the whole CSV.
    pub row_count: usize,
    /// Writes all other files, once the CSV is whole.
    pub write_files: fn(&Job, &Found, &mut Output),
}

impl Ending {
    /// A part has no results. They are in its checkpoint, for the merge.
    pub fn of_part(part: Part, replicas: Replicas) -> Self {
        let mut sheet = Sheet::new("A part of a job");
        sheet.findings.push(format!("{part} is finished; join all with `merge`"));
        let found = Found { systems: systems_of(replicas), ..Found::new(sheet, Vec::new()) };
        Self { found, news: News::default(), row_count: 0, write_files: |_, _, output| output.show_summary() }
    }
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
    /// What the tool would have said before it began, such as that a setting has no effect.
    pub notes: Vec<String>,
    /// The files that could not be written at the end, with the causes.
    #[doc(hidden)]
    pub failure: Option<String>,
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
            notes: Vec::new(),
            failure: None,
            systems: Vec::new(),
            transition: None,
            reweighting: None,
        }
    }

    /// The tables of probes that `job` wants in files, each with the name that it gives.
    pub(super) fn probe_files<'a>(&'a self, job: &'a Job) -> impl Iterator<Item = (PathBuf, &'a Sheet)> {
        job.study
            .probes()
            .filter_map(|stock| job.settings.file(stock.request).zip(self.table_of(stock.name())))
    }

    /// The one of the [`tables`](Self::tables) that has this name.
    pub fn table_of(&self, name: &str) -> Option<&Sheet> {
        self.tables.iter().find(|(own, _)| *own == name).map(|(_, sheet)| sheet)
    }
}

pub fn systems_of(replicas: Replicas) -> Vec<System<'static>> {
    replicas.into_runs().into_iter().map(|run| run.system).collect()
}

/// Where a study's plot goes. The tool always draws one, and a program only if it names the file.
pub fn plot_file(job: &Job, plot: &Setting<PathBuf>, has_console: bool) -> Option<PathBuf> {
    job.settings.get(plot).filter(|_| has_console || job.settings.is_given(plot))
}

//! The file that holds a job: its settings, how far it has come, and each replica's sums and system.
//! docs/formats.md has the frame.

use super::folders::Folders;
use super::name::Name;
use super::versions::{self, OldSums};
use crate::files::checkpoint::{self, DAMAGED, MAGIC, NEWEST};
use crate::job::studies::progress::Progress;
use crate::job::writing::journal::Mark;
use crate::job::{Job, Study};
use crate::study::Named;
use crate::study::run::SavedRun;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;

/// The first section. A field that is missing has its default, so a later one needs no new version.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Contents {
    pub study: String,
    /// Each setting that has a value, with that value as text.
    pub settings: BTreeMap<String, Name>,
    /// The hash of the systems, if they were handed in.
    pub origin: Option<String>,
    /// Where it was run and saved.
    pub folders: Option<Folders>,
    /// The names of the caller's own probes.
    pub own_probes: Vec<String>,
    /// Whether the rows so far are in `progress`, and not only in a file.
    pub keeps_rows: bool,
    /// How far the CSV has come, and whether it has the line that names its columns.
    pub series: Mark,
    pub has_heading: bool,
    /// Whether the job has been given more steps than the top of that CSV says.
    pub is_extended: bool,
    pub progress: Progress,
    pub runs: Vec<SavedRun>,
}

impl Contents {
    /// A copy of all but the progress and the runs.
    pub fn head(&self) -> Self {
        Self {
            study: self.study.clone(),
            settings: self.settings.clone(),
            origin: self.origin.clone(),
            folders: self.folders.clone(),
            own_probes: self.own_probes.clone(),
            progress: Progress::default(),
            runs: Vec::new(),
            ..*self
        }
    }
}

pub struct Checkpoint {
    pub contents: Contents,
    /// The library's checkpoint of each replica.
    pub systems: Vec<Vec<u8>>,
    /// What takes the place of the progress and the runs in a file before version 4.
    pub old_sums: Option<OldSums>,
}

impl Checkpoint {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut first = Vec::new();
        ciborium::into_writer(&self.contents, &mut first).map_err(io::Error::other)?;
        checkpoint::write_version(out, NEWEST, [&first].into_iter().chain(&self.systems).map(Vec::as_slice))
    }

    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).map(|()| bytes)
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut file = std::fs::File::open(path)?;
        let mut bytes = Vec::new();
        (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes == MAGIC {
            file.read_to_end(&mut bytes)?;
        }
        Self::from_bytes(&bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (version, sections) = checkpoint::sections(bytes)?;
        if version < NEWEST {
            return versions::read(version, &sections);
        }
        let (&first, systems) = sections.split_first().context(DAMAGED)?;
        let contents: Contents = ciborium::from_reader(first).ok().context(DAMAGED)?;
        ensure!(!systems.is_empty() && systems.len() == contents.runs.len(), DAMAGED);
        Ok(Self { contents, systems: systems.iter().map(|bytes| bytes.to_vec()).collect(), old_sums: None })
    }

    /// The job that it holds, which must be a `study`.
    pub fn job(&self, study: Study) -> Result<Job> {
        let held = &self.contents.study;
        ensure!(held == study.name(), "it is for `resume = \"{held}\"`");
        let mut job = Job::new(study);
        for (name, text) in &self.contents.settings {
            job.set(name, &**text).context("a later release has written it")?;
        }
        Ok(job)
    }
}

/// The defaults are among them, so that a later release's cannot change the job.
pub fn settings_of(job: &Job) -> BTreeMap<String, Name> {
    let entry = |&key| Some((Name::new(job.settings.in_force(key)?.text), key));
    job.settings.keys().iter().filter_map(entry).map(|(text, key)| (key.about().name.into(), text)).collect()
}

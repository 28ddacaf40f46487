//! The studies that a job can be. Each has its settings, and a task that does it a moment at a time.

#[cfg(feature = "cli")]
pub mod merge;
mod protocol;
pub mod run;
pub mod scan;
pub mod transition;

use super::output::Output;
use super::saving::journal::Mark;
use super::{Found, Front, Job, Study};
use crate::System;
use crate::report::run::TimeSeries;
use crate::report::stack::Stack;
use crate::study::memory::{Need, require_room};
use crate::study::probes::profile::{LAYERS, PROFILE};
use crate::study::run::{AnyProbe, SavedTempering};
use crate::study::settings::{Automatic, Group, Keys, Setting, Settings};
use crate::study::statistics::FEWEST_RUNS;
use crate::study::transition::SavedTransition;
use crate::study::{Layers, Motion, Plan, Refusal, Replicas, Run, Sampler, Sheet, Species, Specimen};
use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const DT: Setting<Automatic> = Setting::new(
    "dt",
    "The time step; auto is 0.01, or as much less as the coupling, walls, field and damping need",
)
.default(|| Automatic(None))
.only("with a sampler that has a time step", |settings| {
    settings.is_among("sampler", &["metropolis", "overrelax"]) == Some(false)
});
const DAMPING: Setting<f64> = Setting::new("damping", "The damping of langevin")
    .default(|| Motion::USUAL_DAMPING)
    .only("with `sampler = \"langevin\"`", |settings| {
        settings.is_among("sampler", &["langevin"]) == Some(true)
    });

pub const REALIZATIONS: Setting<bool> = Setting::switch(
    "realizations",
    "Take the systems that a program hands in as realizations of disorder, whose walls and site fields may differ",
);

const fn plot(default: fn() -> PathBuf) -> Setting<PathBuf> {
    Setting::new("plot", "Write the plot here, as SVG").default(default).shown_as("FILE").group(Group::Files)
}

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

/// The part of a checkpoint that is a task's own. Each uses some of the fields.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    pub rows: TimeSeries,
    /// How far a run's dump has come.
    pub frames: Mark,
    pub points: Vec<scan::SavedPoint>,
    pub tables: Vec<(String, Stack)>,
    pub transition: Option<SavedTransition>,
    pub tempering: Option<SavedTempering>,
}

/// What a task is made from, beside its settings.
pub struct Setup {
    pub runs: Vec<Run>,
    pub specimen: Specimen,
    /// Whether the replicas differ in their disorder.
    pub has_realizations: bool,
    /// How many kinds of them there are, or 0 with no disorder.
    pub realizations: usize,
    /// Whether a file has given them all the same pinned or empty sites, or strengths.
    pub shares_sites: bool,
    pub starts_fitted: bool,
    /// The caller's own.
    pub probes: Vec<Box<dyn AnyProbe>>,
    /// Whether it is the tool's, which keeps no rows and always draws a plot.
    pub has_console: bool,
}

/// What the results should say of their disorder.
#[derive(Default)]
struct Remarks {
    findings: Vec<String>,
    /// Warnings: that the realizations are few, and that some are the same.
    few: Option<String>,
    repeated: Option<String>,
}

fn one_realization(remedy: &str) -> String {
    format!(
        "note: this is one realization of the disorder, and the errors leave out the scatter between those; for that {remedy}"
    )
}

impl Setup {
    fn remarks(&self) -> Remarks {
        let (count, distinct, mut remarks) = (self.runs.len(), self.realizations, Remarks::default());
        if self.has_realizations {
            remarks.findings.push(format!(
                "the {count} replicas are realizations of the disorder, and the errors come from their scatter"
            ));
            let few = "the scatter of so few realizations gives a rough error; use `replicas = 4` at least";
            remarks.few = (count < FEWEST_RUNS).then(|| few.into());
            remarks.repeated = (distinct < count).then(|| {
                format!("the {count} replicas have only {distinct} different realizations, so the errors are too small; give each its own")
            });
            let shared = "note: all have the sites of `input`, so the errors leave out the scatter from any disorder in that file";
            remarks.findings.extend(self.shares_sites.then(|| shared.into()));
        } else if distinct > 0 {
            remarks.findings.push(one_realization("give `replicas`, and no `disorder_seed`"));
        }
        if self.runs[0].system.has_strengths() {
            let note =
                "note: each site keeps its strength, so the species can neither mix further nor separate";
            remarks.findings.push(note.into());
        }
        remarks
    }

    /// All replicas need the same layers, whatever their disorder.
    fn choose_layers(&self, settings: &mut Settings) {
        if settings.is_on(&PROFILE)
            && !settings.is_given(&LAYERS)
            && (self.has_realizations || !self.specimen.is_stock())
        {
            let system = &self.runs[0].system;
            let kinds = if self.specimen.has_walls() { self.specimen.kinds() } else { system.site_kinds() };
            settings.settle(&LAYERS, Layers::enclosing(system.config().size, &kinds));
        }
    }

    fn check_memory(&self, job: &Job, plan: &Plan, bytes_per_site: f64) -> Result<(), Refusal> {
        let system = &self.runs[0].system;
        let replicas = self.runs.len() as f64;
        let is_saved = job.checkpoint().is_some();
        let mut bytes = bytes_per_site * system.sites() as f64;
        if is_saved {
            bytes += replicas * system.checkpoint_size() as f64;
        }
        for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
            let Need { sums, other } = (stock.need)(&job.settings, system, plan);
            // A checkpoint copies the sums, and then encodes them.
            let each = other + sums * if is_saved { 4.0 } else { 1.0 };
            bytes += each * if stock.is_field { 1.0 } else { replicas };
        }
        require_room(bytes, "ask for fewer probes and pictures, fewer `replicas`, or a smaller `size`")
    }

    /// Gives the runs the caller's probes, and those that `job` asks for. The task's own files take some `bytes_per_site`.
    fn attach_probes(&mut self, job: &mut Job, plan: &Plan, bytes_per_site: f64) -> Result<(), Refusal> {
        self.choose_layers(&mut job.settings);
        self.check_memory(job, plan, bytes_per_site)?;
        // If the first probe fails, nothing has been measured twice when the job goes on.
        for probe in &self.probes {
            self.runs.iter_mut().try_for_each(|run| run.attach(probe.copy(), false))?;
        }
        for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
            let probes = stock.make_for(&job.settings, &self.runs, plan)?;
            self.runs
                .iter_mut()
                .zip(probes)
                .try_for_each(|(run, probe)| run.attach(probe, run.protocol.is_some()))?;
        }
        let species: Option<Vec<_>> = self.runs.iter().map(|run| Species::new(&run.system)).collect();
        for (run, probe) in self.runs.iter_mut().zip(species.unwrap_or_default()) {
            run.add_probe(probe)?;
        }
        Ok(())
    }
}

/// The settings of the study itself.
pub fn keys(study: Study) -> Keys {
    match study {
        Study::Run => run::keys(),
        Study::Scan => scan::keys(),
        Study::Transition => transition::keys(),
        Study::ElasticConstants => run::keys_for_constants(),
    }
}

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

/// The steps that `settings` ask for. A time step that is left open becomes a safe one for `system`.
fn motion(
    settings: &mut Settings,
    sampler: Sampler,
    temperature: f64,
    system: &mut System,
) -> Result<Motion, Refusal> {
    let Automatic(dt) = settings.need(&DT)?;
    let motion = Motion::checked(sampler, temperature, dt, settings.need(&DAMPING)?, system)?;
    settings.settle(&DT, Automatic(Some(motion.dt)));
    Ok(motion)
}

fn found(table: Sheet, tables: Vec<(&'static str, Sheet)>) -> Found {
    Found {
        description: String::new(),
        table,
        tables,
        systems: Vec::new(),
        transition: None,
        reweighting: None,
    }
}

fn systems_of(replicas: Replicas) -> Vec<System<'static>> {
    replicas.into_runs().into_iter().map(|run| run.system).collect()
}

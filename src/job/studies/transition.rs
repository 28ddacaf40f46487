//! A transition: the density of states around the peak of the heat capacity.

use super::{News, Progress, Setup, Task};
use crate::files::disk::{with_suffix, write_text};
use crate::job::driver::CHECKPOINT;
use crate::job::lattice::{COUPLING, GEOMETRY, INPUT, P1, REPLICAS, START, WALLS};
use crate::job::output::Output;
use crate::job::{Found, Job};
use crate::study::memory::require_room;
use crate::study::refusal::require;
use crate::study::settings::{Group, Keys, Kind, Setting, Settings, Value};
use crate::study::{Geometry, Refusal, Replicas, Schedule, Sheet, Start, Transition};
use crate::{System, report};
use anyhow::{Result, ensure};
use std::ffi::OsStr;
use std::path::PathBuf;

const SHELLS: Setting<u64> =
    Setting::new("shells", "The number of energies").default(|| Schedule::default().shells as u64);
const SWEEPS: Setting<u64> =
    Setting::new("sweeps", "The mean number of sweeps that are measured at an energy")
        .default(|| Schedule::default().sweeps);
const EQUILIBRATE: Setting<u64> =
    Setting::new("equilibrate", "Sweeps to discard at each energy [default: a tenth of `sweeps`]")
        .shown_as("SWEEPS");
const FROM: Setting<f64> =
    Setting::new("from", "The lowest energy per spin [default: the range is found by two short surveys]")
        .shown_as("ENERGY")
        .needs("to");
const TO: Setting<f64> = Setting::new("to", "The highest energy per spin").shown_as("ENERGY").needs("from");
const PART: Setting<Part> =
    Setting::new("part", "Run only part I of N, counted from 1, and leave it in `checkpoint`")
        .shown_as("I/N")
        .group(Group::Files)
        .needs("checkpoint");
pub const TABLES: Setting<PathBuf> = Setting::new(
    "tables",
    "Write each energy's temperature and order to NAME-shells.csv, and ln Omega and the distribution to NAME-states.csv",
)
.shown_as("NAME")
.group(Group::Files).only("without `part`", |settings| !settings.is_given(&PART));
pub const PLOT: Setting<PathBuf> =
    super::plot(|| "transition.svg".into()).only("without `part`", |settings| !settings.is_given(&PART));
pub const THREADS: Setting<u64> = Setting::new(
    "threads",
    "The energies that run side by side, which changes no result [default: one for each core]",
)
.within(1, MOST_THREADS as i128)
.free_on_resume()
.group(Group::Kernel);

const MOST_THREADS: usize = 1024;
const NO_REPLICAS: &str = "a transition has no `replicas`; run it again with another `seed`";

pub fn keys() -> Keys {
    vec![&SHELLS, &SWEEPS, &EQUILIBRATE, &FROM, &TO, &PART, &TABLES, &PLOT]
}

#[derive(Clone, Copy)]
struct Part {
    /// From 1.
    number: usize,
    count: usize,
}

impl Kind for Part {
    fn form() -> String {
        "a part and their number, such as 1/8".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let (number, count) = text.to_str()?.split_once('/')?;
        Some(Self { number: number.parse().ok().filter(|&number| number > 0)?, count: count.parse().ok()? })
    }

    fn value(&self) -> Value {
        Value::Text(format!("{}/{}", self.number, self.count).into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}

/// The defaults of a transition: an ordered start, and all cores.
pub fn prefer_order(settings: &mut Settings) -> Result<(), Refusal> {
    require(settings.has_default(&REPLICAS), NO_REPLICAS)?;
    let is_ordering_bulk = settings.need(&GEOMETRY)? == Geometry::Bulk
        && !settings.is_given(&WALLS)
        && settings.need(&COUPLING)? > 0.0
        && settings.need(&P1)? >= 0.0;
    if settings.need(&START)? == Start::Auto && is_ordering_bulk && !settings.is_given(&INPUT) {
        settings.settle(&START, Start::Aligned);
    }
    if !settings.is_given(&THREADS) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        settings.settle(&THREADS, cores.min(MOST_THREADS) as u64);
    }
    Ok(())
}

pub struct TransitionTask {
    pub transition: Transition,
    /// The one state from which all shells start.
    origin: Replicas,
    /// The sweeps that were left at the start.
    length: u64,
    part: Option<Part>,
    has_console: bool,
    is_disordered: bool,
}

impl TransitionTask {
    pub fn new(job: &Job, setup: Setup) -> Result<Self> {
        let settings = &job.settings;
        ensure!(setup.runs.len() == 1, NO_REPLICAS);
        let schedule = Schedule {
            shells: usize::try_from(settings.need(&SHELLS)?).unwrap_or(usize::MAX),
            sweeps: settings.need(&SWEEPS)?,
            equilibrate: settings.get(&EQUILIBRATE),
            energies: settings.get(&FROM).zip(settings.get(&TO)).map(Into::into),
        };
        let mut transition = Transition::new(&setup.runs[0].system, schedule)?;
        transition.workers = settings.get(&THREADS).map_or(transition.workers, |threads| threads as usize);
        // Each shell that runs has a system, and a checkpoint has its spins twice.
        let system = &setup.runs[0].system;
        let per_shell = System::workspace_size(system.config())?
            + if settings.is_given(&CHECKPOINT) { 80 * system.sites() } else { 0 };
        require_room(
            per_shell as f64 * transition.workers.min(schedule.shells) as f64,
            "give fewer `threads`, or a smaller `size`",
        )?;
        let part = settings.get(&PART);
        if let Some(Part { number, count }) = part {
            transition.divide(number - 1, count)?;
        }
        let origin = Replicas::of_runs(setup.runs);
        Ok(Self {
            length: transition.left(),
            transition,
            origin,
            part,
            has_console: setup.has_console,
            is_disordered: setup.specimen.is_disordered(),
        })
    }

    /// Makes it the whole job, once it has the shells of all parts.
    #[cfg(feature = "cli")]
    pub fn make_whole(&mut self) {
        self.part = None;
    }

    fn plot(&self, job: &Job) -> Option<PathBuf> {
        job.settings.get(&PLOT).filter(|_| self.has_console || job.settings.is_given(&PLOT))
    }
}

fn table_files(job: &Job) -> Vec<PathBuf> {
    let files = |name: PathBuf| ["-shells.csv", "-states.csv"].map(|suffix| with_suffix(&name, suffix));
    job.settings.get(&TABLES).into_iter().flat_map(files).collect()
}

impl Task for TransitionTask {
    fn replicas(&mut self) -> &mut Replicas {
        &mut self.origin
    }

    fn progress(&self) -> [u64; 2] {
        [self.length.saturating_sub(self.transition.left()), self.length]
    }

    fn is_finished(&self) -> bool {
        self.transition.left() == 0
    }

    fn advance(&mut self, _: &str) -> Result<()> {
        Ok(self.transition.advance()?)
    }

    fn news(&mut self) -> Option<News> {
        None
    }

    fn saved(&self) -> Progress {
        Progress { transition: Some(self.transition.saved()), ..Progress::default() }
    }

    fn restore(&mut self, progress: Progress) -> Option<()> {
        progress.transition.map_or(Some(()), |saved| self.transition.restore(&saved))
    }

    fn found(&mut self) -> Result<Found> {
        if let Some(Part { number, count }) = self.part {
            let mut sheet = Sheet::new("A part of a transition");
            sheet.findings.push(format!("part {number} of {count} is finished; join all with `merge`"));
            return Ok(super::found(sheet, Vec::new()));
        }
        let transition = &self.transition;
        let [mut curves, shells, states] =
            report::transition::transition(&transition.density()?, transition.shells(), transition.size())?;
        if self.is_disordered {
            curves.findings.push(super::one_realization("run it again with another `seed`"));
        }
        Ok(super::found(curves, vec![("shells", shells), ("states", states)]))
    }

    fn destinations(&self, job: &Job) -> Vec<PathBuf> {
        self.plot(job).into_iter().chain(table_files(job)).filter(|_| self.part.is_none()).collect()
    }

    fn write_files(&self, job: &Job, found: &Found, output: &mut Output) -> Result<()> {
        for (path, (_, sheet)) in table_files(job).iter().zip(&found.tables) {
            write_text(path, &sheet.csv(&output.description))?;
        }
        let plot = self.plot(job).filter(|_| self.part.is_none());
        plot.map_or(Ok(()), |path| write_text(&path, &found.table.svg(&output.description)?))
    }

    fn hand_over(self: Box<Self>, found: &mut Found) -> Result<()> {
        found.systems = super::systems_of(self.origin);
        found.transition = Some(self.transition);
        Ok(())
    }
}

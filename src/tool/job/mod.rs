//! What `run`, `scan` and `transition` share: starting a job or taking one up, and driving it until it ends or is told to stop.

mod checkpoint;
mod journal;
mod version_1;

pub use journal::{Journal, Mark};

use crate::Config;
use crate::files::disk::{check_destinations, with_suffix};
use crate::study::{Replicas, Run};
use crate::tool::lattice::LatticeOptions;
use crate::tool::output::progress_bar;
use crate::tool::provenance::{FILES, Invocation};
use crate::tool::{Command, complain, parse, signals};
use anyhow::{Context, Result, bail, ensure};
use checkpoint::Checkpoint;
use clap::Args;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The options that change no result, and so may change when a job is resumed.
const FREE_ON_RESUME: [&str; 3] = ["threads", "backend", "checkpoint-every"];
pub const MISFIT: &str = "the checkpoint does not fit its own options";

#[derive(Args, Clone)]
pub struct Saving {
    /// Write the CSV here [default: standard output]
    #[arg(long, short, value_name = "FILE", help_heading = FILES)]
    pub output: Option<PathBuf>,
    /// Save the job here at intervals, and when a signal stops it
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    checkpoint: Option<PathBuf>,
    /// The time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0, help_heading = FILES)]
    checkpoint_every: f64,
    /// Go on from a checkpoint, with the options that it holds; a run takes a larger --steps
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    resume: Option<PathBuf>,
}

impl Saving {
    /// The file that holds the CSV. A job that can be resumed needs one, even beside standard output.
    fn series_file(&self) -> Option<PathBuf> {
        self.output.clone().or_else(|| self.checkpoint.as_ref().map(|path| with_suffix(path, ".csv")))
    }
}

/// A subcommand that moves replicas on and writes a CSV.
pub trait Task: Sized {
    type Options;
    const NAME: &str;

    fn options_of(command: Command) -> Option<Self::Options>;
    fn parts(options: &mut Self::Options) -> (&mut LatticeOptions, &mut Saving);
    /// Checks all that could otherwise end the job late, and tells `invocation` what was chosen automatically.
    fn new(options: Self::Options, runs: Vec<Run>, invocation: &mut Invocation) -> Result<Self>;
    /// Takes up a job that was started with `held` steps, and now has others.
    fn extend(&mut self, _held: u64) -> Result<()> {
        bail!("--steps differs from the job's own, whose finished points cannot go on; leave it out")
    }
    /// Goes on from the results that a checkpoint held.
    fn take_up(&mut self) -> Result<()> {
        Ok(())
    }
    /// The files other than the CSV and the checkpoint.
    fn destinations(&self) -> Vec<PathBuf>;
    fn replicas(&mut self) -> &mut Replicas;
    /// What a checkpoint must hold beside the replicas.
    fn results(&mut self) -> &mut Vec<f64>;
    /// The steps that are done, and those of the whole job.
    fn progress(&self) -> [u64; 2];
    fn begin(&mut self, journal: &mut Journal) -> Result<()>;
    /// Puts on the disk what a checkpoint counts on, beside the CSV.
    fn secure(&mut self) -> Result<()> {
        Ok(())
    }
    /// Does a moment's work.
    fn advance(&mut self, journal: &mut Journal) -> Result<()>;
    fn finish(&self, journal: &mut Journal) -> Result<()>;
}

struct Job<T> {
    task: T,
    words: Vec<String>,
    saving: Saving,
}

pub fn execute<T: Task>(mut options: T::Options, mut invocation: Invocation) -> Result<u8> {
    let (lattice, saving) = T::parts(&mut options);
    if let Some(path) = &saving.resume {
        let (job, journal) =
            resume::<T>(path, &invocation).with_context(|| format!("cannot resume {}", path.display()))?;
        return job.drive(journal, false);
    }
    if let Some(path) = saving.checkpoint.as_ref().filter(|path| path.is_file()) {
        bail!("{0} exists; go on with `lebwohl {1} --resume {0}`, or remove it", path.display(), T::NAME);
    }
    let (saving, input) = (saving.clone(), lattice.input.clone());
    let runs = lattice.build(&mut invocation)?.into_iter().map(Run::new).collect();
    let job = Job { task: T::new(options, runs, &mut invocation)?, words: invocation.words(), saving };
    job.check(input.as_deref())?;
    let journal = Journal::create(job.saving.series_file(), job.saving.output.is_none())?;
    job.drive(journal, true)
}

/// Whether a word of a command line may change when a job is resumed.
pub fn is_free_on_resume(word: &str) -> bool {
    word.strip_prefix("--")
        .and_then(|rest| rest.split('=').next())
        .is_some_and(|name| FREE_ON_RESUME.contains(&name))
}

/// The task in a checkpoint, with none of its files touched.
pub fn open<T: Task>(path: &Path) -> Result<T> {
    rebuild(path, &Checkpoint::read(path)?, []).map(|job| job.task)
}

/// `given` has the name and the word of each option that the user typed.
fn rebuild<'a, T: Task>(
    path: &Path,
    checkpoint: &Checkpoint,
    given: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<Job<T>> {
    let (mut recorded, mut free) = (checkpoint.words.clone(), Vec::new());
    for (name, word) in given.into_iter().filter(|&(name, _)| name != "resume") {
        if is_free_on_resume(word) {
            free.push(word.into());
        } else if name == "steps" {
            recorded.push(word.into());
        } else {
            ensure!(
                recorded.iter().any(|held| held == word),
                "--{name} differs from the job's own; leave it out"
            );
        }
    }
    let parse_own = |words: &[String]| {
        let (command, invocation) = parse(words.iter().map(Into::into))?;
        let other = words.get(1).map_or("", String::as_str);
        let options =
            T::options_of(command).with_context(|| format!("it is for `lebwohl {other} --resume`"))?;
        anyhow::Ok((options, invocation))
    };
    let (mut options, mut invocation) =
        (parse_own(&[&recorded[..], &free].concat())?.0, parse_own(&recorded)?.1);
    let (lattice, saving) = T::parts(&mut options);
    saving.checkpoint = Some(path.into());
    ensure!(checkpoint.replicas.len() == usize::from(lattice.replicas), MISFIT);
    let restore = |(_, bytes): &(_, Vec<u8>)| {
        let mut system = lattice.create(Config::from_checkpoint(bytes)?)?;
        system.restore(bytes)?;
        anyhow::Ok(Run::new(system))
    };
    let (runs, saving) = (checkpoint.replicas.iter().map(restore).collect::<Result<_>>()?, saving.clone());
    let mut job = Job { task: T::new(options, runs, &mut invocation)?, words: invocation.words(), saving };
    let [held, wanted] = [&checkpoint.words, &job.words]
        .map(|words| words.iter().find_map(|word| word.strip_prefix("--steps=")?.parse::<u64>().ok()));
    job.task.results().clone_from(&checkpoint.results);
    if let Some(held) = held.filter(|_| held != wanted) {
        job.task.extend(held)?;
    }
    job.task.take_up().map(|()| job)
}

fn resume<T: Task>(path: &Path, given: &Invocation) -> Result<(Job<T>, Journal)> {
    let checkpoint = Checkpoint::read(path)?;
    let mut job = rebuild::<T>(path, &checkpoint, given.given())?;
    job.check(None)?;
    let series = job.saving.series_file().unwrap_or_default();
    for (run, (sums, _)) in job.task.replicas().runs_mut().iter_mut().zip(&checkpoint.replicas) {
        match checkpoint.version {
            1 => version_1::take_up(run, &checkpoint, sums, &series)?,
            _ => run.take_up(checkpoint.position, sums).context(MISFIT)?,
        }
    }
    let journal = Journal::reopen(&series, job.saving.output.is_none(), checkpoint.mark)?;
    Ok((job, journal))
}

impl<T: Task> Job<T> {
    fn check(&self, input: Option<&Path>) -> Result<()> {
        ensure!(
            self.saving.checkpoint_every >= 0.0,
            "--checkpoint-every is negative or NaN; give a time in seconds"
        );
        let files = [self.task.destinations(), self.saving.checkpoint.iter().cloned().collect()].concat();
        check_destinations(&files, self.saving.series_file().as_deref(), input)
    }

    /// Writes the checkpoint, if one was asked for, and all rows so far.
    fn save(&mut self, journal: &mut Journal) -> Result<()> {
        self.task.secure()?;
        let Some(path) = &self.saving.checkpoint else { return journal.flush() };
        let results = self.task.results().clone();
        Checkpoint::of(self.words.clone(), self.task.replicas(), results, journal.secure()?)?.write(path)
    }

    fn drive(mut self, mut journal: Journal, is_new: bool) -> Result<u8> {
        let signal = signals::watch()?;
        if is_new {
            self.task.begin(&mut journal)?;
        }
        self.save(&mut journal)?;
        let bar = progress_bar(self.task.progress()[1]);
        if self.saving.output.is_none() && std::io::stdout().is_terminal() {
            // The rows themselves show the progress, and would tear a bar.
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        let has_files = !self.task.destinations().is_empty() || self.saving.series_file().is_some();
        let mut last_saved = Instant::now();
        while let [position, length] = self.task.progress()
            && position < length
        {
            bar.set_position(position);
            let signal = signal.load(Ordering::Relaxed);
            if signal != 0 || last_saved.elapsed().as_secs_f64() >= self.saving.checkpoint_every {
                self.save(&mut journal)?;
                last_saved = Instant::now();
            }
            if signal != 0 {
                bar.finish_and_clear();
                complain(&match &self.saving.checkpoint {
                    Some(path) => {
                        format!("stopped; go on with `lebwohl {} --resume {}`", T::NAME, path.display())
                    }
                    None => {
                        "stopped; the rows so far are written, but only a job with --checkpoint can go on"
                            .into()
                    }
                });
                return Ok(128 + signal as u8);
            }
            if journal.has_lost_its_reader() && !has_files {
                return Ok(0);
            }
            self.task.advance(&mut journal)?;
        }
        bar.finish_and_clear();
        self.save(&mut journal)?;
        self.task.finish(&mut journal).map(|()| 0)
    }
}

//! `lebwohl run`: starting a run or taking one up, and driving it until it ends or is told to stop.

mod checkpoint;
mod correlations;
mod job;
mod journal;
mod options;

pub use options::{EXAMPLES, Options};

use crate::output::{check_destinations, progress_bar};
use crate::provenance::Invocation;
use crate::{Command, complain, parse};
use anyhow::{Context, Result, bail, ensure};
use checkpoint::Checkpoint;
use job::Job;
use journal::Journal;
use lebwohl::Config;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

/// The options that change no result, and so may change when a run is resumed.
const FREE_ON_RESUME: [&str; 3] = ["threads", "backend", "checkpoint-every"];

pub fn execute(options: Options, invocation: &Invocation) -> Result<ExitCode> {
    let signal = Arc::new(AtomicUsize::new(0));
    if options.checkpoint.is_some() || options.resume.is_some() {
        for number in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
    }
    let (job, journal) = match &options.resume {
        Some(path) => {
            resume(path, invocation).with_context(|| format!("cannot resume {}", path.display()))?
        }
        None => start(options, invocation)?,
    };
    drive(job, journal, &signal)
}

fn start(options: Options, invocation: &Invocation) -> Result<(Job, Journal)> {
    if let Some(path) = options.checkpoint.as_ref().filter(|path| path.exists()) {
        bail!("{0} exists; go on with `lebwohl run --resume {0}`, or remove it", path.display());
    }
    let system = options.lattice.build()?;
    let mut job = Job::new(options, invocation.words(), invocation.line(), system)?;
    check_destinations(&job.options.destinations(), job.options.lattice.input.as_deref())?;
    let mut journal = Journal::create(job.options.series_file(), job.options.output.is_none())?;
    job.begin(&mut journal)?;
    job.save(&mut journal)?;
    Ok((job, journal))
}

fn resume(path: &Path, invocation: &Invocation) -> Result<(Job, Journal)> {
    let checkpoint = Checkpoint::read(path)?;
    let mut words = checkpoint.words.clone();
    for (name, word) in invocation.given().filter(|&(name, _)| name != "resume") {
        ensure!(
            FREE_ON_RESUME.contains(&name) || checkpoint.words.iter().any(|held| held == word),
            "--{name} differs from the run's own; leave it out"
        );
        words.push(word.into());
    }
    let parse_run = |words: &[String]| match parse(words.iter().map(Into::into))? {
        (Command::Run(options), invocation) => Ok((*options, invocation)),
        _ => bail!("the checkpoint is not of a run"),
    };
    let (mut options, description) = (parse_run(&words)?.0, parse_run(&checkpoint.words)?.1.line());
    options.checkpoint = Some(path.into());

    let mut system = options.lattice.create(Config::from_checkpoint(&checkpoint.system)?)?;
    system.restore(&checkpoint.system)?;
    let mut job = Job::new(options, checkpoint.words, description, system)?;
    job.restore(checkpoint.done, &checkpoint.sums)?;
    check_destinations(&job.options.destinations(), None)?;
    let series = job.options.series_file().unwrap_or_default();
    let journal = Journal::reopen(&series, job.options.output.is_none(), checkpoint.mark)?;
    Ok((job, journal))
}

fn drive(mut job: Job, mut journal: Journal, signal: &AtomicUsize) -> Result<ExitCode> {
    let bar = progress_bar(job.length());
    if job.options.output.is_none() && std::io::stdout().is_terminal() {
        // The rows themselves show the progress, and would tear a bar.
        bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
    let (has_files, mut last_saved) = (!job.options.destinations().is_empty(), Instant::now());
    while job.position() < job.length() {
        let signal = signal.load(Ordering::Relaxed);
        if signal != 0 || last_saved.elapsed().as_secs_f64() >= job.options.checkpoint_every {
            job.save(&mut journal)?;
            last_saved = Instant::now();
        }
        if let Some(path) = job.options.checkpoint.as_ref().filter(|_| signal != 0) {
            bar.finish_and_clear();
            complain(&format!("stopped; go on with `lebwohl run --resume {}`", path.display()));
            return Ok(ExitCode::from(128 + signal as u8));
        }
        if journal.has_lost_its_reader() && !has_files {
            return Ok(ExitCode::SUCCESS);
        }
        job.advance(&mut journal)?;
        bar.set_position(job.position());
    }
    bar.finish_and_clear();
    job.save(&mut journal)?;
    job.finish(&mut journal).map(|()| ExitCode::SUCCESS)
}

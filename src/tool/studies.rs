//! `lebwohl run`, `scan` and `transition`.

use super::terminal::{Terminal, complain};
use super::{Misuse, flags};
use crate::job::{Job, Study, Work};
use crate::study::Named;
use anyhow::{Context, Result, bail};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::path::PathBuf;

const RUN_EXAMPLES: &str = "Examples:
  lebwohl run --temperature 0.9 --integrator conic --dt 0.05 > series.csv
  lebwohl run --size 24 --geometry droplet --temperature 0.3 --sampler metropolis --slice droplet.svg
  lebwohl run --size 16x16x11 --geometry hybrid -T 0.7 --sampler overrelax --profile film -o series.csv
  lebwohl run --size 64 --checkpoint job.ckpt --output series.csv
  lebwohl run --resume job.ckpt
  lebwohl run --size 16 --sampler overrelax --print-job > study.toml
  lebwohl run --job study.toml -T 0.8 -o series.csv";
const SCAN_EXAMPLES: &str = "Examples:
  lebwohl scan > scan.csv
  lebwohl scan --size 50x50x1 --from 0.4 --to 0.8 --sampler overrelax --plot plane.svg
  lebwohl scan --size 8x8x12 --geometry planar --through field -T 0.5 --from 0 --to 0.3
  lebwohl scan --replicas 8 --part 1/2 --checkpoint part-1
  lebwohl scan --replicas 8 --part 2/2 --checkpoint part-2
  lebwohl scan --merge part-1 part-2 -o scan.csv";
const TRANSITION_EXAMPLES: &str = "Examples:
  lebwohl transition --size 32 -o curves.csv
  lebwohl transition --size 16 --part 1/2 --checkpoint part-1
  lebwohl transition --size 16 --part 2/2 --checkpoint part-2
  lebwohl transition --merge part-1 part-2 -o curves.csv

--start auto is aligned here, or fitted in a cell.";

pub fn commands() -> [Command; 3] {
    [
        command(Study::Run, RUN_EXAMPLES)
            .about("Equilibrate, minimize the magnetization and run; writes a time series as CSV, then its averages"),
        command(Study::Scan, SCAN_EXAMPLES)
            .about("Energy, order, heat capacity and susceptibility over a range of temperatures or fields, as CSV and a plot"),
        command(Study::Transition, TRANSITION_EXAMPLES)
            .about("The transition temperature and latent heat, from the density of states; writes the curves as CSV and a plot"),
    ]
}

fn file_flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help(help)
        .help_heading(flags::FILES)
}

fn command(study: Study, examples: &'static str) -> Command {
    let print_job =
        Arg::new("print-job").long("print-job").action(ArgAction::SetTrue).help_heading(flags::FILES);
    let merge = file_flag("merge", "Join the checkpoints of all parts, with the options that they hold");
    flags::command(study.name(), Job::new(study).settings())
        .after_help(examples)
        .arg(file_flag("job", "Take the settings from this TOML file, whose keys are the long flags with underscores; other flags override it"))
        .arg(print_job.help("Print all settings as such a file, and run nothing"))
        .arg(file_flag("resume", "Go on from a checkpoint, with the options that it holds; a run takes a larger --steps"))
        .arg(merge.num_args(1..).action(ArgAction::Append).conflicts_with_all(["resume", "print-job"]))
}

pub fn execute(study: Study, matches: &ArgMatches) -> Result<u8> {
    let mut job = match matches.get_one::<PathBuf>("job") {
        Some(path) => Job::open(study, path)?,
        None => Job::new(study),
    };
    for (name, text) in flags::given(job.settings(), matches) {
        job.set(name, text).map_err(Misuse)?;
    }
    let resumed = matches.get_one::<PathBuf>("resume");
    let parts = matches.get_many::<PathBuf>("merge");
    if resumed.is_none() && parts.is_none() {
        job.check().map_err(Misuse)?;
    }
    let mut terminal = Terminal::default();

    if matches.get_flag("print-job") {
        if let Some(path) = resumed {
            job = job.in_checkpoint(path).with_context(|| format!("cannot read {}", path.display()))?;
        }
        return terminal.show(&job.to_toml()).map(|()| 0);
    }
    let checkpoint = resumed.cloned().or(job.checkpoint());
    let resume = |path: &PathBuf| format!("`lebwohl {} --resume {}`", study.name(), path.display());
    let work = match (resumed, parts) {
        (Some(path), _) => Work::resuming(job, path),
        (None, Some(parts)) => Work::merging(job, parts.cloned().collect()),
        (None, None) => Work::new(job),
    };
    let found = work.run_for(&mut terminal)?;
    let is_finished = found.is_some();
    if let Some(failure) = found.and_then(|found| found.failure) {
        bail!("{failure}; the job has finished, and all else is written");
    }
    let Some(signal) = terminal.signal().filter(|_| !is_finished) else { return Ok(0) };
    complain(&match checkpoint {
        Some(path) => format!("stopped; go on with the same command, or with {}", resume(&path)),
        None => "stopped; the rows so far are written, but only a job with --checkpoint can go on".into(),
    });
    Ok(128 + signal)
}

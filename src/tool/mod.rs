//! The command-line tool: flags, progress and messages. This layer needs the feature `cli`.

mod choices;
mod draw;
mod job;
mod lattice;
mod output;
mod paper;
mod pictures;
mod provenance;
mod run;
mod scan;
#[allow(unsafe_code)]
mod signals;
mod transition;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use provenance::Invocation;
use std::ffi::OsString;
use std::io::Write;

/// Spin dynamics and Monte Carlo for the Lebwohl-Lasher model of nematic liquid crystals.
///
/// Energies and temperatures are in the units of the coupling J, and times in those of 1/J.
#[derive(Parser)]
#[command(name = "lebwohl", version, args_override_self = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  lebwohl run --temperature 0.9 > series.csv
  lebwohl scan --size 16 --from 1.0 --to 1.2
  lebwohl paper";

#[derive(Subcommand)]
enum Command {
    /// Equilibrate, minimize the magnetization and run; writes a time series as CSV, then its averages
    #[command(allow_negative_numbers = true, after_help = run::EXAMPLES)]
    Run(Box<run::Options>),
    /// Energy, order, heat capacity and susceptibility over a range of temperatures or fields, as CSV and a plot
    #[command(allow_negative_numbers = true, after_help = scan::EXAMPLES)]
    Scan(Box<scan::Options>),
    /// The transition temperature and latent heat, from the density of states; writes the curves as CSV and a plot
    #[command(allow_negative_numbers = true, after_help = transition::EXAMPLES)]
    Transition(Box<transition::Options>),
    /// Slices, textures, defect lines and profiles of a saved state or a saved average, with no run
    #[command(allow_negative_numbers = true, after_help = draw::EXAMPLES)]
    Draw(Box<draw::Options>),
    /// The three figures of Allen's paper from fresh runs, and its claims beside the measured values
    #[command(after_help = paper::EXAMPLES)]
    Paper(paper::Options),
}

fn parse(words: impl IntoIterator<Item = OsString>) -> Result<(Command, Invocation), clap::Error> {
    let mut definition = Cli::command();
    let matches = definition.try_get_matches_from_mut(words)?;
    Ok((Cli::from_arg_matches(&matches)?.command, Invocation::new(&definition, &matches)))
}

fn execute(command: Command, invocation: Invocation) -> Result<u8> {
    signals::survive_size_limits()?;
    match command {
        Command::Run(options) => job::execute::<run::Job>(*options, invocation),
        Command::Scan(options) => job::execute::<scan::Job>(*options, invocation),
        Command::Transition(options) => transition::execute(*options, invocation),
        Command::Draw(options) => draw::execute(&options, &invocation).map(|()| 0),
        Command::Paper(options) => paper::execute(&options, &invocation).map(|()| 0),
    }
}

/// Says one line on standard error, which may be closed.
fn complain(message: &str) {
    let _ =
        writeln!(std::io::stderr(), "lebwohl: {}", message.split_whitespace().collect::<Vec<_>>().join(" "));
}

/// Runs a command line, whose first word is the name of the program, and returns the exit status.
/// It takes over the signals of the process for good.
pub fn main(words: Vec<OsString>) -> u8 {
    match parse(words) {
        Ok((command, invocation)) => execute(command, invocation).unwrap_or_else(|error| {
            complain(&format!("{error:#}"));
            1
        }),
        Err(error)
            if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            let text = error.to_string();
            let is_cause = |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more");
            complain(
                &text
                    .trim_start_matches("error: ")
                    .split("\n\n")
                    .take_while(is_cause)
                    .collect::<Vec<_>>()
                    .join("; "),
            );
            2
        }
    }
}

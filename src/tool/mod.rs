//! The command-line tool: flags, progress and messages. This layer needs the feature `cli`.

mod draw;
mod flags;
mod paper;
#[allow(unsafe_code)]
mod signals;
mod studies;
mod terminal;

use crate::study::{Named, Refusal};
use anyhow::Result;
use clap::error::ErrorKind;
use clap::{ArgMatches, Command};
use std::ffi::OsString;
use terminal::complain;

const ABOUT: &str = "Spin dynamics and Monte Carlo for the Lebwohl-Lasher model of nematic liquid crystals.";
const UNITS: &str =
    "Energies and temperatures are in the units of the coupling J, and times in those of 1/J.";
const EXAMPLES: &str = "Examples:
  lebwohl run --temperature 0.9 > series.csv
  lebwohl scan --size 16 --from 1.0 --to 1.2
  lebwohl paper";

/// The exit status of a command line that cannot be understood.
const MISUSE: u8 = 2;

/// A flag with a value that it cannot have.
#[derive(Debug)]
struct Misuse(Refusal);

impl core::fmt::Display for Misuse {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        self.0.fmt(out)
    }
}

impl core::error::Error for Misuse {}

fn definition() -> Command {
    Command::new("lebwohl")
        .version(crate::VERSION)
        .about(ABOUT.trim_end_matches('.'))
        .long_about(format!("{ABOUT}\n\n{UNITS}"))
        .after_help(EXAMPLES)
        .args_override_self(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(studies::commands())
        .subcommands([draw::command(), paper::command()])
}

fn execute(matches: &ArgMatches) -> Result<u8> {
    signals::survive_size_limits()?;
    match matches.subcommand() {
        Some(("draw", flags)) => draw::execute(flags).map(|()| 0),
        Some(("paper", flags)) => paper::execute(flags).map(|()| 0),
        Some((name, flags)) => studies::execute(Named::named("command", name)?, flags),
        None => Ok(MISUSE),
    }
}

/// Runs a command line, whose first word is the name of the program, and returns the exit status.
/// It takes over the signals of the process for good, but never ends it: see [`exit`].
pub fn main(words: Vec<OsString>) -> u8 {
    match definition().try_get_matches_from(words) {
        Ok(matches) => execute(&matches).unwrap_or_else(|error| {
            complain(&flags::worded(&format!("{error:#}")));
            if error.is::<Misuse>() { MISUSE } else { 1 }
        }),
        Err(error)
            if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            let _ = error.print();
            error.exit_code() as u8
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
            MISUSE
        }
    }
}

/// Ends the process with a status from [`main`]. After Ctrl-C it dies of that signal, so that a shell's loop stops too.
pub fn exit(status: u8) -> ! {
    let _ = std::io::Write::flush(&mut std::io::stdout());
    signals::pass_on_interrupt(status);
    std::process::exit(status.into())
}

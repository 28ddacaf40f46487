//! `lebwohl paper`: the files of the paper's three figures, and its claims beside the measured values.

use super::flags;
use super::terminal::{Terminal, progress_bar};
use crate::Config;
use crate::files::destinations::check_destinations;
use crate::files::disk::{cannot_write, write_text};
use crate::job::keys::lattice;
use crate::report::pictures::figure;
use crate::report::record;
use crate::study::Sheet;
use crate::study::paper::{FIGURES, Figure};
use crate::study::settings::{Group, Setting, Settings};
use anyhow::{Context, Result};
use clap::{ArgMatches, Command};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  lebwohl paper
  lebwohl paper --seed 2 --output figures";

const SEED: Setting<u64> = lattice::SEED.group(Group::Study);
const OUTPUT: Setting<PathBuf> = Setting::new("output", "The folder for figure1.svg, figure1.csv and so on")
    .default(|| "paper".into())
    .shown_as("FOLDER")
    .group(Group::Files);

fn settings() -> Settings {
    Settings::new(vec![&SEED, &OUTPUT])
}

pub fn command() -> Command {
    flags::command("paper", &settings())
        .about(
            "The three figures of Allen's paper from fresh runs, and its claims beside the measured values",
        )
        .after_help(EXAMPLES)
}

pub fn execute(matches: &ArgMatches) -> Result<()> {
    let settings = flags::filled(settings(), matches)?;
    let folder = settings.need(&OUTPUT)?;
    std::fs::create_dir_all(&folder).with_context(|| cannot_write(&folder))?;
    check_destinations(&[folder.join("figure1.csv")], None, &[])?;
    let description = flags::description("paper", &settings);
    let bar = progress_bar(FIGURES.len() as u64);
    let mut table = format!("# {description}\n{:<62}measured\n", "the paper");
    for (number, make) in (1..).zip(FIGURES) {
        let Figure { title, csv, panels, claims } = make(Config::default().seed(settings.need(&SEED)?))?;
        let rows = csv.lines().filter(|line| !line.starts_with('#')).count() - 1;
        let end = record::end(&Sheet::new(title), rows);
        write_text(&folder.join(format!("figure{number}.csv")), &format!("# {description}\n{csv}{end}"))?;
        write_text(&folder.join(format!("figure{number}.svg")), &figure(title, &description, &panels)?)?;
        table
            .extend(claims.iter().map(|(claim, measured)| format!("Fig. {number}: {claim:<54}{measured}\n")));
        bar.inc(1);
    }
    bar.finish_and_clear();
    Terminal::default().show(&table)
}

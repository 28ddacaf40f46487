//! `lebwohl paper`: the figures and claims of M. P. Allen, arXiv cond-mat/0509271, measured afresh on 8×8×8.

mod averages;
mod fluctuations;
mod precession;

use crate::files::disk::{cannot_write, check_destinations, write_text};
use crate::files::pictures::{Panel, figure};
use crate::tool::output::{Stdout, progress_bar};
use crate::tool::provenance::{FILES, Invocation};
use crate::{Config, System};
use anyhow::{Context, Result};
use clap::Args;
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl paper
  lebwohl paper --seed 2 --output figures";

#[derive(Args)]
pub struct Options {
    /// The source of all random numbers
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The folder for figure1.svg, figure1.csv and so on
    #[arg(long, short, value_name = "FOLDER", default_value = "paper", help_heading = FILES)]
    output: PathBuf,
}

struct Figure {
    title: &'static str,
    csv: String,
    panels: Vec<Panel<'static>>,
    /// What the paper says, and what was measured.
    claims: Vec<(&'static str, String)>,
}

/// Brings a system from an aligned start to equilibrium.
fn equilibrate(system: &mut System, temperature: f64) -> crate::Result<()> {
    system.align([0.0, 0.0, 1.0])?;
    system.metropolis(temperature, 3000).map(drop)
}

/// An equilibrium state whose energy is near the mean, so that dynamics from it has about that temperature.
fn typical_state(system: &mut System, temperature: f64) -> crate::Result<Vec<[f64; 3]>> {
    equilibrate(system, temperature)?;
    let mut states = Vec::new();
    for _ in 0..101 {
        system.metropolis(temperature, 100)?;
        states.push((system.observe()?.energy, system.spins()));
    }
    states.sort_by(|a, b| a.0.total_cmp(&b.0));
    system.set_spins(&states[states.len() / 2].1)?;
    system.minimize_magnetization()?;
    Ok(system.spins())
}

fn listed(values: &[f64], decimals: usize) -> String {
    values.iter().map(|value| format!("{value:.decimals$}")).collect::<Vec<_>>().join(", ")
}

pub fn execute(options: &Options, invocation: &Invocation) -> Result<()> {
    std::fs::create_dir_all(&options.output).with_context(|| cannot_write(&options.output))?;
    check_destinations(&[options.output.join("figure1.csv")], None, None)?;
    let (bar, description) = (progress_bar(3), invocation.line());
    let mut table = format!("# {description}\n{:<62}measured\n", "the paper");
    for (number, make) in (1..).zip([averages::figure, fluctuations::figure, precession::figure]) {
        let Figure { title, csv, panels, claims } = make(Config::default().seed(options.seed))?;
        write_text(&options.output.join(format!("figure{number}.csv")), &format!("# {description}\n{csv}"))?;
        write_text(
            &options.output.join(format!("figure{number}.svg")),
            &figure(title, &description, &panels)?,
        )?;
        table
            .extend(claims.iter().map(|(claim, measured)| format!("Fig. {number}: {claim:<54}{measured}\n")));
        bar.inc(1);
    }
    bar.finish_and_clear();
    Stdout::default().print(table)
}

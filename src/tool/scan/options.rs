//! The options of `lebwohl scan`.

use crate::study::{Named, Sampler};
use crate::tool::choices::{TimeStep, one_of, parse_time_step};
use crate::tool::job::Saving;
use crate::tool::lattice::LatticeOptions;
use crate::tool::provenance::FILES;
use clap::{Args, value_parser};
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl scan > scan.csv
  lebwohl scan --size 50x50x1 --from 0.4 --to 0.8 --sampler overrelax --plot plane.svg
  lebwohl scan --size 8x8x12 --geometry planar --through field -T 0.5 --from 0 --to 0.3";

#[derive(Args)]
pub struct Options {
    /// What --from and --to are: temperatures, or strengths of a field along --field-direction [default: temperature]
    #[arg(long, value_name = "QUANTITY", value_parser = one_of(&[("temperature", false), ("field", true)]))]
    pub through: Option<bool>,
    /// The temperature of a scan through a field
    #[arg(long, short = 'T')]
    pub temperature: Option<f64>,
    /// The first point; each later one starts from the state before it, or afresh if the start is fitted
    #[arg(long, default_value_t = 1.5)]
    pub from: f64,
    /// The last point
    #[arg(long, default_value_t = 0.5)]
    pub to: f64,
    /// The number of points
    #[arg(long, default_value_t = 21, value_parser = value_parser!(u32).range(1..))]
    pub points: u32,
    /// Steps to discard at each point
    #[arg(long, value_name = "STEPS", default_value_t = 5000)]
    pub equilibrate: u64,
    /// Steps to average over at each point
    #[arg(long, visible_alias = "sweeps", default_value_t = 50_000)]
    pub steps: u64,
    /// Steps between measurements
    #[arg(long, value_name = "STEPS", default_value_t = 5, value_parser = value_parser!(u64).range(1..))]
    pub every: u64,
    /// What a step is; dynamics holds no temperature, and is refused
    #[arg(long, default_value = "metropolis", value_parser = one_of(Sampler::NAMES))]
    pub sampler: Sampler,
    /// The time step of brownian and langevin; auto is 0.01, or as much less as they need
    #[arg(long, default_value = "auto", value_parser = parse_time_step)]
    pub dt: TimeStep,
    /// The damping of langevin
    #[arg(long, default_value_t = 0.2)]
    pub damping: f64,
    /// Measure the Frank constants of a bulk nematic too, from its fluctuations
    #[arg(long)]
    pub frank: bool,
    /// Write the plot here, as SVG
    #[arg(long, value_name = "FILE", default_value = "scan.svg", help_heading = FILES)]
    pub plot: PathBuf,
    #[command(flatten)]
    pub saving: Saving,
    #[command(flatten)]
    pub lattice: LatticeOptions,
}

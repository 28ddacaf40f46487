//! The options of `lebwohl run`.

use crate::choices::{SAMPLERS, TimeStep, one_of, parse_time_step, parse_triple};
use crate::job::Saving;
use crate::lattice::LatticeOptions;
use crate::output::with_suffix;
use crate::provenance::FILES;
use crate::slice::{Plane, parse_plane};
use clap::{Args, value_parser};
use lebwohl::study::Sampler;
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl run --temperature 0.9 --integrator conic --dt 0.05 > series.csv
  lebwohl run --size 24 --geometry droplet --temperature 0.3 --sampler metropolis --slice droplet.svg
  lebwohl run --size 64 --checkpoint job.ckpt --output series.csv
  lebwohl run --resume job.ckpt";

#[derive(Args)]
pub struct Options {
    /// The temperature of the equilibration, and of a sampler that has one
    #[arg(long, short = 'T', default_value_t = 1.0)]
    pub temperature: f64,
    /// Metropolis sweeps before the run [default: 5000, or 0 with --input]
    #[arg(long, value_name = "SWEEPS")]
    equilibrate: Option<u64>,
    /// What a step is; overrelax is a Metropolis sweep and an over-relaxation sweep
    #[arg(long, default_value = "dynamics", value_parser = one_of(SAMPLERS))]
    pub sampler: Sampler,
    /// The length of the run
    #[arg(long, default_value_t = 20_000)]
    pub steps: u64,
    /// The time step; auto is 0.01, or as much less as the coupling, walls, field and damping need
    #[arg(long, default_value = "auto", value_parser = parse_time_step)]
    pub dt: TimeStep,
    /// The damping of langevin
    #[arg(long, default_value_t = 0.2)]
    pub damping: f64,
    /// Steps between rows of the time series
    #[arg(long, value_name = "STEPS", default_value_t = 10, value_parser = value_parser!(u64).range(1..))]
    pub every: u64,
    /// Flip no spins before dynamics or langevin, and let the director precess
    #[arg(long)]
    pub keep_magnetization: bool,
    /// The longest lag of --correlations, in rows of the time series
    #[arg(long, default_value_t = 100, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub lags: u32,
    /// The director mode of --correlations, as whole waves along x, y and z
    #[arg(long, value_name = "X,Y,Z", default_value = "1,0,0", value_parser = parse_triple::<i32>, allow_hyphen_values = true)]
    pub mode: [i32; 3],
    /// The plane of --slice: x, y or z for the middle one, or such as y=3 [default: y, or an axis of length 1]
    #[arg(long, value_name = "PLANE", value_parser = parse_plane)]
    pub slice_plane: Option<Plane>,
    /// Write C1(t), C2(t) and a director mode's correlation to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    correlations: Option<PathBuf>,
    /// Write the last spins: as .csv, .npy or .dump by the ending, and else as a text table; add .gz for gzip
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub save_spins: Option<PathBuf>,
    /// Write a picture of one plane of the last state, as SVG
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub slice: Option<PathBuf>,
    /// Write the last state for ParaView; end the name in .vtk
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub vtk: Option<PathBuf>,
    #[command(flatten)]
    pub saving: Saving,
    #[command(flatten)]
    pub lattice: LatticeOptions,
}

impl Options {
    pub fn equilibration_sweeps(&self) -> u64 {
        self.equilibrate.unwrap_or(if self.lattice.input.is_some() { 0 } else { 5000 })
    }

    /// The table and the plot.
    pub fn correlation_files(&self) -> Option<[PathBuf; 2]> {
        let name = self.correlations.as_ref()?;
        let has_suffix = name.extension().is_some_and(|suffix| suffix == "csv" || suffix == "svg");
        Some(["csv", "svg"].map(|suffix| {
            if has_suffix { name.with_extension(suffix) } else { with_suffix(name, &format!(".{suffix}")) }
        }))
    }

    pub fn destinations(&self) -> Vec<PathBuf> {
        let named = [&self.save_spins, &self.slice, &self.vtk].map(Option::clone);
        named.into_iter().flatten().chain(self.correlation_files().into_iter().flatten()).collect()
    }
}

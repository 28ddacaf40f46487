//! The options of `lebwohl run`.

use crate::study::{Named, Sampler};
use crate::tool::choices::{TimeStep, one_of, parse_time_step, parse_triple};
use crate::tool::job::Saving;
use crate::tool::lattice::LatticeOptions;
use crate::tool::output::table_and_plot;
use crate::tool::pictures::Pictures;
use crate::tool::provenance::FILES;
use clap::{Args, value_parser};
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl run --temperature 0.9 --integrator conic --dt 0.05 > series.csv
  lebwohl run --size 24 --geometry droplet --temperature 0.3 --sampler metropolis --slice droplet.svg
  lebwohl run --size 16x16x11 --geometry hybrid -T 0.7 --sampler overrelax --profile film -o series.csv
  lebwohl run --size 64 --checkpoint job.ckpt --output series.csv
  lebwohl run --resume job.ckpt";

#[derive(Args)]
pub struct Options {
    /// The temperature of the equilibration, and of a sampler that has one
    #[arg(long, short = 'T', default_value_t = 1.0)]
    pub temperature: f64,
    /// The energy per spin at which to equilibrate and run dynamics, in place of a temperature
    #[arg(long)]
    pub energy: Option<f64>,
    /// Metropolis sweeps before the run [default: 5000, or 0 with --input]
    #[arg(long, value_name = "SWEEPS")]
    equilibrate: Option<u64>,
    /// What a step is; overrelax gives each spin a half turn and a Metropolis trial
    #[arg(long, default_value = "dynamics", value_parser = one_of(Sampler::NAMES))]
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
    /// The longest lag of --correlations in rows of the time series, and the frequencies of --spectrum
    #[arg(long, default_value_t = 100, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub lags: u32,
    /// The director mode of --correlations and --spectrum, as whole waves along x, y and z
    #[arg(long, value_name = "X,Y,Z", default_value = "1,0,0", value_parser = parse_triple::<i32>, allow_hyphen_values = true)]
    pub mode: [i32; 3],
    /// Measure the Frank constants of a bulk nematic, from its fluctuations
    #[arg(long)]
    pub frank: bool,
    /// Steps between --frames [default: 1000]
    #[arg(long, value_name = "STEPS", value_parser = value_parser!(u64).range(1..), requires = "frames")]
    pub frame_every: Option<u64>,
    #[command(flatten)]
    pub pictures: Pictures,
    /// Write the time-averaged order tensors as VTK, for ParaView and `lebwohl draw`; pictures then show those
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub average: Option<PathBuf>,
    /// Write S(q, omega) for the multiples of --mode to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub spectrum: Option<PathBuf>,
    /// Write the defect density against time, and its exponent, to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub coarsening: Option<PathBuf>,
    /// Write frames: for NAME.vtk, numbered files and NAME.vtk.series, which ParaView plays; for NAME.dump, a dump for OVITO
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub frames: Option<PathBuf>,
    /// Write C1(t), C2(t) and a director mode's correlation to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub correlations: Option<PathBuf>,
    /// Write the last spins: as .csv, .npy or .dump by the ending, and else as a text table; add .gz for gzip
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub save_spins: Option<PathBuf>,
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

    /// All but the frames.
    pub fn destinations(&self) -> Vec<PathBuf> {
        let named = [&self.save_spins, &self.vtk, &self.average].into_iter().flatten().cloned();
        let pairs = [&self.correlations, &self.spectrum, &self.coarsening].into_iter().flatten();
        named.chain(pairs.flat_map(|name| table_and_plot(name))).chain(self.pictures.destinations()).collect()
    }
}

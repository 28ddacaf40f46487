//! The options of `lebwohl transition`.

use crate::study::Schedule;
use crate::tool::job::Saving;
use crate::tool::lattice::LatticeOptions;
use crate::tool::provenance::FILES;
use clap::Args;
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl transition --size 32 -o curves.csv
  lebwohl transition --size 16 --part 1/2 --checkpoint part-1
  lebwohl transition --size 16 --part 2/2 --checkpoint part-2
  lebwohl transition --merge part-1 part-2 -o curves.csv

--start auto is aligned here, or fitted in a cell. --threads is the number of energies that run side by side, and
is that of the cores unless it is given.";

#[derive(Args)]
pub struct Options {
    /// The number of energies
    #[arg(long, default_value_t = Schedule::default().shells)]
    pub shells: usize,
    /// The mean number of over-relaxation sweeps that are measured at an energy
    #[arg(long, default_value_t = Schedule::default().sweeps)]
    pub sweeps: u64,
    /// Sweeps to discard at each energy [default: a tenth of --sweeps]
    #[arg(long, value_name = "SWEEPS")]
    pub equilibrate: Option<u64>,
    /// The lowest energy per spin [default: the range is found by two short surveys]
    #[arg(long, value_name = "ENERGY", requires = "to")]
    pub from: Option<f64>,
    /// The highest
    #[arg(long, value_name = "ENERGY", requires = "from")]
    pub to: Option<f64>,
    /// Run only part I of N, counted from 1, and leave it in --checkpoint
    #[arg(long, value_name = "I/N", value_parser = parse_part, requires = "checkpoint", help_heading = FILES)]
    pub part: Option<[usize; 2]>,
    /// Join the checkpoints of all parts, with the options that they hold
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = FILES)]
    pub merge: Vec<PathBuf>,
    /// Write each energy's temperature and order to NAME-shells.csv, and ln Omega and the distribution to NAME-states.csv
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub tables: Option<PathBuf>,
    /// Write the plot here, as SVG
    #[arg(long, value_name = "FILE", default_value = "transition.svg", help_heading = FILES)]
    pub plot: PathBuf,
    #[command(flatten)]
    pub saving: Saving,
    #[command(flatten)]
    pub lattice: LatticeOptions,
}

fn parse_part(text: &str) -> Result<[usize; 2], &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(part, parts)| Some([part.parse::<usize>().ok()?.checked_sub(1)?, parts.parse().ok()?]));
    numbers.ok_or("give a part and their number, such as 1/8")
}

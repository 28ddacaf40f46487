//! The options that describe a system, and the system that they make.

use crate::geometry::Geometry;
use crate::table;
use anyhow::{Context, Result, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lebwohl::{Backend, Config, Integrator, Model, Order, Precision, SiteKind, System};
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Args)]
#[command(next_help_heading = "Lattice")]
pub struct LatticeOptions {
    /// N for a cube, or NXxNYxNZ; each side is even, or 1 [default: 8, or that of --input]
    #[arg(long, value_parser = parse_size)]
    pub size: Option<[usize; 3]>,
    /// The coupling J
    #[arg(long, default_value_t = 1.0)]
    coupling: f64,
    /// The source of all random numbers
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The energy of a bond: -J P2(s.k), or -J s.k
    #[arg(long, default_value = "lebwohl-lasher", value_parser = one_of(MODELS))]
    model: Model,
    /// The first spins: at random, or all along z
    #[arg(long = "start", value_name = "START", default_value = "random", value_parser = one_of(STARTS), action = clap::ArgAction::Set)]
    starts_aligned: bool,
    /// Take the first spins from a text table, such as --save-spins writes
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Walls of pinned spins
    #[arg(long, value_enum, default_value_t = Geometry::Bulk)]
    geometry: Geometry,
    /// The strength of bonds to the walls; a negative one holds spins across the wall's own
    #[arg(long, default_value_t = 1.0)]
    anchoring: f64,
    /// The angle between the walls of a twisted cell
    #[arg(long, value_name = "DEGREES", default_value_t = 90.0)]
    twist: f64,
    /// The strength h of a uniform field, which adds -h P2(s.n) to each spin's energy
    #[arg(long, default_value_t = 0.0)]
    field: f64,
    /// The field's direction n
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = parse_triple::<f64>, allow_hyphen_values = true)]
    field_direction: [f64; 3],
    /// How a step moves a spin; conic conserves energy exactly, and the default is 32123
    #[arg(long, default_value = "default", value_parser = one_of(INTEGRATORS), help_heading = "Kernel")]
    integrator: Integrator,
    /// The order of a step
    #[arg(long, default_value = "2", value_parser = one_of(ORDERS), help_heading = "Kernel")]
    order: Order,
    /// The precision of the spins
    #[arg(long, default_value = "f32", value_parser = one_of(PRECISIONS), help_heading = "Kernel")]
    precision: Precision,
    /// The instructions to use
    #[arg(long, default_value = "auto", value_parser = one_of(BACKENDS), help_heading = "Kernel")]
    backend: Backend,
    /// The threads to use, which change no result
    #[arg(long, default_value_t = 1, help_heading = "Kernel")]
    threads: usize,
}

type Choices<T> = &'static [(&'static str, T)];

const MODELS: Choices<Model> = &[("lebwohl-lasher", Model::LebwohlLasher), ("heisenberg", Model::Heisenberg)];
const STARTS: Choices<bool> = &[("random", false), ("aligned", true)];
const INTEGRATORS: Choices<Integrator> = &[
    ("default", Integrator::Default),
    ("32123", Integrator::Axes32123),
    ("12321", Integrator::Axes12321),
    ("conic", Integrator::Conic),
    ("iterative", Integrator::Iterative),
];
const ORDERS: Choices<Order> = &[("2", Order::Second), ("4", Order::Fourth)];
const PRECISIONS: Choices<Precision> = &[("f32", Precision::F32), ("f64", Precision::F64)];
const BACKENDS: Choices<Backend> = &[
    ("auto", Backend::Auto),
    ("portable", Backend::Portable),
    ("avx2", Backend::Avx2),
    ("avx512", Backend::Avx512),
];

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("no such choice")
    })
}

pub fn parse_triple<T: FromStr>(text: &str) -> Result<[T; 3], &'static str> {
    let numbers: Option<Vec<T>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("give three numbers with commas between them")
}

fn parse_size(text: &str) -> Result<[usize; 3], &'static str> {
    text.parse()
        .map(|side| [side; 3])
        .or_else(|_| parse_triple(&text.replace(['x', 'X'], ",")))
        .map_err(|_| "give N or NXxNYxNZ, such as 16 or 50x50x1")
}

pub fn size_name([nx, ny, nz]: [usize; 3]) -> String {
    format!("{nx}x{ny}x{nz}")
}

/// The site with this place in the library's arrays.
pub fn position([nx, ny, _]: [usize; 3], place: usize) -> [usize; 3] {
    [place % nx, place / nx % ny, place / (nx * ny)]
}

impl LatticeOptions {
    pub fn build(&self) -> Result<System<'static>> {
        ensure!(self.twist.is_finite(), "--twist is not finite; give an angle in degrees");
        let table = self
            .input
            .as_ref()
            .map(|path| table::read(path, self.size).with_context(|| path.display().to_string()))
            .transpose()?;
        let size = table.as_ref().map(|table| table.size).or(self.size).unwrap_or(Config::default().size);
        let config = Config::new(size)
            .coupling(self.coupling)
            .seed(self.seed)
            .model(self.model)
            .confined(self.geometry != Geometry::Bulk);
        let mut system =
            self.create(config.precision(self.precision).integrator(self.integrator).order(self.order))?;
        if let Some(table) = table {
            system.set_spins(&table.spins)?;
        } else if self.starts_aligned {
            system.align([0.0, 0.0, 1.0])?;
        }
        if self.geometry != Geometry::Bulk {
            let mut spins = system.spins();
            for (place, spin) in spins.iter_mut().enumerate() {
                *spin = self.wall_at(size, place).unwrap_or(*spin);
            }
            system.set_spins(&spins)?;
            system
                .set_sites(&self.kinds(size).collect::<Vec<_>>())
                .with_context(|| format!("walls on {}", size_name(size)))?;
        }
        system.set_field(self.field_direction, self.field)?;
        Ok(system)
    }

    /// A system of `config`, with the back end and threads of these options.
    pub fn create(&self, config: Config) -> Result<System<'static>> {
        Ok(System::new(&config.backend(self.backend).threads(self.threads))?)
    }

    pub fn kinds(&self, size: [usize; 3]) -> impl Iterator<Item = SiteKind> {
        (0..size.iter().product()).map(move |place| {
            self.wall_at(size, place).map_or(SiteKind::Free, |_| SiteKind::Pinned(self.anchoring))
        })
    }

    fn wall_at(&self, size: [usize; 3], place: usize) -> Option<[f64; 3]> {
        self.geometry.wall_at(size, position(size, place), self.twist.to_radians())
    }
}

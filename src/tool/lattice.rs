//! The options that describe a system, and the system that they make.

use crate::files::State;
use crate::study::{Cell, Geometry, Named, Start, replica_seed, seed_for_state};
use crate::tool::choices::{one_of, parse_size, parse_triple};
use crate::tool::complain;
use crate::tool::provenance::Invocation;
use crate::{Backend, Config, Integrator, Model, Order, Precision, System};
use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use std::mem::discriminant;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Lattice")]
pub struct LatticeOptions {
    /// N for a cube, or NXxNYxNZ; each side is even or 1, or odd between walls [default: 8, or that of --input]
    #[arg(long, value_parser = parse_size)]
    pub size: Option<[usize; 3]>,
    /// The coupling J
    #[arg(long, default_value_t = 1.0)]
    coupling: f64,
    /// The source of all random numbers
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The energy of a bond: -J P2(s.k), or -J s.k
    #[arg(long, default_value = "lebwohl-lasher", value_parser = one_of(Model::NAMES))]
    model: Model,
    /// Add -J p4 P4(s.k) to each bond, which sharpens the transition [default: 0]
    #[arg(long)]
    p4: Option<f64>,
    /// The strength of the chiral term; a positive one gives a right-handed helix [default: 0]
    #[arg(long)]
    chirality: Option<f64>,
    /// The sites in a whole turn of the cold helix, in place of --chirality; negative for a left-handed one
    #[arg(long, value_name = "SITES", conflicts_with = "chirality")]
    pitch: Option<f64>,
    /// The ratio of the splay, twist and bend constants, such as 1.48,1,2.28 for E7 [default: 1,1,1]
    #[arg(long, value_name = "K1,K2,K3", value_parser = parse_triple::<f64>, allow_hyphen_values = true)]
    elastic: Option<[f64; 3]>,
    /// The first spins: at random, all along z, or fitted to the walls; auto is fitted in a cell, and else random
    #[arg(long, default_value = "auto", value_parser = one_of(Start::NAMES))]
    start: Start,
    /// Take the first spins and walls from a table, LAMMPS dump, .npy, VTK file or checkpoint, or from gzip of one; - is standard input
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Walls of pinned spins. Both z faces: along z (film), along x (planar), along x and turned from it (twisted), or
    /// along z and x (hybrid). Around a sphere: radial (droplet), bipolar or toroidal. Radial: around a cylinder along z
    /// (pore), or on a sphere in the bulk (colloid)
    #[arg(long, default_value = "bulk", value_parser = one_of(Geometry::NAMES))]
    geometry: Geometry,
    /// The strength of bonds to the walls; a negative one holds spins across the wall's own
    #[arg(long, default_value_t = 1.0)]
    anchoring: f64,
    /// The angle through which a twisted cell turns
    #[arg(long, value_name = "DEGREES", default_value_t = 90.0)]
    twist: f64,
    /// The radius of a colloid [default: a sixth of the shortest side]
    #[arg(long, value_name = "SITES")]
    radius: Option<f64>,
    /// The strength h of a uniform field, which adds -h P2(s.n) to each spin's energy
    #[arg(long, default_value_t = 0.0)]
    pub field: f64,
    /// The field's direction n
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = parse_triple::<f64>, allow_hyphen_values = true)]
    pub field_direction: [f64; 3],
    /// How a step moves a spin; conic conserves energy exactly, and the default is 32123, or iterative with --p4 or K1 other than K3
    #[arg(long, default_value = "default", value_parser = one_of(Integrator::NAMES), help_heading = "Kernel")]
    integrator: Integrator,
    /// The order of a step
    #[arg(long, default_value = "2", value_parser = one_of(Order::NAMES), help_heading = "Kernel")]
    order: Order,
    /// The precision of the spins
    #[arg(long, default_value = "f32", value_parser = one_of(Precision::NAMES), help_heading = "Kernel")]
    precision: Precision,
    /// The instructions to use
    #[arg(long, default_value = "auto", value_parser = one_of(Backend::NAMES), help_heading = "Kernel")]
    backend: Backend,
    /// The threads to use, which change no result
    #[arg(long, default_value_t = 1, help_heading = "Kernel")]
    pub threads: usize,
    /// Independent runs, side by side on all cores; errors then come from their scatter
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u16).range(1..), help_heading = "Kernel")]
    pub replicas: u16,
}

impl LatticeOptions {
    /// One system for each replica. `invocation` learns what start was chosen.
    pub fn build(&mut self, invocation: &mut Invocation) -> Result<Vec<System<'static>>> {
        if self.start == Start::Auto {
            self.start = if self.input.is_some() {
                Start::Random
            } else {
                self.start.settled(self.geometry, self.coupling)
            };
            invocation.settle("start", self.start.name());
        }
        let table = self.read_input()?;
        let cell = self.cell(table.as_ref().map_or(Config::default().size, |table| table.size));
        ensure!(
            self.radius.is_none() || self.geometry == Geometry::Colloid,
            "--radius is that of a colloid; give --geometry colloid"
        );
        cell.check()?;
        let config = cell
            .configure(Config::default().confined(table.as_ref().is_some_and(|table| table.kinds.is_some())))
            .coupling(self.coupling)
            .model(self.model);
        let config = config.precision(self.precision).integrator(self.integrator).order(self.order);
        let config =
            self.pitch.map_or(config.chirality(self.chirality.unwrap_or(0.0)), |sites| config.pitch(sites));
        let config = config.p4(self.p4.unwrap_or(0.0)).elastic(self.elastic.unwrap_or(config.elastic));
        let build = |index| {
            let seed = replica_seed(self.seed, index);
            let mut system = self.create(config.seed(seed))?;
            if let Some(table) = &table {
                table.apply(&mut system)?;
                system.reseed(seed_for_state(seed, &table.spins))?;
            }
            cell.prepare(&mut system, if table.is_some() { Start::Random } else { self.start })?;
            system.set_field(self.field_direction, self.field)?;
            Ok(system)
        };
        (0..self.replicas.into()).map(build).collect()
    }

    /// The defaults of `transition`: an ordered start, and all cores.
    pub fn prefer_order(&mut self, invocation: &mut Invocation) {
        if self.start == Start::Auto
            && self.geometry == Geometry::Bulk
            && self.coupling > 0.0
            && self.input.is_none()
        {
            self.start = Start::Aligned;
            invocation.settle("start", "aligned");
        }
        if invocation.given().all(|(name, _)| name != "threads") {
            self.threads = std::thread::available_parallelism().map_or(1, usize::from).min(1024);
            invocation.settle("threads", self.threads);
        }
    }

    /// The state of `--input`, without its walls if `--geometry` gives others.
    fn read_input(&self) -> Result<Option<State>> {
        let Some(path) = &self.input else { return Ok(None) };
        let size = self.size.map(|size| self.cell(size).lattice_size());
        let mut state = State::open(path, size).with_context(|| path.display().to_string())?;
        if self.geometry == Geometry::Bulk {
            ensure!(
                state.kinds.is_none() || self.anchoring == 1.0,
                "{} has walls with their own anchoring; to change it, give --geometry too",
                path.display()
            );
        } else if state.kinds.take().is_some_and(|own| {
            !own.iter().map(discriminant).eq(self.cell(state.size).kinds().iter().map(discriminant))
        }) {
            state.notes.push("its own walls give way to those of --geometry".into());
        }
        state.notes.iter().for_each(|note| complain(&format!("note: {}: {note}", path.display())));
        Ok(Some(state))
    }

    pub fn starts_fitted(&self) -> bool {
        self.start == Start::Fitted && self.input.is_none()
    }

    /// A system of `config`, with the back end and threads of these options.
    pub fn create(&self, config: Config) -> Result<System<'static>> {
        Ok(System::new(&config.backend(self.backend).threads(self.threads))?)
    }

    /// The cell of `--size`, or else of `otherwise`.
    pub fn cell(&self, otherwise: [usize; 3]) -> Cell {
        let mut cell = Cell::new(self.geometry, self.size.unwrap_or(otherwise));
        (cell.anchoring, cell.twist, cell.radius) =
            (self.anchoring, self.twist, self.radius.unwrap_or(cell.radius));
        cell
    }
}

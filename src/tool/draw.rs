//! `lebwohl draw`: pictures of a saved state or a saved average.

use crate::files::disk::check_destinations;
use crate::files::{State, sheets};
use crate::study::{Optics, OrderField};
use crate::tool::choices::{AXIS_NAMES, Light, one_of, parse_light, parse_size};
use crate::tool::complain;
use crate::tool::output::{Stdout, write_sheet};
use crate::tool::pictures::Pictures;
use crate::tool::provenance::Invocation;
use crate::{Config, System};
use anyhow::{Context, Result, ensure};
use clap::Args;
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl run --size 24 --geometry bipolar -T 0.4 --sampler overrelax --average mean.vtk -o series.csv
  lebwohl draw --input mean.vtk --slice slice.svg --defects lines
  lebwohl draw --input mean.vtk --texture texture.svg --axis y --wavelength 550 --polarizer 30";

const MICROSCOPE: &str = "The microscope of --texture";

#[derive(Args)]
pub struct Options {
    /// What `run --average` wrote, or any state that `run --input` reads; - is standard input
    #[arg(long, value_name = "FILE")]
    input: PathBuf,
    /// N or NXxNYxNZ, for a file that does not say
    #[arg(long, value_parser = parse_size)]
    size: Option<[usize; 3]>,
    #[command(flatten)]
    pictures: Pictures,
    /// The axis along which the light runs
    #[arg(long, default_value = "z", value_parser = one_of(AXIS_NAMES), help_heading = MICROSCOPE)]
    axis: usize,
    /// In nm, or white
    #[arg(long, default_value = "white", value_parser = parse_light, help_heading = MICROSCOPE)]
    wavelength: Light,
    /// Its angle, anticlockwise from the picture's first axis
    #[arg(long, value_name = "DEGREES", default_value_t = Optics::default().polarizer, help_heading = MICROSCOPE)]
    polarizer: f64,
    /// Its angle [default: crossed with the polarizer]
    #[arg(long, value_name = "DEGREES", help_heading = MICROSCOPE)]
    analyzer: Option<f64>,
    /// The distance between sites
    #[arg(long, value_name = "NM", default_value_t = Optics::default().spacing, help_heading = MICROSCOPE)]
    spacing: f64,
    /// The ordinary refractive index
    #[arg(long, value_name = "INDEX", default_value_t = Optics::default().ordinary, help_heading = MICROSCOPE)]
    ordinary: f64,
    /// The extraordinary one
    #[arg(long, value_name = "INDEX", default_value_t = Optics::default().extraordinary, help_heading = MICROSCOPE)]
    extraordinary: f64,
}

pub fn execute(options: &Options, invocation: &Invocation) -> Result<()> {
    let (Options { input, pictures, .. }, description, mut optics) =
        (options, invocation.line(), Optics::default());
    (optics.ordinary, optics.extraordinary, optics.spacing) =
        (options.ordinary, options.extraordinary, options.spacing);
    (optics.axis, optics.polarizer) = (options.axis, options.polarizer);
    optics.analyzer = options.analyzer.unwrap_or(options.polarizer + 90.0);
    optics.check()?;
    ensure!(
        !pictures.destinations().is_empty(),
        "nothing to draw; give --slice, --texture, --defects, --profile or --structure"
    );
    check_destinations(&pictures.destinations(), None, Some(input))?;
    let state = State::open(input, options.size).with_context(|| input.display().to_string())?;
    state.notes.iter().for_each(|note| complain(&format!("note: {}: {note}", input.display())));
    pictures.check(state.size)?;

    let mut system = System::new(&Config::new(state.size).confined(true))?;
    state.apply(&mut system)?;
    let field = |of_state: fn(&System) -> crate::Result<OrderField>| {
        state.average.clone().map_or_else(|| of_state(&system), Ok)
    };
    let mut found = pictures.draw(&field(OrderField::local)?, optics, options.wavelength.0, &description)?;
    let tensors = field(|system| Ok(OrderField::of_spins(system)))?;
    if let Some(name) = &pictures.profile {
        found += &write_sheet(&sheets::profile_of(&tensors, pictures.layers)?, name, &description)?;
    }
    if let Some(name) = &pictures.structure {
        found += &write_sheet(&sheets::structure_of(&tensors)?, name, &description)?;
    }
    Stdout::default().print(found)
}

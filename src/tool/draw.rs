//! `lebwohl draw`: pictures of a saved state or a saved average.

use super::flags;
use super::terminal::Terminal;
use crate::files::Sides;
use crate::files::destinations::check_destinations;
use crate::job::keys::{self, lattice};
use crate::job::origin::input;
use crate::job::writing::lock::refuse_checkpoints;
use crate::job::writing::output::{Output, table_and_plot};
use crate::job::writing::pictures;
use crate::job::{Front, Listed};
use crate::study::probes::profile::{LAYERS, PROFILE};
use crate::study::probes::structure::STRUCTURE;
use crate::study::settings::Group::{self, Microscope};
use crate::study::settings::{Key, Kind, Setting, Settings, Size, Value};
use crate::study::vector::AXES;
use crate::study::{Named, Optics, OrderField};
use crate::{Config, Particle, System, report};
use anyhow::{Result, ensure};
use clap::{ArgMatches, Command};
use std::ffi::OsStr;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  lebwohl run --size 24 --geometry bipolar -T 0.4 --sampler overrelax --average mean.vtk -o series.csv
  lebwohl draw --input mean.vtk --slice slice.svg --defects lines
  lebwohl draw --input mean.vtk --texture texture.svg --axis y --wavelength 550 --polarizer 30";

const INPUT: Setting<PathBuf> =
    Setting::new("input", "What a run's `average` wrote, or any state that a run reads; - is standard input")
        .shown_as("FILE");
const INPUT_SHA256: Setting<lattice::Digest> = lattice::INPUT_SHA256.group(Group::Study);
const SIZE: Setting<Size> = Setting::new("size", "N or NXxNYxNZ, for a file that does not say");
const COMPONENTS: Setting<u64> = lattice::COMPONENTS.group(Group::Study);
const PARTICLES: Setting<Listed<Particle>> =
    Setting::new("particles", "Those of the run that saved a state, as it had them").shown_as("TOML");
const PARTICLE_EDGE: Setting<f64> = lattice::PARTICLE_EDGE.group(Group::Study);
const ARROWS: Setting<bool> =
    Setting::switch("arrows", "Draw the spins of a polar state as arrows, in place of its directors")
        .only("with `slice`", |settings| settings.asks_for("slice"));
const AXIS: Setting<Along> = Setting::new("axis", "The axis along which the light runs")
    .default(|| Along(Optics::default().axis))
    .group(Microscope)
    .only("with `texture`", has_texture);
const WAVELENGTH: Setting<Light> = Setting::new("wavelength", "In nm, or white")
    .default(|| Light(None))
    .group(Microscope)
    .only("with `texture`", has_texture);
const POLARIZER: Setting<f64> =
    Setting::new("polarizer", "Its angle, anticlockwise from the picture's first axis")
        .default(|| Optics::default().polarizer)
        .shown_as("DEGREES")
        .group(Microscope)
        .only("with `texture`", has_texture);
const ANALYZER: Setting<f64> = Setting::new("analyzer", "Its angle [default: crossed with the polarizer]")
    .shown_as("DEGREES")
    .group(Microscope)
    .only("with `texture`", has_texture);
const SPACING: Setting<f64> = Setting::new("spacing", "The distance between sites")
    .default(|| Optics::default().spacing)
    .shown_as("NM")
    .group(Microscope)
    .only("with `texture`", has_texture);
const ORDINARY: Setting<f64> = Setting::new("ordinary", "The ordinary refractive index")
    .default(|| Optics::default().ordinary)
    .shown_as("INDEX")
    .group(Microscope)
    .only("with `texture`", has_texture);
const EXTRAORDINARY: Setting<f64> = Setting::new("extraordinary", "The extraordinary one")
    .default(|| Optics::default().extraordinary)
    .shown_as("INDEX")
    .group(Microscope)
    .only("with `texture`", has_texture);

/// Those that no study has.
pub const KEYS: [&dyn Key; 8] =
    [&ARROWS, &AXIS, &WAVELENGTH, &POLARIZER, &ANALYZER, &SPACING, &ORDINARY, &EXTRAORDINARY];

#[derive(Clone, Copy, PartialEq)]
struct Along(usize);

impl Named for Along {
    const NAMES: &[(&str, Self)] = &[(AXES[0], Self(0)), (AXES[1], Self(1)), (AXES[2], Self(2))];
}

/// A wavelength, or none for white light.
struct Light(Option<f64>);

impl Kind for Light {
    fn form() -> String {
        "a wavelength in nm, or white".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let wavelength = f64::parse(text).filter(|wavelength| (1.0..1e9).contains(wavelength));
        (text == "white" || wavelength.is_some()).then_some(Self(wavelength))
    }

    fn value(&self) -> Value {
        self.0.map_or(Value::Text("white".into()), Value::Number)
    }
}

fn has_texture(settings: &Settings) -> bool {
    settings.asks_for("texture")
}

fn settings() -> Settings {
    let source: [&dyn Key; 6] = [&INPUT, &INPUT_SHA256, &SIZE, &COMPONENTS, &PARTICLES, &PARTICLE_EDGE];
    let tables: [&dyn Key; 3] = [&LAYERS, &PROFILE, &STRUCTURE];
    Settings::new([&source[..], &keys::pictures::KEYS, &tables, &KEYS].concat())
}

pub fn command() -> Command {
    flags::command("draw", &settings())
        .mut_arg(INPUT.about.name, |input| input.required(true))
        .about("Slices, textures, defect lines and profiles of a saved state or a saved average, with no run")
        .after_help(EXAMPLES)
}

fn optics(settings: &Settings) -> Result<Optics> {
    let polarizer = settings.need(&POLARIZER)?;
    let optics = Optics {
        ordinary: settings.need(&ORDINARY)?,
        extraordinary: settings.need(&EXTRAORDINARY)?,
        spacing: settings.need(&SPACING)?,
        axis: settings.need(&AXIS)?.0,
        polarizer,
        analyzer: settings.get(&ANALYZER).unwrap_or(polarizer + 90.0),
        ..Optics::default()
    };
    optics.check()?;
    Ok(optics)
}

pub fn execute(matches: &ArgMatches) -> Result<()> {
    let mut settings = flags::filled(settings(), matches)?;
    let optics = optics(&settings)?;
    let input = settings.need(&INPUT)?;
    let [profile, structure] = [&PROFILE, &STRUCTURE].map(|setting| settings.file(setting));
    let mut destinations = pictures::destinations(&settings);
    destinations.extend(profile.iter().chain(&structure).flat_map(|name| table_and_plot(name)));
    ensure!(
        !destinations.is_empty(),
        "nothing to draw; give --slice, --texture, --defects, --profile or --structure"
    );
    let front: &mut dyn Front = &mut Terminal::default();
    check_destinations(&destinations, None, &[vec![input.clone()], front.streams()].concat())?;
    refuse_checkpoints(&destinations)?;

    let size = settings.get(&SIZE).map(|Size(size)| size);
    let state = input::open_input(&mut settings, size, Sides::Any)?;
    settings.idle_notes().iter().for_each(|note| front.note(note));
    state.notes.iter().for_each(|note| front.note(&format!("{}: {note}", input.display())));
    pictures::check(&settings, state.size)?;
    let components = settings.need(&COMPONENTS)? as usize;
    let particles = lattice::particles(&settings)?;
    let has_particles = !particles.list.is_empty();
    ensure!(
        !has_particles || state.average.is_none(),
        "an average knows its particles; leave out --particles"
    );
    let config = Config::new(state.size).components(components).confined(true).site_fields(has_particles);
    let mut system = System::new(&config)?;
    state.apply(&mut system)?;
    particles.place(&mut system)?;

    let mut output = Output::new(front, flags::description("draw", &settings));
    let mut directors = state.average.clone().map_or_else(|| OrderField::local(&system), Ok)?;
    directors.short_axes.clone_from(&state.short_axes);
    if settings.is_on(&ARROWS) && directors.polarization.is_none() {
        ensure!(state.average.is_none(), "this average has no mean spins; leave out --arrows");
        directors.polarization = Some(system.spins());
    }
    pictures::draw(&settings, &directors, optics, settings.need(&WAVELENGTH)?.0, &mut output);
    let tensors = state.average.unwrap_or_else(|| OrderField::of_spins(&system));
    if let Some(name) = profile {
        output.publish(report::profile_of(&tensors, settings.get(&LAYERS))?, &name);
    }
    if let Some(name) = structure {
        output.publish(report::structure_of(&tensors)?, &name);
    }
    let summary = core::mem::take(&mut output.summary);
    output.print(&summary);
    output.outcome()
}

//! The settings that describe a system.

use super::tables::Listed;
use super::walls::Walls;
use crate::study::refusal::require;
use crate::study::run::Level;
use crate::study::settings::Group::{Kernel, Lattice};
use crate::study::settings::{Key, Keys, Kind, Setting, Settings, Size, Value};
use crate::study::{Cell, Disorder, Geometry, Particles, Refusal, Specimen, Start};
use crate::{Backend, Config, Integrator, Model, Order, Particle, Precision};
use std::ffi::OsStr;
use std::path::PathBuf;

fn usual_cell() -> Cell {
    Cell::new(Geometry::Bulk, Config::default().size)
}

const fn amount(name: &'static str, help: &'static str) -> Setting<f64> {
    Setting::new(name, help).default(|| 0.0).quiet().group(Lattice)
}

pub const SIZE: Setting<Size> = Setting::new(
    "size",
    "N for a cube, or NXxNYxNZ; each side is even or 1, or odd between walls [default: 8, or that of `input`]",
)
.default_from(|settings| (!settings.is_given(&INPUT)).then(|| Size(Config::default().size)))
.group(Lattice);
pub const COUPLING: Setting<f64> =
    Setting::new("coupling", "The coupling J").default(|| Config::default().coupling).group(Lattice);
pub const SEED: Setting<u64> =
    Setting::new("seed", "The source of all random numbers").default(|| 1).group(Lattice);
const MODEL: Setting<Model> = Setting::new("model", "The energy of a bond: -J P2(s.k), or -J s.k")
    .default(Model::default)
    .group(Lattice);
const P4: Setting<f64> = Setting::new("p4", "Add -J p4 P4(s.k) to each bond, which sharpens the transition")
    .default(|| Config::default().p4)
    .quiet()
    .group(Lattice);
const CHIRALITY: Setting<f64> =
    Setting::new("chirality", "The strength of the chiral term; a positive one gives a right-handed helix")
        .default(|| Config::default().chirality)
        .quiet()
        .group(Lattice);
const PITCH: Setting<f64> = Setting::new(
    "pitch",
    "The sites in a whole turn of the cold helix, in place of `chirality`; negative for a left-handed one",
)
.shown_as("SITES")
.group(Lattice)
.replaces(&["chirality"]);
const ELASTIC: Setting<[f64; 3]> =
    Setting::new("elastic", "The ratio of the splay, twist and bend constants, such as 1.48,1,2.28 for E7")
        .default(|| Config::default().elastic)
        .quiet()
        .shown_as("K1,K2,K3")
        .group(Lattice);
pub const P1: Setting<f64> = amount("p1", "Add -J p1 s.k to each bond, which favours polar order");
pub const FLEXO: Setting<f64> = amount(
    "flexo",
    "Add -J flexo ((1 + s.k)/2)^2 r.(k - s) to the bond along r, which couples polar order to splay",
);
const BIAXIAL: Setting<[f64; 2]> = Setting::new(
    "biaxial",
    "Biaxial molecules, with Straley's bond -(3/2) J (q:q' + gamma (q:b' + b:q') + lambda b:b')",
)
.default(|| Config::default().biaxial)
.quiet()
.shown_as("GAMMA,LAMBDA")
.group(Lattice);
const DISPERSION: Setting<f64> = Setting::new(
    "dispersion",
    "The biaxiality d of the dispersion model, in place of `biaxial`: gamma = sqrt(2/3) d, and lambda = gamma^2",
)
.shown_as("D")
.group(Lattice)
.replaces(&["biaxial"]);
pub const COMPONENTS: Setting<u64> =
    Setting::new("components", "3 for spins, or 2 for rotors in the xy plane")
        .default(|| Config::default().components as u64)
        .within(2, 3)
        .quiet()
        .group(Lattice);
pub const START: Setting<Start> = Setting::new(
    "start",
    "The first spins: at random, all along z (rotors along x), or fitted to the walls; auto is fitted in a cell, aligned where a scan of the bulk starts below its transition, and else random",
)
.default(|| Start::Auto)
.group(Lattice).only("without `input`", |settings| !settings.is_given(&INPUT));
pub const INPUT: Setting<PathBuf> = Setting::new(
    "input",
    "Take the first spins and walls from a table, LAMMPS dump, .npy, VTK file or checkpoint, or from gzip of one; - is standard input",
)
.shown_as("FILE")
.group(Lattice);
pub const INPUT_SHA256: Setting<Digest> = Setting::new(
    "input_sha256",
    "Refuse an `input` whose bytes have another SHA-256; every output records it",
)
.shown_as("HEX")
.group(Lattice)
.needs("input");
pub const GEOMETRY: Setting<Geometry> = Setting::new(
    "geometry",
    "Walls of pinned spins. Both z faces: along z (film), along x (planar), along x and turned from it (twisted), or \
     along z and x (hybrid). Around a sphere: radial (droplet), bipolar or toroidal. Radial: around a cylinder along z \
     (pore), or on a sphere in the bulk (colloid)",
)
.default(|| usual_cell().geometry)
.group(Lattice);
pub const ANCHORING: Setting<f64> = Setting::new(
    "anchoring",
    "The strength of bonds to the walls; a negative one holds spins across the wall's own",
)
.default(|| usual_cell().anchoring)
.group(Lattice)
.only("with a `geometry` that has walls", |settings| !settings.has_default(&GEOMETRY));
const TWIST: Setting<f64> = Setting::new("twist", "The angle through which a twisted cell turns")
    .default(|| usual_cell().twist)
    .shown_as("DEGREES")
    .group(Lattice)
    .only("with `geometry = \"twisted\"`", |settings| settings.get(&GEOMETRY) == Some(Geometry::Twisted));
const RADIUS: Setting<f64> =
    Setting::new("radius", "The radius of a colloid [default: a sixth of the shortest side]")
        .shown_as("SITES")
        .group(Lattice);
pub const WALLS: Setting<Walls> = Setting::new(
    "walls",
    "Walls of your own, after those of `geometry`, such as [{shape = \"ellipsoid\", radius = 3, easy = \"planar\"}]. The \
     keys are shape (box, ellipsoid, cylinder), from, to, radius, centre, axis, outside, anchoring and easy (a vector, \
     normal, planar, random, random-planar, bipolar, toroidal)",
)
.shown_as("TOML")
.group(Lattice);
pub const PARTICLES: Setting<Listed<Particle>> = Setting::new(
    "particles",
    "Smooth particles, whose forces are measured, such as [{centre = [8, 8, 8], radius = 4, anchoring = 1}]. The anchoring is \
     for a unit of area: homeotropic if positive, and planar if negative",
)
.shown_as("TOML")
.group(Lattice);
pub const PARTICLE_EDGE: Setting<f64> =
    Setting::new("particle_edge", "The thickness of the surface of `particles`")
        .default(|| Particle::USUAL_EDGE)
        .quiet()
        .shown_as("SITES")
        .group(Lattice)
        .needs("particles");
const FROZEN: Setting<f64> = amount("frozen", "The fraction of the free sites to pin, in random directions");
const VACANCIES: Setting<f64> = amount("vacancies", "The fraction of the free sites to leave empty");
const RANDOM_ANISOTROPY: Setting<f64> =
    amount("random_anisotropy", "The strength D of a term -D P2(s.n), with a random n for each site");
const SOLUTE: Setting<f64> = amount(
    "solute",
    "The fraction of the free sites that are solute, with `solute_strength`; they keep their places",
);
const SOLUTE_STRENGTH: Setting<f64> =
    Setting::new("solute_strength", "The factor on a bond for each end that is solute")
        .group(Lattice)
        .only("with some `solute`", |settings| !settings.has_default(&SOLUTE));
pub const DISORDER_SEED: Setting<u64> = Setting::new(
    "disorder_seed",
    "Give all replicas the disorder and the random walls of this seed [default: each has its own]",
)
.shown_as("SEED")
.group(Lattice)
.only("with disorder or a random wall", |settings| {
    specimen(settings, [1; 3]).is_ok_and(|specimen| specimen.is_disordered())
});
pub const FIELD: Setting<Level> =
    Setting::new("field", "The strength h of a uniform field, which adds -h P2(s.n) to each spin's energy; in a run it may follow points, as `temperature` may")
        .default(|| Level::Fixed(0.0))
        .group(Lattice);
pub const POLAR_FIELD: Setting<Level> =
    Setting::new("polar_field", "The strength E of a uniform field that adds -E s.n to each spin's energy; it may follow points, as `field` may")
        .default(|| Level::Fixed(0.0))
        .quiet()
        .group(Lattice);
pub const FIELD_DIRECTION: Setting<[f64; 3]> =
    Setting::new("field_direction", "The direction n of both fields [default: z, or x for rotors]")
        .default_from(|settings| {
            Some(if settings.has_default(&COMPONENTS) { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] })
        })
        .shown_as("X,Y,Z")
        .group(Lattice)
        .only("with a field", |settings| {
            !settings.has_default(&FIELD)
                || !settings.has_default(&POLAR_FIELD)
                || settings.is_among("through", &["field", "polar_field"]) == Some(true)
        });
pub const FIELD_MAP: Setting<PathBuf> = Setting::new(
    "field_map",
    "A field that varies in space, from a .npy file that is indexed [x, y, z]: vectors E, which add -|E|^2 P2(s.E/|E|), \
     or tensors F, which add s.F.s/2",
)
.shown_as("FILE")
.group(Lattice);
pub const FIELD_MAP_SHA256: Setting<Digest> = Setting::new(
    "field_map_sha256",
    "Refuse a `field_map` whose bytes have another SHA-256; every output records it",
)
.shown_as("HEX")
.group(Lattice)
.needs("field_map");
const INTEGRATOR: Setting<Integrator> = Setting::new(
    "integrator",
    "How a step moves a spin; conic conserves energy exactly, and the default is 32123, or iterative with `p4`, polar terms or K1 other than K3",
)
.default(Integrator::default)
.group(Kernel).only("with a sampler that precesses", precesses);
const ORDER: Setting<Order> = Setting::new("order", "The order of a step")
    .default(Order::default)
    .group(Kernel)
    .only("with a sampler that precesses", |settings| {
        precesses(settings) || settings.key("shells").is_ok() && !settings.has_default(&MODEL)
    });
const PRECISION: Setting<Precision> =
    Setting::new("precision", "The precision of the spins").default(Precision::default).group(Kernel);
const BACKEND: Setting<Backend> = Setting::new("backend", "The instructions to use")
    .default(Backend::default)
    .free_on_resume()
    .group(Kernel);
pub const THREADS: Setting<u64> = Setting::new("threads", "The threads to use, which change no result")
    .default(|| Config::default().threads as u64)
    .free_on_resume()
    .group(Kernel);
pub const REPLICAS: Setting<u64> =
    Setting::new("replicas", "Independent runs, side by side; errors then come from their scatter")
        .default(|| 1)
        .within(1, u16::MAX as i128)
        .group(Kernel);

/// Whether the study takes steps of spin dynamics. A system with no study may do so.
pub fn precesses(settings: &Settings) -> bool {
    let has_no_study = settings.key(INPUT.about.name).is_err();
    settings.is_among("sampler", &["dynamics", "langevin"]).unwrap_or(has_no_study)
}

/// Whether a setting describes the systems, and not what is done with them.
pub fn is_of_lattice(key: &dyn Key) -> bool {
    matches!(key.about().group, Lattice | Kernel)
}

pub fn keys() -> Keys {
    vec![
        &SIZE,
        &COUPLING,
        &SEED,
        &MODEL,
        &P4,
        &CHIRALITY,
        &PITCH,
        &ELASTIC,
        &P1,
        &FLEXO,
        &BIAXIAL,
        &DISPERSION,
        &COMPONENTS,
        &START,
        &INPUT,
        &INPUT_SHA256,
        &GEOMETRY,
        &ANCHORING,
        &TWIST,
        &RADIUS,
        &WALLS,
        &PARTICLES,
        &PARTICLE_EDGE,
        &FROZEN,
        &VACANCIES,
        &RANDOM_ANISOTROPY,
        &SOLUTE,
        &SOLUTE_STRENGTH,
        &DISORDER_SEED,
        &FIELD,
        &POLAR_FIELD,
        &FIELD_DIRECTION,
        &FIELD_MAP,
        &FIELD_MAP_SHA256,
        &INTEGRATOR,
        &ORDER,
        &PRECISION,
        &BACKEND,
        &THREADS,
        &REPLICAS,
    ]
}

/// A SHA-256, in small hexadecimal digits.
#[derive(PartialEq)]
pub struct Digest(pub String);

impl Kind for Digest {
    fn form() -> String {
        "64 hexadecimal digits".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let digits = text
            .to_str()
            .filter(|text| text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit()));
        digits.map(|digits| Self(digits.to_lowercase()))
    }

    fn value(&self) -> Value {
        Value::Text(self.0.as_str().into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}

/// The kernel's settings for a cell of `size`.
pub fn config(settings: &Settings, size: [usize; 3]) -> Result<Config, Refusal> {
    let mut config = Config::new(size);
    config.coupling = settings.need(&COUPLING)?;
    config.seed = settings.need(&SEED)?;
    config.model = settings.need(&MODEL)?;
    config.p4 = settings.need(&P4)?;
    config.chirality = settings.need(&CHIRALITY)?;
    config.pitch = settings.get(&PITCH);
    config.elastic = settings.need(&ELASTIC)?;
    config.p1 = settings.need(&P1)?;
    config.flexo = settings.need(&FLEXO)?;
    config.biaxial = settings.need(&BIAXIAL)?;
    config = settings.get(&DISPERSION).map_or(config, |d| config.dispersion(d));
    config.components = settings.need(&COMPONENTS)? as usize;
    config.site_fields = settings.is_given(&FIELD_MAP);
    config.integrator = settings.need(&INTEGRATOR)?;
    config.order = settings.need(&ORDER)?;
    config.precision = settings.need(&PRECISION)?;
    on_machine(config, settings)
}

/// `config`, with the back end and the threads of `settings`.
pub fn on_machine(config: Config, settings: &Settings) -> Result<Config, Refusal> {
    let threads = usize::try_from(settings.need(&THREADS)?).unwrap_or(usize::MAX);
    Ok(config.backend(settings.need(&BACKEND)?).threads(threads))
}

pub fn specimen(settings: &Settings, size: [usize; 3]) -> Result<Specimen, Refusal> {
    let mut cell = Cell::new(settings.need(&GEOMETRY)?, size);
    cell.anchoring = settings.need(&ANCHORING)?;
    cell.twist = settings.need(&TWIST)?;
    if let Some(radius) = settings.get(&RADIUS) {
        require(
            cell.geometry == Geometry::Colloid,
            "`radius` is that of a colloid; give `geometry = \"colloid\"`",
        )?;
        cell.radius = radius;
    }
    let solute = settings.need(&SOLUTE)?;
    require(
        solute == 0.0 || settings.is_given(&SOLUTE_STRENGTH),
        "the solute has no strength; give `solute_strength`",
    )?;
    let disorder = Disorder {
        solute,
        solute_strength: settings.get(&SOLUTE_STRENGTH).unwrap_or_default(),
        frozen: settings.need(&FROZEN)?,
        vacancies: settings.need(&VACANCIES)?,
        random_anisotropy: settings.need(&RANDOM_ANISOTROPY)?,
        seed: settings.get(&DISORDER_SEED),
    };
    let particles = particles(settings)?;
    require(
        particles.list.is_empty() || !settings.is_given(&FIELD_MAP),
        "`particles` take all site fields for themselves; leave out `field_map`",
    )?;
    Ok(Specimen {
        cell,
        walls: settings.get(&WALLS).map(|Listed(walls)| walls).unwrap_or_default(),
        disorder,
        particles,
    })
}

pub fn particles(settings: &Settings) -> Result<Particles, Refusal> {
    let list = settings.get(&PARTICLES).map(|Listed(list)| list).unwrap_or_default();
    Ok(Particles { list, edge: settings.need(&PARTICLE_EDGE)? })
}

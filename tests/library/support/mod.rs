pub mod data;
pub mod ranks;
pub mod reference;
pub mod statistics;

use lebwohl::{Backend, Config, Integrator, Model, Precision, SiteKind, System};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
pub use reference::{Vector, cross, dot, norm, p2};

pub const PRECISIONS: [Precision; 2] = [Precision::F32, Precision::F64];

pub fn backends() -> Vec<Backend> {
    [Backend::Portable, Backend::Avx2, Backend::Avx512]
        .into_iter()
        .filter(|backend| backend.is_available())
        .collect()
}

/// `base` on every back end, in both precisions.
pub fn engines(base: Config) -> Vec<Config> {
    backends()
        .into_iter()
        .flat_map(|backend| PRECISIONS.map(|precision| base.backend(backend).precision(precision)))
        .collect()
}

/// `base` with every model and integrator.
pub fn methods(base: Config) -> Vec<Config> {
    let integrators =
        [Integrator::Axes32123, Integrator::Axes12321, Integrator::Conic, Integrator::Iterative];
    integrators
        .map(|integrator| base.integrator(integrator))
        .into_iter()
        .chain([base.model(Model::Heisenberg)])
        .collect()
}

pub const E7: [f64; 3] = [1.48, 1.0, 2.28];

/// `base` with a quadratic bond that has all its terms, and with a quartic one.
pub fn rich_bonds(base: Config) -> [Config; 2] {
    [base.chirality(0.4).elastic([1.5, 1.0, 1.5]), base.p4(0.3).chirality(-0.25).elastic(E7)]
}

/// `base` with `p1` alone, with every term, as rotors, and as rotors with every term.
pub fn polar_and_planar(base: Config) -> [Config; 4] {
    let all_terms = rich_bonds(base)[1].p1(-0.2).flexo(0.6);
    [base.p1(0.4), all_terms, base.components(2), all_terms.components(2)]
}

pub fn double(size: [usize; 3]) -> Config {
    Config::new(size).precision(Precision::F64)
}

pub fn system(config: Config) -> System<'static> {
    System::new(&config).unwrap()
}

pub fn system_with(config: Config, spins: &[Vector]) -> System<'static> {
    let mut system = system(config);
    system.set_spins(spins).unwrap();
    system
}

pub fn saved(system: &System) -> Vec<u8> {
    let mut bytes = vec![0; system.checkpoint_size()];
    system.save(&mut bytes).unwrap();
    bytes
}

pub fn bits(spins: &[Vector]) -> Vec<u64> {
    spins.as_flattened().iter().map(|part| part.to_bits()).collect()
}

pub fn rms_distance(a: &[Vector], b: &[Vector]) -> f64 {
    assert_eq!(a.len(), b.len());
    (a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        / a.len() as f64)
        .sqrt()
}

pub fn positions([nx, ny, nz]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..nx * ny * nz).map(move |index| [index % nx, index / nx % ny, index / (nx * ny)])
}

#[track_caller]
pub fn assert_close(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not within {tolerance} of {expected}");
}

/// Seeded numbers in [-1, 1).
pub fn noise(seed: u64) -> impl FnMut() -> f64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || generator.next_u64() as i64 as f64 / 2.0_f64.powi(63)
}

/// A fifth pinned, with strengths of both signs, and a tenth empty. The first site is free.
pub fn random_kinds(sites: usize, seed: u64) -> Vec<SiteKind> {
    let mut noise = noise(seed);
    let mut kind = |place| match noise() {
        _ if place == 0 => SiteKind::Free,
        0.6.. => SiteKind::Pinned(1.5 * noise()),
        0.4.. => SiteKind::Empty,
        _ => SiteKind::Free,
    };
    (0..sites).map(&mut kind).collect()
}

pub fn random_tensors(sites: usize, seed: u64) -> Vec<[Vector; 3]> {
    let mut noise = noise(seed);
    (0..sites).map(|_| [(); 3].map(|()| [(); 3].map(|()| noise()))).collect()
}

/// `config` with memory for all that its model can feel.
pub fn roomy(config: Config) -> Config {
    config.confined(true).site_fields(config.model != Model::Heisenberg)
}

pub const FIELD: (Vector, f64) = ([2.0, -1.0, 2.0], -0.7);

pub const POLAR_FIELD: (Vector, f64) = ([-1.0, 2.0, 2.0], 0.45);

/// Of both signs, and some are 0.
pub fn random_strengths(sites: usize) -> Vec<f64> {
    let mut noise = noise(3);
    (0..sites).map(|_| (3.0 * noise() + 1.5).round() / 3.0).collect()
}

/// Whether [`furnish`] gives it strengths and a polar field. The pinned checkpoints of other systems have neither.
fn extras_of(config: &Config) -> [bool; 2] {
    [config.has_polar_bonds() || config.is_planar(), config.has_polar_bonds()]
        .map(|has| has && config.confined)
}

/// Sets the walls and fields that the system has memory for, alike for any cut into slabs.
pub fn furnish(system: &mut System) {
    let Config { size: [nx, ny, nz], confined, site_fields, .. } = *system.config();
    let own = system.planes().start * nx * ny..system.planes().end * nx * ny;
    if confined {
        system.set_sites(&random_kinds(nx * ny * nz, 1)[own.clone()]).unwrap();
        system.set_field(FIELD.0, FIELD.1).unwrap();
    }
    let [has_strengths, has_polar_field] = extras_of(system.config());
    if has_strengths {
        system.set_strengths(Some(&random_strengths(nx * ny * nz)[own.clone()])).unwrap();
    }
    if has_polar_field {
        system.set_polar_field(POLAR_FIELD.0, POLAR_FIELD.1).unwrap();
    }
    if site_fields {
        system.set_site_fields(Some(&random_tensors(nx * ny * nz, 2)[own])).unwrap();
    }
}

/// A furnished system, and its twin in the plain reference.
pub fn twins(config: Config) -> (System<'static>, reference::Reference) {
    let mut system = system(config);
    furnish(&mut system);
    let mut reference = reference::Reference::new(config, system.spins());
    if config.confined {
        (reference.kinds, reference.field) =
            (random_kinds(system.sites(), 1), (FIELD.0.map(|part| part / 3.0), FIELD.1));
    }
    if config.site_fields {
        reference.tensors = random_tensors(system.sites(), 2);
    }
    let [has_strengths, has_polar_field] = extras_of(&config);
    if has_strengths {
        reference.strengths = random_strengths(system.sites());
    }
    if has_polar_field {
        reference.polar_field = POLAR_FIELD.0.map(|part| part / 3.0 * POLAR_FIELD.1);
    }
    (system, reference)
}

/// Shapes that meet every edge of the layout: short, long and ragged rows, and each axis missing.
pub const SHAPES: [[usize; 3]; 16] = [
    [8, 8, 8],
    [10, 6, 4],
    [2, 2, 2],
    [50, 50, 1],
    [2, 18, 4],
    [34, 2, 6],
    [32, 4, 2],
    [70, 6, 2],
    [64, 4, 4],
    [6, 22, 2],
    [1, 12, 6],
    [14, 1, 4],
    [2, 2, 1],
    [38, 1, 1],
    [1, 1, 6],
    [1, 300, 1],
];

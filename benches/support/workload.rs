//! What the benchmarks run, all through the public interface.

use lebwohl::{Backend, Config, Integrator, Model, Order, SiteKind, System};
use std::hint::black_box;

pub const DT: f64 = 0.01;
pub const TEMPERATURE: f64 = 1.1;

/// One kind of update of every site.
#[derive(Clone, Copy)]
pub struct Method {
    pub name: &'static str,
    configure: fn(Config) -> Config,
    run: fn(&mut System, u64) -> lebwohl::Result<()>,
}

const fn stepping(name: &'static str, configure: fn(Config) -> Config) -> Method {
    Method { name, configure, run: |system, steps| system.step(DT, steps) }
}

const fn calling(name: &'static str, run: fn(&mut System, u64) -> lebwohl::Result<()>) -> Method {
    Method { name, configure: |config| config, run }
}

const METROPOLIS: Method =
    calling("metropolis", |system, sweeps| system.metropolis(TEMPERATURE, sweeps).map(drop));
const OBSERVE: Method = calling("observe", |system, passes| {
    (0..passes).try_for_each(|_| system.observe().map(|state| _ = black_box(state)))
});
const OVERRELAX: Method = calling("overrelax", |system, sweeps| system.overrelax(sweeps));
const SAMPLE: Method = calling("sample", |system, sweeps| system.sample(TEMPERATURE, sweeps));
const BROWNIAN: Method = calling("brownian", |system, steps| system.brownian(TEMPERATURE, 0.002, steps));

/// The first four are the ones with speed targets.
pub const METHODS: [Method; 31] = [
    stepping("32123", |config| config),
    stepping("conic", |config| config.integrator(Integrator::Conic)),
    METROPOLIS,
    OBSERVE,
    stepping("12321", |config| config.integrator(Integrator::Axes12321)),
    stepping("iterative", |config| config.integrator(Integrator::Iterative)),
    stepping("heisenberg", |config| config.model(Model::Heisenberg)),
    stepping("conic-order-4", |config| config.integrator(Integrator::Conic).order(Order::Fourth)),
    OVERRELAX,
    SAMPLE,
    BROWNIAN,
    calling("langevin", |system, steps| system.langevin(TEMPERATURE, 0.2, DT, steps)),
    METROPOLIS.with("chiral-metropolis", |config| config.chirality(0.2)),
    stepping("chiral-conic", |config| config.chirality(0.2).integrator(Integrator::Conic)),
    stepping("chiral-32123", |config| config.chirality(0.2)),
    OVERRELAX.with("chiral-overrelax", |config| config.chirality(0.2)),
    OBSERVE.with("chiral-observe", |config| config.chirality(0.2)),
    METROPOLIS.with("full-metropolis", with_all_terms),
    SAMPLE.with("full-sample", with_all_terms),
    Method {
        name: "full-iterative",
        configure: with_all_terms,
        run: |system, steps| system.step(0.005, steps),
    },
    BROWNIAN.with("full-brownian", with_all_terms),
    OBSERVE.with("full-observe", with_all_terms),
    METROPOLIS.with("p1-metropolis", |config| config.p1(0.3)),
    METROPOLIS.with("polar-metropolis", |config| with_all_terms(config).p1(0.3).flexo(0.3)),
    METROPOLIS.with("mixture-metropolis", |config| config),
    METROPOLIS.with("rotor-metropolis", |config| config.components(2)),
    METROPOLIS.with("biaxial-metropolis", |config| config.dispersion(0.3)),
    OVERRELAX.with("biaxial-overrelax", |config| config.dispersion(0.3)),
    SAMPLE.with("biaxial-sample", |config| config.dispersion(0.3)),
    OBSERVE.with("biaxial-observe", |config| config.dispersion(0.3)),
    calling("stiffness-sums", |system, passes| {
        (0..passes).try_for_each(|_| system.stiffness_sums().map(|sums| _ = black_box(sums)))
    }),
];

/// E7's elastic constants, with a chirality and P₄.
fn with_all_terms(config: Config) -> Config {
    config.p4(0.2).chirality(0.2).elastic([1.48, 1.0, 2.28])
}

impl Method {
    const fn with(self, name: &'static str, configure: fn(Config) -> Config) -> Self {
        Self { name, configure, ..self }
    }

    /// A thermal system in the bulk.
    pub fn prepare(&self, config: Config) -> System<'static> {
        self.prepare_within(config, &[])
    }

    /// A thermal system that has `kinds` of sites, if there are any.
    pub fn prepare_within(&self, config: Config, kinds: &[SiteKind]) -> System<'static> {
        let config = (self.configure)(config);
        let is_mixture = self.name.starts_with("mixture");
        let mut system =
            System::new(&config.confined(is_mixture || !kinds.is_empty())).expect("a valid config");
        if !kinds.is_empty() {
            system.set_sites(kinds).expect("valid walls");
        }
        if is_mixture {
            let strengths = Vec::from_iter([0.5, 1.0, 1.0].into_iter().cycle().take(system.sites()));
            system.set_strengths(Some(&strengths)).expect("valid strengths");
        }
        system.metropolis(TEMPERATURE, 20).expect("a valid temperature");
        system
    }

    /// The updates for a call that should make `work` site updates. A large lattice is quickest with 16 or more.
    pub fn updates_for(&self, system: &System, work: u64) -> u64 {
        let least = if self.name.ends_with("observe") || self.name.ends_with("sums") { 1 } else { 16 };
        (work / system.sites() as u64).max(least)
    }

    /// Runs `count` updates in one call, and returns the updates of free spins made.
    pub fn run(&self, system: &mut System, count: u64) -> f64 {
        (self.run)(system, count).expect("valid arguments");
        system.free_sites() as f64 * count as f64
    }
}

pub fn backends() -> impl DoubleEndedIterator<Item = Backend> {
    [Backend::Avx512, Backend::Avx2, Backend::Portable].into_iter().filter(|backend| backend.is_available())
}

pub fn size_name([nx, ny, nz]: [usize; 3]) -> String {
    format!("{nx}x{ny}x{nz}")
}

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
const BROWNIAN: Method = calling("brownian", |system, steps| system.brownian(TEMPERATURE, 0.002, steps));

/// The first four are the ones with speed targets.
pub const METHODS: [Method; 19] = [
    stepping("32123", |config| config),
    stepping("conic", |config| config.integrator(Integrator::Conic)),
    METROPOLIS,
    OBSERVE,
    stepping("12321", |config| config.integrator(Integrator::Axes12321)),
    stepping("iterative", |config| config.integrator(Integrator::Iterative)),
    stepping("heisenberg", |config| config.model(Model::Heisenberg)),
    stepping("conic-order-4", |config| config.integrator(Integrator::Conic).order(Order::Fourth)),
    OVERRELAX,
    BROWNIAN,
    calling("langevin", |system, steps| system.langevin(TEMPERATURE, 0.2, DT, steps)),
    METROPOLIS.with("chiral-metropolis", |config| config.chirality(0.2)),
    stepping("chiral-conic", |config| config.chirality(0.2).integrator(Integrator::Conic)),
    stepping("chiral-32123", |config| config.chirality(0.2)),
    OVERRELAX.with("chiral-overrelax", |config| config.chirality(0.2)),
    METROPOLIS.with("full-metropolis", with_all_terms),
    Method {
        name: "full-iterative",
        configure: with_all_terms,
        run: |system, steps| system.step(0.005, steps),
    },
    BROWNIAN.with("full-brownian", with_all_terms),
    OBSERVE.with("full-observe", with_all_terms),
];

/// E7's elastic constants, with a chirality and P₄.
fn with_all_terms(config: Config) -> Config {
    config.p4(0.2).chirality(0.2).elastic([1.48, 1.0, 2.28])
}

impl Method {
    const fn with(self, name: &'static str, configure: fn(Config) -> Config) -> Self {
        Self { name, configure, ..self }
    }

    /// A thermal system. A confined one is a film between two pinned walls.
    pub fn prepare(&self, config: Config) -> System<'static> {
        let mut system = System::new(&(self.configure)(config)).expect("a valid config");
        if config.confined {
            let layer = config.size[0] * config.size[1];
            let mut kinds = vec![SiteKind::Pinned(1.0); system.sites()];
            kinds[layer..system.sites() - layer].fill(SiteKind::Free);
            system.set_sites(&kinds).expect("valid walls");
        }
        system.metropolis(TEMPERATURE, 20).expect("a valid temperature");
        system
    }

    /// Runs `count` updates in one call, and returns the site updates made.
    pub fn run(&self, system: &mut System, count: u64) -> f64 {
        (self.run)(system, count).expect("valid arguments");
        system.sites() as f64 * count as f64
    }
}

pub fn backends() -> impl DoubleEndedIterator<Item = Backend> {
    [Backend::Avx512, Backend::Avx2, Backend::Portable].into_iter().filter(|backend| backend.is_available())
}

pub fn size_name([nx, ny, nz]: [usize; 3]) -> String {
    format!("{nx}x{ny}x{nz}")
}

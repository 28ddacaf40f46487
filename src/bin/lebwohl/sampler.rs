//! The ways to move a system on.

use clap::ValueEnum;
use lebwohl::{Model, Result, System};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Sampler {
    /// Spin dynamics at constant energy
    Dynamics,
    /// Metropolis sweeps
    Metropolis,
    /// A Metropolis sweep and an over-relaxation sweep in each step
    Overrelax,
    /// Overdamped motion in a heat bath
    Brownian,
    /// Precession, damping and noise
    Langevin,
}

#[derive(Clone, Copy)]
pub struct Motion {
    pub sampler: Sampler,
    pub temperature: f64,
    pub dt: f64,
    pub damping: f64,
}

impl Motion {
    /// With no steps it only checks the values.
    pub fn advance(self, system: &mut System, steps: u64) -> Result<()> {
        let Self { temperature, dt, damping, .. } = self;
        system.metropolis(temperature, 0)?;
        match self.sampler {
            Sampler::Dynamics => system.step(dt, steps),
            Sampler::Metropolis => system.metropolis(temperature, steps).map(drop),
            Sampler::Overrelax => (0..steps)
                .try_for_each(|_| system.metropolis(temperature, 1).and_then(|_| system.overrelax(1))),
            Sampler::Brownian => system.brownian(temperature, dt, steps),
            Sampler::Langevin => system.langevin(temperature, damping, dt, steps),
        }
    }

    /// Keeps the director from precessing, where it would.
    pub fn prepare(self, system: &mut System) -> Result<()> {
        let precesses = matches!(self.sampler, Sampler::Dynamics | Sampler::Langevin)
            && system.config().model != Model::Heisenberg;
        if precesses { system.minimize_magnetization() } else { Ok(()) }
    }

    /// Whether the time is counted in sweeps.
    pub fn is_monte_carlo(self) -> bool {
        matches!(self.sampler, Sampler::Metropolis | Sampler::Overrelax)
    }

    pub fn time(self, steps: u64) -> f64 {
        let time = steps as f64 * if self.is_monte_carlo() { 1.0 } else { self.dt };
        // Twelve digits print 0.3 where the product is 0.30000000000000004.
        format!("{time:.11e}").parse::<f64>().unwrap_or(time) + 0.0
    }
}

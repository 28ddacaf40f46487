//! The ways to move a system on.

use crate::study::Refusal;
use crate::{Error, Model, Precision, Result, System};

/// What a step is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampler {
    /// Spin dynamics at constant energy.
    Dynamics,
    /// A Metropolis sweep.
    Metropolis,
    /// A half turn and a Metropolis trial for each spin: see [`System::sample`].
    Overrelax,
    /// Overdamped motion in a heat bath.
    Brownian,
    /// Precession, damping and noise.
    Langevin,
    /// A sweep towards a minimum of the energy. A run of these [leaves saddles](super::relax_past_saddles), ends when it
    /// has converged, and has that state as its one sample.
    Relax,
}

/// A sampler with its settings. Each ignores those that it has no use for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// What a step is.
    pub sampler: Sampler,
    /// The temperature of the bath.
    pub temperature: f64,
    /// The time step.
    pub dt: f64,
    /// The damping of [`Sampler::Langevin`].
    pub damping: f64,
    /// The largest torque that [`Sampler::Relax`] leaves, in units of |J|.
    pub tolerance: f64,
}

/// The time step of the bulk at J = 1.
const USUAL_DT: f64 = 0.01;
/// Its [`turning_rate`].
pub(crate) const BULK_TURNING_RATE: f64 = 12.0;
/// The most that a safe step lets a lone spin diffuse, as T dt.
const SAFE_DIFFUSION: f64 = 0.05;
/// The most that the kernel takes.
const MOST_DIFFUSION: f64 = 0.1;

impl Motion {
    pub(crate) const USUAL_DAMPING: f64 = 0.2;

    #[doc(hidden)]
    pub const USUAL_TOLERANCE: f64 = 1e-5;
    /// Those of a relaxation, unless it is given another number.
    #[doc(hidden)]
    pub const MOST_SWEEPS: u64 = 1_000_000;

    /// With a damping of 0.2, a tolerance of 10⁻⁵, and a [safe time step](Self::with_safe_dt) for `system`.
    pub fn new(sampler: Sampler, temperature: f64, system: &System) -> Self {
        Self {
            sampler,
            temperature,
            dt: USUAL_DT,
            damping: Self::USUAL_DAMPING,
            tolerance: Self::USUAL_TOLERANCE,
        }
        .with_safe_dt(system)
    }

    /// With the time step that is given, or else with a safe one. All values are checked against `system`.
    pub fn checked(
        sampler: Sampler,
        temperature: f64,
        dt: Option<f64>,
        damping: f64,
        system: &mut System,
    ) -> core::result::Result<Self, Refusal> {
        let safe = Self { sampler, temperature, dt: USUAL_DT, damping, tolerance: Self::USUAL_TOLERANCE }
            .with_safe_dt(system);
        let motion = Self { dt: dt.unwrap_or(safe.dt), ..safe };
        match motion.advance(system, 0) {
            Err(error @ Error::TimeStepTooLarge) => {
                let stiff = system.max_time_step() / motion.mobility().max(1.0);
                let limit = stiff.min(MOST_DIFFUSION / (temperature * motion.mobility()).abs());
                Err(Refusal::Study(format!("`dt` may be at most {limit}: {error}")))
            }
            Err(Error::RotorDynamics) => Err(Refusal::Study(
                "rotors have no spin dynamics; use `sampler = \"overrelax\"` for averages, or `sampler = \"brownian\"` for motion".into(),
            )),
            Err(Error::MoleculeDynamics) => Err(Refusal::Study(
                "biaxial molecules have no spin dynamics, Brownian motion or relaxation; use `sampler = \"overrelax\"`".into(),
            )),
            outcome => Ok(outcome.map(|()| motion)?),
        }
    }

    /// Sets the time step to 0.01, or to as much less as the bonds, walls and fields of `system`, the damping and
    /// the temperature need for the accuracy that 0.01 has in the bulk at J = 1. It has two digits.
    #[must_use]
    pub fn with_safe_dt(self, system: &System) -> Self {
        let bulk_limit = match system.config() {
            config if config.model == Model::Heisenberg => 0.25,
            config if config.has_quartic_bonds() || system.is_polar() => 1.0 / 18.0,
            _ => 0.125,
        };
        let mobility = self.mobility();
        let stiff = USUAL_DT * system.max_time_step().min(1e300) / bulk_limit / mobility.max(1.0);
        let dt = stiff.min(SAFE_DIFFUSION / (self.temperature * mobility).abs()).min(USUAL_DT);
        Self { dt: rounded(dt, 2), ..self }
    }

    /// Refuses a time step in which the spins of `system` would move by less than their rounding.
    #[cfg(feature = "job")]
    pub(crate) fn check_moves(self, system: &System) -> core::result::Result<(), Refusal> {
        let by_forces = self.mobility().max(1.0) * turning_rate(system) / BULK_TURNING_RATE;
        let rate = by_forces.max(self.temperature * self.mobility());
        let is_too_short = self.dt != 0.0 && self.dt.abs() * rate < 0.1 * rounding(system);
        if self.is_monte_carlo() || rate == 0.0 || !is_too_short {
            return Ok(());
        }
        Err(Refusal::Study(format!(
            "a step of {} is far too short to move any spin, since times are in units of 1/J; use `dt = {:e}`",
            self.dt,
            rounded(USUAL_DT / rate, 2)
        )))
    }

    /// The part of its rate by which a director in the fields of `system` relaxes too quickly, by the linear theory
    /// of two sublattices. With x and y the rates of a spin and of that director times the step, it is xy/8.
    pub(crate) fn haste(self, system: &System) -> f64 {
        let is_heisenberg = system.config().model == Model::Heisenberg;
        // The curvature of P2 is 3/2 of its steepest slope, and that of a cosine equals its own.
        let (of_spin, of_field) = if is_heisenberg { (1.0, 1.0) } else { (1.5, 3.0) };
        let step = self.mobility() * self.dt;
        let spin = of_spin * turning_rate(system) * step;
        let director = (of_field * system.field().1.abs() + system.polar_field().1.abs()) * step;
        spin * director / 8.0
    }

    fn mobility(self) -> f64 {
        match self.sampler {
            Sampler::Brownian => 1.0,
            Sampler::Langevin => self.damping,
            _ => 0.0,
        }
    }

    /// Takes `steps` steps. With none it only checks the values.
    pub fn advance(self, system: &mut System, steps: u64) -> Result<()> {
        let Self { temperature, dt, damping, .. } = self;
        system.metropolis(temperature, 0)?;
        match self.sampler {
            Sampler::Dynamics => system.step(dt, steps),
            Sampler::Metropolis => system.metropolis(temperature, steps).map(drop),
            Sampler::Overrelax => system.sample(temperature, steps),
            Sampler::Brownian => system.brownian(temperature, dt, steps),
            Sampler::Langevin => system.langevin(temperature, damping, dt, steps),
            Sampler::Relax => system.relax(self.tolerance, steps).map(drop),
        }
    }

    /// Whether the director of `system` would turn about its magnetization.
    pub fn precesses(self, system: &System) -> bool {
        matches!(self.sampler, Sampler::Dynamics | Sampler::Langevin) && !system.is_polar()
    }

    /// Whether it has no bath, and so stays on one shell of constant energy.
    pub fn keeps_energy(self) -> bool {
        self.sampler == Sampler::Dynamics || self.sampler == Sampler::Langevin && self.damping == 0.0
    }

    /// Whether the time is counted in sweeps.
    pub fn is_monte_carlo(self) -> bool {
        matches!(self.sampler, Sampler::Metropolis | Sampler::Overrelax | Sampler::Relax)
    }

    /// The time that `steps` steps take.
    pub fn time(self, steps: u64) -> f64 {
        // Twelve digits print 0.3 where the product is 0.30000000000000004.
        rounded(steps as f64 * if self.is_monte_carlo() { 1.0 } else { self.dt }, 12) + 0.0
    }
}

/// The most that a spin of `system` can turn in a unit of time. It is 0 if the spins feel nothing.
pub(crate) fn turning_rate(system: &System) -> f64 {
    let time = system.time_to_turn_by(1.0);
    if time < 1e300 { 1.0 / time } else { 0.0 }
}

/// The relative size of the last digit of a spin.
pub(crate) fn rounding(system: &System) -> f64 {
    if system.config().precision == Precision::F64 { f64::EPSILON } else { f32::EPSILON.into() }
}

/// Sweep number `sweep` of those that make a state of some `energy` a thermal one: Metropolis at the state's own
/// temperature, with the energy put back now and then.
pub(crate) fn settle(system: &mut System, energy: f64, sweep: u64) -> Result<()> {
    if sweep.is_multiple_of(10) {
        system.set_energy(energy)?;
    }
    // Above the energy of infinitely hot spins no bath has that temperature.
    let temperature = system.observe()?.temperature;
    system.metropolis(temperature.max(0.0), (temperature > 0.0).into()).map(drop)
}

pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

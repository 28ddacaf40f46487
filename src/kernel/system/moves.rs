//! Dynamics, Monte Carlo and heat baths.

use super::{Call, System};
use crate::config::{Integrator, Model};
use crate::dynamics::{
    AxisRotations, Conic, Iterative, MAX_ANGLE, MAX_MIDPOINT_ANGLE, Midpoint, Precession, advance,
};
use crate::error::{Error, Result, require};
use crate::math::scalar::{finite, product, quotient};
use crate::model::{Bilinear, FullBond, Heisenberg, LebwohlLasher};
use crate::sampling::{
    Brownian, MAX_DIFFUSION, Metropolis, MoleculeMoves, Overrelaxation, Trial, TurnAndTrial, repeat,
};
use crate::simd::IS_SMALL_BUILD;
use core::f64::consts::FRAC_PI_2;

/// Up to this angle in a Brownian step, which is dt = 0.0125/J in the bulk, the midpoint rule lags by under 1 %.
const SHORT_STEP: f64 = 0.15;

impl System<'_> {
    /// Takes `steps` steps of ds/dt = ∂H/∂s × s. A negative `dt` runs backwards.
    ///
    /// The result does not depend on how a run is cut into calls.
    pub fn step(&mut self, dt: f64, steps: u64) -> Result<()> {
        let dt =
            self.begin(Call::Step, &[dt.to_bits(), steps], self.can_precess().and(self.check_time_step(dt)))?;
        self.precess(dt, steps)
    }

    /// The largest |dt| that is accepted with the walls and fields now in force. In the bulk it is
    /// 0.125/|J| for the plain bond, or 0.25/|J| for the Heisenberg model. *Local.*
    pub fn max_time_step(&self) -> f64 {
        self.time_to_turn_by(if self.lacks_tensor_field() { MAX_MIDPOINT_ANGLE } else { MAX_ANGLE })
    }

    /// The least time in which the longest gradient that there can be turns a spin by `angle`.
    #[doc(hidden)]
    pub fn time_to_turn_by(&self, angle: f64) -> f64 {
        let bound = match self.config.built_model() {
            // About one of its axes a molecule may be twice as stiff as its bond is strong.
            _ if self.config.has_molecules() => 2.0 * self.domain.gradient_bound::<LebwohlLasher>(),
            Model::LebwohlLasher => self.domain.gradient_bound::<LebwohlLasher>(),
            Model::Heisenberg => self.domain.gradient_bound::<Heisenberg>(),
        };
        quotient(angle / bound, self.energy_unit().abs())
    }

    /// Gives every free spin `sweeps` Metropolis trials at `temperature`, which may be 0.
    /// Returns the fraction that was accepted, or 0 if there were none. With a polar bond or field a spin also has the
    /// chance 1/2 of a trial that reverses it, which that fraction leaves out.
    pub fn metropolis(&mut self, temperature: f64, sweeps: u64) -> Result<f64> {
        let verdict = non_negative(temperature, Error::Temperature);
        let temperature = self.begin(Call::Metropolis, &[temperature.to_bits(), sweeps], verdict)?;
        let (is_bilinear, lacks_tensor_field) = (self.is_bilinear(), self.lacks_tensor_field());
        let (domain, angle) = (&mut self.domain, self.trial_angle);
        let accepted = match self.config.built_model() {
            _ if self.config.has_molecules() => {
                let trial = Trial::Thermal(Metropolis::new(domain, temperature, angle));
                domain.sweep_molecules(&MoleculeMoves { overrelaxes: false, trial }, sweeps)
            }
            _ if is_bilinear => {
                repeat(domain, &Metropolis::<Bilinear>::new(domain, temperature, angle), sweeps)
            }
            _ if lacks_tensor_field => {
                repeat(domain, &Metropolis::<FullBond>::new(domain, temperature, angle), sweeps)
            }
            Model::LebwohlLasher => {
                repeat(domain, &Metropolis::<LebwohlLasher>::new(domain, temperature, angle), sweeps)
            }
            Model::Heisenberg => {
                repeat(domain, &Metropolis::<Heisenberg>::new(domain, temperature, angle), sweeps)
            }
        }?;
        Ok(quotient(domain.sum_ranks(accepted)?, domain.free_sites() * sweeps as f64))
    }

    /// Samples the canonical ensemble at `temperature`, for any bond. In each of `sweeps` sweeps every free spin
    /// takes a half turn about an axis of its field, and then a Metropolis trial.
    ///
    /// With quartic or polar bonds the half turn changes the energy a little, and so is a Metropolis trial too.
    pub fn sample(&mut self, temperature: f64, sweeps: u64) -> Result<()> {
        let verdict = non_negative(temperature, Error::Temperature);
        let temperature = self.begin(Call::Sample, &[temperature.to_bits(), sweeps], verdict)?;
        let (is_bilinear, lacks_tensor_field) = (self.is_bilinear(), self.lacks_tensor_field());
        let (domain, angle) = (&mut self.domain, self.trial_angle);
        match self.config.built_model() {
            _ if self.config.has_molecules() => {
                let trial = Trial::Thermal(Metropolis::new(domain, temperature, angle));
                domain.sweep_molecules(&MoleculeMoves { overrelaxes: true, trial }, sweeps)
            }
            _ if is_bilinear => {
                repeat(domain, &TurnAndTrial(Metropolis::<Bilinear>::new(domain, temperature, angle)), sweeps)
            }
            _ if lacks_tensor_field => {
                repeat(domain, &TurnAndTrial(Metropolis::<FullBond>::new(domain, temperature, angle)), sweeps)
            }
            Model::LebwohlLasher => repeat(
                domain,
                &TurnAndTrial(Metropolis::<LebwohlLasher>::new(domain, temperature, angle)),
                sweeps,
            ),
            Model::Heisenberg => repeat(
                domain,
                &TurnAndTrial(Metropolis::<Heisenberg>::new(domain, temperature, angle)),
                sweeps,
            ),
        }
        .map(drop)
    }

    /// Sets the largest angle, up to π/2, of a Metropolis trial's turn about each axis.
    /// 0 restores the automatic one, which depends on T/J and accepts about half of the trials.
    pub fn set_trial_angle(&mut self, radians: f64) -> Result<()> {
        self.trial_angle =
            self.begin(Call::SetTrialAngle, &[radians.to_bits()], check_trial_angle(radians))?;
        Ok(())
    }

    /// Turns every free spin by π about an axis of its field, `sweeps` times. The energy does not
    /// change, and quartic and polar bonds refuse it. For a temperature, use [`sample`](Self::sample).
    ///
    /// A molecule turns about each of its three axes instead, to the other side of its well.
    pub fn overrelax(&mut self, sweeps: u64) -> Result<()> {
        self.begin(
            Call::Overrelax,
            &[sweeps],
            require(!self.config.has_quartic_bonds(), Error::QuarticOverrelaxation)
                .and(require(!self.domain.forces.is_polar(), Error::PolarOverrelaxation)),
        )?;
        match self.config.built_model() {
            _ if self.config.has_molecules() => {
                self.domain.sweep_molecules(&MoleculeMoves { overrelaxes: true, trial: Trial::None }, sweeps)
            }
            Model::LebwohlLasher => repeat(&mut self.domain, &Overrelaxation(LebwohlLasher), sweeps),
            Model::Heisenberg => repeat(&mut self.domain, &Overrelaxation(Heisenberg), sweeps),
        }
        .map(drop)
    }

    /// Takes `steps` steps of overdamped motion with unit mobility, in which a lone spin's rotational
    /// diffusion constant is `temperature`. `temperature * dt` may be at most 0.1.
    pub fn brownian(&mut self, temperature: f64, dt: f64, steps: u64) -> Result<()> {
        let verdict = self.check_bath(temperature, 1.0, dt);
        let bath = self.begin(Call::Brownian, &[temperature.to_bits(), dt.to_bits(), steps], verdict)?;
        self.diffuse(bath, steps)
    }

    /// Takes `steps` steps that are each a [`step`](Self::step) of `dt`, and then a
    /// [`brownian`](Self::brownian) step of `damping * dt`.
    pub fn langevin(&mut self, temperature: f64, damping: f64, dt: f64, steps: u64) -> Result<()> {
        let arguments = [temperature.to_bits(), damping.to_bits(), dt.to_bits(), steps];
        let bath = self.begin(
            Call::Langevin,
            &arguments,
            self.can_precess().and(self.check_bath(temperature, damping, dt)),
        )?;
        if bath.damped_dt == 0.0 {
            return self.precess(bath.dt, steps);
        }
        (0..steps).try_for_each(|_| self.precess(bath.dt, 1).and_then(|()| self.diffuse(bath, 1)))
    }

    /// Takes long Brownian steps at T = 0. Molecules slide too, though not at their true rates.
    #[doc(hidden)]
    pub fn cool(&mut self, steps: u64) -> Result<()> {
        let bath = self.check_bath(0.0, 1.0, self.max_time_step().min(1e300) / 2.0);
        self.begin(Call::SetEnergy, &[steps], bath).and_then(|bath| self.diffuse(bath, steps))
    }

    pub(super) fn energy_unit(&self) -> f64 {
        self.domain.forces.mix().unit
    }

    /// Whether a nematic spin feels more than one tensor.
    pub(super) fn lacks_tensor_field(&self) -> bool {
        self.config.has_quartic_bonds() || self.domain.forces.is_polar()
    }

    /// Whether it feels one tensor and one vector.
    fn is_bilinear(&self) -> bool {
        self.domain.forces.is_polar() && self.config.p1(0.0).has_plain_bonds()
    }

    fn can_precess(&self) -> Result<()> {
        let is_iterative = matches!(self.config.integrator, Integrator::Default | Integrator::Iterative);
        require(!self.config.is_planar(), Error::RotorDynamics)
            .and(require(is_iterative || !self.domain.forces.is_polar(), Error::PolarIntegrator))
    }

    fn check_time_step(&self, dt: f64) -> Result<f64> {
        let dt = finite(dt).ok_or(Error::TimeStepNotFinite)?;
        require(dt.abs() <= self.max_time_step(), Error::TimeStepTooLarge).map(|()| dt)
    }

    fn check_bath(&self, temperature: f64, damping: f64, dt: f64) -> Result<Bath> {
        let temperature = non_negative(temperature, Error::Temperature)?;
        let damping = non_negative(damping, Error::Damping)?;
        let dt = non_negative(self.check_time_step(dt)?, Error::TimeStepNegative)?;
        let damped_dt = self.check_time_step(product(damping, dt))?;
        let diffusion = product(temperature, damped_dt);
        require(diffusion <= MAX_DIFFUSION, Error::TimeStepTooLarge).map(|()| Bath {
            dt,
            damped_dt,
            diffusion,
            is_long: damped_dt > self.time_to_turn_by(SHORT_STEP),
        })
    }

    fn precess(&mut self, dt: f64, steps: u64) -> Result<()> {
        let (unit, order) = (self.energy_unit(), self.config.order);
        let lacks_tensor_field = self.lacks_tensor_field();
        let (domain, dt) = (&mut self.domain, product(dt, unit));
        match (self.config.built_model(), self.config.integrator) {
            _ if lacks_tensor_field => advance(domain, &Midpoint, order, dt, steps),
            (Model::Heisenberg, _) => advance(domain, &Precession, order, dt, steps),
            (_, Integrator::Default | Integrator::Axes32123) => {
                advance(domain, &AxisRotations::new(true, unit), order, dt, steps)
            }
            (_, Integrator::Axes12321) => advance(domain, &AxisRotations::new(false, unit), order, dt, steps),
            (_, Integrator::Conic) => advance(domain, &Conic, order, dt, steps),
            (_, Integrator::Iterative) if IS_SMALL_BUILD => Err(Error::NotInThisBuild),
            (_, Integrator::Iterative) => advance(domain, &Iterative, order, dt, steps),
        }
    }

    pub(super) fn diffuse(&mut self, bath: Bath, steps: u64) -> Result<()> {
        let (dt, diffusion) =
            (product(bath.damped_dt, self.energy_unit()), bath.diffusion.min(MAX_DIFFUSION));
        let is_planar = self.config.is_planar();
        match self.config.built_model() {
            _ if self.config.has_molecules() => {
                let trial = Trial::Slide { dt, diffusion };
                self.domain.sweep_molecules(&MoleculeMoves { overrelaxes: false, trial }, steps)
            }
            _ if self.lacks_tensor_field() => repeat(
                &mut self.domain,
                &Brownian::<FullBond>::new(dt, diffusion, is_planar, bath.is_long),
                steps,
            ),
            Model::LebwohlLasher => repeat(
                &mut self.domain,
                &Brownian::<LebwohlLasher>::new(dt, diffusion, is_planar, bath.is_long),
                steps,
            ),
            Model::Heisenberg => repeat(
                &mut self.domain,
                &Brownian::<Heisenberg>::new(dt, diffusion, is_planar, bath.is_long),
                steps,
            ),
        }
        .map(drop)
    }
}

/// The checked arguments of a heat bath.
#[derive(Clone, Copy)]
pub(super) struct Bath {
    pub dt: f64,
    pub damped_dt: f64,
    /// The temperature times `damped_dt`.
    pub diffusion: f64,
    /// Whether the midpoint rule would make time run slow.
    pub is_long: bool,
}

pub(super) fn non_negative(value: f64, otherwise: Error) -> Result<f64> {
    finite(value).filter(|&value| value >= 0.0).map(f64::abs).ok_or(otherwise)
}

pub(super) fn check_trial_angle(radians: f64) -> Result<f64> {
    non_negative(radians, Error::TrialAngle)
        .and_then(|radians| require(radians <= FRAC_PI_2, Error::TrialAngle).map(|()| radians))
}

//! Bringing a system to an energy.

use super::moves::Bath;
use super::{Call, System};
use crate::error::{Error, Result, require};
use crate::math::scalar::{finite, has_direction, product};
use crate::model::MAX_FIELD;
use crate::sampling::energy::{Approach, Move};

/// How near the energy must come, and how near it is brought if it can be, in units of J.
const TOLERANCE: f64 = 1e-4;
const AIM: f64 = 2e-6;

impl System<'_> {
    /// Heats or cools to within 10⁻⁴ |J| of `energy` per free spin, and usually to 2·10⁻⁶. The state is then no
    /// equilibrium one: go on with [`overrelax`](Self::overrelax) or [`step`](Self::step).
    ///
    /// Where the spins get stuck on the way, it tries again from aligned ones, and then from random ones. It
    /// allocates a checkpoint for the time of the call, so that a refusal changes nothing.
    #[cfg(feature = "std")]
    pub fn set_energy(&mut self, energy: f64) -> Result<()> {
        let mut scratch = self.checkpoint_room(Call::SetEnergy)?;
        self.set_energy_with(energy, &mut scratch)
    }

    /// The same without allocating. `scratch` has [`checkpoint_size`](Self::checkpoint_size) bytes.
    pub fn set_energy_with(&mut self, energy: f64, scratch: &mut [u8]) -> Result<()> {
        let verdict = require(scratch.len() >= self.checkpoint_size(), Error::BufferTooSmall)
            .and(finite(energy).ok_or(Error::Energy));
        let target = self
            .begin(Call::SetEnergy, &[energy.to_bits()], verdict)?
            .clamp(-1e20 * MAX_FIELD, 1e20 * MAX_FIELD);
        let target = core::hint::black_box(target);
        if (self.observe()?.energy - target).abs() <= self.within(AIM) {
            return Ok(());
        }
        self.save(scratch)?;
        for attempt in 0..3 {
            if self.restart(attempt).and_then(|()| self.approach(target))? {
                return Ok(());
            }
        }
        self.restore(scratch).and(Err(Error::Energy))
    }

    /// A `part` of |J|, or with no coupling one of the strongest field.
    pub(super) fn within(&self, part: f64) -> f64 {
        product(part, if self.config.coupling == 0.0 { self.energy_unit() } else { self.config.coupling })
            .abs()
    }

    fn restart(&mut self, attempt: u32) -> Result<()> {
        match (attempt, self.observe()?) {
            (0, _) => Ok(()),
            (1, state) if self.is_polar() && has_direction(state.magnetization) => {
                self.align(state.magnetization)
            }
            (1, state) => self.align(state.director),
            _ => self.randomize(),
        }
    }

    fn approach(&mut self, target: f64) -> Result<bool> {
        // Without any force the largest time step has no bound.
        let mut approach = Approach::new(target, self.max_time_step().min(1e300) / 2.0);
        loop {
            let state = self.observe()?;
            let gap = (state.energy - target).abs();
            let Some(Move { dt, diffusion }) = approach.next(&state).filter(|_| gap > self.within(AIM))
            else {
                return Ok(gap <= self.within(TOLERANCE));
            };
            // Only the energy counts here, and not the time.
            self.diffuse(Bath { dt, damped_dt: dt, diffusion, is_long: false }, 1)?;
        }
    }
}

//! Setting and reading the spins.

use super::{Call, System};
use crate::config::Model;
use crate::error::{Error, Result, require};
use crate::lattice::SPIN_ROWS;
use crate::math::scalar::{dot, has_direction, is_finite, unit, without_parts_below};
use crate::sampling::{magnetization, start};
use crate::simd::{Precision, Real};

impl System<'_> {
    /// Sets every spin, pinned and empty ones too, from finite non-zero vectors of any length.
    /// What [`get_spins`](Self::get_spins) gave comes back without a bit changed.
    pub fn set_spins(&mut self, spins: &[[f64; 3]]) -> Result<()> {
        self.begin(Call::SetSpins, &[], self.check_spins(spins))?;
        let precision = self.config.precision;
        self.domain.edit_all_sites(|lattice, place, site| {
            lattice.set_spin(site, storable(spins[place], precision));
        });
        self.domain.refresh_halos(SPIN_ROWS)
    }

    /// Copies out every spin. *Local.*
    pub fn get_spins(&self, spins: &mut [[f64; 3]]) -> Result<()> {
        self.check_count(spins.len())?;
        self.copy_spins(spins);
        Ok(())
    }

    /// Every spin. *Local.*
    #[cfg(feature = "std")]
    pub fn spins(&self) -> std::vec::Vec<[f64; 3]> {
        let mut spins = std::vec![[0.0; 3]; self.sites()];
        self.copy_spins(&mut spins);
        spins
    }

    /// Points every free spin along `direction`.
    pub fn align(&mut self, direction: [f64; 3]) -> Result<()> {
        self.begin(
            Call::Align,
            &direction.map(f64::to_bits),
            require(has_direction(direction), Error::Direction),
        )?;
        start::align(&mut self.domain, storable(core::hint::black_box(direction), self.config.precision))
    }

    /// Gives every free spin an isotropic random direction.
    pub fn randomize(&mut self) -> Result<()> {
        self.begin(Call::Randomize, &[], Ok(()))?;
        start::randomize(&mut self.domain)
    }

    /// Flips free spins until their sum is nearly zero, in every region too. Energy and order do not change.
    ///
    /// Call it before dynamics: the sum is conserved, and the director precesses about it.
    pub fn minimize_magnetization(&mut self) -> Result<()> {
        self.flip_toward([0.0; 3])
    }

    /// Flips free spins to bring the magnetization per spin near to `target`. In an ordered state only
    /// targets near the director, or short ones, are in reach: [`observe`](Self::observe) shows what came out.
    pub fn flip_toward(&mut self, target: [f64; 3]) -> Result<()> {
        let verdict = require(self.config.model != Model::Heisenberg, Error::HeisenbergFlip)
            .and(require(target.into_iter().all(is_finite), Error::Magnetization))
            .and_then(|()| {
                require(clamped_square(core::hint::black_box(target)) <= 1.0 + 1e-9, Error::Magnetization)
            });
        self.begin(Call::Flip, &target.map(f64::to_bits), verdict)?;
        magnetization::steer(&mut self.domain, core::hint::black_box(target))
    }

    pub(super) fn check_spins(&self, spins: &[[f64; 3]]) -> Result<()> {
        self.check_count(spins.len())?;
        match spins.iter().find(|&&spin| !has_direction(spin)) {
            None => Ok(()),
            Some(spin) if spin.iter().all(|&part| is_finite(part)) => Err(Error::SpinZero),
            Some(_) => Err(Error::SpinNotFinite),
        }
    }

    fn copy_spins(&self, spins: &mut [[f64; 3]]) {
        let geometry = &self.domain.geometry;
        geometry
            .sites_in(0..geometry.planes)
            .enumerate()
            .for_each(|(place, site)| spins[place] = self.domain.spin(site));
    }
}

/// The squared length of a finite vector, or at least 4.
fn clamped_square(vector: [f64; 3]) -> f64 {
    let clamped = vector.map(|part| part.clamp(-2.0, 2.0));
    dot(clamped, clamped)
}

/// The unit vector to store for `spin`. One that is new loses the components whose products would be
/// subnormal, which many processors are slow at.
fn storable(spin: [f64; 3], precision: Precision) -> [f64; 3] {
    let tiny = if precision == Precision::F32 { f32::TINY_ROOT } else { f64::TINY_ROOT };
    if is_stored_unit(spin, precision) { spin } else { without_parts_below(unit(spin), tiny) }
}

/// Whether the kernels could have left `spin` as it is.
fn is_stored_unit(spin: [f64; 3], precision: Precision) -> bool {
    let error = (clamped_square(spin) - 1.0).abs();
    match precision {
        Precision::F32 => {
            error <= 8.0 * f64::from(f32::EPSILON)
                && spin.iter().all(|&part| f64::from(part.clamp(-2.0, 2.0) as f32) == part)
        }
        Precision::F64 => error <= 8.0 * f64::EPSILON,
    }
}

//! Setting and reading the spins.

use super::{Call, System};
use crate::config::Model;
use crate::error::{Error, Result, require};
use crate::lattice::SPIN_ROWS;
use crate::lattice::spins::first_fault;
use crate::math::scalar::{dot, has_direction, is_finite};
use crate::sampling::{magnetization, start};
use crate::simd::Real;

impl System<'_> {
    /// Sets every spin, pinned and empty ones too, from finite non-zero vectors of any length.
    /// What [`get_spins`](Self::get_spins) gave comes back without a bit changed.
    ///
    /// The short axis of a molecule turns as little as it takes to lie across its new spin.
    pub fn set_spins(&mut self, spins: &[[f64; 3]]) -> Result<()> {
        self.copy_in(spins)
    }

    /// [`set_spins`](Self::set_spins), from single precision.
    pub fn set_spins_f32(&mut self, spins: &[[f32; 3]]) -> Result<()> {
        self.copy_in(spins)
    }

    /// Copies out every spin. *Local.*
    pub fn get_spins(&self, spins: &mut [[f64; 3]]) -> Result<()> {
        self.check_count(spins.len()).map(|()| self.copy_out(spins))
    }

    /// [`get_spins`](Self::get_spins), rounded to single precision. *Local.*
    pub fn get_spins_f32(&self, spins: &mut [[f32; 3]]) -> Result<()> {
        self.check_count(spins.len()).map(|()| self.copy_out(spins))
    }

    /// Every spin. *Local.*
    #[cfg(feature = "std")]
    pub fn spins(&self) -> std::vec::Vec<[f64; 3]> {
        let mut spins = std::vec![[0.0; 3]; self.sites()];
        self.copy_out(&mut spins);
        spins
    }

    /// Points every free spin along `direction`. Molecules all get the same short axis too.
    pub fn align(&mut self, direction: [f64; 3]) -> Result<()> {
        self.begin(
            Call::Align,
            &direction.map(f64::to_bits),
            require(has_direction(direction), Error::Direction)
                .and_then(|()| require(self.admits(&[direction]), Error::OutOfPlane)),
        )?;
        let [x, y, z] = core::hint::black_box(direction);
        start::align(&mut self.domain, [x, y, if self.config.is_planar() { 0.0 } else { z }])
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
            .and(require(!self.domain.forces.is_polar(), Error::PolarFlip))
            .and(require(target.into_iter().all(is_finite), Error::Magnetization))
            .and_then(|()| {
                require(clamped_square(core::hint::black_box(target)) <= 1.0 + 1e-9, Error::Magnetization)
            });
        self.begin(Call::Flip, &target.map(f64::to_bits), verdict)?;
        magnetization::steer(&mut self.domain, core::hint::black_box(target))
    }

    pub(super) fn copy_in<H: Real>(&mut self, spins: &[[H; 3]]) -> Result<()> {
        let (engine, sites) = (self.domain.engine, self.domain.grid.plane_sites());
        let verdict = self.check_count(spins.len()).and_then(|()| {
            let is_sound = self
                .domain
                .all_planes(&|plane| first_fault(engine, &spins[plane * sites..][..sites]).is_none());
            if is_sound { Ok(()) } else { first_fault(engine, spins).map_or(Ok(()), Err) }
        });
        let verdict = verdict.and_then(|()| require(self.admits(spins), Error::OutOfPlane));
        self.begin(Call::SetSpins, &[], verdict)?;
        self.domain.edit_planes(&|plane, _| plane.set_spins(&spins[plane.places()]));
        self.finish_spins()
    }

    /// Whether some vectors that have directions can be its spins. Rotors may miss their plane by rounding.
    pub(super) fn admits<H: Real>(&self, spins: &[[H; 3]]) -> bool {
        let is_in_plane = |spin: &[H; 3]| {
            let [x, y, z] = spin.map(|part| part.widen().abs());
            z <= 1e-7 * x.max(y)
        };
        !self.config.is_planar() || core::hint::black_box(spins).iter().all(is_in_plane)
    }

    pub(super) fn finish_spins(&mut self) -> Result<()> {
        if self.config.is_planar() {
            self.domain.edit_planes(&|plane, _| plane.flatten());
        }
        self.domain.settle_short_axes();
        self.domain.refresh_halos(SPIN_ROWS)
    }

    pub(super) fn copy_out<H: Real>(&self, spins: &mut [[H; 3]]) {
        self.domain.fill_planes(spins, &|plane, spins| plane.get_spins(spins));
    }
}

/// The squared length of a finite vector, or at least 4.
fn clamped_square(vector: [f64; 3]) -> f64 {
    let clamped = vector.map(|part| part.clamp(-2.0, 2.0));
    dot(clamped, clamped)
}

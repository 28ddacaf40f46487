//! Sampling one shell of energy, for any bond.

use super::System;
use crate::config::Model;
use crate::error::{Error, Result, require};
use crate::math::scalar::is_finite;
use crate::model::{FullBond, Heisenberg, LebwohlLasher};
use crate::sampling::{Metropolis, MoleculeMoves, Trial, demons};

impl System<'_> {
    /// The number of demons in [`sample_shell`](Self::sample_shell).
    pub fn demons(&self) -> usize {
        demons::count(&self.domain)
    }

    /// Samples the states in which the spins and some demons, each with an energy of 0 or more, together have the
    /// energy `total` for each free spin. The spins must not have more than that. A demon has about the energy T.
    ///
    /// In each of `sweeps` sweeps a spin gets the trials of [`sample`](Self::sample), with the size that suits
    /// `temperature`. That must not depend on the state. The demons are drawn afresh in each call, so the result depends on
    /// how a run is cut into calls. It needs the feature `std`, and a slab refuses it.
    pub fn sample_shell(&mut self, total: f64, temperature: f64, sweeps: u64) -> Result<()> {
        require(self.domain.link.is_none(), Error::Slab)?;
        require(is_finite(temperature) && temperature >= 0.0, Error::Temperature)?;
        // Rounding may have taken the spins a little beyond it.
        let slack = total - self.observe()?.energy;
        require(
            is_finite(slack) && slack >= -1e-5 * total.abs().max(self.energy_unit().abs()),
            Error::Energy,
        )?;
        let (slack, domain, angle) =
            (slack.max(0.0) * self.domain.free_sites(), &mut self.domain, self.trial_angle);
        match self.config.model {
            _ if self.config.has_molecules() => {
                let metropolis = Metropolis::new(domain, temperature, angle);
                let trial = Trial::Paid(metropolis, demons::Demons::new::<LebwohlLasher>(domain, slack));
                domain.sweep_molecules(&MoleculeMoves { overrelaxes: true, trial }, sweeps).map(drop)
            }
            Model::Heisenberg => demons::repeat(
                domain,
                Metropolis::<Heisenberg>::new(domain, temperature, angle),
                slack,
                sweeps,
            ),
            Model::LebwohlLasher => {
                demons::repeat(domain, Metropolis::<FullBond>::new(domain, temperature, angle), slack, sweeps)
            }
        }
    }
}

//! The safe interface. It checks every argument, and holds no physics.

mod create;
mod energy;
mod forces;
mod measure;
mod molecules;
mod moves;
mod particles;
mod planes;
mod relax;
mod restart;
#[cfg(feature = "std")]
mod shell;
mod spins;
mod views;

pub use forces::SiteKind;
pub use relax::Relaxation;

use crate::config::{Config, Model};
use crate::error::{Error, Result, require};
use crate::simd::{Backend, IS_SMALL_BUILD};
use crate::sweep::{Domain, agree};
use core::ops::Range;

/// A lattice of spins, with its random streams and all that acts on it.
///
/// Arrays have one entry for each site, and site (x, y, z) is entry `x + nx * (y + ny * z)`.
/// A call that fails changes nothing.
///
/// A system may be one [`Slab`](crate::Slab) of a larger lattice. Its arrays then cover that slab alone,
/// and every method is collective unless it is marked *local*: all ranks call it with the same
/// values, and if it fails on one it fails on all.
pub struct System<'a> {
    config: Config,
    domain: Domain<'a>,
    /// 0 for the automatic one.
    trial_angle: f64,
}

/// The collective calls, by which ranks check that they are in step.
#[derive(Clone, Copy)]
enum Call {
    Create,
    SetSpins,
    Align,
    Randomize,
    Flip,
    Step,
    Metropolis,
    SetTrialAngle,
    Overrelax,
    Brownian,
    Langevin,
    SetSites,
    SetField,
    SetSiteFields,
    Observe,
    Correlate,
    OrderMode,
    Save,
    Restore,
    Reseed,
    OrderP4,
    Defects,
    SetEnergy,
    Sample,
    StiffnessSums,
    SetPolarField,
    SetStrengths,
    Relax,
    SetParticles,
    ParticleForces,
    SetMolecules,
}

impl Call {
    fn is_in_small_build(self) -> bool {
        use Call::*;
        let is_move = matches!(self, Overrelax | Sample | Brownian | Langevin | SetEnergy | Relax);
        !is_move && !matches!(self, SetField | SetPolarField | Save | Restore | SetParticles | ParticleForces)
    }

    fn check_for_molecules(self) -> Result<()> {
        match self {
            Self::Step | Self::Langevin | Self::Brownian | Self::Relax => Err(Error::MoleculeDynamics),
            Self::StiffnessSums | Self::SetParticles | Self::ParticleForces => Err(Error::NotForMolecules),
            _ => Ok(()),
        }
    }
}

impl System<'_> {
    /// The settings that the system was made with. *Local.*
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The back end that runs, which is never [`Backend::Auto`]. *Local.*
    pub fn backend(&self) -> Backend {
        self.domain.engine.backend()
    }

    /// The entries in each array: the sites of the lattice, or of this rank's slab. *Local.*
    pub fn sites(&self) -> usize {
        self.domain.grid.sites()
    }

    /// The free sites of the whole lattice. *Local.*
    pub fn free_sites(&self) -> u64 {
        self.domain.free_sites() as u64
    }

    /// The values of z that this system holds. *Local.*
    pub fn planes(&self) -> Range<usize> {
        let grid = &self.domain.grid;
        if self.domain.link.is_some() {
            grid.first_plane..grid.first_plane + grid.planes
        } else {
            0..self.config.size[2]
        }
    }

    /// Whether the sign of a spin counts: in the Heisenberg model, and with `p1`, `flexo` or a polar field. *Local.*
    pub fn is_polar(&self) -> bool {
        self.config.model == Model::Heisenberg || self.domain.forces.is_polar()
    }

    /// The same, without the Heisenberg model, whose spins have no barrier against turning over.
    #[doc(hidden)]
    pub fn is_polar_nematic(&self) -> bool {
        self.is_polar() && self.config.model == Model::LebwohlLasher
    }

    #[doc(hidden)]
    pub fn check_count(&self, entries: usize) -> Result<()> {
        require(entries == self.sites(), Error::SiteCount)
    }

    /// Starts a collective call, whose checks on this rank gave `verdict`.
    #[inline(always)]
    fn begin<T>(&self, call: Call, arguments: &[u64], verdict: Result<T>) -> Result<T> {
        require(!IS_SMALL_BUILD || call.is_in_small_build(), Error::NotInThisBuild)?;
        let verdict =
            if self.config.has_molecules() { call.check_for_molecules().and(verdict) } else { verdict };
        agree(self.domain.link, call as u64, arguments, verdict)
    }

    /// Takes the place of a collective call if `verdict`, on its raw arguments, is an error.
    #[doc(hidden)]
    pub fn admit<T>(&self, verdict: Result<T>) -> Result<T> {
        crate::sweep::admit(self.domain.link, verdict)
    }
}

impl core::fmt::Debug for System<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("System")
            .field("config", &self.config)
            .field("planes", &self.planes())
            .finish_non_exhaustive()
    }
}

//! Smooth particles that stand still.

use crate::study::Refusal;
use crate::{Particle, System};

/// Some particles, and the thickness of their surfaces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particles {
    /// By default there are none.
    pub list: Vec<Particle>,
    /// In sites.
    pub edge: f64,
}

impl Default for Particles {
    fn default() -> Self {
        Self { list: Vec::new(), edge: Particle::USUAL_EDGE }
    }
}

impl Particles {
    /// Puts them into `system`, if there are any. A refusal names the particle.
    pub(crate) fn place(&self, system: &mut System) -> Result<(), Refusal> {
        for (number, particle) in (1..).zip(&self.list) {
            system.check_particles(core::slice::from_ref(particle), self.edge).map_err(|error| {
                Refusal::Study(format!(
                    "particle {number} of `particles`, with a `particle_edge` of {}: {error}",
                    self.edge
                ))
            })?;
        }
        if !self.list.is_empty() {
            system.set_particles(&self.list, self.edge)?;
        }
        Ok(())
    }

    /// Whether they are just those that `system` has.
    #[cfg(feature = "job")]
    pub(crate) fn are_in(&self, system: &System) -> crate::Result<bool> {
        if self.list.is_empty() || !system.has_particles() {
            return Ok(false);
        }
        let mut fresh = system.try_clone()?;
        Ok(self.place(&mut fresh).is_ok() && fresh.checkpoint()? == system.checkpoint()?)
    }
}

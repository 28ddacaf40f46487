//! Smooth particles that stand still.

use crate::study::Refusal;
use crate::study::vector::AXES;
use crate::{Particle, SiteKind, System};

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
            self.check_walls(system.config().size, &system.site_kinds())?;
            system.set_particles(&self.list, self.edge)?;
        }
        Ok(())
    }

    /// A cell is periodic behind its walls, so a particle that reaches through one would come out of the opposite one.
    pub(crate) fn check_walls(&self, size: [usize; 3], kinds: &[SiteKind]) -> Result<(), Refusal> {
        for (axis, is_open) in super::open_layers(size, kinds).iter().enumerate() {
            let from_the_start = is_open.iter().take_while(|&&is_open| !is_open).count();
            let from_the_end = is_open.iter().rev().take_while(|&&is_open| !is_open).count();
            // The nearest free layers beyond the periodic face.
            let (below, above) = (-1.0 - from_the_end as f64, (size[axis] + from_the_start) as f64);
            for (number, particle) in (1..).zip(&self.list).filter(|_| from_the_start + from_the_end > 0) {
                let (centre, reach) = (particle.centre[axis], particle.reach(self.edge));
                if centre - reach < below || centre + reach > above {
                    return Err(Refusal::Study(format!(
                        "particle {number} of `particles` reaches through the wall across {}, to the other side of the cell; \
                         move it inwards, or make that wall thicker with `walls`",
                        AXES[axis]
                    )));
                }
            }
        }
        Ok(())
    }

    /// Whether they are just those that `system` has.
    #[cfg(feature = "job")]
    pub(crate) fn are_in(&self, system: &System) -> bool {
        // The kernel gives forces for no other list.
        let mut forces = vec![[0.0; 3]; self.list.len()];
        !self.list.is_empty() && system.particle_forces(&self.list, self.edge, &mut forces).is_ok()
    }
}

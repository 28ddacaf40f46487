//! Smooth particles, which a host may move.

use super::{Call, System};
use crate::error::{Error, Result, require};
use crate::math::scalar::{is_finite, is_within};
use crate::model::{MAX_ANCHORING, MIN_EDGE, Particle, mark_of};
use crate::observables::particles;
use core::hint::black_box;

impl System<'_> {
    /// Makes all strengths and site fields those of `particles`, whose surfaces are `edge` sites thick. They may cross
    /// the periodic faces, and overlap each other and the walls. With none the lattice is plain again.
    ///
    /// A wall does not stop a particle: one that reaches through it acts on the sites behind it.
    ///
    /// It needs [`Config::confined`](crate::Config::confined) and [`Config::site_fields`](crate::Config::site_fields).
    /// All ranks pass the whole list.
    pub fn set_particles(&mut self, particles: &[Particle], edge: f64) -> Result<()> {
        self.begin(
            Call::SetParticles,
            &[mark_of(particles, edge).unwrap_or(0)],
            self.check_particles(particles, edge),
        )?;
        self.domain.set_particles(black_box(particles), black_box(edge))
    }

    /// The force on each of the `particles` that were last [set](Self::set_particles): minus the derivative of the whole
    /// energy with its centre, at fixed spins. All ranks get all forces.
    pub fn particle_forces(&self, particles: &[Particle], edge: f64, forces: &mut [[f64; 3]]) -> Result<()> {
        let mark = mark_of(particles, edge);
        let verdict = self.check_particles(particles, edge).and_then(|()| {
            require(forces.len() == particles.len(), Error::ForceCount)?;
            require(mark == self.domain.forces.particles, Error::ParticlesNotSet)
        });
        self.begin(Call::ParticleForces, &[mark.unwrap_or(0)], verdict)?;
        particles::forces(&self.domain, black_box(particles), black_box(edge), forces)
    }

    /// Whether it has particles, and neither its strengths nor its site fields have been set since. *Local.*
    pub fn has_particles(&self) -> bool {
        self.domain.forces.particles.is_some()
    }

    /// [`site_kinds`](Self::site_kinds), with the inside of each particle as empty. That is where the strength is 1/2
    /// or less. *Local.*
    #[cfg(feature = "std")]
    pub fn liquid_kinds(&self) -> std::vec::Vec<super::SiteKind> {
        let mut kinds = self.site_kinds();
        let strengths = self.has_particles().then(|| self.strengths()).flatten().unwrap_or_default();
        for (kind, _) in
            kinds.iter_mut().zip(strengths).filter(|&(_, strength)| strength <= crate::model::INSIDE)
        {
            *kind = super::SiteKind::Empty;
        }
        kinds
    }

    #[doc(hidden)]
    pub fn check_particles(&self, particles: &[Particle], edge: f64) -> Result<()> {
        require(self.config.confined, Error::NotConfined)?;
        require(self.config.site_fields, Error::NoSiteFields)?;
        require(is_finite(edge) && black_box(edge) >= MIN_EDGE, Error::Particle)?;
        let shortest = self.config.size.into_iter().filter(|&side| side > 1).min().unwrap_or(0) as f64;
        particles.iter().try_for_each(|particle| {
            let are_finite = particle.centre.into_iter().chain([particle.radius]).all(is_finite);
            let is_sound = are_finite && is_within(particle.anchoring, MAX_ANCHORING);
            require(is_sound && black_box(particle).radius > 0.0, Error::Particle)?;
            require(black_box(particle).radius <= (shortest - black_box(edge)) / 2.0, Error::ParticleTooLarge)
        })
    }
}

//! Smooth particles, which a host may move.

use super::{changing, ll_status, ll_system, present, reading};
use crate::{Particle, Result};

/// A sphere, or a disc in a plane, that takes the bonds away inside it and holds the spins at its surface.
#[repr(C)]
pub struct ll_particle {
    /// Site (0, 0, 0) is at the origin. It may lie in any periodic image.
    pub centre: [f64; 3],
    /// The distance at which the bonds have half their strength, in sites.
    pub radius: f64,
    /// The energy for a unit of area. A positive one holds the spins across the surface, and a negative one along it.
    pub anchoring: f64,
}

/// An empty list needs no pointer. No longer one than `isize::MAX` bytes can exist.
fn listed<T>(first: *const T, count: usize) -> Result<*mut T> {
    super::require(count <= isize::MAX as usize / size_of::<T>(), crate::Error::ForceCount)?;
    if count == 0 { Ok(core::ptr::dangling_mut()) } else { present(first).map(|()| first.cast_mut()) }
}

unsafe fn particles_at<'a>(first: *const ll_particle, count: usize) -> Result<&'a [Particle]> {
    // SAFETY: both structs are five doubles in the order of C.
    listed(first, count).map(|first| unsafe { core::slice::from_raw_parts(first.cast(), count) })
}

/// Makes all strengths and site fields those of `count` particles, whose surfaces are `edge` sites thick; 4 suits most
/// purposes. They may cross the periodic faces, and overlap each other and the walls. With none the lattice is plain
/// again. It needs `confined` and `site_fields` in the config. All ranks pass the whole list.
/// A wall does not stop a particle: one that reaches through it acts on the sites behind it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_particles(
    system: *mut ll_system,
    particles: *const ll_particle,
    count: usize,
    edge: f64,
) -> ll_status {
    unsafe {
        changing(system, |system| system.set_particles(system.admit(particles_at(particles, count))?, edge))
    }
}

/// Gives `forces` three numbers for each of the particles that were last set: minus the derivative of the whole energy
/// with its centre, at fixed spins. All ranks get all forces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_particle_forces(
    system: *const ll_system,
    particles: *const ll_particle,
    count: usize,
    edge: f64,
    forces: *mut f64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let particles = system.admit(particles_at(particles, count))?;
            let forces = system.admit(listed(forces.cast::<[f64; 3]>(), count))?;
            system.particle_forces(particles, edge, core::slice::from_raw_parts_mut(forces, count))
        })
    }
}

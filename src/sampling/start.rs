//! Starting states. Pinned and empty sites keep their spins.

use crate::error::Result;
use crate::lattice::{Lattice, SPIN_ROWS, streams};
use crate::math::scalar::{dot, unit};
use rand_core::Rng;

/// Points every free spin along the unit vector `direction`.
pub fn align(lattice: &mut Lattice, direction: [f64; 3]) -> Result<()> {
    lattice.edit_sites(0..lattice.geometry.planes, |lattice, _, site| {
        if lattice.is_free(site) {
            lattice.set_spin(site, direction);
        }
    });
    lattice.refresh_halos(SPIN_ROWS)
}

/// Gives every free spin an isotropic random direction.
pub fn randomize(lattice: &mut Lattice) -> Result<()> {
    for plane in 0..lattice.geometry.planes {
        let mut generator = streams::fork(&mut lattice.streams[plane]);
        lattice.edit_sites(plane..plane + 1, |lattice, _, site| {
            if lattice.is_free(site) {
                lattice.set_spin(site, random_direction(&mut generator));
            }
        });
    }
    lattice.refresh_halos(SPIN_ROWS)
}

fn random_direction(generator: &mut impl Rng) -> [f64; 3] {
    loop {
        // Half-integers, so the point is never the origin.
        let point = [(); 3].map(|()| (f64::from(generator.next_u32() as i32) + 0.5) / f64::from(1_u32 << 31));
        if dot(point, point) <= 1.0 {
            return unit(point);
        }
    }
}

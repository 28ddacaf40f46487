//! Starting states. Pinned and empty sites keep their spins.

use crate::error::Result;
use crate::lattice::SPIN_ROWS;
use crate::math::scalar::{dot, unit};
use crate::sweep::{Domain, streams};
use rand_core::Rng;

/// Points every free spin along the unit vector `direction`.
pub fn align(domain: &mut Domain, direction: [f64; 3]) -> Result<()> {
    domain.edit_all_sites(|lattice, _, site| {
        if lattice.is_free(site) {
            lattice.set_spin(site, direction);
        }
    });
    domain.refresh_halos(SPIN_ROWS)
}

/// Gives every free spin an isotropic random direction.
pub fn randomize(domain: &mut Domain) -> Result<()> {
    for plane in 0..domain.geometry.planes {
        let mut generator = streams::fork(&mut domain.streams[plane]);
        domain.edit_sites(plane..plane + 1, |lattice, _, site| {
            if lattice.is_free(site) {
                lattice.set_spin(site, random_direction(&mut generator));
            }
        });
    }
    domain.refresh_halos(SPIN_ROWS)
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

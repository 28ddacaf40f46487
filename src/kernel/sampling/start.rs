//! Starting states. Pinned and empty sites keep their spins.

use crate::error::Result;
use crate::lattice::spins::storable;
use crate::lattice::{SPIN_ROWS, short_axes};
use crate::math::Vec3;
use crate::math::scalar::{dot, unit};
use crate::simd::{IS_SMALL_BUILD, Kernel, Lanes, inlined};
use crate::sweep::{Domain, streams};
use rand_core::Rng;

/// Points every free spin along `direction`, which is finite and not zero. Molecules all get one short axis too.
pub fn align(domain: &mut Domain, direction: [f64; 3]) -> Result<()> {
    struct Storable([f64; 3]);
    impl Kernel for Storable {
        type Output = [f64; 3];
        #[inline(always)]
        fn run<V: Lanes>(self) -> [f64; 3] {
            storable::<V::Double, V::Real>(Vec3::splat(self.0)).first()
        }
    }
    let spin = domain.engine.run(Storable(direction));
    domain.edit_planes(&|plane, _| plane.edit_free_spins(|_| spin));
    if domain.grid.short_row() > 0 {
        let short = short_axes::usual(spin);
        domain.edit_planes(&|plane, _| plane.set_short_axes(&mut |_, _, _| short));
    }
    domain.refresh_halos(SPIN_ROWS)
}

/// Gives every free spin an isotropic random direction, and every molecule a random turn about it.
pub fn randomize(domain: &mut Domain) -> Result<()> {
    let is_planar = domain.forces.is_planar && !IS_SMALL_BUILD;
    domain.edit_planes(&|plane, streams| {
        let (mut generator, mut batch, mut taken) = (streams::fork(streams), [[0.0; 3]; BATCH], BATCH);
        let mut next = inlined!(|| {
            if taken == BATCH {
                taken = 0;
                draw_directions(&mut generator, &mut batch, is_planar);
            }
            taken += 1;
            batch[taken - 1]
        });
        plane.edit_free_spins(|_| next());
        if plane.grid.short_row() > 0 {
            plane.set_short_axes(&mut |_, _, _| next());
        }
    });
    domain.refresh_halos(SPIN_ROWS)
}

const BATCH: usize = 32;

/// Points in a cube are kept if they lie in its ball, without a branch that could not be foreseen.
fn draw_directions(generator: &mut impl Rng, batch: &mut [[f64; 3]; BATCH], is_planar: bool) {
    let mut kept = 0;
    while kept < BATCH {
        // Half-integers, so the point is never the origin.
        let point = [(); 3].map(|()| (f64::from(generator.next_u32() as i32) + 0.5) / f64::from(1_u32 << 31));
        batch[kept] = point;
        kept += usize::from(dot(point, point) <= 1.0);
    }
    batch
        .iter_mut()
        .for_each(|point| *point = unit([point[0], point[1], if is_planar { 0.0 } else { point[2] }]));
}

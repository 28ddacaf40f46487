//! The one vector pass behind [`Observables`](super::Observables).

use super::Response;
use crate::error::Result;
use crate::lattice::{Interaction, Lattice, Mix, Sublattice, Tile};
use crate::simd::{BLOCK, Kernel, Lanes, Real, TILE};
use core::marker::PhantomData;

/// Sites are added into this many `f64` sums in turn, on every back end.
const WAYS: usize = 8;
type Partial = [f64; WAYS];

/// The sums over the free sites of: the shared work, the work, the squared torque, x, y, z, xx, yy, xy, xz and yz.
pub fn sum<M: Interaction>(lattice: &Lattice) -> Result<[f64; 11]> {
    let mix = lattice.forces.mix();
    lattice.sum_planes(&|plane| {
        lattice.engine.run(PlaneSums::<M> { lattice, mix: &mix, plane, model: PhantomData })
    })
}

struct PlaneSums<'a, 'w, M> {
    lattice: &'a Lattice<'w>,
    mix: &'a Mix,
    plane: usize,
    model: PhantomData<M>,
}

impl<M: Interaction> Kernel for PlaneSums<'_, '_, M> {
    type Output = [f64; 11];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 11] {
        let mut tiles = [Tile::<V, M>::new(), Tile::new()];
        let mut terms = [[V::Real::round_from(0.0); TILE * BLOCK]; 6];
        let mut sums = [[0.0; WAYS]; 11];
        for sublattice in [Sublattice::A, Sublattice::B] {
            self.lattice.survey(
                self.plane,
                sublattice,
                self.mix,
                &mut tiles,
                #[inline(always)]
                |acting, shared| {
                    let len = acting.len.min(TILE);
                    for slot in 0..len {
                        let (spin, Response { torque, work, shared_work }) =
                            (acting.spins[slot], Response::of(acting, shared, slot));
                        for (row, term) in terms.iter_mut().zip([
                            shared_work,
                            work,
                            torque.dot(torque),
                            spin.x,
                            spin.y,
                            spin.z,
                        ]) {
                            V::select(acting.is_free(slot), term, V::splat(0.0))
                                .store(&mut row[slot * V::WIDTH..]);
                        }
                    }
                    accumulate(&mut sums, &terms, len * V::WIDTH / WAYS);
                },
            );
        }
        let mut totals = [0.0; 11];
        for (total, [a, b, c, d, e, f, g, h]) in totals.iter_mut().zip(sums) {
            *total = ((a + e) + (c + g)) + ((b + f) + (d + h));
        }
        totals
    }
}

#[inline(always)]
fn accumulate<R: Real>(sums: &mut [Partial; 11], terms: &[[R; TILE * BLOCK]; 6], groups: usize) {
    for group in 0..groups {
        for way in 0..WAYS {
            let at = group * WAYS + way;
            let (x, y, z) = (terms[3][at].widen(), terms[4][at].widen(), terms[5][at].widen());
            let site = [
                terms[0][at].widen(),
                terms[1][at].widen(),
                terms[2][at].widen(),
                x,
                y,
                z,
                x * x,
                y * y,
                x * y,
                x * z,
                y * z,
            ];
            for (sum, term) in sums.iter_mut().zip(site) {
                sum[way] += term;
            }
        }
    }
}

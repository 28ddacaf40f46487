//! The Heisenberg model's exact step. Its field does not depend on the spin, which simply turns about it.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::Vec3;
use crate::math::rotation::Turn;
use crate::model::Heisenberg;
use crate::simd::{Lanes, stages};
use crate::sweep::Spins;

pub struct Precession;

impl Flow for Precession {
    type Model = Heisenberg;

    #[inline(always)]
    fn advance<V: Lanes>(&self, spins: &mut impl Spins<V>, (): &(), fields: &[Vec3<V>], drifts: &[Drift]) {
        // Two equal half steps share their rotation.
        for alike in drifts.chunk_by(|one, next| one.scale == next.scale) {
            let (is_small, scale) = (alike[0].is_within(SMALL), V::splat(alike[0].scale));
            stages! { i in 0..spins.len();
                let turns = if is_small { Turn::new::<SMALL>(fields[i] * scale) } else { Turn::new::<LARGE>(fields[i] * scale) };
            }
            for _ in alike {
                stages! { i in 0..spins.len();
                    let turned = turns[i].of(spins.get(i));
                }
                for (i, spin) in turned.iter().enumerate() {
                    spins.set(i, spin.renormalized());
                }
            }
        }
    }
}

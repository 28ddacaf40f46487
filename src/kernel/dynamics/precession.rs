//! The Heisenberg model's exact step. Its field does not depend on the spin, which simply turns about it.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::Vec3;
use crate::math::rotation::about;
use crate::model::Heisenberg;
use crate::simd::Lanes;
use crate::sweep::Spins;

pub struct Precession;

impl Flow for Precession {
    type Model = Heisenberg;

    #[inline(always)]
    fn advance<V: Lanes>(&self, spins: &mut impl Spins<V>, (): &(), fields: &[Vec3<V>], drifts: &[Drift]) {
        for drift in drifts {
            let (is_small, scale) = (drift.is_within(SMALL), V::splat(drift.scale));
            for (i, &field) in fields.iter().enumerate() {
                let turn = field * scale;
                spins.set(
                    i,
                    if is_small {
                        about::<V, SMALL>(turn, spins.get(i))
                    } else {
                        about::<V, LARGE>(turn, spins.get(i))
                    }
                    .renormalized(),
                );
            }
        }
    }
}

//! The Heisenberg model's exact step. Its field does not depend on the spin, which simply turns about it.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::Vec3;
use crate::math::rotation::about;
use crate::model::Heisenberg;
use crate::simd::Lanes;

pub struct Precession;

impl Flow for Precession {
    type Model = Heisenberg;

    #[inline(always)]
    fn advance<V: Lanes>(&self, spins: &mut [Vec3<V>], fields: &[Vec3<V>], drifts: &[Drift]) {
        for drift in drifts {
            let (is_small, scale) = (drift.is_small(), V::splat(drift.scale));
            for (spin, &field) in spins.iter_mut().zip(fields) {
                let turn = field * scale;
                *spin =
                    if is_small { about::<V, SMALL>(turn, *spin) } else { about::<V, LARGE>(turn, *spin) }
                        .renormalized();
            }
        }
    }
}
